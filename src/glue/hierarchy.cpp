// Glue for the hierarchy that a nested fit keeps: to R, back from it, and what is computed from it.
#include "glue/results.h"

#include <string>
#include <utility>

#include "blocks/partition_summary.h"
#include "coterie/error.h"
#include "multilevel/block_search.h"
#include "multilevel/group_pairs.h"
#include "multilevel/multilevel.h"

using namespace coterie;
using Rcpp::Named;

namespace {

[[noreturn]] void damaged() { throw Error("This fit is damaged: its hierarchy is not whole."); }

// `size` labels, each below `most`.
Partition partition_from_r(const Rcpp::IntegerVector& values, Offset size, Offset most,
                           Context& context) {
  Partition partition{r::from_r(values, context), 0};
  for (const Label label : partition.labels) {
    if (label < 0 || label >= most) damaged();
    partition.k = std::max(partition.k, label + 1);
  }
  if (values.size() != size) damaged();
  return partition;
}

// list(nodes, volume, inner) and perhaps `skew`, each with a value for every group.
std::vector<Group> groups_from_r(const Rcpp::List& columns) {
  const Rcpp::NumericVector nodes = columns["nodes"];
  const Rcpp::NumericVector volume = columns["volume"];
  const Rcpp::NumericVector inner = columns["inner"];
  if (nodes.size() == 0 || volume.size() != nodes.size() || inner.size() != nodes.size()) damaged();
  const auto skew =
      r::optional<Rcpp::NumericVector>(columns, "skew").value_or(Rcpp::NumericVector(nodes.size()));
  if (skew.size() != nodes.size()) damaged();
  std::vector<Group> groups(nodes.size());
  for (R_xlen_t i = 0; i < nodes.size(); ++i)
    groups[i] = {nodes[i], volume[i], inner[i], 0, skew[i]};
  return groups;
}

Rcpp::List groups_to_r(const std::vector<Group>& groups) {
  Rcpp::List columns = Rcpp::List::create(Named("nodes") = r::column(groups, &Group::nodes),
                                          Named("volume") = r::column(groups, &Group::volume),
                                          Named("inner") = r::column(groups, &Group::inner));
  if (std::any_of(groups.begin(), groups.end(),
                  [](const Group& group) { return group.skew != 0; })) {
    columns["skew"] = r::column(groups, &Group::skew);
  }
  return columns;
}

// The groups' `totals`, and their `pairs`: list(counts, to, edges), as graph_of_pairs() takes them.
// `to` counts from 0. A graph with the same pairs `like` another shares `to` with it. A `one_way`
// graph adds `back`.
Rcpp::List graph_to_r(const GroupGraph& groups, bool one_way,
                      const std::optional<Rcpp::List>& like = {}) {
  const Graph& graph = groups.graph();
  Rcpp::IntegerVector counts(graph.nodes());
  Rcpp::IntegerVector to(r::allocate(INTSXP, like ? 0 : graph.edges()));
  // Many whole numbers are kept as integers, in half the memory.
  constexpr Offset kManyPairs = 1 << 20;
  const bool whole =
      graph.edges() > kManyPairs &&
      std::all_of(graph.weights(), graph.weights() + graph.edge_ends(), [](Weight weight) {
        return weight < 1e9F && weight == static_cast<Weight>(static_cast<int>(weight));
      });
  const Rcpp::RObject edges(r::allocate(whole ? INTSXP : REALSXP, graph.edges()));
  int* next_to = to.begin();
  int* next_count = whole ? INTEGER(edges) : nullptr;
  double* next_edges = whole ? nullptr : REAL(edges);
  for_pairs(groups, [&, count = counts.begin()](Node from, Node other, double weight) {
    ++count[from];
    if (!like) *next_to++ = other;
    if (whole) *next_count++ = static_cast<int>(weight);
    if (!whole) *next_edges++ = weight;
  });
  if (like) to = Rcpp::as<Rcpp::List>((*like)["pairs"])["to"];
  Rcpp::List pairs =
      Rcpp::List::create(Named("counts") = counts, Named("to") = to, Named("edges") = edges);
  if (one_way) pairs["back"] = r::to_r(list_back_weights(groups));
  return Rcpp::List::create(Named("totals") = groups_to_r(groups.groups()), Named("pairs") = pairs);
}

bool is_one_way(const Rcpp::List& groups) {
  return Rcpp::as<Rcpp::List>(groups["pairs"]).containsElementNamed("back");
}

GroupGraph graph_from_r(const Rcpp::List& hierarchy) {
  const Rcpp::List pairs = hierarchy["pairs"];
  return graph_of_pairs(
      groups_from_r(hierarchy["totals"]), r::span(Rcpp::as<Rcpp::IntegerVector>(pairs["counts"])),
      r::span(Rcpp::as<Rcpp::IntegerVector>(pairs["to"])),
      r::span(Rcpp::as<Rcpp::NumericVector>(pairs["edges"])),
      r::span(Rcpp::as<Rcpp::NumericVector>(pairs[is_one_way(hierarchy) ? "back" : "edges"])));
}

Levels levels_from_r(const Rcpp::List& levels, Node groups, Context& context) {
  Levels result(groups);
  result.partitions.clear();
  for (const SEXP level : levels) {
    result.partitions.push_back(partition_from_r(level, groups, groups, context));
  }
  if (levels.size() == 0 || result.partitions[0].k != groups) damaged();
  return result;
}

// list(counts, groups, shares): node i has the next counts[i] of the shares.
Rcpp::List posterior_to_r(const ListedPosterior& posterior, Context& context) {
  const std::vector<Offset>& starts = posterior.starts;
  const std::vector<Share>& shares = posterior.shares;
  const auto size = static_cast<Offset>(shares.size());
  return Rcpp::List::create(
      Named("kind") = "listed",
      Named("counts") = r::tabulate<Rcpp::RawVector>(
          static_cast<Offset>(starts.size()) - 1, context,
          [&](Offset i) { return static_cast<Rbyte>(starts[i + 1] - starts[i]); }),
      Named("groups") = r::tabulate<Rcpp::IntegerVector>(
          size, context, [&](Offset i) { return shares[i].label + 1; }),
      Named("shares") = r::tabulate<Rcpp::NumericVector>(
          size, context, [&](Offset i) { return shares[i].probability; }));
}

ListedPosterior posterior_from_r(const Rcpp::List& list, Node groups, Context& context) {
  const Rcpp::RawVector counts = list["counts"];
  const Rcpp::NumericVector shares = list["shares"];
  const Labels labels = partition_from_r(list["groups"], shares.size(), groups, context).labels;
  ListedPosterior posterior{{0}, std::vector<Share>(labels.size())};
  for (const Rbyte count : r::span(counts)) {
    posterior.starts.push_back(posterior.starts.back() + count);
  }
  if (posterior.starts.back() != shares.size()) damaged();
  for (R_xlen_t i = 0; i < shares.size(); ++i) posterior.shares[i] = {labels[i], shares[i]};
  return posterior;
}

// What a fit says of its levels, and of the chosen one. `level_fields()` reads it.
Rcpp::List describe_levels(const MultilevelFit& fit, Context& context) {
  const Partition& groups = fit.hierarchy.groups;
  const GroupGraph& graph = fit.hierarchy.graph;
  const Levels& levels = fit.hierarchy.levels;
  const ListedPosterior& posterior = fit.posterior;
  const GroupGraph& by_count = fit.by_count ? *fit.by_count : graph;
  const auto count = static_cast<R_xlen_t>(levels.partitions.size());
  Rcpp::List partitions(count);
  Rcpp::NumericVector modularities(count);
  Rcpp::NumericVector evidences(count);
  for (R_xlen_t i = 0; i < count; ++i) {
    const std::vector<Group> communities = sum_groups(graph, levels.partitions[i], context);
    partitions[i] = r::to_r(levels.partitions[i].labels, context);
    modularities[i] =
        graph.volume() > 0
            ? modularity(fit.by_count ? sum_groups(fit.by_weight ? *fit.by_weight : by_count,
                                                   levels.partitions[i], context)
                                      : communities)
            : NA_REAL;
    evidences[i] = evidence_of_totals(communities);
  }

  const Partition& level = levels.partitions[levels.chosen];
  const std::vector<Group> communities = sum_groups(graph, level, context);
  const std::vector<double> spread = spread_of_rest(communities);
  const Labels labels = groups.merged(level).labels;
  const auto probability =
      r::tabulate<Rcpp::NumericVector>(static_cast<Offset>(labels.size()), context, [&](Offset i) {
        return probability_of(posterior, static_cast<Node>(i), labels[i], level.labels, spread);
      });
  const auto log_likelihood = [&](const GroupGraph& blocks) {
    return fit.one_way ? directed_log_likelihood(blocks) : block_log_likelihood(blocks);
  };
  Rcpp::List result = Rcpp::List::create(
      Named("partitions") = partitions, Named("modularities") = modularities,
      Named("evidences") = evidences, Named("chosen") = levels.chosen + 1,
      Named("labels") = r::to_r(labels, context), Named("probability") = probability,
      Named("spread") = r::to_r(spread),
      Named("totals") =
          groups_to_r(fit.by_count ? sum_groups(by_count, level, context) : communities),
      Named("block_log_lik") = level.k == graph.nodes()
                                   ? log_likelihood(by_count)
                                   : log_likelihood(coarsen(by_count, level, context)));
  if (fit.by_weight) result["strengths"] = groups_to_r(communities);
  if (level.k > kMostDenseCommunities) return result;
  result["block_ends"] = r::to_r(block_ends(by_count, level));
  if (fit.by_weight) result["block_weights"] = r::to_r(block_ends(*fit.by_weight, level));
  return result;
}

// The labels with a listed posterior over them, whose rest is `spread`.
Rcpp::List flat_to_r(const Labels& labels, const ListedPosterior& posterior,
                     const std::vector<double>& spread, Context& context) {
  const Labels same = Partition::singletons(static_cast<Node>(spread.size())).labels;
  const auto probability =
      r::tabulate<Rcpp::NumericVector>(static_cast<Offset>(labels.size()), context, [&](Offset i) {
        return probability_of(posterior, static_cast<Node>(i), labels[i], same, spread);
      });
  Rcpp::List listed = posterior_to_r(posterior, context);
  listed["spread"] = r::to_r(spread);
  return Rcpp::List::create(Named("labels") = r::to_r(labels, context), Named("posterior") = listed,
                            Named("probability") = probability);
}

}  // namespace

