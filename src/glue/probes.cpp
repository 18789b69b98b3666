// Entry points to inner parts of the engine, so that tests can set each beside its twin in R.
#include "glue/options.h"
#include "glue/source_call.h"

#include <string>

#include "blocks/starts.h"
#include "coterie/count_kernel.h"
#include "coterie/error.h"
#include "coterie/product_kernel.h"
#include "graph/distances.h"
#include "graph/triangles.h"
#include "growth/chain.h"
#include "multilevel/objectives.h"
#include "passes/components.h"

using namespace coterie;

// `panel` has a column for each node, and as many rows as a panel_width().
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix probe_product_cpp(const Rcpp::List& settings, const Rcpp::List& graph,
                                      const Rcpp::NumericMatrix& panel, bool tiled) {
  const r::GraphCall call(settings, graph);
  Context& context = call.context();
  const std::vector<float> in(panel.begin(), panel.end());
  std::vector<float> out(in.size());
  AdjacencyProduct(call.graph(), panel.nrow(), context, tiled)
      .apply(in.data(), out.data(), context);
  return {panel.nrow(), panel.ncol(), out.begin()};
}

// `columns` has as many columns as a panel_width().
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix probe_operator_cpp(const Rcpp::List& settings, const Rcpp::List& graph,
                                       const Rcpp::NumericMatrix& columns,
                                       const Rcpp::List& options) {
  const r::SourceCall call(settings, graph);
  Context& context = call.context();
  const SpectralOptions chosen = r::spectral_options(options);
  const Columns out(columns.nrow(), columns.ncol());
  GraphOperator(call.graph(), chosen.method, chosen.regularization.value_or(0), columns.ncol(),
                context)
      .apply(r::to_columns(columns).view(), out.view(), context);
  return r::to_r(out.view(), context);
}

// [[Rcpp::export(rng = false)]]
Rcpp::IntegerVector probe_kmeans_cpp(const Rcpp::List& settings, const Rcpp::NumericMatrix& points,
                                     int k) {
  const r::Engine engine(settings);
  Context& context = engine.context();
  return r::to_r(kmeans(r::to_columns(points).view(), Mask(points.nrow(), 1), k, context), context);
}

// The regularized matrix's start with `groups` groups, merged down to k.
// [[Rcpp::export(rng = false)]]
Rcpp::IntegerVector probe_merged_start_cpp(const Rcpp::List& settings, const Rcpp::List& graph,
                                           int k, int groups) {
  const r::SourceCall call(settings, graph);
  Context& context = call.context();
  return r::to_r(merged_starts(call.graph(), k, {Cut({}, groups)}, {}, context).all[0].labels,
                 context);
}

// [[Rcpp::export(rng = false)]]
double probe_triangle_ratio_cpp(const Rcpp::List& settings, const Rcpp::List& graph) {
  const r::GraphCall call(settings, graph);
  return triangle_ratio(call.graph(), call.context());
}

// Takes `node`, one of the `groups`, from its community to `to`. Returns the gain that the
// objective expects, then that of the way back. The objective is the evidence where `resolution` is
// 0.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector probe_gain_cpp(const Rcpp::List& settings, const Rcpp::List& graph,
                                   const Rcpp::IntegerVector& groups,
                                   const Rcpp::IntegerVector& labels, int node, int to,
                                   double resolution) {
  const r::GraphCall call(settings, graph);
  Context& context = call.context();
  const auto partition = [&](const Rcpp::IntegerVector& values) {
    return Partition{r::from_r(values, context), *std::max_element(values.begin(), values.end())};
  };
  const GroupGraph coarse = coarsen(GroupGraph(call.graph()), partition(groups), context);
  const Partition communities = partition(labels);
  const Group group = coarse.group(--node);
  const Label from = communities.labels[node];
  std::vector<double> links(communities.k + 1);
  const Graph& lists = coarse.graph();
  for (Offset end = lists.offset(node); end < lists.offset(node + 1); ++end) {
    links[communities.labels[lists.entries()[end]]] += lists.weight(end);
  }
  const Buffer<double> inside = links_inside(coarse, communities, context);
  const auto there_and_back = [&](auto objective) {
    objective.add_community();
    const auto departure = objective.leave(group, from, links[from]);
    const double gain = objective.gain(departure, to - 1, links[to - 1]);
    objective.move(departure, to - 1, links[to - 1]);
    return r::to_r(std::vector<double>{
        gain, objective.gain(objective.leave(group, to - 1, links[to - 1]), from, links[from])});
  };
  return resolution > 0 ? there_and_back(Modularity({resolution}, coarse, communities, inside))
                        : there_and_back(CommunityEvidence({}, coarse, communities, inside));
}

