// The law of the numbers: each community has its own mean, and all share one covariance. So columns
// that repeat each other count once, and a missing value is integrated out. The means have a
// Gaussian prior about 0, whose width is learnt from them.
#pragma once

#include <vector>

#include "covariates/table.h"
#include "multilevel/planted_model.h"

namespace coterie {

// The part of the law that does not depend on the labels.
struct NumberMoments {
  Matrix products;  // the mean of x(j) x(l), over the nodes that have both
  // No direction has a lower variance within communities. It is about the error of `products`.
  double least_variance = 0;
};

// For each column (a row here) and each community: the values' sum, and how many there are.
struct NumberTotals {
  Matrix sums;
  Matrix present;
};

// `scatter` is the sum of x x' over the nodes.
NumberMoments measure_moments(const Numbers& numbers, const Matrix& scatter, Context& context);
NumberTotals sum_numbers(const Numbers& numbers, const ListedPosterior& shares, Label k,
                         Context& context);

class GaussianLaw {
 public:
  GaussianLaw(const NumberMoments& moments, const NumberTotals& totals, Context& context);

  // The log-probability of all the numbers, with the means integrated out, is this plus every
  // node's Row::score().
  double shared_part(const Matrix& scatter, Node nodes) const;

  // Scores one node at a time. Each thread needs its own.
  class Row {
   public:
    Row(const GaussianLaw& law, const Numbers& numbers) : law_(law), numbers_(numbers) {}
    void take(Node node);
    double score(Label label) {
      const double whole =
          dot_product(values_, law_.slopes_.row(label), numbers_.width()) + law_.intercepts_[label];
      return missing_.empty() ? whole : whole + amend_for_missing(label);
    }
    // How much of that score is owed to the node's own `share` in the community's mean.
    double flattery(Label label, double share) const {
      return share * law_.leverages_[label] *
             (numbers_.columns() - static_cast<int>(missing_.size()));
    }

   private:
    double amend_for_missing(Label label);

    const GaussianLaw& law_;
    const Numbers& numbers_;
    const float* values_ = nullptr;
    std::vector<int> missing_;
    // With L L' the precision of the missing columns: L, the log of its determinant, and L^-1 times
    // their rows of the precision times the values.
    std::vector<double> root_;
    double log_root_ = 0;
    std::vector<double> pull_;
    std::vector<double> scratch_;
  };

 private:
  Matrix precision_;
  Numbers precision_rows_;
  double log_determinant_ = 0;  // of the covariance
  Numbers slopes_;              // the precision times each mean
  std::vector<double> intercepts_;
  std::vector<double> leverages_;  // of one node on each mean
  double cost_of_means_ = 0;
};

}  // namespace coterie
