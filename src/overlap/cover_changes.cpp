#include "overlap/cover_changes.h"

#include <algorithm>
#include <iterator>
#include <set>
#include <utility>

#include "multilevel/climbing.h"
#include "multilevel/merge_down.h"
#include "multilevel/splitting.h"
#include "passes/subgraph.h"

namespace coterie {
namespace {

// A community has at least two members, so a smaller one cannot be split.
constexpr std::size_t kFewestToSplit = 4;
// An edge is taken for that of a community, or for a random one, above this chance.
constexpr double kEvenChance = 0.5;

// Where the random edges have no groups, the search returns nearly all the nodes as one.
constexpr double kMostVolumeOfBirth = 0.6;

// The `nodes` that have each label, but for those that are alone in theirs.
std::vector<std::vector<Node>> nodes_by_label(const std::vector<Node>& nodes,
                                              const Partition& partition) {
  std::vector<std::vector<Node>> parts(partition.k);
  for (std::size_t i = 0; i < nodes.size(); ++i) parts[partition.labels[i]].push_back(nodes[i]);
  const auto alone = [](const std::vector<Node>& part) { return part.size() < 2; };
  parts.erase(std::remove_if(parts.begin(), parts.end(), alone), parts.end());
  return parts;
}

}  // namespace

ChangeProposer::ChangeProposer(const Graph& graph, const Cover& cover, double most_ends,
                               Context& context)
    : graph_(graph),
      cover_(cover),
      most_ends_(most_ends),
      context_(context),
      members_(cover.members()) {}

std::vector<CoverChange> ChangeProposer::best_of(std::vector<Ranked> ranked) const {
  std::stable_sort(ranked.begin(), ranked.end(),
                   [](const Ranked& a, const Ranked& b) { return a.promise > b.promise; });
  std::vector<CoverChange> changes;
  double ends = 0;
  for (Ranked& next : ranked) {
    if (ends > most_ends_) break;
    for (const Node node : next.change.nodes) ends += graph_.degree(node);
    if (!next.change.nodes.empty()) changes.push_back(std::move(next.change));
  }
  return changes;
}

// The less of its members' edges a community has, the less they will miss it.
std::vector<CoverChange> ChangeProposer::removals() const {
  std::vector<Ranked> ranked;
  for (Label community = 0; community < cover_.labels(); ++community) {
    double degrees = 0;
    for (const Node member : members_[community]) degrees += cover_.degree(member);
    ranked.push_back(
        {degrees / cover_.totals().volumes[community], {{community}, {}, members_[community]}});
  }
  return best_of(std::move(ranked));
}

// Two communities are close if their members are linked at nearly the rate that each has inside.
ChangeProposer::Ranked ChangeProposer::merger_of(Label community, Tally& links) const {
  links.start(cover_.labels());
  for (const Node member : members_[community]) {
    const double share = cover_.share(member, community);
    for (Offset end = graph_.offset(member); end < graph_.offset(member + 1); ++end) {
      const Span<Membership> others = cover_.of(graph_.entries()[end]);
      links.add(0, others.size(), [&](Offset i) {
        return Links{others[i].community, graph_.weight(end) * share * others[i].share};
      });
    }
  }
  const std::vector<double>& volumes = cover_.totals().volumes;
  Ranked best{0, {}};
  for (Offset i = 0; i < links.size(); ++i) {
    const auto [other, weight] = links[i];
    const double closeness = weight / volumes[community] + weight / volumes[other];
    if (other == community || closeness <= best.promise) continue;
    best.promise = closeness;
    best.change.removed = {std::min(community, other), std::max(community, other)};
  }
  return best;
}

std::vector<CoverChange> ChangeProposer::mergers() const {
  constexpr Offset kCommunitiesInTask = 64;
  const auto find_partners = [&](NodeRange range, std::vector<Ranked>& found) {
    Tally links(cover_.labels());
    for (Label i = range.begin; i < range.end; ++i) {
      Ranked merger = merger_of(i, links);
      if (merger.promise > 0) found.push_back(std::move(merger));
    }
  };
  std::vector<Ranked> pairs = collect_chunks<Ranked>(
      context_, even_chunks(cover_.labels(), kCommunitiesInTask), find_partners);
  std::stable_sort(pairs.begin(), pairs.end(),
                   [](const Ranked& a, const Ranked& b) { return a.promise > b.promise; });
  // A large community is the closest to many small ones, and would be copied for each.
  constexpr int kMostPartners = 3;
  std::vector<int> partners(cover_.labels());
  std::set<Labels> seen;
  for (Ranked& pair : pairs) {
    CoverChange& change = pair.change;
    const Label a = change.removed[0];
    const Label b = change.removed[1];
    if (std::max(partners[a], partners[b]) == kMostPartners || !seen.insert({a, b}).second)
      continue;
    ++partners[a];
    ++partners[b];
    std::set_union(members_[a].begin(), members_[a].end(), members_[b].begin(), members_[b].end(),
                   std::back_inserter(change.nodes));
    change.added = {change.nodes};
  }
  return best_of(std::move(pairs));
}

// Modularity's communities among the members, merged down to two.
CoverChange ChangeProposer::split_of(Label community, std::uint64_t seed) const {
  const std::vector<Node>& members = members_[community];
  const auto size = static_cast<Node>(members.size());
  EdgePieces edges(1);
  Memberships parts;
  for (Node from = 0; from < size; ++from) {
    for (const Node neighbor : graph_.neighbors(members[from])) {
      if (neighbor < members[from] || cover_.share(neighbor, community) == 0) continue;
      cover_.divide_edge(members[from], neighbor, parts);
      const auto by_share = [](Membership a, Membership b) { return a.share < b.share; };
      if (std::max_element(parts.begin(), parts.end(), by_share)->community != community) continue;
      const auto to = std::lower_bound(members.begin(), members.end(), neighbor) - members.begin();
      edges[0].push_back({from, static_cast<Node>(to)});
    }
  }
  if (edges[0].empty()) return {};
  Context alone(1, seed, context_.simd());
  const OwnedGraph own = build_graph(size, std::move(edges), alone).lists;
  const GroupGraph nodes(own.view());
  Partition halves =
      raise_modularity(nodes, Partition::singletons(size), 1, false, alone, kQuickEffort);
  if (halves.k > 2) {
    halves = halves.merged(
        merge_down(coarsen(nodes, halves, alone), 2, Partition::whole(halves.k), false, alone));
  }
  CoverChange change{{community}, nodes_by_label(members, halves), members};
  return change.added.size() == 2 ? change : CoverChange();
}

// The sparser a community is, the likelier it is to hold two.
std::vector<CoverChange> ChangeProposer::splits() const {
  std::vector<Ranked> ranked;
  for (Label community = 0; community < cover_.labels(); ++community) {
    const auto size = static_cast<double>(members_[community].size());
    if (size < kFewestToSplit) continue;
    ranked.push_back(
        {size * size / cover_.totals().volumes[community], {{community}, {}, members_[community]}});
  }
  std::vector<CoverChange> changes = best_of(std::move(ranked));
  const std::uint64_t seed = context_.seed();
  context_.run(static_cast<Offset>(changes.size()), [&](Offset i) {
    changes[i] = split_of(changes[i].removed[0], Random(seed, i).bits());
  });
  const auto failed = [](const CoverChange& change) { return change.nodes.empty(); };
  changes.erase(std::remove_if(changes.begin(), changes.end(), failed), changes.end());
  return changes;
}

// The search for communities runs on the graph of the random edges.
std::vector<CoverChange> ChangeProposer::births() const {
  const auto find_random = [&](NodeRange range, std::vector<Edge>& found) {
    Memberships parts;
    for (Node node = range.begin; node < range.end; ++node) {
      for (const Node neighbor : graph_.neighbors(node)) {
        if (neighbor < node) continue;
        cover_.divide_edge(node, neighbor, parts);
        double inner = 0;
        for (const Membership& part : parts) inner += part.share;
        if (inner < kEvenChance) found.push_back({node, neighbor});
      }
    }
  };
  EdgePieces edges{collect_chunks<Edge>(context_, node_chunks(graph_), find_random)};
  if (edges[0].empty()) return {};
  const OwnedGraph all = build_graph(graph_.nodes(), std::move(edges), context_).lists;
  const Graph random = all.view();
  const std::vector<Node> nodes =
      nodes_where(random.nodes(), [&](Node node) { return random.degree(node) > 0; });
  const OwnedGraph linked = induced_subgraph(random, nodes, context_);
  const Partition found = split_into_pieces(
      linked.view(),
      find_best_evidence(GroupGraph(linked.view()), context_, kQuickEffort).partition, context_);
  std::vector<Ranked> ranked;
  for (std::vector<Node>& members : nodes_by_label(nodes, found)) {
    double ends = 0;
    double volume = 0;
    for (const Node member : members) {
      ends += random.degree(member);
      volume += cover_.degree(member);
    }
    if (volume > kMostVolumeOfBirth * cover_.totals().volume) continue;
    const double mean_degree = ends / static_cast<double>(members.size());
    ranked.push_back({mean_degree, {{}, {members}, members}});
  }
  return best_of(std::move(ranked));
}

}  // namespace coterie
