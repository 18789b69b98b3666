#include "store/edge_sort.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "graph/input_weights.h"
#include "read/spill.h"

namespace coterie {
namespace {

// Sorting takes 14 bytes for each edge end, and at most 16 more while one node has them all.
// Weights or direction double that.
Offset affordable_ends(const ShardOptions& options) {
  return static_cast<Offset>(std::clamp(options.memory / 32, 1024.0, 0x1p23));
}

// Keeps a buffer for each shard's ends, and appends it to that shard's file when it is full.
class Dealer {
 public:
  Dealer(Offset shards, bool weighted, const ShardOptions& options)
      : prefix_(options.prefix),
        room_(static_cast<Offset>(
            std::clamp(options.memory / 16 / static_cast<double>(shards), 64.0, 32768.0))),
        buffers_(shards * room_),
        weights_(weighted ? shards * room_ : 0),
        used_(shards) {}

  std::string path(Offset shard) const { return shard_path(prefix_, shard, ".ends"); }

  void add(Offset shard, Edge end, double weight) {
    if (weights_.size() > 0) weights_[shard * room_ + used_[shard]] = weight;
    buffers_[shard * room_ + used_[shard]] = end;
    if (++used_[shard] == room_) flush(shard);
  }

  void flush(Offset shard) {
    const bool weighted = weights_.size() > 0;
    const Offset first = shard * room_;
    const Offset last = first + std::exchange(used_[shard], 0);
    EdgeSpill file(path(shard), weighted, BinaryFile::Mode::kAppend);
    file.write(
        {buffers_.data() + first, buffers_.data() + last},
        weighted ? Span<double>(weights_.data() + first, weights_.data() + last) : Span<double>());
    file.close();
  }

 private:
  std::string prefix_;
  Offset room_;
  Buffer<Edge> buffers_;
  Buffer<double> weights_;
  std::vector<Offset> used_;
};

// The file is sorted in one go, unless a few nodes have more ends than the budget allows. Each
// batch then joins the distinct ends of those before it, so repeats cost no memory.
OwnedLists sort_ends(const std::string& path, Kept kept, Node rows, Node n, Offset batch,
                     Context& context) {
  OwnedLists lists{Buffer<Offset>(Offset{rows} + 1, 0), {}};
  const bool weighted = kept.weights || kept.direction;
  const auto join = [&](EdgePieces& ends, WeightPieces& weights) {
    const Lists sorted = lists.view();
    ends.emplace_back();
    if (weighted) weights.emplace_back();
    for (Node row = 0; row < rows; ++row) {
      for (Offset at = sorted.offset(row); at < sorted.offset(row + 1); ++at) {
        const auto add = [&](double weight) {
          ends.back().push_back({row, sorted.entries()[at]});
          if (weighted) weights.back().push_back(weight);
        };
        const int way = kept.direction ? way_of(sorted.arcs()[at]) : kSent;
        const Weight sent = kept.direction ? sent_weight(sorted.arcs()[at]) : sorted.weight(at);
        if (way != kReceived) add(sent);
        if (way != kSent) add(-in_units(sorted.weight(at) - sent, 1));
      }
    }
    lists = build_lists(rows, n, std::move(ends), std::move(weights), kept, context);
  };
  read_spilled(path, weighted, batch, join, context);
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

WrittenShards sort_into_shards(const std::string& spill, bool weighted, Kept kept, Node n,
                               const std::function<void(EdgePieces&)>& renumber,
                               ShardOptions options, Context& context) {
  const bool keep = kept.weights;
  if (keep || kept.direction) options.memory /= 2;
  WrittenShards written;
  const auto bytes = static_cast<double>(BinaryFile(spill, BinaryFile::Mode::kRead).size());
  const auto for_edges = [&](const char* stage, const auto& visit) {
    double seen = 0;
    written.weights = {};
    const auto visit_all = [&](EdgePieces& edges, WeightPieces& weights) {
      sift_edges(edges, weights, written.weights, context);
      renumber(edges);
      for (std::size_t at = 0; at < edges.size(); ++at) {
        const std::vector<Edge>& piece = edges[at];
        for (std::size_t i = 0; i < piece.size(); ++i) visit(piece[i], keep ? weights[at][i] : 1);
        context.progress(stage, (seen += static_cast<double>(piece.size() * sizeof(Edge))) / bytes);
      }
    };
    read_spilled(spill, weighted, std::min<Offset>(affordable_ends(options), 1 << 19), visit_all,
                 context);
  };

  // Nodes are counted in groups, few enough for the cache.
  int shift = 0;
  while ((n >> shift) >= (1 << 17)) ++shift;
  const auto groups = static_cast<Node>(divide_up(n, Offset{1} << shift));
  std::vector<Offset> ends(groups);
  for_edges("Counting edges", [&](Edge edge, double) {
    const bool loop = edge.from == edge.to;
    written.loops += loop;
    ends[edge.from >> shift] += !loop;
    ends[edge.to >> shift] += !loop;
  });
  if (keep) written.unit = weight_unit(written.weights.largest);
  const Chunks<Node> plan = plan_shards(
      groups, [&](Node group) { return ends[group] + (Offset{1} << shift); }, options);
  const auto shards = static_cast<Offset>(plan.size());
  std::vector<Node> shard_of(groups);
  for (const NodeRange run : plan) {
    std::fill(shard_of.begin() + run.begin, shard_of.begin() + run.end, run.index);
  }

  std::vector<std::string> dealt;
  {
    Dealer dealer(shards, keep || kept.direction, options);
    const auto deal = [&](Node owner, Node entry, double weight) {
      const Node shard = shard_of[owner >> shift];
      dealer.add(shard, {owner - (plan[shard].begin << shift), entry}, weight);
    };
    for_edges("Dealing edges", [&](Edge edge, double weight) {
      if (edge.from == edge.to) return;
      const double size = keep ? in_units(weight, written.unit) : 1;
      deal(edge.from, edge.to, size);
      deal(edge.to, edge.from, kept.direction ? -size : size);
    });
    for (Offset shard = 0; shard < shards; ++shard) {
      dealer.flush(shard);
      dealt.push_back(dealer.path(shard));
    }
  }
  remove_spill(spill);

  Offset dropped = std::accumulate(ends.begin(), ends.end(), Offset{0});
  for (const NodeRange run : plan) {
    context.progress("Sorting shards",
                     static_cast<double>(run.index) / static_cast<double>(shards));
    const auto rows =
        static_cast<Node>(std::min<Offset>(n, Offset{run.end} << shift) - (run.begin << shift));
    const OwnedLists lists =
        sort_ends(dealt[run.index], kept, rows, n, affordable_ends(options), context);
    remove_spill(dealt[run.index]);
    written.shards.push_back(
        write_shard(shard_path(options.prefix, run.index), lists.view(), kept, context));
    const Offset sent = count_sent(lists.view());
    written.arcs += sent;
    dropped -= kept.direction ? 2 * sent : written.shards.back().ends;
  }
  written.repeats = dropped / 2;
  return written;
}

}  // namespace coterie
