// Breadth-first search from 256 sources at once, with a bit for each (Then and others 2014). One
// step takes the union of the neighbours' bits, and the distances are kept as planes of binary
// digits.
#include "graph/distances.h"

#include <algorithm>
#include <array>
#include <atomic>
#include <utility>
#include <vector>

#include "coterie/parallel.h"
#include "coterie/simd.h"

namespace coterie {
namespace {

constexpr Offset kWords = 4;
constexpr Offset kBatch = 64 * kWords;
using Bits = std::uint64_t __attribute__((vector_size(8 * kWords)));
using BitTable = Buffer<std::uint64_t>;  // kWords for each node

bool any(const Bits& bits) { return (bits[0] | bits[1] | bits[2] | bits[3]) != 0; }

class Search {
 public:
  Search(const Graph& graph, Span<Node> sources, Context& context)
      : graph_(graph),
        context_(context),
        chunks_(node_chunks(graph)),
        seen_(kWords * graph.nodes(), 0),
        next_(seen_.size()) {
    for (Offset i = 0; i < sources.size(); ++i) {
      seen_[kWords * sources[i] + i / 64] |= std::uint64_t{1} << (i % 64);
      all_[i / 64] |= std::uint64_t{1} << (i % 64);
    }
  }

  void run(int cap) {
    int distance = 1;
    while (distance < cap && step(distance, false)) ++distance;
    if (distance == cap || open_) step(cap, true);
  }

  // Writes the first `count` distances, a multiple of 8, of each node.
  template <class Entry>
  void write(Entry* table, Offset stride, Offset count) const {
    // For each byte, its bits spread out to one in each entry.
    std::vector<std::array<Entry, 8>> spread(256);
    for (int byte = 0; byte < 256; ++byte) {
      for (int bit = 0; bit < 8; ++bit) spread[byte][bit] = (byte >> bit) & 1;
    }
    for_chunks(context_, even_chunks(graph_.nodes(), 2048), [&](NodeRange range) {
      for (Node node = range.begin; node < range.end; ++node) {
        std::uint64_t row[kBatch * sizeof(Entry) / 8] = {};
        for (std::size_t digit = 0; digit < planes_.size(); ++digit) {
          for (Offset word = 0; word < kWords; ++word) {
            const std::uint64_t bits = planes_[digit][kWords * node + word];
#pragma GCC unroll 8
            for (Offset byte = 0; byte < 8; ++byte) {
              std::uint64_t ones[sizeof(Entry)];
              load(ones, spread[(bits >> (8 * byte)) & 255].data());
              for (std::size_t i = 0; i < sizeof(Entry); ++i) {
                row[(8 * word + byte) * sizeof(Entry) + i] |= ones[i] << digit;
              }
            }
          }
        }
        std::memcpy(table + node * stride, row, count * sizeof(Entry));
      }
    });
  }

 private:
  // Gives `distance` to the pairs that one more step joins or, with `rest`, to all that are left.
  // Says whether to go on: some pairs were joined, and some are not yet.
  bool step(int distance, bool rest) {
    std::vector<std::uint64_t*> digits;
    for (std::size_t digit = 0; distance >> digit != 0; ++digit) {
      if (digit == planes_.size()) planes_.emplace_back(seen_.size(), 0);
      if ((distance >> digit) & 1) digits.push_back(planes_[digit].data());
    }
    std::atomic<bool> grew{false};
    open_ = false;
    for_chunks(context_, chunks_, [&](NodeRange range) {
      vectorized(context_.simd(), [&] {
        Bits all;
        load(all, all_.data());
        Bits added = {};
        Bits missing = {};
        for (Node node = range.begin; node < range.end; ++node) {
          Bits before;
          load(before, seen_.data() + kWords * node);
          Bits after = rest ? all : before;
          if (any(after ^ all)) gather(node, after);
          store(next_.data() + kWords * node, after);
          added |= after ^ before;
          missing |= after ^ all;
          for (std::uint64_t* plane : digits) {
            Bits bits;
            load(bits, plane + kWords * node);
            bits |= after ^ before;
            store(plane + kWords * node, bits);
          }
        }
        if (any(added)) grew = true;
        if (any(missing)) open_ = true;
      });
    });
    std::swap(seen_, next_);
    return grew && open_;
  }

  void gather(Node node, Bits& bits) const {
    const Node* adjacency = graph_.entries();
    const Offset end = graph_.offset(node + 1);
    const Offset ahead = end + 32 <= graph_.edge_ends() ? 32 : 0;
    for (Offset i = graph_.offset(node); i < end; ++i) {
      __builtin_prefetch(seen_.data() + kWords * adjacency[i + ahead]);
      Bits other;
      load(other, seen_.data() + kWords * adjacency[i]);
      bits |= other;
    }
  }

  const Graph& graph_;
  Context& context_;
  Chunks<Node> chunks_;
  std::array<std::uint64_t, kWords> all_{};
  BitTable seen_;
  BitTable next_;
  std::vector<BitTable> planes_;
  std::atomic<bool> open_{true};
};

}  // namespace

DistanceTable::DistanceTable(const Graph& graph, Span<Node> sources, int cap, Context& context)
    : rows_(graph.nodes()),
      cols_(static_cast<Node>(sources.size())),
      stride_(divide_up(cols_, 32) * 32) {
  if (cap < 256) {
    bytes_ = Buffer<std::uint8_t>(rows_ * stride_);
  } else {
    words_ = Buffer<std::uint16_t>(rows_ * stride_);
  }
  const Chunks<Node> batches = even_chunks(cols_, kBatch);
  const auto search_batch = [&](NodeRange batch) {
    context.progress("Finding distances", static_cast<double>(batch.begin) / cols_);
    Search search(graph, {sources.begin() + batch.begin, sources.begin() + batch.end}, context);
    search.run(cap);
    const Offset count = std::min(kBatch, stride_ - batch.begin);
    if (cap < 256) return search.write(bytes_.data() + batch.begin, stride_, count);
    search.write(words_.data() + batch.begin, stride_, count);
  };
  // On a large graph the threads share one batch, whose bits then share the cache.
  constexpr Node kNodesToShare = 100000;
  if (graph.nodes() > kNodesToShare) {
    std::for_each(batches.begin(), batches.end(), search_batch);
  } else {
    for_chunks(context, batches, search_batch);
  }
}

}  // namespace coterie
