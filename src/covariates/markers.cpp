#include "covariates/markers.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "covariates/term.h"

namespace coterie {
namespace {

// A community has `sum` over `count` nodes, and all communities `all_sum` over `all_count`.
Marker compare(Label community, Node feature, double sum, double count, double all_sum,
               double all_count, double variance) {
  constexpr double kUnknown = std::numeric_limits<double>::quiet_NaN();
  const double others = all_count - count;
  const double mean = count > 0 ? sum / count : kUnknown;
  const double elsewhere = others > 0 ? (all_sum - sum) / others : kUnknown;
  const bool comparable = count > 0 && others > 0 && variance > 0;
  return {community, feature, mean, elsewhere,
          comparable ? (mean - elsewhere) / std::sqrt(variance * (1 / count + 1 / others)) : 0};
}

double sum_of_row(const Matrix& matrix, int row) {
  double sum = 0;
  for (int col = 0; col < matrix.cols(); ++col) sum += matrix(row, col);
  return sum;
}

void rank_markers(std::vector<Marker>& markers) {
  std::stable_sort(markers.begin(), markers.end(), [](const Marker& a, const Marker& b) {
    return std::pair(a.community, -a.statistic) < std::pair(b.community, -b.statistic);
  });
}

}  // namespace

FeatureTotals sum_features(const GivenCovariates& given, const Partition& groups,
                           Context& context) {
  const auto columns = static_cast<int>(given.columns.size());
  FeatureTotals totals{{Matrix(columns, groups.k), Matrix(columns, groups.k)},
                       std::vector<double>(columns),
                       {},
                       Matrix(given.sets.sets(), groups.k)};
  context.run(columns, [&](Offset j) {
    Matrix own(2, groups.k);
    for (Node node = 0; node < given.nodes; ++node) {
      if (std::isnan(given.columns[j][node])) continue;
      own(0, groups.labels[node]) += given.columns[j][node];
      ++own(1, groups.labels[node]);
    }
    const double count = std::max(sum_of_row(own, 1), 1.0);
    const double mean = sum_of_row(own, 0) / count;
    double squares = 0;
    for (Node node = 0; node < given.nodes; ++node) {
      const double deviation = given.columns[j][node] - mean;
      squares += std::isnan(deviation) ? 0 : deviation * deviation;
    }
    totals.variances[j] = squares / count;
    for (Label a = 0; a < groups.k; ++a) {
      totals.numbers.sums(static_cast<int>(j), a) = own(0, a);
      totals.numbers.present(static_cast<int>(j), a) = own(1, a);
    }
  });
  const std::vector<int> set_of = given.sets.set_of_each();
  for (Node node = 0; node < given.nodes; ++node) {
    int last = -1;
    for (const Node feature : given.counts.lists().list(node)) {
      const bool is_first = std::exchange(last, set_of[feature]) != set_of[feature];
      totals.counted(last, groups.labels[node]) += is_first;
    }
  }
  SparseRows holders = given.counts.transposed(given.sets.features());
  std::fill(holders.values.begin(), holders.values.end(), 1);
  totals.holders = sum_counts(holders, sure_shares(groups.labels, context), groups.k, context);
  return totals;
}

std::vector<Marker> find_markers(const FeatureTotals& totals, const FeatureSets& sets, Node most) {
  const NumberTotals& numbers = totals.numbers;
  const int columns = numbers.sums.rows();
  const Label k = numbers.sums.cols();
  std::vector<Marker> markers;
  for (int j = 0; j < columns; ++j) {
    const double sum = sum_of_row(numbers.sums, j);
    const double count = sum_of_row(numbers.present, j);
    for (Label a = 0; a < k; ++a) {
      markers.push_back(compare(a, j, numbers.sums(j, a), numbers.present(j, a), sum, count,
                                totals.variances[j]));
    }
  }
  const SparseRows& holders = totals.holders;
  for (int set = 0; set < sets.sets(); ++set) {
    const double count = sum_of_row(totals.counted, set);
    std::vector<Marker> of_set;
    for (Node feature = sets.set_starts[set]; feature < sets.set_starts[set + 1]; ++feature) {
      double sum = 0;
      for (Offset at = holders.starts[feature]; at < holders.starts[feature + 1]; ++at)
        sum += holders.values[at];
      for (Offset at = holders.starts[feature]; at < holders.starts[feature + 1]; ++at) {
        const Label a = holders.entries[at];
        of_set.push_back(compare(a, columns + feature, holders.values[at], totals.counted(set, a),
                                 sum, count, sum / count * (1 - sum / count)));
      }
    }
    rank_markers(of_set);
    std::vector<Node> taken(k);
    for (const Marker& marker : of_set) {
      if (taken[marker.community]++ < most) markers.push_back(marker);
    }
  }
  rank_markers(markers);
  return markers;
}

}  // namespace coterie
