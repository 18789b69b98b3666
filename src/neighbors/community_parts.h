// The parts of two touching communities between which gap_test.h looks for a gap. Each grows from
// the place where the two meet, for as long as it stays straight.
#pragma once

#include <algorithm>
#include <cmath>
#include <queue>
#include <set>
#include <utility>
#include <vector>

#include "neighbors/patches.h"

namespace coterie {

// Some patches of one community.
struct CommunityPart {
  std::vector<Label> patches;
  double size = 0;
  std::vector<float> centre;

  void add(const Patches& all, Label patch) {
    patches.push_back(patch);
    size += all[patch].size();
  }
  void find_centre(const Patches& all) {
    centre.assign(all.points.width(), 0);
    for (int j = 0; j < all.points.dims; ++j) {
      double sum = 0;
      for (const Label patch : patches) sum += all[patch].sum[j];
      centre[j] = static_cast<float>(sum / size);
    }
  }
  double distance(const float* point) const {
    return squared_distance(point, centre.data(), static_cast<int>(centre.size()));
  }
  // What a member's squared distance to the centre is multiplied by, if it is left out of that.
  double leaving_out() const { return size > 1 ? size * size / ((size - 1) * (size - 1)) : 1; }
};

// Calls visit(point, weight) for about the share `rate` of the part's points.
template <class Visit>
void for_sample(const Patches& patches, const CommunityPart& part, double rate,
                const Visit& visit) {
  for (const Label label : part.patches) {
    const Patch& patch = patches[label];
    const double taken = std::ceil(std::min(rate, 1.0) * patch.size());
    for (Node i = 0; i < taken; ++i) visit(patch.members[i], patch.size() / taken);
  }
}

// The mean of the midpoints of the edges between two patches.
std::vector<float> find_meeting(const Patches& patches, Label one, Label other);

// A connected part of a community, which grows from one patch by those nearest to the meeting.
class GrowingPart {
 public:
  GrowingPart(const Patches& patches, const Labels& communities, Label seed,
              const std::vector<float>& meeting);

  const CommunityPart& part() const { return part_; }
  bool can_grow() const;
  // Says whether part() is now a larger one.
  bool grow_to(double size);

 private:
  void take(Label patch);
  bool is_straight(const CommunityPart& part) const;

  const Patches& patches_;
  const Labels& communities_;
  const std::vector<float>& meeting_;
  std::set<Label> seen_;
  std::priority_queue<std::pair<double, Label>> frontier_;
  CommunityPart grown_;
  CommunityPart part_;  // the largest that was straight
  int bent_ = 0;
};

}  // namespace coterie
