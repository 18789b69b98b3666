// Layers are slices in which no node changes its label. The starts come from each layer alone,
// since pooling can drown what the best one knows, from the layers pooled, and from
// the layers crossed.
#include <algorithm>
#include <string>
#include <utility>

#include "series/crossing.h"
#include "series/series_fits.h"

namespace coterie {
namespace {

// Of many layers, those with the most edges are searched alone.
constexpr std::size_t kMostLayersAlone = 12;
// Each try costs as much as an ordinary fit.
constexpr int kMostLayersDropped = 3;
// Those of modularity itself, and of communities about half as large.
constexpr double kOfferedResolutions[] = {1, 2};

class Layers {
 public:
  Layers(const Series& series, Context& context)
      : series_(series), context_(context), contest_(series, kTerms, context) {}

  void enter(const std::string& start, const Seed& seed, int asked) {
    contest_.enter({start, seed.structure, asked}, constant_labels(series_, seed, context_));
    add_offers(seed.labels, 0, offers_[seed.structure]);
  }

  void enter_starts(const AutoOptions& options, int asked) {
    const std::vector<int> all = slices_between(0, series_.size());
    const Seed pooled = Window(series_, all, context_).choose(options);
    enter("all layers pooled", pooled, asked);
    if (pooled.by_degrees && all.size() == 1) contest_.count_degrees();
    if (all.size() == 1) return;
    std::vector<LayerSeed> alone = search_alone(options);
    const auto any_alone = [&](bool Seed::*flag) {
      return std::any_of(alone.begin(), alone.end(),
                         [&](const LayerSeed& one) { return one.seed.*flag; });
    };
    if (!any_alone(&Seed::clear) && (pooled.by_degrees || any_alone(&Seed::by_degrees)))
      contest_.count_degrees();
    for (const auto& [layer, seed] : alone)
      enter("layer " + std::to_string(layer + 1), seed, asked);
    if (!pooled.clear && !any_alone(&Seed::clear)) enter_without_largest(options, asked);
    const std::vector<int> used = layers_with(contest_.leading_wirings());
    if (used.size() > 1 && used.size() < all.size())
      enter("useful layers pooled", Window(series_, used, context_).choose(options), asked);
    if (options.structure != kCommunities) enter_crossed(std::move(alone), options, asked);
  }

  SeriesFit decide(bool any_k) && {
    if (!any_k) return std::move(contest_).decide({}, 1);
    SeriesFit fit = std::move(contest_).decide([&](Structure one) { return offers(one); }, 1);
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
  static constexpr SeriesTerms kTerms{kCommunities, 1, Degrees::kGiven, true};

  std::vector<int> largest_first() const {
    std::vector<int> layers = slices_between(0, series_.size());
    std::stable_sort(layers.begin(), layers.end(), [&](int a, int b) {
      return series_[a].graph.edges() > series_[b].graph.edges();
    });
    return layers;
  }

  // A layer that the best labels so far explain gets the quicker search.
  std::vector<LayerSeed> search_alone(const AutoOptions& options) const {
    const std::vector<double> wirings = contest_.leading_wirings();
    std::vector<LayerSeed> alone;
    for (const int layer : largest_first()) {
      if (series_[layer].graph.edges() == 0 || alone.size() == kMostLayersAlone) break;
      alone.push_back(
          {layer, Window(series_, {layer}, context_).search(options, wirings[layer] > 0)});
    }
    return alone;
  }

  // A large layer of noise can drown others that are each too thin to show anything.
  void enter_without_largest(const AutoOptions& options, int asked) {
    std::vector<int> rest = largest_first();
    for (int dropped = 1; dropped <= kMostLayersDropped && rest.size() > 2; ++dropped) {
      rest.erase(rest.begin());
      const Seed seed = Window(series_, rest, context_).choose(options);
      enter("all but the " + std::to_string(dropped) + " largest pooled", seed, asked);
      if (seed.clear) return;
    }
  }

  // The layers together may pay for finer communities than any one graph does.
  std::vector<Offer> offers(Structure structure) {
    const std::vector<int> used = layers_with(contest_.leading_wirings());
    if (structure == kBlocks || used.size() < 2) return offers_[structure];
    const Window pooled(series_, used, context_);
    for (const double resolution : kOfferedResolutions)
      add_offers(pooled.search_modularity(resolution).labels, 0, offers_[structure]);
    return offers_[structure];
  }

  // Each layer shows fewer groups than the k that is asked for, and so is searched without it.
  void enter_crossed(std::vector<LayerSeed> alone, const AutoOptions& options, int asked) {
    if (asked == 0) {
      AutoOptions any_k = options;
      any_k.k.clear();
      crossed_ = cross_layers(series_, options.k.empty() ? std::move(alone) : search_alone(any_k),
                              context_);
    }
    if (!crossed_) return;
    const std::optional<Seed> seed =
        options.k.empty() ? crossed_ : largest_blocks(series_, *crossed_, options.k[0]);
    if (seed) enter("layers crossed", *seed, asked);
  }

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
  std::optional<Seed> crossed_;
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
