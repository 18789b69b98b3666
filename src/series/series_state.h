// The labels of a whole series, with the rates and the term for changes that they give. Their score
// is the sum of the slices' evidence from the edges, and the log-probability of the labels.
#pragma once

#include <optional>

#include "series/chain_sweep.h"

namespace coterie {

// Which model a series has.
struct SeriesTerms {
  Structure structure = kCommunities;
  std::optional<double> stay;  // by default it is estimated
  Degrees degrees = Degrees::kGiven;
  // Whether a slice is left out if its edges do not pay for its rates. That suits a layer, which
  // may have nothing to do with the communities.
  bool optional_slices = false;
};

// It borrows the series.
class SeriesState {
 public:
  SeriesState(const Series& series, const SeriesTerms& terms, const SeriesLabels& labels,
              Context& context);

  const Series& series() const { return series_; }
  const SeriesTerms& terms() const { return terms_; }
  SliceModel& model(int slice) const { return *models_[slice]; }
  const Changes& changes() const { return *changes_; }
  SeriesLabels labels() const;
  // Each slice's evidence from its edges, given the labels.
  std::vector<double> wirings() const;
  double score() const;
  // What a `gain` in a slice's evidence adds to the score.
  double worth(int slice, double gain) const;

  void set_labels(const SeriesLabels& labels);
  // Has the next sweep take this for `stay`, unless that is given.
  void suppose_stay(double stay);
  // One sweep, after which the rates are those of the new labels unless `refits` is false.
  SweepOutcome sweep(bool draws, ProbabilitySums* sums = nullptr, bool refits = true);

 private:
  const Series& series_;
  SeriesTerms terms_;
  Context& context_;
  SliceModels models_;
  std::unique_ptr<Changes> changes_;
};

}  // namespace coterie
