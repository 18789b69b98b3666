#include "read/spill.h"

#include <algorithm>
#include <cstdio>

#include "coterie/parallel.h"

namespace coterie {
namespace {

std::string weights_path(const std::string& path) { return path + ".weights"; }

template <class T>
void read_piece(const std::string& path, Offset first, Offset size, std::vector<T>& piece) {
  if (static_cast<Offset>(piece.size()) != size) piece = filled<T>(size);
  BinaryFile file(path, BinaryFile::Mode::kRead);
  file.seek(first * Offset{sizeof(T)});
  file.read(piece.data(), size);
}

}  // namespace

EdgeSpill::EdgeSpill(const std::string& path, bool weighted, BinaryFile::Mode mode)
    : edges_(path, mode) {
  if (weighted) weights_.emplace(weights_path(path), mode);
}

void EdgeSpill::write(Span<Edge> edges, Span<double> weights) {
  edges_.write(edges.begin(), edges.size());
  if (weights_) weights_->write(weights.begin(), weights.size());
}

void EdgeSpill::close() {
  edges_.close();
  if (weights_) weights_->close();
}

void read_spilled(const std::string& path, bool weighted, Offset batch,
                  const std::function<void(EdgePieces&, WeightPieces&)>& visit, Context& context) {
  const Offset count = BinaryFile(path, BinaryFile::Mode::kRead).size() / Offset{sizeof(Edge)};
  EdgePieces edges;
  WeightPieces weights;
  for (const Range<Offset> range : even_chunks(count, batch)) {
    const Chunks<Offset> parts = even_chunks(range.size(), std::max<Offset>(batch / 4, 1024));
    edges.resize(parts.size());
    weights.resize(weighted ? parts.size() : 0);
    for_chunks(context, parts, [&](Range<Offset> part) {
      const Offset first = range.begin + part.begin;
      read_piece(path, first, part.size(), edges[part.index]);
      if (weighted) read_piece(weights_path(path), first, part.size(), weights[part.index]);
    });
    visit(edges, weights);
  }
}

void remove_spill(const std::string& path) {
  std::remove(path.c_str());
  std::remove(weights_path(path).c_str());
}

}  // namespace coterie
