test_that("a small table gets the exact graph, whatever its shape, offset and unit", {
  set.seed(1)
  for (trial in 1:20) {
    x <- gaussian_rows(sample(2:150, 1), sample(c(1:9, 40), 1))
    k <- sample(20, 1)
    expected <- plain_neighbors(x, min(k, nrow(x) - 1))
    expect_identical(linked_rows(neighbor_graph(x, k)), expected)
    expect_identical(linked_rows(neighbor_graph((x + 1e6) * 10^sample(c(-250, 250), 1), k)), expected)
  }
})

test_that("one wild row costs the others no precision", {
  set.seed(2)
  x <- gaussian_rows(100, 3)
  expect_identical(linked_rows(neighbor_graph(rbind(x, 1e15), 5))[1:100, 1:100], plain_neighbors(x, 5))
})

test_that("the cosine and principal components are those of their definitions, for dense and sparse tables", {
  set.seed(3)
  for (shape in list(c(120, 6), c(120, 60), c(20, 60))) {
    x <- matrix(stats::rpois(prod(shape), 1) * stats::runif(prod(shape)), shape[1])
    x[, 1] <- stats::runif(shape[1])
    unit <- x / sqrt(rowSums(x^2))
    for (table in list(x, Matrix::Matrix(x, sparse = TRUE), as.data.frame(x))) {
      expect_identical(linked_rows(neighbor_graph(table, 4)), plain_neighbors(x, 4))
      expect_identical(linked_rows(neighbor_graph(table, 4, metric = "cosine")), plain_neighbors(unit, 4))
      expect_identical(linked_rows(neighbor_graph(table, 4, dims = 3)), plain_neighbors(stats::prcomp(x)$x[, 1:3], 4))
      both <- neighbor_graph(table, 4, dims = 3, metric = "cosine")
      expect_identical(linked_rows(both), plain_neighbors(stats::prcomp(unit)$x[, 1:3], 4))
    }
  }
})

test_that("trees find nine tenths of the neighbours, the same on any threads and processor", {
  set.seed(4)
  x <- gaussian_rows(3000, 20)
  exact <- neighbor_graph(x)
  withr::local_options(coterie.most_exact_pairs = 0)
  state <- .Random.seed
  found <- neighbor_graph(x, threads = 2)
  expect_identical(.Random.seed, state)
  shared <- igraph::ecount(igraph::intersection(found, exact)) / igraph::ecount(exact)
  expect_true(shared >= 0.9 && shared < 1)
  expect_gte(min(igraph::degree(found)), 15)
  withr::local_options(coterie.simd = FALSE)
  expect_identical(as_coterie_graph(neighbor_graph(x, threads = 1)), as_coterie_graph(found))
  for (few in list(x[1:3, ], x[1:600, 1, drop = FALSE], x[rep(1:40, 30), ])) {
    expect_gte(min(igraph::degree(neighbor_graph(few))), min(15, nrow(few) - 1))
  }
})

test_that("row names name the nodes", {
  expect_identical(igraph::V(neighbor_graph(mtcars))$name, rownames(mtcars))
  expect_null(igraph::V(neighbor_graph(iris[1:4]))$name)
  twice <- as.matrix(mtcars)[c(1:32, 1), ]
  expect_message(g <- neighbor_graph(twice), "Mazda RX4", class = "coterie_message")
  expect_identical(igraph::V(g)$name[33], "Mazda RX4.1")
})

