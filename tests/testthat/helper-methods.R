# Every fitting function as function(x, k), kept short where it would be long.
block_methods <- function() {
  list(
    auto = cluster_auto, spectral = cluster_spectral, pl = cluster_pl, bp = cluster_bp,
    predictive = cluster_predictive, distance = cluster_distance, multilevel = cluster_multilevel
  )
}

all_methods <- function() {
  c(block_methods(), list(
    spar = cluster_spar, tree = function(x, k) cluster_spar_tree(x, min_size = 2),
    gibbs = function(x, k) cluster_gibbs(x, k, sweeps = 30, burn_in = 5)
  ))
}
