# Which columns hold the ends and the weights, and the tables that are no edge lists at all.
random_edges <- function(nodes, rows, ids = identity) {
  ends <- replicate(rows, sample(nodes, 2))
  data.frame(who = ids(ends[1, ]), whom = ids(ends[2, ]))
}

expect_edges <- function(table, edges, ...) {
  expected <- quietly(as_coterie_graph(edges, from = 1, to = 2, ...))
  both_forms(table, ..., function(read) {
    graph <- quietly(read())
    testthat::expect_true(identical(graph$neighbors, expected$neighbors), label = toString(names(table)))
  })
}

test_that("the ends are the two columns that share their ids, whatever stands before them", {
  skip_on_cran()
  set.seed(1)
  for (rows in c(40, 3000)) {
    for (ids in list(identity, function(x) x + 1000L, function(x) paste0("n", x))) {
      edges <- random_edges(rows / 4, rows, ids)
      edges <- edges[if (rows > 40) order(edges$who) else TRUE, ]
      leading <- list(
        time = 20L * seq_len(rows), X = seq_len(rows), number = seq_len(rows), at = seq_len(rows) - 1L,
        day = as.Date("2020-01-01") + seq_len(rows) %/% 7, at = 1.6e9 + sort(sample(1e6, rows)),
        at = as.POSIXct("2020-01-01 10:00:01", "UTC") + seq_len(rows), at = sort(round(runif(rows), 4)),
        weight = sample(5, rows, TRUE), key = sample(1e7, rows), net = sort(sample(2, rows, TRUE))
      )
      for (i in seq_along(leading)) expect_edges(cbind(as.data.frame(leading[i]), edges), edges)
      keyed <- cbind(key = paste0("e", seq_len(rows)), edges)
      expect_identical(quietly(as_coterie_graph(keyed)), quietly(as_coterie_graph(edges)))
      expect_edges(cbind(X = seq_len(rows), time = rev(seq_len(rows)), edges, note = "x"), edges)
      expect_edges(cbind(edges[1], date = as.Date("2020-01-01"), edges[2]), edges)
    }
  }
  contacts <- data.frame(time = c(0, 0, 20), id1 = c(1, 2, 1), id2 = c(2, 3, 3))
  both_forms(contacts, function(read) expect_message(expect_identical(edge_count(read()), 3), "\"id1\" and \"id2\""))
  expect_identical(quietly(read_text("100 1 2\n120 2 3\n140 3 1\n"))$nodes, 1:3)
  expect_refusal(read_text("time,id1,id2,weight\n"), "no edges")
  expect_identical(edges_of(expect_silent(read_text(",0,1\n0,5,6\n1,6,7\n2,7,8\n"))), c("5|6", "6|7", "7|8"))
  numbered <- data.frame(id = 1:4, a = c(10, 20, 30, 10), b = c(20, 30, 40, 40))
  expect_edges(numbered, numbered[-1])
  triples <- data.frame(subject = c("a", "b", "c"), predicate = "knows", object = c("b", "c", "a"))
  expect_identical(quietly(as_coterie_graph(triples))$nodes, c("a", "b", "c"))
})

test_that("the first two columns stay the ends beside columns that only resemble ids", {
  set.seed(2)
  for (n in c(12, 100, 1500)) {
    sorted <- random_edges(n, 8 * n)
    tables <- list(
      sorted[order(sorted$who), ], data.frame(who = 1:n, whom = c(2:n, 1L)), data.frame(who = 1:n, whom = 2:(n + 1L)),
      data.frame(who = 1:n, whom = c(2L, 1L + (2:n - 2L) %/% 2L)), data.frame(who = 1L, whom = 2:n),
      data.frame(who = paste0("u", sample(n, 50, TRUE)), whom = paste0("i", sample(n, 50, TRUE)))
    )
    for (edges in tables) {
      rows <- nrow(edges)
      expect_edges(cbind(edges, calls = sample(3, rows, TRUE)), edges)
      expect_edges(cbind(edges, year1 = sample(1990:2000, rows, TRUE), year2 = sample(1995:2005, rows, TRUE)), edges)
    }
    # In the first rows, these weights have more in common with the receivers than the senders have.
    expect_edges(cbind(tables[[1]], calls = sample(n, 8 * n, TRUE)), tables[[1]])
  }
})

