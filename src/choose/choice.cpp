// The multilevel search is quick, and takes any number of communities. Where their evidence is weak
// it is greedy to a fault, and the spectral count with belief propagation does far better. So the
// search goes first, and the others run only where they could overrule it.
#include "choose/choice.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "blocks/merging.h"
#include "coterie/softmax.h"
#include "embed/bethe_hessian.h"
#include "graph/degrees.h"
#include "graph/modes.h"
#include "graph/triangles.h"
#include "multilevel/climbing.h"
#include "multilevel/objectives.h"
#include "multilevel/streamed.h"
#include "passes/copy.h"

namespace coterie {
namespace {

// Up to this many communities, the spectral count costs about as much as the search.
constexpr int kFewCommunities = 16;
// A block model with few communities cannot have this triangle_ratio(). Such a graph has small,
// dense groups, each of which the spectral count would take for a community.
constexpr double kManyTriangles = 30;
// In edges times communities: about ten seconds of belief propagation.
constexpr double kMostRefiningWork = 5e7;

// Up to this many communities, the assortative model has as many rates as the full one.
constexpr int kMostAlwaysAssortative = 3;

// Two modes have k communities each.
int labels_in(const GraphSource& graph, int k) { return graph.modes() ? 2 * k : k; }

Labels labels_of(const MultilevelFit& fit) { return fit.hierarchy.chosen().labels; }
template <class Fit>
Labels labels_of(const Fit& fit) {
  return fit.labels;
}

// The search's result on the nodes that edges inform.
struct Searched {
  Core core;
  Hierarchy hierarchy;
  Label k = 0;
  double evidence = 0;  // of the chosen level
  bool decisive = false;

  Searched(const Graph& graph, std::optional<Label> given, Context& context)
      : core(informed_core(graph, given.value_or(1), context)),
        hierarchy(find_hierarchy(core.graph(), {ObjectiveKind::kEvidence, 1, given, {}}, context)) {
    const Partition& level = hierarchy.levels.partitions[hierarchy.levels.chosen];
    k = level.k;
    evidence = Evidence(sum_groups(hierarchy.graph, level, context)).value();
    decisive = is_decisive(hierarchy.graph, {level, evidence});
  }

  Attempt attempt(bool chosen) const {
    return {kSearchedStart,
            BlockModelKind::kAssortative,
            labels_in(core.graph(), k),
            evidence + score_of_one_community(core.graph()),
            {},
            chosen};
  }

  // For the nodes of `other`. Each community is split between two modes.
  Labels labels(const Core& other) const {
    Labels found = other.narrow(core.widen(hierarchy.chosen().labels, 0));
    const Modes modes = other.graph().with_row_labels(k).modes();
    for (Node node = 0; node < other.graph().nodes() && modes; ++node)
      found[node] += modes.first(modes.of_node(node));
    return found;
  }
};

class Chooser {
 public:
  Chooser(const Graph& graph, const AutoOptions& options, Context& context)
      : graph_(graph), options_(options), context_(context) {}

  AutoFit with_k(int k) {
    const Route route = choose_route(graph_, k, options_);
    const Modes& modes = graph_.modes();
    // The search's communities span two modes, and so give each as many.
    const int spanning = std::max(modes.labels(0, k), modes.labels(modes.count() - 1, k));
    const bool even = labels_in(graph_, spanning) == k;
    const bool many = spanning > kMostCounted && even;
    if (spanning == 1 || !(many || route == Route::kThorough || has_many_triangles())) {
      return completed(by_route(k, {}));
    }
    Searched searched(graph_, spanning, context_);
    if (k > kMostDenseCommunities || (searched.decisive && route == Route::kLean && even)) {
      return keep(std::move(searched));
    }
    if (searched.evidence <= 0 || (modes && searched.k < spanning))
      return completed(beside(by_route(k, {}), searched));
    if (many) return finish(std::move(searched));
    Labels start = searched.labels(core(k));
    if (!even)
      start = merge_groups(core(k).graph(), std::move(start), 2 * spanning, spanning, k, context_);
    AutoFit fit = by_route(k, start);
    if (even && (spanning > kMostAlwaysAssortative || graph_.weights() != nullptr))
      fit = challenge(std::move(fit), searched);
    return completed(std::move(fit));
  }

