test_that("a cross table of senders and receivers gives its edges, though some nodes are on one side only", {
  logs <- list(
    data.frame(from = c("a", "a", "b", "a"), to = c("b", "c", "d", "b")),
    data.frame(from = c("a", "b", "c"), to = c("b", "c", "d")), data.frame(from = c(10, 9, 2), to = c(9, 2, 9))
  )
  for (log in logs) {
    expected <- edges_of(quietly(as_coterie_graph(cbind(log, weight = 1), weights = TRUE, directed = TRUE)))
    crossed <- table(log$from, log$to)
    forms <- lapply(c(FALSE, TRUE), function(sparse) stats::xtabs(~ from + to, log, sparse = sparse))
    for (x in c(forms, list(crossed, unclass(crossed), stats::ftable(crossed)))) {
      expect_message(graph <- as_coterie_graph(x, weights = TRUE, directed = TRUE), "bipartite = TRUE")
      expect_identical(edges_of(graph), expected)
    }
    plain <- matrix(crossed, nrow(crossed), dimnames = unname(dimnames(crossed)))
    if (ncol(plain) == 2) next
    path <- withr::local_tempfile()
    utils::write.csv(plain, path)
    for (x in list(plain, as.data.frame(plain), path)) {
      expect_refusal(as_coterie_graph(x), "`bipartite = FALSE`")
      expect_identical(edges_of(as_coterie_graph(x, weights = TRUE, directed = TRUE, bipartite = FALSE)), expected)
    }
  }
  expect_refusal(as_coterie_graph(table(c("a", "b"), c("x", "y"))), "bipartite = TRUE")
  expect_refusal(as_coterie_graph(Titanic), "two dimensions")
})

test_that("statnet's objects keep their names, isolated nodes, weights, direction and modes", {
  skip_if_not_installed("network")
  ids <- c("d", "b", "alone", "a", "c")
  net <- network::network.initialize(5, directed = TRUE)
  network::network.vertex.names(net) <- ids
  net <- network::add.edges(net, c(4, 1, 2, 5), c(2, 3, 1, 1))
  net <- network::set.edge.attribute(net, "weight", c(2, 9, 3, 4))
  net <- network::delete.edges(net, 2)
  forms <- list(
    net, network::as.edgelist(net, attrname = "weight"), as.matrix(net, matrix.type = "edgelist", attrname = "weight"),
    network::as.edgelist(net, attrname = "weight", output = "tibble")
  )
  for (x in forms) {
    graph <- expect_silent(as_coterie_graph(x, weights = TRUE, directed = TRUE))
    expect_identical(list(graph$nodes, edges_of(graph)), list(ids, c("a>b 2", "b>d 3", "c>d 4")))
  }
  expect_message(expect_identical(as_coterie_graph(network::as.edgelist(net))$nodes, ids), "direction of 3 edges")
  unobserved <- network::set.edge.attribute(network::network.copy(net), "na", TRUE, e = 1)
  expect_message(graph <- as_coterie_graph(unobserved, weights = TRUE), "1 missing entry")
  expect_identical(edges_of(graph), c("b|d 3", "c|d 4"))

  counts <- rbind(x = c(p = 1, q = 0, r = 1), y = c(0, 1, 1))
  two <- network::network(counts, bipartite = 2, directed = FALSE)
  for (x in list(two, network::as.edgelist(two))) {
    expect_identical(as_coterie_graph(x, bipartite = TRUE), as_coterie_graph(counts, bipartite = TRUE))
    expect_message(as_coterie_graph(x), "two-mode")
  }
  expect_identical(node_count(as_coterie_graph(network::network.initialize(3))), 3L)
  expect_refusal(as_coterie_graph(network::network.initialize(3, hyper = TRUE)), "hypergraph")
  expect_refusal(as_coterie_graph(structure(list(), class = "network")), "cannot read")
})

test_that("names that only look the same get a warning in every form, and are matched across objects", {
  for (twin in c("Jose\u0301", "Jos\u00e9\u200b", "Jos\u00e9\u00a0")) {
    table <- data.frame(from = c("Jos\u00e9", twin), to = c("a", "b"))
    g <- igraph::graph_from_data_frame(table, directed = FALSE)
    text <- paste0(table$from, " pp ", table$to, "\n", collapse = "")
    files <- list(write_bytes(paste0("from,to\n", gsub(" pp ", ",", text))), write_bytes(text, ".sif"))
    square <- paste(c(",Jos\u00e9", twin, "\nJos\u00e9,0,1\n"), collapse = ",")
    files <- c(files, write_bytes(paste0(sub(",\n", "\n", square), twin, ",1,0\n")))
    for (x in c(list(table, g, igraph::as_adjacency_matrix(g)), files)) {
      expect_length(capture_warnings(as_coterie_graph(x)), 1)
      expect_warning(as_coterie_graph(x), "seems to be another node's", class = "coterie_warning")
    }
  }
  expect_silent(as_coterie_graph(data.frame(from = c("Jos\u00e9", "Jose"), to = "Jos\u00e8")))
  expect_identical(ami(c("Jos\u00e9" = 1, a = 1, b = 2), c(b = 1, a = 2, "Jose\u0301" = 2)), 1)
})

test_that("a character type gives the modes in sorted order", {
  g <- igraph::set_vertex_attr(igraph::make_star(3, "undirected"), "type", value = c("film", "actor", "actor"))
  expect_identical(as_coterie_graph(g, bipartite = TRUE)$modes, as.raw(c(1, 0, 0)))
})

test_that("fits whose modes share ids are matched by mode and id", {
  set.seed(1)
  counts <- kronecker(diag(2), matrix(1, 6, 6))[, c(7:9, 1:6, 10:12)]
  counts[cbind(c(1, 12), c(1, 5))] <- 1
  dimnames(counts) <- list(1:12, 1:12)
  shuffled <- counts[sample(12), sample(12)]
  fits <- lapply(list(counts, shuffled), cluster_pl, k = 2, bipartite = TRUE)
  expect_identical(c(ami(fits[[1]], fits[[2]]), misclustering(fits[[2]], fits[[1]], subset = c("1", "7"))), c(1, 0))
  expect_identical(ami(cluster_pl(shuffled, 2, init = fits[[1]], bipartite = TRUE), fits[[2]]), 1)
  expect_equal(score_labels(shuffled, fits[[1]], bipartite = TRUE), score_labels(counts, fits[[1]], bipartite = TRUE))
  for (known in list(fits[[1]], augment(fits[[1]])[c(1, 12, 13, 16), ])) {
    expect_identical(ami(cluster_bp(shuffled, 2, known = known, bipartite = TRUE), fits[[2]]), 1)
  }
  expect_refusal(ami(membership(fits[[1]]), fits[[2]]), "Give fits")
})
