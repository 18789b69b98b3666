// The second kernel: the adjacency matrix times a narrow panel of single-precision columns.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>

#include "coterie/graph.h"
#include "coterie/parallel.h"
#include "coterie/simd.h"
#include "coterie/tiled_graph.h"

namespace coterie {

// The narrowest width that the kernel offers for `columns` columns: 2, 4, or a multiple of 8.
inline int panel_width(int columns) {
  if (columns <= 4) return columns <= 2 ? 2 : 4;
  return static_cast<int>(divide_up(columns, 8)) * 8;
}

namespace detail {

// What a neighbour's row is multiplied by: nothing, its edge's weight, or Lists::value().
enum class Factor { kNone, kWeight, kValue };

// Sums `kVectors` vectors of each neighbour's row, all in registers.
template <int kLanes, int kVectors, Factor kFactor>
void sum_neighbor_rows(const Lists& lists, NodeRange range, const float* in, Offset width,
                       float* out) {
  constexpr Offset kAhead = 64;
  const Node* entries = lists.entries();
  const Offset limit = lists.end() - kAhead;
  for (Node node = range.begin; node < range.end; ++node) {
    Floats<kLanes> sums[kVectors] = {};
    const Offset end = lists.offset(node + 1);
    const Offset ahead = end <= limit ? kAhead : 0;
    for (Offset i = lists.offset(node); i < end; ++i) {
      const float* coming = in + entries[i + ahead] * width;
      __builtin_prefetch(coming);
      if constexpr (kVectors > 2) __builtin_prefetch(coming + 16);
      const float* row = in + entries[i] * width;
      const float weight = kFactor == Factor::kValue    ? lists.value(i)
                           : kFactor == Factor::kWeight ? lists.weight(i)
                                                        : 1;
#pragma GCC unroll 4
      for (Offset v = 0; v < kVectors; ++v) {
        Floats<kLanes> part;
        load(part, row + v * kLanes);
        if constexpr (kFactor != Factor::kNone) part *= weight;
        sums[v] += part;
      }
    }
#pragma GCC unroll 4
    for (Offset v = 0; v < kVectors; ++v) store(out + node * width + v * kLanes, sums[v]);
  }
}

inline void scale_rows(NodeRange range, const float* scales, Offset width, float* out) {
  for (Node node = range.begin; node < range.end; ++node) {
    float* row = out + node * width;
    Offset j = 0;
    for (Floats<8> part; j + 8 <= width; j += 8) {
      load(part, row + j);
      part *= scales[node];
      store(row + j, part);
    }
    for (; j < width; ++j) row[j] *= scales[node];
  }
}

template <Factor kFactor>
void sum_rows(const Lists& lists, NodeRange range, const float* in, int width, float* out) {
  if (width == 2) return sum_neighbor_rows<2, 1, kFactor>(lists, range, in, 2, out);
  if (width == 4) return sum_neighbor_rows<4, 1, kFactor>(lists, range, in, 4, out);
  if (width == 8) return sum_neighbor_rows<8, 1, kFactor>(lists, range, in, 8, out);
  if (width == 16) return sum_neighbor_rows<8, 2, kFactor>(lists, range, in, 16, out);
  for (int first = 0; first < width; first += 32) {
    const int left = width - first;
    if (left == 8) sum_neighbor_rows<8, 1, kFactor>(lists, range, in + first, width, out + first);
    if (left == 16) sum_neighbor_rows<8, 2, kFactor>(lists, range, in + first, width, out + first);
    if (left == 24) sum_neighbor_rows<8, 3, kFactor>(lists, range, in + first, width, out + first);
    if (left >= 32) sum_neighbor_rows<8, 4, kFactor>(lists, range, in + first, width, out + first);
  }
}

}  // namespace detail

// Row i of `out` becomes the sum of the rows of `in` that list i names, each times its value. Call
// it in vectorized().
inline void multiply_rows(const Lists& lists, NodeRange range, const float* in, int width,
                          float* out) {
  using detail::Factor;
  if (lists.reading().is_one_way()) {
    detail::sum_rows<Factor::kValue>(lists, range, in, width, out);
  } else if (lists.weights() != nullptr) {
    detail::sum_rows<Factor::kWeight>(lists, range, in, width, out);
  } else {
    detail::sum_rows<Factor::kNone>(lists, range, in, width, out);
  }
}

// The same for all the rows, on threads. Each is then multiplied by its `scales`, unless that is
// null.
inline void multiply_lists(const Lists& lists, const float* in, int width, float* out,
                           Context& context, const float* scales = nullptr) {
  for_chunks(context, node_chunks(lists), [&](NodeRange range) {
    vectorized(context.simd(), [&] {
      multiply_rows(lists, range, in, width, out);
      if (scales != nullptr) detail::scale_rows(range, scales, width, out);
    });
  });
}

// Repeated products with one graph. A panel is stored by row, `width` floats for each node.
class AdjacencyProduct {
 public:
  // `width` comes from panel_width(). Tiles change the speed and never the result.
  AdjacencyProduct(const Graph& graph, int width, Context& context,
                   std::optional<bool> tiled = std::nullopt)
      : graph_(graph), width_(width) {
    if (width <= 4 && graph.weights() == nullptr && !graph.reading().is_one_way() &&
        tiled.value_or(TiledGraph::pays(graph, width))) {
      tiles_.emplace(graph, context);
    }
  }

  void apply(const float* in, float* out, Context& context) const {
    if (!tiles_) return multiply_lists(graph_, in, width_, out, context);
    width_ == 2 ? tiles_->multiply<2>(in, out, context) : tiles_->multiply<4>(in, out, context);
  }

 private:
  Graph graph_;
  int width_;
  std::optional<TiledGraph> tiles_;
};

}  // namespace coterie
