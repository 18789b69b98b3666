lists_of <- function(x, ...) {
  graph <- as_coterie_graph(x, ...)
  list(as.integer(graph$offsets), graph$neighbors)
}

test_that("every class of matrix gives the same graph, in silence", {
  set.seed(1)
  a <- random_adjacency(40, 0.2)
  general <- methods::as(methods::as(a, "generalMatrix"), "CsparseMatrix")
  zeros <- Matrix::sparseMatrix(as.vector(row(a)), as.vector(col(a)), x = as.vector(a))
  forms <- list(a, a > 0, a * upper.tri(a), Matrix::triu(general), Matrix::tril(general), zeros)
  for (kind in c("dMatrix", "lMatrix", "nMatrix")) {
    for (shape in list(general, Matrix::forceSymmetric(general, "U"), Matrix::forceSymmetric(general, "L"))) {
      for (storage in c("CsparseMatrix", "RsparseMatrix", "TsparseMatrix", "denseMatrix")) {
        forms <- c(forms, methods::as(methods::as(shape, kind), storage))
      }
    }
  }
  for (form in forms) expect_identical(adjacency_of(expect_silent(as_coterie_graph(form))), a)
})

test_that("diagonal and permutation matrices are graphs too", {
  expect_message(graph <- as_coterie_graph(Matrix::Diagonal(3)), "dropped 3 loops")
  expect_identical(adjacency_of(graph), matrix(0, 3, 3))
  cycle <- methods::as(c(2L, 3L, 1L), "pMatrix")
  expect_identical(adjacency_of(quietly(as_coterie_graph(cycle))), 1 - diag(3))
})

test_that("building equals igraph's simplify() on random multigraphs", {
  set.seed(2)
  for (n in c(1, 2, 7, 300, 70000)) {
    g <- igraph::make_graph(sample(n, 6 * n, replace = TRUE), n = n, directed = FALSE)
    expected <- igraph::as_adjacency_matrix(igraph::simplify(g))
    expect_identical(quietly(lists_of(g)), list(expected@p, expected@i))
  }
})

test_that("one message counts all that was dropped", {
  g <- igraph::make_graph(c(1, 2, 2, 1, 2, 3, 2, 3, 3, 3))
  g <- igraph::set_edge_attr(g, "weight", value = c(1, 2, 3, 1, 1))
  said <- capture_messages(graph <- as_coterie_graph(g))
  expect_length(said, 1)
  expect_match(said, "direction of 4 edges, merged 2 repeated edges, dropped 1 loop and ignored 2 weights")
  expect_identical(lists_of(graph), lists_of(igraph::make_graph(c(1, 2, 2, 3), directed = FALSE)))

  a <- rbind(c(1, 5, 0), c(1, 0, 1), c(1, 0, 0))
  expect_message(as_coterie_graph(a), "direction of 2 edges, dropped 1 loop and ignored 1 weight")
  expect_message(as_coterie_graph(data.frame(1:2, 2:3, Weight = c(2, 1))), "ignored 1 weight")
})

test_that("the symmetry check notices any one entry that is moved", {
  set.seed(3)
  for (trial in 1:100) {
    a <- random_adjacency(sample(c(30, 200), 1), 0.3)
    b <- a
    b[sample(which(a == 1 & upper.tri(a)), 1)] <- 0
    b[sample(which(a == 0 & upper.tri(a)), 1)] <- 1
    expect_identical(adjacency_of(quietly(as_coterie_graph(b))), 1 * (b | t(b)))
  }
})

test_that("ids are names, ordered by value or by first appearance, and keep their type", {
  nodes <- function(x) quietly(as_coterie_graph(x))$nodes
  expect_identical(nodes(cbind(0:2, 1:3)), 0:3)
  expect_identical(nodes(cbind(c(7, 3e8), c(3e8, 9))), c(7, 9, 3e8))
  expect_identical(nodes(cbind(c(-2e9, 5), c(2e9, -1))), c(-2e9, -1, 5, 2e9))
  expect_identical(nodes(cbind(c(2.5, 1e12), c(1, 1))), c(1, 2.5, 1e12))
  expect_identical(nodes(data.frame(a = c(100000L, 1L), b = c(2, 1e5))), c(1, 2, 1e5))
  expect_identical(nodes(data.frame(a = c("100000", "x"), b = c(2, 1e5))), c("100000", "2", "x"))
  expect_identical(nodes(data.frame(a = c("z", "m"), b = c("b", "a"))), c("z", "b", "m", "a"))
  expect_identical(nodes(cbind(c("10", "007"), c("9", "7"))), c("7", "007", "9", "10"))
  factors <- data.frame(a = factor(c("y", "x")), b = factor(c("z", "y")))
  expect_identical(nodes(factors), factor(c("y", "z", "x")))
  latin <- iconv("caf\u00e9", "UTF-8", "latin1")
  expect_identical(nodes(cbind(c(latin, "caf\u00e9"), c("a", "b"))), c("caf\u00e9", "a", "b"))
})

