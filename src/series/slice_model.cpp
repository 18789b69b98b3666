#include "series/slice_model.h"

#include <algorithm>

namespace coterie {
namespace {

// The labels below this many times a slice's nodes are looked up in a table.
constexpr Offset kNearLabelsPerNode = 4;

}  // namespace

SliceModel::SliceModel(const Slice& slice, const Labels& labels, Context& context)
    : slice_(slice),
      context_(context),
      groups_{filled<Label>(slice.graph.nodes()), 0},
      peers_{1.0 * slice.graph.nodes(), 1.0 * slice.graph.nodes()},
      near_groups_(std::min(Offset{*std::max_element(labels.begin(), labels.end())} + 1,
                            kNearLabelsPerNode * slice.graph.nodes()),
                   kNoLabel) {
  for (Node node = 0; node < slice.graph.nodes(); ++node) {
    relabel(node, labels[node]);
    ++sizes_[groups_.labels[node]];
  }
  rated_ = groups_.k;
}

Label SliceModel::add_group(Label label) {
  if (const Label group = group_of(label); group != kNoLabel) return group;
  labels_.push_back(label);
  sizes_.push_back(0);
  (label < static_cast<Label>(near_groups_.size()) ? near_groups_[label] : far_groups_[label]) =
      groups_.k;
  return groups_.k++;
}

Labels SliceModel::labels() const { return groups_.merged({labels_, 0}).labels; }

void SliceModel::move(Span<Node> nodes, Label label) {
  for (const Node node : nodes) {
    --sizes_[groups_.labels[node]];
    relabel(node, label);
    ++sizes_[groups_.labels[node]];
  }
}

Merger SliceModel::merger(Label group, Label other) const {
  if (std::pair(sizes_[group], labels_[other]) > std::pair(sizes_[other], labels_[group]))
    std::swap(group, other);
  return {labels_[group], labels_[other]};
}

}  // namespace coterie
