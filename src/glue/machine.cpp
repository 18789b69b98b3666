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
double control_group_cores_cpp(const std::string& root) {
  return coterie::ControlGroups(root).cores();
}

// [[Rcpp::export(rng = false)]]
double control_group_memory_cpp(const std::string& root) {
  return coterie::ControlGroups(root).memory();
}

// [[Rcpp::export(rng = false)]]
bool has_avx2_cpp() { return coterie::best_simd() == coterie::Simd::kAvx2; }
