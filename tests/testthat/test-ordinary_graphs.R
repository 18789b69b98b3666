# Graphs that anyone might bring. The right answer of each is known from how it was drawn.

auto <- function(...) with_seed(1, quietly(cluster_auto(...)))

# The AMI on the nodes that have a planted label, which come first.
planted_ami <- function(truth, fit) {
  ami(truth, fit$membership[seq_along(truth)])
}

# Belief propagation from the truth is the best that any method could do.
oracle_ami <- function(case, ...) {
  planted_ami(case$truth, with_seed(1, quietly(cluster_bp(case$graph, max(case$truth), init = case$truth, ...))))
}

test_that("one hub hides no community", {
  case <- with_seed(1, planted_sbm(rep(200, 40), 0.05, 1.25e-4))
  g <- with_seed(1, with_hub(case$graph, 0.5))
  expect_gt(planted_ami(case$truth, auto(g)), oracle_ami(case) - 0.01)
  expect_identical(with_seed(1, estimate_k(g, max_k = 45)), 40L)

  cliques <- with_seed(1, with_hub(igraph::disjoint_union(rep(list(igraph::make_full_graph(5)), 1000)), 1))
  expect_equal(planted_ami(rep(1:1000, each = 5), auto(cliques)), 1)
  expect_identical(with_seed(1, quietly(estimate_k(cliques, max_k = 20))), 20L)
})

test_that("a clique leaves faint communities as they were", {
  skip_on_cran()
  case <- with_seed(1, planted_sbm(rep(3000, 3), 1.5e-3, 2.5e-4))
  fit <- auto(with_seed(1, with_clique(case$graph, 60)))
  expect_identical(fit$k, 4L)
  expect_identical(which(fit$membership == 4), 9000L + 1:60)
  expect_gt(planted_ami(case$truth, fit), oracle_ami(case) - 0.02)
})

test_that("groups that avoid themselves are found without k, even beside a clique with more evidence", {
  for (case in with_seed(1, list(planted_sbm(c(1000, 1000), 0.001, 0.015), planted_sbm(rep(50, 3), 0.02, 0.2)))) {
    fit <- auto(case$graph)
    expect_identical(fit$k, max(case$truth))
    expect_identical(fit$structure, "blocks")
    expect_gt(planted_ami(case$truth, fit), oracle_ami(case) - 0.02)
  }
  case <- with_seed(1, planted_sbm(c(500, 500), 0.001, 0.012))
  g <- with_seed(1, with_clique(case$graph, 70))
  sides <- score_labels(case$graph, case$truth)$blocks
  expect_gt(score_labels(g, rep(1:2, c(1000, 70)))$communities, sides)
  expect_gt(planted_ami(case$truth, auto(g)), oracle_ami(case) - 0.02)
})

test_that("blocks that show only in the directions are found, and counted", {
  draw <- function(probs, size) {
    truth <- rep(seq_len(nrow(probs)), each = size)
    list(graph = igraph::sample_sbm(length(truth), probs, rep(size, nrow(probs)), directed = TRUE), truth = truth)
  }
  cycle <- 0.002 + 0.038 * diag(3)[c(2, 3, 1), ]
  for (seed in 1:3) {
    for (case in with_seed(seed, list(draw(matrix(c(0.1, 0.01, 0.19, 0.1), 2), 100), draw(cycle, 300)))) {
      fit <- auto(case$graph, directed = TRUE)
      expect_identical(fit$k, max(case$truth))
      expect_gt(planted_ami(case$truth, fit), oracle_ami(case, directed = TRUE) - 0.05)
    }
  }
})

test_that("a large, loose community stays whole beside small, dense ones", {
  skip_on_cran()
  case <- with_seed(1, planted_sbm(c(10000, rep(30, 20)), c(0.001, rep(0.5, 20)), 1e-4))
  planted <- score_labels(case$graph, case$truth)$communities
  for (fit in list(auto(case$graph), with_seed(1, cluster_multilevel(case$graph)))) {
    expect_identical(fit$k, 21L)
    expect_gte(glance(fit)$evidence, planted - 1e-6)
  }
})

