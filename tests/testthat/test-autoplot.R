skip_if_not_installed("ggplot2")

autoplot <- ggplot2::autoplot

# A clique of 4 with two edges to a path of 3, and an isolated node.
small_fit <- function(labels = c(1, 1, 1, 1, 2, 2, 2, 3), ...) {
  ends <- c(utils::combn(4, 2), 5, 6, 6, 7, 1, 5, 2, 5)
  fit_with(igraph::make_graph(ends, n = 8, directed = FALSE), labels, ...)
}

embedded_fit <- function(labels, embedding) {
  fit_with(igraph::make_ring(length(labels)), labels, fields = list(embedding = embedding))
}

# Leaf 2 splits from 1, then 4 from 2, then 3 from 1.
tree_fit <- function() {
  splits <- cbind(kept = c(1L, 2L, 1L), new = c(2L, 4L, 3L))
  fit_with(igraph::make_ring(14), rep(1:4, 5:2), fields = list(splits = splits))
}

test_that("the default plot has each block's edges over its pairs", {
  plot <- autoplot(small_fit())
  expect_equal(plot$data$probability, c(6 / 6, 2 / 12, 0, 2 / 12, 2 / 3, 0, 0, 0, NA))
  text <- ggplot2::layer_data(plot, 2)
  expect_identical(text$label[order(text$x, -text$y)], c("1", "0.17", "0", "0.17", "0.67", "0", "0", "0", ""))
  brightness <- colSums(grDevices::col2rgb(ggplot2::layer_data(plot)$fill))
  expect_true(all(diff(brightness[c(1, 5, 2, 3)]) > 0))
  expect_identical(plot$labels$subtitle, "8 nodes, 10 edges")
  expect_drawn(plot)
})

test_that("the legend of probabilities has round ticks within any range", {
  expect_equal(probability_breaks(log10(c(2e-6, 3e-3))), c(1e-5, 1e-4, 1e-3))
  expect_equal(probability_breaks(log_limits(c(0.058, 0.06))), c(0.03, 0.05))
  expect_length(probability_breaks(c(-15, 0)), 6)
  expect_identical(format_probability(c(0.00123, 3e-6, 0, NA)), c("1.2e-3", "3e-6", "0", ""))
})

test_that("sizes stack the guessed nodes on the informed ones", {
  plot <- autoplot(small_fit(c(1, 1, 1, 1, 2, 2, 2, 1)), "sizes")
  bars <- ggplot2::layer_data(plot)
  expect_equal(as.list(bars[order(bars$x, bars$ymin), c("x", "ymin", "ymax")]), list(
    x = c(1, 1, 2), ymin = c(0, 4, 0), ymax = c(4, 5, 3)
  ))
  expect_identical(ggplot2::layer_data(plot, 2)$label, c("5", "3"))
  expect_identical(plot$labels$subtitle, "2 communities of 3 to 5 nodes")
  expect_drawn(plot)
})

test_that("uncertainty counts each node in its band, and missing probabilities apart", {
  plot <- autoplot(small_fit(probability = c(1, 0.99, 0.9, 0.4, 0.5, 0.75, NA, 0.76)), "uncertainty")
  bars <- plot$data[plot$data$nodes > 0, ]
  bars <- bars[order(bars$cluster), ]
  expect_identical(bars$cluster, c(1L, 1L, 1L, 2L, 2L, 2L, 3L))
  expect_identical(
    as.character(bars$band),
    c("below 0.5", "0.9 to 0.99", "0.99 or more", "0.5 to 0.75", "0.75 to 0.9", "unknown", "0.75 to 0.9")
  )
  expect_equal(bars$share, c(1 / 4, 1 / 4, 1 / 2, 1 / 3, 1 / 3, 1 / 3, 1))
  expect_identical(plot$labels$subtitle, "Mean probability 0.757")
  expect_drawn(plot)
  expect_drawn(autoplot(small_fit(probability = rep(NA_real_, 8)), "uncertainty"))
})

test_that("an embedding's columns are drawn as they are, without the uninformed nodes", {
  fit <- small_fit(fields = list(embedding = cbind(c(1:7, NA), c(11:17, NA), c(21:27, NA))))
  plot <- autoplot(fit, "embedding", dims = c(3, 1))
  points <- plot$data[order(plot$data$node), ]
  expect_equal(as.list(points[c("node", "x", "y")]), list(node = 1:7, x = 21:27, y = 1:7))
  expect_equal(as.list(ggplot2::layer_data(plot, 2)[c("x", "y")]), list(x = c(22.5, 26), y = c(2.5, 6)))
  expect_identical(c(plot$labels$x, plot$labels$y), c("Dimension 3", "Dimension 1"))
  expect_match(plot$labels$caption, "1 node that")
  expect_drawn(plot)
  expect_setequal(autoplot(fit, "embedding", communities = 2)$data$node, 5:7)
  expect_refusal(autoplot(fit, "embedding", communities = 3), "no nodes to plot")
})

