#include "choose/covariate_choice.h"

#include <utility>

#include "choose/joint_chooser.h"

namespace coterie {

CovariateFit fit_with_covariates(const Graph& graph, const GivenCovariates& given,
                                 const AutoOptions& options, Context& context) {
  CovariateFit fit;
  fit.choice = fit_automatically(graph, options, context);
  ScreenedCovariates screened =
      screen_covariates(graph, given, Partition::of(fit.choice.labels()), context);
  fit.relevance = screened.relevance;
  if (screened.covariates.empty()) return fit;

  const CovariateTerm term(screened.covariates, graph.modes(), context);
  fit.choice = JointChooser(graph, screened, term, options, std::move(fit.choice), context).run();
  fit.scaling = screened.scaling;
  const auto* nested = std::get_if<MultilevelFit>(&fit.choice.fit);
  const auto* contest = std::get_if<Contest>(&fit.choice.fit);
  const auto* beliefs = contest != nullptr ? std::get_if<BeliefFit>(&contest->fit) : nullptr;
  // Labels that were chosen by the covariates overstate them, so probabilities count where there
  // are any.
  Partition groups =
      beliefs != nullptr
          ? Partition{beliefs->labels, contest->k}
          : split_by_mode(graph.modes(), nested != nullptr ? nested->hierarchy.groups
                                                           : Partition::of(fit.choice.labels()))
                .partition;
  fit.totals = term.totals(beliefs != nullptr ? list_marginals(beliefs->marginals, beliefs->width,
                                                               groups.k, groups.k, context)
                                              : sure_shares(groups.labels, context),
                           groups.k);
  fit.members.assign(groups.k, kNoNode);
  for (Node node = 0; node < graph.nodes(); ++node) {
    fit.members[groups.labels[node]] = node;
    fit.informed.push_back(screened.covariates.has_any(node));
  }
  fit.features = sum_features(given.select(fit.relevance.used), groups, context);
  if (nested != nullptr) {
    for (const Partition& level : nested->hierarchy.levels.partitions)
      fit.evidence.push_back(term.evidence(nested->hierarchy.groups.merged(level)));
  } else {
    fit.evidence = {term.evidence(Partition::of(fit.choice.labels()))};
  }
  return fit;
}

std::pair<double, Relevance> score_covariates(const Graph& graph, const GivenCovariates& given,
                                              const Partition& labels, Context& context) {
  const Partition alone = Partition::of(fit_automatically(graph, {}, context).labels());
  const ScreenedCovariates screened = screen_covariates(graph, given, alone, context);
  if (screened.covariates.empty()) return {0, screened.relevance};
  return {CovariateTerm(screened.covariates, graph.modes(), context).evidence(labels),
          screened.relevance};
}

}  // namespace coterie