test_that("all the parts of a list have the same ends", {
  set.seed(3)
  edges <- random_edges(30, 200)
  rows <- paste(sort(sample(1000:1100, 200, TRUE)), edges$who, edges$whom)
  parts <- c(write_bytes(paste(rows[-200], collapse = "\n")), write_bytes(rows[200]))
  store <- quietly(write_graph_store(parts, withr::local_tempfile()))
  expect_identical(as_coterie_graph(store), quietly(as_coterie_graph(edges)))
})

test_that("measurements are refused, with the way to a graph of neighbours", {
  set.seed(4)
  components <- stats::prcomp(iris[1:4])$x
  tables <- list(
    faithful, iris[1:4], iris, as.data.frame(components[, 1:2]), USArrests, mtcars, swiss, sleep, trees, quakes, women,
    as.data.frame(round(matrix(rnorm(2000), 1000), 1)), data.frame(name = letters, height = runif(26))
  )
  for (table in tables) both_forms(table, function(read) expect_refusal(read(), "graph of neighbours"))
  for (x in list(components[, 1:2], components, as.matrix(faithful))) {
    expect_refusal(cluster_auto(x), "graph of neighbours")
  }
  expect_refusal(write_graph_store(write_bytes(paste(1:20, 21:40, collapse = "\n")), tempfile()), "no id occurs twice")
  # Those who say which columns are the ends are believed.
  sections <- data.frame(a = c(1.1, 1.2, 2.1), b = c(1.2, 2.1, 1.1))
  both_forms(sections, function(read) expect_identical(edge_count(read()), 3), from = "a", to = "b")
  for (titles in list(c("from", "to"), c("node1", "node2"))) {
    both_forms(stats::setNames(sections, titles), function(read) expect_identical(edge_count(read()), 3))
  }
  expect_identical(node_count(read_text("0704.0001 0704.0002\n0704.0002 0704.0003\n")), 3L)
  expect_identical(nrow(predict(cluster_pl(karate(), 2), cbind(101:120, 1:20))), 20L)
  newcomers <- data.frame(new = rep(101:110, 2), old = 1:20, calls = 20:1)
  expect_identical(quietly(predict(cluster_pl(karate(), 2), newcomers))$node, 101:110)
})

test_that("the indices of nearest neighbours are refused, and the advice makes their graph", {
  set.seed(5)
  near <- t(apply(as.matrix(dist(matrix(rnorm(300), 100))), 1, order))
  for (x in list(near[, 2:3], near[, 1:3], near[, 2:4], near[, 2:11], near[, 1:11] - 1L)) {
    expect_refusal(cluster_auto(x), "graph of neighbours")
    expect_refusal(cluster_auto(as.data.frame(x)), "graph of neighbours")
    both_forms(as.data.frame(x), function(read) expect_refusal(read(), "neighbours"))
  }
  far <- t(apply(as.matrix(dist(matrix(rnorm(3000), 1000))), 1, order))
  for (x in list(far[, 2:3], far[, 1:3], far[, 2:4] - 1L, far[, 2:9])) {
    both_forms(as.data.frame(x), function(read) expect_refusal(read(), "neighbours"))
  }
  x <- near[, 2:4]
  expect_identical(as_coterie_graph(cbind(c(row(x)), c(x)), directed = TRUE)$arc_count, 300)
  for (g in list(igraph::sample_pa(100, directed = FALSE), igraph::make_ring(100), igraph::sample_gnm(100, 100))) {
    expect_identical(edge_count(as_coterie_graph(igraph::as_edgelist(g))), igraph::ecount(g) + 0)
  }
})

