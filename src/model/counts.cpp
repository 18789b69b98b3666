#include "model/counts.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <mutex>
#include <tuple>
#include <utility>

#include "graph/list_loops.h"
#include "model/weight_marks.h"

namespace coterie {
namespace {

// Adds up cells in a hash table. Sums of whole numbers are the same in any order.
class CellSums {
 public:
  void add(const Cell& cell) {
    if (2 * used_ >= slots_.size()) grow();
    const std::uint64_t key = (std::uint64_t{static_cast<std::uint32_t>(cell.from)} << 32 |
                               static_cast<std::uint32_t>(cell.to)) *
                                  kSpread +
                              static_cast<std::uint64_t>(cell.mark * kWays + cell.way);
    for (std::size_t at = (key * kSpread) >> 32;; ++at) {
      Cell& slot = slots_[at & (slots_.size() - 1)];
      if (slot.ends == 0) {
        slot = cell;
        ++used_;
        return;
      }
      if (place(slot) != place(cell)) continue;
      slot.ends += cell.ends;
      return;
    }
  }

  void add(const CellSums& other) {
    for (const Cell& cell : other.slots_) {
      if (cell.ends > 0) add(cell);
    }
  }

  std::vector<Cell> sorted() && {
    slots_.erase(std::remove_if(slots_.begin(), slots_.end(),
                                [](const Cell& cell) { return cell.ends == 0; }),
                 slots_.end());
    std::sort(slots_.begin(), slots_.end(),
              [](const Cell& a, const Cell& b) { return place(a) < place(b); });
    return std::move(slots_);
  }

 private:
  static constexpr std::uint64_t kSpread = 0x9e3779b97f4a7c15ULL;
  static constexpr std::size_t kFirstSlots = 64;

  static std::tuple<Label, Label, int, int> place(const Cell& cell) {
    return {cell.from, cell.to, cell.way, cell.mark};
  }

  void grow() {
    CellSums larger;
    larger.slots_.resize(std::max(4 * slots_.size(), kFirstSlots));
    larger.add(*this);
    *this = std::move(larger);
  }

