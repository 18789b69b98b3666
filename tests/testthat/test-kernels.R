both_builds <- function(compute) {
  list(portable = withr::with_options(list(coterie.simd = FALSE), compute()), best = compute())
}

test_that("neighbour counts equal A times the labels' indicator, in both builds", {
  set.seed(1)
  for (k in c(1, 3, 8, 9, 31, 32, 33, 255, 256, 300)) {
    a <- random_adjacency(330, sample(c(0.01, 0.2, 0.95), 1))
    labels <- sample(c(seq_len(k), NA), 330, replace = TRUE)
    counts <- both_builds(function() engine(probe_counts_cpp, as_coterie_graph(a), labels, k, 1:330))
    expect_identical(counts$best, a %*% indicator(labels, k))
    expect_identical(counts$portable, counts$best)
  }
})

test_that("the counts are the same on a graph so large that two labels share a byte", {
  set.seed(6)
  n <- 2^22 + 3
  nodes <- c(1:100, n - 99:0)
  a <- random_adjacency(200, 0.5)
  ends <- matrix(nodes[which(a > 0, arr.ind = TRUE)], ncol = 2)
  graph <- as_coterie_graph(Matrix::sparseMatrix(ends[, 1], ends[, 2], dims = c(n, n)))
  for (k in c(2, 15, 16)) {
    labels <- rep_len(sample(c(seq_len(k), NA), 1001, replace = TRUE), n)
    counts <- both_builds(function() engine(probe_counts_cpp, graph, labels, k, as.integer(nodes)))
    expect_identical(counts$best, a %*% indicator(labels[nodes], k))
    expect_identical(counts$portable, counts$best)
  }
})

test_that("a count passes 255, the most that a byte holds", {
  star <- as_coterie_graph(igraph::make_star(1001, "undirected"))
  expect_identical(engine(probe_counts_cpp, star, rep(2L, 1001), 2, 1L)[1, ], c(0, 1000))
})

test_that("the product equals A times the block at every width, to the bit in both builds", {
  set.seed(2)
  for (width in c(2, 4, 8, 16, 24, 32, 40, 48, 56, 72)) {
    a <- random_adjacency(150, 0.1)
    block <- matrix(rnorm(150 * width), width)
    sums <- both_builds(function() engine(probe_product_cpp, as_coterie_graph(a), block, FALSE))
    expect_equal(sums$best, block %*% a, tolerance = 1e-6)
    expect_identical(sums$portable, sums$best)
  }
})

test_that("tiles leave the product unchanged to the bit, across bands", {
  set.seed(3)
  x <- sparse_setting(270001, 3, 0.2)
  graph <- as_coterie_graph(x)
  for (width in c(2, 4)) {
    block <- matrix(rnorm(nrow(x) * width), width)
    tiled <- engine(probe_product_cpp, graph, block, TRUE)
    expect_true(identical(tiled, engine(probe_product_cpp, graph, block, FALSE)))
    expect_lt(max(abs(tiled - as.matrix(block %*% x))), 1e-5)
  }
})

test_that("components equal igraph's", {
  set.seed(4)
  for (degree in rep(c(0.5, 1, 2, 6), 10)) {
    g <- sample_blocks(c(150, 100, 50), diag(3), mean_degree = degree)
    expect_equal(engine(probe_components_cpp, as_coterie_graph(g)), igraph::components(g)$membership)
  }
})