test_that("the projection keeps the distances between three centres, however the points spread", {
  labels <- rep(1:3, each = 2)
  centres <- rbind(c(0, 0, 0), c(0, 3, 0), c(0, 0, 4))
  plot <- autoplot(embedded_fit(labels, centres[labels, ] + cbind(c(-9, 9), 0, rep(0, 6))), "embedding")
  expect_equal(as.vector(stats::dist(ggplot2::layer_data(plot, 2)[c("x", "y")])), c(3, 4, 5))
})

test_that("a few communities get panels where the common plane would hide one", {
  labels <- rep(1:4, 2)
  flat <- rbind(c(0, 0, 0), c(9, 0, 0), c(0, 9, 0), c(9, 9, 1))
  expect_false("panel" %in% names(autoplot(embedded_fit(labels, flat[labels, ]), "embedding")$data))
  stacked <- rbind(c(0, 0, 0), c(9, 0, 0), c(0, 9, -1), c(0, 9, 1))
  expect_identical(nlevels(autoplot(embedded_fit(labels, stacked[labels, ]), "embedding")$data$panel), 4L)
})

test_that("one dimension gives each community a row", {
  plot <- autoplot(embedded_fit(c(1, 2, 1, 2, 1), cbind(c(0.1, 0.9, 0.2, 0.8, 0.3))), "embedding")
  points <- plot$data[order(plot$data$node), ]
  expect_equal(points$x, c(0.1, 0.9, 0.2, 0.8, 0.3))
  expect_equal(round(points$y), c(1, 2, 1, 2, 1))
  expect_drawn(plot)
})

test_that("many communities get a panel each, which points to its own", {
  labels <- rep(1:9, 3)
  plot <- autoplot(embedded_fit(labels, diag(9)[labels, ]), "embedding")
  own <- plot$data$cluster == plot$data$panel
  expect_identical(as.vector(table(plot$data$panel[own])), rep(3L, 9))
  # Corners of a simplex, less their mean, have squared length 8 / 9 and products of -1 / 9.
  expect_equal(plot$data$x, ifelse(own, 8 / 9, -1 / 9) / sqrt(8 / 9))
  expect_equal(max(plot$data$y), sqrt(8 / 9 - 1 / 72))
  expect_drawn(plot)
})

test_that("a large embedding is thinned fairly, keeps its singletons, and leaves the seed alone", {
  labels <- c(rep(1:2, 10000), 3)
  fit <- embedded_fit(labels, cbind(seq_along(labels), labels))
  set.seed(1)
  seed <- .Random.seed
  plot <- autoplot(fit, "embedding", max_points = 1000)
  expect_identical(as.vector(table(plot$data$cluster)), c(500L, 500L, 1L))
  expect_equal(plot$data$x, plot$data$node)
  expect_lt(max(abs(tabulate(ceiling(plot$data$node / 2000), 10) - 100)), 10)
  expect_identical(plot$labels$subtitle, "1,001 of 20,001 nodes")
  expect_drawn(plot)
  expect_identical(.Random.seed, seed)
})

test_that("traces show each chain's draws of what the sampler moves", {
  set.seed(1)
  fit <- quietly(cluster_gibbs(karate(), 2, sweeps = 20, chains = 3, sample_alpha = TRUE))
  plot <- autoplot(fit, "traces")
  lines <- ggplot2::layer_data(plot)
  second <- fit$trace[fit$trace$chain == 2, ]
  expect_equal(lines$y[lines$group == 2], c(second$log_posterior, second$largest_share, second$alpha))
  expect_equal(lines$x[lines$group == 2], rep(1:20, 3))
  expect_drawn(plot)

  plot <- autoplot(cluster_gibbs(karate(), 1, alpha = Inf, sweeps = 1, chains = 1), "traces")
  expect_identical(levels(plot$data$quantity), "Log posterior")
  expect_match(plot$labels$subtitle, "^1 chain,")
  expect_drawn(plot)

  plot <- autoplot(quietly(cluster_gibbs(karate(), 2, sweeps = 2, burn_in = 0, chains = 12)), "traces")
  expect_match(plot$labels$subtitle, "^12 chains disagree")
  expect_drawn(plot)
})

