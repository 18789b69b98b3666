test_that("it comes close to an oracle on planted graphs, and finds no overlap where there is none", {
  set.seed(1)
  g <- planted_overlap(0, 0.3, 1000)
  fit <- cluster_overlapping(g)
  expect_gte(onmi(g, fit), 0.995)
  expect_identical(max(augment(fit)$.memberships), 1L)
  g <- planted_overlap(0.5, 0.1, 1000)
  fit <- cluster_overlapping(g)
  expect_identical(length(fit), 20L)
  expect_gte(onmi(g, fit), 0.95)
  # The oracle knows every other node's communities, and so may make half as many mistakes.
  expect_lt(1 - onmi(g, fit), 2 * (1 - onmi(g, oracle_members(g, 0.5, 0.1))))
})

test_that("it finds communities that were not drawn from its model", {
  set.seed(1)
  cliques <- list(
    chain = lapply(0:11, function(i) 6 * i + 1:7), windmill = lapply(0:7, function(i) c(1, 7 * i + 2:8)),
    two = list(1:10, 10:19), grid = c(split(1:100, rep(1:10, 10)), split(1:100, rep(1:10, each = 10)))
  )
  for (sets in cliques) {
    fit <- cluster_overlapping(affiliation_graph(sets, 1))
    expect_equal(onmi(sets, fit), 1)
    expect_setequal(membership(fit), seq_along(sets))
  }
  wide <- list(1:120, 61:180)
  expect_gte(onmi(wide, cluster_overlapping(affiliation_graph(wide, 0.3, 0.01))), 0.95)
  three <- sample_overlapping(600, 15, overlap = 0.3, memberships = 3, mean_degree = 36)
  expect_gte(onmi(three, cluster_overlapping(three)), 0.95)
  lfr <- sample_lfr(600, 0.3, max_degree = 50, size_range = c(40, 100))
  expect_gte(onmi(lfr, cluster_overlapping(lfr)), 0.995)
})

test_that("a random graph has one community", {
  set.seed(1)
  graphs <- list(
    igraph::sample_gnp(300, 0.04), igraph::sample_gnp(60, 0.4), igraph::sample_pa(300, m = 3, directed = FALSE)
  )
  for (g in graphs) expect_identical(as.list(cluster_overlapping(g)), list(`1` = seq_len(igraph::vcount(g))))
})

test_that("a graph too small for a cover to have evidence keeps the communities of its partition", {
  karate <- igraph::make_graph("Zachary")
  set.seed(1)
  expect_gt(length(cluster_overlapping(karate)), 1)
})

test_that("nodes whose edges fall at random are mostly left without a community, and no others are", {
  set.seed(1)
  g <- sample_overlapping(1000, 40, overlap = 0, mixing = 0.05, mean_degree = 15)
  strays <- rbind(rep(1001:1020, each = 15), c(replicate(20, sample(1000, 15))))
  fit <- cluster_overlapping(igraph::add_edges(igraph::add_vertices(g, 21), strays))
  without <- which(!augment(fit)$.informed)
  expect_true(all(without > 1000) && 1021 %in% without)
  expect_gt(length(without), 21 / 2)
  expect_setequal(tidy(fit, "members")$node, seq_len(1021)[-without])
  expect_output(print(fit), paste(length(without), "nodes are in none"))
})

test_that("it reaches the targets on real networks", {
  for (target in list(list("fb_ego_348", 0.32), list("collins_complexes", 0.37))) {
    network <- overlapping_network(target[[1]])
    scores <- vapply(1:2, function(seed) {
      set.seed(seed)
      fit <- cluster_overlapping(network$graph, network$k)
      expect_identical(length(fit), network$k)
      onmi(network$truth, fit, covered = TRUE)
    }, double(1))
    expect_gte(mean(scores), target[[2]])
  }
})

