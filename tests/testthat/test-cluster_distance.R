# The cosine of the largest angle between two spaces.
alignment <- function(a, b) {
  min(svd(crossprod(qr.Q(qr(a)), qr.Q(qr(b))))$d)
}

test_that("distances equal igraph's, in both builds and at every cap", {
  set.seed(1)
  graphs <- list(igraph::sample_gnp(300, 0.006), igraph::sample_gnp(70, 0.3), igraph::make_ring(700, circular = FALSE))
  for (g in graphs) {
    for (cap in c(1, 2, 7, 255, 256, 1000)) {
      sources <- sample(igraph::vcount(g), sample(c(1, 65, igraph::vcount(g)), 1))
      withr::local_options(coterie.simd = cap != 7)
      expected <- pmin(t(igraph::distances(g, sources)), cap)
      expect_identical(engine(probe_distances_cpp, as_coterie_graph(g), sources, cap), expected)
    }
  }
})

test_that("the embedding spans the space of cmdscale()", {
  set.seed(2)
  for (n in c(60, 600)) {
    g <- sparse_setting(n, 12, 0.1, output = "igraph")
    for (cap in c(3, 300)) {
      fit <- cluster_distance(g, 3, max_distance = cap)
      scaled <- stats::cmdscale(pmin(igraph::distances(g), cap), 3, eig = TRUE)
      expect_gt(alignment(fit$embedding, scaled$points), 0.999)
      expect_equal(fit$eigenvalues, 2 * scaled$eig[1:3], tolerance = 1e-3)
    }
  }
})

test_that("with all but one node as landmarks, the embedding is that of the singular vectors", {
  set.seed(3)
  g <- sparse_setting(600, 12, 0.1, output = "igraph")
  fit <- cluster_distance(g, 2, landmarks = 599)
  centered <- scale(t(scale(igraph::distances(g)^2, scale = FALSE)), scale = FALSE)
  exact <- svd(centered, 2, 0)
  expect_gt(alignment(fit$embedding, exact$u), 0.999)
  expect_equal(fit$eigenvalues, exact$d[1:2], tolerance = 0.005)
})

test_that("the mixture's posterior is a fixed point of its twin", {
  set.seed(4)
  fit <- cluster_distance(sparse_setting(900, 12, 0.2), 3, clusterer = "gmm")
  points <- fit$embedding
  probs <- unname(membership_probs(fit))
  density <- apply(probs, 2, function(weights) {
    moments <- stats::cov.wt(points, weights, method = "ML")
    sum(weights) * exp(-stats::mahalanobis(points, moments$center, moments$cov) / 2) / sqrt(det(moments$cov))
  })
  expect_lt(max(abs(probs - density / rowSums(density))), 0.01)
})

test_that("errors are within .02 of the reference figures", {
  skip_on_cran()
  set.seed(5)
  rows <- distance_rows()
  errors <- t(apply(rows, 1, distance_errors, graphs = 40))
  expect_identical(which(errors > rows[, 4:6] + 0.02), integer())
  expect_lte(mean_error(cluster_distance, real_network("polblogs")), 0.06)
})

test_that("nodes outside the largest component are flagged", {
  set.seed(6)
  g <- igraph::disjoint_union(igraph::make_ring(3), karate())
  for (clusterer in c("kmeans", "gmm")) {
    fit <- cluster_distance(g, 2, clusterer = clusterer)
    expect_identical(augment(fit)$.informed, 1:37 > 3)
    expect_identical(is.na(fit$embedding[, 1]), 1:37 <= 3)
    expect_identical(fit$membership[1:3], rep(1L, 3))
  }
})

test_that("a large graph takes landmarks and says so, and too large a table is refused", {
  set.seed(7)
  x <- sparse_setting(21000, 20, 0.1, output = "graph")
  expect_message(fit <- seeded(cluster_distance(x, 3, threads = 2)), "Using 1,024 landmarks")
  expect_lt(misclustering(x, fit$membership), 0.01)
  expect_true(identical(quietly(seeded(cluster_distance(x, 3, threads = 1))), fit))
  withr::local_options(coterie.memory = 1e8)
  expect_refusal(cluster_distance(x, 3, landmarks = Inf), "Use fewer `landmarks`")
  expect_refusal(cluster_distance(x, 3, landmarks = 3), "`landmarks` must be a whole number from 4")
})
