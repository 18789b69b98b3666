// Glue for what the machine offers to this process.
#include "glue/bridge.h"

#include <string>

#include "coterie/control_groups.h"
#include "coterie/machine.h"

// [[Rcpp::export(rng = false)]]
int usable_cores_cpp() { return coterie::usable_cores(); }

// [[Rcpp::export(rng = false)]]
double usable_memory_cpp() { return coterie::usable_memory(); }

// [[Rcpp::export(rng = false)]]
Rcpp::List control_groups_cpp(const std::string& root) {
  const coterie::ControlGroups groups(root);
  return Rcpp::List::create(Rcpp::Named("cores") = groups.cores(),
                            Rcpp::Named("memory") = groups.memory());
}

// [[Rcpp::export(rng = false)]]
bool has_avx2_cpp() { return coterie::best_simd() == coterie::Simd::kAvx2; }
