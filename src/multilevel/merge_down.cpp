#include "multilevel/merge_down.h"

#include <functional>
#include <queue>
#include <tuple>
#include <utility>
#include <vector>

#include "multilevel/tally.h"

namespace coterie {
namespace {

class DownMerger {
 public:
  DownMerger(const GroupGraph& groups, const Partition& parents)
      : parent_of_(parents.labels),
        host_(Partition::singletons(groups.nodes()).labels),
        volumes_(groups.nodes()),
        links_(groups.nodes()),
        largest_(parents.k, kNoLabel),
        tally_(groups.nodes()) {
    const Graph& graph = groups.graph();
    for (Label group = 0; group < graph.nodes(); ++group) {
      grow(group, groups.group(group).volume);
      for (Offset end = graph.offset(group); end < graph.offset(group + 1); ++end) {
        const Label other = graph.entries()[end];
        if (parent_of_[other] == parent_of_[group]) {
          links_[group].push_back({other, graph.weight(end)});
        }
      }
    }
  }

  // Makes one merger. There must be two groups with one parent.
  void merge_next(bool keep_connected) {
    for (;;) {
      const auto [deferred, volume, group] = queue_.top();
      queue_.pop();
      if (host_[group] != group || volume != volumes_[group]) continue;
      Label target = best_neighbor(group);
      if (target == kNoLabel && keep_connected && !deferred) {
        queue_.emplace(true, volume, group);
        continue;
      }
      if (target == kNoLabel) target = root(largest_[parent_of_[group]]);
      if (target == group) continue;
      host_[group] = target;
      links_[target].insert(links_[target].end(), links_[group].begin(), links_[group].end());
      links_[group] = {};
      grow(target, volume);
      return;
    }
  }

  Partition result() && {
    for (Label group = 0; group < static_cast<Label>(host_.size()); ++group) {
      host_[group] = root(group);
    }
    return Partition::of(std::move(host_));
  }

 private:
  Label root(Label group) {
    while (host_[group] != group) group = host_[group] = host_[host_[group]];
    return group;
  }

  void grow(Label group, double volume) {
    queue_.emplace(false, volumes_[group] += volume, group);
    Label& largest = largest_[parent_of_[group]];
    if (largest == kNoLabel || volumes_[group] >= volumes_[largest]) largest = group;
  }

  // It also adds up the group's links, so that lists stay short.
  Label best_neighbor(Label group) {
    std::vector<Links>& links = links_[group];
    const auto size = static_cast<Offset>(links.size());
    tally_.start(size);
    tally_.add(0, size, [&](Offset i) { return Links{root(links[i].label), links[i].weight}; });
    links.clear();
    Links best{kNoLabel, 0};
    for (Offset i = 0; i < tally_.size(); ++i) {
      if (tally_[i].label == group) continue;
      links.push_back(tally_[i]);
      const double density = tally_[i].weight / volumes_[tally_[i].label];
      if (density > best.weight) best = {tally_[i].label, density};
    }
    return best.label;
  }

  // Whether it waits for the linked groups, its volume when it was queued, and the group.
  using Turn = std::tuple<bool, double, Label>;

  const Labels& parent_of_;
  Labels host_;  // the group that each has joined, or itself
  std::vector<double> volumes_;
  std::vector<std::vector<Links>> links_;
  Labels largest_;  // of each parent
  Tally tally_;
  std::priority_queue<Turn, std::vector<Turn>, std::greater<>> queue_;
};

}  // namespace

Partition merge_down(const GroupGraph& graph, Label k, const Partition& parents,
                     bool keep_connected, Context& context) {
  DownMerger merger(graph, parents);
  for (Label left = graph.nodes(); left > k; --left) {
    if (left % 256 == 0) context.checkpoint();
    merger.merge_next(keep_connected);
  }
  return std::move(merger).result();
}

}  // namespace coterie
