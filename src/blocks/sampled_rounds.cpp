#include <algorithm>
#include <cmath>
#include <utility>

#include "blocks/likeliest.h"
#include "blocks/marks.h"
#include "blocks/packed_profiles.h"
#include "blocks/partition_summary.h"
#include "blocks/rounds.h"
#include "coterie/softmax.h"
#include "passes/pass.h"
#include "passes/subgraph.h"

namespace coterie {
namespace {

// Log-likelihoods are added in this unit, as integers, so that their order does not matter.
constexpr double kLikelihoodUnit = 0x1p-16;
// Nodes from each starting community, enough for its rates.
constexpr Node kFewestSampled = 200;
// The rates are estimated from edges, so above this mean degree fewer nodes do as well.
constexpr double kSampledDegree = 16;
// With marks nearly every profile is distinct, so EM pays for each node. This many in a community
// for each of its rates give those to within a few per cent.
constexpr Offset kSampledForEachRate = 512;
// After fewer moves than this, the next round is likely to be the last.
constexpr Offset kFewMoves = 8;
// A brief posterior takes a node for sure from this probability on.
constexpr double kSure = 1 - 1e-6;
// The scores that fit in one vector.
constexpr int kScoreLanes = sizeof(Doubles) / sizeof(double);

// Calls visit(node, profile, scores) for each node of `range`.
template <class Visit>
void for_scores(const GraphSource& graph, NodeRange range, const NeighborCounter& counter,
                const Mixture& mixture, Simd simd, const Visit& visit) {
  const Piece piece = graph.read(range);
  ProfileMaker make(counter);
  std::vector<double> scores(mixture.k());
  vectorized(simd, [&] {
    for (Node node = range.begin; node < range.end; ++node) {
      const Profile profile = make(piece.lists(), piece.row(node));
      mixture.score(profile, scores.data());
      visit(node, profile, scores);
    }
  });
}

// Calls visit(node, likeliest label) for each node of `range`, where all the scores fit in one
// vector. Marks give a profile many columns, and this is quicker than leaving out its zeros.
template <class Visit>
void for_likeliest(const GraphSource& graph, NodeRange range, const NeighborCounter& counter,
                   const Mixture& mixture, Simd simd, const Visit& visit) {
  const Piece piece = graph.read(range);
  const int columns = counter.columns();
  Matrix padded(kScoreLanes, columns + 1);  // the log rates, then the intercepts
  for (int m = 0; m < columns; ++m)
    std::copy_n(mixture.log_rates().column(m), mixture.k(), padded.column(m));
  std::copy_n(mixture.intercepts().data(), mixture.k(), padded.column(columns));
  std::vector<std::int32_t> counts(counter.width());
  vectorized(simd, [&] {
    for (Node node = range.begin; node < range.end; ++node) {
      counter.count(piece.lists(), piece.row(node), counts.data());
      Doubles sums;
      load(sums, padded.column(columns));
      for (int m = 0; m < columns; ++m) {
        Doubles rates;
        load(rates, padded.column(m));
        sums += rates * static_cast<double>(counts[m]);
      }
      double scores[kScoreLanes];
      store(scores, sums);
      visit(node, index_of_largest(scores, mixture.k()));
    }
  });
}

NewLabels choose_labels(const GraphSource& graph, Context& context, const Labels& labels,
                        const std::vector<double>& intercepts, const Matrix& log_rates) {
  const Mixture mixture(intercepts, log_rates);
  const NeighborCounter counter(labels, mixture.k(), graph.reading(), context);
  const NodeRange share = graph.share();
  NewLabels result{filled<Label>(share.size())};
  const auto choose = [&](Node node, Label best) {
    result.values[node - share.begin] = best == labels[node] ? kNoLabel : best;
  };
  for_chunks(context, graph.pieces(), [&](NodeRange range) {
    if (graph.reading().marks() > 1 && mixture.k() <= kScoreLanes) {
      return for_likeliest(graph, range, counter, mixture, context.simd(), choose);
    }
    for_scores(graph, range, counter, mixture, context.simd(),
               [&](Node node, Profile, const std::vector<double>& scores) {
                 choose(node, index_of_largest(scores.data(), mixture.k()));
               });
  });
  return result;
}
const Pass kChooseLabels("choose labels", choose_labels);

struct Descriptions {
  NewLabels moved;
  Mostly<double, 1> probabilities;  // of each node's likeliest label
  Bytes profiles;                   // packed
  Sums totals;                      // the block ends of the labels counted, then the log-likelihood
  Labels doubtful;  // in a brief description, the only nodes that have the two before the totals
  auto parts() { return std::tie(moved, probabilities, profiles, totals, doubtful); }
};

Descriptions describe_nodes(const GraphSource& graph, Context& context, const Labels& labels,
                            const std::vector<double>& intercepts, const Matrix& log_rates,
                            const bool& brief) {
  const Mixture mixture(intercepts, log_rates);
  const int k = mixture.k();
  const int columns = mixture.log_rates().cols();
  const Offset cells = Offset{k} * columns;
  const NeighborCounter counter(labels, k, graph.reading(), context);
  const NodeRange share = graph.share();
  std::vector<Bytes> parts(graph.pieces().size());
  Descriptions result;
  result.moved.values = filled<Label>(share.size());
  std::vector<std::vector<double>> probabilities(parts.size());
  std::vector<Labels> doubtful(parts.size());
  result.totals.values =
      sum_chunks<Offset>(context, graph.pieces(), cells + 1, [&](NodeRange range, Offset* sums) {
        Bytes bytes;
        bytes.reserve(brief ? 0 : Offset{range.size()} * std::min(columns + 1, 32));
        std::vector<double> chances;
        Labels nodes;
        for_scores(graph, range, counter, mixture, context.simd(),
                   [&](Node node, Profile profile, std::vector<double>& scores) {
                     const Label best = index_of_largest(scores.data(), mixture.k());
                     const double total = softmax(scores.data(), k);
                     sums[cells] += static_cast<Offset>(total / kLikelihoodUnit - 0.5);
                     Offset* ends = sums + Offset{labels[node]} * columns;
                     for (const LabelCount entry : profile) ends[entry.label] += entry.count;
                     result.moved.values[node - share.begin] =
                         best == labels[node] ? kNoLabel : best;
                     if (brief && scores[best] >= kSure) return;
                     if (brief) nodes.push_back(node);
                     chances.push_back(scores[best]);
                     pack_profile(profile, columns, bytes);
                   });
        parts[range.index] = std::move(bytes);
        probabilities[range.index] = std::move(chances);
        doubtful[range.index] = std::move(nodes);
      });
  result.profiles = concatenate(parts);
  result.probabilities.values = concatenate(probabilities);
  result.doubtful = concatenate(doubtful);
  return result;
}
const Pass kDescribeNodes("describe nodes", describe_nodes);

// Evenly spaced nodes from each starting community, so that a small one is not missed. Each stands
// for several.
class StratifiedSample {
 public:
  StratifiedSample(const GraphSource& graph, const Labels& labels, int k, Node size,
                   Context& context)
      : k_(k) {
    std::vector<Offset> sizes(k);
    for (const Label label : labels) ++sizes[label];
    Offset quota = std::max(size / k, kFewestSampled);
    if (const int marks = graph.reading().marks(); marks > 1) {
      quota = std::min(quota, kSampledForEachRate * k * marks);
    }
    std::vector<Offset> credit(k);
    for (Node node = 0; node < graph.nodes(); ++node) {
      const Offset members = sizes[labels[node]];
      const Offset taken = std::min(quota, members);
      if ((credit[labels[node]] += taken) < members) continue;
      credit[labels[node]] -= members;
      nodes_.push_back(node);
      stands_for_.push_back(static_cast<double>(members) / static_cast<double>(taken));
    }
    lists_ = gather_lists(graph, nodes_, context);
  }

