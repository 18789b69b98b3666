dense_of <- function(g) {
  unname(as.matrix(igraph::as_adjacency_matrix(g, attr = if (igraph::is_weighted(g)) "weight")))
}

heavier_within <- function(a, b) stats::rlnorm(length(a), a == b, 0.5)

test_that("groups that show only in direction are found, with k given or not", {
  set.seed(1)
  g <- cycle_setting(900, 13500, turned = 0.9, output = "graph")
  for (name in setdiff(names(kind_methods()), "multilevel")) {
    expect_lt(misclustering(g, quietly(kind_methods()[[name]](g, 3))), 0.03, label = name)
  }
  expect_identical(estimate_k(g), 3L)
  expect_lt(misclustering(g, cluster_auto(g)), 0.01)
  expect_length(cluster_auto(g, directed = FALSE), 1)
})

test_that("direction that says nothing does no harm", {
  set.seed(2)
  # Some nodes mostly send and others mostly receive, in every block.
  activity <- cbind(rep(c(0.1, 1), 450), rep(c(1, 0.1), 450))
  g <- sample_blocks(rep(300, 3), 1 + diag(7, 3), degree_weights = activity, mean_degree = 16, directed = TRUE)
  for (name in names(kind_methods())) {
    error <- function(directed) misclustering(g, quietly(kind_methods()[[name]](g, 3, directed = directed)))
    expect_lt(error(TRUE), error(FALSE) + 0.02, label = name)
  }
  expect_length(cluster_auto(g, directed = TRUE), 3)
})

test_that("every method finds the blocks of both modes, and only the search joins them", {
  set.seed(3)
  for (weights in list(NULL, heavier_within)) {
    g <- two_mode_setting(weights = weights, output = "graph")
    for (name in setdiff(names(kind_methods()), "multilevel")) {
      fit <- quietly(kind_methods()[[name]](g, 3))
      expect_valid_fit(fit, 900)
      expect_lt(misclustering(g, fit), 0.03, label = name)
      nodes <- augment(fit)
      expect_identical(nodes$.mode, tidy(fit)$mode[nodes$.cluster])
      expect_identical(as.integer(nodes$.mode), rep(1:2, c(600, 300)))
    }
    expect_lt(misclustering(g, cluster_auto(g)), 0.02)
    expect_lt(misclustering((planted_labels(g) - 1) %% 3, cluster_multilevel(g)), 0.02)
  }
})

test_that("a crowded table ends with binomial counts", {
  set.seed(12)
  a <- matrix(stats::runif(60 * 40), 60) < rbind(c(0.9, 0.3), c(0.4, 0.8))[rep(1:2, each = 30), rep(1:2, each = 20)]
  fit <- cluster_auto(a, 2, bipartite = TRUE)
  expect_identical(fit$algorithm, "automatic choice: plain pseudo-likelihood")
  rows <- factor(fit$membership[1:60])
  counts <- a %*% indicator(as.integer(factor(fit$membership[-(1:60)])), 2)
  p <- rowsum(counts, rows) / 30 / 20.5
  odds <- counts %*% (stats::qlogis(p)[1, ] - stats::qlogis(p)[2, ]) + 20 * sum(log((1 - p[1, ]) / (1 - p[2, ])))
  probs <- membership_probs(fit)[1:60, levels(rows)]
  shown <- abs(odds) < 30
  expect_equal(unname(log(probs[shown, 1] / probs[shown, 2])), odds[shown], tolerance = 0.001)
})

test_that("each mode may have its own k", {
  set.seed(4)
  probs <- rbind(c(9, 9, 1, 1), c(9, 1, 9, 1), c(1, 9, 9, 9))[c(1, 3), c(1, 2, 4)]
  g <- sample_blocks(list(c(300, 300), rep(100, 3)), probs, mean_degree = 50, bipartite = TRUE, output = "graph")
  for (name in c("auto", "pl", "bp", "predictive")) {
    fit <- quietly(kind_methods()[[name]](g, c(2, 3)))
    expect_equal(c(table(tidy(fit)$mode)), c(row = 2, column = 3))
    expect_lt(misclustering(g, fit), 0.03, label = name)
  }
  expect_refusal(cluster_pl(g, c(2, 301)), "300 columns")
  expect_refusal(cluster_multilevel(g, c(2, 3)), "span both")
})

