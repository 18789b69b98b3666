// Glue for pseudo-likelihood.
#include "glue/results.h"
#include "glue/source_call.h"

#include "blocks/marks.h"
#include "blocks/packed_profiles.h"
#include "blocks/pseudo_likelihood.h"
#include "glue/sparse_vectors.h"

using namespace coterie;
using Rcpp::Named;

namespace {

void require_whole(bool whole) {
  if (!whole) throw Error("This fit is damaged: its model is not whole.");
}

// The profile of each node, from the list that profiles_to_r() made.
class SavedProfiles {
 public:
  SavedProfiles(const Rcpp::List& saved, Node n, int labels, Context& context)
      : of_node_(r::from_r(Rcpp::as<Rcpp::IntegerVector>(saved["profile"]), context)),
        starts_(Rcpp::as<std::vector<double>>(saved["starts"])) {
    const Rcpp::IntegerVector label = saved["labels"];
    const Rcpp::IntegerVector count = saved["counts"];
    require_whole(static_cast<Node>(of_node_.size()) == n && label.size() == count.size());
    for (R_xlen_t i = 0; i < label.size(); ++i) {
      require_whole(label[i] >= 1 && label[i] <= labels);
      entries_.push_back({label[i] - 1, count[i]});
    }
  }

  Profile operator()(Node node) const {
    const Offset id = of_node_[node];
    require_whole(id >= 0 && id + 1 < static_cast<Offset>(starts_.size()) && starts_[id] >= 0 &&
                  starts_[id] <= starts_[id + 1] &&
                  starts_[id + 1] <= static_cast<double>(entries_.size()));
    return {entries_.data() + static_cast<Offset>(starts_[id]),
            entries_.data() + static_cast<Offset>(starts_[id + 1])};
  }

 private:
  Labels of_node_;
  std::vector<double> starts_;
  std::vector<LabelCount> entries_;
};

// Profile p has the `counts` of the `labels` after position starts[p]. Node i has profile[i].
Rcpp::List profiles_to_r(const Profiles& all, Context& context) {
  const ProfileTable& profiles = all.table();
  Labels renumbered(profiles.size(), kNoLabel);
  std::vector<double> starts{0};
  for (Node id = 0; id < profiles.size(); ++id) {
    if (profiles.nodes[id] == 0) continue;
    renumbered[id] = static_cast<Label>(starts.size() - 1);
    starts.push_back(starts.back() + static_cast<double>(profiles[id].size()));
  }
  const auto entries = static_cast<Offset>(starts.back());
  Rcpp::IntegerVector labels(r::allocate(INTSXP, entries));
  Rcpp::IntegerVector counts(r::allocate(INTSXP, entries));
  for_each_index(context, profiles.size(),
                 [&, label = labels.begin(), count = counts.begin()](Node id) {
                   if (renumbered[id] == kNoLabel) return;
                   auto at = static_cast<Offset>(starts[renumbered[id]]);
                   for (const LabelCount entry : profiles[id]) {
                     label[at] = entry.label + 1;
                     count[at++] = entry.count;
                   }
                 });
  const auto of_node = r::tabulate<Rcpp::IntegerVector>(
      static_cast<Offset>(all.labels().size()), context,
      [&](Offset node) { return renumbered[all.of(static_cast<Node>(node))] + 1; });
  return Rcpp::List::create(Named("kind") = "profiles", Named("profile") = of_node,
                            Named("starts") = r::to_r(starts), Named("labels") = labels,
                            Named("counts") = counts);
}

// Frees the engine's copy, which is as large.
template <class RVector, class T>
RVector hand_over(std::vector<T>& values, Context& context) {
  const std::vector<T> taken = std::move(values);
  return r::tabulate<RVector>(static_cast<Offset>(taken.size()), context,
                              [&](Offset i) { return taken[i]; });
}

// What recomputes the posterior.
Rcpp::List posterior_to_r(PseudoLikelihoodFit& fit, Context& context) {
  Rcpp::List posterior =
      fit.profiles
          ? profiles_to_r(*fit.profiles, context)
          : Rcpp::List::create(Named("kind") = "packed",
                               Named("packed") = hand_over<Rcpp::RawVector>(fit.packed, context));
  if (fit.doubtful) posterior["doubtful"] = r::to_r(*fit.doubtful, context);
  posterior["intercepts"] = r::to_r(fit.mixture.intercepts());
  posterior["log_rates"] = r::to_r(fit.mixture.log_rates());
  return posterior;
}

}  // namespace

