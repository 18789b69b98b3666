// Layers are slices in which no node changes its label. The starts come from each layer alone,
// since pooling can drown what the best one knows, and from the layers pooled.
#include <algorithm>
#include <string>
#include <utility>

#include "series/series_fits.h"

namespace coterie {
namespace {

// Of many layers, those with the most edges are searched alone.
constexpr std::size_t kMostLayersAlone = 12;

class Layers {
 public:
  Layers(const Series& series, Context& context)
      : series_(series), context_(context), contest_(series, kTerms, context) {}

  void enter(const std::string& start, Seed seed, int asked) {
    contest_.enter({start, seed.structure, asked}, constant_labels(series_, seed, context_));
    add_offers(seed.labels, 0, offers_[seed.structure]);
  }

  void enter_starts(const AutoOptions& options, int asked) {
    const std::vector<int> all = slices_between(0, series_.size());
    enter("all layers pooled", Window(series_, all, context_).choose(options), asked);
    if (all.size() == 1) return;
    std::vector<int> alone = all;
    std::stable_sort(alone.begin(), alone.end(), [&](int a, int b) {
      return series_[a].graph.edges() > series_[b].graph.edges();
    });
    alone.resize(std::min(alone.size(), kMostLayersAlone));
    for (const int layer : alone) {
      if (series_[layer].graph.edges() == 0) continue;
      enter("layer " + std::to_string(layer + 1),
            Window(series_, {layer}, context_).choose(options), asked);
    }
    const std::vector<int> used = layers_with(contest_.leading_wirings());
    if (used.size() > 1 && used.size() < all.size())
      enter("useful layers pooled", Window(series_, used, context_).choose(options), asked);
  }

  SeriesFit decide(bool any_k) && {
    if (!any_k) return std::move(contest_).decide({}, 1);
    SeriesFit fit = std::move(contest_).decide([&](Structure one) { return offers_[one]; }, 1);
    const std::vector<int> used = layers_with(fit.wirings);
    if (fit.structure == kBlocks || used.empty()) return fit;
    // As on one graph, the groups that are parts of one community are joined in a higher level.
    SliceFit& found = fit.slices[0];
    const Window pooled(series_, used, context_);
    const GroupGraph groups = coarsen(GroupGraph(pooled.graph()), found.partition, context_);
    found.levels.add(join_parts(groups, context_));
    found.levels.choose_last();
    add_upper_levels(groups, found.levels, context_);
    return fit;
  }

 private:
  static constexpr SeriesTerms kTerms{kCommunities, 1, false, true};

  static std::vector<int> layers_with(const std::vector<double>& wirings) {
    std::vector<int> layers;
    for (int layer = 0; layer < static_cast<int>(wirings.size()); ++layer) {
      if (wirings[layer] > 0) layers.push_back(layer);
    }
    return layers;
  }

  const Series& series_;
  Context& context_;
  SeriesContest contest_;
  std::array<std::vector<Offer>, 2> offers_;  // the communities of all the starts, by Structure
};

}  // namespace

SeriesFit fit_layers(const Series& series, const AutoOptions& options, Context& context) {
  Layers search(series, context);
  int asked = 0;
  for (AutoOptions& one : one_k_each(options)) {
    if (options.start) {
      AutoOptions started = one;
      started.start = options.start;
      const Window pooled(series, slices_between(0, series.size()), context);
      search.enter("all layers pooled, with the given labels", pooled.choose(started), asked);
      if (options.k.empty() && !series[0].graph.modes()) {
        search.enter("given labels", {*options.start, options.structure.value_or(kCommunities)},
                     asked);
      }
    }
    search.enter_starts(one, asked++);
  }
  return std::move(search).decide(options.k.empty());
}

}  // namespace coterie
