// A graph that is read a piece at a time, from memory or from a store. A method that takes a
// GraphSource runs on both. The two are cut in different places, so no result may depend on where
// a piece ends: add up integers, or give each node a value of its own.
#pragma once

#include <algorithm>
#include <optional>
#include <utility>

#include "coterie/graph.h"
#include "coterie/parallel.h"
#include "passes/workers.h"
#include "store/shards.h"

namespace coterie {

// The lists of some consecutive nodes.
class Piece {
 public:
  Piece(const Graph& graph, NodeRange range)
      : first_(range.begin), lists_(graph.slice(range.begin, range.end)) {}
  Piece(ShardReader::Lease block, NodeRange range, Reading reading)
      : first_(range.begin),
        lists_(range.size(), block->offsets.data(), block->entries.data(), block->weights.data(),
               reading, block->arcs.data()),
        block_(std::move(block)) {}

  // What the kernels take: the list of `node` is row(node) of lists().
  const Lists& lists() const { return lists_; }
  Node row(Node node) const { return node - first_; }
  Span<Node> neighbors(Node node) const { return lists_.list(row(node)); }

 private:
  Node first_;
  Lists lists_;
  ShardReader::Lease block_;
};

// A view, like Graph: what it is made from must outlive it.
class GraphSource {
 public:
  GraphSource(const Graph& graph)  // NOLINT(google-explicit-constructor)
      : resident_(graph),
        reading_(graph.reading()),
        modes_(graph.modes()),
        pieces_(node_chunks(graph)) {}
  explicit GraphSource(const ShardReader& shards, Reading reading = {WeightUse::kNone},
                       Workers* workers = nullptr, Modes modes = {})
      : reading_(reading),
        modes_(modes),
        shards_(&shards),
        workers_(workers),
        pieces_(shards.blocks()) {}

  // As those of Graph.
  GraphSource with(WeightUse use) const {
    GraphSource other = *this;
    if (is_weighted()) other.reading_.use = use;
    if (resident_) other.resident_ = resident_->with(use);
    return other;
  }
  GraphSource with(Flow flow) const {
    GraphSource other = *this;
    if (is_directed()) other.reading_.flow = flow;
    if (resident_) other.resident_ = resident_->with(flow);
    return other;
  }
  GraphSource marked() const { return with(WeightUse::kMark).with(Flow::kByWay); }
  GraphSource with_row_labels(Label labels) const {
    GraphSource other = *this;
    if (modes_) other.modes_.row_labels = labels;
    if (resident_) other.resident_ = resident_->with_row_labels(labels);
    return other;
  }
  // A worker does not know them.
  const Modes& modes() const { return modes_; }
  bool is_directed() const { return reading_.flow != Flow::kNone; }
  Reading reading() const { return reading_; }
  WeightUse use() const { return reading_.use; }
  bool is_weighted() const { return use() != WeightUse::kNone; }

  Node nodes() const { return resident_ ? resident_->nodes() : shards_->nodes(); }
  Offset edge_ends() const { return resident_ ? resident_->edge_ends() : shards_->edge_ends(); }
  Offset edges() const { return edge_ends() / 2; }
  double mean_degree() const {
    return nodes() == 0 ? 0 : static_cast<double>(edge_ends()) / nodes();
  }
  Node degree(Node node) const {
    return resident_ ? resident_->degree(node) : shards_->degree(node);
  }

  // The whole graph, if it is in memory.
  const std::optional<Graph>& resident() const { return resident_; }
  // Whether the user asked for workers; and where the next pass goes, unless that is null.
  bool is_distributed() const { return workers_ != nullptr; }
  Workers* workers() const {
    return workers_ != nullptr && workers_->are_worthwhile() ? workers_ : nullptr;
  }

  // The nodes that it can read: all, except on a worker.
  NodeRange share() const {
    return pieces_.empty() ? NodeRange{} : NodeRange{pieces_[0].begin, pieces_.back().end, 0};
  }
  const Chunks<Node>& pieces() const { return pieces_; }
  // For ascending `nodes`, the positions of those in each piece that has any, with its index.
  Chunks<Node> pieces_of(Span<Node> nodes) const {
    Chunks<Node> chunks;
    const auto place = [&](Node node) {
      return static_cast<Node>(std::lower_bound(nodes.begin(), nodes.end(), node) - nodes.begin());
    };
    for (const NodeRange piece : pieces_) {
      const NodeRange found{place(piece.begin), place(piece.end), piece.index};
      if (found.size() > 0) chunks.push_back(found);
    }
    return chunks;
  }

  // `chunk` comes from pieces() or pieces_of(). Any thread may call it.
  Piece read(NodeRange chunk) const {
    const NodeRange range = pieces_[chunk.index];
    return resident_ ? Piece(*resident_, range)
                     : Piece(shards_->read(chunk.index), range, reading_);
  }

  // Reading a store checks only that its lists are intact and in bounds. This checks the order.
  void check_ascending(NodeRange chunk, Span<Node> list) const {
    if (!resident_ && !std::is_sorted(list.begin(), list.end())) {
      shards_->reject(chunk.index, "a list is out of order");
    }
  }

 private:
  std::optional<Graph> resident_;
  Reading reading_;
  Modes modes_;
  const ShardReader* shards_ = nullptr;
  Workers* workers_ = nullptr;
  Chunks<Node> pieces_;
};

}  // namespace coterie
