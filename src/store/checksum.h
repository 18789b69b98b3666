// The checksum of graph stores, as docs/store-format.md defines it. It runs on every block of
// every pass, so it works in lanes and keeps up with memory, which zlib's CRC does not.
#pragma once

#include <cstdint>
#include <string>

#include "coterie/graph.h"
#include "coterie/simd.h"

namespace coterie {

struct WordSummary {
  std::uint64_t checksum;
  std::uint32_t largest;  // found on the way, for checking that entries are nodes
};

WordSummary summarize_words(const std::uint32_t* words, Offset count, Simd simd);

// For bytes of any number: they are padded with zeros to whole words, and their count is appended.
std::uint64_t checksum_bytes(Span<std::uint8_t> bytes);

// Sixteen hexadecimal digits.
std::string checksum_text(std::uint64_t checksum);

}  // namespace coterie
