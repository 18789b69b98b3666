# A directed graph as a dense matrix in which rows send to columns, with names that do not sort as they stand.
random_arcs <- function(n = 12, weighted = FALSE) {
  a <- matrix(stats::runif(n * n) < 0.3, n) * if (weighted) sample(8, n * n, replace = TRUE) / 2 else 1
  a[cbind(1:n, c(2:n, 1))] <- 1
  diag(a) <- 0
  dimnames(a) <- rep(list(paste0("n", sample(n))), 2)
  a
}

arc_table <- function(a) {
  at <- which(a > 0, arr.ind = TRUE)
  data.frame(from = rownames(a)[at[, 1]], to = colnames(a)[at[, 2]], weight = a[at])
}

# What a graph holds, as a matrix with the rows and columns of `like`.
held <- function(x, like) {
  g <- as.igraph(as_coterie_graph(x))
  a <- as.matrix(igraph::as_adjacency_matrix(g, attr = if (igraph::is_weighted(g)) "weight"))
  type <- igraph::V(g)$type
  if (!is.null(type)) a <- a[!type, type]
  a[rownames(like), colnames(like)]
}

written <- function(table, ..., envir = parent.frame()) {
  path <- withr::local_tempfile(fileext = ".csv", .local_envir = envir)
  utils::write.csv(table, path, ...)
  path
}

species_counts <- function() {
  counts <- matrix(stats::rpois(360, 1.5), 30, dimnames = list(paste0("site", 1:30), paste0("sp", 1:12)))
  counts + diag(12)[rep_len(1:12, 30), ]
}

test_that("direction survives every input, with and without weights", {
  set.seed(1)
  for (weighted in c(FALSE, TRUE)) {
    a <- random_arcs(weighted = weighted)
    table <- arc_table(a)
    g <- igraph::graph_from_data_frame(table)
    graphml <- withr::local_tempfile(fileext = ".graphml")
    igraph::write_graph(g, graphml, "graphml")
    sparse <- Matrix::Matrix(a, sparse = TRUE)
    forms <- list(
      a, sparse, methods::as(sparse, "RsparseMatrix"), methods::as(sparse, "TsparseMatrix"), table, g, graphml,
      written(table, row.names = FALSE), written(a)
    )
    for (x in forms) {
      expect_equal(held(quietly(as_coterie_graph(x, directed = TRUE, weights = weighted)), a), a)
      expect_equal(held(local_store(x, directed = TRUE, weights = weighted, shards = 3), a), a)
    }
    graph <- as_coterie_graph(a, directed = TRUE, weights = weighted)
    dropped <- if (weighted) a + t(a) else 1 * (a + t(a) > 0)
    expect_equal(held(as_coterie_graph(graph, directed = FALSE), a), dropped)
  }
})

test_that("Matrix Market keeps direction, and its rows and columns as modes", {
  path <- write_bytes("%%MatrixMarket matrix coordinate real general\n3 3 3\n1 2 2\n2 1 5\n3 1 4\n", ".mtx")
  sent <- graph_to_matrix(read_network(path, directed = TRUE, weights = TRUE), 1L)
  expect_equal(unname(as.matrix(sent)), rbind(c(0, 2, 0), c(5, 0, 0), c(4, 0, 0)))
  path <- write_bytes("%%MatrixMarket matrix coordinate pattern general\n2 3 3\n1 1\n2 3\n1 2\n", ".mtx")
  g <- as.igraph(read_network(path, bipartite = TRUE))
  expect_identical(igraph::V(g)$type, rep(c(FALSE, TRUE), 2:3))
  expect_equal(igraph::as_edgelist(g, names = FALSE), cbind(c(1, 1, 2), 3:5))
  expect_refusal(read_network(path), "bipartite = TRUE")
})

test_that("repeats merge within a direction, and the message names what keeps it", {
  table <- data.frame(from = c(1, 2, 1, 3, 3), to = c(2, 1, 2, 3, 1))
  expect_message(graph <- as_coterie_graph(table, directed = TRUE), "merged 1 repeated edge and dropped 1 loop")
  expect_equal(igraph::as_edgelist(as.igraph(graph), names = FALSE), cbind(1:3, c(2, 1, 1)))
  g <- igraph::make_ring(4, directed = TRUE)
  expect_message(as_coterie_graph(g), "`directed = TRUE` keeps the direction")
  expect_silent(as_coterie_graph(g, directed = FALSE))
  expect_message(cluster_distance(as_coterie_graph(g, directed = TRUE), 1), "This method ignores direction")
  expect_refusal(as_coterie_graph(g, directed = TRUE, bipartite = TRUE), "both `TRUE`")
  expect_refusal(as_coterie_graph(g, directed = "yes"), "`directed`")
})