test_that("the search reaches the evidence of the planted labels, in memory and streamed", {
  reaches <- function(case, x = case$graph, seed = 1, ...) {
    fit <- with_seed(seed, cluster_multilevel(x, ...))
    expect_identical(fit$k, max(case$truth))
    expect_gte(glance(fit)$evidence, score_labels(case$graph, case$truth)$communities - 1e-6)
  }
  reaches(list(graph = with_seed(1, with_clique(igraph::sample_gnm(10000, 50000), 40)), truth = rep(1:2, c(10000, 40))))
  four <- with_seed(1, planted_sbm(rep(25000, 4), 4.1e-4, 1e-5))
  for (seed in 1:4) reaches(four, seed = seed)
  two <- with_seed(1, planted_sbm(c(2e4, 2e4), 5e-4, 5e-5))
  reaches(two, local_store(two$graph), memory = 1)
})

test_that("weights that mean nothing change nothing", {
  case <- with_seed(1, planted_sbm(rep(1000, 3), 0.006, 0.001))
  g <- igraph::set_edge_attr(case$graph, "weight", value = with_seed(1, stats::rlnorm(igraph::ecount(case$graph))))
  expect_gt(planted_ami(case$truth, auto(g, weights = TRUE)), planted_ami(case$truth, auto(case$graph)) - 0.01)
  search <- function(x) planted_ami(case$truth, with_seed(1, cluster_multilevel(x)))
  expect_gt(search(g), search(case$graph) - 0.05)
  for (noise in with_seed(1, weighted_noise(3000, c(4, 10)))) {
    expect_identical(with_seed(1, cluster_multilevel(local_store(noise, weights = TRUE), memory = 1))$k, 1L)
  }
})

test_that("a table of counts is not clustered by its totals", {
  truth <- c(rep(1:3, each = 60), rep(4:6, each = 20))
  # The bound is that of the planted benchmark. The score takes counts in classes, and misplaces a few sparse rows.
  for (seed in 1:6) {
    counts <- with_seed(seed, {
      within <- outer(truth[1:180], truth[181:240] - 3, "==")
      rates <- outer(stats::rlnorm(180, 0, 0.7), stats::rlnorm(60, 0, 0.7)) * (1 + 3 * within)
      matrix(stats::rpois(length(rates), rates), 180)
    })
    peer <- with_seed(1, cluster_multilevel(counts, 3, bipartite = TRUE))$membership + rep(c(0, 3), c(180, 60))
    for (k in list(3, NULL)) {
      expect_gte(planted_ami(truth, auto(counts, k, weights = TRUE, bipartite = TRUE)), ami(truth, peer) - 0.1)
    }
  }
})

test_that("known labels name their communities, and do not limit k", {
  case <- with_seed(1, planted_sbm(rep(50, 20), 0.3, 0.003))
  fit <- auto(case$graph, known = c("1" = "first", "1000" = "last"))
  expect_equal(planted_ami(case$truth, fit), 1)
  expect_identical(as.character(augment(fit)$.cluster[c(2, 999)]), c("first", "last"))
  expect_length(grep("^other", tidy(fit)$cluster), 18)
})

test_that("many known classes take no spectral start", {
  case <- with_seed(1, planted_sbm(rep(50, 60), 0.3, 0.001))
  fit <- auto(case$graph, known = replace(case$truth, seq_len(3000) %% 10 != 0, NA))
  expect_identical(fit$membership, case$truth)
  expect_false(any(grepl("regularized|perturbed", fit$candidates$start)))
})

test_that("without k, no community spans two components", {
  stars <- igraph::disjoint_union(rep(list(igraph::make_star(100, "undirected")), 20))
  for (fit in list(auto(stars), cluster_multilevel(stars), cluster_multilevel(local_store(stars), memory = 1))) {
    expect_equal(planted_ami(rep(1:20, each = 100), fit), 1)
  }
})

