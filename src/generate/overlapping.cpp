#include "generate/overlapping.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "coterie/parallel.h"
#include "generate/block_model.h"
#include "graph/list_edges.h"

namespace coterie {
namespace {

std::vector<Node> nodes_in_random_order(Node count, Random& random) {
  std::vector<Node> order(count);
  std::iota(order.begin(), order.end(), 0);
  random.shuffle(order.data(), count);
  return order;
}

std::vector<Labels> draw_memberships(const OverlapModel& model, Context& context) {
  Random random(context.seed());
  std::vector<Labels> communities(model.nodes);
  std::vector<Node> order = nodes_in_random_order(model.nodes, random);
  for (Node i = 0; i < model.nodes; ++i) communities[order[i]] = {i % model.k};
  random.shuffle(order.data(), model.nodes);
  for (Node i = 0; i < model.overlapping; ++i) {
    context.checkpoint(i);
    Labels& own = communities[order[i]];
    while (static_cast<int>(own.size()) < model.memberships) {
      const Label drawn = random.below(model.k);
      if (std::find(own.begin(), own.end(), drawn) == own.end()) own.push_back(drawn);
    }
  }
  return communities;
}

// The edges among `members`, who expect these `degrees`. The rate allows for the lack of loops.
std::vector<Edge> draw_among(const std::vector<Node>& members, const std::vector<double>& degrees,
                             Context& context) {
  const double total = std::accumulate(degrees.begin(), degrees.end(), 0.0);
  const double pairs =
      total * total - std::inner_product(degrees.begin(), degrees.end(), degrees.begin(), 0.0);
  if (!(pairs > 0)) return {};
  Matrix rate(1, 1);
  rate(0, 0) = total / pairs;
  const SampledBlocks drawn =
      sample_block_model({{static_cast<Node>(members.size())}, rate, degrees}, context);
  std::vector<Node> member_at(members.size());
  for (std::size_t i = 0; i < members.size(); ++i) member_at[drawn.places[i]] = members[i];
  std::vector<Edge> edges = concatenate(list_edges(drawn.lists.view(), context));
  for (Edge& edge : edges) edge = {member_at[edge.from], member_at[edge.to]};
  return edges;
}

}  // namespace

SampledOverlap sample_overlapping(const OverlapModel& model, Context& context) {
  std::vector<Labels> communities = draw_memberships(model, context);
  // The random edges are those of one more community, which has all the nodes.
  std::vector<std::vector<Node>> members(model.k + Offset{1});
  std::vector<std::vector<double>> degrees(members.size());
  for (Node node = 0; node < model.nodes; ++node) {
    const auto add = [&](Label label, double share) {
      members[label].push_back(node);
      degrees[label].push_back(share * model.degrees[node]);
    };
    const auto count = static_cast<double>(communities[node].size());
    for (const Label label : communities[node]) add(label, (1 - model.mixing) / count);
    add(model.k, model.mixing);
  }
  EdgePieces edges;
  for (std::size_t label = 0; label < members.size(); ++label)
    edges.push_back(draw_among(members[label], degrees[label], context));
  return {build_graph(model.nodes, std::move(edges), context).lists, std::move(communities)};
}

}  // namespace coterie
