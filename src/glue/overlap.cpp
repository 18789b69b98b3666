// Glue for cluster_overlapping(), for predict() on its fit, and for onmi().
#include "glue/results.h"

#include <numeric>

#include "multilevel/levels.h"
#include "overlap/cover_agreement.h"
#include "overlap/cover_report.h"
#include "overlap/overlap.h"

using namespace coterie;
using Rcpp::Named;

namespace {

// From a list with a `node` and a `cluster` for each membership, both from 1 and with no gaps in
// the second.
MemberLists member_lists(const Rcpp::List& members) {
  const Rcpp::IntegerVector nodes = members["node"];
  const Rcpp::IntegerVector clusters = members["cluster"];
  MemberLists lists;
  for (R_xlen_t i = 0; i < nodes.size(); ++i) {
    lists.resize(std::max<std::size_t>(lists.size(), clusters[i]));
    lists[clusters[i] - 1].push_back(nodes[i] - 1);
  }
  return lists;
}

Rcpp::List reports_to_r(const NodeReports& nodes, Context& context) {
  using Entry = NodeReports::Entry;
  const auto numbers = [&](std::int32_t Entry::*member) {
    return r::tabulate<Rcpp::IntegerVector>(nodes.entries.size(), context,
                                            [&](Offset i) { return nodes.entries[i].*member + 1; });
  };
  const Rcpp::List entries = Rcpp::List::create(
      Named("node") = numbers(&Entry::node), Named("cluster") = numbers(&Entry::community),
      Named("share") = r::column(nodes.entries, &Entry::share),
      Named("probability") = r::column(nodes.entries, &Entry::probability));
  return Rcpp::List::create(Named("entries") = entries,
                            Named("random_shares") = r::to_r(nodes.random_shares),
                            Named("main") = r::to_r(nodes.main, context));
}

NodeReports reports_from_r(const Rcpp::List& overlap) {
  const Rcpp::List entries = overlap["entries"];
  const Rcpp::IntegerVector nodes = entries["node"];
  const Rcpp::IntegerVector clusters = entries["cluster"];
  const Rcpp::NumericVector shares = entries["share"];
  NodeReports reports{{}, Rcpp::as<std::vector<double>>(overlap["random_shares"]), {}};
  for (R_xlen_t i = 0; i < nodes.size(); ++i)
    reports.entries.push_back({nodes[i] - 1, clusters[i] - 1, shares[i], 0});
  return reports;
}

// The main communities, as any other method's labels.
Rcpp::List main_to_r(const Graph& graph, const CoverReport& report, Context& context) {
  ListedPosterior sure{std::vector<Offset>(graph.nodes() + Offset{1}), {}};
  std::iota(sure.starts.begin(), sure.starts.end(), 0);
  for (const Label label : report.nodes.main) sure.shares.push_back({label, 1});
  return r::labels_to_r(graph, {report.nodes.main, report.k}, Levels(report.k), std::move(sure),
                        false, context);
}

}  // namespace

// [[Rcpp::export(rng = false)]]
Rcpp::List overlap_cpp(const Rcpp::List& settings, const Rcpp::List& graph,
                       const Rcpp::List& options) {
  const r::GraphCall call(settings, graph);
  Context& context = call.context();
  const auto chosen =
      r::read_options<OverlapOptions>(options, [](OverlapOptions& out, r::OptionList& in) {
        in.set("k", out.k);
        in.set("memory", out.memory);
        in.set("memory_limit", out.memory_limit);
        if (const auto start = in.get<Rcpp::List>("start")) out.start = member_lists(*start);
      });
  const SettledCover found = find_cover(call.graph(), chosen, context);
  const CoverReport report = report_cover(call.graph(), found, context);
  Rcpp::List overlap = reports_to_r(report.nodes, context);
  overlap["degrees"] = r::to_r(report.degrees);
  overlap["volumes"] = r::to_r(report.volumes);
  overlap["inner_ends"] = r::to_r(report.inner_ends);
  overlap["prior"] = Rcpp::NumericVector::create(Named("random_ends") = found.prior.random_ends,
                                                 Named("inner_ends") = found.prior.inner_ends,
                                                 Named("evenness") = found.prior.evenness);
  overlap["evidence"] = found.evidence;
  Rcpp::List result = main_to_r(call.graph(), report, context);
  result["overlap"] = overlap;
  result["iterations"] = found.sweeps;
  result["converged"] = found.converged;
  return result;
}

// [[Rcpp::export(rng = false)]]
double overlap_bytes_cpp(double nodes, double edges) { return overlap_bytes(nodes, edges); }

// `places` says where each node of `graph` stands in the fit, and is NA for a new one.
// [[Rcpp::export(rng = false)]]
Rcpp::List predict_overlap_cpp(const Rcpp::List& settings, const Rcpp::List& graph,
                               const Rcpp::IntegerVector& places, const Rcpp::List& overlap,
                               int k) {
  const r::GraphCall call(settings, graph);
  Context& context = call.context();
  const Rcpp::NumericVector prior = overlap["prior"];
  Cover cover =
      restore_cover(reports_from_r(overlap), Rcpp::as<std::vector<double>>(overlap["degrees"]), k);
  return reports_to_r(place_newcomers(call.graph(), r::from_r(places, context), std::move(cover),
                                      {prior[0], prior[1], prior[2]}, context),
                      context);
}

// [[Rcpp::export(rng = false)]]
double overlapping_nmi_cpp(const Rcpp::List& settings, const Rcpp::List& a, const Rcpp::List& b,
                           int nodes) {
  const r::Engine engine(settings);
  return overlapping_nmi(member_lists(a), member_lists(b), nodes, engine.context());
}
