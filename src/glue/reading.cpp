// Glue for reading files.
#include "glue/options.h"

#include <string>
#include <utility>

#include "graph/input_weights.h"
#include "read/edge_list.h"
#include "read/file_source.h"
#include "read/records.h"
#include "read/text_source.h"
#include "read/words.h"

using namespace coterie;
using Rcpp::Named;

namespace {

// The bytes are left unmarked: R decides on their encoding.
template <class Text>
Rcpp::CharacterVector to_strings(Offset size, const Text& text) {
  Rcpp::CharacterVector strings(r::allocate(STRSXP, size));
  for (Offset i = 0; i < size; ++i) {
    const std::string_view bytes = text(i);
    SET_STRING_ELT(strings, i, Rf_mkCharLen(bytes.data(), static_cast<int>(bytes.size())));
  }
  return strings;
}

Rcpp::CharacterVector to_strings(const InternTable<char>& table) {
  return to_strings(table.size(), [&](Offset i) {
    const Span<char> text = table[static_cast<Node>(i)];
    return std::string_view(text.begin(), text.size());
  });
}

EdgeFile edge_file(const Rcpp::List& file) {
  return r::read_options<EdgeFile>(file, [](EdgeFile& out, r::OptionList& in) {
    EdgeListLayout& layout = out.layout;
    in.set("separator", layout.separator);
    in.set("comments", layout.comments);
    in.set("skip", layout.skip);
    in.set("columns", layout.columns);
    in.set("matrix_size", layout.matrix_size);
    in.set("matrix_columns", layout.matrix_columns);
    in.set("block_bytes", layout.block_bytes);
    layout.from = in.get<int>("from").value_or(1) - 1;
    layout.to = in.get<int>("to").value_or(2) - 1;
    layout.weight = in.get<int>("weight").value_or(0) - 1;
    in.set("weight_key", layout.weight_key);
    in.set("use_weights", layout.use_weights);
    in.set("prefix", out.error_prefix);
    out.open = [path = in.get<std::string>("path").value_or("")] {
      return std::make_unique<FileSource>(path);
    };
  });
}

}  // namespace

// The whole lines among about the first `size` bytes of the text, or else its first line. A line
// that is `overlong` is cut anywhere, since formats such as XML need no line ends.
// [[Rcpp::export(rng = false)]]
Rcpp::List peek_text_cpp(const Rcpp::List& settings, const std::string& path, int size) {
  const r::Engine engine(settings);
  FileSource file(path);
  TextSource source(file);
  std::string text;
  bool more = true;
  while (more && static_cast<int>(text.size()) < size) {
    engine.context().checkpoint();
    more = source.append_to(text, std::min(size, 1 << 22));
  }
  while (more && text.find_first_of("\r\n") == std::string::npos && text.size() <= kLongestLine) {
    more = source.append_to(text, text.size());
  }
  const std::size_t whole_lines = text.find_last_of("\r\n") + 1;
  const bool overlong = text.size() - whole_lines > kLongestLine;
  if (more && !overlong) text.resize(whole_lines);
  return Rcpp::List::create(Named("bytes") = Rcpp::RawVector(text.begin(), text.end()),
                            Named("complete") = !more, Named("overlong") = overlong);
}

// The lines of `bytes` that are neither empty nor comments.
// [[Rcpp::export(rng = false)]]
int count_rows_cpp(const Rcpp::RawVector& bytes, const std::string& comments) {
  int rows = 0;
  bool starts_line = true;
  for (const Rbyte byte : r::span(bytes)) {
    const bool ends_line = byte == '\n' || byte == '\r';
    rows +=
        starts_line && !ends_line && comments.find(static_cast<char>(byte)) == std::string::npos;
    starts_line = ends_line;
  }
  return rows;
}

