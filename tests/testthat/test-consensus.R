vote_on <- function(runs) {
  graph <- as_coterie_graph(igraph::make_ring(length(runs[[1]])))
  engine(vote_cpp, graph, lapply(runs, function(labels) match(labels, unique(labels))), FALSE)
}

test_that("a vote by hand: a split is forgiven, and shows in the stability", {
  whole <- c(1, 1, 1, 1, 1, 2, 2, 2)
  found <- vote_on(list(whole, c(1, 1, 1, 3, 3, 2, 2, 2), 3 - whole, c(1, 1, 1, 1, 2, 2, 2, 2)))
  expect_identical(found$labels, as.integer(whole))
  expect_equal(found$probability, c(1, 1, 1, 1, 0.75, 1, 1, 1))
  expect_equal(found$vote$stability, c(mean(c(1, 3 / 5, 1, 4 / 5)), mean(c(1, 1, 1, 3 / 4))))
})

test_that("the vote ends at a fixed point of its definition", {
  set.seed(1)
  for (trial in 1:20) {
    truth <- sample(4, 300, replace = TRUE)
    runs <- replicate(7, ifelse(stats::runif(300) < 0.35, sample(4, 300, TRUE), sample(4)[truth]), simplify = FALSE)
    found <- vote_on(runs)
    tables <- lapply(runs, table, found$labels)
    votes <- mapply(function(run, overlaps) max.col(overlaps, "first")[run], runs, tables)
    expect_true(found$vote$converged)
    expect_equal(found$probability, rowMeans(votes == found$labels))
    expect_equal(found$probability, apply(votes, 1, function(row) max(tabulate(row))) / 7)
    jaccard <- function(both) apply(both / (outer(rowSums(both), colSums(both), "+") - both), 2, max)
    expect_equal(found$vote$stability, unname(rowMeans(sapply(tables, jaccard))))
  }
})

test_that("thinning keeps each edge with its weight and direction, at the stated rate", {
  set.seed(2)
  for (directed in c(FALSE, TRUE)) {
    a <- matrix(stats::rbinom(6400, 1, 0.5) * sample(9, 6400, TRUE), 80) * (1 - diag(80))
    if (!directed) a <- a * upper.tri(a) + t(a * upper.tri(a))
    graph <- as_coterie_graph(a, weights = TRUE, directed = directed)
    thin <- function(run, keep) new_graph(engine(thin_edges_cpp, graph, keep, 1, run))
    stays <- Reduce(`+`, lapply(1:20, function(run) as.matrix(graph_to_matrix(thin(run, 0.9), 1L)) > 0))
    expect_equal(stays, 18 * (a > 0), ignore_attr = TRUE)
    expect_equal(thin(5, 1), graph)
    thinned <- thin(3, 0.7)
    b <- as.matrix(graph_to_matrix(thinned, 1L))
    expect_true(all(b == 0 | abs(b - a) < 1e-5))
    expect_gt(stats::binom.test(sum(b[upper.tri(b)] > 0), sum(a[upper.tri(a)] > 0), 0.7)$p.value, 0.001)
    both <- upper.tri(a) & a > 0 & t(a) > 0
    expect_gt(stats::binom.test(sum((b * t(b))[both] > 0), sum(both), if (directed) 0.49 else 0.7)$p.value, 0.001)
    rebuilt <- as_coterie_graph(b, weights = TRUE, directed = directed)
    expect_equal(engine(edge_weights_cpp, thinned, TRUE), engine(edge_weights_cpp, rebuilt, TRUE), tolerance = 1e-6)
  }
})

test_that("clear communities have every vote, and a node between two has about half", {
  set.seed(3)
  g <- igraph::add_edges(igraph::add_vertices(copies(igraph::make_full_graph(15), 2), 1), rbind(31, c(1:3, 16:18)))
  fit <- cluster_consensus(g, runs = 100)
  expect_valid_fit(fit, 31)
  expect_identical(ami(membership(fit)[1:30], rep(1:2, each = 15)), 1)
  expect_equal(augment(fit)$.probability[1:30], rep(1, 30))
  expect_lt(augment(fit)$.probability[31], stats::qbinom(0.9995, 100, 0.5) / 100)
  expect_equal(rowSums(membership_probs(fit)), rep(1, 31))
  expect_true(all(tidy(fit)$stability > 15 / 16))
  expect_false("stability" %in% names(tidy(cut_level(fit, k = 1))))
  expect_output(print(summary(fit)), "stability, not truth")
  expect_output(print(summary(cluster_auto(g))), "cluster_consensus\\(\\) shows")
})

test_that("it fits every kind of graph with any method, and describes the whole graph", {
  set.seed(4)
  cases <- fits_of_each_kind()
  for (case in cases[grep("consensus", names(cases))]) {
    kind <- list(weights = !is.null(case$fit$weighting), directed = isTRUE(case$fit$directed))
    kind$bipartite <- !is.null(case$fit$node_modes)
    for (method in list(cluster_auto, "multilevel", cluster_bp)) {
      fit <- quietly(rlang::inject(cluster_consensus(case$graph, 3, runs = 4, method = method, !!!kind)))
      expect_valid_fit(fit, igraph::vcount(case$graph))
      for (field in c("weighting", "directed", "node_modes")) {
        expect_identical(.subset2(fit, field), .subset2(case$fit, field))
      }
      expect_equal(sum(tidy(fit, "blocks")$edges), igraph::ecount(case$graph))
      expect_gt(ami(fit, igraph::V(case$graph)$community), 0.6)
      expect_length(tidy(fit)$stability, length(fit))
      probs <- membership_probs(fit)
      expect_equal(probs[cbind(seq_len(nrow(probs)), fit$membership)], fit$probability)
    }
  }
})

