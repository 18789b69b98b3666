// Compares two covers of the same nodes.
#pragma once

#include <vector>

#include "coterie/context.h"
#include "coterie/graph.h"

namespace coterie {

// The members of each community, with no repeats.
using MemberLists = std::vector<std::vector<Node>>;

// The overlapping normalised mutual information of McDaid, Greene and Hurley (2011), over the
// larger entropy. It visits only the pairs of communities that share a node, and the distinct
// sizes.
double overlapping_nmi(const MemberLists& a, const MemberLists& b, Node nodes, Context& context);

}  // namespace coterie