test_that("long ids stay exact, and doubles that may be rounded are refused", {
  ids <- c("9007199254740993002", "9007199254740993001", "5")
  expect_identical(as_coterie_graph(cbind(ids[1:2], "5"))$nodes, rev(ids))
  expect_refusal(as_coterie_graph(cbind(c(1, 2^60), 3)), "Row 2 of the edge table")
  skip_if_not_installed("bit64")
  table <- data.frame(a = bit64::as.integer64(ids[1:2]), b = 5L)
  expect_identical(as_coterie_graph(table)$nodes, bit64::as.integer64(rev(ids)))
})

test_that("the ends are found by title, or as the user says", {
  table <- data.frame(kind = "x", Target = c("b", "c"), SOURCE = "a")
  expect_identical(edge_names(as_coterie_graph(table)), c("a|b", "a|c"))
  expect_identical(edge_names(as_coterie_graph(table, from = "kind", to = 2)), c("b|x", "c|x"))
  expect_refusal(as_coterie_graph(table, from = "none"), "`from` must be a column's title")
  expect_refusal(as_coterie_graph(table, from = 2, to = 2), "both column 2")
})

test_that("a 2 x 2 matrix is an adjacency matrix only if it looks like one", {
  expect_null(as_coterie_graph(1 - diag(2))$nodes)
  expect_identical(as_coterie_graph(rbind(c(1, 2), c(2, 3)))$nodes, c(1, 2, 3))
})

test_that("a matrix's columns are matched to its rows by name", {
  a <- rbind(a = c(a = 0, b = 1, c = 0), b = c(1, 0, 1), c = c(0, 1, 0))
  expect_identical(edge_names(as_coterie_graph(a[, 3:1])), c("a|b", "b|c"))
  colnames(a)[2] <- "z"
  expect_refusal(as_coterie_graph(a), "a row \"b\" but no such column")
})

test_that("as.igraph() keeps names, isolated nodes and planted labels", {
  g <- igraph::set_vertex_attr(igraph::add_vertices(karate(), 2), "name", value = paste0("m", 1:36))
  back <- as.igraph(as_coterie_graph(g))
  expect_identical(igraph::as_adjacency_matrix(back), igraph::as_adjacency_matrix(g))
  drawn <- sample_blocks(c(5, 6), diag(2), output = "matrix")
  expect_identical(planted_labels(as.igraph(as_coterie_graph(drawn))), planted_labels(drawn))
  expect_output(print(as_coterie_graph(g)), "36 nodes, 78 edges\nNodes: m1, m2")
})

test_that("malformed graphs are refused with the cause", {
  expect_refusal(as_coterie_graph(data.frame(a = c(1, NA), b = 2:3)), "Row 2 of the edge table has a missing")
  expect_refusal(as_coterie_graph(data.frame(a = c("x", "y"), b = c("z", ""))), "Row 2")
  expect_refusal(as_coterie_graph(data.frame(a = 1)), "needs two columns")
  expect_refusal(as_coterie_graph(tibble::tibble(a = list(1), b = 2)), "Node ids must be")
  expect_refusal(as_coterie_graph(data.frame(a = integer(), b = integer())), "no nodes")
  expect_refusal(as_coterie_graph(igraph::make_empty_graph(0)), "no nodes")
  expect_refusal(as_coterie_graph(matrix(0, 0, 0)), "no nodes")
  expect_refusal(as_coterie_graph(matrix(0, 5, 3)), "must be square")
  expect_refusal(as_coterie_graph(matrix("a", 3, 3)), "must hold numbers")
  for (x in list(NULL, 1:3, list(1), letters, sum)) expect_refusal(as_coterie_graph(x), "`x` must be")
  for (bad in c(NA, Inf, -1)) {
    a <- replace(1 - diag(3), 8, bad)
    expect_refusal(as_coterie_graph(a), paste(bad, "in row 2, column 3"))
    expect_refusal(as_coterie_graph(Matrix::Matrix(a, sparse = TRUE)), "in row 2, column 3")
  }
  twins <- igraph::set_vertex_attr(igraph::make_ring(3), "name", value = c("{a}", "%s", "{a}"))
  expect_refusal(as_coterie_graph(twins), "has the name \"{a}\"")
})

test_that("damaged objects are refused, and never read out of bounds", {
  graph <- as_coterie_graph(karate())
  damage <- function(field, value) replace(graph, field, list(value))
  broken <- list(
    damage("neighbors", replace(graph$neighbors, 5, 1000000L)), damage("neighbors", -graph$neighbors),
    damage("neighbors", replace(graph$neighbors, 16, 33L)), damage("neighbors", NULL),
    damage("offsets", rev(graph$offsets)), damage("offsets", c(graph$offsets, NA)),
    damage("offsets", graph$offsets * 1e300), damage("nodes", 1:2), damage("format_version", NULL)
  )
  for (x in broken) expect_refusal(cluster_pl(x, 2), "damaged")
  expect_refusal(as_coterie_graph(damage("format_version", 99L)), "format version 99")
  x <- igraph::as_adjacency_matrix(karate())
  x@i[3] <- 999L
  expect_refusal(as_coterie_graph(x), "not a valid sparse matrix")
  x <- methods::as(igraph::as_adjacency_matrix(karate()), "TsparseMatrix")
  x@j[3] <- 999L
  expect_refusal(as_coterie_graph(x), "not a valid matrix")
})
