#pragma once

#include "coterie/context.h"
#include "coterie/matrix.h"
#include "embed/columns.h"

namespace coterie {

// The block as it was equals basis * on_basis + (the block as it is) * on_block.
struct Factors {
  Matrix on_basis;
  Matrix on_block;
};

// Makes the last `width` of `columns` (the block) orthonormal, and orthogonal to those before them
// (the basis, already orthonormal). Directions that the block lacks are filled in at random.
// The block's components on the columns before `nearby` must be mere rounding.
Factors orthonormalize(ColumnView columns, int width, int nearby, Context& context);

}  // namespace coterie