  Mixture fit(const Labels& labels, const PseudoLikelihoodOptions& options, const MixtureForm& form,
              Context& context) const {
    const NeighborCounter counter(labels, k_, lists_.reading, context);
    const Lists lists = lists_.view();
    const Bytes packed = collect_chunks<std::uint8_t>(
        context, node_chunks(lists), [&](NodeRange range, Bytes& bytes) {
          ProfileMaker make(counter);
          for (Node i = range.begin; i < range.end; ++i)
            pack_profile(make(lists, i), counter.columns(), bytes);
        });
    ProfileUnpacker unpacker(packed.data(), packed.data() + packed.size(), counter.columns());
    ProfileTable table;
    std::vector<double> sizes(k_);
    Matrix ends(k_, counter.columns());
    for (Node i = 0; i < lists.rows(); ++i) {
      const Profile profile = unpacker.next();
      const Node id = table.insert(profile);
      table.nodes.resize(table.size());
      table.nodes[id] += stands_for_[i];
      const Label label = labels[nodes_[i]];
      if (!options.conditional || !profile.empty()) sizes[label] += stands_for_[i];
      for (const LabelCount entry : profile)
        ends(label, entry.label) += stands_for_[i] * entry.count;
    }
    return run_em(table, Mixture(sizes, ends, form), options.max_em_steps,
                  options.em_tolerance * static_cast<double>(labels.size()), context);
  }

