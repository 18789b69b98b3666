// The methods that propose partitions, in the order in which they run.
#include <algorithm>
#include <utility>

#include "blocks/known.h"
#include "choose/chooser.h"
#include "choose/settings.h"
#include "embed/bethe_hessian.h"
#include "graph/triangles.h"

namespace coterie {

using namespace settings;  // NOLINT(google-build-using-namespace)

constexpr const char* kSpectral = "belief propagation from spectral starts";

bool Chooser::affords(bool affordable, const char* work) {
  std::vector<std::string>& untried = result_.untried;
  if (!affordable && std::find(untried.begin(), untried.end(), work) == untried.end()) untried.emplace_back(work);
  return affordable;
}

bool Chooser::can_hold(double bytes) const {
  return bytes <= options_.memory && !graph_.is_distributed() &&
         (graph_.resident() || bytes + loaded_bytes(graph_) <= options_.memory_limit);
}

ContestOptions Chooser::contest_options(int k) const {
  const bool large = is_large(graph_, k);
  const bool messages = loaded_ && graph_.edges() < kMostBeliefEdges && !(large && is_dense(graph_)) &&
                        can_hold(belief_bytes(graph_.nodes(), static_cast<double>(graph_.edges()), k));
  const bool room = spectral_bytes(graph_.nodes(), k) <= options_.memory;
  return {!messages && options_.known.empty() ? Route::kLean : large ? Route::kRacing : Route::kThorough,
          options_.known,
          // Nodes that only send, beside nodes that only receive, are no reason for two communities.
          wanted_ ? std::nullopt : std::optional(0.0),
          !room || (is_dense(graph_) && graph_.edges() > kHugeEdges), room, options_.most_profiles};
}

const Core& Chooser::believed() {
  if (!believed_) believed_.emplace(loaded_->graph(), *core_, fragments_, !options_.known.empty(), context_);
  return believed_->part();
}

GraphSource Chooser::graph_for(Route route, Label row_labels, WeightUse use) {
  const GraphSource graph = route == Route::kLean ? graph_ : believed().graph();
  return (use == WeightUse::kNone ? graph.with(use) : graph).with_row_labels(row_labels);
}

// Labels for graph_for(route), and their `shape`. With `paired`, the two parts of each community
// that spans two modes are partners.
Labels Chooser::as_start(const Partition& labels, bool paired, Route route, Wanted& shape) {
  const Modes modes = model_->graph().with_row_labels(1).modes();
  Blocks blocks = split_by_mode(modes, labels);
  if (paired && modes) {
    const Partition spanning = model_->as_communities(labels);
    blocks = {{spanning.labels, 2 * spanning.k}, spanning.k};
    for (Node node = 0; node < model_->graph().nodes(); ++node) blocks.partition.labels[node] += modes.of[node] * spanning.k;
  }
  shape = {blocks.partition.k, blocks.row_labels};
  Labels start = core_ ? core_->widen(std::move(blocks.partition.labels), kNoLabel) : std::move(blocks.partition.labels);
  const Modes divided{graph_.modes().of, shape.row_labels};
  for (Node node = 0; node < graph_.nodes(); ++node) {
    if (start[node] == kNoLabel) start[node] = divided.first(divided.of_node(node));
  }
  if (!options_.known.empty()) {
    const Partition groups{std::move(start), shape.k};
    shape = *wanted_;
    return adopt_known(loaded_->graph().with_row_labels(shape.row_labels), groups, options_.known, shape.k);
  }
  return route == Route::kLean ? start : believed().narrow(start);
}

void Chooser::propagate(const std::string& start, const Partition& labels, BlockModelKind model, WeightUse use) {
  const ContestOptions options = contest_options(wanted_ ? wanted_->k : labels.k);
  Wanted shape{};
  Labels own = as_start(labels, model == BlockModelKind::kAssortative, options.route, shape);
  offer(refine_start(graph_for(options.route, shape.row_labels, use), shape.k, {start, std::move(own)}, model, options, context_), use);
}

// No communities, the user's labels, and the multilevel search.
void Chooser::propose_communities() {
  if (!wanted_) offer("no communities", Structure::kCommunities, model_->components());
  std::optional<Partition> start;
  if (options_.start) {
    start = Partition::of(narrow(*options_.start));
    const Blocks apart = split_by_mode(model_->graph().modes(), *start);
    if (!wanted_ || !options_.known.empty() || (apart.partition.k == wanted_->k && apart.row_labels == wanted_->row_labels))
      offer("given labels", graph_.modes() && apart.partition.k == start->k ? Structure::kBlocks : Structure::kCommunities, *start);
  }
  if (!loaded_) {
    if (!affords(!wanted_ && can_stream_search(graph_), "the multilevel search")) return;
    StreamedGroups found = find_streamed_groups(*model_, options_.memory, context_);
    const WeightUse use = found.use;
    const Partition labels = found.partition;
    return offer("multilevel search", Structure::kCommunities, labels, std::move(found), use);
  }
  // The search's communities span two modes, and so give each as many.
  const std::optional<Label> k = wanted_ ? std::optional(wanted_->k - wanted_->row_labels) : std::nullopt;
  if (wanted_ && graph_.modes() && *k != wanted_->row_labels) return;
  if (is_large(graph_, k.value_or(1)) && k.value_or(0) <= kMostCounted && !start &&
      triangle_ratio(loaded_->graph(), context_) <= kManyTriangles) {
    const int counted = k ? 0 : count_communities(believed().graph(), kManyCommunities, context_);
    if (!k && counted < kManyCommunities) counted_ = counted;
    if (!affords(counted == kManyCommunities, "the multilevel search")) return;
  }
  const auto search = [&](const char* name, const std::optional<Partition>& from) {
    for (Searched& found : search_communities(*model_, k, from, context_)) {
      const WeightUse use = found.hierarchy.use;
      offer(name, Structure::kCommunities, std::move(found.best), std::move(found.hierarchy), use);
    }
  };
  search("multilevel search", std::nullopt);
  if (start) search("given labels + multilevel search", model_->as_communities(*start));
}

void Chooser::propose_blocks() {
  if (options_.structure == Structure::kCommunities || (wanted_ && wanted_->k == (graph_.modes() ? 2 : 1))) return;
  const bool many = wanted_ && wanted_->k > kMostCounted;
  const double budget = options_.structure ? 1e300 : !bulk().decisive ? kMostBlockWork : many ? 0 : kMostBlockWorkWhenSure;
  const bool possible = loaded_ && graph_.edges() > 0 && (!wanted_ || wanted_->k <= kMostDenseCommunities);
  if (!affords(possible && block_work(graph_) <= budget, "the search for blocks")) return;
  BlockOptions options;
  if (wanted_) options.k = BlockNumbers::of(wanted_->k, wanted_->row_labels);
  if (searched_[1].row >= 0) options.start = searched_[1].labels;
  const Blocks found = find_blocks(*model_, options, context_);
  // A mode can have too few nodes with edges.
  if (wanted_ && found.partition.k < wanted_->k) return;
  offer("block search", Structure::kBlocks, found.partition, {}, WeightUse::kMark);
  offer("block search, degrees given", Structure::kBlocks, disregard_degrees(*model_, found, wanted_.has_value(), context_).partition, {}, WeightUse::kMark);
}

// The numbers of groups that the two ends of the spectrum show, and the net flow.
std::vector<Wanted> Chooser::count(const GraphSource& graph) {
  const int most = searched_[0].labels.k >= kManyCommunities ? kManyCommunities : kMostCounted;
  const int top = counted_ ? *std::exchange(counted_, std::nullopt) : count_communities(graph, most, context_);
  if (!affords(top != most || most == kMostCounted, kSpectral)) return {};
  std::vector<int> counts{top};
  if (options_.structure != Structure::kCommunities) {
    counts.push_back(top + count_self_avoiding(graph, kManyCommunities, context_) - 1);
    // Its eigenvalues come in pairs, so this count can be one too low.
    const int by_flow = count_by_flow(graph, kManyCommunities, context_);
    if (by_flow > 1) counts.insert(counts.end(), {by_flow, is_large(graph, by_flow) ? by_flow : by_flow + 1});
  }
  std::vector<Wanted> shapes;
  for (auto k = counts.begin(); k != counts.end(); ++k) {
    if (*k > 1 && *k <= graph.nodes() && std::find(counts.begin(), k, *k) == k)
      shapes.push_back(graph.modes() ? Wanted{2 * *k, *k} : Wanted{*k, 0});
  }
  // Without messages nothing sums over the labels, so faint communities would lose to none.
  if (top > 1 && leaders_[0].row == 0 && contest_options(top).route == Route::kLean) leaders_[0].evidence = kUnscored;
  return shapes;
}

void Chooser::propose_spectral() {
  const int k = wanted_ ? wanted_->k : searched_[0].labels.k;
  const Route route = contest_options(k).route;
  const bool many = wanted_ ? k > kMostCounted * (graph_.modes() ? 2 : 1) : k >= kManyCommunities;
  const bool costly = many || (wanted_ ? route == Route::kLean : is_large(graph_, 1));
  const bool needless = wanted_ && many ? searched_[0].evidence > 0 : costly && bulk().decisive;
  if (!affords(!needless && !(wanted_ && k > kMostDenseCommunities), kSpectral)) return;
  for (const WeightUse use : {WeightUse::kMark, WeightUse::kNone}) {
    if (use == WeightUse::kNone && (!graph_.is_weighted() || (is_large(graph_, k) && bulk().decisive))) break;
    const Route counting = loaded_ ? Route::kThorough : Route::kLean;
    for (const Wanted shape : wanted_ ? std::vector{*wanted_} : count(graph_for(counting, 0, use))) {
      const double work = static_cast<double>(graph_.edges() + graph_.nodes()) * shape.k;
      if (!affords(wanted_ || work <= kMostContestWorkWhenSure || !bulk().decisive, kSpectral)) continue;
      const ContestOptions options = contest_options(shape.k);
      std::vector<Start> further;
      for (const Leader& found : searched_) {
        if (found.row < 0 || (&found != searched_ && found.row == searched_[0].row)) continue;
        Wanted own{};
        Labels labels = as_start(found.labels, false, options.route, own);
        if (own.k == shape.k && own.row_labels == shape.row_labels)
          further.push_back({result_.proposals[found.row].attempt.start, std::move(labels)});
      }
      offer(hold_contest(graph_for(options.route, shape.row_labels, use), shape.k, std::move(further), options, context_), use);
    }
  }
}

// Small, dense communities and further components throw the eigenvectors of all the rest. So where
// they have most of the evidence, the spectral starts are also made for the bulk alone.
void Chooser::propose_from_bulk() {
  if (!loaded_ || bulk().aside.empty() || bulk().decisive || 2 * bulk().evidence < leaders_[0].evidence) return;
  const Partition small = bulk().partition;
  const Core rest(core_->graph(), bulk().aside, context_);
  const int beside = small.k - Partition::of(rest.narrow(small.labels)).k;
  const int rows = graph_.modes() ? beside : 0;
  for (const Wanted shape : wanted_ ? std::vector<Wanted>{{wanted_->k - beside - rows, wanted_->row_labels - rows}} : count(rest.graph())) {
    ContestOptions options = contest_options(shape.k + beside);
    options.known.clear();
    const bool sensible = shape.k >= 2 && shape.k > shape.row_labels && (shape.row_labels > 0) == bool{graph_.modes()};
    if (!sensible || shape.k > rest.graph().nodes() || !can_refine(shape.k + beside + rows)) continue;
    const Contest found = hold_contest(rest.graph().with_row_labels(shape.row_labels), shape.k, {}, options, context_);
    Labels labels = rest.widen(found.labels(), kNoLabel);
    for (std::size_t node = 0; node < labels.size(); ++node) {
      if (labels[node] == kNoLabel) labels[node] = shape.k + small.labels[node];
    }
    const Attempt& best = found.attempts[found.winner];
    propagate(best.start + ", on the bulk", Partition::of(std::move(labels)), best.model, WeightUse::kMark);
  }
}

bool Chooser::can_refine(int k) const {
  return k <= kMostDenseCommunities && static_cast<double>(graph_.edges()) * k <= kMostRefiningWork &&
         contest_options(k).route != Route::kLean;
}

// Belief propagation from the best labels of a search. Where they are sure, it would change nothing.
void Chooser::refine(Structure structure) {
  const Leader found = searched_[static_cast<int>(structure)];
  if (found.row < 0 || options_.structure.value_or(structure) != structure) return;
  const Proposal proposal = result_.proposals[found.row];
  const bool blocks = structure == Structure::kBlocks;
  // Only a fit can hold known labels, or stand for a graph that no search can stream.
  const bool stranded = !loaded_ && leader(structure).row == found.row && found.payload->index() == 0;
  const bool required = stranded || (!options_.known.empty() && (!blocks || leaders_[1].row < 0));
  const bool quick = proposal.k < kManyCommunities && !is_large(graph_, proposal.k);
  if (!required) {
    if (found.labels.k == 1 || (!quick && (blocks ? apply_rule() != structure || is_decisive(found.labels, found.evidence) : bulk().decisive))) return;
    if (!affords(can_refine(proposal.k), "belief propagation from the search's labels")) return;
  }
  if (stranded) leader(structure) = {};
  const bool paired = !blocks && (options_.known.empty() || !graph_.modes());
  propagate(proposal.attempt.start, stranded && proposal.k > kMostDenseCommunities ? Partition::whole(graph_.nodes()) : found.labels,
            paired ? BlockModelKind::kAssortative : BlockModelKind::kCorrected,
            proposal.use == WeightUse::kNone ? WeightUse::kNone : WeightUse::kMark);
}

}  // namespace coterie