test_that("it gives the k that is asked for, from its own start or from any other", {
  set.seed(1)
  g <- sample_overlapping(300, 6, overlap = 0.2)
  for (k in c(1L, 3L, 8L)) expect_identical(length(cluster_overlapping(g, k)), k)
  fit <- cluster_overlapping(g)
  merged <- (planted_labels(g) + 1) %/% 2
  starts <- list(fit, tidy(fit, "members"), as.list(fit)[1:4], merged, cluster_multilevel(g))
  for (init in starts) expect_gte(onmi(g, cluster_overlapping(g, init = init)), 0.95 * onmi(g, fit))
  expect_identical(length(cluster_overlapping(g, 4, init = fit)), 4L)
  expect_message(cluster_overlapping(g, init = c(as.list(fit), list(301:302))), "2 nodes that the graph lacks")
  expect_error(cluster_overlapping(g, init = 1:5), "`init` has 5 nodes", class = "coterie_error")
})

test_that("the result is the same on any number of threads, and above 1,000 communities nothing is dense", {
  set.seed(1)
  g <- sample_overlapping(16500, 1100, overlap = 0.1, mixing = 0.05, mean_degree = 14, output = "graph")
  small <- sample_overlapping(400, 8, overlap = 0.4, output = "graph")
  fit_on <- function(threads, x, k = NULL) {
    set.seed(2)
    set_fields(cluster_overlapping(x, k, threads = threads), seconds = 0)
  }
  expect_identical(fit_on(1, small, 10), fit_on(2, small, 10))
  fit <- fit_on(2, g)
  expect_identical(fit_on(1, g), fit)
  expect_gt(length(fit), 1000)
  expect_gte(onmi(g, fit), 0.95)
  expect_s4_class(membership_probs(fit), "dgCMatrix")
  expect_lt(as.double(utils::object.size(fit)), 16500 * 1100 / 2)
  expect_named(augment(fit), names(augment(fit_on(1, small))))
  expect_equal(sum(tidy(fit, "blocks")$edges), glance(fit)$edges)
  expect_error(cut_level(fit, k = 5), "has no levels", class = "coterie_error")
  skip_if_not_installed("ggplot2")
  expect_match(ggplot2::autoplot(fit, "network")$labels$caption, "shares the most nodes")
})

test_that("weights are used on request, and whatever is dropped is said", {
  set.seed(1)
  sets <- list(1:40, 31:70, 61:100)
  g <- igraph::make_full_graph(100)
  ends <- igraph::as_edgelist(g)
  inside <- Reduce(`|`, lapply(sets, function(members) ends[, 1] %in% members & ends[, 2] %in% members))
  igraph::E(g)$weight <- stats::rexp(nrow(ends)) * ifelse(inside, 20, 1)
  expect_gte(onmi(sets, cluster_overlapping(g, weights = TRUE)), 0.95)
  expect_message(fit <- cluster_overlapping(g), "weights = TRUE")
  expect_identical(length(fit), 1L)
  plain <- planted_overlap(0, 0.2, 500)
  expect_gte(onmi(plain, cluster_overlapping(plain, weights = stats::rlnorm(igraph::ecount(plain), 0, 2))), 0.95)
  expect_message(cluster_overlapping(igraph::make_ring(9, directed = TRUE)), "direction")
  expect_error(cluster_overlapping(g, directed = TRUE), "no account of direction", class = "coterie_error")
})

test_that("the smallest and oddest graphs get a whole fit", {
  empty <- function(n) igraph::make_empty_graph(n, directed = FALSE)
  triangles <- igraph::disjoint_union(igraph::make_full_graph(3), igraph::make_full_graph(3), empty(1))
  graphs <- list(
    empty(1), empty(4), igraph::make_full_graph(2), igraph::make_full_graph(6), igraph::make_star(9, "undirected"),
    igraph::make_ring(12), triangles
  )
  set.seed(1)
  for (g in graphs) {
    n <- igraph::vcount(g)
    for (k in list(NULL, min(2, n), n)) {
      fit <- suppressWarnings(cluster_overlapping(g, k), classes = "coterie_warning")
      expect_setequal(membership(fit), seq_len(length(fit)))
      expect_false(anyNA(membership_probs(fit)))
      expect_output(print(summary(fit)), "in several communities")
    }
  }
  expect_identical(unname(as.list(cluster_overlapping(triangles))), list(1:3, 4:6))
  expect_warning(cluster_overlapping(empty(4), 2), "Found only 1", class = "coterie_warning")
  expect_error(cluster_overlapping(triangles, 8), "`k` must be", class = "coterie_error")
})
