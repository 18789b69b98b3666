permutations <- function(k) {
  all <- as.matrix(expand.grid(rep(list(seq_len(k)), k)))
  all[apply(all, 1, anyDuplicated) == 0, , drop = FALSE]
}

test_that("misclustering equals the best of all relabellings", {
  set.seed(1)
  relabellings <- permutations(5)
  for (trial in 1:200) {
    n <- sample(c(6, 15, 60), 1)
    a <- sample(sample(5, 1), n, replace = TRUE)
    b <- sample(sample(5, 1), n, replace = TRUE)
    expect_equal(misclustering(a, b), min(apply(relabellings, 1, function(to) mean(to[b] != a))))
  }
})

test_that("the matching is exact where the greedy one is not, and at any k", {
  # The table is (5 4; 4 0): greedy keeps 5, the best keeps 8.
  expect_equal(misclustering(rep(c(1, 1, 2), c(5, 4, 4)), rep(c(1, 2, 1), c(5, 4, 4))), 5 / 13)
  set.seed(2)
  expect_equal(misclustering(1:1e5, sample(1e5)), 0)
  a <- sample(300, 3000, replace = TRUE)
  b <- sample(200, 3000, replace = TRUE)
  counts <- unclass(table(a, b))
  cells <- which(counts > 0, arr.ind = TRUE)
  bipartite <- igraph::make_graph(rbind(cells[, 1], 300 + cells[, 2]), n = 500, directed = FALSE)
  best <- igraph::max_bipartite_match(bipartite, 1:500 > 300, counts[cells])$matching_weight
  expect_equal(misclustering(a, b), 1 - best / 3000)
})

test_that("nmi matches values derived by hand, and igraph's", {
  # The entropies are 1 bit and 2 bits, and the second labelling refines the first.
  expect_equal(nmi(c(1, 1, 2, 2), 1:4), 2 / 3)
  expect_equal(nmi(c(1, 1, 2, 2), 1:4, "joint"), 1 / 2)
  expect_equal(nmi(c(1, 1, 2, 2), c(1, 2, 1, 2)), 0)
  expect_equal(nmi(c(1, 1), c(3, 3)), 1)
  set.seed(3)
  a <- sample(4, 50, replace = TRUE)
  b <- sample(6, 50, replace = TRUE)
  expect_equal(nmi(a, b), igraph::compare(a, b, "nmi"))
})

test_that("nodes are matched by name, and a subset takes its own relabelling", {
  truth <- c(a = "x", b = "x", c = "y", d = "y", e = "y")
  expect_equal(misclustering(truth, c(d = 0, a = 1, c = 0, b = 1)), 0)
  expect_equal(nmi(truth, rev(factor(truth))), 1)
  estimate <- c(e = 1, d = 1, c = 2, b = 2, a = 1)
  expect_equal(misclustering(truth, estimate), 2 / 5)
  for (subset in list(c("a", "c"), c(1, 3), c(TRUE, FALSE, TRUE, FALSE, FALSE), -c(2, 4, 5))) {
    expect_equal(misclustering(truth, estimate, subset), 0)
  }
})

test_that("labellings that cannot be compared are refused", {
  expect_refusal(misclustering(1:3, 1:2), "`truth` has 3 labels, but `estimate` has 2")
  expect_refusal(misclustering(c(1, NA), 1:2), "no label for node 2")
  expect_refusal(misclustering(c(a = 1), c(b = 1)), "lacks 1 node, such as \"b\"")
  expect_refusal(misclustering(1:2, 1:2, subset = 3), "`subset` must be")
  expect_refusal(misclustering(1:2, 1:2, subset = c(FALSE, FALSE)), "no nodes")
  expect_refusal(nmi(list(1), 1), "`truth` must be")
  expect_refusal(nmi(1, 1, "max"), "\"mean\" or \"joint\"")
})

test_that("ami() equals its definition, with the expectation taken over every permutation", {
  permutations <- function(x) {
    if (length(x) == 1) list(x) else unlist(lapply(seq_along(x), \(i) lapply(permutations(x[-i]), c, x[i])), FALSE)
  }
  entropy <- function(...) {
    p <- prop.table(tabulate(interaction(..., drop = TRUE)))
    -sum(p * log(p))
  }
  set.seed(3)
  for (trial in 1:4) {
    a <- c(1, 2, sample(3, 4, replace = TRUE))
    b <- c(sample(4, 4, replace = TRUE), 1, 2)
    information <- function(b) entropy(a) + entropy(b) - entropy(a, b)
    expected <- mean(vapply(permutations(b), information, double(1)))
    expect_equal(ami(a, b), (information(b) - expected) / ((entropy(a) + entropy(b)) / 2 - expected))
  }
})

test_that("ami() is 1 for equal labellings, and near 0 for unrelated ones however fine", {
  set.seed(4)
  for (labels in list(rep(1, 5), 1:5, c(1, 1, 2))) expect_equal(ami(labels, letters[labels]), 1)
  expect_equal(ami(rep(1, 6), rep(1:2, 3)), 0)
  a <- sample(5000, 1e5, replace = TRUE)
  expect_lt(abs(ami(a, sample(a))), 0.002)
  expect_gt(nmi(a, sample(a)), 0.5)
})
