// A slice under the blocks model.
#include <algorithm>
#include <cmath>

#include "model/weight_term.h"
#include "series/slice_model.h"

namespace coterie {
namespace {

// An edge end's kind is its class, by way and by weight, and the block that it leads to. Given
// their classes, a node's ends draw their kinds from its block's shares.
class BlockSlice : public SliceModel {
 public:
  BlockSlice(const Slice& slice, const Labels& labels, Degrees degrees, Context& context)
      : SliceModel(slice, labels, context), degrees_(degrees), counts_(count(groups_)) {
    wiring_ = wiring_of(counts_, &groups_);
    const BlockScore whole = score_blocks(counts_);
    ways_ = whole.uses_direction ? int{kWays} : 1;
    weights_ = whole.of_weights > 0 ? kWeightClasses : 1;
    peers_[0] = peers_[1] = 0;
    for (Label block = 0; block < rated_; ++block) peers_[counts_.mode(block)] += sizes_[block];
    tabulate();
  }

  EndsByWay list_scores(Node node, Tally& tally, std::vector<LabelScore>& scores) const override {
    const Graph& graph = slice_.graph;
    tally.start(graph.degree(node));
    tally.add(graph.offset(node), graph.offset(node + 1), [&](Offset end) {
      return Links{kind_at(end), 1};
    });
    const auto add = [&](Label block) {
      double sum = of_degree(node, rated(block));
      for (Offset i = 0; i < tally.size(); ++i)
        sum += tally[i].weight * log_shares_(tally[i].label, rated(block));
      scores.push_back({label_of_group(block), sum});
    };
    const Label own = groups_.labels[node];
    add(own);
    if (own < rated_ && volumes_[own] < kEndsToIgnoreOne * graph.degree(node))
      scores.back().score = of_degree(node, own) + score_without(tally, own);
    for (Label block = 0; block < rated_; ++block) {
      if (block != own && counts_.mode(block) == slice_.mode(node)) add(block);
    }
    return {};
  }

  // Only a label that the slice lacked is not listed.
  double score(Node node, const EndsByWay& /*ends*/, Label /*label*/) const override {
    double sum = of_degree(node, rated_);
    for (Offset end = slice_.graph.offset(node); end < slice_.graph.offset(node + 1); ++end)
      sum += log_shares_(kind_at(end), rated_);
    return sum;
  }

  double gain_of_moving(Span<Node> nodes, Label label) override {
    Labels moved = groups_.labels;
    const Label to = group_of(label);
    for (const Node node : nodes) moved[node] = to == kNoLabel ? groups_.k : to;
    const Partition blocks = Partition::of(std::move(moved));
    return wiring_of(count(blocks), &blocks) - wiring_;
  }

  void move(Span<Node> nodes, Label label) override {
    wiring_ += gain_of_moving(nodes, label);
    SliceModel::move(nodes, label);
  }

  // Each block with the one whose shares explain its ends best.
  std::vector<Merger> likely_mergers() const override {
    std::vector<Merger> mergers;
    const double apart = wiring_of(counts_) - cost_of_labels(sizes_);
    for (Label block = 0; block < rated_; ++block) {
      Label best = kNoLabel;
      double most = -1e300;
      for (Label other = 0; other < rated_; ++other) {
        if (other == block || counts_.mode(other) != counts_.mode(block)) continue;
        double sum = 0;
        for (int kind = 0; kind < ends_.rows(); ++kind)
          sum += ends_(kind, block) * log_shares_(kind, other);
        if (sum > most) std::tie(best, most) = std::pair(other, sum);
      }
      if (best == kNoLabel) continue;
      Labels hosts = Partition::singletons(rated_).labels;
      hosts[block] = best;
      const Counts merged = counts_.merged(Partition::of(std::move(hosts)));
      if (wiring_of(merged) - cost_of_labels(merged.nodes) > apart)
        mergers.push_back(merger(block, best));
    }
    return mergers;
  }

 private:
  Counts count(const Partition& blocks) const {
    return count_partition(slice_.graph, slice_.model.marks(), blocks, Detail::kPairs, context_);
  }
  // Without the `blocks` themselves, it leaves out the correction for hubs (saturation.h).
  double wiring_of(const Counts& counts, const Partition* blocks = nullptr) const {
    if (counts.cells.empty()) return 0;
    const BlockScore whole =
        blocks != nullptr ? slice_.model.blocks(*blocks, counts) : score_blocks(counts);
    return whole.given_degrees +
           (degrees_ == Degrees::kPoisson ? evidence_of_poisson_degrees(counts) : 0) +
           cost_of_blocks(counts);
  }

