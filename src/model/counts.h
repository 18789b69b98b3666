// A partition's exact counts, from which every term of its evidence follows.
#pragma once

#include <vector>

#include "coterie/context.h"
#include "coterie/matrix.h"
#include "model/communities.h"
#include "model/partition.h"
#include "passes/source.h"

namespace coterie {

class WeightMarks;

// The edge ends that lead from the nodes of one group to those of another, with one way and one
// mark of weight. An edge inside a group has both of its ends there.
struct Cell {
  Label from;
  Label to;
  int way;   // kMutual without direction
  int mark;  // 0 without weights
  Offset ends;
};

struct Counts {
  std::vector<double> nodes;    // of each group
  std::vector<double> columns;  // those of them in the second mode; empty for one mode
  std::vector<double> skews;    // with two modes, the ends of its rows less those of its columns
  std::vector<Cell> cells;      // those that have an end, in ascending order
  bool directed = false;
  bool weighted = false;

  Label k() const { return static_cast<Label>(nodes.size()); }
  // Of a group that lies within one mode.
  int mode(Label group) const { return !columns.empty() && columns[group] > 0 ? 1 : 0; }
  // The counts of the coarser partition that `upper` makes of the groups. They need Detail::kPairs.
  Counts merged(const Partition& upper) const;
};

enum class Detail {
  kTotals,  // all the ends that leave a group have kNoLabel for `to`
  kPairs,
};

// Nodes with kNoLabel are left out, with their edges. `marks` is null for a graph without weights.
Counts count_partition(const GraphSource& graph, const WeightMarks* marks,
                       const Partition& partition, Detail detail, Context& context);

// The same from a table of the edge ends between k blocks. With direction it has k columns for each
// way. `modes` is empty, or has each block's.
Counts counts_of_table(const Matrix& ends, const std::vector<double>& sizes,
                       const std::vector<int>& modes);

// The same, as with Detail::kTotals, from the totals that a nested fit keeps of its communities.
// Those hold neither ways nor marks.
Counts counts_of_totals(const std::vector<Group>& communities);

// The communities as modularity takes them: by raw weights, and with a mutual pair as two edges.
std::vector<Group> sum_raw_weights(const GraphSource& graph, const Partition& partition,
                                   Context& context);

}  // namespace coterie
