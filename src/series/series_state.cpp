#include "series/series_state.h"

#include <algorithm>

namespace coterie {

SeriesState::SeriesState(const Series& series, const SeriesTerms& terms, const SeriesLabels& labels,
                         Context& context)
    : series_(series), terms_(terms), context_(context), models_(series.size()) {
  set_labels(labels);
}

void SeriesState::set_labels(const SeriesLabels& labels) {
  context_.run(series_.size(), [&](Offset index) {
    const Slice& slice = series_[static_cast<int>(index)];
    models_[index] = terms_.structure == kBlocks
                         ? model_blocks(slice, labels[index], terms_.degrees, context_)
                         : model_communities(slice, labels[index], context_);
  });
  changes_ = std::make_unique<Changes>(series_, models_, terms_.stay, context_);
}

SeriesLabels SeriesState::labels() const {
  SeriesLabels all;
  for (const auto& model : models_) all.push_back(model->labels());
  return all;
}

std::vector<double> SeriesState::wirings() const {
  std::vector<double> all;
  for (const auto& model : models_) all.push_back(model->wiring());
  return all;
}

double SeriesState::score() const {
  double sum = changes().log_probability();
  for (const double wiring : wirings())
    sum += terms_.optional_slices ? std::max(wiring, 0.0) : wiring;
  return sum;
}

double SeriesState::worth(int slice, double gain) const {
  const double now = models_[slice]->wiring();
  return terms_.optional_slices ? std::max(now + gain, 0.0) - std::max(now, 0.0) : gain;
}

void SeriesState::suppose_stay(double stay) {
  if (!terms_.stay) changes_->set_stay(stay);
}

SweepOutcome SeriesState::sweep(bool draws, ProbabilitySums* sums, bool refits) {
  SweepOptions options{draws, {}, sums};
  for (const auto& model : models_)
    options.silent.push_back(terms_.optional_slices && model->wiring() <= 0);
  const SweepOutcome outcome = sweep_chains(series_, models_, changes(), options, context_);
  if (refits) set_labels(labels());
  return outcome;
}

}  // namespace coterie
