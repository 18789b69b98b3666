#include "model/partition.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "coterie/buffer.h"

namespace coterie {

Partition Partition::of(Labels labels) {
  Partition partition;
  if (labels.empty()) return partition;
  Labels numbers(*std::max_element(labels.begin(), labels.end()) + 1, kNoLabel);
  for (Label& label : labels) {
    if (label == kNoLabel) continue;
    if (numbers[label] == kNoLabel) numbers[label] = partition.k++;
    label = numbers[label];
  }
  partition.labels = std::move(labels);
  return partition;
}

Partition Partition::singletons(Node n) {
  Labels labels = filled<Label>(n);
  std::iota(labels.begin(), labels.end(), 0);
  return {std::move(labels), n};
}

std::vector<double> Partition::sizes() const {
  std::vector<double> nodes(k);
  for (const Label label : labels) {
    if (label != kNoLabel) ++nodes[label];
  }
  return nodes;
}

Partition Partition::merged(const Partition& upper) const {
  Labels joined = filled<Label>(static_cast<Offset>(labels.size()));
  for (std::size_t i = 0; i < labels.size(); ++i)
    joined[i] = labels[i] == kNoLabel ? kNoLabel : upper.labels[labels[i]];
  return {std::move(joined), upper.k};
}

Partition Partition::above(const Partition& finer) const {
  Partition upper{Labels(finer.k), k};
  for (std::size_t i = 0; i < labels.size(); ++i) upper.labels[finer.labels[i]] = labels[i];
  return upper;
}

Labels find_homes(const Partition& fine, const Partition& coarse) {
  Labels homes(fine.k);
  std::vector<Node> leads(fine.k);
  for (std::size_t node = 0; node < fine.labels.size(); ++node) {
    const Label group = fine.labels[node];
    if (leads[group] == 0) homes[group] = coarse.labels[node];
    leads[group] += homes[group] == coarse.labels[node] ? 1 : -1;
  }
  return homes;
}

}  // namespace coterie
