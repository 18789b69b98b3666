// Comparing two labellings of the same nodes.
#pragma once

#include <vector>

#include "coterie/context.h"
#include "coterie/graph.h"
#include "coterie/matrix.h"

namespace coterie {

// The non-empty cells of a two-way table, row by row. It stays small however many labels there are.
struct CrossTable {
  struct Cell {
    Label col;
    double overlap;
  };
  int cols = 0;
  std::vector<Offset> starts{0};
  std::vector<Cell> cells;

  int rows() const { return static_cast<int>(starts.size()) - 1; }
  Span<Cell> row(int i) const { return {cells.data() + starts[i], cells.data() + starts[i + 1]}; }
};

// How many nodes have each pair of labels.
CrossTable cross_tabulate(Span<Label> a, int a_labels, Span<Label> b, int b_labels);

// The mean mutual information of two random labellings whose communities have these sizes (Vinh,
// Epps and Bailey 2010).
double expected_mutual_information(Span<Node> a_sizes, Span<Node> b_sizes, Context& context);

// The matching of rows to columns with the largest total overlap: each row's column, or kNoLabel.
Labels best_matching(const CrossTable& table, Context& context);

// For a square table with no negative entry: the row for each column, in the best one-to-one match.
Labels best_permutation(const Matrix& overlap, Context& context);

}  // namespace coterie