test_that("random graphs have one community, or one for each mode", {
  skip_on_cran()
  set.seed(5)
  for (g in kind_noise("directed", 1500, c(5, 20))) {
    expect_identical(c(length(quietly(cluster_auto(g))), length(cluster_multilevel(g))), c(1L, 1L))
  }
  for (g in kind_noise("two-mode", 1000, c(5, 20))) {
    expect_identical(c(length(quietly(cluster_auto(g))), length(cluster_multilevel(g))), c(2L, 1L))
  }
})

test_that("a directed fit counts each ordered pair, and has Leicht and Newman's modularity", {
  set.seed(6)
  for (weights in list(NULL, heavier_within)) {
    probs <- 0.02 + diag(0.2, 3) + 0.05 * diag(3)[c(2, 3, 1), ]
    g <- sample_blocks(c(60, 40, 30), probs, directed = TRUE, weights = weights)
    a <- dense_of(g)
    for (method in kind_methods()) {
      fit <- quietly(method(g, 3, directed = TRUE, weights = !is.null(weights)))
      z <- indicator(fit$membership, 3)
      blocks <- tidy(fit, "blocks")
      at <- cbind(as.integer(blocks$from), as.integer(blocks$to))
      arcs <- crossprod(z, (a > 0) %*% z)
      expect_identical(nrow(unique(at)), 9L)
      expect_equal(blocks$edges, arcs[at])
      expect_equal(blocks$probability, (arcs / (tcrossprod(colSums(z)) - diag(colSums(z))))[at])
      if (!is.null(weights)) expect_equal(blocks$weight, crossprod(z, a %*% z)[at], tolerance = 1e-5)
      surplus <- a - outer(rowSums(a), colSums(a)) / sum(a)
      expect_equal(glance(fit)$modularity, sum(surplus * tcrossprod(z)) / sum(a), tolerance = 1e-5)
      expect_equal(glance(fit)$edges, sum(a > 0))
      expect_equal(augment(fit)$degree, igraph::degree(g), ignore_attr = TRUE)
    }
  }
})

test_that("the search raises Barber's modularity on two modes", {
  set.seed(7)
  g <- two_mode_setting(60, 45, mean_degree = 8)
  b <- dense_of(g)[1:60, 61:105]
  barber <- function(z) sum((b - outer(rowSums(b), colSums(b)) / sum(b)) * outer(z[1:60], z[61:105], "==")) / sum(b)
  fit <- cluster_multilevel(g, objective = "modularity", bipartite = TRUE)
  expect_equal(glance(fit)$modularity, barber(fit$membership))
  moved <- outer(1:105, seq_along(fit), Vectorize(function(node, to) barber(replace(fit$membership, node, to))))
  expect_lt(max(moved), barber(fit$membership) + 1e-9)
})

test_that("a fit of either kind is the same on any threads, and from a store", {
  set.seed(8)
  graphs <- list(
    cycle_setting(1500, 18000, turned = 0.9, weights = heavier_within, output = "graph"),
    two_mode_setting(900, 600, output = "graph")
  )
  for (graph in graphs) {
    store <- local_store(graph, shards = 3)
    for (fit in streamed_fits(3)[c("regularized", "pl", "sampled_pl", "predictive", "closest", "voted", "auto")]) {
      expect_identical(fit(store, threads = 1), fit(graph, threads = 2))
    }
    for (method in list(cluster_bp, cluster_multilevel, cluster_auto)) {
      fit <- function(x, threads) seeded(quietly(method(x, 3, threads = threads)))
      expect_identical(fit(store, 1), fit(graph, 2))
    }
  }
})

