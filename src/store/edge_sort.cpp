#include "store/edge_sort.h"

#include <algorithm>
#include <cstdio>
#include <numeric>
#include <utility>

#include "read/binary_file.h"

namespace coterie {
namespace {

// Sorting takes 14 bytes for each edge end, and at most 16 more while one node has them all.
Offset affordable_ends(const ShardOptions& options) {
  return static_cast<Offset>(std::clamp(options.memory / 32, 1024.0, 0x1p23));
}

// Keeps a buffer for each shard's ends, and appends it to that shard's file when it is full.
class Dealer {
 public:
  Dealer(Offset shards, const ShardOptions& options)
      : prefix_(options.prefix),
        room_(static_cast<Offset>(
            std::clamp(options.memory / 16 / static_cast<double>(shards), 64.0, 32768.0))),
        buffers_(shards * room_),
        used_(shards) {}

  std::string path(Offset shard) const { return shard_path(prefix_, shard, ".ends"); }

  void add(Offset shard, Edge end) {
    buffers_[shard * room_ + used_[shard]] = end;
    if (++used_[shard] == room_) flush(shard);
  }

  void flush(Offset shard) {
    BinaryFile file(path(shard), BinaryFile::Mode::kAppend);
    file.write(buffers_.data() + shard * room_, std::exchange(used_[shard], 0));
    file.close();
  }

 private:
  std::string prefix_;
  Offset room_;
  Buffer<Edge> buffers_;
  std::vector<Offset> used_;
};

// The file is sorted in one go, unless a few nodes have more ends than the budget allows. Each
// batch then joins the distinct ends of those before it, so repeats cost no memory.
OwnedLists sort_ends(const std::string& path, Node rows, Node n, Offset batch, Context& context) {
  OwnedLists lists{Buffer<Offset>(Offset{rows} + 1, 0), {}};
  const auto join = [&](EdgePieces& ends) {
    const Lists sorted = lists.view();
    std::vector<Edge>& earlier = ends.emplace_back();
    for (Node row = 0; row < rows; ++row) {
      for (const Node entry : sorted.list(row)) earlier.push_back({row, entry});
    }
    lists = build_lists(rows, n, std::move(ends), context);
  };
  read_spilled(path, batch, join, context);
  return lists;
}

}  // namespace

Chunks<Node> plan_shards(Node groups, const std::function<Offset(Node)>& work,
                         const ShardOptions& options) {
  Offset total = 0;
  for (Node group = 0; group < groups; ++group) total += work(group);
  const Offset most = affordable_ends(options);
  const Offset asked = options.shards > 0 ? options.shards : std::clamp<Offset>(total >> 16, 1, 16);
  Offset left = std::max(asked, divide_up(total, most - most / 16));
  Chunks<Node> runs;
  for (Node begin = 0; begin < groups; left = std::max<Offset>(left - 1, 1)) {
    const Offset share = divide_up(total, left);
    Node end = begin + 1;
    Offset taken = work(begin);
    while (end + left <= groups && taken < share && taken + work(end) <= most) taken += work(end++);
    runs.push_back({std::exchange(begin, end), end, static_cast<Offset>(runs.size())});
    total -= taken;
  }
  return runs;
}

std::string shard_path(const std::string& prefix, Offset index, const char* ending) {
  const std::string digits = std::to_string(index + 1);
  return prefix + std::string(5 - std::min<std::size_t>(digits.size(), 5), '0') + digits + ending;
}

WrittenShards sort_into_shards(const std::string& spill, Node n,
                               const std::function<void(EdgePieces&)>& renumber,
                               const ShardOptions& options, Context& context) {
  const auto bytes = static_cast<double>(BinaryFile(spill, BinaryFile::Mode::kRead).size());
  const auto for_edges = [&](const char* stage, const auto& visit) {
    double seen = 0;
    const auto visit_all = [&](EdgePieces& edges) {
      renumber(edges);
      for (const std::vector<Edge>& piece : edges) {
        for (const Edge edge : piece) visit(edge);
        context.progress(stage, (seen += static_cast<double>(piece.size() * sizeof(Edge))) / bytes);
      }
    };
    read_spilled(spill, std::min<Offset>(affordable_ends(options), 1 << 19), visit_all, context);
  };

  // Nodes are counted in groups, few enough for the cache.
  int shift = 0;
  while ((n >> shift) >= (1 << 17)) ++shift;
  const auto groups = static_cast<Node>(divide_up(n, Offset{1} << shift));
  std::vector<Offset> ends(groups);
  WrittenShards written;
  for_edges("Counting edges", [&](Edge edge) {
    const bool loop = edge.from == edge.to;
    written.loops += loop;
    ends[edge.from >> shift] += !loop;
    ends[edge.to >> shift] += !loop;
  });
  const Chunks<Node> plan = plan_shards(
      groups, [&](Node group) { return ends[group] + (Offset{1} << shift); }, options);
  const auto shards = static_cast<Offset>(plan.size());
  std::vector<Node> shard_of(groups);
  for (const NodeRange run : plan) {
    std::fill(shard_of.begin() + run.begin, shard_of.begin() + run.end, run.index);
  }

  std::vector<std::string> dealt;
  {
    Dealer dealer(shards, options);
    const auto deal = [&](Node owner, Node entry) {
      const Node shard = shard_of[owner >> shift];
      dealer.add(shard, {owner - (plan[shard].begin << shift), entry});
    };
    for_edges("Dealing edges", [&](Edge edge) {
      if (edge.from == edge.to) return;
      deal(edge.from, edge.to);
      deal(edge.to, edge.from);
    });
    for (Offset shard = 0; shard < shards; ++shard) {
      dealer.flush(shard);
      dealt.push_back(dealer.path(shard));
    }
  }
  std::remove(spill.c_str());

  Offset dropped = std::accumulate(ends.begin(), ends.end(), Offset{0});
  for (const NodeRange run : plan) {
    context.progress("Sorting shards",
                     static_cast<double>(run.index) / static_cast<double>(shards));
    const auto rows =
        static_cast<Node>(std::min<Offset>(n, Offset{run.end} << shift) - (run.begin << shift));
    const OwnedLists lists =
        sort_ends(dealt[run.index], rows, n, affordable_ends(options), context);
    std::remove(dealt[run.index].c_str());
    written.shards.push_back(
        write_shard(shard_path(options.prefix, run.index), lists.view(), context));
    dropped -= written.shards.back().ends;
  }
  written.repeats = dropped / 2;
  return written;
}

}  // namespace coterie
