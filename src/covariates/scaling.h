// From covariates as the user gave them to those that the model reads. A fit keeps its Scaling, and
// reads new nodes in the same way.
#pragma once

#include <vector>

#include "covariates/table.h"

namespace coterie {

// A value x becomes (y - centre) / spread. Here y is x itself, or asinh((x - origin) / unit) where
// `unit` is above 0. That is linear near the origin and logarithmic far from it, and is used if it
// brings a skewed or heavy-tailed column nearer to a Gaussian law.
struct ColumnScale {
  double origin = 0;
  double unit = 0;
  double centre = 0;
  double spread = 1;
};

struct Scaling {
  std::vector<ColumnScale> columns;
  // The principal axes that stand for a wide table of numbers. It is empty for a narrow one.
  Matrix axes;
  // A count c of a set becomes log2(1 + c / unit), since a word that has occurred is likely to
  // occur again. The unit is 1 for whole numbers, and otherwise the mean of those above 0.
  std::vector<double> count_units;

  // As GivenCovariates::select(). The axes are dropped.
  Scaling select(const Mask& used) const;
};

// It leaves the axes empty.
Scaling measure_scales(const GivenCovariates& given, Context& context);
Covariates apply_scaling(const GivenCovariates& given, const Scaling& scaling, Context& context);

}  // namespace coterie
