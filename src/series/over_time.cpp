// Where the search of a series of snapshots starts. From random labels, stretches of time would
// settle on different names for the same communities. So it starts from one window's communities:
// those of the narrowest window that shows them clearly, carried from each snapshot to the next,
// and those of all the snapshots pooled.
#include <algorithm>
#include <utility>

#include "choose/settings.h"
#include "series/series_fits.h"

namespace coterie {
namespace {

// Each width of window that is tried is this many times the last.
constexpr int kWidening = 3;
// The windows of one width that are searched for births and splits have this much work in all, and
// are at least one and at most so many.
constexpr double kOfferingWork = 1e7;
constexpr int kMostOfferingWindows = 60;

class OverTime {
 public:
  OverTime(const Series& series, std::optional<double> stay, const Allowance& allowance,
           Context& context)
      : series_(series),
        stay_(stay),
        allowance_(allowance),
        context_(context),
        contest_(series, {{}, stay}, context) {}

  void enter_starts(const AutoOptions& options, int asked) {
    std::optional<Seed> narrow = search_windows(options, true);
    if (narrow && narrow->clear && is_large(series_)) {
      enter_carried(*narrow, asked);
      return;
    }
    const Window whole(series_, slices_between(0, series_.size()), context_);
    Seed pooled = whole.search(options, true);
    if (!narrow && !pooled.clear && whole.can_search_quickly(options)) {
      narrow = search_windows(options, false);
      pooled = whole.choose(options);
    }
    if (narrow ? narrow->by_degrees : pooled.by_degrees) contest_.count_degrees();
    if (narrow) enter_carried(*narrow, asked);
    contest_.enter({"all snapshots pooled", pooled.structure, asked},
                   constant_labels(series_, pooled, context_));
  }

  SeriesFit decide(bool any_k) && {
    if (!any_k) return std::move(contest_).decide({}, series_.size());
    return std::move(contest_).decide([&](Structure one) { return offers(one); }, series_.size());
  }

 private:
  // The groups of the narrowest window that shows any clearly, short of the whole series.
  std::optional<Seed> search_windows(const AutoOptions& options, bool quickly) {
    for (width_ = 1; width_ < series_.size(); width_ *= kWidening) {
      first_ = busiest_window();
      const Window window(series_, slices_between(first_, first_ + width_), context_);
      if (!options.k.empty() && !window.can_hold(options.k[0])) continue;
      Seed seed = window.search(options, quickly);
      if (seed.clear || seed.by_degrees) return seed;
    }
    width_ = series_.size();
    return std::nullopt;
  }

  void enter_carried(const Seed& seed, int asked) {
    contest_.enter({"one window, carried on", seed.structure, asked}, carry_outward(seed));
  }

  // The first slice of the window with the most edges.
  int busiest_window() const {
    int best = 0;
    Offset edges = 0;
    Offset most = -1;
    for (int last = 0; last < series_.size(); ++last) {
      edges += series_[last].graph.edges();
      if (last >= width_) edges -= series_[last - width_].graph.edges();
      if (last + 1 >= width_ && edges > most)
        std::tie(best, most) = std::pair(last + 1 - width_, edges);
    }
    return best;
  }

  // Each snapshot outside the window starts from the labels that its nodes had nearer to it.
  SeriesLabels carry_outward(const Seed& seed) const {
    const ModeLabels fallback = commonest_labels(series_, seed);
    SeriesLabels labels(series_.size());
    const auto carry = [&](Seed& latest, int index) {
      context_.progress("Following the communities", static_cast<double>(index) / series_.size());
      const Slice& slice = series_[index];
      Labels before = with_room<Label>(slice.graph.nodes());
      for (const Node id : slice.ids) before.push_back(latest.labels[id]);
      const Series step(slice, std::move(before));
      SeriesState state(step,
                        {seed.structure, stay_.value_or(kFirstStay),
                         seed.by_degrees ? Degrees::kPoisson : Degrees::kGiven},
                        {labels_in(slice, latest, fallback, context_)}, context_);
      state.sweep(false, nullptr, false);
      labels[index] = state.model(0).labels();
      for (Node node = 0; node < slice.graph.nodes(); ++node)
        latest.labels[slice.ids[node]] = labels[index][node];
    };
    const int middle = first_ + width_ / 2;
    Seed latest = seed;
    for (int slice = middle; slice < series_.size(); ++slice) carry(latest, slice);
    latest = seed;
    for (int slice = middle - 1; slice >= 0; --slice) carry(latest, slice);
    return labels;
  }

  // Wider windows than the start's show the communities that are smaller or fainter than the rest.
  std::vector<Offer> offers(Structure structure) const {
    const int widest = std::max(series_.size() / 2, 1);
    std::vector<std::vector<Offer>> found;
    for (int width = width_;; width *= kWidening) {
      found.push_back(offers_of_width(structure, std::min(width, widest)));
      if (width >= widest || series_.work() > kOfferingWork) return concatenate(found);
    }
  }

  // The communities of evenly spaced windows, each searched afresh. If only one can be afforded, it
  // is the furthest from the start's.
  std::vector<Offer> offers_of_width(Structure structure, int width) const {
    const int all = series_.size();
    const double affordable = kOfferingWork / (series_.work() * width / all);
    const int count = static_cast<int>(std::clamp<double>(
        affordable, 1, std::min<double>(kMostOfferingWindows, divide_up(all, width))));
    const int last_first = all - width;
    const int furthest = 2 * first_ < all ? last_first : 0;
    std::vector<std::vector<Offer>> found(count);
    const auto search = [&](int i, Context& own) {
      const int first = count > 1 ? last_first * i / (count - 1) : furthest;
      const Window window(series_, slices_between(first, first + width), own);
      if (window.graph().edges() == 0) return;
      if (structure == kBlocks && !settings::can_search_blocks(window.graph(), 1, false)) return;
      const Seed seed = structure == kBlocks ? window.search_blocks()
                                             : window.search_communities({}, kQuickEffort);
      add_offers(seed.labels, first + width / 2, found[i]);
    };
    // Several windows are searched only where they are small, so their memory does not count.
    run_side_by_side(draw_seeds(count, context_), 0, allowance_, "Searching along the series",
                     context_, search);
    return concatenate(found);
  }

  const Series& series_;
  std::optional<double> stay_;
  Allowance allowance_;
  Context& context_;
  SeriesContest contest_;
  // The narrowest window that shows the communities clearly.
  int first_ = 0;
  int width_ = 1;
};

}  // namespace

SeriesFit fit_over_time(const Series& series, const AutoOptions& options,
                        std::optional<double> stay, const Allowance& allowance, Context& context) {
  OverTime search(series, stay, allowance, context);
  int asked = 0;
  for (const AutoOptions& one : one_k_each(options)) search.enter_starts(one, asked++);
  return std::move(search).decide(options.k.empty());
}

}  // namespace coterie
