// The methods that propose partitions, in the order in which they run. docs/architecture.md says
// how to add one.
#include <utility>

#include "choose/chooser.h"
#include "embed/bethe_hessian.h"
#include "graph/triangles.h"

namespace coterie {

using namespace settings;  // NOLINT(google-build-using-namespace)

constexpr const char* kSpectral = "belief propagation from spectral starts";

// Every proposer, for the k in hand. Each may start from the best labels of those before it.
void Chooser::propose() {
  propose_communities();  // comes first, since "no communities" must be the first proposal
  propose_blocks();
  propose_spectral();
  propose_from_bulk();  // comes last, since it also refines the best labels so far
}

bool Chooser::affords(bool affordable, const char* work) {
  if (!affordable) result_.untried.insert(work);
  return affordable;
}

ContestOptions Chooser::contest_options(int k) const {
  const bool room = spectral_bytes(graph_.nodes(), k) <= options_.memory;
  // Nodes that only send, beside nodes that only receive, are no reason for two communities.
  const auto way_trust = wanted_ || trusts_ways_ ? std::nullopt : std::optional(0.0);
  const bool sampled = !room || (is_dense(graph_) && graph_.edges() > kHugeEdges);
  const Route route = route_for(graph_, forms_.is_loaded(), k, options_);
  return {route, options_.known, way_trust, sampled, room, options_.most_profiles};
}

bool Chooser::can_refine(int k) const {
  return k <= kMostDenseCommunities && sweep_work(graph_, k) <= kMostRefiningWork &&
         route_for(graph_, forms_.is_loaded(), k, options_) != Route::kLean;
}

// Belief propagation from `labels`: as communities if they are `paired`, and else as blocks.
void Chooser::propagate(const std::string& start, const Partition& labels, bool paired,
                        WeightUse use) {
  const ContestOptions options = contest_options(wanted_ ? wanted_->k : labels.k);
  const auto [own, rows] = forms_.as_start(labels, paired, options, wanted_);
  const GraphSource graph = forms_.graph_for(options.route, rows, use);
  offer(refine_start(graph, own.k, {start, own.labels}, paired, options, context_), use);
}

// No communities, the user's labels, and the multilevel search.
void Chooser::propose_communities() {
  if (!wanted_) offer("no communities", kCommunities, model_.components());
  std::optional<Partition> start;
  if (options_.start) {
    start = Partition::of(forms_.narrow(*options_.start));
    offer_labels("given labels", *start);
  }
  if (!forms_.is_loaded()) {
    if (!affords(!wanted_ && can_stream_search(graph_), "the multilevel search")) return;
    const StreamedGroups found = find_streamed_groups(model_, options_.memory, context_);
    return offer("multilevel search", kCommunities, found.partition, found, found.use);
  }
  // The search's communities span two modes, and so give each as many.
  const auto k = wanted_ ? std::optional(wanted_->k - wanted_->row_labels) : std::nullopt;
  if (wanted_ && graph_.modes() && k != wanted_->row_labels) return;
  const bool lean = k && contest_options(wanted_->k).route == Route::kLean;
  if ((lean || is_large(graph_, k.value_or(1))) && k.value_or(0) <= kMostCounted && !start &&
      triangle_ratio(forms_.loaded(), context_) <= kManyTriangles) {
    if (!k)
      counted_ = count_communities(forms_.graph_for(Route::kRacing), kManyCommunities, context_);
    if (!affords(counted_ == kManyCommunities, "the multilevel search")) return;
    counted_.reset();
  }
  const auto search = [&](const char* name, const std::optional<Partition>& from) {
    for (Searched& found : search_communities(model_, k, from, context_)) {
      const WeightUse use = found.hierarchy.use;
      offer(name, kCommunities, std::move(found.best), std::move(found.hierarchy), use);
    }
  };
  search("multilevel search", std::nullopt);
  if (start) search("given labels + multilevel search", model_.as_communities(*start));
}

void Chooser::propose_blocks() {
  const int k = wanted_ ? wanted_->k : 0;
  if (options_.structure == kCommunities || k == (graph_.modes() ? 2 : 1)) return;
  const bool possible = forms_.is_loaded() && graph_.edges() > 0 && k <= kMostDenseCommunities;
  const bool lean = wanted_ && contest_options(k).route == Route::kLean;
  const bool cheap = options_.structure || (!lean && can_search_blocks(graph_, k, bulk().decisive));
  if (!affords(possible && cheap, "the search for blocks")) return;
  BlockOptions options;
  if (wanted_) options.k = BlockNumbers::of(k, wanted_->row_labels);
  if (searched_[kBlocks].row >= 0) options.start = searched_[kBlocks].labels;
  Blocks found = find_blocks(model_, options, context_);
  if (found.partition.k < k) return;  // a mode can have too few nodes with edges
  offer("block search", kBlocks, found.partition, {}, WeightUse::kMark);
  found = disregard_degrees(model_, std::move(found), k > 0, context_);
  offer("block search, degrees given", kBlocks, found.partition, {}, WeightUse::kMark);
}

// The numbers of groups that the spectrum shows.
std::vector<Wanted> Chooser::count(const GraphSource& graph) {
  const bool many = searched_[kCommunities].labels.k >= kManyCommunities;
  const int most = many ? kManyCommunities : kMostCounted;
  const int top = counted_ ? *counted_ : count_communities(graph, most, context_);
  counted_.reset();
  if (!affords(!many || top < most, kSpectral)) return {};
  // Without messages nothing sums over the labels, so faint communities would lose to none.
  if (top > 1 && leaders_[kCommunities].row == 0 && contest_options(top).route == Route::kLean)
    leaders_[kCommunities].evidence = kUnscored;
  std::vector<int> counts{top};
  if (options_.structure != kCommunities)
    counts = count_blocks(graph, top, kManyCommunities, !is_large(graph, 1), context_);
  std::vector<Wanted> shapes;
  for (const int k : counts) {
    if (k > 1) shapes.push_back(graph.modes() ? Wanted{2 * k, k} : Wanted{k, 0});
  }
  return shapes;
}

void Chooser::propose_spectral() {
  const int k = wanted_ ? wanted_->k : searched_[kCommunities].labels.k;
  const bool many = wanted_ ? k > kMostCounted * (graph_.modes() ? 2 : 1) : k >= kManyCommunities;
  const bool costly = many || (wanted_ ? contest_options(k).route == Route::kLean
                                       : sweep_work(graph_, 2) > kMostContestWorkWhenSure);
  const bool needless =
      wanted_ && many ? searched_[kCommunities].evidence > 0 : costly && bulk().decisive;
  if (!affords(!needless && !(wanted_ && k > kMostDenseCommunities), kSpectral)) return;
  for (const WeightUse use : {WeightUse::kMark, WeightUse::kNone}) {
    const Route counting = forms_.is_loaded() ? Route::kThorough : Route::kLean;
    for (const auto [blocks, rows] :
         wanted_ ? std::vector{*wanted_} : count(forms_.graph_for(counting, 0, use))) {
      const bool cheap = sweep_work(graph_, blocks) <= kMostContestWorkWhenSure;
      if (!affords(wanted_ || cheap || !bulk().decisive, kSpectral)) continue;
      const ContestOptions options = contest_options(blocks);
      std::vector<Start> further;
      for (const Leader& found : searched_) {
        if (found.row < 0 || (&found != searched_.data() && found.row == searched_[0].row))
          continue;
        const auto [own, own_rows] = forms_.as_start(found.labels, false, options, wanted_);
        if (own.k == blocks && own_rows == rows)
          further.push_back({result_.proposals[found.row].attempt.start, own.labels});
      }
      const GraphSource graph = forms_.graph_for(options.route, rows, use);
      offer(hold_contest(graph, blocks, std::move(further), options, context_), use);
    }
    if (!graph_.is_weighted() || (is_large(graph_, k) && bulk().decisive)) break;
  }
}

// Small, dense communities and further components throw the eigenvectors of all the rest. So where
// they have most of the evidence, the spectral starts are also made for the bulk alone. And since a
// count misses what lies just inside the noise, one more block is tried for as long as that pays.
void Chooser::propose_from_bulk() {
  const auto refine_both = [&] {
    for (const Structure one : {kCommunities, kBlocks}) refine(one);
  };
  if (!forms_.is_loaded()) return refine_both();
  const Bulk small = bulk();
  const bool thrown = !small.aside.empty() && !small.decisive &&
                      2 * small.evidence >= leaders_[kCommunities].evidence;
  const Core rest(forms_.core().graph(), thrown ? small.aside : std::vector<Node>(), context_);
  const int beside =
      thrown ? small.partition.k - Partition::of(rest.narrow(small.partition.labels)).k : 0;
  const int modes = graph_.modes() ? 2 : 1;
  const auto propose = [&](int k, Label rows) {
    if (k <= std::max(modes, rows) || (rows > 0) != (modes == 2) || k > rest.graph().nodes())
      return;
    if (!can_refine(k + modes * beside)) return;
    Start found = contest_within(rest, small.partition, k, rows, contest_options(k), context_);
    propagate(found.name, Partition::of(std::move(found.labels)), false, WeightUse::kMark);
  };
  if (thrown && wanted_)
    propose(wanted_->k - modes * beside, wanted_->row_labels - (modes - 1) * beside);
  for (const auto [k, rows] : thrown && !wanted_ ? count(rest.graph()) : std::vector<Wanted>())
    propose(k, rows);
  refine_both();
  for (int row = -1; !wanted_ && row != leaders_[apply_rule()].row;) {
    const Leader& best = leaders_[apply_rule()];
    row = best.row;
    const int k = result_.proposals[row].k / modes - beside + 1;
    if (k > kManyCommunities || sweep_work(graph_, k) > kMostWorkForOneMore) return;
    if (!is_decisive(best.labels, best.evidence - bulk().evidence))
      propose(modes * k, (modes - 1) * k);
  }
}

// Belief propagation from the best labels of a search. Where they are sure, it changes nothing.
void Chooser::refine(Structure structure) {
  const Leader found = searched_[structure];
  if (found.row < 0 || options_.structure.value_or(structure) != structure) return;
  const Proposal proposal = result_.proposals[found.row];
  const bool blocks = structure == kBlocks;
  const bool quick = proposal.k < kManyCommunities && !is_large(graph_, proposal.k);
  // Only a fit can hold known labels, or stand for a graph that no search can stream.
  const bool stranded =
      !forms_.is_loaded() && leaders_[structure].row == found.row && found.payload->index() == 0;
  if (!stranded && (options_.known.empty() || (blocks && leaders_[kBlocks].row >= 0))) {
    const bool sure = blocks ? is_decisive(found.labels, found.evidence) : bulk().decisive;
    const bool cheap =
        quick && (wanted_ || sweep_work(graph_, proposal.k) <= kMostRefiningWorkWhenSure);
    if (found.labels.k == 1 || (sure && !cheap) || (!quick && blocks && apply_rule() != kBlocks))
      return;
    if (!affords(can_refine(proposal.k), "belief propagation from the search's labels")) return;
  }
  if (stranded) leaders_[structure] = {};
  const bool too_many = stranded && proposal.k > kMostDenseCommunities;
  const Partition labels = too_many ? Partition::whole(graph_.nodes()) : found.labels;
  const WeightUse use = proposal.use == WeightUse::kNone ? WeightUse::kNone : WeightUse::kMark;
  const bool paired = !blocks && (options_.known.empty() || !graph_.modes());
  propagate(proposal.attempt.start, labels, paired, use);
  // The other models also learn from the degrees, as they have for the spectral starts.
  if (paired && quick && forms_.is_loaded() &&
      (found.row != searched_[kBlocks].row || options_.structure))
    propagate(proposal.attempt.start, labels, false, use);
}

}  // namespace coterie
