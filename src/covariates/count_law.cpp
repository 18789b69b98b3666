#include "covariates/count_law.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "coterie/parallel.h"
#include "model/logs.h"

namespace coterie {
namespace {

// A prior is worth at least this many counts for each feature that occurs.
constexpr double kLeastStrength = 1;
// A smaller share in a community hardly flatters a node there.
constexpr double kLeastShareLeftOut = 0.01;

// For any positive number.
double log_gamma(double x) {
  constexpr double kLeastForSeries = 21;
  double product = 1;
  while (x < kLeastForSeries) product *= x++;
  return log_factorial(x - 1) - std::log(product);
}

}  // namespace

SparseRows sum_counts(const SparseRows& by_feature, const ListedPosterior& shares, Label k,
                      Context& context) {
  SparseRows totals{std::vector<Offset>(by_feature.starts.size()), {}, {}};
  const std::vector<Share> found = collect_chunks<Share>(
      context, node_chunks(by_feature.lists(), 8192),
      [&](NodeRange range, std::vector<Share>& out) {
        std::vector<double> sums(k);
        Labels used;
        for (Node feature = range.begin; feature < range.end; ++feature) {
          for (Offset at = by_feature.starts[feature]; at < by_feature.starts[feature + 1]; ++at) {
            const Node node = by_feature.entries[at];
            for (Offset i = shares.starts[node]; i < shares.starts[node + 1]; ++i) {
              const auto [label, share] = shares.shares[i];
              const double part = share * by_feature.values[at];
              if (sums[label] == 0 && part > 0) used.push_back(label);
              sums[label] += part;
            }
          }
          std::sort(used.begin(), used.end());
          for (const Label label : used) out.push_back({label, std::exchange(sums[label], 0)});
          totals.starts[feature + 1] = static_cast<Offset>(used.size());
          used.clear();
        }
      });
  std::partial_sum(totals.starts.begin(), totals.starts.end(), totals.starts.begin());
  for (const Share total : found) {
    totals.entries.push_back(total.label);
    totals.values.push_back(static_cast<float>(total.probability));
  }
  return totals;
}

CountLaw::CountLaw(SparseRows totals, const FeatureSets& sets, Label k)
    : totals_(std::move(totals)),
      set_of_(sets.set_of_each()),
      k_(k),
      lengths_(k, sets.sets()),
      priors_(sets.features()),
      log_totals_(totals_.values.size()),
      log_lengths_(k, sets.sets()) {
  for (int set = 0; set < sets.sets(); ++set) {
    const Node first = sets.set_starts[set];
    const Node last = sets.set_starts[set + 1];
    double* lengths = lengths_.column(set);
    double occurring = 0;
    for (Node feature = first; feature < last; ++feature) {
      for (Offset at = totals_.starts[feature]; at < totals_.starts[feature + 1]; ++at) {
        lengths[totals_.entries[at]] += totals_.values[at];
        priors_[feature] += totals_.values[at];
      }
      occurring += priors_[feature] > 0;
    }
    const double all = std::max(std::accumulate(lengths, lengths + k, 0.0), 1e-30);
    // Under a prior of strength s, Pearson's statistic exceeds its degrees of freedom by about
    // `all` (features - 1) / s.
    double pearson = -all;
    for (Node feature = first; feature < last; ++feature) {
      for (Offset at = totals_.starts[feature]; at < totals_.starts[feature + 1]; ++at) {
        const double total = totals_.values[at];
        if (total > 0)
          pearson += total * total * all / (lengths[totals_.entries[at]] * priors_[feature]);
      }
    }
    const auto used =
        std::count_if(lengths, lengths + k, [](double length) { return length >= 1; });
    const double excess = pearson / std::max(occurring - 1, 1.0) - static_cast<double>(used - 1);
    const double strength =
        std::max({all / std::max(excess, 1.0), kLeastStrength * occurring, 1.0});
    strengths_.push_back(strength);
    for (Label a = 0; a < k; ++a) log_lengths_(a, set) = std::log1p(lengths[a] / strength);
    for (Node feature = first; feature < last; ++feature) {
      priors_[feature] *= strength / all;
      for (Offset at = totals_.starts[feature]; at < totals_.starts[feature + 1]; ++at)
        log_totals_[at] = std::log(1 + static_cast<float>(totals_.values[at] / priors_[feature]));
    }
  }
}

double CountLaw::log_probability(Context& context) const {
  double sum = sum_chunks<double>(
      context, node_chunks(totals_.lists(), 4096), 1, [&](NodeRange range, double* total) {
        for (Node feature = range.begin; feature < range.end; ++feature) {
          if (!(priors_[feature] > 0)) continue;
          const double before = log_gamma(priors_[feature]);
          for (Offset at = totals_.starts[feature]; at < totals_.starts[feature + 1]; ++at)
            *total += log_gamma(priors_[feature] + totals_.values[at]) - before;
        }
      })[0];
  for (int set = 0; set < lengths_.cols(); ++set) {
    for (Label a = 0; a < k_; ++a)
      sum -= log_gamma(strengths_[set] + lengths_(a, set)) - log_gamma(strengths_[set]);
  }
  return sum;
}

template <class Body>
void CountLaw::for_sets(const SparseRows& counts, Node node, const Body& body) const {
  for (Offset begin = counts.starts[node], end = begin; begin < counts.starts[node + 1];
       begin = end) {
    const int set = set_of_[counts.entries[begin]];
    double length = 0;
    for (; end < counts.starts[node + 1] && set_of_[counts.entries[end]] == set; ++end)
      length += priors_[counts.entries[end]] > 0 ? counts.values[end] : 0;
    body(set, begin, end, length);
  }
}

double CountLaw::of_feature(Offset at, Node feature, double own) const {
  if (own < kLeastShareLeftOut) return log_totals_[at];
  return std::log(1 +
                  static_cast<float>(std::max(totals_.values[at] - own, 0.0) / priors_[feature]));
}

double CountLaw::of_length(int set, Label label, double length, double share) const {
  if (share < kLeastShareLeftOut) return length * log_lengths_(label, set);
  return length *
         std::log1p(std::max(lengths_(label, set) - share * length, 0.0) / strengths_[set]);
}

double CountLaw::score(const SparseRows& counts, Node node, Label label, double share) const {
  double sum = 0;
  for_sets(counts, node, [&](int set, Offset begin, Offset end, double length) {
    sum -= of_length(set, label, length, share);
    for (Offset i = begin; i < end; ++i) {
      const Node feature = counts.entries[i];
      const Span<Label> labels = totals_.lists().list(feature);
      const Label* found = std::lower_bound(labels.begin(), labels.end(), label);
      if (found == labels.end() || *found != label) continue;
      const double count = counts.values[i];
      sum += count * of_feature(found - totals_.entries.data(), feature, share * count);
    }
  });
  return sum;
}

void CountLaw::add_scores(const SparseRows& counts, Node node, const double* shares,
                          double* scores) const {
  for_sets(counts, node, [&](int set, Offset begin, Offset end, double length) {
    for (Label a = 0; a < k_; ++a) scores[a] -= of_length(set, a, length, shares[a]);
    for (Offset i = begin; i < end; ++i) {
      const Node feature = counts.entries[i];
      const double count = counts.values[i];
      for (Offset at = totals_.starts[feature]; at < totals_.starts[feature + 1]; ++at) {
        const Label label = totals_.entries[at];
        scores[label] += count * of_feature(at, feature, shares[label] * count);
      }
    }
  });
}

}  // namespace coterie
