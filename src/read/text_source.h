// A source of bytes, and the text that they hold.
#pragma once

#include <cstddef>
#include <memory>
#include <string>

namespace coterie {

class ByteSource {
 public:
  virtual ~ByteSource() = default;
  // Appends about `size` bytes to `text`. Returns false once there are no more to come.
  virtual bool append_to(std::string& text, std::size_t size) = 0;
};

// Drops a byte-order mark, and turns UTF-16 into UTF-8. Other encodings pass unchanged.
class TextSource : public ByteSource {
 public:
  explicit TextSource(ByteSource& bytes) : bytes_(bytes) {}
  bool append_to(std::string& text, std::size_t size) override;

 private:
  enum class Encoding { kUnknown, kBytes, kLittleEndian, kBigEndian };

  void detect_encoding();
  void decode_utf16(std::string& text);

  ByteSource& bytes_;
  Encoding encoding_ = Encoding::kUnknown;
  std::string pending_;
};

}  // namespace coterie
