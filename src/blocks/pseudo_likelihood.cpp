#include "blocks/pseudo_likelihood.h"

#include <algorithm>
#include <limits>
#include <utility>
#include <vector>

#include "coterie/buffer.h"
#include "coterie/parallel.h"
#include "coterie/product_kernel.h"

namespace coterie {
namespace {

Mixture fit_mixture(const Profiles& profiles, const PseudoLikelihoodOptions& options,
                    Context& context) {
  Mixture mixture(profiles.block_sizes(!options.conditional), profiles.block_ends(),
                  options.conditional);
  const double least_gain = options.em_tolerance * static_cast<double>(profiles.labels().size());
  double last = -std::numeric_limits<double>::infinity();
  for (int step = 0; step < options.max_em_steps; ++step) {
    const double log_likelihood = em_step(profiles, mixture, context);
    if (log_likelihood - std::exchange(last, log_likelihood) < least_gain) break;
  }
  return mixture;
}

// The nodes whose label one round changes, in order, with the labels that they leave.
struct Moves {
  std::vector<Node> nodes;
  Labels from;
};

Moves find_moves(const Profiles& profiles, const Verdicts& verdicts, Context& context) {
  const Labels& labels = profiles.labels();
  Moves moves;
  moves.nodes = collect_chunks<Node>(context, even_chunks(static_cast<Node>(labels.size())),
                                     [&](NodeRange range, std::vector<Node>& found) {
                                       for (Node node = range.begin; node < range.end; ++node) {
                                         if (verdicts.labels[profiles.of(node)] != labels[node]) {
                                           found.push_back(node);
                                         }
                                       }
                                     });
  for (const Node node : moves.nodes) moves.from.push_back(labels[node]);
  return moves;
}

bool undoes(const Moves& moves, const Moves& earlier, const Profiles& profiles,
            const Verdicts& verdicts) {
  return moves.nodes == earlier.nodes &&
         std::equal(
             moves.nodes.begin(), moves.nodes.end(), earlier.from.begin(),
             [&](Node node, Label left) { return verdicts.labels[profiles.of(node)] == left; });
}

// Takes components that win no node out of the mixture, so that the rest's probabilities sum to 1.
void remove_unused(PseudoLikelihoodFit& fit, Context& context) {
  std::vector<bool> used(fit.mixture.k());
  for (const Label label : fit.verdicts.labels) {
    if (label != kNoLabel) used[label] = true;
  }
  if (std::find(used.begin(), used.end(), false) == used.end()) return;
  for (int l = 0; l < fit.mixture.k(); ++l) {
    if (!used[l]) fit.mixture.remove(l);
  }
  fit.verdicts = classify(fit.profiles, fit.mixture, context);
}

// The posterior of each profile, one row of `stride` floats after another, padded with zeros.
Buffer<float> tabulate_posteriors(const PseudoLikelihoodFit& fit, Offset stride, Context& context) {
  Buffer<float> table(fit.profiles.size() * stride);
  for_chunks(context, even_chunks(fit.profiles.size(), 1024), [&](NodeRange range) {
    std::vector<double> probs(stride);
    for (Node id = range.begin; id < range.end; ++id) {
      fit.mixture.posterior(fit.profiles[id], probs.data());
      std::copy(probs.begin(), probs.end(), table.data() + id * stride);
    }
  });
  return table;
}

}  // namespace

PseudoLikelihoodFit fit_pseudo_likelihood(const Graph& graph, Labels start, int k,
                                          const PseudoLikelihoodOptions& options,
                                          Context& context) {
  context.progress("Refining labels", 0);
  Profiles first(graph, std::move(start), k, context);
  Mixture mixture = fit_mixture(first, options, context);
  PseudoLikelihoodFit fit{std::move(first), std::move(mixture), {}, {}, 0, false};
  Moves earlier;
  for (;;) {
    fit.verdicts = classify(fit.profiles, fit.mixture, context);
    Moves moves = find_moves(fit.profiles, fit.verdicts, context);
    fit.converged = moves.nodes.empty() || undoes(moves, earlier, fit.profiles, fit.verdicts);
    if (++fit.iterations == options.max_iter || fit.converged) break;
    context.progress("Refining labels", static_cast<double>(fit.iterations) / options.max_iter);
    fit.profiles.relabel(moves.nodes, fit.verdicts.labels, context);
    fit.mixture = fit_mixture(fit.profiles, options, context);
    earlier = std::move(moves);
  }
  remove_unused(fit, context);
  fit.labels = filled<Label>(graph.nodes());
  for_each_index(context, graph.nodes(),
                 [&](Node node) { fit.labels[node] = fit.verdicts.labels[fit.profiles.of(node)]; });
  return fit;
}

Matrix expected_block_ends(const Graph& graph, const PseudoLikelihoodFit& fit, Context& context) {
  // The columns of q go through the product kernel a panel at a time. The last column needs no
  // product: the rows of q sum to 1, so A times it is the degrees less the other products.
  const int k = fit.mixture.k();
  const int width = block_width(std::min(k - 1, 16));
  const Offset stride = k + width;
  const Buffer<float> table = tabulate_posteriors(fit, stride, context);
  const auto posterior = [&](Node node) { return table.data() + fit.profiles.of(node) * stride; };
  const AdjacencyProduct product(graph, width, context, false);
  Buffer<float> panel(Offset{graph.nodes()} * width);
  Buffer<float> sums(panel.size());
  const Chunks<Node> chunks = even_chunks(graph.nodes(), 4096);

  Matrix ends(k, k);
  for (int first = 0; first == 0 || first < k - 1; first += width) {
    for_each_index(context, graph.nodes(), [&](Node node) {
      for (int j = 0; j < width; j += 2) {
        std::copy_n(posterior(node) + first + j, 2, panel.data() + Offset{node} * width + j);
      }
    });
    product.apply(panel.data(), sums.data(), context);
    const int used = std::min(width, k - 1 - first);
    const std::vector<double> part = sum_chunks<double>(
        context, chunks, Offset{k} * (used + 1), [&](NodeRange range, double* totals) {
          for (Node node = range.begin; node < range.end; ++node) {
            const float* own = posterior(node);
            const float* around = sums.data() + Offset{node} * width;
            for (int l = 0; l < k; ++l) {
              if (own[l] == 0) continue;
              double* row = totals + Offset{l} * (used + 1);
              for (int j = 0; j < used; ++j) row[j] += own[l] * around[j];
              row[used] += own[l] * static_cast<float>(graph.degree(node));
            }
          }
        });
    for (int l = 0; l < k; ++l) {
      const double* row = part.data() + Offset{l} * (used + 1);
      if (first == 0) ends(l, k - 1) = row[used];
      for (int j = 0; j < used; ++j) ends(l, k - 1) -= ends(l, first + j) = row[j];
    }
  }
  // The entries above the diagonal are taken from below it, which no subtraction has blurred.
  for (int l = 0; l < k; ++l) {
    for (int m = l + 1; m < k; ++m) ends(l, m) = ends(m, l);
  }
  ends(k - 1, k - 1) = std::max(ends(k - 1, k - 1), 0.0);
  return ends;
}

}  // namespace coterie
