# Known labels, the test of fit, the number of trees and the second eigensolver.

bench_known <- function(n = 30000, graphs = 5) {
  errors <- rowMeans(replicate(graphs, {
    g <- sparse_setting(n, 5, 0.3, output = "igraph")
    # igraph 1.3.5 crashes on nodes that no known label reaches.
    g <- igraph::induced_subgraph(g, igraph::components(g)$membership == which.max(igraph::components(g)$csize))
    truth <- planted_labels(g)
    known <- replace(truth, stats::runif(length(truth)) > 0.1, NA)
    rest <- is.na(known)
    spread <- igraph::cluster_label_prop(g, initial = replace(known, rest, 0) - 1, fixed = !rest)
    c(
      "cluster_auto, with known" = mean(cluster_auto(g, 3, known = known)$membership[rest] != truth[rest]),
      "cluster_bp, with known" = mean(cluster_bp(g, 3, known = known)$membership[rest] != truth[rest]),
      "cluster_auto, unaided" = misclustering(truth, suppressWarnings(cluster_auto(g, 3)), rest),
      "igraph's label propagation" = misclustering(truth, spread, rest)
    )
  }))
  for (name in names(errors)) say("%-52s error on the rest %.3f", name, errors[[name]])
}

bench_test_fit <- function(graphs = 500) {
  settings <- data.frame(n = c(2000, 2000, 2000, 500), lambda = c(10, 10, 20, 40), rho = c(0, 0.9, 0.9, 0))
  for (i in seq_len(nrow(settings))) {
    case <- settings[i, ]
    rejected <- rowMeans(replicate(graphs, {
      g <- sparse_setting(case$n, case$lambda, 0.1, rho = case$rho, output = "graph")
      vapply(3:2, function(k) test_fit(suppressWarnings(cluster_pl(g, k)), g)$p.value < 0.05, logical(1))
    }))
    say("n = %d, mean degree %d, %s", case$n, case$lambda, if (case$rho > 0) "hubs" else "no hubs")
    say_target("true models rejected", rejected[1], at_most = 0.08)
    say_target("models with a community too few rejected", rejected[2], at_least = 0.9)
  }
  x <- sparse_setting(1e5, 10, 0.1, rho = 0.9)
  fit <- cluster_pl(x, 3)
  ours <- measure(function() test_fit(fit, x)$statistic)
  peer <- measure(function() nett::snac_test(x, 3, z = fit$membership)$stat, times = 1)
  say(
    "n = 100,000: %.3f s and statistic %.1f; nett %.2f s and %.1f", ours$seconds, ours$value, peer$seconds, peer$value
  )
  say_target("times as fast", peer$seconds / ours$seconds, at_least = 20)
  x <- sparse_setting(1e6, 10, 0.1, rho = 0.9)
  fit <- cluster_pl(x, 3)
  ours <- measure(function() test_fit(fit, x)$statistic, times = 1)
  say("n = 1,000,000: %.2f s and statistic %.1f", ours$seconds, ours$value)
  many <- sample_blocks(rep(200, 500), 1 + diag(2000, 500), mean_degree = 20, output = "graph")
  fit <- cluster_multilevel(many, 500)
  ours <- measure(function() test_fit(fit, many)$statistic, times = 1)
  say("500 communities of 200 nodes: statistic %.1f", ours$value)
  say_target("seconds", ours$seconds, at_most = 10)
  if (has_real_data()) {
    g <- labelled_network("fblog")$graph
    fit <- cluster_auto(g)
    p <- replicate(20, test_fit(fit, g)$p.value)
    say("fblog, one fit and 20 seeds: p from %.2g to %.2g", min(p), max(p))
    say_target("seeds that agree on the verdict", max(sum(p < 0.05), sum(p >= 0.05)), at_least = 19)
  }
}

bench_unknown_trees <- function(graphs = 10) {
  for (noise in c(0.2, 2)) {
    for (k in c(1, 2, 4)) {
      runs <- replicate(graphs, {
        g <- sample_planted_forest(rep(250, k), alpha = 0, theta = noise / (250 * k), output = "graph")
        fit <- suppressWarnings(cluster_gibbs(g, NULL))
        c(length(fit) == k, sum(fit$k_posterior$probability[fit$k_posterior$k == k]), fit$converged, fit$seconds)
      })
      means <- rowMeans(runs)
      say(
        "%d trees, %.1f noise edges at a node: found in %.1f, posterior %.2f, converged %.1f, %.2f s",
        k, noise, means[1], means[2], means[3], means[4]
      )
    }
  }
}

bench_second_solver <- function() {
  graphs <- list(
    "a path of 5,000" = igraph::make_ring(5000, circular = FALSE),
    "a grid of 5 by 4,000" = igraph::make_lattice(c(5, 4000))
  )
  for (name in names(graphs)) {
    halves <- rep(1:2, each = igraph::vcount(graphs[[name]]) / 2)
    for (solver in c("block", "auto")) {
      timing <- measure(times = 1, function() {
        suppressWarnings(cluster_spectral(graphs[[name]], 2, solver = solver, bipartite = FALSE))
      })
      say_timing(paste0(name, ", ", solver, if (!timing$value$converged) ", not converged"), timing, halves)
    }
  }
}
