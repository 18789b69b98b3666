block_edges <- function(x) {
  z <- indicator(planted_labels(x), max(planted_labels(x)))
  ends <- as.matrix(Matrix::crossprod(z, x %*% z))
  ends / (1 + diag(nrow(ends)))
}

test_that("edge counts per pair of blocks match their binomial expectations", {
  set.seed(1)
  probs <- rbind(c(0.02, 0.001, 0), c(0.001, 0.05, 0.01), c(0, 0.01, 0.3))
  # 3000 * 2999 / 2, 3000 * 1000, 3000 * 500, 1000 * 999 / 2, 1000 * 500 and 500 * 499 / 2 pairs.
  pairs <- rbind(c(4498500, 3e6, 1.5e6), c(3e6, 499500, 5e5), c(1.5e6, 5e5, 124750))
  counts <- block_edges(sample_blocks(c(3000, 1000, 500), probs, output = "matrix"))
  expect_true(all(abs(counts - pairs * probs) <= 4 * sqrt(pairs * probs * (1 - probs))))
})

test_that("each pair is joined with probability min(1, w w P), faint pairs included", {
  set.seed(2)
  weights <- c(3, 1.1, 1, 0.5, 0.05, 0, 2, 0.9, 0.2, 0.01)
  blocks <- rep(1:2, c(6, 4))
  probs <- rbind(c(0.4, 0.1), c(0.1, 0.7))
  expected <- pmin(tcrossprod(weights) * probs[blocks, blocks], 1) * (1 - diag(10))
  seen <- Reduce(`+`, lapply(1:3000, function(i) {
    graph <- sample_blocks(c(6, 4), probs, degree_weights = weights, output = "graph")
    at <- match(weights, attr(graph, "degree_weight"))
    adjacency_of(graph)[at, at]
  }))
  expect_true(all(seen >= qbinom(1e-5, 3000, expected) & seen <= qbinom(1 - 1e-5, 3000, expected)))
})

test_that("degrees have the means and the spread that the weights imply", {
  set.seed(3)
  # Weights 1 and 4 in equal numbers average 2.5, so mean degree 10 splits into 4 and 16.
  g <- sample_blocks(c(2e4, 2e4), diag(2) + 1, degree_weights = rep(c(1, 4), 2e4), mean_degree = 10)
  degrees <- split(igraph::degree(g), igraph::vertex_attr(g, "degree_weight"))
  expect_equal(unname(sapply(degrees, mean)), c(4, 16), tolerance = 0.01)
  expect_equal(unname(sapply(degrees, var)), c(4, 16), tolerance = 0.04)
})

test_that("pair counts may pass 2^31", {
  set.seed(4)
  counts <- block_edges(sample_blocks(c(46342, 46342), 1e-5 * (1 - diag(2)), output = "matrix"))
  expect_lt(abs(counts[1, 2] - 21475.8), 4 * sqrt(21475.8))
})

test_that("probabilities 0 and 1 are exact, and mean_degree counts no pair of a node with itself", {
  expect_identical(block_edges(sample_blocks(c(5, 3), diag(2), output = "matrix")), diag(c(10, 3)))
  expect_equal(igraph::ecount(sample_blocks(6, 7, mean_degree = 5)), 15)
  expect_equal(igraph::ecount(sample_blocks(1, 1)), 0)
  expect_equal(igraph::ecount(sample_blocks(4, 1, degree_weights = rep(0, 4))), 0)
})

test_that("the three outputs are one valid graph, whose order leaks no label", {
  draw <- function(output) {
    set.seed(5)
    sample_blocks(c(600, 400), diag(0.02, 2) + 0.002, output = output)
  }
  x <- draw("matrix")
  expect_true(methods::validObject(x) && Matrix::isSymmetric(x))
  expect_identical(as_coterie_graph(x), draw("graph"))
  expect_identical(as_coterie_graph(draw("igraph")), draw("graph"))
  expect_identical(tabulate(planted_labels(x)), c(600L, 400L))
  expect_lt(abs(cor(planted_labels(x), 1:1000)), 0.12)
})

test_that("bad models are refused", {
  expect_refusal(sample_blocks(c(5, 0), diag(2)), "`sizes` must be whole numbers of at least 1, not 0")
  expect_refusal(sample_blocks(c(2e9, 2e9), diag(2)), "at most 2,147,483,647 nodes")
  expect_refusal(sample_blocks(c(5, 5), diag(3)), "a 2 x 2 numeric matrix")
  expect_refusal(sample_blocks(c(5, 5), rbind(1:0, 1)), "symmetric")
  expect_refusal(sample_blocks(5, NA_real_), "`probs` must be")
  expect_refusal(sample_blocks(5, 2), "at most 1")
  expect_refusal(sample_blocks(5, 0, mean_degree = 1), "allows no edge")
  expect_refusal(sample_blocks(5, 1, mean_degree = 9), "`mean_degree` must be")
  expect_refusal(sample_blocks(5, 1, degree_weights = 1:4), "5 numbers")
  expect_refusal(sample_blocks(2, 1, degree_weights = c(1, -1)), "not -1")
  expect_refusal(planted_labels(karate()), "no planted labels")
})

test_that("weights are drawn for the blocks of each edge, in every form", {
  draw <- function(output) {
    set.seed(1)
    sample_blocks(c(30, 20, 10), matrix(0.3, 3, 3), weights = function(a, b) 10 * a + b, output = output)
  }
  z <- planted_labels(draw("graph"))
  a <- weighted_adjacency(draw("graph"))
  expect_equal(a, (a > 0) * (10 * outer(z, z, pmin) + outer(z, z, pmax)))
  expect_equal(unname(as.matrix(draw("matrix"))), a, ignore_attr = TRUE)
  expect_equal(unname(as.matrix(draw("igraph")[])), a)
  expect_refusal(sample_blocks(9, 1, weights = 2), "a function of two blocks")
  expect_refusal(sample_blocks(9, 1, weights = function(a, b) 1), "1 weight for 36 edges")
  expect_refusal(sample_blocks(9, 1, weights = function(a, b) -a), "Edge 1 has the weight -1")
})