Rcpp::List r::to_r(const BlockFit& fit, Context& context) {
  return flat_to_r(fit.blocks.partition.labels, fit.posterior, fit.spread, context);
}

Rcpp::List r::labels_to_r(const Graph& graph, Partition groups, Levels levels,
                          ListedPosterior posterior, bool spanning, Context& context) {
  if (spanning || groups.k > kMostDenseCommunities || levels.partitions.size() > 1) {
    return to_r(
        fit_of_labels(graph, std::move(groups), std::move(levels), std::move(posterior), context),
        context);
  }
  std::vector<double> spread = groups.sizes();
  for (double& share : spread) share /= graph.nodes();
  return flat_to_r(groups.labels, posterior, spread, context);
}

Rcpp::List r::to_r(MultilevelFit fit, Context& context) {
  const Rcpp::List levels = describe_levels(fit, context);
  // The engine's copy is freed before the pairs, which are larger still, are copied.
  const Rcpp::List posterior = posterior_to_r(std::exchange(fit.posterior, {}), context);
  Rcpp::List hierarchy = graph_to_r(fit.hierarchy.graph, false);
  hierarchy.push_front(to_r(fit.hierarchy.groups.labels, context), "groups");
  for (const auto& [name, other] :
       {std::pair("by_count", &fit.by_count), std::pair("by_weight", &fit.by_weight)}) {
    if (!*other) continue;
    const Rcpp::List saved = graph_to_r(**other, fit.one_way, hierarchy);
    hierarchy[name] = saved;
  }
  return Rcpp::List::create(Named("hierarchy") = hierarchy, Named("posterior") = posterior,
                            Named("levels") = levels);
}

