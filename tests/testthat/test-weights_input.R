# A ring of four with a tail, and its weights by the names of each edge.
weighted_table <- function() {
  data.frame(from = c("a", "b", "c", "a", "d"), to = c("b", "c", "d", "d", "e"), weight = c(1.5, 0.001, 2, 40, 7))
}

weights_of <- function(graph) {
  g <- as.igraph(graph)
  ends <- igraph::as_edgelist(g)
  weights <- stats::setNames(igraph::E(g)$weight, paste(pmin(ends[, 1], ends[, 2]), pmax(ends[, 1], ends[, 2])))
  weights[order(names(weights))]
}

test_that("every form and file format of a weighted graph gives the same weights, as they were typed", {
  table <- weighted_table()
  expected <- c("a b" = 1.5, "a d" = 40, "b c" = 0.001, "c d" = 2, "d e" = 7)
  g <- igraph::graph_from_data_frame(table, directed = FALSE)
  a <- igraph::as_adjacency_matrix(g, attr = "weight")
  rows <- function(sep, weights = table$weight) paste0(table$from, sep, table$to, sep, weights, "\n", collapse = "")
  files <- list(
    write_bytes(paste0("Source,Target,Weight\n", rows(","))), write_bytes(rows("\t"), ".tsv.gz", gzfile),
    write_bytes(paste0("from;to;weight\r\n", rows(";", c("1,5", "1e-3", "\" 2 \"", " 40 ", "+7,0")))),
    write_bytes(rows(";", c("1,5", "0,001", 2, 40, 7))),
    write_bytes(paste(capture.output(write.csv(as.matrix(a))), collapse = "\n"))
  )
  for (format in c("gml", "graphml")) {
    files[[format]] <- withr::local_tempfile()
    # igraph 2.3 cannot write GML without ids.
    do.call(igraph::write_graph, c(list(g, files[[format]], format), if (format == "gml") list(id = 1:5)))
  }
  matrices <- list(a, as.matrix(a), Matrix::triu(a), Matrix::forceSymmetric(a), as.data.frame(as.matrix(a)))
  for (form in c(files, matrices, list(table, g))) {
    expect_identical(weights_of(expect_silent(as_coterie_graph(form, weights = TRUE))), expected)
    expect_identical(weights_of(write_graph_store(form, withr::local_tempfile(), weights = TRUE)), expected)
    expect_message(plain <- as_coterie_graph(form), "`weights = TRUE` keeps", fixed = TRUE)
    expect_identical(expect_silent(as_coterie_graph(form, weights = FALSE)), plain)
    expect_identical(plain$format_version, 1L)
  }
  numbered <- function(text) unname(weights_of(read_text(text, weights = TRUE)))
  banner <- "%%MatrixMarket matrix coordinate real "
  expect_identical(numbered(paste0(banner, "symmetric\n3 3 3\n2 1 0.5\n3 2 4\n3 1 0\n")), c(0.5, 4))
  expect_identical(numbered(paste0(banner, "general\n3 3 4\n2 1 0.5\n1 2 0.5\n3 2 4\n2 3 4\n")), c(0.5, 4))
  expect_identical(numbered("%%MatrixMarket matrix array real symmetric\n3 3\n0\n0.5\n0\n0\n4\n0\n"), c(0.5, 4))
  expect_identical(numbered("*Vertices 3\n*Edges\n1 2 0.5\n2 3 4\n"), c(0.5, 4))
})

test_that("weights can be named, guessed aloud or given as a vector", {
  table <- weighted_table()
  expected <- weights_of(as_coterie_graph(table, weights = TRUE))
  renamed <- stats::setNames(table, c("from", "to", "calls"))
  path <- write_bytes(paste(capture.output(write.csv(cbind(renamed, year = 1), row.names = FALSE)), collapse = "\n"))
  for (form in list(cbind(renamed, year = 1), igraph::graph_from_data_frame(renamed, directed = FALSE), path)) {
    expect_identical(weights_of(as_coterie_graph(form, weights = "calls")), expected)
    expect_identical(weights_of(as_coterie_graph(form, weights = table$weight)), expected)
    expect_refusal(as_coterie_graph(form, weights = "texts"), "no weights called \"texts\"")
    expect_refusal(as_coterie_graph(form, weights = TRUE), "has no weights")
    expect_refusal(as_coterie_graph(form, weights = 1:3), "3 weights for 5 edges")
  }
  expect_message(guessed <- as_coterie_graph(renamed, weights = TRUE), "from the column \"calls\"")
  expect_identical(weights_of(guessed), expected)
  plain <- as_coterie_graph(guessed, weights = NA)
  expect_identical(as_coterie_graph(plain, weights = igraph::E(as.igraph(guessed))$weight), guessed)
  expect_refusal(as_coterie_graph(table, weights = list(1)), "`weights` must be")
})

