test_that("a node keeps its block with the chance stay + (1 - stay) * its share", {
  set.seed(1)
  series <- sample_snapshots(c(3000, 1000), diag(2), periods = 3, stay = 0.6, mean_degree = 1, output = "graph")
  labels <- vapply(series, planted_labels, integer(4000))
  expect_identical(tabulate(labels[, 1]), c(3000L, 1000L))
  kept <- tapply(labels[, 2:3] == labels[, 1:2], labels[, 1:2], mean)
  expect_equal(as.vector(kept), 0.6 + 0.4 * c(0.75, 0.25), tolerance = 0.03)
})

test_that("the edges follow each period's labels, and the nodes keep their activity", {
  set.seed(1)
  labels <- matrix(sample(c(1:3, NA), 1200, TRUE), 400, 3)
  labels[, 2] <- NA
  activity <- rep(c(1, 4), 200)
  series <- sample_snapshots(labels = labels, probs = diag(3), degree_weights = activity, mean_degree = 20)
  expect_null(series[[2]])
  for (period in c(1, 3)) {
    graph <- series[[period]]
    nodes <- as.integer(igraph::V(graph)$name)
    expect_identical(nodes, which(!is.na(labels[, period])))
    expect_identical(unname(planted_labels(graph)), labels[nodes, period])
    ends <- igraph::as_edgelist(graph, names = FALSE)
    expect_identical(labels[nodes[ends[, 1]], period], labels[nodes[ends[, 2]], period])
    degrees <- tapply(igraph::degree(graph), activity[nodes], mean)
    expect_equal(degrees[[2]] / degrees[[1]], 4, tolerance = 0.1)
  }
})

test_that("bad arguments are refused", {
  expect_refusal(sample_snapshots(probs = diag(2)), "Give `sizes` or `labels`")
  expect_refusal(sample_snapshots(c(5, 5), diag(3)), "`probs`")
  expect_refusal(sample_snapshots(c(5, 5), diag(2), stay = 1.5), "`stay`")
  expect_refusal(sample_snapshots(labels = matrix(1:3), probs = diag(2)), "a block from 1 to 2")
  expect_refusal(sample_snapshots(c(5, 5), diag(2), bipartite = TRUE), "a list of two")
})
