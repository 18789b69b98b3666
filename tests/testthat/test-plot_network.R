skip_if_not_installed("ggplot2")

autoplot <- ggplot2::autoplot

test_that("communities lie apart, linked ones side by side, and isolated nodes beneath", {
  g <- igraph::add_vertices(clique_ring(8, 12), 5)
  fit <- with_seed(1, cluster_auto(g))
  set.seed(1)
  state <- .Random.seed
  plot <- autoplot(fit, "network", graph = g)
  expect_identical(.Random.seed, state)
  nodes <- plot$data
  expect_identical(nodes[names(augment(fit))], augment(fit))
  distances <- as.matrix(stats::dist(nodes[c("x", "y")])) + diag(Inf, 101)
  expect_gt(min(distances), 0.7)
  clique <- rep(1:8, each = 12)
  expect_identical(clique[apply(distances[1:96, ], 1, which.min)], clique)
  between <- as.matrix(stats::dist(rowsum(as.matrix(nodes[1:96, c("x", "y")]), clique)))
  linked <- abs(outer(1:8, 1:8, "-")) %in% c(1, 7)
  expect_lt(mean(between[linked]), mean(between[!linked & between > 0]))
  expect_lt(max(nodes$y[97:101]), min(nodes$y[1:96]))
  expect_match(plot$labels$caption, "5 nodes that no edge informs")
  expect_drawn(plot)
})

test_that("a node is larger for its degree, paler for doubt, and in its community's colour", {
  fit <- fit_with(karate(), karate_clubs(), probability = seq(0.5, 1, length.out = 34))
  points <- ggplot2::layer_data(autoplot(fit, "network", graph = karate()), 3)
  expect_identical(rank(points$size), rank(fit$degree))
  expect_identical(order(points$alpha), 1:34)
  expect_identical(points$colour, network_colours[karate_clubs()])
})

test_that("every shape of fit is drawn, as nodes and as communities, by ggplot2 and by igraph", {
  skip_on_cran()
  withr::local_pdf(NULL)
  set.seed(2)
  for (case in fits_of_each_kind()) {
    expect_drawn(autoplot(case$fit, "network", graph = case$graph))
    plot <- autoplot(case$fit, "network", max_nodes = 10)
    expect_equal(plot$data$radius^2 * max(plot$data$size), plot$data$size)
    expect_drawn(plot)
    expect_silent(plot(case$fit, case$graph))
    expect_silent(draw_communities(case$fit))
  }
  for (trial in 1:15) {
    a <- odd_graph()
    fit <- quietly(if (trial %% 2 == 0) cluster_auto(a) else cluster_degrees(a, 1))
    expect_drawn(quietly(autoplot(fit, "network", graph = a)))
    expect_drawn(autoplot(fit, "network", max_nodes = 0))
    expect_no_error(quietly(plot(fit, a)))
  }
})

test_that("the discs of many communities do not overlap", {
  set.seed(3)
  fit <- cluster_multilevel(sample_lfr(6000, 0.2, output = "graph"))
  discs <- autoplot(fit, "network")$data
  gaps <- as.matrix(stats::dist(discs[c("x", "y")])) - outer(discs$radius, discs$radius, "+")
  expect_gt(min(gaps[upper.tri(gaps)]), 0)
})

test_that("the block plot puts linked communities together, for two modes as well", {
  set.seed(4)
  chain <- diag(0.5, 8) + 0.1 * (abs(outer(1:8, 1:8, "-")) == 1)
  shuffled <- sample(8)
  g <- sample_blocks(rep(40, 8), chain[shuffled, shuffled])
  cells <- autoplot(fit_with(g, igraph::V(g)$community))$data
  expect_identical(max(abs(cells$row - cells$column)[cells$probability > 0]), 1L)
  g <- sample_blocks(list(rep(30, 6), rep(30, 6)), 0.01 + diag(0.5, 6)[sample(6), ], bipartite = TRUE)
  cells <- autoplot(cluster_auto(g, 6, bipartite = TRUE))$data
  expect_identical(cells$row[cells$probability > 0.2], cells$column[cells$probability > 0.2])
})

test_that("the network plot checks its arguments", {
  fit <- fit_with(karate(), karate_clubs())
  expect_refusal(autoplot(fit, "network"), "graph = g")
  expect_refusal(autoplot(fit, "network", graph = igraph::make_ring(3)), "The fit has 34 nodes")
  expect_refusal(autoplot(fit, graph = karate()), "`graph` is for `type = \"network\"`")
  expect_refusal(autoplot(fit, "network", max_nodes = -1), "`max_nodes` must be")
})
