#include "blocks/starts.h"

#include <algorithm>
#include <utility>

#include "blocks/likeliest.h"
#include "blocks/merging.h"

namespace coterie {
namespace {

// The most products for a start. Vectors beyond the k-th often lie in the noise, and on a large
// graph so may those before.
constexpr int kProducts = 300;
constexpr int kProductsBeyondK = 80;
constexpr int kProductsWhenLarge = 60;
// Merging takes time in the cube of the groups.
constexpr int kMostGroups = 200;

SpectralOptions by_method(SpectralMethod method) {
  SpectralOptions options;
  options.method = method;
  return options;
}

// Where edges fall at random and only their weights differ, strengths show little. The leading
// vectors of the matrix of centred ranks show the communities. A large graph is spared them if its
// strengths gave a clear start.
void add_rank_start(const GraphSource& graph, int k, Starts& starts, Context& context) {
  const GraphSource ranks = graph.with(WeightUse::kMark);
  if (k == graph.modes().count() || ranks.reading().marks() == 1 ||
      (starts.converged && graph.edges() > kRoughStartEdges))
    return;
  SpectralOptions options;
  options.dims = std::max(informative_vectors(graph, k) - 1, 1);
  options.normalize = false;
  options.find_unreached = false;
  options.rough_products = kProductsWhenLarge;
  SpectralFit fit = fit_spectral(ranks, k, options, context);
  starts.converged |= fit.converged;
  // After the first, which wins ties, and before the last, from which the thorough route goes on.
  starts.all.insert(starts.all.begin() + 1, {"ranks of the weights", std::move(fit.labels)});
}

// Calls visit(name, fit) for the fits that use direction. A large graph stops at the first whose
// vectors converge, and gets none if those without direction have.
template <class Visit>
void for_directed_fits(const GraphSource& graph, int k, const SpectralOptions& options,
                       bool& converged, Context& context, const Visit& visit) {
  for (const auto& [flow, name] :
       {std::pair(Flow::kNet, "net flow"), std::pair(Flow::kOut, "singular vectors")}) {
    if (!graph.is_directed() || k == 1 || (converged && graph.edges() > kRoughStartEdges)) return;
    SpectralFit fit = fit_spectral(graph.with(flow), k, options, context);
    converged |= fit.converged;
    visit(name, std::move(fit));
  }
}

void add_directed_starts(const GraphSource& graph, int k, Starts& starts, Context& context) {
  SpectralOptions options;
  options.find_unreached = false;
  // Each product is two steps.
  options.rough_products = (graph.edges() > kRoughStartEdges ? kProductsWhenLarge : kProducts) / 2;
  for_directed_fits(graph, k, options, starts.converged, context,
                    [&](const char* name, SpectralFit fit) {
                      starts.all.insert(starts.all.begin() + 1, {name, std::move(fit.labels)});
                    });
}

}  // namespace

Starts merged_starts(const GraphSource& graph, int k, const std::vector<Cut>& cuts,
                     SpectralOptions options, Context& context) {
  context.reseed();
  options.rough_products = graph.edges() > kRoughStartEdges ? kProductsWhenLarge
                           : cuts[0].groups > k             ? kProductsBeyondK
                                                            : kProducts;
  options.find_unreached = false;
  const SpectralFit fit =
      fit_spectral(graph.with_row_labels(cuts[0].row_groups), cuts[0].groups, options, context);
  const std::string method =
      options.method == SpectralMethod::kPerturbed ? "perturbed" : "regularized";
  Starts starts{{}, fit.converged};
  for (const auto [count, row_groups] : cuts) {
    const bool first = starts.all.empty();
    if (!first && fit.embedding.count() == 0 && graph.modes()) break;
    Labels labels = first || fit.embedding.count() == 0
                        ? fit.labels
                        : kmeans_by_mode(fit.embedding.view(), fit.informed, count,
                                         {graph.modes().of, row_groups}, context);
    starts.all.push_back(
        {count == k ? method : method + ", " + std::to_string(count) + " groups merged",
         merge_groups(graph, std::move(labels), count, row_groups, k, context)});
  }
  return starts;
}

Starts single_start(const GraphSource& graph, int k, const SpectralOptions& options,
                    Context& context) {
  SpectralOptions own = options;
  // Where only direction shows the communities, the vectors without it never converge.
  if (graph.is_directed() && graph.edges() > kRoughStartEdges)
    own.rough_products = kProductsWhenLarge;
  SpectralFit fit = fit_spectral_start(graph, k, own, context);
  fit.embedding = {};
  Starts starts{{}, fit.converged};
  starts.all.push_back({"", std::move(fit.labels)});
  add_directed_starts(graph, k, starts, context);
  add_rank_start(graph, k, starts, context);
  Start best = likeliest_start(graph, k, std::move(starts.all), context);
  starts.all = {};
  starts.all.push_back(std::move(best));
  return starts;
}

Starts spectral_starts(const GraphSource& graph, int k, bool own_vectors, Context& context) {
  const Modes& modes = graph.modes();
  const Cut plain(modes, k);
  const bool trivial = k == modes.count();
  std::vector<std::vector<Cut>> embeddings{{plain}};
  for (const Cut finer : {Cut(modes, k, 2), Cut(modes, k, 3, 2)}) {
    if (trivial || finer.groups > std::min(graph.nodes() / 2, kMostGroups)) continue;
    if (own_vectors) embeddings.emplace_back();
    if (own_vectors || finer.groups > 2 * k) embeddings.back().push_back(finer);
  }
  Starts starts;
  const auto add = [&](const std::vector<Cut>& cuts, SpectralMethod method) {
    Starts more = merged_starts(graph, k, cuts, by_method(method), context);
    if (starts.all.empty()) starts.converged = more.converged;
    for (Start& start : more.all) starts.all.push_back(std::move(start));
  };
  for (const std::vector<Cut>& cuts : embeddings) add(cuts, SpectralMethod::kRegularized);
  if (!trivial) add({plain}, SpectralMethod::kPerturbed);
  add_directed_starts(graph, k, starts, context);
  if (!starts.converged) {
    // A faint community's vector can lie in the noise, and refinement still finds it from a clear
    // first split.
    SpectralOptions first_split = by_method(SpectralMethod::kPerturbed);
    first_split.dims = 1;
    starts.converged = merged_starts(graph, k, {plain}, first_split, context).converged;
  }
  add_rank_start(graph, k, starts, context);
  return starts;
}

SpectralFit likeliest_spectral(const GraphSource& graph, int k, const SpectralOptions& options,
                               Context& context) {
  // Where the graph has direction, that may be all that shows the communities.
  SpectralOptions first = options;
  if (graph.is_directed() && first.solver == Solver::kEither) first.solver = Solver::kBlock;
  SpectralFit best = fit_spectral(graph, k, first, context);
  bool converged = best.converged;
  for_directed_fits(graph, k, options, converged, context, [&](const char*, SpectralFit fit) {
    if (index_of_likeliest(graph, {&best.labels, &fit.labels}, k, context) == 1)
      best = std::move(fit);
  });
  return best;
}

Start likeliest_start(const GraphSource& graph, int k, std::vector<Start> starts,
                      Context& context) {
  std::vector<const Labels*> rivals;
  rivals.reserve(starts.size());
  for (const Start& start : starts) rivals.push_back(&start.labels);
  return std::move(starts[index_of_likeliest(graph, rivals, k, context)]);
}

}  // namespace coterie
