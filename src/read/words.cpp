#include "read/words.h"

#include <algorithm>
#include <array>
#include <utility>

#include "coterie/error.h"

namespace coterie {
namespace {

class WordSplitter {
 public:
  WordSplitter(std::string_view text, const WordRules& rules) : text_(text), rules_(rules) {
    for (const char c : rules.separators + rules.signs + "\r\n") {
      ends_word_[static_cast<unsigned char>(c)] = true;
    }
  }

  Words run(Context& context) {
    for (Offset step = 0; at_ < text_.size(); ++step) {
      context.checkpoint(step);
      const char c = text_[at_];
      if (c == '\r' || c == '\n') {
        pass_line_end();
      } else if (has(rules_.signs, c)) {
        add(text_.substr(at_++, 1), line_, false);
      } else if (ends_word(at_) || is_blank(c)) {
        ++at_;
      } else if (has(rules_.comments, c) && (rules_.free_layout || starts_line())) {
        words_.comment_lines.push_back(line_);
        at_ = std::min(text_.find_first_of("\r\n", at_), text_.size());
      } else if (has(rules_.quotes, c)) {
        read_quoted();
      } else {
        read_plain();
      }
    }
    return std::move(words_);
  }

 private:
  static bool has(const std::string& set, char c) { return set.find(c) != std::string::npos; }
  static bool is_blank(char c) { return c == ' ' || c == '\t'; }
  bool ends_word(std::size_t at) const {
    return at == text_.size() || ends_word_[static_cast<unsigned char>(text_[at])];
  }
  bool is_gap(std::size_t at) const { return ends_word(at) || is_blank(text_[at]); }
  bool starts_line() const { return words_.lines.empty() || words_.lines.back() != line_; }

  void pass_line_end() {
    at_ += text_.compare(at_, 2, "\r\n") == 0 ? 2 : 1;
    ++line_;
  }

  void add(std::string_view word, Node line, bool quoted) {
    const Span<char> key(word.data(), word.data() + word.size());
    words_.codes.push_back(words_.distinct.insert(key, InternTable<char>::hash(key)));
    words_.lines.push_back(line);
    words_.quoted.push_back(quoted);
  }

  void read_plain() {
    const std::size_t first = at_;
    while (!ends_word(at_)) ++at_;
    std::size_t last = at_;
    while (is_blank(text_[last - 1])) --last;
    add(text_.substr(first, last - first), line_, false);
  }

  // Is the next quote on this line one that cannot open a word, and so must close this one?
  bool is_closed_later(char quote) const {
    const std::size_t next = text_.find_first_of(std::string{quote, '\r', '\n'}, at_ + 1);
    return next != std::string_view::npos && text_[next] == quote && !is_gap(next - 1);
  }

  // Writers put a quote inside a word as \", as "" or just as it is. `open` says that an odd number
  // of unescaped ones has gone before.
  bool is_inner_quote(char quote, bool open) const {
    const char before = text_[at_ - 1];
    if (before == '\\' || open) return !is_gap(at_ + 1) || is_closed_later(quote);
    return !is_gap(at_ + 1) && (is_blank(before) || text_[at_ + 1] == quote);
  }

  void read_quoted() {
    const char quote = text_[at_++];
    const Node first_line = line_;
    std::string word;
    for (bool open = false;;) {
      const bool line_ends = at_ == text_.size() || text_[at_] == '\r' || text_[at_] == '\n';
      if (line_ends && (at_ == text_.size() || !rules_.free_layout || open)) {
        throw Error("Line " + std::to_string(first_line + 1) +
                    " opens a quote that is never closed.");
      }
      if (line_ends) {
        word += '\n';
        pass_line_end();
        continue;
      }
      if (text_[at_] == quote) {
        if (!is_inner_quote(quote, open)) break;
        const bool escaped = text_[at_ - 1] == '\\';
        if (escaped || (open && text_[at_ - 1] == quote)) word.pop_back();
        if (!escaped) open = !open;
      }
      word += text_[at_++];
    }
    ++at_;
    add(word, first_line, true);
  }

  std::string_view text_;
  const WordRules& rules_;
  std::array<bool, 256> ends_word_{};
  std::size_t at_ = 0;
  Node line_ = 0;
  Words words_;
};

}  // namespace

Words split_words(std::string_view text, const WordRules& rules, Context& context) {
  return WordSplitter(text, rules).run(context);
}

}  // namespace coterie
