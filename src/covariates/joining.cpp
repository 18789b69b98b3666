#include "covariates/joining.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "coterie/softmax.h"
#include "multilevel/climbing.h"
#include "multilevel/group_pairs.h"

namespace coterie {
namespace {

// In nodes times groups.
constexpr Offset kMostScores = 5000000;

// For the nodes of each group (a column), the sum of their probabilities of the other groups, from
// their covariates alone and given that they are not in their own.
Matrix sum_runners_up(const Partition& groups, const CovariateTerm& term, Context& context) {
  const CovariateLaws laws = term.laws(sure_shares(groups.labels, context), groups.k);
  CovariateLaws::Scorer scorer(laws, term.covariates());
  std::vector<double> log_sizes = groups.sizes();
  for (double& size : log_sizes) size = std::log(size);
  Matrix sums(groups.k, groups.k);
  std::vector<double> scores(groups.k);
  const auto count = static_cast<Node>(groups.labels.size());
  for (Offset at = 0; at < count; at += stride_for(count, kMostScores / groups.k)) {
    const auto node = static_cast<Node>(at);
    if (!term.covariates().has_any(node)) continue;
    context.checkpoint();
    const Share own{groups.labels[node], 1};
    scorer.take(node, {&own, &own + 1});
    scorer.score_all(scores.data());
    add_multiple(scores.data(), 1, log_sizes.data(), groups.k);
    scores[own.label] = -1e300;
    softmax(scores.data(), groups.k);
    add_multiple(sums.column(own.label), 1, scores.data(), groups.k);
  }
  return sums;
}

// The links of the covariates weigh as much in all as the edges do.
GroupGraph add_links(const GroupGraph& linked, const Matrix& runners_up) {
  const Label k = linked.nodes();
  const Matrix ends = block_ends(linked, Partition::singletons(k));
  const std::vector<double>& all = runners_up.values();
  const double weight =
      linked.volume() / 2 / std::max(std::accumulate(all.begin(), all.end(), 0.0), 1.0);
  std::vector<Group> groups = linked.groups();
  std::vector<Node> counts(k);
  std::vector<Node> to;
  std::vector<double> links;
  for (Label a = 0; a < k; ++a) {
    for (Label b = a + 1; b < k; ++b) {
      // The search counts links in whole numbers.
      const double added = std::round(weight * (runners_up(a, b) + runners_up(b, a)));
      if (ends(a, b) + added == 0) continue;
      groups[a].volume += added;
      groups[b].volume += added;
      ++counts[a];
      to.push_back(b);
      links.push_back(ends(a, b) + added);
    }
  }
  return graph_of_pairs(std::move(groups), counts, to, links, links);
}

double divergence(double seen, double expected) {
  return seen > 0 ? seen * std::log(seen / expected) : 0;
}

// Whether the edges between the groups stay within the unions more often than they would for the
// best of all the ways to form those, by chance.
bool are_linked(const GroupGraph& linked, const Partition& unions) {
  std::vector<double> outer(unions.k);
  double squares = 0;
  double links = 0;
  for (Label group = 0; group < linked.nodes(); ++group) {
    const double own = linked.group(group).outer();
    outer[unions.labels[group]] += own;
    squares += own * own;
  }
  for_pairs(linked, [&](Node from, Node to, double weight) {
    links += unions.labels[from] == unions.labels[to] ? weight : 0;
  });
  const double ends = std::accumulate(outer.begin(), outer.end(), 0.0);
  const double pairs_within = std::inner_product(outer.begin(), outer.end(), outer.begin(), 0.0);
  const double by_chance = ends / 2 * (pairs_within - squares) / (ends * ends - squares);
  if (!(links > by_chance)) return false;
  const double surprise =
      divergence(links, by_chance) + divergence(ends / 2 - links, ends / 2 - by_chance);
  const double choices = linked.nodes() * std::log(unions.k) - log_factorial(unions.k);
  return surprise > choices;
}

}  // namespace

Partition propose_topics(const GroupGraph& linked, const Partition& groups,
                         const CovariateTerm& term, Context& context) {
  const Partition apart = Partition::singletons(groups.k);
  const Partition unions = raise_modularity(
      add_links(linked, sum_runners_up(groups, term, context)), apart, 1, false, context);
  return unions.k > 1 && are_linked(linked, unions) ? groups.merged(unions) : groups;
}

bool are_subtopics(const Model& model, const Partition& groups, const Partition& topics,
                   const CovariateTerm& term) {
  const double of_topics = term.evidence(topics);
  const double of_parts = term.evidence(groups) - of_topics;
  const double by_edges = model.communities(groups).evidence - model.communities(topics).evidence;
  const double cost_of_topics = cost_of_labels(topics.sizes());
  const double cost_of_parts = cost_of_labels(groups.sizes()) - cost_of_topics;
  return of_parts > by_edges && of_parts * cost_of_topics < of_topics * cost_of_parts;
}

ListedPosterior share_among_groups(const Partition& communities,
                                   const ListedPosterior& of_communities, const Partition& groups,
                                   const Partition& earlier, const ListedPosterior& of_earlier) {
  const Labels heirs = find_homes(earlier, groups);
  const Labels homes = communities.above(groups).labels;
  const Labels chief_groups = find_homes(communities, groups);
  ListedPosterior shared{{0}, {}};
  for (std::size_t node = 0; node < groups.labels.size(); ++node) {
    const Span<Share> before = of_earlier.of(static_cast<Node>(node));
    for (const auto [community, probability] : of_communities.of(static_cast<Node>(node))) {
      double within = 0;
      for (const Share share : before)
        within += homes[heirs[share.label]] == community ? share.probability : 0;
      for (const Share share : before) {
        if (within > 0 && homes[heirs[share.label]] == community)
          shared.shares.push_back({heirs[share.label], probability * share.probability / within});
      }
      const bool is_own = community == communities.labels[node];
      if (within == 0)
        shared.shares.push_back(
            {is_own ? groups.labels[node] : chief_groups[community], probability});
    }
    shared.starts.push_back(static_cast<Offset>(shared.shares.size()));
  }
  return shared;
}

}  // namespace coterie
