// Glue for cluster_auto() with covariates, and for what its fit keeps of them.
#include "glue/results.h"

#include <utility>

#include "choose/covariate_choice.h"
#include "coterie/error.h"

using namespace coterie;
using Rcpp::Named;

namespace {

void require_sound(bool sound) {
  if (!sound) throw Error("This fit is damaged: what it keeps of the covariates is not whole.");
}

// The columns of a dgCMatrix, which R has validated, as rows.
SparseRows sparse_from_r(const Rcpp::S4& matrix) {
  const Rcpp::IntegerVector starts = matrix.slot("p");
  const Rcpp::IntegerVector entries = matrix.slot("i");
  const Rcpp::NumericVector values = matrix.slot("x");
  return {{starts.begin(), starts.end()},
          {entries.begin(), entries.end()},
          {values.begin(), values.end()}};
}

Rcpp::List sparse_to_r(const SparseRows& rows) {
  return Rcpp::List::create(
      Named("p") = r::to_r(std::vector<double>(rows.starts.begin(), rows.starts.end())),
      Named("i") = Rcpp::IntegerVector(rows.entries.begin(), rows.entries.end()),
      Named("x") = Rcpp::NumericVector(rows.values.begin(), rows.values.end()));
}

FeatureSets sets_from_r(const Rcpp::IntegerVector& sizes) {
  FeatureSets sets;
  for (const int size : sizes) sets.set_starts.push_back(sets.features() + size);
  return sets;
}

// list(nodes, numbers, counts, sizes), as engine_covariates() makes it. It borrows the numbers.
GivenCovariates given_from_r(const Rcpp::List& list) {
  GivenCovariates given{
      Rcpp::as<int>(list["nodes"]), {}, sparse_from_r(list["counts"]), sets_from_r(list["sizes"])};
  for (const SEXP column : Rcpp::as<Rcpp::List>(list["numbers"]))
    given.columns.push_back(REAL(column));
  return given;
}

Rcpp::List relevance_to_r(const Relevance& relevance, Context& context) {
  return Rcpp::List::create(Named("statistic") = r::to_r(relevance.statistics),
                            Named("used") = r::to_r(relevance.used, context));
}

Rcpp::List scaling_to_r(const Scaling& scaling) {
  return Rcpp::List::create(Named("origin") = r::column(scaling.columns, &ColumnScale::origin),
                            Named("unit") = r::column(scaling.columns, &ColumnScale::unit),
                            Named("centre") = r::column(scaling.columns, &ColumnScale::centre),
                            Named("spread") = r::column(scaling.columns, &ColumnScale::spread),
                            Named("axes") = r::to_r(scaling.axes),
                            Named("count_units") = r::to_r(scaling.count_units));
}

Scaling scaling_from_r(const Rcpp::List& list, const GivenCovariates& given) {
  Scaling scaling{std::vector<ColumnScale>(given.columns.size()),
                  r::from_r(Rcpp::as<Rcpp::NumericMatrix>(list["axes"])),
                  Rcpp::as<std::vector<double>>(list["count_units"])};
  const auto columns = static_cast<int>(given.columns.size());
  for (const auto& [name, member] :
       {std::pair("origin", &ColumnScale::origin), std::pair("unit", &ColumnScale::unit),
        std::pair("centre", &ColumnScale::centre), std::pair("spread", &ColumnScale::spread)}) {
    const Rcpp::NumericVector values = list[name];
    require_sound(values.size() == columns);
    for (int j = 0; j < columns; ++j) scaling.columns[j].*member = values[j];
  }
  require_sound(static_cast<int>(scaling.count_units.size()) == given.sets.sets() &&
                (scaling.axes.cols() == 0 || scaling.axes.rows() == columns));
  return scaling;
}

Matrix table_from_r(const Rcpp::List& list, const char* name, int rows, int cols) {
  Matrix table = r::from_r(Rcpp::as<Rcpp::NumericMatrix>(list[name]));
  require_sound(table.rows() == rows && table.cols() == cols);
  return table;
}

}  // namespace

