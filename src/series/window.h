// Some slices of a series, pooled into one graph that the ordinary searches can take.
#pragma once

#include <optional>
#include <vector>

#include "choose/choice.h"
#include "series/first_labels.h"
#include "series/series.h"

namespace coterie {

// What a search found in a window.
struct Seed {
  Labels labels;  // for each node of the series; kNoLabel where no edge of the window informs it
  Structure structure = kCommunities;
  double evidence = 0;
  bool clear = false;  // whether the window has enough edges to show most nodes' labels
  // Whether it is clear only under the plain block model, as a core and its periphery are.
  bool by_degrees = false;
};

class Window {
 public:
  // Where the slices share many edges, the pooled graph weighs each by how many have it.
  Window(const Series& series, const std::vector<int>& slices, Context& context);
  Window(const Window&) = delete;
  Window& operator=(const Window&) = delete;

  // A pooled graph has all the series' nodes. A single slice keeps its own.
  const Graph& graph() const { return graph_; }
  bool can_hold(Wanted wanted) const;

  // The multilevel search. With two modes its communities span both.
  Seed search_communities(std::optional<Label> k, const Effort& effort) const;
  Seed search_blocks() const;
  // The choice of cluster_auto(), which is slower and finds fainter groups.
  Seed choose(const AutoOptions& options) const;
  // On a small graph, the multilevel search is much quicker than that, if it suits the options.
  bool can_search_quickly(const AutoOptions& options) const;
  Seed search(const AutoOptions& options, bool quickly) const;
  // The communities with the highest modularity, which need have no evidence in this window.
  Seed search_modularity(double resolution) const;

 private:
  void pool(const std::vector<int>& slices);
  Core core(Label k) const;
  Seed seed_of(const Core& core, const Partition& found, Structure structure,
               double evidence) const;

  const Series& series_;
  Context& context_;
  const std::vector<Node>* ids_ = nullptr;  // of a single slice
  OwnedGraph lists_;
  std::optional<Weighting> weighting_;
  Graph graph_;
};

// The options for each k that is asked for, or else for any k. None has a start.
std::vector<AutoOptions> one_k_each(const AutoOptions& options);

// A seed's labels for the nodes of one slice. Those that it lacks follow their neighbours.
Labels labels_in(const Slice& slice, const Seed& seed, ModeLabels fallback, Context& context);
ModeLabels commonest_labels(const Series& series, const Seed& seed);
// The same for every slice.
SeriesLabels constant_labels(const Series& series, const Seed& seed, Context& context);

// The slices from `first` up to `last`.
std::vector<int> slices_between(int first, int last);

}  // namespace coterie
