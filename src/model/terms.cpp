#include "model/terms.h"

#include <algorithm>

#include "model/weight_term.h"

namespace coterie {
namespace {

constexpr Term kTerms[] = {
    {weight_term_of_communities, weight_term_of_blocks, /*reads_weights=*/true},
};

template <class Value>
TermSum sum_terms(const Value& value_of) {
  TermSum sum;
  for (const Term& term : kTerms) {
    const double value = std::max(value_of(term), 0.0);
    sum.all += value;
    if (term.reads_weights) sum.of_weights += value;
  }
  return sum;
}

}  // namespace

TermSum terms_of_communities(const Counts& counts) {
  return sum_terms([&](const Term& term) { return term.of_communities(counts); });
}

TermSum terms_of_blocks(const Counts& counts, const BlockParts& edges) {
  return sum_terms([&](const Term& term) { return term.of_blocks(counts, edges); });
}

}  // namespace coterie
