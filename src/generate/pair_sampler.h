// Independent coin flips over a rectangle of pairs, in time proportional to the successes.
#pragma once

#include <cmath>

#include "coterie/graph.h"
#include "coterie/random.h"

namespace coterie {

// Calls visit(row, col) for each cell of a `rows` by `cols` table with probability `p`, jumping
// over the geometric runs of failures (Batagelj and Brandes 2005).
template <class Visit>
void sample_pairs(Node rows, Node cols, double p, Random& random, const Visit& visit) {
  if (!(p > 0)) return;
  const Offset cells = Offset{rows} * cols;
  const double mean_run = p < 1 ? -1 / std::log1p(-p) : 0;
  for (Offset cell = 0;; ++cell) {
    const double run = random.exponential() * mean_run;
    if (run >= static_cast<double>(cells - cell)) return;
    cell += static_cast<Offset>(run);
    visit(static_cast<Node>(cell / cols), static_cast<Node>(cell % cols));
  }
}

}  // namespace coterie
