#include "read/binary_file.h"

#include <cerrno>
#include <system_error>
#include <utility>

#if defined(_WIN32)
#include <io.h>
#else
#include <unistd.h>
#endif

namespace coterie {
namespace {

#if defined(_WIN32)
int seek_to(std::FILE* file, Offset position, int from) { return _fseeki64(file, position, from); }
Offset position_in(std::FILE* file) { return _ftelli64(file); }
int flush_to_disk(std::FILE* file) { return _commit(_fileno(file)); }
#else
int seek_to(std::FILE* file, Offset position, int from) { return fseeko(file, position, from); }
Offset position_in(std::FILE* file) { return ftello(file); }
// Some network file systems cannot be asked, and say so with EINVAL.
int flush_to_disk(std::FILE* file) { return fsync(fileno(file)) != 0 && errno != EINVAL ? -1 : 0; }
#endif

const char* mode_letters(BinaryFile::Mode mode) {
  return mode == BinaryFile::Mode::kRead ? "rb" : mode == BinaryFile::Mode::kWrite ? "wb" : "ab";
}

}  // namespace

BinaryFile::BinaryFile(std::string path, Mode mode)
    : path_(std::move(path)),
      mode_(mode),
      file_(std::fopen(path_.c_str(), mode_letters(mode)), std::fclose) {
  if (!file_) fail();
  std::setvbuf(file_.get(), nullptr, _IONBF, 0);
}

void BinaryFile::fail() const {
  const std::string cause = std::generic_category().message(errno);
  throw FileError((mode_ == Mode::kRead ? "Cannot read \"" : "Cannot write \"") + path_ +
                  "\": " + cause + ".");
}

Offset BinaryFile::size() {
  if (seek_to(file_.get(), 0, SEEK_END) != 0) fail();
  const Offset bytes = position_in(file_.get());
  seek(0);
  return bytes;
}

void BinaryFile::seek(Offset position) {
  if (seek_to(file_.get(), position, SEEK_SET) != 0) fail();
}

void BinaryFile::read_bytes(void* bytes, std::size_t size) {
  if (size == 0 || std::fread(bytes, 1, size, file_.get()) == size) return;
  if (std::ferror(file_.get()) != 0) fail();
  throw FileError("The file \"" + path_ + "\" is cut short.");
}

void BinaryFile::write_bytes(const void* bytes, std::size_t size) {
  if (size > 0 && std::fwrite(bytes, 1, size, file_.get()) != size) fail();
}

void BinaryFile::close(bool durable) {
  if (durable && flush_to_disk(file_.get()) != 0) fail();
  if (std::fclose(file_.release()) != 0) fail();
}

}  // namespace coterie
