#include "generate/forest.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "coterie/parallel.h"
#include "coterie/random.h"
#include "generate/pair_sampler.h"

namespace coterie {
namespace {

using Place = SampledForest::Place;

// The attraction degree + alpha is (1 + alpha) + (degree - 1), and degree - 1 counts a node's
// children other than a seed. So a new node copies a uniform node, or the parent of a uniform later
// arrival. The choices do not depend on the tree, so they are drawn first and their targets fetched
// ahead.
void grow_group(Place* nodes, Node size, int trees, double alpha, Random& random,
                Context& context) {
  const Node seeds = std::min(size, 2 * trees);
  std::vector<Node> arrivals(trees, 2);
  for (Node t = 0; t < seeds; ++t) nodes[t] = {t % 2 == 0 ? kNoNode : t - 1, t / 2, t % 2, t % 2};
  for (Node t = seeds; t < size; ++t) {
    context.checkpoint(t);
    const double later = t - seeds;
    const bool copy = !std::isinf(alpha) && random.uniform() * ((1 + alpha) * t + later) < later;
    nodes[t].parent = copy ? seeds + random.below(t - seeds) : random.below(t);
    nodes[t].depth = copy;
  }
  for (Node t = seeds; t < size; ++t) {
    context.checkpoint(t);
    if (t + 48 < size) __builtin_prefetch(nodes + nodes[t + 48].parent);
    const Node chosen = nodes[t].parent;
    const Place model = nodes[chosen];
    const bool copy = nodes[t].depth != 0;
    nodes[t] = {copy ? model.parent : chosen, model.tree, arrivals[model.tree]++,
                model.depth + !copy};
  }
}

EdgePieces draw_noise(Node n, double theta, Context& context) {
  if (theta == 0) return {};
  // A large graph gets large pieces, which go on huge pages.
  const double per_row = theta * n;
  const auto height = static_cast<Offset>(std::clamp(65536 / per_row, n / 32.0 + 1, 1e10));
  const Chunks<Node> strips = even_chunks(n, height);
  const std::uint64_t seed = context.seed();
  EdgePieces edges(strips.size());
  for_chunks(context, strips, [&](NodeRange rows) {
    Random random(seed, rows.index);
    const double expected = theta * rows.size() * (n - rows.begin - rows.size() / 2.0);
    std::vector<Edge> piece = with_room<Edge>(static_cast<Offset>(1.02 * expected) + 1000);
    sample_pairs(rows.size(), n - rows.begin, theta, random, [&](Node row, Node col) {
      context.checkpoint(static_cast<Offset>(piece.size()) + 1);
      if (col > row) piece.push_back({rows.begin + row, rows.begin + col});
    });
    edges[rows.index] = std::move(piece);
  });
  return edges;
}

Buffer<Place> grow_shuffled(const ForestModel& model, Node n, Context& context) {
  std::vector<Node> starts{0};
  std::partial_sum(model.sizes.begin(), model.sizes.end(), std::back_inserter(starts));
  const auto groups = static_cast<Offset>(model.sizes.size());
  Buffer<Place> grown(n);
  Buffer<Node> shuffled(n);
  const std::uint64_t seed = context.seed();
  context.run(groups + 1, [&](Offset group) {
    Random random(seed, group);
    if (group == groups) {
      std::iota(shuffled.begin(), shuffled.end(), 0);
      return random.shuffle(shuffled.data(), n);
    }
    grow_group(grown.data() + starts[group], model.sizes[group], model.trees_per_group, model.alpha,
               random, context);
  });

  Buffer<Place> places(n);
  for_chunks(context, even_chunks(n), [&](NodeRange range) {
    auto group = std::upper_bound(starts.begin(), starts.end(), range.begin) - starts.begin() - 1;
    for (Node t = range.begin; t < range.end; ++t) {
      if (t == starts[group + 1]) ++group;
      if (t + 16 < range.end) __builtin_prefetch(&places[shuffled[t + 16]], 1);
      Place place = grown[t];
      if (place.parent != kNoNode) place.parent = shuffled[starts[group] + place.parent];
      place.tree += static_cast<Label>(group * model.trees_per_group);
      places[shuffled[t]] = place;
    }
  });
  return places;
}

}  // namespace

SampledForest sample_forest(const ForestModel& model, Context& context) {
  const Node n = std::accumulate(model.sizes.begin(), model.sizes.end(), 0);
  context.progress("Growing trees", 0);
  Buffer<Place> places = grow_shuffled(model, n, context);
  EdgePieces edges = draw_noise(n, model.theta, context);
  const Chunks<Node> chunks = even_chunks(n, std::max<Offset>(kDefaultGrain, n / 8));
  const std::size_t first = edges.size();
  edges.resize(first + chunks.size());
  for_chunks(context, chunks, [&](NodeRange range) {
    std::vector<Edge> piece = with_room<Edge>(range.size());
    for (Node node = range.begin; node < range.end; ++node) {
      if (places[node].parent != kNoNode) piece.push_back({node, places[node].parent});
    }
    edges[first + range.index] = std::move(piece);
  });
  return {build_graph(n, std::move(edges), context).lists, std::move(places)};
}

}  // namespace coterie