test_that("the hierarchy joins the right leaves at each split", {
  plot <- autoplot(tree_fit(), "hierarchy")
  expect_identical(plot$data$cluster, c(1L, 3L, 2L, 4L))
  expect_identical(plot$data$nodes, c(5L, 3L, 4L, 2L))
  lines <- ggplot2::layer_data(plot)
  expect_setequal(paste(lines$x, -lines$y, lines$xend, -lines$yend), c(
    "0 2.5 1 2.5", "1 1.5 1 3.5", "1 1.5 3 1.5", "1 3.5 2 3.5", "2 3 2 4", "2 3 4 3", "2 4 4 4",
    "3 1 3 2", "3 1 4 1", "3 2 4 2"
  ))
  expect_drawn(plot)
})

test_that("a hierarchy is cut as igraph cuts it", {
  plot <- autoplot(tree_fit(), "hierarchy", max_leaves = 3)
  expect_identical(ggplot2::layer_scales(plot)$y$get_labels(), c("1 and 1 more (8)", "2 (4)", "4 (2)"))
  expect_identical(plot$labels$subtitle, "The first 2 of 3 splits")
  set.seed(1)
  fit <- cluster_spar_tree(sample_planted_forest(rep(500, 8), alpha = -0.5, theta = 1e-4), min_size = 5)
  expect_gt(length(fit), 60)
  expect_identical(sort(autoplot(fit, "hierarchy")$data$nodes), sort(tabulate(igraph::cut_at(fit, no = 40))))
  whole <- autoplot(fit, "hierarchy", max_leaves = 1000)
  expect_identical(whole$data$cluster, as.integer(labels(as.dendrogram(fit))))
  expect_drawn(whole)
})

test_that("no split, no edges and hundreds of communities can be drawn", {
  plot <- autoplot(quietly(cluster_spar_tree(karate(), min_size = 30)), "hierarchy")
  expect_identical(plot$data$nodes, 34L)
  expect_drawn(plot)
  empty <- igraph::make_empty_graph(3, directed = FALSE)
  for (type in c("blocks", "sizes", "uncertainty")) expect_drawn(autoplot(quietly(cluster_pl(empty, 1)), type))
  expect_refusal(autoplot(quietly(cluster_spectral(empty, 1)), "embedding"), "no nodes to plot")
  many <- embedded_fit(1:200, diag(200))
  for (type in c("blocks", "sizes")) expect_drawn(autoplot(many, type))
  expect_match(autoplot(many, "embedding")$labels$subtitle, "from 48 of 200 communities")
})

test_that("a saved fit gives each type that it can, and otherwise names a method that does", {
  able <- list(
    embedding = c("spectral", "distance"), uncertainty = c("auto", "bp", "distance", "gibbs", "pl", "predictive"),
    traces = "gibbs", hierarchy = "spar_tree"
  )
  remedy <- c(
    embedding = "cluster_spectral(", uncertainty = "cluster_pl(", traces = "cluster_gibbs(",
    hierarchy = "cluster_spar_tree("
  )
  for (name in c("spectral-1", "spar-1", "spar_tree-1", "pl-2", paste0(able$uncertainty, "-1"))) {
    fit <- readRDS(test_path("fixtures", paste0("fit-", name, ".rds")))
    expect_equal(autoplot(fit)$data$probability[1], tidy(fit, "blocks")$probability[1])
    expect_identical(sum(autoplot(fit, "sizes")$data$nodes), 34L)
    for (type in names(able)) {
      if (sub("-.*", "", name) %in% able[[type]]) {
        expect_drawn(autoplot(fit, type))
      } else {
        expect_refusal(autoplot(fit, type), remedy[[type]])
      }
    }
  }
})

test_that("autoplot() checks its arguments", {
  fit <- embedded_fit(c(1, 1, 2), diag(3))
  expect_refusal(autoplot(fit, "{block}"), "not \"{block}\"")
  expect_refusal(autoplot(fit, colour = "red"), "no argument `colour`")
  expect_refusal(autoplot(fit, dims = 1), "`dims` is for `type = \"embedding\"`, not \"blocks\"")
  expect_refusal(autoplot(fit, "embedding", max_leaves = 3), "`max_leaves` is for")
  for (dims in list(1:3, c(1, 1), 4, 1.5, NA_real_, "1", integer())) {
    expect_refusal(autoplot(fit, "embedding", dims = dims), "`dims` must be")
  }
  expect_refusal(autoplot(fit, "embedding", communities = 3), "`communities` must be")
  expect_refusal(autoplot(fit, "embedding", max_points = 0), "`max_points` must be")
  expect_refusal(autoplot(tree_fit(), "hierarchy", max_leaves = NA), "`max_leaves` must be")
})
