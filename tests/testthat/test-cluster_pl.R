twin_m_step <- function(q, b, conditional) {
  divisor <- if (conditional) crossprod(q, rowSums(b)) else colSums(q)
  list(proportions = colMeans(q[!conditional | rowSums(b) > 0, ]), rates = crossprod(q, b) / as.vector(divisor))
}

twin_e_step <- function(parameters, b, conditional) {
  offset <- log(parameters$proportions) - if (conditional) 0 else rowSums(parameters$rates)
  q <- exp(sweep(b %*% t(log(pmax(parameters$rates, 1e-12))), 2, offset, "+"))
  q / rowSums(q)
}

twin_pl <- function(a, labels, k, conditional, rounds, steps) {
  for (round in seq_len(rounds)) {
    b <- a %*% indicator(labels, k)
    q <- indicator(labels, k)
    for (step in 0:steps) {
      parameters <- twin_m_step(q, b, conditional)
      q <- twin_e_step(parameters, b, conditional)
    }
    labels <- max.col(q, "first")
  }
  c(parameters, list(labels = labels, q = q))
}

noisy <- function(labels, share) {
  at <- runif(length(labels)) < share
  replace(labels, at, sample(max(labels), sum(at), replace = TRUE))
}

test_that("EM steps, rounds and the last step equal their twins", {
  set.seed(1)
  for (trial in 1:40) {
    k <- sample(c(2, 3, 5, 19), 1)
    truth <- rep_len(seq_len(k), 400)
    a <- random_adjacency(400, 0.01, truth, boost = 2.5 * k)
    start <- noisy(truth, sample(c(0.02, 0.3), 1))
    options <- list(
      conditional = trial %% 2 == 0, max_iter = sample(c(1, 6), 1), max_em_steps = sample(0:3, 1),
      em_tolerance = -Inf
    )
    ours <- engine(pseudo_likelihood_cpp, as_coterie_graph(a), k, start, options)
    twin <- twin_pl(a, start, k, options$conditional, ours$iterations, options$max_em_steps)
    expect_identical(ours$labels, twin$labels)
    expect_equal(ours[c("proportions", "rates")], twin[c("proportions", "rates")])
    expect_equal(ours$probability, apply(twin$q, 1, max))
    expect_equal(ours$expected_ends, t(twin$q) %*% a %*% twin$q, tolerance = 1e-5)
  }
})

test_that("the fit's posterior and parameters are EM's fixed point, in the fit's order", {
  set.seed(2)
  truth <- rep(1:3, c(60, 200, 120))
  a <- random_adjacency(380, 0.01, truth, boost = 20)
  for (conditional in c(TRUE, FALSE)) {
    fit <- cluster_pl(a, 3, conditional = conditional, init = truth)
    q <- unname(membership_probs(fit))
    b <- a %*% indicator(fit$membership, 3)
    expect_true(fit$converged)
    expect_equal(q, twin_e_step(fit$parameters, b, conditional))
    expect_equal(fit$parameters[1:2], twin_m_step(q, b, conditional), tolerance = 1e-3)
    expect_equal(augment(fit)$.probability, q[cbind(1:380, fit$membership)])
    pairs <- tcrossprod(fit$sizes) - diag(fit$sizes)
    expect_equal(fit$parameters$block_probs, t(q) %*% a %*% q / pairs, tolerance = 1e-5)
  }
})

test_that("rounds stop when labels only flip, or at max_iter", {
  set.seed(3)
  # The two ends of a lone edge take each other's label for ever.
  g <- igraph::disjoint_union(copies(igraph::make_full_graph(10), 2), igraph::make_full_graph(2))
  flipping <- glance(cluster_pl(g, 2, init = c(rep(1:2, each = 10), 1, 2)))
  expect_true(flipping$converged && flipping$iter == 2)
  x <- sparse_setting(3000, 10, 0.2)
  cut <- glance(cluster_pl(x, 3, init = noisy(planted_labels(x), 0.5), max_iter = 2))
  expect_true(!cut$converged && cut$iter == 2)
})

test_that("every start leads to the communities", {
  set.seed(4)
  x <- sparse_setting(1500, 30, 0.1)
  truth <- planted_labels(x)
  rough <- noisy(truth, 0.4)
  starts <- c(as.list(spectral_methods), list(rough - 1, letters[rough], factor(rough), cluster_spectral(x, 3)))
  for (init in starts) expect_lt(misclustering(truth, cluster_pl(x, 3, init = init)), 0.005)
  uneven <- sparse_setting(1500, 30, 0.2, v = c(1, 5, 10))
  expect_lt(misclustering(uneven, cluster_pl(uneven, 3, init = "degrees", conditional = FALSE)), 0.005)
})

test_that("starting labels are matched by name", {
  g <- igraph::set_vertex_attr(karate(), "name", value = paste0("m", 1:34))
  start <- stats::setNames(karate_clubs(), paste0("m", 1:34))
  expect_identical(seeded(cluster_pl(g, 2, init = rev(start))), seeded(cluster_pl(g, 2, init = start)))
  expect_message(cluster_pl(g, 2, init = start[-3]), "`init` lacks 1 node")
  expect_refusal(cluster_pl(g, 2, init = c(x = 1, y = 2)), "`init` lacks 34 nodes, such as \"m1\"")
})

test_that("isolated nodes go to the sparsest community without degree correction", {
  set.seed(5)
  x <- sample_blocks(c(1500, 500), rbind(c(0.02, 1e-4), c(1e-4, 0.005)), output = "matrix")
  nodes <- augment(cluster_pl(x, 2, conditional = FALSE, init = planted_labels(x)))
  parts <- igraph::components(igraph::graph_from_adjacency_matrix(x))
  expect_identical(nodes$.informed, parts$csize[parts$membership] > 10)
  expect_identical(unique(as.integer(nodes$.cluster[!nodes$.informed])), 2L)
})

