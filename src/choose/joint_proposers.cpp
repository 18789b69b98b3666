// The partitions that are proposed with covariates, in the order in which they run.
#include <utility>

#include "blocks/merging.h"
#include "choose/joint_chooser.h"
#include "covariates/embedding.h"

namespace coterie {

using namespace settings;  // NOLINT(google-build-using-namespace)

// The choice from the edges alone, as it stands and refined.
void JointChooser::propose_from_edges() {
  Proposal alone = alone_.proposals[alone_.chosen];
  if (alone.asked != asked_) return;
  const bool tabled = of_edges_.k * modes() <= kMostDenseCommunities;
  const Scores scores = tabled ? model_.both(of_edges_) : Scores{model_.communities(of_edges_), {}};
  const double of_covariates = term_.evidence(of_edges_);
  alone.attempt.start = "edges alone";
  alone.attempt.score += of_covariates;
  const bool as_blocks = alone_.structure == kBlocks;
  alone.communities = as_blocks ? kUnscored : scores.communities.evidence + of_covariates;
  alone.blocks = as_blocks ? scores.blocks.beyond_degrees + of_covariates : kUnscored;
  offer(alone, of_edges_, {});
  refine("edges, then covariates", of_edges_, alone_.structure, false);
  if (!options_.start) return;
  const Partition given = Partition::of(*options_.start);
  if (!wanted_ || split_by_mode(graph_.modes(), given).partition.k == wanted_->k)
    refine("given labels", given, alone_.structure, false);
}

// Smoothing sharpens the covariates where linked nodes are alike, and blurs them where they are
// unlike. The variates hold what of them goes with the edges.
const std::vector<JointChooser::View>& JointChooser::views() {
  if (!views_.empty()) return views_;
  const auto add = [&](const char* name, const Numbers& points, int steps) {
    views_.push_back({name, smooth_points(plain_, points, steps, context_)});
  };
  const auto& [variates, unlike] = covariates_.variates;
  const bool large = is_large(graph_, 1);
  const bool alike = variates.columns() > unlike;
  if (unlike > 0) add("linked covariates", variates, 0);
  if (alike) add("linked covariates, smoothed", variates, large ? 1 : 2);
  if (large && !views_.empty()) return views_;
  if (!alike || unlike > 0) add("covariates", covariates_.points, 0);
  if (!large && unlike == 0) add("covariates, smoothed", covariates_.points, kWalkSteps);
  return views_;
}

// With two modes, `k` is that of each.
Partition JointChooser::cluster(const Numbers& points, int k) {
  Mask active(graph_.nodes());
  for (Node node = 0; node < graph_.nodes(); ++node)
    active[node] = dot_product(points.row(node), points.row(node), points.width()) > 0;
  const Wanted shape = wanted_ && k == 0 ? *wanted_ : Wanted{modes() * k, (modes() - 1) * k};
  // Texts differ in length, which says little about their topics.
  const bool by_angle = covariates_.covariates.numbers.columns() == 0 && points.columns() > 2;
  return Partition::of(cluster_points(points, by_angle, active, shape.k,
                                      graph_.with_row_labels(shape.row_labels).modes(), context_));
}

// `k` is 0 for the wanted number. On a graph that is not small, only the likeliest start is kept.
std::vector<JointChooser::Start> JointChooser::cluster_views(int k) {
  std::vector<Start> starts;
  for (const View& view : views()) starts.emplace_back(view.name, cluster(view.points, k));
  if (sweep_work(graph_, starts[0].second.k) > kMostWorkForEveryStart) {
    std::vector<double> evidence;
    evidence.reserve(starts.size());
    for (const auto& [name, labels] : starts) evidence.push_back(evidence_as_communities(labels));
    starts = {starts[std::max_element(evidence.begin(), evidence.end()) - evidence.begin()]};
  }
  return starts;
}

double JointChooser::propose_clusters(int k) {
  double best = kUnscored;
  for (const auto& [name, labels] : cluster_views(k)) {
    const bool cohere = model_.communities(labels).assortative &&
                        (!wanted_ || !graph_.modes() || wanted_->k == 2 * wanted_->row_labels);
    const Structure structure = options_.structure.value_or(cohere ? kCommunities : kBlocks);
    best = std::max(best, refine(name, labels, structure, true));
  }
  return best;
}

// Without k, the variates suggest a number, which is doubled for as long as that pays.
void JointChooser::propose_from_covariates() {
  if (covariates_.points.columns() == 0) return;
  const int suggested = std::max(covariates_.variates.points.columns() + 1, 2);
  const bool large = is_large(graph_, wanted_ ? wanted_->k : 1);
  const bool needless = large && edges_are_sure_ && !result_.proposals.empty() &&
                        result_.proposals.back().asked == asked_ &&
                        (wanted_ || suggested <= of_edges_.k);
  if (needless || (wanted_ && wanted_->k > kMostDenseCommunities)) {
    result_.untried.insert("k-means on the covariates");
  } else if (wanted_) {
    if (wanted_->k > modes()) propose_clusters(0);
  } else {
    const int most = std::min<int>(kMostClustered, graph_.nodes() / 2) / modes();
    // Variates that leave some dimensions over have found all that there is.
    const bool climbs = !large || suggested > covariates_.points.columns();
    double best = kUnscored;
    for (int k = std::min(suggested, most); k >= 2; k = std::min(2 * k, most)) {
      const double reached = propose_clusters(k);
      const bool pays = best == kUnscored || reached > best + std::log(graph_.nodes());
      // Where some of the clusters were joined again, there were enough.
      const bool too_few = reached > kUnscored && result_.proposals.back().k >= modes() * k;
      if (!pays || !too_few || !climbs || k == most) break;
      best = reached;
    }
  }
}

// The edges may show some of the communities, and the covariates the others.
void JointChooser::propose_crossed() {
  const int parts = std::clamp(covariates_.variates.points.columns() + 1, 2, 4);
  const int k = split_by_mode(graph_.modes(), of_edges_).partition.k;
  if (covariates_.points.columns() == 0 || k <= modes() || k * parts > kMostClustered ||
      is_large(graph_, k * parts))
    return;
  const Partition crossed = intersect(of_edges_, cluster(views()[0].points, parts).labels);
  Partition start = join_alike(crossed, false);
  if (wanted_) {
    const auto [apart, rows] = split_by_mode(graph_.modes(), crossed);
    if (rows < wanted_->row_labels || apart.k - rows < wanted_->k - wanted_->row_labels) return;
    start = Partition::of(merge_groups(graph_.with_row_labels(wanted_->row_labels), apart.labels,
                                       apart.k, rows, wanted_->k, context_));
  }
  // The parts of one community are linked more than communities are, which only blocks allow for.
  if (wanted_ || start.k > k)
    refine("edges and covariates crossed", start, options_.structure.value_or(kBlocks), true);
}

// The two most alike are joined, for as long as that pays.
void JointChooser::propose_fewer() {
  for (int row = -1; !wanted_ && row != leaders_[apply_rule()].row;) {
    const Structure structure = apply_rule();
    const Leader best = leaders_[structure];
    row = best.row;
    if (best.labels.k >= kManyCommunities || is_large(graph_, best.labels.k) || row == 0) return;
    refine(result_.proposals[row].attempt.start, join_alike(best.labels, true), structure, true);
  }
}

// The best communities, with a rate for each pair and under the other models of the degrees.
void JointChooser::propose_as_blocks() {
  const Leader best = leaders_[kCommunities];
  if (best.row < 0 || !allows(kBlocks) || best.labels.k >= kManyCommunities) return;
  if (is_decisive(best.labels, best.evidence) &&
      sweep_work(graph_, best.labels.k) > kMostWorkForEveryStart)
    return;
  refine(result_.proposals[best.row].attempt.start, best.labels, kBlocks, false);
}

}  // namespace coterie
