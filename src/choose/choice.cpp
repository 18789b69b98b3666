#include <algorithm>
#include <utility>

#include "choose/chooser.h"
#include "choose/settings.h"
#include "graph/modes.h"

namespace coterie {

constexpr double kTie = 1e-3;  // in nats

Chooser::Chooser(const GraphSource& graph, const AutoOptions& options, Context& context)
    : options_(options), context_(context), graph_(graph) {
  int k = 0;
  for (const Wanted& wanted : options.k) k = std::max(k, wanted.k);
  const double bytes = multilevel_bytes(graph.nodes(), static_cast<double>(graph.edges()));
  const bool few_and_dense = k > 0 && k <= settings::kMostCounted && settings::is_large(graph, k) && settings::is_dense(graph);
  if (options.known.empty() && k <= kMostDenseCommunities && (few_and_dense || !can_hold(bytes))) {
    model_.emplace(graph_, false, context);
    return;
  }
  context.check_memory(bytes + loaded_bytes(graph), "The multilevel search", "Give a smaller `k`.");
  const Graph& whole = loaded_.emplace(graph, context).graph();
  graph_ = whole;
  fragments_ = find_fragments(whole, context).nodes;
  model_.emplace(core_.emplace(informed_core(whole, fragments_, std::max(k, 1), context)).graph(), true, context);
}

Labels Chooser::narrow(Labels labels) const {
  if (core_) return core_->narrow(labels);
  for (Node node = 0; node < graph_.nodes(); ++node) {
    if (model_->components().labels[node] == kNoLabel) labels[node] = kNoLabel;
  }
  return labels;
}

void Chooser::rank(Proposal proposal, Partition labels, Payload payload) {
  const auto shared = std::make_shared<Payload>(std::move(payload));
  for (const Structure structure : {Structure::kCommunities, Structure::kBlocks}) {
    const double evidence = structure == Structure::kBlocks ? proposal.blocks : proposal.communities;
    const bool fitted = std::holds_alternative<Contest>(*shared);
    const auto challenge = [&](Leader& best) {
      // In a tie the earlier stays, unless the later has probabilities and the earlier has none.
      const bool favoured = fitted && best.row >= 0 && !std::holds_alternative<Contest>(*best.payload);
      if (!(evidence - best.evidence > (favoured ? -kTie : kTie))) return;
      best = {static_cast<int>(result_.proposals.size()), evidence, labels, shared};
      if (structure == Structure::kCommunities) bulk_.reset();
    };
    if (!fitted) challenge(searched_[static_cast<int>(structure)]);
    // Only belief propagation holds known labels.
    if (fitted || options_.known.empty()) challenge(leader(structure));
  }
  result_.proposals.push_back(std::move(proposal));
}

void Chooser::offer(const std::string& start, Structure found_as, Partition labels, Payload payload, WeightUse use) {
  if (!wanted_) labels = intersect(labels, model_->components().labels);
  if (!loaded_ && payload.index() == 0 && can_stream_search(graph_)) payload = StreamedGroups{labels, use, {}};
  const bool blocks = found_as == Structure::kBlocks;
  Proposal proposal{{start, blocks ? BlockModelKind::kCorrected : BlockModelKind::kAssortative, 0, 0},
                    split_by_mode(model_->graph().modes(), labels).partition.k, asked_, use};
  const bool paired = proposal.k <= kMostDenseCommunities;
  const Scores scores = paired ? model_->both(labels) : Scores{model_->communities(labels), {}};
  if (!blocks || !paired || (scores.communities.assortative && !graph_.modes())) proposal.communities = scores.communities.evidence;
  if (paired) proposal.blocks = scores.blocks.beyond_degrees;
  proposal.attempt.score = (blocks && paired ? proposal.blocks : proposal.communities) + score_of_one_community(graph_);
  rank(std::move(proposal), std::move(labels), std::move(payload));
}

void Chooser::offer(Contest contest, WeightUse use) {
  const bool lean = contest.route == Route::kLean;
  const Labels own = narrow(lean ? contest.labels() : believed().widen(contest.labels(), kNoLabel));
  Partition labels = Partition::of(own);
  const Attempt best = contest.attempts[contest.winner];
  if (!wanted_ && loaded_ && intersect(labels, model_->components().labels).k > labels.k)
    return offer(best.start, Structure::kBlocks, std::move(labels));
  const Scores scores = model_->both(labels);
  const SummedEvidence evidence =
      lean ? SummedEvidence{scores.communities.evidence, scores.blocks.beyond_degrees}
           : believed_->sum_over_labels(contest, use, own, scores, context_);
  const bool communities = scores.communities.assortative;
  const auto proposal = [&](const Attempt& attempt) {
    const double behind = lean ? 0 : best.score - attempt.score;
    return Proposal{attempt, wanted_ ? contest.k : labels.k, asked_, use,
                    communities ? evidence.communities - behind : kUnscored, evidence.blocks - behind};
  };
  for (const Attempt& attempt : contest.attempts) {
    if (&attempt != &contest.attempts[contest.winner]) result_.proposals.push_back(proposal(attempt));
  }
  Proposal winner = proposal(best);
  rank(std::move(winner), std::move(labels), std::move(contest));
}

const Bulk& Chooser::bulk() {
  const Leader& best = leaders_[0].row < 0 ? searched_[0] : leaders_[0];
  if (!bulk_ && best.row < 0) bulk_.emplace();
  if (!bulk_) bulk_ = find_bulk(*model_, model_->as_communities(best.labels), best.evidence, settings::kShareBesideBulk);
  return *bulk_;
}

Structure Chooser::apply_rule() {
  const Leader& communities = leader(Structure::kCommunities);
  const Leader& blocks = leader(Structure::kBlocks);
  if (communities.row < 0 || blocks.row < 0) return blocks.row < 0 ? Structure::kCommunities : Structure::kBlocks;
  if (options_.structure) return *options_.structure;
  if (blocks.row == communities.row || blocks.evidence <= communities.evidence) return Structure::kCommunities;
  double baseline = std::min(bulk().evidence, communities.evidence);
  const double share = communities.evidence - baseline;
  // In a graph of two modes that was read as one, the blocks' chief finding is those modes.
  if (core_ && !graph_.modes() && share > 0) {
    const Colouring sides = colour_in_two(core_->graph(), context_);
    if (!sides.clash) {
      const Partition modes = Partition::of(Labels(sides.colours.begin(), sides.colours.end()));
      baseline += std::max(model_->blocks(modes).beyond_degrees, 0.0);
    }
  }
  return share >= settings::kLeastShareOfBlocks * (blocks.evidence - baseline) ? Structure::kCommunities : Structure::kBlocks;
}

void Chooser::finish(Leader& chosen) {
  const bool communities = result_.structure == Structure::kCommunities;
  Payload& payload = *chosen.payload;
  if (auto* groups = std::get_if<StreamedGroups>(&payload)) {
    result_.fit = complete_streamed(graph_, std::move(*groups), std::nullopt, options_.memory, context_);
    return;
  }
  auto* contest = std::get_if<Contest>(&payload);
  if (communities && core_ && !std::holds_alternative<Hierarchy>(payload) && !(contest != nullptr && wanted_)) {
    const Partition groups = model_->as_communities(chosen.labels);
    const WeightUse use = model_->communities(groups).of_weights > 0 ? WeightUse::kStrength : WeightUse::kNone;
    Hierarchy levels = build_levels(core_->graph(), use, groups, wanted_.has_value(), context_);
    if (contest == nullptr || levels.levels.partitions.size() > 1) payload = std::move(levels);
  }
  if (auto* levels = std::get_if<Hierarchy>(&payload); levels != nullptr && communities) {
    result_.fit = complete_fit(loaded_->graph(), *core_, std::move(*levels), ObjectiveKind::kEvidence, context_);
  } else if (std::holds_alternative<Contest>(payload)) {
    const GraphSource divided = graph_.with_row_labels(contest->row_labels);
    if (auto* beliefs = std::get_if<BeliefFit>(&contest->fit)) widen_beliefs(*beliefs, believed(), divided.modes(), context_);
    result_.fit = allow_for_crowding(divided, std::move(*contest), contest_options(contest->k), context_);
  } else {
    result_.fit = complete_blocks(loaded_->graph(), *core_, *model_, split_by_mode(core_->graph().modes(), chosen.labels), false, context_);
  }
}

AutoFit Chooser::run() && {
  Leader best[2];
  for (asked_ = 0; asked_ < std::max<int>(static_cast<int>(options_.k.size()), 1); ++asked_) {
    if (!options_.k.empty()) wanted_ = options_.k[asked_];
    propose_communities();
    propose_blocks();
    propose_spectral();
    propose_from_bulk();
    for (const Structure structure : {Structure::kCommunities, Structure::kBlocks}) refine(structure);
    for (int i = 0; i < 2; ++i) {
      if (leaders_[i].evidence > best[i].evidence) best[i] = std::move(leaders_[i]);
      leaders_[i] = searched_[i] = {};
    }
    if (options_.k.size() > 1) bulk_.reset();
  }
  std::move(best, best + 2, leaders_);
  result_.structure = apply_rule();
  result_.chosen = leader(result_.structure).row;
  finish(leader(result_.structure));
  return std::move(result_);
}

AutoFit fit_automatically(const GraphSource& graph, const AutoOptions& options, Context& context) {
  return Chooser(graph, options, context).run();
}

}  // namespace coterie
