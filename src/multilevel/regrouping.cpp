#include "multilevel/regrouping.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <utility>

#include "coterie/matrix.h"
#include "coterie/random.h"
#include "passes/subgraph.h"

namespace coterie {
namespace {

// The tree of merges takes time and memory in the square of its leaves. A loose community's pieces
// are large.
constexpr Label kMostLeaves = 200;
// A smaller community is split well enough by the parts that the search refines it into.
constexpr double kFewestNodesToSplit = 64;
constexpr double kLeastShareToSplit = 1.0 / 400;
// Power iteration. The shift keeps the lowest eigenvalue from leading.
constexpr int kSplittingSteps = 24;
constexpr float kSplittingShift = 0.3F;

// Joins the communities of which the evidence is weakest, as many as is best. Returns the evidence,
// up to a constant.
double join_weakest(const GroupGraph& communities, Evidence::Sum all, Labels& hosts) {
  const std::vector<Group>& groups = communities.groups();
  double nodes = 0;
  for (const Group& group : groups) nodes += group.nodes;
  std::vector<double> per_end(groups.size());
  for (std::size_t i = 0; i < groups.size(); ++i) {
    const Group& own = groups[i];
    const double surprise = std::log((own.inner + 1) * communities.volume() / (own.chance() + 1));
    per_end[i] =
        (own.inner / 2 * surprise - own.nodes * std::log(nodes / own.nodes)) / (own.volume + 1);
  }
  Labels order = hosts;
  std::stable_sort(order.begin(), order.end(),
                   [&](Label a, Label b) { return per_end[a] < per_end[b]; });
  Labels joined(groups.size());
  Group pool;
  double best = all.value();
  Label best_count = 0;
  for (Label count = 1; count <= communities.nodes(); ++count) {
    const Label next = order[count - 1];
    pool = pool.plus(groups[next], links_to(communities.graph(), next, joined, 1));
    joined[next] = 1;
    all = all - Evidence::Sum(groups[next]);
    if (count == 1 || (all + Evidence::Sum(pool)).value() <= best) continue;
    best = (all + Evidence::Sum(pool)).value();
    best_count = count;
  }
  for (Label i = 0; i < best_count; ++i) hosts[order[i]] = order[0];
  return best;
}

// Builds a tree over the largest communities, by always merging the two with the most links for
// their volumes. Each branch becomes one community if that beats the best of what lies below it.
// Returns the evidence, up to a constant.
double join_branches(const GroupGraph& communities, Evidence::Sum all, Labels& hosts) {
  Labels leaves = hosts;
  std::stable_sort(leaves.begin(), leaves.end(), [&](Label a, Label b) {
    return communities.group(a).volume > communities.group(b).volume;
  });
  leaves.resize(std::min(communities.nodes(), kMostLeaves));
  struct Branch {
    Labels leaves;
    Group whole;
    Evidence::Sum best;
  };
  std::vector<Branch> branches;
  Labels place(hosts.size(), kNoLabel);
  for (const Label leaf : leaves) {
    place[leaf] = static_cast<Label>(branches.size());
    branches.push_back({{leaf}, communities.group(leaf), Evidence::Sum(communities.group(leaf))});
  }
  const auto count = static_cast<int>(leaves.size());
  Matrix links(count, count);
  const Graph& graph = communities.graph();
  for (const Label leaf : leaves) {
    for (Offset end = graph.offset(leaf); end < graph.offset(leaf + 1); ++end) {
      const Label other = place[graph.entries()[end]];
      if (other != kNoLabel) links(other, place[leaf]) = graph.weight(end);
    }
  }
  // For each branch, the earlier one with which it has the most links for their volumes.
  struct Partner {
    int branch = 0;
    double density = 0;
  };
  std::vector<Partner> partners(count);
  const auto find_partner = [&](int a) {
    Partner best;
    for (int b = 0; b < a && !branches[a].leaves.empty(); ++b) {
      const double chance = branches[a].whole.volume * branches[b].whole.volume;
      if (!branches[b].leaves.empty() && links(b, a) > best.density * chance)
        best = {b, links(b, a) / chance};
    }
    partners[a] = best;
  };
  for (int a = 0; a < count; ++a) find_partner(a);
  for (;;) {
    const auto densest =
        std::max_element(partners.begin(), partners.end(),
                         [](const Partner& a, const Partner& b) { return a.density < b.density; });
    if (densest == partners.end() || densest->density == 0) return all.value();
    const std::pair<int, int> pair(densest->branch, densest - partners.begin());
    Branch& kept = branches[pair.first];
    const Branch gone = std::exchange(branches[pair.second], {});
    kept.leaves.insert(kept.leaves.end(), gone.leaves.begin(), gone.leaves.end());
    kept.whole = kept.whole.plus(gone.whole, links(pair.first, pair.second));
    kept.best = kept.best + gone.best;
    for (int other = 0; other < count; ++other)
      links(pair.first, other) = links(other, pair.first) += links(other, pair.second);
    for (int a = pair.first; a < count; ++a) {
      const int partner = partners[a].branch;
      if (a == pair.first || a == pair.second || partner == pair.first || partner == pair.second ||
          links(pair.first, a) > partners[a].density * kept.whole.volume * branches[a].whole.volume)
        find_partner(a);
    }
    const Evidence::Sum joined = all - kept.best + Evidence::Sum(kept.whole);
    if (joined.value() <= all.value()) continue;
    all = joined;
    kept.best = Evidence::Sum(kept.whole);
    for (const Label leaf : kept.leaves) hosts[leaf] = kept.leaves[0];
  }
}

// The lists of some nodes, without the edges that leave their communities.
struct InnerLists {
  std::vector<Offset> offsets{0};
  std::vector<Node> neighbors;
  std::vector<Weight> weights;  // empty without weights

