// Draws every pair of nodes independently, without visiting them all. A sender with a likely edge
// skips along the receivers (Miller and Hagberg 2011). For the other senders of a pair of blocks,
// one Poisson process proposes edges, and is thinned so that a pair is hit with its probability.
#include <algorithm>
#include <cmath>
#include <utility>

#include "coterie/parallel.h"
#include "infer/fitted_model.h"
#include "infer/pairs.h"

namespace coterie {
namespace {

// Up to this probability p, the Poisson rate -log(1 - p) is at most kRateBound times p.
constexpr double kLikelyEdge = 0.5;
constexpr double kRateBound = 1.3863;

// Within each block, the total activity of the members up to and including each one.
std::vector<double> running_activities(const Side& side) {
  std::vector<double> totals(side.members.size());
  for (std::size_t block = 0; block + 1 < side.starts.size(); ++block) {
    double total = 0;
    for (Node at = side.starts[block]; at < side.starts[block + 1]; ++at)
      totals[at] = total += side.members[at].activity;
  }
  return totals;
}

class PairDrawer {
 public:
  explicit PairDrawer(const FittedModel& model)
      : model_(model),
        sent_(running_activities(model.senders())),
        received_(running_activities(model.receivers())) {}

  // Appends the edges of one pair of blocks.
  void draw(std::size_t at, Random& random, std::vector<Edge>& edges, Context& context) const {
    const BlockPair& pair = model_.pairs[at];
    const double affinity = model_.affinities[at];
    const Span<Side::Member> rows = model_.senders().block(pair.from);
    const Span<Side::Member> columns = model_.receivers().block(pair.to);
    if (rows.empty() || columns.empty() || !(affinity > 0)) return;
    const bool unordered = !model_.is_directed() && pair.from == pair.to;
    const auto add = [&](Offset row, Offset column) {
      if (rows[row].node != columns[column].node && (!unordered || column > row))
        edges.push_back({rows[row].node, columns[column].node});
    };

    Offset row = 0;
    for (; row < rows.size() && rows[row].activity * affinity * columns[0].activity > kLikelyEdge;
         ++row) {
      context.checkpoint();
      skip_along(columns, rows[row].activity * affinity, random,
                 [&](Offset column) { add(row, column); });
    }

    const std::size_t first_hit = edges.size();
    const double* row_totals = sent_.data() + model_.senders().starts[pair.from];
    const double* column_totals = received_.data() + model_.receivers().starts[pair.to];
    const double mean_gap = 1 / (kRateBound * affinity * column_totals[columns.size() - 1]);
    double place = row > 0 ? row_totals[row - 1] : 0;
    for (Offset step = 1; (place += random.exponential() * mean_gap) < row_totals[rows.size() - 1];
         ++step) {
      context.checkpoint(step);
      if (place >= row_totals[row])
        row = std::upper_bound(row_totals + row, row_totals + rows.size(), place) - row_totals;
      const Offset column = random.by_totals(column_totals, static_cast<Node>(columns.size()));
      const double p = rows[row].activity * affinity * columns[column].activity;
      if (random.uniform() * kRateBound * p < -std::log1p(-p)) add(row, column);
    }
    sort_distinct(edges, first_hit);
  }

 private:
  // Calls visit(j) with probability min(1, rate * activity of j). The activities descend, so the
  // last probability bounds all that follow.
  template <class Visit>
  static void skip_along(Span<Side::Member> columns, double rate, Random& random,
                         const Visit& visit) {
    double bound = 1;
    for (Offset column = 0; column < columns.size(); ++column) {
      const double run = bound < 1 ? random.exponential() / -std::log1p(-bound) : 0;
      if (run >= static_cast<double>(columns.size() - column)) return;
      column += static_cast<Offset>(run);
      const double p = std::min(rate * columns[column].activity, 1.0);
      if (random.uniform() * bound < p) visit(column);
      bound = p;
    }
  }

  const FittedModel& model_;
  std::vector<double> sent_;
  std::vector<double> received_;
};

}  // namespace

DrawnEdges draw_edges(const FittedModel& model, Context& context) {
  context.progress("Drawing edges", 0);
  const PairDrawer drawer(model);
  const auto count = static_cast<Offset>(model.pairs.size());
  constexpr Offset kMostTasks = 256;
  const Chunks<Offset> chunks = even_chunks(count, count / kMostTasks + 1);
  EdgePieces edges(chunks.size());
  WeightPieces weights(chunks.size());
  const std::uint64_t seed = context.seed();
  for_chunks(context, chunks, [&](Range<Offset> range) {
    Random random(seed, range.index);
    for (Offset at = range.begin; at < range.end; ++at) {
      drawer.draw(at, random, edges[range.index], context);
      const double mean = model.pairs[at].weight / model.pairs[at].edges;
      while (mean > 0 && weights[range.index].size() < edges[range.index].size())
        weights[range.index].push_back(mean * random.exponential());
    }
  });
  return {concatenate(edges), concatenate(weights)};
}

}  // namespace coterie
