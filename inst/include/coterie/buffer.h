// Large working arrays.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <memory>
#include <new>
#include <type_traits>
#include <vector>

#if defined(__linux__)
#include <sys/mman.h>
#endif

namespace coterie {

constexpr std::size_t kHugePage = std::size_t{1} << 21;

// Huge pages make first writes and random reads of a large array several times cheaper.
// Call this before the memory is touched.
inline void advise_huge_pages([[maybe_unused]] void* data, [[maybe_unused]] std::size_t bytes) {
#if defined(MADV_HUGEPAGE)
  if (std::align(kHugePage, kHugePage, data, bytes) != nullptr) {
    madvise(data, bytes / kHugePage * kHugePage, MADV_HUGEPAGE);
  }
#endif
}

// A vector with room for `capacity` values, on huge pages where that is large.
template <class T>
std::vector<T> with_room(std::int64_t capacity) {
  std::vector<T> values;
  values.reserve(capacity);
  advise_huge_pages(values.data(), capacity * sizeof(T));
  return values;
}

template <class T>
std::vector<T> filled(std::int64_t size, T value = T()) {
  std::vector<T> values = with_room<T>(size);
  values.resize(size, value);
  return values;
}

// A copy with room for `spare` more values. A plain copy would not be on huge pages.
template <class T>
std::vector<T> copy_of(const std::vector<T>& values, std::size_t spare = 0) {
  std::vector<T> copy = with_room<T>(static_cast<std::int64_t>(values.size() + spare));
  copy.assign(values.begin(), values.end());
  return copy;
}

// Appends `count` zeros. A vector that grew by itself would leave its huge pages.
template <class T>
void lengthen(std::vector<T>& values, std::size_t count = 1) {
  if (values.size() + count > values.capacity())
    values = copy_of(values, values.size() / 8 + count);
  values.resize(values.size() + count);
}

// A fixed array that starts on a cache line. Unlike std::vector it is not zeroed, so a part that is
// never written costs no memory, and the threads that fill it share the cost of mapping it.
template <class T>
class Buffer {
  static_assert(std::is_trivially_copyable_v<T>);

 public:
  Buffer() = default;
  explicit Buffer(std::int64_t size) : size_(size) {
    if (size < 0 || static_cast<std::uint64_t>(size) > kMaxBytes / sizeof(T)) {
      throw std::bad_alloc();
    }
    const std::size_t bytes = static_cast<std::size_t>(size) * sizeof(T);
    const std::size_t alignment = bytes >= kHugePage ? kHugePage : 64;
    std::size_t space = bytes + alignment;
    storage_.reset(new std::byte[space]);
    void* start = storage_.get();
    data_ = static_cast<T*>(std::align(alignment, bytes, start, space));
    advise_huge_pages(data_, bytes);
  }
  Buffer(std::int64_t size, T value) : Buffer(size) { std::fill_n(data_, size, value); }

  std::int64_t size() const { return size_; }
  T* data() { return data_; }
  const T* data() const { return data_; }
  T* begin() { return data_; }
  const T* begin() const { return data_; }
  T* end() { return data_ + size_; }
  const T* end() const { return data_ + size_; }
  T& operator[](std::int64_t i) { return data_[i]; }
  const T& operator[](std::int64_t i) const { return data_[i]; }

 private:
  static constexpr std::size_t kMaxBytes = std::numeric_limits<std::size_t>::max() / 4;

  std::unique_ptr<std::byte[]> storage_;
  T* data_ = nullptr;
  std::int64_t size_ = 0;
};

}  // namespace coterie
