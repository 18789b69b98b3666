#include "glue/bridge.h"

#include <cstdint>
#include <limits>

#include "coterie/error.h"
#include "coterie/parallel.h"
#include "graph/input_weights.h"

namespace coterie::r {
namespace {

class RMonitor : public Monitor {
 public:
  explicit RMonitor(const Rcpp::List& settings)
      : report_(settings["report"]),
        fits_in_memory_(settings["fits_in_memory"]),
        draw_seed_(settings["draw_seed"]) {}

  // An interrupt or a time limit becomes a C++ exception, and resumes in R once the stack unwinds.
  void poll(const char* stage, double done) override {
    Rcpp::unwindProtect(
        [](void*) {
          R_CheckUserInterrupt();
          return R_NilValue;
        },
        nullptr);
    report_(stage, done);
  }

  void check_memory(double bytes, const std::string& job, const char* hint) override {
    // R keeps the reason for a refusal, and raises it once this exception is back there.
    if (!Rcpp::as<bool>(fits_in_memory_(bytes, job, hint))) throw std::bad_alloc();
  }

  std::uint64_t draw_seed() override {
    return static_cast<std::uint64_t>(Rcpp::as<double>(draw_seed_()));
  }

 private:
  Rcpp::Function report_;
  Rcpp::Function fits_in_memory_;
  Rcpp::Function draw_seed_;
};

Buffer<Offset> widen_offsets(SEXP offsets, Context& context) {
  Buffer<Offset> wide(Rf_xlength(offsets));
  if (TYPEOF(offsets) == INTSXP) {
    const int* values = INTEGER(offsets);
    for_each_index(context, wide.size(), [&](Offset i) { wide[i] = values[i]; });
  } else {
    const double* values = REAL(offsets);
    for_each_index(context, wide.size(), [&](Offset i) {
      wide[i] = values[i] >= 0 && values[i] < 0x1p53 ? static_cast<Offset>(values[i]) : -1;
    });
  }
  return wide;
}

}  // namespace

Engine::Engine(const Rcpp::List& settings)
    : monitor_(std::make_unique<RMonitor>(settings)),
      context_(std::make_unique<Context>(
          Rcpp::as<int>(settings["threads"]),
          static_cast<std::uint64_t>(Rcpp::as<double>(settings["seed"])),
          Rcpp::as<bool>(settings["simd"]) ? best_simd() : Simd::kPortable, monitor_.get())) {}

WeightsArgument::WeightsArgument(const Rcpp::List& graph)
    : unit_(optional<double>(graph, "weight_unit").value_or(0)),
      flow_(optional<double>(graph, "arc_count") ? Flow::kEither : Flow::kNone) {
  const auto saved = optional<Rcpp::List>(graph, "weighting");
  if (!saved || unit_ == 0) return;
  const auto number = [&](const char* name) { return Rcpp::as<double>((*saved)[name]); };
  WeightScale scale{in_units(number("median"), unit_),
                    number("gain"),
                    number("largest") / unit_,
                    {},
                    Rcpp::as<std::vector<double>>((*saved)["shares"])};
  for (const double cut : Rcpp::NumericVector((*saved)["cuts"]))
    scale.cuts.push_back(in_units(cut, unit_));
  constexpr double kMostGain = 100;
  if (scale.shares.size() != scale.cuts.size() + 1 || scale.shares.size() > Weighting::kMostMarks ||
      !(scale.median > 0 && scale.gain > 0 && scale.gain < kMostGain)) {
    throw Error("This fit is damaged: the scale of its weights is not whole.");
  }
  weighting_.emplace(std::move(scale));
}

Reading WeightsArgument::reading() const {
  if (weighting_) return {WeightUse::kStrength, &*weighting_, flow_};
  return {unit_ > 0 ? WeightUse::kRaw : WeightUse::kNone, nullptr, flow_};
}

Modes modes_of(const Rcpp::List& graph) {
  const auto modes = optional<SEXP>(graph, "modes");
  return modes ? Modes{RAW(*modes), optional<int>(graph, "row_labels").value_or(0)} : Modes{};
}

GraphArgument::GraphArgument(const Rcpp::List& graph, Context& context)
    : neighbors_(graph["neighbors"]),
      offsets_(widen_offsets(graph["offsets"], context)),
      weights_(graph),
      view_({static_cast<Node>(offsets_.size() - 1), offsets_.data(), neighbors_.begin(),
             unit() > 0 ? reinterpret_cast<const Weight*>(INTEGER(graph["weights"])) : nullptr,
             weights_.reading(),
             weights_.reading().flow == Flow::kNone
                 ? nullptr
                 : reinterpret_cast<const Arc*>(INTEGER(graph["arcs"]))},
            modes_of(graph)) {}

SEXP allocate(SEXPTYPE type, Offset size) {
  struct Request {
    SEXPTYPE type;
    R_xlen_t size;
  } request{type, static_cast<R_xlen_t>(size)};
  SEXP vector = Rcpp::unwindProtect(
      [](void* data) {
        const auto* wanted = static_cast<Request*>(data);
        return Rf_allocVector(wanted->type, wanted->size);
      },
      &request);
  if (type == REALSXP) advise_huge_pages(REAL(vector), size * sizeof(double));
  if (type == INTSXP) advise_huge_pages(INTEGER(vector), size * sizeof(int));
  if (type == RAWSXP) advise_huge_pages(RAW(vector), size);
  if (type == LGLSXP) advise_huge_pages(LOGICAL(vector), size * sizeof(int));
  return vector;
}

Labels from_r(const Rcpp::IntegerVector& labels, Context& context) {
  const Span<int> values = span(labels);
  const int missing = NA_INTEGER;
  Labels result = filled<Label>(values.size());
  for_each_index(context, values.size(),
                 [&](Offset i) { result[i] = values[i] == missing ? kNoLabel : values[i] - 1; });
  return result;
}

Rcpp::IntegerVector to_r(Span<Label> labels, Context& context) {
  const int missing = NA_INTEGER;
  return tabulate<Rcpp::IntegerVector>(labels.size(), context, [&](Offset i) {
    return labels[i] == kNoLabel ? missing : labels[i] + 1;
  });
}

Matrix from_r(const Rcpp::NumericMatrix& matrix) {
  return {matrix.nrow(), matrix.ncol(), std::vector<double>(matrix.begin(), matrix.end())};
}

Rcpp::NumericMatrix to_r(const Matrix& matrix) {
  return {matrix.rows(), matrix.cols(), matrix.values().begin()};
}

Rcpp::NumericVector to_r(const std::vector<double>& values) {
  return {values.begin(), values.end()};
}

Rcpp::LogicalVector to_r(const std::vector<std::uint8_t>& flags, Context& context) {
  return tabulate<Rcpp::LogicalVector>(static_cast<Offset>(flags.size()), context,
                                       [&](Offset i) { return flags[i]; });
}

Columns to_columns(const Rcpp::NumericMatrix& matrix) {
  Columns columns(matrix.nrow(), matrix.ncol());
  for (int j = 0; j < matrix.ncol(); ++j) {
    std::copy_n(matrix.begin() + columns.rows() * j, columns.rows(), columns[j]);
  }
  return columns;
}

Rcpp::NumericMatrix to_r(ColumnView columns, Context& context) {
  Rcpp::NumericVector result(allocate(REALSXP, columns.rows * columns.count));
  double* out = result.begin();
  for_chunks(context, even_chunks(columns.rows), [&](RowRange rows) {
    for (int j = 0; j < columns.count; ++j) {
      std::copy_n(columns[j] + rows.begin, rows.size(), out + columns.rows * j + rows.begin);
    }
  });
  result.attr("dim") = Rcpp::Dimension(columns.rows, columns.count);
  return Rcpp::NumericMatrix(static_cast<SEXP>(result));
}

Rcpp::List to_r(const Graph& graph, Context& context, double unit) {
  const auto neighbors = tabulate<Rcpp::IntegerVector>(
      graph.edge_ends(), context, [&](Offset i) { return graph.entries()[i]; });
  Rcpp::List lists = lists_to_r(graph, neighbors, context);
  if (graph.is_directed()) {
    lists["arcs"] =
        weights_to_r(graph.edge_ends(), context, [&](Offset i) { return graph.arcs()[i]; });
    lists["arc_count"] = static_cast<double>(count_sent(graph));
  }
  if (graph.modes())
    lists["modes"] = Rcpp::RawVector(graph.modes().of, graph.modes().of + graph.nodes());
  if (unit == 0) return lists;
  lists["weights"] =
      weights_to_r(graph.edge_ends(), context, [&](Offset i) { return graph.weights()[i]; });
  lists["weight_unit"] = unit;
  return lists;
}

Rcpp::List lists_to_r(const Graph& graph, const Rcpp::IntegerVector& neighbors, Context& context) {
  const Offset size = Offset{graph.nodes()} + 1;
  const auto offset = [&](Offset i) { return graph.offset(static_cast<Node>(i)); };
  Rcpp::RObject offsets;
  if (graph.edge_ends() <= std::numeric_limits<int>::max()) {
    offsets = tabulate<Rcpp::IntegerVector>(size, context,
                                            [&](Offset i) { return static_cast<int>(offset(i)); });
  } else {
    offsets = tabulate<Rcpp::NumericVector>(
        size, context, [&](Offset i) { return static_cast<double>(offset(i)); });
  }
  return Rcpp::List::create(Rcpp::Named("offsets") = offsets, Rcpp::Named("neighbors") = neighbors);
}

Rcpp::List to_r(const BuiltGraph& built, Context& context) {
  Rcpp::List result =
      Rcpp::List::create(Rcpp::Named("lists") = to_r(built.lists.view(), context, built.unit),
                         Rcpp::Named("loops") = static_cast<double>(built.loops),
                         Rcpp::Named("repeats") = static_cast<double>(built.repeats),
                         Rcpp::Named("above") = static_cast<double>(built.above));
  add_counts(result, built.weights);
  return result;
}

void add_counts(Rcpp::List& result, const WeightCounts& counts) {
  result["zeros"] = static_cast<double>(counts.zeros);
  result["negatives"] = static_cast<double>(counts.negatives);
  result["others"] = static_cast<double>(counts.others);
}

Rcpp::List to_r(const WeightScale& scale, double unit) {
  std::vector<double> cuts(scale.cuts.begin(), scale.cuts.end());
  for (double& cut : cuts) cut *= unit;
  return Rcpp::List::create(
      Rcpp::Named("median") = scale.median * unit, Rcpp::Named("gain") = scale.gain,
      Rcpp::Named("largest") = scale.largest * unit, Rcpp::Named("cuts") = to_r(cuts),
      Rcpp::Named("shares") = to_r(scale.shares));
}

}  // namespace coterie::r
