#include <utility>

#include "choose/chooser.h"
#include "choose/rule.h"

namespace coterie {

using namespace settings;  // NOLINT(google-build-using-namespace)

Chooser::Chooser(const GraphSource& graph, const AutoOptions& options, Context& context)
    : options_(options),
      context_(context),
      forms_(graph, should_load(graph, options, context), most_k(options.k), !options.known.empty(),
             context) {}

void Chooser::rank(Proposal proposal, Partition labels, Payload payload) {
  Leader next{static_cast<int>(result_.proposals.size()), 0, std::move(labels),
              std::make_shared<Payload>(std::move(payload))};
  const int unfilled = wanted_ && next.is_fit() ? wanted_->k - next.labels.k : 0;
  for (const Structure structure : {kCommunities, kBlocks}) {
    next.evidence = structure == kBlocks ? proposal.blocks : proposal.communities;
    next.evidence -= cost_of_empty(graph_, unfilled);
    const auto challenge = [&](Leader& best) {
      // In a tie the earlier stays, unless only the later has probabilities.
      const bool favoured = next.is_fit() && best.row >= 0 && !best.is_fit();
      if (!(next.evidence - best.evidence > (favoured ? -kTie : kTie))) return;
      best = next;
      if (structure == kCommunities) bulk_.reset();
    };
    if (!next.is_fit()) challenge(searched_[structure]);
    // Only belief propagation holds known labels.
    if (next.is_fit() || options_.known.empty()) challenge(leaders_[structure]);
  }
  result_.proposals.push_back(std::move(proposal));
}

void Chooser::offer_labels(const std::string& name, const Partition& labels) {
  const auto [apart, rows] = split_by_mode(model_.graph().modes(), labels);
  // With known labels, every proposal is brought to the wanted k before it is refined.
  if (wanted_ && options_.known.empty() && (apart.k != wanted_->k || rows != wanted_->row_labels))
    return;
  offer(name, graph_.modes() && apart.k == labels.k ? kBlocks : kCommunities, labels);
}

void Chooser::offer(const std::string& start, Structure found_as, Partition labels, Payload payload,
                    WeightUse use) {
  if (!wanted_) labels = intersect(labels, model_.components().labels);
  if (!forms_.is_loaded() && payload.index() == 0 && can_stream_search(graph_))
    payload = StreamedGroups{labels, use, {}};
  const int k = split_by_mode(model_.graph().modes(), labels).partition.k;
  const bool tabled = k <= kMostDenseCommunities;
  const bool blocks = found_as == kBlocks && tabled;
  const Scores scores = tabled ? model_.both(labels) : Scores{model_.communities(labels), {}};
  const auto kind = found_as == kBlocks ? BlockModelKind::kCorrected : BlockModelKind::kAssortative;
  Proposal proposal{{start, kind, score_of_one_community(graph_), 0}, k, asked_, use};
  if (!blocks || (scores.communities.assortative && !graph_.modes()))
    proposal.communities = scores.communities.evidence;
  if (tabled) proposal.blocks = scores.blocks.beyond_degrees;
  proposal.attempt.score += blocks ? proposal.blocks : proposal.communities;
  rank(std::move(proposal), std::move(labels), std::move(payload));
}

void Chooser::offer(Contest contest, WeightUse use) {
  result_.starts_converged &= contest.start_converged;
  const Labels own = forms_.labels_of(contest);
  Partition labels = Partition::of(own);
  const Attempt best = contest.attempts[contest.winner];
  if (!wanted_ && forms_.is_loaded() && intersect(labels, model_.components().labels).k > labels.k)
    return offer(best.start, kBlocks, std::move(labels));
  const Scores scores = model_.both(labels);
  const bool lean = contest.route == Route::kLean;
  SummedEvidence sum{scores.communities.evidence, scores.blocks.beyond_degrees};
  if (!lean) sum = forms_.believed().sum_over_labels(contest, use, own, scores, context_);
  if (!scores.communities.assortative) sum.communities = kUnscored;
  const int k = wanted_ ? contest.k : labels.k;
  for (const Attempt& other : contest.attempts) {
    if (&other == &contest.attempts[contest.winner]) continue;
    const double lag = lean ? 0 : std::max(best.score - other.score, 0.0);
    result_.proposals.push_back({other, k, asked_, use, sum.communities - lag, sum.blocks - lag});
  }
  rank({best, k, asked_, use, sum.communities, sum.blocks}, std::move(labels), std::move(contest));
}

const Bulk& Chooser::bulk() {
  if (bulk_) return *bulk_;
  const Leader& best = (leaders_[kCommunities].row < 0 ? searched_ : leaders_)[kCommunities];
  if (best.row < 0) return bulk_.emplace();
  return bulk_.emplace(find_bulk(model_, best.labels, best.evidence, kShareBesideBulk));
}

Structure Chooser::apply_rule() {
  const auto& [communities, blocks] = leaders_;
  if (communities.row < 0 || blocks.row < 0) return blocks.row < 0 ? kCommunities : kBlocks;
  if (options_.structure) return *options_.structure;
  if (blocks.row == communities.row) return kCommunities;
  return choose_structure(model_, communities.evidence, blocks.evidence,
                          [&] { return bulk().evidence; });
}

void Chooser::finish(Leader& chosen) {
  Payload& payload = *chosen.payload;
  // Communities are nested, unless a fit has no level above it, or its k was given.
  const bool nests = result_.structure == kCommunities && forms_.is_loaded();
  if (nests && !std::holds_alternative<Hierarchy>(payload) && !(chosen.is_fit() && wanted_)) {
    Hierarchy levels = build_levels(model_, chosen.labels, wanted_.has_value(), context_);
    if (!chosen.is_fit() || levels.levels.partitions.size() > 1) payload = std::move(levels);
  }
  if (auto* groups = std::get_if<StreamedGroups>(&payload)) {
    result_.fit = complete_streamed(graph_, std::move(*groups), {}, options_.memory, context_);
  } else if (auto* contest = std::get_if<Contest>(&payload)) {
    const ContestOptions options = contest_options(contest->k);
    result_.fit = forms_.complete(std::move(*contest), options);
  } else if (nests) {
    result_.fit =
        complete_fit(forms_.loaded(), forms_.core(), std::get<Hierarchy>(std::move(payload)),
                     ObjectiveKind::kEvidence, context_);
  } else {
    const Blocks blocks = split_by_mode(model_.graph().modes(), chosen.labels);
    result_.fit = complete_blocks(forms_.loaded(), forms_.core(), model_, blocks, false, context_);
  }
}

AutoFit Chooser::run() && {
  std::array<Leader, 2> best;
  for (; asked_ == 0 || asked_ < static_cast<int>(options_.k.size()); ++asked_) {
    if (!options_.k.empty()) wanted_ = options_.k[asked_];
    propose();
    for (const Structure one : {kCommunities, kBlocks}) {
      if (leaders_[one].evidence > best[one].evidence) best[one] = std::move(leaders_[one]);
    }
    leaders_ = searched_ = {};
    if (options_.k.size() > 1) bulk_.reset();
  }
  leaders_ = std::move(best);
  result_.structure = apply_rule();
  Leader& chosen = leaders_[result_.structure];
  // Once the groups are settled, what their nodes send and receive may help to tell them apart.
  trusts_ways_ = graph_.is_directed() && !wanted_ &&
                 (chosen.is_fit() || result_.structure == kBlocks) && can_refine(chosen.labels.k);
  if (const Proposal so_far = result_.proposals[chosen.row]; trusts_ways_)
    propagate(so_far.attempt.start + ", once more", chosen.labels, false, so_far.use);
  result_.chosen = chosen.row;
  finish(chosen);
  return std::move(result_);
}

Labels AutoFit::labels() const {
  if (const auto* contest = std::get_if<Contest>(&fit)) return contest->labels();
  if (const auto* blocks = std::get_if<BlockFit>(&fit)) return blocks->blocks.partition.labels;
  return std::get<MultilevelFit>(fit).hierarchy.chosen().labels;
}

AutoFit fit_automatically(const GraphSource& graph, const AutoOptions& options, Context& context) {
  return Chooser(graph, options, context).run();
}

}  // namespace coterie