// [[Rcpp::export(rng = false)]]
Rcpp::IntegerVector probe_components_cpp(const Rcpp::List& settings, const Rcpp::List& graph) {
  const r::SourceCall call(settings, graph);
  Context& context = call.context();
  return r::to_r(find_components(call.graph(), context).of, context);
}

// Each task draws `draws` integers below `bound` from its own stream; task `failing` throws.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix probe_tasks_cpp(const Rcpp::List& settings, int tasks, int draws, int bound,
                                    int failing) {
  const r::Engine engine(settings);
  Matrix drawn(draws, tasks);
  const std::uint64_t seed = engine.context().seed();
  engine.context().run(tasks, [&](Offset task) {
    if (task + 1 == failing) throw Error("Task " + std::to_string(failing) + " failed.");
    Random random(seed, task);
    for (int i = 0; i < draws; ++i) drawn(i, static_cast<int>(task)) = random.below(bound);
  });
  return r::to_r(drawn);
}

// The share of sweeps in which each node is in the first node's tree, which needs no alignment.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector probe_same_tree_cpp(const Rcpp::List& settings, const Rcpp::List& graph, int k,
                                        double rho, int sweeps) {
  const r::GraphCall call(settings, graph);
  Context& context = call.context();
  const ForestSpace space(call.graph(), k, {}, context);
  Chain chain(space, rho, false, Random(context.seed()), context);
  std::vector<double> shares(space.graph().nodes());
  for (int sweep = 0; sweep < sweeps; ++sweep) {
    chain.sweep();
    for (Node node = 0; node < space.graph().nodes(); ++node) {
      if (chain.tree(node) == chain.tree(0)) shares[node] += 1.0 / sweeps;
    }
  }
  return r::to_r(shares);
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix probe_distances_cpp(const Rcpp::List& settings, const Rcpp::List& graph,
                                        const Rcpp::IntegerVector& sources, int cap) {
  const r::GraphCall call(settings, graph);
  Context& context = call.context();
  const DistanceTable table(call.graph(), r::from_r(sources, context), cap, context);
  Matrix result(table.rows(), table.cols());
  for (Node row = 0; row < table.rows(); ++row) {
    table.with_row(row, [&](const auto* distances) {
      for (Node col = 0; col < table.cols(); ++col) result(row, col) = distances[col];
    });
  }
  return r::to_r(result);
}

// For each of `nodes`, how many neighbours have each label. Labels may be NA.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix probe_counts_cpp(const Rcpp::List& settings, const Rcpp::List& graph,
                                     const Rcpp::IntegerVector& labels, int k,
                                     const Rcpp::IntegerVector& nodes) {
  const r::GraphCall call(settings, graph);
  Context& context = call.context();
  const NeighborCounter counter(r::from_r(labels, context), k, call.graph().reading(), context);
  const std::vector<Node> wanted = r::from_r(nodes, context);
  Matrix result(static_cast<int>(wanted.size()), counter.columns());
  for_chunks(context, node_chunks(call.graph(), wanted), [&](NodeRange range) {
    std::vector<std::int32_t> counts(counter.width());
    for (Node i = range.begin; i < range.end; ++i) {
      counter.count(call.graph(), wanted[i], counts.data());
      for (int m = 0; m < counter.columns(); ++m) result(i, m) = counts[m];
    }
  });
  return r::to_r(result);
}
