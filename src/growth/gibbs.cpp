#include "growth/gibbs.h"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <numeric>
#include <utility>

#include "blocks/agreement.h"
#include "growth/attachment.h"
#include "growth/chain.h"

namespace coterie {
namespace {

// Sums over the recorded sweeps.
struct Tally {
  Matrix membership;
  Matrix root;
  double rho = 0;
  std::vector<TracePoint> trace;
};

Labels same_labels(int k) {
  Labels labels(k);
  std::iota(labels.begin(), labels.end(), 0);
  return labels;
}

// Without anchors the trees' numbers mean nothing, so each sweep's are matched to the tally's.
Labels align_sweep(const ForestSpace& space, const Chain& chain, const Tally& tally,
                   Context& context) {
  const int k = space.k();
  if (space.anchored() || k == 1) return same_labels(k);
  Matrix overlap(k, k);
  for (Node node = 0; node < tally.membership.cols(); ++node) {
    double* sums = overlap.column(chain.tree(node));
    for (int l = 0; l < k; ++l) sums[l] += tally.membership(l, node);
  }
  return best_permutation(overlap, context);
}

void record(const ForestSpace& space, const Chain& chain, Tally& tally, Context& context) {
  const Labels label = align_sweep(space, chain, tally, context);
  for (Node node = 0; node < tally.membership.cols(); ++node) {
    ++tally.membership(label[chain.tree(node)], node);
  }
  for (const Node node : space.possible_roots()) {
    tally.root(label[chain.tree(node)], node) += chain.root_chance(node);
  }
  tally.rho += chain.rho();
}

TracePoint trace_point(const ForestSpace& space, const Chain& chain, int number, int sweep) {
  Node largest = 0;
  for (Label tree = 0; tree < space.k(); ++tree) largest = std::max(largest, chain.tree_size(tree));
  return {number, sweep, chain.log_posterior(),
          static_cast<double>(largest) / space.graph().nodes(), chain.rho()};
}

void permute_rows(Matrix& matrix, const Labels& to) {
  std::vector<double> old(matrix.rows());
  for (int col = 0; col < matrix.cols(); ++col) {
    std::copy_n(matrix.column(col), matrix.rows(), old.begin());
    for (int row = 0; row < matrix.rows(); ++row) matrix(to[row], col) = old[row];
  }
}

void align_chain(Tally& tally, const Matrix& pooled, Context& context) {
  const int k = pooled.rows();
  Matrix overlap(k, k);
  for (Node node = 0; node < pooled.cols(); ++node) {
    context.checkpoint(node);
    for (int own = 0; own < k; ++own) {
      const double count = tally.membership(own, node);
      for (int l = 0; l < k && count > 0; ++l) overlap(l, own) += count * pooled(l, node);
    }
  }
  const Labels to = best_permutation(overlap, context);
  permute_rows(tally.membership, to);
  permute_rows(tally.root, to);
}

// The sum over nodes of the largest difference in any row.
double difference(const Matrix& a, const Matrix& b) {
  double sum = 0;
  for (int col = 0; col < a.cols(); ++col) {
    double largest = 0;
    for (int row = 0; row < a.rows(); ++row) {
      largest = std::max(largest, std::abs(a(row, col) - b(row, col)));
    }
    sum += largest;
  }
  return sum;
}

void add_scaled(Matrix& total, const Matrix& part, double factor) {
  for (int col = 0; col < total.cols(); ++col) {
    for (int row = 0; row < total.rows(); ++row) total(row, col) += factor * part(row, col);
  }
}

GibbsFit pool(const ForestSpace& space, std::vector<Tally>& tallies, int sweeps, Context& context) {
  const Node n = space.graph().nodes();
  const double share = 1.0 / sweeps / static_cast<double>(tallies.size());
  GibbsFit fit{Matrix(space.k(), n), Matrix(space.k(), n), 0, 0, {}};
  for (std::size_t i = 0; i < tallies.size(); ++i) {
    Tally& tally = tallies[i];
    if (i > 0 && !space.anchored()) align_chain(tally, fit.membership, context);
    add_scaled(fit.membership, tally.membership, share);
    add_scaled(fit.root, tally.root, share);
    fit.rho += share * tally.rho;
    fit.trace.insert(fit.trace.end(), tally.trace.begin(), tally.trace.end());
    for (std::size_t j = 0; j < i; ++j) {
      context.checkpoint();
      const double apart = space.k() == 1 ? difference(tally.root, tallies[j].root) / 2
                                          : difference(tally.membership, tallies[j].membership) / n;
      fit.disagreement = std::max(fit.disagreement, apart / sweeps);
    }
  }
  return fit;
}

}  // namespace

GibbsFit fit_gibbs(const ForestSpace& space, const GibbsOptions& options, Context& context) {
  const Node n = space.graph().nodes();
  const double rho = options.rho ? *options.rho : estimate_rho(space.graph(), space.k(), context);
  const Offset points = std::min(options.trace_length, options.sweeps);
  const double total = (static_cast<double>(options.burn_in) + options.sweeps) * options.chains;
  std::atomic<Offset> swept{0};
  const std::uint64_t seed = context.seed();
  std::vector<Tally> tallies(options.chains);
  context.run(options.chains, [&](Offset number) {
    Chain chain(space, rho, options.sample_rho, Random(seed, number), context);
    Tally tally{Matrix(space.k(), n), Matrix(space.k(), n), 0, {}};
    for (Offset sweep = 1 - Offset{options.burn_in}; sweep <= options.sweeps; ++sweep) {
      context.progress("Sampling forests", static_cast<double>(swept++) / total);
      chain.sweep();
      if (sweep <= 0) continue;
      record(space, chain, tally, context);
      if (sweep * points / options.sweeps > static_cast<Offset>(tally.trace.size())) {
        tally.trace.push_back(
            trace_point(space, chain, static_cast<int>(number), static_cast<int>(sweep)));
      }
    }
    tallies[number] = std::move(tally);
  });
  GibbsFit fit = pool(space, tallies, options.sweeps, context);
  if (!options.sample_rho) fit.rho = rho;
  return fit;
}

}  // namespace coterie