  int classes() const { return ways_ * weights_; }
  int kind_of(int way, int mark, Label to) const {
    const int own = (ways_ > 1 ? way : 0) * weights_ + (weights_ > 1 ? weight_class(mark) : 0);
    return to * classes() + own;
  }
  int kind_at(Offset end) const {
    return kind_of(slice_.way(end), slice_.mark(end),
                   rated(groups_.labels[slice_.graph.entries()[end]]));
  }
  // Each block starts with half an end for every other, spread as all ends are.
  double log_share(int kind, double ends, double of_class) const {
    const double prior = rated_ / 2.0;
    return std::log((ends + prior * overall_[kind]) / (of_class + prior));
  }

  // The log-probability of a node's degree in a block, up to a constant.
  double of_degree(Node node, Label place) const {
    if (degrees_ == Degrees::kGiven) return 0;
    const double mean = place < rated_ ? (volumes_[place] + 0.5) / sizes_[place]
                                       : (static_cast<double>(slice_.graph.edge_ends()) + 0.5) /
                                             slice_.graph.nodes();
    return slice_.graph.degree(node) * std::log(mean) - mean;
  }

  void tabulate() {
    const int kinds = (rated_ + 1) * classes();
    ends_ = log_shares_ = Matrix(kinds, rated_ + 1);
    of_class_ = Matrix(classes(), rated_ + 1);
    volumes_.resize(rated_);
    overall_.assign(kinds, 1);
    for (const Cell& cell : counts_.cells) {
      const int kind = kind_of(cell.way, cell.mark, cell.to);
      const auto ends = static_cast<double>(cell.ends);
      ends_(kind, cell.from) += ends;
      of_class_(kind % classes(), cell.from) += ends;
      volumes_[cell.from] += ends;
      overall_[kind] += ends;
    }
    std::vector<double> totals(classes());
    for (int kind = 0; kind < kinds; ++kind) totals[kind % classes()] += overall_[kind];
    for (int kind = 0; kind < kinds; ++kind) overall_[kind] /= totals[kind % classes()];
    for (Label block = 0; block <= rated_; ++block) {
      for (int kind = 0; kind < kinds; ++kind)
        log_shares_(kind, block) =
            log_share(kind, ends_(kind, block), of_class_(kind % classes(), block));
    }
  }

  double score_without(const Tally& kinds, Label own) const {
    std::array<double, Offset{kWays} * kWeightClasses> of_node{};
    for (Offset i = 0; i < kinds.size(); ++i)
      of_node[kinds[i].label % classes()] += kinds[i].weight;
    double sum = 0;
    for (Offset i = 0; i < kinds.size(); ++i) {
      const auto [kind, ends] = kinds[i];
      const int in_class = kind % classes();
      sum += ends * log_share(kind, std::max(ends_(kind, own) - ends, 0.0),
                              std::max(of_class_(in_class, own) - of_node[in_class], 0.0));
    }
    return sum;
  }

  Degrees degrees_;
  Counts counts_;
  int ways_;
  int weights_;
  // These three have a column for each block.
  Matrix ends_;
  Matrix of_class_;
  Matrix log_shares_;
  std::vector<double> volumes_;
  std::vector<double> overall_;  // each kind's share of its class
};

}  // namespace

std::unique_ptr<SliceModel> model_blocks(const Slice& slice, const Labels& labels, Degrees degrees,
                                         Context& context) {
  return std::make_unique<BlockSlice>(slice, labels, degrees, context);
}

// Each block's mean degree costs half the log of its ends.
double evidence_of_poisson_degrees(const Counts& counts) {
  std::vector<double> volumes(counts.k());
  for (const Cell& cell : counts.cells) volumes[cell.from] += static_cast<double>(cell.ends);
  const auto term = [](double volume, double nodes) {
    return volume > 0 ? volume * std::log(volume / nodes) - std::log1p(volume) / 2 : 0;
  };
  double sum = 0;
  double mode_volumes[2] = {};
  double mode_nodes[2] = {};
  for (Label block = 0; block < counts.k(); ++block) {
    sum += term(volumes[block], counts.nodes[block]);
    mode_volumes[counts.mode(block)] += volumes[block];
    mode_nodes[counts.mode(block)] += counts.nodes[block];
  }
  return sum - term(mode_volumes[0], mode_nodes[0]) - term(mode_volumes[1], mode_nodes[1]);
}

}  // namespace coterie
