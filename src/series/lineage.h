// Which communities are the same ones as before.
#pragma once

#include <vector>

#include "series/series.h"

namespace coterie {

// Two communities that are matched are the same one if the nodes that they share make up this much
// of either. A half would rename a community whenever it took in two others.
constexpr double kLeastSharedForLabel = 1.0 / 3;

// For each community of `now`, the earlier label that it keeps, or kNoLabel if it is new. No label
// is kept twice, and as many nodes as possible keep theirs. `earlier` has each node's, or kNoLabel
// for a new node, which counts towards no share. `earlier_sizes` includes the nodes that have gone.
Labels inherit_labels(const Partition& now, const Labels& earlier,
                      const std::vector<double>& earlier_sizes, double least_shared,
                      Context& context);

// Labels the communities of each slice in turn after those that their nodes were last in.
void align_labels(const Series& series, SeriesLabels& labels, double least_shared,
                  Context& context);

}  // namespace coterie
