// The state of belief propagation apart from its messages: each node's marginal, and the
// parameters.
#pragma once

#include <optional>
#include <vector>

#include "blocks/degree_prior.h"
#include "blocks/marks.h"
#include "blocks/ways.h"
#include "coterie/buffer.h"
#include "coterie/context.h"
#include "coterie/graph.h"
#include "coterie/matrix.h"
#include "passes/source.h"

namespace coterie {

struct BlockParameters {
  std::vector<double> proportions;
  Matrix
      probs;  // of an edge between two nodes of average degree; with direction, from row to column
};

// What it costs to state a rate for each pair of k communities, in nats: the log of the number of
// ways to share the edges among the pairs.
double cost_of_rates(int k, Label row_labels, Offset edges);

// The degree-corrected model's score with no communities.
double score_of_one_community(const GraphSource& graph);

// What one sweep adds up.
struct SweepTotals {
  Matrix ends;               // expected edge ends between communities, marked
  Matrix counts;             // expected nodes of each community in each bin of degrees
  double log_partition = 0;  // the sum of log Z over the nodes, less that over the edges
  double change = 0;         // in the marginals, summed over the nodes
  // The communities' masses as the incoming messages had them, half of which were a sweep old.
  std::vector<double> senders;
};

// Nodes i and j of communities a and b have t(i) t(j) affinity(a, b) mean degree / n expected
// edges, where t is the degree over the mean degree, or 1 in the plain model. With direction, t is
// multiplied for each way as WayShares says, and the masses are kept for each way apart.
struct Beliefs {
  // Starts from labels, softened, and from their parameters unless those are `fixed`.
  Beliefs(const Graph& graph, const DegreeBins& bins, const Labels& labels, int k,
          BlockModelKind kind, const std::optional<BlockParameters>& fixed,
          const WayShares& way_shares, int width, Context& context);

  double activity(Node degree) const { return per_degree * degree + per_node; }
  // Of a community, over all ways.
  double mass(const std::vector<double>& by_way, int community) const;
  float* marginal(Node node) { return marginals.data() + Offset{node} * width; }
  const float* marginal(Node node) const { return marginals.data() + Offset{node} * width; }

  // Each node's likeliest community.
  Labels labels(Context& context) const;
  BlockParameters parameters() const;

  // Makes the background follow the masses. Were it to lag behind a shrinking community, messages
  // would credit that with edges between nodes that have left it, and its affinity would run away.
  void update_background();
  // The M step.
  void learn(const SweepTotals& totals);
  // The model's log marginal likelihood, in Bethe's approximation.
  double score(const Graph& graph, const DegreeBins& bins, const SweepTotals& totals) const;

  int k;
  int width;  // of a marginal, which is padded with zeros
  BlockModelKind kind;
  double per_degree;
  double per_node;
  double density;  // mean degree / n
  Buffer<float> marginals;
  Buffer<float> log_odds;         // k for each node, from a NodeTerm; empty without one
  std::vector<double> masses;     // the sum of t times the marginal, for each way in turn
  std::vector<float> background;  // each community's share of the masses in its mode
  Matrix affinity;
  Reading reading;
  Modes modes;
  const WayShares* way_shares;
  Matrix sent_shares;  // with direction: of the edges between two communities, those that the first
                       // sends
  MarkOdds mark_odds;  // the affinity for an edge with a mark is `affinity` times these
  // What a unit of each of `masses` adds to the field of each community, for the opposite way. With
  // one way it is the affinity.
  Matrix coupling;
  DegreePrior prior;
  // The log-probability of the graph together with the starting labels. The marginal likelihood
  // sums that over all labels, so a fit that scores below it has gone astray.
  double start_score = 0;

 private:
  void fix(const BlockParameters& fixed, Matrix ends);
  void set_mark_odds(const Matrix& ends, const std::vector<double>& senders);
  // `sum`, plus `times` the edges that the model expects under the marginals.
  double add_expected_edges(double sum, double times) const;
};

}  // namespace coterie
