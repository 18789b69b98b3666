random_parameters <- function(k, scale) {
  probs <- matrix(runif(k * k, 0.05, 1), k)
  list(proportions = prop.table(runif(k, 0.5, 1)), block_probs = (probs + t(probs) + 2 * diag(k)) * scale)
}

converge <- function(a, k, start, model, ...) {
  options <- list(model = model, max_iter = 500L, tolerance = 1e-8, ...)
  engine(belief_propagation_cpp, as_coterie_graph(a), k, start, options)
}

# Sweeps in plain R, node by node, with a whole message for each pair of nodes.
twin_bp <- function(a, labels, k, corrected, sweeps) {
  n <- nrow(a)
  activity <- if (corrected) rowSums(a) / mean(rowSums(a)) else rep(1, n)
  psi <- indicator(labels, k)
  ends <- t(psi) %*% a %*% psi
  counted <- !corrected | rowSums(a) > 0
  masses <- function() colSums(activity * psi)
  learn <- function() {
    pairs <- outer(masses(), (earlier + masses()) / 2)
    list(proportions = colMeans(psi[counted, ]), probs = (ends + t(ends)) / (pairs + t(pairs)))
  }
  earlier <- masses()
  parameters <- learn()
  psi <- 0.75 * psi + 0.25 * rep(prop.table(masses()), each = n)
  inbox <- lapply(seq_len(n), function(i) psi)
  for (sweep in seq_len(sweeps)) {
    ends <- 0
    earlier <- masses()
    for (i in seq_len(n)) {
      around <- which(a[i, ] == 1)
      factors <- inbox[[i]][around, , drop = FALSE] %*% parameters$probs
      field <- activity[i] * drop(parameters$probs %*% (masses() - activity[i] * psi[i, ]))
      scores <- log(parameters$proportions) - field + colSums(log(factors))
      psi[i, ] <- prop.table(exp(scores - max(scores)))
      ratios <- t(psi[i, ] / t(factors))
      ends <- ends + parameters$probs * crossprod(ratios, inbox[[i]][around, , drop = FALSE])
      for (j in seq_along(around)) inbox[[around[j]]][i, ] <- prop.table(ratios[j, ])
    }
    parameters <- learn()
  }
  c(list(psi = psi), parameters)
}

test_that("on a tree, the marginals and the score are exact", {
  set.seed(1)
  for (trial in 1:12) {
    k <- c(2, 3, 5)[trial %% 3 + 1]
    a <- adjacency_of(sample_planted_forest(if (k == 5) 6 else 8, output = "graph"))
    n <- nrow(a)
    parameters <- random_parameters(k, 0.03)
    fit <- converge(a, k, rep_len(seq_len(k), n), "plain", parameters = parameters)
    # The pairs without an edge act on each node as one field, which the other nodes' marginals determine.
    # A node's pair with itself has the mean probability.
    probs <- fit$posterior$probs
    field <- (rep(colSums(probs), each = n) - probs) %*% parameters$block_probs
    priors <- rep(log(parameters$proportions), each = n) - field - sum(a) / n^2 / 2
    labelings <- as.matrix(expand.grid(rep(list(seq_len(k)), n)))
    weights <- exp(rowSums(matrix(priors[cbind(c(col(labelings)), c(labelings))], ncol = n)))
    edges <- which(a == 1 & upper.tri(a), arr.ind = TRUE)
    for (e in seq_len(nrow(edges))) weights <- weights * parameters$block_probs[labelings[, edges[e, ]]]
    exact <- sapply(seq_len(k), function(l) colSums(weights * (labelings == l))) / sum(weights)
    expect_equal(fit$posterior$probs, unname(exact), tolerance = 1e-4)
    expect_equal(fit$score, log(sum(weights)) + sum(probs * field) / 2, tolerance = 1e-4)
  }
})

test_that("sweeps and learning equal their twin, and short messages come close to it", {
  set.seed(2)
  for (k in c(2, 4, 7, 12)) {
    truth <- rep_len(seq_len(k), 240)
    a <- random_adjacency(240, 0.025, truth, boost = 2 * k)
    for (corrected in c(TRUE, FALSE)) {
      options <- list(model = if (corrected) "degree-corrected" else "plain", max_iter = 3L)
      ours <- engine(belief_propagation_cpp, as_coterie_graph(a), k, truth, options)
      twin <- twin_bp(a, truth, k, corrected, 3)
      expect_lt(mean(abs(ours$posterior$probs - twin$psi)) * k, if (k > 8) 0.01 else 0.002)
      expect_equal(ours$block_probs, twin$probs, tolerance = if (k > 8) 0.01 else 0.002)
    }
  }
})

