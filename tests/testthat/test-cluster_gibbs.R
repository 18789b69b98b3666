edge_graph <- function(...) {
  igraph::make_graph(c(...), directed = FALSE)
}

graph_a <- function() edge_graph(1, 2, 1, 3, 2, 3, 3, 4, 4, 5, 4, 6, 5, 6, 2, 5)
graph_b <- function() edge_graph(1, 2, 1, 3, 1, 4, 2, 4, 4, 5, 5, 6, 5, 7, 3, 7, 6, 7)

long_run <- function(g, k, ...) {
  quietly(cluster_gibbs(g, k, ..., sweeps = 50000))
}

expect_near <- function(actual, expected, within = 0.01) {
  testthat::expect_lt(max(abs(actual - expected)), within)
}

# Every history that the model could have grown inside the graph, weighted by its probability.
enumerate_histories <- function(a, k, alpha, anchors = NULL) {
  n <- nrow(a)
  sums <- list(total = 0, member = matrix(0, n, k), root = double(n), same = double(n))
  grow <- function(tree, degree, roots, weight) {
    if (!anyNA(tree)) {
      own <- list(1, outer(tree, seq_len(k), "=="), seq_len(n) %in% roots, tree == tree[1])
      sums <<- Map(function(sum, part) sum + weight * part, sums, own)
    }
    seeding <- length(roots) < k
    allowed <- if (seeding && !is.null(anchors)) seq_len(n) %in% anchors[[length(roots) + 1]] else TRUE
    from <- if (seeding) is.na(tree) & allowed else !is.na(tree)
    edges <- which(a * outer(from, is.na(tree)) == 1, arr.ind = TRUE)
    for (i in seq_len(nrow(edges))) {
      ends <- edges[i, ]
      grown <- replace(degree, ends, degree[ends] + 1)
      if (seeding) {
        grow(replace(tree, ends, length(roots) + 1), grown, c(roots, ends[1]), weight)
      } else {
        chance <- if (is.finite(alpha)) degree[ends[1]] + alpha else 1
        grow(replace(tree, ends[2], tree[ends[1]]), grown, roots, weight * chance)
      }
    }
  }
  grow(rep(NA, n), double(n), integer(), 1)
  lapply(sums, function(sum) sum / sums$total)
}

test_that("the sampler matches exact posteriors", {
  set.seed(1)
  fit <- long_run(graph_a(), 2, alpha = 0, anchors = list(1:2, 5))
  expect_near(membership_probs(fit)[, 1], c(119, 96, 103, 21, 0, 1) / 119)
  expect_near(augment(fit)$.root_probability, c(71, 48, 0, 0, 119, 0) / 119)
  expect_near(find_roots(graph_a(), alpha = 0, sweeps = 50000)$probability, c(250, 699, 699, 699, 699, 250) / 3296)

  fit <- long_run(graph_b(), 2, alpha = -0.5)
  expect_near(augment(fit)$.root_probability, c(0.368119, 0.247993, 0.206995, 0.280390, 0.280390, 0.247993, 0.368119))
  same <- engine(probe_same_tree_cpp, as_coterie_graph(graph_b()), 2, 1 / 1.5, 200000)
  expect_near(same, c(1, 0.905963, 0.556193, 0.745413, 0.208716, 0.084862, 0.112385))
  fit <- long_run(graph_b(), 3, alpha = 2, anchors = list(1, 5:6, 4))
  expect_near(membership_probs(fit)[, 1:2], cbind(c(15, 3, 14, 0, 0, 0, 2), c(0, 0, 1, 0, 10, 15, 13)) / 15)
})

test_that("the sampler matches an enumeration of all histories", {
  skip_on_cran()
  set.seed(2)
  drawn <- replicate(4, sample_random_forest_graph(7, 1, 1, 0.15), simplify = FALSE)
  graphs <- c(list(igraph::make_ring(6), edge_graph(1, 2, 2, 3, 3, 4, 2, 4, 5, 6, 6, 7)), drawn)
  for (i in seq_along(graphs)) {
    a <- as.matrix(graphs[[i]][])
    k <- c(3, 3, 1, 2, 2, 2)[i]
    alpha <- c(0, 1, -0.5, Inf, -0.7, 2)[i]
    exact <- enumerate_histories(a, k, alpha)
    expect_near(augment(long_run(a, k, alpha = alpha))$.root_probability, exact$root)
    expect_near(engine(probe_same_tree_cpp, as_coterie_graph(a), k, 1 / (2 + alpha), 400000), exact$same)
    anchors <- split(seq_len(nrow(a)), rep_len(seq_len(k), nrow(a)))
    exact <- enumerate_histories(a, k, alpha, anchors)
    expect_near(membership_probs(long_run(a, k, alpha = alpha, anchors = anchors)), exact$member)
  }
})

test_that("joining and cutting is exact on a graph too large to regrow", {
  set.seed(3)
  # On a path the forest is the place of the cut. A piece of m nodes has 2^(m - 1) orders of
  # arrival, and the later nodes of the two pieces interleave in any way.
  sizes <- 2:38
  weight <- choose(36, sizes - 2)
  same <- vapply(1:40, function(node) sum(weight[sizes >= node]) / sum(weight), double(1))
  path <- as_coterie_graph(igraph::make_ring(40, circular = FALSE))
  expect_near(engine(probe_same_tree_cpp, path, 2, 0, 200000), same)
})

