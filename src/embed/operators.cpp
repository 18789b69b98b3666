#include "embed/operators.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "coterie/parallel.h"

namespace coterie {
namespace {

// The layouts are converted a strip of kStrip columns at a time, unrolled.
template <int kStrip, class Move>
void for_cells(int width, RowRange rows, const float* scale, const Move& move) {
  for (int first = 0; first < width; first += kStrip) {
    for (Offset row = rows.begin; row < rows.end; ++row) {
      const float factor = scale == nullptr ? 1 : scale[row];
#pragma GCC unroll 4
      for (int j = 0; j < kStrip; ++j) move(row, first + j, factor);
    }
  }
}

template <class Move>
void for_cells(int width, RowRange rows, const float* scale, const Move& move) {
  if (width == 2) return for_cells<2>(2, rows, scale, move);
  for_cells<4>(width, rows, scale, move);
}

}  // namespace

void pack_rows(ColumnView columns, const float* scale, RowRange rows, float* panel) {
  for_cells(columns.count, columns.clip(rows), scale, [=](Offset row, int j, float factor) {
    panel[row * columns.count + j] = columns[j][row] * factor;
  });
}

void unpack_rows(const float* panel, const float* scale, RowRange rows, ColumnView columns) {
  for_cells(columns.count, columns.clip(rows), scale, [=](Offset row, int j, float factor) {
    columns[j][row] = panel[row * columns.count + j] * factor;
  });
}

GraphOperator::GraphOperator(const GraphSource& graph, SpectralMethod method, double regularization,
                             int vectors, Context& context)
    : GraphOperator(graph,
                    method == SpectralMethod::kBiasAdjusted ? Volumes(graph, 2, context)
                                                            : Volumes(graph, context),
                    method, regularization, vectors, context) {}

GraphOperator::GraphOperator(const GraphSource& graph, Volumes volumes, SpectralMethod method,
                             double regularization, int vectors, Context& context)
    : graph_(graph),
      volumes_(std::move(volumes)),
      method_(method),
      width_(panel_width(vectors)),
      product_(graph, width_, context),
      packed_(Offset{graph.nodes()} * width_),
      summed_(Offset{graph.nodes()} * width_) {
  if (method == SpectralMethod::kAdjacency || method == SpectralMethod::kBiasAdjusted) return;
  const bool perturbed = method == SpectralMethod::kPerturbed;
  // The perturbation links isolated nodes mostly to each other once they are many, and they would
  // then pass for a community. So it leaves them out.
  Node isolated = 0;
  for (Node node = 0; node < graph.nodes() && perturbed; ++node)
    isolated += graph.degree(node) == 0;
  const bool leave_out = isolated > graph.nodes() / 4 && graph.edges() > 0;
  const double n = graph.nodes() - (leave_out ? isolated : 0);
  const double ends = volumes_.total();
  const double added = method == SpectralMethod::kLaplacian ? 0 : regularization * ends / n;

  scales_ = Columns(graph.nodes(), perturbed ? 2 : 1);
  for_each_index(context, graph.nodes(), [&](Node node) {
    const double degree = volumes_[node];
    const float root = leave_out && degree == 0 ? 0 : std::sqrt(static_cast<float>(degree + added));
    scales_[0][node] = root > 0 ? 1 / root : 0;
    if (perturbed) scales_[1][node] = root;
  });
  if (perturbed) term_coefficients_ = {added / n, ends > 0 ? -1 / (ends + added * n) : 0};
}

void GraphOperator::apply(ColumnView in, ColumnView out, Context& context) {
  const float* scale = scales_.count() > 0 ? scales_[0] : nullptr;
  const ColumnView terms = scales_.view().slice(0, static_cast<int>(term_coefficients_.size()));
  const Chunks<Offset> chunks = in.chunks();
  Matrix coefficients(terms.count, width_,
                      sum_chunks<double>(context, chunks, Offset{terms.count} * width_,
                                         [&](RowRange rows, double* totals) {
                                           pack_rows(in, scale, rows, packed_.data());
                                           add_cross_products(terms, in, rows, totals,
                                                              context.simd());
                                         }));
  for (int term = 0; term < terms.count; ++term) {
    for (int j = 0; j < width_; ++j) coefficients(term, j) *= term_coefficients_[term];
  }
  const Combination low_rank(coefficients);

  product_.apply(packed_.data(), summed_.data(), context);
  const bool squared = method_ == SpectralMethod::kBiasAdjusted;
  if (squared) product_.apply(summed_.data(), packed_.data(), context);

  for_chunks(context, chunks, [&](RowRange rows) {
    unpack_rows(squared ? packed_.data() : summed_.data(), scale, rows, out);
    if (terms.count > 0) low_rank.add(terms, out, rows, context.simd());
    if (!squared) return;
    for (int j = 0; j < width_; ++j) {
      for (Offset row = rows.begin; row < out.clip(rows).end; ++row) {
        out[j][row] -= static_cast<float>(volumes_[static_cast<Node>(row)]) * in[j][row];
      }
    }
  });
}

void GraphOperator::multiply_precisely(const double* in, const float* scale, double* out,
                                       Context& context) const {
  std::vector<double> scaled;
  if (scale != nullptr) {
    scaled.resize(graph_.nodes());
    for (Node node = 0; node < graph_.nodes(); ++node) scaled[node] = in[node] * scale[node];
  }
  const double* values = scale == nullptr ? in : scaled.data();
  for_chunks(context, graph_.pieces(), [&](NodeRange range) {
    const Piece piece = graph_.read(range);
    const Lists& lists = piece.lists();
    for (Node row = 0; row < lists.rows(); ++row) {
      double sum = 0;
      for (Offset at = lists.offset(row); at < lists.offset(row + 1); ++at) {
        sum += lists.weight(at) * values[lists.entries()[at]];
      }
      out[range.begin + row] = scale == nullptr ? sum : sum * scale[range.begin + row];
    }
  });
}

void GraphOperator::apply_precisely(const double* in, double* out, Context& context) const {
  const Node n = graph_.nodes();
  multiply_precisely(in, scales_.count() > 0 ? scales_[0] : nullptr, out, context);
  for (int term = 0; term < static_cast<int>(term_coefficients_.size()); ++term) {
    const float* column = scales_[term];
    const double factor = term_coefficients_[term] * std::inner_product(in, in + n, column, 0.0);
    for (Node node = 0; node < n; ++node) out[node] += factor * column[node];
  }
  if (method_ != SpectralMethod::kBiasAdjusted) return;
  const std::vector<double> once(out, out + n);
  multiply_precisely(once.data(), nullptr, out, context);
  for (Node node = 0; node < n; ++node) out[node] -= volumes_[node] * in[node];
}

double GraphOperator::lowest_size(double highest) const {
  // A matrix without negative entries has no eigenvalue larger in size than its highest.
  constexpr double kRoom = 1.05;
  if (method_ == SpectralMethod::kPerturbed) return 1;
  if (method_ != SpectralMethod::kBiasAdjusted) return kRoom * highest;
  double most = 0;
  for (Node node = 0; node < graph_.nodes(); ++node) most = std::max(most, volumes_[node]);
  return most;
}

}  // namespace coterie
