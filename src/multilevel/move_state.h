// What moving nodes keeps of a partition, whether one thread moves them or several.
#pragma once

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>
#include <vector>

#include "coterie/parallel.h"
#include "multilevel/best_move.h"
#include "multilevel/group_graph.h"

namespace coterie {

struct MoveOptions {
  int max_sweeps = 30;
  // Stop after a sweep that gains less than this for each edge end.
  double tolerance = 0;
  // Stop also after one that gains less than this share of what all the sweeps have gained.
  double least_share = 0;
  bool keep_k = false;  // neither empty a community nor start one
  // Above 0, a node draws its community with odds exp(gain / temperature), and so can go downhill.
  double temperature = 0;
};

template <class Objective>
class MoveState {
 public:
  MoveState(const GroupGraph& groups, Partition start, const typename Objective::Options& objective,
            const MoveOptions& options, Context& context)
      : groups_(groups),
        options_(options),
        inside_(links_inside(groups, start, context)),
        objective_(objective, groups, start, inside_),
        labels_(std::move(start.labels)),
        members_(filled<Node>(start.k)) {
    for (const Label label : labels_) ++members_[label];
    add_spare();
  }

  const GroupGraph& groups() const { return groups_; }
  const MoveOptions& options() const { return options_; }
  const Labels& labels() const { return labels_; }
  // An empty community. It has the highest label.
  Label spare() const { return static_cast<Label>(members_.size()) - 1; }

  // Before any move, a lower bound on a node's lead that needs no visit. Below 0, it is due one.
  double first_lead(Node node) const {
    if (options_.temperature > 0 || inside_[node] == 0) return -1;
    return least_lead(objective_, groups_.group(node), {labels_[node], inside_[node]},
                      groups_.volume());
  }

  // The best move of a node whose links are in `tally`.
  template <class Tally>
  Move choose(Node node, const Tally& tally, Random& random) const {
    const Group group = groups_.group(node);
    const Label from = labels_[node];
    const bool may_found = !options_.keep_k && group.inner > 0 && members_[from] > 1;
    // The largest of the gains plus Gumbel noise is a draw with odds exp(gain / temperature).
    const auto noise = [&] {
      return options_.temperature > 0 ? -options_.temperature * std::log(random.exponential()) : 0;
    };
    return best_move(objective_, tally, group, {from, tally.weight_of(from)}, groups_.volume(),
                     may_found ? spare() : kNoLabel, noise);
  }

  // Moves a node that has `links_from` to its own community, if that gains or the move was drawn.
  // Returns the gain.
  double move(Node node, double links_from, Links to) {
    const Label from = labels_[node];
    if (options_.keep_k && members_[from] == 1) return 0;
    const auto departure = objective_.leave(groups_.group(node), from, links_from);
    const double gain = objective_.gain(departure, to.label, to.weight);
    if (gain <= kLeastGain * groups_.volume() && options_.temperature == 0) return 0;
    objective_.move(departure, to.label, to.weight);
    labels_[node] = to.label;
    --members_[from];
    ++members_[to.label];
    if (to.label == spare()) add_spare();
    return gain;
  }

  [[gnu::always_inline]] void prefetch_totals(Label community) const {
    objective_.prefetch(community);
  }
  [[gnu::always_inline]] void prefetch_members(Label community) const {
    __builtin_prefetch(&members_[community]);
  }

  Partition result() && { return Partition::of(std::move(labels_)); }

 private:
  void add_spare() {
    lengthen(members_);
    objective_.add_community();
  }

  const GroupGraph& groups_;
  MoveOptions options_;
  Buffer<double> inside_;  // each node's links to its community, before any move
  Objective objective_;
  Labels labels_;
  std::vector<Node> members_;  // of each community
};

}  // namespace coterie
