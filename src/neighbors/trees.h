// Random trees that cut space into cells, so that near points are often in the same one. The
// library Annoy grows them.
#pragma once

#include <cstdint>
#include <vector>

#include "neighbors/points.h"

namespace coterie {

class CellTree {
 public:
  // A cell holds up to about `cell_size` of the points `among`.
  CellTree(const Points& points, Span<Node> among, Node cell_size, std::uint64_t seed);

  Label cells() const { return static_cast<Label>(splits_.size()) + 1; }
  // The cell of each of the points `which`.
  Labels locate(const Points& points, Span<Node> which, Context& context) const;

 private:
  class Grower;

  struct Split {
    std::vector<float> normal;
    float offset;
    // On each side, the place of another split, or -1 less the number of a cell.
    Label next[2];
  };

  std::vector<Split> splits_;  // the root comes first
};

}  // namespace coterie