  // Each neighbour's value, times the weight of its edge.
  template <class Value>
  float sum(Offset row, const Value& value) const {
    // Four sums, since each addition to one would wait for the last.
    std::array<float, 4> sums{};
    const auto add = [&](const auto& term) {
      Offset end = offsets[row];
      for (; end + 4 <= offsets[row + 1]; end += 4) {
        sums = {sums[0] + term(end), sums[1] + term(end + 1), sums[2] + term(end + 2),
                sums[3] + term(end + 3)};
      }
      for (; end < offsets[row + 1]; ++end) sums[0] += term(end);
    };
    if (weights.empty()) add([&](Offset end) { return value(neighbors[end]); });
    if (!weights.empty()) add([&](Offset end) { return weights[end] * value(neighbors[end]); });
    return (sums[0] + sums[1]) + (sums[2] + sums[3]);
  }
};

InnerLists list_inner_edges(const Piece& piece, Span<Node> nodes, const Labels& labels) {
  const Lists& lists = piece.lists();
  Offset most = 1;
  for (const Node node : nodes) most += piece.neighbors(node).size();
  InnerLists inner;
  inner.neighbors.resize(most);
  if (lists.weights() != nullptr) inner.weights.resize(most);
  Offset size = 0;
  for (const Node node : nodes) {
    const Label own = labels[node];
    const Offset last = lists.offset(piece.row(node) + 1);
    for (Offset end = lists.offset(piece.row(node)); end < last; ++end) {
      const Node other = lists.entries()[end];
      inner.neighbors[size] = other;
      if (lists.weights() != nullptr) inner.weights[size] = lists.weight(end);
      size += labels[other] == own;
    }
    inner.offsets.push_back(size);
  }
  return inner;
}

// For each of `nodes`, its entry in the leading vector of a walk that stays in its community.
std::vector<float> leading_vectors(const GraphSource& graph, const Partition& communities,
                                   const std::vector<Node>& nodes, Context& context) {
  const Labels& labels = communities.labels;
  std::vector<float> values = filled<float>(graph.nodes());
  std::vector<float> next(nodes.size());
  std::vector<float> volumes(nodes.size());
  std::vector<double> masses(communities.k);
  Random random(context.seed());
  for (const Node node : nodes) values[node] = static_cast<float>(random.uniform() - 0.5);
  const Chunks<Node> chunks = graph.pieces_of(nodes);
  // A graph in memory keeps these lists. A store is read again at each step.
  std::vector<InnerLists> kept(graph.pieces().size());
  for (int step = 0; step < kSplittingSteps; ++step) {
    for_chunks(context, chunks, [&](NodeRange range) {
      InnerLists& inner = kept[range.index];
      if (inner.neighbors.empty()) {
        inner = list_inner_edges(graph.read(range),
                                 {nodes.data() + range.begin, nodes.data() + range.end}, labels);
      }
      for (Node i = range.begin; i < range.end; ++i) {
        // A node counts as having one more edge, so that dangling trees do not lead.
        if (step == 0) volumes[i] = 1 + inner.sum(i - range.begin, [](Node) { return 1.0F; });
        next[i] =
            inner.sum(i - range.begin, [&](Node other) { return values[other]; }) / volumes[i] +
            kSplittingShift * values[nodes[i]];
      }
      if (!graph.resident()) inner = {};
    });
    // The vector that is constant in each community would lead, so it is taken out.
    std::vector<double> means(communities.k);
    for (std::size_t i = 0; i < nodes.size(); ++i) {
      means[labels[nodes[i]]] += volumes[i] * next[i];
      if (step == 0) masses[labels[nodes[i]]] += volumes[i];
    }
    for (Label label = 0; label < communities.k; ++label)
      means[label] /= std::max(masses[label], 1.0);
    for (std::size_t i = 0; i < nodes.size(); ++i)
      values[nodes[i]] = next[i] - static_cast<float>(means[labels[nodes[i]]]);
  }
  return values;
}

}  // namespace

Partition join_several(const GroupGraph& communities) {
  const Evidence::Sum all = Evidence::Sum::of(communities.groups());
  Labels by_weakness = Partition::singletons(communities.nodes()).labels;
  Labels by_tree = by_weakness;
  const bool weakest_win =
      join_weakest(communities, all, by_weakness) > join_branches(communities, all, by_tree);
  return Partition::of(std::move(weakest_win ? by_weakness : by_tree));
}

Partition split_in_two(const GraphSource& graph, const Partition& communities,
                       const std::vector<Group>& totals, const Mask& tried, const SumGroups& sum,
                       Context& context) {
  double volume = 0;
  for (const Group& group : totals) volume += group.volume;
  const std::vector<Node> nodes = nodes_where(graph.nodes(), [&](Node node) {
    const Label own = communities.labels[node];
    return own != kNoLabel && !tried[own] && totals[own].nodes >= kFewestNodesToSplit &&
           totals[own].volume >= kLeastShareToSplit * volume;
  });
  if (nodes.empty()) return communities;
  const std::vector<float> values = leading_vectors(graph, communities, nodes, context);
  Partition halves = communities;
  Labels second(communities.k, kNoLabel);
  for (const Node node : nodes) {
    if (!(values[node] > 0)) continue;
    Label& half = second[communities.labels[node]];
    if (half == kNoLabel) half = halves.k++;
    halves.labels[node] = half;
  }
  const std::vector<Group> parts = sum(halves);
  Evidence::Sum all = Evidence::Sum::of(totals);
  Partition kept = Partition::singletons(halves.k);
  for (Label own = 0; own < communities.k; ++own) {
    if (second[own] == kNoLabel) continue;
    const Evidence::Sum cut = all - Evidence::Sum(totals[own]) + Evidence::Sum(parts[own]) +
                              Evidence::Sum(parts[second[own]]);
    if (parts[own].nodes > 0 && cut.value() > all.value()) {
      all = cut;
    } else {
      kept.labels[second[own]] = own;
    }
  }
  return Partition::of(halves.merged(kept).labels);
}

}  // namespace coterie
