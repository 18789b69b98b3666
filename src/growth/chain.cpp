// The Gibbs steps of a chain. Its Metropolis moves are in chain_moves.cpp.
#include "growth/chain.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "growth/attachment.h"

namespace coterie {

Chain::Chain(const ForestSpace& space, double rho, bool sample_rho, Random random, Context& context)
    : space_(space),
      graph_(space.graph()),
      n_(graph_.nodes()),
      rho_(rho),
      sample_rho_(sample_rho),
      random_(random),
      context_(context),
      forest_(n_),
      degrees_(n_),
      children_(n_),
      arrivals_(n_),
      survey_(n_),
      proposal_(space.k() > 1 ? n_ : 0) {
  History history{space.draw_seeds(random_, context), {}};
  grow(history);
  adopt(history);
  measure_forest();
}

void Chain::sweep() {
  draw_roots();
  draw_times();
  draw_parents();
  if (n_ <= kSmallGraph) regrow();
  if (sample_rho_) draw_rho();
  measure_forest();
  if (space_.k() > 1) join_and_cut();
}

void Chain::measure_forest() {
  for (Node node = 0; node < n_; ++node) children_[node] = degrees_[node] - 1;
  std::vector<Node> roots;
  for (const Edge seed : seeds_) {
    ++children_[seed.from];
    roots.push_back(seed.from);
  }
  forest_.measure(children_);
  take_survey(roots, survey_);
}

// Moving the root from a node to its child multiplies the posterior by s / (size - s), where s is
// the size of the child's subtree.
void Chain::take_survey(const std::vector<Node>& roots, Survey& survey) {
  constexpr double kNever = -std::numeric_limits<double>::infinity();
  const int k = space_.k();
  survey.roots = roots;
  survey.sizes.resize(k);
  for (int tree = 0; tree < k; ++tree) {
    survey.tree[roots[tree]] = static_cast<std::uint16_t>(tree);
    survey.odds[roots[tree]] = 0;
    survey.sizes[tree] = forest_.size(roots[tree]);
  }
  forest_.for_parents_first(
      [&](Node node, Node parent) {
        __builtin_prefetch(&survey.odds[node], 1);
        __builtin_prefetch(&survey.odds[parent]);
        __builtin_prefetch(&survey.tree[parent]);
      },
      [&](Node node) {
        const Node parent = forest_.parent(node);
        if (parent == kNoNode) return;
        const Node size = forest_.size(node);
        const std::uint16_t tree = survey.tree[node] = survey.tree[parent];
        survey.odds[node] =
            survey.odds[parent] + space_.log(size) - space_.log(survey.sizes[tree] - size);
      });

  std::vector<double> best(k, kNever);
  for (const Node node : space_.possible_roots()) {
    const Label tree = survey.tree[node];
    if (!space_.may_be_root(node, tree)) survey.odds[node] = kNever;
    if (survey.odds[node] > best[tree]) best[tree] = survey.odds[node];
  }
  survey.totals.assign(k, 0);
  for (const Node node : space_.possible_roots()) {
    const Label tree = survey.tree[node];
    const double behind = survey.odds[node] - best[tree];
    survey.odds[node] = 0;
    if (behind > -30) survey.totals[tree] += survey.odds[node] = std::exp(behind);
  }
  // With the tree's size, so that log_posterior() can divide by the subtree sizes of all nodes.
  survey.log_trees = 0;
  for (int tree = 0; tree < k; ++tree) {
    const double size = survey.sizes[tree];
    survey.log_trees += best[tree] + std::log(size * (size - 1) * survey.totals[tree]);
  }
}

void Chain::draw_roots() {
  std::vector<double> left = survey_.totals;
  for (double& total : left) total *= random_.uniform();
  for (const Node node : space_.possible_roots()) {
    if (survey_.odds[node] == 0 || left[tree(node)] < 0) continue;
    left[tree(node)] -= survey_.odds[node];
    seeds_[tree(node)].from = node;
  }
  for (Edge& seed : seeds_) {
    forest_.reroot(seed.from);
    Node rest = random_.below(forest_.size(seed.from) - 1);
    for (const Node neighbor : graph_.neighbors(seed.from)) {
      if (forest_.parent(neighbor) != seed.from) continue;
      seed.to = neighbor;
      rest -= forest_.size(neighbor);
      if (rest < 0) break;
    }
  }
}

// The first of a subtree's s exponential clocks rings after Exp(1) / s, so ranking by these times
// gives a uniform order among those that put parents first.
void Chain::draw_times() {
  for (Node node = 0; node < n_; ++node) {
    const auto wait = -std::log(static_cast<float>(random_.uniform()));
    arrivals_[node] = {std::max(wait / static_cast<float>(forest_.size(node)), 1e-30F),
                       static_cast<float>(attraction(rho_, degrees_[node]))};
  }
  for (const Edge seed : seeds_) arrivals_[seed.from].time = arrivals_[seed.to].time = 0;
  forest_.for_parents_first(
      [&](Node node, Node parent) {
        __builtin_prefetch(&arrivals_[node], 1);
        __builtin_prefetch(&arrivals_[parent]);
      },
      [&](Node node) {
        float& time = arrivals_[node].time;
        if (time == 0) return;
        const float before = arrivals_[forest_.parent(node)].time;
        time += before;
        if (time == before) time = std::nextafter(before, std::numeric_limits<float>::max());
      });
}

void Chain::add_degree(Node node, Node extra) {
  arrivals_[node].attraction = static_cast<float>(attraction(rho_, degrees_[node] += extra));
}

void Chain::draw_parents() {
  constexpr Offset kAhead = 48;
  const Node* adjacency = graph_.entries();
  for (Node node = 0; node < n_; ++node) {
    context_.checkpoint(node + 1);
    const float time = arrivals_[node].time;
    const Node degree = graph_.degree(node);
    if (time == 0 || degree == 1) continue;
    if (node + 8 < n_) __builtin_prefetch(&degrees_[std::max(forest_.parent(node + 8), 0)]);
    add_degree(forest_.parent(node), -1);

    if (static_cast<std::size_t>(degree) > running_.size()) running_.resize(degree);
    double* running = running_.data();
    const Node* neighbors = adjacency + graph_.offset(node);
    const Offset ahead = graph_.offset(node + 1) + kAhead <= graph_.edge_ends() ? kAhead : 0;
    double total = 0;
    for (Node i = 0; i < degree; ++i) {
      __builtin_prefetch(&arrivals_[neighbors[i + ahead]]);
      const Arrival arrival = arrivals_[neighbors[i]];
      running[i] = total += arrival.attraction * static_cast<float>(arrival.time < time);
    }
    const double target = random_.uniform() * total;
    Node chosen = 0;
    for (Node i = 0; i < degree; ++i) chosen += running[i] < target;

    forest_.set_parent(node, neighbors[chosen]);
    add_degree(neighbors[chosen], 1);
  }
}

void Chain::draw_rho() {
  DegreeTail tail{static_cast<double>(n_), static_cast<double>(space_.k()), {}};
  tail.exceeding.assign(*std::max_element(degrees_.begin(), degrees_.end()), 0);
  for (const Node degree : degrees_) ++tail.exceeding[degree - 1];
  for (std::size_t j = tail.exceeding.size() - 1; j > 0; --j) {
    tail.exceeding[j - 1] += tail.exceeding[j];
  }
  rho_ = tail.resample(rho_, random_);
}

double Chain::log_posterior() const {
  std::vector<double> log_psi{0, 0};
  double sum = survey_.log_trees;
  for (Node node = 0; node < n_; ++node) {
    for (auto d = static_cast<Node>(log_psi.size()); d <= degrees_[node]; ++d) {
      log_psi.push_back(log_psi.back() + std::log(attraction(rho_, d - 1)));
    }
    sum += log_psi[degrees_[node]] - space_.log(forest_.size(node));
  }
  return sum;
}

}  // namespace coterie
