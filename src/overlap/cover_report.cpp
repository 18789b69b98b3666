#include "overlap/cover_report.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "coterie/parallel.h"

namespace coterie {
namespace {

using ReportEntry = NodeReports::Entry;

// A community that the node is not in is listed from this probability on.
constexpr double kLeastListedChance = 1e-3;

void add_entries(Node node, Memberships own, std::vector<Share> chances,
                 std::vector<ReportEntry>& entries) {
  keep_largest(own);
  for (const Membership& one : own) {
    const auto found = std::find_if(chances.begin(), chances.end(),
                                    [&](const Share& it) { return it.label == one.community; });
    const double chance = found == chances.end() ? 0 : std::exchange(found->probability, 0);
    entries.push_back({node, one.community, one.share / inner_share(own), chance});
  }
  std::stable_sort(chances.begin(), chances.end(),
                   [](const Share& a, const Share& b) { return a.probability > b.probability; });
  for (const Share& other : chances) {
    if (other.probability >= kLeastListedChance)
      entries.push_back({node, other.label, 0, other.probability});
  }
}

// Nodes without an entry get kNoLabel.
Labels first_communities(const std::vector<ReportEntry>& entries, Node nodes) {
  Labels main(nodes, kNoLabel);
  for (const ReportEntry& entry : entries) {
    if (main[entry.node] == kNoLabel) main[entry.node] = entry.community;
  }
  return main;
}

// How many nodes have each label as their main one.
std::vector<Node> count_main(const Labels& main, Label labels) {
  std::vector<Node> counts(labels);
  for (const Label label : main) {
    if (label != kNoLabel) ++counts[label];
  }
  return counts;
}

// A community that is no node's first becomes the main one of its member with the largest share,
// among those whose own can spare them. Returns the labels that found no such member.
Mask give_each_a_node(NodeReports& nodes, Label labels) {
  std::vector<Node> counts = count_main(nodes.main, labels);
  std::vector<ReportEntry> offers;
  for (const ReportEntry& entry : nodes.entries) {
    if (entry.share > 0 && counts[entry.community] == 0) offers.push_back(entry);
  }
  std::stable_sort(offers.begin(), offers.end(),
                   [](const ReportEntry& a, const ReportEntry& b) { return a.share > b.share; });
  for (const ReportEntry& offer : offers) {
    Label& main = nodes.main[offer.node];
    if (counts[offer.community] > 0 || counts[main] == 1) continue;
    --counts[main];
    main = offer.community;
    ++counts[main];
  }
  Mask lacking(labels);
  for (Label label = 0; label < labels; ++label) lacking[label] = counts[label] == 0;
  return lacking;
}

NodeReports report_nodes(const Graph& graph, const Cover& cover, const SharePrior& prior,
                         Context& context) {
  const CoverModel model(prior, cover.totals());
  const auto report = [&](NodeRange range, std::vector<ReportEntry>& entries) {
    NodeChooser chooser(graph, cover, model);
    for (Node node = range.begin; node < range.end; ++node) {
      if (graph.degree(node) == 0) continue;
      if (node + 1 < range.end) cover.prefetch(graph.neighbors(node + 1));
      add_entries(node, {cover.of(node).begin(), cover.of(node).end()}, chooser.chances(node),
                  entries);
    }
  };
  NodeReports nodes;
  nodes.entries =
      collect_chunks<ReportEntry>(context, node_chunks(graph, ends_in_task(graph)), report);
  nodes.main = first_communities(nodes.entries, graph.nodes());
  for (Node node = 0; node < graph.nodes(); ++node)
    nodes.random_shares.push_back(cover.random_share(node));
  return nodes;
}

// Gives the nodes without a label the largest community, and returns each label's rank by size.
Labels rank_main(Labels& main, Label labels) {
  const std::vector<Node> counts = count_main(main, labels);
  Labels order(labels);
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(),
                   [&](Label a, Label b) { return counts[a] > counts[b]; });
  Labels ranks(labels);
  for (Label rank = 0; rank < labels; ++rank) ranks[order[rank]] = rank;
  for (Label& label : main) label = label == kNoLabel ? 0 : ranks[label];
  return ranks;
}

void count_community_ends(const Graph& graph, const Cover& cover, const Labels& ranks,
                          CoverReport& report, Context& context) {
  const auto add_ends = [&](NodeRange range, double* totals) {
    for (Node node = range.begin; node < range.end; ++node) {
      for (const Membership& own : cover.of(node)) {
        const Label rank = ranks[own.community];
        totals[rank] += graph.degree(node);
        for (const Node neighbor : graph.neighbors(node))
          totals[report.k + rank] += cover.share(neighbor, own.community) > 0;
      }
    }
  };
  const std::vector<double> totals =
      sum_chunks<double>(context, node_chunks(graph), Offset{2} * report.k, add_ends);
  report.volumes.assign(totals.begin(), totals.begin() + report.k);
  report.inner_ends.assign(totals.begin() + report.k, totals.end());
}

}  // namespace

