#include "infer/runs.h"

#include <utility>

namespace coterie {

std::vector<Run> fit_thinned_graphs(const Graph& graph, const AutoOptions& options,
                                    const Thinning& series, int first,
                                    const std::vector<std::uint64_t>& seeds,
                                    const Allowance& allowance, Context& context) {
  // A run has its copy of the graph, and the larger of the search's memory and the budget.
  constexpr double kBytesPerEnd = sizeof(Node) + sizeof(Weight) + sizeof(Arc);
  const auto ends = static_cast<double>(graph.edge_ends());
  // Belief propagation has a message of a few numbers for each end and community.
  constexpr double kMostBudgetPerEnd = 1000;
  const double bytes =
      kBytesPerEnd * ends + std::max(multilevel_bytes(graph.nodes(), ends / 2),
                                     std::min(options.memory, kMostBudgetPerEnd * ends));
  std::vector<Run> runs(seeds.size());
  run_side_by_side(seeds, bytes, allowance, "Fitting the runs", context, [&](int i, Context& own) {
    const OwnedGraph thinned = thin_edges(graph, series, first + i, own);
    AutoFit found = fit_automatically(thinned.view(), options, own);
    runs[i].structure = found.structure;
    runs[i].labels =
        split_by_mode(graph.modes(), Partition::of(std::move(found).labels())).partition.labels;
  });
  return runs;
}

}  // namespace coterie