test_that("drawing alpha gives its exact posterior mean", {
  set.seed(4)
  # A star of four nodes has likelihood (1 - rho) / (2 - 2 rho) / (3 - 2 rho), with rho = 1 / (2 + alpha).
  density <- function(rho) 1 / (3 - 2 * rho)
  exact <- integrate(function(rho) rho * density(rho), 0, 1)$value / integrate(density, 0, 1)$value
  fit <- long_run(igraph::make_star(4, "undirected"), 1, sample_alpha = TRUE)
  expect_near(1 / (2 + fit$alpha), exact, 0.005)
})

test_that("root sets cover, and probabilities are calibrated", {
  skip_on_cran()
  set.seed(5)
  expect_gte(root_coverage(400), 0.93)
  expect_lt(anchored_calibration(200), 0.03)
})

test_that("a root set is the shortest list that reaches its level, for each tree", {
  set.seed(6)
  roots <- find_roots(sample_planted_forest(c(60, 40)), k = 2, level = 0.8)
  expect_named(roots, c("node", ".cluster", "probability", "in_set"))
  expect_equal(as.vector(table(roots$.cluster)), c(60, 40))
  for (tree in split(roots, roots$.cluster)) {
    inside <- tree$probability[tree$in_set]
    expect_equal(sum(tree$probability), 1)
    expect_true(sum(inside) >= 0.8 && sum(inside) - min(inside) < 0.8)
    expect_gte(min(inside), max(tree$probability[!tree$in_set]))
  }
})

test_that("communities follow the anchors' order, and nodes are found by id", {
  set.seed(7)
  table <- data.frame(from = c(10, 10, 10, 20, 50), to = c(20, 30, 40, 50, 60))
  fit <- cluster_gibbs(table, 2, anchors = list(60, 10))
  expect_equal(unname(membership(fit)[c("60", "10", "30")]), c(1, 2, 2), ignore_attr = TRUE)
  expect_refusal(cluster_gibbs(table, 2, anchors = list(1, 10)), "Anchor 1 has \"1\", which is not a node")
  expect_refusal(cluster_gibbs(table, 2, anchors = list(10, c(10, 60))), "share the node \"10\"")
  expect_refusal(cluster_gibbs(table, 2, anchors = list(10)), "`anchors` must be")
  expect_refusal(cluster_gibbs(table, 2, anchors = list(10, NULL)), "Anchor 2 has no nodes")
  expect_refusal(cluster_gibbs(table, 2, anchors = list(30, 40)), "Change `anchors`")
})

test_that("what no tree can reach is left out, and impossible models are refused", {
  set.seed(8)
  g <- igraph::disjoint_union(karate(), edge_graph(1, 2), igraph::make_empty_graph(9, FALSE))
  expect_message(fit <- cluster_gibbs(g, 2, sweeps = 4000), "Left out 11 nodes")
  expect_identical(augment(fit)$.informed, 1:45 <= 34)
  expect_equal(unname(rowSums(membership_probs(fit))), rep(1, 45))
  expect_refusal(cluster_gibbs(g, 2, anchors = c(1, 45)), "Anchor 2 has no node with an edge")
  expect_refusal(cluster_gibbs(g, 2, anchors = list(1, 34:35)), "different components")
  expect_refusal(cluster_gibbs(igraph::make_star(9, "undirected"), 2), "Use a smaller `k`")
  expect_refusal(cluster_gibbs(igraph::make_empty_graph(5, FALSE), 1), "needs 2 connected nodes")
})

test_that("the trace has a fixed length, and chains that disagree are reported", {
  set.seed(9)
  for (sweeps in c(2000, 7777)) {
    trace <- cluster_gibbs(karate(), 2, sweeps = sweeps, chains = 2)$trace
    expect_identical(c(nrow(trace), max(trace$sweep)), as.integer(c(400, sweeps)))
  }
  x <- growth_setting(1000, 0)
  expect_warning(fit <- cluster_gibbs(x, 2, sweeps = 3, burn_in = 0), "chains disagree", class = "coterie_warning")
  expect_false(glance(fit)$converged)
})

test_that("alpha and theta are estimated, and alpha is not held above 0", {
  g <- edge_graph(1, 2, 1, 3, 1, 4, 1, 5, 1, 6, 1, 7, 1, 8, 2, 9, 2, 10, 2, 11, 3, 12, 9, 10, 4, 5)
  expect_equal(estimate_growth(g), tibble::tibble(alpha = -0.392, theta = 2 / 55), tolerance = 1e-3)
  set.seed(10)
  for (alpha in c(-0.5, 0, 2)) {
    found <- estimate_growth(growth_setting(1e5, alpha, 1e-5), 2)
    expect_near(1 / (2 + found$alpha), 1 / (2 + alpha), 0.01)
    expect_equal(found$theta, 1e-5, tolerance = 0.02)
  }
  expect_identical(estimate_growth(igraph::make_ring(50, circular = FALSE))$alpha, Inf)
})
