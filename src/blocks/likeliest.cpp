#include "blocks/likeliest.h"

#include <algorithm>

#include "blocks/partition_summary.h"
#include "blocks/ways.h"

namespace coterie {

std::size_t index_of_likeliest(const GraphSource& graph, const std::vector<const Labels*>& rivals,
                               int k, Context& context, bool trust_ways) {
  if (rivals.size() == 1) return 0;
  double way_trust = 0;
  for (const Labels* labels : rivals) {
    if (!trust_ways && graph.is_directed()) break;
    way_trust = std::max(way_trust, measure_way_trust(graph, *labels, k, context));
  }
  std::vector<double> scores;
  for (const Labels* labels : rivals) {
    const Matrix ends = count_block_ends(graph.marked(), *labels, k, context);
    scores.push_back(block_log_likelihood(ends));
    if (way_trust < 1) scores.back() -= (1 - way_trust) * way_log_likelihood(ends);
  }
  return std::max_element(scores.begin(), scores.end()) - scores.begin();
}

}  // namespace coterie
