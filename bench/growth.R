# Networks that grew: the generators, SPAR and the sampler.

#' Compare a job at two sizes, a factor of ten apart
#' @param name A string.
#' @param small,large The two inputs.
#' @param job A function of an input.
say_scaling <- function(name, small, large, job) {
  ratio <- measure(function() job(large), times = 3)$seconds / measure(function() job(small))$seconds
  say_target(paste0(name, ": time at ten times the size"), ratio, at_most = 13)
  say_target(
    paste0(name, ": memory at ten times the size"), peak_memory(large, job) / peak_memory(small, job), at_most = 11
  )
}

bench_spar <- function() {
  g <- growth_setting(1e6, 0, output = "igraph")
  ours <- measure(function() cluster_spar(g, 2))
  peer <- measure(function() igraph::articulation_points(g), times = 3)
  say_timing("cluster_spar from igraph, n = 1M", ours, planted_labels(g))
  say_timing("igraph::articulation_points", peer)
  say_target("calls of articulation_points", ours$seconds / peer$seconds, at_most = 1)
  say_scaling("cluster_spar", as_coterie_graph(g), growth_setting(1e7, 0), function(x) cluster_spar(x, 2))
}

bench_forests <- function() {
  say_timing("sample_planted_forest, n = 1M", measure(function() growth_setting(1e6, 0)))
  say_scaling("planted", 1e6, 1e7, function(n) sample_planted_forest(c(n, n) / 2, 0, 10 / n, output = "graph"))
  say_scaling("random", 1e6, 1e7, function(n) sample_random_forest_graph(n, 2, 0, 10 / n, output = "graph"))
}

bench_gibbs <- function() {
  run <- function(x, sweeps = 1) cluster_gibbs(x, 2, alpha = 0, sweeps = sweeps, burn_in = 0, chains = 1)
  # The difference of two runs leaves out the start.
  per_sweep <- function(x, sweeps) {
    (measure(function() run(x, sweeps + 1), 3)$seconds - measure(function() run(x), 3)$seconds) / sweeps
  }
  g <- growth_setting(1e5, 0, output = "igraph")
  small <- as_coterie_graph(g)
  large <- growth_setting(1e6, 0)
  ours <- per_sweep(small, 100)
  peer <- measure(function() igraph::components(g), times = 15)
  say_timing("one recorded sweep, n = 100,000", list(seconds = ours))
  say_timing("igraph::components", peer)
  say_target("calls of components", ours / peer$seconds, at_most = 2)
  say_target("time at ten times the size", per_sweep(large, 20) / ours, at_most = 20)
  say_target("memory at ten times the size", peak_memory(large, run) / peak_memory(small, run), at_most = 11)
}

bench_growth_errors <- function() {
  say("    n alpha   layer 1 / layer 2 / all:  paper            random ties      degree ties")
  table <- spar_table()
  shown <- function(errors) paste(sprintf("%.3f", errors), collapse = " ")
  for (row in seq_len(nrow(table))) {
    n <- table[row, 1]
    errors <- lapply(c("random", "degree"), function(ties) {
      shown(spar_errors(n, table[row, 2], if (n == 1000) 200 else 60, ties = ties))
    })
    say("%5d %5g   %s   %s   %s", n, table[row, 2], shown(table[row, 3:5]), errors[[1]], errors[[2]])
  }
}

bench_posterior_errors <- function() {
  model <- spar_errors(5000, 0, 200, recovery = "model")
  say_target("model recovery, all nodes (200 graphs)", model[3], at_most = 0.335)
  say_target("model recovery, layer 1", model[1], at_most = 0.03)
  say_target("coverage of 95% root sets (400 graphs)", root_coverage(400), at_least = 0.93)
  say_target("largest calibration gap (200 graphs)", anchored_calibration(200), at_most = 0.03)
}
