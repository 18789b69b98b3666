#include "covariates/relevance.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "coterie/parallel.h"
#include "covariates/neighbor_test.h"

namespace coterie {
namespace {

using Pairs = std::vector<std::pair<Node, Node>>;

// A likeness that so many pairs do not show is too faint to help.
constexpr Offset kMostPairs = 200000;
// Each node is paired with so many others of its community.
constexpr Node kPartners = 4;
// About the chance that any of the unrelated covariates passes one of the tests.
constexpr double kLevel = 0.01;
// A larger set of features is too sparse for the third test.
constexpr Node kMostLevels = 20;
// Fewer covariates are only tested one by one.
constexpr std::size_t kFewestFaint = 2;

// A crowded graph links every kind of node, so there only the heavier edges count.
Pairs linked_pairs(const Graph& graph, Context& context) {
  const double chance = 1.0 * kMostPairs / static_cast<double>(std::max<Offset>(graph.edges(), 1));
  const bool crowded = graph.weights() != nullptr && graph.mean_degree() > graph.nodes() / 4.0;
  const std::uint64_t seed = context.seed();
  return collect_chunks<Pairs::value_type>(
      context, node_chunks(graph), [&](NodeRange range, Pairs& pairs) {
        Random random(seed, range.index);
        for (Node node = range.begin; node < range.end; ++node) {
          double mean = 0;
          for (Offset end = graph.offset(node); crowded && end < graph.offset(node + 1); ++end)
            mean += double{graph.weight(end)} / graph.degree(node);
          for (Offset end = graph.offset(node); end < graph.offset(node + 1); ++end) {
            const Node next = graph.entries()[end];
            if (node < next && graph.weight(end) >= mean && random.uniform() < chance)
              pairs.emplace_back(node, next);
          }
        }
      });
}

Pairs fellow_pairs(const Graph& graph, const Partition& groups, Context& context) {
  if (groups.k < 2) return {};
  Random random(context.seed());
  std::vector<std::vector<Node>> members(groups.k);
  const double chance = 1.0 * kMostPairs / kPartners / graph.nodes();
  for (Node node = 0; node < graph.nodes(); ++node) {
    if (graph.degree(node) > 0 && random.uniform() < chance)
      members[groups.labels[node]].push_back(node);
  }
  Pairs pairs;
  for (std::vector<Node>& own : members) {
    const auto size = static_cast<Node>(own.size());
    random.shuffle(own.data(), size);
    for (Node i = 0; i < size; ++i) {
      for (Node j = i + 1; j < std::min(size, i + 1 + kPartners); ++j)
        pairs.emplace_back(own[i], own[j]);
    }
  }
  return pairs;
}

// The product of two nodes' deviations from the mean, in each covariate. Were the rows shuffled,
// the products of different pairs would be uncorrelated, with a mean of about 0.
class Likeness {
 public:
  Likeness(const Covariates& covariates, Context& context)
      : covariates_(covariates),
        context_(context),
        weighted_(weigh_counts(covariates)),
        set_of_(covariates.sets.set_of_each()),
        means_(set_of_.size()),
        mean_squares_(covariates.sets.sets()) {
    std::vector<double> nodes(mean_squares_.size());
    for (Node node = 0; node < weighted_.rows(); ++node) {
      for (Offset at = weighted_.starts[node]; at < weighted_.starts[node + 1]; ++at) {
        const int set = set_of_[weighted_.entries[at]];
        means_[weighted_.entries[at]] += weighted_.values[at];
        nodes[set] += at == weighted_.starts[node] || set_of_[weighted_.entries[at - 1]] != set;
      }
    }
    for (std::size_t feature = 0; feature < means_.size(); ++feature) {
      means_[feature] /= std::max(nodes[set_of_[feature]], 1.0);
      mean_squares_[set_of_[feature]] += means_[feature] * means_[feature];
    }
  }

  // For each covariate, the sum of the products over its standard error.
  std::vector<double> test(const Pairs& pairs) const {
    const int columns = covariates_.numbers.columns();
    const int count = columns + covariates_.sets.sets();
    // The sums of the products, of their squares, and of each node's product with itself.
    const std::vector<double> totals =
        sum_chunks<double>(context_, even_chunks(static_cast<Offset>(pairs.size()), 4096),
                           3 * Offset{count}, [&](Range<Offset> range, double* sums) {
                             std::vector<double> products(count);
                             std::vector<double> own(count);
                             for (Offset i = range.begin; i < range.end; ++i) {
                               multiply(pairs[i].first, pairs[i].second, products.data());
                               multiply(pairs[i].first, pairs[i].first, own.data());
                               for (Offset j = 0; j < count; ++j) {
                                 sums[3 * j] += products[j];
                                 sums[3 * j + 1] += products[j] * products[j];
                                 sums[3 * j + 2] += own[j];
                               }
                             }
                           });
    // Less than this is the rounding of a covariate that never varies.
    constexpr double kLeastSquares = 1e-6;
    std::vector<double> statistics(count);
    for (Offset j = 0; j < count; ++j) {
      if (totals[3 * j + 1] < kLeastSquares) continue;
      // Deviations add up to 0, so any two are a little unlike.
      const double expected = -totals[3 * j + 2] / (covariates_.nodes() - 1.0);
      statistics[j] = std::abs(totals[3 * j] - expected) / std::sqrt(totals[3 * j + 1]);
    }
    return statistics;
  }