// The first `most` records of `bytes`, with the lines that each starts and ends on. It stops at a
// fault, which it returns, since the fault may lie in the separator that was tried.
// [[Rcpp::export(rng = false)]]
Rcpp::List split_records_cpp(const Rcpp::RawVector& bytes, char separator,
                             const std::string& comments, int most) {
  const std::string text = std::string(bytes.begin(), bytes.end()) + '\n';
  RecordReader reader(text, separator, comments);
  std::vector<std::vector<std::string_view>> records;
  std::vector<double> first_lines;
  std::vector<double> last_lines;
  std::string fault;
  try {
    while (reader.position() != text.data() + text.size() &&
           static_cast<int>(records.size()) < most) {
      const Offset line = reader.lines();
      const RecordReader::Kind kind = reader.next();
      if (kind == RecordReader::Kind::kOpenQuote) {
        throw RecordFault{line, "opens a quote that is never closed."};
      }
      if (kind != RecordReader::Kind::kRecord) continue;
      records.push_back(reader.fields());
      first_lines.push_back(static_cast<double>(line + 1));
      last_lines.push_back(static_cast<double>(reader.lines()));
    }
  } catch (const RecordFault& found) {
    fault = "Line " + std::to_string(found.line + 1) + " " + found.what;
  }
  Rcpp::List fields(records.size());
  for (R_xlen_t i = 0; i < fields.size(); ++i) {
    fields[i] =
        to_strings(static_cast<Offset>(records[i].size()), [&](Offset j) { return records[i][j]; });
  }
  return Rcpp::List::create(Named("fields") = fields, Named("first_line") = r::to_r(first_lines),
                            Named("last_line") = r::to_r(last_lines), Named("fault") = fault);
}

// The words of `bytes`, which have no zero among them. Codes and lines count from 1.
// [[Rcpp::export(rng = false)]]
Rcpp::List split_words_cpp(const Rcpp::List& settings, const Rcpp::RawVector& bytes,
                           const Rcpp::List& options) {
  const r::Engine engine(settings);
  Context& context = engine.context();
  const auto rules = r::read_options<WordRules>(options, [](WordRules& out, r::OptionList& in) {
    in.set("separators", out.separators);
    in.set("signs", out.signs);
    in.set("comments", out.comments);
    in.set("quotes", out.quotes);
    in.set("free_layout", out.free_layout);
  });
  const std::string_view text(reinterpret_cast<const char*>(bytes.begin()), bytes.size());
  const Words words = split_words(text, rules, context);
  return Rcpp::List::create(Named("distinct") = to_strings(words.distinct),
                            Named("code") = r::to_r(words.codes, context),
                            Named("line") = r::to_r(words.lines, context),
                            Named("quoted") = r::to_r(words.quoted, context),
                            Named("comment_lines") = r::to_r(words.comment_lines, context));
}

// Each of `files` is a layout, with the file's `path` and the `prefix` of its errors. With a
// `spill` path the edges go there, and no lists are built. The `given` weights, if any, replace the
// rows' own. With `two_modes`, the result has the `origins` of the nodes among its `nodes`, and how
// many are `row_nodes`.
// [[Rcpp::export(rng = false)]]
Rcpp::List read_edge_list_cpp(const Rcpp::List& settings, const Rcpp::List& files,
                              const std::string& spill, const Rcpp::NumericVector& given,
                              bool directed, bool two_modes) {
  const r::Engine engine(settings);
  Context& context = engine.context();
  std::vector<EdgeFile> parts(files.size());
  for (R_xlen_t i = 0; i < files.size(); ++i) parts[i] = edge_file(files[i]);
  const std::optional<Node> matrix_size = parts[0].layout.matrix_size;
  const std::optional<std::string> spilled = spill.empty() ? std::nullopt : std::optional(spill);
  EdgeList list = read_edge_list(parts, spilled, context);
  std::optional<ModeSplit> split;
  if (two_modes) split = split_modes(list, spilled, context);
  const std::vector<Node> origins = split ? split->ids() : std::vector<Node>();
  const Node ids = std::max(list.names.size(), static_cast<Node>(list.numbers.size()));
  const Node n = matrix_size ? *matrix_size + parts[0].layout.matrix_columns.value_or(0)
                 : split     ? static_cast<Node>(origins.size())
                             : ids;
  Rcpp::List result;
  if (spill.empty()) {
    const bool replace = given.size() > 0 && given.size() == list.rows;
    if (replace) list.weights = cut_like(r::span(given), list.edges);
    const Kept keep{replace || parts[0].layout.use_weights, directed};
    result = r::to_r(
        matrix_size
            ? build_from_entries(n, std::move(list.edges), std::move(list.weights), keep, context)
            : build_graph(n, std::move(list.edges), std::move(list.weights), keep, context),
        context);
  }
  if (list.names.size() == 0) {
    result["nodes"] = Rcpp::IntegerVector(list.numbers.begin(), list.numbers.end());
  } else {
    result["nodes"] = to_strings(list.names);
  }
  result["rows"] = static_cast<double>(list.rows);
  if (split) {
    result["origins"] = r::to_r(origins, context);
    result["row_nodes"] = split->rows();
  }
  result["doubtful_lines"] =
      Rcpp::NumericVector(list.doubtful_lines.begin(), list.doubtful_lines.end());
  result["grouped_lines"] =
      Rcpp::NumericVector(list.grouped_lines.begin(), list.grouped_lines.end());
  return result;
}
