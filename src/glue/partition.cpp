// Glue for describing and comparing labellings.
#include "glue/source_call.h"

#include "blocks/agreement.h"
#include "blocks/partition_summary.h"
#include "blocks/ways.h"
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

// With direction, the edges that each row's community sends to each column's.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix block_ends_cpp(const Rcpp::List& settings, const Rcpp::List& graph,
                                   const Rcpp::IntegerVector& labels, int k) {
  const r::SourceCall call(settings, graph);
  Context& context = call.context();
  return r::to_r(count_block_ends(call.graph().with(WeightUse::kNone).with(Flow::kOut),
                                  r::from_r(labels, context), k, context));
}

// For a graph with weights or direction: the edge ends between communities by mark, and how far the
// ways are trusted.
// [[Rcpp::export(rng = false)]]
Rcpp::List mark_blocks_cpp(const Rcpp::List& settings, const Rcpp::List& graph,
                           const Rcpp::IntegerVector& labels, int k) {
  const r::SourceCall call(settings, graph);
  Context& context = call.context();
  const Labels own = r::from_r(labels, context);
  return Rcpp::List::create(
      Named("marked_ends") = r::to_r(count_block_ends(call.graph().marked(), own, k, context)),
      Named("way_trust") = measure_way_trust(call.graph(), own, k, context));
}

// As block_ends_cpp(), for raw weights in the graph's unit.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix weigh_blocks_cpp(const Rcpp::List& settings, const Rcpp::List& graph,
                                     const Rcpp::IntegerVector& labels, int k) {
  const r::SourceCall call(settings, graph);
  Context& context = call.context();
  return r::to_r(count_block_ends(call.graph().with(WeightUse::kRaw).with(Flow::kOut),
                                  r::from_r(labels, context), k, context));
}

// `blocks` come from one of those two. With two modes, `community_modes` has a byte for each row.
// [[Rcpp::export(rng = false)]]
double modularity_cpp(const Rcpp::NumericMatrix& blocks, const Rcpp::RawVector& community_modes) {
  if (community_modes.size() == 0) return modularity(r::from_r(blocks));
  return two_mode_modularity(r::from_r(blocks), {community_modes.begin(), community_modes.end()});
}

// The part of the log-likelihood that depends on the labels, from block_ends_cpp().
// [[Rcpp::export(rng = false)]]
double block_log_lik_cpp(const Rcpp::NumericMatrix& blocks, bool directed) {
  return directed ? directed_log_likelihood(r::from_r(blocks))
                  : block_log_likelihood(r::from_r(blocks));
}

// The part of the log-likelihood that does not depend on the labels.
// [[Rcpp::export(rng = false)]]
double degree_log_lik_cpp(const Rcpp::List& settings, const Rcpp::List& graph) {
  const r::SourceCall call(settings, graph);
  return degree_log_likelihood(call.graph(), call.context());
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

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector isolated_shares_cpp(const Rcpp::List& settings, const Rcpp::List& graph,
                                        const Rcpp::IntegerVector& labels, int k) {
  const r::SourceCall call(settings, graph);
  return r::to_r(isolated_shares(call.graph(), r::from_r(labels, call.context()), k));
}
