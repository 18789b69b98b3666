streamed <- function(x, ...) quietly(cluster_multilevel(x, ..., memory = 1))

test_that("the streamed search finds many communities, and describes them as the graph has them", {
  set.seed(1)
  lfr <- sample_lfr(4000, 0.4, size_range = c(20, 100))
  g <- igraph::add_vertices(igraph::disjoint_union(lfr, igraph::make_ring(3), igraph::make_ring(3)), 2)
  g <- igraph::delete_vertex_attr(g, "community")
  for (weights in list(NULL, sample(5, igraph::ecount(g), replace = TRUE))) {
    store <- local_store(g, weights = weights, shards = 3)
    fit <- streamed(store)
    expect_valid_fit(fit, 4008)
    expect_gt(ami(planted_labels(lfr), fit$membership[1:4000]), 0.97)
    expect_identical(which(!fit$informed), 4001:4008)
    expect_equal(fit$modularity, igraph::modularity(g, fit$membership, weights = weights), tolerance = 1e-6)
    z <- indicator(fit$membership, fit$k)
    expect_equal(
      fit$block_ends, as.matrix(Matrix::crossprod(z, igraph::as_adjacency_matrix(g) %*% z)), ignore_attr = TRUE
    )
    expect_equal(membership_probs(fit)[cbind(1:4008, fit$membership)], fit$probability)
    expect_length(cut_level(fit, k = 5), 5)
    expect_length(streamed(store, 7), 7)
  }
})

test_that("it depends on neither shards nor threads, and cluster_auto() keeps it", {
  set.seed(2)
  graph <- sample_lfr(6000, 0.4, size_range = c(20, 100), output = "graph")
  one <- seeded(streamed(local_store(graph, shards = 1), threads = 1))
  expect_identical(seeded(streamed(local_store(graph, shards = 5), threads = 2)), one)
  fit <- expect_silent(cluster_auto(local_store(graph), memory = 1))
  expect_identical(fit$route, "multilevel")
  expect_gt(length(fit), 50)
  expect_gt(ami(graph, fit), 0.98)
})

test_that("it reaches the planted labels' evidence where it leaves out light links, and where it must split often", {
  reaches <- function(graph) {
    planted <- score_labels(graph, planted_labels(graph))$communities
    expect_gt(glance(streamed(local_store(graph)))$evidence, 0.99 * planted)
  }
  set.seed(1)
  # The links between so many communities would take over 100 MB, which the search uses at any `memory`.
  reaches(sample_lfr(1e5, 0.65, mean_degree = 70, size_range = c(35, 45), output = "graph"))
  skip_on_cran()
  # No small group shows in communities so large and sparse. They all come from splitting one.
  reaches(sample_blocks(rep(5000, 40), matrix(1, 40, 40) + diag(60, 40), mean_degree = 16, output = "graph"))
})

test_that("noise has one community, and odd graphs give a valid fit", {
  set.seed(3)
  expect_length(streamed(local_store(sample_blocks(3000, 1, mean_degree = 10))), 1)
  for (trial in 1:40) {
    a <- odd_graph()
    expect_valid_fit(streamed(local_store(a), if (trial %% 2 == 0) min(2, nrow(a))), nrow(a))
  }
  skip_if_not_installed("future")
  expect_refusal(
    cluster_multilevel(local_store(karate()), objective = "modularity", distributed = TRUE), "Workers share"
  )
})
