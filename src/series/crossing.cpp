#include "series/crossing.h"

#include <algorithm>
#include <map>
#include <tuple>
#include <utility>

#include "blocks/partition_summary.h"
#include "series/slice_model.h"

namespace coterie {
namespace {

// Every layer has a rate for each pair of blocks, and a sweep weighs every block for each node.
constexpr Label kMostCrossedBlocks = 64;

// A block for each pair of labels in each mode. There is none if they are too many.
std::optional<Seed> cross(const Series& series, const Seed& one, const Seed& other) {
  std::map<std::tuple<Label, Label, int>, Label> cells;
  Seed crossed{filled<Label>(series.nodes(), kNoLabel), kBlocks};
  for (Node id = 0; id < series.nodes(); ++id) {
    if (one.labels[id] == kNoLabel || other.labels[id] == kNoLabel) continue;
    const auto next = static_cast<Label>(cells.size());
    crossed.labels[id] =
        cells.try_emplace({one.labels[id], other.labels[id], series.mode(id)}, next).first->second;
    if (crossed.labels[id] == kMostCrossedBlocks) return std::nullopt;
  }
  if (cells.empty()) return std::nullopt;
  return crossed;
}

}  // namespace

std::optional<Seed> cross_layers(const Series& series, std::vector<LayerSeed> alone,
                                 Context& context) {
  if (alone.empty()) return std::nullopt;
  std::stable_sort(alone.begin(), alone.end(), [](const LayerSeed& a, const LayerSeed& b) {
    return a.seed.evidence > b.seed.evidence;
  });
  std::optional<Seed> blocks = cross(series, alone[0].seed, alone[0].seed);
  bool crossed = false;
  for (std::size_t i = 1; i < alone.size() && blocks && alone[i].seed.clear; ++i) {
    const Slice& slice = series[alone[i].layer];
    const Labels labels = labels_in(slice, *blocks, commonest_labels(series, *blocks), context);
    if (alone[i].seed.evidence <= model_blocks(slice, labels, Degrees::kGiven, context)->wiring())
      continue;
    std::optional<Seed> finer = cross(series, *blocks, alone[i].seed);
    if (!finer) continue;
    blocks = std::move(finer);
    crossed = true;
  }
  return crossed ? blocks : std::nullopt;
}

std::optional<Seed> largest_blocks(const Series& series, Seed seed, Wanted wanted) {
  Labels labelled;
  std::vector<int> modes(kMostCrossedBlocks, -1);
  for (Node id = 0; id < series.nodes(); ++id) {
    if (seed.labels[id] == kNoLabel) continue;
    labelled.push_back(seed.labels[id]);
    modes[seed.labels[id]] = series.mode(id);
  }
  const Label rows = wanted.row_labels == 0 ? wanted.k : wanted.row_labels;
  Label missing[2] = {rows, wanted.k - rows};
  Mask kept(kMostCrossedBlocks);
  for (const Label block : rank_by_size(labelled, kMostCrossedBlocks)) {
    if (modes[block] < 0 || missing[modes[block]] == 0) continue;
    --missing[modes[block]];
    kept[block] = 1;
  }
  if (missing[0] + missing[1] > 0) return std::nullopt;
  for (Label& label : seed.labels) label = label != kNoLabel && kept[label] != 0 ? label : kNoLabel;
  return seed;
}

}  // namespace coterie
