#include "read/edge_list.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "coterie/error.h"
#include "read/edge_parser.h"
#include "read/integer_ids.h"
#include "read/spill.h"

namespace coterie {
namespace {

// Spilled edges are read back this many at a time.
constexpr Offset kSpillBatch = 1 << 18;

// Returns nothing if integers were expected and some id is not one.
std::optional<EdgeList> parse_files(const std::vector<EdgeFile>& files, bool integers,
                                    const std::optional<std::string>& spill, Context& context) {
  const bool weighted = std::any_of(files.begin(), files.end(), [](const EdgeFile& file) {
    return file.layout.weight >= 0 || file.layout.use_weights;
  });
  std::optional<EdgeSpill> out;
  if (spill) out.emplace(*spill, weighted);
  EdgeList list;
  for (const EdgeFile& file : files) {
    context.progress("Reading edges",
                     static_cast<double>(&file - files.data()) / static_cast<double>(files.size()));
    try {
      const std::unique_ptr<ByteSource> bytes = file.open();
      TextSource text(*bytes);
      if (!parse_edges(text, file.layout, integers, weighted, list, out ? &*out : nullptr, context))
        return std::nullopt;
    } catch (const FileError&) {
      throw;
    } catch (const Error& error) {
      throw Error(file.error_prefix + error.what());
    }
  }
  if (out) out->close();
  return list;
}

}  // namespace

ModeSplit split_modes(EdgeList& list, const std::optional<std::string>& spill, Context& context) {
  const bool named = list.names.size() > 0;
  ModeSplit split(named ? list.names.size() : static_cast<Node>(list.numbers.size()), named);
  if (spill) {
    const IdRanks ranks(list.numbers);
    read_spilled(
        *spill, false, kSpillBatch,
        [&](EdgePieces& edges, WeightPieces&) {
          if (!named) ranks.renumber(edges, context);
          split.observe(edges, context);
        },
        context);
  }
  split.observe(list.edges, context);
  split.settle();
  split.renumber(list.edges, context);
  return split;
}

EdgeList read_edge_list(const std::vector<EdgeFile>& files, const std::optional<std::string>& spill,
                        Context& context) {
  std::optional<EdgeList> list = parse_files(files, true, spill, context);
  if (!list) return parse_files(files, false, spill, context).value_or(EdgeList());
  if (spill) {
    const auto batches = [&](const auto& visit) {
      read_spilled(
          *spill, false, kSpillBatch, [&](EdgePieces& edges, WeightPieces&) { visit(edges); },
          context);
    };
    list->numbers = distinct_ids(batches, context);
  } else if (!files[0].layout.matrix_size) {
    list->numbers = rank_integer_ids(list->edges, context);
  }
  return std::move(*list);
}

}  // namespace coterie
