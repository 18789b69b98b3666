#include <algorithm>
#include <utility>
#include <vector>

#include "coterie/node_set.h"
#include "coterie/random.h"
#include "growth/degree_forest.h"
#include "growth/recovery.h"

namespace coterie {
namespace {

class Ballot {
 public:
  explicit Ballot(int k) : votes_(k) {}

  void add(Label label) {
    if (label != kNoLabel && votes_[label]++ == 0) voted_.push_back(label);
  }

  // The commonest label, with ties drawn fairly, or kNoLabel with no votes. Empties the ballot.
  Label close(Random& random) {
    Label winner = kNoLabel;
    Node most = 0;
    Node tied = 0;
    for (const Label label : voted_) {
      const Node votes = std::exchange(votes_[label], 0);
      if (votes > most) tied = 0;
      most = std::max(most, votes);
      if (votes == most && (++tied == 1 || random.below(tied) == 0)) winner = label;
    }
    voted_.clear();
    return winner;
  }

 private:
  std::vector<Node> votes_;
  Labels voted_;
};

class Reinserter {
 public:
  Reinserter(const Graph& graph, const Pruned& pruned, Context& context)
      : graph_(graph),
        context_(context),
        labels_(pruned.anchor_of),
        waiting_(graph.nodes()),
        counted_(graph.nodes()),
        ballot_(pruned.anchors),
        random_(context.seed()) {
    for (Node node = 0; node < graph.nodes(); ++node) {
      if (!pruned.removed[node] && labels_[node] == kNoLabel) waiting_.insert(node);
    }
  }

  // A batch votes all at once, so the order within it does not matter.
  void reinsert(const std::vector<Node>& batch) {
    Labels chosen;
    for (const Node node : batch) {
      context_.checkpoint(node);
      for (const Node neighbor : graph_.neighbors(node)) ballot_.add(labels_[neighbor]);
      chosen.push_back(ballot_.close(random_));
    }
    for (std::size_t i = 0; i < batch.size(); ++i) {
      labels_[batch[i]] = chosen[i];
      if (chosen[i] == kNoLabel) waiting_.insert(batch[i]);
    }
    // Only a node that has just been labelled can have ended a component's wait.
    for (const Node node : batch) {
      if (labels_[node] == kNoLabel) continue;
      for (const Node neighbor : graph_.neighbors(node)) {
        if (waiting_.contains(neighbor)) label_component(neighbor);
      }
    }
  }

  Labels take_labels() { return std::move(labels_); }

 private:
  void label_component(Node first) {
    std::vector<Node> members{first};
    std::vector<Node> voters;
    waiting_.erase(first);
    for (std::size_t i = 0; i < members.size(); ++i) {
      context_.checkpoint(members[i]);
      for (const Node neighbor : graph_.neighbors(members[i])) {
        if (waiting_.contains(neighbor)) {
          waiting_.erase(neighbor);
          members.push_back(neighbor);
        } else if (labels_[neighbor] != kNoLabel && !counted_.contains(neighbor)) {
          counted_.insert(neighbor);
          voters.push_back(neighbor);
          ballot_.add(labels_[neighbor]);
        }
      }
    }
    for (const Node voter : voters) counted_.erase(voter);
    const Label winner = ballot_.close(random_);
    for (const Node member : members) labels_[member] = winner;
  }

  const Graph& graph_;
  Context& context_;
  Labels labels_;
  NodeSet waiting_;  // present, and without a label
  NodeSet counted_;
  Ballot ballot_;
  Random random_;
};

}  // namespace

Labels recover_by_reinsertion(const Graph& graph, const Pruned& pruned, Context& context) {
  context.progress("Recovering communities", 0);
  Reinserter reinserter(graph, pruned, context);
  std::vector<Node> batch;
  for (const Node node : order_by_degree(graph)) {
    if (!pruned.removed[node]) continue;
    if (!batch.empty() && graph.degree(node) != graph.degree(batch[0])) {
      reinserter.reinsert(std::exchange(batch, {}));
    }
    batch.push_back(node);
  }
  reinserter.reinsert(batch);
  return reinserter.take_labels();
}

}  // namespace coterie
