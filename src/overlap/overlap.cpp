#include "overlap/overlap.h"

#include <algorithm>
#include <cstdlib>
#include <utility>

#include "choose/choice.h"
#include "multilevel/climbing.h"
#include "overlap/cover_effort.h"
#include "overlap/cover_search.h"

namespace coterie {
namespace {

// Which communities a node starts in, beside that of its label.
enum class Width {
  kNarrow,  // none
  kWide,    // all in which it has two neighbours: it drops one more easily than it adds several
};

// A node's shares are those of its links, with half a link more for each and for the random edges.
Cover cover_of(const Graph& graph, const Partition& partition, Width width) {
  Cover cover(graph, partition.k);
  Tally links(partition.k);
  Memberships own;
  for (Node node = 0; node < graph.nodes(); ++node) {
    const Label label = partition.labels[node];
    if (label == kNoLabel || graph.degree(node) == 0) continue;
    const Span<Node> neighbors = graph.neighbors(node);
    links.start(neighbors.size() + 1);
    links.add(0, 1, [&](Offset) { return Links{label, 0}; });
    links.add(0, neighbors.size(), [&](Offset i) {
      const Label other = partition.labels[neighbors[i]];
      return other == kNoLabel ? Links{label, 0} : Links{other, 1};
    });
    own.clear();
    for (Offset i = 0; i < links.size(); ++i) {
      if (links[i].label == label || (width == Width::kWide && links[i].weight >= 2))
        own.push_back({links[i].label, static_cast<float>(links[i].weight + kPriorEnds)});
    }
    keep_largest(own);
    const double ends = graph.degree(node) + kPriorEnds * static_cast<double>(own.size() + 1);
    for (Membership& one : own) one.share = static_cast<float>(one.share / ends);
    cover.assign(node, own);
  }
  return cover.compacted();
}

// A node's communities and the random edges get equal shares.
Cover cover_of(const Graph& graph, const std::vector<std::vector<Node>>& communities) {
  Cover cover(graph, static_cast<Label>(communities.size()));
  Memberships own;
  for (Label label = 0; label < cover.labels(); ++label) {
    for (const Node node : communities[label]) {
      if (graph.degree(node) == 0 || cover.of(node).size() == kMostMemberships) continue;
      own.assign(cover.of(node).begin(), cover.of(node).end());
      own.push_back({label, 0});
      for (Membership& one : own) one.share = 1 / static_cast<float>(own.size() + 1);
      cover.assign(node, own);
    }
  }
  return cover.compacted();
}

class CoverFinder {
 public:
  CoverFinder(const Graph& graph, const OverlapOptions& options, Context& context)
      : graph_(graph),
        options_(options),
        context_(context),
        fragments_(find_fragments(graph, context).nodes) {}

  SettledCover run() const;

 private:
  Partition automatic(std::optional<Label> k) const;
  SettledCover as_it_is(const Partition& partition) const;
  SettledCover search(Cover start, std::optional<Label> k) const;
  SettledCover search(Partition start, Width width, std::optional<Label> k) const;
  SettledCover with_any_number() const;
  SettledCover with_number(Label k) const;
  bool is_small() const { return cover_effort(graph_).several_starts; }

  const Graph& graph_;
  const OverlapOptions& options_;
  Context& context_;
  std::vector<Node> fragments_;
};

// The one that is closer to k, and else the one with more evidence.
SettledCover better_of(SettledCover a, SettledCover b, std::optional<Label> k) {
  const auto rank = [&](const SettledCover& one) {
    return std::pair(k ? -std::abs(one.cover.labels() - *k) : 0, one.evidence);
  };
  return std::move(rank(b) > rank(a) ? b : a);
}

bool has_evidence(const SettledCover& found) {
  return found.evidence > 0 && found.cover.labels() > 0;
}

// Without k it is the finest level, since a coarser one would hide the overlap of its parts.
Partition CoverFinder::automatic(std::optional<Label> k) const {
  AutoOptions options;
  if (k) options.k = {{*k, 0}};
  options.structure = kCommunities;
  options.memory = options_.memory;
  options.memory_limit = options_.memory_limit;
  AutoFit found = fit_automatically(graph_, options, context_);
  auto* nested = std::get_if<MultilevelFit>(&found.fit);
  if (nested != nullptr && !k) return std::move(nested->hierarchy.groups);
  return Partition::of(std::move(found).labels());
}

SettledCover CoverFinder::as_it_is(const Partition& partition) const {
  return assess_cover(graph_, cover_of(graph_, partition, Width::kNarrow), context_);
}

SettledCover CoverFinder::search(Cover start, std::optional<Label> k) const {
  SettledCover state{std::move(start)};
  settle_cover(graph_, state, Mask(graph_.nodes(), 1), cover_effort(graph_).open_sweeps, context_);
  regroup_cover(graph_, state, k, context_);
  return state;
}

// A partition's labels for fragments are guesses. A fragment may still be born as a community.
SettledCover CoverFinder::search(Partition start, Width width, std::optional<Label> k) const {
  for (const Node node : fragments_) start.labels[node] = kNoLabel;
  return search(cover_of(graph_, start, width), k);
}

SettledCover CoverFinder::with_any_number() const {
  SettledCover best = search(automatic(std::nullopt), Width::kNarrow, std::nullopt);
  if (!is_small() && has_evidence(best)) return best;
  // Where communities overlap widely no partition has evidence, but modularity still cuts them.
  Partition cut = raise_modularity(GroupGraph(graph_), Partition::singletons(graph_.nodes()), 1,
                                   false, context_);
  return better_of(std::move(best), search(std::move(cut), Width::kWide, std::nullopt),
                   std::nullopt);
}

// One start is a partition with k communities. On a small graph, another is the best cover with any
// number, whose communities are then split or merged.
SettledCover CoverFinder::with_number(Label k) const {
  std::optional<SettledCover> free;
  if (is_small()) free = with_any_number();
  if (free && free->cover.labels() == k) return std::move(*free);
  MultilevelOptions options;
  options.k = k;
  // The search alone is much quicker than the automatic choice, and as good where groups are clear.
  const bool clear = free && has_evidence(*free);
  const Partition start =
      clear ? fit_multilevel(graph_, options, context_).hierarchy.chosen() : automatic(k);
  SettledCover best = search(start, free ? Width::kWide : Width::kNarrow, k);
  if (clear) {
    regroup_cover(graph_, *free, k, context_);
    best = better_of(std::move(best), std::move(*free), k);
  }
  return best.cover.labels() == k ? std::move(best)
                                  : better_of(std::move(best), as_it_is(start), k);
}

SettledCover CoverFinder::run() const {
  const std::optional<Label> k = options_.k;
  if (k == 1 || graph_.edges() == 0) return as_it_is(Partition::whole(graph_.nodes()));
  SettledCover best = options_.start ? search(cover_of(graph_, *options_.start), k)
                      : k            ? with_number(*k)
                                     : with_any_number();
  if (k ? best.cover.labels() > 0 : has_evidence(best)) return best;
  if (k) return as_it_is(automatic(k));
  // A cover pays for its shares, so on a small graph only a partition may have evidence.
  const Partition components = Model(graph_, false, context_).components();
  const Label count = automatic(std::nullopt).k;
  return count > components.k ? with_number(count) : as_it_is(components);
}

}  // namespace

SettledCover find_cover(const Graph& graph, const OverlapOptions& options, Context& context) {
  return CoverFinder(graph, options, context).run();
}

}  // namespace coterie
