skip_if_not_installed("tidygraph")

# Cliques of 5 and 8 nodes, interleaved and joined by one edge. The first node is in the smaller.
clique_of <- c(2L, 1L, 2L, 1L, 1L, 2L, 1L, 2L, 1L, 1L, 2L, 1L, 1L)

two_cliques <- function(..., directed = FALSE) {
  ends <- rbind(t(utils::combn(which(clique_of == 1), 2)), t(utils::combn(which(clique_of == 2), 2)), 1:2)
  nodes <- tibble::tibble(id = 1:13, ...)
  tidygraph::tbl_graph(nodes, data.frame(from = ends[, 1], to = ends[, 2]), directed = directed)
}

groups_of <- function(graph, ...) {
  set.seed(1)
  tidygraph::pull(tidygraph::mutate(graph, group = group_coterie(...)), "group")
}

test_that("labels are plain integers in node order, with the largest group first", {
  expect_identical(groups_of(two_cliques(), 2), clique_of)
  expect_identical(groups_of(tidygraph::arrange(two_cliques(), -id), 2), rev(clique_of))
  expect_identical(tidygraph::pull(tidygraph::filter(two_cliques(), group_coterie(2) == 2), id), which(clique_of == 2))
  expect_identical(groups_of(two_cliques(), 2, anchors = list(1, 2), sweeps = 200, method = "gibbs")[1:2], 2:1)
})

test_that("without k, the method finds it", {
  set.seed(1)
  graph <- sample_blocks(c(90, 60, 30), diag(0.5, 3) + 0.01)
  expect_identical(groups_of(tidygraph::as_tbl_graph(graph)), planted_labels(graph))
  grown <- sample_planted_forest(c(300, 200), alpha = -0.5, theta = 2e-4)
  labels <- groups_of(tidygraph::as_tbl_graph(grown), min_size = 40, method = "spar_tree")
  set.seed(1)
  expect_identical(labels, cluster_spar_tree(grown, min_size = 40)$membership)
})

test_that("a method is a function or a name, and its arguments see the columns", {
  for (method in list("pl", "cluster_bp", cluster_spectral)) {
    expect_identical(groups_of(two_cliques(), 2, method = method), clique_of)
  }
  exports <- setdiff(grep("^cluster_", getNamespaceExports("coterie"), value = TRUE), "cluster_over_time")
  expect_identical(lapply(exports, check_method), lapply(exports, getExportedValue, ns = "coterie"))
  given <- function(x, labels) igraph::make_clusters(x, labels, modularity = FALSE)
  graph <- tidygraph::mutate(two_cliques(), group = group_coterie(labels = 1 + (id > 3), method = given))
  expect_identical(tidygraph::pull(graph, group), rep(2:1, c(3, 10)))
})

test_that("direction is dropped with a message", {
  expect_message(labels <- groups_of(two_cliques(directed = TRUE), 2), class = "coterie_message")
  expect_identical(labels, clique_of)
})

test_that("names serve where they can, and no column gets in the way", {
  for (name in list(rep("a", 13), c(NA, letters[1:12]), c("", letters[1:12]), as.list(1:13), 13:1)) {
    expect_identical(groups_of(two_cliques(name = name), 2), clique_of)
  }
  expect_identical(groups_of(two_cliques(community = c(NA, letters[1:12])), 2), clique_of)
  named <- two_cliques(name = letters[1:13])
  expect_identical(groups_of(named, 2, anchors = c("a", "b"), sweeps = 200, method = "gibbs")[1:2], 2:1)
})

test_that("each part of a morphed graph is fitted by itself, however small", {
  graph <- tidygraph::bind_nodes(tidygraph::bind_graphs(two_cliques(), two_cliques()), data.frame(id = 0L))
  set.seed(1)
  parts <- tidygraph::mutate(tidygraph::morph(graph, tidygraph::to_components), group = group_coterie(2))
  expect_identical(tidygraph::pull(tidygraph::unmorph(parts), group), c(clique_of, clique_of, 1L))
  expect_identical(groups_of(tidygraph::filter(two_cliques(), id > 13), 2), integer())
})

test_that("with a focus, the whole graph is fitted, and the labels in focus have no gaps", {
  skip_if_not_installed("tidygraph", "1.3.0")
  set.seed(1)
  focused <- tidygraph::mutate(tidygraph::focus(two_cliques(), id %in% c(1, 3, 4)), group = group_coterie(2))
  expect_identical(tidygraph::pull(tidygraph::unfocus(focused), group), c(1L, NA, 1L, 2L, rep(NA, 9)))
  focused <- tidygraph::mutate(tidygraph::focus(two_cliques(), id %in% c(1, 3)), group = group_coterie(2))
  expect_identical(tidygraph::pull(focused, group), c(1L, 1L))
})

test_that("weights are looked for among the edges' columns first", {
  group <- rep(1:2, c(8, 6))
  ends <- t(utils::combn(14, 2))
  edges <- data.frame(from = ends[, 1], to = ends[, 2], w = ifelse(group[ends[, 1]] == group[ends[, 2]], 20, 1))
  graph <- tidygraph::tbl_graph(data.frame(w = 14:1), edges, directed = FALSE)
  w <- rep(1, nrow(edges))
  seen <- NULL
  noting <- function(x, k, weights) {
    seen <<- weights
    cluster_multilevel(x, k, weights = weights)
  }
  labels_of <- function(graph) tidygraph::pull(graph, "group")
  expect_identical(labels_of(tidygraph::mutate(graph, group = group_coterie(2, weights = w, method = noting))), group)
  expect_identical(seen, edges$w)
  expect_identical(labels_of(tidygraph::mutate(graph, group = group_coterie(2, weights = sqrt(w)))), group)
  expect_identical(labels_of(tidygraph::mutate(graph, group = group_coterie(2, weights = "w"))), group)
})

test_that("it needs a verb with the nodes active, or with_graph()", {
  expect_refusal(group_coterie(2), "only inside a tidygraph verb")
  edges <- tidygraph::activate(two_cliques(), "edges")
  expect_refusal(groups_of(edges, 2), "the edges are active")
  set.seed(1)
  expect_identical(tidygraph::with_graph(edges, group_coterie(2)), clique_of)
})

test_that("group_coterie() checks its arguments", {
  graph <- two_cliques()
  expect_refusal(groups_of(graph, 0), "`k` must be")
  expect_refusal(groups_of(graph, 14), "the number of nodes, 13")
  expect_refusal(groups_of(graph, method = "pl"), "`k` is missing")
  expect_refusal(groups_of(graph, 2, method = "{louvain}"), "not \"{louvain}\"")
  expect_refusal(groups_of(graph, 2, method = cluster_spar_tree), "takes no `k`")
  expect_refusal(groups_of(graph, 2, method = function(x, k) 1), "must return the communities of 13 nodes")
  expect_refusal(groups_of(graph, 2, thread = 1), "no argument `thread`")
})

test_that("the sampler infers its trees when no k is given", {
  set.seed(1)
  grown <- tidygraph::as_tbl_graph(igraph::sample_pa(60, directed = FALSE))
  set.seed(1)
  fit <- suppressWarnings(cluster_gibbs(grown, k = NULL))
  expect_identical(misclustering(fit, suppressWarnings(groups_of(grown, method = "gibbs"))), 0)
})
