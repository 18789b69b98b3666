#include "series/changes.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <tuple>

namespace coterie {
namespace {

constexpr std::size_t kMostHeirs = 8;
// Fewer changes than this never pay for an event.
constexpr double kFewestChangesForEvent = 3;
// Each halves the interval in which `stay` lies.
constexpr int kStayHalvings = 24;

// The run of `items`, which ascend by `from`, that has this one.
template <class Item>
Span<Item> run_from(const std::vector<Item>& items, Label from) {
  const auto first = std::partition_point(items.begin(), items.end(),
                                          [&](const Item& item) { return item.from < from; });
  const auto last =
      std::partition_point(first, items.end(), [&](const Item& item) { return item.from == from; });
  return {items.data() + (first - items.begin()), items.data() + (last - items.begin())};
}

}  // namespace

template <class Visitor>
void Changes::for_sources(const Visitor& visit) const {
  for (int slice = 0; slice < static_cast<int>(passages_.size()); ++slice) {
    const Passage* end = passages_[slice].data() + passages_[slice].size();
    for (const Passage* first = passages_[slice].data(); first != end;) {
      const Passage* last =
          std::find_if(first, end, [&](const Passage& one) { return one.from != first->from; });
      visit(slice, Span<Passage>(first, last));
      first = last;
    }
  }
}

Changes::Changes(const Series& series, const SliceModels& models, std::optional<double> stay,
                 Context& context)
    : passages_(series.size()), heirs_(series.size()), stay_(stay.value_or(1)) {
  context.run(series.size(), [&](Offset slice) {
    passages_[slice] = list_passages(series, models, static_cast<int>(slice));
  });
  for (const auto& model : models) groups_.push_back(model->groups().k);
  if (stay == 1) return;
  // The first estimate takes events for single changes, and so errs on the low side. From too high
  // a one, every community would seem to have an event.
  if (!stay) estimate_stay();
  bool eventful = false;
  for_sources([&](int slice, Span<Passage> passages) {
    const std::vector<Heir> found = best_heirs(slice, passages);
    heirs_[slice].insert(heirs_[slice].end(), found.begin(), found.end());
    eventful |= !found.empty();
  });
  if (!stay && eventful) estimate_stay();
}

std::vector<Changes::Passage> Changes::list_passages(const Series& series,
                                                     const SliceModels& models, int slice) {
  const SliceModel& model = *models[slice];
  // Most nodes are new, or have kept their label for one period. Those need no sorting.
  std::vector<Passage> all(2 * static_cast<std::size_t>(model.groups().k));
  for (Node node = 0; node < series[slice].graph.nodes(); ++node) {
    const Visit last = series.previous({slice, node});
    const Label from =
        last.slice < 0 ? series.before(node) : models[last.slice]->label_at(last.node);
    const Label to = model.label_at(node);
    const int gap = series.gap({slice, node});
    const bool usual = gap == 1 && (from == to || from == kNoLabel);
    Passage& passage =
        usual ? all[2 * model.groups().labels[node] + (from == to)] : all.emplace_back();
    if (passage.nodes == 0) passage = {from, to, gap, 0, model.size(to) / model.peers(node)};
    ++passage.nodes;
  }
  const auto key = [](const Passage& one) { return std::tuple(one.from, one.to, one.gap); };
  std::sort(all.begin(), all.end(),
            [&](const Passage& a, const Passage& b) { return key(a) < key(b); });
  std::vector<Passage> distinct;
  for (const Passage& one : all) {
    if (one.nodes == 0) continue;
    if (distinct.empty() || key(distinct.back()) != key(one)) {
      distinct.push_back(one);
    } else {
      distinct.back().nodes += one.nodes;
    }
  }
  return distinct;
}

Span<Heir> Changes::heirs(int slice, Label from) const { return run_from(heirs_[slice], from); }

double Changes::count(int slice, Label from, Label to) const {
  double nodes = 0;
  for (const Passage& one : run_from(passages_[slice], from)) nodes += one.to == to ? one.nodes : 0;
  return nodes;
}

double Changes::log_probability(Span<Passage> passages, Span<Heir> heirs) const {
  double sum = 0;
  for (const Passage& one : passages) {
    double inherits = one.from == kNoLabel ? one.draw : heirs.empty() && one.to == one.from ? 1 : 0;
    for (const Heir& heir : heirs)
      inherits += heir.to == kNoLabel ? one.draw : heir.to == one.to ? heir.share : 0;
    const double follow = follows(one.gap);
    sum += one.nodes * std::log(std::max(follow * inherits + (1 - follow) * one.draw, 1e-300));
  }
  return sum;
}

double Changes::cost_of(int slice, Span<Passage> passages, Span<Heir> heirs) const {
  double nodes = 0;
  for (const Passage& one : passages) nodes += one.nodes;
  double others = 0;
  for (const Heir& heir : heirs) others += heir.to != heir.from;
  return others == 0 ? 0 : others * cost_of_heir(groups_[slice], nodes);
}

double Changes::log_probability() const {
  double sum = 0;
  for_sources([&](int slice, Span<Passage> passages) {
    const Span<Heir> own = heirs(slice, passages[0].from);
    sum += log_probability(passages, own) - cost_of(slice, passages, own);
  });
  return sum;
}

// The heirs are the labels that get the most nodes beyond those that draws would give them.
std::vector<Heir> Changes::best_heirs(int slice, Span<Passage> passages) const {
  const Label from = passages[0].from;
  double changes = 0;
  double drawing = 0;
  for (const Passage& one : passages) {
    changes += one.to == from ? 0 : one.nodes;
    drawing += one.nodes * (1 - follows(one.gap));
  }
  if (from == kNoLabel || changes < kFewestChangesForEvent) return {};
  std::vector<Heir> ranked;
  for (const Passage& one : passages) {
    if (ranked.empty() || ranked.back().to != one.to)
      ranked.push_back({from, one.to, -drawing * one.draw});
    ranked.back().share += one.nodes;
  }
  std::stable_sort(ranked.begin(), ranked.end(),
                   [](const Heir& a, const Heir& b) { return a.share > b.share; });
  std::vector<Heir> best;
  double most = log_probability(passages, {});
  const auto consider = [&](std::vector<Heir> heirs) {
    const double value = log_probability(passages, heirs) - cost_of(slice, passages, heirs);
    if (value <= most || (heirs.size() == 1 && heirs[0].to == from)) return;
    most = value;
    best = std::move(heirs);
  };
  consider({{from, kNoLabel, 1}});
  double total = 0;
  for (std::size_t i = 0; i < std::min(ranked.size(), kMostHeirs) && ranked[i].share > 1; ++i) {
    total += ranked[i].share;
    std::vector<Heir> heirs(ranked.begin(), ranked.begin() + static_cast<Offset>(i) + 1);
    for (Heir& heir : heirs) heir.share /= total;
    consider(std::move(heirs));
  }
  return best;
}

// The likeliest value, from the communities without an event, and from one more node that stays and
// one that draws. So it is never 0 or 1.
void Changes::estimate_stay() {
  std::vector<Passage> kept;
  std::map<int, double> changed;  // by gap
  for_sources([&](int slice, Span<Passage> passages) {
    if (passages[0].from == kNoLabel || !heirs(slice, passages[0].from).empty()) return;
    for (const Passage& one : passages) {
      if (one.to == one.from) kept.push_back(one);
      if (one.to != one.from) changed[one.gap] += one.nodes;
    }
  });
  double low = 0;
  double high = 1;
  for (int step = 0; step < kStayHalvings; ++step) {
    stay_ = (low + high) / 2;
    // The slope of the log-likelihood in log(stay).
    double slope = 1 - stay_ / (1 - stay_);
    for (const auto [gap, nodes] : changed)
      slope -= nodes * gap * follows(gap) / (1 - follows(gap));
    for (const Passage& one : kept) {
      const double beyond_draws = follows(one.gap) * (1 - one.draw);
      slope += one.nodes * one.gap * beyond_draws / (beyond_draws + one.draw);
    }
    (slope > 0 ? low : high) = stay_;
  }
}

}  // namespace coterie
