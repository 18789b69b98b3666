#include "multilevel/block_state.h"

#include <algorithm>
#include <utility>

#include "model/weight_term.h"

namespace coterie {
namespace {

// A larger table would leave the cache, and Stirling's series is then as quick.
constexpr Offset kMostTabulated = 1 << 18;
constexpr double kLogTwo = 0.69314718055994530942;

}  // namespace

EdgeClasses::EdgeClasses(const Graph& graph, const BlockTerms& terms, Context& context)
    : graph_(graph) {
  const double degrees = terms.degrees ? 1 : 0;
  const bool by_weight = terms.weights != nullptr;
  const bool with_all = !terms.direction || by_weight;
  if (with_all)
    classes_.push_back({1.0 - terms.direction - by_weight, terms.direction ? 0 : degrees, 0});
  const int first_way = count();
  for (int way = 0; way < kWays && terms.direction; ++way)
    classes_.push_back({1, degrees, first_way + opposite_way(way)});
  const int first_weight = count();
  for (int own = 0; own < kWeightClasses && by_weight; ++own) classes_.push_back({1, 0, count()});

  if (count() > 1) of_end_ = Buffer<std::uint8_t>(graph.edge_ends());
  const std::vector<Offset> ends =
      sum_chunks<Offset>(context, node_chunks(graph), kMost, [&](NodeRange range, Offset* sums) {
        for (Node node = range.begin; node < range.end && count() > 1; ++node) {
          for (Offset end = graph.offset(node); end < graph.offset(node + 1); ++end) {
            unsigned bits = with_all ? 1 : 0;
            if (terms.direction) bits |= 1U << (first_way + way_of(graph.arcs()[end]));
            if (by_weight) {
              const int mark =
                  terms.weights->mark(node, graph.entries()[end], graph.weights()[end]);
              bits |= 1U << (first_weight + weight_class(mark));
            }
            of_end_[end] = static_cast<std::uint8_t>(bits);
            for (; bits != 0; bits &= bits - 1) ++sums[__builtin_ctz(bits)];
          }
        }
      });
  for (int own = 0; own < count(); ++own)
    classes_[own].ends = static_cast<double>(count() > 1 ? ends[own] : graph.edge_ends());
  for (Node node = 0; node < graph.nodes(); ++node)
    ++nodes_in_mode_[graph.modes() ? graph.modes().of[node] : 0];
  log_factorials_.resize(std::min(graph.edge_ends() + graph.nodes() + 2, kMostTabulated));
  for (std::size_t n = 0; n < log_factorials_.size(); ++n)
    log_factorials_[n] = coterie::log_factorial(static_cast<double>(n));
}

double EdgeClasses::shared_term(const BlockNumbers& numbers) const {
  double cost = numbers.cost_of_sizes(nodes_in_mode_[0], nodes_in_mode_[1]);
  for (int index = 0; index < count(); ++index) {
    const Class& own = classes_[index];
    if (own.opposite < index) continue;
    const bool one_way = own.opposite != index;
    const double edges = one_way ? own.ends : own.ends / 2;
    cost += own.wiring * numbers.cost_of_pairs(edges, one_way) +
            (own.degrees - own.wiring) * numbers.cost_of_volumes(edges, one_way);
  }
  return -cost;
}

BlockState::BlockState(const EdgeClasses& classes, Blocks blocks)
    : classes_(&classes),
      blocks_(std::move(blocks)),
      sizes_(k()),
      volumes_(k()),
      ends_(at(k(), 0, 0)) {
  const Graph& graph = classes.graph();
  const Labels& labels = blocks_.partition.labels;
  for (Node node = 0; node < graph.nodes(); ++node) {
    const Label own = labels[node];
    ++sizes_[own];
    for (Offset end = graph.offset(node); end < graph.offset(node + 1); ++end) {
      for (unsigned bits = classes.of(end); bits != 0; bits &= bits - 1) {
        ++ends_[at(own, __builtin_ctz(bits), labels[graph.entries()[end]])];
        ++volumes_[own][__builtin_ctz(bits)];
      }
    }
  }
}

double BlockState::own_term(Offset size, const Mobile::ByClass& volumes) const {
  if (size == 0) return 0;
  const EdgeClasses& classes = *classes_;
  double term = classes.log_factorial(size);
  for (int own = 0; own < classes.count(); ++own) {
    term += (classes[own].degrees - classes[own].wiring) * classes.log_factorial(volumes[own]) -
            classes[own].degrees *
                (classes.log_factorial(volumes[own] + size - 1) - classes.log_factorial(size - 1));
  }
  return term;
}

// An edge that goes one way inside a block is counted in two classes, so each gives half its term.
double BlockState::inner_term(int edge_class, Offset ends) const {
  const Offset edges = ends / 2;
  return (*classes_)[edge_class].opposite != edge_class
             ? classes_->log_factorial(ends) / 2
             : classes_->log_factorial(edges) + static_cast<double>(edges) * kLogTwo;
}

double BlockState::value() const {
  const EdgeClasses& classes = *classes_;
  double sum = classes.shared_term(numbers());
  for (Label block = 0; block < k(); ++block) {
    sum += own_term(sizes_[block], volumes_[block]);
    for (int own = 0; own < classes.count(); ++own) {
      double wiring = inner_term(own, ends(block, own, block));
      for (Label to = 0; to < block; ++to) wiring += classes.log_factorial(ends(block, own, to));
      sum += classes[own].wiring * wiring;
    }
  }
  return sum;
}

double BlockState::gain_of_one_fewer(Label block) const {
  BlockNumbers fewer = numbers();
  --fewer.in_mode[first_peer(block) > 0 ? 1 : 0];
  return classes_->shared_term(fewer) - classes_->shared_term(numbers());
}

void BlockState::describe_node(Node node, Mobile& mobile) const {
  const Graph& graph = classes_->graph();
  const Label* labels = blocks_.partition.labels.data();
  mobile.from = labels[node];
  mobile.nodes = 1;
  mobile.ends = mobile.inner = {};
  mobile.scratch_.resize(at(1, 0, 0));
  Node* counts = mobile.scratch_.data();
  // Each end writes a link, and only the first to a block keeps it. That spares a branch.
  const int classes = classes_->count();
  mobile.links.resize(std::min<Offset>(graph.degree(node), k()) * classes + 1);
  Mobile::Link* next = mobile.links.data();
  for (Offset end = graph.offset(node); end < graph.offset(node + 1); ++end) {
    const Label to = labels[graph.entries()[end]];
    if (classes == 1) {
      *next = {0, to, 0};
      next += counts[to]++ == 0;
      continue;
    }
    for (unsigned bits = classes_->of(end); bits != 0; bits &= bits - 1) {
      *next = {__builtin_ctz(bits), to, 0};
      next += counts[next->edge_class * k() + to]++ == 0;
    }
  }
  mobile.links.resize(next - mobile.links.data());
  for (Mobile::Link& link : mobile.links) {
    link.ends = std::exchange(counts[link.edge_class * k() + link.to], 0);
    mobile.ends[link.edge_class] += link.ends;
  }
}

void BlockState::describe_block(Label block, Mobile& mobile) const {
  mobile.from = block;
  mobile.nodes = sizes_[block];
  mobile.ends = volumes_[block];
  mobile.links.clear();
  for (int own = 0; own < classes_->count(); ++own) {
    mobile.inner[own] = ends(block, own, block);
    for (Label to = 0; to < k(); ++to) {
      if (to != block && ends(block, own, to) > 0)
        mobile.links.push_back({own, to, ends(block, own, to)});
    }
  }
}

double BlockState::gain_of_leaving(const Mobile& mobile) const {
  const EdgeClasses& classes = *classes_;
  const Label from = mobile.from;
  const Offset* row = &ends_[at(from, 0, 0)];
  Mobile::ByClass lost = mobile.inner;
  double gain = 0;
  for (const auto& [own, to, count] : mobile.links) {
    if (to == from) {
      lost[own] += count;
      lost[classes[own].opposite] += count;
      continue;
    }
    const Offset before = row[own * k() + to];
    gain += classes[own].wiring *
            (classes.log_factorial(before - count) - classes.log_factorial(before));
  }
  Mobile::ByClass volumes = volumes_[from];
  for (int own = 0; own < classes.count(); ++own) {
    const Offset before = row[own * k() + from];
    gain += classes[own].wiring * (inner_term(own, before - lost[own]) - inner_term(own, before));
    volumes[own] -= mobile.ends[own];
  }
  return gain + own_term(sizes_[from] - mobile.nodes, volumes) -
         own_term(sizes_[from], volumes_[from]);
}

double BlockState::gain_of_joining(const Mobile& mobile, Label to) const {
  const EdgeClasses& classes = *classes_;
  const Offset* row = &ends_[at(to, 0, 0)];
  Mobile::ByClass to_old{};
  Mobile::ByClass to_new{};
  double gain = 0;
  for (const auto& [own, other, count] : mobile.links) {
    if (other == to || other == mobile.from) {
      (other == to ? to_new : to_old)[own] = count;
      continue;
    }
    const Offset before = row[own * k() + other];
    gain += classes[own].wiring *
            (classes.log_factorial(before + count) - classes.log_factorial(before));
  }
  Mobile::ByClass volumes = volumes_[to];
  for (int own = 0; own < classes.count(); ++own) {
    const int opposite = classes[own].opposite;
    const Offset inner = row[own * k() + to];
    const Offset gained = mobile.inner[own] + to_new[own] + to_new[opposite];
    // Leaving has taken the edges to the new block from those between the two.
    const Offset between = row[own * k() + mobile.from] - to_new[opposite];
    gain += classes[own].wiring *
            (inner_term(own, inner + gained) - inner_term(own, inner) +
             classes.log_factorial(between + to_old[own]) - classes.log_factorial(between));
    volumes[own] += mobile.ends[own];
  }
  return gain + own_term(sizes_[to] + mobile.nodes, volumes) - own_term(sizes_[to], volumes_[to]);
}

void BlockState::move(Node node, const Mobile& mobile, Label to) {
  for (const auto& [own, other, count] : mobile.links) {
    const int opposite = (*classes_)[own].opposite;
    ends_[at(mobile.from, own, other)] -= count;
    ends_[at(other, opposite, mobile.from)] -= count;
    ends_[at(to, own, other)] += count;
    ends_[at(other, opposite, to)] += count;
    volumes_[mobile.from][own] -= count;
    volumes_[to][own] += count;
  }
  --sizes_[mobile.from];
  ++sizes_[to];
  blocks_.partition.labels[node] = to;
}

void BlockState::merge(const Labels& hosts) {
  const Label before = k();
  const int classes = classes_->count();
  // The rows' blocks come first, and so they keep the first numbers.
  const Partition upper = Partition::of(hosts);
  if (blocks_.row_labels > 0) blocks_.row_labels = upper.labels[blocks_.row_labels];
  blocks_.partition = blocks_.partition.merged(upper);
  const auto sizes = std::exchange(sizes_, std::vector<Offset>(k()));
  const auto volumes = std::exchange(volumes_, std::vector<Mobile::ByClass>(k()));
  const auto ends = std::exchange(ends_, std::vector<Offset>(at(k(), 0, 0)));
  const Offset* next = ends.data();
  for (Label block = 0; block < before; ++block) {
    const Label host = upper.labels[block];
    sizes_[host] += sizes[block];
    for (int own = 0; own < classes; ++own) {
      volumes_[host][own] += volumes[block][own];
      Offset* row = &ends_[at(host, own, 0)];
      for (Label to = 0; to < before; ++to) row[upper.labels[to]] += *next++;
    }
  }
}

}  // namespace coterie
