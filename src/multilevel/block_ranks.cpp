#include "multilevel/block_ranks.h"

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <limits>

#include "coterie/parallel.h"
#include "multilevel/planted_model.h"

namespace coterie {
namespace {

// Blocks are ranked so many at a time, which is what the vector registers hold.
constexpr int kRankWidth = 32;
constexpr std::int32_t kLargestKey = std::numeric_limits<std::int32_t>::max();
constexpr float kUnranked = -std::numeric_limits<float>::infinity();

// A key is a block's distance below the best rank, with the block in place of its last bits. As
// whole numbers, keys are in the order of those distances, and no two are equal.
constexpr std::int32_t kBlockBits = (1 << 11) - 1;
static_assert(kBlockBits >= kMostDenseCommunities + kRankWidth);

template <int kLanes>
struct KeyLanes {
  typedef std::int32_t Type
      __attribute__((vector_size(4 * kLanes)));  // NOLINT(modernize-use-using)
};

// Picks the best of the `ranks` from column `begin` up to `end`, and overwrites them.
template <int kLanes>
BlockRanks::Ranked pick_best(float* ranks, int begin, int end, float highest, int most,
                             float reach) {
  using Keys = typename KeyLanes<kLanes>::Type;
  BlockRanks::Ranked best;
  if (highest == kUnranked) return best;
  Keys lanes;
  for (int lane = 0; lane < kLanes; ++lane) lanes[lane] = lane;
  for (int column = begin; column < end; column += kLanes) {
    Floats<kLanes> part;
    load(part, ranks + column);
    store(ranks + column, ((Keys)(highest - part) & (kLargestKey ^ kBlockBits)) | (lanes + column));
  }
  std::int32_t bar = 0;
  std::memcpy(&bar, &reach, sizeof bar);
  for (std::int32_t last = -1; best.count < most; best.blocks[best.count++] = last & kBlockBits) {
    const Keys none = Keys{} + kLargestKey;
    Keys least = none;
    for (int column = begin; column < end; column += kLanes) {
      Keys keys;
      load(keys, ranks + column);
      keys = keys > last ? keys : none;
      least = keys < least ? keys : least;
    }
    last = least[0];
    for (int lane = 1; lane < kLanes; ++lane) last = std::min<std::int32_t>(last, least[lane]);
    if (last >= bar) break;
  }
  return best;
}

}  // namespace

void BlockRanks::tabulate(const BlockState& state) {
  const EdgeClasses& classes = state.classes();
  const Label k = state.k();
  const auto log_of = [&](Offset n) {
    return classes.log_factorial(n) - classes.log_factorial(n - 1);
  };
  stride_ = static_cast<int>(divide_up(k, kRankWidth)) * kRankWidth;
  log_rates_.resize((Offset{classes.count()} * k + 1) * stride_);
  float* priors = &log_rates_[Offset{classes.count()} * k * stride_];
  std::vector<double> per_end(k);
  for (Label block = 0; block < k; ++block)
    priors[block] = static_cast<float>(log_of(state.size(block) + 1));
  for (int own = 0; own < classes.count(); ++own) {
    const auto [wiring, degrees, opposite, ends] = classes[own];
    for (Label block = 0; block < k; ++block) {
      const Offset volume = state.volume(block, own);
      const double both = log_of(volume + state.size(block) + 1);
      per_end[block] = (degrees - wiring) * log_of(volume + 1) - degrees * both;
      priors[block] += static_cast<float>(degrees * (log_of(state.size(block)) - both));
    }
    for (Label to = 0; to < k; ++to) {
      float* row = &log_rates_[(Offset{own} * k + to) * stride_];
      for (Label block = 0; block < k; ++block) {
        row[block] = static_cast<float>(wiring * log_of(state.ends(to, opposite, block) + 1) +
                                        per_end[block]);
      }
    }
  }
}

template <int kLanes>
float BlockRanks::add_rows(const BlockState& state, const Mobile& mobile, float* ranks) const {
  constexpr int kVectors = kRankWidth / kLanes;
  const Label k = state.k();
  const int classes = state.classes().count();
  const Label first = state.first_peer(mobile.from);
  const Label last = state.last_peer(mobile.from);
  Floats<kLanes> lanes;
  for (int lane = 0; lane < kLanes; ++lane) lanes[lane] = static_cast<float>(lane);
  const Floats<kLanes> unranked = Floats<kLanes>{} + kUnranked;
  Floats<kLanes> highest = unranked;
  for (int column = first / kRankWidth * kRankWidth; column < last; column += kRankWidth) {
    Floats<kLanes> sums[kVectors] = {};
    const auto add = [&, table = &log_rates_[column], stride = stride_](int row, Offset times) {
#pragma GCC unroll 8
      for (Offset part = 0; part < kVectors; ++part) {
        Floats<kLanes> values;
        load(values, table + Offset{row} * stride + kLanes * part);
        sums[part] += values * static_cast<float>(times);
      }
    };
    // A whole block would double the size of the one that it joins, whose prior then says little.
    if (mobile.nodes == 1) add(classes * k, 1);
    for (const auto& [own, to, ends] : mobile.links()) add(own * k + to, ends);
    for (int own = 0; own < classes && mobile.nodes > 1; ++own)
      add(own * k + mobile.from, mobile.inner[own]);
#pragma GCC unroll 8
    for (int part = 0; part < kVectors; ++part) {
      const Floats<kLanes> block = lanes + static_cast<float>(column + kLanes * part);
      const auto open = (block >= static_cast<float>(first)) & (block < static_cast<float>(last)) &
                        (block != static_cast<float>(mobile.from));
      const Floats<kLanes> rank = open ? sums[part] : unranked;
      highest = rank > highest ? rank : highest;
      store(ranks + column + Offset{kLanes} * part, rank);
    }
  }
  float best = highest[0];
  for (int lane = 1; lane < kLanes; ++lane) best = std::max<float>(best, highest[lane]);
  return best;
}

BlockRanks::Ranked BlockRanks::rank(const BlockState& state, const Mobile& mobile, int most,
                                    float reach, std::vector<float>& scratch, Simd simd) const {
  if (scratch.size() < static_cast<std::size_t>(stride_)) scratch.resize(stride_);
  float* ranks = scratch.data();
  const int begin = state.first_peer(mobile.from) / kRankWidth * kRankWidth;
  const int end = static_cast<int>(divide_up(state.last_peer(mobile.from), 8)) * 8;
  if (simd != Simd::kAvx2)
    return pick_best<4>(ranks, begin, end, add_rows<4>(state, mobile, ranks), most, reach);
  Ranked best;
  vectorized(simd, [&] {
    best = pick_best<8>(ranks, begin, end, add_rows<8>(state, mobile, ranks), most, reach);
  });
  return best;
}

}  // namespace coterie
