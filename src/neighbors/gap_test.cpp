#include "neighbors/gap_test.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <optional>
#include <utility>

#include "neighbors/community_parts.h"
#include "neighbors/dip.h"
#include "neighbors/discriminant.h"

namespace coterie {
namespace {

// A dip of so many nats is a gap. In single clouds of many shapes, sizes and dimensions, chance
// makes one about once in a hundred tables.
constexpr double kGapNats = 4.25;
// Each part is this many times as large as the last.
constexpr double kPartGrowth = 3;
// Points are sampled down to so many in each part, and in all the patches around the two.
constexpr double kMostInPart = 4000;
constexpr double kMostAround = 24000;
// The tube has a wall towards each of at most so many of those patches or their communities.
constexpr std::size_t kMostWalls = 64;
// The walls are moved in until they keep these shares of the two parts' points. A wide tube has
// more points to count, and a narrow one fewer of other communities.
constexpr double kSharesWithinWalls[] = {1, 0.8, 0.4, 0.15};
// In fewer points than this, the dip that a bend makes is never significant.
constexpr std::size_t kFewestToShowBend = 128;

// A squared distance from the line is found by subtraction, to this share of its squared length.
constexpr double kRounding = 1e-4;

double quantile_of(std::vector<double> values, double share) {
  const auto at = values.begin() + std::lround(share * static_cast<double>(values.size() - 1));
  std::nth_element(values.begin(), at, values.end());
  return *at;
}

// The counts along the line between the centres of two parts.
class Crossing {
 public:
  Crossing(const Patches& patches, const Labels& communities, const CommunityPart& from,
           const CommunityPart& to, const std::vector<float>& meeting)
      : patches_(patches),
        communities_(communities),
        from_(from),
        to_(to),
        meeting_(meeting),
        length_(std::sqrt(from.distance(to.centre.data()))) {}

  bool has_dip() {
    if (!(length_ > 0)) return false;
    place_members();
    const std::vector<double> radii = tube_radii();
    // Other points could only fill a dip that the members show.
    if (!dips_within(radii, {-kEverywhere})) return false;
    find_surroundings();
    std::vector<double> clearances;
    for (Seen& seen : seen_) clearances.push_back(clear_of_walls(seen, -kEverywhere));
    std::vector<double> limits;
    for (const double share : kSharesWithinWalls)
      limits.push_back(quantile_of(clearances, 1 - share));
    place_others(radii.back(), limits.front());
    return dips_within(radii, limits);
  }

 private:
  static constexpr double kEverywhere = std::numeric_limits<double>::infinity();
  // A point's place on the way is measured along the line, and by the discriminant.
  static constexpr int kMeasures = 2;

  // Where a point's foot is on the line, and its squared distance from that.
  struct Foot {
    double along;
    double off;
  };

  // A point, as seen from the line. The last two do not change as it moves parallel to the line.
  struct Seen {
    Node point;
    const CommunityPart* part;
    double weight;
    Foot foot;
    double places[kMeasures];
    double off_meeting;              // its squared distance from the parallel through the meeting
    double clearance = kEverywhere;  // how much nearer the line is than any other community
  };

  struct Wall {
    const CommunityPart* part;
    double along;
  };

  // Where all points lie on the line, rounding must not decide which are in the tube.
  double beyond_rounding(double squared) const {
    return std::abs(squared) < kRounding * length_ * length_ ? 0 : squared;
  }

  Foot foot_of(const float* point) const {
    const double back = from_.distance(point);
    const double along = (back - to_.distance(point)) / (2 * length_) + length_ / 2;
    return {along, beyond_rounding(back - along * along)};
  }

  Seen see(Node point, const CommunityPart& part, double weight) const {
    const float* at = patches_.points[point];
    Foot foot = foot_of(at);
    const double off_meeting = squared_distance(at, meeting_.data(), patches_.points.width()) -
                               std::pow(foot.along - meeting_foot_.along, 2);
    double place = foot.along;
    if (&part == &from_ || &part == &to_) {
      const double further = foot.off * (part.leaving_out() - 1);
      foot.off += further;
      place += (&part == &from_ ? further : -further) / (2 * length_);
    }
    return {point,
            &part,
            weight,
            foot,
            {place, discriminant_->score(point)},
            beyond_rounding(off_meeting)};
  }

  // The way runs from the median of one part, at 0, to that of the other, at 1.
  double position(double place, int measure) const {
    const double length = medians_[1][measure] - medians_[0][measure];
    return length > 0 ? (place - medians_[0][measure]) / length : kEverywhere;
  }

  void place_members() {
    meeting_foot_ = foot_of(meeting_.data());
    const CommunityPart* parts[] = {&from_, &to_};
    std::vector<Node> samples[2];
    for (const int side : {0, 1}) {
      for_sample(patches_, *parts[side], kMostInPart / parts[side]->size,
                 [&](Node point, double) { samples[side].push_back(point); });
    }
    discriminant_.emplace(patches_.points, samples[0], samples[1]);
    for (const int side : {0, 1}) {
      std::vector<double> places[kMeasures];
      for_sample(patches_, *parts[side], kMostInPart / parts[side]->size,
                 [&](Node point, double weight) {
                   seen_.push_back(see(point, *parts[side], weight));
                   for (int i = 0; i < kMeasures; ++i) places[i].push_back(seen_.back().places[i]);
                 });
      for (int i = 0; i < kMeasures; ++i) medians_[side][i] = quantile_of(places[i], 0.5);
    }
  }

