// Numbers distinct sequences of values, such as names, in the order of their first appearance.
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <limits>
#include <vector>

#include "coterie/buffer.h"
#include "coterie/error.h"
#include "coterie/graph.h"
#include "coterie/random.h"

namespace coterie {

// Any number of threads may call `find` while none calls `insert`.
template <class T>
class InternTable {
  static_assert(std::has_unique_object_representations_v<T>);

 public:
  static constexpr Node kAbsent = -1;

  static std::uint32_t hash(Span<T> key) {
    const auto* bytes = reinterpret_cast<const unsigned char*>(key.begin());
    std::size_t left = key.size() * sizeof(T);
    std::uint64_t state = left;
    for (; left >= 8; left -= 8, bytes += 8) {
      std::uint64_t word = 0;
      std::memcpy(&word, bytes, 8);
      state = (state ^ word) * 0x9e3779b97f4a7c15ULL;
      state ^= state >> 32;
    }
    std::uint64_t tail = 0;
    for (std::size_t i = 0; i < left; ++i) tail = tail << 8 | bytes[i];
    return static_cast<std::uint32_t>(scramble(state ^ (tail << 8)));
  }

  Node size() const { return static_cast<Node>(starts_.size() - 1); }
  Span<T> operator[](Node id) const {
    return {values_.data() + starts_[id], values_.data() + starts_[id + 1]};
  }

  // Empties the table, and keeps its memory.
  void clear() {
    std::fill(slots_.begin(), slots_.end(), Slot{0, kAbsent});
    values_.clear();
    starts_.resize(1);
  }

  [[gnu::always_inline]] void prefetch(std::uint32_t key_hash) const {
    __builtin_prefetch(&slots_[key_hash & mask()]);
  }

  // The two later steps of a lookup, each of which needs the one before it to have arrived.
  [[gnu::always_inline]] void prefetch_start(std::uint32_t key_hash) const {
    __builtin_prefetch(starts_.data() + std::max(slots_[key_hash & mask()].id, 0));
  }
  [[gnu::always_inline]] void prefetch_key(std::uint32_t key_hash) const {
    __builtin_prefetch(values_.data() + starts_[std::max(slots_[key_hash & mask()].id, 0)]);
  }

  Node find(Span<T> key, std::uint32_t key_hash) const { return slots_[locate(key, key_hash)].id; }

  // The number of `key`, which is added if it is new.
  Node insert(Span<T> key, std::uint32_t key_hash) {
    Slot& slot = slots_[locate(key, key_hash)];
    if (slot.id != kAbsent) return slot.id;
    const Node id = size();
    if (id == std::numeric_limits<Node>::max()) {
      throw Error("A graph can have at most 2,147,483,647 nodes.");
    }
    slot = {key_hash, id};
    if (values_.size() + key.size() > values_.capacity()) {
      std::vector<T> larger = with_room<T>(4 * (static_cast<Offset>(values_.size()) + key.size()));
      larger.assign(values_.begin(), values_.end());
      values_.swap(larger);
    }
    values_.insert(values_.end(), key.begin(), key.end());
    starts_.push_back(static_cast<Offset>(values_.size()));
    if (2 * Offset{size()} > slots_.size()) grow();
    return id;
  }

 private:
  struct Slot {
    std::uint32_t hash;
    Node id;
  };

  Offset mask() const { return slots_.size() - 1; }

  Offset locate(Span<T> key, std::uint32_t key_hash) const {
    for (Offset at = key_hash & mask();; at = (at + 1) & mask()) {
      const Slot slot = slots_[at];
      if (slot.id == kAbsent) return at;
      if (slot.hash != key_hash) continue;
      const Span<T> known = (*this)[slot.id];
      if (known.size() == key.size() &&
          (key.empty() || std::memcmp(known.begin(), key.begin(), key.size() * sizeof(T)) == 0)) {
        return at;
      }
    }
  }

  void grow() {
    const Buffer<Slot> old = std::move(slots_);
    slots_ = Buffer<Slot>(2 * old.size(), Slot{0, kAbsent});
    for (const Slot slot : old) {
      if (slot.id == kAbsent) continue;
      Offset at = slot.hash & mask();
      while (slots_[at].id != kAbsent) at = (at + 1) & mask();
      slots_[at] = slot;
    }
  }

  Buffer<Slot> slots_{64, Slot{0, kAbsent}};
  std::vector<T> values_;
  std::vector<Offset> starts_{0};
};

}  // namespace coterie