test_that("repeats and the two directions add their weights, in memory and on disk", {
  set.seed(1)
  edges <- data.frame(from = sample(300, 4e4, TRUE), to = sample(300, 4e4, TRUE), weight = sample(0:9, 4e4, TRUE))
  a <- as.matrix(Matrix::sparseMatrix(edges$from, edges$to, x = edges$weight))
  expected <- (a + t(a)) * (1 - diag(300))
  parts <- c(withr::local_tempfile(), withr::local_tempfile())
  for (i in 1:2) utils::write.csv(edges[seq(i, 4e4, by = 2), ], parts[i], row.names = FALSE)
  forms <- suppressMessages(list(
    as_coterie_graph(edges, weights = TRUE), as_coterie_graph(a, weights = TRUE),
    as_coterie_graph(igraph::graph_from_data_frame(edges, vertices = 1:300), weights = TRUE),
    write_graph_store(parts, withr::local_tempfile(), weights = TRUE, memory = 1e6)
  ))
  for (form in forms) expect_equal(weighted_adjacency(as_coterie_graph(form)), expected)
  rounded <- expected * (1 + 1e-16 * upper.tri(a)) + 1e-15 * (expected > 0) * upper.tri(a)
  expect_equal(weighted_adjacency(as_coterie_graph(rounded, weights = TRUE)), expected)
})

test_that("a weight of 0 is no edge, and a negative one is dropped or refused, in every form", {
  forms <- function(weight) {
    table <- weighted_table()
    table$weight[5] <- weight
    path <- withr::local_tempfile(.local_envir = parent.frame())
    utils::write.csv(table, path, row.names = FALSE)
    list(Row = table, Edge = igraph::graph_from_data_frame(table, directed = FALSE), Line = path)
  }
  store <- function(x, ...) as_coterie_graph(write_graph_store(x, tempfile(), ...))
  for (convert in list(as_coterie_graph, store)) {
    for (form in forms(0)) {
      for (weights in list(NULL, TRUE, FALSE)) {
        expect_message(graph <- convert(form, weights = weights), "dropped 1 edge of weight 0")
        expect_identical(c(node_count(graph), edge_count(graph)), c(5, 4))
      }
    }
    for (form in forms(-0.3)) {
      expect_warning(graph <- suppressMessages(convert(form)), "1 edge of negative weight", class = "coterie_warning")
      expect_identical(c(node_count(graph), edge_count(graph)), c(5, 4))
      expect_refusal(convert(form, weights = TRUE), "Keep only the edges with positive weights")
    }
    for (bad in list(NA, Inf, "many", "")) {
      cases <- forms(bad)
      for (place in names(cases)) {
        expect_refusal(convert(cases[[place]], weights = TRUE), paste(place, 5 + (place == "Line")))
        expect_identical(edge_count(suppressMessages(convert(cases[[place]]))), 5)
      }
    }
  }
  expect_refusal(as_coterie_graph(cor(mtcars), weights = TRUE), "Keep the positive ones")
})

test_that("distances are told from similarities", {
  set.seed(2)
  expect_refusal(cluster_auto(dist(iris[-5])), "A large weight must mean near")
  distances <- as.matrix(dist(matrix(rnorm(300), 100)))
  expect_warning(as_coterie_graph(distances, weights = TRUE), "nearest neighbours", class = "coterie_warning")
  expect_silent(as_coterie_graph(exp(-distances) * (1 - diag(100)), weights = TRUE))
  expect_silent(as_coterie_graph(marked_setting(TRUE, "matrix"), weights = TRUE))
})

test_that("weights take 4 bytes an edge end in any unit, and damage to them is found", {
  set.seed(3)
  g <- marked_setting(FALSE)
  weights <- igraph::E(g)$weight
  for (unit in c(1e-200, 1, 1e200)) {
    graph <- as_coterie_graph(g, weights = weights * unit)
    expect_equal(igraph::E(as.igraph(graph))$weight / unit, weights, tolerance = 1e-7)
  }
  added <- object.size(graph) - object.size(as_coterie_graph(g, weights = FALSE))
  expect_lt(as.double(added), 8 * length(weights) + 500)
  for (change in list(graph$weights[-1], replace(graph$weights, 1, graph$weights[2]), -graph$weights, NULL)) {
    expect_refusal(as_coterie_graph(utils::modifyList(graph, list(weights = change))), "damaged")
  }
  store <- write_graph_store(graph, withr::local_tempfile(), shards = 1)
  bytes <- readBin(store$shards$path, "raw", 1e6)
  writeBin(replace(bytes, length(bytes) - 2, !bytes[length(bytes) - 2]), store$shards$path)
  expect_refusal(cluster_pl(store, 2), "does not match its checksum")
})
