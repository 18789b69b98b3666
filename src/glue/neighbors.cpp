// Glue for neighbor_graph(), and for the fits of its graphs.
#include "glue/results.h"

#include <cmath>
#include <utility>

#include "blocks/beliefs.h"
#include "coterie/error.h"
#include "neighbors/gap_level.h"
#include "neighbors/neighbor_graph.h"

using namespace coterie;
using Rcpp::Named;

namespace {

Table table_from_r(const Rcpp::NumericMatrix& table) {
  return {table.begin(), table.nrow(), table.ncol()};
}

// R holds points as the bits of their coordinates, in an integer matrix with a column for each.
Points points_from_r(const Rcpp::IntegerMatrix& bits, int dims) {
  const Points points{reinterpret_cast<const float*>(bits.begin()), bits.ncol(), dims};
  if (dims < 1 || bits.nrow() != points.width() || !are_within_frame(points))
    throw Error("The rows that `neighbor_graph()` kept are damaged.");
  return points;
}

NearestOptions search_options(int k, double most_exact_pairs) {
  NearestOptions options;
  options.k = k;
  if (!std::isnan(most_exact_pairs)) options.most_exact_pairs = most_exact_pairs;
  return options;
}

Rcpp::List spacing_to_r(const Spacing& spacing) {
  return Rcpp::List::create(Named("radii") = r::to_r(spacing.radii),
                            Named("most_remoteness") = spacing.most_remoteness);
}

}  // namespace

// [[Rcpp::export(rng = false)]]
Rcpp::List frame_cpp(const Rcpp::List& settings, const Rcpp::NumericMatrix& table) {
  const r::Engine engine(settings);
  const Frame frame = frame_of(table_from_r(table), engine.context());
  return Rcpp::List::create(Named("origin") = r::to_r(frame.origin), Named("unit") = frame.unit);
}

// [[Rcpp::export(rng = false)]]
Rcpp::IntegerVector place_rows_cpp(const Rcpp::List& settings, const Rcpp::NumericMatrix& table,
                                   const std::vector<double>& origin, double unit) {
  const r::Engine engine(settings);
  const int width = Points::width_of(table.ncol());
  Rcpp::IntegerVector bits(r::allocate(INTSXP, Offset{width} * table.nrow()));
  place_rows(table_from_r(table), {origin, unit}, reinterpret_cast<float*>(bits.begin()),
             engine.context());
  bits.attr("dim") = Rcpp::IntegerVector::create(width, table.nrow());
  return bits;
}

// list(lists, spacing, recall)
// [[Rcpp::export(rng = false)]]
Rcpp::List link_neighbors_cpp(const Rcpp::List& settings, const Rcpp::IntegerMatrix& points,
                              int dims, int k, double most_exact_pairs) {
  const r::Engine engine(settings);
  Context& context = engine.context();
  const NeighborGraph found =
      link_neighbors(points_from_r(points, dims), search_options(k, most_exact_pairs), context);
  return Rcpp::List::create(Named("lists") = r::to_r(found.lists.view(), context),
                            Named("spacing") = spacing_to_r(found.spacing),
                            Named("recall") = found.recall);
}

// Each of the `levels` has a label for every node. `k` is 0 for any number. The result is that of
// the multilevel search, or NULL.
// [[Rcpp::export(rng = false)]]
SEXP gap_level_cpp(const Rcpp::List& settings, const Rcpp::List& graph,
                   const Rcpp::IntegerMatrix& points, int dims, const Rcpp::List& levels, int k) {
  const r::GraphCall call(settings, graph);
  Context& context = call.context();
  std::vector<Partition> partitions;
  for (const SEXP level : levels)
    partitions.push_back(Partition::of(r::from_r(Rcpp::IntegerVector(level), context)));
  std::optional<GapFit> found = fit_gap_level(call.graph(), points_from_r(points, dims), partitions,
                                              k > 0 ? std::optional(k) : std::nullopt, context);
  if (!found) return R_NilValue;
  Rcpp::List result = r::to_r(std::move(found->fit), context);
  Rcpp::List hierarchy = result["hierarchy"];
  hierarchy["k_with_gaps"] = found->k_with_gaps;
  result["hierarchy"] = hierarchy;
  result["baseline"] = score_of_one_community(GraphSource(call.graph()));
  return result;
}

// [[Rcpp::export(rng = false)]]
Rcpp::List label_rows_cpp(const Rcpp::List& settings, const Rcpp::IntegerMatrix& fresh,
                          const Rcpp::IntegerMatrix& fitted, int dims,
                          const Rcpp::IntegerVector& labels, const Rcpp::List& spacing, int k,
                          double most_exact_pairs) {
  const r::Engine engine(settings);
  Context& context = engine.context();
  const PlacedRows placed = label_new_points(
      points_from_r(fresh, dims), points_from_r(fitted, dims), r::from_r(labels, context),
      {Rcpp::as<std::vector<double>>(spacing["radii"]),
       Rcpp::as<double>(spacing["most_remoteness"])},
      search_options(k, most_exact_pairs), context);
  Rcpp::List result = r::to_r(placed.votes, context);
  result["remoteness"] = r::to_r(placed.remoteness);
  return result;
}
