// Each block is cut at line ends into pieces, which threads parse. A cut can fall inside a quoted
// field; the piece before it then ends past the cut, and the piece after it is parsed again.
#include "read/edge_parser.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <optional>
#include <string_view>

#include "coterie/error.h"
#include "read/dictionary.h"
#include "read/numbers.h"
#include "read/records.h"

namespace coterie {
namespace {

using Names = InternTable<char>;
using Kind = RecordReader::Kind;

// Rows of unequal length may well be those of another format.
constexpr const char* kListAdvice =
    " If a row is a node and all its neighbours, give `format = \"adjacency_list\"`.";

struct Name {
  Span<char> text;
  std::uint32_t hash;
};

struct Piece {
  const char* begin = nullptr;
  const char* cut = nullptr;  // the piece holds the records that start before this
  std::optional<RecordReader> reader;
  std::vector<Edge> edges;
  std::vector<Name> names;  // both ends of each edge, where ids are text
  std::vector<double> weights;
  std::optional<Offset> doubtful_line;
  NumberMarks marks;
  bool found_text = false;  // an id that is no integer, where integers were expected
  bool open_quote = false;
  std::optional<RecordFault> fault;
};

// Just past the first line end at or after `at`.
std::size_t after_line_end(std::string_view text, std::size_t at) {
  at = text.find_first_of("\r\n", at);
  if (at == std::string_view::npos) return text.size();
  return at + (text.compare(at, 2, "\r\n") == 0 ? 2 : 1);
}

// Tab-separated files of numbers sometimes have a row with spaces in place of the tab.
std::vector<std::string_view> split_two_numbers(std::string_view field) {
  constexpr std::string_view kDigits = "0123456789";
  const std::size_t gap = field.find_first_not_of(kDigits);
  const std::size_t second = field.find_first_not_of(' ', gap);
  if (second == gap || field.find_first_not_of(kDigits, second) != std::string_view::npos) {
    return {field};
  }
  return {field.substr(0, gap), field.substr(second)};
}

class Parser {
 public:
  Parser(const EdgeListLayout& layout, bool integers, bool weighted, EdgeList& result,
         EdgeSpill* spill, Context& context)
      : layout_(layout),
        integers_(integers),
        weighted_(weighted),
        context_(context),
        result_(result),
        spill_(spill) {}

  bool read(ByteSource& source) {
    result_.doubtful_lines.push_back(0);
    result_.grouped_lines.push_back(0);
    std::string text;
    for (bool more = true; more;) {
      more = source.append_to(text, std::max(layout_.block_bytes, text.size()));
      if (!more) text += '\n';
      // A final CR is held back, since its LF may start the next block.
      const std::size_t last =
          text.find_last_of("\r\n", text.size() - (text.back() == '\r' ? 2 : 1));
      const std::size_t whole = last == std::string::npos || text == "\r" ? 0 : last + 1;
      const std::size_t used = parse_block({text.data(), whole}, more);
      if (found_text_) return false;
      text.erase(0, used);
      if (text.size() > kLongestLine) {
        fail({0, "is longer than 16 MB, or opens a quote that is not closed within that."});
      }
    }
    return true;
  }

 private:
  [[noreturn]] void fail(const RecordFault& fault) const {
    throw Error("Line " + std::to_string(lines_ + fault.line + 1) + " " + fault.what);
  }

  // Returns how many bytes it consumed: all, unless a quote is still open at the end.
  std::size_t parse_block(std::string_view block, bool more) {
    std::size_t start = 0;
    for (; lines_ < layout_.skip && start < block.size(); ++lines_) {
      start = after_line_end(block, start);
    }
    std::vector<Piece> pieces;
    for (std::size_t at = start; at < block.size();) {
      Piece& piece = pieces.emplace_back();
      piece.begin = block.data() + at;
      at = after_line_end(block, at + layout_.block_bytes / 16);
      piece.cut = block.data() + at;
    }
    const char* end = block.data() + block.size();
    context_.run(static_cast<Offset>(pieces.size()), [&](Offset i) { parse(pieces[i], end); });

    const char* reached = block.data() + start;
    for (Piece& piece : pieces) {
      if (piece.begin != reached) {
        const char* cut = piece.cut;
        piece = Piece();
        piece.begin = reached;
        piece.cut = cut;
        parse(piece, end);
      }
      found_text_ = piece.found_text;
      if (found_text_) break;
      if (piece.fault) fail(*piece.fault);
      accept(piece);
      reached = piece.reader->position();
      if (piece.open_quote && !more) fail({0, "opens a quote that is never closed."});
      if (piece.open_quote) break;
    }
    return reached - block.data();
  }

