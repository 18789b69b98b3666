#include "covariates/term.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "coterie/parallel.h"
#include "coterie/softmax.h"
#include "model/constraints.h"

namespace coterie {

CovariateLaws::CovariateLaws(CovariateTotals totals, const FeatureSets& sets, Context& context)
    : k_(totals.k) {
  if (totals.numbers.sums.rows() > 0) numbers_.emplace(totals.moments, totals.numbers, context);
  if (!totals.counts.entries.empty()) counts_.emplace(std::move(totals.counts), sets, k_);
}

CovariateLaws::Scorer::Scorer(const CovariateLaws& laws, const Covariates& covariates)
    : laws_(laws), covariates_(covariates), shares_(laws.k_) {
  if (laws.numbers_) row_.emplace(*laws.numbers_, covariates.numbers);
}

void CovariateLaws::Scorer::take(Node node, Span<Share> own) {
  for (const Share share : own_) shares_[share.label] = 0;
  for (const Share share : own) shares_[share.label] = share.probability;
  own_.assign(own.begin(), own.end());
  node_ = node;
  if (row_) row_->take(node);
}

double CovariateLaws::Scorer::score(Label label) {
  const double share = shares_[label];
  return (row_ ? row_->score(label) - row_->flattery(label, share) : 0) +
         (laws_.counts_ ? laws_.counts_->score(covariates_.counts, node_, label, share) : 0);
}

void CovariateLaws::Scorer::score_all(double* scores) {
  for (Label a = 0; a < laws_.k_; ++a)
    scores[a] = row_ ? row_->score(a) - row_->flattery(a, shares_[a]) : 0;
  if (laws_.counts_) laws_.counts_->add_scores(covariates_.counts, node_, shares_.data(), scores);
}

double CovariateLaws::Scorer::own_numbers() {
  if (!row_) return 0;
  double sum = 0;
  for (const Share share : own_) sum += share.probability * row_->score(share.label);
  return sum;
}

ListedPosterior sure_shares(const Labels& labels, Context& context) {
  const auto nodes = static_cast<Offset>(labels.size());
  ListedPosterior shares{filled<Offset>(nodes + 1), filled<Share>(nodes)};
  for_each_index(context, nodes, [&](Offset node) {
    shares.starts[node + 1] = node + 1;
    shares.shares[node] = {labels[node], 1};
  });
  return shares;
}

ListedPosterior list_marginals(const Buffer<float>& marginals, int width, Label k, Label most,
                               Context& context) {
  constexpr float kLeastShare = 1e-4F;
  const auto nodes = static_cast<Node>(marginals.size() / width);
  ListedPosterior listed{filled<Offset>(Offset{nodes} + 1), {}};
  for_each_index(context, nodes, [&](Node node) {
    const float* own = marginals.data() + Offset{node} * width;
    listed.starts[node + 1] = std::min<Offset>(
        most, std::count_if(own, own + k, [](float share) { return share >= kLeastShare; }));
  });
  std::partial_sum(listed.starts.begin(), listed.starts.end(), listed.starts.begin());
  listed.shares = filled<Share>(listed.starts.back());
  for_chunks(context, even_chunks(nodes, 4096), [&](NodeRange range) {
    std::vector<Share> own(k);
    for (Node node = range.begin; node < range.end; ++node) {
      auto end = own.begin();
      for (Label a = 0; a < k; ++a) {
        *end = {a, marginals[Offset{node} * width + a]};
        end += end->probability >= kLeastShare;
      }
      const auto kept = own.begin() + (listed.starts[node + 1] - listed.starts[node]);
      if (kept < end) {
        std::stable_sort(own.begin(), end,
                         [](Share a, Share b) { return a.probability > b.probability; });
      }
      double sum = 0;
      std::for_each(own.begin(), kept, [&](Share share) { sum += share.probability; });
      std::transform(own.begin(), kept, listed.shares.begin() + listed.starts[node],
                     [&](Share share) {
                       return Share{share.label, share.probability / sum};
                     });
    }
  });
  return listed;
}

CovariateTerm::CovariateTerm(const Covariates& covariates, const Modes& modes, Context& context)
    : covariates_(covariates),
      modes_(modes),
      context_(context),
      scatter_(sum_outer_products(covariates.numbers, covariates.numbers, 1, context)),
      moments_(measure_moments(covariates.numbers, scatter_, context)),
      by_feature_(covariates.counts.transposed(covariates.sets.features())) {
  of_one_community_ = evidence(Partition::whole(covariates.nodes()));
}

CovariateTotals CovariateTerm::totals(const ListedPosterior& shares, Label k) const {
  return {k, moments_, sum_numbers(covariates_.numbers, shares, k, context_),
          sum_counts(by_feature_, shares, k, context_)};
}

CovariateLaws CovariateTerm::laws(const ListedPosterior& shares, Label k) const {
  return {totals(shares, k), covariates_.sets, context_};
}

double CovariateTerm::log_probability(const ListedPosterior& shares, Label k,
                                      float* log_odds) const {
  const CovariateLaws learnt = laws(shares, k);
  const Node nodes = covariates_.nodes();
  const Offset grain = std::clamp<Offset>(nodes / 64, 256, 8192);
  double sum = sum_chunks<double>(
      context_, even_chunks(nodes, grain), 1, [&](NodeRange range, double* total) {
        CovariateLaws::Scorer scorer(learnt, covariates_);
        std::vector<double> scores(k);
        vectorized(context_.simd(), [&] {
          for (Node node = range.begin; node < range.end; ++node) {
            scorer.take(node, shares.of(node));
            *total += scorer.own_numbers();
            if (log_odds == nullptr) continue;
            scorer.score_all(scores.data());
            const double best = *std::max_element(scores.begin(), scores.end());
            for (Label a = 0; a < k; ++a)
              log_odds[Offset{node} * k + a] = static_cast<float>(scores[a] - best);
          }
        });
      })[0];
  if (learnt.numbers_) sum += learnt.numbers_->shared_part(scatter_, nodes);
  if (learnt.counts_) sum += learnt.counts_->log_probability(context_);
  return sum;
}

double CovariateTerm::evidence(const Partition& partition) const {
  const Partition apart = split_by_mode(modes_, partition).partition;
  return log_probability(sure_shares(apart.labels, context_), apart.k, nullptr) - of_one_community_;
}

double CovariateTerm::learn(const Labels& labels, Label k, Buffer<float>& log_odds) const {
  return log_probability(sure_shares(labels, context_), k, log_odds.data()) - of_one_community_;
}

double CovariateTerm::learn(const Buffer<float>& marginals, int width, Label k,
                            Buffer<float>& log_odds) const {
  return log_probability(list_marginals(marginals, width, k, k, context_), k, log_odds.data()) -
         of_one_community_;
}

Matrix score_new_nodes(const CovariateLaws& laws, Label k, const Covariates& covariates,
                       Context& context) {
  Matrix log_odds(k, covariates.nodes());
  for_chunks(context, even_chunks(covariates.nodes(), 1024), [&](NodeRange range) {
    CovariateLaws::Scorer scorer(laws, covariates);
    for (Node node = range.begin; node < range.end; ++node) {
      if (!covariates.has_any(node)) continue;
      scorer.take(node);
      scorer.score_all(log_odds.column(node));
    }
  });
  return log_odds;
}

Predictions predict_unlinked(const std::vector<double>& sizes, const Matrix& log_odds) {
  Predictions found{{}, {}, Mask(log_odds.cols())};
  for (int node = 0; node < log_odds.cols(); ++node) {
    std::vector<double> probs = sizes;
    apply_odds(probs.data(), log_odds.column(node), log_odds.rows());
    found.labels.push_back(index_of_largest(probs.data(), log_odds.rows()));
    found.probabilities.push_back(probs[found.labels.back()]);
  }
  return found;
}

}  // namespace coterie
