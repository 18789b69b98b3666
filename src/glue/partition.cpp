// Glue for describing and comparing labellings.
#include "glue/source.h"

#include "blocks/agreement.h"
#include "blocks/partition.h"
#include "passes/fragments.h"

using namespace coterie;
using Rcpp::Named;

// The labels in use, the commonest first.
// [[Rcpp::export(rng = false)]]
Rcpp::IntegerVector rank_by_size_cpp(const Rcpp::List& settings, const Rcpp::IntegerVector& labels,
                                     int k) {
  const r::Engine engine(settings);
  return r::to_r(rank_by_size(r::from_r(labels, engine.context()), k), engine.context());
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix block_ends_cpp(const Rcpp::List& settings, const Rcpp::List& graph,
                                   const Rcpp::IntegerVector& labels, int k) {
  const r::SourceCall call(settings, graph);
  Context& context = call.context();
  return r::to_r(count_block_ends(call.graph().with(WeightUse::kNone), r::from_r(labels, context),
                                  k, context));
}

// For a graph with weights: the edge ends between communities by mark, and their raw weights in the
// graph's unit.
// [[Rcpp::export(rng = false)]]
Rcpp::List weigh_blocks_cpp(const Rcpp::List& settings, const Rcpp::List& graph,
                            const Rcpp::IntegerVector& labels, int k) {
  const r::SourceCall call(settings, graph);
  Context& context = call.context();
  const Labels own = r::from_r(labels, context);
  const Matrix weights = count_block_ends(call.graph().with(WeightUse::kRaw), own, k, context);
  return Rcpp::List::create(
      Named("marked_ends") =
          r::to_r(count_block_ends(call.graph().with(WeightUse::kMark), own, k, context)),
      Named("weights") = r::to_r(weights), Named("modularity") = modularity(weights));
}

// [[Rcpp::export(rng = false)]]
Rcpp::List score_partition_cpp(const Rcpp::List& settings, const Rcpp::List& graph,
                               const Rcpp::NumericMatrix& block_ends) {
  const r::SourceCall call(settings, graph);
  const Matrix ends = r::from_r(block_ends);
  return Rcpp::List::create(
      Named("modularity") = call.graph().edges() > 0 ? modularity(ends) : NA_REAL,
      Named("log_lik") = block_log_likelihood(ends) + degree_log_likelihood(call.graph()));
}

// The part of the log-likelihood that does not depend on the labels.
// [[Rcpp::export(rng = false)]]
double degree_log_lik_cpp(const Rcpp::List& settings, const Rcpp::List& graph) {
  return degree_log_likelihood(r::SourceCall(settings, graph).graph());
}

// [[Rcpp::export(rng = false)]]
Rcpp::List fragments_cpp(const Rcpp::List& settings, const Rcpp::List& graph) {
  const r::SourceCall call(settings, graph);
  const Fragments fragments = find_fragments(call.graph(), call.context());
  return Rcpp::List::create(Named("nodes") = r::to_r(fragments.nodes, call.context()),
                            Named("count") = fragments.count);
}

// The non-zero counts of the two labellings' table, and with `match` the best matching's total.
// [[Rcpp::export(rng = false)]]
Rcpp::List cross_tabulate_cpp(const Rcpp::List& settings, const Rcpp::IntegerVector& a,
                              int a_labels, const Rcpp::IntegerVector& b, int b_labels,
                              bool match) {
  const r::Engine engine(settings);
  Context& context = engine.context();
  const CrossTable table =
      cross_tabulate(r::from_r(a, context), a_labels, r::from_r(b, context), b_labels);
  double matched = 0;
  if (match) {
    const Labels partner = best_matching(table, context);
    for (Label row = 0; row < table.rows(); ++row) {
      for (const CrossTable::Cell cell : table.row(row)) {
        if (cell.col == partner[row]) matched += cell.overlap;
      }
    }
  }
  const auto counts =
      r::tabulate<Rcpp::NumericVector>(static_cast<Offset>(table.cells.size()), context,
                                       [&](Offset i) { return table.cells[i].overlap; });
  return Rcpp::List::create(Named("counts") = counts, Named("matched") = matched);
}

// [[Rcpp::export(rng = false)]]
double expected_information_cpp(const Rcpp::List& settings, const Rcpp::IntegerVector& a_sizes,
                                const Rcpp::IntegerVector& b_sizes) {
  const r::Engine engine(settings);
  return expected_mutual_information(r::span(a_sizes), r::span(b_sizes), engine.context());
}
