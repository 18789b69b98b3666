// The two Metropolis moves. The Gibbs steps pass a root to another tree only by way of states in
// which it is no seed: on a tight graph there may be none, and on a large one they are rare.
#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "coterie/node_set.h"
#include "growth/attachment.h"
#include "growth/chain.h"

namespace coterie {

// Completes a history from its seeds, each time by a uniform edge from a placed node to another.
// Says whether that reached every node.
bool Chain::grow(History& history) {
  NodeSet placed(n_);
  std::vector<Edge> frontier;  // also holds edges whose far end has since been placed
  const auto open_edges = [&](Node node) {
    for (const Node neighbor : graph_.neighbors(node)) {
      if (!placed.contains(neighbor)) frontier.push_back({neighbor, node});
    }
  };
  for (const Edge seed : history.seeds) {
    if (placed.contains(seed.from) || placed.contains(seed.to)) return false;
    placed.insert(seed.from);
    placed.insert(seed.to);
  }
  for (const Edge seed : history.seeds) {
    open_edges(seed.from);
    open_edges(seed.to);
  }
  for (Offset step = 1; !frontier.empty(); ++step) {
    context_.checkpoint(step);
    const auto index =
        static_cast<std::size_t>(random_.uniform() * static_cast<double>(frontier.size()));
    const Edge edge = std::exchange(frontier[index], frontier.back());
    frontier.pop_back();
    if (placed.contains(edge.from)) continue;
    placed.insert(edge.from);
    history.later.push_back(edge);
    open_edges(edge.from);
  }
  return static_cast<Node>(2 * history.seeds.size() + history.later.size()) == n_;
}

void Chain::adopt(const History& history) {
  seeds_ = history.seeds;
  std::fill(degrees_.begin(), degrees_.end(), 1);
  for (const Edge seed : seeds_) {
    forest_.set_parent(seed.from, kNoNode);
    forest_.set_parent(seed.to, seed.from);
  }
  for (const Edge edge : history.later) {
    forest_.set_parent(edge.from, edge.to);
    ++degrees_[edge.to];
  }
}

// The history's posterior over its chance of being proposed, up to a constant.
double Chain::log_regrow_ratio(const History& history) const {
  std::vector<Node> degrees(n_);  // 0 until the node is placed
  double frontier = 0;
  const auto place = [&](Node node) {
    for (const Node neighbor : graph_.neighbors(node)) frontier += degrees[neighbor] > 0 ? -1 : 1;
    degrees[node] = 1;
  };
  double ratio = 1;
  for (const Edge seed : history.seeds) {
    ratio *= graph_.degree(seed.from);
    place(seed.from);
    place(seed.to);
  }
  for (const Edge edge : history.later) {
    ratio *= frontier * attraction(rho_, degrees[edge.to]++);
    place(edge.from);
  }
  return std::log(ratio);
}

// Proposes a whole new history. A large graph would almost never accept one.
void Chain::regrow() {
  History proposal;
  for (Label tree = 0; tree < space_.k(); ++tree) {
    const Span<Node> roots = space_.possible_roots(tree);
    const Node root = roots[random_.below(static_cast<Node>(roots.size()))];
    proposal.seeds.push_back({root, graph_.neighbors(root)[random_.below(graph_.degree(root))]});
  }
  if (!grow(proposal)) return;

  History current{seeds_, {}};
  for (Node node = 0; node < n_; ++node) {
    if (arrivals_[node].time > 0) current.later.push_back({node, forest_.parent(node)});
  }
  std::sort(current.later.begin(), current.later.end(), [&](Edge a, Edge b) {
    return std::make_pair(arrivals_[a.from].time, a.from) <
           std::make_pair(arrivals_[b.from].time, b.from);
  });
  if (log_regrow_ratio(proposal) - log_regrow_ratio(current) > -random_.exponential()) {
    adopt(proposal);
  }
}

namespace {

constexpr Node kCrossingBlock = 256;

}  // namespace

// The edge ends between different trees, with their running total after each block of nodes.
Offset Chain::count_crossings(const Survey& survey, std::vector<Offset>& running) const {
  running.clear();
  Offset total = 0;
  for (Node node = 0; node < n_; ++node) {
    context_.checkpoint(node + 1);
    const std::uint16_t own = survey.tree[node];
    Node crossings = 0;
    for (const Node neighbor : graph_.neighbors(node)) crossings += survey.tree[neighbor] != own;
    total += crossings;
    if ((node + 1) % kCrossingBlock == 0) running.push_back(total);
  }
  return total;
}

Edge Chain::crossing(Offset index, const std::vector<Offset>& running) const {
  const auto block = std::upper_bound(running.begin(), running.end(), index) - running.begin();
  if (block > 0) index -= running[block - 1];
  for (auto node = static_cast<Node>(block * kCrossingBlock);; ++node) {
    for (const Node neighbor : graph_.neighbors(node)) {
      if (tree(neighbor) != tree(node) && index-- == 0) return {node, neighbor};
    }
  }
}

// A node of the joined trees a and b, drawn by the product of the two sizes that cutting it leaves.
Node Chain::draw_cut(Label a, Label b, Node root) {
  const double size = forest_.size(root);
  const auto attraction = [&](Node node) {
    const bool joined = (tree(node) == a) != (tree(node) == b);  // with no branch to mispredict
    return joined * (size - forest_.size(node)) * forest_.size(node);
  };
  double left = 0;
  for (Node node = 0; node < n_; ++node) left += attraction(node);
  left *= random_.uniform();
  Node chosen = kNoNode;
  for (Node node = 0; node < n_ && left > 0; ++node) {
    const double own = attraction(node);
    chosen = own > 0 ? node : chosen;
    left -= own;
  }
  return chosen;
}

// Changes a degree by 1 or -1, and returns the change in log psi.
double Chain::log_psi_change(Node node, Node extra) {
  const Node lower = std::min(degrees_[node], degrees_[node] + extra);
  degrees_[node] += extra;
  return lower == 0 ? 0 : extra * std::log(attraction(rho_, lower));
}

// Joins two trees by an edge of the graph, and cuts the result somewhere else.
void Chain::join_and_cut() {
  std::vector<Offset> running;
  const auto crossings = static_cast<double>(count_crossings(survey_, running));
  if (crossings == 0) return;
  const Edge joint = crossing(static_cast<Offset>(random_.uniform() * crossings), running);
  const Label a = tree(joint.from);
  const Label b = tree(joint.to);
  forest_.reroot(joint.to);
  forest_.attach(joint.to, joint.from);

  std::vector<Node> roots = survey_.roots;
  roots[b] = draw_cut(a, b, roots[a]);
  const Edge cut{roots[b], forest_.parent(roots[b])};
  forest_.detach(cut.from);
  if (random_.below(2) == 1) std::swap(roots[a], roots[b]);

  double log_ratio = 0;
  for (const Node node : {joint.from, joint.to}) log_ratio += log_psi_change(node, 1);
  for (const Node node : {cut.from, cut.to}) log_ratio += log_psi_change(node, -1);
  NodeSet seen(n_);
  for (const auto& [node, before] : forest_.changes()) {
    if (!seen.contains(node)) log_ratio += space_.log(before.size) - space_.log(forest_.size(node));
    seen.insert(node);
  }

  const double pairs = static_cast<double>(forest_.size(roots[a])) * forest_.size(roots[b]);
  bool accepted = std::min(forest_.size(roots[a]), forest_.size(roots[b])) > 1;
  if (accepted) {
    take_survey(roots, proposal_);
    log_ratio += proposal_.log_trees - survey_.log_trees + random_.exponential() +
                 std::log(crossings * tree_size(a) * tree_size(b) / pairs);
    // Counting the proposal's crossings takes a pass over the edges, and there are at least two.
    accepted = log_ratio > std::log(2.0) &&
               log_ratio > std::log(static_cast<double>(count_crossings(proposal_, running)));
  }
  if (accepted) return std::swap(survey_, proposal_);
  forest_.undo();
  for (const Node node : {joint.from, joint.to}) --degrees_[node];
  for (const Node node : {cut.from, cut.to}) ++degrees_[node];
}

}  // namespace coterie
