// A slice under the communities model.
#include <algorithm>
#include <cmath>
#include <map>

#include "model/direction_term.h"
#include "multilevel/planted_model.h"
#include "series/slice_model.h"

namespace coterie {
namespace {

class CommunitySlice : public SliceModel {
 public:
  CommunitySlice(const Slice& slice, const Labels& labels, Context& context)
      : SliceModel(slice, labels, context), totals_(rated_ + 1) {
    const Counts counts =
        count_partition(slice.graph, slice.model.marks(), groups_, Detail::kTotals, context);
    const CommunityScore whole = score_communities(counts);
    if (slice.graph.edges() > 0) wiring_ = whole.evidence + cost_of_labels(sizes_);
    sum_totals(counts);
    if (whole.of_weights > 0) weigh_marks(counts);
    for (Label group = 0; group < rated_; ++group)
      all_outer_ += totals_[group].outer() + kPriorEnds;
    for (int way = 0; way < kWays; ++way) {
      if (!uses_direction_ && (way == kMutual) == bool{slice.graph.modes()}) continue;
      for (const Group& group : totals_) terms_[way].push_back(terms_of(group, way));
    }
  }

  EndsByWay list_scores(Node node, Tally& tally, std::vector<LabelScore>& scores) const override {
    const Graph& graph = slice_.graph;
    const Label own = groups_.labels[node];
    EndsByWay ends{};
    EndsByWay inner{};
    double own_marks = 0;
    const auto add_ends = [&, group_at = groups_.labels.data(), neighbors = graph.entries()](
                              const auto& way_at, const auto& odds_at) {
      tally.start(graph.degree(node));
      tally.add(graph.offset(node), graph.offset(node + 1), [&](Offset end) {
        const Label group = group_at[neighbors[end]];
        const int way = way_at(end);
        ends[way] += 1;
        inner[way] += group == own;
        own_marks += group == own ? odds_at(end) : 0;
        return Links{group, terms_[way][std::min(group, rated_)].per_link + odds_at(end)};
      });
    };
    if (graph.is_directed() || slice_.marks.size() > 0) {
      add_ends([&](Offset end) { return way(node, end); },
               [&](Offset end) { return mark_odds_[slice_.mark(end)]; });
    } else {
      add_ends([way = way(node, 0)](Offset) { return way; }, [](Offset) { return 0.0; });
    }
    const auto add = [&](Label group, double links) {
      scores.push_back({label_of_group(group), links + unlinked(ends, rated(group))});
    };
    add(own, tally.weight_of(own));
    if (totals_[rated(own)].volume < kEndsToIgnoreOne * graph.degree(node))
      scores.back().score = own_marks + score_without(ends, inner, totals_[rated(own)]);
    if (groups_.k <= kFewGroups) {
      for (Label group = 0; group < groups_.k; ++group) {
        if (group != own) add(group, tally.weight_of(group));
      }
    } else {
      for (Offset i = 0; i < tally.size(); ++i) {
        if (tally[i].label != own) add(tally[i].label, tally[i].weight);
      }
    }
    return ends;
  }

  double score(Node /*node*/, const EndsByWay& ends, Label label) const override {
    return unlinked(ends, rated(group_of(label)));
  }

  double gain_of_moving(Span<Node> nodes, Label label) override {
    const Outcome outcome = try_moving(nodes, group_of(label));
    return outcome.sum.value() - sum_.value() + outcome.beside;
  }

  void move(Span<Node> nodes, Label label) override {
    const Label to = add_group(label);
    totals_.resize(std::max<std::size_t>(totals_.size(), groups_.k));
    const Outcome outcome = try_moving(nodes, to);
    for (const auto& [group, totals] : outcome.changed) totals_[group] = totals;
    sum_ = outcome.sum;
    SliceModel::move(nodes, label);
  }

  // Each community with the one that it is most linked to, beyond chance.
  std::vector<Merger> likely_mergers() const override {
    const GroupGraph linked = coarsen(GroupGraph(slice_.graph.with(WeightUse::kNone)), groups_,
                                      context_, ListOrder::kAny);
    const Graph& graph = linked.graph();
    std::vector<Merger> mergers;
    for (Label group = 0; group < groups_.k; ++group) {
      const Group& own = totals_[group];
      Links best{kNoLabel, 0};
      double most = -1e300;
      for (Offset end = graph.offset(group); end < graph.offset(group + 1); ++end) {
        const Label other = graph.entries()[end];
        const double surplus =
            graph.weight(end) - own.volume * totals_[other].volume / linked.volume();
        if (surplus <= most) continue;
        most = surplus;
        best = {other, graph.weight(end)};
      }
      if (best.label == kNoLabel) continue;
      const Group& other = totals_[best.label];
      const Evidence::Sum merged = sum_ - Evidence::Sum(own) - Evidence::Sum(other) +
                                   Evidence::Sum(own.plus(other, best.weight));
      // The links' weights may yet speak for it.
      const double at_best = best.weight * *std::max_element(mark_odds_.begin(), mark_odds_.end());
      if (merged.value() + at_best > sum_.value()) mergers.push_back(merger(group, best.label));
    }
    return mergers;
  }

 private:
  // Up to this many, a node weighs every community, and not only those of its neighbours.
  static constexpr Label kFewGroups = 12;

  struct Outcome {
    std::map<Label, Group> changed;  // a new group is kNoLabel
    Evidence::Sum sum;
    double beside = 0;  // the weights' gain, less the part of the sum's that is the labels' cost
  };