test_that("the repeats of a log are its weights, and its times are not", {
  log <- data.frame(from = c("a", "b", "a", "b"), to = c("b", "a", "b", "c"))
  times <- list(date = as.Date("2020-01-01") + 0:3, time = 0:3, at = 1.6e9 + c(4, 1, 3, 2), subject = letters[4:7])
  for (table in c(list(log), lapply(seq_along(times), function(i) cbind(log, times[i])))) {
    both_forms(table, weights = TRUE, function(read) {
      expect_message(expect_identical(edges_of(read()), c("a|b 3", "b|c 1")), "how often it occurs")
    })
    both_forms(table[-1, ], function(read) expect_identical(edge_count(quietly(read())), 2))
  }
  expected <- c("a>b 2", "b>a 1", "b>c 1")
  path <- write_bytes("a,b\nb,a\na,b\nb,c\n")
  for (x in list(igraph::graph_from_data_frame(log), path)) {
    expect_identical(edges_of(quietly(as_coterie_graph(x, weights = TRUE, directed = TRUE))), expected)
    expect_identical(edges_of(quietly(write_graph_store(x, tempfile(), weights = TRUE, directed = TRUE))), expected)
  }
  both_forms(log[3:4, ], function(read) expect_refusal(read(), "has no weights"), weights = TRUE)
  expect_refusal(write_graph_store(write_bytes("1,2\n2,3\n"), tempfile(), weights = TRUE), "has no weights")
  dated <- data.frame(when = c(2003, 2001, 2002, 2001), id1 = log$from, id2 = log$to)
  both_forms(dated, weights = TRUE, function(read) expect_identical(edges_of(quietly(read())), c("a|b 3", "b|c 1")))
  lasted <- cbind(log[3:4, ], time = c(9, 4))
  both_forms(lasted, function(read) expect_identical(edges_of(quietly(read())), c("a|b 9", "b|c 4")), weights = TRUE)
})

test_that("NetworkX's dictionaries give the weights, wherever the file is cut", {
  attributes <- c(
    "{'weight': 4, 'year': 2001}", "{}", "{'note': \"it's, 'weight': 9 }\", 'x': {'weight': 8}, 'weight': 0.5}",
    "{'year': 1999, 'weight': np.float64(2.5)}", "{\"weight\": 3}"
  )
  for (mark in c(" ", ",", "\t")) {
    for (ids in list(1:6, letters[1:6])) {
      withr::local_options(coterie.block_bytes = if (mark == " ") 7)
      lines <- paste(ids[1:5], ids[2:6], attributes, sep = mark)
      graph <- expect_silent(read_lines(lines, weights = TRUE))
      expect_identical(edges_of(graph), paste0(ids[1:5], "|", ids[2:6], " ", c(4, 1, 0.5, 2.5, 3)))
      expect_identical(edges_of(read_lines(lines, weights = "year"))[1], paste0(ids[1], "|", ids[2], " 2001"))
      expect_message(read_lines(lines), "ignored 4 weights")
    }
  }
  expect_identical(expect_silent(read_lines(c("1 2 {}", "2 3 {}")))$nodes, 1:3)
  expect_refusal(read_lines("1 2 {'year': 3}", weights = "calls"), "no weights called")
  expect_identical(edge_count(read_lines(c("a b {}", "c d {}"))), 2)
  expect_refusal(read_lines(c("(0, 0) (0, 1) {}", "(0, 0) (1, 0) {}")), "Line 1 has more than two ids")
  expect_refusal(read_lines(c("Ann Lee Bo {}", "Bo Cy {}")), "Line 1 has more than two ids")
  expect_refusal(read_lines(c("1 2", "2 {'weight': 4, 'year': 3}", "3 {}", "2 0")), "multiline adjacency list")
})

test_that("a header may start as a comment does", {
  rows <- c("p\tq\t0\t0.9", "q\tr\t0\t0.4")
  for (start in c("#", "# ", "%", "A title\n#", "# Made by STRING\n## ")) {
    lines <- c(paste0(start, "node1\tnode2\thomology\tcombined_score"), rows)
    expect_identical(edges_of(quietly(read_lines(lines, weights = "combined_score"))), c("p|q 0.9", "q|r 0.4"))
    for (options in list(list(), list(header = TRUE), list(from = "node1", to = "node2"))) {
      expect_identical(edges_of(quietly(do.call(read_lines, c(list(lines), options)))), c("p|q", "q|r"))
    }
  }
  turned <- c("# weight, target, source", "5,1,2")
  expect_identical(edges_of(read_lines(turned, weights = TRUE, directed = TRUE)), "2>1 5")
  expect_identical(edges_of(quietly(read_lines(c("# u v w t", "1 2 3 4"), weights = TRUE))), "1|2 3")
  expect_identical(edges_of(read_lines(c("# from,to", "source,target", "a,b"))), "a|b")
  counts <- c("# Constructed from a table", "#OTU ID\tS1\tS2\tS3", "x\t1\t0\t2", "y\t0\t3\t1")
  expect_identical(quietly(read_lines(counts, bipartite = TRUE))$nodes, c("x", "y", "S1", "S2", "S3"))
})

