// Each community is a variable that says of a node whether it is a member. What one cover knows of
// the other's community is the most that any one of its own communities knows.
#include "overlap/cover_agreement.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "coterie/parallel.h"
#include "multilevel/tally.h"

namespace coterie {
namespace {

double entropy_term(double count, double nodes) {
  return count > 0 ? -count * std::log(count / nodes) : 0;
}

double entropy_of_size(double size, double nodes) {
  return entropy_term(size, nodes) + entropy_term(nodes - size, nodes);
}

// The mutual information of two communities with `both` nodes in common. It does not count where
// one is closer to the other's complement.
double information_of_pair(double size, double other, double both, double nodes) {
  const double agree = entropy_term(both, nodes) + entropy_term(nodes - size - other + both, nodes);
  const double differ = entropy_term(size - both, nodes) + entropy_term(other - both, nodes);
  if (agree < differ) return 0;
  return entropy_of_size(size, nodes) + entropy_of_size(other, nodes) - agree - differ;
}

// What `known` says of the communities of `asked`, in all.
double information_about(const MemberLists& asked, const MemberLists& known, Node nodes,
                         Context& context) {
  constexpr Offset kCommunitiesInTask = 256;
  std::vector<Labels> known_of(nodes);
  std::map<std::size_t, Label> with_size;
  for (Label label = 0; label < static_cast<Label>(known.size()); ++label) {
    for (const Node node : known[label]) known_of[node].push_back(label);
    ++with_size[known[label].size()];
  }
  const auto add_information = [&](NodeRange range, double* total) {
    Tally shared(static_cast<Label>(known.size()));
    for (Label label = range.begin; label < range.end; ++label) {
      Offset additions = 0;
      for (const Node node : asked[label]) additions += static_cast<Offset>(known_of[node].size());
      shared.start(additions);
      for (const Node node : asked[label]) {
        const Labels& others = known_of[node];
        shared.add(0, others.size(), [&](Offset i) { return Links{others[i], 1}; });
      }
      const auto size = static_cast<double>(asked[label].size());
      double best = 0;
      std::map<std::size_t, Label> met;
      for (Offset i = 0; i < shared.size(); ++i) {
        const std::size_t other = known[shared[i].label].size();
        ++met[other];
        best = std::max(best, information_of_pair(size, other, shared[i].weight, nodes));
      }
      // A community with no node in common can say something too, if the two hold over half of
      // them.
      for (auto it = with_size.rbegin(); it != with_size.rend(); ++it) {
        const auto [other, count] = *it;
        if (2 * (size + other) < nodes) break;
        if (met[other] < count) best = std::max(best, information_of_pair(size, other, 0, nodes));
      }
      *total += best;
    }
  };
  const auto count = static_cast<Label>(asked.size());
  return sum_chunks<double>(context, even_chunks(count, kCommunitiesInTask), 1, add_information)[0];
}

double entropy_of_cover(const MemberLists& cover, Node nodes) {
  double total = 0;
  for (const std::vector<Node>& members : cover) total += entropy_of_size(members.size(), nodes);
  return total;
}

}  // namespace

double overlapping_nmi(const MemberLists& a, const MemberLists& b, Node nodes, Context& context) {
  const double larger = std::max(entropy_of_cover(a, nodes), entropy_of_cover(b, nodes));
  // Every community then has all the nodes, or there is none.
  if (larger == 0) return a.empty() == b.empty() ? 1 : 0;
  if (a.empty() || b.empty()) return 0;
  const double mutual =
      (information_about(a, b, nodes, context) + information_about(b, a, nodes, context)) / 2;
  return std::clamp(mutual / larger, 0.0, 1.0);
}

}  // namespace coterie
