#include "passes/fragments.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "coterie/node_set.h"
#include "passes/components.h"
#include "passes/pass.h"
#include "passes/subgraph.h"

namespace coterie {
namespace {

// A node of a small component, with that component's first node.
struct Member {
  Node first;
  Node node;
  bool operator<(const Member& other) const { return first < other.first; }
};

// Fills `reached` with the component of `first`, if that has at most `most` nodes and none before
// `first`. Lists ascend, so nearly every search ends at the first entry that it reads.
// neighbors(node) is empty for a node that cannot be in such a component.
template <class Neighbors>
bool reach_from(const Neighbors& neighbors, Node first, Node most, std::vector<Node>& reached) {
  reached.assign(1, first);
  for (std::size_t i = 0; i < reached.size(); ++i) {
    const Span<Node> list = neighbors(reached[i]);
    if (list.empty() || list.size() >= most) return false;
    for (const Node next : list) {
      if (next < first) return false;
      if (std::find(reached.begin(), reached.end(), next) == reached.end()) reached.push_back(next);
    }
    if (static_cast<Node>(reached.size()) > most) return false;
  }
  return true;
}

// Searches from first_at(i) for each i below `count`.
template <class Neighbors, class FirstAt>
std::vector<Member> search_from_each(const Neighbors& neighbors, Node count,
                                     const FirstAt& first_at, Node most, Context& context) {
  return collect_chunks<Member>(context, even_chunks(count),
                                [&](NodeRange range, std::vector<Member>& members) {
                                  std::vector<Node> reached;
                                  for (Node i = range.begin; i < range.end; ++i) {
                                    if (!reach_from(neighbors, first_at(i), most, reached))
                                      continue;
                                    for (const Node node : reached)
                                      members.push_back({first_at(i), node});
                                  }
                                });
}

// The marked nodes whose neighbours are all marked too.
std::vector<Node> find_enclosed(const GraphSource& graph, Context& context, const Mask& marked) {
  return collect_chunks<Node>(
      context, graph.pieces(), [&](NodeRange range, std::vector<Node>& found) {
        const Piece piece = graph.read(range);
        for (Node node = range.begin; node < range.end; ++node) {
          const Span<Node> list = piece.neighbors(node);
          if (marked[node] &&
              std::all_of(list.begin(), list.end(), [&](Node next) { return marked[next]; }))
            found.push_back(node);
        }
      });
}
const Pass kFindEnclosed("find enclosed nodes", find_enclosed);

// The members of the components of 2 to `most` nodes, a component at a time.
std::vector<Member> small_components(const GraphSource& graph, Node most, Context& context) {
  if (const auto& resident = graph.resident()) {
    return search_from_each([&](Node node) { return resident->neighbors(node); }, graph.nodes(),
                            [](Node i) { return i; }, most, context);
  }
  // Such a node has few edges, and so has each of its neighbours. Unless the graph is sparse, that
  // leaves few enough to hold their lists.
  constexpr Offset kGatheredShare = 16;
  Mask modest(graph.nodes());
  for_each_index(context, graph.nodes(), [&](Node node) {
    modest[node] = graph.degree(node) > 0 && graph.degree(node) < most;
  });
  const std::vector<Node> suspects = kFindEnclosed(graph, context, modest);
  Offset ends = 0;
  for (const Node node : suspects) ends += graph.degree(node);
  if (ends <= graph.edge_ends() / kGatheredShare) {
    const OwnedLists lists = gather_lists(graph, suspects, context);
    const RankedNodeSet rows(graph.nodes(), suspects);
    const auto neighbors = [&](Node node) {
      return rows.contains(node) ? lists.view().list(rows.rank(node)) : Span<Node>();
    };
    return search_from_each(
        neighbors, static_cast<Node>(suspects.size()), [&](Node i) { return suspects[i]; }, most,
        context);
  }
  const Components components = find_components(graph, context);
  std::vector<Node> firsts(components.sizes.size(), kNoNode);
  std::vector<Member> members;
  for (Node node = 0; node < graph.nodes(); ++node) {
    const Label component = components.of[node];
    if (graph.degree(node) == 0 || components.sizes[component] > most) continue;
    if (firsts[component] == kNoNode) firsts[component] = node;
    members.push_back({firsts[component], node});
  }
  std::sort(members.begin(), members.end());
  return members;
}

}  // namespace

Fragments find_fragments(const GraphSource& graph, Context& context) {
  const auto most = static_cast<Node>(std::log2(std::max(graph.nodes(), 1)));
  Node linked = 0;
  Node modest = 0;
  for (Node node = 0; node < graph.nodes(); ++node) {
    linked += graph.degree(node) > 0;
    modest += graph.degree(node) > 0 && graph.degree(node) < most;
  }
  Fragments fragments;
  if (modest == 0) return fragments;

  const std::vector<Member> members = small_components(graph, most, context);
  const double most_edges = std::sqrt(linked - static_cast<double>(members.size()));
  for (auto first = members.begin(); first != members.end();) {
    const auto last = std::upper_bound(first, members.end(), *first);
    double ends = 0;
    for (auto member = first; member != last; ++member) ends += graph.degree(member->node);
    if (ends / 2 <= most_edges) {
      ++fragments.count;
      for (auto member = first; member != last; ++member) fragments.nodes.push_back(member->node);
    }
    first = last;
  }
  std::sort(fragments.nodes.begin(), fragments.nodes.end());
  return fragments;
}

Core::Core(const Graph& graph, const std::vector<Node>& left_out, Context& context)
    : whole_nodes_(graph.nodes()), graph_(graph) {
  if (left_out.empty()) return;
  const NodeSet gone(graph.nodes(), left_out);
  kept_ = nodes_where(graph.nodes(), [&](Node node) { return !gone.contains(node); });
  lists_ = induced_subgraph(graph, kept_, context);
  graph_ = lists_.view();
}

Labels Core::narrow(const Labels& labels) const {
  Labels narrowed(graph_.nodes());
  for (Node node = 0; node < graph_.nodes(); ++node) narrowed[node] = labels[original(node)];
  return narrowed;
}

Labels Core::widen(Labels labels, Label rest) const {
  if (is_whole()) return labels;
  Labels widened = filled<Label>(whole_nodes_, rest);
  for (Node node = 0; node < graph_.nodes(); ++node) widened[kept_[node]] = labels[node];
  return widened;
}

Core informed_core(const Graph& graph, const std::vector<Node>& fragments, Label k,
                   Context& context) {
  const NodeSet detached(graph.nodes(), fragments);
  std::vector<Node> guessed = nodes_where(
      graph.nodes(), [&](Node node) { return graph.degree(node) == 0 || detached.contains(node); });
  if (graph.nodes() - static_cast<Node>(guessed.size()) < k) guessed.clear();
  return {graph, guessed, context};
}

}  // namespace coterie
