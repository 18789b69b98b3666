// Which groups are parts of one community, in the light of the covariates. A topic has subtopics
// without end, and the evidence rewards each. So the level that a fit reports lies above those.
#pragma once

#include "covariates/term.h"
#include "model/model.h"
#include "multilevel/group_graph.h"

namespace coterie {

// The unions of the groups that modularity finds on a graph in which each node is also linked to
// the other group that its covariates suit best. The groups stay as they are unless the edges link
// the parts of those unions beyond chance. `linked` has a node for each group.
Partition propose_topics(const GroupGraph& linked, const Partition& groups,
                         const CovariateTerm& term, Context& context);

// Whether it is the covariates, more than the edges, that divide the topics into the groups, and
// they tell the topics apart much more clearly than they do those groups.
bool are_subtopics(const Model& model, const Partition& groups, const Partition& topics,
                   const CovariateTerm& term);

// The probabilities of `groups`, each of which lies in one of the `communities`. A community's
// probability is shared out as `of_earlier` has it, for the `earlier` groups that those came from.
ListedPosterior share_among_groups(const Partition& communities,
                                   const ListedPosterior& of_communities, const Partition& groups,
                                   const Partition& earlier, const ListedPosterior& of_earlier);

}  // namespace coterie