  AutoFit without_k() {
    // Nodes that only send, beside nodes that only receive, are not two communities.
    if (graph_.is_directed()) options_.way_trust = 0;
    const bool many_triangles = has_many_triangles();
    const bool large = is_large(graph_, 1);
    if (large && !many_triangles && count(kFewCommunities) < kFewCommunities) {
      return completed(by_count());
    }
    Searched searched(graph_, std::nullopt, context_);
    const Levels& levels = searched.hierarchy.levels;
    const bool many = searched.k >= kFewCommunities;
    const bool has_upper_level = levels.partitions.size() > 1;
    if (searched.k > 1 && (many_triangles || levels.chosen > 0 || (has_upper_level && many) ||
                           (searched.decisive && (has_upper_level || many || large)))) {
      return keep(std::move(searched));
    }
    if (count(kFewCommunities) == kFewCommunities) {
      if (many) return finish(std::move(searched));
      count(kMostCounted);
    }
    return completed(challenge(by_count(), searched));
  }

  // Belief propagation counts edges by Poisson's law. In a crowded table the binomial one goes on
  // from its labels, unless degree correction matters more.
  AutoFit uncrowded(AutoFit fit) {
    const auto* beliefs = std::get_if<BeliefFit>(&fit.fit);
    if (beliefs == nullptr || fit.k == 2 || !is_crowded_table(graph_)) return fit;
    AutoFit plain = fit_likelier_profiles(
        divided(graph_, fit.k), fit.k, {"belief propagation", beliefs->labels}, options_, context_);
    if (!plain.attempts.back().chosen) return fit;
    plain.start_converged = fit.start_converged;
    plain.counted_k = fit.counted_k;
    plain.counted_by = fit.counted_by;
    return plain;
  }

 private:
  bool has_many_triangles() { return triangle_ratio(graph_, context_) > kManyTriangles; }

  // The graph without its fragments, unless that has fewer than k nodes. In a sparse block model
  // isolated nodes outnumber those in fragments, and both bear on the communities' densities. So
  // they stay where that holds.
  const Core& core(int k = 1) {
    if (!core_) {
      std::vector<Node> fragments = find_fragments(graph_, context_).nodes;
      const auto size = static_cast<Node>(fragments.size());
      if (size <= count_degrees(graph_)[0] || graph_.nodes() - size < k) fragments.clear();
      core_.emplace(graph_, fragments, context_);
    }
    return *core_;
  }

  int count(int most) {
    if (most > counted_up_to_) {
      counted_ = count_communities(core().graph(), most, context_);
      counted_up_to_ = most;
    }
    return counted_;
  }

  // With the labels of two modes divided as the user asked, or else evenly.
  Graph divided(const Graph& graph, int k) const {
    return k == options_.k ? graph : graph.with_row_labels(k / 2);
  }

  AutoFit by_route(int k, const std::optional<Labels>& searched) {
    switch (choose_route(graph_, k, options_)) {
      case Route::kThorough:
        return fit_thoroughly(divided(core(k).graph(), k), k, searched, options_, context_);
      case Route::kRacing:
        return fit_by_racing(divided(core(k).graph(), k), k, searched, options_, context_);
      default:
        return fit_lean(divided(graph_, k), k, searched ? widened(core(k), *searched, k) : searched,
                        options_, context_);
    }
  }

  // The nodes that `part` left out get the first label of their mode.
  Labels widened(const Core& part, Labels labels, int k) const {
    labels = part.widen(std::move(labels), kNoLabel);
    const Modes modes = divided(graph_, k).modes();
    for (Node node = 0; node < graph_.nodes(); ++node) {
      if (labels[node] == kNoLabel) labels[node] = modes.first(modes.of_node(node));
    }
    return labels;
  }

  // A fit's score, less what its rates cost.
  double net_score(const AutoFit& fit) {
    const Graph graph = divided(core().graph(), fit.k);
    return std::get<BeliefFit>(fit.fit).outcome.score -
           cost_of_rates(fit.k, graph.modes().row_labels, graph.edges());
  }

