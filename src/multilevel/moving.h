// Moves nodes, one at a time, to the neighbouring community that raises the objective most. After
// the first sweep it visits only the nodes beside one that moved.
//
// Threads propose moves for a batch of nodes, from the labels as they stood before the batch. One
// thread then takes the proposals in order, computes each gain afresh, and drops those whose gain
// has gone. The batches do not depend on the threads, so neither does the result.
#pragma once

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <utility>
#include <vector>

#include "coterie/parallel.h"
#include "multilevel/best_move.h"
#include "multilevel/group_graph.h"
#include "multilevel/tally.h"

namespace coterie {

struct MoveOptions {
  int max_sweeps = 30;
  // Stop after a sweep that gains less than this for each edge end.
  double tolerance = 0;
  bool keep_k = false;  // neither empty a community nor start one
  // Above 0, a node draws its community with odds exp(gain / temperature), and so can go downhill.
  double temperature = 0;
};

template <class Objective>
class Mover {
 public:
  Mover(const GroupGraph& groups, Partition start, const typename Objective::Options& objective,
        const MoveOptions& options, Context& context)
      : groups_(groups),
        graph_(groups.graph()),
        options_(options),
        context_(context),
        objective_(objective, groups, start, context),
        labels_(std::move(start.labels)),
        members_(filled<Node>(start.k)),
        waiting_(divide_up(graph_.nodes(), 64), ~std::uint64_t{0}),
        least_gain_(kLeastGain * groups.volume()) {
    for (const Label label : labels_) ++members_[label];
    add_spare();
  }

  // Returns the objective's whole gain.
  double run() {
    const Node run = std::clamp(graph_.nodes() / kFewestRuns, 1, kLongestRun);
    std::vector<Node> runs(divide_up(graph_.nodes(), run));
    std::iota(runs.begin(), runs.end(), 0);
    Random(context_.seed()).shuffle(runs.data(), static_cast<Node>(runs.size()));
    double total = 0;
    for (int sweep = 0; sweep < options_.max_sweeps; ++sweep) {
      const double gained = this->sweep(runs, run);
      total += gained;
      if (options_.temperature > 0) {
        std::fill(waiting_.begin(), waiting_.end(), ~std::uint64_t{0});
      } else if (gained <= options_.tolerance * groups_.volume()) {
        break;
      }
    }
    return total;
  }

  Partition result() && { return Partition::of(std::move(labels_)); }

 private:
  // Nodes come in shuffled runs of consecutive ones, whose lists share cache lines.
  static constexpr Node kFewestRuns = 1 << 13;
  static constexpr Node kLongestRun = 64;
  // In edge ends. A batch is a small share of the graph, so that few proposals go stale.
  static constexpr Offset kBatches = 64;
  static constexpr Offset kLargestBatch = 1 << 18;
  static constexpr Offset kSmallestTask = 1 << 11;
  static constexpr Offset kMostTasks = 32;
  static constexpr std::size_t kProposalsAhead = 4;

  struct Proposal {
    Node node;
    Label to;  // kNoLabel for a community of its own
    double links_from;
    double links_to;
  };

  struct alignas(128) Task {
    std::vector<Node> nodes;
    std::vector<Proposal> proposals;
  };

  bool is_waiting(Node node) const { return (waiting_[node >> 6] >> (node & 63)) & 1; }

  double sweep(const std::vector<Node>& runs, Node run) {
    const Offset batch = std::min((graph_.edge_ends() + graph_.nodes()) / kBatches, kLargestBatch);
    const Offset tasks = std::clamp<Offset>(batch / kSmallestTask, 1, kMostTasks);
    tasks_.resize(tasks);
    double gained = 0;
    Offset filled = 0;
    Offset work = 0;
    const auto finish_batch = [&](Offset count) {
      const std::uint64_t seed = options_.temperature > 0 ? context_.seed() : 0;
      context_.run(count, [&](Offset i) { propose(tasks_[i], Random(seed, i)); });
      for (Offset i = 0; i < count; ++i) {
        const std::vector<Proposal>& proposals = tasks_[i].proposals;
        for (std::size_t j = 0; j < proposals.size(); ++j) {
          if (j + 2 * kProposalsAhead < proposals.size()) {
            prefetch(proposals[j + kProposalsAhead], proposals[j + 2 * kProposalsAhead]);
          }
          gained += apply(proposals[j]);
        }
        tasks_[i].nodes.clear();
      }
      filled = 0;
    };
    for (const Node first : runs) {
      const auto end = static_cast<Node>(std::min(Offset{first + 1} * run, Offset{graph_.nodes()}));
      for (Node node = first * run; node < end; ++node) {
        if (!is_waiting(node)) continue;
        waiting_[node >> 6] ^= std::uint64_t{1} << (node & 63);
        tasks_[filled].nodes.push_back(node);
        work += graph_.degree(node) + 1;
        if (work < batch / tasks) continue;
        work = 0;
        if (++filled == tasks) finish_batch(tasks);
      }
    }
    finish_batch(filled + 1);
    return gained;
  }

