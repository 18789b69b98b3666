// Parses the text of one edge file, a block at a time and on threads.
#pragma once

#include "read/edge_list.h"
#include "read/spill.h"

namespace coterie {

// Adds the text's edges to `list`, or writes them to `spill` unless that is null. With `weighted`
// every edge gets a weight. Returns false if the ids were to be `integers` and one is not.
bool parse_edges(ByteSource& text, const EdgeListLayout& layout, bool integers, bool weighted,
                 EdgeList& list, EdgeSpill* spill, Context& context);

}  // namespace coterie
