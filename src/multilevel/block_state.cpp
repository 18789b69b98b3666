#include "multilevel/block_state.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "model/weight_term.h"

namespace coterie {
namespace {

constexpr double kLogTwo = 0.69314718055994530942;

}  // namespace

LogFactorials::LogFactorials() {
  static const std::vector<double> table = [] {
    std::vector<double> logs(kTabulated);
    for (Offset n = 0; n < kTabulated; ++n) logs[n] = beyond_table(n);
    return logs;
  }();
  table_ = table.data();
}

double LogFactorials::beyond_table(Offset n) { return log_factorial(static_cast<double>(n)); }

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

void Mobile::clear(int classes, Label k) {
  for (const Link& link : links()) ends_to_[link.edge_class * k_ + link.to] = 0;
  linked_ = 0;
  k_ = k;
  const std::size_t cells = static_cast<std::size_t>(classes) * k;
  if (ends_to_.size() >= cells) return;
  ends_to_.resize(cells);
  links_.resize(cells + 1);
}

BlockState::BlockState(const EdgeClasses& classes, Blocks blocks)
    : classes_(&classes),
      blocks_(std::move(blocks)),
      sizes_(k()),
      volumes_(k()),
      ends_(at(k(), 0, 0)),
      own_terms_(k()) {
  const Graph& graph = classes.graph();
  const Labels& labels = blocks_.partition.labels;
  for (Node node = 0; node < graph.nodes(); ++node) {
    const Label own = labels[node];
    ++sizes_[own];
    Offset* row = &ends_[at(own, 0, 0)];
    if (classes.count() == 1) {
      for (const Node next : graph.neighbors(node)) ++row[labels[next]];
      continue;
    }
    for (Offset end = graph.offset(node); end < graph.offset(node + 1); ++end) {
      for (unsigned bits = classes.of(end); bits != 0; bits &= bits - 1)
        ++row[__builtin_ctz(bits) * k() + labels[graph.entries()[end]]];
    }
  }
  for (Label block = 0; block < k(); ++block) {
    for (int own = 0; own < classes.count(); ++own) {
      const Offset* row = &ends_[at(block, own, 0)];
      volumes_[block][own] = std::accumulate(row, row + k(), Offset{0});
    }
    update_own_term(block);
  }
}

template <bool kPlain>
inline double BlockState::own_term(Label block, const Mobile& mobile, Offset times) const {
  const Offset size = sizes_[block] + times * mobile.nodes;
  if (size == 0) return 0;
  const EdgeClasses& classes = *classes_;
  double term = classes.log_factorial(size);
  for (int own = 0; own < (kPlain ? 1 : classes.count()); ++own) {
    const Offset volume = volumes_[block][own] + times * mobile.ends[own];
    term += (classes[own].degrees - classes[own].wiring) * classes.log_factorial(volume) -
            classes[own].degrees *
                (classes.log_factorial(volume + size - 1) - classes.log_factorial(size - 1));
  }
  return term;
}

void BlockState::update_own_term(Label block) {
  static const Mobile none;
  own_terms_[block] = own_term<false>(block, none, 0);
}

// An edge that goes one way inside a block is counted in two classes, so each gives half its term.
inline double BlockState::inner_term(int edge_class, Offset ends) const {
  const Offset edges = ends / 2;
  return (*classes_)[edge_class].opposite != edge_class
             ? classes_->log_factorial(ends) / 2
             : classes_->log_factorial(edges) + static_cast<double>(edges) * kLogTwo;
}

double BlockState::value() const {
  const EdgeClasses& classes = *classes_;
  double sum = classes.shared_term(numbers());
  for (Label block = 0; block < k(); ++block) {
    sum += own_terms_[block];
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
  const int classes = classes_->count();
  const Label blocks = k();
  mobile.clear(classes, blocks);
  mobile.from = labels[node];
  mobile.nodes = 1;
  mobile.ends = mobile.inner = {};
  const Span<Node> neighbors = graph.neighbors(node);
  if (mobile.met_.size() < static_cast<std::size_t>(neighbors.size() * classes))
    mobile.met_.resize(neighbors.size() * classes);
  Offset* ends_to = mobile.ends_to_.data();
  Label* met = mobile.met_.data();
  constexpr Label kRepeat = 1 << 30;  // marks a cell that an earlier end has met
  const auto add = [&](Label cell) { *met++ = cell | kRepeat * (ends_to[cell]++ != 0); };
  if (classes == 1) {
    for (const Node next : neighbors) add(labels[next]);
  } else {
    for (Offset i = 0; i < neighbors.size(); ++i) {
      for (unsigned bits = classes_->of(graph.offset(node) + i); bits != 0; bits &= bits - 1)
        add(__builtin_ctz(bits) * blocks + labels[neighbors[i]]);
    }
  }
  // Each end writes a link, and only the first to a block keeps it. That spares a branch.
  Mobile::Link* link = mobile.links_.data();
  for (const Label cell : Span<Label>(mobile.met_.data(), met)) {
    const Label at = cell & ~kRepeat;
    *link = classes == 1 ? Mobile::Link{0, at, ends_to[at]}
                         : Mobile::Link{at / blocks, at % blocks, ends_to[at]};
    link += cell == at;
  }
  mobile.linked_ = link - mobile.links_.data();
  if (classes == 1) {
    mobile.ends[0] = neighbors.size();
  } else {
    for (const Mobile::Link& one : mobile.links()) mobile.ends[one.edge_class] += one.ends;
  }
}

void BlockState::describe_block(Label block, Mobile& mobile) const {
  mobile.clear(classes_->count(), k());
  mobile.from = block;
  mobile.nodes = sizes_[block];
  mobile.ends = volumes_[block];
  for (int own = 0; own < classes_->count(); ++own) {
    mobile.inner[own] = ends(block, own, block);
    for (Label to = 0; to < k(); ++to) {
      if (to == block || ends(block, own, to) == 0) continue;
      mobile.links_[mobile.linked_++] = {own, to, ends(block, own, to)};
      mobile.ends_to_[own * k() + to] = ends(block, own, to);
    }
  }
}

// Both gains first treat all links alike, which needs no branch, and then put right the terms of
// the two blocks that the move itself changes.
template <bool kPlain>
double BlockState::leaving(const Mobile& mobile) const {
  const EdgeClasses& classes = *classes_;
  const LogFactorials log_factorial = classes.log_factorials();
  const Label from = mobile.from;
  const Label blocks = k();
  const Offset* row = &ends_[at(from, 0, 0)];
  const auto change = [&](Offset before, Offset lost) {
    return log_factorial(before - lost) - log_factorial(before);
  };
  double gain = 0;
  for (const auto& [own, to, count] : mobile.links())
    gain += kPlain ? change(row[to], count)
                   : classes[own].wiring * change(row[own * blocks + to], count);
  if (kPlain) gain *= classes[0].wiring;
  for (int own = 0; own < (kPlain ? 1 : classes.count()); ++own) {
    const Offset before = row[own * blocks + from];
    const Offset to_own = mobile.ends_to_[own * blocks + from];
    const Offset lost =
        mobile.inner[own] + to_own + mobile.ends_to_[classes[own].opposite * blocks + from];
    gain += classes[own].wiring *
            (inner_term(own, before - lost) - inner_term(own, before) - change(before, to_own));
  }
  return gain + own_term<kPlain>(from, mobile, -1) - own_terms_[from];
}

template <bool kPlain>
double BlockState::joining(const Mobile& mobile, Label to) const {
  const EdgeClasses& classes = *classes_;
  const LogFactorials log_factorial = classes.log_factorials();
  const Label blocks = k();
  const Offset* row = &ends_[at(to, 0, 0)];
  const auto change = [&](Offset before, Offset gained) {
    return log_factorial(before + gained) - log_factorial(before);
  };
  double gain = 0;
  for (const auto& [own, other, count] : mobile.links())
    gain += kPlain ? change(row[other], count)
                   : classes[own].wiring * change(row[own * blocks + other], count);
  if (kPlain) gain *= classes[0].wiring;
  for (int own = 0; own < (kPlain ? 1 : classes.count()); ++own) {
    const Offset to_old = mobile.ends_to_[own * blocks + mobile.from];
    const Offset to_new = mobile.ends_to_[own * blocks + to];
    const Offset from_new = mobile.ends_to_[classes[own].opposite * blocks + to];
    const Offset inner = row[own * blocks + to];
    const Offset between = row[own * blocks + mobile.from];
    // Leaving has taken the edges to the new block from those between the two.
    gain += classes[own].wiring * (inner_term(own, inner + mobile.inner[own] + to_new + from_new) -
                                   inner_term(own, inner) - change(inner, to_new) +
                                   change(between - from_new, to_old) - change(between, to_old));
  }
  return gain + own_term<kPlain>(to, mobile, 1) - own_terms_[to];
}

double BlockState::gain_of_leaving(const Mobile& mobile) const {
  return classes_->count() == 1 ? leaving<true>(mobile) : leaving<false>(mobile);
}

double BlockState::gain_of_joining(const Mobile& mobile, Label to) const {
  return classes_->count() == 1 ? joining<true>(mobile, to) : joining<false>(mobile, to);
}

void BlockState::move(Node node, const Mobile& mobile, Label to) {
  for (const auto& [own, other, count] : mobile.links()) {
    const int opposite = (*classes_)[own].opposite;
    ends_[at(mobile.from, own, other)] -= count;
    ends_[at(other, opposite, mobile.from)] -= count;
    ends_[at(to, own, other)] += count;
    ends_[at(other, opposite, to)] += count;
  }
  for (int own = 0; own < classes_->count(); ++own) {
    volumes_[mobile.from][own] -= mobile.ends[own];
    volumes_[to][own] += mobile.ends[own];
  }
  --sizes_[mobile.from];
  ++sizes_[to];
  blocks_.partition.labels[node] = to;
  update_own_term(mobile.from);
  update_own_term(to);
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
  own_terms_.resize(k());
  for (Label block = 0; block < k(); ++block) update_own_term(block);
}

}  // namespace coterie
