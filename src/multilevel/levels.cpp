#include "multilevel/levels.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "model/logs.h"
#include "multilevel/climbing.h"
#include "multilevel/merge_down.h"
#include "multilevel/tally.h"

namespace coterie {
namespace {

// Groups are parts of one community if this share of the edge ends that leave them stays among
// them.
constexpr double kLeastCohesion = 1.0 / 3;

// Modularity's communities, as the start of a higher level. The groups of a huge graph can have
// millions of links that fall at random, on which a full search would spend seconds.
Partition unite_by_modularity(const GroupGraph& groups, Context& context) {
  return raise_modularity(groups, Partition::singletons(groups.nodes()), 1, false, context,
                          groups.graph().edge_ends() > kHugeGraph ? kQuickEffort : kNormalEffort);
}

// Some groups that modularity would join.
struct Union {
  double groups = 0;
  double volume = 0;
  double volume_squares = 0;
  double outer = 0;  // the edge ends that leave its groups
  double outer_squares = 0;
  double linked = 0;  // those of them that lead to its other groups
  Group host;         // its largest group
  double host_linked = 0;

  // The pairs of outer ends that belong to different groups.
  double outer_pairs() const { return outer * outer - outer_squares; }
};

std::vector<Union> describe_unions(const GroupGraph& groups, const Partition& unions) {
  const Graph& graph = groups.graph();
  std::vector<Union> described(unions.k);
  for (Node node = 0; node < graph.nodes(); ++node) {
    const double linked = links_to(graph, node, unions.labels, unions.labels[node]);
    const Group group = groups.group(node);
    Union& one = described[unions.labels[node]];
    ++one.groups;
    one.volume += group.volume;
    one.volume_squares += group.volume * group.volume;
    one.outer_squares += group.outer() * group.outer();
    one.outer += group.outer();
    one.linked += linked;
    if (group.volume <= one.host.volume) continue;
    one.host = group;
    one.host_linked = linked;
  }
  return described;
}

// Modularity joins any groups that are small enough, so each of its unions has to pass two tests.
// Its links must be too many for the best of all the ways to pick that many groups, and they must
// be a good share of what leaves those groups. The largest group is excused from the second, since
// it may be a community's core, with small satellites.
bool is_real(const Union& one, const Union& all) {
  const double links = one.linked / 2;
  // Chance pairs either all edge ends, or only the outer ones. The second says nothing where a
  // union is a whole component.
  const double by_chance =
      std::min((one.volume * one.volume - one.volume_squares) / (2 * all.volume),
               all.outer / 2 * one.outer_pairs() / all.outer_pairs());
  if (!(links > by_chance)) return false;
  const double surprise = links * std::log(links / by_chance) - links + by_chance;
  const double choices = one.groups * std::log(all.groups) - log_factorial(one.groups);
  return surprise > choices &&
         one.linked - one.host_linked >= kLeastCohesion * (one.outer - one.host.outer());
}

}  // namespace

void Levels::add(Partition level) {
  if (level.k < partitions.back().k) partitions.push_back(std::move(level));
}

Partition join_parts(const GroupGraph& groups, Context& context) {
  const Partition unions = unite_by_modularity(groups, context);
  const std::vector<Union> described = describe_unions(groups, unions);
  Union all;
  for (const Union& one : described) {
    all.groups += one.groups;
    all.volume += one.volume;
    all.outer += one.outer;
    all.outer_squares += one.outer_squares;
  }
  Labels joined(groups.nodes());
  for (Node group = 0; group < groups.nodes(); ++group) {
    const Label label = unions.labels[group];
    joined[group] = is_real(described[label], all) ? label : unions.k + group;
  }
  return Partition::of(std::move(joined));
}

void add_upper_levels(const GroupGraph& groups, Levels& levels, Context& context) {
  while (levels.partitions.back().k > 3) {
    const Partition& last = levels.partitions.back();
    std::optional<GroupGraph> coarse;
    if (last.k < groups.nodes()) coarse = coarsen(groups, last, context);
    const GroupGraph between = (coarse ? *coarse : groups).between_groups();
    const Partition start = unite_by_modularity(between, context);
    const Scored upper = raise_evidence(between, start, false, context);
    if (upper.score <= 0 || upper.partition.k == 1 || upper.partition.k == last.k) break;
    levels.add(last.merged(upper.partition));
  }
}

void rank_levels(const GroupGraph& groups, Levels& levels) {
  for (Partition& level : levels.partitions) {
    level = Partition::of(std::move(level.labels));
    std::vector<double> sizes(level.k);
    for (Node group = 0; group < groups.nodes(); ++group) {
      sizes[level.labels[group]] += groups.group(group).nodes;
    }
    Labels order = Partition::singletons(level.k).labels;
    std::stable_sort(order.begin(), order.end(),
                     [&](Label a, Label b) { return sizes[a] > sizes[b]; });
    Partition ranks{Labels(level.k), level.k};
    for (Label rank = 0; rank < level.k; ++rank) ranks.labels[order[rank]] = rank;
    level = level.merged(ranks);
  }
}

void cut_levels(const GroupGraph& groups, Levels& levels, Label k, bool keep_connected,
                Context& context) {
  std::vector<Partition>& all = levels.partitions;
  const auto next =
      std::find_if(all.begin(), all.end(), [&](const Partition& level) { return level.k <= k; });
  levels.chosen = static_cast<int>(next - all.begin());
  if (next != all.end() && next->k == k) return;
  const Partition& finer = *(next - 1);
  const Partition parents = next == all.end() ? Partition::whole(finer.k) : next->above(finer);
  const GroupGraph coarse = coarsen(groups, finer, context);
  all.insert(next, finer.merged(merge_down(coarse, k, parents, keep_connected, context)));
  rank_levels(groups, levels);
}

Partition nest(const Graph& graph, const Partition& fine, const Partition& coarse) {
  const Labels homes = find_homes(fine, coarse);
  const auto is_home = [&](Node node) { return homes[fine.labels[node]] == coarse.labels[node]; };
  Labels nested = fine.labels;
  Labels fallback(coarse.k, kNoLabel);  // for the strays that have no such neighbour
  for (Node node = 0; node < graph.nodes(); ++node) {
    if (is_home(node)) fallback[coarse.labels[node]] = fine.labels[node];
  }
  Tally tally(fine.k);
  for (Node node = 0; node < graph.nodes(); ++node) {
    if (is_home(node)) continue;
    const Label community = coarse.labels[node];
    tally.start(graph.degree(node));
    tally.add(graph.offset(node), graph.offset(node + 1), [&](Offset end) {
      const Label group = fine.labels[graph.entries()[end]];
      return Links{group, homes[group] == community ? graph.weight(end) : 0};
    });
    Links best{fallback[community] == kNoLabel ? fine.k + community : fallback[community], 0};
    for (Offset i = 0; i < tally.size(); ++i) {
      if (tally[i].weight > best.weight) best = tally[i];
    }
    nested[node] = best.label;
  }
  return Partition::of(std::move(nested));
}

}  // namespace coterie
