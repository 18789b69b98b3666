#include "covariates/scaling.h"

#include <algorithm>
#include <cmath>

#include "coterie/parallel.h"

namespace coterie {
namespace {

// Enough to judge a column's shape.
constexpr Offset kValuesToJudge = 10000;
// In standard deviations. A value further out counts as this far, so that it cannot decide alone.
constexpr double kFurthest = 8;
// A column is transformed if that gains this many nats a value. Clear groups gain less.
constexpr double kLeastGainOfTransform = 0.05;

double transformed(double value, const ColumnScale& scale) {
  return scale.unit > 0 ? std::asinh((value - scale.origin) / scale.unit) : value;
}

// Sets the centre and the spread, and returns the mean log-density of the values, which ascend,
// under the Gaussian law that then applies.
double standardize(const std::vector<double>& values, ColumnScale& scale) {
  const auto n = static_cast<double>(values.size());
  // The sums are taken in this unit, so that they cannot overflow.
  const double largest = std::max({std::abs(transformed(values.front(), scale)),
                                   std::abs(transformed(values.back(), scale)), 1e-300});
  double mean = 0;
  double squares = 0;
  double log_slopes = 0;
  for (const double value : values) mean += transformed(value, scale) / largest / n;
  for (const double value : values) {
    const double deviation = transformed(value, scale) / largest - mean;
    squares += deviation * deviation / n;
    if (scale.unit > 0) log_slopes -= std::log(std::hypot(scale.unit, value - scale.origin)) / n;
  }
  scale.centre = mean * largest;
  scale.spread = std::max(std::sqrt(squares) * largest, 1e-300);
  return log_slopes - std::log(scale.spread);
}

ColumnScale measure_column(const double* column, Node nodes) {
  std::vector<double> values;
  const auto present = std::count_if(column, column + nodes, [](double x) { return x == x; });
  const Node stride = stride_for(static_cast<Node>(present), kValuesToJudge);
  for (Node node = 0, seen = 0; node < nodes; ++node) {
    if (!std::isnan(column[node]) && seen++ % stride == 0) values.push_back(column[node]);
  }
  ColumnScale best;
  if (values.empty()) return best;
  std::sort(values.begin(), values.end());
  if (values.front() == values.back()) return {0, 0, values.front(), 1};
  double to_beat = standardize(values, best) + kLeastGainOfTransform;
  const auto quantile = [&](double share) {
    return values[static_cast<std::size_t>(share * static_cast<double>(values.size() - 1))];
  };
  // For a long tail on both sides, on the right, and on the left.
  for (ColumnScale scale : {ColumnScale{quantile(0.5), quantile(0.75) - quantile(0.25)},
                            ColumnScale{quantile(0), quantile(0.25) - quantile(0)},
                            ColumnScale{quantile(1), quantile(1) - quantile(0.75)}}) {
    if (!(scale.unit > 0)) continue;
    const double density = standardize(values, scale);
    if (!(density > to_beat)) continue;
    to_beat = density;
    best = scale;
  }
  return best;
}

std::vector<double> measure_count_units(const GivenCovariates& given) {
  const std::vector<int> set_of = given.sets.set_of_each();
  std::vector<double> sums(given.sets.sets());
  std::vector<double> entries(sums.size());
  Mask fractional(sums.size());
  for (std::size_t at = 0; at < given.counts.values.size(); ++at) {
    const float count = given.counts.values[at];
    const int set = set_of[given.counts.entries[at]];
    sums[set] += count;
    ++entries[set];
    fractional[set] |= count != std::floor(count);
  }
  for (std::size_t set = 0; set < sums.size(); ++set)
    sums[set] = fractional[set] ? sums[set] / entries[set] : 1;
  return sums;
}

}  // namespace

Scaling Scaling::select(const Mask& used) const {
  Scaling kept;
  for (std::size_t j = 0; j < used.size(); ++j) {
    if (!used[j]) continue;
    if (j < columns.size()) kept.columns.push_back(columns[j]);
    if (j >= columns.size()) kept.count_units.push_back(count_units[j - columns.size()]);
  }
  return kept;
}

Scaling measure_scales(const GivenCovariates& given, Context& context) {
  Scaling scaling{std::vector<ColumnScale>(given.columns.size()), {}, measure_count_units(given)};
  context.run(static_cast<Offset>(given.columns.size()), [&](Offset j) {
    scaling.columns[j] = measure_column(given.columns[j], given.nodes);
  });
  return scaling;
}

Covariates apply_scaling(const GivenCovariates& given, const Scaling& scaling, Context& context) {
  const auto columns = static_cast<int>(given.columns.size());
  const bool misses = std::any_of(given.columns.begin(), given.columns.end(), [&](const double* x) {
    return std::any_of(x, x + given.nodes, [](double value) { return std::isnan(value); });
  });
  Covariates scaled{Numbers(given.nodes, columns, misses), given.counts, given.sets};
  for_chunks(context, even_chunks(given.nodes, 256), [&](NodeRange range) {
    for (int j = 0; j < columns; ++j) {
      const ColumnScale& scale = scaling.columns[j];
      for (Node node = range.begin; node < range.end; ++node) {
        const double value = given.columns[j][node];
        if (std::isnan(value)) {
          scaled.numbers.set_missing(node, j);
        } else {
          const double standard = (transformed(value, scale) - scale.centre) / scale.spread;
          scaled.numbers.row(node)[j] =
              static_cast<float>(std::clamp(standard, -kFurthest, kFurthest));
        }
      }
    }
  });
  if (scaling.axes.cols() > 0) scaled.numbers = scaled.numbers.project(scaling.axes, context);
  const std::vector<int> set_of = given.sets.set_of_each();
  SparseRows& counts = scaled.counts;
  for_each_index(context, static_cast<Offset>(counts.values.size()), [&](Offset at) {
    const double unit = scaling.count_units[set_of[counts.entries[at]]];
    counts.values[at] = static_cast<float>(std::log2(1 + counts.values[at] / unit));
  });
  return scaled;
}

}  // namespace coterie
