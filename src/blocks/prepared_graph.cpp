#include "blocks/prepared_graph.h"

#include <algorithm>
#include <utility>

#include "blocks/known.h"

namespace coterie {

PreparedGraph::PreparedGraph(const GraphSource& graph, bool load, int k, bool keep_fragments,
                             Context& context)
    : context_(context), whole_(graph), keep_fragments_(keep_fragments) {
  if (!load) {
    model_.emplace(whole_, false, context);
    return;
  }
  const Graph& resident = loaded_.emplace(graph, context).graph();
  whole_ = resident;
  fragments_ = find_fragments(resident, context).nodes;
  const Core& core = core_.emplace(informed_core(resident, fragments_, std::max(k, 1), context));
  model_.emplace(core.graph(), true, context);
}

const BeliefGraph& PreparedGraph::believed() {
  if (believed_) return *believed_;
  return believed_.emplace(loaded(), core(), fragments_, keep_fragments_, context_);
}

GraphSource PreparedGraph::graph_for(Route route, Label row_labels, WeightUse use) {
  const GraphSource graph = route == Route::kLean ? whole_ : believed().part().graph();
  return (use == WeightUse::kNone ? graph.with(use) : graph).with_row_labels(row_labels);
}

Labels PreparedGraph::narrow(Labels labels) const {
  if (core_) return core_->narrow(labels);
  const Labels& components = model().components().labels;
  for (Node node = 0; node < whole_.nodes(); ++node) {
    if (components[node] == kNoLabel) labels[node] = kNoLabel;
  }
  return labels;
}

Labels PreparedGraph::labels_of(const Contest& contest) {
  if (contest.route == Route::kLean) return narrow(contest.labels());
  return narrow(believed().part().widen(contest.labels(), kNoLabel));
}

Blocks PreparedGraph::as_start(const Partition& partition, bool paired,
                               const ContestOptions& options, std::optional<Wanted> wanted) {
  const Modes modes = model().graph().with_row_labels(1).modes();
  Blocks start = split_by_mode(modes, partition);
  Labels& labels = start.partition.labels;
  if (paired && modes) {
    const Partition spanning = model().as_communities(partition);
    start = {{spanning.labels, 2 * spanning.k}, spanning.k};
    for (Node node = 0; node < model().graph().nodes(); ++node) {
      if (labels[node] != kNoLabel) labels[node] += modes.of_node(node) * spanning.k;
    }
  }
  if (core_) labels = core_->widen(std::move(labels), kNoLabel);
  const Modes divided{whole_.modes().of, start.row_labels};
  for (Node node = 0; node < whole_.nodes(); ++node) {
    if (labels[node] == kNoLabel) labels[node] = divided.first(divided.of_node(node));
  }
  if (wanted && !options.known.empty()) {
    const Graph graph = loaded().with_row_labels(wanted->row_labels);
    return {{adopt_known(graph, start.partition, options.known, wanted->k), wanted->k},
            wanted->row_labels};
  }
  if (options.route != Route::kLean) labels = believed().part().narrow(labels);
  return start;
}

Contest PreparedGraph::complete(Contest contest, const ContestOptions& options) {
  auto* beliefs = std::get_if<BeliefFit>(&contest.fit);
  if (beliefs == nullptr) return contest;
  const GraphSource divided = whole_.with_row_labels(contest.row_labels);
  widen_beliefs(*beliefs, believed().part(), divided.modes(), context_);
  std::optional<Contest> binomial = allow_for_crowding(divided, contest, options, context_);
  if (!binomial) return contest;
  // The score has Poisson's law too, so it can only tell whether the blocks have been given up.
  constexpr double kLeastShareKept = 0.5;
  const auto evidence = [&](const Contest& one) {
    return model().blocks(Partition::of(narrow(one.labels()))).given_degrees;
  };
  return std::move(evidence(*binomial) >= kLeastShareKept * evidence(contest) ? *binomial
                                                                              : contest);
}

Start contest_within(const Core& bulk, const Partition& small, int k, Label row_labels,
                     ContestOptions options, Context& context) {
  options.known.clear();
  const Contest found =
      hold_contest(bulk.graph().with_row_labels(row_labels), k, {}, options, context);
  Labels labels = bulk.widen(found.labels(), kNoLabel);
  for (std::size_t node = 0; node < labels.size(); ++node) {
    if (labels[node] == kNoLabel) labels[node] = k + small.labels[node];
  }
  const char* where = bulk.is_whole() ? "" : ", on the bulk";
  return {found.attempts[found.winner].start + where, std::move(labels)};
}

}  // namespace coterie
