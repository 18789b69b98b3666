#include "neighbors/dip.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace coterie {
namespace {

// A stretch is clearly sparser if its density is below this share of the other's. A slight bend in
// a cloud makes a dip that is shallower.
constexpr double kDipDepth = 0.9;

struct Stretch {
  double count;
  double variance;
  double length;
};

// Two Poisson counts, against the hypothesis that the density in `low` is kDipDepth times that in
// `high`.
double sparser_by(const Stretch& low, const Stretch& high) {
  const double total = low.count + high.count;
  const double expected = total * kDipDepth * low.length / (kDipDepth * low.length + high.length);
  if (!(low.count < expected)) return kNoDip;
  const double ratio = (low.count > 0 ? low.count * std::log(low.count / expected) : 0) +
                       high.count * std::log(high.count / (total - expected));
  // Sampled counts vary more than Poisson counts do.
  return ratio * total / (low.variance + high.variance);
}

}  // namespace

void LineCounts::add(double position, double mass, double weight) {
  const double bin = position * kBinsOnWay + kBinsBeyond;
  if (!(bin >= 0 && bin < kBins)) return;
  counts_[static_cast<int>(bin)] += mass * weight;
  variances_[static_cast<int>(bin)] += mass * weight * weight;
}

double LineCounts::dip(double all) const {
  const auto stretch = [&](int first, int length) {
    const auto sum = [&](const std::array<double, kBins>& bins) {
      return std::accumulate(bins.begin() + first, bins.begin() + first + length, 0.0);
    };
    return Stretch{sum(counts_), sum(variances_), static_cast<double>(length)};
  };
  constexpr int kStart = kBinsBeyond;
  constexpr int kEnd = kStart + kBinsOnWay;
  constexpr int kShortest = kBinsOnWay / 8;
  double best = kNoDip;
  for (int length = kShortest; length < kBinsOnWay; length += kShortest) {
    for (int first = kStart; first + length <= kEnd; first += kShortest / 2) {
      const Stretch low = stretch(first, length);
      double before = kNoDip;
      double after = kNoDip;
      for (int reach = kShortest / 2; reach <= kBinsBeyond; reach *= 2) {
        if (kStart + reach <= first)
          before = std::max(before, sparser_by(low, stretch(kStart - reach, 2 * reach)));
        if (first + length <= kEnd - reach)
          after = std::max(after, sparser_by(low, stretch(kEnd - reach, 2 * reach)));
      }
      best = std::max(best, std::min(before, after));
    }
  }
  if (best == kNoDip) return best;
  return best - std::log(std::max(all / stretch(0, kBins).count, 1.0));
}

}  // namespace coterie
