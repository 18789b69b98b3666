#include "infer/link_prediction.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "coterie/parallel.h"
#include "infer/ensemble.h"
#include "infer/likely_pairs.h"
#include "infer/pairs.h"
#include "infer/thinning.h"

namespace coterie {
namespace {

constexpr double kLeftOutShare = 0.1;
// A small graph is thinned several times, to have about this many left-out edges to learn from. Of
// a large one's, only the second number are used.
constexpr double kWantedLeftOut = 3000;
constexpr double kMostLeftOut = 20000;
constexpr double kMostThinnings = 5;
// Each way of drawing pairs without an edge is tried once for each left-out edge, or this often.
constexpr Offset kFewestDraws = 500;
// The paths of a pair may take about this many steps to count.
constexpr double kStepsPerPair = 3e4;
// Each cheap measure proposes so many pairs for each that is wanted, and at least the second
// number.
constexpr Offset kProposalsPerPair = 10;
constexpr Offset kFewestProposals = 20000;

constexpr int kStretches = 5;

// The degree above which paths would take too long to count.
Node choose_hub_degree(const Graph& graph) {
  double squares = 1;
  for (Node node = 0; node < graph.nodes(); ++node) squares += std::pow(graph.degree(node), 2);
  const double neighbor_degree = squares / static_cast<double>(graph.edge_ends() + 1);
  return static_cast<Node>(kStepsPerPair / neighbor_degree);
}

// Draws ordered pairs in several ways: uniformly, by degree, across two steps and three, and
// against an edge. Nearly all uniform pairs are hopeless, and would teach little about the rest.
class PairSampler {
 public:
  explicit PairSampler(const PairFeatures& features)
      : features_(features), graph_(features.graph()) {}

  // Tries each way once, and calls visit(pair).
  template <class Visit>
  void draw(Random& random, const Visit& visit) const {
    visit({random.below(graph_.nodes()), random.below(graph_.nodes())});
    if (graph_.edge_ends() == 0) return;
    const auto by_degree = [&] {
      const double place = random.uniform() * static_cast<double>(graph_.edge_ends());
      return graph_.entries()[static_cast<Offset>(place)];
    };
    const auto step = [&](Node node) {
      return graph_.neighbors(node)[random.below(graph_.degree(node))];
    };
    visit({by_degree(), by_degree()});
    const Node middle = by_degree();
    visit({step(middle), step(middle)});
    const Node first = by_degree();
    const Node second = step(first);
    const Edge ends{step(first), step(second)};
    const bool counted =
        std::max(graph_.degree(first), graph_.degree(second)) <= features_.hub_degree();
    if (counted && ends.from != second && ends.to != first) visit(ends);
    if (graph_.is_directed()) {
      const Node node = by_degree();
      visit({node, step(node)});
    }
  }

  // How often one draw() gives a pair that has no edge, on average.
  double frequency(Edge pair, const PairPaths& paths) const {
    const double ends = std::max(static_cast<double>(graph_.edge_ends()), 1.0);
    const double degrees = static_cast<double>(graph_.degree(pair.from)) * graph_.degree(pair.to);
    const double ordered =
        std::pow(graph_.nodes(), -2.0) +
        (degrees / ends + paths.allocation + paths.three_steps + paths.returned) / ends;
    return graph_.is_directed() ? ordered : 2 * ordered;
  }

