p_values <- function(graphs, draw, k) {
  replicate(graphs, {
    g <- draw()
    test_fit(quietly(cluster_pl(g, k)), g)$p.value
  })
}

test_that("it keeps its level under the model, sparse or dense, with hubs or without", {
  skip_on_cran()
  set.seed(1)
  settings <- list(
    function() sparse_setting(1000, 8, 0.1, output = "graph"),
    function() sparse_setting(1000, 12, 0.1, rho = 0.9, output = "graph"),
    function() dense_setting(450, 3, density = 0.2, output = "graph")
  )
  for (draw in settings) {
    p <- p_values(60, draw, 3)
    expect_lte(sum(p < 0.05), stats::qbinom(0.999, 60, 0.05))
    expect_gt(stats::ks.test(p, "punif", alternative = "greater")$p.value, 0.001)
  }
})

test_that("a community too few is rejected, whether it seeks or avoids itself", {
  set.seed(2)
  expect_true(all(p_values(10, function() sparse_setting(1500, 12, 0.1, rho = 0.9), 2) < 0.01))
  expect_true(all(p_values(10, function() sample_blocks(c(400, 400), 8 - diag(7, 2), mean_degree = 15), 1) < 0.01))
  g <- two_mode_setting(output = "graph")
  expect_lt(test_fit(cluster_pl(g, 2), g)$p.value, 0.01)
  expect_gt(test_fit(cluster_multilevel(g), g)$p.value, 0.001)
})

test_that("it gives one row, matches nodes by name, and says when it cannot tell", {
  set.seed(3)
  g <- igraph::set_vertex_attr(sparse_setting(600, 15, 0.1, output = "igraph"), "name", value = paste0("v", 1:600))
  fit <- cluster_pl(g, 3)
  row <- test_fit(fit, igraph::permute(g, sample(600)))
  expect_named(row, c("statistic", "p.value", "k", "method"))
  expect_gt(row$p.value, 0.001)
  run <- function(threads) withr::with_seed(1, test_fit(fit, g, threads = threads))
  expect_identical(run(1), run(2))
  expect_refusal(test_fit(fit, karate()), "`fit` has 600 labels")
  expect_refusal(test_fit(g, g), "`fit`")
  path <- igraph::make_ring(4, circular = FALSE)
  expect_warning(row <- test_fit(quietly(cluster_pl(path, 2)), path), "too few edges")
  expect_identical(row$p.value, NA_real_)
  for (trial in 1:30) {
    a <- odd_graph()
    expect_identical(nrow(quietly(test_fit(cluster_pl(a, min(2, nrow(a))), a))), 1L)
  }
})

test_that("the verdict does not hang on the seed", {
  skip_on_cran()
  g <- read_network(data_path("more", "fblog", "edges.csv.gz"))
  fit <- with_seed(1, cluster_auto(g))
  rejected <- sum(vapply(1:20, function(seed) with_seed(seed, test_fit(fit, g)$p.value < 0.05), logical(1)))
  expect_gte(max(rejected, 20 - rejected), 19)
})

test_that("among many communities it keeps its level, and finds the one pair that was merged", {
  skip_on_cran()
  set.seed(4)
  p <- replicate(20, {
    g <- sample_blocks(rep(60, 60), 0.001 + diag(0.25, 60))
    truth <- igraph::V(g)$community
    vapply(list(truth, pmin(truth, 59)), function(labels) test_fit(fit_with(g, labels), g)$p.value, double(1))
  })
  expect_lte(sum(p[1, ] < 0.05), stats::qbinom(0.999, 20, 0.05))
  expect_true(all(p[2, ] < 0.05))
  many <- copies(igraph::make_full_graph(16), 1100)
  expect_identical(quietly(test_fit(cluster_multilevel(many), many))$k, 1100L)
})
