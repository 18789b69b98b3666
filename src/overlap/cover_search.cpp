#include "overlap/cover_search.h"

#include <algorithm>
#include <cstdlib>
#include <map>
#include <numeric>
#include <utility>

#include "overlap/cover_changes.h"
#include "overlap/cover_effort.h"

namespace coterie {
namespace {

// A change must gain this many nats. Less can come from the shares' further rounds of EM alone.
constexpr double kLeastChangeGain = 1;
constexpr int kMostPasses = 12;
// A pass that raises the evidence by this share is not charged to the budget.
constexpr double kRewardingGain = 0.005;
constexpr int kKindsOfChange = 4;
// Changes are made in the same pass if they have at most this share of their nodes in common.
constexpr double kMostSharedNodes = 0.4;

// One pass: the changes, their outcomes, and the cover that the chosen ones make.
class ChangePass {
 public:
  ChangePass(const Graph& graph, const SettledCover& state, std::vector<CoverChange> changes,
             Context& context)
      : before_(state.cover),
        changes_(std::move(changes)),
        outcomes_(try_changes(graph, state.cover, CoverModel(state.prior, state.cover.totals()),
                              changes_, context)),
        ranked_(changes_.size()),
        busy_(graph.nodes()),
        gone_(state.cover.labels()),
        needed_(state.cover.labels()) {
    std::iota(ranked_.begin(), ranked_.end(), 0);
    std::stable_sort(ranked_.begin(), ranked_.end(),
                     [&](int a, int b) { return outcomes_[a].gain > outcomes_[b].gain; });
  }

  // Chooses the changes that gain.
  void choose_gains() {
    for (const int i : ranked_) {
      const bool stillborn = changes_[i].removed.empty() && outcomes_[i].more_communities == 0;
      if (outcomes_[i].gain > kLeastChangeGain && !stillborn && is_free(i)) take(i);
    }
  }

  // Chooses the best changes that add `more` communities in all, or remove some if that is
  // negative. One that clashes with a better one is left for the next pass, and no worse one takes
  // its place.
  void choose_towards(int more) {
    int considered = 0;
    for (const int i : ranked_) {
      const int step = outcomes_[i].more_communities * (more > 0 ? 1 : -1);
      if (step <= 0 || considered + step > std::abs(more)) continue;
      considered += step;
      if (is_free(i)) take(i);
    }
  }

  // Chooses the changes that gain and keep the number, and the pairs that do so together.
  void choose_exchanges() {
    for (const int i : ranked_) {
      const TrialOutcome& outcome = outcomes_[i];
      if (outcome.gain <= 0) break;
      if (!is_free(i)) continue;
      if (outcome.more_communities == 0 && outcome.gain > kLeastChangeGain) take(i);
      if (std::abs(outcome.more_communities) != 1) continue;
      take(i);
      const auto worthwhile = std::partition_point(ranked_.begin(), ranked_.end(), [&](int j) {
        return outcome.gain + outcomes_[j].gain > kLeastChangeGain;
      });
      const auto partner = std::find_if(ranked_.begin(), worthwhile, [&](int j) {
        return outcomes_[j].more_communities == -outcome.more_communities && is_free(j);
      });
      partner == worthwhile ? undo_last() : take(*partner);
    }
  }

  // Keeps only the first few of the chosen changes.
  void keep_first(std::size_t count) {
    while (chosen_.size() > count) undo_last();
  }
  std::size_t chosen() const { return chosen_.size(); }
  bool concerns(Node node) const { return busy_[node] > 0; }

  // A node that several changes concern takes what each of them made of its old communities.
  void apply(Cover& cover) const {
    for (const int i : chosen_) {
      const Label shift = cover.labels() - before_.labels();
      for (std::size_t added = 0; added < changes_[i].added.size(); ++added) cover.add_label();
      for (std::size_t at = 0; at < changes_[i].nodes.size(); ++at) {
        const Node node = changes_[i].nodes[at];
        Memberships tried = outcomes_[i].memberships[at];
        for (Membership& own : tried) own.community += own.community < before_.labels() ? 0 : shift;
        cover.assign(node, combined(node, cover, tried));
      }
    }
  }

 private:
  bool is_new(Node node, Label label) const { return before_.share(node, label) == 0; }

  Memberships combined(Node node, const Cover& cover, const Memberships& tried) const {
    Memberships all;
    for (const Membership& own : tried) {
      const bool dropped = !is_new(node, own.community) && cover.share(node, own.community) == 0;
      if (!dropped && !is_gone(own.community)) all.push_back(own);
    }
    for (const Membership& own : cover.of(node)) {
      const auto same = [&](const Membership& other) { return other.community == own.community; };
      if (is_new(node, own.community) && std::none_of(all.begin(), all.end(), same))
        all.push_back(own);
    }
    keep_largest(all);
    const double room = inner_share(tried);
    if (const double taken = inner_share(all); taken > room && room > 0) {
      for (Membership& own : all) own.share *= static_cast<float>(room / taken);
    }
    return all;
  }

  // The old communities that a good part of the nodes of change i join.
  Labels hosts_of(int i) const {
    const std::vector<Node>& nodes = changes_[i].nodes;
    std::map<Label, double> joiners;
    for (std::size_t at = 0; at < nodes.size(); ++at) {
      for (const Membership& own : outcomes_[i].memberships[at]) {
        if (own.community < before_.labels() && is_new(nodes[at], own.community))
          ++joiners[own.community];
      }
    }
    Labels hosts;
    for (const auto [label, count] : joiners) {
      if (count > kMostSharedNodes * static_cast<double>(nodes.size())) hosts.push_back(label);
    }
    return hosts;
  }

  bool is_gone(Label label) const { return label < before_.labels() && gone_[label] > 0; }

