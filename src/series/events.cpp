#include "series/events.h"

#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "multilevel/group_graph.h"

namespace coterie {
namespace {

// An offer with this Jaccard index to a community is that community. Sweeps can do the rest.
constexpr double kSameCommunity = 0.8;
constexpr std::size_t kFewestOffered = 3;
// Under the blocks model every offer takes a pass over all the edges, so the largest are tried.
constexpr std::size_t kMostBlockOffers = 30;
constexpr double kLeastGain = 1e-3;
constexpr double kNever = 1e30;

// One slice's part in a move, in nats.
struct Stage {
  int slice;
  double gain;   // if the move holds here
  double enter;  // the cost if it begins here
  double leave;  // the cost if it held in the stage before, and not here
  bool forced = false;
};

struct Stretch {
  Mask holds;  // for each stage
  double gain = 0;
};

// Viterbi's algorithm on two states. Where no node may change, the move holds throughout or never.
Stretch best_stretch(const std::vector<Stage>& stages, bool constant) {
  double off = 0;
  double on = -kNever;
  std::vector<std::array<bool, 2>> held_before;
  for (const Stage& stage : stages) {
    const double leaving = on - (constant ? kNever : stage.leave);
    const double entering = off - (constant && !held_before.empty() ? kNever : stage.enter);
    held_before.push_back({leaving > off, on > entering});
    off = stage.forced ? -kNever : std::max(off, leaving);
    on = std::max(on, entering) + stage.gain;
  }
  Stretch best{Mask(stages.size()), std::max(on, off)};
  bool holds = on > off;
  for (std::size_t i = stages.size(); i-- > 0;) {
    best.holds[i] = holds;
    holds = held_before[i][holds];
  }
  return best;
}

double cost_of_two(double some, double others) {
  return x_log_x(some + others) - x_log_x(some) - x_log_x(others);
}

double cost_of_event(const SliceModel& model, double nodes) {
  return cost_of_heir(model.groups().k + 1, nodes);
}

// How some nodes of a slice lie among its communities.
struct Overlap {
  double parting = 0;  // the cost of saying which members of those communities they are
  double sorting = 0;  // the cost of saying which community each of them is in
  double jaccard = 0;  // with the most similar community
};

Overlap overlap_of(const SliceModel& model, const std::vector<Node>& nodes) {
  std::map<Label, double> parents;
  for (const Node node : nodes) ++parents[model.label_at(node)];
  const auto all = static_cast<double>(nodes.size());
  Overlap overlap{0, x_log_x(all), 0};
  for (const auto [label, count] : parents) {
    overlap.parting += cost_of_two(count, model.size(label) - count);
    overlap.sorting -= x_log_x(count);
    overlap.jaccard = std::max(overlap.jaccard, count / (all + model.size(label) - count));
  }
  return overlap;
}

Stage stage_of_offer(const SeriesState& state, int slice, const std::vector<Node>& nodes,
                     Label label) {
  SliceModel& model = state.model(slice);
  const auto all = static_cast<double>(nodes.size());
  const Overlap overlap = overlap_of(model, nodes);
  double newcomers = 0;
  for (const Node node : nodes) newcomers += state.series().is_first({slice, node});
  const double event = newcomers < all ? cost_of_event(model, all) : 0;
  Stage stage{slice, 0, (1 - newcomers / all) * overlap.parting + event, overlap.sorting + event,
              model.size(label) > 0};
  if (stage.forced) return stage;
  stage.gain = state.worth(slice, model.gain_of_moving(nodes, label)) -
               newcomers / all * (overlap.parting - overlap.sorting);
  return stage;
}

bool take_offer(SeriesState& state, const Offer& offer, Label label) {
  std::map<int, std::vector<Node>> present;
  for (const Node id : offer.ids) {
    for (const auto [slice, node] : state.series().visits(id)) present[slice].push_back(node);
  }
  if (offer.label == kNoLabel) {
    auto near = present.lower_bound(offer.slice);
    if (near == present.end()) --near;
    if (overlap_of(state.model(near->first), near->second).jaccard >= kSameCommunity) return false;
  }
  std::vector<Stage> stages;
  stages.reserve(present.size());
  for (const auto& [slice, nodes] : present)
    stages.push_back(stage_of_offer(state, slice, nodes, label));
  // A community that exists has paid for its birth, unless it is to be born earlier.
  for (std::size_t i = 1; i < stages.size(); ++i) {
    if (stages[i].forced && !stages[i - 1].forced) stages[i].enter = stages[i - 1].enter;
    if (stages[i].forced && stages[i - 1].forced) stages[i].enter = kNever;
  }
  const Stretch best = best_stretch(stages, state.terms().stay == 1);
  if (offer.label == kNoLabel && best.gain < kLeastGain) return false;
  bool moved = false;
  for (std::size_t i = 0; i < stages.size(); ++i) {
    if (best.holds[i] == 0 || stages[i].forced) continue;
    state.model(stages[i].slice).move(present[stages[i].slice], label);
    moved = true;
  }
  return moved;
}

Label first_unused_label(const SeriesState& state) {
  Label last = kNoLabel;
  for (const Label label : state.series().before()) last = std::max(last, label);
  for (int slice = 0; slice < state.series().size(); ++slice) {
    const SliceModel& model = state.model(slice);
    for (Label group = 0; group < model.groups().k; ++group)
      last = std::max(last, model.label_of_group(group));
  }
  return last + 1;
}

// The members of every community in every slice, as they were when this was made.
class Rosters {
 public:
  explicit Rosters(const SeriesState& state) : state_(state) {
    for (int slice = 0; slice < state.series().size(); ++slice) {
      const SliceModel& model = state.model(slice);
      members_.emplace_back(state.series()[slice].graph, model.groups());
      for (Label group = 0; group < model.groups().k; ++group)
        slices[model.label_of_group(group)].push_back(slice);
    }
  }
  Span<Node> of(int slice, Label label) const {
    return members_[slice].of(state_.model(slice).group_of(label));
  }

