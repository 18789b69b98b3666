// Drives every threaded part of the engine on four threads, for ThreadSanitizer. The graphs are
// just large enough that each loop has several chunks. The argument starts the paths that it may
// write.
#include <cstdio>
#include <fstream>
#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

#include "blocks/assignment.h"
#include "blocks/belief_propagation.h"
#include "blocks/merging.h"
#include "blocks/predictive.h"
#include "blocks/pseudo_likelihood.h"
#include "choose/choice.h"
#include "choose/covariate_choice.h"
#include "embed/bethe_hessian.h"
#include "embed/gaussian_mixture.h"
#include "embed/graph_distance.h"
#include "embed/sample_rows.h"
#include "embed/spectral.h"
#include "generate/block_model.h"
#include "generate/forest.h"
#include "generate/lfr.h"
#include "generate/overlapping.h"
#include "graph/inspect.h"
#include "graph/list_edges.h"
#include "graph/modes.h"
#include "growth/gibbs.h"
#include "growth/hierarchy.h"
#include "growth/recovery.h"
#include "infer/fit_test.h"
#include "infer/fitted_model.h"
#include "infer/link_prediction.h"
#include "infer/runs.h"
#include "infer/vote.h"
#include "multilevel/moving.h"
#include "neighbors/gap_level.h"
#include "neighbors/neighbor_graph.h"
#include "overlap/cover_agreement.h"
#include "overlap/cover_report.h"
#include "overlap/overlap.h"
#include "passes/copy.h"
#include "passes/sampling.h"
#include "passes/weights.h"
#include "read/edge_list.h"
#include "read/file_source.h"
#include "series/series_fits.h"

