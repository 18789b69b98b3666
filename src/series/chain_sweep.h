// A sweep gives every node new labels for all its visits at once, given its neighbours' labels.
// Those form a hidden Markov chain, which the forward-backward algorithm solves exactly. Moving one
// visit at a time would fail, since a label that differs from those on either side costs two
// changes.
//
// The nodes go in a few batches, which threads share. A batch's new labels count from its end, so
// the result does not depend on the threads.
#pragma once

#include <array>
#include <vector>

#include "series/changes.h"

namespace coterie {

// The sums of a visit's probabilities over some sweeps, for its likeliest labels.
struct ProbabilitySums {
  static constexpr int kListed = 4;
  std::array<Label, kListed> labels{kNoLabel, kNoLabel, kNoLabel, kNoLabel};
  std::array<float, kListed> sums{};

  void add(Label label, float probability);
};

struct SweepOptions {
  // Whether the labels are drawn, as in a Gibbs sampler. Otherwise the likeliest are taken.
  bool draws = false;
  Mask silent;  // for each slice, whether its edges are to be ignored
  // Null, or a place for each visit, in the order of Series::first_visit().
  ProbabilitySums* sums = nullptr;
};

struct SweepOutcome {
  double changed = 0;  // the share of the visits that got another label
  double doubt = 0;    // with `sums`, the mean probability of all but a visit's likeliest label
};

// The models get the new labels, and keep their rates.
SweepOutcome sweep_chains(const Series& series, SliceModels& models, const Changes& changes,
                          const SweepOptions& options, Context& context);

}  // namespace coterie