  // Rows send to columns.
  int way(Node node, Offset end) const {
    if (slice_.graph.modes()) return slice_.mode(node) == 0 ? kSent : kReceived;
    return uses_direction_ ? slice_.way(end) : kMutual;
  }
  EndTerms terms_of(const Group& group, int way) const {
    return end_terms(group, group.skew * flow_factor(Flow::kNet, way), all_outer_);
  }

  void sum_totals(const Counts& counts) {
    for (const Cell& cell : counts.cells) {
      totals_[cell.from].volume += static_cast<double>(cell.ends);
      totals_[cell.from].inner += cell.from == cell.to ? static_cast<double>(cell.ends) : 0;
    }
    for (Label group = 0; group < rated_; ++group) {
      totals_[group].nodes = counts.nodes[group];
      totals_[group].skew = counts.skews.empty() ? 0 : counts.skews[group];
    }
    uses_direction_ = counts.directed && direction_term_of_communities(counts, totals_) > 0;
    if (uses_direction_) add_net_flows(counts, totals_);
    sum_ = Evidence::Sum::of(totals_);
  }

  void weigh_marks(const Counts& counts) {
    // For the edges between communities, and for those inside.
    std::array<std::array<double, Weighting::kMostMarks>, 2> edges{};
    double totals[2] = {};
    for (const Cell& cell : counts.cells) {
      edges[cell.from == cell.to][cell.mark] += static_cast<double>(cell.ends) / 2;
      totals[cell.from == cell.to] += static_cast<double>(cell.ends) / 2;
    }
    for (int mark = 0; mark < Weighting::kMostMarks; ++mark) {
      if (edges[0][mark] + edges[1][mark] == 0) continue;
      mark_odds_[mark] = std::log((edges[1][mark] + 1) / (totals[1] + Weighting::kMostMarks) /
                                  (edges[0][mark] + 1) * (totals[0] + Weighting::kMostMarks));
    }
  }

  double unlinked(const EndsByWay& ends, Label place) const {
    double sum = 0;
    for (int way = 0; way < kWays; ++way) {
      if (ends[way] > 0) sum += ends[way] * terms_[way][place].per_end;
    }
    return sum;
  }

  // Neighbours may have moved since the totals were made, so what is left is kept in bounds.
  double score_without(const EndsByWay& ends, const EndsByWay& inner, const Group& own) const {
    Group rest = own.minus(
        {1, ends[kSent] + ends[kReceived] + ends[kMutual], 0, 0, ends[kSent] - ends[kReceived]},
        inner[kSent] + inner[kReceived] + inner[kMutual]);
    rest.volume = std::max(rest.volume, 0.0);
    rest.inner = std::clamp(rest.inner, 0.0, rest.volume);
    double sum = 0;
    for (int way = 0; way < kWays; ++way) {
      if (ends[way] == 0) continue;
      const EndTerms terms = terms_of(rest, way);
      sum += ends[way] * terms.per_end + inner[way] * terms.per_link;
    }
    return sum;
  }

  Outcome try_moving(Span<Node> nodes, Label to) {
    const Graph& graph = slice_.graph;
    const Labels& group_at = groups_.labels;
    moving_.resize(graph.nodes());
    for (const Node node : nodes) moving_[node] = group_at[node] != to;
    Outcome outcome{{}, sum_};
    const auto before = [&](Label group) { return group == kNoLabel ? Group() : totals_[group]; };
    Group& target = outcome.changed[to] = before(to);
    for (const Node node : nodes) {
      if (moving_[node] == 0) continue;
      const Label from = group_at[node];
      Group single{1, 1.0 * graph.degree(node)};
      // An edge between two nodes that move is met from both ends, and so counts half.
      double lost = 0;
      double won = 0;
      for (Offset end = graph.offset(node); end < graph.offset(node + 1); ++end) {
        const Node next = graph.entries()[end];
        const double loses = group_at[next] != from ? 0 : moving_[next] != 0 ? 0.5 : 1;
        const double wins = moving_[next] != 0 ? 0.5 : group_at[next] == to ? 1 : 0;
        lost += loses;
        won += wins;
        outcome.beside += (wins - loses) * mark_odds_[slice_.mark(end)];
        single.skew += flow_factor(Flow::kNet, way(node, end));
      }
      Group& source = outcome.changed.try_emplace(from, totals_[from]).first->second;
      source = source.minus(single, lost);
      target = target.plus(single, won);
    }
    for (const Node node : nodes) moving_[node] = 0;
    for (const auto& [group, after] : outcome.changed) {
      outcome.sum = outcome.sum - Evidence::Sum(before(group)) + Evidence::Sum(after);
      outcome.beside -= x_log_x(after.nodes) - x_log_x(before(group).nodes);
    }
    return outcome;
  }

  std::vector<Group> totals_;
  Evidence::Sum sum_;
  double all_outer_ = 0;
  bool uses_direction_ = false;
  std::array<std::vector<EndTerms>, kWays> terms_;  // for the ways that occur
  // How much likelier each mark is on an edge inside a community, in nats.
  std::array<double, Weighting::kMostMarks> mark_odds_{};
  Mask moving_;
};

}  // namespace

std::unique_ptr<SliceModel> model_communities(const Slice& slice, const Labels& labels,
                                              Context& context) {
  return std::make_unique<CommunitySlice>(slice, labels, context);
}

}  // namespace coterie
