// The probability of a node's community, given its neighbours' labels, in time and space that do
// not grow with k. The model is that of the evidence: an edge end of community r stays inside with
// probability p(r), and otherwise leads to community s in proportion to the outer ends of s.
// With two modes, each has its own p and leads to the outer ends of the other. Direction takes no
// part.
#pragma once

#include <vector>

#include "blocks/prediction.h"
#include "coterie/context.h"
#include "multilevel/group_graph.h"
#include "multilevel/tally.h"
#include "passes/source.h"

namespace coterie {

struct Share {
  Label label;
  double probability;
};

// Each node lists a few communities. What their shares leave of 1 is spread by spread_of_rest().
struct ListedPosterior {
  std::vector<Offset> starts;  // of each node's shares
  std::vector<Share> shares;

  Span<Share> of(Node node) const {
    return {shares.data() + starts[node], shares.data() + starts[node + 1]};
  }
};

// A node lists no more communities than this. Where there are no more, it weighs them all.
constexpr Label kMostListed = 12;

// Above this many communities, a fit holds nothing that is k x k or n x k.
constexpr Label kMostDenseCommunities = 1000;

// In proportion to the communities' sizes. Above kMostDenseCommunities only the largest few stand
// in for the others, which keeps a matrix of the probabilities sparse.
std::vector<double> spread_of_rest(const std::vector<Group>& communities);

// The probability that node i of `posterior` is in community `label`. The shares' labels are
// groups, each within the community that `level` gives it; `spread` is that of the communities.
double probability_of(const ListedPosterior& posterior, Node i, Label label, const Labels& level,
                      const std::vector<double>& spread);

// Added to each count of edge ends, so that no probability is 0 (Jeffreys' prior).
constexpr double kPriorEnds = 0.5;

// What an edge end adds to the log-probability that its node is in a community: `per_end`, and also
// `per_link` if it leads there.
struct EndTerms {
  double per_end;
  double per_link;
};

// `skew` is the community's, as seen from the end's own side. `all_outer` has the outer ends of all
// communities, each with kPriorEnds.
EndTerms end_terms(const Group& community, double skew, double all_outer);

class PlantedModel {
 public:
  PlantedModel(const std::vector<Group>& communities, bool two_modes);

  // For the `nodes` of `graph`. Their neighbours' `labels` may be kNoLabel, and do not count then.
  // A node that has no labelled neighbour lists nothing.
  ListedPosterior posterior(const Graph& graph, Span<Node> nodes, const Labels& labels,
                            Context& context) const;
  // The same for all the nodes.
  ListedPosterior posterior(const GraphSource& graph, const Labels& labels, Context& context) const;
  // `log_odds` is as in blocks/prediction.h.
  Predictions predict(const Graph& graph, Span<Node> nodes, const Labels& labels,
                      const Matrix& log_odds, Context& context) const;

 private:
  // The log posterior of a community is prior + degree * per_end + links * per_link.
  struct Terms {
    double prior;
    double per_end;
    double per_link;
    double share_of_nodes;  // whose log is the prior
  };

  // Returns how many it added.
  Offset add_shares(const Lists& lists, Node row, int mode, const Labels& labels, Tally& tally,
                    std::vector<Share>& shares) const;
  void list_shares(const Tally& links, int mode, std::vector<Share>& shares) const;

  std::vector<Terms> terms_[2];   // for each mode
  double usual_per_end_[2] = {};  // for the communities to which a node has no link
};

}  // namespace coterie