test_that("it takes igraph's methods, the growth methods, and known labels", {
  set.seed(5)
  g <- clique_ring(4, 8)
  for (method in list(igraph::cluster_louvain, function(x) cluster_multilevel(x), "spar_tree")) {
    expect_valid_fit(quietly(cluster_consensus(g, runs = 3, method = method)), 32)
  }
  known <- replace(rep(NA, 32), c(1, 9, 17, 25), c("a", "b", "c", "d"))
  fit <- cluster_consensus(g, 4, known = known, runs = 3)
  expect_identical(as.character(augment(fit)$.cluster), rep(c("a", "b", "c", "d"), each = 8))
  expect_identical(cluster_consensus(g, structure = "blocks", runs = 2)$structure, "blocks")
})

test_that("over a thousand communities have a sparse vote, with one mode or two", {
  skip_on_cran()
  set.seed(6)
  pieces <- list(igraph::make_full_graph(16), igraph::make_full_bipartite_graph(8, 8))
  for (modes in 1:2) {
    g <- copies(pieces[[modes]], 1100)
    if (modes == 2) g <- igraph::set_vertex_attr(g, "type", value = rep(rep(c(FALSE, TRUE), each = 8), 1100))
    fit <- quietly(cluster_consensus(g, runs = 2, structure = "communities", bipartite = modes == 2))
    expect_identical(length(fit), 1100L * modes)
    expect_equal(tidy(fit)$stability, rep(1, length(fit)))
    expect_s4_class(membership_probs(fit), "dgCMatrix")
    expect_equal(fit$modularity, 1 - 1 / 1100)
    expect_equal(fit$evidence, score_labels(g, fit, bipartite = modes == 2)$communities)
    expect_identical(igraph::vcount(simulate(fit)[[1]]), igraph::vcount(g))
  }
})

test_that("the result is the same on any number of threads, and on future's workers", {
  g <- with_seed(7, sparse_setting(600, 6, 0.15, output = "graph"))
  run <- function(...) seeded(cluster_consensus(g, 3, runs = 5, ...))
  expected <- list(run(threads = 1), run(threads = 1, method = "pl"))
  expect_identical(list(run(threads = 2), run(threads = 2, method = "pl")), expected)
  skip_on_cran()
  skip_if_not_installed("future")
  plan <- future::plan(future::multisession, workers = I(2))
  withr::defer(future::plan(plan))
  expect_identical(list(run(distributed = TRUE), run(distributed = TRUE, method = "pl")), expected)
  expect_refusal(run(distributed = TRUE, method = "pl", max_iter = 0), "The worker for runs 1 to 3 failed")
})

test_that("odd graphs get a consensus, and bad arguments an error", {
  set.seed(8)
  for (trial in 1:30) {
    a <- odd_graph()
    expect_valid_fit(quietly(cluster_consensus(a, runs = sample(3, 1), keep = stats::runif(1))), nrow(a))
  }
  expect_refusal(cluster_consensus(karate(), runs = 0), "`runs` must be")
  for (keep in list(0, 1.1, NA)) expect_refusal(cluster_consensus(karate(), keep = keep), "`keep` must be")
  expect_refusal(cluster_consensus(karate(), method = "leiden"), "`method` must be")
  expect_refusal(cluster_consensus(karate(), method = function(x) 1), "`method` must return")
  expect_refusal(cluster_consensus(karate(), rnus = 3), "no argument `rnus`")
  expect_refusal(cluster_consensus(karate(), 35), "`k`")
  expect_refusal(cluster_consensus(karate(), method = "pl"), "`k`")
})

test_that("the arguments of the method may be given their defaults, and those that cannot work say why", {
  expect_identical(
    membership(with_seed(1, cluster_consensus(karate(), runs = 2, covariates = NULL, layer = NULL, known = NULL))),
    membership(with_seed(1, cluster_consensus(karate(), runs = 2)))
  )
  edges <- data.frame(from = 1:4, to = 2:5, relation = c("a", "b"))
  expect_refusal(cluster_consensus(edges, layer = "relation"), "not several layers")
  expect_refusal(cluster_consensus(list(karate(), karate())), "not several layers")
  expect_refusal(cluster_consensus(karate(), 2, method = "spar_tree"), "takes no `k`")
})

test_that("on real networks the shares of the votes say how often a node stays", {
  skip_on_cran()
  set.seed(9)
  for (name in c("email_eu_core", "cora")) {
    g <- labelled_network(name)$graph
    # A whole community can move at once, so a few fits say little about how often that happens.
    further <- further_fits(g, 40)
    found <- rowMeans(replicate(3, stability_gap(cluster_consensus(g), further)))
    expect_lte(found[["gap"]], 0.025)
    expect_lte(found[["move"]], 0.015)
  }
})
