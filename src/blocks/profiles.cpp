#include "blocks/profiles.h"

#include <algorithm>
#include <utility>

#include "blocks/packed_profiles.h"
#include "blocks/partition_summary.h"
#include "coterie/node_set.h"
#include "coterie/parallel.h"
#include "passes/pass.h"
#include "passes/subgraph.h"

namespace coterie {
namespace {

using Distinct = ProfileTable::Distinct;

// In pieces. It bounds the memory of the misses.
constexpr std::size_t kLongestWave = 512;
// The table is made afresh once half of its profiles, and this many more, are out of use.
constexpr Node kSpareProfiles = 1000;

// The profiles that one piece did not find in the table.
struct Misses {
  struct Miss {
    Node node;
    std::uint32_t hash;
    std::size_t end;  // in `entries`
  };
  std::vector<Miss> list;
  std::vector<LabelCount> entries;
};

struct Lookup {
  const GraphSource& graph;
  const NeighborCounter& counter;
  int k;
  Distinct& table;
  Labels& profile_of;  // for the nodes of the graph's share

  // Finds the profile of node_at(i) for each i of `chunks`. With `labels`, it also returns those
  // nodes' block ends. The threads only read the table, and what they miss is added in order
  // between waves. Waves grow as misses become rare.
  template <class NodeAt>
  std::vector<Offset> run(const Chunks<Node>& chunks, const NodeAt& node_at, const Labels* labels,
                          Context& context) {
    std::vector<Offset> block_ends(labels == nullptr ? 0 : Offset{k} * counter.columns());
    const auto cells = static_cast<Offset>(block_ends.size());
    const Node first_node = graph.share().begin;
    for (std::size_t first = 0, size = 2; first < chunks.size(); first += size, size += size / 2) {
      size = std::min({size, chunks.size() - first, kLongestWave});
      std::vector<Misses> misses(size);
      const auto visit = [&](Range<Offset> turn, Offset* ends) {
        const NodeRange range = chunks[first + turn.index];
        const Piece piece = graph.read(range);
        ProfileMaker make(counter);
        Misses missed;
        for (Node i = range.begin; i < range.end; ++i) {
          const Node node = node_at(i, range, piece);
          const Profile profile = make(piece.lists(), piece.row(node));
          if (labels != nullptr) {
            Offset* own = ends + Offset{(*labels)[node]} * counter.columns();
            for (Label m = 0; m < counter.columns(); ++m) own[m] += make.counts()[m];
          }
          const std::uint32_t hash = Distinct::hash(profile);
          const Node id = profile_of[node - first_node] = table.find(profile, hash);
          if (id != Distinct::kAbsent) continue;
          missed.entries.insert(missed.entries.end(), profile.begin(), profile.end());
          missed.list.push_back({node - first_node, hash, missed.entries.size()});
        }
        misses[turn.index] = std::move(missed);
      };
      const std::vector<Offset> ends =
          sum_chunks<Offset>(context, even_chunks(static_cast<Offset>(size), 1), cells, visit);
      for (Offset cell = 0; cell < cells; ++cell) block_ends[cell] += ends[cell];
      for (const Misses& missed : misses) add(missed);
    }
    return block_ends;
  }

  std::vector<Offset> run_on_all(const Labels& labels, Context& context) {
    const auto every_node = [](Node node, NodeRange, const Piece&) { return node; };
    return run(graph.pieces(), every_node, &labels, context);
  }

