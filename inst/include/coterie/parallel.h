// Parallel loops. Chunks depend on the input alone and are reduced in order, so a result is the
// same on any number of threads.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "coterie/buffer.h"
#include "coterie/context.h"
#include "coterie/graph.h"

namespace coterie {

template <class Index>
struct Range {
  Index begin;
  Index end;
  std::int64_t index;  // the chunk's place among its siblings

  Index size() const { return end - begin; }
};

template <class Index>
using Chunks = std::vector<Range<Index>>;
using NodeRange = Range<Node>;

constexpr std::int64_t kDefaultGrain = std::int64_t{1} << 15;

inline std::int64_t divide_up(std::int64_t a, std::int64_t b) { return (a + b - 1) / b; }

// 0 .. size - 1 in chunks of `grain`.
template <class Index>
Chunks<Index> even_chunks(Index size, std::int64_t grain = kDefaultGrain) {
  Chunks<Index> chunks;
  for (std::int64_t begin = 0; begin < size; begin += grain) {
    const auto end = static_cast<Index>(std::min<std::int64_t>(size, begin + grain));
    chunks.push_back({static_cast<Index>(begin), end, begin / grain});
  }
  return chunks;
}

// The rows in chunks of about `grain` entries and rows together, so that hubs even out.
inline Chunks<Node> node_chunks(const Lists& lists, std::int64_t grain = 2 * kDefaultGrain) {
  Chunks<Node> chunks;
  for (Node begin = 0; begin < lists.rows(); begin = chunks.back().end) {
    const Offset target = lists.offset(begin) + begin + grain;
    Node low = begin + 1;
    Node high = lists.rows();
    while (low < high) {
      const Node middle = low + (high - low) / 2;
      if (lists.offset(middle) + middle < target) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    chunks.push_back({begin, low, static_cast<std::int64_t>(chunks.size())});
  }
  return chunks;
}

// The same for a list of nodes: the chunks are of positions in the list.
inline Chunks<Node> node_chunks(const Lists& lists, Span<Node> nodes,
                                std::int64_t grain = 2 * kDefaultGrain) {
  Chunks<Node> chunks;
  Offset work = grain;
  for (Node i = 0; i < nodes.size(); ++i) {
    if (work >= grain) {
      chunks.push_back({i, i, static_cast<std::int64_t>(chunks.size())});
      work = 0;
    }
    work += lists.length(nodes[i]) + 1;
    ++chunks.back().end;
  }
  return chunks;
}

template <class Index, class Body>
void for_chunks(Context& context, const Chunks<Index>& chunks, const Body& body) {
  context.run(static_cast<std::int64_t>(chunks.size()), [&](std::int64_t i) { body(chunks[i]); });
}

// Calls body(i) for i in 0 .. size - 1, where each call is cheap.
template <class Index, class Body>
void for_each_index(Context& context, Index size, const Body& body) {
  for_chunks(context, even_chunks(size), [&](Range<Index> range) {
    for (Index i = range.begin; i < range.end; ++i) body(i);
  });
}

// Adds up `width` totals. body(chunk, totals) adds a chunk's share to the totals that it is handed.
// Neighbouring chunks share a slot, which bounds the memory when the totals are wide.
template <class T, class Index, class Body>
std::vector<T> sum_chunks(Context& context, const Chunks<Index>& chunks, std::int64_t width,
                          const Body& body) {
  const auto count = static_cast<std::int64_t>(chunks.size());
  const std::int64_t most_slots = std::clamp<std::int64_t>((1 << 20) / (width + 1), 8, 256);
  const std::int64_t slots = std::min(count, most_slots);
  const std::int64_t stride = width + 128 / sizeof(T);  // keeps slots off each other's cache lines
  std::vector<T> partial(slots * stride);
  context.run(slots, [&](std::int64_t slot) {
    for (std::int64_t i = slot * count / slots; i < (slot + 1) * count / slots; ++i) {
      context.checkpoint();
      body(chunks[i], partial.data() + slot * stride);
    }
  });
  std::vector<T> totals(width);
  for (std::int64_t slot = 0; slot < slots; ++slot) {
    for (std::int64_t j = 0; j < width; ++j) totals[j] += partial[slot * stride + j];
  }
  return totals;
}

template <class T>
std::vector<T> concatenate(const std::vector<std::vector<T>>& parts) {
  std::size_t total = 0;
  for (const std::vector<T>& part : parts) total += part.size();
  std::vector<T> joined = with_room<T>(static_cast<std::int64_t>(total));
  for (const std::vector<T>& part : parts) joined.insert(joined.end(), part.begin(), part.end());
  return joined;
}

// The items that body(chunk, items) appends for each chunk, joined in order.
template <class T, class Index, class Body>
std::vector<T> collect_chunks(Context& context, const Chunks<Index>& chunks, const Body& body) {
  std::vector<std::vector<T>> parts(chunks.size());
  context.run(static_cast<std::int64_t>(chunks.size()), [&](std::int64_t i) {
    std::vector<T> items;
    body(chunks[i], items);
    parts[i] = std::move(items);
  });
  return concatenate(parts);
}

}  // namespace coterie
