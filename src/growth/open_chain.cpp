// A sweep draws the roots given the forest, an order of arrival, and each node's parent or else
// that it is a root. Those steps rarely part or join two large trees, so a Metropolis move does.
#include "growth/open_chain.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "growth/attachment.h"

namespace coterie {
namespace {

void make_root(Node node, std::vector<Node>& parents) {
  for (Node child = kNoNode; node != kNoNode;) {
    const Node parent = std::exchange(parents[node], child);
    child = std::exchange(node, parent);
  }
}

}  // namespace

// It starts from an order in which nodes of high degree tend to come first.
OpenChain::OpenChain(const Graph& graph, double rho, bool sample_rho, std::optional<double> rate,
                     Random random, Context& context)
    : graph_(graph),
      n_(graph.nodes()),
      rho_(rho),
      sample_rho_(sample_rho),
      rate_(rate.value_or(1)),
      sample_rate_(!rate),
      random_(random),
      context_(context),
      logs_(Offset{n_} + 1),
      parents_(n_, kNoNode),
      children_(n_),
      times_(n_) {
  for (Node size = 1; size <= n_; ++size) logs_[size] = std::log(size);
  for (Node node = 0; node < n_; ++node)
    times_[node] = (1 + random_.uniform()) / graph.degree(node);
  draw_parents();
  take_survey(parents_, survey_);
}

void OpenChain::sweep() {
  draw_roots();
  draw_times();
  draw_parents();
  if (sample_rho_) draw_rho();
  if (sample_rate_) draw_rate();
  take_survey(parents_, survey_);
  split_or_join();
}

// Peels the leaves.
void OpenChain::measure(const std::vector<Node>& parents, Survey& survey) const {
  survey.degrees.assign(n_, 0);
  survey.sizes.assign(n_, 1);
  survey.order.clear();
  survey.roots.clear();
  for (const Node parent : parents) {
    if (parent != kNoNode) ++survey.degrees[parent];
  }
  std::vector<Node> waiting = survey.degrees;
  for (Node node = 0; node < n_; ++node) {
    if (waiting[node] == 0) survey.order.push_back(node);
    if (parents[node] == kNoNode) {
      survey.roots.push_back(node);
    } else {
      ++survey.degrees[node];
    }
  }
  for (Node i = 0; i < n_; ++i) {
    const Node parent = parents[survey.order[i]];
    if (parent == kNoNode) continue;
    survey.sizes[parent] += survey.sizes[survey.order[i]];
    if (--waiting[parent] == 0) survey.order.push_back(parent);
  }
  std::reverse(survey.order.begin(), survey.order.end());
}

// What one tree more than `trees` multiplies the posterior by, apart from the forest's shape.
double OpenChain::log_odds_of_trees(int trees) const {
  const double more = trees + 1.0 - n_;
  return std::log(rate_ * (static_cast<double>(graph_.edges()) + more) /
                  (n_ * (n_ - 1.0) / 2 + more));
}

// Moving the root from a node to its child multiplies the number of orders by s / (size - s), where
// s is the size of the child's subtree.
void OpenChain::take_survey(const std::vector<Node>& parents, Survey& survey) const {
  measure(parents, survey);
  const auto trees = static_cast<int>(survey.roots.size());
  const Node highest = *std::max_element(survey.degrees.begin(), survey.degrees.end());
  std::vector<double> log_psi(Offset{highest} + 3);
  for (Node d = 2; d <= highest + 2; ++d)
    log_psi[d] = log_psi[d - 1] + std::log(attraction(rho_, d - 1));

  survey.tree.resize(n_);
  std::vector<double>& odds = survey.chances;
  odds.assign(n_, 0);
  for (Label tree = 0; tree < trees; ++tree) survey.tree[survey.roots[tree]] = tree;
  survey.log_posterior = 0;
  for (const Node node : survey.order) {
    survey.log_posterior += log_psi[survey.degrees[node]] - logs_[survey.sizes[node]];
    if (parents[node] == kNoNode) continue;
    const Label tree = survey.tree[node] = survey.tree[parents[node]];
    const Node size = survey.sizes[node];
    odds[node] = odds[parents[node]] + logs_[size] - logs_[survey.sizes[survey.roots[tree]] - size];
  }
  std::vector<double> best(trees, -1e300);
  for (Node node = 0; node < n_; ++node) {
    const Node degree = survey.degrees[node];
    odds[node] += log_psi[degree + 2] - log_psi[2] - log_psi[degree];
    best[survey.tree[node]] = std::max(best[survey.tree[node]], odds[node]);
  }
  std::vector<double> totals(trees);
  for (Node node = 0; node < n_; ++node) {
    const double behind = odds[node] - best[survey.tree[node]];
    totals[survey.tree[node]] += odds[node] = behind > -30 ? std::exp(behind) : 0;
  }
  for (Node node = 0; node < n_; ++node) odds[node] /= totals[survey.tree[node]];
  for (Label tree = 0; tree < trees; ++tree) {
    survey.log_posterior += best[tree] + std::log(totals[tree]);
    // No forest has fewer trees than the edges allow.
    if (graph_.edges() + tree >= n_) survey.log_posterior += log_odds_of_trees(tree);
  }
}

void OpenChain::draw_roots() {
  std::vector<double> left(trees());
  for (double& share : left) share = random_.uniform();
  std::vector<Node> roots = survey_.roots;
  for (Node node = 0; node < n_; ++node) {
    if (survey_.chances[node] == 0 || left[tree(node)] < 0) continue;
    left[tree(node)] -= survey_.chances[node];
    roots[tree(node)] = node;
  }
  for (const Node root : roots) make_root(root, parents_);
  measure(parents_, survey_);
}

// As in Chain::draw_times(), but the roots wait too.
void OpenChain::draw_times() {
  for (const Node node : survey_.order) {
    const double before = parents_[node] == kNoNode ? 0 : times_[parents_[node]];
    times_[node] = std::max(before + random_.exponential() / survey_.sizes[node],
                            std::nextafter(before, 1e300));
    children_[node] = survey_.degrees[node] - (parents_[node] != kNoNode);
  }
}

double OpenChain::pull(Node node) const {
  return attraction(rho_, children_[node] + (parents_[node] == kNoNode ? 2 : 1));
}

void OpenChain::draw_parents() {
  auto trees = static_cast<int>(std::count(parents_.begin(), parents_.end(), kNoNode));
  std::vector<double> running;
  int odds_at = -1;
  double odds = 0;
  for (Node node = 0; node < n_; ++node) {
    context_.checkpoint(node + 1);
    const Span<Node> neighbors = graph_.neighbors(node);
    if (parents_[node] == kNoNode) {
      --trees;
    } else {
      --children_[parents_[node]];
    }
    running.clear();
    double total = 0;
    for (const Node neighbor : neighbors) {
      running.push_back(total += times_[neighbor] < times_[node] ? pull(neighbor) : 0);
    }
    if (std::exchange(odds_at, trees) != trees) odds = std::exp(log_odds_of_trees(trees));
    const double alone = odds * attraction(rho_, children_[node] + 1) / attraction(rho_, 1);
    const double target = random_.uniform() * (total + alone);
    const auto chosen = std::upper_bound(running.begin(), running.end(), target) - running.begin();
    parents_[node] = chosen < neighbors.size() ? neighbors[chosen] : kNoNode;
    if (parents_[node] == kNoNode) {
      ++trees;
    } else {
      ++children_[parents_[node]];
    }
  }
}

void OpenChain::draw_rho() {
  // A node with c children has gained them at degrees 1 to c, and a root at 2 to c + 1.
  DegreeTail tail{static_cast<double>(n_), 0, {}};
  tail.exceeding.assign(*std::max_element(children_.begin(), children_.end()) + 2, 0);
  for (Node node = 0; node < n_; ++node) {
    const int first = parents_[node] == kNoNode ? 2 : 1;
    for (Node child = 0; child < children_[node]; ++child) ++tail.exceeding[first + child];
  }
  rho_ = tail.resample(rho_, random_);
}

// A Metropolis step on the log of the rate.
void OpenChain::draw_rate() {
  const auto trees = static_cast<double>(std::count(parents_.begin(), parents_.end(), kNoNode));
  const auto log_density = [&](double rate) {
    return (trees + 1) * std::log(rate) - rate + log_gamma(rate) - log_gamma(rate + n_);
  };
  constexpr double kStep = 4;  // in standard deviations, which are about 1 / sqrt(trees)
  const double trial = rate_ * std::exp(kStep * (random_.uniform() - 0.5) / std::sqrt(trees));
  if (log_density(trial) - log_density(rate_) > -random_.exponential()) rate_ = trial;
}

// A cut is proposed by the sizes that it leaves, so that it often parts two large pieces.
template <class Visit>
void OpenChain::for_cuts(const std::vector<Node>& parents, const Survey& survey,
                         const Visit& visit) const {
  for (Node node = 0; node < n_; ++node) {
    if (parents[node] == kNoNode) continue;
    const double size = survey.sizes[node];
    visit(Edge{node, parents[node]}, size * (survey.sizes[survey.roots[survey.tree[node]]] - size));
  }
}

// A join is proposed by the attractions of its ends.
template <class Visit>
void OpenChain::for_joins(const Survey& survey, const Visit& visit) const {
  for (Node node = 0; node < n_ && survey.roots.size() > 1; ++node) {
    for (const Node other : graph_.neighbors(node)) {
      if (other > node) break;
      if (survey.tree[other] == survey.tree[node]) continue;
      visit(Edge{node, other}, attraction(rho_, survey.degrees[node] + 1) *
                                   attraction(rho_, survey.degrees[other] + 1));
    }
  }
}

void OpenChain::split_or_join() {
  const bool split = random_.uniform() < 0.5;
  const auto for_moves = [&](bool cuts, const std::vector<Node>& parents, const Survey& survey,
                             const auto& visit) {
    cuts ? for_cuts(parents, survey, visit) : for_joins(survey, visit);
  };
  double total = 0;
  for_moves(split, parents_, survey_, [&](Edge, double weight) { total += weight; });
  if (total == 0) return;
  double left = random_.uniform() * total;
  Edge chosen{};
  double forward = 0;
  for_moves(split, parents_, survey_, [&](Edge edge, double weight) {
    if (left < 0) return;
    left -= weight;
    chosen = edge;
    forward = weight / total;
  });

  std::vector<Node> parents = parents_;
  if (!split) make_root(chosen.from, parents);
  parents[chosen.from] = split ? kNoNode : chosen.to;
  take_survey(parents, proposal_);
  double back = 0;
  total = 0;
  for_moves(!split, parents, proposal_, [&](Edge edge, double weight) {
    total += weight;
    if (std::minmax(edge.from, edge.to) == std::minmax(chosen.from, chosen.to)) back = weight;
  });
  const double gain = proposal_.log_posterior - survey_.log_posterior;
  if (gain + std::log(back / total / forward) > -random_.exponential()) {
    parents_ = std::move(parents);
    std::swap(survey_, proposal_);
  }
}

}  // namespace coterie
