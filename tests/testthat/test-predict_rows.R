test_that("a new row takes the vote of its nearest fitted rows, at any level", {
  set.seed(1)
  x <- sample_clouds(rep(200, 3), 4, 5)$x
  fresh <- sample_clouds(rep(30, 3), 4, 5)$x
  fit <- cluster_auto(neighbor_graph(x, 7))
  distances <- as.matrix(stats::dist(rbind(x, fresh)))[, 1:600]
  diag(distances) <- Inf
  nearest <- apply(distances, 1, order)[1:7, ]
  radii <- unname(apply(distances, 1, function(row) mean(sort(row)[1:7])))
  for (level in list(fit, cut_level(fit, 1))) {
    voters <- matrix(membership(level)[nearest[, -(1:600)]], 7)
    votes <- apply(voters, 2, function(labels) tabulate(labels)[labels])
    found <- predict(level, fresh)
    expect_identical(as.integer(found$.cluster), voters[cbind(apply(votes, 2, which.max), 1:90)])
    expect_equal(found$.probability, apply(votes, 2, max) / 7)
    expect_equal(found$.remoteness, (radii / colMeans(matrix(radii[nearest], 7)))[-(1:600)], tolerance = 1e-5)
    expect_identical(predict(level, x)$.cluster, augment(level)$.cluster)
  }
})

test_that("rows of an unseen cloud are flagged, and few of the seen ones", {
  set.seed(2)
  for (dims in c(2, 10, 50)) {
    table <- sample_clouds(c(1000, 1000, 100), dims, 12)
    fitted <- table$labels < 3 & stats::runif(2100) < 0.5
    informed <- predict(fit_rows(table$x[fitted, ]), table$x[!fitted, ])$.informed
    expect_false(any(informed[table$labels[!fitted] == 3]))
    expect_gt(mean(informed[table$labels[!fitted] < 3]), 0.98)
  }
  expect_false(predict(fit_rows(matrix(1:30)), 1e300)$.informed)
  expect_identical(predict(fit_rows(matrix(0, 30, 2)), rbind(0, c(1, 1)))$.informed, c(TRUE, FALSE))
})

test_that("new rows go through the graph's metric and components, also by trees", {
  set.seed(3)
  table <- sample_clouds(c(700, 700), 40, 12)
  fit <- cluster_auto(neighbor_graph(table$x, dims = 4, metric = "cosine"))
  path <- withr::local_tempfile()
  saveRDS(fit, path)
  withr::local_options(coterie.most_exact_pairs = 0)
  found <- predict(readRDS(path), Matrix::Matrix(1000 * table$x + 1, sparse = TRUE))
  expect_identical(found$.cluster, augment(fit)$.cluster)
  expect_gt(mean(found$.informed), 0.98)
})

test_that("columns are matched by name, or else by position", {
  set.seed(8)
  fit <- fit_rows(iris[1:4])
  rows <- iris[c(1, 51, 101), ]
  expected <- predict(fit, rows[1:4])
  expect_identical(expected$node, c("1", "51", "101"))
  expect_identical(predict(fit, rev(rows)), expected)
  expect_identical(predict(fit, unname(as.matrix(rows[1:4])))[-1], expected[-1])
  expect_identical(predict(fit, unlist(rows[1, 4:1]))[-1], expected[1, -1])
  expect_identical(nrow(predict(fit, rows[0, ])), 0L)
  expect_refusal(predict(fit), "`newdata` is missing")
  expect_refusal(predict(fit, rows[-2]), "\"Sepal.Width\"")
  expect_refusal(predict(fit, mtcars), "lacks 4 columns")
  expect_refusal(predict(fit, data.frame(u = 1, v = 2, w = 3)), "lacks 4 columns")
  expect_refusal(predict(fit, cbind(rows, rows[1])), "more than one column \"Sepal.Length\"")
  expect_refusal(predict(fit, matrix(0.5, 2, 3)), "3 columns, but the fit's table had 4")
  expect_refusal(predict(fit, replace(rows, "Petal.Width", NaN)), "NaN in row \"1\" of column \"Petal.Width\"")
  expect_refusal(predict(fit, replace(rows, "Petal.Width", "a")), "\"Petal.Width\" (character)")
})

test_that("edges still label new nodes", {
  set.seed(4)
  table <- sample_clouds(c(100, 100), 2, 10)
  fit <- fit_rows(table$x)
  old <- match(1:2, membership(fit))
  edges <- data.frame(from = 201:202, to = old)
  g <- igraph::make_graph(c(t(edges)), directed = FALSE)
  for (x in list(edges, g, igraph::as_adjacency_matrix(g), data.frame(c("a", "b"), as.character(old)))) {
    expect_identical(as.integer(predict(fit, x)$.cluster), 1:2)
  }
  # Two columns of numbers could be either.
  unnamed <- unname(as.matrix(edges))
  expect_false(any(predict(fit, unnamed)$.informed))
  expect_identical(predict(fit, unnamed, from = 1, to = 2), predict(fit, edges))
  expect_identical(predict(fit_rows(cbind(table$x, 0)), unnamed)$node, 201:202)
})

test_that("the fit of any method takes new rows, and one with covariates takes those", {
  set.seed(1)
  side <- rep(0:1, 100)
  graph <- neighbor_graph(matrix(stats::rnorm(400), 200) + 4 * side)
  fit <- cluster_spectral(graph, 2)
  expect_identical(as.integer(predict(fit, rbind(c(0, 0), c(4, 4)))$.cluster), fit$membership[1:2])
  fit <- cluster_auto(graph, 2, covariates = data.frame(side))
  expect_identical(as.integer(predict(fit, covariates = data.frame(side = 0:1))$.cluster), fit$membership[1:2])
})
