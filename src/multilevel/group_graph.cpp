#include "multilevel/group_graph.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "multilevel/tally.h"

namespace coterie {
namespace {

double weighted_degree(const Graph& graph, Node node) {
  double sum = 0;
  for (Offset end = graph.offset(node); end < graph.offset(node + 1); ++end)
    sum += graph.weight(end);
  return sum;
}

// What a node sends less what it receives. Only raw weights tell the two halves of a mutual pair
// apart.
double net_flow(const Graph& graph, Node node) {
  const bool raw = graph.reading().use == WeightUse::kRaw;
  double sum = 0;
  for (Offset end = graph.offset(node); end < graph.offset(node + 1); ++end) {
    const Arc arc = graph.arcs()[end];
    sum += raw ? 2.0 * sent_weight(arc) - graph.weight(end)
               : graph.weight(end) * flow_factor(Flow::kNet, way_of(arc));
  }
  return sum;
}

// The lists of a run of communities.
struct CoarseRows {
  std::vector<Node> neighbors;
  std::vector<Weight> weights;
  HeavyLinks heavy;
};

// Adds the links that leave a community to the tally, and returns the weight of the others. Its
// members are the first `count` of `nodes`.
double tally_members(const GroupGraph& fine, Span<Node> nodes, Offset count, const Labels& labels,
                     Tally& tally) {
  const Graph& graph = fine.graph();
  double inner = 0;
  const auto add_all = [&, label = labels.data(), neighbors = graph.entries()](const auto& weight) {
    for (Offset i = 0; i < count; ++i) {
      prefetch_ahead(graph, nodes, i, labels);
      const Node node = nodes[i];
      inner += tally.add_others(graph.offset(node), graph.offset(node + 1), label[node],
                                [&](Offset end) {
                                  return Links{label[neighbors[end]], weight(node, end)};
                                });
    }
  };
  if (fine.heavy_links().empty()) {
    with_weight_reader(graph, [&](const auto& weight) {
      add_all([&](Node /*node*/, Offset end) { return weight(end); });
    });
  } else {
    add_all([&](Node node, Offset end) { return fine.links(node, end); });
  }
  tally.finish();
  return inner;
}

// The graph of a partition's communities, as threads put it together.
class CoarseGraph {
 public:
  CoarseGraph(const GroupGraph& fine, const Partition& partition, std::size_t chunks)
      : fine_(fine),
        labels_(partition.labels),
        groups_(partition.k),
        parts_(chunks),
        offsets_(Offset{partition.k} + 1, 0) {}

  void add_rows(Range<Label> range, const Members& members, ListOrder order, Tally& tally) {
    Offset most = 0;
    for (Label community = range.begin; community < range.end; ++community)
      most += std::min(members.edge_ends(community), static_cast<Offset>(groups_.size()));
    Buffer<Node> neighbors(most);
    Buffer<Weight> weights(most);
    CoarseRows rows;
    Offset ends = 0;
    for (Label community = range.begin; community < range.end; ++community) {
      const Span<Node> nodes = members.of(community);
      Group group;
      tally.start(members.edge_ends(community));
      group.inner = tally_members(fine_, {nodes.begin(), members.of(range.end - 1).end()},
                                  nodes.size(), labels_, tally);
      for (const Node node : nodes) group = group.plus(fine_.group(node), 0);
      groups_[community] = group;
      if (order == ListOrder::kAscending) tally.sort();
      for (Offset i = 0; i < tally.size(); ++i, ++ends) {
        const Links links = tally[i];
        neighbors[ends] = links.label;
        weights[ends] = static_cast<Weight>(links.weight);
        if (links.weight >= kLeastHeavyLinks) rows.heavy[{community, links.label}] = links.weight;
      }
      offsets_[community + 1] = tally.size();
    }
    rows.neighbors.assign(neighbors.begin(), neighbors.begin() + ends);
    rows.weights.assign(weights.begin(), weights.begin() + ends);
    parts_[range.index] = std::move(rows);
  }

