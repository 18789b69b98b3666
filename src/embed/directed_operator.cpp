#include "embed/directed_operator.h"

#include <algorithm>
#include <cmath>

#include "coterie/parallel.h"
#include "embed/operators.h"
#include "passes/weights.h"

namespace coterie {

DirectedOperator::DirectedOperator(const GraphSource& graph, std::optional<double> regularization,
                                   int vectors, Context& context)
    : graph_(graph),
      net_(graph.reading().flow == Flow::kNet),
      width_(panel_width(vectors)),
      forward_(graph, width_, context, false),
      packed_(Offset{graph.nodes()} * width_),
      summed_(packed_.size()),
      middle_(graph.nodes(), width_),
      scales_(graph.nodes(), 2) {
  if (!net_) backward_.emplace(graph.with(Flow::kIn), width_, context, false);
  const auto set_scales = [&](const Volumes& volumes, float* scales) {
    const double added = regularization.value_or(0) * volumes.mean();
    for_each_index(context, graph.nodes(), [&](Node node) {
      const double size = regularization ? volumes[node] + added : 1;
      scales[node] = size > 0 ? static_cast<float>(1 / std::sqrt(size)) : 0;
    });
  };
  const Volumes volumes(graph, context);
  set_scales(volumes, scales_[0]);
  set_scales(net_ ? volumes : Volumes(graph.with(Flow::kIn), context), scales_[1]);
  if (!net_) return;
  const std::vector<float> flows = sum_weights(graph, 1, context);
  volume_ = std::max(volumes.total(), 1e-30);
  imbalance_ = Columns(graph.nodes(), 2);
  for_each_index(context, graph.nodes(), [&](Node node) {
    imbalance_[0][node] = flows[node] * scales_[0][node];
    imbalance_[1][node] = static_cast<float>(volumes[node]) * scales_[0][node];
  });
}

void DirectedOperator::step(bool transposed, ColumnView in, ColumnView out, Context& context) {
  const Chunks<Offset> chunks = in.chunks();
  for_chunks(context, chunks, [&](RowRange rows) {
    pack_rows(in, scales_[transposed ? 0 : 1], rows, packed_.data());
  });
  (transposed && !net_ ? *backward_ : forward_).apply(packed_.data(), summed_.data(), context);
  for_chunks(context, chunks, [&](RowRange rows) {
    unpack_rows(summed_.data(), scales_[transposed ? 1 : 0], rows, out);
  });
  if (!net_) return;
  const Matrix products = cross_products(imbalance_.view(), in, context);
  Matrix coefficients(2, width_);
  for (int j = 0; j < width_; ++j) {
    coefficients(0, j) = -products(1, j) / volume_;
    coefficients(1, j) = products(0, j) / volume_;
  }
  const Combination low_rank(coefficients);
  for_chunks(context, chunks, [&](RowRange rows) {
    low_rank.add(imbalance_.view(), out, rows, context.simd());
    for (int j = 0; j < width_ && transposed; ++j) {
      for (Offset row = rows.begin; row < rows.end; ++row) out[j][row] = -out[j][row];
    }
  });
}

void DirectedOperator::apply(ColumnView in, ColumnView out, Context& context) {
  step(true, in, middle_.view(), context);
  step(false, middle_.view(), out, context);
}

Columns DirectedOperator::embed(const Eigenpairs& left, Context& context) {
  const int count = left.vectors.count();
  const Offset n = size();
  Columns both(n, net_ ? count : 2 * count);
  for (int j = 0; j < count; ++j) {
    const auto value = static_cast<float>(std::sqrt(std::max(left.values[j], 0.0)));
    for_each_index(context, n, [&](Offset i) { both[j][i] = value * left.vectors[j][i]; });
  }
  if (net_) return both;
  const Columns padded(n, width_);
  for (int j = 0; j < width_; ++j) std::copy_n(left.vectors[std::min(j, count - 1)], n, padded[j]);
  step(true, padded.view(), middle_.view(), context);
  for (int j = 0; j < count; ++j) std::copy_n(middle_[j], n, both[count + j]);
  return both;
}

}  // namespace coterie