  void propose(Task& task, Random random) const {
    constexpr Offset kAhead = 32;
    // The labels are read first, in a loop of their own, where many cache misses can overlap.
    Offset ends = 0;
    for (const Node node : task.nodes) ends += graph_.degree(node);
    // The thread's last task has just freed this memory, so it is still in the cache.
    Buffer<Label> labelled(ends + kAhead);
    Tally tally(static_cast<Label>(members_.size()));
    Label* around = labelled.data();
    for (const Node node : task.nodes)
      around = std::copy_n(graph_.neighbors(node).begin(), graph_.degree(node), around);
    std::fill_n(around, kAhead, 0);
    around = labelled.data();
    for (Offset i = 0; i < ends; ++i) {
      __builtin_prefetch(&labels_[around[i + kAhead]]);
      around[i] = labels_[around[i]];
    }
    task.proposals.clear();
    for (const Node node : task.nodes) {
      const Offset first = graph_.offset(node);
      tally.start(graph_.degree(node));
      tally.add(0, graph_.degree(node), [&](Offset i) {
        __builtin_prefetch(&objective_.volume(around[i + kAhead]));
        return Links{around[i], graph_.weight(first + i)};
      });
      around += graph_.degree(node);
      choose(node, tally, task, random);
    }
  }

  // Adds the node's best move to the task's proposals, if it has one.
  void choose(Node node, const Tally& tally, Task& task, Random& random) const {
    const Group group = groups_.group(node);
    const Label from = labels_[node];
    const double links_from = tally.weight_of(from);
    const bool may_found = !options_.keep_k && group.inner > 0 && members_[from] > 1;
    // The largest of the gains plus Gumbel noise is a draw with odds exp(gain / temperature).
    const auto noise = [&] {
      return options_.temperature > 0 ? -options_.temperature * std::log(random.exponential()) : 0;
    };
    const Links best = best_move(objective_, tally, group, {from, links_from}, groups_.volume(),
                                 may_found ? spare_ : kNoLabel, noise);
    if (best.label == from) return;
    task.proposals.push_back(
        {node, best.label == spare_ ? kNoLabel : best.label, links_from, best.weight});
  }

  // What applying a proposal will read. Another thread made it, so none of that is in the cache.
  [[gnu::always_inline]] void prefetch(const Proposal& soon, const Proposal& later) const {
    graph_.prefetch_offset(later.node);
    __builtin_prefetch(&labels_[later.node]);
    const Span<Node> neighbors = graph_.neighbors(soon.node);
    __builtin_prefetch(neighbors.begin());
    __builtin_prefetch(neighbors.end());
    for (const Label label : {labels_[soon.node], std::max(soon.to, 0)}) {
      __builtin_prefetch(&objective_.volume(label));
      __builtin_prefetch(&members_[label]);
    }
  }

  // Returns the gain, or 0 for a proposal that is dropped.
  double apply(Proposal proposal) {
    const Node node = proposal.node;
    const Label from = labels_[node];
    const Label to = proposal.to == kNoLabel ? spare_ : proposal.to;
    if (options_.keep_k && members_[from] == 1) return 0;
    if (is_waiting(node)) {
      // A neighbour has moved since the proposal.
      proposal.links_from = links_to(graph_, node, labels_, from);
      proposal.links_to = links_to(graph_, node, labels_, to);
    }
    const auto departure = objective_.leave(groups_.group(node), from, proposal.links_from);
    const double gain = objective_.gain(departure, to, proposal.links_to);
    if (gain <= least_gain_ && options_.temperature == 0) return 0;
    objective_.move(departure, to, proposal.links_to);
    labels_[node] = to;
    --members_[from];
    ++members_[to];
    if (to == spare_) add_spare();
    for (const Node neighbor : graph_.neighbors(node)) {
      waiting_[neighbor >> 6] |= std::uint64_t{1} << (neighbor & 63);
    }
    return gain;
  }

  void add_spare() {
    spare_ = static_cast<Label>(members_.size());
    lengthen(members_);
    objective_.add_community();
  }

  const GroupGraph& groups_;
  const Graph& graph_;
  MoveOptions options_;
  Context& context_;
  Objective objective_;
  Labels labels_;
  std::vector<Node> members_;           // of each community
  Label spare_ = kNoLabel;              // an empty one
  std::vector<std::uint64_t> waiting_;  // a bit for each node that is due a visit
  double least_gain_;
  std::vector<Task> tasks_;
};

// Returns the objective's gain.
template <class Objective>
double move_nodes(const GroupGraph& graph, Partition& partition,
                  const typename Objective::Options& objective, const MoveOptions& options,
                  Context& context) {
  Mover<Objective> mover(graph, std::move(partition), objective, options, context);
  const double gained = mover.run();
  partition = std::move(mover).result();
  return gained;
}

}  // namespace coterie
