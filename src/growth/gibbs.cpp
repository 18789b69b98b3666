#include "growth/gibbs.h"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <numeric>
#include <string>
#include <utility>

#include "coterie/error.h"
#include "growth/attachment.h"
#include "growth/chain.h"
#include "growth/forest_tally.h"
#include "growth/open_chain.h"
#include "passes/components.h"
#include "passes/fragments.h"
#include "passes/subgraph.h"

namespace coterie {
namespace {

// Counts the sweeps of all chains.
class SweepRunner {
 public:
  SweepRunner(const GibbsOptions& options, Context& context)
      : options_(options), context_(context) {}

  // Calls visit(sweep) after each, counting from 1 at the end of the burn-in.
  template <class AnyChain, class Visit>
  void run(AnyChain& chain, const Visit& visit) {
    const double total =
        (static_cast<double>(options_.burn_in) + options_.sweeps) * options_.chains;
    for (Offset sweep = 1 - Offset{options_.burn_in}; sweep <= options_.sweeps; ++sweep) {
      context_.progress("Sampling forests", static_cast<double>(swept_++) / total);
      chain.sweep();
      visit(sweep);
    }
  }

 private:
  const GibbsOptions& options_;
  Context& context_;
  std::atomic<Offset> swept_{0};
};

// A chain with any number of trees. Its tally has the sweeps with one number.
struct OpenRun {
  ForestTally tally;
  std::vector<double> sweeps_with;  // each number of trees
  std::vector<double> root;         // over all sweeps
  double rho = 0;
};

void count_sweep(int trees, std::vector<double>& sweeps_with) {
  sweeps_with.resize(std::max<std::size_t>(sweeps_with.size(), trees + 1));
  ++sweeps_with[trees];
}

int commonest(const std::vector<double>& sweeps_with) {
  return static_cast<int>(std::max_element(sweeps_with.begin(), sweeps_with.end()) -
                          sweeps_with.begin());
}

// Without `k`, it tallies the number of trees that the end of the burn-in favours.
OpenRun run_open_chain(OpenChain chain, Span<Node> nodes, std::optional<int> k, Offset number,
                       const GibbsOptions& options, SweepRunner& runner, Context& context) {
  // A guess gets no tally of more cells than this, since no thread can ask whether they fit.
  constexpr Offset kMostGuessedCells = 1 << 24;
  const auto n = static_cast<Node>(nodes.size());
  OpenRun run;
  run.root.resize(n);
  std::vector<double> early;
  runner.run(chain, [&](Offset sweep) {
    if (sweep > -options.burn_in / 2 && sweep <= 1) count_sweep(chain.trees(), early);
    if (sweep < 1) return;
    if (sweep == 1 && (k || Offset{commonest(early)} * n <= kMostGuessedCells)) {
      run.tally.membership = run.tally.root = Matrix(k.value_or(commonest(early)), n);
    }
    count_sweep(chain.trees(), run.sweeps_with);
    for (const Node node : nodes) run.root[node] += chain.root_chance(node);
    run.rho += chain.rho();
    if (chain.trees() == run.tally.membership.rows())
      run.tally.record(chain, nodes, false, context);
    run.tally.follow(chain, chain.trees(), n, number, sweep, options);
  });
  return run;
}

// The total variation between the two chains whose numbers of trees differ most.
double disagreement_on_trees(const std::vector<OpenRun>& runs, int sweeps) {
  double most = 0;
  for (const OpenRun& a : runs) {
    for (const OpenRun& b : runs) {
      double shared = 0;
      for (std::size_t k = 0; k < std::min(a.sweeps_with.size(), b.sweeps_with.size()); ++k) {
        shared += std::min(a.sweeps_with[k], b.sweeps_with[k]);
      }
      most = std::max(most, 1 - shared / sweeps);
    }
  }
  return most;
}

}  // namespace

GibbsFit fit_gibbs(const ForestSpace& space, const GibbsOptions& options, Context& context) {
  const Node n = space.graph().nodes();
  const double rho = options.rho ? *options.rho : estimate_rho(space.graph(), space.k(), context);
  const std::uint64_t seed = context.seed();
  SweepRunner runner(options, context);
  std::vector<ForestTally> tallies(options.chains);
  context.run(options.chains, [&](Offset number) {
    Chain chain(space, rho, options.sample_rho, Random(seed, number), context);
    ForestTally tally{Matrix(space.k(), n), Matrix(space.k(), n), 0, 0, {}};
    runner.run(chain, [&](Offset sweep) {
      if (sweep <= 0) return;
      tally.record(chain, space.possible_roots(), space.anchored(), context);
      tally.follow(chain, space.k(), n, number, sweep, options);
    });
    tallies[number] = std::move(tally);
  });
  GibbsFit fit = pool_tallies(tallies, space.anchored(), context);
  if (!options.sample_rho) fit.rho = rho;
  return fit;
}

std::vector<Node> growing_nodes(const Graph& graph, Context& context) {
  if (graph.edges() == 0) throw Error("The graph has no edges, so no tree has grown in it.");
  const NodeSet fragments(graph.nodes(), find_fragments(graph, context).nodes);
  return nodes_where(graph.nodes(), [&](Node node) {
    return graph.degree(node) > 0 && !fragments.contains(node);
  });
}

// The likeliest number of trees is known only at the end. A chain that tallied another runs again,
// through the same states.
GibbsFit fit_open_gibbs(const Graph& graph, const GibbsOptions& options, Context& context) {
  const auto components = static_cast<int>(find_components(graph, context).sizes.size());
  const double rho = options.rho ? *options.rho : estimate_rho(graph, components, context);
  const std::uint64_t seed = context.seed();
  std::vector<Node> nodes(graph.nodes());
  std::iota(nodes.begin(), nodes.end(), 0);
  std::vector<OpenRun> runs(options.chains);
  const auto run_chains = [&](std::optional<int> k) {
    SweepRunner runner(options, context);
    context.run(options.chains, [&](Offset number) {
      if (k == runs[number].tally.membership.rows()) return;
      OpenChain chain(graph, rho, options.sample_rho, options.rate, Random(seed, number), context);
      runs[number] = run_open_chain(std::move(chain), nodes, k, number, options, runner, context);
    });
  };
  run_chains(std::nullopt);
  const double share = 1.0 / options.sweeps / options.chains;
  std::vector<double> trees;
  for (const OpenRun& run : runs) {
    trees.resize(std::max(trees.size(), run.sweeps_with.size()));
    for (std::size_t k = 0; k < run.sweeps_with.size(); ++k) trees[k] += share * run.sweeps_with[k];
  }
  const int k = commonest(trees);
  if (k > options.most_trees) {
    throw Error("The likeliest forest has " + std::to_string(k) +
                " trees, which is too many to label. Give `k`.");
  }
  context.check_memory(16.0 * graph.nodes() * k * (options.chains + 4), "The sampler",
                       "Use fewer `chains`, or give `k`.");
  run_chains(k);

  std::vector<ForestTally> tallies;
  tallies.reserve(runs.size());
  for (OpenRun& run : runs) tallies.push_back(std::move(run.tally));
  GibbsFit fit = pool_tallies(tallies, false, context);
  fit.disagreement = disagreement_on_trees(runs, options.sweeps);
  fit.root = Matrix(1, graph.nodes());
  fit.rho = options.sample_rho ? 0 : rho;
  for (const OpenRun& run : runs) {
    for (const Node node : nodes) fit.root(0, node) += share * run.root[node];
    if (options.sample_rho) fit.rho += share * run.rho;
  }
  fit.trees = std::move(trees);
  return fit;
}

}  // namespace coterie