  // Whether change i clashes with none of the chosen ones. It does if they have many of its nodes,
  // or if one removes a community that the other needs.
  bool is_free(int i) const {
    const CoverChange& change = changes_[i];
    const auto shared = std::count_if(change.nodes.begin(), change.nodes.end(),
                                      [&](Node node) { return busy_[node] > 0; });
    if (shared > kMostSharedNodes * static_cast<double>(change.nodes.size())) return false;
    const Labels hosts = hosts_of(i);
    return std::none_of(change.removed.begin(), change.removed.end(),
                        [&](Label label) { return needed_[label] > 0 || is_gone(label); }) &&
           std::none_of(hosts.begin(), hosts.end(), [&](Label label) { return is_gone(label); });
  }

  void mark(int i, int step) {
    for (const Node node : changes_[i].nodes) busy_[node] += step;
    for (const Label label : changes_[i].removed) gone_[label] += step;
    for (const Label label : hosts_of(i)) needed_[label] += step;
  }
  void undo_last() {
    mark(chosen_.back(), -1);
    chosen_.pop_back();
  }
  void take(int i) {
    chosen_.push_back(i);
    mark(i, 1);
  }

  const Cover& before_;
  std::vector<CoverChange> changes_;
  std::vector<TrialOutcome> outcomes_;
  std::vector<int> ranked_;
  std::vector<int> chosen_;
  // How many of the chosen changes concern each node, remove each community, and need it.
  std::vector<int> busy_;
  std::vector<int> gone_;
  std::vector<int> needed_;
};

// `more` is the number of communities that are wanted beyond the present ones; 0 for any change.
std::vector<CoverChange> propose_changes(const ChangeProposer& proposer, int more) {
  std::vector<std::vector<CoverChange>> kinds;
  if (more <= 0) kinds.insert(kinds.end(), {proposer.removals(), proposer.mergers()});
  if (more >= 0) kinds.insert(kinds.end(), {proposer.splits(), proposer.births()});
  return concatenate(kinds);
}

double ends_of_changes(const Graph& graph, const std::vector<CoverChange>& changes) {
  double ends = 0;
  for (const CoverChange& change : changes) {
    for (const Node node : change.nodes) ends += graph.degree(node);
  }
  return ends;
}

SettledCover after_pass(const Graph& graph, SettledCover state, const ChangePass& pass,
                        Context& context) {
  pass.apply(state.cover);
  Mask awake(graph.nodes());
  for (Node node = 0; node < graph.nodes(); ++node) {
    if (!pass.concerns(node)) continue;
    awake[node] = 1;
    for (const Node neighbor : graph.neighbors(node)) awake[neighbor] = 1;
  }
  settle_cover(graph, state, std::move(awake), 0, context);
  return state;
}

// It gives up once several passes in a row have come no closer.
void reach_k(const Graph& graph, SettledCover& state, Label k, Context& context) {
  constexpr int kMostIdlePasses = 2;
  const auto distance = [&](const SettledCover& one) { return std::abs(one.cover.labels() - k); };
  for (int idle = 0; distance(state) > 0 && idle < kMostIdlePasses;) {
    const int more = k - state.cover.labels();
    const ChangeProposer proposer(graph, state.cover, 1e300, context);
    ChangePass pass(graph, state, propose_changes(proposer, more), context);
    pass.choose_towards(more);
    SettledCover next = after_pass(graph, state, pass, context);
    // Where the nodes would undo the changes, k can be had only by leaving them as they are.
    if (distance(next) >= distance(state)) {
      next.cover = state.cover;
      pass.apply(next.cover);
      next.cover = next.cover.compacted(2);
      next.evidence = cover_evidence(graph, next.cover, next.prior, context);
    }
    idle = distance(next) < distance(state) ? 0 : idle + 1;
    if (idle == 0) state = std::move(next);
  }
}

// The cover after the chosen changes, if it has more evidence and is no further from `k`.
std::optional<SettledCover> better_cover(const Graph& graph, const SettledCover& state,
                                         const ChangePass& pass, std::optional<Label> k,
                                         Context& context) {
  if (pass.chosen() == 0) return std::nullopt;
  SettledCover next = after_pass(graph, state, pass, context);
  if (k) reach_k(graph, next, *k, context);
  if (k && std::abs(next.cover.labels() - *k) > std::abs(state.cover.labels() - *k))
    return std::nullopt;
  if (next.evidence <= state.evidence) return std::nullopt;
  return next;
}

}  // namespace

void regroup_cover(const Graph& graph, SettledCover& state, std::optional<Label> k,
                   Context& context) {
  if (k) reach_k(graph, state, *k, context);
  double budget = cover_effort(graph).trial_ends;
  for (int count = 0; count < kMostPasses && budget > 0; ++count) {
    const ChangeProposer proposer(graph, state.cover, budget / kKindsOfChange, context);
    std::vector<CoverChange> changes = propose_changes(proposer, 0);
    const double work = ends_of_changes(graph, changes) + static_cast<double>(graph.edge_ends());
    ChangePass pass(graph, state, std::move(changes), context);
    k ? pass.choose_exchanges() : pass.choose_gains();
    std::optional<SettledCover> next = better_cover(graph, state, pass, k, context);
    // Changes that gain one by one may lose together. Then the best is made alone.
    if (const std::size_t fewest = k ? 2 : 1; !next && pass.chosen() > fewest && budget > work) {
      pass.keep_first(fewest);
      next = better_cover(graph, state, pass, k, context);
    }
    if (!next) return;
    if (next->evidence - state.evidence < kRewardingGain * std::abs(state.evidence)) budget -= work;
    state = std::move(*next);
  }
}

}  // namespace coterie