// [[Rcpp::export(rng = false)]]
Rcpp::List pseudo_likelihood_cpp(const Rcpp::List& settings, const Rcpp::List& graph, int k,
                                 const Rcpp::IntegerVector& start, const Rcpp::List& options) {
  const r::SourceCall call(settings, graph);
  Context& context = call.context();
  const auto chosen = r::read_options<PseudoLikelihoodOptions>(
      options, [](PseudoLikelihoodOptions& out, r::OptionList& in) {
        in.set("conditional", out.conditional);
        in.set("max_iter", out.max_iter);
        in.set("max_em_steps", out.max_em_steps);
        in.set("em_tolerance", out.em_tolerance);
        in.set("most_profiles", out.most_profiles);
        in.set("stop_early", out.stop_early);
      });

  PseudoLikelihoodFit fit =
      fit_pseudo_likelihood(call.graph(), r::from_r(start, context), k, chosen, context);
  return r::to_r(fit, call.graph(), true, context);
}

Rcpp::List r::to_r(PseudoLikelihoodFit& fit, const GraphSource& graph, bool with_expected_ends,
                   Context& context) {
  Rcpp::List result = Rcpp::List::create(
      Named("labels") = to_r(Labels(std::move(fit.labels)), context),
      Named("proportions") = to_r(fit.mixture.proportions()),
      Named("rates") = to_r(without_marks(fit.mixture.rates())),
      Named("log_likelihood") = fit.log_likelihood, Named("iterations") = fit.iterations,
      Named("converged") = fit.converged, Named("moved") = static_cast<double>(fit.moved));
  if (with_expected_ends) result["expected_ends"] = to_r(expected_block_ends(graph, fit, context));
  result["block_ends"] = to_r(fit.block_ends);
  const Rcpp::RObject probability(
      fit.doubtful ? mostly_ones(graph.nodes(), *fit.doubtful, fit.probabilities)
                   : SEXP{hand_over<Rcpp::NumericVector>(fit.probabilities, context)});
  result["probability"] = probability;
  result["posterior"] = posterior_to_r(fit, context);
  return result;
}

// The posterior of each of n nodes, from what posterior_to_r() kept. Its `log_rates` have a row for
// each of the fit's communities, and a column for each label that the profiles count.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector posteriors_cpp(const Rcpp::List& settings, const Rcpp::List& posterior, int n) {
  const r::Engine engine(settings);
  Context& context = engine.context();
  const Mixture mixture(Rcpp::as<std::vector<double>>(posterior["intercepts"]),
                        r::from_r(Rcpp::as<Rcpp::NumericMatrix>(posterior["log_rates"])));
  const int k = mixture.k();
  const int labels = mixture.log_rates().cols();
  require_whole(k > 0 && static_cast<int>(mixture.intercepts().size()) == k);
  Rcpp::NumericVector result(r::allocate(REALSXP, Offset{n} * k));
  const auto fill = [&, out = result.begin()](NodeRange range, const auto& profile_of) {
    std::vector<double> probs(k);
    for (Node node = range.begin; node < range.end; ++node) {
      mixture.posterior(profile_of(node), probs.data());
      for (Offset l = 0; l < k; ++l) out[l * n + node] = probs[l];
    }
  };
  if (const auto bytes = r::optional<Rcpp::RawVector>(posterior, "packed")) {
    const PackedProfiles packed(r::span(*bytes), n, labels, context);
    for_chunks(context, packed.chunks(), [&](NodeRange range) {
      ProfileUnpacker unpacker = packed.open(range);
      fill(range, [&](Node) { return unpacker.next(); });
    });
  } else {
    const SavedProfiles saved(posterior, n, labels, context);
    for_chunks(context, even_chunks(n), [&](NodeRange range) { fill(range, saved); });
  }
  result.attr("dim") = Rcpp::Dimension(n, k);
  return result;
}

// The likeliest community of each of `nodes`, under the block model with these `sizes` and `ends`.
// The other nodes' `labels` may be NA.
// [[Rcpp::export(rng = false)]]
Rcpp::List predict_cpp(const Rcpp::List& settings, const Rcpp::List& graph,
                       const Rcpp::IntegerVector& labels, const Rcpp::IntegerVector& nodes,
                       const std::vector<double>& sizes, const Rcpp::NumericMatrix& ends,
                       bool conditional, double way_trust, const Rcpp::NumericMatrix& log_odds) {
  const r::GraphCall call(settings, graph);
  Context& context = call.context();
  require_whole(log_odds.size() == 0 ||
                (log_odds.nrow() == ends.nrow() && log_odds.ncol() == nodes.size()));
  require_whole(ends.nrow() > 0 &&
                ends.nrow() * call.graph().marked().reading().marks() == ends.ncol() &&
                ends.nrow() == static_cast<int>(sizes.size()));
  return r::to_r(predict(Mixture(sizes, r::from_r(ends),
                                 {conditional, call.graph().modes().row_labels, way_trust}),
                         call.graph().marked(), r::from_r(nodes, context),
                         r::from_r(labels, context), r::from_r(log_odds), context),
                 context);
}

Rcpp::List r::to_r(const Predictions& found, Context& context) {
  return Rcpp::List::create(Named("labels") = to_r(found.labels, context),
                            Named("probability") = to_r(found.probabilities),
                            Named("informed") = to_r(found.informed, context));
}
