// They are R's ALTREP classes. The first datum is list(size, usual, places, values), and the second
// the whole vector, once that has been made.
#include "glue/sparse_vectors.h"

#include <R_ext/Altrep.h>

#include <algorithm>
#include <type_traits>

#include "passes/subgraph.h"

namespace {

R_altrep_class_t sparse_real;
R_altrep_class_t sparse_logical;

template <class T>
struct SparseVector {
  static constexpr bool kReal = std::is_same_v<T, double>;

  static T* values_of(SEXP vector) {
    if constexpr (kReal) {
      return REAL(vector);
    } else {
      return LOGICAL(vector);
    }
  }
  static SEXP part(SEXP x, int i) { return VECTOR_ELT(R_altrep_data1(x), i); }
  static R_xlen_t length(SEXP x) { return INTEGER(part(x, 0))[0]; }

  static R_xlen_t region(SEXP x, R_xlen_t first, R_xlen_t size, T* out) {
    size = std::min(size, length(x) - first);
    if (R_altrep_data2(x) != R_NilValue) {
      std::copy_n(values_of(R_altrep_data2(x)) + first, size, out);
      return size;
    }
    const T usual = values_of(part(x, 1))[0];
    std::fill_n(out, size, usual);
    const int* places = INTEGER(part(x, 2));
    const int* last = places + Rf_xlength(part(x, 2));
    for (const int* at = std::lower_bound(places, last, first); at != last && *at < first + size;
         ++at) {
      out[*at - first] = kReal ? values_of(part(x, 3))[at - places] : 1 - usual;
    }
    return size;
  }

  static T element(SEXP x, R_xlen_t i) {
    T value{};
    region(x, i, 1, &value);
    return value;
  }

  static void* whole(SEXP x, Rboolean /*writable*/) {
    if (R_altrep_data2(x) == R_NilValue) {
      SEXP full = PROTECT(Rf_allocVector(kReal ? REALSXP : LGLSXP, length(x)));
      region(x, 0, length(x), values_of(full));
      R_set_altrep_data2(x, full);
      UNPROTECT(1);
    }
    return values_of(R_altrep_data2(x));
  }

  static const void* whole_if_made(SEXP x) {
    return R_altrep_data2(x) == R_NilValue ? nullptr : values_of(R_altrep_data2(x));
  }

  static void set_common_methods(R_altrep_class_t kind) {
    R_set_altrep_Length_method(kind, length);
    R_set_altvec_Dataptr_method(kind, whole);
    R_set_altvec_Dataptr_or_null_method(kind, whole_if_made);
  }
};

}  // namespace

// [[Rcpp::init]]
void register_sparse_vectors(DllInfo* dll) {
  sparse_real = R_make_altreal_class("sparse_real", "coterie", dll);
  SparseVector<double>::set_common_methods(sparse_real);
  R_set_altreal_Elt_method(sparse_real, SparseVector<double>::element);
  R_set_altreal_Get_region_method(sparse_real, SparseVector<double>::region);
  sparse_logical = R_make_altlogical_class("sparse_logical", "coterie", dll);
  SparseVector<int>::set_common_methods(sparse_logical);
  R_set_altlogical_Elt_method(sparse_logical, SparseVector<int>::element);
  R_set_altlogical_Get_region_method(sparse_logical, SparseVector<int>::region);
}

namespace coterie::r {

SEXP mostly_ones(Node size, Span<Node> places, const std::vector<double>& values) {
  return R_new_altrep(
      sparse_real,
      Rcpp::List::create(size, 1.0, Rcpp::IntegerVector(places.begin(), places.end()),
                         to_r(values)),
      R_NilValue);
}

SEXP mostly_alike(const Mask& flags, Node fewest, Context& context) {
  const auto size = static_cast<Node>(flags.size());
  if (size < fewest) return to_r(flags, context);
  const bool usual = std::count(flags.begin(), flags.end(), 0) < size / 2;
  const std::vector<Node> places =
      nodes_where(size, [&](Node i) { return (flags[i] != 0) != usual; });
  return R_new_altrep(
      sparse_logical,
      Rcpp::List::create(size, usual, Rcpp::IntegerVector(places.begin(), places.end())),
      R_NilValue);
}

}  // namespace coterie::r
