#include "overlap/node_choice.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "model/logs.h"

namespace coterie {
namespace {

// Rounds of EM for the shares of a set. They start close, and each visit goes on from the last.
constexpr int kShareRounds = 2;
// A change must gain this many nats, or the unfinished shares alone would move nodes to and fro.
constexpr double kLeastNodeGain = 0.05;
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

}  // namespace

double NodeChooser::random_share(const NodeFit& fit) {
  return std::max(1 - inner_share(fit.memberships), kLeastRandomShare);
}

// A node is never its own neighbour, so its own ends are taken out of each volume.
void NodeChooser::gather(Node node) {
  const CoverTotals& totals = cover_.totals();
  const Span<Node> neighbors = graph_.list(node);
  degree_ = cover_.degree(node);
  const double counted = node < cover_.counted() ? degree_ : 0;
  const double all_others = totals.volume - counted;
  const auto scale = [&](double volume, double share) {
    return all_others / std::max(volume - counted * share, kLeastRandomShare);
  };
  const double random_scale = scale(totals.random_volume, cover_.random_share(node));
  mean_random_share_ = 1 / random_scale;
  // Strengths count like repeated edges, so they never saturate.
  const double chance_per_end = graph_.weights() == nullptr ? degree_ / all_others : 0;
  weights_.resize(neighbors.size());
  by_chance_.resize(neighbors.size());
  random_ratios_.resize(neighbors.size());
  ratios_.clear();
  for (Node at = 0; at < neighbors.size(); ++at) {
    weights_[at] = graph_.weight(graph_.offset(node) + at);
    by_chance_[at] = chance_per_end * cover_.degree(neighbors[at]);
    random_ratios_[at] = cover_.random_share(neighbors[at]) * random_scale;
    for (const Membership& own : cover_.of(neighbors[at]))
      ratios_.push_back({own.community, at, own.share});
  }
  std::sort(ratios_.begin(), ratios_.end(), [](const Ratio& a, const Ratio& b) {
    return std::pair(a.community, a.position) < std::pair(b.community, b.position);
  });
  const double log_others =
      std::log(std::max(totals.memberships - static_cast<double>(cover_.of(node).size()), 1.0));
  candidates_.clear();
  Ratio* const end = ratios_.data() + ratios_.size();
  for (Ratio* next = ratios_.data(); next < end;) {
    const Ratio* first = next;
    const Label community = first->community;
    const double own = cover_.share(node, community);
    const double factor = scale(totals.volumes[community], own);
    for (; next < end && next->community == community; ++next) next->ratio *= factor;
    const double log_size = log_of_count(totals.sizes[community] - (own > 0));
    candidates_.push_back({community, {first, next}, log_size - log_others});
  }
}

const NodeChooser::Candidate* NodeChooser::find(Label community) const {
  const auto found = std::lower_bound(
      candidates_.begin(), candidates_.end(), community,
      [](const Candidate& candidate, Label label) { return candidate.community < label; });
  return found != candidates_.end() && found->community == community ? &*found : nullptr;
}

// A community that no neighbour has is dropped.
void NodeChooser::start_from_cover(Node node) {
  gather(node);
  best_.memberships.clear();
  for (const Membership& own : cover_.of(node)) {
    if (find(own.community) != nullptr) best_.memberships.push_back(own);
  }
}

// The E step: each edge is divided among the communities in proportion to their rates for it.
void NodeChooser::count_ends(NodeFit& fit) const {
  const double random = random_share(fit);
  fit.rates.resize(random_ratios_.size());
  for (std::size_t at = 0; at < fit.rates.size(); ++at)
    fit.rates[at] = random_rate(random, random_ratios_[at], mean_random_share_);
  for (const Membership& own : fit.memberships) {
    for (const Ratio& edge : find(own.community)->ratios)
      fit.rates[edge.position] += own.share * edge.ratio;
  }
  fit.ends.inner.clear();
  double rest = degree_;
  for (const Membership& own : fit.memberships) {
    double ends = 0;
    for (const Ratio& edge : find(own.community)->ratios)
      ends += weights_[edge.position] * edge.ratio / fit.rates[edge.position];
    fit.ends.inner.push_back(own.share * ends);
    rest -= own.share * ends;
  }
  fit.ends.random = std::max(rest, 0.0);
}

// A pair of nodes has at most one edge, which a Poisson model does not know, so it undervalues a
// dense community. To first order, the Bernoulli likelihood adds half of each edge's probability.
double NodeChooser::gain_by_saturation(double rate, std::size_t position) const {
  const double by_chance = by_chance_[position];
  return (std::min(rate * by_chance, 1.0) - std::min(by_chance, 1.0)) / 2;
}

double NodeChooser::log_lik_of_edge(Node position) const {
  const double rate = best_.rates[position];
  return weights_[position] * std::log(rate) + gain_by_saturation(rate, position);
}

// The shares are posterior means. The score is the collapsed variational bound: the likelihood at
// those shares, with the part that the counts of ends have in it replaced by its integral.
void NodeChooser::fit_shares(NodeFit& fit, int rounds) const {
  const SharePrior& prior = model_.shares();
  const std::size_t count = fit.memberships.size();
  count_ends(fit);
  for (int round = 0; round < rounds && count > 0; ++round) {
    const double inner = degree_ - fit.ends.random;
    const double per_end = (inner + prior.inner_ends) /
                           (degree_ + prior.inner_ends + prior.random_ends) /
                           (inner + static_cast<double>(count) * prior.evenness);
    for (std::size_t i = 0; i < count; ++i)
      fit.memberships[i].share = static_cast<float>((fit.ends.inner[i] + prior.evenness) * per_end);
    count_ends(fit);
  }
  LogSum log_lik;
  double saturation = 0;
  for (std::size_t at = 0; at < fit.rates.size(); ++at) {
    log_lik.add(weights_[at], fit.rates[at]);
    saturation += gain_by_saturation(fit.rates[at], at);
  }
  fit.log_lik = log_lik.value() + saturation;
  fit.log_shares = prior.log_ends(fit.ends) - fit.ends.random * std::log(random_share(fit));
  fit.log_set = model_.log_set(count);
  for (std::size_t i = 0; i < count; ++i) {
    fit.log_shares -= fit.ends.inner[i] * std::log(fit.memberships[i].share);
    fit.log_set += find(fit.memberships[i].community)->log_prior;
  }
}

// Each candidate takes a share from all the present ones alike, which is quick to score.
Membership NodeChooser::best_addition(const NodeFit& fit, Span<Label> barred) const {
  Membership best{kNoLabel, 0};
  double best_gain = kNoGain;
  const double even = 1 / (static_cast<double>(fit.memberships.size()) + 2);
  for (const Candidate& candidate : candidates_) {
    const auto is_it = [&](const Membership& own) { return own.community == candidate.community; };
    if (std::any_of(fit.memberships.begin(), fit.memberships.end(), is_it)) continue;
    if (std::find(barred.begin(), barred.end(), candidate.community) != barred.end()) continue;
    double ends = 0;
    for (const Ratio& edge : candidate.ratios) {
      const double rate = even * edge.ratio;
      ends += weights_[edge.position] * rate / (rate + (1 - even) * fit.rates[edge.position]);
    }
    const double share = std::max(ends / (degree_ + 1), kLeastRandomShare);
    const double odds = share / (1 - share);
    LogSum log_lik;
    for (const Ratio& edge : candidate.ratios)
      log_lik.add(weights_[edge.position], 1 + odds * edge.ratio / fit.rates[edge.position]);
    const double gain = log_lik.value() + degree_ * std::log(1 - share) + candidate.log_prior;
    if (gain <= best_gain) continue;
    best_gain = gain;
    best = {candidate.community, static_cast<float>(share)};
  }
  return best;
}

// Of the first few memberships, the place of that whose loss would cost least.
int NodeChooser::weakest(const NodeFit& fit, int among) const {
  // Keeps the log of a rate that rounding has used up finite.
  constexpr double kLeastLeft = 1e-12;
  int place = 0;
  double best_gain = kNoGain;
  for (int i = 0; i < among && among > 1; ++i) {
    const double share = fit.memberships[i].share;
    const Candidate& candidate = *find(fit.memberships[i].community);
    LogSum log_lik;
    for (const Ratio& edge : candidate.ratios) {
      const double left = 1 - share * edge.ratio / fit.rates[edge.position];
      log_lik.add(weights_[edge.position], std::max(left, kLeastLeft));
    }
    const double gain = log_lik.value() - degree_ * std::log(1 - share) - candidate.log_prior;
    if (gain <= best_gain) continue;
    best_gain = gain;
    place = i;
  }
  return place;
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

bool NodeChooser::improve() {
  const auto count = static_cast<int>(best_.memberships.size());
  const auto accept = [&](NodeFit& fit) {
    if (!(fit.score() > best_.score() + kLeastNodeGain)) return false;
    std::swap(best_, fit);
    return true;
  };
  if (const Membership added = best_addition(best_); added.community != kNoLabel) {
    fit_with(best_, added, larger_);
    if (count < kMostMemberships && accept(larger_)) return true;
    if (count > 0) {
      fit_without(larger_, weakest(larger_, count), smaller_);
      if (accept(smaller_)) return true;
    }
  }
  if (count == 0) return false;
  fit_without(best_, weakest(best_, count), smaller_);
  return accept(smaller_);
}

void NodeChooser::climb() {
  for (int step = 0; step < kMostMemberships; ++step) {
    if (!improve()) return;
  }
}

const NodeFit& NodeChooser::assess(Node node) {
  start_from_cover(node);
  fit_shares(best_, 0);
  return best_;
}

const NodeFit& NodeChooser::choose(Node node) {
  start_from_cover(node);
  fit_shares(best_, kShareRounds);
  climb();
  if (!best_.memberships.empty() || candidates_.empty()) return best_;
  // Edges that divide between two communities look random to either alone, so the first is forced.
  const double alone = best_.score();
  fit_with(best_, best_addition(best_), larger_);
  std::swap(best_, larger_);
  climb();
  if (!best_.memberships.empty() && best_.score() <= alone + kLeastNodeGain) {
    best_.memberships.clear();
    fit_shares(best_, 0);
  }
  return best_;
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
  const int doubted = weakest(best_, count);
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
    const Membership rival = best_addition(best_, rivals);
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
