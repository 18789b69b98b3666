// How methods read edge weights. Weights come in any unit and often have heavy tails, so no model
// takes them as they are. Both readings below stay the same when all weights are multiplied by a
// constant, and both are computed as the weight is read, so that they take no memory.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <limits>
#include <utility>
#include <vector>

#include "coterie/direction.h"

namespace coterie {

using Weight = float;

enum class WeightUse {
  kNone,      // every edge counts as 1
  kRaw,       // the weight itself
  kStrength,  // log(1 + weight / median), times a gain that makes it vary as a count does
  kMark,  // one of a few classes, by quantile; as a number, that class's rank less the mean rank
};

// What was measured on a graph's weights.
struct WeightScale {
  Weight median = 1;
  double gain = 1;
  double largest = 1;
  std::vector<Weight> cuts;    // the least weight of each mark but the first, ascending
  std::vector<double> shares;  // of the edges with each mark
};

class Weighting {
 public:
  // More marks than this add parameters faster than information.
  static constexpr int kMostMarks = 6;
  // A strength is a whole number of these parts, so that sums are exact in any order.
  static constexpr int kStrengthParts = 32;

  explicit Weighting(WeightScale scale)
      : scale_(std::move(scale)),
        per_median_(kOffGrid / scale_.median),
        strengths_(1 << (32 - kShift)) {
    for (std::uint32_t step = 0; step < kInfinite; ++step) {
      const std::uint32_t middle = step << kShift | 1 << (kShift - 1);
      Weight ratio = 0;
      std::memcpy(&ratio, &middle, sizeof ratio);
      const double parts = std::round(kStrengthParts * scale_.gain * std::log1p(ratio / kOffGrid));
      strengths_[step] = static_cast<Weight>(std::max(parts, 1.0) / kStrengthParts);
    }
    std::fill(strengths_.begin() + kInfinite, strengths_.end(), strengths_[kInfinite - 1]);
    cuts_.fill(std::numeric_limits<Weight>::quiet_NaN());
    std::copy(scale_.cuts.begin(), scale_.cuts.end(), cuts_.begin());
    double below = 0;
    for (const double share : scale_.shares) {
      ranks_.push_back(static_cast<Weight>(2 * below + share - 1));
      below += share;
    }
  }

  const WeightScale& scale() const { return scale_; }
  int marks() const { return static_cast<int>(ranks_.size()); }

  int mark(Weight raw) const {
    int passed = 0;
#pragma GCC unroll 8
    for (const Weight cut : cuts_) passed += raw >= cut;
    return passed;
  }
  // From -1 to 1.
  Weight rank(Weight raw) const { return ranks_[mark(raw)]; }
  // It is looked up by the leading bits of the ratio, in steps of 2 or 3 per cent.
  Weight strength(Weight raw) const {
    const Weight ratio = raw * per_median_;
    std::uint32_t bits = 0;
    std::memcpy(&bits, &ratio, sizeof bits);
    return strengths_[bits >> kShift];
  }

 private:
  static constexpr int kShift = 18;
  static constexpr std::uint32_t kInfinite = 0x7f800000 >> kShift;
  // Ratios of small whole numbers would lie on the table's steps, where rounding picks the side.
  static constexpr Weight kOffGrid = 1.0137035F;

  WeightScale scale_;
  Weight per_median_;
  std::array<Weight, kMostMarks - 1> cuts_{};  // padded with NaN, which no weight passes
  std::vector<Weight> strengths_;
  std::vector<Weight> ranks_;
};

// A use of the weights, and of direction. Strengths and marks need the `weighting`.
struct Reading {
  WeightUse use = WeightUse::kRaw;
  const Weighting* weighting = nullptr;
  Flow flow = Flow::kNone;

  Weight operator()(Weight raw) const {
    return use == WeightUse::kRaw        ? raw
           : use == WeightUse::kStrength ? weighting->strength(raw)
                                         : weighting->rank(raw);
  }
  // An edge end's mark is its way times weight_marks(), plus its weight's mark.
  int weight_marks() const { return use == WeightUse::kMark ? weighting->marks() : 1; }
  int ways() const { return flow == Flow::kByWay ? int{kWays} : 1; }
  int marks() const { return ways() * weight_marks(); }
  // The mark that the edge has at its other end.
  int opposite_mark(int mark) const {
    if (flow != Flow::kByWay) return mark;
    return opposite_way(mark / weight_marks()) * weight_marks() + mark % weight_marks();
  }
  // Whether an edge counts for more or less by its way.
  bool is_one_way() const { return flow > Flow::kByWay; }
};

}  // namespace coterie
