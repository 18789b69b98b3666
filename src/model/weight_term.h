// The evidence in the weights, given the edges. It is one of the terms of terms.h.
#pragma once

#include "model/blocks.h"

namespace coterie {

// The edges inside communities share one distribution of marks, and those between them another.
double weight_term_of_communities(const Counts& counts);

// Blocks have a rate for each pair and each class of weight, so they take the marks in twos.
constexpr int kWeightClasses = Weighting::kMostMarks / 2;
inline int weight_class(int mark) { return mark / 2; }

// How many edges of each class a node has is given. `edges` are the parts of all edges together.
double weight_term_of_blocks(const Counts& counts, const BlockParts& edges);

}  // namespace coterie
