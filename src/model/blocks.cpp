#include "model/blocks.h"

#include <cmath>
#include <vector>

#include "model/logs.h"

namespace coterie {
namespace {

BlockNumbers numbers_of_blocks(const Counts& counts) {
  BlockNumbers numbers;
  for (Label block = 0; block < counts.k(); ++block) ++numbers.in_mode[counts.mode(block)];
  return numbers;
}

BlockParts log_probability(const Counts& counts, bool one_way,
                           const std::function<bool(const Cell&)>& in_class) {
  BlockParts parts;
  std::vector<double> sent(counts.k());
  std::vector<double> received(counts.k());
  double edges = 0;
  for (std::size_t at = 0; at < counts.cells.size();) {
    const Label from = counts.cells[at].from;
    const Label to = counts.cells[at].to;
    double ends = 0;
    for (; at < counts.cells.size() && counts.cells[at].from == from && counts.cells[at].to == to;
         ++at) {
      if (in_class(counts.cells[at])) ends += static_cast<double>(counts.cells[at].ends);
    }
    sent[from] += ends;
    received[to] += ends;
    edges += one_way ? ends : ends / 2;
    if (one_way || from < to) {
      parts.wiring += log_factorial(ends);
    } else if (from == to) {
      parts.wiring += log_factorial(ends / 2) + ends / 2 * std::log(2.0);
    }
  }
  for (Label block = 0; block < counts.k(); ++block) {
    for (const double ends : {sent[block], one_way ? received[block] : 0}) {
      parts.wiring -= log_factorial(ends);
      parts.degrees -= log_multisets(counts.nodes[block], ends);
    }
  }
  const BlockNumbers numbers = numbers_of_blocks(counts);
  parts.wiring -= numbers.cost_of_pairs(edges, one_way) - numbers.cost_of_volumes(edges, one_way);
  parts.degrees -= numbers.cost_of_volumes(edges, one_way);
  return parts;
}

}  // namespace

double BlockNumbers::cost_of_pairs(double edges, bool one_way) const {
  const double rows = in_mode[0];
  const double pairs = in_mode[1] > 0 ? rows * in_mode[1]
                       : one_way      ? rows * rows
                                      : rows * (rows + 1) / 2;
  return log_multisets(pairs, edges);
}

double BlockNumbers::cost_of_volumes(double edges, bool one_way) const {
  if (in_mode[1] > 0) return log_multisets(in_mode[0], edges) + log_multisets(in_mode[1], edges);
  return one_way ? 2 * log_multisets(in_mode[0], edges) : log_multisets(in_mode[0], 2 * edges);
}

double BlockNumbers::cost_of_sizes(double rows, double columns) const {
  return log_multisets(in_mode[0], rows - in_mode[0]) +
         log_multisets(in_mode[1], columns - in_mode[1]);
}

BlockParts score_edge_class(const Counts& counts, bool one_way,
                            const std::function<bool(const Cell&)>& in_class) {
  Labels modes(counts.k());
  for (Label block = 0; block < counts.k(); ++block) modes[block] = counts.mode(block);
  return log_probability(counts, one_way, in_class) -
         log_probability(counts.merged(Partition::of(modes)), one_way, in_class);
}

double cost_of_blocks(const Counts& counts) {
  double nodes[2] = {};
  double cost = 0;
  for (Label block = 0; block < counts.k(); ++block) {
    nodes[counts.mode(block)] += counts.nodes[block];
    cost -= log_factorial(counts.nodes[block]);
  }
  return cost + log_factorial(nodes[0]) + log_factorial(nodes[1]) +
         numbers_of_blocks(counts).cost_of_sizes(nodes[0], nodes[1]);
}

}  // namespace coterie