  GroupGraph result(const Chunks<Label>& chunks, Context& context) && {
    std::partial_sum(offsets_.begin(), offsets_.end(), offsets_.begin());
    const Offset ends = offsets_[offsets_.size() - 1];
    OwnedGraph lists{{std::move(offsets_), Buffer<Node>(ends), Buffer<Weight>(ends)}};
    HeavyLinks heavy;
    for (CoarseRows& rows : parts_) heavy.merge(rows.heavy);
    for_chunks(context, chunks, [&](Range<Label> range) {
      const CoarseRows rows = std::move(parts_[range.index]);
      const Offset first = lists.offsets[range.begin];
      std::copy(rows.neighbors.begin(), rows.neighbors.end(), lists.entries.data() + first);
      std::copy(rows.weights.begin(), rows.weights.end(), lists.weights.data() + first);
    });
    return {std::move(lists), std::move(groups_), std::move(heavy)};
  }

 private:
  const GroupGraph& fine_;
  const Labels& labels_;
  std::vector<Group> groups_;
  std::vector<CoarseRows> parts_;
  Buffer<Offset> offsets_;
};

}  // namespace

GroupGraph::GroupGraph(const Graph& graph)
    : graph_(graph), skewed_(graph.is_directed() || graph.modes()) {
  if (graph.weights() == nullptr) {
    volume_ = static_cast<double>(graph.edge_ends());
  } else {
    volumes_ = filled<double>(graph.nodes());
    for (Node node = 0; node < graph.nodes(); ++node)
      volume_ += volumes_[node] = weighted_degree(graph, node);
  }
  if (!skewed_) return;
  skews_ = filled<double>(graph.nodes());
  for (Node node = 0; node < graph.nodes(); ++node) {
    skews_[node] = graph.is_directed()
                       ? net_flow(graph, node)
                       : group(node).volume * (graph.modes().of[node] == 0 ? 1 : -1);
  }
}

GroupGraph GroupGraph::by_raw_weight(const Graph& graph) {
  if (!graph.is_directed() || graph.weights() != nullptr)
    return GroupGraph(graph.with(WeightUse::kRaw));
  Buffer<Weight> counts(graph.edge_ends());
  for (Offset end = 0; end < graph.edge_ends(); ++end)
    counts[end] = way_of(graph.arcs()[end]) == kMutual ? 2 : 1;
  // Arcs may have the sizes of weights that are out of use.
  GroupGraph result(graph);
  result.graph_ = graph.with(counts.data(), {WeightUse::kRaw});
  result.lists_.weights = std::move(counts);
  result.volumes_ = filled<double>(graph.nodes());
  result.volume_ = 0;
  for (Node node = 0; node < graph.nodes(); ++node)
    result.volume_ += result.volumes_[node] = weighted_degree(result.graph_, node);
  return result;
}

GroupGraph GroupGraph::one_way(const Graph& graph, WeightUse use) {
  const Graph read = graph.with(use);
  GroupGraph result = by_raw_weight(read);
  Buffer<Weight> twice_sent(graph.edge_ends());
  for (Node node = 0; node < graph.nodes(); ++node) {
    for (Offset end = graph.offset(node); end < graph.offset(node + 1); ++end) {
      if (!graph.is_directed()) {
        twice_sent[end] = graph.modes().of[node] == 0 ? 2 * read.weight(end) : 0;
      } else if (read.weights() != nullptr) {
        twice_sent[end] = 2 * sent_weight(graph.arcs()[end]);
      } else {
        twice_sent[end] = way_of(graph.arcs()[end]) == kReceived ? 0 : 2;
      }
    }
  }
  result.graph_ = graph.with(twice_sent.data(), {WeightUse::kRaw});
  result.lists_.weights = std::move(twice_sent);
  return result;
}

GroupGraph::GroupGraph(OwnedGraph between, std::vector<Group> groups, HeavyLinks heavy)
    : lists_(std::move(between)),
      graph_(lists_.view()),
      groups_(std::move(groups)),
      heavy_(std::move(heavy)) {
  for (const Group& group : groups_) {
    volume_ += group.volume;
    skewed_ |= group.skew != 0;
  }
}

GroupGraph GroupGraph::between_groups() const {
  GroupGraph upper(graph_);
  upper.skewed_ = skewed_;
  for (std::size_t i = 0; i < upper.volumes_.size(); ++i) {
    const double volume = upper.volumes_[i];
    const double skew = groups_[i].skew;
    upper.groups_.push_back({1, volume, 0, volume * volume - skew * skew, skew});
  }
  return upper;
}

Members::Members(const Graph& graph, const Partition& partition)
    : starts_(Offset{partition.k} + 2),
      nodes_(filled<Node>(graph.nodes())),
      edge_ends_(partition.k) {
  for (Node node = 0; node < graph.nodes(); ++node) {
    ++starts_[Offset{partition.labels[node]} + 2];
    edge_ends_[partition.labels[node]] += graph.degree(node);
  }
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  for (Node node = 0; node < graph.nodes(); ++node) {
    nodes_[starts_[partition.labels[node] + 1]++] = node;
  }
}

Chunks<Label> Members::chunks() const {
  Chunks<Label> chunks;
  Offset work = kDefaultGrain;
  for (Label community = 0; community < static_cast<Label>(edge_ends_.size()); ++community) {
    if (work >= kDefaultGrain) {
      chunks.push_back({community, community, static_cast<Offset>(chunks.size())});
      work = 0;
    }
    work += edge_ends_[community] + of(community).size();
    ++chunks.back().end;
  }
  return chunks;
}

Buffer<double> links_inside(const GroupGraph& fine, const Partition& partition, Context& context) {
  const Graph& graph = fine.graph();
  const Labels& labels = partition.labels;
  if (partition.k == graph.nodes()) return {graph.nodes(), 0};
  Buffer<double> inside(graph.nodes());
  for_chunks(context, node_chunks(graph, kDefaultGrain / 2), [&](NodeRange range) {
    for (Node node = range.begin; node < range.end; ++node) {
      prefetch_labels(graph.neighbors(std::min(node + 2, range.end - 1)), labels);
      inside[node] = links_to(graph, node, labels, labels[node]);
    }
  });
  for (const auto& [pair, links] : fine.heavy_links()) {
    if (labels[pair.first] == labels[pair.second])
      inside[pair.first] += links - static_cast<Weight>(links);
  }
  return inside;
}

std::vector<Group> sum_groups(const GroupGraph& fine, const Partition& partition,
                              const Buffer<double>& inside) {
  const Labels& labels = partition.labels;
  std::vector<Group> groups = filled<Group>(partition.k);
  for (Node node = 0; node < fine.nodes(); ++node) {
    if (node < fine.nodes() - 16) __builtin_prefetch(&groups[labels[node + 16]]);
    groups[labels[node]] = groups[labels[node]].plus(fine.group(node), inside[node] / 2);
  }
  return groups;
}

std::vector<GroupGraph> coarsen_each(const std::vector<const GroupGraph*>& readings,
                                     const Partition& partition, Context& context,
                                     ListOrder order) {
  const Members members(readings[0]->graph(), partition);
  const Chunks<Label> chunks = members.chunks();
  std::vector<CoarseGraph> coarse;
  coarse.reserve(readings.size());
  for (const GroupGraph* fine : readings) coarse.emplace_back(*fine, partition, chunks.size());
  for_chunks(context, chunks, [&](Range<Label> range) {
    Tally tally(partition.k);
    for (CoarseGraph& each : coarse) each.add_rows(range, members, order, tally);
  });
  std::vector<GroupGraph> graphs;
  graphs.reserve(readings.size());
  for (CoarseGraph& each : coarse) graphs.push_back(std::move(each).result(chunks, context));
  return graphs;
}

GroupGraph coarsen(const GroupGraph& fine, const Partition& partition, Context& context,
                   ListOrder order) {
  return std::move(coarsen_each({&fine}, partition, context, order)[0]);
}

}  // namespace coterie
