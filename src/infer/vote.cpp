#include "infer/vote.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "blocks/agreement.h"
#include "blocks/partition_summary.h"
#include "coterie/parallel.h"
#include "model/logs.h"

namespace coterie {
namespace {

// Each run is compared with this many others, so that the time is linear in the runs.
constexpr int kComparedRuns = 10;
// All but a few nodes have settled after three rounds.
constexpr int kMostVotingRounds = 30;
// A fit counts a node's shares in one byte.
constexpr std::size_t kMostListedVotes = 255;

CrossTable overlaps(const Partition& rows, const Partition& columns) {
  return cross_tabulate(rows.labels, rows.k, columns.labels, columns.k);
}

// n times the entropy of the labels.
double total_entropy(const Partition& partition) {
  double sum = x_log_x(static_cast<double>(partition.labels.size()));
  for (const double size : partition.sizes()) sum -= x_log_x(size);
  return sum;
}

// The run with the highest normalised mutual information with the others.
int most_central_run(const std::vector<Partition>& runs, Context& context) {
  const auto count = static_cast<int>(runs.size());
  const int compared = std::min(kComparedRuns, count / 2);
  std::vector<double> entropies(count);
  context.run(count, [&](Offset i) { entropies[i] = total_entropy(runs[i]); });
  Matrix agreement(compared, count);
  context.run(Offset{count} * compared, [&](Offset task) {
    const auto one = static_cast<int>(task / compared);
    const auto step = static_cast<int>(task % compared);
    const int other = (one + step + 1) % count;
    double joint = x_log_x(static_cast<double>(runs[one].labels.size()));
    for (const CrossTable::Cell& cell : overlaps(runs[one], runs[other]).cells)
      joint -= x_log_x(cell.overlap);
    const double apart = entropies[one] + entropies[other];
    agreement(step, one) = apart > 0 ? 2 * (apart - joint) / apart : 1;
  });
  std::vector<double> totals(count);
  for (int one = 0; one < count; ++one) {
    for (int step = 0; step < compared; ++step) {
      totals[one] += agreement(step, one);
      totals[(one + step + 1) % count] += agreement(step, one);
    }
  }
  return static_cast<int>(std::max_element(totals.begin(), totals.end()) - totals.begin());
}

// For each run and each of its communities, the community of `consensus` that holds most of it.
std::vector<Labels> match_runs(const std::vector<Partition>& runs, const Partition& consensus,
                               Context& context) {
  std::vector<Labels> matches(runs.size());
  context.run(static_cast<Offset>(runs.size()), [&](Offset i) {
    const CrossTable table = overlaps(runs[i], consensus);
    matches[i].assign(runs[i].k, 0);
    for (Label label = 0; label < runs[i].k; ++label) {
      double most = 0;
      for (const CrossTable::Cell& cell : table.row(label)) {
        if (cell.overlap <= most) continue;
        most = cell.overlap;
        matches[i][label] = cell.col;
      }
    }
  });
  return matches;
}

// Calls visit(chunk, node, votes) with the votes of the matched runs for every node.
template <class Visit>
void for_votes(const std::vector<Partition>& runs, const std::vector<Labels>& matches, Label k,
               const Chunks<Node>& chunks, Context& context, const Visit& visit) {
  const auto count = static_cast<Offset>(runs.size());
  for_chunks(context, chunks, [&](NodeRange range) {
    Tally votes(k);
    for (Node node = range.begin; node < range.end; ++node) {
      votes.start(count);
      votes.add(0, count, [&](Offset i) { return Links{matches[i][runs[i].labels[node]], 1}; });
      visit(range.index, node, votes);
    }
  });
}

// A tie keeps the label.
Label commonest_label(const Tally& votes, Label own) {
  Links best{own, votes.weight_of(own)};
  for (Offset i = 0; i < votes.size(); ++i) {
    if (votes[i].weight > best.weight) best = votes[i];
  }
  return best.label;
}

// `ranks` has each label's number in the consensus. Votes for one that kept no node are not listed.
ListedPosterior list_votes(const std::vector<Partition>& runs, const std::vector<Labels>& matches,
                           const Labels& ranks, const Chunks<Node>& chunks, Context& context) {
  ListedPosterior listed{std::vector<Offset>(runs[0].labels.size() + 1), {}};
  std::vector<std::vector<Share>> parts(chunks.size());
  const auto count = static_cast<double>(runs.size());
  for_votes(runs, matches, static_cast<Label>(ranks.size()), chunks, context,
            [&](Offset chunk, Node node, const Tally& votes) {
              std::vector<Share>& shares = parts[chunk];
              const std::size_t first = shares.size();
              for (Offset i = 0; i < votes.size(); ++i) {
                const Label label = ranks[votes[i].label];
                if (label != kNoLabel) shares.push_back({label, votes[i].weight / count});
              }
              std::sort(shares.begin() + static_cast<Offset>(first), shares.end(),
                        [](const Share& a, const Share& b) {
                          return std::pair(b.probability, a.label) <
                                 std::pair(a.probability, b.label);
                        });
              shares.resize(std::min(shares.size(), first + kMostListedVotes));
              listed.starts[node + 1] = static_cast<Offset>(shares.size() - first);
            });
  std::partial_sum(listed.starts.begin(), listed.starts.end(), listed.starts.begin());
  listed.shares = concatenate(parts);
  return listed;
}

std::vector<double> mean_best_jaccard(const std::vector<Partition>& runs,
                                      const Partition& consensus, Context& context) {
  const std::vector<double> sizes = consensus.sizes();
  const auto count = static_cast<int>(runs.size());
  std::vector<double> totals = sum_chunks<double>(
      context, even_chunks(count, 1), consensus.k, [&](Range<int> run, double* sums) {
        const CrossTable table = overlaps(consensus, runs[run.begin]);
        const std::vector<double> theirs = runs[run.begin].sizes();
        for (Label label = 0; label < consensus.k; ++label) {
          double best = 0;
          for (const CrossTable::Cell& cell : table.row(label))
            best = std::max(best, cell.overlap / (sizes[label] + theirs[cell.col] - cell.overlap));
          sums[label] += best;
        }
      });
  for (double& total : totals) total /= count;
  return totals;
}

}  // namespace

Consensus hold_vote(const std::vector<Partition>& runs, Context& context) {
  context.progress("Counting the votes", 0);
  Consensus result;
  result.reference = most_central_run(runs, context);
  Partition current = runs[result.reference];
  const Chunks<Node> chunks = even_chunks(static_cast<Node>(current.labels.size()), 1 << 12);
  std::vector<Labels> matches;
  while (!result.converged && result.rounds < kMostVotingRounds) {
    matches = match_runs(runs, current, context);
    Labels next(current.labels.size());
    for_votes(runs, matches, current.k, chunks, context,
              [&](Offset /*chunk*/, Node node, const Tally& votes) {
                next[node] = commonest_label(votes, current.labels[node]);
              });
    result.converged = next == current.labels;
    current.labels = std::move(next);
    ++result.rounds;
  }
  result.origins = rank_by_size(current.labels, current.k);
  Partition ranks{Labels(current.k, kNoLabel), static_cast<Label>(result.origins.size())};
  for (Label rank = 0; rank < ranks.k; ++rank) ranks.labels[result.origins[rank]] = rank;
  result.partition = current.merged(ranks);
  result.votes = list_votes(runs, matches, ranks.labels, chunks, context);
  result.stability = mean_best_jaccard(runs, result.partition, context);
  return result;
}

}  // namespace coterie
