// Splits a whole text into words. It serves the formats in which a row has no fixed columns: Pajek,
// GML, METIS, UCINET's DL and adjacency lists. Its time is in proportion to the text.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "coterie/context.h"
#include "read/intern_table.h"

namespace coterie {

struct WordRules {
  // Any run of these parts two words. Other spaces and tabs are dropped from a word's two sides.
  std::string separators = " \t";
  // Each of these is a word by itself, as a bracket is in GML.
  std::string signs;
  // A line that starts with one of these is a comment.
  std::string comments;
  // A word that starts with one of these runs to the closing one, over separators.
  std::string quotes = "\"";
  // In a free layout, a quoted word may hold line ends, and a comment may follow a word.
  bool free_layout = false;
};

// Each different word is held once, so that whatever is asked of a word is worked out once.
struct Words {
  InternTable<char> distinct;
  std::vector<Node> codes;           // for each word in turn, its place in `distinct`
  std::vector<Node> lines;           // and its line, counted from 0
  std::vector<std::uint8_t> quoted;  // and whether it stood in quotes
  std::vector<Node> comment_lines;
};

// Lines end in LF, CRLF or CR. The text must be shorter than 2 GB. A quote that is never closed is
// an Error that names its line.
Words split_words(std::string_view text, const WordRules& rules, Context& context);

}  // namespace coterie
