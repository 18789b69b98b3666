#include "model/model.h"

#include <algorithm>
#include <utility>

#include "graph/degrees.h"
#include "graph/modes.h"
#include "model/direction_term.h"
#include "model/terms.h"
#include "passes/components.h"
#include "passes/fragments.h"

namespace coterie {
namespace {

// What the degrees say about the labels may pay for this share of their cost. Were it all, classes
// of degree would come free, and any accident of their edges would count as evidence.
constexpr double kMostPaidByDegrees = 0.5;
// A hub on its own has fewer inner edges than chance gives it, so communities may avoid themselves
// by this share of how much they cohere.
constexpr double kMostAvoidance = 0.25;

bool keeps_modes_apart(const Modes& modes, const Partition& partition) {
  Labels mode_of(partition.k, kNoLabel);
  for (std::size_t node = 0; node < partition.labels.size(); ++node) {
    const Label label = partition.labels[node];
    if (label == kNoLabel) continue;
    if (mode_of[label] == 1 - modes.of[node]) return false;
    mode_of[label] = modes.of[node];
  }
  return true;
}

}  // namespace

CommunityScore score_communities(const Counts& counts) {
  std::vector<Group> groups(counts.k());
  double volume = 0;
  for (const Cell& cell : counts.cells) {
    const auto ends = static_cast<double>(cell.ends);
    groups[cell.from].volume += ends;
    groups[cell.from].inner += cell.from == cell.to ? ends : 0;
    volume += ends;
  }
  // How far the inner edges lie above chance, and how far below, as deviances.
  double above = 0;
  double below = 0;
  for (Label label = 0; label < counts.k(); ++label) {
    Group& group = groups[label];
    group.nodes = counts.nodes[label];
    group.skew = counts.skews.empty() ? 0 : counts.skews[label];
    const double expected = group.chance() / volume;
    if (!(expected > 0)) continue;
    (group.inner >= expected ? above : below) +=
        expected * (x_log_x(group.inner / expected) + 1) - group.inner;
  }
  const double of_direction = counts.directed ? direction_term_of_communities(counts, groups) : 0;
  const TermSum terms = terms_of_communities(counts);
  const double of_edges = Evidence(std::move(groups)).value();
  // Where the terms are the greater part, it matters little where the edges lie.
  return {of_edges + std::max(of_direction, 0.0) + terms.all, terms.of_weights,
          below <= kMostAvoidance * above || terms.all > std::max(of_edges, 0.0)};
}

BlockScore score_blocks(const Counts& counts, SaturationGains saturation) {
  const BlockParts edges = score_edge_class(counts, false, [](const Cell&) { return true; });
  const BlockParts directed =
      counts.directed ? edges + direction_term_of_blocks(counts, edges) : edges;
  const TermSum terms = terms_of_blocks(counts, edges);
  const double labels = cost_of_blocks(counts);
  // The better of the two readings, where the degrees count for at most so much.
  const auto evidence = [&](double most, SaturationGains less) {
    return terms.all - labels +
           std::max(edges.wiring + std::min(edges.degrees, most) - less.of_edges,
                    directed.wiring + std::min(directed.degrees, most) - less.with_direction);
  };
  const double wiring =
      std::max(edges.wiring - saturation.of_edges, directed.wiring - saturation.with_direction);
  return {evidence(1e300, {}),
          evidence(kMostPaidByDegrees * labels, saturation),
          terms.all - labels + wiring,
          std::max(edges.wiring, directed.wiring) - wiring,
          terms.of_weights,
          terms.all - terms.of_weights,
          directed.sum() > edges.sum()};
}

double evidence_of_totals(const std::vector<Group>& communities) {
  return Evidence(communities).value() + terms_of_communities(counts_of_totals(communities)).all;
}

Model::Model(const GraphSource& graph, bool core, Context& context)
    : graph_(graph), context_(context), core_(core) {
  if (graph.is_weighted()) marks_.emplace(graph, context);
}

const Partition& Model::components() const {
  if (components_) return *components_;
  Labels labels = find_components(graph_, context_).of;
  if (!core_) {
    for (const Node node : find_fragments(graph_, context_).nodes) labels[node] = kNoLabel;
    for (Node node = 0; node < graph_.nodes(); ++node) {
      if (graph_.degree(node) == 0) labels[node] = kNoLabel;
    }
  }
  if (graph_.edges() == 0) return components_.emplace(Partition::whole(graph_.nodes()));
  Partition found = Partition::of(std::move(labels));
  if (found.k > 1) found = join_chance_components(found, count_degrees(graph_));
  return components_.emplace(std::move(found));
}

Partition Model::as_communities(Partition partition) const {
  if (!graph_.modes() || !keeps_modes_apart(graph_.modes(), partition)) return partition;
  return partition.merged(
      pair_across_modes(count_partition(graph_, nullptr, partition, Detail::kPairs, context_)));
}

CommunityScore Model::communities(const Partition& partition) const {
  return score_communities(
      count_partition(graph_, marks(), as_communities(partition), Detail::kTotals, context_));
}

BlockScore Model::blocks(const Partition& blocks, const Counts& counts) const {
  if (counts.directed) {
    if (!directed_saturation_) directed_saturation_.emplace(graph_, context_);
    return score_blocks(counts, directed_saturation_->gains(blocks, counts));
  }
  if (!saturation_) saturation_.emplace(graph_);
  const double gain = saturation_->gain(blocks, counts);
  return score_blocks(counts, {gain, gain});
}

BlockScore Model::blocks(const Partition& partition) const {
  const Partition apart = split_by_mode(graph_.modes(), partition).partition;
  return blocks(apart, count_partition(graph_, marks(), apart, Detail::kPairs, context_));
}

Scores Model::both(const Partition& partition) const {
  if (graph_.modes()) return {communities(partition), blocks(partition)};
  const Counts counts = count_partition(graph_, marks(), partition, Detail::kPairs, context_);
  return {score_communities(counts), blocks(partition, counts)};
}

double Model::evidence_of_hidden_modes() const {
  if (of_hidden_modes_) return *of_hidden_modes_;
  const std::optional<Graph> resident = graph_.resident();
  if (!core_ || !resident || graph_.modes()) return of_hidden_modes_.emplace(0);
  const Colouring sides = colour_in_two(*resident, context_);
  if (sides.clash) return of_hidden_modes_.emplace(0);
  const Partition modes = Partition::of(Labels(sides.colours.begin(), sides.colours.end()));
  return of_hidden_modes_.emplace(std::max(blocks(modes).beyond_degrees, 0.0));
}

}  // namespace coterie