test_that("with one community, the scores are those derived by hand", {
  a <- adjacency_of(as_coterie_graph(karate()))
  d <- rowSums(a)
  plain <- 78 * log(156 / 34^2) - 78
  nodes <- table(d)
  given <- sum(d * log(d / mean(d))) - sum(dpois(d, d, log = TRUE)) + sum(nodes * log(nodes / 34)) - length(nodes)
  expect_equal(cluster_bp(a, 1, degree_corrected = FALSE)$score, plain, tolerance = 1e-6)
  expect_equal(cluster_bp(a, 1)$score, plain + given, tolerance = 1e-6)
})

test_that("a hub's belief survives thousands of neighbours who first point the other way", {
  side <- rep(1:2, c(3000, 6000))
  set.seed(3)
  x <- sample_blocks(c(3000, 6000), diag(c(0.004, 0.002)) + 1e-5, output = "matrix")
  sorted <- order(planted_labels(x))
  x <- rbind(cbind(x[sorted, sorted], 1), c(rep(1, 9000), 0))
  fit <- cluster_bp(x, 2, init = c(side, 1))
  expect_identical(fit$membership[9001], fit$membership[9000])
  expect_lt(misclustering(side, fit$membership[1:9000]), 0.001)
})

test_that("it learns the parameters, and gives one fit on any number of threads and in both builds", {
  set.seed(4)
  for (k in c(3, 6, 11)) {
    probs <- (matrix(1, k, k) + diag(4 * k, k)) * 1e-4
    x <- sample_blocks(rep(round(30000 / k), k), probs, output = "graph")
    fit <- seeded(cluster_bp(x, k, threads = 2))
    expect_true(fit$converged)
    expect_equal(fit$parameters$block_probs, probs, tolerance = 0.03)
    expect_true(identical(seeded(cluster_bp(x, k, threads = 1)), fit))
    withr::with_options(list(coterie.simd = FALSE), expect_equal(seeded(cluster_bp(x, k)), fit, tolerance = 1e-3))
  }
})

test_that("fixed parameters stay fixed, and bad ones are refused", {
  set.seed(5)
  first <- cluster_bp(karate(), 2)
  again <- cluster_bp(karate(), 2, init = first, parameters = first$parameters)
  expect_equal(again$parameters, first$parameters)
  expect_equal(membership_probs(again), membership_probs(first), tolerance = 1e-3)
  expect_refusal(cluster_bp(karate(), 3, parameters = first$parameters), "3 positive `proportions`")
  expect_refusal(cluster_bp(karate(), 2, parameters = first$parameters[1]), "`parameters$block_probs` must be")
  withr::local_options(coterie.memory = 5000)
  expect_refusal(cluster_bp(karate(), 2), "Use `cluster_pl()`")
})

test_that("small, dense communities stay as they are, beside large ones and beside fragments", {
  set.seed(6)
  sizes <- c(2000, 1000, rep(c(8, 25), 15))
  x <- sample_blocks(sizes, diag(pmin(12 / sizes, 0.9)) + 1e-4, output = "matrix")
  truth <- c(planted_labels(x), 32 + rep(1:10, each = 2))
  x <- Matrix::bdiag(x, kronecker(diag(10), 1 - diag(2)))
  for (corrected in c(TRUE, FALSE)) {
    fit <- cluster_bp(x, 42, init = truth, degree_corrected = corrected)
    expect_length(fit, 42)
    expect_lt(misclustering(truth, fit), 0.002)
  }
})

test_that("from modularity's communities on real networks, the fit is as likely as its start", {
  for (name in c("twitch", "cora", "email_eu_core")) {
    graph <- real_network(name)$graph
    set.seed(7)
    start <- cluster_multilevel(graph, objective = "modularity")
    fit <- quietly(cluster_bp(graph, length(start), init = start, max_iter = 30))
    expect_gt(fit$log_lik, start$log_lik - 0.002 * abs(start$log_lik), label = name)
    expect_gt(fit$modularity, 0.8 * start$modularity, label = name)
  }
})