 private:
  void multiply(Node first, Node second, double* products) const {
    const Numbers& numbers = covariates_.numbers;
    for (int j = 0; j < numbers.columns(); ++j)
      *products++ = numbers.row(first)[j] * numbers.row(second)[j];
    Offset a = weighted_.starts[first];
    Offset b = weighted_.starts[second];
    for (int set = 0; set < covariates_.sets.sets(); ++set) {
      const Node limit = covariates_.sets.set_starts[set + 1];
      const Offset first_a = a;
      const Offset first_b = b;
      double product = mean_squares_[set];
      while (true) {
        const Node in_a = a < weighted_.starts[first + 1] ? weighted_.entries[a] : limit;
        const Node in_b = b < weighted_.starts[second + 1] ? weighted_.entries[b] : limit;
        const Node feature = std::min(in_a, in_b);
        if (feature >= limit) break;
        const double x = in_a == feature ? weighted_.values[a++] : 0;
        const double y = in_b == feature ? weighted_.values[b++] : 0;
        product += x * y - (x + y) * means_[feature];
      }
      products[set] = a > first_a && b > first_b ? product : 0;
    }
  }

  const Covariates& covariates_;
  Context& context_;
  SparseRows weighted_;
  std::vector<int> set_of_;
  std::vector<double> means_;         // of each feature, among the nodes that have its set
  std::vector<double> mean_squares_;  // of each set
};

// Reduces a wide table of numbers, embeds the covariates, and finds their variates.
void embed(const Graph& graph, ScreenedCovariates& screened, Context& context) {
  Numbers& numbers = screened.covariates.numbers;
  const int most = most_dimensions(graph.nodes());
  if (numbers.columns() > most) {
    screened.scaling.axes = principal_axes(numbers, most, context);
    numbers = numbers.project(screened.scaling.axes, context);
  }
  screened.points = embed_covariates(screened.covariates, context);
  screened.variates = linked_variates(graph, screened.points, context);
}

Relevance judge(const Graph& graph, const Covariates& all, const Numbers& variates,
                const Partition& groups, Context& context) {
  const Likeness likeness(all, context);
  std::vector<double> statistics = likeness.test(linked_pairs(graph, context));
  const std::vector<double> in_groups = likeness.test(fellow_pairs(graph, groups, context));
  std::optional<NeighborTest> third;
  if (variates.columns() > 0) third.emplace(graph, all, variates, context);
  const auto count = static_cast<int>(statistics.size());
  const int columns = all.numbers.columns();
  const auto bar = [](int tests) { return std::sqrt(2 * std::log(tests / kLevel)); };
  Mask used(count);
  std::vector<int> faint_columns;
  std::vector<int> faint_sets;
  for (int j = 0; j < count; ++j) {
    const bool testable = third && (j < columns || all.sets.size(j - columns) <= kMostLevels);
    const double beside = !testable     ? 0
                          : j < columns ? third->of_columns({j})
                                        : third->of_sets({j - columns});
    statistics[j] = std::max({statistics[j], in_groups[j], beside});
    used[j] = statistics[j] > bar(count);
    if (used[j] || !testable || statistics[j] == 0) continue;
    if (j < columns) faint_columns.push_back(j);
    if (j >= columns) faint_sets.push_back(j - columns);
  }
  // Many faint covariates may pass together.
  if (third && faint_columns.size() >= kFewestFaint && third->of_columns(faint_columns) > bar(1)) {
    for (const int j : faint_columns) used[j] = 1;
  }
  if (third && faint_sets.size() >= kFewestFaint && third->of_sets(faint_sets) > bar(1)) {
    for (const int set : faint_sets) used[columns + set] = 1;
  }
  return {std::move(statistics), std::move(used)};
}

}  // namespace

ScreenedCovariates screen_covariates(const Graph& whole, const GivenCovariates& given,
                                     const Partition& groups, Context& context) {
  context.progress("Testing the covariates", 0);
  const Graph graph = whole.with(Flow::kNone);
  ScreenedCovariates screened;
  screened.scaling = measure_scales(given, context);
  screened.covariates = apply_scaling(given, screened.scaling, context);
  std::optional<Covariates> wide;
  if (screened.covariates.numbers.columns() > most_dimensions(graph.nodes()))
    wide = apply_scaling(given, screened.scaling, context);
  embed(graph, screened, context);
  screened.relevance =
      judge(graph, wide ? *wide : screened.covariates, screened.variates.points, groups, context);
  const Mask& used = screened.relevance.used;
  if (std::find(used.begin(), used.end(), 0) == used.end()) return screened;
  screened.scaling = screened.scaling.select(used);
  screened.covariates = apply_scaling(given.select(used), screened.scaling, context);
  if (!screened.covariates.empty()) embed(graph, screened, context);
  return screened;
}

}  // namespace coterie
