#include "covariates/embedding.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>
#include <utility>

#include "coterie/parallel.h"
#include "coterie/product_kernel.h"
#include "embed/eigensolver.h"
#include "embed/kmeans.h"

namespace coterie {
namespace {

constexpr int kMostDimensions = 64;
// The eigensolver holds a few hundred numbers for each.
constexpr Node kMostFeatures = 50000;
constexpr Node kNodesForEachDimension = 10;

// X' X for a sparse X whose columns are centred.
class FeatureProducts : public Operator {
 public:
  FeatureProducts(SparseRows rows, Node features, int count)
      : rows_(std::move(rows)), columns_(rows_.transposed(features)), width_(panel_width(count)) {
    for (Node feature = 0; feature < features; ++feature) {
      const float* values = columns_.values.data();
      const double sum = std::accumulate(values + columns_.starts[feature],
                                         values + columns_.starts[feature + 1], 0.0);
      means_.push_back(sum / rows_.rows());
    }
  }
  Offset size() const override { return columns_.rows(); }
  int width() const override { return width_; }
  Offset cost() const override { return static_cast<Offset>(rows_.entries.size()); }

  void apply(ColumnView in, ColumnView out, Context& context) override {
    Numbers panel(columns_.rows(), width_);
    std::vector<double> centre(width_);
    for (int j = 0; j < width_; ++j) {
      for (Node feature = 0; feature < columns_.rows(); ++feature)
        centre[j] += means_[feature] * (panel.row(feature)[j] = in[j][feature]);
    }
    panel = multiply_sparse(columns_, multiply_sparse(rows_, panel, context), context);
    for (int j = 0; j < width_; ++j) {
      for (Node feature = 0; feature < columns_.rows(); ++feature) {
        out[j][feature] =
            static_cast<float>(panel.row(feature)[j] - rows_.rows() * means_[feature] * centre[j]);
      }
    }
  }

  static Numbers multiply_sparse(const SparseRows& matrix, const Numbers& panel, Context& context) {
    Numbers product(matrix.rows(), panel.columns());
    for_chunks(context, node_chunks(matrix.lists(), 16384), [&](NodeRange range) {
      vectorized(context.simd(), [&] {
        for (Node row = range.begin; row < range.end; ++row) {
          for (Offset at = matrix.starts[row]; at < matrix.starts[row + 1]; ++at)
            add_row(product.row(row), matrix.values[at], panel.row(matrix.entries[at]),
                    panel.width());
        }
      });
    });
    return product;
  }

