#include "multilevel/block_search.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "multilevel/block_moves.h"

namespace coterie {
namespace {

// The model cannot pay for many more blocks than this times the root of the edges.
constexpr double kFirstBlocks = 0.7;
// Sweeps at the very end.
constexpr int kLastSweeps = 10;
// Blocks form in drawn sweeps this cool. Greedy ones freeze the random labels, and warm ones are
// slow.
constexpr double kFormingTemperature = 0.5;
// Drawn sweeps let the halves of a block drift apart.
constexpr int kPartingSweeps = 6;
constexpr int kCoolingSweeps = 4;
// Halving is repeated while it raises the evidence by this share.
constexpr double kWorthwhileHalving = 0.003;
// Searches that run side by side. A number that followed the threads would change the result.
constexpr int kChains = 2;

struct Valued {
  Blocks blocks;
  double value = -1e300;
};

class BlockSearch {
 public:
  BlockSearch(const Graph& graph, const BlockTerms& terms, std::optional<BlockNumbers> k,
              Context& context)
      : graph_(graph),
        classes_(graph, terms, context),
        fixed_(k.has_value()),
        fewest_(k.value_or(BlockNumbers{{1, 1}})),
        whole_(split_by_mode(graph.modes(), Partition::whole(graph.nodes()))),
        baseline_(BlockState(classes_, whole_).value()),
        context_(context) {}

  Blocks run(const BlockOptions& options) {
    Valued best = fixed_ ? Valued() : Valued{whole_, 0};
    const auto first_descent = [&](int chain, Random& random) {
      const bool given = options.start && (chain == 0 || options.only_from_start);
      const Blocks start = given ? capped(*options.start) : whole_;
      if (given && (chain == 0) && options.only_from_start && has_enough(start))
        return descend(mover(start, random));
      const double wanted = kFirstBlocks * std::sqrt(static_cast<double>(graph_.edges()));
      BlockMover formed = mover(divided(start, wanted, random), random);
      formed.draw(pace_.forming_sweeps, kFormingTemperature);
      return descend(std::move(formed));
    };
    if (options.brisk) pace_ = kBriskPace;
    keep_best_chain(best, first_descent);
    const Partition& found = best.blocks.partition;
    if (options.brisk && options.effort.refines && graph_.edge_ends() <= kLargeGraph &&
        (found.k < kFewestBlocksForBriskPace || !is_decisive(found, best.value))) {
      pace_ = kCarefulPace;
      keep_best_chain(best, first_descent);
    }
    for (int round = 0; round < options.effort.most_halvings; ++round) {
      context_.progress("Finding blocks", (round + 1.0) / (options.effort.most_halvings + 1));
      const double before = best.value;
      keep_best_chain(best, [&](int, Random& random) {
        BlockMover halves =
            mover(divided(best.blocks, 2.0 * best.blocks.partition.k, random), random);
        halves.draw(kPartingSweeps, 1);
        return descend(std::move(halves));
      });
      if (best.value - before <= kWorthwhileHalving * std::abs(before)) break;
    }
    keep_best_chain(best, [&](int chain, Random& random) {
      BlockMover cooled = mover(best.blocks, random);
      for (int step = chain * kCoolingSweeps; step > 0; --step)
        cooled.draw(1, 1.0 * step / kCoolingSweeps);
      return finish(std::move(cooled));
    });
    return std::move(best.blocks);
  }

  Blocks merge_down(Blocks blocks) {
    Random random(context_.seed());
    return finish(mover(descend(mover(std::move(blocks), random)).blocks, random)).blocks;
  }

 private:
  BlockMover mover(Blocks blocks, Random& random) const {
    return {BlockState(classes_, std::move(blocks)), Random(random.bits()), context_};
  }
  Valued valued(const BlockMover& mover) const {
    return {mover.state().blocks(), mover.state().value() - baseline_};
  }

  // The chains of a large graph take turns, since each of its steps uses the threads.
  template <class Chain>
  void keep_best_chain(Valued& best, const Chain& chain) {
    const std::uint64_t seed = context_.seed();
    std::array<Valued, kChains> found;
    const auto run = [&](Offset i) {
      Random random(seed, i);
      found[i] = chain(static_cast<int>(i), random);
    };
    if (graph_.edge_ends() <= kEndsForThreadedSteps) {
      context_.run(kChains, run);
    } else {
      for (int i = 0; i < kChains; ++i) run(i);
    }
    for (Valued& one : found) {
      if (one.value > best.value) best = std::move(one);
    }
  }

  bool has_enough(const Blocks& blocks) const {
    const Label rows = blocks.row_labels > 0 ? blocks.row_labels : blocks.partition.k;
    return rows >= fewest_.in_mode[0] &&
           (blocks.row_labels == 0 || blocks.partition.k - rows >= fewest_.in_mode[1]);
  }

  // A start with too many groups for the table has some of them lumped together.
  Blocks capped(Partition start) const {
    const Label most = kMostDenseCommunities / whole_.partition.k;
    for (Label& label : start.labels) label %= most;
    return split_by_mode(graph_.modes(), Partition::of(std::move(start.labels)));
  }

