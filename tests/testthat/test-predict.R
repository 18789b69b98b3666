test_that("scores match values derived by hand", {
  # Two cliques, of 4 and 3, and one edge between them: 12, 1 and 6 edge ends.
  g <- igraph::add_edges(igraph::disjoint_union(igraph::make_full_graph(4), igraph::make_full_graph(3)), 4:5)
  edges <- data.frame(from = c(8L, 8L, 9L, 10L), to = c(1L, 7L, 7L, 11L))
  share <- function(weights) max(weights) / sum(weights)
  conditional <- predict(cluster_pl(g, 2, init = rep(1:2, 4:3)), edges)
  expect_equal(conditional, tibble::tibble(
    node = 8:11, .cluster = factor(c(2, 2, 1, 1)),
    .probability = c(share(c(4 * 12 / 169, 3 * 6 / 49)), share(c(4 / 13, 3 * 6 / 7)), 4 / 7, 4 / 7),
    .informed = c(TRUE, TRUE, FALSE, FALSE)
  ))
  plain <- predict(cluster_pl(g, 2, init = rep(1:2, 4:3), conditional = FALSE), edges)
  alone <- c(4 * exp(-13 / 4), 3 * exp(-7 / 3))
  expect_equal(plain$.probability[2:3], c(share(alone * c(1 / 4, 2)), share(alone)))
})

test_that("every fit predicts, from any form of new data, also in a new process", {
  set.seed(1)
  names <- paste0("m", 1:34)
  g <- igraph::set_vertex_attr(karate(), "name", value = names)
  edges <- data.frame(from = c("left", "left", "m34"), to = c("m1", "m5", "right"))
  whole <- igraph::union(g, igraph::graph_from_data_frame(edges, directed = FALSE))
  methods <- list(cluster_pl, cluster_spectral, cluster_predictive, cluster_distance, cluster_gibbs)
  for (method in methods) {
    fit <- quietly(method(g, 2))
    new <- predict(fit, edges)
    expect_identical(new$node, c("left", "right"))
    expect_identical(as.integer(new$.cluster), fit$membership[c(1, 34)])
    expect_identical(predict(fit, whole), new)
    expect_identical(predict(fit, edges[0, ]), new[0, ])
    expect_identical(predict(fit, g), new[0, ])
  }
  skip_on_cran()
  skip_if_not_installed("callr")
  elsewhere <- callr::r(function(fit, edges) {
    loadNamespace("coterie")
    predict(fit, edges)
  }, list(fit, edges))
  expect_identical(elsewhere, new)
})

test_that("ids match by value, and guessed labels are no evidence", {
  set.seed(2)
  fit <- cluster_pl(igraph::add_vertices(karate(), 1e5 - 34), 2)
  new <- predict(fit, data.frame(a = c("x", "y"), b = c(1, 1e5)))
  expect_identical(new$.informed, c(TRUE, FALSE))
})

test_that("new data that cannot be matched is flagged or refused", {
  fit <- cluster_pl(data.frame(c("a", "b"), c("b", "c")), 1)
  expect_warning(new <- predict(fit, data.frame("x", "y")), "no node of the fit", class = "coterie_warning")
  expect_identical(new$.informed, c(FALSE, FALSE))
  expect_refusal(predict(fit, karate()), "have none")
  expect_refusal(predict(fit), "`newdata` is missing")
})

test_that("held-out blogs are placed with their party", {
  set.seed(3)
  blogs <- real_network("polblogs")
  expect_lte(mean(replicate(10, held_out_error(blogs))), 0.08)
})
