// Whether the density of some points along a line dips between two places on it.
#pragma once

#include <array>
#include <limits>

namespace coterie {

// The evidence where there is no sign of a dip at all.
constexpr double kNoDip = -std::numeric_limits<double>::infinity();

// Counts of points by their position, on a scale on which the two places are 0 and 1.
class LineCounts {
 public:
  // The point stands for `mass` points, and was sampled with the probability 1 / `weight`.
  void add(double position, double mass, double weight);

  // How sure it is that some stretch between the two places is clearly sparser than each of them.
  // That is a log-likelihood ratio in nats, less the log of the number of such lines that `all` the
  // table's points could fill, since any of those might have been picked for its dip.
  double dip(double all) const;

 private:
  // The bins go on for a quarter of the way beyond each place.
  static constexpr int kBinsOnWay = 32;
  static constexpr int kBinsBeyond = kBinsOnWay / 4;
  static constexpr int kBins = kBinsOnWay + 2 * kBinsBeyond;

  std::array<double, kBins> counts_{};
  std::array<double, kBins> variances_{};
};

}  // namespace coterie
