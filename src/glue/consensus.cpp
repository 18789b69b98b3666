// Glue for cluster_consensus().
#include "glue/results.h"

#include "infer/thinning.h"
#include "infer/vote.h"

using namespace coterie;
using Rcpp::Named;

// [[Rcpp::export(rng = false)]]
Rcpp::List thin_edges_cpp(const Rcpp::List& settings, const Rcpp::List& graph, double keep,
                          double series, int run) {
  const r::GraphCall call(settings, graph);
  Context& context = call.context();
  const Thinning thinning{keep, static_cast<std::uint64_t>(series)};
  return r::to_r(thin_edges(call.graph(), thinning, run - 1, context).view(), context, call.unit());
}

// Each of the `runs` has labels from 1, with no gaps. `spanning` is as for labels_to_r().
// [[Rcpp::export(rng = false)]]
Rcpp::List vote_cpp(const Rcpp::List& settings, const Rcpp::List& graph, const Rcpp::List& runs,
                    bool spanning) {
  const r::GraphCall call(settings, graph);
  Context& context = call.context();
  std::vector<Partition> partitions;
  for (const SEXP run : runs) {
    Labels labels = r::from_r(Rcpp::IntegerVector(run), context);
    const Label k = *std::max_element(labels.begin(), labels.end()) + 1;
    partitions.push_back({std::move(labels), k});
  }
  const Consensus consensus = hold_vote(partitions, context);
  partitions.clear();
  Rcpp::List result =
      r::labels_to_r(call.graph(), consensus.partition, Levels(consensus.partition.k),
                     consensus.votes, spanning, context);
  result["vote"] = Rcpp::List::create(Named("stability") = r::to_r(consensus.stability),
                                      Named("reference") = consensus.reference + 1,
                                      Named("origins") = r::to_r(consensus.origins, context),
                                      Named("rounds") = consensus.rounds,
                                      Named("converged") = consensus.converged);
  return result;
}
