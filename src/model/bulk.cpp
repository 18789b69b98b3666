#include "model/bulk.h"

#include <algorithm>
#include <numeric>

namespace coterie {

Bulk find_bulk(const Model& model, const Partition& groups, double evidence, double share) {
  const Partition communities = model.as_communities(groups);
  const std::vector<double> sizes = communities.sizes();
  Labels order = Partition::singletons(communities.k).labels;
  std::stable_sort(order.begin(), order.end(),
                   [&](Label a, Label b) { return sizes[a] < sizes[b]; });
  double room = share * std::accumulate(sizes.begin(), sizes.end(), 0.0);
  Partition upper{Labels(communities.k), 1};
  for (const Label label : order) {
    room -= sizes[label];
    if (room >= 0) upper.labels[label] = upper.k++;
  }
  Bulk bulk{communities.merged(upper), {}};
  for (Node node = 0; node < model.graph().nodes(); ++node) {
    if (bulk.partition.labels[node] > 0) bulk.aside.push_back(node);
  }
  bulk.partition = intersect(bulk.partition, model.components().labels);
  if (bulk.partition.k > 1) bulk.evidence = model.communities(bulk.partition).evidence;
  bulk.decisive =
      communities.k > bulk.partition.k &&
      evidence - bulk.evidence > cost_of_labels(sizes) - cost_of_labels(bulk.partition.sizes());
  return bulk;
}

}  // namespace coterie
