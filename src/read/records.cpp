#include "read/records.h"

#include <algorithm>

#include "read/dictionary.h"

namespace coterie {
namespace {

bool is_line_end(char c) { return c == '\n' || c == '\r'; }

}  // namespace

RecordReader::RecordReader(std::string_view text, char separator, std::string_view comments)
    : at_(text.data()),
      end_(text.data() + text.size()),
      separator_(separator),
      comments_(comments) {
  for (const char c : {separator, '\n', '\r', '\0', separator == ' ' ? '\t' : separator}) {
    ends_field_[static_cast<unsigned char>(c)] = true;
  }
}

void RecordReader::skip_padding() {
  while (is_padding(*at_)) ++at_;
}

void RecordReader::skip_line() {
  while (!is_line_end(*at_)) ++at_;
  finish_line();
}

// The end of the dictionary that starts at the current place, or that place if none does.
const char* RecordReader::pass_dictionary() {
  if ((at_[1] != '\'' && at_[1] != '"') || unclosed_line_ == lines_) return at_;
  const std::string_view rest(at_ + 1, end_ - at_ - 1);
  const std::size_t brace = find_unnested(rest, "}");
  if (brace < rest.size()) return at_ + brace + 2;
  unclosed_line_ = lines_;
  return at_;
}

void RecordReader::read_plain_field() {
  const char* first = at_;
  const char* last = *at_ == '{' ? pass_dictionary() : at_;
  while (!ends_field(*last)) ++last;
  if (*last == '\0') throw RecordFault{lines_, "has a zero byte, so this is not a text file."};
  at_ = last;
  while (last != first && is_padding(last[-1])) --last;
  fields_.emplace_back(first, last - first);
}

bool RecordReader::read_quoted_field() {
  const char* first = ++at_;
  bool escaped = false;
  for (;; ++at_) {
    if (at_ == end_) return false;
    if (*at_ == '\0') throw RecordFault{lines_, "has a zero byte, so this is not a text file."};
    lines_ += *at_ == '\r' || (*at_ == '\n' && at_[-1] != '\r');
    if (*at_ != '"') continue;
    if (at_[1] != '"') break;
    escaped = true;
    ++at_;
  }
  std::string_view field(first, at_++ - first);
  if (escaped) {
    std::string& text = unescaped_.emplace_back();
    for (std::size_t i = 0; i < field.size(); i += field[i] == '"' ? 2 : 1) text += field[i];
    field = text;
  }
  while (!field.empty() && field.front() == ' ') field.remove_prefix(1);
  while (!field.empty() && field.back() == ' ') field.remove_suffix(1);
  fields_.push_back(field);
  if (separator_ != ' ') skip_padding();
  if (!ends_field(*at_) || *at_ == '\0') {
    throw RecordFault{lines_, "has text after a closing quote. Inside quotes, write \"\" for one."};
  }
  return true;
}

RecordReader::Kind RecordReader::next() {
  const char* start = at_;
  const Offset start_line = lines_;
  fields_.clear();
  skip_padding();
  if (comments_.find(*at_) != std::string_view::npos) {
    skip_line();
    return Kind::kComment;
  }
  for (;;) {
    if (*at_ != '"') {
      read_plain_field();
    } else if (!read_quoted_field()) {
      at_ = start;
      lines_ = start_line;
      return Kind::kOpenQuote;
    }
    if (separator_ == ' ') skip_padding();
    if (is_line_end(*at_)) break;
    if (separator_ != ' ') ++at_;
    skip_padding();
  }
  finish_line();
  const bool blank = std::all_of(fields_.begin(), fields_.end(),
                                 [](std::string_view field) { return field.empty(); });
  return blank ? Kind::kBlank : Kind::kRecord;
}

}  // namespace coterie
