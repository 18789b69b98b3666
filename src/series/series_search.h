// The search that snapshots, layers and updates share. Sweeps let single nodes move, and events
// let whole communities. At the end, Gibbs sampling gives each visit its probabilities.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "choose/choice.h"
#include "series/events.h"

namespace coterie {

struct SliceFit {
  Partition partition;  // the largest community first
  Labels origins;       // each community's label in the series
  ListedPosterior posterior;
  Levels levels{0};
};

// Labels that were tried as a start.
struct SeriesCandidate {
  std::string start;
  Structure structure;
  int asked;  // the place of its k in the options
  int k = 0;  // the most that a slice has
  double evidence = 0;
};

struct SeriesFit {
  std::vector<SliceFit> slices;
  std::vector<double> wirings;  // each slice's evidence from its edges, given the labels
  Structure structure = kCommunities;
  double stay = 1;
  double evidence = 0;
  std::vector<SeriesCandidate> candidates;
  int chosen = 0;
};

// The value of `stay` for the first sweep from labels in which no node has changed yet. Their own
// estimate would be so near to 1 that none could.
constexpr double kFirstStay = 0.9;

// Whether a sweep takes so long that each should count.
bool is_large(const Series& series);

// Sweeps until few nodes move. Labels that are `fresh` were not made by sweeps of this series.
void settle(SeriesState& state, bool fresh);

// Makes the births, splits and, if it `merges`, the mergers that raise the score.
void regroup(SeriesState& state, const std::vector<Offer>& offers, bool merges, Context& context);

// Each visit gets its likeliest label. Only the first `slices` are described.
SeriesFit finish(SeriesState& state, int slices, Context& context);

// Settles several starts, regroups the best under each model, and chooses between the two by the
// rule of cluster_auto().
class SeriesContest {
 public:
  SeriesContest(const Series& series, const SeriesTerms& terms, Context& context)
      : series_(series), terms_(terms), context_(context) {}

  // Takes the plain block model from here on, in which blocks may differ by their degrees alone.
  void count_degrees();
  void enter(SeriesCandidate candidate, const SeriesLabels& labels);
  // Each slice's evidence from its edges, under the labels with the highest score so far.
  std::vector<double> leading_wirings() const;
  // `offers` is empty where k is given.
  SeriesFit decide(const std::function<std::vector<Offer>(Structure)>& offers, int slices) &&;

 private:
  struct Leader {
    int row = -1;
    std::unique_ptr<SeriesState> state;
  };
  void describe(const Leader& leader);

  const Series& series_;
  SeriesTerms terms_;
  Context& context_;
  std::vector<SeriesCandidate> candidates_;
  std::array<Leader, 2> leaders_;  // for each Structure
};

}  // namespace coterie
