// Edges that wait on disk: a file of Edge structs and, where they have weights, a second of
// doubles.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "coterie/context.h"
#include "graph/build.h"
#include "read/binary_file.h"

namespace coterie {

class EdgeSpill {
 public:
  EdgeSpill(const std::string& path, bool weighted,
            BinaryFile::Mode mode = BinaryFile::Mode::kWrite);
  void write(Span<Edge> edges, Span<double> weights);
  void close();

 private:
  BinaryFile edges_;
  std::optional<BinaryFile> weights_;
};

// Hands the edges to `visit`, about `batch` at a time, and their weights if `weighted`.
void read_spilled(const std::string& path, bool weighted, Offset batch,
                  const std::function<void(EdgePieces&, WeightPieces&)>& visit, Context& context);

void remove_spill(const std::string& path);

}  // namespace coterie