  void parse(Piece& piece, const char* end) const {
    RecordReader& reader = piece.reader.emplace(std::string_view(piece.begin, end - piece.begin),
                                                layout_.separator, layout_.comments);
    const bool plain = integers_ && layout_.from == 0 && layout_.to == 1 && !weighted_;
    // Room for lines of 12 bytes.
    const Offset expected = std::max<Offset>(piece.cut - piece.begin, 0) / 12;
    piece.edges.reserve(expected);
    piece.names.reserve(integers_ ? 0 : 2 * expected);
    try {
      while (reader.position() < piece.cut && !piece.open_quote && !piece.found_text) {
        if (Edge edge{}; plain && reader.next_id_pair(edge.from, edge.to)) {
          piece.edges.push_back(layout_.matrix_size ? to_entry(edge, reader.lines() - 1) : edge);
          continue;
        }
        const char* start = reader.position();
        const Offset line = reader.lines();
        const Kind kind = reader.next();
        if (kind == Kind::kRecord && layout_.separator == '\t' && reader.fields().size() == 1) {
          add_record(split_two_numbers(reader.fields()[0]), line, piece);
        } else if (kind == Kind::kRecord) {
          add_record(reader.fields(), line, piece);
        }
        piece.open_quote = kind == Kind::kOpenQuote;
        if (kind == Kind::kComment && !piece.doubtful_line &&
            could_be_edge(std::string_view(start, reader.position() - start))) {
          piece.doubtful_line = line;
        }
      }
    } catch (const RecordFault& fault) {
      piece.fault = fault;
    }
    look_up_names(piece);
  }

  bool could_be_edge(std::string_view comment) const {
    const auto separates = [&](char c) {
      return c == layout_.separator || (layout_.separator == ' ' && c == '\t');
    };
    const auto separators = std::count_if(comment.begin(), comment.end(), separates);
    return std::string_view(" \t#%").find(comment[1]) == std::string_view::npos &&
           separators >= std::max(layout_.from, layout_.to) &&
           (layout_.columns == 0 || separators < layout_.columns);
  }

  void check_record(const std::vector<std::string_view>& fields, Offset line) const {
    auto count = static_cast<int>(fields.size());
    while (fields[count - 1].empty()) --count;
    const char* advice = layout_.matrix_size ? "" : kListAdvice;
    for (const int column : {layout_.from, layout_.to}) {
      if (column >= count || fields[column].empty()) {
        throw RecordFault{line, "has no node in column " + std::to_string(column + 1) +
                                    ". Each row needs both ends of an edge." + advice};
      }
    }
    if (layout_.columns > 0 && count > layout_.columns) {
      throw RecordFault{line, "has " + std::to_string(count) + " fields, but the first row has " +
                                  std::to_string(layout_.columns) +
                                  ". Put quotes around names that contain the separator." + advice};
    }
  }

  Edge to_entry(Edge edge, Offset line) const {
    const Node size = *layout_.matrix_size;
    const Node columns = layout_.matrix_columns.value_or(size);
    if (std::min(edge.from, edge.to) < 1 || edge.from > size || edge.to > columns) {
      throw RecordFault{
          line, "has a row or column outside 1 to " +
                    std::to_string(edge.from < 1 || edge.from > size ? size : columns) + "."};
    }
    return {edge.from - 1, edge.to - 1 + (layout_.matrix_columns ? size : 0)};
  }

  std::string_view weight_text(const std::vector<std::string_view>& fields) const {
    const std::string_view field =
        layout_.weight < static_cast<int>(fields.size()) ? fields[layout_.weight] : "";
    if (!layout_.weight_key || !is_dictionary(field)) return field;
    return look_up(field, *layout_.weight_key).value_or("1");
  }