test_that("two modes survive every input, with rows before columns", {
  set.seed(2)
  counts <- species_counts()
  table <- arc_table(counts)
  g <- igraph::graph_from_data_frame(table, FALSE, data.frame(unlist(dimnames(counts)), type = 1:42 > 30))
  named <- data.frame(site = rownames(counts), counts, row.names = NULL)
  forms <- list(
    counts, Matrix::Matrix(counts, sparse = TRUE), as.table(counts), as.data.frame(counts), named,
    tibble::as_tibble(named), table, g, written(counts), written(named, row.names = FALSE),
    written(table, row.names = FALSE)
  )
  for (x in forms) {
    graph <- quietly(as_coterie_graph(x, bipartite = TRUE, weights = TRUE))
    expect_equal(held(graph, counts), counts)
    expect_identical(graph$modes, as.raw(1:42 > 30))
    expect_equal(held(local_store(x, bipartite = TRUE, weights = FALSE, shards = 2), counts), 1 * (counts > 0))
  }
})

test_that("an id in both columns of a two-mode table is two nodes", {
  for (ids in list(identity, function(x) letters[x])) {
    table <- data.frame(from = ids(c(1, 1, 2, 3)), to = ids(c(1, 2, 2, 1)))
    path <- written(table, row.names = FALSE)
    for (x in list(table, path, local_store(path, bipartite = TRUE))) {
      graph <- expect_silent(as_coterie_graph(x, bipartite = TRUE))
      expect_equal(graph$nodes, ids(c(1:3, 1:2)))
      expect_equal(adjacency_of(graph)[1:3, 4:5], rbind(1, 0:1, 1:0))
    }
  }
})

test_that("a table of counts is never taken for edges", {
  set.seed(3)
  counts <- species_counts()
  square <- 1 * (counts[1:12, ] > 1)
  for (x in list(as.data.frame(counts), data.frame(unname(counts)), written(counts), counts, square, written(square))) {
    expect_refusal(as_coterie_graph(x), "bipartite = TRUE")
  }
  expect_length(as_coterie_graph(square, bipartite = TRUE)$nodes, 24)
  # Edges with further columns of numbers stay edges.
  edges <- data.frame(a = sample(50, 200, TRUE), b = sample(50, 200, TRUE), year = 2001:2200, n = stats::rpois(200, 2))
  expect_length(quietly(as_coterie_graph(edges))$nodes, length(unique(c(edges$a, edges$b))))
})

test_that("an edge inside one mode is named", {
  g <- igraph::make_graph(~ a - x, b - x, a - b)
  expect_refusal(as_coterie_graph(g, bipartite = TRUE), "closes a cycle of odd length")
  igraph::V(g)$type <- igraph::V(g)$name == "x"
  expect_refusal(as_coterie_graph(g, bipartite = TRUE), 'The edge between "a" and "b" lies inside one mode')
})

test_that("a two-mode graph that is fitted as one mode gets a remark", {
  set.seed(4)
  g <- two_mode_setting(90, 60)
  for (x in list(g, igraph::delete_vertex_attr(g, "type"))) {
    expect_message(cluster_auto(x, 2), "bipartite = TRUE")
    expect_silent(cluster_auto(x, 2, bipartite = FALSE))
  }
  expect_silent(as_coterie_graph(igraph::make_tree(20, 2, "undirected")))
})

test_that("the generators draw each pair of blocks at its rate", {
  set.seed(5)
  probs <- rbind(c(0.3, 0.02), c(0.15, 0.08))
  g <- sample_blocks(c(300, 200), probs, directed = TRUE)
  z <- indicator(planted_labels(g), 2)
  a <- as.matrix(igraph::as_adjacency_matrix(g))
  expect_true(igraph::is_simple(g) && igraph::is_directed(g))
  expected <- probs * (tcrossprod(c(300, 200)) - diag(c(300, 200)))
  expect_lt(max(abs(crossprod(z, a %*% z) - expected) / sqrt(expected)), 4)
  # The two directions of a pair are independent.
  expect_equal(mean((a * t(a))[z[, 1] == 1, z[, 1] == 1]), 0.09, tolerance = 0.05)

  probs <- rbind(c(0.3, 0.02, 0.1), c(0, 0.08, 0.5))
  g <- sample_blocks(list(c(300, 200), c(100, 150, 50)), probs, bipartite = TRUE)
  expect_identical(igraph::V(g)$type, 1:800 > 500)
  z <- indicator(planted_labels(g), 5)
  found <- crossprod(z, as.matrix(igraph::as_adjacency_matrix(g)) %*% z)
  expected <- probs * outer(c(300, 200), c(100, 150, 50))
  expect_true(all(abs(found[1:2, 3:5] - expected) <= 4 * sqrt(expected)))
  expect_equal(sum(found), 2 * sum(found[1:2, 3:5]))
  expect_refusal(sample_blocks(c(3, 3), probs[, 1:2]), "symmetric")
})
