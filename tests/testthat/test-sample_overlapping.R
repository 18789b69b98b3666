test_that("the memberships are as asked, in every form of output", {
  draw <- function(output, threads) {
    set.seed(1)
    sample_overlapping(600, 12, overlap = 0.25, memberships = 3, output = output, threads = threads)
  }
  g <- draw("igraph", 1)
  members <- planted_members(g)
  expect_identical(tabulate(tabulate(members$node)), c(450L, 0L, 150L))
  expect_identical(anyDuplicated(members[1:2]), 0L)
  expect_equal(as.vector(rowsum(members$share, members$node)), rep(1, 600))
  expect_identical(tabulate(planted_labels(g)), rep(50L, 12))
  # Neither a node's first community nor its number of them follows its place.
  expect_lt(abs(stats::cor(1:600, planted_labels(g))), 4 / sqrt(600))
  expect_lt(abs(stats::cor(1:600, tabulate(members$node))), 4 / sqrt(600))
  for (output in c("matrix", "graph")) {
    other <- draw(output, 2)
    expect_identical(planted_members(other), members)
    expect_identical(as_coterie_graph(other)$neighbors, as_coterie_graph(g)$neighbors)
  }
  expect_identical(planted_members(sample_blocks(c(3, 2), diag(2)))$share, rep(1, 5))
})

test_that("pairs are joined as often as the model says, by what they have in common", {
  set.seed(2)
  n <- 800
  weights <- rep(c(1, 3), n / 2)
  g <- sample_overlapping(n, 8, overlap = 0.5, mixing = 0.3, mean_degree = 24, degree_weights = weights)
  members <- planted_members(g)
  shares <- as.matrix(Matrix::sparseMatrix(members$node, as.integer(members$cluster), x = members$share))
  expected_ends <- 12 * weights * cbind(0.7 * shares, 0.3)
  absent <- 1
  for (ends in asplit(expected_ends, 2)) {
    absent <- absent * (1 - outer(ends, ends) / (sum(ends) - sum(ends^2) / sum(ends)))
  }
  pairs <- upper.tri(absent)
  kind <- paste(tcrossprod(shares)[pairs], outer(weights, weights)[pairs])
  expected <- tapply(1 - absent[pairs], kind, sum)
  seen <- tapply(as.matrix(igraph::as_adjacency_matrix(g))[pairs], kind, sum)
  expect_lt(max(abs(seen - expected) / sqrt(expected)), 4)
})

test_that("a sparse graph has the mean degree and the mixing that were asked for", {
  set.seed(3)
  g <- sample_overlapping(20000, 20, overlap = 0, mixing = 0.4, mean_degree = 6)
  ends <- matrix(planted_labels(g)[igraph::as_edgelist(g)], ncol = 2)
  expect_lt(abs(nrow(ends) - 60000), 4 * sqrt(60000))
  # One random edge in 20 falls inside a community.
  across <- 60000 * 0.4 * 19 / 20
  expect_lt(abs(sum(ends[, 1] != ends[, 2]) - across), 4 * sqrt(across))
})

test_that("the smallest graphs can be drawn, and impossible ones are refused", {
  expect_equal(igraph::vcount(sample_overlapping(1, 1, mean_degree = 0)), 1)
  expect_equal(igraph::ecount(sample_overlapping(5, 5, overlap = 0, mixing = 0, mean_degree = 2)), 0)
  expect_error(sample_overlapping(100), "`k` must be", class = "coterie_error")
  expect_error(sample_overlapping(100, 2, memberships = 3), "cannot be in 3", class = "coterie_error")
  expect_error(sample_overlapping(100, 2, overlap = 2), "`overlap` must be", class = "coterie_error")
  expect_error(sample_overlapping(100, 2, degree_weights = double(100)), "all 0", class = "coterie_error")
})
