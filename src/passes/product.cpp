#include "passes/product.h"

#include <algorithm>
#include <vector>

#include "passes/pass.h"

namespace coterie {
namespace {

// `out` has a row for each node of the share.
void multiply_share(const GraphSource& graph, const float* in, int width, float* out,
                    Context& context) {
  const Node first = graph.share().begin;
  for_chunks(context, graph.pieces(), [&](NodeRange range) {
    const Piece piece = graph.read(range);
    vectorized(context.simd(), [&] {
      multiply_rows(piece.lists(), {0, range.size(), 0}, in, width,
                    out + Offset{range.begin - first} * width);
    });
  });
}

std::vector<float> multiply(const GraphSource& graph, Context& context,
                            const std::vector<float>& in, const int& width) {
  std::vector<float> result = filled<float>(Offset{graph.share().size()} * width);
  multiply_share(graph, in.data(), width, result.data(), context);
  return result;
}
const Pass kMultiply("multiply", multiply);

}  // namespace

GraphProduct::GraphProduct(const GraphSource& graph, int width, Context& context,
                           std::optional<bool> tiled)
    : graph_(graph), width_(width) {
  if (const auto& resident = graph.resident()) in_memory_.emplace(*resident, width, context, tiled);
}

void GraphProduct::apply(const float* in, float* out, Context& context) const {
  if (in_memory_) return in_memory_->apply(in, out, context);
  if (graph_.workers() == nullptr) return multiply_share(graph_, in, width_, out, context);
  const Offset size = Offset{graph_.nodes()} * width_;
  std::vector<float> panel = with_room<float>(size);
  panel.assign(in, in + size);
  const std::vector<float> sums = kMultiply(graph_, context, panel, width_);
  std::copy(sums.begin(), sums.end(), out);
}

}  // namespace coterie
