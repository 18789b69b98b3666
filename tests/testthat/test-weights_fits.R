weighing_methods <- function() {
  block_methods()[names(block_methods()) != "distance"]
}

# Three communities that are faint in the edges, and clear once the weights are added.
heavier_inside <- function(size = 300, output = "igraph") {
  draw <- function(a, b) stats::rlnorm(length(a), 1.5 * (a == b), 0.8)
  sample_blocks(rep(size, 3), matrix(1, 3, 3) + diag(1, 3), mean_degree = 24, weights = draw, output = output)
}

scaled_graph <- function(x) {
  start_job(x, 1, 2, rule = input_rule(TRUE))$graph
}

twin_strengths <- function(a) {
  u <- log1p(a / stats::median(a[a > 0]))
  u * sum(u) / sum(u^2)
}

# An adjacency matrix for each mark.
twin_marks <- function(graph) {
  a <- weighted_adjacency(graph)
  marks <- findInterval(a * (1 + 3e-7), graph$weighting$cuts) * (a > 0) + (a > 0)
  lapply(seq_along(graph$weighting$shares), function(mark) 1 * (marks == mark))
}

test_that("the operators, the counts and the evidence read weights as their twins do", {
  set.seed(1)
  graph <- scaled_graph(heavier_inside(40))
  u <- twin_strengths(weighted_adjacency(graph))
  x <- matrix(rnorm(120 * 4), 120)
  product <- function(method) engine(probe_operator_cpp, graph, x, list(method = method, regularization = 0.7))
  expect_equal(product("adjacency"), u %*% x, tolerance = 0.02)
  read <- engine(probe_operator_cpp, graph, diag(120), list(method = "adjacency"))
  expect_equal(product("bias_adjusted"), (read %*% read - diag(rowSums(read^2))) %*% x, tolerance = 1e-5)
  scale <- (rowSums(read) + 0.7 * mean(rowSums(read)))^-0.5
  expect_equal(product("regularized"), (read * tcrossprod(scale)) %*% x, tolerance = 1e-5)
  labels <- replace(graph$planted, 1:9, NA)
  expect_equal(engine(probe_counts_cpp, graph, labels, 3, 1:120), 32 * read %*% indicator(labels, 3))
  fit <- cluster_multilevel(graph, 3)
  expect_equal(with(tidy(fit, "levels"), evidence[chosen]), twin_evidence(read, fit$membership))
})

test_that("marks have equal shares and never part equal weights", {
  ring <- function(weights) scaled_graph(data.frame(from = seq_along(weights), to = seq_along(weights) + 1, weights))
  expect_equal(ring(1:600)$weighting[c("cuts", "shares")], list(cuts = 1:5 * 100 + 1, shares = rep(1 / 6, 6)))
  expect_equal(ring(c(rep(1, 500), 2:101))$weighting$shares, c(500, rep(20, 5)) / 600)
})

test_that("pseudo-likelihood and predict() score counts by label and mark", {
  set.seed(2)
  graph <- scaled_graph(heavier_inside(60))
  z <- indicator(graph$planted, 3)
  counts <- do.call(cbind, lapply(twin_marks(graph), `%*%`, z))
  twin <- prop.table(exp(counts %*% t(log(pmax(prop.table(crossprod(z, counts), 1), 1e-12)))), 1)
  ours <- engine(pseudo_likelihood_cpp, graph, 3, graph$planted, list(max_iter = 1L, max_em_steps = 0L))
  expect_equal(ours$probability, apply(twin, 1, max))

  fit <- cluster_pl(graph, 3, init = graph$planted)
  expect_equal(membership_probs(fit)[cbind(1:180, fit$membership)], fit$probability)
  for (fit in list(fit, cluster_multilevel(graph, 3))) {
    new <- data.frame(from = rep(201:202, each = 2), to = c(fit[[1]][1], fit[[2]][1]), weight = c(30, 0.2, 0.2, 30))
    expect_identical(as.integer(predict(fit, new)$.cluster), 1:2)
    expect_length(unique(predict(fit, new[1:2])$.cluster), 1)
  }
})

