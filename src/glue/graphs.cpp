// Glue for making graphs and taking them apart.
#include "glue/source_call.h"

#include <utility>

#include "coterie/parallel.h"
#include "graph/input_weights.h"
#include "graph/inspect.h"
#include "graph/list_edges.h"
#include "graph/modes.h"
#include "passes/components.h"
#include "passes/subgraph.h"
#include "read/integer_ids.h"

using namespace coterie;
using Rcpp::Named;

namespace {

template <class Id>
EdgePieces pair_up(const Id* from, const Id* to, Offset size, Node first_id, Context& context) {
  const Chunks<Offset> chunks = even_chunks(size, std::clamp<Offset>(size / 4, 1 << 15, 1 << 21));
  EdgePieces edges(chunks.size());
  for_chunks(context, chunks, [&](Range<Offset> range) {
    std::vector<Edge> piece = filled<Edge>(range.size());
    for (Offset i = range.begin; i < range.end; ++i) {
      piece[i - range.begin] = {static_cast<Node>(from[i]) - first_id,
                                static_cast<Node>(to[i]) - first_id};
    }
    edges[range.index] = std::move(piece);
  });
  return edges;
}

// `weights` is a list from `edge_weights()`.
Rcpp::List build(Node n, EdgePieces edges, const Rcpp::List& weights, Context& context) {
  const Rcpp::NumericVector values = weights["values"];
  WeightPieces pieces = cut_like(r::span(values), edges);
  return r::to_r(build_graph(n, std::move(edges), std::move(pieces),
                             {weights["keep"], weights["directed"]}, context),
                 context);
}

}  // namespace

// `ends` is a two-column matrix, integer or double, of positions in 1 .. n.
// [[Rcpp::export(rng = false)]]
Rcpp::List graph_from_positions_cpp(const Rcpp::List& settings, SEXP ends, int n,
                                    const Rcpp::List& weights) {
  const r::Engine engine(settings);
  Context& context = engine.context();
  const Offset size = Rf_xlength(ends) / 2;
  EdgePieces edges = TYPEOF(ends) == INTSXP
                         ? pair_up(INTEGER(ends), INTEGER(ends) + size, size, 1, context)
                         : pair_up(REAL(ends), REAL(ends) + size, size, 1, context);
  return build(n, std::move(edges), weights, context);
}

// [[Rcpp::export(rng = false)]]
Rcpp::List graph_from_integers_cpp(const Rcpp::List& settings, const Rcpp::IntegerVector& from,
                                   const Rcpp::IntegerVector& to, const Rcpp::List& weights) {
  const r::Engine engine(settings);
  Context& context = engine.context();
  EdgePieces edges = pair_up<int>(from.begin(), to.begin(), from.size(), 0, context);
  const std::vector<Node> ids = rank_integer_ids(edges, context);
  Rcpp::List result = build(static_cast<Node>(ids.size()), std::move(edges), weights, context);
  result["nodes"] = Rcpp::IntegerVector(ids.begin(), ids.end());
  return result;
}

// `lists` are the columns of a sparse matrix, found in bounds. Its zero `values` are no edges.
// With `rows` above 0, it has that many and they are other nodes than its columns.
// [[Rcpp::export(rng = false)]]
Rcpp::List graph_from_entries_cpp(const Rcpp::List& settings, const Rcpp::List& lists,
                                  const Rcpp::NumericVector& values, bool keep, bool directed,
                                  int rows) {
  const r::GraphCall call(settings, lists);
  Context& context = call.context();
  const Lists& columns = call.graph();
  const Span<double> given = r::span(values);
  const Chunks<Node> chunks = node_chunks(columns);
  EdgePieces edges(chunks.size());
  WeightPieces weights(keep ? chunks.size() : 0);
  for_chunks(context, chunks, [&](NodeRange range) {
    std::vector<Edge> piece;
    std::vector<double> own;
    piece.reserve(columns.offset(range.end) - columns.offset(range.begin));
    for (Node col = range.begin; col < range.end; ++col) {
      for (Offset i = columns.offset(col); i < columns.offset(col + 1); ++i) {
        if (!given.empty() && given[i] == 0) continue;
        piece.push_back({columns.entries()[i], rows + col});
        if (keep) own.push_back(given.empty() ? 1 : given[i]);
      }
    }
    edges[range.index] = std::move(piece);
    if (keep) weights[range.index] = std::move(own);
  });
  return r::to_r(build_from_entries(rows + columns.rows(), std::move(edges), std::move(weights),
                                    {keep, directed}, context),
                 context);
}

// The `values` beside a graph's lists, as its list(weights, weight_unit); or NULL if they are not
// the same at both ends of each edge.
// [[Rcpp::export(rng = false)]]
SEXP weights_of_values_cpp(const Rcpp::List& settings, const Rcpp::List& lists,
                           const Rcpp::NumericVector& values) {
  const r::GraphCall call(settings, lists);
  const double* given = values.begin();
  if (values.size() == 0 || !are_weights(call.graph(), given, call.context())) return R_NilValue;
  const double unit = weight_unit(*std::max_element(given, given + values.size()));
  const auto weight = [&](Offset i) { return in_units(given[i], unit); };
  return Rcpp::List::create(
      Named("weights") = r::weights_to_r(values.size(), call.context(), weight),
      Named("weight_unit") = unit);
}

