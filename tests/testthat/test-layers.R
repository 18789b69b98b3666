# The first layer tells the blocks 1 and 2 from 3 and 4, the second tells the odd from the even, and the third is noise.
crossed_layers <- function(truth) {
  halves <- list(work = (truth + 1) %/% 2, sport = truth %% 2 + 1)
  layers <- lapply(halves, function(half) {
    sample_snapshots(labels = matrix(half), probs = diag(19, 2) + 1, mean_degree = 14)[[1]]
  })
  c(layers, noise = sample_snapshots(length(truth), matrix(1), 1, mean_degree = 50))
}

test_that("layers add up what each knows, and one of noise is left out", {
  set.seed(1)
  truth <- rep(1:4, 60)
  layers <- crossed_layers(truth)
  fit <- cluster_auto(layers)
  expect_valid_fit(fit, 240)
  expect_identical(misclustering(truth, unname(fit$membership)), 0)
  table <- tidy(fit, "layers")
  expect_identical(as.character(table$layer), names(layers))
  expect_identical(table$edges, unname(vapply(layers, igraph::ecount, double(1))))
  expect_identical(table$used, c(TRUE, TRUE, FALSE))
  expect_equal(sum(table$share), 1)
  expect_output(print(summary(fit)), "2 of 3 layers have evidence")
  expect_identical(sum(fit$candidates$chosen), 1L)
  expect_identical(cluster_auto(layers, 2)$k, 2L)
  expect_identical(cluster_auto(layers, 2:5, init = truth)$k, 4L)
})

test_that("thin layers are found under a large one of noise, though none shows anything alone", {
  skip_on_cran()
  set.seed(1)
  thin <- sample_snapshots(rep(200, 4), diag(5, 4) + 1, 6, stay = 1, mean_degree = 2)
  fit <- cluster_auto(c(thin, sample_snapshots(800, matrix(1), 1, mean_degree = 40)))
  expect_identical(tidy(fit, "layers")$used, rep(c(TRUE, FALSE), c(6, 1)))
  expect_gte(ami(thin[[1]], fit), ami(thin[[1]], quietly(cluster_auto(series_table(thin)[1:2]))) - 0.02)
})

test_that("each layer's evidence is that of its own graph, and the labels are paid for once", {
  set.seed(1)
  layers <- sample_snapshots(rep(50, 3), diag(9, 3) + 1, 3, stay = 1, mean_degree = 8)
  fit <- cluster_auto(layers, 3, structure = "communities")
  cost <- -sum(fit$sizes * log(fit$sizes / 150))
  alone <- vapply(layers, function(g) twin_evidence(as.matrix(igraph::as_adjacency_matrix(g)), fit$membership), 1)
  expect_equal(tidy(fit, "layers")$evidence, alone + cost)
  expect_equal(fit$evidence, sum(alone + cost) - cost)
})

test_that("a table, an igraph object and a list give the same partition", {
  set.seed(1)
  layers <- crossed_layers(rep(1:4, 40))
  table <- series_table(layers, "kind")
  graph <- igraph::graph_from_data_frame(table, directed = FALSE, vertices = data.frame(1:161))
  fit <- cluster_auto(layers)
  expect_identical(misclustering(fit, cluster_auto(table, layer = "kind")), 0)
  with_lone_node <- cluster_auto(graph, layer = "kind")
  expect_identical(augment(with_lone_node)$.informed, rep(c(TRUE, FALSE), c(160, 1)))
  expect_identical(misclustering(with_lone_node, fit), 0)
  expect_identical(seeded(cluster_auto(layers, threads = 1)), seeded(cluster_auto(layers, threads = 2)))
})

test_that("layers may have weights, direction or two modes, and may avoid what the others join", {
  set.seed(1)
  draw <- function(probs, ..., sizes = rep(70, 3)) sample_snapshots(sizes, probs, 3, 1, mean_degree = 9, ...)
  labels <- matrix(rep(1:2, 100))
  opposed <- lapply(list(diag(9, 2) + 1, 10 - diag(9, 2)), function(probs) {
    sample_snapshots(labels = labels, probs = probs, mean_degree = 12)[[1]]
  })
  cases <- list(
    list(draw(matrix(1, 3, 3), weights = function(a, b) stats::rlnorm(length(a), 2 * (a == b), 0.5)), weights = TRUE),
    list(draw(matrix(1, 3, 3) + 15 * diag(3)[c(2, 3, 1), ], directed = TRUE), directed = TRUE),
    list(draw(diag(14, 3) + 1, sizes = list(rep(70, 3), rep(50, 3)), bipartite = TRUE), bipartite = TRUE),
    list(opposed),
    list(draw(matrix(c(20, 4, 4, 0.5), 2), sizes = c(60, 240)))
  )
  for (case in cases) {
    fit <- do.call(cluster_auto, case)
    alone <- vapply(case[[1]], function(g) misclustering(g, do.call(cluster_auto, c(list(g), case[-1]))), double(1))
    expect_lte(misclustering(case[[1]][[1]], fit), min(alone))
    expect_true(all(tidy(fit, "layers")$used))
  }
})

test_that("on real networks, the labels have at least the evidence of the pooled graph's, and noise does no harm", {
  skip_on_cran()
  for (name in c("aucs_layers", "lazega_layers", "primary_school_hours")) {
    network <- layered_network(name)
    fit_to <- function(...) withr::with_seed(1, quietly(cluster_auto(...)))
    fit <- fit_to(network$edges, layer = "layer")
    pooled <- membership(fit_to(network$edges[1:2]))
    cost <- -sum(table(pooled) * log(table(pooled) / length(pooled)))
    in_layers <- vapply(split(network$edges[1:2], network$edges$layer), function(edges) {
      layer <- igraph::graph_from_data_frame(edges, directed = FALSE, vertices = names(pooled))
      score_labels(layer, pooled)$communities + cost
    }, double(1))
    expect_gte(fit$evidence, sum(pmax(in_layers, 0)) - cost, label = name)
    noisy <- fit_to(withr::with_seed(1, with_noise_layer(network$edges)), layer = "layer")
    expect_gte(ami(network$truth, noisy, shared = TRUE), ami(network$truth, fit, shared = TRUE) - 0.02, label = name)
  }
})

test_that("any small table of layers gives a whole fit", {
  set.seed(1)
  for (i in 1:30) {
    fit <- fit_small_series(cluster_auto, layer = "part")
    expect_valid_fit(fit, fit$vcount)
    expect_output(print(summary(fit)), "layer")
  }
})

test_that("bad layers are refused with their cause", {
  table <- data.frame(from = c(1, 2, 3), to = c(2, 3, 1), kind = c("a", "b", ""))
  expect_refusal(cluster_auto(table, layer = "kind"), "Row 3 of the edge table has no layer")
  expect_refusal(cluster_auto(table, layer = "type"), "no column \"type\"")
  expect_refusal(cluster_auto(karate(), layer = "type"), "no edge attribute \"type\"")
  expect_refusal(cluster_auto(list(karate()), known = karate_clubs()), "neither `known`")
  expect_refusal(tidy(cluster_auto(karate()), "layers"), "no layers")
})
