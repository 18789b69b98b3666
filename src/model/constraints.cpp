#include "model/constraints.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <utility>
#include <vector>

namespace coterie {
namespace {

// The mean number of further edges at the end of an edge that does not lead to the giant component,
// in a random graph with these degrees (Newman, Strogatz and Watts 2001).
double branching_outside_giant(const std::vector<Node>& degrees) {
  constexpr int kSteps = 100;
  double outside = 0;  // the chance that an edge does not lead there
  double branching = 0;
  for (int step = 0; step < kSteps; ++step) {
    double ends = 0;
    double next = 0;
    double slope = 0;
    for (std::size_t at = 1; at < degrees.size(); ++at) {
      if (degrees[at] == 0) continue;
      const auto further = static_cast<double>(at - 1);
      const double own = static_cast<double>(at) * degrees[at];
      ends += own;
      next += own * std::pow(outside, further);
      if (at > 1) slope += own * further * std::pow(outside, further - 1);
    }
    outside = next / ends;
    branching = slope / ends;
  }
  return branching;
}

}  // namespace

Partition join_chance_components(const Partition& components, const std::vector<Node>& degrees) {
  // A component is a giant beside those that it exceeds this many times.
  constexpr double kGiantRatio = 10;
  const std::vector<double> sizes = components.sizes();
  const auto largest = std::max_element(sizes.begin(), sizes.end());
  // The chance of a small component falls at this rate with its size.
  const double branching = branching_outside_giant(degrees);
  const double rate = branching - 1 - std::log(branching);
  Labels hosts = Partition::singletons(components.k).labels;
  for (Label one = 0; one < components.k; ++one) {
    if (sizes[one] * rate <= std::log(*largest) && sizes[one] * kGiantRatio <= *largest)
      hosts[one] = static_cast<Label>(largest - sizes.begin());
  }
  return components.merged(Partition::of(std::move(hosts)));
}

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
