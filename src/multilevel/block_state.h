// What the search for blocks keeps of a partition: the edge ends between each pair of blocks. From
// those it gives the exact gain in the blocks model's evidence of moving a node or a whole block.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "model/blocks.h"
#include "model/constraints.h"
#include "model/logs.h"
#include "model/weight_marks.h"

namespace coterie {

// The parts of the evidence that a search raises.
struct BlockTerms {
  bool degrees = true;  // without them, only BlockParts::wiring counts
  bool direction = false;
  const WeightMarks* weights = nullptr;
};

// Gives log(n!), from a table that all searches share if n is small.
class LogFactorials {
 public:
  LogFactorials();
  double operator()(Offset n) const { return n < kTabulated ? table_[n] : beyond_table(n); }

 private:
  // A larger table would leave the cache, and Stirling's series is then as quick.
  static constexpr Offset kTabulated = 1 << 18;
  [[gnu::const]] static double beyond_table(Offset n);

  const double* table_;
};

// A graph's edge ends, sorted into the classes that the terms need. An end can be in several.
class EdgeClasses {
 public:
  // All edges together, three ways and three classes of weight.
  static constexpr int kMost = 7;

  struct Class {
    // How often each of its BlockParts counts. A term adds its own classes, and takes away that of
    // all edges.
    double wiring;
    double degrees;
    int opposite;  // the class of the same edge at its other end
    double ends = 0;
  };

  // It borrows `graph`.
  EdgeClasses(const Graph& graph, const BlockTerms& terms, Context& context);

  const Graph& graph() const { return graph_; }
  int count() const { return static_cast<int>(classes_.size()); }
  const Class& operator[](int index) const { return classes_[index]; }
  // A bit for each class of an end.
  unsigned of(Offset end) const { return of_end_.size() == 0 ? 1 : of_end_[end]; }

  double log_factorial(Offset n) const { return log_factorials_(n); }
  LogFactorials log_factorials() const { return log_factorials_; }
  // The terms of the evidence that depend on nothing but the numbers of blocks.
  double shared_term(const BlockNumbers& numbers) const;

 private:
  Graph graph_;
  std::vector<Class> classes_;
  Buffer<std::uint8_t> of_end_;  // empty where there is one class
  LogFactorials log_factorials_;
  double nodes_in_mode_[2] = {};
};

// A node or a whole block that may move, with its edge ends by class and by the block they lead to.
class Mobile {
 public:
  struct Link {
    int edge_class;
    Label to;
    Offset ends;
  };
  using ByClass = std::array<Offset, EdgeClasses::kMost>;

  Label from = 0;
  Offset nodes = 0;
  ByClass ends{};
  ByClass inner{};  // those that lead to its own nodes, which are not among the links

  Span<Link> links() const { return {links_.data(), links_.data() + linked_}; }

 private:
  friend class BlockState;
  // Forgets the links, and makes room for so many classes and blocks.
  void clear(int classes, Label k);

  std::vector<Link> links_;  // only the first `linked_` count
  Offset linked_ = 0;
  Label k_ = 0;
  std::vector<Offset> ends_to_;  // the same numbers, in a row of `k_` for each class
  std::vector<Label> met_;
};

class BlockState {
 public:
  // It borrows `classes`.
  BlockState(const EdgeClasses& classes, Blocks blocks);

  const EdgeClasses& classes() const { return *classes_; }
  const Blocks& blocks() const { return blocks_; }
  Label k() const { return blocks_.partition.k; }
  // The blocks of the same mode are those from first_peer() up to last_peer().
  Label first_peer(Label block) const {
    return block < blocks_.row_labels ? 0 : blocks_.row_labels;
  }
  Label last_peer(Label block) const {
    return block < blocks_.row_labels ? blocks_.row_labels : k();
  }
  Offset size(Label block) const { return sizes_[block]; }
  Offset volume(Label block, int edge_class) const { return volumes_[block][edge_class]; }
  Offset ends(Label from, int edge_class, Label to) const {
    return ends_[at(from, edge_class, to)];
  }

  // The evidence, up to a constant that depends on the classes alone.
  double value() const;
  // What there being one block fewer in the mode of `block` gains, whichever it is.
  double gain_of_one_fewer(Label block) const;

  void describe_node(Node node, Mobile& mobile) const;
  void describe_block(Label block, Mobile& mobile) const;

  // The gain of a move is the sum of these two, where the number of blocks stays.
  double gain_of_leaving(const Mobile& mobile) const;
  double gain_of_joining(const Mobile& mobile, Label to) const;
  void move(Node node, const Mobile& mobile, Label to);

  // Joins each block to its host, which is in its mode and is its own host.
  void merge(const Labels& hosts);

 private:
  std::size_t at(Label from, int edge_class, Label to) const {
    return (static_cast<std::size_t>(from) * classes_->count() + edge_class) * k() + to;
  }
  BlockNumbers numbers() const { return BlockNumbers::of(k(), blocks_.row_labels); }
  // The term of a block's size and volumes, with `times` a mobile's added to them.
  template <bool kPlain>
  double own_term(Label block, const Mobile& mobile, Offset times) const;
  void update_own_term(Label block);
  // Where `kPlain`, there is one class, which the compiler can then count on.
  template <bool kPlain>
  double leaving(const Mobile& mobile) const;
  template <bool kPlain>
  double joining(const Mobile& mobile, Label to) const;
  double inner_term(int edge_class, Offset ends) const;

  const EdgeClasses* classes_;
  Blocks blocks_;
  std::vector<Offset> sizes_;
  std::vector<Mobile::ByClass> volumes_;
  std::vector<Offset> ends_;
  std::vector<double> own_terms_;
};

}  // namespace coterie