  std::vector<Cell> slots_;
  std::size_t used_ = 0;
};

// Without marks or ways, a node's inner ends and its outer ones are each added at once.
void add_plain_totals(Span<Node> neighbors, const Labels& labels, Label own, CellSums& sums) {
  Offset inner = 0;
  Offset labelled = 0;
  for (const Node next : neighbors) {
    inner += labels[next] == own;
    labelled += labels[next] != kNoLabel;
  }
  if (inner > 0) sums.add({own, own, kMutual, 0, inner});
  if (labelled > inner) sums.add({own, kNoLabel, kMutual, 0, labelled - inner});
}

// With at most so many labels, a table of their pairs is quicker than hashing.
constexpr Label kMostForTable = 256;

// Without marks or ways, counts the cells in a table that has a place for every pair of labels.
std::vector<Cell> count_plain_pairs(const GraphSource& graph, const Partition& partition,
                                    Context& context) {
  const Label* labels = partition.labels.data();
  const Offset width = Offset{partition.k} + 1;  // with a place for kNoLabel
  std::vector<Offset> table(width * width);
  std::mutex adding;
  for_chunks(context, graph.pieces(), [&](NodeRange range) {
    const Piece piece = graph.read(range);
    std::vector<Offset> own(table.size());
    for (Node node = range.begin; node < range.end; ++node) {
      prefetch_labels(piece.neighbors(std::min(node + 2, range.end - 1)), partition.labels);
      Offset* row = own.data() + (labels[node] + 1) * width + 1;
      for (const Node next : piece.neighbors(node)) ++row[labels[next]];
    }
    const std::lock_guard<std::mutex> lock(adding);
    for (std::size_t i = 0; i < table.size(); ++i) table[i] += own[i];
  });
  std::vector<Cell> cells;
  for (Label from = 0; from < partition.k; ++from) {
    for (Label to = 0; to < partition.k; ++to) {
      const Offset ends = table[(from + 1) * width + to + 1];
      if (ends > 0) cells.push_back({from, to, kMutual, 0, ends});
    }
  }
  return cells;
}

}  // namespace

Counts count_partition(const GraphSource& graph, const WeightMarks* marks,
                       const Partition& partition, Detail detail, Context& context) {
  const Labels& labels = partition.labels;
  Counts counts;
  counts.directed = graph.is_directed();
  counts.weighted = marks != nullptr;
  counts.nodes.resize(partition.k);
  counts.columns.resize(graph.modes() ? partition.k : 0);
  counts.skews = counts.columns;
  for (Node node = 0; node < graph.nodes(); ++node) {
    if (labels[node] == kNoLabel) continue;
    ++counts.nodes[labels[node]];
    if (!graph.modes()) continue;
    counts.columns[labels[node]] += graph.modes().of[node];
    counts.skews[labels[node]] += (1 - 2.0 * graph.modes().of[node]) * graph.degree(node);
  }

  const bool plain_totals =
      (detail == Detail::kTotals || partition.k == 1) && !counts.directed && !counts.weighted;
  if (!counts.directed && !counts.weighted && !plain_totals && partition.k <= kMostForTable) {
    counts.cells = count_plain_pairs(graph, partition, context);
    return counts;
  }
  CellSums all;
  std::mutex adding;
  for_chunks(context, graph.pieces(), [&](NodeRange range) {
    const Piece piece = graph.read(range);
    const Lists& lists = piece.lists();
    CellSums sums;
    for (Node node = range.begin; node < range.end; ++node) {
      prefetch_labels(piece.neighbors(std::min(node + 2, range.end - 1)), labels);
      const Label from = labels[node];
      if (from == kNoLabel) continue;
      if (plain_totals) {
        add_plain_totals(piece.neighbors(node), labels, from, sums);
        continue;
      }
      const Node row = piece.row(node);
      for (Offset end = lists.offset(row); end < lists.offset(row + 1); ++end) {
        const Node next = lists.entries()[end];
        const Label to = labels[next];
        if (to == kNoLabel) continue;
        sums.add({from, detail == Detail::kPairs || to == from ? to : kNoLabel,
                  counts.directed ? way_of(lists.arcs()[end]) : kMutual,
                  marks != nullptr ? marks->mark(node, next, lists.weights()[end]) : 0, 1});
      }
    }
    const std::lock_guard<std::mutex> lock(adding);
    all.add(sums);
  });
  counts.cells = std::move(all).sorted();
  return counts;
}

Counts counts_of_table(const Matrix& ends, const std::vector<double>& sizes,
                       const std::vector<int>& modes) {
  const Label k = ends.rows();
  Counts counts{sizes,
                std::vector<double>(modes.size()),
                std::vector<double>(modes.size()),
                {},
                ends.cols() > k};
  for (Label from = 0; from < k; ++from) {
    if (!modes.empty()) counts.columns[from] = modes[from] * sizes[from];
    for (Label to = 0; to < k; ++to) {
      for (int column = to; column < ends.cols(); column += k) {
        const double count = ends(from, column);
        if (!(count > 0)) continue;
        counts.cells.push_back(
            {from, to, counts.directed ? column / k : kMutual, 0, static_cast<Offset>(count)});
        if (!modes.empty()) counts.skews[from] += (1 - 2 * modes[from]) * count;
      }
    }
  }
  return counts;
}

Counts counts_of_totals(const std::vector<Group>& communities) {
  Counts counts;
  for (const Group& community : communities) {
    const Label from = counts.k();
    counts.nodes.push_back(community.nodes);
    const Offset outer = std::llround(community.outer());
    const Offset inner = std::llround(community.inner);
    if (outer > 0) counts.cells.push_back({from, kNoLabel, kMutual, 0, outer});
    if (inner > 0) counts.cells.push_back({from, from, kMutual, 0, inner});
  }
  return counts;
}

std::vector<Group> sum_raw_weights(const GraphSource& graph, const Partition& partition,
                                   Context& context) {
  const Labels& labels = partition.labels;
  std::vector<Group> of_nodes = filled<Group>(graph.nodes());
  for_chunks(context, graph.pieces(), [&](NodeRange range) {
    const Piece piece = graph.read(range);
    const Lists& lists = piece.lists();
    for (Node node = range.begin; node < range.end; ++node) {
      Group& own = of_nodes[node];
      for (Offset end = lists.offset(piece.row(node)); end < lists.offset(piece.row(node) + 1);
           ++end) {
        double weight = graph.is_weighted() ? lists.weights()[end] : 1;
        if (graph.is_directed()) {
          const Arc arc = lists.arcs()[end];
          if (!graph.is_weighted() && way_of(arc) == kMutual) weight = 2;
          own.skew += graph.is_weighted() ? 2.0 * sent_weight(arc) - weight
                                          : flow_factor(Flow::kNet, way_of(arc));
        }
        own.volume += weight;
        own.inner += labels[lists.entries()[end]] == labels[node] ? weight : 0;
      }
      if (graph.modes()) own.skew = graph.modes().of[node] == 0 ? own.volume : -own.volume;
    }
  });
  std::vector<Group> groups(partition.k);
  for (Node node = 0; node < graph.nodes(); ++node)
    groups[labels[node]] = groups[labels[node]].plus(of_nodes[node], 0);
  return groups;
}

Counts Counts::merged(const Partition& upper) const {
  const auto joined = [&](const std::vector<double>& values) {
    std::vector<double> sums(values.empty() ? 0 : upper.k);
    for (std::size_t group = 0; group < values.size(); ++group)
      sums[upper.labels[group]] += values[group];
    return sums;
  };
  CellSums sums;
  for (const Cell& cell : cells)
    sums.add({upper.labels[cell.from], upper.labels[cell.to], cell.way, cell.mark, cell.ends});
  return {joined(nodes), joined(columns), joined(skews), std::move(sums).sorted(),
          directed,      weighted};
}

}  // namespace coterie
