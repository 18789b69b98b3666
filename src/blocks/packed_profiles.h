// Profiles laid end to end in about a byte for each label. Saved fits hold them in this form.
//
// A number takes seven bits a byte, lowest first, with the top bit set on all bytes but its last.
// A profile has its k counts in order, except that a 0 is followed by how many more zeros it stands
// for.
#pragma once

#include <cstdint>
#include <vector>

#include "blocks/profile_table.h"
#include "coterie/error.h"
#include "passes/wire.h"

namespace coterie {

inline void pack_profile(Profile profile, int k, Bytes& bytes) {
  const auto put = [&](std::uint32_t number) {
    for (; number >= 128; number >>= 7) bytes.push_back(static_cast<std::uint8_t>(number | 128));
    bytes.push_back(static_cast<std::uint8_t>(number));
  };
  Label next = 0;
  const auto skip_to = [&](Label label) {
    if (label == next) return;
    put(0);
    put(label - next - 1);
  };
  for (const LabelCount entry : profile) {
    skip_to(entry.label);
    put(entry.count);
    next = entry.label + 1;
  }
  skip_to(k);
}

// The bytes may come from a damaged file.
class ProfileUnpacker {
 public:
  ProfileUnpacker(const std::uint8_t* first, const std::uint8_t* last, int k)
      : at_(first), last_(last), entries_(k) {}

  const std::uint8_t* position() const { return at_; }
  bool done() const { return at_ == last_; }

  // Valid until the next call.
  Profile next() {
    LabelCount* end = entries_.data();
    for (Offset label = 0; label < static_cast<Offset>(entries_.size()); ++label) {
      const std::int32_t count = take();
      if (count == 0) label += take();
      if (count > 0) *end++ = {static_cast<Label>(label), count};
    }
    return {entries_.data(), end};
  }

 private:
  std::int32_t take() {
    std::uint32_t number = 0;
    for (int shift = 0; at_ != last_ && shift <= 28; shift += 7) {
      number |= (*at_ & 127U) << shift;
      if (*at_++ < 128) return static_cast<std::int32_t>(number & 0x7fffffff);
    }
    throw Error("This fit is damaged: its neighbour counts cannot be read.");
  }

  const std::uint8_t* at_;
  const std::uint8_t* last_;
  std::vector<LabelCount> entries_;
};

// The packed profiles of all nodes, in chunks that threads can read apart.
class PackedProfiles {
 public:
  PackedProfiles(Span<std::uint8_t> bytes, Node n, int k, Context& context)
      : last_(bytes.end()), k_(k), chunks_(even_chunks(n, 4096)) {
    ProfileUnpacker unpacker(bytes.begin(), last_, k);
    for (const NodeRange range : chunks_) {
      context.checkpoint();
      starts_.push_back(unpacker.position());
      for (Node node = range.begin; node < range.end; ++node) unpacker.next();
    }
  }

  const Chunks<Node>& chunks() const { return chunks_; }
  ProfileUnpacker open(NodeRange chunk) const { return {starts_[chunk.index], last_, k_}; }

 private:
  const std::uint8_t* last_;
  int k_;
  Chunks<Node> chunks_;
  std::vector<const std::uint8_t*> starts_;
};

}  // namespace coterie
