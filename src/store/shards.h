// The shards of a graph store (docs/store-format.md): the lists of a range of nodes in each file,
// cut into blocks that fit in a core's cache. Every block is checked each time that it is read, so
// a file that changes during a fit is caught too.
#pragma once

#include <cstdint>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "coterie/buffer.h"
#include "coterie/context.h"
#include "coterie/graph.h"
#include "coterie/parallel.h"
#include "graph/build.h"
#include "read/binary_file.h"

namespace coterie {

// A shard's line in the manifest.
struct ShardEntry {
  std::string path;
  Node nodes = 0;
  Offset ends = 0;
  Offset blocks = 0;
  std::string checksum;  // of the shard's head
  Kept kept{};
};

// `lists` has a row for each node of the shard, and its offsets start at 0.
ShardEntry write_shard(const std::string& path, const Lists& lists, Kept kept, Context& context);

// Reads the shards from `first` up to `last`. It holds their degrees, and a block for each thread.
class ShardReader {
 public:
  ShardReader(std::vector<ShardEntry> shards, Offset first, Offset last, Context& context);

  // Of the whole graph.
  Node nodes() const { return nodes_; }
  Offset edge_ends() const { return edge_ends_; }

  // Of the shards that it reads.
  Node degree(Node node) const { return degrees_[node - first_node_]; }
  const Chunks<Node>& blocks() const { return ranges_; }

  // A block in memory, and the file that it came from. The next read uses both again.
  struct Slot {
    Offset shard = -1;
    std::optional<BinaryFile> file;
    std::vector<Offset> offsets;
    Buffer<Node> entries;
    Buffer<Weight> weights;
    Buffer<Arc> arcs;
    std::vector<std::uint32_t> words;  // either of those two, as it is checked
  };
  struct GiveBack {
    const ShardReader* owner;
    void operator()(Slot* slot) const;
  };
  using Lease = std::unique_ptr<Slot, GiveBack>;

  // Any thread may call it.
  Lease read(Offset block) const;
  [[noreturn]] void reject(Offset block, const std::string& finding) const;

 private:
  struct Block {
    Offset shard;
    Offset position;  // in bytes
    std::uint64_t checksum;
  };

  void read_head(Offset shard, Node first_node, Offset first_block);
  Lease borrow_slot() const;

  std::vector<ShardEntry> shards_;
  Simd simd_;
  Node nodes_ = 0;
  Offset edge_ends_ = 0;
  Node first_node_ = 0;
  Buffer<Node> degrees_;
  Chunks<Node> ranges_;
  std::vector<Block> blocks_;
  mutable std::mutex mutex_;
  mutable std::vector<std::unique_ptr<Slot>> idle_;
};

}  // namespace coterie
