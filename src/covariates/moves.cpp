#include "covariates/moves.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "coterie/parallel.h"
#include "multilevel/group_graph.h"

namespace coterie {
namespace {

constexpr int kMostRounds = 6;
// The moves end once a round moves less than this share of the nodes.
constexpr double kFewMoves = 0.005;
// Up to so many communities, a node that its edges leave in doubt weighs them all.
constexpr Label kMostToWeighAll = 200;
constexpr double kDoubt = 0.01;
// What the edges list as impossible is only this unlikely.
constexpr double kLeastShareOfEdges = 1e-6;

// The probabilities that the edges give, times the odds that the covariates give.
class JointPosterior {
 public:
  JointPosterior(const Graph& graph, const Partition& partition, const CovariateTerm& term,
                 Context& context)
      : graph_(graph), partition_(partition), term_(term), context_(context) {
    const std::vector<Group> groups = sum_groups(GroupGraph(graph), partition, context);
    of_edges_ =
        PlantedModel(groups, bool{graph.modes()}).posterior(graph, partition.labels, context);
    for (const Group& group : groups) spread_.push_back(group.nodes / graph.nodes());
  }

  // Each node's shares descend.
  ListedPosterior compute() const {
    Labels laws_of_nodes = partition_.labels;
    for (Node node = 0; node < graph_.nodes(); ++node)
      laws_of_nodes[node] = law_of(node, laws_of_nodes[node]);
    const CovariateLaws laws =
        term_.laws(sure_shares(laws_of_nodes, context_), (graph_.modes() ? 2 : 1) * partition_.k);
    ListedPosterior joint{filled<Offset>(Offset{graph_.nodes()} + 1), {}};
    joint.shares = collect_chunks<Share>(
        context_, even_chunks(graph_.nodes(), 8192), [&](NodeRange range, std::vector<Share>& out) {
          CovariateLaws::Scorer scorer(laws, term_.covariates());
          std::vector<Share> shares;
          for (Node node = range.begin; node < range.end; ++node) {
            const Share own{laws_of_nodes[node], 1};
            scorer.take(node, {&own, &own + 1});
            list_candidates(node, shares);
            weigh(node, scorer, shares);
            out.insert(out.end(), shares.begin(), shares.end());
            joint.starts[node + 1] = static_cast<Offset>(shares.size());
          }
        });
    std::partial_sum(joint.starts.begin(), joint.starts.end(), joint.starts.begin());
    return joint;
  }

 private:
  Label law_of(Node node, Label label) const {
    return label + (graph_.modes() ? graph_.modes().of[node] * partition_.k : 0);
  }

  void list_candidates(Node node, std::vector<Share>& shares) const {
    const Share* begin = of_edges_.shares.data() + of_edges_.starts[node];
    const Share* end = of_edges_.shares.data() + of_edges_.starts[node + 1];
    double rest = 1;
    std::for_each(begin, end, [&](Share share) { rest -= share.probability; });
    rest = std::max(rest, kLeastShareOfEdges);
    shares.clear();
    if (rest > kDoubt && partition_.k <= kMostToWeighAll) {
      for (Label a = 0; a < partition_.k; ++a) shares.push_back({a, 0});
      std::for_each(begin, end, [&](Share share) { shares[share.label] = share; });
    } else {
      shares.assign(begin, end);
      const Label own = partition_.labels[node];
      if (std::none_of(begin, end, [&](Share share) { return share.label == own; }))
        shares.push_back({own, 0});
    }
    for (Share& share : shares) share.probability += rest * spread_[share.label];
  }

  void weigh(Node node, CovariateLaws::Scorer& scorer, std::vector<Share>& shares) const {
    if (shares.size() == 1) {
      shares[0].probability = 1;
      return;
    }
    for (Share& share : shares)
      share.probability = std::log(share.probability) + scorer.score(law_of(node, share.label));
    const auto kept = std::min<Offset>(static_cast<Offset>(shares.size()), kMostListed);
    std::partial_sort(shares.begin(), shares.begin() + kept, shares.end(), [](Share a, Share b) {
      return std::pair(a.probability, b.label) > std::pair(b.probability, a.label);
    });
    const double best = shares[0].probability;
    double total = 0;
    for (Share& share : shares) total += share.probability = std::exp(share.probability - best);
    shares.resize(kept);
    for (Share& share : shares) share.probability /= total;
  }

  const Graph& graph_;
  const Partition& partition_;
  const CovariateTerm& term_;
  Context& context_;
  ListedPosterior of_edges_;
  std::vector<double> spread_;
};

}  // namespace

MovedNodes move_with_covariates(const Graph& graph, Partition start, const CovariateTerm& term,
                                Context& context) {
  std::vector<double> sizes = start.sizes();
  for (int round = 0;; ++round) {
    context.progress("Moving nodes", 1.0 * round / kMostRounds);
    ListedPosterior posterior = JointPosterior(graph, start, term, context).compute();
    // Two neighbours that moved at once could swap for ever, so those that a node joins wait.
    Mask waits(graph.nodes());
    double moves = 0;
    for (Node node = 0; node < graph.nodes(); ++node) {
      const Label from = start.labels[node];
      const Label to = posterior.shares[posterior.starts[node]].label;
      if (to == from || sizes[from] == 1 || waits[node]) continue;
      for (const Node next : graph.neighbors(node)) waits[next] |= start.labels[next] == to;
      --sizes[from];
      ++sizes[start.labels[node] = to];
      ++moves;
    }
    if (moves <= kFewMoves * graph.nodes() || round == kMostRounds)
      return {std::move(start), std::move(posterior)};
  }
}

}  // namespace coterie