namespace {

using namespace coterie;

SampledBlocks draw_blocks(int k, Node size, Context& context) {
  Matrix probs(k, k, 1.0 / k / size);
  for (int l = 0; l < k; ++l) probs(l, l) = 8.0 / size;
  const std::vector<double> weights(Offset{k} * size, 1);
  return sample_block_model({std::vector<Node>(k, size), probs, weights}, context);
}

void drive_block_models(const Graph& graph, int k, Context& context) {
  inspect_lists(graph, graph.edge_ends(), context);
  count_communities(graph, k, context);
  SpectralOptions options;
  options.method = k == 3 ? SpectralMethod::kPerturbed : SpectralMethod::kBiasAdjusted;
  options.rough_products = 14;
  const Labels start = fit_spectral(graph, k, options, context).labels;
  merge_groups(graph, start, k, 0, 2, context);
  expected_block_ends(graph, fit_pseudo_likelihood(graph, start, k, {true, 4, 2}, context),
                      context);
  BeliefOptions sweeps;
  sweeps.max_iter = 2;
  fit_belief_propagation(graph, {{start, BlockModelKind::kScaled}}, k, sweeps, context);

  const std::vector<Node> sample = sample_neighbors(graph, graph.nodes() * 9 / 10, context);
  const SpectralFit rows = fit_sample_rows(graph, sample, k, {}, context);
  Labels labels(graph.nodes(), kNoLabel);
  for (std::size_t i = 0; i < sample.size(); i += 4) labels[sample[i]] = rows.labels[i];
  for (const AssignmentRule rule : {AssignmentRule::kPopularity, AssignmentRule::kClosest}) {
    assign_from_sample(graph, labels, k, rule, context);
  }
}

void drive_multilevel(Context& context) {
  for (const double mixing : {0.3, 0.72}) {
    const SampledLfr drawn = sample_lfr({20000, mixing, 20, 100, 20, 500}, context);
    fit_automatically(drawn.lists.view(), {}, context);
    fit_multilevel(drawn.lists.view(), {ObjectiveKind::kModularity, 1, 30, {}}, context);
    // Only a huge graph would share these sweeps by itself.
    const GroupGraph nodes(drawn.lists.view());
    MoveState<Modularity> state(nodes, Partition::singletons(nodes.nodes()), {}, {}, context);
    repeat_sweeps<BatchSweeps<Modularity>>(state, context);
  }
}

// A graph with weights, and with direction or else two modes.
void drive_kind(const Graph& plain, bool directed, Context& context) {
  EdgePieces edges = list_edges(plain, context);
  WeightPieces weights;
  for (std::vector<Edge>& piece : edges) {
    std::vector<double>& own = weights.emplace_back();
    for (Edge& edge : piece) {
      own.push_back(1 + (edge.from + edge.to) % 7);
      if (edge.from % 3 == 0) std::swap(edge.from, edge.to);
      if (!directed) edge.to += plain.nodes();
    }
  }
  const Node n = plain.nodes() * (directed ? 1 : 2);
  BuiltGraph built =
      build_graph(n, std::move(edges), std::move(weights), {true, directed}, context);
  if (!directed) built.lists.modes = rows_first(plain.nodes(), n);
  const Graph raw = built.lists.view().with_row_labels(3);
  const Weighting weighting(measure_weights(raw, context).value_or(WeightScale()));
  const Graph graph =
      raw.with(raw.weights(), {WeightUse::kStrength, &weighting, raw.reading().flow});
  AutoOptions options;
  fit_automatically(graph, options, context);
  const int k = directed ? 3 : 6;
  options.k = {{k, directed ? 0 : k / 2}};
  fit_automatically(graph, options, context);
  fit_predictive(graph, k, {}, context);
}

void drive_distances(const Graph& graph, Node landmarks, Context& context) {
  const Eigenpairs eigen = embed_distances(graph, {3, 12, landmarks}, context);
  const ColumnView points = eigen.vectors.view();
  fit_gaussian_mixture(points, kmeans(points, Mask(points.rows, 1), 3, context), 3, context);
}

void drive_tiles(Context& context) {
  const SampledBlocks drawn = draw_blocks(2, 140000, context);
  const std::vector<float> in(560000, 1);
  std::vector<float> out(in.size());
  AdjacencyProduct(drawn.lists.view(), 2, context, true).apply(in.data(), out.data(), context);
  drive_distances(drawn.lists.view(), 16, context);
}

void drive_growth(Context& context) {
  const SampledForest forest = sample_forest({{40000, 40000}, 1, 0, 4e-5}, context);
  const Graph graph = forest.lists.view();
  recover_by_distance(graph, prune_selectively(graph, {}, context), Ties::kDegree, context);
  split_recursively(graph, {10, 3}, context);
  fit_gibbs(ForestSpace(graph, 2, {}, context), {{}, true, 2, 1, 4}, context);
}

void drive_reader(const std::string& path, Context& context) {
  for (const char* prefix : {"", "n"}) {
    std::ofstream file(path);
    for (int i = 0; i < 200000; ++i)
      file << prefix << i % 9973 << ',' << prefix << i % 7919 << '\n';
    file.close();
    EdgeFile part{[&] { return std::make_unique<FileSource>(path); }, {}, ""};
    part.layout.block_bytes = 1 << 18;
    build_graph(9973, read_edge_list({part}, {}, context).edges, context);
    read_edge_list({part, part}, path + ".spill", context);
    sort_into_shards(
        path + ".spill", false, {}, 9973, [](EdgePieces&) {}, {path, 1e6, 0}, context);
  }
}

void drive_store(const Graph& graph, const std::string& path, Context& context) {
  const std::vector<ShardEntry> shards = copy_into_shards(graph, {path, 1e9, 3}, context).shards;
  const ShardReader reader(shards, 0, static_cast<Offset>(shards.size()), context);
  const GraphSource source(reader);
  const Labels start = fit_spectral(source, 3, {}, context).labels;
  for (const Node most_profiles : {16, 1 << 18}) {
    const PseudoLikelihoodOptions options{true, 2, 2, 1e-6, true, most_profiles};
    expected_block_ends(source, fit_pseudo_likelihood(source, start, 3, options, context), context);
  }
}

void drive_inference(const Graph& graph, Context& context) {
  const Allowance allowance{4};
  std::vector<Partition> runs;
  for (Run& run : fit_thinned_graphs(graph, {}, {0.9, 1}, 0, {1, 2, 3, 4}, allowance, context))
    runs.push_back(Partition::of(std::move(run.labels)));
  const Partition blocks = hold_vote(runs, context).partition;
  test_block_model(graph, blocks, allowance, context);
  LinkPredictor(graph, blocks, kBlocks, allowance, context).likeliest(10, context);
  FittedCounts counts{blocks, {}, {}, {}};
  for (Node node = 0; node < graph.nodes(); ++node) counts.sent.push_back(graph.degree(node));
  for (const Cell& cell : count_partition(graph, nullptr, blocks, Detail::kPairs, context).cells) {
    const double edges = static_cast<double>(cell.ends) / (cell.from == cell.to ? 2 : 1);
    if (cell.from <= cell.to) counts.pairs.push_back({cell.from, cell.to, edges});
  }
  draw_edges(calibrate_model(counts, context), context);
}

// The same graph three times over, as snapshots, as layers and as an update.
void drive_series(const Graph& graph, Context& context) {
  std::vector<Slice> slices;
  slices.reserve(3);
  for (int period = 0; period < 3; ++period)
    slices.emplace_back(graph, Partition::singletons(graph.nodes()).labels, period, context);
  const Series series(slices, graph.nodes());
  fit_over_time(series, {}, std::nullopt, Allowance{4}, context);
  const Partition found = fit_layers(series, {}, context).slices[0].partition;
  for (const Structure structure : {kCommunities, kBlocks})
    update_fit(graph, {found.labels, Levels(found.k), structure, Degrees::kGiven, false}, context);
}

// Asking for more communities than there are brings every kind of change to trial.
void drive_overlap(Context& context) {
  const std::vector<double> degrees(1500, 16);
  const SampledOverlap drawn = sample_overlapping({1500, 30, 500, 2, 0.2, degrees}, context);
  const Graph graph = drawn.lists.view();
  OverlapOptions options;
  options.k = 33;
  const SettledCover found = find_cover(graph, options, context);
  report_cover(graph, found, context);
  std::vector<Node> places = Partition::singletons(graph.nodes()).labels;
  std::fill_n(places.begin(), 500, kNoNode);
  place_newcomers(graph, places, found.cover, found.prior, context);
  MemberLists pairs;
  for (Node node = 1; node < graph.nodes(); ++node) pairs.push_back({node - 1, node});
  overlapping_nmi(found.cover.members(), pairs, graph.nodes(), context);
}

// Columns one after another, each shifted for one of three labels.
std::vector<double> draw_columns(Node rows, int columns, const Labels& labels, double shift) {
  Random random(1);
  std::vector<double> values;
  for (int j = 0; j < columns; ++j) {
    for (Node row = 0; row < rows; ++row)
      values.push_back(random.uniform() + (labels[row] == j % 3 ? shift : 0));
  }
  return values;
}

Labels thirds_of(const SampledBlocks& drawn) {
  Labels labels(drawn.places.size());
  for (std::size_t i = 0; i < labels.size(); ++i)
    labels[drawn.places[i]] = static_cast<Label>(3 * i / labels.size());
  return labels;
}

// Numbers with some missing, and a factor; with room for messages, and without.
void drive_covariates(const SampledBlocks& drawn, Context& context) {
  const Graph graph = drawn.lists.view();
  const Labels labels = thirds_of(drawn);
  std::vector<double> values = draw_columns(graph.nodes(), 4, labels, 0.5);
  for (std::size_t i = 0; i < values.size(); i += 7) values[i] = std::nan("");
  GivenCovariates given{graph.nodes(), {}, {}, {{0, 3}}};
  for (Offset j = 0; j < 4; ++j) given.columns.push_back(values.data() + j * graph.nodes());
  for (Node node = 0; node < graph.nodes(); ++node) {
    given.counts.entries.push_back(node % 2 == 0 ? labels[node] : 0);
    given.counts.values.push_back(1);
    given.counts.starts.push_back(node + 1);
  }
  AutoOptions options;
  options.k = {{3, 0}};
  for (const double memory : {2e9, 1e5}) {
    options.memory = memory;
    fit_with_covariates(graph, given, options, context);
  }
}

void drive_neighbors(const Labels& labels, Context& context) {
  constexpr Node kRows = 3000;
  constexpr int kColumns = 20;
  const std::vector<double> values = draw_columns(kRows, kColumns, labels, 1);
  const Table table{values.data(), kRows, kColumns};
  std::vector<float> placed(Offset{kRows} * Points::width_of(kColumns));
  place_rows(table, frame_of(table, context), placed.data(), context);
  const Points points{placed.data(), kRows, kColumns};
  const NearestOptions in_trees{15, 0};
  const NeighborGraph found = link_neighbors(points, in_trees, context);
  const Graph graph = found.lists.view();
  const Partition groups = fit_multilevel(graph, {}, context).hierarchy.groups;
  fit_gap_level(graph, points, {groups}, std::nullopt, context);
  label_new_points(points, points, groups.labels, found.spacing, in_trees, context);
}

// Stops the work at the first poll, as an interrupt does.
struct Stopper : Monitor {
  void poll(const char* /*stage*/, double /*done*/) override { throw std::runtime_error("stop"); }
  void check_memory(double /*bytes*/, const std::string& /*job*/, const char* /*hint*/) override {}
  std::uint64_t draw_seed() override { return 1; }
};

bool is_stopped(const Graph& graph) {
  Stopper stopper;
  Context context(4, 1, best_simd(), &stopper);
  try {
    fit_gibbs(ForestSpace(graph, 2, {}, context), {}, context);
  } catch (const std::runtime_error&) {
    return true;
  }
  return false;
}

}  // namespace

int main(int count, char** arguments) {
  if (count != 2) return 2;
  Context context(4, 1);
  const SampledBlocks few = draw_blocks(3, 24000, context);
  const SampledBlocks many = draw_blocks(10, 2000, context);
  const SampledBlocks small = draw_blocks(3, 500, context);
  drive_block_models(few.lists.view(), 3, context);
  drive_block_models(many.lists.view(), 10, context);
  drive_distances(small.lists.view(), 0, context);
  drive_multilevel(context);
  const SampledBlocks middling = draw_blocks(3, 4000, context);
  for (const bool directed : {true, false}) drive_kind(middling.lists.view(), directed, context);
  drive_inference(middling.lists.view(), context);
  drive_series(middling.lists.view(), context);
  drive_overlap(context);
  drive_covariates(middling, context);
  drive_neighbors(thirds_of(middling), context);
  drive_tiles(context);
  drive_growth(context);
  drive_reader(arguments[1], context);
  drive_store(few.lists.view(), arguments[1], context);
  return is_stopped(many.lists.view()) ? 0 : 1;
}
