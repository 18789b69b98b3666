// Sweeps that share the work among the threads. A sweep visits only the nodes that were in
// doubt at the start, or beside one that has moved.
//
// Threads propose moves for a batch of nodes, from the labels as they stood before the batch. One
// thread then takes the proposals in order, computes each gain afresh, and drops those whose gain
// has gone. The batches do not depend on the threads, so neither does the result.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "multilevel/move_state.h"
#include "multilevel/sweep_order.h"
#include "multilevel/tally.h"

namespace coterie {

template <class Objective>
class BatchSweeps {
 public:
  BatchSweeps(MoveState<Objective>& state, Context& context)
      : state_(state),
        graph_(state.groups().graph()),
        labels_(state.labels()),
        context_(context),
        waiting_(divide_up(graph_.nodes(), 64)) {
    Random random(context.seed());
    runs_ = shuffled_runs(graph_.nodes(), random);
    // The chunks are whole words of bits.
    for_each_index(context, graph_.nodes(), [&](Node node) {
      waiting_[node >> 6] |= std::uint64_t{state.first_lead(node) < 0} << (node & 63);
    });
  }

  // Returns the objective's gain.
  double sweep() {
    const Offset batch = std::min((graph_.edge_ends() + graph_.nodes()) / kBatches, kLargestBatch);
    const Offset tasks = std::clamp<Offset>(batch / kSmallestTask, 1, kMostTasks);
    tasks_.resize(tasks);
    double gained = 0;
    Offset filled = 0;
    Offset work = 0;
    const auto finish_batch = [&](Offset count) {
      const std::uint64_t seed = state_.options().temperature > 0 ? context_.seed() : 0;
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
    for (const NodeRange& run : runs_) {
      for (Node node = run.begin; node < run.end; ++node) {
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

  void wake_all() { std::fill(waiting_.begin(), waiting_.end(), ~std::uint64_t{0}); }

 private:
  // In edge ends. A batch is a small share of the graph, so that few proposals go stale.
  static constexpr Offset kBatches = 64;
  static constexpr Offset kLargestBatch = 1 << 18;
  static constexpr Offset kSmallestTask = 1 << 11;
  static constexpr Offset kMostTasks = 32;
  static constexpr std::size_t kProposalsAhead = 4;
  // The totals of so many stay in the cache by themselves.
  static constexpr Label kMostCachedCommunities = 1 << 12;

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

  void propose(Task& task, Random random) const {
    constexpr Offset kAhead = 32;
    // The labels are read first, in a loop of their own, where many cache misses can overlap.
    Offset ends = 0;
    for (const Node node : task.nodes) ends += graph_.degree(node);
    // The thread's last task has just freed this memory, so it is still in the cache.
    Buffer<Label> labelled(ends + kAhead);
    Tally tally(state_.spare() + 1);
    Label* around = labelled.data();
    for (auto first = task.nodes.begin(); first != task.nodes.end();) {
      auto last = first + 1;
      while (last != task.nodes.end() && *last == last[-1] + 1) ++last;
      around =
          std::copy(graph_.neighbors(*first).begin(), graph_.neighbors(last[-1]).end(), around);
      first = last;
    }
    std::fill_n(around, kAhead, 0);
    around = labelled.data();
    for (Offset i = 0; i < ends; ++i) {
      __builtin_prefetch(&labels_[around[i + kAhead]]);
      around[i] = labels_[around[i]];
    }
    task.proposals.clear();
    const bool uncached = state_.spare() > kMostCachedCommunities;
    for (const Node node : task.nodes) {
      const Offset first = graph_.offset(node);
      tally.start(graph_.degree(node));
      with_weight_reader(graph_, [&](const auto& weight) {
        tally.add(0, graph_.degree(node), [&](Offset i) {
          if (uncached) state_.prefetch_totals(around[i + kAhead]);
          return Links{around[i], weight(first + i)};
        });
      });
      around += graph_.degree(node);
      const Links best = state_.choose(node, tally, random).to;
      if (best.label == labels_[node]) continue;
      task.proposals.push_back({node, best.label == state_.spare() ? kNoLabel : best.label,
                                tally.weight_of(labels_[node]), best.weight});
    }
  }

  // What applying a proposal will read. Another thread made it, so none of that is in the cache.
  [[gnu::always_inline]] void prefetch(const Proposal& soon, const Proposal& later) const {
    graph_.prefetch_offset(later.node);
    __builtin_prefetch(&labels_[later.node]);
    const Span<Node> neighbors = graph_.neighbors(soon.node);
    __builtin_prefetch(neighbors.begin());
    __builtin_prefetch(neighbors.end());
    for (const Label label : {labels_[soon.node], std::max(soon.to, 0)}) {
      state_.prefetch_totals(label);
      state_.prefetch_members(label);
    }
  }

  // Returns the gain, or 0 for a proposal that is dropped.
  double apply(Proposal proposal) {
    const Node node = proposal.node;
    const Label from = labels_[node];
    const Label to = proposal.to == kNoLabel ? state_.spare() : proposal.to;
    if (is_waiting(node)) {
      // A neighbour has moved since the proposal.
      proposal.links_from = links_to(graph_, node, labels_, from);
      proposal.links_to = links_to(graph_, node, labels_, to);
    }
    const double gain = state_.move(node, proposal.links_from, {to, proposal.links_to});
    if (labels_[node] == from) return 0;
    for (const Node neighbor : graph_.neighbors(node)) {
      waiting_[neighbor >> 6] |= std::uint64_t{1} << (neighbor & 63);
    }
    return gain;
  }

  MoveState<Objective>& state_;
  const Graph& graph_;
  const Labels& labels_;
  Context& context_;
  Chunks<Node> runs_;
  std::vector<std::uint64_t> waiting_;  // a bit for each node that is due a visit
  std::vector<Task> tasks_;
};

}  // namespace coterie
