#include "graph/inspect.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <vector>

#include "coterie/parallel.h"
#include "coterie/random.h"
#include "coterie/simd.h"

namespace coterie {
namespace {

enum Tally { kOutOfBounds, kUnsorted, kChecksum, kAbove, kLoops, kTallies };

bool offsets_in_bounds(const Graph& lists, Offset entries) {
  bool valid = lists.offset(0) == 0 && lists.edge_ends() == entries;
  for (Node node = 0; node < lists.nodes(); ++node) {
    valid &= lists.offset(node) <= lists.offset(node + 1);
  }
  return valid;
}

// A 64-bit hash of an id, with one multiplication.
std::uint64_t fingerprint(Node node) {
  const std::uint64_t spread = (static_cast<std::uint64_t>(node) + 1) * 0x9e3779b97f4a7c15ULL;
  return spread ^ (spread >> 29);
}

// With f and g two unrelated hashes, entry (i, j) adds f(i) g(j) - g(i) f(j) to the checksum, and
// its mirror takes that away again. A list therefore needs only its sums of f and of g.
void inspect_list(Node node, Span<Node> list, Node n, std::uint64_t* tallies) {
  std::uint64_t f_sum = 0;
  std::uint64_t g_sum = 0;
  std::uint64_t above = 0;
  std::uint64_t loops = 0;
  bool unsorted = false;
  Node previous = -1;
  for (const Node entry : list) {
    const std::uint64_t f = fingerprint(entry);
    f_sum += f;
    g_sum += f * (f >> 31);
    above += entry < node;
    loops += entry == node;
    unsorted |= entry <= previous;
    previous = entry;
  }
  const auto outside = [n](Node entry) { return entry < 0 || entry >= n; };
  tallies[kOutOfBounds] +=
      unsorted ? std::any_of(list.begin(), list.end(), outside) : previous >= n;
  tallies[kUnsorted] += unsorted;
  const std::uint64_t f = fingerprint(node);
  tallies[kChecksum] += f * g_sum - f * (f >> 31) * f_sum;
  tallies[kAbove] += above;
  tallies[kLoops] += loops;
}

// Whether every value is exactly 1, as in nearly every adjacency matrix.
bool all_ones(const double* values, Offset size) {
  using Words = std::uint64_t __attribute__((vector_size(32)));
  constexpr std::uint64_t kOne = 0x3ff0000000000000ULL;
  Words differences = {};
  Offset i = 0;
  for (; i + 4 <= size; i += 4) {
    Words words;
    load(words, values + i);
    differences |= words ^ kOne;
  }
  return (differences[0] | differences[1] | differences[2] | differences[3]) == 0 &&
         std::all_of(values + i, values + size, [](double value) { return value == 1; });
}

}  // namespace

ListReport inspect_lists(const Graph& lists, Offset entries, Context& context) {
  ListReport report;
  if (!offsets_in_bounds(lists, entries)) return report;
  const std::vector<std::uint64_t> tallies = sum_chunks<std::uint64_t>(
      context, node_chunks(lists), kTallies, [&](NodeRange range, std::uint64_t* sums) {
        for (Node node = range.begin; node < range.end; ++node) {
          inspect_list(node, lists.neighbors(node), lists.nodes(), sums);
        }
      });
  report.in_bounds = tallies[kOutOfBounds] == 0;
  report.ascending = tallies[kUnsorted] == 0;
  report.loops = static_cast<Offset>(tallies[kLoops]);
  const auto above = static_cast<Offset>(tallies[kAbove]);
  report.symmetric = tallies[kChecksum] == 0 && 2 * above + report.loops == entries;
  return report;
}

ValueReport inspect_values(Span<double> values, Context& context) {
  const Chunks<Offset> chunks = even_chunks(values.size());
  std::vector<ValueReport> parts(chunks.size());
  for_chunks(context, chunks, [&](Range<Offset> range) {
    bool plain = false;
    vectorized(context.simd(),
               [&] { plain = all_ones(values.begin() + range.begin, range.size()); });
    if (plain) return;
    ValueReport part;
    for (Offset i = range.end - 1; i >= range.begin; --i) {
      if (!std::isfinite(values[i]) || values[i] < 0) part.first_bad = i;
      part.zeros += values[i] == 0;
      part.weights += values[i] != 0 && values[i] != 1;
    }
    parts[range.index] = part;
  });
  ValueReport report;
  for (const ValueReport& part : parts) {
    if (report.first_bad < 0) report.first_bad = part.first_bad;
    report.zeros += part.zeros;
    report.weights += part.weights;
  }
  return report;
}

}  // namespace coterie