  // Two hubs have at most one edge, where a degree-corrected model may expect several. So it gains
  // from putting hubs apart in any graph, even a random one. Has `fit` done that?
  bool parts_full_hubs(const AutoFit& fit) {
    // Hubs' communities are this many times as active as the average node, or more.
    constexpr double kHubActivity = 4;
    const Graph graph = core().graph().with(WeightUse::kNone);
    const Labels& labels = std::get<BeliefFit>(fit.fit).labels;
    const bool directed = graph.is_directed();
    const Matrix ends = count_block_ends(graph.with(Flow::kOut), labels, fit.k, context_);
    std::vector<double> sizes(fit.k);
    for (const Label label : labels) ++sizes[label];
    double most_sent = 0;
    double most_received = 0;
    const Modes modes = divided(graph, fit.k).modes();
    for (int a = 0; a < fit.k; ++a) {
      double sent = 0;
      double received = 0;
      for (int b = 0; b < fit.k && sizes[a] > 0; ++b) {
        sent += ends(a, b) / sizes[a];
        received += ends(b, a) / sizes[a];
      }
      if (directed || modes.of_label(a) == 0) most_sent = std::max(most_sent, sent);
      if (directed || modes.of_label(a) == 1) most_received = std::max(most_received, received);
    }
    return std::min(most_sent, most_received) >
               kHubActivity * graph.mean_degree() / (directed ? 2 : 1) &&
           most_sent * most_received > static_cast<double>(graph.edges()) / 2;
  }

  // The better of `fit` and those with as many communities as the net flow shows.
  AutoFit follow_flow(AutoFit fit) {
    const int least = count_by_flow(core().graph(), kFewCommunities, context_);
    if (least <= fit.k) return fit;
    for (int k = least; k <= std::min(least + 1, core().graph().nodes()); ++k) {
      const Route route = choose_route(graph_, k, options_);
      const bool scored = route != Route::kLean && fit.route != Route::kLean;
      if ((k > least && route != Route::kThorough) || (!scored && fit.k > 1)) break;
      AutoFit more = by_route(k, {});
      more.counted_k = k;
      more.counted_by = Counter::kNetFlow;
      const bool wins = !scored || (net_score(more) > net_score(fit) + BeliefOptions().margin &&
                                    !parts_full_hubs(more));
      fit = join(std::move(fit), std::move(more), wins);
      if (!wins) break;
    }
    return fit;
  }

  AutoFit by_count() {
    AutoFit fit = by_route(labels_in(graph_, counted_), {});
    if (counted_ == 2 && fit.route == Route::kThorough) {
      const bool refused = graph_.modes() && parts_full_hubs(fit);
      fit = check_against_one(core().graph(), std::move(fit), refused, options_, context_);
    }
    fit.counted_k = counted_;
    return follow_flow(std::move(fit));
  }

  bool can_refine(const Searched& searched) const {
    const int k = labels_in(graph_, searched.k);
    return k <= kMostDenseCommunities &&
           static_cast<double>(graph_.edges()) * k <= kMostRefiningWork &&
           choose_route(graph_, k, options_) != Route::kLean;
  }

  AutoFit refined(const Searched& searched) {
    AutoFit fit =
        fit_assortative(core().graph().with_row_labels(searched.k), labels_in(graph_, searched.k),
                        searched.labels(core()), options_, context_);
    if (!options_.k) fit.counted_k = searched.k;
    fit.counted_by = Counter::kSearch;
    return fit;
  }

  // The search's communities, refined where they are in doubt and that is affordable.
  AutoFit finish(Searched searched) {
    return !searched.decisive && can_refine(searched) ? completed(refined(searched))
                                                      : keep(std::move(searched));
  }

