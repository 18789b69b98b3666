test_that("it agrees with the definition, also where a community holds most of the nodes", {
  set.seed(1)
  for (case in 1:150) {
    n <- sample(4:40, 1)
    draw <- function() lapply(sample(n - 1, sample(5, 1), replace = TRUE), sample, x = n)
    a <- draw()
    b <- draw()
    all_nodes <- data.frame(node = c(unlist(a), seq_len(n)), cluster = c(rep(seq_along(a), lengths(a)), rep(NA, n)))
    expect_equal(onmi(all_nodes, b), twin_onmi(a, b, n))
  }
  # These two share no node, and yet each says something about the other.
  apart <- onmi(c(1, rep(NA, 99)), list(2:91))
  expect_gt(apart, 0)
  expect_equal(apart, twin_onmi(list(1), list(2:91), 100))
})

test_that("it gives what cdlib 0.4.0 gives", {
  expect_equal(onmi(list(1:6, 5:10), list(1:5, 6:10)), 0.609986547011, tolerance = 1e-9)
  truth <- list(1:8, 6:14, c(1, 13:20))
  expect_equal(onmi(truth, list(1:10, 9:12, 12:20, c(2, 4, 19))), 0.429843984816, tolerance = 1e-9)
})

test_that("every form of the same communities scores 1, and the order of the arguments does not matter", {
  sets <- list(x = c("a", "b", "c"), y = c("c", "d"), z = c("e", "a"))
  table <- data.frame(node = unlist(sets), cluster = rep(names(sets), lengths(sets)))
  belongs <- unclass(table(table))
  forms <- list(
    rev(sets), table[7:1, 2:1], stats::setNames(table, c("who", "where")), rbind(table, table), belongs, belongs > 0,
    Matrix::Matrix(belongs, sparse = TRUE), lapply(sets, factor), c(sets, list(NULL))
  )
  for (form in forms) expect_equal(onmi(sets, form), 1)
  labels <- c(e = 1, d = 2, c = 2, b = 1, a = 1)
  expect_equal(onmi(sets, labels), twin_onmi(list(1:3, 3:4, c(5, 1)), list(c(1, 2, 5), 3:4), 5))
  expect_equal(onmi(labels, sets), onmi(sets, labels))
  karate <- igraph::make_graph("Zachary")
  set.seed(1)
  for (fit in list(cluster_pl(karate, 2), igraph::cluster_louvain(karate))) {
    expect_equal(onmi(fit, split(1:34, membership(fit))), 1)
  }
})

test_that("`covered` leaves out the nodes whose communities are unknown", {
  truth <- list(1:4, 4:8)
  found <- list(c(1:4, 9), c(5:8, 10), 11:12)
  expect_equal(onmi(truth, found), twin_onmi(truth, found, 12))
  expect_equal(onmi(truth, found, covered = TRUE), twin_onmi(truth, list(1:4, 5:8), 8))
})

test_that("covers that say nothing have a score", {
  expect_identical(onmi(rep(1, 5), list(1:5)), 1)
  expect_identical(onmi(list(1:2, 3:5), list(1:5)), 0)
  expect_identical(onmi(list(1:2, 3:5), list()), 0)
})

test_that("it takes tens of thousands of communities", {
  pairs <- rep(1:30000, each = 2)
  h <- function(size) -size * log(size / 60000) - (60000 - size) * log(1 - size / 60000)
  # Each pair lies in one set of four. What the pair leaves unknown of that is which two of the others are in it.
  mutual <- h(4) + 2 * log(2 / 59998) + 59996 * log(59996 / 59998)
  expect_equal(onmi(pairs, (pairs + 1) %/% 2), 45000 * mutual / 2 / (30000 * h(2)))
})

test_that("bad input is refused by name", {
  refused <- function(code, text) expect_error(code, text, class = "coterie_error")
  refused(onmi(1:3), "`estimate` must be")
  refused(onmi(1:3, 1:4), "has 4 nodes")
  refused(onmi(list(c("a", "b")), list(1:2)), "has no node of")
  refused(onmi(list(c(1, NA)), 1:2), "member that is NA")
  refused(onmi(list(list(1)), 1:2), "Each element of `truth`")
  refused(onmi(data.frame(a = 1, b = 2, c = 3), 1), "needs the columns")
  refused(onmi(matrix(0.5, 2, 2), 1:2), "only 0 and 1")
  refused(onmi(c(a = 1, a = 2), 1:2), "more than once")
  refused(onmi(list(), list()), "no nodes to compare")
  refused(onmi(sum, 1), "`truth` must be")
})
