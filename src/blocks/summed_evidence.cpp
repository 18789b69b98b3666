#include "blocks/summed_evidence.h"

#include <algorithm>
#include <cmath>

#include "graph/degrees.h"
#include "passes/subgraph.h"
#include "passes/weights.h"

namespace coterie {
namespace {

// Minus the log-probability of the fit's own labels, were the nodes independent.
double doubt_of(const BeliefFit& fit) {
  std::vector<double> probs(fit.parameters.probs.rows());
  double doubt = 0;
  for (Node node = 0; node < static_cast<Node>(fit.labels.size()); ++node) {
    fit.probabilities(node, probs.data(), 1);
    doubt -= std::log(*std::max_element(probs.begin(), probs.end()));
  }
  return doubt;
}

}  // namespace

BeliefGraph::BeliefGraph(const Graph& whole, const Core& core, const std::vector<Node>& fragments,
                         bool keep_fragments, Context& context) {
  Graph graph = whole;
  if (whole.weights() != nullptr)
    weights_ = WeightMarks(whole, context).adjusted_weights(whole, context);
  if (weights_.size() == 0) {
    core_.emplace(core.graph(), std::vector<Node>(), context);
  } else {
    graph = whole.with(weights_.data(), whole.reading());
    weighting_.emplace(measure_weights(graph.with(Flow::kNone), context)
                           .value_or(whole.reading().weighting->scale()));
    graph = whole.with(weights_.data(), {whole.reading().use, &*weighting_, whole.reading().flow});
    const Labels kept = core.widen(Labels(core.graph().nodes()), kNoLabel);
    core_.emplace(graph,
                  nodes_where(whole.nodes(), [&](Node node) { return kept[node] == kNoLabel; }),
                  context);
  }
  keep_fragments |=
      core.is_whole() || static_cast<Node>(fragments.size()) <= count_degrees(whole)[0];
  part_.emplace(graph, keep_fragments ? std::vector<Node>() : fragments, context);
}

SummedEvidence BeliefGraph::sum_over_labels(const Contest& contest, WeightUse use,
                                            const Labels& labels, const Scores& scores,
                                            Context& context) const {
  const Graph& graph = part_->graph();
  const Graph core = core_->graph().with(use);
  const BeliefFit& fit = std::get<BeliefFit>(contest.fit);
  const BlockModelKind kind = contest.attempts[contest.winner].model;
  const bool assortative = kind == BlockModelKind::kAssortative;
  double gain = fit.outcome.score - score_of_one_community(graph);
  // Where the degrees need no law of their own, one community is likelier without it too.
  if (kind == BlockModelKind::kPlain)
    gain -= std::max(-DegreeBins(graph.with_row_labels(1)).cost_of_degrees(), 0.0);

  // The same fit's score for its labels alone has the same costs, so the difference is the sum's.
  const Graph marked = core.with_row_labels(contest.row_labels).marked();
  const DegreeBins bins(marked);
  const WayShares way_shares(marked, fit.way_trust, context);
  const Beliefs of_labels(marked, bins, labels, contest.k,
                          assortative ? kind : BlockModelKind::kCorrected, std::nullopt, way_shares,
                          contest.k, context);
  const double summed = gain - (of_labels.start_score - score_of_one_community(core));
  // A fit that did not read the weights has summed over labels that they might rule out.
  const double unread = use == WeightUse::kNone ? 1 : 0;
  const double of_communities =
      scores.communities.evidence - unread * scores.communities.of_weights;
  const double communities = of_communities + std::max(summed, 0.0);
  const BlockScore& blocks = scores.blocks;
  const double of_blocks = blocks.beyond_degrees - unread * blocks.of_weights;
  if (assortative) return {communities, of_blocks};
  // The blocks model has coarser marks of weight, and can miss what only the fit's own score shows.
  const double own = gain - cost_of_rates(contest.k, contest.row_labels, graph.edges()) -
                     blocks.saturation + blocks.of_other_terms;
  // What the sum gains beyond the fit's doubt comes from rates that communities have not paid for.
  // Two blocks have no such rates.
  const double most = contest.k > 2 ? std::max(of_communities + doubt_of(fit), own) : communities;
  return {std::min(communities, most),
          std::max({of_blocks, blocks.given_degrees - unread * blocks.of_weights + summed, own})};
}

}  // namespace coterie