  double read_weight(const std::vector<std::string_view>& fields, Offset line, Piece& piece) const {
    if (layout_.weight < 0) return 1;
    const std::string_view field = weight_text(fields);
    if (layout_.use_weights) piece.marks.note(field, line);
    const double weight = parse_number(field);
    if (std::isfinite(weight) && weight >= 0) return weight;
    if (layout_.matrix_size)
      throw RecordFault{line, "needs a value that is finite and not negative."};
    if (!layout_.use_weights) return weight;
    if (field.empty())
      throw RecordFault{line,
                        "has no weight in column " + std::to_string(layout_.weight + 1) + "."};
    throw RecordFault{line,
                      std::isfinite(weight)
                          ? "has a negative weight. Keep only the edges with positive weights."
                          : "has a weight that is not a finite number."};
  }

  void add_record(const std::vector<std::string_view>& fields, Offset line, Piece& piece) const {
    check_record(fields, line);
    if (weighted_) piece.weights.push_back(read_weight(fields, line, piece));
    if (layout_.matrix_size) {
      const Edge entry{whole_id(fields[layout_.from]).value_or(0),
                       whole_id(fields[layout_.to]).value_or(0)};
      return piece.edges.push_back(to_entry(entry, line));
    }
    const auto read_id = [&](std::string_view field) {
      const Span<char> text(field.data(), field.data() + field.size());
      if (!integers_) piece.names.push_back({text, Names::hash(text)});
      const std::optional<Node> id = integers_ ? whole_id(field) : 0;
      piece.found_text |= !id;
      return id.value_or(0);
    };
    piece.edges.push_back({read_id(fields[layout_.from]), read_id(fields[layout_.to])});
  }

  static Node& end_of(Piece& piece, std::size_t name) {
    Edge& edge = piece.edges[name / 2];
    return name % 2 == 0 ? edge.from : edge.to;
  }

  // A lookup misses the cache three times, so each step is started some names ahead.
  void look_up_names(Piece& piece) const {
    constexpr std::size_t kAhead = 12;
    const std::vector<Name>& names = piece.names;
    for (std::size_t i = 0; i < names.size(); ++i) {
      if (i + 3 * kAhead < names.size()) {
        result_.names.prefetch(names[i + 3 * kAhead].hash);
        result_.names.prefetch_start(names[i + 2 * kAhead].hash);
        result_.names.prefetch_key(names[i + kAhead].hash);
      }
      end_of(piece, i) = result_.names.find(names[i].text, names[i].hash);
    }
  }

  void keep(const std::vector<Edge>& edges, const std::vector<double>& weights) {
    if (spill_ != nullptr) return spill_->write(edges, weights);
    // The edges are gathered in pieces that grow until they go on huge pages.
    EdgePieces& kept = result_.edges;
    if (kept.empty() || kept.back().size() + edges.size() > kept.back().capacity()) {
      const std::size_t room =
          kept.empty() ? 0 : std::min<std::size_t>(2 * kept.back().capacity(), 1 << 21);
      kept.push_back(with_room<Edge>(static_cast<Offset>(std::max(room, edges.size()))));
      if (weighted_)
        result_.weights.push_back(with_room<double>(static_cast<Offset>(kept.back().capacity())));
    }
    kept.back().insert(kept.back().end(), edges.begin(), edges.end());
    if (weighted_)
      result_.weights.back().insert(result_.weights.back().end(), weights.begin(), weights.end());
  }

  void accept(Piece& piece) {
    for (std::size_t i = 0; i < piece.names.size(); ++i) {
      Node& end = end_of(piece, i);
      if (end == Names::kAbsent)
        end = result_.names.insert(piece.names[i].text, piece.names[i].hash);
    }
    keep(piece.edges, piece.weights);
    result_.rows += static_cast<Offset>(piece.edges.size());
    if (piece.doubtful_line && result_.doubtful_lines.back() == 0) {
      result_.doubtful_lines.back() = lines_ + *piece.doubtful_line + 1;
    }
    marks_.add(piece.marks, lines_);
    result_.grouped_lines.back() = marks_.doubtful_line(layout_.separator);
    lines_ += piece.reader->lines();
  }

  const EdgeListLayout& layout_;
  bool integers_;
  bool weighted_;  // some file has weights, so every edge gets one
  Context& context_;
  EdgeList& result_;
  EdgeSpill* spill_;
  Offset lines_ = 0;
  bool found_text_ = false;
  NumberMarks marks_;
};

}  // namespace

bool parse_edges(ByteSource& text, const EdgeListLayout& layout, bool integers, bool weighted,
                 EdgeList& list, EdgeSpill* spill, Context& context) {
  return Parser(layout, integers, weighted, list, spill, context).read(text);
}

}  // namespace coterie
