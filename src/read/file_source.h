// The bytes of a file, whether it is gzipped or not.
#pragma once

#include <cstddef>
#include <cstdio>
#include <memory>
#include <string>
#include <vector>

#include "read/text_source.h"

struct z_stream_s;

namespace coterie {

class FileSource : public ByteSource {
 public:
  explicit FileSource(const std::string& path);
  bool append_to(std::string& text, std::size_t size) override;

 private:
  // Each of these gives fewer than `size` bytes only at the end.
  std::size_t read_file(void* out, std::size_t size);
  std::size_t copy(char* out, std::size_t size);
  std::size_t unzip(char* out, std::size_t size);

  // Moves the waiting bytes to the front, and reads more behind them.
  void refill();
  // Returns false at the end of the file.
  bool pass_zeros();
  bool at_gzip_header();

  std::unique_ptr<std::FILE, void (*)(std::FILE*)> file_;
  std::vector<unsigned char> waiting_;  // read from the file; those before `used_` are spent
  std::size_t used_ = 0;
  std::unique_ptr<z_stream_s, void (*)(z_stream_s*)> stream_;  // null for a plain file
  bool in_member_ = false;  // a gzipped file is a run of members, each of which must be whole
};

}  // namespace coterie
