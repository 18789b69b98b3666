# Tables of points whose clusters are known, for the tests and the benchmarks. A table is a list of the points `x` and
# their true `labels`.

gaussian_rows <- function(n, dims) {
  matrix(stats::rnorm(n * dims), n)
}

# Single clouds, as functions of the rows and the columns.
cloud_shapes <- function() {
  list(
    gaussian = gaussian_rows,
    elongated = function(n, dims) gaussian_rows(n, dims) * rep(10 / seq_len(dims)^1.5, each = n),
    uniform = function(n, dims) matrix(stats::runif(n * dims), n),
    skewed = function(n, dims) exp(gaussian_rows(n, dims)),
    heavy_tailed = function(n, dims) gaussian_rows(n, dims) / sqrt(stats::rchisq(n, 3) / 3)
  )
}

# Gaussian clouds, `apart` standard deviations from their neighbours: all from all, or in few dimensions on a circle.
sample_clouds <- function(sizes, dims, apart) {
  k <- length(sizes)
  angles <- 2 * pi * seq_len(k) / k
  centres <- if (dims >= k) {
    diag(apart / sqrt(2), k, dims)
  } else {
    cbind(cos(angles), sin(angles), matrix(0, k, dims - 2)) * apart / 2 / sin(pi / k)
  }
  labels <- sample(rep(seq_len(k), sizes))
  list(x = centres[labels, ] + gaussian_rows(sum(sizes), dims), labels = labels)
}

arc_rows <- function(n, radius, noise, turn = 2 * pi) {
  angles <- stats::runif(n, 0, turn)
  radius * cbind(cos(angles), sin(angles)) + noise * gaussian_rows(n, 2)
}

sample_rings <- function(n, noise) {
  list(x = rbind(arc_rows(n / 2, 1, noise), arc_rows(n / 2, 0.5, noise)), labels = rep(1:2, each = n / 2))
}

sample_moons <- function(n, noise) {
  lower <- rep(c(1, 0.5), each = n / 2) - arc_rows(n / 2, 1, noise, pi)
  list(x = rbind(arc_rows(n / 2, 1, noise, pi), lower), labels = rep(1:2, each = n / 2))
}

# The graph of neighbours from its definition, as a logical matrix.
plain_neighbors <- function(x, k) {
  distances <- unname(as.matrix(stats::dist(x)))
  diag(distances) <- Inf
  near <- apply(distances, 1, rank) <= k
  near | t(near)
}

linked_rows <- function(g) {
  unname(as.matrix(igraph::as_adjacency_matrix(g))) > 0
}

fit_rows <- function(x, ...) {
  cluster_auto(neighbor_graph(x), ...)
}
