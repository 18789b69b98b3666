# cluster_auto(), and every labelled network beside the peers.

bench_auto <- function() {
  g <- sparse_setting(1e6, 10, 0.1, rho = 0.9, output = "igraph")
  truth <- planted_labels(g)
  given <- measure(function() cluster_auto(g, 3), times = 3)
  unknown <- measure(function() cluster_auto(g), times = 3)
  peer <- measure(function() igraph::cluster_leiden(g, "modularity"), times = 1)
  say_timing("cluster_auto given k, n = 1M", given, truth)
  say_timing(paste("cluster_auto, which found k =", length(unknown$value)), unknown, truth)
  say_timing(paste("igraph::cluster_leiden, which found", length(peer$value)), peer, truth)
  say_target("times as fast, given k", peer$seconds / given$seconds, at_least = 20)
  say_target("times as fast, k unknown", peer$seconds / unknown$seconds, at_least = 5)
  say_target(
    "error less cluster_pl's", misclustering(truth, given$value) - misclustering(truth, cluster_pl(g, 3)), at_most = 0
  )
  say_target("MB beyond the graph", peak_memory(g, function(g) cluster_auto(g)), at_most = 1000)

  g <- sparse_setting(1e7, 10, 0.1, rho = 0.9, output = "igraph")
  large <- measure(function() cluster_auto(g, 3), times = 1)
  say_timing(paste("cluster_auto given k, n = 10M,", large$value$route, "route"), large, planted_labels(g))
  say_target("times the time at 1M", large$seconds / given$seconds, at_most = 20)
  say_target(
    "the same, k unknown", measure(function() cluster_auto(g), times = 1)$seconds / unknown$seconds, at_most = 20
  )
}

bench_auto_errors <- function() {
  say("lambda beta v       rho  error  limit    gap  the oracle's gap   (100 graphs a row)")
  for (row in sparse_rows()) {
    found <- paste(sprintf("%6.3f", auto_errors(row, 100)[1:4]), collapse = " ")
    say("%6g %4g %-7s %3g %s", row$lambda, row$beta, paste(row$v, collapse = ","), row$rho, found)
  }
  hits <- function(ks) mean(vapply(ks, function(k) length(cluster_auto(counting_setting(k))) == k, logical(1)))
  say_target("k found, from 2 to 10 (90 graphs)", hits(rep(2:10, 10)), at_least = 0.95)
  say_target("k = 1 found (200 graphs)", hits(rep(1, 200)), at_least = 0.95)
}

bench_real_networks <- function() {
  if (!has_real_data()) {
    return()
  }
  methods <- list(
    cluster_auto = cluster_auto, cluster_pl = cluster_pl, cluster_spectral = cluster_spectral,
    nett = function(g, k) {
      x <- igraph::as_adjacency_matrix(g)
      utils::capture.output(labels <- nett::fast_cpl(x, k, nett::spec_clust(x, k)))
      stats::setNames(labels, rownames(x))
    },
    Leiden = function(g, k) igraph::cluster_leiden(g, "modularity"), Louvain = function(g, k) igraph::cluster_louvain(g)
  )
  say("%% wrong / NMI, means of 10 seeds. Leiden and Louvain choose their own k; the others are given it.")
  say("%-15s %3s %s", "", "k", paste(sprintf("%16s", names(methods)), collapse = " "))
  for (name in setdiff(list.files(data_path("networks")), "coauthors")) {
    network <- real_network(name)
    g <- as.igraph(network$graph)
    cells <- vapply(methods, function(method) {
      scores <- vapply(1:10, function(seed) {
        set.seed(seed)
        fit <- tryCatch(suppressWarnings(method(g, network$k)), error = function(error) NULL)
        if (is.null(fit)) c(NA, NA) else c(100 * misclustering(network$truth, fit), nmi(network$truth, fit))
      }, double(2))
      if (anyNA(scores)) "failed" else sprintf("%.1f / %.2f", mean(scores[1, ]), mean(scores[2, ]))
    }, character(1))
    say("%-15s %3d %s", name, network$k, paste(sprintf("%16s", cells), collapse = " "))
  }
}
