test_that("without noise the graph is the forest that its attributes describe", {
  set.seed(1)
  graphs <- list(sample_planted_forest(c(50, 1, 2, 30), -0.9), sample_random_forest_graph(83, 4, Inf))
  for (g in graphs) {
    vertices <- igraph::vertex_attr(g)
    roots <- which(vertices$arrival == 1)
    expect_equal(igraph::ecount(g), 83 - 4)
    expect_equal(misclustering(g, igraph::components(g)$membership), 0)
    expect_equal(vertices$depth, apply(igraph::distances(g, roots), 2, min))
    for (own in split(vertices$arrival, vertices$community)) expect_setequal(own, seq_along(own))
    ends <- igraph::as_edgelist(g)
    later <- vertices$arrival[ends[, 1]] > vertices$arrival[ends[, 2]]
    expect_identical(later, vertices$depth[ends[, 1]] > vertices$depth[ends[, 2]])
  }
  expect_identical(tabulate(planted_labels(graphs[[1]])), c(50L, 1L, 2L, 30L))
})

test_that("the share of leaves is (2 + alpha) / (3 + 2 alpha)", {
  set.seed(2)
  for (alpha in c(-0.9, -0.5, 0, 2, Inf)) {
    expected <- if (is.finite(alpha)) (2 + alpha) / (3 + 2 * alpha) else 1 / 2
    forests <- list(
      sample_planted_forest(c(5e4, 5e4), alpha, output = "graph"),
      sample_random_forest_graph(1e5, 3, alpha, output = "graph")
    )
    for (x in forests) expect_equal(mean(diff(x$offsets) == 1), expected, tolerance = 0.01)
  }
})

test_that("the fourth node joins the middle of a path with probability (2 + alpha) / (4 + 3 alpha)", {
  set.seed(3)
  for (alpha in c(-0.8, 1)) {
    x <- sample_planted_forest(rep(4, 20000), alpha, output = "graph")
    expect_equal(sum(diff(x$offsets) == 3) / 20000, (2 + alpha) / (4 + 3 * alpha), tolerance = 0.025)
  }
})

test_that("trees that compete have the sizes of a Polya urn", {
  set.seed(4)
  # Uniform attachment to two trees of 2 gives Beta(2, 2) shares, whose variance is 1 / 20.
  shares <- replicate(1500, mean(sample_random_forest_graph(400, 2, Inf, output = "graph")$planted == 1))
  expect_equal(c(mean(shares), var(shares)), c(1 / 2, 1 / 20), tolerance = 0.04)
})

test_that("noise joins each other pair with probability theta, and the order leaks nothing", {
  set.seed(5)
  g <- sample_planted_forest(c(1000, 1000), theta = 0.01)
  in_tree <- igraph::edge_attr(g, "in_tree")
  expect_equal(sum(in_tree), 1998)
  expect_equal(igraph::components(igraph::delete_edges(g, which(!in_tree)))$no, 2)
  expect_lt(abs(sum(!in_tree) - 0.01 * (1999000 - 1998)), 4 * sqrt(19970))
  expect_lt(max(abs(cor(1:2000, as.data.frame(igraph::vertex_attr(g))))), 0.09)
  expect_equal(igraph::ecount(sample_planted_forest(c(4, 3), theta = 1)), 21)
})

test_that("bad models are refused", {
  expect_refusal(sample_planted_forest(5, alpha = -1), "`alpha` must be a number above -1")
  expect_refusal(sample_planted_forest(5, theta = 2), "`theta` must be")
  expect_refusal(sample_random_forest_graph(5, 3), "`k` must be a whole number from 1 to 2")
})
