// Reads a delimited list of edges, a block at a time and on threads.
#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "coterie/context.h"
#include "graph/build.h"
#include "graph/modes.h"
#include "read/intern_table.h"
#include "read/text_source.h"

namespace coterie {

struct EdgeListLayout {
  char separator = ',';
  std::string comments = "#%";
  Offset skip = 0;  // lines before the first edge
  int from = 0;     // columns, counted from 0
  int to = 1;
  int columns = 0;  // the most non-empty fields that a row may have; 0 for any number
  int weight = -1;  // the column of weights
  // Where set, that column has dictionaries, and a weight is the value under this key, or else 1.
  std::optional<std::string> weight_key;
  // Then each must be a number of at least 0, and without a column of them every row weighs 1.
  // Otherwise text is read as NaN.
  bool use_weights = false;
  // Where set, the rows are a matrix's entries: ids are positions up to this size, and the weight
  // column has the values, of which 0 is no edge.
  std::optional<Node> matrix_size;
  std::optional<Node> matrix_columns;  // where those are other nodes, which follow the rows
  std::size_t block_bytes = std::size_t{1} << 22;
};

// Where every id is an integer below 2^31, the nodes are `numbers`, which ascend. Otherwise they
// are `names`, in order of first appearance. A matrix has neither.
struct EdgeList {
  EdgePieces edges;
  std::vector<Node> numbers;
  InternTable<char> names;
  WeightPieces weights;  // if any file has a column of them, or uses them
  Offset rows = 0;
  // For each file, the first comment that could be an edge, as "#rstats,#stats" could; or 0.
  std::vector<Offset> doubtful_lines;
  // For each file, NumberMarks::doubtful_line() of its weights.
  std::vector<Offset> grouped_lines;
};

constexpr std::size_t kLongestLine = std::size_t{1} << 24;

struct EdgeFile {
  std::function<std::unique_ptr<ByteSource>()> open;  // called again if ids turn out to be text
  EdgeListLayout layout;
  std::string error_prefix;  // errors go on to name the line
};

// Which of the list's ids occur as first ends, and which as second ends. Edges in memory are
// renumbered to match; those in a `spill` stay as they are.
ModeSplit split_modes(EdgeList& list, const std::optional<std::string>& spill, Context& context);

// The files are parts of one list. With a `spill` path, the edges go to that file (see EdgeSpill)
// and not into the result; their ends are then the integer ids themselves, or places in `names`.
EdgeList read_edge_list(const std::vector<EdgeFile>& files, const std::optional<std::string>& spill,
                        Context& context);

}  // namespace coterie
