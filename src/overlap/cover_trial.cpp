#include "overlap/cover_trial.h"

#include <algorithm>
#include <cmath>

#include "overlap/cover_sweeps.h"

namespace coterie {
namespace {

constexpr int kMostTrialSweeps = 4;
// Each task has a table as long as the nodes, so there are few.
constexpr Offset kTrialTasks = 32;

// Numbers some of many things from 0, in the order in which they come.
class Renumbering {
 public:
  explicit Renumbering(Node count) : places_(count, kNoNode) {}

  Node operator()(Node original) {
    if (places_[original] == kNoNode) {
      places_[original] = size();
      originals_.push_back(original);
    }
    return places_[original];
  }
  Node size() const { return static_cast<Node>(originals_.size()); }
  const std::vector<Node>& originals() const { return originals_; }
  void clear() {
    for (const Node original : originals_) places_[original] = kNoNode;
    originals_.clear();
  }

 private:
  std::vector<Node> places_;
  std::vector<Node> originals_;
};

// One trial. In its copy the nodes concerned come first, and only they have lists.
class CoverTrial {
 public:
  CoverTrial(const Graph& graph, const Cover& cover, const CoverModel& model,
             const CoverChange& change, Renumbering& nodes, Renumbering& labels)
      : change_(change), model_(model), nodes_(nodes), labels_(labels), cover_(CoverTotals()) {
    copy_lists(graph);
    copy_cover(cover);
    count_outside();
  }

  TrialOutcome run(Label first_new_label, Context& context);

 private:
  Node concerned() const { return static_cast<Node>(change_.nodes.size()); }
  Lists lists() const {
    return {concerned(), offsets_.data(), entries_.data(),
            weights_.empty() ? nullptr : weights_.data()};
  }
  void copy_lists(const Graph& graph);
  void copy_cover(const Cover& whole);
  void count_outside();
  void make_change();
  double score(NodeChooser& chooser);

