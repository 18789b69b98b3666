// A term of the evidence for something that is known of each node. Belief propagation takes it as
// that node's prior, and lets it learn its parameters after every sweep.
#pragma once

#include "coterie/buffer.h"
#include "coterie/graph.h"

namespace coterie {

class NodeTerm {
 public:
  NodeTerm() = default;
  NodeTerm(const NodeTerm&) = delete;
  NodeTerm& operator=(const NodeTerm&) = delete;
  virtual ~NodeTerm() = default;

  // Each learns from the nodes' labels, or from their probabilities, which are `width` apart. It
  // writes k log-odds for every node, and returns the term's evidence.
  virtual double learn(const Labels& labels, Label k, Buffer<float>& log_odds) const = 0;
  virtual double learn(const Buffer<float>& marginals, int width, Label k,
                       Buffer<float>& log_odds) const = 0;
};

}  // namespace coterie
