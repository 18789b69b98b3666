search_blocks <- function(x, ...) with_seed(1, cluster_multilevel(x, ..., objective = "blocks"))

# Each block links to the next, and none to itself.
chain_setting <- function(k = 6, size = 100) {
  sample_blocks(rep(size, k), 0.002 + 0.1 * (abs(outer(1:k, 1:k, "-")) == 1), output = "igraph")
}

test_that("it finds the best of all partitions of a small graph", {
  partitions <- list(1L)
  for (node in 2:8) {
    partitions <- unlist(lapply(partitions, function(p) lapply(seq_len(max(p) + 1), function(l) c(p, l))), FALSE)
  }
  partitions <- Filter(function(p) max(p) <= 3, partitions)
  graphs <- list(igraph::make_full_bipartite_graph(4, 4), clique_ring(2, 4), igraph::make_ring(8))
  for (g in graphs) {
    graph <- quietly(as_coterie_graph(g))
    evidence <- vapply(partitions, function(p) engine(evidence_cpp, graph, p, "blocks"), double(1))
    expect_equal(quietly(search_blocks(graph))$evidence, max(evidence))
  }
})

test_that("it finds the number of blocks, with at least the evidence of the planted ones", {
  set.seed(1)
  cases <- list(
    list(chain_setting()), list(cycle_setting(900, 18000, output = "igraph"), directed = TRUE),
    list(two_mode_setting(mean_degree = 30), bipartite = TRUE),
    list(marked_setting(complete = TRUE), weights = TRUE)
  )
  for (case in cases) {
    truth <- as.vector(planted_labels(case[[1]]))
    fit <- do.call(search_blocks, case)
    expect_valid_fit(fit, length(truth))
    expect_identical(fit$k, max(truth))
    expect_equal(glance(fit)$evidence, do.call(score_labels, c(case, list(labels = fit)))$blocks)
    expect_gte(fit$evidence, do.call(score_labels, c(case, list(labels = truth)))$blocks - 1e-6)
    expect_identical(do.call(search_blocks, c(case, threads = 1))$membership, fit$membership)
  }
})

test_that("no move of one node raises the evidence", {
  g <- with_seed(1, chain_setting(3, 30))
  fit <- search_blocks(g)
  graph <- as_coterie_graph(g)
  for (label in seq_len(fit$k)) {
    moved <- vapply(1:90, function(node) engine(evidence_cpp, graph, replace(fit$membership, node, label), "blocks"), 0)
    expect_lte(max(moved), fit$evidence + 1e-6)
  }
})

test_that("noise is one block, unless it is parted by degree, which the automatic choice discounts", {
  set.seed(1)
  for (p in c(0.004, 0.015)) expect_length(search_blocks(sample_blocks(1000, p)), 1)
  for (g in noise_graphs(1000, c(4, 15))) expect_length(cluster_auto(g, structure = "blocks"), 1)
})

test_that("it keeps to k, and never ends below its start", {
  g <- with_seed(1, chain_setting())
  for (k in c(1, 2, 6, 9)) expect_length(search_blocks(g, k), k)
  start <- with_seed(1, igraph::cluster_louvain(g))
  expect_gte(search_blocks(g, init = start)$evidence, score_labels(g, start)$blocks)
  modes <- search_blocks(with_seed(1, two_mode_setting()), c(2, 4), bipartite = TRUE)
  expect_identical(as.vector(table(tidy(modes)$mode)), c(2L, 4L))
  expect_refusal(search_blocks(g, resolution = 2), "`resolution` belongs to")
  expect_identical(search_blocks(local_store(g))$membership, search_blocks(g)$membership)
})

test_that("graphs with next to nothing in them get a fit", {
  star <- igraph::make_star(9, "undirected")
  for (g in list(igraph::make_empty_graph(3, FALSE), igraph::make_graph(1:2, 4, FALSE), star)) {
    expect_valid_fit(quietly(search_blocks(g)), igraph::vcount(g))
  }
})

test_that("`structure` decides between communities and the finer blocks within them", {
  # Two communities, each of two groups that avoid themselves.
  probs <- 0.001 + kronecker(diag(2), matrix(c(0.03, 0.15, 0.15, 0.03), 2))
  g <- with_seed(1, sample_blocks(rep(150, 4), probs))
  fits <- lapply(c(any = "any", communities = "communities", blocks = "blocks"), function(structure) {
    with_seed(1, cluster_auto(g, structure = structure))
  })
  expect_equal(ami(planted_labels(g) %in% 1:2, fits$communities), 1)
  expect_gt(ami(g, fits$blocks), 0.97)
  expect_identical(fits$any$membership, fits$communities$membership)
  expect_output(print(summary(fits$any)), "4 blocks explain more")
  expect_length(cut_level(fits$blocks, k = 2), 2)
  expect_refusal(cluster_auto(g, structure = "roles"), "`structure`")
})

test_that("of several k, the one with the most evidence is kept", {
  g <- with_seed(1, sample_blocks(rep(100, 4), 0.01 + diag(0.15, 4)))
  fit <- with_seed(1, quietly(cluster_auto(g, 2:5)))
  expect_length(fit, 4)
  tried <- tidy(fit, "k")
  expect_identical(tried$k, 2:5)
  expect_identical(tried$chosen, 2:5 == 4)
  expect_true(all(diff(tried$evidence[1:3]) > 0))
  expect_refusal(cluster_auto(g, c(2, NA)), "`k`")
})

test_that("`init` is one more candidate, on the same scale", {
  g <- with_seed(1, sample_lfr(1000, 0.3))
  for (labels in list(planted_labels(g), rep_len(1:5, 1000))) {
    fit <- with_seed(1, cluster_auto(g, init = labels))
    given <- fit$candidates[fit$candidates$start == "given labels", ][1, ]
    expect_equal(given$communities, score_labels(g, labels)$communities)
    expect_gt(ami(g, fit), 0.98)
  }
})

test_that("the summary says what the budget left untried", {
  g <- with_seed(1, sample_blocks(rep(300, 3), 0.002 + diag(0.05, 3)))
  expect_length(with_seed(1, cluster_auto(g))$untried, 0)
  expect_output(print(summary(with_seed(1, cluster_auto(local_store(g), memory = 1)))), "untried: .*search for blocks")
})
