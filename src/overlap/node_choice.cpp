#include "overlap/node_choice.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

namespace coterie {
namespace {

// Rounds of EM for the shares of a set. They start close, and each visit goes on from the last.
constexpr int kShareRounds = 2;
// A change must gain this many nats, or the unfinished shares alone would move nodes to and fro.
constexpr double kLeastNodeGain = 0.05;
// EM stops early once the shares move by less than this in all.
constexpr double kSettledShares = 0.01;
// A rough gain ignores the prior of the shares, which can make up for a few nats.
constexpr double kRoughGainSlack = 4;
// To replace a community, another needs this share of its edges.
constexpr double kLeastEdgesToExchange = 0.6;
constexpr double kNoGain = -std::numeric_limits<double>::infinity();

// A weighted sum of logs. Factors of weight 1 are multiplied, which saves nearly all the logs.
class LogSum {
 public:
  void add(double weight, double factor) {
    constexpr double kFar = 1e200;
    if (weight != 1) {
      sum_ += weight * std::log(factor);
    } else if (product_ *= factor; product_ > kFar || product_ < 1 / kFar) {
      sum_ += std::log(std::exchange(product_, 1));
    }
  }
  double value() const { return sum_ + std::log(product_); }

 private:
  double sum_ = 0;
  double product_ = 1;
};

double random_share_of(const NodeFit& fit) {
  return std::max(1 - inner_share(fit.memberships), kLeastRandomShare);
}

// A pair of nodes has at most one edge, which a Poisson model does not know, so it undervalues a
// dense community. To first order, the Bernoulli likelihood adds half of each edge's probability.
double gain_by_saturation(double rate, const NodeEdges::Edge& edge) {
  return (std::min(rate * edge.by_chance, 1.0) - std::min(edge.by_chance, 1.0)) / 2;
}

}  // namespace

// A community that no neighbour has is dropped.
void NodeChooser::start_from_cover(Node node, NodeEdges::Scope scope) {
  node_.gather(node, scope);
  best_.memberships.clear();
  for (const Membership& own : cover_.of(node)) {
    if (node_.find(own.community) != nullptr) best_.memberships.push_back(own);
  }
}

// The E step: each edge is divided among the communities in proportion to their rates for it.
void NodeChooser::count_ends(NodeFit& fit) const {
  const std::vector<NodeEdges::Edge>& edges = node_.edges();
  const double random = random_share_of(fit);
  fit.rates.resize(edges.size());
  for (std::size_t at = 0; at < edges.size(); ++at)
    fit.rates[at] = random_rate(random, edges[at].random_ratio, node_.mean_random_share());
  for (const Membership& own : fit.memberships) {
    for (const auto [at, ratio] : node_.find(own.community)->ratios)
      fit.rates[at] += own.share * ratio;
  }
  fit.ends.inner.clear();
  double rest = node_.degree();
  for (const Membership& own : fit.memberships) {
    double ends = 0;
    for (const auto [at, ratio] : node_.find(own.community)->ratios)
      ends += edges[at].weight * ratio / fit.rates[at];
    fit.ends.inner.push_back(own.share * ends);
    rest -= own.share * ends;
  }
  fit.ends.random = std::max(rest, 0.0);
}

double NodeChooser::log_lik_of_edge(Node position) const {
  const NodeEdges::Edge& edge = node_.edges()[position];
  const double rate = best_.rates[position];
  return edge.weight * std::log(rate) + gain_by_saturation(rate, edge);
}

// The shares are posterior means. The score is the collapsed variational bound: the likelihood at
// those shares, with the part that the counts of ends have in it replaced by its integral.
void NodeChooser::fit_shares(NodeFit& fit, int rounds) const {
  const SharePrior& prior = model_.shares();
  const std::size_t count = fit.memberships.size();
  count_ends(fit);
  for (int round = 0; round < rounds && count > 0; ++round) {
    const double inner = node_.degree() - fit.ends.random;
    const double per_end = (inner + prior.inner_ends) /
                           (node_.degree() + prior.inner_ends + prior.random_ends) /
                           (inner + static_cast<double>(count) * prior.evenness);
    double moved = 0;
    for (std::size_t i = 0; i < count; ++i) {
      const auto share = static_cast<float>((fit.ends.inner[i] + prior.evenness) * per_end);
      moved += std::abs(share - std::exchange(fit.memberships[i].share, share));
    }
    count_ends(fit);
    if (moved < kSettledShares) break;
  }
  LogSum log_lik;
  double saturation = 0;
  for (std::size_t at = 0; at < fit.rates.size(); ++at) {
    log_lik.add(node_.edges()[at].weight, fit.rates[at]);
    saturation += gain_by_saturation(fit.rates[at], node_.edges()[at]);
  }
  fit.log_lik = log_lik.value() + saturation;
  fit.log_shares = model_.log_ends(fit.ends) - fit.ends.random * std::log(random_share_of(fit));
  fit.log_set = model_.log_set(count);
  for (std::size_t i = 0; i < count; ++i) {
    fit.log_shares -= fit.ends.inner[i] * std::log(fit.memberships[i].share);
    fit.log_set += node_.find(fit.memberships[i].community)->log_prior;
  }
}

// Each candidate takes a share from all the present ones alike, which is quick to score.
NodeChooser::Step NodeChooser::best_addition(const NodeFit& fit, Span<Label> barred) const {
  const std::vector<NodeEdges::Edge>& edges = node_.edges();
  Step best{{kNoLabel, 0}, kNoGain, 0};
  const double even = 1 / (static_cast<double>(fit.memberships.size()) + 2);
  for (const NodeEdges::Candidate& candidate : node_.candidates()) {
    const auto is_it = [&](const Membership& own) { return own.community == candidate.community; };
    if (candidate.ratios.empty() ||
        std::any_of(fit.memberships.begin(), fit.memberships.end(), is_it) ||
        std::find(barred.begin(), barred.end(), candidate.community) != barred.end()) {
      continue;
    }
    double ends = 0;
    for (const auto [at, ratio] : candidate.ratios)
      ends += edges[at].weight * even * ratio / (even * ratio + (1 - even) * fit.rates[at]);
    const double share = std::max(ends / (node_.degree() + 1), kLeastRandomShare);
    const double odds = share / (1 - share);
    LogSum log_lik;
    for (const auto [at, ratio] : candidate.ratios)
      log_lik.add(edges[at].weight, 1 + odds * ratio / fit.rates[at]);
    const double gain =
        log_lik.value() + node_.degree() * std::log(1 - share) + candidate.log_prior;
    if (gain > best.gain) best = {{candidate.community, static_cast<float>(share)}, gain, 0};
  }
  return best;
}

// Of the first few memberships, that whose loss would cost least. The others take its share alike.
NodeChooser::Step NodeChooser::best_drop(const NodeFit& fit, int among) const {
  // Keeps the log of a rate that rounding has used up finite.
  constexpr double kLeastLeft = 1e-12;
  Step best{{kNoLabel, 0}, kNoGain, 0};
  for (int place = 0; place < among; ++place) {
    const Membership own = fit.memberships[place];
    const NodeEdges::Candidate& candidate = *node_.find(own.community);
    LogSum log_lik;
    for (const auto [at, ratio] : candidate.ratios) {
      const double left = 1 - own.share * ratio / fit.rates[at];
      log_lik.add(node_.edges()[at].weight, std::max(left, kLeastLeft));
    }
    const double rest = std::max(1.0 - own.share, kLeastRandomShare);
    const double gain = log_lik.value() - node_.degree() * std::log(rest) - candidate.log_prior;
    if (gain > best.gain) best = {own, gain, place};
  }
  return best;
}

void NodeChooser::fit_with(const NodeFit& from, Membership added, NodeFit& fit) const {
  fit.memberships = from.memberships;
  for (Membership& own : fit.memberships) own.share *= 1 - added.share;
  fit.memberships.push_back(added);
  fit_shares(fit, kShareRounds);
}

void NodeChooser::fit_without(const NodeFit& from, int place, NodeFit& fit) const {
  fit.memberships = from.memberships;
  fit.memberships.erase(fit.memberships.begin() + place);
  fit_shares(fit, kShareRounds);
}

// A bound on the score of the empty set, whose random_rate() is at most 2.
double NodeChooser::most_without_communities() const {
  return node_.degree() * (std::log(2.0) + 0.5) + model_.log_set(0);
}

// A step is fitted in full only if its rough gain comes close to paying for it.
bool NodeChooser::improve() {
  const auto count = static_cast<int>(best_.memberships.size());
  const auto accept = [&](NodeFit& fit) {
    if (!(fit.score() > best_.score() + kLeastNodeGain)) return false;
    std::swap(best_, fit);
    return true;
  };
  const auto comes_close = [&](const Step& step, int new_count) {
    return step.gain + model_.log_set(new_count) - model_.log_set(count) > -kRoughGainSlack;
  };
  if (const Step added = best_addition(best_); added.membership.community != kNoLabel) {
    const std::vector<double>& ends = best_.ends.inner;
    const bool may_add = count < kMostMemberships && comes_close(added, count + 1);
    const bool may_exchange =
        count > 0 && node_.find(added.membership.community)->weight >=
                         kLeastEdgesToExchange * *std::min_element(ends.begin(), ends.end());
    if (may_add || may_exchange) fit_with(best_, added.membership, larger_);
    if (may_add && accept(larger_)) return true;
    if (may_exchange) {
      fit_without(larger_, count > 1 ? best_drop(larger_, count).place : 0, smaller_);
      if (accept(smaller_)) return true;
    }
  }
  if (count == 0 || (count == 1 && best_.score() > most_without_communities())) return false;
  const Step dropped = best_drop(best_, count);
  if (count > 1 && !comes_close(dropped, count - 1)) return false;
  fit_without(best_, dropped.place, smaller_);
  return accept(smaller_);
}

void NodeChooser::climb() {
  for (int step = 0; step < kMostMemberships; ++step) {
    if (!improve()) return;
  }
}

const NodeFit& NodeChooser::assess(Node node) {
  start_from_cover(node, NodeEdges::Scope::kOwnCommunities);
  fit_shares(best_, 0);
  return best_;
}

const NodeFit& NodeChooser::choose(Node node) {
  start_from_cover(node, NodeEdges::Scope::kAllCommunities);
  fit_shares(best_, kShareRounds);
  climb();
  if (!best_.memberships.empty()) return best_;
  const Membership first = best_addition(best_).membership;
  if (first.community == kNoLabel) return best_;
  // Edges that divide between two communities look random to either alone, so the first is forced.
  const double alone = best_.score();
  fit_with(best_, first, larger_);
  std::swap(best_, larger_);
  climb();
  if (!best_.memberships.empty() && best_.score() <= alone + kLeastNodeGain) {
    best_.memberships.clear();
    fit_shares(best_, 0);
  }
  return best_;
}

std::vector<Share> NodeChooser::chances(Node node) {
  start_from_cover(node, NodeEdges::Scope::kAllCommunities);
  fit_shares(best_, 0);
  return chances();
}

// The sets that count are the best one without any one community; with one of its rivals; and with
// a rival in place of its weakest community.
std::vector<Share> NodeChooser::chances() {
  constexpr int kRivals = 3;
  // A rival this unlikely is the last that is tried.
  constexpr double kFaintOdds = 1e-3;
  // Keeps the odds finite.
  constexpr double kWidestLogOdds = 100;
  const auto odds_of = [&](const NodeFit& fit) {
    return std::exp(std::min(fit.score() - best_.score(), kWidestLogOdds));
  };
  const auto count = static_cast<int>(best_.memberships.size());
  const int doubted = best_drop(best_, count).place;
  std::vector<Share> found;
  double without_doubted = 0;
  for (int place = 0; place < count; ++place) {
    fit_without(best_, place, smaller_);
    if (place == doubted) without_doubted = odds_of(smaller_);
    found.push_back({best_.memberships[place].community, 1 / (1 + odds_of(smaller_))});
  }
  double with_doubted = 1;
  Labels rivals;
  while (rivals.size() < kRivals) {
    const Membership rival = best_addition(best_, rivals).membership;
    if (rival.community == kNoLabel) break;
    rivals.push_back(rival.community);
    fit_with(best_, rival, larger_);
    if (count > 0) fit_without(larger_, doubted, smaller_);
    const double instead = count > 0 ? odds_of(smaller_) : 0;
    with_doubted += odds_of(larger_);
    without_doubted += instead;
    found.push_back({rival.community, odds_of(larger_) + instead});
    if (found.back().probability < kFaintOdds) break;
  }
  const double total = with_doubted + without_doubted;
  if (count > 0) found[doubted].probability = with_doubted / total;
  for (std::size_t i = count; i < found.size(); ++i) found[i].probability /= total;
  return found;
}

}  // namespace coterie
