# The papers' simulation settings and the real networks. The benchmarks use them too.

equal_sizes <- function(n, k) {
  tabulate(rep_len(seq_len(k), n))
}

# Amini, Chen, Bickel and Levina (2013), section 4.
sparse_setting <- function(n, lambda, beta, v = c(1, 1, 1), rho = 0, output = "matrix") {
  probs <- matrix(1, length(v), length(v))
  diag(probs) <- v / beta
  weights <- if (rho > 0) ifelse(stats::runif(n) < rho, 0.2, 1)
  sample_blocks(
    equal_sizes(n, length(v)), probs,
    degree_weights = weights, mean_degree = lambda, output = output
  )
}

dense_setting <- function(n, k, h = 3, density = 0.01, output = "matrix") {
  probs <- (matrix(1, k, k) + diag(h - 1, k)) * density * k / (h + k - 1)
  sample_blocks(equal_sizes(n, k), probs, output = output)
}

sparse_rows <- function() {
  row <- function(lambda, beta, v, rho) list(lambda = lambda, beta = beta, v = v, rho = rho)
  even <- c(1, 1, 1)
  uneven <- c(1, 5, 10)
  list(
    row(3, 0.05, even, 0), row(5, 0.2, even, 0), row(10, 0.2, even, 0), row(10, 0.2, even, 0.9),
    row(5, 0.2, even, 0.9), row(5, 0.2, uneven, 0), row(10, 0.2, uneven, 0.9)
  )
}

# The mean errors of "perturbed", and of unconditional and conditional pseudo-likelihood.
sparse_errors <- function(row, graphs) {
  rowMeans(replicate(graphs, {
    x <- do.call(sparse_setting, c(n = 3000, row))
    fits <- suppressWarnings(classes = "coterie_warning", list(
      cluster_spectral(x, 3, method = "perturbed"), cluster_pl(x, 3, conditional = FALSE),
      cluster_pl(x, 3)
    ))
    vapply(fits, function(fit) misclustering(x, fit), double(1))
  }))
}

data_path <- function(...) {
  folder <- Sys.getenv("COTERIE_DATA")
  if (!nzchar(folder)) testthat::skip("COTERIE_DATA is not set")
  file.path(folder, ...)
}

real_network <- function(name) {
  nodes <- utils::read.csv(data_path("networks", name, "nodes.csv"), colClasses = "character")
  list(
    graph = read_network(data_path("networks", name, "edges.csv.gz")),
    truth = stats::setNames(nodes$label, nodes$name), k = length(unique(nodes$label))
  )
}

mean_error <- function(method, network, seeds = 1:10) {
  mean(vapply(seeds, function(seed) {
    set.seed(seed)
    misclustering(network$truth, method(network$graph, network$k))
  }, double(1)))
}
