#include "blocks/pseudo_likelihood.h"

#include <algorithm>
#include <numeric>
#include <utility>
#include <vector>

#include "blocks/marks.h"
#include "blocks/partition_summary.h"
#include "blocks/rounds.h"
#include "blocks/ways.h"
#include "coterie/buffer.h"
#include "coterie/parallel.h"
#include "coterie/softmax.h"

namespace coterie {
namespace {

// The profiles of degree up to twice the mean number (2 d + k choose k). Few of those occur.
bool has_many_profiles(const GraphSource& graph, int k, const PseudoLikelihoodOptions& options) {
  const Offset most = options.most_profiles;
  double possible = 1;
  // A node's edges rarely go all three ways to one community.
  const int marks = graph.reading().weight_marks() * std::min(graph.reading().ways(), 2);
  for (int m = 1; m <= k * marks / graph.modes().count(); ++m)
    possible *= 1 + 2 * graph.mean_degree() / m;
  const bool large =
      graph.nodes() > most || (options.sample_dense && graph.edge_ends() > 64 * most);
  return large && possible > 8 * static_cast<double>(most);
}

// The nodes whose label one round changes, in order, with the labels that they leave.
struct Moves {
  std::vector<Node> nodes;
  Labels from;
};

Moves find_moves(const Profiles& profiles, const Verdicts& verdicts, Context& context) {
  const Labels& labels = profiles.labels();
  Moves moves;
  moves.nodes = collect_chunks<Node>(context, even_chunks(static_cast<Node>(labels.size())),
                                     [&](NodeRange range, std::vector<Node>& found) {
                                       for (Node node = range.begin; node < range.end; ++node) {
                                         if (verdicts.labels[profiles.of(node)] != labels[node]) {
                                           found.push_back(node);
                                         }
                                       }
                                     });
  for (const Node node : moves.nodes) moves.from.push_back(labels[node]);
  return moves;
}

bool undoes(const Moves& moves, const Moves& earlier, const Profiles& profiles,
            const Verdicts& verdicts) {
  return moves.nodes == earlier.nodes &&
         std::equal(
             moves.nodes.begin(), moves.nodes.end(), earlier.from.begin(),
             [&](Node node, Label left) { return verdicts.labels[profiles.of(node)] == left; });
}

// EM runs on the distinct profiles, and only the nodes beside one that moved are counted again.
class TableRounds : public Rounds, RoundInputs {
 public:
  TableRounds(const RoundInputs& inputs, Labels start)
      : RoundInputs(inputs), profiles_(fit.profiles.emplace(graph, std::move(start), k, context)) {}

  void run(bool is_last) override {
    if (options.binomial) form.label_sizes = profiles_.block_sizes(true);
    const Mixture first(profiles_.block_sizes(!options.conditional), profiles_.block_ends(), form);
    fit.mixture = run_em(profiles_.table(), first, options.max_em_steps,
                         options.em_tolerance * graph.nodes(), context);
    verdicts_ = classify(profiles_.table(), fit.mixture, context);
    const Moves earlier = std::exchange(moves_, find_moves(profiles_, verdicts_, context));
    fit.moved = static_cast<Offset>(moves_.nodes.size());
    // Of two labellings that take turns, it ends on the likelier.
    const double before =
        std::exchange(counted_score_, block_log_likelihood(profiles_.block_ends()));
    fit.converged = fit.moved == 0 || (undoes(moves_, earlier, profiles_, verdicts_) &&
                                       (is_last || !options.posterior || before >= counted_score_));
  }

  void adopt() override { profiles_.relabel(moves_.nodes, verdicts_.labels, context); }

  void finish() override {
    const ProfileTable& table = profiles_.table();
    if (fit.mixture.remove_unused(verdicts_.labels))
      verdicts_ = classify(table, fit.mixture, context);
    fit.log_likelihood = std::inner_product(table.nodes.begin(), table.nodes.end(),
                                            verdicts_.log_likelihoods.begin(), 0.0);
    fit.labels = filled<Label>(graph.nodes());
    fit.probabilities = filled<double>(options.posterior ? graph.nodes() : 0);
    for_each_index(context, graph.nodes(), [&](Node node) {
      fit.labels[node] = verdicts_.labels[profiles_.of(node)];
      if (options.posterior) fit.probabilities[node] = verdicts_.probabilities[profiles_.of(node)];
    });
    if (!options.posterior) return;
    fit.block_ends = update_block_ends(graph, without_marks(profiles_.block_ends()),
                                       profiles_.labels(), fit.labels, context);
  }

 private:
  Profiles& profiles_;
  Verdicts verdicts_;
  Moves moves_;
  double counted_score_ = 0;  // of the labels that the profiles count
};

// An isolated node has no neighbour to show its mode, so its likeliest label may be of the other.
void settle_isolated(const GraphSource& graph, PseudoLikelihoodFit& fit) {
  std::vector<double> probs(fit.mixture.k());
  for (const int mode : {0, 1}) {
    fit.mixture.posterior_within(mode, {}, probs.data());
    const Label likeliest = index_of_largest(probs.data(), fit.mixture.k());
    for (Node node = 0; node < graph.nodes(); ++node) {
      if (graph.degree(node) > 0 || graph.modes().of_node(node) != mode) continue;
      fit.labels[node] = likeliest;
      if (!fit.probabilities.empty()) fit.probabilities[node] = probs[likeliest];
    }
  }
}

}  // namespace

PseudoLikelihoodFit fit_pseudo_likelihood(const GraphSource& source, Labels start, int k,
                                          const PseudoLikelihoodOptions& options,
                                          Context& context) {
  context.progress("Refining labels", 0);
  const GraphSource graph = source.marked();
  PseudoLikelihoodFit fit;
  const MixtureForm form{
      options.conditional, graph.modes().row_labels,
      options.way_trust ? *options.way_trust : measure_way_trust(graph, start, k, context)};
  const RoundInputs inputs{graph, k, options, form, fit, context};
  const std::unique_ptr<Rounds> rounds =
      has_many_profiles(graph, k, options)
          ? sampled_rounds(inputs, std::move(start))
          : std::make_unique<TableRounds>(inputs, std::move(start));
  for (;; rounds->adopt()) {
    const bool is_last = ++fit.iterations == options.max_iter;
    rounds->run(is_last);
    if (is_last || fit.converged) break;
    context.progress("Refining labels", static_cast<double>(fit.iterations) / options.max_iter);
  }
  rounds->finish();
  if (form.row_labels > 0) settle_isolated(graph, fit);
  return fit;
}

}  // namespace coterie
