#include "neighbors/trees.h"

#include <algorithm>

#include "coterie/parallel.h"

// Annoy would print its errors, which all concern files or calls that are not made here.
#define __ERROR_PRINTER_OVERRIDE__(...)  // NOLINT(bugprone-reserved-identifier)
#include <annoylib.h>
#include <kissrandom.h>

// Annoy has had a namespace only since version 1.17.1.
namespace Annoy {}
using namespace Annoy;  // NOLINT(google-build-using-namespace)

namespace coterie {
namespace {

// A tree is grown on a sample, with this many points for a full cell.
constexpr Node kSampledPerCell = 32;

using AnnoyTree =
    AnnoyIndex<Node, float, Euclidean, Kiss64Random, AnnoyIndexSingleThreadedBuildPolicy>;

}  // namespace

// Annoy shows its trees only to a derived class.
class CellTree::Grower : AnnoyTree {
 public:
  Grower(const Points& points, const std::vector<coterie::Node>& sample, std::uint64_t seed)
      : AnnoyTree(points.width()) {
    _K = std::min(_K, kSampledPerCell);  // the most points in a leaf
    set_seed(seed | 1);
    for (const coterie::Node point : sample) add_item(get_n_items(), points[point]);
    build(1);
  }

  std::vector<Split> splits() && {
    copy(_roots[0]);
    return std::move(splits_);
  }

 private:
  Label copy(coterie::Node at) {  // NOLINT(misc-no-recursion)
    const auto* node = _get(at);
    if (node->n_descendants <= kSampledPerCell) return -++cells_;
    const auto place = static_cast<Label>(splits_.size());
    splits_.push_back({{node->v, node->v + _f}, node->a, {}});
    for (const int side : {0, 1}) {
      const Label next = copy(node->children[side]);
      splits_[place].next[side] = next;
    }
    return place;
  }

  std::vector<Split> splits_;
  Label cells_ = 0;
};

CellTree::CellTree(const Points& points, Span<Node> among, Node cell_size, std::uint64_t seed) {
  Random random(seed);
  std::vector<Node> sample;
  for (const Node point : among) {
    if (random.below(cell_size) < kSampledPerCell) sample.push_back(point);
  }
  if (sample.size() > kSampledPerCell) splits_ = Grower(points, sample, random.bits()).splits();
}

Labels CellTree::locate(const Points& points, Span<Node> which, Context& context) const {
  Labels cells(which.size());
  if (splits_.empty()) return cells;
  const auto side = [width = points.width()](const Split& split, const float* point) {
    return dot_product(point, split.normal.data(), width) + split.offset > 0 ? 1 : 0;
  };
  for_chunks(context, even_chunks(which.size(), 4096), [&](Range<Offset> range) {
    vectorized(context.simd(), [&] {
      for (Offset i = range.begin; i < range.end; ++i) {
        Label at = 0;
        while (at >= 0) at = splits_[at].next[side(splits_[at], points[which[i]])];
        cells[i] = -at - 1;
      }
    });
  });
  return cells;
}

}  // namespace coterie