  // The tube is centred on the meeting, and holds half of the members. If the line between the
  // centres is well inside it, there is no bend to follow, and it may hold them all.
  std::vector<double> tube_radii() const {
    std::vector<double> off;
    for (const Seen& seen : seen_) off.push_back(seen.off_meeting);
    const double half = quantile_of(off, 0.5);
    if (seen_.size() < kFewestToShowBend || meeting_foot_.off <= half / 2)
      return {half, quantile_of(off, 1)};
    return {half};
  }

  // The patches that touch the two parts. Those with the most edges stand alone, and the others are
  // taken together by community. Each such part that lies beside the line gets a wall.
  void find_surroundings() {
    std::map<Label, double> edges;
    for (const CommunityPart* part : {&from_, &to_}) {
      for (const Label patch : part->patches) {
        for (const Contact& contact : patches_[patch].contacts)
          edges[contact.patch] += contact.edges;
      }
    }
    for (const CommunityPart* part : {&from_, &to_}) {
      for (const Label patch : part->patches) edges.erase(patch);
    }
    std::vector<std::pair<double, Label>> ranked;
    ranked.reserve(edges.size());
    for (const auto& [patch, count] : edges) ranked.emplace_back(-count, patch);
    std::sort(ranked.begin(), ranked.end());
    std::map<Label, std::size_t> places;
    for (const auto& [fewer_edges, patch] : ranked) {
      std::size_t place = around_.size();
      if (place >= kMostWalls / 2)
        place = places.try_emplace(communities_[patch], place).first->second;
      if (place == around_.size()) around_.emplace_back();
      around_[place].add(patches_, patch);
    }
    for (CommunityPart& part : around_) {
      if (walls_.size() == kMostWalls) break;
      part.find_centre(patches_);
      const double along = foot_of(part.centre.data()).along;
      if (std::abs(along / length_ - 0.5) < 1) walls_.push_back({&part, along});
    }
  }

  // Sets the clearance, and stops early once that is below `least`.
  double clear_of_walls(Seen& seen, double least) const {
    for (const Wall& wall : walls_) {
      if (seen.clearance < least) break;
      double off_wall = beyond_rounding(wall.part->distance(patches_.points[seen.point]) -
                                        std::pow(seen.foot.along - wall.along, 2));
      if (wall.part == seen.part) off_wall *= wall.part->leaving_out();
      seen.clearance = std::min(seen.clearance, off_wall - seen.foot.off);
    }
    return seen.clearance;
  }

  void place_others(double radius, double least_clearance) {
    double size = 0;
    for (const CommunityPart& part : around_) size += part.size;
    for (const CommunityPart& part : around_) {
      for_sample(patches_, part, kMostAround / size, [&](Node point, double weight) {
        Seen seen = see(point, part, weight);
        if (seen.off_meeting <= radius && clear_of_walls(seen, least_clearance) >= least_clearance)
          seen_.push_back(seen);
      });
    }
  }

  bool dips_within(const std::vector<double>& radii, const std::vector<double>& limits) const {
    for (int measure = 0; measure < kMeasures; ++measure) {
      for (const double radius : radii) {
        for (const double limit : limits) {
          LineCounts counts;
          for (const Seen& seen : seen_) {
            if (seen.off_meeting > radius || seen.clearance < limit) continue;
            counts.add(position(seen.places[measure], measure), patches_.masses[seen.point],
                       seen.weight);
          }
          if (counts.dip(patches_.points.count) >= kGapNats) return true;
        }
      }
    }
    return false;
  }

  const Patches& patches_;
  const Labels& communities_;
  const CommunityPart& from_;
  const CommunityPart& to_;
  const std::vector<float>& meeting_;
  double length_;
  Foot meeting_foot_{};
  std::optional<Discriminant> discriminant_;
  double medians_[2][kMeasures] = {};
  std::vector<CommunityPart> around_;
  std::vector<Wall> walls_;
  std::vector<Seen> seen_;
};

}  // namespace

bool has_gap(const Patches& patches, const Labels& communities, Label one, Label other,
             Context& context) {
  const std::vector<float> meeting = find_meeting(patches, one, other);
  GrowingPart from(patches, communities, one, meeting);
  GrowingPart to(patches, communities, other, meeting);
  double size = std::min(from.part().size, to.part().size);
  for (bool grown = true;;) {
    context.checkpoint();
    bool found = false;
    if (grown) {
      vectorized(context.simd(), [&] {
        found = Crossing(patches, communities, from.part(), to.part(), meeting).has_dip();
      });
    }
    if (found || !(from.can_grow() || to.can_grow())) return found;
    size *= kPartGrowth;
    grown = from.grow_to(size);
    grown |= to.grow_to(size);
  }
}

}  // namespace coterie
