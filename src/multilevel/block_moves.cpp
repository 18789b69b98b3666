#include "multilevel/block_moves.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <utility>

#include "coterie/parallel.h"

namespace coterie {
namespace {

// The blocks that get their exact gain: for a node, and for a merge.
constexpr int kMoveChoices = 3;
constexpr int kMergeChoices = 4;
// The table is rarely wrong by more than this many nats about which of two blocks suits a node.
constexpr float kRankingError = 3;
constexpr float kEverything = std::numeric_limits<float>::infinity();
// A node is in doubt while its block leads by less than this at temperature 0, or by less than so
// many times the temperature. A neighbour's move, and each sweep, wear its lead down.
constexpr float kSureLead = 0.5F;
constexpr float kSureTemperatures = 4;
constexpr float kWearOfMove = 0.25F;
constexpr float kWearOfSweep = 0.25F;
// Sweeps end once one gains less than this many nats for each node.
constexpr double kSettledGain = 2e-3;
constexpr double kLeastBlockGain = 1e-7;
// A batch is a small share of the graph, so that few proposals go stale.
constexpr Offset kBlockBatches = 64;
constexpr Offset kNodesInTask = 128;
// A smaller probability is not listed.
constexpr double kLeastListed = 1e-4;
// A block that ranks so many nats below the best is far too unlikely to be listed.
constexpr float kListedReach = 20;

}  // namespace

BlockMover::BlockMover(BlockState state, Random random, Context& context)
    : state_(std::move(state)),
      random_(random),
      context_(context),
      order_(state_.classes().graph().nodes()),
      leads_(order_.size()) {
  std::iota(order_.begin(), order_.end(), 0);
  random_.shuffle(order_.data(), static_cast<Node>(order_.size()));
}

void BlockMover::doubt_all() { std::fill(leads_.begin(), leads_.end(), 0); }

Span<BlockMover::Choice> BlockMover::weigh_choices(Scratch& scratch, int most, float reach) const {
  const Mobile& mobile = scratch.mobile;
  const BlockRanks::Ranked best =
      ranks_.rank(state_, mobile, most, reach, scratch.ranks, context_.simd());
  const double leaving = state_.gain_of_leaving(mobile);
  for (int i = 0; i < best.count; ++i)
    scratch.choices[i] = {best.blocks[i], leaving + state_.gain_of_joining(mobile, best.blocks[i])};
  return {scratch.choices.data(), scratch.choices.data() + best.count};
}

// Returns kNoLabel if the node stays.
Label BlockMover::choose(Node node, double temperature, Scratch& scratch, Random& random) {
  leads_[node] -= kWearOfSweep;
  if (leads_[node] > kSureLead + kSureTemperatures * temperature) return kNoLabel;
  if (state_.size(state_.blocks().partition.labels[node]) == 1) return kNoLabel;
  state_.describe_node(node, scratch.mobile);
  const Span<Choice> choices = weigh_choices(scratch, kMoveChoices, kRankingError);
  Choice best{kNoLabel, kLeastBlockGain};
  double rival = -kEverything;
  for (const Choice& choice : choices) {
    rival = std::max(rival, std::min(choice.gain, best.gain));
    if (choice.gain > best.gain) best = choice;
  }
  leads_[node] = static_cast<float>(best.gain - rival);
  if (temperature == 0 || leads_[node] > kSureLead + kSureTemperatures * temperature)
    return best.to;
  Label drawn = kNoLabel;
  double total = std::exp(-best.gain / temperature);
  for (const Choice& choice : choices) {
    const double odds = std::exp((choice.gain - best.gain) / temperature);
    total += odds;
    if (random.uniform() * total < odds) drawn = choice.to;
  }
  if (drawn != best.to) leads_[node] = 0;
  return drawn;
}

void BlockMover::apply(Node node, const Mobile& mobile, Label to) {
  state_.move(node, mobile, to);
  for (const Node next : state_.classes().graph().neighbors(node)) leads_[next] -= kWearOfMove;
}

void BlockMover::sweep(double temperature) {
  ranks_.tabulate(state_);
  const auto nodes = static_cast<Offset>(order_.size());
  if (state_.classes().graph().edge_ends() <= kEndsForThreadedSteps) {
    context_.checkpoint();
    for (const Node node : order_) {
      const Label to = choose(node, temperature, scratch_, random_);
      if (to != kNoLabel) apply(node, scratch_.mobile, to);
    }
    return;
  }
  for (const Range<Offset> batch : even_chunks(nodes, divide_up(nodes, kBlockBatches))) {
    const std::uint64_t seed = random_.bits();
    Labels proposed(batch.size());
    for_chunks(context_, even_chunks(batch.size(), kNodesInTask), [&](Range<Offset> task) {
      Scratch scratch;
      Random random(seed, task.index);
      for (Offset i = task.begin; i < task.end; ++i)
        proposed[i] = choose(order_[batch.begin + i], temperature, scratch, random);
    });
    Mobile& mobile = scratch_.mobile;
    for (Offset i = 0; i < batch.size(); ++i) {
      if (proposed[i] == kNoLabel) continue;
      state_.describe_node(order_[batch.begin + i], mobile);
      if (state_.size(mobile.from) == 1) continue;
      if (temperature > 0 ||
          state_.gain_of_leaving(mobile) + state_.gain_of_joining(mobile, proposed[i]) >
              kLeastBlockGain) {
        apply(order_[batch.begin + i], mobile, proposed[i]);
      }
    }
  }
}

void BlockMover::settle(int sweeps) {
  double value = sweeps > 1 ? state_.value() : 0;
  while (sweeps-- > 0) {
    sweep(0);
    if (sweeps == 0) return;
    const double before = std::exchange(value, state_.value());
    if (value - before < kSettledGain * static_cast<double>(order_.size())) return;
  }
}

void BlockMover::draw(int sweeps, double temperature) {
  while (sweeps-- > 0) sweep(temperature);
}

bool BlockMover::merge(int most, int forced, const BlockNumbers& fewest) {
  ranks_.tabulate(state_);
  const Label k = state_.k();
  const auto mode_of = [&](Label block) { return state_.first_peer(block) > 0 ? 1 : 0; };
  double spare[2] = {};
  double shared[2] = {};
  for (const Label block : {0, k - 1}) {
    const int mode = mode_of(block);
    spare[mode] = state_.last_peer(block) - state_.first_peer(block) - fewest.in_mode[mode];
    if (spare[mode] > 0) shared[mode] = state_.gain_of_one_fewer(block);
  }
  std::vector<std::pair<Label, Choice>> merges = collect_chunks<std::pair<Label, Choice>>(
      context_, even_chunks(k, kNodesInTask), [&](Range<Label> range, auto& found) {
        Scratch scratch;
        for (Label block = range.begin; block < range.end; ++block) {
          if (spare[mode_of(block)] <= 0) continue;
          state_.describe_block(block, scratch.mobile);
          for (const Choice& choice : weigh_choices(scratch, kMergeChoices, kEverything))
            found.push_back({block, {choice.to, choice.gain + shared[mode_of(block)]}});
        }
      });
  if (merges.empty()) return false;
  std::stable_sort(merges.begin(), merges.end(),
                   [](const auto& a, const auto& b) { return a.second.gain > b.second.gain; });
  const bool gaining = merges[0].second.gain > 0;
  int left = gaining ? most : forced;
  // A block merges once in a round. One whose best partner is taken waits for the next.
  Labels hosts = Partition::singletons(k).labels;
  Mask changed(k);
  Mask waiting(k);
  for (const auto& [block, choice] : merges) {
    if (left == 0 || (gaining && choice.gain <= 0)) break;
    if (changed[block] || changed[choice.to]) waiting[block] = !gaining;
    if (changed[block] || changed[choice.to] || waiting[block] || spare[mode_of(block)] <= 0)
      continue;
    hosts[block] = choice.to;
    changed[block] = changed[choice.to] = 1;
    --spare[mode_of(block)];
    --left;
  }
  const Labels& labels = state_.blocks().partition.labels;
  for (std::size_t node = 0; node < labels.size(); ++node) {
    if (changed[labels[node]]) leads_[node] = 0;
  }
  state_.merge(hosts);
  return state_.k() < k;
}

ListedPosterior BlockMover::posterior() {
  ranks_.tabulate(state_);
  const Graph& graph = state_.classes().graph();
  ListedPosterior posterior{filled<Offset>(Offset{graph.nodes()} + 1), {}};
  posterior.shares = collect_chunks<Share>(
      context_, node_chunks(graph), [&](NodeRange range, std::vector<Share>& shares) {
        Scratch scratch;
        for (Node node = range.begin; node < range.end; ++node) {
          state_.describe_node(node, scratch.mobile);
          const std::size_t first = shares.size();
          shares.push_back({scratch.mobile.from, 1});
          double total = 1;
          for (const Choice& choice :
               weigh_choices(scratch, BlockRanks::kMostRanked, kListedReach)) {
            const double odds = std::exp(std::min(choice.gain, -kLeastBlockGain));
            if (odds < kLeastListed) continue;
            shares.push_back({choice.to, odds});
            total += odds;
          }
          for (std::size_t i = first; i < shares.size(); ++i) shares[i].probability /= total;
          posterior.starts[node + 1] = static_cast<Offset>(shares.size() - first);
        }
      });
  std::partial_sum(posterior.starts.begin(), posterior.starts.end(), posterior.starts.begin());
  return posterior;
}

}  // namespace coterie
