# Block models: the generator, spectral clustering and pseudo-likelihood.

bench_pl <- function() {
  small <- sparse_setting(1e6, 10, 0.1, rho = 0.9)
  truth <- planted_labels(small)
  ours <- measure(function() cluster_pl(small, 3), times = 7)
  peer <- measure(times = 1, function() {
    utils::capture.output(labels <- suppressWarnings(nett::fast_cpl(small, 3, nett::spec_clust(small, 3))))
    labels
  })
  say_timing("cluster_pl, n = 1M", ours, truth)
  say_timing("nett::fast_cpl from nett::spec_clust", peer, truth)
  say_target("times as fast", peer$seconds / ours$seconds, at_least = 100)
  excess <- misclustering(truth, ours$value) - misclustering(truth, peer$value)
  say_target("error less nett's", excess, at_most = 0.001)
  memory <- peak_memory(small, function(x) cluster_pl(x, 3))
  say_target("MB beyond the graph", memory, at_most = 300)

  large <- sparse_setting(1e7, 10, 0.1, rho = 0.9)
  scaled <- measure(function() cluster_pl(large, 3), times = 3)
  say_timing("cluster_pl, n = 10M", scaled, planted_labels(large))
  say_target("times the time at 1M", scaled$seconds / ours$seconds, at_most = 13)
  say_target(
    "times the memory at 1M", peak_memory(large, function(x) cluster_pl(x, 3)) / memory,
    at_most = 11
  )
}

#' @param x A sparse adjacency matrix.
#' @param k A count.
spectra_and_kmeans <- function(x, k) {
  suppressWarnings(stats::kmeans(RSpectra::eigs_sym(x, k)$vectors, k, nstart = 10)$cluster)
}

bench_spectral <- function() {
  x <- dense_setting(50000, 15)
  ours <- measure(function() cluster_spectral(x, 15, method = "adjacency"))
  peer <- measure(function() spectra_and_kmeans(x, 15), times = 3)
  say_timing("cluster_spectral, n = 50,000, k = 15", ours, planted_labels(x))
  say_timing("RSpectra::eigs_sym and kmeans(nstart = 10)", peer, planted_labels(x))
  say_target("times as fast", peer$seconds / ours$seconds, at_least = 8)
  loose <- measure(function() RSpectra::eigs_sym(x, 15, opts = list(tol = 1e-3)), times = 3)
  say_timing("RSpectra::eigs_sym alone, at tolerance 1e-3", loose)
  errors <- vapply(1:10, function(seed) {
    set.seed(seed)
    x <- dense_setting(50000, 15)
    misclustering(x, cluster_spectral(x, 15, method = "adjacency"))
  }, double(1))
  say_target("worst error of 10 seeds", max(errors), at_most = 0.001)
}

bench_generator <- function() {
  sizes <- c(333334, 333333, 333333)
  probs <- (matrix(1, 3, 3) + diag(9, 3)) * 10 / 4 / 1e6
  ours <- measure(function() sample_blocks(sizes, probs, output = "matrix"))
  peer <- measure(function() igraph::sample_sbm(1e6, probs, sizes))
  say_timing(sprintf("sample_blocks, %d edges", length(ours$value@i) / 2), ours)
  say_timing(sprintf("igraph::sample_sbm, %d edges", igraph::ecount(peer$value)), peer)
  say_target("times as fast", peer$seconds / ours$seconds, at_least = 5)
}

bench_sparse_errors <- function() {
  say("lambda beta v       rho  perturbed unconditional conditional   (mean of 100 graphs)")
  for (row in sparse_rows()) {
    errors <- sparse_errors(row, graphs = 100)
    say(
      "%6g %4g %-7s %3g %10.3f %13.3f %11.3f", row$lambda, row$beta, paste(row$v, collapse = ","),
      row$rho, errors[1], errors[2], errors[3]
    )
  }
}
