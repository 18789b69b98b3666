# Edge weights, beside igraph's weighted Leiden. Cells are as in multilevel.R.

bench_weights <- function() {
  report <- function(name, g, truth) {
    runs <- over_seeds(function() cluster_auto(g, weights = TRUE))
    say("%-18s %-36s Leiden %s", name, runs_cell(runs, truth), runs_cell(run_peer("leiden", g, 10), truth))
    runs
  }
  for (complete in c(TRUE, FALSE)) {
    g <- marked_setting(complete)
    runs <- report(if (complete) "complete, marked" else "random, marked", g, planted_labels(g))
    say_target("seeds that did not find 4", sum(vapply(runs$labels, max, integer(1)) != 4), at_most = 0)
    for (method in c("cluster_auto", "cluster_bp", "cluster_pl")) {
      given <- over_seeds(function() get(method)(g, 4, weights = TRUE))
      errors <- seed_scores(given, planted_labels(g), misclustering)
      say_target(paste(method, "with k given, worst error"), max(errors), at_most = if (complete) 0 else 0.01)
    }
  }
  counts <- vapply(weighted_noise(5000, rep(c(3, 10, 30), 5)), function(g) {
    leiden <- igraph::cluster_leiden(g, "modularity")
    c(length(suppressWarnings(cluster_auto(g, weights = TRUE))), length(cluster_multilevel(g)), length(leiden))
  }, integer(3))
  say("In %d graphs of noise, Leiden finds %d communities or more.", ncol(counts), min(counts[3, ]))
  say_target("the most that we find", max(counts[1:2, ]), at_most = 1)
  if (!has_real_data()) {
    return()
  }
  targets <- c(primary_school = 0.86, digits_knn = 0.91, classic3 = 0.93)
  for (name in names(targets)) {
    network <- labelled_network(name, weighted = TRUE)
    runs <- report(name, network$graph, network$truth)
    say_target("mean AMI", mean(seed_scores(runs, network$truth)), at_least = targets[[name]])
  }
}

bench_weights_speed <- function() {
  compare <- function(name, plain, jobs) {
    ends <- igraph::as_edgelist(as.igraph(plain), names = FALSE)
    inside <- plain$planted[ends[, 1]] == plain$planted[ends[, 2]]
    weighted <- as_coterie_graph(plain, weights = stats::rlnorm(nrow(ends), 0.5 * inside))
    plain <- as_coterie_graph(weighted, weights = FALSE)
    added <- as.double(utils::object.size(weighted) - utils::object.size(plain))
    say_target(paste(name, "- more bytes for an edge end"), round(added / (2 * nrow(ends)), 2), at_most = 4)
    for (job in names(jobs)) {
      timings <- lapply(list(plain, weighted), function(x) measure(function() jobs[[job]](x), times = 3))
      peaks <- vapply(list(plain, weighted), peak_memory, double(1), job = jobs[[job]])
      say_timing(sprintf("%s, %.0f MB", job, peaks[1]), timings[[1]], plain$planted)
      say_timing(sprintf("with weights, %.0f MB", peaks[2]), timings[[2]], plain$planted)
      say_target("times the time", timings[[2]]$seconds / timings[[1]]$seconds, at_most = 1.5)
    }
  }
  compare("LFR, 1M nodes", sample_lfr(1e6, 0.5, output = "graph"), list(cluster_auto = function(x) cluster_auto(x)))
  compare("sparse, 1M nodes", sparse_setting(1e6, 10, 0.1, rho = 0.9, output = "graph"), list(
    cluster_auto = function(x) cluster_auto(x, 3), cluster_pl = function(x) cluster_pl(x, 3),
    cluster_spectral = function(x) cluster_spectral(x, 3)
  ))
}
