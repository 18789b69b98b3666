// The rows of a table of features, as points among which distance is Euclidean.
#pragma once

#include <vector>

#include "coterie/context.h"
#include "coterie/graph.h"
#include "coterie/matrix.h"
#include "embed/rows.h"

namespace coterie {

// A borrowed view of points, one after another. Each is padded with zeros to whole vectors.
struct Points {
  static constexpr int kLanes = 8;
  static int width_of(int dims) { return (dims + kLanes - 1) / kLanes * kLanes; }

  const float* data;
  Node count;
  int dims;

  int width() const { return width_of(dims); }
  const float* operator[](Node point) const { return data + Offset{point} * width(); }
};

// A borrowed table of finite numbers, stored by column.
struct Table {
  const double* values;
  Node rows;
  int columns;

  const double* column(int at) const { return values + Offset{at} * rows; }
};

// A row becomes the point (row - origin) / unit, so that single precision holds it whatever the
// table's offset and unit are.
struct Frame {
  std::vector<double> origin;
  double unit = 1;
};

Frame frame_of(const Table& table, Context& context);

// Writes the points of the table's rows to `out`.
void place_rows(const Table& table, const Frame& frame, float* out, Context& context);

// Whether every coordinate is one that place_rows() could have written.
bool are_within_frame(const Points& points);

// Equal points count as one wherever neighbours are sought.
struct Copies {
  std::vector<Node> distinct;  // the first of each set of equal points, ascending
  std::vector<Node> place;     // for each point, where its first stands in `distinct`
  std::vector<Node> counts;    // for each of `distinct`, the points that equal it

  Node first(Node point) const { return distinct[place[point]]; }
};

Copies find_copies(const Points& points, Context& context);

}  // namespace coterie
