// A copy of the edges ordered for the cache, for products whose panel is far larger than the cache.
//
// The rows are cut into bands and each band into tiles of columns. A band's sums stay in cache
// while the panel streams past in order, in place of one read from main memory for each edge end.
// Each row still adds its neighbours in ascending order, so the result is that of the plain kernel.
#pragma once

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <vector>

#include "coterie/buffer.h"
#include "coterie/graph.h"
#include "coterie/parallel.h"
#include "coterie/simd.h"

namespace coterie {

class TiledGraph {
 public:
  // Tiles pay when the panel misses the cache, and a band reads most of the panel anyway.
  static bool pays(const Graph& graph, int width) {
    const double panel_bytes = 4.0 * width * graph.nodes();
    return panel_bytes > kCacheBytes && graph.mean_degree() * kBandRows > panel_bytes / 128;
  }

  TiledGraph(const Graph& graph, Context& context)
      : nodes_(graph.nodes()),
        bands_(even_chunks(graph.nodes(), kBandRows)),
        starts_(bands_.size()),
        entries_(graph.edge_ends() + kAhead) {
    std::fill_n(entries_.end() - kAhead, kAhead, 0);
    for_chunks(context, bands_, [&](NodeRange band) { fill_band(graph, band); });
  }

  template <int kWidth>
  void multiply(const float* in, float* out, Context& context) const {
    for_chunks(context, bands_, [&](NodeRange band) {
      vectorized(context.simd(), [&] { multiply_band<kWidth>(band, in, out); });
    });
  }

 private:
  static constexpr double kCacheBytes = 20e6;  // what a shared cache holds beside the lists
  static constexpr int kColumnBits = 13;
  static constexpr Offset kTileColumns = Offset{1} << kColumnBits;
  static constexpr Offset kBandRows = Offset{1} << 18;
  static constexpr Offset kAhead = 48;

  void fill_band(const Graph& graph, NodeRange band) {
    std::vector<Offset>& starts = starts_[band.index];
    starts.assign(divide_up(nodes_, kTileColumns) + 1, 0);
    starts[0] = graph.offset(band.begin);
    for (Offset i = graph.offset(band.begin); i < graph.offset(band.end); ++i) {
      ++starts[(graph.entries()[i] >> kColumnBits) + 1];
    }
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    std::vector<Offset> next = starts;
    for (Node node = band.begin; node < band.end; ++node) {
      const auto row = static_cast<std::uint32_t>(node - band.begin) << kColumnBits;
      for (const Node neighbor : graph.neighbors(node)) {
        entries_[next[neighbor >> kColumnBits]++] = row | (neighbor & (kTileColumns - 1));
      }
    }
  }

  template <int kWidth>
  void multiply_band(NodeRange band, const float* in, float* out) const {
    const std::vector<Offset>& starts = starts_[band.index];
    const std::uint32_t* entries = entries_.data();
    float* sums = out + Offset{band.begin} * kWidth;
    std::fill_n(sums, Offset{band.size()} * kWidth, 0.0F);
    for (Offset tile = 0; tile + 1 < static_cast<Offset>(starts.size()); ++tile) {
      const float* columns = in + tile * kTileColumns * kWidth;
      // The next tile's columns are fetched a cache line at a time while this one is summed.
      Offset coming = (tile + 1) * kTileColumns * kWidth;
      const Offset last = std::min<Offset>((tile + 2) * kTileColumns, nodes_) * kWidth;
      const Offset end = starts[tile + 1];
      for (Offset i = starts[tile]; i < end; ++i) {
        if (coming < last) {
          __builtin_prefetch(in + coming, 0, 2);
          coming += 16;
        }
        // Near the band's end this entry belongs to another band, so it may point past `out`.
        const Offset row_ahead = std::min<Offset>(entries[i + kAhead] >> kColumnBits, band.size());
        __builtin_prefetch(sums + row_ahead * kWidth, 1);
        float* row = sums + Offset{entries[i] >> kColumnBits} * kWidth;
        Floats<kWidth> sum;
        Floats<kWidth> part;
        load(sum, row);
        load(part, columns + (entries[i] & (kTileColumns - 1)) * kWidth);
        sum += part;
        store(row, sum);
      }
    }
  }

  Node nodes_;
  Chunks<Node> bands_;
  std::vector<std::vector<Offset>> starts_;  // for each band, where each tile starts
  Buffer<std::uint32_t> entries_;            // row within the band, then column within the tile
};

}  // namespace coterie
