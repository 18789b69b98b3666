#include "model/weight_term.h"

#include <algorithm>
#include <array>

#include "model/logs.h"

namespace coterie {
namespace {

using EdgesByMark = std::array<double, Weighting::kMostMarks>;

// The log-probability of the marks of some edges, where all distributions over `marks` are equally
// likely.
double log_probability_of_marks(const EdgesByMark& edges, double marks) {
  double sum = 0;
  double total = 0;
  for (const double count : edges) {
    sum += log_factorial(count);
    total += count;
  }
  return sum - log_factorial(total) - log_multisets(marks, total);
}

}  // namespace

double weight_term_of_communities(const Counts& counts) {
  if (!counts.weighted) return 0;
  EdgesByMark inner{};
  EdgesByMark outer{};
  EdgesByMark all{};
  for (const Cell& cell : counts.cells) {
    (cell.from == cell.to ? inner : outer)[cell.mark] += static_cast<double>(cell.ends) / 2;
    all[cell.mark] += static_cast<double>(cell.ends) / 2;
  }
  const auto marks = static_cast<double>(all.size() - std::count(all.begin(), all.end(), 0.0));
  return log_probability_of_marks(inner, marks) + log_probability_of_marks(outer, marks) -
         log_probability_of_marks(all, marks);
}

double weight_term_of_blocks(const Counts& counts, const BlockParts& edges) {
  if (!counts.weighted) return 0;
  double term = -edges.wiring;
  for (int own = 0; own < kWeightClasses; ++own) {
    term += score_edge_class(counts, false, [&](const Cell& cell) {
              return weight_class(cell.mark) == own;
            }).wiring;
  }
  return term;
}

}  // namespace coterie