 private:
  SparseRows rows_;
  SparseRows columns_;
  int width_;
  std::vector<double> means_;
};

// The leading axes of the sampled `rows`, as a row for each feature.
Numbers axes_of(SparseRows rows, Node features, int count, Context& context) {
  // The last axes lie in the noise, and would never settle.
  constexpr int kProducts = 6;
  FeatureProducts products(std::move(rows), features, count);
  EigenOptions options;
  options.vectors = count;
  options.max_products = kProducts;
  const Eigenpairs found = leading_eigenpairs(products, options, context);
  Numbers axes(features, count);
  for (int j = 0; j < count; ++j) {
    for (Node feature = 0; feature < features; ++feature)
      axes.row(feature)[j] = found.vectors[j][feature];
  }
  return axes;
}

SparseRows sample_rows(const SparseRows& all) {
  SparseRows sample;
  for (Offset row = 0; row < all.rows(); row += stride_for(all.rows(), kMostSampled)) {
    for (Offset at = all.starts[row]; at < all.starts[row + 1]; ++at) {
      sample.entries.push_back(all.entries[at]);
      sample.values.push_back(all.values[at]);
    }
    sample.starts.push_back(static_cast<Offset>(sample.entries.size()));
  }
  return sample;
}

void scale_to_length(float* row, int width, double length) {
  const double squares = dot_product(row, row, width);
  const auto factor = static_cast<float>(squares > 0 ? length / std::sqrt(squares) : 0);
  std::for_each(row, row + width, [&](float& value) { value *= factor; });
}

// Keeps only the commonest features, and none that a single node has, and returns their number.
Node keep_common_features(SparseRows& rows, Node features) {
  std::vector<Node> holders(features);
  for (const Node feature : rows.entries) ++holders[feature];
  std::vector<Node> ranked = holders;
  Node fewest = 2;
  if (features > kMostFeatures) {
    std::nth_element(ranked.begin(), ranked.begin() + kMostFeatures, ranked.end(),
                     std::greater<>());
    fewest = std::max(fewest, ranked[kMostFeatures] + 1);
  }
  Node kept = 0;
  for (Node& place : holders) place = place >= fewest ? kept++ : kNoNode;
  rows = rows.renumbered(holders);
  return kept;
}

// A node without counts lies at the centre.
Numbers embed_counts(const Covariates& covariates, Context& context) {
  SparseRows weighted = weigh_counts(covariates);
  const Node features = keep_common_features(weighted, covariates.sets.features());
  if (features == 0) return {};
  const Node nodes = covariates.nodes();
  const int count = std::min<Node>(features, most_dimensions(nodes));
  Numbers points = FeatureProducts::multiply_sparse(
      weighted, axes_of(sample_rows(weighted), features, count, context), context);
  std::vector<double> centre(count);
  double counted = 0;
  for (Node node = 0; node < nodes; ++node) {
    for (int j = 0; j < count; ++j) centre[j] += points.row(node)[j];
    counted += weighted.lists().length(node) > 0;
  }
  for_each_index(context, nodes, [&](Node node) {
    if (weighted.lists().length(node) == 0) return;
    for (int j = 0; j < count; ++j) points.row(node)[j] -= static_cast<float>(centre[j] / counted);
    // How much of a text the components hold says little about its topic.
    if (count < features)
      scale_to_length(points.row(node), points.width(), std::sqrt(covariates.sets.sets()));
  });
  return points;
}

}  // namespace

int most_dimensions(Node nodes) {
  return std::clamp(nodes / kNodesForEachDimension, 4, kMostDimensions);
}

Matrix principal_axes(const Numbers& numbers, int count, Context& context) {
  // The sample is held as a sparse matrix, twice.
  constexpr Offset kMostValues = 20000000;
  const Offset most = std::min(kMostSampled, kMostValues / numbers.columns() + count);
  SparseRows sample;
  for (Offset node = 0; node < numbers.nodes(); node += stride_for(numbers.nodes(), most)) {
    for (int j = 0; j < numbers.columns(); ++j) {
      sample.entries.push_back(j);
      sample.values.push_back(numbers.row(static_cast<Node>(node))[j]);
    }
    sample.starts.push_back(static_cast<Offset>(sample.entries.size()));
  }
  const Numbers found = axes_of(std::move(sample), numbers.columns(), count, context);
  Matrix axes(numbers.columns(), count);
  for (int axis = 0; axis < count; ++axis) {
    for (int j = 0; j < numbers.columns(); ++j) axes(j, axis) = found.row(j)[axis];
  }
  return axes;
}

SparseRows weigh_counts(const Covariates& covariates) {
  SparseRows weighted = covariates.counts;
  const std::vector<int> set_of = covariates.sets.set_of_each();
  std::vector<float> rarities(set_of.size());
  for (const Node feature : weighted.entries) ++rarities[feature];
  // The 1 keeps a feature that every node has, whose counts may yet differ.
  for (float& rarity : rarities)
    rarity = std::log(static_cast<float>(covariates.nodes() + 1.0) / std::max(rarity, 1.0F));
  for (Node node = 0; node < weighted.rows(); ++node) {
    const Offset last = weighted.starts[node + 1];
    for (Offset begin = weighted.starts[node], end = begin; begin < last; begin = end) {
      double squares = 0;
      for (; end < last && set_of[weighted.entries[end]] == set_of[weighted.entries[begin]];
           ++end) {
        weighted.values[end] *= rarities[weighted.entries[end]];
        squares += double{weighted.values[end]} * weighted.values[end];
      }
      for (Offset at = begin; at < end && squares > 0; ++at)
        weighted.values[at] = static_cast<float>(weighted.values[at] / std::sqrt(squares));
    }
  }
  return weighted;
}

Numbers embed_covariates(const Covariates& covariates, Context& context) {
  const Numbers& numbers = covariates.numbers;
  const Numbers counts =
      covariates.counts.entries.empty() ? Numbers() : embed_counts(covariates, context);
  Numbers points(numbers.nodes(), numbers.columns() + counts.columns());
  for_each_index(context, numbers.nodes(), [&](Node node) {
    float* rest = std::copy_n(numbers.row(node), numbers.columns(), points.row(node));
    std::copy_n(counts.row(node), counts.columns(), rest);
  });
  return points;
}

Labels cluster_points(const Numbers& points, bool by_angle, const Mask& active, Label k,
                      const Modes& modes, Context& context) {
  const Columns columns(points.nodes(), points.columns());
  for_each_index(context, points.nodes(), [&](Node node) {
    for (int j = 0; j < points.columns(); ++j) columns[j][node] = points.row(node)[j];
  });
  if (by_angle) normalize_rows(columns.view(), context);
  return kmeans_by_mode(columns.view(), active, k, modes, context);
}

}  // namespace coterie
