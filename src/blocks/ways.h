// How far a block model may trust the ways of a node's edges: how many it sends, and how many it
// receives. Where direction follows the communities, those shares tell them apart. But in most real
// networks some nodes just send and others just receive, whatever their community, and a model that
// trusted the shares would part the two.
//
// So the shares' log-likelihood counts times a trust from 0 to 1, as in quasi-likelihood: chance
// alone would make them vary this much, over how much they do vary within the communities. At 0 the
// model is degree-corrected for each way apart. Where each way leads always counts in full.
#pragma once

#include "coterie/context.h"
#include "coterie/matrix.h"
#include "passes/source.h"

namespace coterie {

// 1 for a graph without direction.
double measure_way_trust(const GraphSource& graph, const Labels& labels, int k, Context& context);

// The edge ends that each community has with each way, from a marked matrix that counts by way.
Matrix ends_by_way(const Matrix& marked_ends);

// The log-likelihood of the ways, were each community's shares those of its nodes.
double way_log_likelihood(const Matrix& marked_ends);

}  // namespace coterie
