# The quick searches, and the steps that a search leaves out or shares among threads on a larger graph.

quick <- function(x, ...) cluster_multilevel(x, ..., effort = "quick")

test_that("quick modularity is as high as Louvain's, and its communities and groups are connected", {
  set.seed(1)
  graphs <- list(
    sample_lfr(3000, 0.4), igraph::sample_grg(3000, 0.03), igraph::sample_pa(3000, directed = FALSE),
    igraph::sample_gnm(3000, 2000), sample_blocks(rep(250, 4), 0.3 + diag(0.15, 4))
  )
  for (g in graphs) {
    fit <- quick(g, objective = "modularity")
    expect_equal(fit$modularity, igraph::modularity(g, fit$membership))
    expect_gt(fit$modularity, igraph::modularity(igraph::cluster_louvain(g)) - 0.005)
    expect_nested(fit)
    expect_connected(g, fit$membership)
    expect_connected(g, cut_level(fit, 1)$membership)
    expect_identical(fit$pieces, rep(1L, length(fit)))
  }
  expect_identical(fit$settings$effort, "quick")
  expect_null(cluster_multilevel(karate())$settings$effort)
  expect_refusal(cluster_multilevel(karate(), effort = "slow"), "\"normal\" or \"quick\"")
})

test_that("a quick search keeps to k, the resolution, the weights and the direction, and to its start's score", {
  set.seed(2)
  g <- sample_lfr(2000, 0.3)
  for (objective in c("evidence", "modularity", "blocks")) {
    for (k in c(1, 3, 60)) expect_length(quick(g, k, objective = objective), k)
    start <- cluster_multilevel(g, objective = objective)
    score <- function(fit) if (objective == "modularity") fit$modularity else fit$evidence
    expect_gte(score(quick(g, objective = objective, init = start)), score(start) - 1e-6)
  }
  expect_gt(length(quick(g, objective = "modularity", resolution = 30)), length(quick(g, objective = "modularity")))
  marked <- marked_setting(complete = TRUE)
  fit <- quick(marked, objective = "modularity")
  expect_equal(misclustering(marked, fit), 0)
  expect_equal(fit$modularity, igraph::modularity(marked, fit$membership, igraph::E(marked)$weight), tolerance = 1e-6)
  arcs <- igraph::graph_from_edgelist(igraph::as_edgelist(g), directed = TRUE)
  fit <- quick(arcs, objective = "modularity", directed = TRUE)
  expect_equal(fit$modularity, igraph::modularity(arcs, fit$membership, directed = TRUE))
})

test_that("the quick searches for evidence find what is clear, and nothing in noise", {
  set.seed(3)
  expect_equal(misclustering(rep(1:200, each = 6), quick(clique_ring(200, 6))), 0)
  avoiding <- sample_blocks(rep(100, 3), 0.2 - diag(0.19, 3))
  expect_equal(misclustering(avoiding, quick(avoiding, objective = "blocks")), 0)
  for (g in noise_graphs(2000, c(4, 20))) expect_length(quick(g), 1)
  for (g in list(igraph::make_empty_graph(3, FALSE), igraph::make_ring(3))) {
    for (objective in c("evidence", "modularity", "blocks")) {
      expect_length(suppressWarnings(quick(g, objective = objective))$membership, 3)
    }
  }
})

test_that("the pieces of any communities are the components of their inner edges", {
  set.seed(4)
  for (trial in 1:60) {
    g <- igraph::sample_gnm(80, sample(40:600, 1))
    labels <- sample(sample(12, 1), 80, replace = TRUE)
    ends <- igraph::as_edgelist(g)
    inner <- igraph::delete_edges(g, which(labels[ends[, 1]] != labels[ends[, 2]]))
    expect_equal(engine(pieces_cpp, as_coterie_graph(g), labels), igraph::components(inner)$membership)
  }
})

test_that("the search for blocks gives one fit with and without vector instructions", {
  set.seed(5)
  # More blocks than are ranked at a time.
  g <- sample_blocks(rep(25, 45), 0.005 + diag(0.6, 45))
  fit <- seeded(cluster_multilevel(g, objective = "blocks"))
  expect_equal(misclustering(g, fit$membership), 0)
  withr::local_options(coterie.simd = FALSE)
  expect_true(identical(seeded(cluster_multilevel(g, objective = "blocks")), fit))
})

test_that("a brief search reaches the evidence of the planted communities, wherever they lie", {
  skip_on_cran()
  set.seed(6)
  expect_reaches <- function(g, truth) {
    planted <- score_labels(g, truth)$communities
    expect_gt(planted, 0)
    expect_gt(suppressMessages(cluster_multilevel(g))$evidence, 0.999 * planted)
  }
  for (mixing in c(0.3, 0.65)) {
    g <- sample_lfr(20000, mixing, output = "graph")
    expect_reaches(g, planted_labels(g))
  }
  # Twenty cliques in a large random graph.
  cliques <- as.vector(outer(as.vector(utils::combn(25, 2)), 25 * 0:19, "+"))
  g <- igraph::simplify(igraph::add_edges(igraph::sample_gnm(6e4, 6e5), cliques))
  expect_reaches(g, c(rep(1:20, each = 25), rep(21, 6e4 - 500)))
  # Small communities without a triangle: every edge joins an odd node to an even one.
  g <- sample_lfr(6e4, 0.3, mean_degree = 40)
  ends <- igraph::as_edgelist(g)
  two_sided <- igraph::delete_edges(g, which(rowSums(ends) %% 2 == 0))
  suppressMessages(expect_reaches(two_sided, planted_labels(g)))
  expect_length(cluster_multilevel(igraph::simplify(igraph::sample_pa(15e4, m = 5, directed = FALSE))), 1)
})

test_that("one seed gives one fit of a graph whose sweeps the threads share", {
  skip_on_cran()
  set.seed(7)
  g <- sample_lfr(22e4, 0.4, output = "graph")
  for (job in list(list(), list(objective = "modularity", effort = "quick"))) {
    fit <- function(threads) seeded(do.call(cluster_multilevel, c(list(g, threads = threads), job)))
    expect_true(identical(fit(1), fit(3)))
  }
})
