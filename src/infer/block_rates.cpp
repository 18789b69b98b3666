#include "infer/block_rates.h"

#include <algorithm>
#include <numeric>
#include <queue>
#include <tuple>
#include <utility>

#include "infer/pairs.h"
#include "multilevel/tally.h"

namespace coterie {
namespace {

// Jeffreys's prior for a Poisson rate adds half a count.
constexpr double kPriorDegree = 0.5;
// The customary discount of Kneser and Ney's rule.
constexpr double kDiscount = 0.75;

// The nodes of each block, in ascending order.
std::vector<std::vector<Node>> members_of_blocks(const Partition& blocks) {
  std::vector<std::vector<Node>> members(blocks.k);
  for (std::size_t node = 0; node < blocks.labels.size(); ++node) {
    if (blocks.labels[node] != kNoLabel)
      members[blocks.labels[node]].push_back(static_cast<Node>(node));
  }
  return members;
}

std::vector<std::vector<Node>> most_active_first(const Partition& blocks,
                                                 const std::vector<double>& activities) {
  std::vector<std::vector<Node>> members = members_of_blocks(blocks);
  for (std::vector<Node>& nodes : members) {
    std::stable_sort(nodes.begin(), nodes.end(),
                     [&](Node a, Node b) { return activities[a] > activities[b]; });
  }
  return members;
}

}  // namespace

Activities::Activities(const Graph& graph)
    : sent(graph.nodes(), kPriorDegree), received(graph.nodes(), kPriorDegree) {
  for (Node node = 0; node < graph.nodes(); ++node) {
    for (Offset end = graph.offset(node); end < graph.offset(node + 1); ++end) {
      sent[node] += is_sent(graph, end);
      received[node] += !graph.is_directed() || way_of(graph.arcs()[end]) != kSent;
    }
    total += sent[node];
  }
}

BlockRates::BlockRates(const Graph& graph, const Activities& activities, Partition blocks)
    : activities_(&activities), blocks_(std::move(blocks)), totals_(blocks_.k) {
  const std::vector<std::vector<Node>> members = members_of_blocks(blocks_);
  // The last label gathers the ends that do not count.
  Tally links(blocks_.k + 1);
  for (Label block = 0; block < blocks_.k; ++block) {
    Offset ends = 0;
    for (const Node node : members[block]) ends += graph.degree(node);
    links.start(ends);
    for (const Node node : members[block]) {
      totals_[block].sent += activities.sent[node];
      totals_[block].received += activities.received[node];
      links.add(graph.offset(node), graph.offset(node + 1), [&](Offset end) {
        const Label other = blocks_.labels[graph.entries()[end]];
        return Links{other != kNoLabel && is_sent(graph, end) ? other : blocks_.k, 1};
      });
    }
    links.sort();
    for (Offset i = 0; i < links.size() && links[i].label < blocks_.k; ++i) {
      targets_.push_back(links[i].label);
      ends_.push_back(static_cast<float>(links[i].weight));
      ++totals_[block].targets;
      ++totals_[links[i].label].sources;
    }
    starts_.push_back(static_cast<Offset>(targets_.size()));
  }
}

double BlockRates::affinity(Label from, Label to, double ends) const {
  const double shared = kDiscount * std::max(totals_[from].targets, kPriorDegree) *
                        std::max(totals_[to].sources, kPriorDegree) /
                        std::max(static_cast<double>(targets_.size()), 1.0);
  return (std::max(ends - kDiscount, 0.0) + shared) / (totals_[from].sent * totals_[to].received);
}

double BlockRates::operator()(Node from, Node to) const {
  const double product = activities_->sent[from] * activities_->received[to];
  const Label row = blocks_.labels[from];
  const Label column = blocks_.labels[to];
  if (row == kNoLabel || column == kNoLabel) return product / activities_->total;
  const auto last = targets_.begin() + starts_[row + 1];
  const auto found = std::lower_bound(targets_.begin() + starts_[row], last, column);
  const bool linked = found != last && *found == column;
  return product * affinity(row, column, linked ? ends_[found - targets_.begin()] : 0);
}

// Within a pair of blocks, the rate falls along both of their sorted members. So a heap that holds
// the edge of what has been seen yields the pairs in descending order.
std::vector<Edge> BlockRates::highest_unlinked(const Graph& graph, Offset wanted,
                                               Context& context) const {
  const auto senders = most_active_first(blocks_, activities_->sent);
  const auto receivers = most_active_first(blocks_, activities_->received);
  // The rate, the sending block, the pair of blocks, and the places of the two nodes in theirs.
  using Entry = std::tuple<double, Label, Offset, Node, Node>;
  std::priority_queue<Entry> heap;
  const auto push = [&](Label block, Offset pair, Node row, Node column) {
    const std::vector<Node>& rows = senders[block];
    const std::vector<Node>& columns = receivers[targets_[pair]];
    if (row >= static_cast<Node>(rows.size()) || column >= static_cast<Node>(columns.size()))
      return;
    heap.emplace(activities_->sent[rows[row]] * activities_->received[columns[column]] *
                     affinity(block, targets_[pair], ends_[pair]),
                 block, pair, row, column);
  };
  for (Label block = 0; block < blocks_.k; ++block) {
    for (Offset pair = starts_[block]; pair < starts_[block + 1]; ++pair) {
      if (graph.is_directed() || targets_[pair] >= block) push(block, pair, 0, 0);
    }
  }
  std::vector<Edge> found;
  for (Offset step = 1; !heap.empty() && static_cast<Offset>(found.size()) < wanted; ++step) {
    context.checkpoint(step);
    const auto [rate, block, pair, row, column] = heap.top();
    heap.pop();
    push(block, pair, row, column + 1);
    if (column == 0) push(block, pair, row + 1, 0);
    Edge edge{senders[block][row], receivers[targets_[pair]][column]};
    if (!graph.is_directed() && edge.from > edge.to) {
      if (targets_[pair] == block) continue;
      std::swap(edge.from, edge.to);
    }
    if (edge.from != edge.to && !has_edge(graph, edge.from, edge.to)) found.push_back(edge);
  }
  return found;
}

}  // namespace coterie
