// Splits delimited text into records and fields.
#pragma once

#include <array>
#include <cstdint>
#include <deque>
#include <string>
#include <string_view>
#include <vector>

#include "coterie/graph.h"

namespace coterie {

// A fault in a record. `line` counts from the start of the text that the reader was given.
struct RecordFault {
  Offset line;
  std::string what;  // continues "Line 7 ..."
};

// Lines end in LF, CRLF or CR. Spaces around a field are dropped. A field that starts with a double
// quote runs to the closing one, over separators and line ends, and has "" for a quote. A field
// that starts as a dictionary does (see dictionary.h) runs to its closing brace, over separators.
class RecordReader {
 public:
  // `separator` ' ' stands for any run of spaces and tabs. `text` must end with a line end.
  // A line that starts with one of the `comments` characters is a comment.
  RecordReader(std::string_view text, char separator, std::string_view comments);

  const char* position() const { return at_; }
  Offset lines() const { return lines_; }

  enum class Kind { kRecord, kBlank, kComment, kOpenQuote };
  // Reads one record into fields(). After kOpenQuote, the reader stands where it stood.
  Kind next();
  // Valid as long as the reader and its text are.
  const std::vector<std::string_view>& fields() const { return fields_; }

  void skip_line();

  // The common case at full speed: a line that is exactly two ids for parse_id().
  bool next_id_pair(Node& first, Node& second);

 private:
  bool is_padding(char c) const { return c == ' ' || (c == '\t' && separator_ != '\t'); }
  bool ends_field(char c) const { return ends_field_[static_cast<unsigned char>(c)]; }
  void skip_padding();
  void finish_line();
  const char* pass_dictionary();
  void read_plain_field();
  bool read_quoted_field();

  const char* at_;
  const char* end_;
  char separator_;
  std::string_view comments_;
  std::array<bool, 256> ends_field_{};
  Offset lines_ = 0;
  Offset unclosed_line_ = -1;  // has a brace that nothing closes, so it is not searched again
  std::vector<std::string_view> fields_;
  std::deque<std::string> unescaped_;
};

// Reads digits from `at` on. Succeeds only for a number below 2^31 with no leading zero, which
// prints as it was typed. The text must go on past the digits.
inline bool parse_id(const char*& at, Node& id) {
  const char* first = at;
  std::uint64_t value = 0;
  for (; static_cast<unsigned char>(*at - '0') < 10; ++at) value = 10 * value + (*at - '0');
  id = static_cast<Node>(value);
  const Offset digits = at - first;
  return digits > 0 && digits <= 10 && value < (1U << 31) && (*first != '0' || digits == 1);
}

inline void RecordReader::finish_line() {
  if (*at_++ == '\r' && at_ != end_ && *at_ == '\n') ++at_;
  ++lines_;
}

inline bool RecordReader::next_id_pair(Node& first, Node& second) {
  const char* at = at_;
  if (!parse_id(at, first) || *at++ != separator_ || !parse_id(at, second)) return false;
  if (*at != '\n' && *at != '\r') return false;
  at_ = at;
  finish_line();
  return true;
}

}  // namespace coterie
