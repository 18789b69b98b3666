// Files of binary data.
#pragma once

#include <cstdint>
#include <cstdio>
#include <memory>
#include <string>

#include "coterie/error.h"
#include "coterie/graph.h"

namespace coterie {

// Its text names the file.
class FileError : public Error {
 public:
  using Error::Error;
};

class BinaryFile {
 public:
  enum class Mode { kRead, kWrite, kAppend };
  BinaryFile(std::string path, Mode mode);

  Offset size();
  void seek(Offset position);

  // Both move exactly `count` values.
  template <class T>
  void read(T* values, Offset count) {
    read_bytes(values, count * sizeof(T));
  }
  template <class T>
  void write(const T* values, Offset count) {
    write_bytes(values, count * sizeof(T));
  }

  // A writer must close, since a full disk may show only then. `durable` waits for the disk.
  void close(bool durable = false);

 private:
  void read_bytes(void* bytes, std::size_t size);
  void write_bytes(const void* bytes, std::size_t size);
  [[noreturn]] void fail() const;

  std::string path_;
  Mode mode_;
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_;
};

// Turns little-endian words into this machine's, and back.
inline void swap_if_big_endian([[maybe_unused]] std::uint32_t* words,
                               [[maybe_unused]] Offset count) {
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
  for (Offset i = 0; i < count; ++i) words[i] = __builtin_bswap32(words[i]);
#endif
}

}  // namespace coterie
