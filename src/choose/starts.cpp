#include "choose/starts.h"

#include <algorithm>
#include <limits>
#include <utility>

#include "blocks/merging.h"
#include "blocks/partition.h"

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
  if (k == 1 || ranks.reading().marks() == 1 ||
      (starts.converged && graph.edges() > kRoughStartEdges))
    return;
  SpectralOptions options;
  options.dims = k - 1;
  options.normalize = false;
  options.find_unreached = false;
  options.rough_products = kProductsWhenLarge;
  SpectralFit fit = fit_spectral(ranks, k, options, context);
  starts.converged |= fit.converged;
  // After the first, which wins ties, and before the last, from which the thorough route goes on.
  starts.all.insert(starts.all.begin() + 1, {"ranks of the weights", std::move(fit.labels)});
}

}  // namespace

Starts single_start(const GraphSource& graph, int k, const SpectralOptions& options,
                    Context& context) {
  SpectralFit fit = fit_spectral_start(graph, k, options, context);
  fit.embedding = {};
  Starts starts{{}, fit.converged};
  starts.all.push_back({"", std::move(fit.labels)});
  add_rank_start(graph, k, starts, context);
  Start best = likeliest_start(graph, k, std::move(starts.all), context);
  starts.all = {};
  starts.all.push_back(std::move(best));
  return starts;
}

Starts merged_starts(const GraphSource& graph, int k, const std::vector<int>& groups,
                     SpectralOptions options, Context& context) {
  context.reseed();
  options.rough_products = graph.edges() > kRoughStartEdges ? kProductsWhenLarge
                           : groups[0] > k                  ? kProductsBeyondK
                                                            : kProducts;
  options.find_unreached = false;
  const SpectralFit fit = fit_spectral(graph, groups[0], options, context);
  const std::string method =
      options.method == SpectralMethod::kPerturbed ? "perturbed" : "regularized";
  Starts starts{{}, fit.converged};
  for (const int count : groups) {
    const bool again = !starts.all.empty() && fit.embedding.count() > 0;
    Labels labels = again ? kmeans(fit.embedding.view(), fit.informed, count, context) : fit.labels;
    starts.all.push_back(
        {count == k ? method : method + ", " + std::to_string(count) + " groups merged",
         merge_groups(graph, std::move(labels), count, k, context)});
  }
  return starts;
}

Starts spectral_starts(const GraphSource& graph, int k, bool own_vectors, Context& context) {
  std::vector<std::vector<int>> embeddings{{k}};
  for (const int groups : {2 * k, 3 * k + 2}) {
    if (k == 1 || groups > std::min(graph.nodes() / 2, kMostGroups)) continue;
    if (own_vectors) embeddings.emplace_back();
    if (own_vectors || groups > 2 * k) embeddings.back().push_back(groups);
  }
  Starts starts;
  const auto add = [&](const std::vector<int>& groups, SpectralMethod method) {
    Starts more = merged_starts(graph, k, groups, by_method(method), context);
    if (starts.all.empty()) starts.converged = more.converged;
    for (Start& start : more.all) starts.all.push_back(std::move(start));
  };
  for (const std::vector<int>& groups : embeddings) add(groups, SpectralMethod::kRegularized);
  if (k > 1) add({k}, SpectralMethod::kPerturbed);
  if (!starts.converged) {
    // A faint community's vector can lie in the noise, and refinement still finds it from a clear
    // first split.
    SpectralOptions first_split = by_method(SpectralMethod::kPerturbed);
    first_split.dims = 1;
    starts.converged = merged_starts(graph, k, {k}, first_split, context).converged;
  }
  add_rank_start(graph, k, starts, context);
  return starts;
}

Start likeliest_start(const GraphSource& graph, int k, std::vector<Start> starts,
                      Context& context) {
  std::size_t best = 0;
  double highest = -std::numeric_limits<double>::infinity();
  for (std::size_t i = 0; i < starts.size() && starts.size() > 1; ++i) {
    const double likelihood = block_log_likelihood(
        count_block_ends(graph.with(WeightUse::kMark), starts[i].labels, k, context));
    if (likelihood <= highest) continue;
    highest = likelihood;
    best = i;
  }
  return std::move(starts[best]);
}

}  // namespace coterie
