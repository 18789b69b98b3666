# Each method's matrix, written out. "perturbed" keeps its first eigenpair here.
twin_matrix <- function(a, method, regularization = if (method == "perturbed") 0.25 else 1) {
  added <- regularization * mean(rowSums(a))
  scaled <- function(m, degrees) m * tcrossprod(ifelse(degrees > 0, degrees^-0.5, 0))
  switch(method,
    adjacency = a,
    laplacian = scaled(a, rowSums(a)),
    regularized = scaled(a, rowSums(a) + added),
    perturbed = scaled(a + added / nrow(a), rowSums(a + added / nrow(a))),
    bias_adjusted = a %*% a - diag(rowSums(a))
  )
}

twin_eigenvalues <- function(m, method, k) {
  values <- eigen(m, symmetric = TRUE, only.values = TRUE)$values
  if (!method %in% c("regularized", "bias_adjusted")) values <- values[order(-abs(values))]
  values[switch(method, regularized = seq_len(k + 1), perturbed = 2:k, seq_len(k))]
}

unit_columns <- function(x) {
  sweep(x, 2, sqrt(colSums(x^2)), "/")
}

test_that("each operator equals its matrix", {
  set.seed(1)
  for (method in spectral_methods) {
    for (width in c(2, 4, 8, 24)) {
      a <- random_adjacency(sample(40:90, 1), 0.05)
      m <- twin_matrix(a, method, 0.7)
      if (method == "perturbed") m <- m - tcrossprod(eigen(m, symmetric = TRUE)$vectors[, 1])
      x <- matrix(rnorm(nrow(a) * width), ncol = width)
      options <- list(method = method, regularization = 0.7)
      expect_equal(engine(probe_operator_cpp, as_coterie_graph(a), x, options), m %*% x, tolerance = 1e-5)
    }
  }
})

test_that("eigenvectors are orthonormal and leading, with small residuals", {
  set.seed(2)
  for (method in spectral_methods) {
    for (k in c(2, 3, 6, 18)) {
      n <- sample(c(50, 350), 1)
      a <- random_adjacency(n, 0.03, rep_len(seq_len(k), n), boost = sample(c(1, 10), 1))
      fit <- cluster_spectral(a, k, method = method, normalize = FALSE)
      m <- twin_matrix(a, method)
      vectors <- unit_columns(fit$embedding)
      residuals <- sqrt(colSums((m %*% vectors - sweep(vectors, 2, fit$eigenvalues, "*"))^2))
      expect_lt(max(residuals) / norm(m, "2"), 0.01)
      expect_lt(max(abs(crossprod(vectors) - diag(ncol(vectors)))), 1e-3)
      expect_equal(abs(fit$eigenvalues), abs(twin_eigenvalues(m, method, k)), tolerance = 1e-3)
    }
  }
})

test_that("the basis stays orthogonal over many restarts", {
  # A lattice's leading eigenvalues lie close together, so the solver needs hundreds of products.
  sides <- c(60, 61)
  lattice <- igraph::make_lattice(sides)
  largest <- sum(2 * cos(pi / (sides + 1)))
  for (k in c(2, 4, 10)) {
    for (method in c("adjacency", "regularized", "perturbed")) {
      set.seed(k)
      fit <- quietly(cluster_spectral(lattice, k, method = method, normalize = FALSE))
      vectors <- unit_columns(fit$embedding)
      expect_lt(max(abs(crossprod(vectors) - diag(ncol(vectors)))), 1e-4)
      if (method == "adjacency") {
        expect_equal(max(abs(fit$eigenvalues)), largest, tolerance = 1e-4)
      } else {
        expect_lt(max(abs(fit$eigenvalues)), 1)
      }
    }
  }
})

test_that("the solver finds the space that Spectra finds", {
  skip_if_not_installed("RSpectra")
  set.seed(3)
  x <- dense_setting(6000, 7, h = 5)
  fit <- cluster_spectral(x, 7, method = "adjacency")
  reference <- RSpectra::eigs_sym(x, 7)
  expect_equal(fit$eigenvalues, reference$values, tolerance = 1e-4)
  expect_gt(min(svd(crossprod(fit$embedding, reference$vectors))$d), 0.999)
})

test_that("repeated eigenvalues are all found", {
  for (seed in 1:5) {
    set.seed(seed)
    for (times in c(5, 12)) {
      expect_equal(misclustering(rep(seq_len(times), each = 34), cluster_spectral(copies(karate(), times), times)), 0)
    }
    fit <- cluster_spectral(copies(karate(), 8), 8, method = "laplacian")
    expect_equal(fit$eigenvalues, rep(1, 8), tolerance = 1e-4)
    expect_valid_fit(cluster_spectral(copies(karate(), 3), 2), 102)
  }
})