 private:
  const PairFeatures& features_;
  const Graph& graph_;
};

// The edges of `whole` that `thinned` lacks, each with probability `share`.
std::vector<Edge> sample_left_out(const Graph& whole, const Graph& thinned, double share,
                                  Context& context) {
  const std::uint64_t seed = context.seed();
  return collect_chunks<Edge>(
      context, node_chunks(whole), [&](NodeRange range, std::vector<Edge>& edges) {
        Random random(seed, range.index);
        for (Node node = range.begin; node < range.end; ++node) {
          for (Offset end = whole.offset(node); end < whole.offset(node + 1); ++end) {
            const Node other = whole.entries()[end];
            const bool own = whole.is_directed() ? is_sent(whole, end) : node < other;
            if (own && random.uniform() < share && !has_edge(thinned, node, other))
              edges.push_back({node, other});
          }
        }
      });
}

// Adds a `share` of the left-out edges, and a sample of the pairs that have no edge, among which
// are the missing ones. Edges were left out of nine tenths of the true graph, so there are nine for
// every ten that are missing.
void add_examples(const Graph& whole, const PairFeatures& features, double share,
                  Examples& examples, Context& context) {
  std::vector<Edge> pairs = sample_left_out(whole, features.graph(), share, context);
  const std::size_t left_out = pairs.size();
  const Offset draws = std::max(static_cast<Offset>(left_out), kFewestDraws);
  const PairSampler sampler(features);
  Random random(context.seed());
  for (Offset i = 0; i < draws; ++i) {
    sampler.draw(random, [&](Edge pair) {
      if (could_be_edge(whole, pair) && !has_edge(whole, pair.from, pair.to)) pairs.push_back(pair);
    });
  }
  const std::vector<PairPaths> paths = features.count_paths(pairs, context);
  for (std::size_t i = 0; i < pairs.size(); ++i) {
    const auto values = features.describe(pairs[i], paths[i]);
    examples.features.insert(examples.features.end(), values.begin(), values.end());
    examples.offsets.push_back(
        std::log(share * (1 - kLeftOutShare) /
                 (static_cast<double>(draws) * sampler.frequency(pairs[i], paths[i]))));
    examples.outcomes.push_back(i < left_out);
  }
}

// The log odds as the lengths that they cover of consecutive stretches.
std::array<double, kStretches> stretches_of(double log_odds) {
  constexpr std::array<double, kStretches + 1> kKnots{-1e300, -6, -4, -2, 0, 1e300};
  std::array<double, kStretches> lengths{};
  for (int i = 0; i < kStretches; ++i) lengths[i] = std::clamp(log_odds, kKnots[i], kKnots[i + 1]);
  return lengths;
}

// A second regression gives each stretch of the first's log odds a slope of its own. One straight
// line is set by the many unlikely pairs, and would misstate the few likely ones.
Logistic recalibrate(const Logistic& rule, Examples examples, double usual, Context& context) {
  std::vector<double> lengths;
  for (std::size_t at = 0; at < examples.features.size(); at += examples.width) {
    for (const double length : stretches_of(rule.log_odds(&examples.features[at])))
      lengths.push_back(length);
  }
  examples.features = std::move(lengths);
  examples.width = kStretches;
  Logistic bent = fit_logistic(examples, usual, context);
  // The order of the pairs must stay.
  constexpr double kLeastSlope = 0.05;
  const std::array<double, kStretches> pivot = stretches_of(usual);
  for (int i = 0; i < kStretches; ++i) {
    const double raise = std::max(kLeastSlope - bent.slopes[i], 0.0);
    bent.slopes[i] += raise;
    bent.intercept -= raise * pivot[i];
  }
  return bent;
}

// The log odds of a missing edge, where nothing is known of the pair.
double usual_log_odds(const Graph& graph, double edges) {
  const double n = graph.nodes();
  double pairs = n * (n - 1) / (graph.is_directed() ? 1 : 2);
  if (graph.modes()) {
    const double columns = std::accumulate(graph.modes().of, graph.modes().of + graph.nodes(), 0.0);
    pairs = columns * (n - columns);
  }
  return std::log(kLeftOutShare * (edges + 1) / (pairs - edges + 1));
}

}  // namespace

LinkPredictor::LinkPredictor(const Graph& graph, Partition fitted, Structure structure,
                             const Allowance& allowance, Context& context) {
  const auto edges = static_cast<double>(graph.is_directed() ? count_sent(graph) : graph.edges());
  const double left_out = kLeftOutShare * edges + 1;
  const auto thinnings =
      static_cast<int>(std::min(std::ceil(kWantedLeftOut / left_out), kMostThinnings));
  const Thinning series{1 - kLeftOutShare, context.seed()};
  std::vector<OwnedGraph> thinned;
  thinned.reserve(thinnings);
  std::vector<Graph> graphs{graph};
  for (int i = 0; i < thinnings; ++i) {
    thinned.push_back(thin_edges(graph, series, i, context));
    graphs.push_back(thinned.back().view());
  }
  std::vector<Ensemble> ensembles = search_ensembles(
      graphs, plan_ensemble(graph, std::move(fitted), structure), allowance, context);

  context.progress("Learning from left-out edges", 0);
  const Node hub_degree = choose_hub_degree(graph);
  Examples examples;
  examples.width = PairFeatures::kCount;
  for (int i = 1; i <= thinnings; ++i) {
    add_examples(graph, PairFeatures(graphs[i], std::move(ensembles[i]), hub_degree, context),
                 std::min(kMostLeftOut / left_out, 1.0), examples, context);
  }
  const double usual = usual_log_odds(graph, edges);
  rule_ = fit_logistic(examples, usual, context);
  calibration_ = recalibrate(rule_, std::move(examples), usual, context);
  features_ = std::make_unique<PairFeatures>(graph, std::move(ensembles[0]), hub_degree, context);
}

std::vector<double> LinkPredictor::probabilities(const std::vector<Edge>& pairs,
                                                 Context& context) const {
  context.progress("Judging pairs", 0);
  const std::vector<PairPaths> paths = features_->count_paths(pairs, context);
  std::vector<double> found(pairs.size());
  for_each_index(context, static_cast<Offset>(pairs.size()), [&](Offset i) {
    if (!could_be_edge(features_->graph(), pairs[i])) return;
    const double log_odds = rule_.log_odds(features_->describe(pairs[i], paths[i]).data());
    found[i] = 1 / (1 + std::exp(-calibration_.log_odds(stretches_of(log_odds).data())));
  });
  return found;
}

PredictedEdges LinkPredictor::likeliest(Offset top, Context& context) const {
  context.progress("Finding likely pairs", 0);
  const std::vector<Edge> pairs =
      find_likely_pairs(*features_, std::max(kProposalsPerPair * top, kFewestProposals), context);
  const std::vector<double> judged = probabilities(pairs, context);
  std::vector<Offset> order(pairs.size());
  std::iota(order.begin(), order.end(), 0);
  const auto last = order.begin() + std::min(top, static_cast<Offset>(order.size()));
  std::partial_sort(order.begin(), last, order.end(), [&](Offset a, Offset b) {
    return std::pair(judged[b], a) < std::pair(judged[a], b);
  });
  PredictedEdges best;
  for (auto at = order.begin(); at != last; ++at) {
    best.pairs.push_back(pairs[*at]);
    best.probabilities.push_back(judged[*at]);
  }
  return best;
}

}  // namespace coterie
