#include "blocks/prediction.h"

#include "coterie/softmax.h"

namespace coterie {

void apply_odds(double* probs, const double* log_odds, int k) {
  for (int a = 0; a < k; ++a) probs[a] = std::log(probs[a]) + log_odds[a];
  softmax(probs, k);
}

Predictions predict(const Mixture& mixture, const Graph& graph, Span<Node> nodes,
                    const Labels& labels, const Matrix& log_odds, Context& context) {
  const NeighborCounter counter(labels, mixture.k(), graph.reading(), context);
  Predictions found{Labels(nodes.size()), std::vector<double>(nodes.size()), Mask(nodes.size())};
  for_chunks(context, node_chunks(graph, nodes), [&](NodeRange range) {
    ProfileMaker make(counter);
    std::vector<double> probs(mixture.k());
    for (Node i = range.begin; i < range.end; ++i) {
      const Profile profile = make(graph, nodes[i]);
      mixture.posterior_within(graph.modes().of_node(nodes[i]), profile, probs.data());
      if (log_odds.cols() > 0) apply_odds(probs.data(), log_odds.column(i), mixture.k());
      found.labels[i] = index_of_largest(probs.data(), mixture.k());
      found.probabilities[i] = probs[found.labels[i]];
      found.informed[i] = !profile.empty();
    }
  });
  return found;
}

}  // namespace coterie