test_that("predict() follows direction, and keeps new nodes to their mode", {
  set.seed(9)
  named <- function(g) igraph::set_vertex_attr(g, "name", value = paste0("v", seq_len(igraph::vcount(g))))
  check <- function(g, ...) {
    truth <- stats::setNames(igraph::V(g)$community, igraph::V(g)$name)
    new <- sample(names(truth), 150)
    for (method in list(cluster_auto, cluster_pl, cluster_spectral)) {
      fit <- quietly(method(igraph::delete_vertices(g, new), 3, ...))
      found <- predict(fit, g)
      expect_setequal(found$node, new)
      labels <- c(stats::setNames(fit$membership, fit$names), stats::setNames(as.integer(found$.cluster), found$node))
      expect_lt(misclustering(truth, labels[names(truth)], names(truth) %in% new), 0.08)
    }
    found
  }
  check(named(cycle_setting(900, 13500, turned = 0.9)), directed = TRUE)
  g <- named(two_mode_setting())
  found <- check(g, bipartite = TRUE)
  expect_identical(found$.mode == "column", igraph::V(g)[found$node]$type)
})

test_that("fits of either kind print, tidy and plot", {
  skip_if_not_installed("ggplot2")
  set.seed(10)
  withr::local_pdf(NULL)
  directed <- sample_blocks(rep(40, 3), 0.02 + diag(0.3, 3), directed = TRUE, output = "graph")
  for (graph in list(directed, two_mode_setting(90, 60, output = "graph"))) {
    for (method in kind_methods()) {
      fit <- quietly(method(graph, 3))
      expect_output(print(summary(fit)), if (has_modes(graph)) "rows" else "directed")
      expect_s3_class(ggplot2::ggplot_build(ggplot2::autoplot(fit))$plot, "ggplot")
      expect_s3_class(ggplot2::ggplot_build(ggplot2::autoplot(fit, "sizes"))$plot, "ggplot")
      expect_silent(plot(fit, graph))
      if (!anyNA(augment(fit)$.probability)) {
        expect_equal(membership_probs(fit)[cbind(seq_len(fit$vcount), fit$membership)], fit$probability)
      }
    }
  }
})

test_that("odd graphs of either kind give a valid fit", {
  set.seed(11)
  for (trial in 1:40) {
    a <- as.matrix(odd_graph())
    a <- a * (stats::runif(length(a)) < sample(c(0.5, 1), 1)) * sample(3, length(a), replace = TRUE)
    two <- trial %% 2 == 0
    graph <- quietly(
      as_coterie_graph(Matrix::Matrix(a, sparse = TRUE), directed = !two, bipartite = two, weights = trial %% 3 == 0)
    )
    k <- sample(min(nrow(a), 4), 1)
    for (method in kind_methods()) expect_valid_fit(quietly(method(graph, k)), nrow(a) * (1 + two))
    expect_valid_fit(quietly(cluster_auto(graph)), nrow(a) * (1 + two))
    expect_valid_fit(quietly(cluster_multilevel(graph)), nrow(a) * (1 + two))
  }
})

test_that("real networks of either kind meet their errors", {
  error <- function(name, k, ..., method = cluster_auto) {
    network <- kind_network(name)
    set.seed(1)
    known <- !is.na(network$truth)
    misclustering(network$truth[known], quietly(method(network$graph, k, ...))$membership[known])
  }
  expect_lte(error("drosophila_right", 4, directed = TRUE, method = cluster_pl), 0.27)
  # The likeliest four blocks part the largest class of cells, and join two others.
  expect_lte(error("drosophila_right", 4, directed = TRUE), 0.29)
  expect_lte(error("polblogs", 2, directed = TRUE), error("polblogs", 2, directed = FALSE) + 0.02)
  expect_lte(error("classic3", 3, bipartite = TRUE), error("classic3", 3, bipartite = TRUE, method = cluster_bp) + 0.01)
  expect_lte(error("senate_109", 2, bipartite = TRUE), 0.04)
})