test_that("belief propagation with marks is exact on a tree", {
  set.seed(3)
  graph <- scaled_graph(as_coterie_graph(sample_planted_forest(9), weights = runif(8)))
  start <- rep_len(1:2, 9)
  parameters <- list(proportions = c(0.4, 0.6), block_probs = rbind(c(0.2, 0.05), c(0.05, 0.1)))
  options <- list(model = "plain", max_iter = 500L, tolerance = 1e-8, parameters = parameters)
  probs <- engine(belief_propagation_cpp, graph, 2, start, options)$posterior$probs
  marks <- twin_marks(graph)
  edges <- lapply(marks, function(a) crossprod(indicator(start, 2), a %*% indicator(start, 2)) / (1 + diag(2)))
  field <- (rep(colSums(probs), each = 9) - probs) %*% parameters$block_probs
  labelings <- as.matrix(expand.grid(rep(list(1:2), 9)))
  priors <- rep(log(parameters$proportions), each = 9) - field
  odds <- exp(rowSums(matrix(priors[cbind(c(col(labelings)), c(labelings))], ncol = 9)))
  for (mark in 1:2) {
    factors <- parameters$block_probs * (edges[[mark]] / graph$weighting$shares[mark] + 2) / (Reduce(`+`, edges) + 2)
    ends <- which(marks[[mark]] == 1 & upper.tri(marks[[mark]]), arr.ind = TRUE)
    for (e in seq_len(nrow(ends))) odds <- odds * factors[labelings[, ends[e, ]]]
  }
  expect_equal(probs[, 1], unname(colSums(odds * (labelings == 1))) / sum(odds), tolerance = 1e-4)
})

test_that("every method gains from weights, in any unit, and equal weights give the unweighted fit", {
  skip_on_cran()
  set.seed(4)
  g <- heavier_inside()
  weights <- igraph::E(g)$weight
  for (method in weighing_methods()) {
    fit <- function(weights) quietly(seeded(method(g, 3, weights = weights)))
    weighted <- fit(TRUE)
    expect_lt(misclustering(g, weighted$membership), min(0.05, misclustering(g, fit(FALSE)$membership) / 3))
    same <- setdiff(names(weighted), c("weighting", "block_weights", "hierarchy"))
    expect_identical(fit(weights * 1024)[same], weighted[same])
    expect_identical(fit(weights / 1000)$membership, weighted$membership)
    expect_identical(fit(rep(0.3, length(weights))), fit(FALSE))
  }
  expect_identical(estimate_k(g, weights = TRUE), 3L)
})

test_that("modularity and the tidiers have the raw weights, at every level", {
  set.seed(5)
  g <- heavier_inside(60)
  a <- weighted_adjacency(as_coterie_graph(g, weights = TRUE))
  raw <- cluster_multilevel(g, objective = "modularity", resolution = 3)
  for (fit in c(lapply(weighing_methods(), \(method) method(g, 3, weights = TRUE)), list(raw, cut_level(raw, k = 2)))) {
    expect_equal(fit$modularity, igraph::modularity(g, fit$membership, weights = igraph::E(g)$weight))
    sums <- function(a) (crossprod(z <- indicator(fit$membership, fit$k), a %*% z) / (1 + diag(fit$k)))
    blocks <- tidy(fit, "blocks")
    at <- cbind(as.integer(blocks$from), as.integer(blocks$to))
    expect_equal(blocks$weight, sums(a)[at], tolerance = 1e-6)
    expect_equal(blocks$edges, sums(1 * (a > 0))[at])
    expect_output(print(summary(fit)), "weighted edges")
  }
  many <- clique_ring(1100, 8)
  many <- igraph::set_edge_attr(many, "weight", value = runif(igraph::ecount(many), 1, 2))
  fit <- cluster_multilevel(many)
  expect_length(fit, 1100)
  expect_equal(colSums(tidy(fit, "blocks")[c("edges", "weight")]), c(edges = 31900, weight = sum(many[]) / 2))
  skip_if_not_installed("ggplot2")
  for (each in list(fit, cut_level(raw, k = 2))) expect_silent(ggplot2::ggplot_build(ggplot2::autoplot(each)))
})

