#include "neighbors/points.h"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <utility>

#include "coterie/parallel.h"

namespace coterie {
namespace {

// The largest coordinate is about 2 to this power. Its square is then far from overflowing, and
// differences that are smaller by 30 orders of magnitude still have a square.
constexpr int kLargestExponent = 40;
// A new row may lie outside the frame. It is drawn in to here, where its distances stay finite.
constexpr double kFarthest = 0x1p52;
// The origin is the median of this many rows, so that an outlier costs the others no precision.
constexpr Node kRowsForOrigin = 255;

std::uint64_t hash_point(const float* point, int width) {
  std::uint64_t hash = 0;
  for (int i = 0; i < width; i += 2) {
    std::uint64_t bits = 0;
    std::memcpy(&bits, point + i, sizeof bits);
    hash = scramble(hash + bits + 1);
  }
  return hash;
}

}  // namespace

Frame frame_of(const Table& table, Context& context) {
  Frame frame{std::vector<double>(table.columns)};
  std::vector<double> half_reach(table.columns);
  context.run(table.columns, [&](Offset at) {
    const double* column = table.column(static_cast<int>(at));
    std::vector<double> sample(std::min(table.rows, kRowsForOrigin));
    const auto size = static_cast<Offset>(sample.size());
    for (Offset i = 0; i < size; ++i) sample[i] = column[i * table.rows / size];
    std::nth_element(sample.begin(), sample.begin() + size / 2, sample.end());
    const double origin = frame.origin[at] = sample[size / 2];
    const auto [low, high] = std::minmax_element(column, column + table.rows);
    half_reach[at] = std::max(*high / 2 - origin / 2, origin / 2 - *low / 2);
  });
  const double largest = *std::max_element(half_reach.begin(), half_reach.end());
  constexpr int kLeastExponent = -1000;  // keeps the unit a normal number
  if (largest > 0)
    frame.unit = std::ldexp(1, std::max(std::ilogb(largest) - kLargestExponent, kLeastExponent));
  return frame;
}

void place_rows(const Table& table, const Frame& frame, float* out, Context& context) {
  const Offset width = Points::width_of(table.columns);
  for_chunks(context, even_chunks(table.rows, 256), [&](NodeRange rows) {
    std::fill(out + rows.begin * width, out + rows.end * width, 0.0F);
    for (int at = 0; at < table.columns; ++at) {
      for (Node row = rows.begin; row < rows.end; ++row) {
        const double value = (table.column(at)[row] - frame.origin[at]) / frame.unit;
        // Adding 0 turns -0 into 0, so that equal points have equal bits.
        out[row * width + at] = static_cast<float>(std::clamp(value, -kFarthest, kFarthest)) + 0.0F;
      }
    }
  });
}

bool are_within_frame(const Points& points) {
  return std::all_of(points.data, points[points.count],
                     [](float value) { return std::abs(value) <= kFarthest; });
}

Copies find_copies(const Points& points, Context& context) {
  std::vector<std::pair<std::uint64_t, Node>> hashed(points.count);
  for_each_index(context, points.count, [&](Node point) {
    hashed[point] = {hash_point(points[point], points.width()), point};
  });
  std::sort(hashed.begin(), hashed.end());
  std::vector<Node> first(points.count);
  for (Node i = 0, start = 0; i < points.count; ++i) {
    const float* point = points[hashed[i].second];
    if (hashed[i].first != hashed[start].first ||
        !std::equal(point, point + points.dims, points[hashed[start].second]))
      start = i;
    first[hashed[i].second] = hashed[start].second;
  }
  Copies copies{{}, std::vector<Node>(points.count), {}};
  for (Node point = 0; point < points.count; ++point) {
    if (first[point] == point) {
      copies.place[point] = static_cast<Node>(copies.distinct.size());
      copies.distinct.push_back(point);
      copies.counts.push_back(0);
    }
    ++copies.counts[copies.place[point] = copies.place[first[point]]];
  }
  return copies;
}

}  // namespace coterie
