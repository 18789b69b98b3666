// Which features mark each community. They are described as the user gave them, before any scaling.
#pragma once

#include <vector>

#include "covariates/gaussian_law.h"
#include "model/partition.h"

namespace coterie {

struct FeatureTotals {
  NumberTotals numbers;
  std::vector<double> variances;  // of each column
  SparseRows holders;             // for each feature, the nodes that have it in each group
  Matrix counted;  // for each set (a row here), the nodes of each group that have any of it
};

FeatureTotals sum_features(const GivenCovariates& given, const Partition& groups, Context& context);

struct Marker {
  Label community;
  Node feature;  // the columns of numbers come first
  // For a counted feature, these two are shares of the nodes that have it.
  double mean;
  double elsewhere;
  double statistic;  // their difference over its standard error
};

// For each community: every column, and of each set the `most` features that mark it most, among
// those that it has. The highest statistic comes first.
std::vector<Marker> find_markers(const FeatureTotals& totals, const FeatureSets& sets, Node most);

}  // namespace coterie
