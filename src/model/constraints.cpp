#include "model/constraints.h"

#include <algorithm>
#include <limits>
#include <map>
#include <utility>
#include <vector>

namespace coterie {

Partition intersect(const Partition& partition, const Labels& other) {
  // Most groups lie within one of the other's, so only the strays are looked up.
  Labels first_met(partition.k, kNoLabel);
  std::map<std::pair<Label, Label>, Label> strays;
  Labels labels = partition.labels;
  for (std::size_t node = 0; node < labels.size(); ++node) {
    if (other[node] == kNoLabel) labels[node] = kNoLabel;
    const Label own = labels[node];
    if (own == kNoLabel) continue;
    if (first_met[own] == kNoLabel) first_met[own] = other[node];
    if (first_met[own] == other[node]) continue;
    const Label next = partition.k + static_cast<Label>(strays.size());
    labels[node] = strays.try_emplace({own, other[node]}, next).first->second;
  }
  return Partition::of(std::move(labels));
}

Blocks split_by_mode(const Modes& modes, Partition partition) {
  if (!modes) return {std::move(partition), 0};
  Labels numbers(partition.k);
  Blocks blocks{{partition.labels, 0}, 0};
  for (int mode = 0; mode < 2; ++mode) {
    blocks.row_labels = blocks.partition.k;
    std::fill(numbers.begin(), numbers.end(), kNoLabel);
    for (std::size_t node = 0; node < partition.labels.size(); ++node) {
      const Label own = partition.labels[node];
      if (own == kNoLabel || modes.of[node] != mode) continue;
      if (numbers[own] == kNoLabel) numbers[own] = blocks.partition.k++;
      blocks.partition.labels[node] = numbers[own];
    }
  }
  return blocks;
}

Partition pair_across_modes(const Counts& counts) {
  std::map<std::pair<Label, Label>, double> links;
  std::vector<double> volumes(counts.k());
  double edges = 0;
  for (const Cell& cell : counts.cells) {
    links[{cell.from, cell.to}] += static_cast<double>(cell.ends);
    volumes[cell.from] += static_cast<double>(cell.ends);
    edges += static_cast<double>(cell.ends) / 2;
  }
  Label columns = 0;
  for (Label group = 0; group < counts.k(); ++group) columns += counts.mode(group);
  const int joining = 2 * columns >= counts.k() ? 1 : 0;
  Labels hosts = Partition::singletons(counts.k()).labels;
  std::vector<double> most(counts.k(), -std::numeric_limits<double>::infinity());
  for (const auto& [pair, ends] : links) {
    const auto [from, to] = pair;
    const double surplus = ends - volumes[from] * volumes[to] / edges;
    if (counts.mode(from) != joining || surplus <= most[from]) continue;
    most[from] = surplus;
    hosts[from] = to;
  }
  return Partition::of(std::move(hosts));
}

}  // namespace coterie
