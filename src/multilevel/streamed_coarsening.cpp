// A community's nodes lie all over the store. So each pass takes a run of communities, and copies
// the labels at their nodes' edge ends into place, where each community's are then added up.
#include "multilevel/streamed_coarsening.h"

#include <algorithm>
#include <mutex>
#include <numeric>
#include <utility>
#include <vector>

#include "multilevel/tally.h"

namespace coterie {
namespace {

class StreamedCoarsening {
 public:
  StreamedCoarsening(const GraphSource& graph, const Partition& partition, double least_weight,
                     Context& context)
      : graph_(graph),
        labels_(partition.labels),
        least_weight_(least_weight),
        context_(context),
        starts_(Offset{partition.k} + 1),
        groups_(partition.k),
        offsets_(Offset{partition.k} + 1, 0) {
    for (Node node = 0; node < graph.nodes(); ++node) {
      if (labels_[node] == kNoLabel) continue;
      starts_[labels_[node] + 1] += graph.degree(node);
      ++groups_[labels_[node]].nodes;
    }
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    // Room that is never written takes no memory.
    const Offset room = std::min(starts_.back(), Offset{partition.k} * partition.k);
    entries_ = Buffer<Node>(room);
    weights_ = Buffer<Weight>(room);
  }

  GroupGraph run(Offset most_ends) && {
    const auto k = static_cast<Label>(groups_.size());
    for (Label first = 0, last = 0; first < k; first = last) {
      const auto beyond =
          std::upper_bound(starts_.begin(), starts_.end(), starts_[first] + most_ends);
      last = std::max(static_cast<Label>(beyond - starts_.begin()) - 1, first + 1);
      context_.check_memory(
          8.0 * static_cast<double>(offsets_[first] + starts_[last] - starts_[first]),
          "The graph between the communities", "Give `k` to `cluster_predictive()`.");
      context_.progress("Joining groups", static_cast<double>(first) / k);
      gather(first, last);
      add_up(first, last);
    }
    return {OwnedGraph{{std::move(offsets_), std::move(entries_), std::move(weights_)}},
            std::move(groups_), std::move(heavy_)};
  }

 private:
  void gather(Label first, Label last) {
    const Offset base = starts_[first];
    gathered_ = {};
    gathered_weights_ = {};
    gathered_ = Buffer<Label>(starts_[last] - base);
    gathered_weights_ = Buffer<Weight>(graph_.is_weighted() ? gathered_.size() : 0);
    std::vector<Offset> next(starts_.begin() + first, starts_.begin() + last);
    std::vector<Node> nodes;
    std::vector<Offset> places;
    for (Node node = 0; node < graph_.nodes(); ++node) {
      if (labels_[node] < first || labels_[node] >= last) continue;
      nodes.push_back(node);
      places.push_back(next[labels_[node] - first] - base);
      next[labels_[node] - first] += graph_.degree(node);
    }
    for_chunks(context_, graph_.pieces_of(nodes), [&](NodeRange range) {
      const Piece piece = graph_.read(range);
      const Lists& lists = piece.lists();
      for (Node i = range.begin; i < range.end; ++i) {
        const Node row = piece.row(nodes[i]);
        for (Offset end = lists.offset(row), at = places[i]; end < lists.offset(row + 1);
             ++end, ++at) {
          gathered_[at] = std::max(labels_[lists.entries()[end]], 0);
          if (gathered_weights_.size() > 0) gathered_weights_[at] = lists.weight(end);
        }
      }
    });
  }

  // Each community's list replaces the start of its gathered labels, and then joins the others.
  void add_up(Label first, Label last) {
    const Offset base = starts_[first];
    const bool weighted = gathered_weights_.size() > 0;
    Buffer<Weight> sums(gathered_.size());
    for_chunks(context_, even_chunks(last - first, 256), [&](Range<Label> range) {
      Tally tally(static_cast<Label>(groups_.size()));
      for (Label community = first + range.begin; community < first + range.end; ++community) {
        const Offset start = starts_[community] - base;
        tally.start(starts_[community + 1] - starts_[community]);
        tally.add(start, starts_[community + 1] - base, [&](Offset at) {
          return Links{gathered_[at], weighted ? gathered_weights_[at] : 1};
        });
        tally.sort();
        groups_[community].inner = tally.weight_of(community);
        Offset kept = start;
        for (Offset i = 0; i < tally.size(); ++i) {
          groups_[community].volume += tally[i].weight;
          if (tally[i].label == community || tally[i].weight < least_weight_) continue;
          if (tally[i].weight >= kLeastHeavyLinks) {
            const std::lock_guard<std::mutex> lock(adding_heavy_);
            heavy_[{community, tally[i].label}] = tally[i].weight;
          }
          gathered_[kept] = tally[i].label;
          sums[kept++] = static_cast<Weight>(tally[i].weight);
        }
        offsets_[community + 1] = kept - start;
      }
    });
    for (Label community = first; community < last; ++community) {
      const Offset size = offsets_[community + 1];
      offsets_[community + 1] += offsets_[community];
      std::copy_n(gathered_.data() + starts_[community] - base, size,
                  entries_.data() + offsets_[community]);
      std::copy_n(sums.data() + starts_[community] - base, size,
                  weights_.data() + offsets_[community]);
    }
  }

  const GraphSource& graph_;
  const Labels& labels_;
  double least_weight_;
  Context& context_;
  std::vector<Offset> starts_;  // of each community's edge ends, among all of them
  std::vector<Group> groups_;
  Buffer<Offset> offsets_;
  Buffer<Node> entries_;
  Buffer<Weight> weights_;
  HeavyLinks heavy_;
  std::mutex adding_heavy_;
  Buffer<Label> gathered_;
  Buffer<Weight> gathered_weights_;
};

}  // namespace

GroupGraph coarsen_streamed(const GraphSource& graph, const Partition& partition,
                            double least_weight, double memory, Context& context) {
  constexpr double kBytesAnEnd = 12;
  constexpr double kFewestEnds = 1 << 20;
  const double ends = std::clamp(memory / kBytesAnEnd, kFewestEnds,
                                 kFewestEnds + static_cast<double>(graph.edge_ends()));
  return StreamedCoarsening(graph, partition, least_weight, context).run(static_cast<Offset>(ends));
}

}  // namespace coterie
