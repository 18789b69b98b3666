#include "blocks/merging.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "blocks/partition_summary.h"
#include "coterie/parallel.h"

namespace coterie {
namespace {

// What x log x gains when two terms become one.
double pooling(double a, double b) { return x_log_x(a + b) - x_log_x(a) - x_log_x(b); }

class Merger {
 public:
  explicit Merger(Matrix ends)
      : ends_(std::move(ends)), gains_(ends_.rows(), ends_.rows()), alive_(ends_.rows()) {
    std::iota(alive_.begin(), alive_.end(), 0);
    for (const Label a : alive_) {
      for (Label b = 0; b < a; ++b) measure(a, b);
    }
  }

  const Labels& alive() const { return alive_; }

  using Pair = std::pair<Label, Label>;  // the group that stays, and the one that joins it
  double gain(Pair pair) const { return gains_(pair.first, pair.second); }

  // Both lie from `first` up to `last`, where there must be two.
  Pair find_best(Label first, Label last) const {
    const auto begin = std::lower_bound(alive_.begin(), alive_.end(), first);
    const auto end = std::lower_bound(alive_.begin(), alive_.end(), last);
    Pair best{begin[0], begin[1]};
    for (auto a = begin; a != end; ++a) {
      for (auto b = a + 1; b != end; ++b) {
        if (gains_(*a, *b) > gains_(best.first, best.second)) best = {*a, *b};
      }
    }
    return best;
  }

  void merge(Pair best) {
    const Label kept = best.first;
    const Label gone = best.second;
    alive_.erase(std::find(alive_.begin(), alive_.end(), gone));
    for (const Label a : alive_) {
      for (const Label b : alive_) {
        if (a >= b || a == kept || b == kept) continue;
        gains_(a, b) += pooling(ends_(a, kept) + ends_(a, gone), ends_(b, kept) + ends_(b, gone)) -
                        pooling(ends_(a, kept), ends_(b, kept)) -
                        pooling(ends_(a, gone), ends_(b, gone));
      }
    }
    ends_(kept, kept) += 2 * ends_(kept, gone) + ends_(gone, gone);
    for (const Label c : alive_) {
      if (c != kept) ends_(kept, c) = ends_(c, kept) += ends_(c, gone);
    }
    for (const Label c : alive_) {
      if (c != kept) measure(kept, c);
    }
  }

 private:
  void measure(Label a, Label b) {
    double gain = (x_log_x(ends_(a, a) + 2 * ends_(a, b) + ends_(b, b)) - x_log_x(ends_(a, a)) -
                   x_log_x(ends_(b, b))) /
                      2 -
                  x_log_x(ends_(a, b));
    double volume_a = 0;
    double volume_b = 0;
    for (const Label c : alive_) {
      volume_a += ends_(c, a);
      volume_b += ends_(c, b);
      if (c != a && c != b) gain += pooling(ends_(c, a), ends_(c, b));
    }
    gains_(std::min(a, b), std::max(a, b)) = gain - pooling(volume_a, volume_b);
  }

  Matrix ends_;
  Matrix gains_;  // above the diagonal
  Labels alive_;
};

}  // namespace

Labels merge_table(Matrix ends, int row_groups, int k, int row_labels, Context& context) {
  const int groups = ends.rows();
  Merger merger(std::move(ends));
  const Modes after{nullptr, row_labels};
  Labels merged(groups);
  std::iota(merged.begin(), merged.end(), 0);
  const Modes before{nullptr, row_groups};
  for (int mode = 0; mode < before.count(); ++mode) {
    for (int left = before.labels(mode, groups); left > after.labels(mode, k); --left) {
      context.checkpoint();
      const auto [kept, gone] = merger.find_best(before.first(mode), before.last(mode, groups));
      merger.merge({kept, gone});
      std::replace(merged.begin(), merged.end(), gone, kept);
    }
  }
  const Labels& alive = merger.alive();
  for (Label& label : merged) {
    label = static_cast<Label>(std::find(alive.begin(), alive.end(), label) - alive.begin());
  }
  return merged;
}

Labels merge_alike(Matrix ends, int row_groups, double most_loss, bool at_least_one,
                   Context& context) {
  const int groups = ends.rows();
  Merger merger(std::move(ends));
  Labels merged(groups);
  std::iota(merged.begin(), merged.end(), 0);
  const Modes modes{nullptr, row_groups};
  for (int mode = 0; mode < modes.count(); ++mode) {
    for (int left = modes.labels(mode, groups); left > 1; --left) {
      context.checkpoint();
      const Merger::Pair best = merger.find_best(modes.first(mode), modes.last(mode, groups));
      const bool forced = at_least_one && left == modes.labels(mode, groups);
      if (!forced && -merger.gain(best) >= most_loss) break;
      merger.merge(best);
      std::replace(merged.begin(), merged.end(), best.second, best.first);
    }
  }
  return merged;
}

Labels merge_groups(const GraphSource& graph, Labels labels, int groups, int row_groups, int k,
                    Context& context) {
  if (groups <= k) return labels;
  const Labels merged =
      merge_table(count_block_ends(graph.with(Flow::kEither), labels, groups, context), row_groups,
                  k, graph.modes().row_labels, context);
  for_each_index(context, graph.nodes(), [&](Node node) { labels[node] = merged[labels[node]]; });
  return labels;
}

}  // namespace coterie
