#include "multilevel/streamed_moves.h"

#include <algorithm>
#include <cstdint>
#include <limits>
#include <numeric>
#include <utility>

#include "multilevel/best_move.h"
#include "multilevel/objectives.h"
#include "passes/pass.h"
#include "passes/weights.h"

namespace coterie {
namespace {

// Neighbours in one batch can undo each other's moves, which matters only while many nodes move.
constexpr int kBusyBatches = 4;
constexpr double kBusyShare = 0.05;
constexpr double kSettledShare = 0.002;

struct NodeMove {
  Node node;
  Label to;
  float volume;
  float links_from;
  float links_to;
};

template <class Objective, class Total>
std::vector<NodeMove> propose_moves(const GraphSource& graph, Context& context,
                                    const Labels& labels, const std::vector<Total>& totals,
                                    const double& whole_volume, const std::uint64_t& deal,
                                    const int& batches, const int& batch) {
  constexpr Offset kAhead = 32;
  const Objective objective(totals);
  return collect_chunks<NodeMove>(
      context, graph.pieces(), [&](NodeRange range, std::vector<NodeMove>& moves) {
        const Piece piece = graph.read(range);
        const Lists& lists = piece.lists();
        // The labels are read first, in a loop of their own, where many cache misses can overlap.
        std::vector<Node> nodes;
        Labels labelled(lists.offset(lists.rows()) - lists.offset(0) + kAhead);
        Label* around = labelled.data();
        for (Node node = range.begin; node < range.end; ++node) {
          if (labels[node] == kNoLabel ||
              static_cast<int>(scramble(deal + node) % batches) != batch)
            continue;
          nodes.push_back(node);
          for (const Node neighbor : piece.neighbors(node))
            *around++ = std::max(labels[neighbor], 0);
        }
        Tally tally(std::numeric_limits<Label>::max());
        around = labelled.data();
        for (const Node node : nodes) {
          const Offset first = lists.offset(piece.row(node));
          const Node degree = lists.length(piece.row(node));
          Group group{1};
          tally.start(degree);
          tally.add(0, degree, [&](Offset i) {
            __builtin_prefetch(&objective.volume(around[i + kAhead]));
            group.volume += lists.weight(first + i);
            return Links{around[i], lists.weight(first + i)};
          });
          around += degree;
          const Links own{labels[node], tally.weight_of(labels[node])};
          const Links best = best_move(objective, tally, group, own, whole_volume, kNoLabel, [] {
                               return 0.0;
                             }).to;
          if (best.label == own.label) continue;
          moves.push_back({node, best.label, static_cast<float>(group.volume),
                           static_cast<float>(own.weight), static_cast<float>(best.weight)});
        }
      });
}
const Pass kProposeByModularity("propose moves by modularity", propose_moves<Modularity, double>);
const Pass kProposeByEvidence("propose moves by evidence", propose_moves<CommunityEvidence, Group>);

// For each node, the weight of its edges within its community.
std::vector<float> sum_inner_links(const GraphSource& graph, Context& context,
                                   const Labels& labels) {
  const Node first = graph.share().begin;
  std::vector<float> sums = filled<float>(graph.share().size());
  for_chunks(context, graph.pieces(), [&](NodeRange range) {
    const Piece piece = graph.read(range);
    for (Node node = range.begin; node < range.end; ++node) {
      sums[node - first] =
          static_cast<float>(links_to(piece.lists(), piece.row(node), labels, labels[node]));
    }
  });
  return sums;
}
const Pass kSumInnerLinks("sum inner links", sum_inner_links);

// make() gives the objective for the partition as it stands. Moves within a batch blur its totals,
// so each sweep makes it afresh.
template <class Propose, class Make>
void stream_moves(const GraphSource& graph, Partition& partition, int sweeps,
                  const Propose& propose, const Make& make, Context& context) {
  const double whole_volume = Volumes(graph, context).total();
  double share = 1;  // of the nodes, which the last sweep moved
  for (int sweep = 0; sweep < sweeps && share > kSettledShare; ++sweep) {
    context.progress("Moving nodes", static_cast<double>(sweep) / sweeps);
    auto objective = make();
    const int batches = share > kBusyShare ? kBusyBatches : 1;
    const std::uint64_t deal = context.seed();
    Offset moved = 0;
    for (int batch = 0; batch < batches; ++batch) {
      for (const NodeMove move : propose(graph, context, partition.labels, objective.totals(),
                                         whole_volume, deal, batches, batch)) {
        // A community that has emptied meanwhile was the neighbour whom this node meant to join.
        if (objective.volume(move.to) <= 0) continue;
        Label& label = partition.labels[move.node];
        const auto departure = objective.leave({1, move.volume}, label, move.links_from);
        if (!(objective.gain(departure, move.to, move.links_to) > kLeastGain * whole_volume))
          continue;
        objective.move(departure, move.to, move.links_to);
        label = move.to;
        ++moved;
      }
    }
    share = static_cast<double>(moved) / graph.nodes();
    partition = Partition::of(std::move(partition.labels));
  }
}

}  // namespace

std::vector<Group> sum_streamed_groups(const GraphSource& graph, const Partition& partition,
                                       Context& context) {
  const std::vector<float> inner = kSumInnerLinks(graph, context, partition.labels);
  const Volumes volumes(graph, context);
  std::vector<Group> groups = filled<Group>(partition.k);
  for (Node node = 0; node < graph.nodes(); ++node) {
    const Label label = partition.labels[node];
    if (label != kNoLabel) groups[label] = groups[label].plus({1, volumes[node], inner[node]}, 0);
  }
  return groups;
}

void stream_modularity_moves(const GraphSource& graph, Partition& partition, int sweeps,
                             Context& context) {
  const Volumes volumes(graph, context);
  const auto make = [&] {
    std::vector<double> totals = filled<double>(partition.k);
    for (Node node = 0; node < graph.nodes(); ++node) {
      if (partition.labels[node] != kNoLabel) totals[partition.labels[node]] += volumes[node];
    }
    return Modularity(std::move(totals));
  };
  stream_moves(graph, partition, sweeps, kProposeByModularity, make, context);
}

void stream_evidence_moves(const GraphSource& graph, Partition& partition, int sweeps,
                           Context& context) {
  const auto make = [&] {
    return CommunityEvidence(sum_streamed_groups(graph, partition, context));
  };
  stream_moves(graph, partition, sweeps, kProposeByEvidence, make, context);
}

}  // namespace coterie
