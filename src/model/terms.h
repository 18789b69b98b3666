// The terms of the evidence. A term is the log-probability of something else that is known of the
// graph, such as its weights, given the edges and the labels, less the same for one community.
// terms.cpp lists them, and docs/architecture.md says how to add one.
//
// Direction is not in that list. It changes which ends chance may join, so it replaces parts of the
// edges' own score (direction_term.h), where a term only adds to it.
#pragma once

#include "model/blocks.h"

namespace coterie {

// Each function returns nats, and 0 for a graph that lacks what the term reads.
struct Term {
  // The counts may be those of Detail::kTotals, which tell only inner ends from outer ones.
  double (*of_communities)(const Counts& counts);
  // `edges` are the parts of the score of all edges together.
  double (*of_blocks)(const Counts& counts, const BlockParts& edges);
  // The searches and belief propagation follow the weights only where such a term gains.
  bool reads_weights = false;
};

// A term that is below 0 is left out: the labels then say nothing about what it reads.
struct TermSum {
  double all = 0;
  double of_weights = 0;  // the part of it from the terms that read the weights
};

TermSum terms_of_communities(const Counts& counts);
TermSum terms_of_blocks(const Counts& counts, const BlockParts& edges);

}  // namespace coterie
