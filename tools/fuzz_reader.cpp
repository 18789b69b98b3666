// A libFuzzer target for the text decoder, the record splitter, the edge list parser and the word
// splitter. Besides crashes it looks for three faults: a result that depends on where the blocks
// are cut, lists that are not a graph, and words that are lost or out of order. The first four
// bytes of an input choose the layout.
#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "coterie/error.h"
#include "graph/input_weights.h"
#include "graph/inspect.h"
#include "read/edge_list.h"
#include "read/words.h"

namespace {

using namespace coterie;

class MemorySource : public ByteSource {
 public:
  explicit MemorySource(std::string_view bytes) : left_(bytes) {}

  bool append_to(std::string& text, std::size_t size) override {
    const std::string_view part = left_.substr(0, size);
    text += part;
    left_.remove_prefix(part.size());
    return part.size() == size;
  }

 private:
  std::string_view left_;
};

enum class Kind { kPlain, kDirected, kTwoMode };

// All that was read, written out; or nothing if the text was refused.
std::optional<std::string> read(std::string_view bytes, const EdgeListLayout& layout, Kind kind) {
  const auto open = [&] { return std::make_unique<MemorySource>(bytes); };
  Context context(1, 0);
  try {
    EdgeList list = read_edge_list({{open, layout, ""}}, std::nullopt, context);
    std::string result =
        std::to_string(list.doubtful_lines[0]) + " " + std::to_string(list.grouped_lines[0]);
    for (const std::vector<double>& piece : list.weights) {
      for (const double weight : piece) result += " " + std::to_string(weight);
    }
    for (const Node id : list.numbers) result += " " + std::to_string(id);
    for (Node id = 0; id < list.names.size(); ++id) {
      result += '\0' + std::string(list.names[id].begin(), list.names[id].end());
    }
    for (const std::vector<Edge>& piece : list.edges) {
      for (const Edge edge : piece) {
        result += " " + std::to_string(edge.from) + "-" + std::to_string(edge.to);
      }
    }
    Node n = layout.matrix_size.value_or(
                 std::max(list.names.size(), static_cast<Node>(list.numbers.size()))) +
             layout.matrix_columns.value_or(0);
    Node rows = layout.matrix_size.value_or(0);
    if (kind == Kind::kTwoMode && !layout.matrix_size) {
      const ModeSplit split = split_modes(list, std::nullopt, context);
      rows = split.rows();
      n = static_cast<Node>(split.ids().size());
    }
    BuiltGraph built = build_graph(n, std::move(list.edges), std::move(list.weights),
                                   {layout.use_weights, kind == Kind::kDirected}, context);
    if (kind == Kind::kTwoMode) built.lists.modes = rows_first(rows, n);
    const Graph graph = built.lists.view();
    if (!inspect_lists(graph, graph.edge_ends(), context).is_graph()) std::abort();
    if (graph.weights() != nullptr && !are_weights(graph, graph.weights(), context)) std::abort();
    if (kind == Kind::kDirected && !are_arcs(graph, context)) std::abort();
    if (graph.modes() && find_edge_within(graph)) std::abort();
    return result;
  } catch (const Error&) {
    return std::nullopt;
  }
}

// Without comments, every letter of the text must be in a word.
void check_words(std::string_view text, std::uint8_t choice) {
  WordRules rules;
  rules.separators = choice & 1 ? " \t" : ",";
  rules.signs = choice & 2 ? "[]" : "";
  rules.comments = choice & 4 ? "#%" : "";
  rules.quotes = choice & 8 ? "\"'" : "\"";
  rules.free_layout = (choice & 16) != 0;
  const auto letters = [](const auto& word) {
    return std::count_if(word.begin(), word.end(), [](char c) { return c >= 'a' && c <= 'z'; });
  };
  Context context(1, 0);
  try {
    const Words words = split_words(text, rules, context);
    Offset found = 0;
    for (const Node code : words.codes) found += letters(words.distinct[code]);
    if (rules.comments.empty() && found != letters(text)) std::abort();
    if (!std::is_sorted(words.lines.begin(), words.lines.end())) std::abort();
  } catch (const Error&) {
    return;
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  if (size < 4) return 0;
  EdgeListLayout layout;
  layout.separator = ",\t; "[data[0] & 3];
  layout.comments = data[0] & 4 ? "" : "#%";
  layout.from = (data[0] >> 3) & 1;
  layout.to = layout.from + 1 + ((data[0] >> 4) & 1);
  layout.skip = data[1] & 3;
  layout.columns = (data[1] >> 2) & 7;
  layout.weight = data[2] & 1 ? 2 : -1;
  if (data[2] & 64) layout.matrix_size = (data[2] >> 1) & 31;

  layout.use_weights = (data[2] & 128) != 0;
  if (data[3] & 1) layout.weight_key = "w";
  const auto kind = static_cast<Kind>((data[1] >> 5) % 3);
  if (layout.matrix_size && kind == Kind::kTwoMode) layout.matrix_columns = 1 + (data[0] >> 5);

  const std::string_view bytes(reinterpret_cast<const char*>(data) + 4, size - 4);
  check_words(bytes, data[3]);
  layout.block_bytes = 4096;
  const std::optional<std::string> whole = read(bytes, layout, kind);
  layout.block_bytes = 1 + data[3];
  if (read(bytes, layout, kind) != whole) std::abort();
  return 0;
}