  void add(const Misses& missed) {
    const LabelCount* begin = missed.entries.data();
    for (const Misses::Miss& miss : missed.list) {
      const LabelCount* end = missed.entries.data() + miss.end;
      profile_of[miss.node] = table.insert({std::exchange(begin, end), end}, miss.hash);
    }
  }
};

struct ListedProfiles {
  Bytes distinct;  // packed
  Labels of_node;  // which of them each node has
  Sums block_ends;
  auto parts() { return std::tie(distinct, of_node, block_ends); }
};

ListedProfiles list_profiles(const GraphSource& graph, Context& context, const Labels& labels,
                             const int& k) {
  const NeighborCounter counter(labels, k, graph.reading(), context);
  Distinct table;
  ListedProfiles result;
  result.of_node = filled<Label>(graph.share().size());
  result.block_ends.values =
      Lookup{graph, counter, k, table, result.of_node}.run_on_all(labels, context);
  for (Node id = 0; id < table.size(); ++id)
    pack_profile(table[id], counter.columns(), result.distinct);
  return result;
}
const Pass kListProfiles("list profiles", list_profiles);

}  // namespace

Profiles::Profiles(const GraphSource& graph, Labels labels, int k, Context& context)
    : graph_(graph),
      k_(k),
      labels_(std::move(labels)),
      counter_(labels_, k, graph.reading(), context),
      profile_of_(filled<Label>(graph.nodes())),
      block_sizes_(2 * Offset{k}) {
  for (Node node = 0; node < graph.nodes(); ++node) ++size_of(node, labels_[node]);
  count_all(context);
}

std::vector<Offset> Profiles::count_on_workers(Context& context) {
  std::vector<Offset> ends(Offset{k_} * counter_.columns());
  Node first = 0;
  const auto join = [&](WireReader in) {
    ListedProfiles share;
    absorb_part(in, share);
    Labels ids;
    ProfileUnpacker unpacker(share.distinct.data(), share.distinct.data() + share.distinct.size(),
                             counter_.columns());
    while (!unpacker.done()) ids.push_back(table_.insert(unpacker.next()));
    const auto size = static_cast<Node>(share.of_node.size());
    for_each_index(context, size, [&](Node i) { profile_of_[first + i] = ids[share.of_node[i]]; });
    first += size;
    for (std::size_t cell = 0; cell < ends.size(); ++cell)
      ends[cell] += share.block_ends.values[cell];
  };
  kListProfiles.send(graph_, join, labels_, k_);
  return ends;
}

void Profiles::count_all(Context& context) {
  const std::vector<Offset> ends =
      graph_.workers() != nullptr
          ? count_on_workers(context)
          : Lookup{graph_, counter_, k_, table_.distinct, profile_of_}.run_on_all(labels_, context);
  block_ends_ = by_rows(ends, k_);
  std::vector<Node> nodes(table_.size());
  for (const Node id : profile_of_) ++nodes[id];
  table_.nodes.assign(nodes.begin(), nodes.end());
}

// It leaves the table as count_all() would: the profiles that it skips are there already.
void Profiles::count_around(const std::vector<Node>& movers, const Labels& label_of_profile,
                            Context& context) {
  const OwnedLists gathered = gather_lists(graph_, movers, context);
  const Lists lists = gathered.view();
  NodeSet is_stale(graph_.nodes());
  std::vector<std::int32_t> counts(counter_.width());
  for (Node row = 0; row < lists.rows(); ++row) {
    const Label from = labels_[movers[row]];
    const Label to = label_of_profile[of(movers[row])];
    counter_.count(lists, row, counts.data());
    for (int first = 0; first < counter_.columns(); first += k_) {
      const int opposite = graph_.reading().opposite_mark(first / k_) * k_;
      for (Label m = 0; m < k_; ++m) {
        block_ends_(m, opposite + from) -= counts[first + m];
        block_ends_(from, first + m) -= counts[first + m];
        block_ends_(m, opposite + to) += counts[first + m];
        block_ends_(to, first + m) += counts[first + m];
      }
    }
    move_node(movers[row], to);
    for (const Node neighbor : lists.list(row)) is_stale.insert(neighbor);
  }
  const std::vector<Node> stale = is_stale.list();
  for (const Node node : stale) --table_.nodes[of(node)];
  const auto stale_node = [&](Node i, NodeRange range, const Piece& piece) {
    if (i + 8 < range.end) __builtin_prefetch(piece.neighbors(stale[i + 8]).begin());
    return stale[i];
  };
  Lookup{graph_, counter_, k_, table_.distinct, profile_of_}.run(graph_.pieces_of(stale),
                                                                 stale_node, nullptr, context);
  table_.nodes.resize(table_.size());
  for (const Node node : stale) ++table_.nodes[of(node)];
}

std::vector<double> Profiles::block_sizes(bool with_isolated) const {
  std::vector<double> sizes(block_sizes_.begin(), block_sizes_.begin() + k_);
  for (int l = 0; l < k_ && with_isolated; ++l) sizes[l] += block_sizes_[k_ + l];
  return sizes;
}

void Profiles::move_node(Node node, Label to) {
  const Label from = std::exchange(labels_[node], to);
  counter_.set_label(node, to);
  --size_of(node, from);
  ++size_of(node, to);
}

void Profiles::relabel(const std::vector<Node>& movers, const Labels& label_of_profile,
                       Context& context) {
  Offset touched = 0;
  for (const Node node : movers) touched += graph_.degree(node);
  const auto unused = std::count(table_.nodes.begin(), table_.nodes.end(), 0);
  const bool afresh = touched > graph_.nodes() / (graph_.mean_degree() > 50 ? 1 : 4) ||
                      unused > table_.size() / 2 + kSpareProfiles;
  if (!afresh && graph_.workers() == nullptr)
    return count_around(movers, label_of_profile, context);
  for (const Node node : movers) move_node(node, label_of_profile[of(node)]);
  if (afresh) table_.distinct.clear();
  count_all(context);
}

}  // namespace coterie
