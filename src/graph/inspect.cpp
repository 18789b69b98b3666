#include "graph/inspect.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <vector>

#include "coterie/parallel.h"
#include "coterie/simd.h"

namespace coterie {
namespace {

enum Tally { kOutOfBounds, kUnsorted, kChecksum, kAbove, kLoops, kTallies };

bool offsets_in_bounds(const Lists& lists, Offset entries) {
  bool valid = lists.offset(0) == 0 && lists.end() == entries;
  for (Node node = 0; node < lists.rows(); ++node) {
    valid &= lists.offset(node) <= lists.offset(node + 1);
  }
  return valid;
}

// Two unrelated hashes of an id, or of a vector of ids.
template <class Word>
void fingerprint(const Word& id, Word& f, Word& g) {
  f = (id + 1) * 0x9e3779b1U;
  f ^= f >> 15;
  g = f * 0x85ebca6bU;
  g ^= g >> 13;
}

// What a list's entries add up to, singly or in lanes. A comparison that holds gives 1 for a number
// and all ones for a lane, so only its lowest bit is taken.
template <class Word>
struct ListSums {
  Word f = {};
  Word g = {};
  Word above = {};
  Word loops = {};
  Word unsorted = {};

  // Entries are compared plus 1, so that the first of a list may follow 0.
  void add(const Word& entry, const Word& previous, std::uint32_t owner) {
    Word own_f;
    Word own_g;
    fingerprint(entry, own_f, own_g);
    f += own_f;
    g += own_g;
    above += (Word)(entry < owner) & 1;
    loops += (Word)(entry == owner) & 1;
    unsorted |= (Word)(entry + 1 <= previous + 1) & 1;
  }
};

// Entry (i, j) adds f(i) g(j) - g(i) f(j) to the checksum, and its mirror takes that away again.
// A list therefore needs only its sums of f and of g.
void inspect_list(Node node, Span<Node> list, Node n, std::uint64_t* tallies) {
  using Lanes = std::uint32_t __attribute__((vector_size(32)));
  if (list.empty()) return;
  const auto owner = static_cast<std::uint32_t>(node);
  ListSums<std::uint32_t> sums;
  sums.add(list[0], ~0U, owner);
  Offset i = 1;
  if (list.size() > 32) {
    ListSums<Lanes> lanes;
    for (Lanes entry, previous; i + 8 <= list.size(); i += 8) {
      load(entry, list.begin() + i);
      load(previous, list.begin() + i - 1);
      lanes.add(entry, previous, owner);
    }
    for (int j = 0; j < 8; ++j) {
      sums = {sums.f + lanes.f[j], sums.g + lanes.g[j], sums.above + lanes.above[j],
              sums.loops + lanes.loops[j], sums.unsorted | lanes.unsorted[j]};
    }
  }
  for (; i < list.size(); ++i) sums.add(list[i], list[i - 1], owner);

  const auto outside = [n](Node entry) { return entry < 0 || entry >= n; };
  tallies[kOutOfBounds] +=
      std::any_of(sums.unsorted ? list.begin() : list.end() - 1, list.end(), outside);
  tallies[kUnsorted] += sums.unsorted;
  std::uint32_t f = 0;
  std::uint32_t g = 0;
  fingerprint(owner, f, g);
  tallies[kChecksum] += f * sums.g - g * sums.f;
  tallies[kAbove] += sums.above;
  tallies[kLoops] += sums.loops;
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

ListReport inspect_lists(const Lists& lists, Offset entries, Context& context,
                         std::optional<Node> bound) {
  ListReport report;
  if (!offsets_in_bounds(lists, entries)) return report;
  const std::vector<std::uint64_t> tallies = sum_chunks<std::uint64_t>(
      context, node_chunks(lists), kTallies, [&](NodeRange range, std::uint64_t* sums) {
        vectorized(context.simd(), [&] {
          for (Node node = range.begin; node < range.end; ++node) {
            inspect_list(node, lists.list(node), bound.value_or(lists.rows()), sums);
          }
        });
      });
  report.in_bounds = tallies[kOutOfBounds] == 0;
  report.ascending = tallies[kUnsorted] == 0;
  report.loops = static_cast<Offset>(tallies[kLoops]);
  const auto above = static_cast<Offset>(tallies[kAbove]);
  report.symmetric =
      static_cast<std::uint32_t>(tallies[kChecksum]) == 0 && 2 * above + report.loops == entries;
  return report;
}

bool are_arcs(const Graph& graph, Context& context) {
  // The totals are the checksum, which each edge's second end takes back to 0, and the bad arcs.
  const std::vector<std::uint64_t> totals = sum_chunks<std::uint64_t>(
      context, node_chunks(graph), 2, [&](NodeRange range, std::uint64_t* sums) {
        std::uint64_t checksum = 0;
        std::uint64_t bad = 0;
        for (Node node = range.begin; node < range.end; ++node) {
          for (Offset at = graph.offset(node); at < graph.offset(node + 1); ++at) {
            const Arc arc = graph.arcs()[at];
            const auto both = static_cast<std::uint64_t>(node ^ graph.entries()[at]);
            checksum += (both * both + 1) * (int{arc < 0} - int{arc == 0});
            bad += !std::isfinite(arc);
          }
        }
        sums[0] += checksum;
        sums[1] += bad;
      });
  return totals[0] == 0 && totals[1] == 0;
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
