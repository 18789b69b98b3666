// The blocks model: a rate for every pair of blocks, so that groups may also avoid themselves, form
// chains or play roles. It is the microcanonical, degree-corrected block model, with the uniform
// prior on degrees (Peixoto 2017). With two modes, each block lies within one.
//
// A term sorts the edges into classes, by way or by weight, and gives each class a model of its
// own.
#pragma once

#include <functional>

#include "model/counts.h"

namespace coterie {

// What a class of edges adds to the log-probability of the graph.
struct BlockParts {
  double wiring = 0;   // where its edges lead, and the rates, given every node's degree in it
  double degrees = 0;  // those degrees

  double sum() const { return wiring + degrees; }
  BlockParts operator+(const BlockParts& other) const {
    return {wiring + other.wiring, degrees + other.degrees};
  }
  BlockParts operator-(const BlockParts& other) const {
    return {wiring - other.wiring, degrees - other.degrees};
  }
};

// The number of blocks in each mode. A graph with one mode has 0 for the second.
struct BlockNumbers {
  double in_mode[2] = {};

  // Of k blocks, of which the first `row_labels` are the rows', or 0 with one mode.
  static BlockNumbers of(Label k, Label row_labels) {
    return row_labels > 0 ? BlockNumbers{{1.0 * row_labels, 1.0 * (k - row_labels)}}
                          : BlockNumbers{{1.0 * k, 0}};
  }

  // What it costs to state how many of `edges` join each pair of blocks.
  double cost_of_pairs(double edges, bool one_way) const;
  // The part of that which only says how many ends each block has.
  double cost_of_volumes(double edges, bool one_way) const;
  // What it costs to state the blocks' sizes, for so many nodes in each mode.
  double cost_of_sizes(double rows, double columns) const;
};

// The parts for the edges whose cells are `in_class`, less the same for one block in each mode.
// With `one_way`, the class has the ends that send.
BlockParts score_edge_class(const Counts& counts, bool one_way,
                            const std::function<bool(const Cell&)>& in_class);

// What it costs to state the blocks' labels.
double cost_of_blocks(const Counts& counts);

}  // namespace coterie
