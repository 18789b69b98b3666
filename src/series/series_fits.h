// The three jobs that a series serves. Of the options, they take k, the structure and the memory.
#pragma once

#include "infer/side_by_side.h"
#include "series/series_search.h"
#include "series/window.h"

namespace coterie {

// The snapshots of a network that changes. It estimates `stay`, unless that is given.
SeriesFit fit_over_time(const Series& series, const AutoOptions& options,
                        std::optional<double> stay, const Allowance& allowance, Context& context);

// One partition for all layers, each of which has all the nodes in the series' order. The result
// describes the first slice alone. The options may have a start.
SeriesFit fit_layers(const Series& series, const AutoOptions& options, Context& context);

struct EarlierFit {
  Labels groups;  // for each node of the changed graph, or kNoLabel for a new one
  Levels levels;  // of those groups
  Structure structure;
  Degrees degrees;
  bool keeps_k;  // whether communities may neither split nor merge
};

// A changed graph, as the snapshot that follows an earlier fit.
SeriesFit update_fit(const Graph& graph, const EarlierFit& earlier, Context& context);

}  // namespace coterie
