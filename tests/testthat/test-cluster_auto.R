chosen_model <- function(fit) {
  fit$candidates$model[fit$candidates$chosen]
}

test_that("merging takes the likeliest pair at each step", {
  set.seed(1)
  for (trial in 1:5) {
    graph <- sparse_setting(300, 8, 0.2, output = "graph")
    starts <- function(k) {
      set.seed(trial)
      engine(probe_merged_start_cpp, graph, k, 8L)
    }
    labels <- starts(8)
    while (length(unique(labels)) > 3) {
      merged <- combn(unique(labels), 2, function(pair) replace(labels, labels == pair[2], pair[1]), simplify = FALSE)
      likelihoods <- vapply(merged, function(z) {
        block_log_lik_cpp(engine(block_ends_cpp, graph, z, 8), FALSE)
      }, double(1))
      labels <- merged[[which.max(likelihoods)]]
    }
    expect_equal(misclustering(labels, starts(3)), 0)
  }
})

test_that("errors are near the limit, and probabilities are calibrated", {
  skip_on_cran()
  set.seed(2)
  found <- vapply(sparse_rows(), auto_errors, double(6), graphs = 10)
  expect_identical(which(abs(found["error", ] - found["limit", ]) > 0.008), integer())
  expect_identical(which(found["excess", ] > 0.01), integer())
  expect_identical(which(found["to_oracle", ] > 0.05), integer())
})

test_that("real networks are within their bounds", {
  skip_on_cran()
  bounds <- c(karate = 3, dolphins = 3.3, football = 9, polblogs = 5.2, caltech = 16.5, twitch = 14.5, cora = 42)
  bounds["email_eu_core"] <- 36
  for (name in names(bounds)) {
    error <- quietly(mean_error(cluster_auto, real_network(name), if (name == "email_eu_core") 1:2 else 1:4))
    expect_lte(100 * error, bounds[[name]], label = name)
  }
})

test_that("it finds k, and one community where there are none", {
  skip_on_cran()
  set.seed(3)
  for (k in c(rep(1, 6), 2, 3, 6, 10)) expect_length(cluster_auto(counting_setting(k)), k)
  expect_length(cluster_auto(karate()), 2)
})

test_that("it finds components, and the two sides of a bipartite graph", {
  set.seed(4)
  expect_equal(misclustering(rep(1:5, each = 34), cluster_auto(copies(karate(), 5), 5)), 0)
  x <- sample_blocks(c(300, 200), 0.04 * (1 - diag(2)) + 0.001)
  expect_lt(misclustering(x, cluster_auto(x, 2)), 0.01)
})

test_that("every route picks the model that made the graph", {
  skip_on_cran()
  set.seed(5)
  cases <- list(
    plain = sparse_setting(2e5, 10, 0.2, v = c(1, 5, 10), output = "graph"),
    hubs = sparse_setting(2e5, 10, 0.1, rho = 0.9, output = "graph")
  )
  for (name in names(cases)) {
    x <- cases[[name]]
    for (memory in c(2e9, 5e7, 1e6)) {
      fit <- quietly(cluster_auto(x, 3, memory = memory))
      expect_identical(fit$route, if (memory == 2e9) "racing" else "lean")
      expect_identical(chosen_model(fit), if (name == "plain") "plain" else "degree-corrected")
      if (memory > 1e6) expect_true(fit$converged)
      expect_lt(misclustering(x, fit), 0.025)
    }
  }
  expect_true(identical(seeded(cluster_auto(x, threads = 1)), seeded(cluster_auto(x, threads = 2))))
  expect_identical(chosen_model(cluster_auto(sparse_setting(3000, 10, 0.2, c(1, 5, 10), 0.9), 3)), "degree-scaled")
})

