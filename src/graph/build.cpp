// Writing each edge end straight to its list would miss the cache every time. So the ends are first
// dealt into buckets of consecutive nodes, and each bucket is then radix-sorted within the cache.
#include "graph/build.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <numeric>
#include <type_traits>
#include <utility>

#include "coterie/parallel.h"
#include "graph/input_weights.h"

namespace coterie {
namespace {

constexpr Offset kEntriesInLine = 64 / sizeof(Node);  // of the cache

struct Buckets {
  int shift = 0;               // a node's bucket is node >> shift
  int node_bits = 0;           // that a neighbour needs
  std::vector<Offset> starts;  // where each bucket starts in the two arrays
  Buffer<Node> neighbors;
  // The node that owns each entry, counted within its bucket. Where it fits into the bits of
  // `neighbors` above the first `node_bits`, it is there instead.
  Buffer<std::uint16_t> owners;
  Buffer<Weight> weights{};  // with direction, negative where the owner receives
  Buffer<Arc> arcs{};

  bool is_packed() const { return node_bits + shift <= 32; }
  Offset count() const { return static_cast<Offset>(starts.size()) - 1; }
};

int bits_for(Node columns) {
  int bits = 1;
  while ((Offset{1} << bits) < columns) ++bits;
  return bits;
}

int bucket_shift(Node n, Offset edges) {
  const Offset wanted = std::clamp<Offset>(edges >> 14, 1, 4096);
  int shift = 0;
  while (shift < 16 && (n >> shift) > wanted) ++shift;
  return shift;
}

Offset count_edges(const EdgePieces& edges) {
  Offset total = 0;
  for (const std::vector<Edge>& piece : edges) total += static_cast<Offset>(piece.size());
  return total;
}

// A mirrored edge has two ends, unless it is a loop. Otherwise it is one entry of one list.
template <bool kMirrored>
Buckets deal_into_buckets(Node n, Node columns, EdgePieces edges, WeightPieces weights, double unit,
                          bool directed, Context& context) {
  const int shift = bucket_shift(n, count_edges(edges) / (kMirrored ? 1 : 2));
  const Offset buckets = divide_up(n, Offset{1} << shift);
  const std::vector<EdgeSlice> slices = slice_edges(edges);
  const auto count = static_cast<Offset>(slices.size());
  const Chunks<Offset> groups = even_chunks(count, divide_up(count, 64));
  const auto for_ends = [&](Range<Offset> group, const auto& visit) {
    for (Offset i = group.begin; i < group.end; ++i) {
      context.checkpoint();
      const auto [piece, begin, end] = slices[i];
      const double* weight = weights.empty() ? nullptr : weights[piece].data() + begin;
      for (const Edge edge : Span<Edge>(edges[piece].data() + begin, edges[piece].data() + end)) {
        const double* own = weight == nullptr ? nullptr : weight++;
        if (kMirrored && edge.from == edge.to) continue;
        visit(edge.from, edge.to, own, false);
        if (kMirrored) visit(edge.to, edge.from, own, directed);
      }
    }
  };

  std::vector<std::vector<Offset>> next(groups.size());
  for_chunks(context, groups, [&](Range<Offset> group) {
    std::vector<Offset> sizes(buckets);
    for_ends(group, [&](Node owner, Node, const double*, bool) { ++sizes[owner >> shift]; });
    next[group.index] = std::move(sizes);
  });
  std::vector<Offset> starts(buckets + 1);
  Offset position = 0;
  for (Offset bucket = 0; bucket < buckets; ++bucket) {
    for (std::vector<Offset>& group : next) position += std::exchange(group[bucket], position);
    starts[bucket + 1] = position;
  }

  const int node_bits = bits_for(columns);
  Buckets result{shift, node_bits, std::move(starts), Buffer<Node>(position), {}};
  const bool packed = result.is_packed();
  if (!packed) result.owners = Buffer<std::uint16_t>(position);
  if (!weights.empty() || directed) result.weights = Buffer<Weight>(position);
  if (directed) result.arcs = Buffer<Arc>(position);
  for_chunks(context, groups, [&](Range<Offset> group) {
    Offset* slots = next[group.index].data();
    for_ends(group, [&](Node owner, Node neighbor, const double* weight, bool receives) {
      const Offset slot = slots[owner >> shift]++;
      const auto own = static_cast<std::uint32_t>(owner & ((1 << shift) - 1));
      // There are too many buckets for the processor to foresee where each goes on.
      __builtin_prefetch(result.neighbors.data() + std::min(slot + kEntriesInLine, position), 1);
      result.neighbors[slot] = packed ? static_cast<Node>(own << node_bits) | neighbor : neighbor;
      if (!packed) result.owners[slot] = static_cast<std::uint16_t>(own);
      if (weight != nullptr || directed) {
        const Weight size = weight == nullptr ? 1 : in_units(std::abs(*weight), unit);
        result.weights[slot] = receives || (weight != nullptr && *weight < 0) ? -size : size;
      }
    });
  });
  return result;
}

// An entry's owner and neighbour as one number, with its weight.
struct WeightedKey {
  std::uint64_t key;
  Weight weight;
  Arc arc = 0;                                    // once its repeats are merged
  operator std::uint64_t() const { return key; }  // NOLINT(google-explicit-constructor)
};

template <class Key>
void merge_repeats(std::vector<Key>& keys) {
  keys.erase(std::unique(keys.begin(), keys.end()), keys.end());
}

// Both ends of an edge meet its repeats in the same order, and so get the same sum.
void merge_repeats(std::vector<WeightedKey>& keys) {
  std::size_t kept = 0;
  for (std::size_t i = 0; i < keys.size();) {
    const std::uint64_t key = keys[i].key;
    double sum = 0;
    double sent = 0;
    bool receives = false;
    for (; i < keys.size() && keys[i].key == key; ++i) {
      sum += std::abs(keys[i].weight);
      sent += std::max(keys[i].weight, 0.0F);
      receives |= keys[i].weight < 0;
    }
    keys[kept++] = {key, static_cast<Weight>(sum), make_arc(static_cast<Weight>(sent), receives)};
  }
  keys.resize(kept);
}

// Sorts keys of `bits` bits, least significant digit first.
template <class Key>
void radix_sort(std::vector<Key>& keys, std::vector<Key>& spare, int bits) {
  const auto passes = static_cast<int>(divide_up(bits, 12));
  const auto digit_bits = static_cast<int>(divide_up(bits, passes));
  const std::uint64_t mask = (std::uint64_t{1} << digit_bits) - 1;
  // One reading counts the digits of the first three passes, which are usually all.
  constexpr int kCountedAtOnce = 3;
  const auto digits = static_cast<Offset>(mask + 1);
  std::vector<Offset> places(digits * std::max(passes, kCountedAtOnce));
  for (const std::uint64_t key : keys) {
    ++places[key & mask];
    ++places[digits + ((key >> digit_bits) & mask)];
    ++places[2 * digits + ((key >> 2 * digit_bits) & mask)];
  }
  spare.resize(keys.size());
  for (int pass = 0; pass < passes; ++pass) {
    const int shift = pass * digit_bits;
    Offset* next = places.data() + pass * digits;
    if (pass >= kCountedAtOnce) {
      for (const std::uint64_t key : keys) ++next[(key >> shift) & mask];
    }
    for (Offset digit = 0, position = 0; digit < digits; ++digit)
      position += std::exchange(next[digit], position);
    for (const Key key : keys) spare[next[(std::uint64_t{key} >> shift) & mask]++] = key;
    keys.swap(spare);
  }
}

// Sorts each bucket and drops its repeats. Leaves the degree of `node` in offsets[node + 1].
template <class Key>
void sort_buckets(Node n, Buckets& buckets, Buffer<Offset>& offsets, Context& context) {
  constexpr bool kWeighted = std::is_same_v<Key, WeightedKey>;
  const int node_bits = buckets.node_bits;
  const bool packed = buckets.is_packed();
  for_chunks(context, even_chunks(buckets.count(), 8), [&](Range<Offset> range) {
    std::vector<Key> keys;
    std::vector<Key> spare;
    for (Offset bucket = range.begin; bucket < range.end; ++bucket) {
      context.checkpoint();
      const Offset start = buckets.starts[bucket];
      keys.resize(buckets.starts[bucket + 1] - start);
      Node* neighbors = buckets.neighbors.data() + start;
      const std::uint16_t* owners = packed ? nullptr : buckets.owners.data() + start;
      for (std::size_t i = 0; i < keys.size(); ++i) {
        std::uint64_t key = static_cast<std::uint32_t>(neighbors[i]);
        if (owners != nullptr) key |= std::uint64_t{owners[i]} << node_bits;
        if constexpr (kWeighted) {
          keys[i] = {key, buckets.weights[start + static_cast<Offset>(i)]};
        } else {
          keys[i] = static_cast<Key>(key);
        }
      }
      radix_sort(keys, spare, node_bits + buckets.shift);
      merge_repeats(keys);
      if constexpr (kWeighted) {
        Weight* weights = buckets.weights.data() + start;
        for (const Key key : keys) *weights++ = key.weight;
        for (std::size_t i = 0; i < keys.size() && buckets.arcs.size() > 0; ++i) {
          buckets.arcs[start + static_cast<Offset>(i)] = keys[i].arc;
        }
      }

      const Offset first = bucket << buckets.shift;
      Offset* degrees = offsets.data() + first + 1;
      std::fill_n(degrees, std::min(n - first, Offset{1} << buckets.shift), 0);
      for (const std::uint64_t key : keys) {
        *neighbors++ = static_cast<Node>(key & ((std::uint64_t{1} << node_bits) - 1));
        ++degrees[key >> node_bits];
      }
    }
  });
}

// Closes the gaps that repeats left at the end of each bucket.
void close_gaps(Node n, Buckets& buckets, const Buffer<Offset>& offsets) {
  for (Offset bucket = 0; bucket < buckets.count(); ++bucket) {
    const Offset begin = offsets[bucket << buckets.shift];
    const Offset end = offsets[std::min<Offset>(n, (bucket + 1) << buckets.shift)];
    if (begin == buckets.starts[bucket]) continue;
    const auto close = [&](auto& values) {
      if (values.size() == 0) return;
      std::memmove(values.data() + begin, values.data() + buckets.starts[bucket],
                   (end - begin) * sizeof(values[0]));
    };
    close(buckets.neighbors);
    close(buckets.weights);
    close(buckets.arcs);
  }
}

OwnedLists sort_into_lists(Node n, Buckets buckets, Kept kept, Context& context) {
  Buffer<Offset> offsets(Offset{n} + 1);
  offsets[0] = 0;
  const auto sort = buckets.weights.size() > 0 ? sort_buckets<WeightedKey>
                    : buckets.is_packed()      ? sort_buckets<std::uint32_t>
                                               : sort_buckets<std::uint64_t>;
  sort(n, buckets, offsets, context);
  std::partial_sum(offsets.begin(), offsets.end(), offsets.begin());
  close_gaps(n, buckets, offsets);
  if (kept.direction && !kept.weights) {
    buckets.weights = {};
    for_each_index(context, offsets[n],
                   [&](Offset i) { buckets.arcs[i] = std::clamp(buckets.arcs[i], -1.0F, 1.0F); });
  }
  Reading reading;
  if (kept.direction) reading.flow = Flow::kEither;
  return {std::move(offsets), std::move(buckets.neighbors), std::move(buckets.weights), reading,
          std::move(buckets.arcs)};
}

}  // namespace

std::vector<EdgeSlice> slice_edges(const EdgePieces& edges) {
  constexpr std::size_t kLongestSlice = 1 << 19;
  std::vector<EdgeSlice> slices;
  for (std::size_t piece = 0; piece < edges.size(); ++piece) {
    const std::size_t size = edges[piece].size();
    for (std::size_t begin = 0; begin < size; begin += kLongestSlice)
      slices.push_back({piece, begin, std::min(begin + kLongestSlice, size)});
  }
  return slices;
}

BuiltGraph build_graph(Node n, EdgePieces edges, Context& context) {
  return build_graph(n, std::move(edges), {}, {}, context);
}

BuiltGraph build_graph(Node n, EdgePieces edges, WeightPieces weights, Kept kept,
                       Context& context) {
  BuiltGraph built;
  sift_edges(edges, weights, built.weights, context);
  if (!kept.weights) weights = {};
  if (kept.weights) built.unit = weight_unit(built.weights.largest);
  const Offset total = count_edges(edges);
  context.progress("Building the graph", 0);
  Buckets buckets = deal_into_buckets<true>(n, n, std::move(edges), std::move(weights), built.unit,
                                            kept.direction, context);
  const Offset dealt = buckets.starts.back() / 2;
  context.progress("Building the graph", 0.5);
  built.lists = {sort_into_lists(n, std::move(buckets), kept, context)};
  built.loops = total - dealt;
  const Graph graph = built.lists.view();
  built.repeats = dealt - (kept.direction ? count_sent(graph) : graph.edges());
  return built;
}

OwnedLists build_lists(Node rows, Node columns, EdgePieces entries, WeightPieces weights, Kept kept,
                       Context& context) {
  Buckets buckets = deal_into_buckets<false>(rows, columns, std::move(entries), std::move(weights),
                                             1, kept.direction, context);
  return sort_into_lists(rows, std::move(buckets), kept, context);
}

Offset count_sent(const Lists& lists) {
  if (lists.arcs() == nullptr) return 0;
  return std::count_if(lists.arcs() + lists.offset(0), lists.arcs() + lists.end(),
                       [](Arc arc) { return way_of(arc) != kReceived; });
}

}  // namespace coterie
