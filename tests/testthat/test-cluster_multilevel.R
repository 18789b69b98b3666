all_partitions <- function(n) {
  rows <- matrix(1L)
  for (i in seq_len(n - 1)) {
    choices <- apply(rows, 1, max) + 1L
    rows <- cbind(rows[rep(seq_along(choices), choices), , drop = FALSE], sequence(choices))
  }
  rows
}

test_that("the gain of a move is the change in the recomputed score, for nodes and for groups", {
  set.seed(1)
  for (trial in 1:40) {
    a <- random_adjacency(24, 0.15, rep(1:3, 8), boost = 4)
    groups <- if (trial %% 2 == 0) 1:24 else sample(rep_len(1:9, 24))
    labels <- sample(rep_len(seq_len(sample(2:6, 1)), max(groups)))
    node <- sample(max(groups), 1)
    to <- setdiff(sample(max(labels) + 1), labels[node])[1]
    change <- function(score, ...) score(a, replace(labels, node, to)[groups], ...) - score(a, labels[groups], ...)
    gain <- function(resolution) engine(probe_gain_cpp, as_coterie_graph(a), groups, labels, node, to, resolution)
    expect_equal(gain(0), c(1, -1) * change(twin_evidence))
    expect_equal(gain(1.7), c(1, -1) * sum(a) * change(twin_modularity, 1.7))
  }
})

test_that("on tiny graphs the search nearly always reaches the best of all partitions, and never passes it", {
  skip_on_cran()
  set.seed(2)
  partitions <- all_partitions(7)
  expect_identical(nrow(partitions), 877L)
  gaps <- replicate(10, {
    a <- random_adjacency(7, 0.08, rep(1:2, 4:3), boost = 12)
    a[cbind(1:7, c(2:4, 1, 6, 7, 5))] <- a[cbind(c(2:4, 1, 6, 7, 5), 1:7)] <- 1
    best <- function(score) max(apply(partitions, 1, score, a = a))
    gap <- function(score, ...) best(score) - score(a, cluster_multilevel(a, ...)$membership)
    c(gap(twin_evidence), gap(twin_modularity, objective = "modularity"))
  })
  expect_gt(min(gaps), -1e-9)
  expect_gte(min(rowSums(gaps < 1e-9)), 9)
})

test_that("it finds many small communities, and none in noise", {
  set.seed(3)
  expect_equal(misclustering(rep(1:500, each = 6), cluster_multilevel(clique_ring(500, 6))), 0)
  g <- sample_lfr(20000, 0.55, output = "graph")
  fit <- cluster_multilevel(g)
  expect_gt(ami(g, fit), 0.98)
  expect_identical(seeded(estimate_k(g, method = "multilevel")), seeded(length(cluster_multilevel(g))))
  for (g in noise_graphs(2000, c(1.5, 4, 20))) expect_length(cluster_multilevel(g), 1)
})

test_that("one seed gives one fit on any number of threads", {
  set.seed(4)
  for (mixing in c(0.3, 0.7)) {
    g <- sample_lfr(10000, mixing, output = "graph")
    for (objective in c("evidence", "modularity")) {
      fits <- lapply(1:3, function(threads) seeded(cluster_multilevel(g, objective = objective, threads = threads)))
      expect_true(identical(fits[[1]], fits[[2]]) && identical(fits[[1]], fits[[3]]))
    }
  }
})

test_that("modularity is igraph's, as high as Leiden's, and no community of any level is disconnected", {
  set.seed(5)
  graphs <- list(sample_lfr(3000, 0.5), igraph::sample_gnm(3000, 4000), igraph::sample_pa(3000, directed = FALSE))
  for (g in graphs) {
    fit <- cluster_multilevel(g, objective = "modularity")
    expect_equal(fit$modularity, igraph::modularity(g, fit$membership))
    expect_gt(fit$modularity, igraph::modularity(g, igraph::cluster_leiden(g, "modularity")$membership) - 0.002)
    expect_nested(fit)
    finer <- cluster_multilevel(g, objective = "modularity", resolution = 8)
    expect_gt(length(finer), length(fit))
    for (k in igraph::components(g)$no + c(3, 200)) {
      given <- cluster_multilevel(g, k, objective = "modularity")
      expect_length(given, k)
      expect_connected(g, given$membership)
    }
    for (each in list(fit, finer, cut_level(fit, 1), cut_level(fit, k = length(fit) + 1))) {
      expect_connected(g, each$membership)
    }
  }
  expect_length(cluster_multilevel(karate(), objective = "modularity", resolution = 0), 1)
})

