#include "blocks/prediction.h"

#include "coterie/softmax.h"

namespace coterie {

Predictions predict(const Mixture& mixture, const Graph& graph, Span<Node> nodes,
                    const Labels& labels, Context& context) {
  const NeighborCounter counter(labels, mixture.k(), graph.reading(), context);
  Predictions found{Labels(nodes.size()), std::vector<double>(nodes.size()), Mask(nodes.size())};
  for_chunks(context, node_chunks(graph, nodes), [&](NodeRange range) {
    ProfileMaker make(counter);
    std::vector<double> probs(mixture.k());
    for (Node i = range.begin; i < range.end; ++i) {
      const Profile profile = make(graph, nodes[i]);
      mixture.posterior_within(graph.modes().of_node(nodes[i]), profile, probs.data());
      found.labels[i] = index_of_largest(probs.data(), mixture.k());
      found.probabilities[i] = probs[found.labels[i]];
      found.informed[i] = !profile.empty();
    }
  });
  return found;
}

}  // namespace coterie