  // The better of `fit` and the search's communities, refined. The full model also gains from
  // parting a community's core from its rim, which nobody would call two communities. So a fit is
  // judged by its score and by the evidence of its labels together. Groups that avoid themselves
  // have no evidence, and win by their score.
  AutoFit challenge(AutoFit fit, const Searched& searched) {
    if (searched.k == 1 || fit.route == Route::kLean || !can_refine(searched)) {
      return beside(std::move(fit), searched);
    }
    const Graph& graph = core().graph();
    const auto communities = [&](const AutoFit& each) {
      Labels labels = std::get<BeliefFit>(each.fit).labels;
      if (graph.modes())
        labels = spanning_labels(divided(graph, each.k), std::move(labels), each.k);
      return sum_groups(GroupGraph(graph), Partition::of(std::move(labels)), context_);
    };
    const auto merit = [&](const AutoFit& each) {
      return net_score(each) + std::max(Evidence(communities(each)).value(), 0.0);
    };
    options_.way_trust = std::get<BeliefFit>(fit.fit).way_trust;
    AutoFit other = refined(searched);
    // The count is of communities that link among themselves, so it says nothing for other groups.
    const bool miscounted = !options_.k && fit.counted_by == Counter::kBetheHessian &&
                            fit.k > labels_in(graph, 1) && modularity(communities(fit)) <= 0;
    const bool wins = miscounted || merit(other) > merit(fit) + BeliefOptions().margin;
    return join(std::move(fit), std::move(other), wins);
  }

  // Labels that keep two modes apart, joined across them.
  Labels spanning_labels(const Graph& graph, Labels labels, int k) {
    const Labels unions =
        join_across_modes(count_block_ends(graph.with(WeightUse::kNone), labels, k, context_),
                          rows_first(graph.modes().row_labels, k));
    for (Label& label : labels) label = unions[label];
    return labels;
  }

  // With weights, the record shows what their use as strengths came to, even where it lost
  // outright.
  AutoFit beside(AutoFit fit, const Searched& searched) const {
    if (graph_.weights() != nullptr) fit.attempts.push_back(searched.attempt(false));
    return fit;
  }

  AutoFit keep(Searched searched) {
    AutoFit result;
    result.route = Route::kMultilevel;
    result.k = labels_in(graph_, searched.k);
    result.attempts = {searched.attempt(true)};
    if (!options_.k) result.counted_k = searched.k;
    result.counted_by = Counter::kSearch;
    result.fit = complete_fit(graph_, searched.core, std::move(searched.hierarchy),
                              ObjectiveKind::kEvidence, context_);
    return result;
  }

  // Puts the fragments back. They believe what the communities' sizes alone say.
  AutoFit completed(AutoFit result) {
    auto* fit = std::get_if<BeliefFit>(&result.fit);
    if (fit == nullptr || core().is_whole()) return result;
    const Modes modes = divided(graph_, result.k).modes();
    std::vector<double> shares[2];
    Label largest[2] = {};
    for (int mode = 0; mode < modes.count(); ++mode) {
      std::vector<double>& own = shares[mode] = fit->parameters.proportions;
      for (Label l = 0; l < result.k; ++l) own[l] *= modes.of_label(l) == mode;
      largest[mode] = index_of_largest(own.data(), result.k);
    }
    fit->labels = core().widen(std::move(fit->labels), kNoLabel);
    const Offset width = fit->width;
    Buffer<float> marginals(graph_.nodes() * width, 0);
    for_each_index(context_, graph_.nodes(), [&](Node node) {
      const int mode = modes.of_node(node);
      if (fit->labels[node] == kNoLabel) fit->labels[node] = largest[mode];
      std::copy(shares[mode].begin(), shares[mode].end(), &marginals[node * width]);
    });
    for_each_index(context_, core().graph().nodes(), [&](Node node) {
      std::copy_n(&fit->marginals[node * width], width, &marginals[core().original(node) * width]);
    });
    fit->marginals = std::move(marginals);
    return result;
  }