CoverReport report_cover(const Graph& graph, const SettledCover& found, Context& context) {
  Cover cover = found.cover;
  CoverReport report;
  for (;;) {
    report.nodes = report_nodes(graph, cover, found.prior, context);
    const Mask lacking = give_each_a_node(report.nodes, cover.labels());
    Labels names(cover.labels(), kNoLabel);
    Label kept = 0;
    for (Label label = 0; label < cover.labels(); ++label) {
      if (!lacking[label]) names[label] = kept++;
    }
    if (kept == cover.labels()) break;
    cover = cover.relabelled(names, kept);
  }
  // A graph without edges has one community, with no members.
  report.k = std::max(cover.labels(), 1);
  const Labels ranks = rank_main(report.nodes.main, report.k);
  for (ReportEntry& entry : report.nodes.entries) entry.community = ranks[entry.community];
  count_community_ends(graph, cover, ranks, report, context);
  for (Node node = 0; node < graph.nodes(); ++node) report.degrees.push_back(cover.degree(node));
  return report;
}

Cover restore_cover(const NodeReports& nodes, const std::vector<double>& degrees, Label k) {
  Cover cover(degrees, k);
  Memberships own;
  for (const ReportEntry& entry : nodes.entries) {
    const auto share = static_cast<float>(entry.share * (1 - nodes.random_shares[entry.node]));
    if (!(share > 0)) continue;
    own.assign(cover.of(entry.node).begin(), cover.of(entry.node).end());
    own.push_back({entry.community, share});
    keep_largest(own);
    cover.assign(entry.node, own);
  }
  return cover;
}

NodeReports place_newcomers(const Graph& graph, Span<Node> places, Cover cover,
                            const SharePrior& prior, Context& context) {
  // The newcomers follow the cover's nodes, and only they have lists.
  const Node first = cover.nodes();
  std::vector<Offset> offsets(first + 1);
  std::vector<Node> neighbors;
  std::vector<Weight> weights;
  for (Node node = 0; node < graph.nodes(); ++node) {
    if (places[node] != kNoNode) continue;
    double degree = 0;
    for (Offset end = graph.offset(node); end < graph.offset(node + 1); ++end) {
      const Node place = places[graph.entries()[end]];
      if (place == kNoNode || cover.degree(place) == 0) continue;
      neighbors.push_back(place);
      if (graph.weights() != nullptr) weights.push_back(graph.weight(end));
      degree += graph.weight(end);
    }
    offsets.push_back(static_cast<Offset>(neighbors.size()));
    cover.add_newcomer(degree);
  }
  const Lists lists(cover.nodes(), offsets.data(), neighbors.data(),
                    weights.empty() ? nullptr : weights.data());
  const CoverModel model(prior, cover.totals());
  const Node count = cover.nodes() - first;
  NodeReports nodes{{}, std::vector<double>(count, 1), {}};
  const auto report = [&](NodeRange range, std::vector<ReportEntry>& entries) {
    NodeChooser chooser(lists, cover, model);
    for (Node node = range.begin; node < range.end; ++node) {
      if (lists.length(first + node) == 0) continue;
      const Memberships own = chooser.choose(first + node).memberships;
      nodes.random_shares[node] = 1 - inner_share(own);
      add_entries(node, own, chooser.chances(), entries);
    }
  };
  nodes.entries = collect_chunks<ReportEntry>(
      context, node_chunks(lists.slice(first, cover.nodes()), ends_in_task(lists)), report);
  nodes.main = first_communities(nodes.entries, count);
  std::replace(nodes.main.begin(), nodes.main.end(), kNoLabel, 0);
  return nodes;
}

}  // namespace coterie
