# Each fixture was saved by the release that introduced its format, from the karate club with
# vertices named m1 to m34. They are never written again.
saved <- function(name) {
  readRDS(testthat::test_path("fixtures", paste0(name, ".rds")))
}

# Those with weights have these, in the order of the edges.
saved_weights <- function() {
  rep_len(c(1, 2.5, 4, 0.5, 9), 78)
}

test_that("a saved graph opens whole", {
  graph <- as_coterie_graph(saved("graph-1"))
  expect_identical(graph$nodes, paste0("m", 1:34))
  expect_identical(adjacency_of(graph), adjacency_of(as_coterie_graph(karate())))
})

test_that("saved fits open whole", {
  first <- c("auto", "bp", "distance", "gibbs", "pl", "predictive", "spar", "spar_tree", "spectral")
  names <- paste0("fit-", c(paste0(first, "-1"), "pl-2", "multilevel-3", "pl-4", "multilevel-4", "predictive-6"))
  names <- c(names, "fit-blocks-7")
  expect_setequal(list.files(test_path("fixtures"), "^fit-"), paste0(c(names, "fit-directed-5", "fit-modes-5"), ".rds"))
  expect_length(cut_level(saved("fit-multilevel-3"), k = 2), 2)
  # Format 6 leaves out the nodes that are sure of their labels.
  expect_true(length(saved("fit-predictive-6")$posterior$doubtful) %in% 1:33)
  for (name in names) {
    fit <- saved(name)
    expect_valid_fit(fit, 34)
    expect_identical(augment(fit)$node, paste0("m", 1:34))
    weights <- if (endsWith(name, "-4")) saved_weights()
    expect_equal(glance(fit)$modularity, igraph::modularity(karate(), membership(fit), weights = weights))
    expect_equal(sum(tidy(fit, "blocks")$edges), 78)
    expect_output(print(summary(fit)), "m34")
    expect_true(predict(fit, data.frame("new", "m1"))$.informed)
    if (!anyNA(augment(fit)$.probability)) {
      expect_equal(membership_probs(fit)[cbind(1:34, membership(fit))], augment(fit)$.probability)
    }
  }
})

test_that("a saved store opens whole", {
  store <- open_graph_store(test_path("fixtures", "store-1"), verify = TRUE)
  graph <- as_coterie_graph(saved("graph-1"))
  expect_identical(as_coterie_graph(store)$nodes, graph$nodes)
  expect_identical(adjacency_of(as_coterie_graph(store)), adjacency_of(graph))
  expect_identical(seeded(cluster_pl(store, 2)), seeded(cluster_pl(graph, 2)))
})

test_that("a saved graph, store and fits with weights open whole", {
  expected <- weighted_adjacency(as_coterie_graph(karate(), weights = saved_weights()))
  for (x in list(saved("graph-2"), open_graph_store(test_path("fixtures", "store-2"), verify = TRUE))) {
    expect_identical(weighted_adjacency(as_coterie_graph(x)), expected)
  }
  for (fit in list(saved("fit-pl-4"), cut_level(saved("fit-multilevel-4"), 1))) {
    expect_equal(sum(tidy(fit, "blocks")$weight), sum(saved_weights()))
    expect_true(predict(fit, data.frame(from = "new", to = "m1", weight = 3))$.informed)
  }
})

test_that("a saved graph, store and fit with direction or two modes open whole", {
  a <- unname(as.matrix(igraph::as_adjacency_matrix(karate())))
  opened <- function(name) {
    list(saved(paste0("graph-", name)), open_graph_store(test_path("fixtures", paste0("store-", name)), verify = TRUE))
  }
  dense <- function(x) unname(as.matrix(igraph::as_adjacency_matrix(as.igraph(as_coterie_graph(x)))))
  # Each edge goes from the lower member to the higher.
  for (x in opened("3")) expect_equal(dense(x), a * upper.tri(a))
  # Each member is a row, and a column too.
  for (x in opened("modes-3")) expect_equal(dense(x), kronecker(1 - diag(2), a))
  directed <- saved("fit-directed-5")
  expect_valid_fit(directed, 34)
  expect_identical(nrow(tidy(directed, "blocks")), 4L)
  expect_equal(sum(tidy(directed, "blocks")$edges), 78)
  expect_true(predict(directed, data.frame("new", "m34"))$.informed)
  modes <- saved("fit-modes-5")
  expect_valid_fit(modes, 68)
  expect_identical(as.integer(augment(modes)$.mode), rep(1:2, each = 34))
  expect_identical(as.character(predict(modes, data.frame("new", "m1"))$.mode), "row")
})
