#include <algorithm>
#include <vector>

#include "blocks/packed_profiles.h"
#include "blocks/pseudo_likelihood.h"
#include "coterie/buffer.h"
#include "coterie/parallel.h"
#include "passes/product.h"

namespace coterie {
namespace {

// The posterior of each profile, one row of `stride` floats after another, padded with zeros.
Buffer<float> tabulate_posteriors(const ProfileTable& profiles, const Mixture& mixture,
                                  Offset stride, Context& context) {
  Buffer<float> table(profiles.size() * stride);
  for_chunks(context, even_chunks(profiles.size(), 1024), [&](NodeRange range) {
    std::vector<double> probs(stride);
    for (Node id = range.begin; id < range.end; ++id) {
      mixture.posterior(profiles[id], probs.data());
      std::copy(probs.begin(), probs.end(), table.data() + id * stride);
    }
  });
  return table;
}

// The columns of q go through the product kernel a panel at a time. The last column needs no
// product: the rows of q sum to 1, so A times it is the degrees less the other products. With
// direction, A is not symmetric and every column is multiplied.
// for_rows(chunk, visit) calls visit(node, row of q), with `width` zeros after the row.
template <class ForRows>
Matrix multiply_posteriors(const GraphSource& graph, int k, int width, const Chunks<Node>& chunks,
                           const ForRows& for_rows, Context& context) {
  const GraphProduct product(graph.with(WeightUse::kNone).with(Flow::kOut), width, context, false);
  Buffer<float> panel(Offset{graph.nodes()} * width);
  Buffer<float> sums(panel.size());
  Matrix ends(k, k);
  const int multiplied = graph.is_directed() ? k : k - 1;
  for (int first = 0; first == 0 || first < multiplied; first += width) {
    for_chunks(context, chunks, [&](NodeRange range) {
      for_rows(range, [&](Node node, const float* own) {
        for (int j = 0; j < width; j += 2) {
          std::copy_n(own + first + j, 2, panel.data() + Offset{node} * width + j);
        }
      });
    });
    product.apply(panel.data(), sums.data(), context);
    const int used = std::min(width, multiplied - first);
    const std::vector<double> part = sum_chunks<double>(
        context, chunks, Offset{k} * (used + 1), [&](NodeRange range, double* totals) {
          for_rows(range, [&](Node node, const float* own) {
            const float* around = sums.data() + Offset{node} * width;
            for (int l = 0; l < k; ++l) {
              if (own[l] == 0) continue;
              double* row = totals + Offset{l} * (used + 1);
              for (int j = 0; j < used; ++j) row[j] += own[l] * around[j];
              row[used] += own[l] * static_cast<float>(graph.degree(node));
            }
          });
        });
    for (int l = 0; l < k; ++l) {
      const double* row = part.data() + Offset{l} * (used + 1);
      for (int j = 0; j < used; ++j) ends(l, first + j) = row[j];
      if (multiplied == k) continue;
      if (first == 0) ends(l, k - 1) = row[used];
      for (int j = 0; j < used; ++j) ends(l, k - 1) -= row[j];
    }
  }
  if (multiplied == k) return ends;
  // The entries above the diagonal are taken from below it, which no subtraction has blurred.
  for (int l = 0; l < k; ++l) {
    for (int m = l + 1; m < k; ++m) ends(l, m) = ends(m, l);
  }
  ends(k - 1, k - 1) = std::max(ends(k - 1, k - 1), 0.0);
  // Isolated nodes and rounding leave a trace within a mode.
  for (int l = 0; l < k; ++l) {
    for (int m = 0; m < k; ++m) ends(l, m) = graph.modes().can_link(l, m) ? ends(l, m) : 0;
  }
  return ends;
}

}  // namespace

Matrix expected_block_ends(const GraphSource& graph, const PseudoLikelihoodFit& fit,
                           Context& context) {
  const int k = fit.mixture.k();
  const int width = panel_width(
      std::min(k - int{!graph.is_directed()}, graph.nodes() > kMostNodesForWidePanels ? 4 : 16));
  const Offset stride = k + width;
  if (fit.profiles) {
    const Profiles& profiles = *fit.profiles;
    const Buffer<float> table = tabulate_posteriors(profiles.table(), fit.mixture, stride, context);
    const auto look_up = [&](NodeRange range, const auto& visit) {
      for (Node node = range.begin; node < range.end; ++node) {
        visit(node, table.data() + profiles.of(node) * stride);
      }
    };
    return multiply_posteriors(graph, k, width, even_chunks(graph.nodes(), 4096), look_up, context);
  }
  const PackedProfiles packed(fit.packed, graph.nodes(), fit.mixture.log_rates().cols(), context);
  const auto compute = [&](NodeRange range, const auto& visit) {
    ProfileUnpacker unpacker = packed.open(range);
    std::vector<double> probs(k);
    std::vector<float> row(stride);
    for (Node node = range.begin; node < range.end; ++node) {
      fit.mixture.posterior(unpacker.next(), probs.data());
      std::copy(probs.begin(), probs.end(), row.begin());
      visit(node, row.data());
    }
  };
  return multiply_posteriors(graph, k, width, packed.chunks(), compute, context);
}

}  // namespace coterie
