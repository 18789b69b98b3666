// Refines and ranks the proposals that joint_proposers.cpp makes.
#include "choose/joint_chooser.h"

#include <utility>

#include "blocks/merging.h"
#include "blocks/partition_summary.h"
#include "choose/rule.h"
#include "covariates/joining.h"

namespace coterie {

using namespace settings;  // NOLINT(google-build-using-namespace)

namespace {

// The beliefs as a nested fit keeps them. Each of their communities lies in one of the `groups`.
ListedPosterior list_by_group(const BeliefFit& beliefs, const Partition& groups, Context& context) {
  const Label k = beliefs.parameters.probs.rows();
  Labels group_of(k, kNoLabel);
  for (std::size_t node = 0; node < groups.labels.size(); ++node)
    group_of[beliefs.labels[node]] = groups.labels[node];
  ListedPosterior listed =
      list_marginals(beliefs.marginals, beliefs.width, k, kMostListed, context);
  for (Share& share : listed.shares) {
    share = group_of[share.label] == kNoLabel ? Share{0, 0}
                                              : Share{group_of[share.label], share.probability};
  }
  return listed;
}

}  // namespace

JointChooser::JointChooser(const Graph& graph, const ScreenedCovariates& covariates,
                           const CovariateTerm& term, const AutoOptions& options, AutoFit alone,
                           Context& context)
    : graph_(graph),
      covariates_(covariates),
      term_(term),
      options_(options),
      context_(context),
      forms_(graph, true, graph.nodes(), true, context),
      alone_(std::move(alone)) {
  const auto* nested = std::get_if<MultilevelFit>(&alone_.fit);
  of_edges_ =
      nested && options.k.empty() ? nested->hierarchy.groups : Partition::of(alone_.labels());
  const Proposal& chosen = alone_.proposals[alone_.chosen];
  edges_are_sure_ =
      is_decisive(of_edges_, alone_.structure == kBlocks ? chosen.blocks : chosen.communities);
  result_.untried = alone_.untried;
}

bool JointChooser::can_propagate(int k) const {
  const double most = k <= kMostClustered || wanted_ ? kMostRefiningWork : kMostThoroughWork / 4;
  return !options_.known.empty() ||
         (k <= kMostDenseCommunities && sweep_work(graph_, k) <= most &&
          graph_.edges() < kMostBeliefEdges &&
          belief_bytes(graph_.nodes(), static_cast<double>(graph_.edges()), k) <= options_.memory);
}

double JointChooser::offer(Proposal proposal, Partition labels, Fit fit) {
  Leader next{static_cast<int>(result_.proposals.size()), 0, std::move(labels),
              std::make_shared<Fit>(std::move(fit))};
  const int filled = split_by_mode(graph_.modes(), next.labels).partition.k;
  next.empty = wanted_ ? wanted_->k - filled : 0;
  // An empty community also pays for its means.
  const double unfilled =
      cost_of_empty(graph_, next.empty) +
      next.empty * term_.covariates().numbers.columns() * std::log(graph_.nodes()) / 2;
  proposal.k = wanted_ ? wanted_->k : filled;
  for (const Structure structure : {kCommunities, kBlocks}) {
    next.evidence = (structure == kBlocks ? proposal.blocks : proposal.communities) - unfilled;
    // The labels of the edges alone come first, and their probabilities ignore the covariates.
    const bool favoured = leaders_[structure].row == 0 && next.labels.k > 1;
    if (next.evidence - leaders_[structure].evidence > (favoured ? -kTie : kTie))
      leaders_[structure] = next;
  }
  result_.proposals.push_back(proposal);
  return std::max(proposal.communities, proposal.blocks);
}

double JointChooser::offer(Contest contest) {
  const Labels own = contest.labels();
  Partition labels = Partition::of(own);
  const Scores scores = model_.both(labels);
  // What belief propagation gains by summing over the labels is reckoned as for the edges alone.
  const double of_covariates = term_.evidence(labels);
  double& score = std::get<BeliefFit>(contest.fit).outcome.score;
  score -= of_covariates;
  SummedEvidence sum =
      forms_.believed().sum_over_labels(contest, WeightUse::kMark, own, scores, context_);
  score += of_covariates;
  if (!scores.communities.assortative) sum.communities = kUnscored;
  const Proposal proposal{contest.attempts[contest.winner],
                          0,
                          asked_,
                          WeightUse::kMark,
                          sum.communities + of_covariates,
                          sum.blocks + of_covariates};
  return offer(proposal, std::move(labels), std::move(contest));
}

Contest JointChooser::propagate(const std::string& start, const Partition& labels,
                                Structure structure) {
  ContestOptions options;
  options.known = options_.known;
  options.term = &term_;
  if (!wanted_) options.way_trust = 0;
  const bool paired = structure == kCommunities && (options_.known.empty() || !graph_.modes());
  const auto [own, rows] = forms_.as_start(labels, paired, options, wanted_);
  return refine_start(forms_.graph_for(options.route, rows), own.k, {start, own.labels}, paired,
                      options, context_);
}

// Covariates may fall into groups that the edges know nothing of. Those are no communities.
Partition JointChooser::join_alike(const Partition& labels, bool at_least_one) {
  const auto [apart, rows] = split_by_mode(graph_.modes(), labels);
  const auto edges = static_cast<double>(graph_.edges());
  const double most_loss = apart.k + std::log1p(edges) + kLeastGainByEdge * edges / apart.k;
  Matrix ends = count_block_ends(plain_, apart.labels, apart.k, context_);
  return apart.merged(
      Partition::of(merge_alike(std::move(ends), rows, most_loss, at_least_one, context_)));
}

double JointChooser::refine(const std::string& start, const Partition& labels, Structure structure,
                            bool joins) {
  if (labels.k <= modes() && !wanted_ && (labels.k == 1 || joins)) return kUnscored;
  const Partition spanning = structure == kCommunities ? model_.as_communities(labels) : labels;
  if (wanted_ && structure == kCommunities && options_.known.empty() &&
      modes() * spanning.k > wanted_->k)
    return kUnscored;
  if (can_propagate(split_by_mode(graph_.modes(), labels).partition.k)) {
    Contest contest = propagate(start, labels, structure);
    if (joins && !wanted_) {
      const Partition found = Partition::of(contest.labels());
      const Partition joined = join_alike(found, false);
      if (joined.k < found.k) return refine(start, joined, structure, true);
    }
    return offer(std::move(contest));
  }
  if (structure == kBlocks) {
    result_.untried.insert("belief propagation with the covariates");
    return kUnscored;
  }
  MovedNodes moved = move_with_covariates(plain_, spanning, term_, context_);
  const CommunityScore score = model_.communities(moved.partition);
  if (!score.assortative) return kUnscored;
  const double evidence = score.evidence + term_.evidence(moved.partition);
  const Attempt attempt{start, BlockModelKind::kAssortative,
                        score_of_one_community(graph_) + evidence, 0};
  return offer({attempt, 0, asked_, WeightUse::kStrength, evidence}, std::move(moved.partition),
               std::move(moved.posterior));
}

Structure JointChooser::apply_rule() const {
  const Leader& communities = leaders_[kCommunities];
  const Leader& blocks = leaders_[kBlocks];
  if (communities.row < 0 || blocks.row < 0) return blocks.row < 0 ? kCommunities : kBlocks;
  if (options_.structure) return *options_.structure;
  if (blocks.row == communities.row) return kCommunities;
  if (blocks.empty < communities.empty && blocks.evidence > communities.evidence) return kBlocks;
  return choose_structure(model_, communities.evidence, blocks.evidence, [&] {
    return find_bulk(model_, communities.labels, communities.evidence, kShareBesideBulk).evidence;
  });
}

MovedNodes JointChooser::as_listed(const Partition& labels, Fit fit) {
  if (auto* listed = std::get_if<ListedPosterior>(&fit)) return {labels, std::move(*listed)};
  Partition groups = model_.as_communities(labels);
  ListedPosterior listed =
      list_by_group(std::get<BeliefFit>(std::get<Contest>(fit).fit), groups, context_);
  return {std::move(groups), std::move(listed)};
}

MovedNodes JointChooser::settle(Partition communities) {
  if (communities.k == 1 || !can_propagate(modes() * communities.k))
    return move_with_covariates(plain_, std::move(communities), term_, context_);
  Contest settled = propagate("", communities, kCommunities);
  const Partition labels = Partition::of(settled.labels());
  return as_listed(labels, std::move(settled));
}

// Searches for as many topics again, from the starts that a given k would have, and keeps those
// with the most evidence. Joining subtopics is one start only, and often ends at a lower peak.
MovedNodes JointChooser::improve_topics(MovedNodes topics) {
  const int k = topics.partition.k;
  if (covariates_.points.columns() == 0 || !options_.known.empty() || is_large(graph_, k))
    return topics;
  double best = evidence_as_communities(topics.partition);
  for (auto& [name, labels] : cluster_views(k)) {
    MovedNodes other = settle(std::move(labels));
    if (other.partition.k != k) continue;
    const double evidence = evidence_as_communities(other.partition);
    if (evidence > best) {
      best = evidence;
      topics = std::move(other);
    }
  }
  return topics;
}

// The groups that are parts of one community are joined, and the nodes then move once more.
std::optional<MovedNodes> JointChooser::join_groups(const Partition& groups) {
  const Partition joined = groups.merged(join_parts(link(groups), context_));
  // A few groups at which the evidence has peaked are an answer as they are.
  if (joined.k >= kManyCommunities && joined.k <= kMostDenseCommunities && !graph_.modes()) {
    Partition proposed = propose_topics(link(joined), joined, term_, context_);
    if (proposed.k < joined.k) {
      MovedNodes topics = settle(std::move(proposed));
      if (are_subtopics(model_, joined, topics.partition, term_))
        return improve_topics(std::move(topics));
    }
  }
  return joined.k < groups.k ? std::optional(settle(joined)) : std::nullopt;
}

void JointChooser::finish(Leader& chosen) {
  const bool nests = result_.structure == kCommunities && !wanted_;
  const Partition groups = nests ? model_.as_communities(chosen.labels) : chosen.labels;
  const std::optional<MovedNodes> communities = nests ? join_groups(groups) : std::nullopt;
  Partition nested = communities ? nest(plain_, groups, communities->partition) : groups;
  Levels levels(nested.k);
  if (communities) levels.add(communities->partition.above(nested));
  levels.choose_last();
  if (nests) add_upper_levels(link(nested), levels, context_);
  auto* contest = std::get_if<Contest>(chosen.fit.get());
  if (contest != nullptr && !communities && levels.partitions.size() == 1) {
    result_.fit = std::move(*contest);
    return;
  }
  ListedPosterior posterior = as_listed(chosen.labels, std::move(*chosen.fit)).posterior;
  if (communities)
    posterior = share_among_groups(communities->partition, communities->posterior, nested, groups,
                                   posterior);
  result_.fit =
      fit_of_labels(graph_, std::move(nested), std::move(levels), std::move(posterior), context_);
}

AutoFit JointChooser::run() && {
  std::array<Leader, 2> best;
  for (; asked_ == 0 || asked_ < static_cast<int>(options_.k.size()); ++asked_) {
    if (!options_.k.empty()) wanted_ = options_.k[asked_];
    propose_from_edges();
    propose_from_covariates();
    propose_crossed();
    propose_fewer();
    propose_as_blocks();
    for (const Structure one : {kCommunities, kBlocks}) {
      if (leaders_[one].evidence > best[one].evidence) best[one] = std::move(leaders_[one]);
    }
    leaders_ = {};
  }
  leaders_ = std::move(best);
  result_.structure = apply_rule();
  Leader& chosen = leaders_[result_.structure];
  result_.chosen = chosen.row;
  if (chosen.fit->index() == 0) {
    result_.fit = std::move(alone_.fit);
    result_.structure = alone_.structure;
  } else {
    finish(chosen);
  }
  return std::move(result_);
}

}  // namespace coterie