test_that("the rows follow their vertices through igraph, conversion and saving", {
  set.seed(5)
  table <- sample_clouds(c(300, 200, 100), 3, 10)
  g <- igraph::set_vertex_attr(neighbor_graph(table$x), "truth", value = table$labels)
  path <- withr::local_tempfile()
  saveRDS(g, path)
  changed <- list(
    readRDS(path), igraph::permute(g, sample(600)), igraph::induced_subgraph(g, sample(600, 450)),
    igraph::delete_vertices(g, which(table$labels == 1))
  )
  for (other in changed) {
    fit <- cluster_auto(other)
    expect_equal(ami(igraph::V(other)$truth, fit), 1)
    found <- predict(fit, table$x[igraph::V(other)$row, ] + 1e-3)
    expect_identical(as.integer(found$.cluster), as.vector(membership(fit)))
  }
  converted <- as_coterie_graph(g)
  expect_identical(seeded(cluster_auto(converted)), seeded(cluster_auto(g)))
  expect_identical(as_coterie_graph(as.igraph(converted)), converted)
  expect_gt(length(cluster_auto(igraph::delete_graph_attr(g, "points"))), 3)
  expect_warning(cluster_multilevel(igraph::add_vertices(g, 1)), "only the edges", class = "coterie_warning")
  expect_silent(as_coterie_graph(igraph::set_graph_attr(karate(), "points", list(1, 2))))
})

test_that("the smallest and the flattest tables have one community", {
  for (x in list(matrix(1), matrix(1:2), matrix(0, 50, 3), diag(3) > 0)) expect_length(fit_rows(x), 1)
  expect_length(cluster_auto(neighbor_graph(matrix(1, 40, 40), dims = 3)), 1)
})

test_that("bad tables are refused by name", {
  x <- as.matrix(mtcars)
  expect_refusal(neighbor_graph(), "`features` is missing")
  expect_refusal(neighbor_graph(iris), "\"Species\" (factor)")
  expect_refusal(neighbor_graph(data.frame(a = 1, `{b}` = Sys.Date(), check.names = FALSE)), "\"{b}\" (Date)")
  expect_refusal(neighbor_graph(replace(x, 34, Inf)), "Inf in row \"Mazda RX4 Wag\" of column \"cyl\"")
  expect_refusal(neighbor_graph(Matrix::Matrix(replace(unname(x), 67, NA), sparse = TRUE)), "NA in row 3 of column 3")
  expect_refusal(neighbor_graph(rbind(x, none = 0), metric = "cosine"), "no cosine: \"none\"")
  expect_refusal(neighbor_graph(x[0, ]), "no rows")
  expect_refusal(neighbor_graph(mtcars[0]), "no columns")
  expect_refusal(neighbor_graph(stats::dist(x)), "holds distances")
  expect_refusal(neighbor_graph(letters), "a numeric matrix or a data frame")
  expect_refusal(neighbor_graph(x, 0), "`k` must be")
  expect_refusal(neighbor_graph(x, dims = 12), "`dims` must be a whole number from 1 to 11")
  expect_refusal(neighbor_graph(x, metric = "taxi"), "`metric` must be")
  expect_refusal(neighbor_graph(x, dim = 2), "no argument `dim`")
})

test_that("damaged rows are an error, in a graph and in a fit", {
  g <- neighbor_graph(mtcars, dims = 3)
  fit <- cluster_multilevel(g)
  points <- g$points
  damage <- list(
    bits = points$bits[-1, ], bits = replace(points$bits, 1, .Machine$integer.max), bits = points$bits + 0.5,
    dims = 30L, k = NA, frame = 1, spacing = list(radii = 1), axes = points$axes[-1, ], axes = "a", metric = NULL
  )
  for (at in seq_along(damage)) {
    broken <- replace(points, names(damage)[at], damage[at])
    expect_refusal(cluster_auto(igraph::set_graph_attr(g, "points", broken)), "damaged")
    expect_refusal(predict(set_fields(fit, points = broken), mtcars), "damaged")
  }
  expect_refusal(predict(set_fields(fit, points = replace(points, "format_version", 2L)), mtcars), "Update coterie")
})

# Saved by the release that introduced points, from the columns of `iris` with `dims = 3`. It is never written again.
test_that("a saved graph and fit of points open whole", {
  set.seed(6)
  saved <- readRDS(test_path("fixtures", "points-1.rds"))
  expect_identical(saved$graph$neighbors, as_coterie_graph(saved$graph)$neighbors)
  for (fit in list(saved$fit, cluster_auto(saved$graph))) {
    found <- predict(fit, iris[1:4] + 0.01)
    expect_identical(found$.cluster == found$.cluster[1], iris$Species == "setosa")
  }
})