test_that("any k up to n can be given", {
  set.seed(6)
  g <- igraph::add_vertices(copies(karate(), 2), 2)
  for (objective in c("evidence", "modularity")) {
    for (k in c(1, 2, 5, 30, 68, 69, 70)) {
      fit <- expect_silent(cluster_multilevel(g, k, objective = objective))
      expect_valid_fit(fit, 70)
      expect_length(fit, k)
      expect_nested(fit)
    }
  }
  expect_lt(misclustering(karate_clubs(), cluster_multilevel(karate(), 2)), 0.06)
  g <- nested_setting()
  expect_equal(misclustering((planted_labels(g) - 1) %/% 4, cluster_multilevel(g, 8)), 0)
  expect_lt(misclustering(g, cluster_multilevel(g, 32)), 0.01)
})

test_that("a start is improved on, and matched by name", {
  set.seed(7)
  g <- sample_lfr(2000, 0.4)
  a <- adjacency_of(as_coterie_graph(g))
  rough <- ifelse(runif(2000) < 0.6, planted_labels(g), sample(planted_labels(g)))
  expect_gt(twin_evidence(a, cluster_multilevel(g, init = rough)$membership), twin_evidence(a, planted_labels(g)) - 5)
  expect_gt(cluster_multilevel(g, init = rough, objective = "modularity")$modularity, twin_modularity(a, rough))
  named <- igraph::set_vertex_attr(g, "name", value = paste0("v", 1:2000))
  reversed <- rev(stats::setNames(rough, paste0("v", 1:2000)))
  expect_identical(
    seeded(cluster_multilevel(named, init = reversed))$membership,
    seeded(cluster_multilevel(g, init = rough))$membership
  )
})

test_that("the probabilities are the planted model's posterior", {
  set.seed(8)
  for (k in c(3, 30)) {
    x <- sample_blocks(rep(60, k), diag(0.12, k) + 0.04 / k, output = "graph")
    fit <- cluster_multilevel(x, k, init = planted_labels(x))
    ends <- fit$block_ends
    outer_ends <- rowSums(ends) - diag(ends) + 0.5
    stay <- (diag(ends) + 0.5) / (rowSums(ends) + 1)
    rates <- outer((1 - stay) / (sum(outer_ends) - outer_ends), outer_ends)
    diag(rates) <- stay
    scores <- adjacency_of(x) %*% indicator(fit$membership, k) %*% t(log(rates))
    twin <- prop.table(exp(scores) * rep(fit$sizes, each = 60 * k), 1)
    expect_lt(max(abs(membership_probs(fit) - twin)), if (k == 3) 0.002 else 0.04)
    expect_equal(membership_probs(fit)[cbind(seq_len(60 * k), fit$membership)], fit$probability)
  }
})

test_that("the halves of a community find each other among hundreds of neighbours", {
  skip_on_cran()
  set.seed(1)
  g <- sample_blocks(rep(120, 900), 1 + diag(899, 900), mean_degree = 30, output = "graph")
  halves <- 2 * planted_labels(g) - seq_len(120 * 900) %% 2
  expect_identical(misclustering(g, cluster_multilevel(g, init = halves)), 0)
})

test_that("bad arguments are refused", {
  expect_refusal(cluster_multilevel(karate(), resolution = 2), "belongs to `objective")
  expect_refusal(cluster_multilevel(karate(), objective = "cpm"), "\"modularity\" or \"blocks\"")
  expect_refusal(cluster_multilevel(karate(), objective = "modularity", resolution = -1), "`resolution` must be")
  expect_refusal(cluster_multilevel(karate(), init = 1:3), "`init` has 3 labels")
  withr::local_options(coterie.memory = 1000)
  expect_refusal(cluster_multilevel(karate()), "The multilevel search needs about")
})