  const Graph& graph_;
  AutoOptions options_;
  Context& context_;
  std::optional<Core> core_;
  int counted_ = 0;
  int counted_up_to_ = 0;
};

AutoFit keep_streamed(const GraphSource& graph, StreamedGroups found, const AutoOptions& options,
                      Context& context) {
  MultilevelFit fit =
      complete_streamed(graph, std::move(found), options.k, options.memory, context);
  const Hierarchy& hierarchy = fit.hierarchy;
  const Partition& level = hierarchy.levels.partitions[hierarchy.levels.chosen];
  const double score =
      Evidence(sum_groups(hierarchy.graph, level, context)).value() + score_of_one_community(graph);
  AutoFit result;
  result.route = Route::kMultilevel;
  result.k = level.k;
  result.attempts = {{kSearchedStart, BlockModelKind::kAssortative, level.k, score, {}, true}};
  result.counted_k = level.k;
  result.counted_by = Counter::kSearch;
  result.fit = std::move(fit);
  return result;
}

// Without k, and without the graph in memory. The search takes little memory for each node and the
// count much, so the search goes first.
AutoFit fit_streamed(const GraphSource& graph, const AutoOptions& options, Context& context) {
  StreamedGroups found;
  if (can_stream_search(graph)) found = find_streamed_groups(graph, options.memory, context);
  const bool many = found.partition.k >= kFewCommunities;
  if (many && is_decisive(found.totals, found.evidence))
    return keep_streamed(graph, std::move(found), options, context);
  const int by_edges = count_communities(graph, many ? kFewCommunities : kMostCounted, context);
  if (many && by_edges == kFewCommunities)
    return keep_streamed(graph, std::move(found), options, context);
  found = {};
  const int counted = by_edges > 1 ? by_edges : count_by_flow(graph, kFewCommunities, context);
  AutoFit fit =
      fit_lean(graph.with_row_labels(counted), labels_in(graph, counted), {}, options, context);
  fit.counted_k = counted;
  if (counted > by_edges) fit.counted_by = Counter::kNetFlow;
  return fit;
}

}  // namespace

AutoFit fit_automatically(const GraphSource& graph, const AutoOptions& options, Context& context) {
  const double bytes = multilevel_bytes(graph.nodes(), static_cast<double>(graph.edges()));
  const int k = options.k.value_or(0);
  if (!options.known.empty()) {
    context.check_memory(
        belief_bytes(graph.nodes(), static_cast<double>(graph.edges()), k) + loaded_bytes(graph),
        "Belief propagation, which `known` needs,", "Use `cluster_pl()` without it.");
    return fit_with_known(LoadedGraph(graph, context).graph(), k, options, context);
  }
  const bool few_and_dense = k > 0 && k <= kMostCounted && is_large(graph, k) && is_dense(graph);
  if (k <= kMostDenseCommunities && (few_and_dense || !can_hold(graph, bytes, options))) {
    if (k > 0) return fit_lean(graph, k, {}, options, context);
    return fit_streamed(graph, options, context);
  }
  context.check_memory(bytes + loaded_bytes(graph), "The multilevel search", "Give a smaller `k`.");
  const LoadedGraph loaded(graph, context);
  Chooser chooser(loaded.graph(), options, context);
  return chooser.uncrowded(k > 0 ? chooser.with_k(k) : chooser.without_k());
}

// A real network has more communities than classes, so one counts only if no known node is in it.
// Where the known nodes are few, a class may also have many communities without one. So there are
// never more in all than the unaided fit has.
int count_with_known(const GraphSource& graph, const Labels& known, const AutoOptions& options,
                     Context& context) {
  const AutoFit unaided = fit_automatically(graph, options, context);
  const Labels labels = std::visit([](const auto& fit) { return labels_of(fit); }, unaided.fit);
  std::vector<double> sizes(*std::max_element(labels.begin(), labels.end()) + 1);
  Mask seen(sizes.size());
  for (Node node = 0; node < graph.nodes(); ++node) {
    ++sizes[labels[node]];
    seen[labels[node]] |= known[node] != kNoLabel;
  }
  // A community of which chance would show a few known nodes, were they spread evenly.
  constexpr double kExpectedKnown = 3;
  const auto nodes =
      static_cast<double>(graph.nodes() - std::count(known.begin(), known.end(), kNoLabel));
  const int classes = *std::max_element(known.begin(), known.end()) + 1;
  const double least = graph.nodes() * std::min(kExpectedKnown / nodes, 0.5 / classes);
  int unseen = 0;
  for (std::size_t l = 0; l < sizes.size(); ++l) unseen += !seen[l] && sizes[l] >= least;
  return std::max(classes, std::min(classes + unseen, unaided.k));
}

}  // namespace coterie
