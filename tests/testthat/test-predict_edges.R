missing_pairs <- function(g) {
  ids <- igraph::V(g)$name %||% seq_len(igraph::vcount(g))
  type <- igraph::V(g)$type
  possible <- if (!is.null(type)) outer(!type, type) else upper.tri(diag(length(ids)))
  if (igraph::is_directed(g)) possible <- possible | t(possible)
  at <- which(possible & as.matrix(igraph::as_adjacency_matrix(g)) == 0, arr.ind = TRUE)
  data.frame(from = ids[at[, 1]], to = ids[at[, 2]])
}

test_that("for every shape of fit, the top pairs are the best of all that have no edge", {
  set.seed(1)
  for (case in fits_of_each_kind()) {
    top <- with_seed(1, predict_edges(case$fit, case$graph, top = 20))
    all <- with_seed(1, predict_edges(case$fit, case$graph, missing_pairs(case$graph)))
    expect_named(top, c("from", "to", ".probability"))
    expect_true(all(all$.probability > 0 & all$.probability < 1))
    expect_equal(top$.probability, sort(all$.probability, decreasing = TRUE)[1:20])
    expect_identical(nrow(merge(top, all)), 20L)
  }
})

test_that("the search finds nearly all of the best pairs where it cannot visit them all", {
  skip_on_cran()
  set.seed(2)
  for (g in list(sample_lfr(1200, 0.2), two_mode_setting(1200, 600, 10, degree_weights = stats::runif(1800)^-0.4))) {
    fit <- cluster_auto(g, bipartite = igraph::is_bipartite(g))
    top <- with_seed(1, predict_edges(fit, g))
    all <- with_seed(1, predict_edges(fit, g, missing_pairs(g)))
    expect_gte(sum(top$.probability >= sort(all$.probability, decreasing = TRUE)[100]), 95)
  }
  # With equal activities, all the pairs of a dense block tie for the best.
  g <- two_mode_setting(1200, 600, 10)
  top <- predict_edges(cluster_auto(g, bipartite = TRUE), g)
  expect_gte(sum(igraph::V(g)$community[top$to] - igraph::V(g)$community[top$from] == 3), 95)
})

test_that("on a block model it ranks as the true rates do, and its probabilities are the true ones", {
  skip_on_cran()
  set.seed(3)
  for (kind in c("plain", "directed", "two modes")) {
    model <- clear_model(kind)
    task <- link_task(model$draw())
    fit <- model$fit(task$graph)
    truth <- function(pairs) {
      blocks <- (igraph::V(task$graph)$community - 1) %% 3 + 1
      model$probs[cbind(blocks[pairs$from], blocks[pairs$to])]
    }
    judged <- predict_edges(fit, task$graph, task$pairs)$.probability
    # Three standard errors of an AUC on this many pairs.
    expect_gt(auc(judged, task$left_out), auc(truth(task$pairs), task$left_out) - 3 * sqrt(0.2 / nrow(task$pairs)))
    pairs <- missing_pairs(task$graph)
    p <- truth(pairs)
    stated <- predict_edges(fit, task$graph, pairs)$.probability
    likely <- p > 0.1
    expect_equal(mean(stated[likely]), mean((0.1 * p / (1 - 0.9 * p))[likely]), tolerance = 0.1)
  }
})

test_that("it learns that edges are returned, and that neighbours are shared", {
  set.seed(4)
  task <- link_task(igraph::graph_from_adjacency_matrix(random_adjacency(300, 0.04)))
  fit <- cluster_auto(task$graph, directed = TRUE)
  # A left-out edge has lost its reverse too in one case of ten, and is then like any other pair.
  expect_gt(auc(predict_edges(fit, task$graph, task$pairs)$.probability, task$left_out), 0.95 - 0.03)
  task <- link_task(igraph::sample_grg(400, 0.1))
  judged <- predict_edges(cluster_pl(task$graph, 1), task$graph, task$pairs)$.probability
  expect_gt(auc(judged, task$left_out), auc(adamic_adar(task$graph, task$pairs), task$left_out) - 0.005)
})

test_that("on real networks it beats the mean of five fits with Adamic and Adar's index", {
  skip_on_cran()
  set.seed(5)
  targets <- c(email_eu_core = 0.956, polblogs = 0.949, cora = 0.858)
  for (name in names(targets)) {
    task <- link_task(labelled_network(name)$graph)
    judged <- predict_edges(cluster_auto(task$graph), task$graph, task$pairs)$.probability
    expect_gte(auc(judged, task$left_out), targets[[name]] - 0.005, label = name)
  }
})

test_that("pairs come by name, in any form, and keep their order", {
  g <- igraph::set_vertex_attr(karate(), "name", value = paste0("{v", 1:34, "}"))
  fit <- with_seed(1, cluster_auto(g))
  judge <- function(pairs, ...) with_seed(1, predict_edges(fit, g, pairs, ...))
  pairs <- data.frame(note = "x", to = c("{v34}", "{v1}", "{v5}", "{v2}"), from = c("{v1}", "{v34}", "{v5}", "{v1}"))
  found <- judge(pairs, threads = 1)
  expect_identical(found[1:2], tibble::as_tibble(pairs[3:2]))
  expect_identical(found$.probability[2:3], c(found$.probability[1], 0))
  expect_identical(judge(unname(as.matrix(pairs[3:2])), threads = 2), found)
  expect_identical(judge(igraph::graph_from_data_frame(pairs[3:2])), found)
  expect_identical(judge(pairs[0, ]), found[0, ])
  expect_identical(nrow(predict_edges(fit, g, top = 1e6)), 561L - 78L)
  expect_refusal(judge(data.frame("{v1}", "{x}")), "Row 1 of `pairs` has the node \"{x}\"")
  expect_refusal(judge(data.frame(c("{v1}", NA), "{v2}")), "Row 2 of `pairs` has a missing")
  expect_refusal(judge(1:2), "`pairs` must be")
  expect_refusal(judge(NULL, top = 0), "`top` must be")
  expect_refusal(predict_edges(fit), "`x` is missing")
  expect_refusal(predict_edges(fit, igraph::make_ring(5)), "`fit` has 34 labels")
})

test_that("where two modes share their ids, a pair is a row and then a column", {
  edges <- data.frame(user = c(1, 1, 2, 2, 3, 3, 3), item = c(1, 2, 1, 2, 2, 3, 4))
  fit <- with_seed(1, cluster_auto(edges, bipartite = TRUE))
  top <- predict_edges(fit, edges)
  expect_setequal(paste(top$from, top$to), c("1 3", "1 4", "2 3", "2 4", "3 1"))
  expect_true(all(predict_edges(fit, edges, data.frame(3, c(1, 3)))$.probability > 0))
})

test_that("odd graphs get probabilities", {
  set.seed(6)
  for (trial in 1:40) {
    a <- odd_graph()
    fit <- quietly(if (trial %% 2 == 0) cluster_auto(a) else cluster_pl(a, min(2, nrow(a))))
    found <- quietly(predict_edges(fit, a, top = 5))
    expect_equal(nrow(found), if (sum(a) > 0) min(5, sum(Matrix::triu(a == 0, 1))) else 0)
    expect_true(all(found$.probability >= 0 & found$.probability <= 1))
  }
})
