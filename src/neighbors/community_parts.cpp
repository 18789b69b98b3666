#include "neighbors/community_parts.h"

namespace coterie {
namespace {

// A part is straight if its centre lies among its points. Within twice the mean square of an edge's
// length, an even cloud has about as many points as each has neighbours; this share of them will
// do.
constexpr double kShareNearCentre = 0.6;
// One part may seem bent by chance. Growth ends with so many in a row.
constexpr int kMostBentParts = 2;

}  // namespace

std::vector<float> find_meeting(const Patches& patches, Label one, Label other) {
  if (patches[one].size() > patches[other].size()) std::swap(one, other);
  const Points& points = patches.points;
  std::vector<double> sum(points.dims);
  double ends = 0;
  for (const Node point : patches[one].members) {
    for (const Node neighbor : patches.graph.neighbors(point)) {
      if (patches.partition.labels[neighbor] != other) continue;
      for (int j = 0; j < points.dims; ++j) sum[j] += points[point][j] + points[neighbor][j];
      ends += 2;
    }
  }
  std::vector<float> meeting(points.width());
  for (int j = 0; j < points.dims; ++j) meeting[j] = static_cast<float>(sum[j] / ends);
  return meeting;
}

GrowingPart::GrowingPart(const Patches& patches, const Labels& communities, Label seed,
                         const std::vector<float>& meeting)
    : patches_(patches), communities_(communities), meeting_(meeting), seen_{seed} {
  take(seed);
  grown_.find_centre(patches_);
  part_ = grown_;
}

bool GrowingPart::can_grow() const { return !frontier_.empty() && bent_ < kMostBentParts; }

bool GrowingPart::grow_to(double size) {
  if (!can_grow() || grown_.size >= size) return false;
  while (can_grow() && grown_.size < size) {
    const Label next = frontier_.top().second;
    frontier_.pop();
    take(next);
  }
  grown_.find_centre(patches_);
  bent_ = is_straight(grown_) ? 0 : bent_ + 1;
  if (bent_ == 0) part_ = grown_;
  return bent_ == 0;
}

void GrowingPart::take(Label patch) {
  grown_.add(patches_, patch);
  for (const Contact& contact : patches_[patch].contacts) {
    if (communities_[contact.patch] != communities_[patch] || !seen_.insert(contact.patch).second)
      continue;
    const Patch& next = patches_[contact.patch];
    double distance = 0;
    for (std::size_t j = 0; j < next.sum.size(); ++j)
      distance += std::pow(next.sum[j] / next.size() - meeting_[j], 2);
    frontier_.emplace(-distance, contact.patch);
  }
}

bool GrowingPart::is_straight(const CommunityPart& part) const {
  double edges = 0;
  double squared_lengths = 0;
  for (const Label patch : part.patches) {
    edges += patches_[patch].inside.edges;
    squared_lengths += patches_[patch].inside.squared_lengths;
  }
  double lacking = kShareNearCentre * edges / part.size;
  for_sample(patches_, part, 1, [&](Node point, double) {
    if (lacking > 0)
      lacking -= edges * part.distance(patches_.points[point]) <= 2 * squared_lengths;
  });
  return lacking <= 0;
}

}  // namespace coterie
