#include "read/text_source.h"

#include <algorithm>
#include <cstdint>

#include "coterie/error.h"

namespace coterie {
namespace {

void append_utf8(std::string& text, std::uint32_t code) {
  if (code < 0x80) return text.push_back(static_cast<char>(code));
  const int tail = code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  text.push_back(static_cast<char>((0xff80 >> tail) | (code >> (6 * tail))));
  for (int i = tail - 1; i >= 0; --i) {
    text.push_back(static_cast<char>(0x80 | ((code >> (6 * i)) & 0x3f)));
  }
}

}  // namespace

bool TextSource::append_to(std::string& text, std::size_t size) {
  if (encoding_ == Encoding::kBytes) return bytes_.append_to(text, size);
  const bool more = bytes_.append_to(
      pending_, std::max<std::size_t>(size, encoding_ == Encoding::kUnknown ? 256 : 4));
  if (encoding_ == Encoding::kUnknown) detect_encoding();
  if (encoding_ == Encoding::kBytes) {
    text += pending_;
    pending_ = std::string();
  } else {
    decode_utf16(text);
    if (!more && !pending_.empty()) throw Error("Its UTF-16 text is cut short.");
  }
  return more;
}

// Without a mark, UTF-16 shows in the zero bytes that separators and line ends have on one side.
void TextSource::detect_encoding() {
  const auto drop_mark = [&](const std::string& mark) {
    const bool found = pending_.compare(0, mark.size(), mark) == 0;
    if (found) pending_.erase(0, mark.size());
    return found;
  };
  const std::size_t looked_at = std::min<std::size_t>(pending_.size(), 256);
  std::size_t zeros[2] = {0, 0};
  for (std::size_t i = 0; i < looked_at; ++i) zeros[i % 2] += pending_[i] == 0;
  const auto mostly_at = [&](int side) {
    return zeros[side] > 4 * zeros[1 - side] + looked_at / 8;
  };

  encoding_ = Encoding::kBytes;
  if (drop_mark("\xef\xbb\xbf")) return;
  if (drop_mark("\xff\xfe") || mostly_at(1)) {
    encoding_ = Encoding::kLittleEndian;
  } else if (drop_mark("\xfe\xff") || mostly_at(0)) {
    encoding_ = Encoding::kBigEndian;
  }
}

void TextSource::decode_utf16(std::string& text) {
  const std::size_t high = encoding_ == Encoding::kLittleEndian ? 1 : 0;
  const auto unit = [&](std::size_t at) -> std::uint32_t {
    return static_cast<unsigned char>(pending_[at + high]) << 8 |
           static_cast<unsigned char>(pending_[at + 1 - high]);
  };
  std::size_t at = 0;
  for (; at + 2 <= pending_.size(); at += 2) {
    std::uint32_t code = unit(at);
    if (code >= 0xd800 && code < 0xe000) {
      if (at + 4 > pending_.size()) break;
      at += 2;
      if (code >= 0xdc00 || unit(at) < 0xdc00 || unit(at) >= 0xe000) {
        throw Error("Its UTF-16 text is damaged.");
      }
      code = 0x10000 + ((code - 0xd800) << 10) + (unit(at) - 0xdc00);
    }
    append_utf8(text, code);
  }
  pending_.erase(0, at);
}

}  // namespace coterie
