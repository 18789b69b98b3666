#include "blocks/sample_clustering.h"

#include <tuple>
#include <utility>

#include "embed/sample_rows.h"
#include "passes/pass.h"
#include "passes/subgraph.h"

namespace coterie {
namespace {

// Two nodes share neighbours only within a mode, so each mode's rows are clustered apart.
SpectralFit cluster_rows(const GraphSource& graph, Span<Node> sample, int k,
                         const SpectralOptions& spectral, Context& context) {
  const SampleRowOptions rows{spectral.method == SpectralMethod::kRegularized, spectral.normalize,
                              spectral.dims, informative_vectors(graph, k)};
  const Modes& modes = graph.modes();
  if (!modes) return fit_sample_rows(graph, sample, k, rows, context);
  SpectralFit fit;
  fit.labels.resize(sample.size());
  fit.informed.resize(sample.size());
  for (const int mode : {0, 1}) {
    const std::vector<Node> places = nodes_where(
        static_cast<Node>(sample.size()), [&](Node i) { return modes.of_node(sample[i]) == mode; });
    if (places.empty()) continue;
    std::vector<Node> own = places;
    for (Node& node : own) node = sample[node];
    const SpectralFit part = fit_sample_rows(graph, own, modes.labels(mode, k), rows, context);
    fit.converged &= part.converged;
    for (std::size_t i = 0; i < places.size(); ++i) {
      fit.labels[places[i]] = modes.first(mode) + part.labels[i];
      fit.informed[places[i]] = part.informed[i];
    }
  }
  return fit;
}

struct ClusteredSample {
  Labels labels;  // kNoLabel where the vectors say nothing
  std::vector<double> eigenvalues;
  Mask converged;  // one flag
  auto parts() { return std::tie(labels, eigenvalues, converged); }
};

// As wire.h can carry them: an option that is unset is -1.
struct BaseOptions {
  bool whole_rows;
  SpectralMethod method;
  int normalize;
  int dims;
  std::uint64_t seed;
};

// The sample's edges and vectors take more memory than all the rest of a fit, so a worker has them.
ClusteredSample cluster_by_base(const GraphSource& graph, Context& context, const Labels& sample,
                                const int& k, const std::vector<BaseOptions>& base) {
  context.reseed(base[0].seed);
  SpectralOptions spectral;
  spectral.method = base[0].method;
  if (base[0].normalize >= 0) spectral.normalize = base[0].normalize > 0;
  if (base[0].dims >= 0) spectral.dims = base[0].dims;
  SpectralFit fit =
      base[0].whole_rows
          ? cluster_rows(graph, sample, k, spectral, context)
          : fit_spectral(induced_subgraph(graph, sample, context).view(), k, spectral, context);
  for (std::size_t i = 0; i < sample.size(); ++i) {
    if (!fit.informed[i]) fit.labels[i] = kNoLabel;
  }
  return {std::move(fit.labels),
          std::move(fit.eigenvalues),
          {static_cast<std::uint8_t>(fit.converged)}};
}
const Pass kClusterByBase("cluster the sample", cluster_by_base, true);

}  // namespace

Labels one_community_in(const GraphSource& graph, Span<Node> sample) {
  Labels labels;
  for (const Node node : sample) labels.push_back(graph.modes().first(graph.modes().of_node(node)));
  return labels;
}

SpectralFit cluster_sample(const GraphSource& graph, Span<Node> sample, int k,
                           const PredictiveOptions& options, Context& context) {
  SpectralFit fit;
  const bool trivial = sample.empty() || k == graph.modes().count();
  if (trivial || options.base) {
    fit.labels = trivial ? one_community_in(graph, sample) : options.base(sample);
    return fit;
  }
  const SpectralOptions& spectral = options.spectral;
  const std::vector<BaseOptions> base{{options.whole_rows, spectral.method,
                                       spectral.normalize ? int{*spectral.normalize} : -1,
                                       spectral.dims.value_or(-1), context.draw_host_seed()}};
  const Labels nodes(sample.begin(), sample.end());
  // A worker does not know the modes.
  ClusteredSample found = graph.modes() ? cluster_by_base(graph, context, nodes, k, base)
                                        : kClusterByBase(graph, context, nodes, k, base);
  fit.labels = std::move(found.labels);
  fit.eigenvalues = std::move(found.eigenvalues);
  fit.converged = found.converged[0] != 0;
  return fit;
}

}  // namespace coterie
