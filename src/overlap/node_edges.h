// One node's edges, grouped by the communities of the neighbours that they lead to.
#pragma once

#include <cstdint>
#include <vector>

#include "overlap/cover.h"

namespace coterie {

class NodeEdges {
 public:
  struct Edge {
    double weight;
    double by_chance;     // its probability in a random graph; 0 with weights, which never saturate
    double random_ratio;  // as a Ratio, for the random edges
  };
  // How many times likelier a community makes an edge than a random graph does.
  struct Ratio {
    Node position;  // of the edge in the node's list
    float ratio;
  };
  // A community that some neighbour has.
  struct Candidate {
    Label community;
    Span<Ratio> ratios;
    double weight;     // of those edges
    double log_prior;  // of its share of the other nodes' memberships
  };
  enum class Scope { kOwnCommunities, kAllCommunities };

  NodeEdges(const Lists& graph, const Cover& cover) : graph_(graph), cover_(cover) {}

  void gather(Node node, Scope scope);

  double degree() const { return degree_; }
  double mean_random_share() const { return mean_random_share_; }
  const std::vector<Edge>& edges() const { return edges_; }
  const std::vector<Candidate>& candidates() const { return candidates_; }
  // Null if no neighbour has it.
  const Candidate* find(Label community) const {
    const int place = slots_[slot_of(community)].place;
    return place < 0 || candidates_[place].ratios.empty() ? nullptr : &candidates_[place];
  }

 private:
  // Of a hash table from communities to their places among the candidates.
  struct Slot {
    Label community = kNoLabel;
    int place = -1;
  };
  // One membership of one neighbour.
  struct Sighting {
    int place;
    Node position;
    float share;
  };
  // What is known of a candidate while the sightings are sorted.
  struct Tallied {
    Offset next = 0;
    double own_share = 0;
    double scale = 0;
  };

  std::uint32_t slot_of(Label community) const {
    std::uint32_t at = (static_cast<std::uint32_t>(community) * 0x9e3779b9U) >> shift_;
    while (slots_[at].community != community && slots_[at].place >= 0)
      at = (at + 1) & (~0U >> shift_);
    return at;
  }
  void clear_table(Offset most_candidates);
  int add_candidate(Slot& slot, Label community, double own_share);
  void sight_neighbors(Node node, Scope scope);

  const Lists& graph_;
  const Cover& cover_;
  double degree_ = 0;
  double mean_random_share_ = 0;
  std::vector<Edge> edges_;
  std::vector<Candidate> candidates_;
  std::vector<Ratio> ratios_;
  std::vector<Slot> slots_;
  int shift_ = 0;
  std::vector<Sighting> sightings_;
  std::vector<Tallied> tallied_;
};

}  // namespace coterie
