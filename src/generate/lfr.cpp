#include "generate/lfr.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>
#include <utility>
#include <vector>

namespace coterie {
namespace {

// Up or down at random, so that the mean is `x`.
Node round_at_random(double x, Random& random) { return static_cast<Node>(x + random.uniform()); }

// The density 1 / d^2 from `low` to `high` has mean log(high / low) / (1 / low - 1 / high).
double least_degree(double mean, double high) {
  double below = 0;
  double above = high;
  for (int step = 0; step < 60; ++step) {
    const double low = (below + above) / 2;
    (std::log(high / low) < mean * (1 / low - 1 / high) ? below : above) = low;
  }
  return above;
}

// In descending order.
std::vector<Node> draw_sizes(const LfrOptions& options, Random& random) {
  const Node most = options.nodes / options.min_size;
  const double ratio = (options.max_size + 1.0) / options.min_size;
  std::vector<Node> sizes;
  Offset excess = -Offset{options.nodes};
  while (excess < 0 && static_cast<Node>(sizes.size()) < most) {
    const double size = options.min_size * std::pow(ratio, random.uniform());
    sizes.push_back(static_cast<Node>(std::min<double>(size, options.max_size)));
    excess += sizes.back();
  }
  // The last ones make up the difference, as far as the range of sizes lets them.
  for (auto size = sizes.rbegin(); excess != 0 && size != sizes.rend(); ++size) {
    const Offset wanted = std::clamp<Offset>(*size - excess, options.min_size, options.max_size);
    excess += wanted - *size;
    *size = static_cast<Node>(wanted);
  }
  std::sort(sizes.begin(), sizes.end(), std::greater<>());
  return sizes;
}

// Gives each node a random free place in a community that is large enough for its inner degree.
// Where none is left it takes the largest that has room, and its inner degree is cut to fit.
Labels place_nodes(const std::vector<Node>& sizes, std::vector<Node>& inner, Random& random) {
  std::vector<std::vector<Node>> by_degree(*std::max_element(inner.begin(), inner.end()) + 1);
  for (Node node = 0; node < static_cast<Node>(inner.size()); ++node) {
    by_degree[inner[node]].push_back(node);
  }
  Labels communities(inner.size());
  Labels places;
  Label next = 0;
  for (auto nodes = by_degree.rbegin(); nodes != by_degree.rend(); ++nodes) {
    for (const Node node : *nodes) {
      for (; next < static_cast<Label>(sizes.size()); ++next) {
        if (sizes[next] <= inner[node] && !places.empty()) break;
        places.insert(places.end(), sizes[next], next);
      }
      std::swap(places[random.below(static_cast<Node>(places.size()))], places.back());
      communities[node] = places.back();
      places.pop_back();
      inner[node] = std::min(inner[node], sizes[communities[node]] - 1);
    }
  }
  return communities;
}

// Pairs up edge ends at random. A pair that is a loop, a repeat or not allowed trades partners with
// a random edge, which keeps every degree; one that cannot is dropped.
class Wiring {
 public:
  explicit Wiring(const std::vector<Node>& degrees) : starts_(degrees.size() + 1) {
    for (std::size_t i = 0; i < degrees.size(); ++i) starts_[i + 1] = starts_[i] + degrees[i];
    partners_ = Buffer<Node>(starts_.back(), kNoNode);
  }

  // Threads may wire sets of nodes that do not overlap.
  template <class Allowed>
  std::vector<Edge> wire(Span<Node> nodes, const Allowed& allowed, Random random,
                         Context& context) {
    std::vector<Node> ends;
    for (const Node node : nodes) ends.insert(ends.end(), starts_[node + 1] - starts_[node], node);
    random.shuffle(ends.data(), static_cast<Node>(ends.size()));
    const auto is_free = [&](Node a, Node b) { return allowed(a, b) && !are_joined(a, b); };
    std::vector<Edge> edges = with_room<Edge>(static_cast<Offset>(ends.size() / 2));
    std::vector<Edge> clashes;
    for (std::size_t i = 0; i + 1 < ends.size(); i += 2) {
      context.checkpoint(static_cast<Offset>(i));
      const Edge edge{ends[i], ends[i + 1]};
      if (is_free(edge.from, edge.to)) {
        edges.push_back(join(edge));
      } else {
        clashes.push_back(edge);
      }
    }
    for (const Edge clash : clashes) {
      context.checkpoint();
      for (int attempt = 0; attempt < kAttempts && !edges.empty(); ++attempt) {
        Edge& other = edges[random.below(static_cast<Node>(edges.size()))];
        if (attempt % 2 == 1) std::swap(other.from, other.to);
        if (!is_free(clash.from, other.from) || !is_free(clash.to, other.to)) continue;
        *find(other.from, other.to) = *find(other.to, other.from) = kNoNode;
        const Node freed = other.to;
        other = join({clash.from, other.from});
        edges.push_back(join({clash.to, freed}));
        break;
      }
    }
    return edges;
  }

 private:
  // Enough for all but nodes that must be joined to nearly their whole community.
  static constexpr int kAttempts = 100;

  Node* find(Node node, Node partner) {
    return std::find(partners_.data() + starts_[node], partners_.data() + starts_[node + 1],
                     partner);
  }
  bool are_joined(Node a, Node b) {
    if (starts_[a + 1] - starts_[a] > starts_[b + 1] - starts_[b]) std::swap(a, b);
    return find(a, b) != partners_.data() + starts_[a + 1];
  }
  Edge join(Edge edge) {
    *find(edge.from, kNoNode) = edge.to;
    *find(edge.to, kNoNode) = edge.from;
    return edge;
  }

  std::vector<Offset> starts_;
  Buffer<Node> partners_;  // kNoNode for an end that is still open
};

}  // namespace

SampledLfr sample_lfr(const LfrOptions& options, Context& context) {
  const Node n = options.nodes;
  Random random(context.seed());
  const double high = options.max_degree;
  const double low = least_degree(options.mean_degree, high);
  std::vector<Node> inner(n);
  std::vector<Node> outer(n);
  for (Node node = 0; node < n; ++node) {
    const double drawn = 1 / (1 / low - random.uniform() * (1 / low - 1 / high));
    const Node degree = std::min(round_at_random(drawn, random), options.max_degree);
    outer[node] = std::min(round_at_random(options.mixing * degree, random), degree);
    inner[node] = degree - outer[node];
  }
  const std::vector<Node> sizes = draw_sizes(options, random);
  Labels communities = place_nodes(sizes, inner, random);
  std::vector<std::vector<Node>> members(sizes.size());
  for (Node node = 0; node < n; ++node) members[communities[node]].push_back(node);
  std::vector<Node> everyone(n);
  std::iota(everyone.begin(), everyone.end(), 0);

  context.progress("Drawing edges", 0);
  Wiring inside(inner);
  Wiring between(outer);
  const auto apart = [&](Node a, Node b) { return communities[a] != communities[b]; };
  const std::uint64_t seed = context.seed();
  EdgePieces edges(sizes.size() + 1);
  context.run(static_cast<Offset>(edges.size()), [&](Offset i) {
    edges[i] = i == 0
                   ? between.wire(everyone, apart, Random(seed, i), context)
                   : inside.wire(members[i - 1], std::not_equal_to<>(), Random(seed, i), context);
  });
  return {build_graph(n, std::move(edges), context).lists, std::move(communities)};
}

}  // namespace coterie
