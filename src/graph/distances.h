// The lengths of shortest paths from every node to a list of sources.
#pragma once

#include <cstdint>

#include "coterie/buffer.h"
#include "coterie/context.h"
#include "coterie/graph.h"

namespace coterie {

class DistanceTable {
 public:
  // Longer distances, and those between components, count as `cap`. An entry takes one byte where
  // the cap is below 256, and otherwise two, so the cap is at most 65,535.
  DistanceTable(const Graph& graph, Span<Node> sources, int cap, Context& context);

  Node rows() const { return rows_; }
  Node cols() const { return cols_; }

  // Calls visit(entries) with a row. It may be read up to a multiple of 32 entries.
  template <class Visit>
  void with_row(Node row, const Visit& visit) const {
    if (words_.size() > 0) return visit(words_.data() + row * stride_);
    visit(bytes_.data() + row * stride_);
  }

 private:
  Node rows_;
  Node cols_;
  Offset stride_;
  Buffer<std::uint8_t> bytes_;
  Buffer<std::uint16_t> words_;
};

}  // namespace coterie
