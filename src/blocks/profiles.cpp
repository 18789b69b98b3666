#include "blocks/profiles.h"

#include <algorithm>
#include <utility>

#include "coterie/node_set.h"
#include "coterie/parallel.h"
#include "coterie/simd.h"

namespace coterie {
namespace {

using Table = InternTable<LabelCount>;

// The profiles that one chunk of nodes did not find in the table.
struct Misses {
  struct Miss {
    Node node;
    std::uint32_t hash;
    std::size_t end;  // in `entries`
  };
  std::vector<Miss> list;
  std::vector<LabelCount> entries;
};

}  // namespace

Profiles::Profiles(const Graph& graph, Labels labels, int k, Context& context)
    : graph_(graph),
      k_(k),
      labels_(std::move(labels)),
      counter_(graph, labels_, k, context),
      profile_of_(graph.nodes()),
      block_sizes_(2 * Offset{k}) {
  for (Node node = 0; node < graph.nodes(); ++node) ++size_of(node, labels_[node]);
  rebuild(context);
}

// Finds the profiles of node_at(0) .. node_at(count - 1). The threads only read the table, and what
// they miss is added in order between waves. Waves grow as misses become rare.
template <class NodeAt>
void Profiles::look_up(Node count, const NodeAt& node_at, double* block_ends, Context& context) {
  const auto grain = static_cast<Offset>(std::max(32.0, 40000 / (graph_.mean_degree() + k_)));
  const Chunks<Node> chunks = even_chunks(count, grain);
  const Offset cells = block_ends == nullptr ? 0 : Offset{k_} * k_;
  for (std::size_t first = 0, size = 2; first < chunks.size(); first += size, size += size / 2) {
    size = std::min({size, chunks.size() - first, std::size_t{512}});
    const Chunks<Node> wave(chunks.data() + first, chunks.data() + first + size);
    std::vector<Misses> misses(size);
    const auto visit = [&](NodeRange range, Offset* ends) {
      Misses missed;
      std::vector<std::int32_t> counts(counter_.width());
      std::vector<LabelCount> entries(k_ + 1);
      for (Node i = range.begin; i < range.end; ++i) {
        const Node node = node_at(i);
        counter_.count(node, counts.data());
        LabelCount* end = entries.data();
        for (Label m = 0; m < k_; ++m) {
          *end = {m, counts[m]};
          end += counts[m] != 0;
        }
        if (cells > 0) {
          Offset* own = ends + Offset{labels_[node]} * k_;
          for (Label m = 0; m < k_; ++m) own[m] += counts[m];
        }
        const Profile profile(entries.data(), end);
        const std::uint32_t hash = Table::hash(profile);
        profile_of_[node] = table_.find(profile, hash);
        if (profile_of_[node] != Table::kAbsent) continue;
        missed.entries.insert(missed.entries.end(), profile.begin(), profile.end());
        missed.list.push_back({node, hash, missed.entries.size()});
      }
      misses[range.index - first] = std::move(missed);
    };
    const std::vector<Offset> ends = sum_chunks<Offset>(context, wave, cells, visit);
    for (Offset cell = 0; cell < cells; ++cell) block_ends[cell] += static_cast<double>(ends[cell]);

    for (const Misses& missed : misses) {
      const LabelCount* begin = missed.entries.data();
      for (const Misses::Miss& miss : missed.list) {
        const LabelCount* end = missed.entries.data() + miss.end;
        profile_of_[miss.node] = table_.insert({std::exchange(begin, end), end}, miss.hash);
      }
    }
  }
  weights_.resize(table_.size());
  for (Node i = 0; i < count; ++i) ++weights_[profile_of_[node_at(i)]];
}

void Profiles::rebuild(Context& context) {
  table_.clear();
  weights_.clear();
  block_ends_ = Matrix(k_, k_);
  const auto every_node = [](Node node) { return node; };
  look_up(graph_.nodes(), every_node, block_ends_.column(0), context);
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
  const auto unused = std::count(weights_.begin(), weights_.end(), 0);
  if (touched > graph_.nodes() / (graph_.mean_degree() > 50 ? 1 : 4) ||
      unused > size() / 2 + 1000) {
    for (const Node node : movers) move_node(node, label_of_profile[of(node)]);
    return rebuild(context);
  }

  // Few nodes move, so only the profiles around them are found again.
  NodeSet is_stale(graph_.nodes());
  std::vector<std::int32_t> counts(counter_.width());
  for (const Node node : movers) {
    const Label from = labels_[node];
    const Label to = label_of_profile[of(node)];
    counter_.count(node, counts.data());
    for (Label m = 0; m < k_; ++m) {
      block_ends_(m, from) -= counts[m];
      block_ends_(from, m) -= counts[m];
      block_ends_(m, to) += counts[m];
      block_ends_(to, m) += counts[m];
    }
    move_node(node, to);
    for (const Node neighbor : graph_.neighbors(node)) is_stale.insert(neighbor);
  }
  const std::vector<Node> stale = is_stale.list();
  for (const Node node : stale) --weights_[of(node)];
  const auto count = static_cast<Node>(stale.size());
  const auto stale_node = [&](Node i) {
    if (i + 8 < count) __builtin_prefetch(graph_.neighbors(stale[i + 8]).begin());
    return stale[i];
  };
  look_up(count, stale_node, nullptr, context);
}

}  // namespace coterie