// The weight of each edge, in the order of edge_ends_cpp(); or of each end, as a matrix has them.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector edge_weights_cpp(const Rcpp::List& settings, const Rcpp::List& graph,
                                     bool both_ends) {
  const r::GraphCall call(settings, graph);
  const Graph& view = call.graph();
  if (!both_ends) return r::to_r(concatenate(list_weights(view, call.unit(), call.context())));
  return r::tabulate<Rcpp::NumericVector>(view.edge_ends(), call.context(), [&](Offset i) {
    return view.weights() == nullptr ? 1 : from_units(view.weights()[i], call.unit());
  });
}

// The entries of `lists` must lie below its `bound`, or else below the number of lists.
// [[Rcpp::export(rng = false)]]
Rcpp::List inspect_cpp(const Rcpp::List& settings, const Rcpp::List& lists,
                       const Rcpp::NumericVector& values) {
  const r::GraphCall call(settings, lists);
  const ListReport found =
      inspect_lists(call.graph(), call.entries(), call.context(), r::optional<int>(lists, "bound"));
  const ValueReport weights = inspect_values(r::span(values), call.context());
  return Rcpp::List::create(
      Named("in_bounds") = found.in_bounds,
      Named("is_graph") =
          found.is_graph() &&
          (!call.graph().is_directed() || (are_arcs(call.graph(), call.context()) &&
                                           static_cast<double>(count_sent(call.graph())) ==
                                               Rcpp::as<double>(lists["arc_count"]))) &&
          (call.unit() == 0 || are_weights(call.graph(), call.graph().weights(), call.context())),
      Named("first_bad") = static_cast<double>(weights.first_bad + 1),
      Named("zeros") = static_cast<double>(weights.zeros),
      Named("weights") = static_cast<double>(weights.weights));
}

// Both ends of each edge in turn, the sender or else the smaller first, as igraph::make_graph()
// takes them.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector edge_ends_cpp(const Rcpp::List& settings, const Rcpp::List& graph) {
  const r::GraphCall call(settings, graph);
  const Graph& view = call.graph();
  Rcpp::NumericVector ends(
      r::allocate(REALSXP, view.is_directed() ? 2 * count_sent(view) : view.edge_ends()));
  double* out = ends.begin();
  for (const std::vector<Edge>& piece : list_edges(view, call.context())) {
    for (const Edge edge : piece) {
      *out++ = edge.from + 1;
      *out++ = edge.to + 1;
    }
  }
  return ends;
}

// Node i becomes node places[i]; nodes that get the same place become one.
// [[Rcpp::export(rng = false)]]
Rcpp::List renumber_graph_cpp(const Rcpp::List& settings, const Rcpp::List& graph,
                              const Rcpp::IntegerVector& places, int n) {
  const r::GraphCall call(settings, graph);
  Context& context = call.context();
  const Labels renumbered = r::from_r(places, context);
  EdgePieces edges = list_edges(call.graph(), context);
  renumber_ends(edges, context, [&](Node node) { return renumbered[node]; });
  WeightPieces weights = list_weights(call.graph(), call.unit(), context);
  return r::to_r(build_graph(n, std::move(edges), std::move(weights),
                             {call.unit() > 0, call.graph().is_directed()}, context),
                 context);
}

// `nodes` ascend.
// [[Rcpp::export(rng = false)]]
Rcpp::List subgraph_cpp(const Rcpp::List& settings, const Rcpp::List& graph,
                        const Rcpp::IntegerVector& nodes) {
  const r::SourceCall call(settings, graph);
  Context& context = call.context();
  return r::to_r(induced_subgraph(call.graph(), r::from_r(nodes, context), context).view(), context,
                 call.unit());
}

// [[Rcpp::export(rng = false)]]
Rcpp::IntegerVector largest_component_cpp(const Rcpp::List& settings, const Rcpp::List& graph) {
  const r::GraphCall call(settings, graph);
  Context& context = call.context();
  return r::to_r(find_components(call.graph(), context).largest(), context);
}

// The first edge that joins two nodes of one of the graph's modes, or NULL.
// [[Rcpp::export(rng = false)]]
SEXP edge_within_mode_cpp(const Rcpp::List& settings, const Rcpp::List& graph) {
  const r::GraphCall call(settings, graph);
  const std::optional<Edge> found = find_edge_within(call.graph());
  return found ? SEXP{Rcpp::IntegerVector::create(found->from + 1, found->to + 1)} : R_NilValue;
}

// Two `modes` that the edges allow, and the graph's `cycles`; or the edge at which they `clash`.
// [[Rcpp::export(rng = false)]]
Rcpp::List colour_in_two_cpp(const Rcpp::List& settings, const Rcpp::List& graph) {
  const r::GraphCall call(settings, graph);
  const Colouring found = colour_in_two(call.graph(), call.context());
  if (found.clash) {
    return Rcpp::List::create(
        Named("clash") = Rcpp::IntegerVector::create(found.clash->from + 1, found.clash->to + 1));
  }
  return Rcpp::List::create(
      Named("modes") = Rcpp::RawVector(found.colours.begin(), found.colours.end()),
      Named("components") = found.components, Named("cycles") = static_cast<double>(found.cycles));
}
