// The bytes in which a pass's arguments and results travel. Both ends run the same release with
// the same byte order, and nothing is kept, so there is no format version.
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <type_traits>
#include <vector>

#include "coterie/buffer.h"
#include "coterie/error.h"
#include "coterie/graph.h"
#include "coterie/matrix.h"

namespace coterie {

using Bytes = std::vector<std::uint8_t>;

// Without a place to write to, it only measures.
class WireWriter {
 public:
  explicit WireWriter(std::uint8_t* out = nullptr) : out_(out) {}
  Offset size() const { return size_; }

  template <class T, class = std::enable_if_t<std::is_arithmetic_v<T>>>
  void put(T value) {
    put_array(&value, 1);
  }
  template <class T>
  void put(const std::vector<T>& values) {
    put(static_cast<Offset>(values.size()));
    put_array(values.data(), values.size());
  }
  void put(const Matrix& matrix) {
    put(matrix.rows());
    put(matrix.cols());
    put(matrix.values());
  }
  // Labels take half a byte or a byte each where they fit.
  void put(const Labels& labels) {
    std::uint32_t used = 0;
    for (const Label label : labels) used |= static_cast<std::uint32_t>(label) + 1;
    const int per_byte = used < 16 ? 2 : used < 256;
    put(per_byte);
    if (per_byte == 0) return put<Label>(labels);
    const auto count = static_cast<Offset>(labels.size());
    put(count);
    std::uint8_t* bytes = advance((count + per_byte - 1) / per_byte);
    if (bytes == nullptr) return;
    for (Offset i = 0; i < count; i += per_byte) {
      const Label second = per_byte == 2 && i + 1 < count ? labels[i + 1] : kNoLabel;
      *bytes++ = static_cast<std::uint8_t>((labels[i] + 1) | (second + 1) << 4);
    }
  }
  // A value that equals `usual` takes one bit.
  template <class T>
  void put_mostly(const std::vector<T>& values, T usual) {
    Bytes differs((values.size() + 7) / 8);
    std::vector<T> others;
    for (std::size_t i = 0; i < values.size(); ++i) {
      if (values[i] == usual) continue;
      differs[i / 8] |= 1 << i % 8;
      others.push_back(values[i]);
    }
    put(static_cast<Offset>(values.size()));
    put_array(differs.data(), differs.size());
    put(others);
  }

 private:
  template <class T>
  void put_array(const T* values, std::size_t count) {
    std::uint8_t* bytes = advance(static_cast<Offset>(count * sizeof(T)));
    if (bytes != nullptr && count > 0) std::memcpy(bytes, values, count * sizeof(T));
  }

  std::uint8_t* advance(Offset bytes) {
    size_ += bytes;
    return out_ == nullptr ? nullptr : out_ + size_ - bytes;
  }

  std::uint8_t* out_;
  Offset size_ = 0;
};

// A vector that is taken is appended to the one given.
class WireReader {
 public:
  explicit WireReader(Span<std::uint8_t> bytes) : left_(bytes) {}

  template <class T, class = std::enable_if_t<std::is_arithmetic_v<T>>>
  void take(T& value) {
    std::memcpy(&value, advance(1, sizeof(T)), sizeof(T));
  }
  template <class T>
  void take(std::vector<T>& values) {
    const auto count = next<Offset>();
    const std::uint8_t* bytes = advance(count, sizeof(T));
    if (count > 0) std::memcpy(extend(values, count), bytes, count * sizeof(T));
  }
  void take(Matrix& matrix) {
    const auto rows = next<int>();
    const auto cols = next<int>();
    matrix = Matrix(rows, cols, next<std::vector<double>>());
  }
  void take(Labels& labels) {
    const int per_byte = next<int>();
    if (per_byte == 0) return take<Label>(labels);
    const auto count = next<Offset>();
    const std::uint8_t* bytes = advance((count + per_byte - 1) / per_byte, 1);
    Label* out = extend(labels, count);
    for (Offset i = 0; i < count; ++i) {
      out[i] = (per_byte == 1 ? bytes[i] : bytes[i >> 1] >> 4 * (i & 1) & 15) - 1;
    }
  }
  template <class T>
  void take_mostly(std::vector<T>& values, T usual) {
    const auto count = next<Offset>();
    const std::uint8_t* differs = advance((count + 7) / 8, 1);
    const auto others = next<std::vector<T>>();
    T* out = extend(values, count);
    std::fill_n(out, count, usual);
    auto other = others.begin();
    for (Offset i = 0; i < count; i += 8) {
      for (unsigned bits = differs[i / 8]; bits != 0; bits &= bits - 1) {
        out[i + __builtin_ctz(bits)] = *other++;
      }
    }
  }

  template <class T>
  T next() {
    T value{};
    take(value);
    return value;
  }

 private:
  const std::uint8_t* advance(Offset count, Offset size) {
    if (count < 0 || count > left_.size() / size) throw Error("A worker's message is cut short.");
    const std::uint8_t* start = left_.begin();
    left_ = {start + count * size, left_.end()};
    return start;
  }

  template <class T>
  static T* extend(std::vector<T>& values, Offset count) {
    const auto before = static_cast<Offset>(values.size());
    if (before + count > static_cast<Offset>(values.capacity())) {
      std::vector<T> larger = with_room<T>(before == 0 ? count : 2 * (before + count));
      larger.assign(values.begin(), values.end());
      values.swap(larger);
    }
    values.resize(before + count);
    return values.data() + before;
  }

  Span<std::uint8_t> left_;
};

}  // namespace coterie
