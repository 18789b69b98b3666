# Every history that the model with a random number of roots could have grown inside the graph. For each number of
# trees: the weight at a rate of 1, and the part of it in which each node is a root.
enumerate_open <- function(a, alpha) {
  n <- nrow(a)
  sums <- matrix(0, n, n + 1)
  grow <- function(degree, roots, weight) {
    if (!anyNA(degree)) {
      k <- length(roots)
      sums[k, ] <<- sums[k, ] + weight * c(1, seq_len(n) %in% roots) / choose(choose(n, 2) - n + k, sum(a) / 2 - n + k)
    }
    for (node in which(is.na(degree))) {
      grow(replace(degree, node, 2), c(roots, node), weight)
      for (parent in which(a[node, ] == 1 & !is.na(degree))) {
        pull <- if (is.finite(alpha)) (degree[parent] + alpha) / (2 + alpha) else 1
        grow(replace(degree, c(node, parent), c(1, degree[parent] + 1)), roots, weight * pull)
      }
    }
  }
  grow(rep(NA, n), integer(), 1)
  sums
}

test_that("the posterior of k and of the roots matches an enumeration of all histories", {
  set.seed(1)
  graphs <- list(
    c(1, 2, 1, 3, 2, 3, 3, 4, 4, 5), c(1, 2, 2, 3, 2, 4, 4, 5), c(1, 2, 2, 3, 1, 3, 4, 5, 5, 6),
    c(1, 2, 2, 3, 3, 4, 4, 1, 1, 3)
  )
  rates <- list(3, 10, 0.5, NULL)
  for (i in seq_along(graphs)) {
    a <- as.matrix(igraph::make_graph(graphs[[i]], directed = FALSE)[])
    n <- nrow(a)
    alpha <- c(0, -0.5, 2, Inf)[i]
    averaged <- function(k) stats::integrate(function(r) r^k * exp(lgamma(r) - lgamma(r + n) - r), 0, Inf)$value
    exact <- enumerate_open(a, alpha) * if (is.null(rates[[i]])) vapply(1:n, averaged, double(1)) else rates[[i]]^(1:n)
    exact <- exact / sum(exact[, 1])
    fit <- quietly(cluster_gibbs(a, NULL, alpha = alpha, tree_rate = rates[[i]], sweeps = 40000))
    expect_lt(max(abs(replace(double(n), fit$k_posterior$k, fit$k_posterior$probability) - exact[, 1])), 0.01)
    expect_lt(max(abs(augment(fit)$.root_probability - colSums(exact[, -1]))), 0.01)
  }
})

test_that("it counts the trees of a forest with little noise, on any number of threads", {
  set.seed(2)
  trees <- rep(1:3, each = 5)
  outcomes <- vapply(trees, FUN.VALUE = double(2), function(k) {
    g <- sample_planted_forest(rep(200, k), alpha = 0, theta = 0.1 / (200 * k), output = "graph")
    fit <- function(threads) withr::with_seed(1, quietly(cluster_gibbs(g, NULL, sweeps = 400, threads = threads)))
    found <- fit(2)
    expect_identical(seeded(found), seeded(fit(1)))
    expect_valid_fit(found, 200 * k)
    expect_equal(sum(found$k_posterior$probability), 1)
    expect_equal(sum(augment(found)$.root_probability), with(found$k_posterior, sum(k * probability)))
    expect_output(print(found), "Likeliest is [0-9]+ tree")
    c(length(found), misclustering(g, found))
  })
  # A heavy branch can pass for a tree, so the count is not always right.
  expect_gte(mean(outcomes[1, ] == trees), 2 / 3)
  expect_lte(max(abs(outcomes[1, ] - trees)), 1)
  expect_lt(mean(outcomes[2, ]), 0.1)
})

test_that("the posterior of k and its trace can be plotted", {
  skip_if_not_installed("ggplot2")
  set.seed(2)
  g <- sample_planted_forest(rep(200, 2), alpha = 0, theta = 0.1 / 400, output = "graph")
  found <- quietly(cluster_gibbs(g, NULL, sweeps = 400))
  expect_identical(ggplot2::autoplot(found, "k")$data, found$k_posterior)
  expect_true("Trees" %in% ggplot2::autoplot(found, "traces")$data$quantity)
  expect_refusal(ggplot2::autoplot(cluster_pl(karate(), 2), "k"), "k = NULL")
})

test_that("odd graphs give a fit or name the cause", {
  set.seed(3)
  for (trial in 1:40) {
    a <- odd_graph()
    fit <- tryCatch(
      quietly(cluster_gibbs(a, NULL, sweeps = 20, burn_in = 0, sample_alpha = trial > 20)),
      coterie_error = conditionMessage
    )
    if (is.character(fit)) expect_match(fit, "no edges") else expect_valid_fit(fit, nrow(a))
  }
  expect_refusal(cluster_gibbs(karate(), NULL, anchors = list(1, 34)), "`anchors` need `k`")
  expect_refusal(cluster_gibbs(karate(), 2, tree_rate = 1), "`k = NULL`")
})