test_that("any number of isolated nodes leaves the conditional fit of the rest alone", {
  set.seed(6)
  fit <- cluster_pl(igraph::add_vertices(karate(), 1e5), 2)
  expect_lt(misclustering(karate_clubs(), fit$membership[1:34]), 1.5 / 34)
})

test_that("an emptied community leaves no gap, and is reported", {
  start <- rep(1:4, c(6, 3, 2, 1))
  cliques <- copies(igraph::make_full_graph(6), 2)
  expect_warning(fit <- cluster_pl(cliques, 4, init = start), "Found only", class = "coterie_warning")
  expect_valid_fit(fit, 12)
  expect_equal(unname(membership_probs(fit)[cbind(1:12, fit$membership)]), fit$probability)
  expect_equal(rowSums(membership_probs(fit)), rep(1, 12))
})

test_that("bad options are refused", {
  expect_refusal(cluster_pl(karate(), 2, init = "random"), "`init` must be")
  expect_refusal(cluster_pl(karate(), 2, init = 1:2), "`init` has 2 labels, but the graph has 34")
  expect_refusal(cluster_pl(karate(), 3, init = karate_clubs()), "2 communities, but `k` is 3")
  expect_refusal(cluster_pl(karate(), 2, init = replace(karate_clubs(), 7, NA)), "no label for node 7")
  expect_refusal(cluster_pl(karate(), 2, max_iter = 0), "`max_iter` must be")
  expect_refusal(cluster_pl(karate(), 2, conditional = "yes"), "`conditional` must be")
})

test_that("EM on a sample of the nodes gives nearly the exact fit, and a true posterior", {
  set.seed(9)
  x <- sparse_setting(20000, 12, 0.15, v = rep(1, 4), rho = 0.5)
  start <- cluster_spectral(x, 4)
  for (conditional in c(TRUE, FALSE)) {
    exact <- cluster_pl(x, 4, init = start, conditional = conditional, max_iter = 1)
    fit <- withr::with_options(
      list(coterie.most_profiles = 1500),
      cluster_pl(x, 4, init = start, conditional = conditional, max_iter = 1)
    )
    expect_identical(fit$posterior$kind, "packed")
    expect_lt(misclustering(x, fit), misclustering(x, exact) + 0.01)
    probs <- membership_probs(fit)
    expect_equal(unname(probs[cbind(1:20000, fit$membership)]), fit$probability)
    counts <- as.matrix(x %*% indicator(start$membership, 4))
    scores <- exp(sweep(counts %*% t(fit$posterior$log_rates), 2, fit$posterior$intercepts, "+"))
    expect_equal(unname(probs), unname(scores / rowSums(scores)))
  }
  fit$posterior$packed <- fit$posterior$packed[1:100]
  expect_refusal(membership_probs(fit), "damaged")
})

test_that("the block ends are those of the final labels, however many nodes moved last", {
  set.seed(10)
  x <- sparse_setting(3000, 8, 0.15)
  for (most in list(NULL, 16)) {
    withr::local_options(coterie.most_profiles = most)
    for (rounds in c(1, 3, 6, 20)) {
      fit <- cluster_pl(x, 3, init = ifelse(runif(3000) < 0.5, planted_labels(x), 1:3), max_iter = rounds)
      z <- indicator(fit$membership, 3)
      expect_equal(unname(fit$block_ends), as.matrix(Matrix::crossprod(z, x %*% z)), ignore_attr = TRUE)
    }
  }
})

test_that("isolated nodes join a community that is clearly the sparsest", {
  set.seed(1)
  x <- sparse_setting(3000, 7, 0.001, c(1, 5, 10))
  fit <- cluster_pl(x, 3, init = planted_labels(x))
  expect_gt(nmi(x, fit, "joint"), 0.98)
  expect_equal(membership_probs(fit)[cbind(1:3000, fit$membership)], fit$probability)
  expect_false(any(fit$informed[fit$degree == 0]))
  # Here many of its nodes with one edge are labelled as their neighbours, so every community has some.
  x <- sparse_setting(30000, 10, 0.1, c(1, 5, 10))
  fit <- cluster_pl(x, 3)
  expect_equal(unique(fit$membership[fit$degree == 0]), which.max(tabulate(fit$membership[planted_labels(x) == 1])))
})

test_that("of two labellings that take turns, the likelier is kept", {
  set.seed(2)
  cycles <- 0
  for (trial in 1:30) {
    x <- sparse_setting(300, 6, 0.1, output = "graph")
    fit <- quietly(cluster_pl(x, 3, max_iter = 100))
    after <- quietly(cluster_pl(x, 3, init = fit, max_iter = 1))
    if (!fit$converged) next
    cycles <- cycles + (misclustering(fit, after) > 0)
    expect_gte(fit$log_lik, after$log_lik - 1e-9)
  }
  expect_gt(cycles, 5)
})

test_that("the start by degrees is a method of its own", {
  set.seed(3)
  g <- sample_blocks(c(300, 300), matrix(c(0.1, 0.004, 0.004, 0.02), 2))
  fit <- withr::with_seed(1, cluster_degrees(g, 2))
  expect_valid_fit(fit, 600)
  expect_lt(misclustering(g, fit), 0.03)
  expect_output(print(summary(fit)), "clustering by degrees")
  one_round <- function(init) withr::with_seed(1, cluster_pl(g, 2, init = init, max_iter = 1))$membership
  expect_identical(one_round(fit), one_round("degrees"))
})