 private:
  int k_;
  std::vector<Node> nodes_;
  std::vector<double> stands_for_;
  OwnedLists lists_;
};

class SampledRounds : public Rounds, RoundInputs {
 public:
  SampledRounds(const RoundInputs& inputs, Labels start)
      : RoundInputs(inputs),
        sample_(graph, start, k,
                static_cast<Node>(options.most_profiles *
                                  std::min(1.0, kSampledDegree / graph.mean_degree())),
                context),
        counted_(std::move(start)) {
    fit.moved = graph.nodes();
  }

  void run(bool is_last) override {
    described_ = {};
    fit.mixture = sample_.fit(counted_, options, form, context);
    // Describing costs more than choosing, so it waits for a round that is likely to be the last.
    // On a dense graph the counting is most of either.
    const bool dense = graph.mean_degree() > kSampledDegree * k;
    if (options.posterior && (is_last || fit.moved < kFewMoves || (dense && fit.iterations > 1))) {
      described_ = pass(kDescribeNodes, is_brief());
    } else {
      described_.moved = pass(kChooseLabels);
    }
    const Labels& moved = described_.moved.values;
    const Offset before =
        std::exchange(fit.moved, graph.nodes() - std::count(moved.begin(), moved.end(), kNoLabel));
    fit.labels = apply_moves(std::move(described_.moved), counted_, context);
    // If the moves fall again by the same factor, the next round has moved * moved / before.
    const bool dying = options.stop_early && fit.iterations > 1 && fit.moved * fit.moved < before;
    // Of two labellings that take turns, it ends on the likelier.
    fit.converged = fit.moved == 0 || dying ||
                    (fit.labels == earlier_ &&
                     (is_last || !options.posterior || cycling_ ||
                      index_of_likeliest(graph, {&fit.labels, &counted_}, k, context) == 0));
    cycling_ = fit.labels == earlier_;
  }

  void adopt() override { earlier_ = std::exchange(counted_, std::move(fit.labels)); }

  void finish() override {
    earlier_ = Labels();
    const bool fewer = fit.mixture.remove_unused(fit.labels);
    if (!options.posterior) return;
    if (fewer || described_.totals.values.empty()) {
      described_ = {};
      described_ = pass(kDescribeNodes, is_brief());
    }
    fit.probabilities = std::move(described_.probabilities.values);
    fit.packed = std::move(described_.profiles);
    if (is_brief()) fit.doubtful = std::move(described_.doubtful);
    const std::vector<Offset>& totals = described_.totals.values;
    fit.log_likelihood = static_cast<double>(totals.back()) * kLikelihoodUnit;
    const Matrix ends = without_marks(by_rows({totals.data(), &totals.back()}, k));
    fit.block_ends = update_block_ends(graph, ends, counted_, fit.labels, context);
  }

 private:
  bool is_brief() const {
    return !graph.modes() && graph.nodes() > options.most_described.value_or(graph.nodes());
  }

  template <class Result, class... Arguments, class... More>
  Result pass(const Pass<Result, Arguments...>& pass, const More&... more) const {
    return pass(graph, context, counted_, fit.mixture.intercepts(), fit.mixture.log_rates(),
                more...);
  }

  StratifiedSample sample_;
  Labels counted_;
  Labels earlier_;  // the labels counted in the round before
  Descriptions described_;
  bool cycling_ = false;
};

}  // namespace

std::unique_ptr<Rounds> sampled_rounds(const RoundInputs& inputs, Labels start) {
  return std::make_unique<SampledRounds>(inputs, std::move(start));
}

}  // namespace coterie