  // Deals each block's nodes at random into as many parts as make about `wanted` blocks in all.
  Blocks divided(const Blocks& blocks, double wanted, Random& random) const {
    const Partition& before = blocks.partition;
    const double least = 2 * std::max(fewest_.in_mode[0], fewest_.in_mode[1]) * whole_.partition.k;
    const double times =
        std::min<double>(std::max(wanted, least), kMostDenseCommunities) / before.k;
    Labels firsts{0};
    for (Label block = 0; block < before.k; ++block)
      firsts.push_back(std::max(firsts.back() + 1, static_cast<Label>((block + 1) * times)));
    std::vector<Node> order = Partition::singletons(graph_.nodes()).labels;
    random.shuffle(order.data(), graph_.nodes());
    std::vector<Node> dealt(before.k);
    Labels labels(graph_.nodes());
    for (const Node node : order) {
      const Label block = before.labels[node];
      labels[node] = firsts[block] + dealt[block]++ % (firsts[block + 1] - firsts[block]);
    }
    return split_by_mode(graph_.modes(), Partition::of(std::move(labels)));
  }

  // The best partition on the way down, or with k given the last.
  Valued descend(BlockMover mover) const {
    Valued best;
    for (;;) {
      mover.settle(pace_.round_sweeps);
      const Label k = mover.state().k();
      if (!fixed_ && mover.state().value() - baseline_ > best.value) best = valued(mover);
      if (best.value > 0 && k < pace_.share_below_best * best.blocks.partition.k) return best;
      const auto share = [&](double part) { return std::max(static_cast<int>(part * k), 1); };
      if (!mover.merge(share(pace_.merged_share), share(pace_.forced_share), fewest_)) break;
    }
    if (!fixed_) return best;
    Valued last = finish(std::move(mover));
    // Blocks that are too few lose to any that are enough.
    if (!has_enough(last.blocks)) last.value = -1e299;
    return last;
  }

  Valued finish(BlockMover mover) const {
    for (bool merged = true; merged;) {
      mover.doubt_all();
      mover.settle(kLastSweeps);
      merged = false;
      while (!fixed_ && mover.merge(1, 0, fewest_)) {
        merged = true;
        mover.settle(pace_.round_sweeps);
      }
    }
    return valued(mover);
  }

  const Graph& graph_;
  EdgeClasses classes_;
  bool fixed_;
  BlockNumbers fewest_;
  Blocks whole_;
  double baseline_;
  Context& context_;
  Pace pace_ = kCarefulPace;
};

const Graph& graph_of(const Model& model) { return model.graph().resident().value(); }

// The terms that pay for these blocks.
BlockTerms terms_of(const Model& model, const Blocks& blocks, bool degrees) {
  if (model.marks() == nullptr && !model.graph().is_directed()) return {degrees};
  const BlockScore score = model.blocks(blocks.partition);
  return {degrees, score.uses_direction, score.of_weights > 0 ? model.marks() : nullptr};
}

}  // namespace

Blocks find_blocks(const Model& model, const BlockOptions& options, Context& context) {
  const Graph& graph = graph_of(model);
  context.progress("Finding blocks", 0);
  BlockTerms terms{true, graph.is_directed(), model.marks()};
  Blocks best = BlockSearch(graph, terms, options.k, context).run(options);
  while (terms.weights != nullptr || terms.direction) {
    if (terms.weights == nullptr) terms.direction = false;
    terms.weights = nullptr;
    Blocks other = BlockSearch(graph, terms, options.k, context).run(options);
    if (model.blocks(other.partition).evidence > model.blocks(best.partition).evidence)
      best = std::move(other);
  }
  return best;
}

Blocks disregard_degrees(const Model& model, Blocks blocks, bool keep_k, Context& context) {
  const BlockNumbers numbers = BlockNumbers::of(blocks.partition.k, blocks.row_labels);
  BlockSearch search(graph_of(model), terms_of(model, blocks, false),
                     keep_k ? std::optional(numbers) : std::nullopt, context);
  return search.merge_down(std::move(blocks));
}

BlockFit complete_blocks(const Graph& graph, const Core& core, const Model& model, Blocks blocks,
                         bool degrees, Context& context) {
  const EdgeClasses classes(core.graph(), terms_of(model, blocks, degrees), context);
  ListedPosterior posterior =
      BlockMover(BlockState(classes, blocks), Random(0), context).posterior();
  std::vector<Offset> starts = filled<Offset>(Offset{graph.nodes()} + 1);
  for (Node node = 0; node < core.graph().nodes(); ++node)
    starts[core.original(node) + 1] = posterior.starts[node + 1] - posterior.starts[node];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  posterior.starts = std::move(starts);

  Partition& partition = blocks.partition;
  const Modes modes{graph.modes().of, blocks.row_labels};
  std::vector<double> spread = partition.sizes();
  Label largest[2] = {};
  for (int mode = 0; mode < modes.count(); ++mode) {
    const auto first = spread.begin() + modes.first(mode);
    const auto last = spread.begin() + modes.last(mode, partition.k);
    largest[mode] = static_cast<Label>(std::max_element(first, last) - spread.begin());
    const double nodes = std::accumulate(first, last, 0.0);
    std::for_each(first, last, [&](double& size) { size /= nodes; });
  }
  partition.labels = core.widen(std::move(partition.labels), kNoLabel);
  for (Node node = 0; node < graph.nodes(); ++node) {
    if (partition.labels[node] == kNoLabel) partition.labels[node] = largest[modes.of_node(node)];
  }
  return {std::move(blocks), std::move(posterior), std::move(spread)};
}

}  // namespace coterie