// What auto_cpp() returns, and `covariates`. Its `tables` have a column for each group.
// [[Rcpp::export(rng = false)]]
Rcpp::List covariate_auto_cpp(const Rcpp::List& settings, const Rcpp::List& graph,
                              const Rcpp::List& options, const Rcpp::List& covariates) {
  const r::GraphCall call(settings, graph);
  Context& context = call.context();
  const AutoOptions chosen = r::auto_options(options, context);
  CovariateFit fit = fit_with_covariates(call.graph(), given_from_r(covariates), chosen, context);
  Rcpp::List result = r::to_r(std::move(fit.choice), call.graph(), chosen, context);
  const Rcpp::List tables =
      Rcpp::List::create(Named("sums") = r::to_r(fit.totals.numbers.sums),
                         Named("present") = r::to_r(fit.totals.numbers.present),
                         Named("given_sums") = r::to_r(fit.features.numbers.sums),
                         Named("given_present") = r::to_r(fit.features.numbers.present),
                         Named("counted") = r::to_r(fit.features.counted));
  result["covariates"] = Rcpp::List::create(
      Named("relevance") = relevance_to_r(fit.relevance, context),
      Named("scaling") = scaling_to_r(fit.scaling), Named("tables") = tables,
      Named("counts") = sparse_to_r(fit.totals.counts),
      Named("holders") = sparse_to_r(fit.features.holders),
      Named("products") = r::to_r(fit.totals.moments.products),
      Named("least_variance") = fit.totals.moments.least_variance,
      Named("variances") = r::to_r(fit.features.variances),
      Named("members") = r::to_r(fit.members, context), Named("evidence") = r::to_r(fit.evidence),
      Named("informed") = r::to_r(fit.informed, context));
  return result;
}

// [[Rcpp::export(rng = false)]]
Rcpp::List covariate_term_cpp(const Rcpp::List& settings, const Rcpp::List& graph,
                              const Rcpp::IntegerVector& labels, const Rcpp::List& covariates) {
  const r::GraphCall call(settings, graph);
  Context& context = call.context();
  const auto [evidence, relevance] = score_covariates(
      call.graph(), given_from_r(covariates), Partition::of(r::from_r(labels, context)), context);
  return Rcpp::List::create(Named("evidence") = evidence,
                            Named("relevance") = relevance_to_r(relevance, context));
}

// list(log_odds, informed) for new nodes. `model` is from covariates_by_community().
// [[Rcpp::export(rng = false)]]
Rcpp::List covariate_odds_cpp(const Rcpp::List& settings, const Rcpp::List& model, int k,
                              const Rcpp::List& covariates) {
  const r::Engine engine(settings);
  Context& context = engine.context();
  const GivenCovariates given = given_from_r(covariates);
  const Covariates scaled = apply_scaling(given, scaling_from_r(model["scaling"], given), context);
  const int columns = scaled.numbers.columns();
  CovariateTotals totals{
      k,
      {table_from_r(model, "products", columns, columns), model["least_variance"]},
      {table_from_r(model, "sums", columns, k), table_from_r(model, "present", columns, k)},
      sparse_from_r(model["counts"])};
  require_sound(totals.counts.rows() == given.sets.features());
  const CovariateLaws laws(std::move(totals), given.sets, context);
  return Rcpp::List::create(
      Named("log_odds") = r::to_r(score_new_nodes(laws, k, scaled, context)),
      Named("informed") = r::tabulate<Rcpp::LogicalVector>(given.nodes, context, [&](Offset node) {
        return scaled.has_any(static_cast<Node>(node));
      }));
}

// [[Rcpp::export(rng = false)]]
Rcpp::List covariate_markers_cpp(const Rcpp::List& settings, const Rcpp::List& model, int k,
                                 const Rcpp::IntegerVector& sizes, int most) {
  const r::Engine engine(settings);
  const FeatureSets sets = sets_from_r(sizes);
  const auto variances = Rcpp::as<std::vector<double>>(model["variances"]);
  const auto columns = static_cast<int>(variances.size());
  const FeatureTotals totals{{table_from_r(model, "given_sums", columns, k),
                              table_from_r(model, "given_present", columns, k)},
                             variances,
                             sparse_from_r(model["holders"]),
                             table_from_r(model, "counted", sets.sets(), k)};
  require_sound(totals.holders.rows() == sets.features());
  const std::vector<Marker> markers = find_markers(totals, sets, most);
  return Rcpp::List::create(Named("community") = r::column(markers, &Marker::community),
                            Named("feature") = r::column(markers, &Marker::feature),
                            Named("mean") = r::column(markers, &Marker::mean),
                            Named("elsewhere") = r::column(markers, &Marker::elsewhere),
                            Named("statistic") = r::column(markers, &Marker::statistic));
}

// [[Rcpp::export(rng = false)]]
Rcpp::List predict_unlinked_cpp(const Rcpp::List& settings, const std::vector<double>& sizes,
                                const Rcpp::NumericMatrix& log_odds) {
  const r::Engine engine(settings);
  require_sound(log_odds.nrow() == static_cast<int>(sizes.size()));
  return r::to_r(predict_unlinked(sizes, r::from_r(log_odds)), engine.context());
}
