named_path <- function(names) {
  igraph::set_vertex_attr(igraph::make_ring(length(names), circular = FALSE), "name", value = names)
}

test_that("transitions count the nodes that stayed, moved, came and went", {
  found <- transitions(c(a = "x", b = "x", c = "y", d = "y"), c(e = 2, c = 1, b = 1, a = 1))
  expect_identical(as.character(found$from), c("x", "y", "y", NA))
  expect_identical(as.character(found$to), c("1", "1", NA, "2"))
  expect_identical(found$nodes, c(2L, 1L, 1L, 1L))
  set.seed(1)
  before <- sample(5, 200, TRUE)
  after <- sample(7, 200, TRUE)
  expect_equal(c(stats::xtabs(nodes ~ from + to, transitions(before, after))), c(table(before, after)))
  expect_refusal(transitions(1:3, 1:4), "no names to match them by")
})

test_that("as many nodes keep their community's name as under the best of all matchings", {
  set.seed(1)
  orders <- as.matrix(expand.grid(1:3, 1:3, 1:3))
  orders <- orders[apply(orders, 1, anyDuplicated) == 0, ]
  for (i in 1:20) {
    labels <- rep(1:3, c(14, 12, 10))
    earlier <- ifelse(stats::runif(36) < 0.6, sample(3)[labels], sample(3, 36, TRUE))
    matched <- match_labels(fit_with(igraph::make_ring(36), labels), earlier)
    best <- max(apply(orders, 1, function(order) sum(order[labels] == earlier)))
    expect_identical(sum(as.character(augment(matched)$.cluster) == earlier), best)
    expect_identical(matched$membership, labels)
  }
})

test_that("a community of new nodes, and the lesser part of a split, get numbers that were never used", {
  earlier <- stats::setNames(rep(c("7", "sales"), c(5, 3)), letters[1:8])
  fit <- match_labels(fit_with(named_path(c("a", "b", "c", "d", "e", "z")), rep(1:3, 3:1)), earlier)
  expect_identical(levels(augment(fit)$.cluster), c("7", "8", "9"))
  shrunk <- match_labels(fit_with(named_path(c("a", "b")), c(1, 1)), fit)
  grown <- match_labels(fit_with(named_path(c("a", "b", "y")), c(1, 1, 2)), shrunk)
  expect_identical(as.character(tidy(grown)$cluster), c("7", "10"))
})

test_that("two labellings can be compared on the nodes that they share", {
  truth <- c(a = 1, b = 1, c = 2, d = 2, e = 3)
  estimate <- c(z = 1, d = 1, c = 2, b = 2, a = 2)
  for (compare in list(misclustering, nmi, ami)) {
    expect_equal(compare(truth, estimate, shared = TRUE), compare(c(1, 1, 2, 2), c(2, 2, 2, 1)))
    expect_refusal(compare(truth, estimate), "`shared = TRUE`")
    expect_refusal(compare(truth, c(z = 1), shared = TRUE), "lacks 1 node")
  }
})

test_that("`init` and `known` take a changed set of nodes, and say so", {
  set.seed(1)
  graphs <- before_and_after(sample_blocks(c(100, 100), diag(0.3, 2) + 0.01))
  fit <- cluster_auto(graphs[[1]])
  for (method in list(cluster_auto, cluster_multilevel, cluster_pl, cluster_bp)) {
    expect_message(later <- method(graphs[[2]], 2, init = fit), "has 6 nodes that the graph lacks and lacks 6 nodes")
    expect_identical(misclustering(graphs[[2]], later), 0)
  }
  expect_message(later <- cluster_pl(local_store(graphs[[2]]), 2, init = fit), "lacks 6 nodes")
  expect_identical(misclustering(graphs[[2]], later), 0)
  expect_message(later <- cluster_auto(graphs[[2]], known = membership(fit)), "6 nodes that the graph lacks")
  expect_identical(sum(augment(later)$.known), 188L)
})