test_that("graphs of low rank, whose Krylov space runs out, are solved", {
  set.seed(4)
  for (n in c(6, 150)) {
    fit <- suppressMessages(cluster_spectral(igraph::make_full_bipartite_graph(n, 2 * n), 2, method = "perturbed"))
    expect_equal(misclustering(rep(1:2, c(n, 2 * n)), fit), 0)
    fit <- quietly(cluster_spectral(igraph::make_full_graph(2 * n), 4, method = "adjacency"))
    expect_equal(fit$eigenvalues, c(2 * n - 1, -1, -1, -1), tolerance = 1e-4)
    fit <- quietly(cluster_spectral(igraph::make_star(4 * n^2 + 1, "undirected"), 3, method = "adjacency"))
    expect_equal(fit$eigenvalues, c(2 * n, -2 * n, 0), tolerance = 1e-3)
  }
})

test_that("rows are scaled and weighted as documented", {
  plain <- cluster_spectral(karate(), 2, normalize = FALSE)
  expect_equal(sqrt(colSums(plain$embedding^2)), plain$eigenvalues, tolerance = 1e-5)
  expect_equal(rowSums(cluster_spectral(karate(), 2)$embedding^2), rep(1, 34), tolerance = 1e-5)
  expect_identical(dim(cluster_spectral(karate(), 2, dims = 5)$embedding), c(34L, 5L))
  unregularized <- cluster_spectral(karate(), 2, regularization = 0)
  expect_equal(unregularized$eigenvalues[1], 1, tolerance = 1e-5)
})

test_that("nodes that the eigenvectors do not reach are flagged", {
  set.seed(5)
  g <- igraph::disjoint_union(karate(), igraph::make_graph(1:2, n = 4, directed = FALSE))
  nodes <- augment(cluster_spectral(g, 2))
  expect_identical(nodes$.informed, rep(c(TRUE, FALSE), c(34, 4)))
  expect_true(all(nodes$.cluster[35:38] == "1"))
  expect_lt(misclustering(karate_clubs(), nodes$.cluster[1:34]), 1.5 / 34)
})

test_that("k-means finds many clusters, and a small distant one among many rows", {
  for (seed in 1:5) {
    set.seed(seed)
    truth <- rep(1:25, 200)
    points <- indicator(truth, 25) + rnorm(5000 * 25, sd = 0.08)
    expect_equal(misclustering(truth, engine(probe_kmeans_cpp, points, 25)), 0)
    truth <- rep(1:3, c(1e5, 1e5, 5))
    points <- cbind(c(0, 10, 500)[truth] + rnorm(length(truth)))
    expect_lt(misclustering(truth, engine(probe_kmeans_cpp, points, 3)), 1e-5)
  }
})

test_that("bad options are refused", {
  expect_refusal(cluster_spectral(karate(), 2, method = "adj"), "`method` must be \"regularized\", ")
  expect_refusal(cluster_spectral(karate(), 2, normalise = TRUE), "no argument `normalise`")
  expect_refusal(cluster_spectral(karate(), 2, "adjacency"), "1 unnamed argument")
  expect_refusal(cluster_spectral(karate(), 2, normalize = NA), "`normalize` must be TRUE or FALSE")
  expect_refusal(cluster_spectral(karate(), 2, dims = 35), "`dims` must be a whole number from 1 to 34")
  expect_refusal(cluster_spectral(karate(), 2, regularization = -1), "`regularization` must be")
  expect_refusal(cluster_spectral(karate(), 2, method = "adjacency", regularization = 1), "has no `regul")
})

test_that("the second solver converges on a long path and a thin grid", {
  set.seed(1)
  for (g in list(igraph::make_ring(3000, circular = FALSE), igraph::make_lattice(c(4, 1500)))) {
    fit <- expect_silent(cluster_spectral(g, 2, bipartite = FALSE))
    expect_true(fit$converged)
    expect_lt(misclustering(rep(1:2, each = igraph::vcount(g) / 2), fit), 0.05)
    expect_lte(sum(igraph::crossing(fit, g)), 6)
  }
  path <- igraph::make_ring(1000, circular = FALSE)
  fit <- quietly(cluster_spectral(path, 4, method = "adjacency", solver = "spectra"))
  expect_equal(fit$eigenvalues, 2 * cos(pi * c(1, 1, 2, 2) / 1001) * c(1, -1), tolerance = 1e-9)
})

test_that("the two solvers agree, also on repeated eigenvalues and from a store", {
  set.seed(2)
  weighted <- sample_blocks(
    rep(150, 3), 0.02 + diag(0.2, 3), weights = function(a, b) stats::rexp(length(a)), output = "graph"
  )
  for (method in spectral_methods) {
    fits <- lapply(
      c("block", "spectra"), function(solver) cluster_spectral(weighted, 3, method = method, solver = solver)
    )
    expect_equal(fits[[1]]$eigenvalues[1:2], fits[[2]]$eigenvalues[1:2], tolerance = 1e-3)
    expect_lt(misclustering(fits[[1]], fits[[2]]), 0.01)
  }
  fit <- function(x) seeded(cluster_spectral(x, 3, solver = "spectra"))
  expect_identical(fit(local_store(weighted, shards = 3)), fit(weighted))
  copies <- do.call(igraph::disjoint_union, rep(list(karate()), 5))
  expect_identical(misclustering(rep(1:5, each = 34), cluster_spectral(copies, 5, solver = "spectra")), 0)
  expect_valid_fit(cluster_spectral(igraph::make_ring(3), 2, solver = "spectra"), 3)
})
