#include "graph/input_weights.h"

#include <cstring>
#include <utility>

#include "coterie/parallel.h"
#include "coterie/random.h"

namespace coterie {
namespace {

// The same for an entry and its mirror.
std::uint64_t hash_pair(Node a, Node b) {
  return scramble(static_cast<std::uint64_t>(std::min(a, b)) << 32 |
                  static_cast<std::uint64_t>(std::max(a, b)));
}

template <class Value>
bool check_weights(const Graph& graph, const Value* values, Context& context) {
  // The totals are the checksum, which each edge's second end takes back to 0, and the bad values.
  const std::vector<std::uint64_t> totals = sum_chunks<std::uint64_t>(
      context, node_chunks(graph), 2, [&](NodeRange range, std::uint64_t* sums) {
        std::uint64_t checksum = 0;
        std::uint64_t bad = 0;
        for (Node node = range.begin; node < range.end; ++node) {
          for (Offset at = graph.offset(node); at < graph.offset(node + 1); ++at) {
            std::uint64_t bits = 0;
            std::memcpy(&bits, values + at, sizeof(Value));
            const Node other = graph.entries()[at];
            const std::uint64_t term = (bits ^ bits >> 32) * (hash_pair(node, other) | 1);
            checksum += node < other ? term : 0 - term;
            bad += !(values[at] > 0 && values[at] <= std::numeric_limits<Value>::max());
          }
        }
        sums[0] += checksum;
        sums[1] += bad;
      });
  return totals[0] == 0 && totals[1] == 0;
}

// Whether each entry equals its mirror, up to rounding. An entry adds its value, times a factor
// that belongs to its pair of nodes, to a sum from which its mirror takes as much away.
bool is_symmetric(const EdgePieces& entries, const WeightPieces& values, Context& context) {
  constexpr double kRounding = 1e-11;
  double sum = 0;
  double size = 0;
  for (std::size_t piece = 0; piece < values.size(); ++piece) {
    context.checkpoint();
    for (std::size_t i = 0; i < values[piece].size(); ++i) {
      const auto [row, column] = entries[piece][i];
      if (row == column) continue;
      // A root keeps small values in sight of large ones, and the sums finite.
      const double term = std::sqrt(values[piece][i]) *
                          (1 + static_cast<double>(hash_pair(row, column) >> 40) * 0x1p-24);
      sum += row < column ? term : -term;
      size += term;
    }
  }
  return std::abs(sum) <= kRounding * size;
}

}  // namespace

WeightPieces cut_like(Span<double> values, const EdgePieces& edges) {
  WeightPieces pieces;
  if (values.empty()) return pieces;
  const double* next = values.begin();
  for (const std::vector<Edge>& piece : edges) {
    pieces.push_back(with_room<double>(static_cast<Offset>(piece.size())));
    pieces.back().assign(next, next + piece.size());
    next += piece.size();
  }
  return pieces;
}

void sift_edges(EdgePieces& edges, WeightPieces& weights, WeightCounts& counts, Context& context) {
  std::vector<WeightCounts> parts(weights.size());
  context.run(static_cast<Offset>(weights.size()), [&](Offset piece) {
    WeightCounts part;
    std::size_t kept = 0;
    for (std::size_t i = 0; i < weights[piece].size(); ++i) {
      const double weight = weights[piece][i];
      part.zeros += weight == 0;
      part.negatives += weight < 0;
      if (weight <= 0) continue;
      part.others += weight != 1;
      part.largest = std::max(part.largest, weight);
      edges[piece][kept] = edges[piece][i];
      weights[piece][kept++] = weight;
    }
    edges[piece].resize(kept);
    weights[piece].resize(kept);
    parts[piece] = part;
  });
  for (const WeightCounts& part : parts) {
    counts = {counts.zeros + part.zeros, counts.negatives + part.negatives,
              counts.others + part.others, std::max(counts.largest, part.largest)};
  }
}

double from_units(Weight weight, double unit) {
  const double value = weight * unit;
  // Powers of 10 are exact up to the 22nd.
  const double places = 5 - std::floor(std::log10(value));
  if (!(places > 0 && places <= 22)) return value;
  const double power = std::pow(10, places);
  const double typed = std::round(value * power) / power;
  return in_units(typed, unit) == weight ? typed : value;
}

bool are_weights(const Graph& graph, const double* values, Context& context) {
  return check_weights(graph, values, context);
}
bool are_weights(const Graph& graph, const Weight* values, Context& context) {
  return check_weights(graph, values, context);
}

BuiltGraph build_from_entries(Node n, EdgePieces entries, WeightPieces weights, Kept kept,
                              Context& context) {
  const bool halves = kept.weights && !kept.direction && is_symmetric(entries, weights, context);
  Offset above = 0;
  for (std::size_t piece = 0; piece < entries.size(); ++piece) {
    context.checkpoint();
    for (std::size_t i = 0; i < entries[piece].size(); ++i) {
      const Edge entry = entries[piece][i];
      const double value = weights.empty() ? 1 : weights[piece][i];
      above += entry.from < entry.to && value != 0;
    }
  }
  BuiltGraph built = build_graph(n, std::move(entries), std::move(weights), kept, context);
  built.above = above;
  if (halves) built.unit /= 2;
  return built;
}

}  // namespace coterie
