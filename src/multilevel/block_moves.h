// The steps of the search for blocks. Any block may suit a node, and not only its neighbours'. So
// all blocks are ranked, and the best few get their exact gain.
//
// On a large graph, threads propose the moves of a batch, and one thread takes those whose gain
// still stands. The batches depend on the graph alone, so the result does not depend on the
// threads.
#pragma once

#include <array>
#include <vector>

#include "coterie/random.h"
#include "multilevel/block_ranks.h"
#include "multilevel/planted_model.h"

namespace coterie {

// Above this many edge ends, the steps use the threads themselves.
constexpr Offset kEndsForThreadedSteps = Offset{1} << 20;

class BlockMover {
 public:
  BlockMover(BlockState state, Random random, Context& context);

  const BlockState& state() const { return state_; }

  // Moves each node that is in doubt to its best block, and empties none. It stops after `sweeps`,
  // or once a sweep gains next to nothing.
  void settle(int sweeps);
  // Each node that is in doubt draws its block with odds exp(gain / temperature).
  void draw(int sweeps, double temperature);
  // Makes every node due a visit.
  void doubt_all();

  // Merges up to `most` pairs of blocks, the best first, and leaves each mode at least `fewest`.
  // Where some merges gain it makes only those, and otherwise `forced`. Returns whether it made
  // any.
  bool merge(int most, int forced, const BlockNumbers& fewest);

  // Each node's probabilities, given all other labels. Its own block is never less likely than
  // another, which could otherwise be so for a block's last node.
  ListedPosterior posterior();

 private:
  struct Choice {
    Label to;
    double gain;
  };
  struct Scratch {
    Mobile mobile;
    std::vector<float> ranks;
    std::array<Choice, BlockRanks::kMostRanked> choices;
  };

  // The exact gains of up to `most` of the best other blocks. They lie in `scratch`.
  Span<Choice> weigh_choices(Scratch& scratch, int most, float reach) const;
  Label choose(Node node, double temperature, Scratch& scratch, Random& random);
  void apply(Node node, const Mobile& mobile, Label to);
  void sweep(double temperature);

  BlockState state_;
  Random random_;
  Context& context_;
  std::vector<Node> order_;
  // By how many nats each node's block led at its last visit, less what has changed around it
  // since.
  std::vector<float> leads_;
  BlockRanks ranks_;
  Scratch scratch_;
};

}  // namespace coterie
