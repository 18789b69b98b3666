// Glue for making graphs and taking them apart.
#include "glue/source.h"

#include <utility>

#include "coterie/parallel.h"
#include "graph/inspect.h"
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

}  // namespace

// `ends` is a two-column matrix, integer or double, of positions in 1 .. n.
// [[Rcpp::export(rng = false)]]
Rcpp::List graph_from_positions_cpp(const Rcpp::List& settings, SEXP ends, int n) {
  const r::Engine engine(settings);
  Context& context = engine.context();
  const Offset size = Rf_xlength(ends) / 2;
  EdgePieces edges = TYPEOF(ends) == INTSXP
                         ? pair_up(INTEGER(ends), INTEGER(ends) + size, size, 1, context)
                         : pair_up(REAL(ends), REAL(ends) + size, size, 1, context);
  return r::to_r(build_graph(n, std::move(edges), context), context);
}

// [[Rcpp::export(rng = false)]]
Rcpp::List graph_from_integers_cpp(const Rcpp::List& settings, const Rcpp::IntegerVector& from,
                                   const Rcpp::IntegerVector& to) {
  const r::Engine engine(settings);
  Context& context = engine.context();
  EdgePieces edges = pair_up<int>(from.begin(), to.begin(), from.size(), 0, context);
  const std::vector<Node> ids = rank_integer_ids(edges, context);
  Rcpp::List result =
      r::to_r(build_graph(static_cast<Node>(ids.size()), std::move(edges), context), context);
  result["nodes"] = Rcpp::IntegerVector(ids.begin(), ids.end());
  return result;
}

// `lists` are the columns of a sparse matrix, found in bounds. Its zero `values` are no edges.
// [[Rcpp::export(rng = false)]]
Rcpp::List graph_from_entries_cpp(const Rcpp::List& settings, const Rcpp::List& lists,
                                  const Rcpp::NumericVector& values) {
  const r::GraphCall call(settings, lists);
  Context& context = call.context();
  const Graph& columns = call.graph();
  const Span<double> weights = r::span(values);
  const Chunks<Node> chunks = node_chunks(columns);
  EdgePieces edges(chunks.size());
  for_chunks(context, chunks, [&](NodeRange range) {
    std::vector<Edge> piece;
    piece.reserve(columns.offset(range.end) - columns.offset(range.begin));
    for (Node col = range.begin; col < range.end; ++col) {
      for (Offset i = columns.offset(col); i < columns.offset(col + 1); ++i) {
        if (weights.empty() || weights[i] != 0) piece.push_back({columns.entries()[i], col});
      }
    }
    edges[range.index] = std::move(piece);
  });
  const Offset above = count_ascending(edges);
  Rcpp::List result = r::to_r(build_graph(columns.nodes(), std::move(edges), context), context);
  result["above"] = static_cast<double>(above);
  return result;
}

// [[Rcpp::export(rng = false)]]
Rcpp::List inspect_cpp(const Rcpp::List& settings, const Rcpp::List& lists,
                       const Rcpp::NumericVector& values) {
  const r::GraphCall call(settings, lists);
  const ListReport found = inspect_lists(call.graph(), call.entries(), call.context());
  const ValueReport weights = inspect_values(r::span(values), call.context());
  return Rcpp::List::create(Named("in_bounds") = found.in_bounds,
                            Named("is_graph") = found.is_graph(),
                            Named("first_bad") = static_cast<double>(weights.first_bad + 1),
                            Named("zeros") = static_cast<double>(weights.zeros),
                            Named("weights") = static_cast<double>(weights.weights));
}

// Both ends of each edge in turn, the smaller first, as igraph::make_graph() takes them.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector edge_ends_cpp(const Rcpp::List& settings, const Rcpp::List& graph) {
  const r::GraphCall call(settings, graph);
  const Graph& view = call.graph();
  Rcpp::NumericVector ends(r::allocate(REALSXP, view.edge_ends()));
  double* out = ends.begin();
  for (const std::vector<Edge>& piece : list_edges(view, call.context())) {
    for (const Edge edge : piece) {
      *out++ = edge.from + 1;
      *out++ = edge.to + 1;
    }
  }
  return ends;
}

// The values of a sparse adjacency matrix.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector ones_cpp(const Rcpp::List& settings, double size) {
  const r::Engine engine(settings);
  return r::tabulate<Rcpp::NumericVector>(static_cast<Offset>(size), engine.context(),
                                          [](Offset) { return 1.0; });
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
  return r::to_r(build_graph(n, std::move(edges), context), context);
}

// `nodes` ascend.
// [[Rcpp::export(rng = false)]]
Rcpp::List subgraph_cpp(const Rcpp::List& settings, const Rcpp::List& graph,
                        const Rcpp::IntegerVector& nodes) {
  const r::SourceCall call(settings, graph);
  Context& context = call.context();
  return r::to_r(induced_subgraph(call.graph(), r::from_r(nodes, context), context).view(),
                 context);
}

// [[Rcpp::export(rng = false)]]
Rcpp::IntegerVector largest_component_cpp(const Rcpp::List& settings, const Rcpp::List& graph) {
  const r::GraphCall call(settings, graph);
  Context& context = call.context();
  return r::to_r(find_components(call.graph(), context).largest(), context);
}
