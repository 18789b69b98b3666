// One slice under the communities model or the blocks model, with the rates that its labels give.
// It says how well each label suits a node's edges, and what moving a set of nodes would gain. What
// the labels themselves cost is left to the term for their changes (changes.h).
#pragma once

#include <array>
#include <memory>
#include <unordered_map>
#include <utility>
#include <vector>

#include "multilevel/tally.h"
#include "series/series.h"

namespace coterie {

struct LabelScore {
  Label label;
  double score;  // the log-probability of a node's neighbours' labels, up to a constant
};

// A node's edge ends, by their way.
using EndsByWay = std::array<double, kWays>;

// Two labels, of which the first has fewer nodes.
using Merger = std::pair<Label, Label>;

// The labels that occur in a slice are numbered from 0 as its groups.
class SliceModel {
 public:
  virtual ~SliceModel() = default;
  SliceModel(const SliceModel&) = delete;
  SliceModel& operator=(const SliceModel&) = delete;

  const Partition& groups() const { return groups_; }
  Label label_of_group(Label group) const { return labels_[group]; }
  Label label_at(Node node) const { return labels_[groups_.labels[node]]; }
  Labels labels() const;
  // kNoLabel if the slice lacks it.
  Label group_of(Label label) const {
    if (label < static_cast<Label>(near_groups_.size())) return near_groups_[label];
    const auto found = far_groups_.find(label);
    return found == far_groups_.end() ? kNoLabel : found->second;
  }
  double size(Label label) const {
    const Label group = group_of(label);
    return group == kNoLabel ? 0 : sizes_[group];
  }
  // How many nodes could have the label of `node`: all, or for blocks those of its mode.
  double peers(Node node) const { return peers_[slice_.mode(node)]; }

  // The evidence in the edges, given the labels.
  double wiring() const { return wiring_; }

  // Appends the scores of the labels that are worth a look, the node's own first. The node is left
  // out of the rates of its own, which would otherwise flatter it.
  virtual EndsByWay list_scores(Node node, Tally& tally, std::vector<LabelScore>& scores) const = 0;
  // The score of any other label.
  virtual double score(Node node, const EndsByWay& ends, Label label) const = 0;
  // Changes a node's label, and leaves the rates and the sizes as they are.
  void relabel(Node node, Label label) { groups_.labels[node] = add_group(label); }

  // What giving `nodes` the label, which may be a new one, would add to wiring().
  virtual double gain_of_moving(Span<Node> nodes, Label label) = 0;
  // Does that. Afterwards only these two functions and the sizes are up to date.
  virtual void move(Span<Node> nodes, Label label);

  // Some pairs of labels that this slice alone would not keep apart.
  virtual std::vector<Merger> likely_mergers() const = 0;

 protected:
  // A group whose ends are this many times a node's is hardly changed by leaving that node out.
  static constexpr double kEndsToIgnoreOne = 200;

  SliceModel(const Slice& slice, const Labels& labels, Context& context);
  Label add_group(Label label);
  // The place of a group's rates. Those that came later share the last, which is an empty group's.
  Label rated(Label group) const { return group == kNoLabel ? rated_ : std::min(group, rated_); }
  Merger merger(Label group, Label other) const;

  const Slice& slice_;
  Context& context_;
  Partition groups_;
  Label rated_;  // the groups that there were at first
  std::vector<double> sizes_;
  double peers_[2];
  double wiring_ = 0;

 private:
  Labels labels_;  // of each group
  // The way back. A table for every label in every slice could outgrow the edges.
  Labels near_groups_;
  std::unordered_map<Label, Label> far_groups_;
};

using SliceModels = std::vector<std::unique_ptr<SliceModel>>;

std::unique_ptr<SliceModel> model_communities(const Slice& slice, const Labels& labels,
                                              Context& context);

// What the degrees say of the blocks.
enum class Degrees {
  kGiven,    // nothing. Otherwise a hub's degree would count again in every slice
  kPoisson,  // the nodes of a block are alike, as in the plain block model
};

// With two modes, no label may be in both.
std::unique_ptr<SliceModel> model_blocks(const Slice& slice, const Labels& labels, Degrees degrees,
                                         Context& context);

// The evidence in the degrees alone, under Degrees::kPoisson.
double evidence_of_poisson_degrees(const Counts& counts);

}  // namespace coterie