// A fit's levels, with one of k communities chosen, and added if need be.
// [[Rcpp::export(rng = false)]]
Rcpp::List cut_levels_cpp(const Rcpp::List& settings, const Rcpp::List& hierarchy,
                          const Rcpp::List& posterior, int k, bool keep_connected) {
  const r::Engine engine(settings);
  Context& context = engine.context();
  GroupGraph graph = graph_from_r(hierarchy);
  const Node size = graph.nodes();
  ListedPosterior listed = posterior_from_r(posterior, size, context);
  Partition groups = partition_from_r(hierarchy["groups"],
                                      static_cast<Offset>(listed.starts.size()) - 1, size, context);
  Levels levels = levels_from_r(hierarchy["levels"], size, context);
  if (k > size) damaged();
  cut_levels(graph, levels, k, keep_connected, context);
  const auto another = [&](const char* name) -> std::optional<GroupGraph> {
    const auto saved = r::optional<Rcpp::List>(hierarchy, name);
    if (!saved) return std::nullopt;
    GroupGraph other = graph_from_r(*saved);
    if (other.nodes() != size) damaged();
    return other;
  };
  return describe_levels(
      {{std::move(groups), std::move(graph), std::move(levels)},
       std::move(listed),
       another("by_count"),
       another("by_weight"),
       hierarchy.containsElementNamed("by_count") && is_one_way(hierarchy["by_count"])},
      context);
}

// The graph of the communities that `level` makes of the groups.
// [[Rcpp::export(rng = false)]]
Rcpp::List level_graph_cpp(const Rcpp::List& settings, const Rcpp::List& hierarchy,
                           const Rcpp::IntegerVector& level) {
  const r::Engine engine(settings);
  Context& context = engine.context();
  const GroupGraph graph = graph_from_r(hierarchy);
  const Partition partition = partition_from_r(level, graph.nodes(), graph.nodes(), context);
  return graph_to_r(coarsen(graph, partition, context), is_one_way(hierarchy));
}

// The likeliest community of each of `nodes`, under the planted model of communities with these
// `totals`. The other nodes' `labels` may be NA.
// [[Rcpp::export(rng = false)]]
Rcpp::List predict_planted_cpp(const Rcpp::List& settings, const Rcpp::List& graph,
                               const Rcpp::IntegerVector& labels, const Rcpp::IntegerVector& nodes,
                               const Rcpp::List& totals, const Rcpp::NumericMatrix& log_odds) {
  const r::GraphCall call(settings, graph);
  Context& context = call.context();
  const std::vector<Group> groups = groups_from_r(totals);
  if (log_odds.size() > 0 &&
      (log_odds.nrow() != static_cast<int>(groups.size()) || log_odds.ncol() != nodes.size()))
    damaged();
  const PlantedModel model(groups, bool{call.graph().modes()});
  return r::to_r(model.predict(call.graph(), r::from_r(nodes, context), r::from_r(labels, context),
                               r::from_r(log_odds), context),
                 context);
}