  std::map<Label, std::vector<int>> slices;  // in which each label occurs

 private:
  const SeriesState& state_;
  std::vector<Members> members_;
};

// A merger saves what it costs to say which of the two communities each node is in, given its last.
Stage stage_of_merger(const SeriesState& state, const Rosters& rosters, int slice, Merger pair) {
  SliceModel& model = state.model(slice);
  const auto [small, large] = pair;
  const auto count = [&](Label from, Label to) { return state.changes().count(slice, from, to); };
  const double from_small[2] = {count(small, small), count(small, large)};
  const double from_large[2] = {count(large, small), count(large, large)};
  const double given_last = cost_of_two(from_small[0], from_small[1]) +
                            cost_of_two(from_large[0], from_large[1]) +
                            cost_of_two(model.size(small) - from_small[0] - from_large[0],
                                        model.size(large) - from_small[1] - from_large[1]);
  const double event = cost_of_event(model, model.size(small) + model.size(large));
  const bool lasting = from_small[0] > 0 && from_large[1] > 0;
  const bool split_here = !lasting && from_small[1] + from_large[0] > 0;
  return {slice,
          state.worth(slice, model.gain_of_moving(rosters.of(slice, small), large)) + given_last +
              (split_here ? event : 0),
          lasting ? event : 0,
          cost_of_two(model.size(small), model.size(large)) - given_last + event};
}

struct PlannedMerger {
  Merger pair;
  std::vector<Stage> stages;
  Stretch stretch;
};

PlannedMerger plan_merger(const SeriesState& state, const Rosters& rosters, Merger pair) {
  PlannedMerger plan{pair, {}, {}};
  for (const int slice : rosters.slices.at(pair.first)) {
    if (state.model(slice).size(pair.second) > 0)
      plan.stages.push_back(stage_of_merger(state, rosters, slice, pair));
  }
  // Where one of the two ends anyway, the merger takes the place of that event.
  Stage& last = plan.stages.back();
  if (last.slice + 1 < state.series().size() && state.terms().stay != 1) last.gain += last.enter;
  plan.stretch = best_stretch(plan.stages, state.terms().stay == 1);
  return plan;
}

}  // namespace

void add_offers(const Labels& labels, int slice, std::vector<Offer>& offers) {
  std::vector<Offer> found(*std::max_element(labels.begin(), labels.end()) + 1, {{}, slice});
  for (Node id = 0; id < static_cast<Node>(labels.size()); ++id) {
    if (labels[id] != kNoLabel) found[labels[id]].ids.push_back(id);
  }
  for (Offer& offer : found) {
    if (offer.ids.size() >= kFewestOffered) offers.push_back(std::move(offer));
  }
}

bool take_offers(SeriesState& state, const std::vector<Offer>& offers, Context& context) {
  std::vector<const Offer*> order;
  order.reserve(offers.size());
  for (const Offer& offer : offers) order.push_back(&offer);
  std::stable_sort(order.begin(), order.end(),
                   [](const Offer* a, const Offer* b) { return a->ids.size() > b->ids.size(); });
  if (state.terms().structure == kBlocks) order.resize(std::min(order.size(), kMostBlockOffers));
  Label unused = first_unused_label(state);
  bool moved = false;
  for (const Offer* offer : order) {
    context.checkpoint();
    if (!take_offer(state, *offer, offer->label == kNoLabel ? unused : offer->label)) continue;
    moved = true;
    ++unused;
  }
  return moved;
}

bool lengthen_communities(SeriesState& state, Context& context) {
  const Series& series = state.series();
  const Rosters rosters(state);
  std::vector<Offer> offers;
  const auto offer = [&](Label label, int slice) {
    if (rosters.of(slice, label).size() < Offset{kFewestOffered}) return;
    offers.push_back({{}, slice, label});
    for (const Node node : rosters.of(slice, label))
      offers.back().ids.push_back(series[slice].ids[node]);
  };
  for (const auto& [label, slices] : rosters.slices) {
    if (slices.front() > 0) offer(label, slices.front());
    if (slices.back() + 1 < series.size()) offer(label, slices.back());
  }
  return take_offers(state, offers, context);
}

bool merge_communities(SeriesState& state, Context& context) {
  std::vector<std::vector<Merger>> listed(state.series().size());
  context.run(state.series().size(), [&](Offset slice) {
    listed[slice] = state.model(static_cast<int>(slice)).likely_mergers();
  });
  std::set<Merger> likely;
  for (const Merger& pair : concatenate(listed)) {
    if (likely.count({pair.second, pair.first}) == 0) likely.insert(pair);
  }
  if (likely.empty()) return false;
  const Rosters rosters(state);
  std::vector<PlannedMerger> plans;
  for (const Merger& pair : likely) {
    context.checkpoint();
    PlannedMerger plan = plan_merger(state, rosters, pair);
    if (plan.stretch.gain >= kLeastGain) plans.push_back(std::move(plan));
  }
  std::stable_sort(plans.begin(), plans.end(), [](const PlannedMerger& a, const PlannedMerger& b) {
    return a.stretch.gain > b.stretch.gain;
  });
  // A plan holds only while its two communities are as it found them.
  std::set<std::pair<int, Label>> changed;
  for (const PlannedMerger& plan : plans) {
    const Merger pair = plan.pair;
    std::vector<int> slices;
    for (std::size_t i = 0; i < plan.stages.size(); ++i) {
      if (plan.stretch.holds[i] != 0) slices.push_back(plan.stages[i].slice);
    }
    const auto is_stale = [&](int slice) {
      return changed.count({slice, pair.first}) + changed.count({slice, pair.second}) > 0;
    };
    if (std::any_of(slices.begin(), slices.end(), is_stale)) continue;
    for (const int slice : slices) {
      state.model(slice).move(rosters.of(slice, pair.first), pair.second);
      changed.insert({{slice, pair.first}, {slice, pair.second}});
    }
  }
  return !changed.empty();
}

}  // namespace coterie
