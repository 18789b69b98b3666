#include "infer/pair_features.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "coterie/parallel.h"
#include "infer/pairs.h"
#include "model/logs.h"

namespace coterie {

PairFeatures::PairFeatures(const Graph& graph, Ensemble ensemble, Node hub_degree, Context& context)
    : graph_(graph), hub_degree_(hub_degree), activities_(graph) {
  for (const Structure structure : {kCommunities, kBlocks}) {
    std::vector<Partition>& partitions = ensemble[structure];
    std::vector<std::optional<BlockRates>> found(partitions.size());
    context.run(static_cast<Offset>(found.size()), [&](Offset i) {
      found[i].emplace(graph, activities_,
                       split_by_mode(graph.modes(), std::move(partitions[i])).partition);
    });
    for (std::optional<BlockRates>& rates : found) {
      if (rates) rates_[structure].push_back(std::move(*rates));
    }
  }
}

PairPaths PairFeatures::paths_of(Edge pair, Mask& marks) const {
  PairPaths paths;
  paths.returned = graph_.is_directed() && has_edge(graph_, pair.to, pair.from);
  // The walk starts at the end with fewer neighbours.
  const bool forward =
      std::pair(graph_.degree(pair.from), pair.from) < std::pair(graph_.degree(pair.to), pair.to);
  const Node start = forward ? pair.from : pair.to;
  const Node goal = forward ? pair.to : pair.from;
  for (const Node node : graph_.neighbors(goal)) marks[node] = node != start;
  for (const Node first : graph_.neighbors(start)) {
    const double degree = graph_.degree(first);
    if (marks[first]) {
      ++paths.common;
      paths.adamic_adar += 1 / log_of_count(degree);
      paths.allocation += 1 / degree;
    }
    if (first == goal || degree > hub_degree_) continue;
    for (const Node second : graph_.neighbors(first)) {
      if (!marks[second] || graph_.degree(second) > hub_degree_) continue;
      const double weight = 1 / (degree * graph_.degree(second));
      paths.three_steps += weight;
      paths.balanced += std::sqrt(weight);
    }
  }
  for (const Node node : graph_.neighbors(goal)) marks[node] = 0;
  return paths;
}

std::vector<PairPaths> PairFeatures::count_paths(const std::vector<Edge>& pairs,
                                                 Context& context) const {
  std::vector<PairPaths> paths(pairs.size());
  const auto count = static_cast<Offset>(pairs.size());
  // Each task clears a mark for every node, so there are few.
  constexpr Offset kMostTasks = 64;
  for_chunks(context, even_chunks(count, count / kMostTasks + 256), [&](Range<Offset> range) {
    Mask marks(graph_.nodes());
    for (Offset i = range.begin; i < range.end; ++i) {
      context.checkpoint(i << 10);
      paths[i] = paths_of(pairs[i], marks);
    }
  });
  return paths;
}

std::array<double, PairFeatures::kCount> PairFeatures::describe(Edge pair,
                                                                const PairPaths& paths) const {
  const double sent = activities_.sent[pair.from];
  const double received = activities_.received[pair.to];
  const double by_chance = sent * received / activities_.total;
  // The log of the mean rate, and the mean of the log rates, which is lower where they disagree.
  const auto pooled = [&](Structure structure) {
    double sum = 0;
    double logs = 0;
    for (const BlockRates& rates : rates_[structure]) {
      const double rate = rates(pair.from, pair.to);
      sum += rate;
      logs += std::log(rate);
    }
    const auto count = static_cast<double>(rates_[structure].size());
    return count > 0 ? std::pair(std::log(sum / count), logs / count) : std::pair(0.0, 0.0);
  };
  const auto [communities, agreed_communities] = pooled(kCommunities);
  const auto [blocks, agreed_blocks] = pooled(kBlocks);
  const double rate = rates_[kBlocks].empty() ? communities : blocks;
  const double fewer = std::min(graph_.degree(pair.from), graph_.degree(pair.to));
  const double more = std::max(graph_.degree(pair.from), graph_.degree(pair.to));
  const double returned = paths.returned;
  // A feature that is 0 without paths comes with one that says whether there are any.
  const auto log_if_any = [](double value) { return value > 0 ? std::log(value) : 0; };
  return {communities,
          agreed_communities,
          blocks,
          agreed_blocks,
          std::log(by_chance),
          std::log1p(fewer),
          std::log1p(more),
          static_cast<double>(paths.common > 0),
          paths.common > 0 ? rate : 0,
          log_if_any(paths.adamic_adar),
          log_if_any(paths.allocation),
          paths.common / std::max(fewer, 1.0),
          paths.allocation,
          static_cast<double>(paths.balanced > 0),
          log_if_any(paths.balanced),
          std::log1p(paths.balanced),
          returned,
          returned * rate};
}

}  // namespace coterie