  const CoverChange& change_;
  CoverModel model_;
  Renumbering& nodes_;
  Renumbering& labels_;
  std::vector<Offset> offsets_{0};
  std::vector<Node> entries_;
  std::vector<Weight> weights_;
  Cover cover_;
  CoverTotals outside_;  // of the other nodes, with only the ends of the edges among them
};

void CoverTrial::copy_lists(const Graph& graph) {
  nodes_.clear();
  for (const Node node : change_.nodes) nodes_(node);
  for (const Node node : change_.nodes) {
    for (Offset end = graph.offset(node); end < graph.offset(node + 1); ++end) {
      entries_.push_back(nodes_(graph.entries()[end]));
      if (graph.weights() != nullptr) weights_.push_back(graph.weight(end));
    }
    offsets_.push_back(static_cast<Offset>(entries_.size()));
  }
}

// The removed communities get the first labels.
void CoverTrial::copy_cover(const Cover& whole) {
  labels_.clear();
  for (const Label label : change_.removed) labels_(label);
  for (const Node node : nodes_.originals()) {
    for (const Membership& own : whole.of(node)) labels_(own.community);
  }
  const CoverTotals& all = whole.totals();
  CoverTotals totals{{}, {}, all.random_volume, all.volume, all.memberships, all.by_count};
  for (const Label label : labels_.originals()) {
    totals.volumes.push_back(all.volumes[label]);
    totals.sizes.push_back(all.sizes[label]);
  }
  cover_ = Cover(std::move(totals));
  Memberships copy;
  for (const Node node : nodes_.originals()) {
    copy.clear();
    for (const Membership& own : whole.of(node))
      copy.push_back({labels_(own.community), own.share});
    cover_.add_counted(whole.degree(node), copy);
  }
}

void CoverTrial::count_outside() {
  const Lists graph = lists();
  outside_ = cover_.totals();
  Memberships parts;
  for (Node node = 0; node < concerned(); ++node) {
    outside_.random_volume -= cover_.degree(node) * cover_.random_share(node);
    for (const Membership& own : cover_.of(node)) {
      outside_.volumes[own.community] -= cover_.degree(node) * own.share;
      --outside_.sizes[own.community];
      --outside_.memberships;
    }
    for (Offset end = graph.offset(node); end < graph.offset(node + 1); ++end) {
      if (entries_[end] < concerned()) continue;
      outside_.random_volume -= graph.weight(end);
      cover_.divide_edge(node, entries_[end], parts);
      for (const Membership& part : parts) {
        outside_.volumes[part.community] -= graph.weight(end) * part.share;
        outside_.random_volume += graph.weight(end) * part.share;
      }
    }
  }
}

// The part of cover_evidence() that can change. The other nodes feel the change only through the
// communities' volumes and sizes.
double CoverTrial::score(NodeChooser& chooser) {
  const Lists graph = lists();
  const CoverTotals& totals = cover_.totals();
  double total = CountPrior::learnt_from(totals).log_counts(totals);
  for (Node node = 0; node < concerned(); ++node) {
    const NodeFit& fit = chooser.assess(node);
    total += fit.score() - model_.log_count(fit.memberships.size()) - fit.log_lik / 2;
    for (Node at = 0; at < graph.length(node); ++at) {
      if (graph.list(node)[at] >= concerned()) total += chooser.log_lik_of_edge(at) / 2;
    }
  }
  const auto times_log = [](double count, double x) {
    return count > 0 && x > 0 ? count * std::log(x) : 0;
  };
  total -= times_log(outside_.random_volume / 2, totals.random_volume) +
           times_log(outside_.memberships, totals.memberships);
  for (Label label = 0; label < cover_.labels(); ++label) {
    if (totals.sizes[label] == 0) continue;
    total -= cost_of_community(totals.volumes[label]);
    if (label >= labels_.size() || outside_.sizes[label] == 0) continue;
    total += times_log(outside_.sizes[label], totals.sizes[label]) -
             times_log(outside_.volumes[label] / 2, totals.volumes[label]);
  }
  return total;
}

// A first member gives the new community what it had in the removed ones, or else takes an equal
// part from each of its others.
void CoverTrial::make_change() {
  const auto removed = static_cast<Label>(change_.removed.size());
  Labels joined(concerned(), kNoLabel);
  for (const std::vector<Node>& members : change_.added) {
    const Label label = cover_.add_label();
    for (const Node member : members) joined[nodes_(member)] = label;
  }
  Memberships kept;
  for (Node node = 0; node < concerned(); ++node) {
    kept.clear();
    float freed = 0;
    for (const Membership& own : cover_.of(node)) {
      if (own.community < removed) {
        freed += own.share;
      } else {
        kept.push_back(own);
      }
    }
    if (joined[node] != kNoLabel && kept.size() < kMostMemberships) {
      const float taken = freed > 0 ? 0 : 1 / (static_cast<float>(kept.size()) + 2);
      for (Membership& own : kept) own.share *= 1 - taken;
      kept.push_back({joined[node], freed + taken});
    }
    cover_.assign(node, kept);
  }
}

TrialOutcome CoverTrial::run(Label first_new_label, Context& context) {
  const Lists graph = lists();
  NodeChooser chooser(graph, cover_, model_);
  TrialOutcome outcome{-score(chooser), -cover_.communities(), {}};
  make_change();
  bool changed = true;
  for (int sweep = 0; sweep < kMostTrialSweeps && changed; ++sweep) {
    context.checkpoint();
    // At first the nodes take further communities freely, as they do at the start of the search.
    model_.set_counts(sweep == 0 ? CountPrior() : CountPrior::learnt_from(cover_.totals()));
    changed = sweep == 0;
    for (Node node = 0; node < concerned(); ++node) {
      const Memberships& chosen = chooser.choose(node).memberships;
      changed = changed || !same_communities(chosen, cover_.of(node));
      cover_.assign(node, chosen);
    }
  }
  outcome.gain += score(chooser);
  outcome.more_communities += cover_.communities();
  for (Node node = 0; node < concerned(); ++node) {
    Memberships& own = outcome.memberships.emplace_back();
    for (const auto [label, share] : cover_.of(node)) {
      const Label added = label - labels_.size();
      own.push_back({added < 0 ? labels_.originals()[label] : first_new_label + added, share});
    }
  }
  return outcome;
}

}  // namespace

std::vector<TrialOutcome> try_changes(const Graph& graph, const Cover& cover,
                                      const CoverModel& model,
                                      const std::vector<CoverChange>& changes, Context& context) {
  std::vector<TrialOutcome> outcomes(changes.size());
  // A birth turns random ends into inner ones, which a prior that was learnt without it may forbid.
  const CoverModel for_births(model.shares().loosened(), cover.totals());
  const auto count = static_cast<Offset>(changes.size());
  context.run(std::min(count, kTrialTasks), [&](Offset task) {
    Renumbering nodes(cover.nodes());
    Renumbering labels(cover.labels());
    for (Offset i = task; i < count; i += kTrialTasks) {
      CoverTrial trial(graph, cover, changes[i].removed.empty() ? for_births : model, changes[i],
                       nodes, labels);
      outcomes[i] = trial.run(cover.labels(), context);
    }
  });
  return outcomes;
}

}  // namespace coterie
