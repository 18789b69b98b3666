# Time at ten times the graph.

bench_scaling <- function() {
  ratio <- function(name, make, job, times = 3) {
    input <- make(1e6)
    small <- measure(function() job(input), times = 3)$seconds
    input <- make(1e7)
    large <- measure(function() job(input), times = times)$seconds
    say_target(sprintf("%s: %.2f s, then %.1f s", name, small, large), large / small, at_most = 13)
  }
  ratio("cluster_pl", function(n) sparse_setting(n, 10, 0.1, rho = 0.9, output = "graph"), function(x) cluster_pl(x, 3))
  ratio("cluster_spar", function(n) growth_setting(n, 0), function(x) cluster_spar(x, 2))
  ratio("sample_planted_forest", identity, function(n) growth_setting(n, 0))
  ratio(
    "sample_random_forest_graph", identity, function(n) sample_random_forest_graph(n, 2, 0, 10 / n, output = "graph")
  )
  ratio("read_network", function(n) write_edges(10 * n), function(path) suppressMessages(read_network(path)))
  ratio("cluster_multilevel", function(n) sample_lfr(n, 0.5, output = "graph"), cluster_multilevel, times = 1)
}
