# A fit from the true labels of the sample, by the paper's method.
assign_from_truth <- function(a, truth, rule) {
  dimnames(a) <- rep(list(seq_along(truth)), 2)
  cluster_predictive(a, max(truth), size = 90, rule = rule, refine = 0, base = function(x, k) {
    truth[as.integer(rownames(x))]
  })
}

test_that("both rules equal their twins", {
  set.seed(1)
  for (trial in 1:20) {
    k <- sample(c(2, 3, 6), 1)
    truth <- rep_len(seq_len(k), 300)
    a <- random_adjacency(300, sample(c(0.01, 0.05), 1), truth, boost = 4)
    for (rule in c("popularity", "closest")) {
      fit <- assign_from_truth(a, truth, rule)
      inside <- augment(fit)$.sampled
      expect_equal(misclustering(truth, fit, inside), 0)
      groups <- indicator(replace(fit$membership, !inside, NA), k)
      b <- (a %*% groups)[!inside, ]
      if (rule == "popularity") {
        ends <- t(groups) %*% a %*% groups
        distance <- apply(ends / rowSums(ends), 1, function(row) colSums((t(b / rowSums(b)) - row)^2))
        known <- rowSums(b) > 0
      } else {
        h <- sweep(b, 2, colSums(groups), "/")
        distance <- apply(h, 2, function(column) colSums((a[!inside, !inside] - column)^2))
        known <- rowSums(a[!inside, !inside] %*% b) > 0
      }
      chosen <- distance[cbind(1:210, fit$membership[!inside])]
      expect_equal(chosen[known], apply(distance, 1, min)[known])
    }
  }
})

test_that("the closest rule holds beyond one panel of communities", {
  set.seed(2)
  x <- dense_setting(2000, 40, h = 300, density = 0.02)
  labels <- replace(planted_labels(x), 1001:2000, NA)
  expect_identical(engine(assign_cpp, as_coterie_graph(x), 1:2000, labels, 40, TRUE)$labels, planted_labels(x))
})

test_that("the bases on whole rows have the eigenvalues of the product that they never form", {
  set.seed(3)
  for (size in c(40, 200)) {
    a <- random_adjacency(400, 0.02, rep(1:4, 100), boost = 8)
    sample <- sort(sample(400, size))
    scale <- (rowSums(a) + mean(rowSums(a)))^-0.5
    for (method in c("regularized", "bias_adjusted")) {
      product <- tcrossprod((if (method == "regularized") a * tcrossprod(scale) else a)[sample, ])
      found <- engine(sample_eigenvalues_cpp, as_coterie_graph(a), sample, 4, spectral_options(method, size))
      expect_equal(found[1:4], eigen(product - diag(diag(product)))$values[1:4], tolerance = 0.005)
    }
  }
})

test_that("samples have the stated law, and end where nodes run out", {
  set.seed(4)
  draws <- function(graph, size, neighbor) {
    tabulate(replicate(3000, engine(sample_nodes_cpp, graph, size, neighbor)), node_count(graph)) / 3000
  }
  # A path of three among isolated nodes: both ends lead to the middle, which leads to either end.
  for (n in c(3, 60)) {
    path <- as_coterie_graph(igraph::make_graph(c(1, 2, 2, 3), n = n, directed = FALSE))
    expect_lt(max(abs(draws(path, 1, TRUE) - c(1, 4, 1, double(n - 3)) / 6)), 0.03)
  }
  expect_identical(engine(sample_nodes_cpp, path, 50, TRUE), 1:3)
  expect_lt(max(abs(draws(path, 20, FALSE) - 1 / 3)), 0.035)
  star <- as_coterie_graph(igraph::make_star(1e5, "undirected"))
  expect_length(engine(sample_nodes_cpp, star, 99999, TRUE), 99999)
})

test_that("every base, sampling and rule finds clear communities", {
  set.seed(5)
  x <- sparse_setting(3000, 80, 0.1)
  bases <- c(as.list(c("rectangular", spectral_methods)), function(x, k) cluster_pl(x, k))
  for (base in bases) {
    fit <- cluster_predictive(
      x, 3,
      exponent = 0.85, base = base, refine = 0, sampling = sample(c("neighbor", "uniform"), 1),
      rule = sample(c("popularity", "closest"), 1)
    )
    expect_lt(misclustering(x, fit), 0.01)
    expect_identical(sum(augment(fit)$.sampled), 902L)
    expect_true(all(is.na(augment(fit)$.probability)))
  }
})

test_that("labels spread to all that a path reaches, and the rest is flagged", {
  cliques <- copies(igraph::make_full_graph(4), 2)
  g <- igraph::add_edges(igraph::add_vertices(cliques, 5), c(8, 9, 9, 10, 10, 11, 12, 13))
  labels <- c(1L, 1L, NA, NA, 2L, 2L, rep(NA, 7))
  for (closest in c(TRUE, FALSE)) {
    assigned <- engine(assign_cpp, as_coterie_graph(g), 1:13, labels, 2, closest)
    expect_identical(assigned, list(labels = rep(1:2, c(4, 9)), informed = rep(c(TRUE, FALSE), c(11, 2))))
  }
  set.seed(6)
  nodes <- augment(cluster_predictive(igraph::add_vertices(karate(), 2), 2, sampling = "uniform"))
  expect_identical(nodes$.informed, 1:36 <= 34)
})

