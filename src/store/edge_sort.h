// From edges on disk to shards, within a budget of memory. It is a distribution sort: the edge ends
// are counted by node, dealt into a file for each shard, and each file is then sorted in memory.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "coterie/context.h"
#include "graph/build.h"
#include "store/shards.h"

namespace coterie {

struct ShardOptions {
  std::string prefix;   // of the files' paths
  double memory = 1e9;  // bytes for edges
  Offset shards = 0;    // at least this many, if there are as many nodes; 0 to choose
};

struct WrittenShards {
  std::vector<ShardEntry> shards;
  Offset loops = 0;
  Offset repeats = 0;
  Offset arcs = 0;  // with direction
  WeightCounts weights{};
  double unit = 0;  // of the weights in the shards; 0 without them
};

// `spill` is the path of an EdgeSpill, with weights if `weighted`. Edges of weight 0 or below are
// left out. `renumber` turns the ends into nodes below n. The file is removed as soon as it has
// been read, to make room.
WrittenShards sort_into_shards(const std::string& spill, bool weighted, Kept kept, Node n,
                               const std::function<void(EdgePieces&)>& renumber,
                               ShardOptions options, Context& context);

// Cuts `groups` of nodes into runs of about equal work(group), each within the budget unless one
// group alone is not. Unasked, it makes enough shards for 16 workers if the graph is not small.
Chunks<Node> plan_shards(Node groups, const std::function<Offset(Node)>& work,
                         const ShardOptions& options);

// The path of shard `index`, or of another of its files.
std::string shard_path(const std::string& prefix, Offset index, const char* ending = ".bin");

}  // namespace coterie