test_that("KONECT's two modes stay apart", {
  path <- write_bytes("% bip unweighted\n% 3 2 2\n1 1 \n1 2 \n2 1 \n")
  for (convert in list(as_coterie_graph, function(x) as_coterie_graph(write_graph_store(x, tempfile())))) {
    expect_message(graph <- convert(path), "bipartite = TRUE")
    expect_equal(weighted_adjacency(graph), rbind(1, 1:0))
  }
  expect_identical(node_count(quietly(read_network(path, bipartite = FALSE))), 2L)
  expect_refusal(read_network(path, directed = TRUE), "no direction")
  expect_identical(node_count(read_text("% sym unweighted\n1 2\n")), 2L)
})

test_that("a table of counts names a cell that is no number, and a point that may part thousands", {
  counts <- c("site;a;b;c;d", "x;1;0;2;1", "y;1;1;7;1", "z;0;0;3;0")
  read <- function(cell) read_lines(sub("7", cell, counts), bipartite = TRUE, weights = TRUE)
  expect_warning(read("1.500"), "Line 3 .* point before three digits", class = "coterie_warning")
  expect_silent(read("1.5"))
  expect_warning(read_text("from;to;weight\na;b;12\nb;c;1.500\nc;a;3\n", weights = TRUE), "Line 3")
  for (cell in c("n/a", "-", "?")) {
    cause <- paste0("has \"", cell, "\" in the column \"c\"")
    expect_refusal(read(cell), paste("Line 3", cause))
    table <- utils::read.csv2(text = sub("7", cell, counts))
    expect_refusal(as_coterie_graph(table, bipartite = TRUE), paste("row 2", cause))
  }
})

test_that("a table is the same where a spreadsheet's first columns were left empty", {
  tables <- list(
    c("site,a,b,c,d", "x,1,0,2,1", "y,1,1,7,1", "z,0,0,3,0"),
    c("site,a,b,c,d,e", "11,1,0,2,1,0", "12,1,1,7,1,0", "13,0,0,3,0,2", "14,0,2,0,0,1"),
    c(",a,b,c", "a,0,1,1", "b,1,0,0", "c,1,0,0")
  )
  for (i in seq_along(tables)) {
    read <- function(lines) quietly(read_lines(lines, bipartite = if (i < 3) TRUE, weights = TRUE))
    for (margin in c(",", ",,")) expect_identical(read(paste0(margin, tables[[i]])), read(tables[[i]]))
  }
  convert <- function(lines) as_coterie_graph(utils::read.csv(text = lines), bipartite = TRUE, weights = TRUE)
  expect_identical(convert(paste0(",,", tables[[1]])), convert(tables[[1]]))
  # In a bare triangle the empty first column belongs to the first node.
  triangle <- quietly(read_lines(c(",1,1,1", ",,1,0", ",,,1", ",,,0"), format = "adjacency"))
  expect_identical(c(node_count(triangle), edge_count(triangle)), c(4, 5))
  long <- c(",site,a,b,c,d", paste0(",s", 1:600, ",1,0,2,1"), "note,t,1,0,2,1")
  expect_refusal(read_lines(long, bipartite = TRUE), "Line 602 has \"note\" in a column that is empty above")
})

test_that("a table of counts is recognised however long its rows are", {
  skip_on_cran()
  set.seed(6)
  counts <- matrix(rpois(4 * 1.5e5, 1), 4, dimnames = list(letters[1:4], paste0("g", 1:1.5e5)))
  lines <- apply(cbind(c("", letters[1:4]), rbind(colnames(counts), counts)), 1, paste, collapse = ",")
  expected <- as_coterie_graph(counts, bipartite = TRUE, weights = TRUE)
  expect_true(identical(read_lines(lines, bipartite = TRUE, weights = TRUE), expected))
})
