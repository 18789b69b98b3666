#include "series/window.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "choose/settings.h"
#include "graph/list_edges.h"
#include "multilevel/climbing.h"
#include "passes/weights.h"
#include "series/slice_model.h"

namespace coterie {
namespace {

// Fewer repeats than this share of the edges are what chance gives, and say little.
constexpr double kLeastShareOfRepeats = 0.1;

bool is_clear(const Partition& found, double evidence) {
  return found.k > 1 && evidence > kFaintShare * cost_of_labels(found.sizes());
}

}  // namespace

Window::Window(const Series& series, const std::vector<int>& slices, Context& context)
    : series_(series), context_(context), graph_(series[slices[0]].graph) {
  if (slices.size() == 1) {
    ids_ = &series[slices[0]].ids;
  } else {
    pool(slices);
  }
}

void Window::pool(const std::vector<int>& slices) {
  Kept kept{false, true};
  for (const int slice : slices) {
    kept.weights |= series_[slice].graph.weights() != nullptr;
    kept.direction &= series_[slice].graph.is_directed();
  }
  const auto build = [&] {
    EdgePieces edges;
    WeightPieces weights;
    for (const int index : slices) {
      const Slice& slice = series_[index];
      // Each slice's weights count in units of their median, since layers have different units.
      const Weighting* scale = slice.graph.reading().weighting;
      WeightPieces own =
          list_weights(slice.graph, scale == nullptr ? 1 : 1.0 / scale->scale().median, context_);
      EdgePieces listed = list_edges(slice.graph, context_);
      for (std::size_t piece = 0; piece < listed.size(); ++piece) {
        for (Edge& edge : listed[piece]) edge = {slice.ids[edge.from], slice.ids[edge.to]};
        if (kept.weights) {
          weights.push_back(own.empty() ? std::vector<double>(listed[piece].size(), 1)
                                        : std::move(own[piece]));
        }
        edges.push_back(std::move(listed[piece]));
      }
    }
    return build_graph(series_.nodes(), std::move(edges), std::move(weights), kept, context_);
  };
  BuiltGraph built = build();
  const auto edges = static_cast<double>(built.lists.view().edges());
  if (!kept.weights && static_cast<double>(built.repeats) > kLeastShareOfRepeats * edges) {
    kept.weights = true;
    built = build();
  }
  lists_ = std::move(built.lists);
  if (graph_.modes()) {
    lists_.modes.resize(series_.nodes());
    for (Node id = 0; id < series_.nodes(); ++id)
      lists_.modes[id] = static_cast<std::uint8_t>(series_.mode(id));
  }
  graph_ = lists_.view();
  auto scale = graph_.weights() == nullptr ? std::nullopt : measure_weights(graph_, context_);
  if (scale) weighting_.emplace(std::move(*scale));
  graph_ =
      graph_.with(graph_.weights(), {scale ? WeightUse::kStrength : WeightUse::kNone,
                                     weighting_ ? &*weighting_ : nullptr, graph_.reading().flow});
}

bool Window::can_hold(Wanted wanted) const {
  if (!graph_.modes()) return wanted.k <= graph_.nodes();
  const auto rows = std::count(graph_.modes().of, graph_.modes().of + graph_.nodes(), 0);
  return wanted.row_labels <= rows && wanted.k - wanted.row_labels <= graph_.nodes() - rows;
}

Core Window::core(Label k) const {
  return informed_core(graph_, find_fragments(graph_, context_).nodes, k, context_);
}

Seed Window::seed_of(const Core& core, const Partition& found, Structure structure,
                     double evidence) const {
  // On a large graph, any groups that are found at all are no accident.
  const bool clear = is_clear(found, evidence) || (found.k > 1 && settings::is_large(graph_, 1));
  Seed seed{filled<Label>(series_.nodes(), kNoLabel), structure, evidence, clear};
  for (Node node = 0; node < core.graph().nodes(); ++node) {
    const Node own = core.original(node);
    seed.labels[ids_ == nullptr ? own : (*ids_)[own]] = found.labels[node];
  }
  return seed;
}

Seed Window::search_communities(std::optional<Label> k, const Effort& effort) const {
  const Core informed = core(k.value_or(1));
  const Searched found = std::move(coterie::search_communities(
      Model(informed.graph(), true, context_), k, std::nullopt, context_, effort)[0]);
  return seed_of(informed, found.best, kCommunities,
                 found.score.assortative ? found.score.evidence : 0);
}

Seed Window::search_blocks() const {
  const Core informed = core(2);
  const Model model(informed.graph(), true, context_);
  BlockOptions options;
  options.brisk = true;
  options.effort = kQuickEffort;
  const Partition found = find_blocks(model, options, context_).partition;
  return seed_of(informed, found, kBlocks, model.blocks(found).given_degrees);
}

Seed Window::choose(const AutoOptions& options) const {
  AutoFit fit = fit_automatically(graph_, options, context_);
  // A community spans two modes, and so they must have as many.
  const bool uneven =
      graph_.modes() && !options.k.empty() && options.k[0].k != 2 * options.k[0].row_labels;
  const Structure structure = uneven ? kBlocks : options.structure.value_or(fit.structure);
  const Core informed = core(std::max(most_k(options.k), 1));
  const Model model(informed.graph(), true, context_);
  const bool plain = fit.proposals[fit.chosen].attempt.model == BlockModelKind::kPlain;
  Partition found = Partition::of(informed.narrow(std::move(fit).labels()));
  if (structure == kBlocks) {
    found = split_by_mode(informed.graph().modes(), std::move(found)).partition;
    const Counts counts =
        count_partition(informed.graph(), model.marks(), found, Detail::kPairs, context_);
    Seed seed = seed_of(informed, found, structure, model.blocks(found, counts).given_degrees);
    seed.by_degrees = plain && !is_clear(found, seed.evidence) &&
                      is_clear(found, seed.evidence + evidence_of_poisson_degrees(counts));
    seed.clear &= !seed.by_degrees;
    return seed;
  }
  found = model.as_communities(std::move(found));
  return seed_of(informed, found, structure, model.communities(found).evidence);
}

bool Window::can_search_quickly(const AutoOptions& options) const {
  const bool even = options.k.empty() || options.k[0].row_labels == 0 ||
                    options.k[0].k == 2 * options.k[0].row_labels;
  return even && options.structure != kBlocks && !settings::is_large(graph_, 1);
}

Seed Window::search(const AutoOptions& options, bool quickly) const {
  if (!quickly || !can_search_quickly(options)) return choose(options);
  std::optional<Label> k;
  if (!options.k.empty()) k = options.k[0].k - options.k[0].row_labels;
  return search_communities(k, kSeedEffort);
}

Seed Window::search_modularity(double resolution) const {
  const Core informed = core(1);
  const GroupGraph graph(informed.graph());
  return seed_of(informed,
                 raise_modularity(graph, Partition::singletons(graph.nodes()), resolution, false,
                                  context_, kQuickEffort),
                 kCommunities, 0);
}

std::vector<AutoOptions> one_k_each(const AutoOptions& options) {
  AutoOptions plain = options;
  plain.start.reset();
  std::vector<AutoOptions> each(std::max<std::size_t>(options.k.size(), 1), plain);
  for (std::size_t i = 0; i < options.k.size(); ++i) each[i].k = {options.k[i]};
  return each;
}

Labels labels_in(const Slice& slice, const Seed& seed, ModeLabels fallback, Context& context) {
  Labels labels = with_room<Label>(slice.graph.nodes());
  for (const Node id : slice.ids) labels.push_back(seed.labels[id]);
  return fill_labels(slice.graph, std::move(labels), seed.structure, fallback, context);
}

ModeLabels commonest_labels(const Series& series, const Seed& seed) {
  if (seed.structure == kBlocks)
    return commonest_labels(seed.labels, [&](Node id) { return series.mode(id); });
  const Label label = commonest_labels(seed.labels, [](Node) { return 0; })[0];
  return {label, label};
}

SeriesLabels constant_labels(const Series& series, const Seed& seed, Context& context) {
  const ModeLabels fallback = commonest_labels(series, seed);
  SeriesLabels labels(series.size());
  context.run(series.size(), [&](Offset slice) {
    labels[slice] = labels_in(series[static_cast<int>(slice)], seed, fallback, context);
  });
  return labels;
}

std::vector<int> slices_between(int first, int last) {
  std::vector<int> slices(last - first);
  std::iota(slices.begin(), slices.end(), first);
  return slices;
}

}  // namespace coterie