test_that("groups that show only in the weights are found, and noise in the weights is not", {
  skip_on_cran()
  set.seed(6)
  complete <- marked_setting(TRUE, "matrix")
  expect_message(fit <- cluster_auto(complete), "used the weights, since over half of all pairs are edges")
  expect_equal(misclustering(complete, fit), 0)
  expect_length(expect_silent(cluster_auto(complete, weights = FALSE)), 1)
  sparse <- marked_setting(FALSE, "graph")
  for (fit in list(cluster_auto(sparse), cluster_bp(sparse, 4), cluster_pl(sparse, 4))) {
    expect_lt(misclustering(sparse, fit), 0.015)
  }
  expect_output(print(summary(cluster_auto(sparse, 4))), "Weights: used as marks")
  for (g in weighted_noise(2000, c(2, 4, 20))) {
    expect_identical(c(length(cluster_auto(g, weights = TRUE)), length(cluster_multilevel(g))), c(1L, 1L))
  }
})

test_that("real weighted networks meet their accuracy, and the summary says how the weights were used", {
  for (case in list(list("primary_school", 0.86), list("digits_knn", 0.9), list("classic3", 0.84))) {
    network <- labelled_network(case[[1]], weighted = TRUE)
    set.seed(7)
    fit <- quietly(cluster_auto(network$graph, weights = TRUE))
    known <- !is.na(network$truth)
    expect_gt(ami(network$truth[known], fit$membership[known]), case[[2]], label = case[[1]])
    expect_output(print(summary(fit)), "Weights: used ")
  }
})

test_that("only the multilevel search takes weights unasked, and methods that cannot use them say so", {
  set.seed(8)
  g <- igraph::set_edge_attr(karate(), "weight", value = runif(78))
  expect_identical(expect_silent(cluster_multilevel(g))$format_version, 4L)
  for (method in weighing_methods()[names(weighing_methods()) != "multilevel"]) {
    expect_message(fit <- seeded(method(g, 2)), "`weights = TRUE` keeps", fixed = TRUE)
    expect_identical(fit, seeded(method(karate(), 2)))
  }
  graph <- as_coterie_graph(g, weights = TRUE)
  for (method in all_methods()[c("distance", "spar", "tree", "gibbs")]) {
    for (x in list(g, graph, write_graph_store(graph, withr::local_tempfile()))) {
      expect_message(fit <- suppressWarnings(seeded(method(x, 2))), "This method ignores weights")
      expect_identical(fit, quietly(seeded(method(karate(), 2))))
    }
  }
})

test_that("one seed gives one weighted fit on any threads, from a store and on workers", {
  skip_if_not_installed("future")
  set.seed(9)
  graph <- heavier_inside(2500, "graph")
  store <- write_graph_store(graph, withr::local_tempfile(), shards = 4)
  streaming <- list(
    cluster_spectral, cluster_pl, cluster_predictive, function(...) cluster_predictive(..., rule = "closest"),
    function(...) cluster_auto(..., memory = 1e6),
    function(...) withr::with_options(list(coterie.most_profiles = 500), cluster_pl(...))
  )
  for (method in c(streaming, cluster_bp, cluster_multilevel)) {
    fit <- quietly(seeded(method(graph, 3, threads = 1)))
    expect_true(identical(quietly(seeded(method(store, 3, threads = 2))), fit))
  }
  skip_on_cran()
  plan <- future::plan(future::multisession, workers = 2)
  withr::defer(future::plan(plan))
  for (method in streaming[c(3, 5, 6)]) {
    expect_true(identical(quietly(seeded(method(store, 3, distributed = TRUE))), quietly(seeded(method(graph, 3)))))
  }
})

test_that("every odd graph with odd weights gets a valid fit", {
  set.seed(10)
  laws <- list(runif, function(m) 10^runif(m, -150, 150), function(m) c(2, rep(1, m))[seq_len(m)], \(m) rpois(m, 1))
  for (trial in 1:30) {
    x <- as_coterie_graph(odd_graph())
    x <- suppressMessages(as_coterie_graph(x, weights = sample(laws, 1)[[1]](edge_count(x))))
    k <- sample(min(node_count(x), 9), 1)
    fits <- quietly(c(lapply(weighing_methods(), \(method) method(x, k)), list(cluster_auto(x))))
    for (fit in fits) {
      expect_valid_fit(fit, node_count(x))
      expect_false(anyNA(fit$probability))
    }
  }
})
