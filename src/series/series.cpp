#include "series/series.h"

#include <numeric>
#include <utility>

#include "coterie/parallel.h"

namespace coterie {

Slice::Slice(const Graph& graph, std::vector<Node> ids, int period, Context& context)
    : graph(graph), ids(std::move(ids)), period(period), model(graph, true, context) {
  const WeightMarks* weights = model.marks();
  if (weights == nullptr) return;
  marks = Buffer<std::uint8_t>(graph.edge_ends());
  for_chunks(context, node_chunks(graph), [&](NodeRange range) {
    for (Node node = range.begin; node < range.end; ++node) {
      for (Offset end = graph.offset(node); end < graph.offset(node + 1); ++end) {
        marks[end] = static_cast<std::uint8_t>(
            weights->mark(node, graph.entries()[end], graph.weights()[end]));
      }
    }
  });
}

Series::Series(const std::vector<Slice>& slices, Node nodes)
    : starts_(filled<Offset>(Offset{nodes} + 1)) {
  for (const Slice& slice : slices) {
    slices_.push_back(&slice);
    for (const Node id : slice.ids) ++starts_[id + 1];
  }
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  visits_ = filled<Visit>(visit_count());
  std::vector<Offset> next = starts_;
  for (int slice = 0; slice < size(); ++slice) {
    const std::vector<Node>& ids = slices[slice].ids;
    std::vector<Visit>& previous =
        previous_.emplace_back(filled<Visit>(static_cast<Offset>(ids.size())));
    for (Node node = 0; node < static_cast<Node>(ids.size()); ++node) {
      const Offset at = next[ids[node]]++;
      visits_[at] = {slice, node};
      previous[node] = at > starts_[ids[node]] ? visits_[at - 1] : Visit{-1, kNoNode};
    }
  }
}

Series::Series(const Slice& slice, Labels before)
    : slices_{&slice},
      starts_(Offset{slice.graph.nodes()} + 1),
      visits_(slice.graph.nodes()),
      previous_{std::vector<Visit>(slice.graph.nodes(), {-1, kNoNode})},
      before_(std::move(before)) {
  std::iota(starts_.begin(), starts_.end(), 0);
  for (Node node = 0; node < nodes(); ++node) visits_[node] = {0, node};
}

double Series::work() const {
  Offset sum = visit_count();
  for (const Slice* slice : slices_) sum += slice->graph.edge_ends();
  return static_cast<double>(sum);
}

}  // namespace coterie
