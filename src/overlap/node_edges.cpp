#include "overlap/node_edges.h"

#include <algorithm>
#include <utility>

#include "model/logs.h"

namespace coterie {

// The table is at most half full.
void NodeEdges::clear_table(Offset most_candidates) {
  const auto most = static_cast<std::uint32_t>(std::min<Offset>(most_candidates, cover_.labels()));
  shift_ = __builtin_clz(most | 1) - 1;
  slots_.assign(Offset{~0U >> shift_} + 1, Slot());
  candidates_.clear();
  tallied_.clear();
}

int NodeEdges::add_candidate(Slot& slot, Label community, double own_share) {
  slot = {community, static_cast<int>(candidates_.size())};
  candidates_.push_back({community, {}, 0, 0});
  tallied_.push_back({0, own_share, 0});
  return slot.place;
}

// Lists the neighbours' memberships, and counts those of each candidate.
void NodeEdges::sight_neighbors(Node node, Scope scope) {
  const Span<Node> neighbors = graph_.list(node);
  const bool all = scope == Scope::kAllCommunities;
  // This loop also fetches the memberships, so that their misses of the cache overlap.
  Offset count = 0;
  for (const Node neighbor : neighbors) {
    __builtin_prefetch(cover_.of(neighbor).begin());
    count += cover_.of(neighbor).size();
  }
  clear_table(cover_.of(node).size() + (all ? count : 0));
  for (const Membership& own : cover_.of(node))
    add_candidate(slots_[slot_of(own.community)], own.community, own.share);
  sightings_.clear();
  for (Node at = 0; at < neighbors.size(); ++at) {
    for (const Membership& other : cover_.of(neighbors[at])) {
      Slot& slot = slots_[slot_of(other.community)];
      if (slot.place < 0 && !all) continue;
      const int place = slot.place < 0 ? add_candidate(slot, other.community, 0) : slot.place;
      ++tallied_[place].next;
      sightings_.push_back({place, at, other.share});
    }
  }
}

// A node is never its own neighbour, so its own ends are taken out of each volume.
void NodeEdges::gather(Node node, Scope scope) {
  const CoverTotals& totals = cover_.totals();
  sight_neighbors(node, scope);
  degree_ = cover_.degree(node);
  const double counted = node < cover_.counted() ? degree_ : 0;
  const double all_others = std::max(totals.volume - counted, kLeastRandomShare);
  const auto scale = [&](double volume, double share) {
    return all_others / std::max(volume - counted * share, kLeastRandomShare);
  };

  const double random_scale = scale(totals.random_volume, cover_.random_share(node));
  mean_random_share_ = 1 / random_scale;
  const double chance_per_end = graph_.weights() == nullptr ? degree_ / all_others : 0;
  edges_.resize(graph_.length(node));
  for (Node at = 0; at < graph_.length(node); ++at) {
    const Node neighbor = graph_.list(node)[at];
    edges_[at] = {graph_.weight(graph_.offset(node) + at), chance_per_end * cover_.degree(neighbor),
                  random_scale * cover_.random_share(neighbor)};
  }

  const double log_others =
      std::log(std::max(totals.memberships - static_cast<double>(cover_.of(node).size()), 1.0));
  ratios_.resize(sightings_.size());
  Offset start = 0;
  for (std::size_t place = 0; place < candidates_.size(); ++place) {
    Candidate& candidate = candidates_[place];
    Tallied& tallied = tallied_[place];
    const Offset end = start + std::exchange(tallied.next, start);
    candidate.ratios = {ratios_.data() + start, ratios_.data() + end};
    const Node others = totals.sizes[candidate.community] - (tallied.own_share > 0);
    candidate.log_prior = log_of_count(std::max(others, 1)) - log_others;
    tallied.scale = scale(totals.volumes[candidate.community], tallied.own_share);
    start = end;
  }
  for (const auto [place, position, share] : sightings_) {
    Tallied& tallied = tallied_[place];
    ratios_[tallied.next++] = {position, static_cast<float>(share * tallied.scale)};
    candidates_[place].weight += edges_[position].weight;
  }
}

}  // namespace coterie