test_that("the summary lists each candidate with its evidence, and the reason for the choice", {
  set.seed(6)
  fit <- cluster_auto(karate())
  text <- paste(capture.output(summary(fit)), collapse = "\n")
  expected <- c("groups merged", "<- chosen", "Route: thorough", "counted k = 2", "communities were kept")
  for (part in c(sprintf("%.1f", fit$candidates$evidence), expected)) expect_match(text, part, fixed = TRUE)
  expect_identical(sum(fit$candidates$chosen), 1L)
  expect_refusal(cluster_auto(karate(), 35), "`k` must be")
  expect_refusal(cluster_auto(karate(), memory = 0), "`memory` must be")
})

test_that("without k, it finds many communities, nested ones and none", {
  skip_on_cran()
  set.seed(7)
  ring <- cluster_auto(clique_ring(500, 6))
  expect_identical(list(ring$route, ring$counted_k), list("multilevel", 500L))
  expect_equal(misclustering(rep(1:500, each = 6), ring), 0)
  expect_output(print(summary(ring)), "The multilevel search counted k = 500")
  expect_lt(misclustering(rep(1:4, each = 300), cluster_auto(shared_neighbor_graph())), 0.002)
  for (g in noise_graphs(2000, c(1.5, 4, 20))) expect_length(cluster_auto(g), 1)
  g <- sample_lfr(20000, 0.5, output = "graph")
  expect_gt(ami(g, cluster_auto(g)), 0.99)
})

test_that("without k, it is as good as Leiden on real networks, and holds near the limit of detection", {
  skip_on_cran()
  for (name in setdiff(labelled_networks(), "com_dblp")) {
    network <- labelled_network(name)
    known <- !is.na(network$truth)
    mean_ami <- function(method, ...) {
      fits <- lapply(1:3, function(seed) seeded(quietly(method(network$graph, ...)), seed))
      mean(vapply(fits, function(fit) ami(network$truth[known], fit$membership[known]), double(1)))
    }
    expect_gt(mean_ami(cluster_auto), mean_ami(igraph::cluster_leiden, "modularity") - 0.06, label = name)
  }
  faint <- labelled_network("lfr_10k_70")
  expect_gt(ami(faint$truth, seeded(cluster_auto(faint$graph))$membership), 0.7)
})

test_that("any k can be given, and groups that avoid themselves still win where they are real", {
  set.seed(8)
  ring <- cluster_auto(clique_ring(1200, 8), 1200)
  expect_equal(misclustering(rep(1:1200, each = 8), ring), 0)
  expect_null(ring$parameters$block_probs)
  # Two communities, each with two sides.
  x <- sample_blocks(rep(150, 4), kronecker(diag(2), 0.1 * (1 - diag(2))) + 0.002)
  expect_lt(misclustering(x, cluster_auto(x, 4)), 0.01)
})

test_that("the triangle ratio is that of a plain count", {
  set.seed(9)
  a <- random_adjacency(150, 0.03, rep(1:5, 30), boost = 10)
  d <- rowSums(a)
  by_chance <- sum(a * outer(d - 1, d - 1)) * sum(d * (d - 1)) / sum(d)^2
  expect_equal(engine(probe_triangle_ratio_cpp, as_coterie_graph(a)), sum(a * (a %*% a)) / (by_chance + 2))
})

test_that("one community has an evidence of exactly 0", {
  set.seed(1)
  expect_identical(tidy(quietly(cluster_auto(igraph::sample_gnm(300, 900), 1:3)), "k")$evidence[1], 0)
})

test_that("the summary credits the count to the candidate that was chosen", {
  set.seed(1)
  g <- sample_blocks(c(300, 300), 1 + diag(2, 2), mean_degree = 3)
  fit <- cluster_auto(g, covariates = stats::rnorm(600, 2 * planted_labels(g)))
  start <- fit$candidates$start[fit$candidates$chosen]
  expect_match(start, "covariates")
  expect_output(print(summary(fit)), paste0("The candidate \"", start, "\" counted k = 2"), fixed = TRUE)
})