test_that("refinement and the vote both help, and give probabilities", {
  set.seed(7)
  x <- sparse_setting(6000, 15, 0.15)
  fit <- function(...) cluster_predictive(x, 3, size = 1500, ...)
  plain <- misclustering(x, fit(refine = 0))
  for (better in list(fit(), fit(refine = 0, runs = 7))) {
    expect_lt(misclustering(x, better), plain / 2)
    expect_equal(membership_probs(better)[cbind(1:6000, better$membership)], better$probability)
  }
  expect_equal(7 * better$probability, round(7 * better$probability))
  expect_true(identical(seeded(fit(threads = 1, runs = 2)), seeded(fit(threads = 2, runs = 2))))
})

test_that("the defaults reach their figures", {
  skip_on_cran()
  set.seed(8)
  x <- dense_setting(50000, 15, output = "graph")
  expect_lte(misclustering(x, cluster_predictive(x, 15)), 0.0005)
  x <- sparse_setting(2e5, 10, 0.1, output = "graph")
  expect_lte(misclustering(x, cluster_predictive(x, 3)), 0.015)
  expect_lte(mean_error(cluster_predictive, real_network("twitch")), 0.21)
  expect_lte(mean_error(cluster_predictive, real_network("polblogs")), 0.06)
})

test_that("a sample that is too small, and a base that misbehaves, are refused", {
  set.seed(9)
  fit <- function(...) cluster_predictive(karate(), 3, ...)
  expect_refusal(fit(size = 2), "The sample has 2 nodes, too few for `k` = 3")
  expect_refusal(cluster_predictive(igraph::make_ring(1e4), 3, size = 4, base = "adjacency"), "information on 0 nodes")
  expect_refusal(fit(size = 35), "`size` must be")
  expect_refusal(fit(size = 10, exponent = 0.5), "not both")
  expect_refusal(fit(base = "other"), "`base` must be")
  expect_refusal(fit(base = function(x, k) 1:3), "returned 3 labels for a sample of 34 nodes")
  expect_refusal(fit(base = function(x, k) seq_len(nrow(x))), "returned 34 communities")
  expect_refusal(fit(base = function(x, k) rep(NA, nrow(x))), "returned 0 communities")
  expect_refusal(fit(base = function(x, k) list()), "`base(x, k)` must be a vector of labels")
  expect_refusal(fit(base = function(x, k) stop("no {luck}")), "failed on the sample: no {luck}")
})

test_that("the default sample grows where the communities are too weak for it, and only there", {
  set.seed(21)
  weak <- dense_setting(20000, 4, h = 1.6, output = "graph")
  first <- cluster_predictive(weak, 4, refine = 0)$settings$size
  expect_gt(misclustering(weak, cluster_predictive(weak, 4, size = first)), 0.5)
  grown <- cluster_predictive(weak, 4)
  expect_gt(grown$settings$size, first)
  expect_lt(misclustering(weak, grown), misclustering(weak, cluster_pl(weak, 4)) + 0.005)
  expect_identical(sum(augment(grown)$.sampled), grown$settings$size)

  expect_identical(cluster_predictive(dense_setting(20000, 4, output = "graph"), 4)$settings$size, first)
})

test_that("refinement that stops as the moves die out has the labels of one that goes on", {
  set.seed(22)
  x <- dense_setting(6000, 4, h = 1.8, density = 0.05, output = "graph")
  withr::local_options(coterie.most_profiles = 4000)
  start <- ifelse(runif(6000) < 0.4, planted_labels(x), sample(4, 6000, replace = TRUE))
  fits <- lapply(c(TRUE, FALSE), function(early) {
    engine(pseudo_likelihood_cpp, x, 4, start, c(profile_limit(), max_iter = 10L, stop_early = early))
  })
  expect_lt(fits[[1]]$iterations, fits[[2]]$iterations)
  expect_lte(sum(fits[[1]]$labels != fits[[2]]$labels), 2)
})

test_that("a brief posterior is the full one, but for the nodes that are sure", {
  set.seed(1)
  g <- igraph::add_vertices(sample_blocks(rep(500, 4), 1 + diag(9, 4), mean_degree = 20), 3)
  withr::local_options(coterie.most_profiles = 16)
  full <- withr::with_seed(1, cluster_predictive(g, 4))
  brief <- withr::with_options(list(coterie.most_described = 10), withr::with_seed(1, cluster_predictive(g, 4)))
  expect_identical(c(full$format_version, brief$format_version), c(2L, 6L))
  expect_identical(brief$posterior$doubtful, which(full$probability < 1 - 1e-6))
  expect_identical(brief$probability[c(2003, 5)], replace(full$probability, -brief$posterior$doubtful, 1)[c(2003, 5)])
  expect_identical(sum(brief$columns$.sampled), sum(full$columns$.sampled))
  expect_lt(max(abs(membership_probs(brief) - membership_probs(full))), 1e-6)
  for (fit in list(unserialize(serialize(brief, NULL)), brief)) {
    expect_equal(augment(fit), augment(full), tolerance = 1e-5)
  }
  changed <- replace(brief$informed, 1, FALSE)
  expect_identical(c(changed[1], brief$informed[1]), c(FALSE, TRUE))
})

test_that("a sample that starts the refinement poorly grows, and no two communities stay joined", {
  skip_on_cran()
  set.seed(102)
  g <- dense_setting(50000, 20, output = "graph")
  # With these seeds the first sample leaves over half of the nodes wrong.
  for (seed in c(2, 6)) {
    set.seed(seed)
    expect_lt(misclustering(g, cluster_predictive(g, 20)), 0.001)
  }
})
