#include "series/series_search.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "blocks/partition_summary.h"
#include "choose/settings.h"
#include "series/lineage.h"

namespace coterie {
namespace {

// In Series::work(): about a tenth of a second for a sweep.
constexpr double kLargeSeries = 2e6;
// Labels have settled once a sweep changes less than this share of them.
constexpr double kSettledShare = 0.004;
// On a large series, the sweep that gives the probabilities mends what little is left.
constexpr double kSettledShareIfLarge = 0.05;
constexpr int kMostGreedySweeps = 4;
// Fresh labels first take up to so many draws, which a greedy sweep could not escape from.
constexpr int kMostFirstDraws = 3;
constexpr int kMostRegroupings = 8;
constexpr int kMostLargeRegroupings = 2;
// Below this mean doubt, the neighbours' labels are as good as known, and no draws are needed.
constexpr double kLeastDoubtToDraw = 0.01;
// The draws that give the probabilities have this much work in all, within these bounds.
constexpr double kDrawingWork = 2e7;
constexpr int kFewestDraws = 4;
constexpr int kMostDraws = 12;
// Where no label may change, a draw has one label for all of a node's visits, and so says less.
constexpr int kMostDrawsIfConstant = 64;
// One draw in so many comes before those, so that `stay` leaves the greedy labels' value.
constexpr int kDrawsPerWarmUp = 4;
constexpr double kLeastListedShare = 1e-4;

Label likeliest_of(const ProbabilitySums& sums) {
  return sums.labels[std::max_element(sums.sums.begin(), sums.sums.end()) - sums.sums.begin()];
}

// For each node of a slice, where its sums are. Where no node may change, all its visits share one.
std::vector<std::vector<Offset>> places_of_sums(const Series& series, bool constant) {
  std::vector<std::vector<Offset>> places(series.size());
  for (int slice = 0; slice < series.size(); ++slice)
    places[slice] = filled<Offset>(series[slice].graph.nodes());
  for (Node id = 0; id < series.nodes(); ++id) {
    Offset place = series.first_visit(id);
    for (const auto [slice, node] : series.visits(id))
      places[slice][node] = constant ? place : place++;
  }
  return places;
}

SliceFit describe_slice(const SliceModel& model, const std::vector<Offset>& places,
                        const std::vector<ProbabilitySums>& all) {
  const Partition& groups = model.groups();
  const Labels order = rank_by_size(groups.labels, groups.k);
  SliceFit fit;
  Partition ranks{Labels(groups.k), groups.k};
  for (Label rank = 0; rank < groups.k; ++rank) {
    ranks.labels[order[rank]] = rank;
    fit.origins.push_back(model.label_of_group(order[rank]));
  }
  fit.partition = groups.merged(ranks);
  fit.levels = Levels(groups.k);
  std::vector<Share>& shares = fit.posterior.shares;
  fit.posterior.starts.reserve(places.size() + 1);
  fit.posterior.starts.push_back(0);
  for (const Offset place : places) {
    const ProbabilitySums& sums = all[place];
    const double least = kLeastListedShare * *std::max_element(sums.sums.begin(), sums.sums.end());
    double total = 0;
    for (int i = 0; i < ProbabilitySums::kListed; ++i) {
      const Label group = sums.sums[i] > least ? model.group_of(sums.labels[i]) : kNoLabel;
      if (group == kNoLabel) continue;
      shares.push_back({ranks.labels[group], sums.sums[i]});
      total += sums.sums[i];
    }
    for (std::size_t i = fit.posterior.starts.back(); i < shares.size(); ++i)
      shares[i].probability /= total;
    fit.posterior.starts.push_back(static_cast<Offset>(shares.size()));
  }
  return fit;
}

// Fills `sums`, and returns the mean estimate of `stay`.
double sample_labels(SeriesState& state, std::vector<ProbabilitySums>& sums, Context& context) {
  const double greedy_stay = state.changes().stay();
  if (state.sweep(false, sums.data(), false).doubt < kLeastDoubtToDraw) return greedy_stay;
  std::fill(sums.begin(), sums.end(), ProbabilitySums());
  const int draws = static_cast<int>(
      std::clamp<double>(kDrawingWork / state.series().work(), kFewestDraws,
                         state.terms().stay == 1 ? kMostDrawsIfConstant : kMostDraws));
  double stay = 0;
  for (int draw = -draws / kDrawsPerWarmUp; draw < draws; ++draw) {
    context.progress("Sampling the labels", static_cast<double>(draw) / draws);
    state.sweep(true, draw < 0 ? nullptr : sums.data());
    stay += draw < 0 ? 0 : state.changes().stay() / draws;
  }
  return stay;
}

// Communities are kept if they have their share of the blocks' evidence. Layers are unlike one
// another, so that must also hold in each, where it pays for the blocks' labels by itself.
bool prefers_blocks(const SeriesState& blocks, const SeriesState& communities) {
  if (blocks.score() <= communities.score()) return false;
  if (settings::kLeastShareOfBlocks * blocks.score() > communities.score()) return true;
  for (int slice = 0; blocks.terms().optional_slices && slice < blocks.series().size(); ++slice) {
    const double alone = blocks.model(slice).wiring() + blocks.changes().log_probability();
    if (settings::kLeastShareOfBlocks * alone > std::max(communities.model(slice).wiring(), 0.0))
      return true;
  }
  return false;
}

}  // namespace

bool is_large(const Series& series) { return series.work() > kLargeSeries; }

void settle(SeriesState& state, bool fresh) {
  const bool large = is_large(state.series());
  if (fresh) state.suppose_stay(std::min(state.changes().stay(), kFirstStay));
  for (int draw = 0; fresh && !large && draw < kMostFirstDraws; ++draw) {
    if (state.sweep(true).changed < kSettledShare) break;
  }
  for (int sweep = 0; sweep < kMostGreedySweeps; ++sweep) {
    if (state.sweep(false).changed < (large ? kSettledShareIfLarge : kSettledShare)) break;
  }
}

void regroup(SeriesState& state, const std::vector<Offer>& offers, bool merges, Context& context) {
  const Series& series = state.series();
  const bool changes = series.size() > 1 && state.terms().stay != 1;
  const auto attempt = [&](const auto& move) {
    const SeriesLabels before = state.labels();
    const double score = state.score();
    if (!move()) return false;
    SeriesLabels moved = state.labels();
    if (changes) align_labels(series, moved, kLeastSharedForLabel, context);
    state.set_labels(moved);
    settle(state, false);
    if (state.score() > score) return true;
    state.set_labels(before);
    return false;
  };
  const int rounds = is_large(series) ? kMostLargeRegroupings : kMostRegroupings;
  bool offering = true;
  for (int round = 0; round < rounds; ++round) {
    context.progress("Looking for births, splits and mergers", static_cast<double>(round) / rounds);
    offering = offering && attempt([&] { return take_offers(state, offers, context); });
    const bool merged = merges && attempt([&] { return merge_communities(state, context); });
    const bool longer = changes && attempt([&] { return lengthen_communities(state, context); });
    if (!offering && !merged && !longer) break;
  }
}

SeriesFit finish(SeriesState& state, int slices, Context& context) {
  const Series& series = state.series();
  std::vector<ProbabilitySums> sums(series.visit_count());
  SeriesFit fit;
  fit.stay = sample_labels(state, sums, context);
  fit.stay = state.terms().stay.value_or(fit.stay);
  const auto places = places_of_sums(series, state.terms().stay == 1);
  SeriesLabels labels(series.size());
  context.run(series.size(), [&](Offset slice) {
    labels[slice].reserve(places[slice].size());
    for (const Offset place : places[slice]) labels[slice].push_back(likeliest_of(sums[place]));
  });
  state.set_labels(labels);
  fit.structure = state.terms().structure;
  fit.evidence = state.score();
  fit.wirings = state.wirings();
  fit.slices.resize(slices);
  context.run(slices, [&](Offset slice) {
    fit.slices[slice] = describe_slice(state.model(static_cast<int>(slice)), places[slice], sums);
  });
  return fit;
}

void SeriesContest::describe(const Leader& leader) {
  SeriesCandidate& row = candidates_[leader.row];
  row.evidence = leader.state->score();
  row.k = 0;
  for (int slice = 0; slice < series_.size(); ++slice)
    row.k = std::max(row.k, leader.state->model(slice).groups().k);
}

void SeriesContest::count_degrees() {
  terms_.degrees = Degrees::kPoisson;
  Leader& blocks = leaders_[kBlocks];
  if (blocks.row < 0) return;
  terms_.structure = kBlocks;
  blocks.state = std::make_unique<SeriesState>(series_, terms_, blocks.state->labels(), context_);
  describe(blocks);
}

void SeriesContest::enter(SeriesCandidate candidate, const SeriesLabels& labels) {
  terms_.structure = candidate.structure;
  Leader next{static_cast<int>(candidates_.size()),
              std::make_unique<SeriesState>(series_, terms_, labels, context_)};
  candidates_.push_back(std::move(candidate));
  settle(*next.state, true);
  describe(next);
  Leader& best = leaders_[terms_.structure];
  if (best.row < 0 || candidates_.back().evidence > candidates_[best.row].evidence + settings::kTie)
    best = std::move(next);
}

std::vector<double> SeriesContest::leading_wirings() const {
  const auto& [communities, blocks] = leaders_;
  const bool as_blocks = communities.row < 0 ||
                         (blocks.row >= 0 && blocks.state->score() > communities.state->score());
  return (as_blocks ? blocks : communities).state->wirings();
}

SeriesFit SeriesContest::decide(const std::function<std::vector<Offer>(Structure)>& offers,
                                int slices) && {
  for (const Structure structure : {kCommunities, kBlocks}) {
    const Leader& leader = leaders_[structure];
    if (leader.row < 0 || !offers) continue;
    regroup(*leader.state, offers(structure), true, context_);
    describe(leader);
  }
  const auto& [communities, blocks] = leaders_;
  const bool as_blocks =
      communities.row < 0 || (blocks.row >= 0 && prefers_blocks(*blocks.state, *communities.state));
  const Leader& chosen = as_blocks ? blocks : communities;
  SeriesFit fit = finish(*chosen.state, slices, context_);
  describe(chosen);
  fit.candidates = std::move(candidates_);
  fit.chosen = chosen.row;
  return fit;
}

}  // namespace coterie
