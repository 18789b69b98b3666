// This drives inflate() itself. gzread() can take a file that is cut short for a whole one, and
// releases of zlib differ in when.
#include "read/file_source.h"

#include <zlib.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <new>

#include "coterie/error.h"

namespace coterie {
namespace {

constexpr std::size_t kWaitingBytes = 1 << 17;
constexpr std::size_t kMostUnzippedAtOnce = 1 << 30;  // zlib counts in 32 bits
constexpr int kGzipOnly = 16;                         // added to the window's bits

void close_file(std::FILE* file) { std::fclose(file); }

void close_stream(z_stream* stream) {
  inflateEnd(stream);
  delete stream;
}

}  // namespace

FileSource::FileSource(const std::string& path)
    : file_(std::fopen(path.c_str(), "rb"), close_file), stream_(nullptr, close_stream) {
  if (!file_) throw Error(std::string("It cannot be opened: ") + std::strerror(errno) + ".");
  if (!at_gzip_header()) return;
  stream_.reset(new z_stream());
  if (inflateInit2(stream_.get(), MAX_WBITS + kGzipOnly) != Z_OK) throw std::bad_alloc();
}

bool FileSource::append_to(std::string& text, std::size_t size) {
  const std::size_t before = text.size();
  text.resize(before + size);
  const std::size_t got = stream_ ? unzip(&text[before], size) : copy(&text[before], size);
  text.resize(before + got);
  return got == size;
}

std::size_t FileSource::read_file(void* out, std::size_t size) {
  const std::size_t got = std::fread(out, 1, size, file_.get());
  if (std::ferror(file_.get()) != 0)
    throw Error(std::string("Reading failed: ") + std::strerror(errno) + ".");
  return got;
}

std::size_t FileSource::copy(char* out, std::size_t size) {
  const std::size_t ready = std::min(size, waiting_.size() - used_);
  std::copy_n(waiting_.data() + used_, ready, out);
  used_ += ready;
  return ready + read_file(out + ready, size - ready);
}

std::size_t FileSource::unzip(char* out, std::size_t size) {
  z_stream& stream = *stream_;
  std::size_t got = 0;
  while (got < size) {
    if (!in_member_) {
      if (!pass_zeros()) break;
      if (!at_gzip_header()) {
        throw Error("Its gzipped data are damaged, or something else was appended to them.");
      }
      inflateReset(&stream);
    }
    if (used_ == waiting_.size()) refill();
    stream.next_in = waiting_.data() + used_;
    stream.avail_in = static_cast<uInt>(waiting_.size() - used_);
    stream.next_out = reinterpret_cast<Bytef*>(out + got);
    const auto room = static_cast<uInt>(std::min(size - got, kMostUnzippedAtOnce));
    stream.avail_out = room;
    // With no input left and nothing more to give, this is an error.
    const int status = inflate(&stream, Z_NO_FLUSH);
    if (status == Z_MEM_ERROR) throw std::bad_alloc();
    if (status != Z_OK && status != Z_STREAM_END)
      throw Error("Its gzipped data are damaged or cut short.");
    in_member_ = status == Z_OK;
    used_ = waiting_.size() - stream.avail_in;
    got += room - stream.avail_out;
  }
  return got;
}

void FileSource::refill() {
  waiting_.erase(waiting_.begin(), waiting_.begin() + static_cast<std::ptrdiff_t>(used_));
  used_ = 0;
  const std::size_t kept = waiting_.size();
  waiting_.resize(kWaitingBytes);
  waiting_.resize(kept + read_file(waiting_.data() + kept, kWaitingBytes - kept));
}

// Tapes and some archivers pad a member with zeros.
bool FileSource::pass_zeros() {
  for (;; ++used_) {
    if (used_ == waiting_.size()) refill();
    if (used_ == waiting_.size()) return false;
    if (waiting_[used_] != 0) return true;
  }
}

// A lone first byte of the mark is a header that was cut short.
bool FileSource::at_gzip_header() {
  if (waiting_.size() - used_ < 2) refill();
  const std::size_t left = waiting_.size() - used_;
  return left > 0 && waiting_[used_] == 0x1f && (left == 1 || waiting_[used_ + 1] == 0x8b);
}

}  // namespace coterie
