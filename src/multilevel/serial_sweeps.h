// Sweeps in which one thread moves each node at once. While a graph fits in the cache, that is
// quicker than sharing the work, since no move has to be checked again.
//
// A node keeps the lead that its community had at its last visit. Each move of a neighbour wears
// that down, and the node is visited again once it is gone. So hubs, which cost most, rest longest.
#pragma once

#include <vector>

#include "multilevel/dense_tally.h"
#include "multilevel/move_state.h"
#include "multilevel/sweep_order.h"

namespace coterie {

template <class Objective, bool kWeighted>
class SerialSweeps {
 public:
  SerialSweeps(MoveState<Objective>& state, Context& context)
      : state_(state),
        context_(context),
        random_(context.seed()),
        tally_(state.spare() + 1),
        leads_(state.groups().nodes()) {
    const Graph& graph = state.groups().graph();
    if (graph.nodes() <= kMostCachedNodes) {
      order_ = by_degree(graph, random_);
    } else {
      order_.reserve(graph.nodes());
      for (const NodeRange run : shuffled_runs(graph.nodes(), random_)) {
        for (Node node = run.begin; node < run.end; ++node) order_.push_back(node);
      }
    }
    for (Node node = 0; node < leads_.size(); ++node)
      leads_[node] = static_cast<float>(state.first_lead(node));
  }

  // Returns the objective's gain.
  double sweep() {
    const Graph graph = state_.groups().graph();
    context_.checkpoint();
    double gained = 0;
    for (std::size_t i = 0; i < order_.size(); ++i) {
      if (leads_[order_[i]] >= 0) continue;
      prefetch_ahead(graph, order_, static_cast<Offset>(i), state_.labels());
      gained += visit(graph, order_[i]);
    }
    return gained;
  }

  void wake_all() { std::fill(leads_.begin(), leads_.end(), kDue); }

 private:
  static constexpr float kDue = -1;

  static Weight weight(const Graph& graph, Offset end) { return kWeighted ? graph.weight(end) : 1; }

  double visit(const Graph& graph, Node node) {
    const Label* labels = state_.labels().data();
    const Node* neighbors = graph.entries();
    const Offset first = graph.offset(node);
    const Offset last = graph.offset(node + 1);
    tally_.clear();
    tally_.add(first, last, [&](Offset end) {
      return Links{labels[neighbors[end]], weight(graph, end)};
    });
    const Label from = labels[node];
    const Move move = state_.choose(node, tally_, random_);
    float* leads = leads_.data();
    leads[node] = static_cast<float>(std::max(move.lead, 0.0));
    if (move.to.label == from) return 0;
    const double gain = state_.move(node, tally_.weight_of(from), move.to);
    if (labels[node] == from) return 0;
    tally_.allow(state_.spare() + 1);
    for (Offset end = first; end < last; ++end) {
      // A rival of the neighbour's community gains this link, unless that community does, and the
      // community may have lost it too.
      const Label label = labels[neighbors[end]];
      const int changes = (label != move.to.label) + (label == from);
      leads[neighbors[end]] -= static_cast<float>(changes) * weight(graph, end);
    }
    return gain;
  }

  MoveState<Objective>& state_;
  Context& context_;
  std::vector<Node> order_;
  Random random_;
  DenseTally<std::conditional_t<kWeighted, double, Node>> tally_;
  Buffer<float> leads_;
};

}  // namespace coterie