test_that("the score and the evidence depend on the labels alone", {
  case <- with_seed(1, planted_sbm(rep(100, 3), 0.2, 0.005))
  fits <- lapply(list(NULL, 3, 6, 12, 2:4), function(k) auto(case$graph, k))
  same <- Filter(function(fit) planted_ami(case$truth, fit) > 1 - 1e-9, fits)
  expect_gte(length(same), 3)
  for (fit in same) {
    expect_equal(fit$score, same[[1]]$score)
    expect_equal(glance(fit)$evidence, score_labels(case$graph, case$truth)$communities)
  }
})

test_that("a node's own label is its likeliest", {
  graphs <- list(with_seed(1, shared_neighbor_graph()), with_seed(1, sample_lfr(3000, 0.5)))
  if (nzchar(Sys.getenv("COTERIE_DATA"))) graphs <- c(graphs, list(labelled_network("yeast")$graph))
  for (g in graphs) {
    fits <- with_seed(1, list(
      auto(g, weights = igraph::is_weighted(g)), cluster_multilevel(g), cluster_multilevel(g, 3),
      cluster_multilevel(g, objective = "blocks"), cluster_multilevel(local_store(g), memory = 1)
    ))
    for (fit in fits) {
      probs <- as.matrix(membership_probs(fit))
      expect_true(all(fit$probability >= apply(probs, 1, max) - 1e-9))
      expect_equal(fit$probability, probs[cbind(seq_len(fit$vcount), fit$membership)])
    }
  }
})

test_that("a rate above 1 is not called a probability, and can still be held fixed", {
  # The clique's nodes have fewer edges than the average node.
  g <- with_seed(1, with_clique(igraph::sample_gnp(200, 0.2), 12))
  truth <- rep(1:2, c(200, 12))
  fit <- cluster_bp(g, 2, init = truth)
  expect_gt(max(fit$parameters$block_rates), 1)
  expect_lte(max(fit$parameters$block_probs), 1)
  again <- cluster_bp(g, 2, init = truth, parameters = fit$parameters)
  expect_equal(again$parameters$block_rates, fit$parameters$block_rates)
  chosen <- auto(g)
  expect_equal(chosen$parameters$block_probs, summary(chosen)$block_probs)
})

test_that("the links between two groups stay exact beyond single precision", {
  many <- 2^24 + 1
  groups <- list(
    totals = list(nodes = rep(1e4, 3), volume = c(many + 3, many, 3), inner = double(3)),
    pairs = list(counts = c(2L, 0L, 0L), to = 1:2, edges = c(many, 3))
  )
  expect_identical(engine(level_graph_cpp, groups, 1:3)$pairs$edges, c(many, 3))
  expect_identical(engine(level_graph_cpp, groups, c(1L, 2L, 2L))$pairs$edges, many + 3)
  expect_identical(engine(level_graph_cpp, groups, c(1L, 1L, 2L))$totals$inner, c(2 * many, 0))
})

test_that("the summary says which communities are in pieces", {
  fit <- auto(karate(), 4)
  pieces <- vapply(seq_len(fit$k), function(l) {
    igraph::count_components(igraph::induced_subgraph(karate(), fit$membership == l))
  }, double(1))
  expect_equal(fit$pieces, pieces)
  expect_gt(max(pieces), 1)
  expect_output(print(summary(fit)), paste(which.max(pieces), "is in", max(pieces), "pieces"))
  expect_no_match(capture.output(print(summary(auto(karate())))), "pieces")
})

test_that("random planted graphs end near belief propagation from the truth", {
  skip_on_cran()
  # One of each shape and disturbance. The benchmark has ten times as many, and allows 3% to miss.
  results <- do.call(rbind, lapply(1:30, function(seed) planted_shortfall(random_planted(seed, c(400, 1200)))))
  expect_lte(sum(results$ami < results$oracle - 0.1), stats::qbinom(0.95, 30, 0.03))
})

test_that("the hubs of a random directed graph are no blocks", {
  skip_on_cran()
  for (seed in c(142, 178)) {
    case <- random_noise(seed)
    expect_length(do.call(auto, c(list(case$graph), case$arguments)), 1)
  }
})
