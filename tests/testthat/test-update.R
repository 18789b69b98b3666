two_months <- function(labels, ratio = 15, degree = 15, ...) {
  k <- max(unlist(labels), na.rm = TRUE)
  sample_snapshots(labels = labels, probs = diag(ratio - 1, k) + 1, mean_degree = degree, ...)
}

cluster_names <- function(fit) {
  as.character(augment(fit)$.cluster)
}

test_that("the nodes that changed community move, and the others stay", {
  set.seed(1)
  labels <- matrix(rep(1:5, 200), 1000, 2)
  movers <- sample(1000, 100)
  labels[movers, 2] <- labels[movers, 1] %% 5 + 1
  labels[1:30, 1] <- labels[31:60, 2] <- NA
  series <- two_months(labels)
  fit <- cluster_auto(series[[1]])
  later <- update(fit, series[[2]])
  expect_valid_fit(later, 970)
  nodes <- augment(later)
  moved <- as.character(nodes$.cluster) != nodes$.before
  changed <- as.integer(nodes$node) %in% movers
  expect_gte(mean(moved[changed], na.rm = TRUE), 0.9)
  expect_lte(misclustering(series[[2]], later), misclustering(series[[2]], cluster_auto(series[[2]])) + 0.002)
  expect_identical(nodes$node[is.na(moved)], as.character(1:30))
  expect_setequal(levels(nodes$.cluster), as.character(1:5))
})

test_that("a node stays where the new edges are too few to move it, unlike from a warm start", {
  set.seed(1)
  labels <- matrix(rep(1:4, 250))
  fit <- cluster_auto(two_months(labels, degree = 25)[[1]])
  thin <- two_months(labels, ratio = 6, degree = 4)[[1]]
  expect_gt(misclustering(thin, cluster_multilevel(thin, 4, init = fit)), 0.2)
  expect_gte(share_kept(fit, update(fit, thin)), 0.99)
})

test_that("a new community gets a new name, and a name is never used again", {
  set.seed(1)
  labels <- matrix(rep(1:5, c(120, 100, 80, 60, 150)), 510, 4)
  labels[labels[, 1] == 3, 2:4] <- NA
  labels[labels[, 1] == 4, 1:2] <- NA
  labels[labels[, 1] == 5, 1:3] <- NA
  series <- two_months(labels, ratio = 30)
  fits <- Reduce(update, series[-1], cluster_auto(series[[1]]), accumulate = TRUE)
  expect_identical(lapply(fits, function(fit) sort(unique(cluster_names(fit)))), list(
    c("1", "2", "3"), c("1", "2"), c("1", "2", "4"), c("1", "2", "4", "5")
  ))
  # The largest is the first, whatever its name.
  expect_identical(unique(cluster_names(fits[[4]])[membership(fits[[4]]) == 1]), "5")
})

test_that("communities split and merge, unless k was given", {
  set.seed(1)
  labels <- matrix(rep(1:3, c(200, 120, 80)), 400, 2)
  labels[131:200, 2] <- 4
  labels[321:400, 2] <- 2
  series <- two_months(labels, ratio = 30, degree = 20)
  later <- update(cluster_auto(series[[1]]), series[[2]])
  expect_identical(cluster_names(later), as.character(labels[, 2]))
  expect_true(all(cluster_names(update(cluster_auto(series[[1]], 3), series[[2]])) %in% 1:3))
})

test_that("a fit of any shape, on a graph of any kind, keeps its names on the same graph", {
  set.seed(1)
  for (case in fits_of_each_kind()) {
    later <- quietly(update(case$fit, case$graph))
    expect_gte(share_kept(case$fit, later), 0.95)
    expect_identical(later$node_modes, case$fit$node_modes)
    expect_identical(is.null(later$weighting), is.null(case$fit$weighting))
    expect_output(print(summary(later)), "an update of")
    expect_equal(sum(tidy(later)$size), later$vcount)
  }
})

test_that("known classes keep their names, and the result does not depend on the threads", {
  set.seed(1)
  series <- two_months(matrix(rep(1:2, each = 100), 200, 2))
  fit <- cluster_auto(series[[1]], known = c("1" = "left", "200" = "right"))
  expect_identical(cluster_names(update(fit, series[[2]])), rep(c("left", "right"), each = 100))
  expect_identical(seeded(update(fit, series[[2]], threads = 1)), seeded(update(fit, series[[2]], threads = 2)))
})

test_that("on a real network, an update keeps the names and nearly all the evidence", {
  skip_on_cran()
  set.seed(1)
  graphs <- before_and_after(labelled_network("facebook_pages")$graph)
  fit <- cluster_auto(graphs[[1]])
  later <- update(fit, graphs[[2]])
  expect_gte(share_kept(fit, later), 0.95)
  expect_gte(later$evidence / cluster_auto(graphs[[2]])$evidence, 0.98)
})

test_that("what cannot be updated is refused", {
  fit <- cluster_auto(karate())
  expect_refusal(update(fit), "`x` is missing")
  expect_refusal(update(fit, igraph::make_ring(5)), "no names to match them by")
  expect_refusal(update(cluster_spar(karate(), 2), karate()), "match_labels()")
  named <- cluster_auto(data.frame(from = c("a", "b", "c"), to = c("b", "c", "a")))
  expect_refusal(update(named, data.frame(from = c("x", "y"), to = c("y", "z"))), "lacks 3 nodes")
  expect_valid_fit(update(fit, igraph::make_empty_graph(34, directed = FALSE)), 34)
})
