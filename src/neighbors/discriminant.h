// The direction that tells two samples of points apart best, allowing for their shape.
#pragma once

#include <vector>

#include "neighbors/points.h"

namespace coterie {

// Fisher's linear discriminant, cross-fitted: the points are dealt into folds, and each fold's
// discriminant is learnt from the others. So no point's score has been fitted to that point.
class Discriminant {
 public:
  Discriminant(const Points& points, const std::vector<Node>& first,
               const std::vector<Node>& second);

  // About 0 at the centre of the first sample, and 1 at that of the second.
  double score(Node point) const;

 private:
  static constexpr int kFolds = 4;
  static int fold_of(Node point) { return static_cast<int>(scramble(point) % kFolds); }

  struct Fold {
    std::vector<float> direction;
    double offset = 0;
  };

  Fold learn(const std::vector<Node>& first, const std::vector<Node>& second, int left_out) const;

  Points points_;
  Fold folds_[kFolds];
};

}  // namespace coterie
