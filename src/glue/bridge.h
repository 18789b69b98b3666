// What all glue shares: R's side of the context, and conversions between R and the engine.
#pragma once

#include <Rcpp/Lightest>

#include <algorithm>
#include <cstring>
#include <memory>
#include <optional>
#include <vector>

#include "coterie/buffer.h"
#include "coterie/context.h"
#include "coterie/graph.h"
#include "coterie/matrix.h"
#include "embed/columns.h"
#include "graph/build.h"

namespace coterie::r {

// The Context for one call, made from the list that `run_engine()` passes.
class Engine {
 public:
  explicit Engine(const Rcpp::List& settings);
  Context& context() const { return *context_; }

 private:
  // On the heap, so that workers keep valid memory even if an R error jumps over this frame.
  std::unique_ptr<Monitor> monitor_;
  std::unique_ptr<Context> context_;
};

// What the list of a graph or a store says of its weights: their `weight_unit`, if they are in use,
// and perhaps their `weighting`, as to_r() gives it. With that they are read as strengths.
// One with direction has an `arc_count`.
class WeightsArgument {
 public:
  explicit WeightsArgument(const Rcpp::List& graph);
  double unit() const { return unit_; }
  Reading reading() const;

 private:
  double unit_;
  Flow flow_;
  std::optional<Weighting> weighting_;
};

// The `modes` of such a list, a byte for each node, and its `row_labels`. It borrows them.
Modes modes_of(const Rcpp::List& graph);

// A view of a list with `offsets` and `neighbors`, and perhaps `weights` and `arcs`: the bits of
// each, as an integer. It widens the first and borrows the others.
class GraphArgument {
 public:
  GraphArgument(const Rcpp::List& graph, Context& context);
  const Graph& view() const { return view_; }
  Offset entries() const { return neighbors_.size(); }
  double unit() const { return weights_.unit(); }

 private:
  Rcpp::IntegerVector neighbors_;
  Buffer<Offset> offsets_;
  WeightsArgument weights_;
  Graph view_;
};

// How the glue of a method opens, if the method needs the graph in memory.
class GraphCall : public Engine {
 public:
  GraphCall(const Rcpp::List& settings, const Rcpp::List& graph)
      : Engine(settings), lists_(graph, context()) {}
  const Graph& graph() const { return lists_.view(); }
  Offset entries() const { return lists_.entries(); }
  double unit() const { return lists_.unit(); }

 private:
  GraphArgument lists_;
};

// An R vector whose values are not set yet. Running out of memory unwinds the C++ stack.
SEXP allocate(SEXPTYPE type, Offset size);

template <class T>
Span<T> span(const T* first, Offset size) {
  return {first, first + size};
}
inline Span<int> span(const Rcpp::IntegerVector& x) { return span<int>(x.begin(), x.size()); }
inline Span<double> span(const Rcpp::NumericVector& x) { return span<double>(x.begin(), x.size()); }
inline Span<Rbyte> span(const Rcpp::RawVector& x) { return span<Rbyte>(x.begin(), x.size()); }

// The R vector of value(0) .. value(size - 1). `value` runs on threads.
template <class RVector, class Value>
RVector tabulate(Offset size, Context& context, const Value& value) {
  RVector result(allocate(RVector::r_type::value, size));
  auto* out = result.begin();
  for_each_index(context, size, [&](Offset i) { out[i] = value(i); });
  return result;
}

// Labels and nodes count from 1 in R, and kNoLabel is NA.
Labels from_r(const Rcpp::IntegerVector& labels, Context& context);
Rcpp::IntegerVector to_r(Span<Label> labels, Context& context);

Matrix from_r(const Rcpp::NumericMatrix& matrix);
Rcpp::NumericMatrix to_r(const Matrix& matrix);
Rcpp::NumericVector to_r(const std::vector<double>& values);
Rcpp::LogicalVector to_r(const std::vector<std::uint8_t>& flags, Context& context);
Columns to_columns(const Rcpp::NumericMatrix& matrix);
Rcpp::NumericMatrix to_r(ColumnView columns, Context& context);

// list(offsets, neighbors), with any arcs and modes, and with a `unit` above 0 the weights. The
// offsets are integers where they fit, as a sparse matrix's are.
Rcpp::List to_r(const Graph& graph, Context& context, double unit = 0);
// The same, for entries that R holds already.
Rcpp::List lists_to_r(const Graph& graph, const Rcpp::IntegerVector& neighbors, Context& context);
// list(lists, loops, repeats, above), with the counts of the weights.
Rcpp::List to_r(const BuiltGraph& built, Context& context);
void add_counts(Rcpp::List& result, const WeightCounts& counts);
// In the weights' own unit, so that it applies to another graph too.
Rcpp::List to_r(const WeightScale& scale, double unit);

// The weights of `size` edges, as a `coterie_graph` holds them: in single precision, as integers.
template <class Value>
Rcpp::IntegerVector weights_to_r(Offset size, Context& context, const Value& weight) {
  return tabulate<Rcpp::IntegerVector>(size, context, [&](Offset i) {
    const Weight value = weight(i);
    int bits = 0;
    std::memcpy(&bits, &value, sizeof bits);
    return bits;
  });
}

// One member of each of `rows`.
template <class Row, class T>
Rcpp::NumericVector column(const std::vector<Row>& rows, T Row::*member) {
  std::vector<double> values(rows.size());
  for (std::size_t i = 0; i < rows.size(); ++i) values[i] = rows[i].*member;
  return to_r(values);
}

// The element `name` of `list`, unless it is NULL or absent.
template <class T>
std::optional<T> optional(const Rcpp::List& list, const char* name) {
  if (!list.containsElementNamed(name) || Rf_isNull(list[name])) return std::nullopt;
  return Rcpp::as<T>(list[name]);
}

}  // namespace coterie::r
