// The two scores of a partition that the search can raise. Each keeps the totals of every
// community, from which it gives the gain of a move in constant time, and applies the move.
//
//   Objective(Options, graph, partition, inside)   where `inside` is from links_inside()
//   Departure leave(group, from, links)   what taking the group out of its community gains
//   double gain(departure, to, links)     the whole gain, if it then joins `to`
//   void move(departure, to, links)
//   void add_community()                  an empty one, with the next label
//
// `links` is the weight of the edges between the group and the rest of that community.
#pragma once

#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

#include "coterie/buffer.h"
#include "coterie/context.h"
#include "multilevel/group_graph.h"

namespace coterie {

// The sum over communities of inner - resolution * volume^2 / total volume (Newman and Girvan
// 2004). Over the total volume, that is the usual modularity. With direction (Leicht and Newman
// 2008) or two modes (Barber 2007), volume^2 - skew^2 stands for volume^2.
class Modularity {
 public:
  struct Options {
    double resolution = 1;
  };
  struct Departure {
    Label from;
    double volume;
    double skew;
    double gain;
  };

  Modularity(const Options& options, const GroupGraph& graph, const Partition& partition,
             const Buffer<double>& /*inside*/)
      : chance_(options.resolution / std::max(graph.volume(), 1e-300)),
        stride_(graph.is_skewed() ? 2 : 1),
        totals_(filled<double>(partition.k * stride_)) {
    for (Node node = 0; node < graph.nodes(); ++node) {
      add(partition.labels[node], graph.group(node).volume, graph.group(node).skew);
    }
  }

  // At resolution 1 and without skew, from each community's volume.
  explicit Modularity(std::vector<double> volumes)
      : chance_(1 / std::accumulate(volumes.begin(), volumes.end(), 1e-300)),
        stride_(1),
        totals_(std::move(volumes)) {}
  const std::vector<double>& totals() const { return totals_; }

  const double& volume(Label community) const { return totals_[community * stride_]; }
  [[gnu::always_inline]] void prefetch(Label community) const {
    __builtin_prefetch(&volume(community));
  }
  void add_community() { lengthen(totals_, stride_); }

  Departure leave(const Group& group, Label from, double links) const {
    Departure departure{from, group.volume, group.skew, 0};
    departure.gain =
        -surplus(departure, volume(from) - group.volume, skew(from) - group.skew, links);
    return departure;
  }
  double gain(const Departure& departure, Label to, double links) const {
    return departure.gain + surplus(departure, volume(to), skew(to), links);
  }
  // Calls use(surplus), where surplus(to, links) is the gain less that of the departure.
  template <class Use>
  void with_surplus(const Departure& group, const Use& use) const {
    const double* totals = totals_.data();
    const double per_volume = chance_ * group.volume;
    if (stride_ == 1)
      return use([=](Label to, double links) { return 2 * (links - per_volume * totals[to]); });
    use([&](Label to, double links) { return surplus(group, volume(to), skew(to), links); });
  }
  void move(const Departure& departure, Label to, double /*links*/) {
    add(departure.from, -departure.volume, -departure.skew);
    add(to, departure.volume, departure.skew);
  }

 private:
  double skew(Label community) const { return stride_ == 1 ? 0 : totals_[community * stride_ + 1]; }
  void add(Label community, double volume, double skew) {
    totals_[community * stride_] += volume;
    if (stride_ > 1) totals_[community * stride_ + 1] += skew;
  }
  double surplus(const Departure& group, double volume, double skew, double links) const {
    return 2 * (links - chance_ * group.volume * volume + chance_ * group.skew * skew);
  }

  double chance_;  // the edges expected between two groups, over the product of their volumes
  Offset stride_;
  std::vector<double> totals_;  // each community's volume, and beside it any skew
};

// The evidence of the communities model, as an objective.
class CommunityEvidence : public Evidence {
 public:
  struct Options {};

  using Evidence::Evidence;
  CommunityEvidence(const Options& /*options*/, const GroupGraph& graph, const Partition& partition,
                    const Buffer<double>& inside)
      : Evidence(sum_groups(graph, partition, inside)) {}
};

}  // namespace coterie
