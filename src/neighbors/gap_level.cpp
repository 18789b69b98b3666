#include "neighbors/gap_level.h"

#include <algorithm>
#include <map>
#include <queue>
#include <tuple>
#include <utility>

#include "model/constraints.h"
#include "neighbors/borders.h"
#include "neighbors/gap_test.h"

namespace coterie {
namespace {

// Two communities are neighbours if, for one of them, the edges between them are at least this
// share of those to its closest. A few stray edges across a third are no ground for joining them.
constexpr double kNeighborShare = 0.5;

class Joiner {
 public:
  Joiner(const Patches& patches, Context& context)
      : patches_(patches),
        context_(context),
        labels_(Partition::singletons(patches.partition.k).labels),
        communities_(patches.partition.k) {
    for (Label patch = 0; patch < patches.partition.k; ++patch) {
      Community& own = communities_[patch];
      own.patches = {patch};
      own.volume = patches[patch].volume;
      for (const Contact& contact : patches[patch].contacts)
        own.borders[contact.patch] = {contact.edges, contact.closeness(), patch, contact.patch};
    }
    for (Label patch = 0; patch < patches.partition.k; ++patch) {
      for (const auto& [other, border] : communities_[patch].borders) {
        if (patch < other) enqueue(patch, other);
      }
    }
  }

  Partition run() && {
    for (double joined = 0; !queue_.empty();) {
      const auto [is_first, density, a, b, age_a, age_b] = queue_.top();
      queue_.pop();
      if (communities_[a].age != age_a || communities_[b].age != age_b) continue;
      context_.progress("Looking for gaps", joined / patches_.partition.k);
      Border& border = communities_[a].borders.at(b);
      if (border.edges < kNeighborShare * std::min(most_edges(a), most_edges(b))) continue;
      if (has_gap(patches_, labels_, border.one, border.other, context_)) {
        border.had_gap = communities_[b].borders.at(a).had_gap = true;
        continue;
      }
      join(a, b);
      ++joined;
    }
    return Partition::of(std::move(labels_));
  }

 private:
  // The edges between two communities, and the two patches that touch most closely.
  struct Border {
    double edges = 0;
    double closeness = 0;
    Label one = kNoLabel;
    Label other = kNoLabel;
    bool had_gap = false;  // between some parts of the two
  };

  struct Community {
    std::vector<Label> patches;
    double volume = 0;
    std::map<Label, Border> borders;
    int age = 0;  // how often it has changed
  };

  void enqueue(Label a, Label b) {
    const Community& one = communities_[a];
    const Community& other = communities_[b];
    const Border& border = one.borders.at(b);
    queue_.emplace(!border.had_gap, border.edges / (one.volume * other.volume), a, b, one.age,
                   other.age);
  }

  double most_edges(Label community) const {
    double most = 0;
    for (const auto& [other, border] : communities_[community].borders)
      most = std::max(most, border.edges);
    return most;
  }

  void join(Label host, Label guest) {
    if (communities_[host].borders.size() < communities_[guest].borders.size())
      std::swap(host, guest);
    Community& kept = communities_[host];
    const Community gone = std::exchange(communities_[guest], {{}, 0, {}, -1});
    for (const Label patch : gone.patches) labels_[patch] = host;
    kept.patches.insert(kept.patches.end(), gone.patches.begin(), gone.patches.end());
    kept.volume += gone.volume;
    ++kept.age;
    for (const auto& [other, border] : gone.borders) {
      communities_[other].borders.erase(guest);
      if (other == host) continue;
      Border& sum = kept.borders[other];
      sum.edges += border.edges;
      sum.had_gap |= border.had_gap;
      if (border.closeness > sum.closeness)
        sum = {sum.edges, border.closeness, border.one, border.other, sum.had_gap};
      communities_[other].borders[host] = sum;
    }
    for (const auto& [other, border] : kept.borders) enqueue(host, other);
  }

  const Patches& patches_;
  Context& context_;
  Labels labels_;
  std::vector<Community> communities_;
  std::priority_queue<std::tuple<bool, double, Label, Label, int, int>> queue_;
};

}  // namespace

Partition join_without_gaps(const Patches& patches, Context& context) {
  return Joiner(patches, context).run();
}

std::optional<GapFit> fit_gap_level(const Graph& graph, const Points& points,
                                    const std::vector<Partition>& levels, std::optional<Label> k,
                                    Context& context) {
  const Patches patches = describe_patches(graph, points, levels[0], context);
  const Partition with_gaps = join_without_gaps(patches, context);
  if (k && (*k > patches.partition.k || (with_gaps.k == 1 && *k > 1))) return std::nullopt;

  const Partition groups = settle_borders(patches, with_gaps, context);
  Hierarchy hierarchy{groups, coarsen(GroupGraph(graph), groups, context), Levels(groups.k)};
  for (const Partition& level : levels) {
    const Partition within = intersect(with_gaps, find_homes(patches.partition, level));
    if (within.k > with_gaps.k) hierarchy.levels.add(within);
  }
  hierarchy.levels.add(with_gaps);
  hierarchy.levels.choose_last();
  if (k) cut_levels(hierarchy.graph, hierarchy.levels, *k, false, context);
  return GapFit{complete_fit(graph, Core(graph, {}, context), std::move(hierarchy),
                             ObjectiveKind::kEvidence, context),
                with_gaps.k};
}

}  // namespace coterie
