// Ranks all blocks at once as a home for a node or for a whole block, from a table in single
// precision. The search then computes the exact gains of only the best few.
#pragma once

#include <array>
#include <vector>

#include "coterie/simd.h"
#include "multilevel/block_state.h"

namespace coterie {

class BlockRanks {
 public:
  static constexpr int kMostRanked = 11;
  // The best blocks, the best first.
  struct Ranked {
    std::array<Label, kMostRanked> blocks{};
    int count = 0;
  };

  // The table stays as it is until the next call, however the state changes.
  void tabulate(const BlockState& state);

  // Up to `most` blocks of the mobile's mode, other than its own, that are within `reach` nats of
  // the best. `scratch` is working memory.
  Ranked rank(const BlockState& state, const Mobile& mobile, int most, float reach,
              std::vector<float>& scratch, Simd simd) const;

 private:
  // Puts each block's rank into `ranks`, and returns the highest.
  template <int kLanes>
  float add_rows(const BlockState& state, const Mobile& mobile, float* ranks) const;

  int stride_ = 0;
  // About what one more edge end would add to the evidence of each block. There is a row for each
  // class of end and block that it leads to, and a last one for what a node without edges adds.
  std::vector<float> log_rates_;
};

}  // namespace coterie
