#include "infer/thinning.h"

#include <algorithm>
#include <numeric>

#include "coterie/parallel.h"
#include "infer/pairs.h"

namespace coterie {
namespace {

// The coin for an edge is a hash of its ends, so that both of its lists toss it alike.
class EdgeCoins {
 public:
  EdgeCoins(const Graph& graph, const Thinning& series, int copy) : graph_(graph) {
    const double share = 1 - series.keep;
    // The slack allows for rounding: 1 - 0.9 is not quite a tenth.
    const auto folds = static_cast<int>(std::min((1 + 1e-9) / std::max(share, 1e-300), 1e9));
    seed_ = Random(series.seed, copy / folds).bits();
    low_ = (copy % folds) * share * 0x1p53;
    high_ = low_ + share * 0x1p53;
  }

  // What is left of the edges at one end.
  struct Left {
    bool sent;
    bool received;
    bool any() const { return sent || received; }
  };
  Left toss(Node node, Offset end) const {
    const Node other = graph_.entries()[end];
    if (!graph_.is_directed()) {
      const bool kept = stays(std::min(node, other), std::max(node, other));
      return {kept, kept};
    }
    const int way = way_of(graph_.arcs()[end]);
    return {way != kReceived && stays(node, other), way != kSent && stays(other, node)};
  }

 private:
  bool stays(Node from, Node to) const {
    const auto pair = static_cast<std::uint64_t>(from) << 32 | static_cast<std::uint64_t>(to);
    const auto place = static_cast<double>(scramble(scramble(pair) + seed_) >> 11);
    return place < low_ || place >= high_;
  }

  const Graph& graph_;
  std::uint64_t seed_;
  double low_;  // the hashes from here up to `high_` are left out
  double high_;
};

// The weight of a pair after it has lost one of its two edges, or none.
Weight weight_left(const Graph& graph, Node node, Offset end, EdgeCoins::Left left) {
  if (!graph.is_directed() || way_of(graph.arcs()[end]) != kMutual || left.sent == left.received)
    return graph.weights()[end];
  return sent_weight(graph.arcs()[left.sent ? end : find_end(graph, graph.entries()[end], node)]);
}

}  // namespace

OwnedGraph thin_edges(const Graph& graph, const Thinning& series, int copy, Context& context) {
  const Node n = graph.nodes();
  const EdgeCoins coins(graph, series, copy);
  const Chunks<Node> chunks = node_chunks(graph);
  OwnedGraph thinned;
  thinned.reading = graph.reading();
  if (graph.modes()) thinned.modes.assign(graph.modes().of, graph.modes().of + n);
  thinned.row_labels = graph.modes().row_labels;
  thinned.offsets = Buffer<Offset>(Offset{n} + 1);
  Offset* offsets = thinned.offsets.data();
  offsets[0] = 0;
  for_chunks(context, chunks, [&](NodeRange range) {
    for (Node node = range.begin; node < range.end; ++node) {
      Offset kept = 0;
      for (Offset end = graph.offset(node); end < graph.offset(node + 1); ++end)
        kept += coins.toss(node, end).any();
      offsets[node + 1] = kept;
    }
  });
  std::partial_sum(offsets, offsets + n + 1, offsets);
  thinned.make_room(offsets[n]);
  for_chunks(context, chunks, [&](NodeRange range) {
    Offset next = offsets[range.begin];
    for (Node node = range.begin; node < range.end; ++node) {
      for (Offset end = graph.offset(node); end < graph.offset(node + 1); ++end) {
        const EdgeCoins::Left left = coins.toss(node, end);
        if (!left.any()) continue;
        thinned.entries[next] = graph.entries()[end];
        if (graph.weights() != nullptr) thinned.weights[next] = weight_left(graph, node, end, left);
        if (graph.is_directed()) {
          thinned.arcs[next] =
              make_arc(left.sent ? sent_weight(graph.arcs()[end]) : 0, left.received);
        }
        ++next;
      }
    }
  });
  return thinned;
}

}  // namespace coterie
