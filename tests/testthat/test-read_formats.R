test_that("every format reads alike as Windows and spreadsheets save it", {
  marks <- list("UTF-8" = c(0xef, 0xbb, 0xbf), "UTF-16LE" = c(0xff, 0xfe), "UTF-16BE" = c(0xfe, 0xff), latin1 = NULL)
  for (extension in names(samples())) {
    for (encoding in names(marks)) {
      for (eol in c("\n", "\r\n", "\r", "\r\n\r\n")) {
        text <- paste0(samples()[[extension]], eol, collapse = "")
        bytes <- c(as.raw(marks[[encoding]]), iconv(text, "UTF-8", encoding, toRaw = TRUE)[[1]])
        zipped <- eol == "\r\n"
        path <- write_bytes(bytes, paste0(".", extension, if (zipped) ".gz"), if (zipped) gzfile else file)
        graph <- expect_silent(read_network(path))
        expect_identical(edge_names(graph), c("Zo\u00eb|b", "a|b"))
        expect_identical(node_count(graph), if (extension == "csv") 3L else 4L)
      }
    }
  }
})

test_that("the published files give their counts, with at most one message", {
  expected <- utils::read.csv(data_path("files", "expected.csv"))
  for (i in seq_len(nrow(expected))) {
    said <- capture_messages(graph <- read_network(data_path("files", expected$file[i])))
    expect_equal(
      c(node_count(graph), edge_count(graph)), c(expected$nodes[i], expected$edges[i]), label = expected$file[i]
    )
    expect_lte(length(said), 1)
  }
})

test_that("writing a graph and reading it back changes nothing", {
  set.seed(1)
  for (trial in 1:25) {
    n <- sample(4:25, 1)
    a <- random_adjacency(n, runif(1, 0.1, 0.9))
    ids <- sample(c("007", "7", "NA", "a b", "{x}", "%s", "it's", paste0("n", 1:25)), n)
    named <- structure(a, dimnames = list(ids, ids))
    g <- igraph::graph_from_adjacency_matrix(named, "undirected")
    path <- withr::local_tempfile()
    writers <- list(
      function() utils::write.csv(named, path), function() utils::write.csv2(named / 2, path),
      function() utils::write.table(named, path), function() utils::write.csv(named, path, row.names = FALSE),
      function() igraph::write_graph(g, path, "graphml"),
      # igraph 2.3.4 cannot write GML unless it is given the ids.
      function() igraph::write_graph(g, path, "gml", id = seq_len(n)),
      function() igraph::write_graph(igraph::set_vertex_attr(g, "id", value = ids), path, "pajek")
    )
    for (write in writers) {
      write()
      graph <- quietly(read_network(path))
      expect_identical(list(adjacency_of(graph), graph$nodes), list(a, ids))
    }
    Matrix::writeMM(methods::as(a, "CsparseMatrix"), path)
    expect_identical(adjacency_of(expect_silent(read_network(path))), a)
    utils::write.table(a, path, row.names = FALSE, col.names = FALSE)
    if (any(a[1, ] > 0)) expect_identical(adjacency_of(read_network(path)), a)
  }
})

test_that("adjacency tables report gaps, and name the line of a fault", {
  table <- c("Friends in 2020", "", ";1;2;3", "1;;1;NA", "2;1;;0", "3;NA;0;")
  expect_message(graph <- read_lines(table), "skipped 1 row above the table and took 5 missing entries for no edge")
  expect_identical(list(graph$nodes, edge_names(graph)), list(1:3, "1|2"))
  expect_refusal(read_lines(c(",a,b", "a,0,-1", "b,1,0")), "Line 2 has \"-1\"")
  expect_refusal(read_lines(c(",a,b", "a,0,1", "b,x,0"), format = "adjacency"), "Line 3 has \"x\"")
  expect_refusal(read_lines(c(",a,b,c", "a,0,1,0", "b,1,0", "c,0,0,0")), "Line 3 has 3 fields, not 4")
  expect_refusal(read_lines(c("a,b", "c,d", "e,f"), format = "adjacency"), "not a square table")
})

test_that("a table that is cut short, or has a bad cell, is not taken for a list of edges", {
  rows <- c(",a,b,c,d,e", "a,0,1,0,0,1", "b,1,0,1,0,0", "c,0,1,0,1,0", "d,0,0,1,0,1", "e,1,0,0,1,0")
  expect_refusal(read_lines(rows[1:5]), "It has 4 rows, but 5 columns")
  expect_refusal(read_lines(replace(rows, 4, "c,0,?,0,1,0")), "Line 4 has \"?\"")
  renamed <- replace(rows, 1, ",A,B,C,D,E")
  for (flawed in list(renamed, c(rows, "Total,2,2,2,2,2"))) expect_refusal(read_lines(flawed), "bipartite = TRUE")
  expect_refusal(read_lines(c(rows[1], ",kg,kg,kg,kg,kg", rows[-1])), "in the format \"adjacency\"")
  expect_refusal(read_lines(renamed, format = "adjacency"), "a row \"a\" but no such column")
  expect_refusal(read_lines(rows[1]), "no edges")
  expect_identical(read_lines(paste0(rows, ",")), read_lines(rows))
})

test_that("where two formats fit, the error names the argument that settles it", {
  square <- c("0 1 1", "1 0 1", "1 1 0")
  expect_refusal(read_lines(square), "Say which, with `format`")
  expect_identical(edge_count(read_lines(square, format = "adjacency")), 3)
  expect_identical(edge_count(quietly(read_lines(square, format = "edges"))), 1)
  relations <- c("a pp b", "b pp c", "c pd a")
  expect_refusal(read_lines(relations), "in the format \"sif\"")
  expect_identical(edge_names(read_lines(relations, format = "sif")), c("a|b", "a|c", "b|c"))
  expect_refusal(read_lines(c("3 3 1", "1 2"), ".mtx"), "could be a size or an edge")
  expect_identical(node_count(read_lines(c("3 3 1", "1 2"), format = "matrix_market")), 3L)
  expect_refusal(read_lines("1,2", format = "csv"), "`format` must be")
})

test_that("Matrix Market is held to its size line, which allocates nothing", {
  market <- function(kind, ...) read_lines(c(paste("%%MatrixMarket matrix", kind), "% note", ...))
  expect_message(
    graph <- market("coordinate real general", "4 4 3", "1 2 2.5", "2 3 0.0", "4 4 1"), "1 loop and ignored 1 weight"
  )
  expect_identical(adjacency_of(graph), replace(matrix(0, 4, 4), c(2, 5), 1))
  expect_identical(edge_count(market("array real general", "2 2", 0, 1, 1, 0)), 1)
  expect_identical(adjacency_of(market("array integer symmetric", "3 3", 0, 1, 1, 0, 1, 0)), 1 - diag(3))
  pattern <- "coordinate pattern general"
  expect_refusal(market(pattern, "3 3 9000000000", "1 2"), "Line 3 promises 9,000,000,000 entries, but there are 1")
  expect_refusal(market(pattern, "5000000000 5000000000 1", "1 2"), "the limit is 2,147,483,647")
  expect_refusal(market("array real general", "2000000000 2000000000", 1), "but there are 1")
  expect_refusal(market(pattern, "3 4 1", "1 2"), "not square")
  for (entry in c("1 4", "0 1", "x 1")) {
    expect_refusal(market(pattern, "3 3 1", entry), "Line 4 has a row or column outside")
  }
  for (value in c("-1", "nan", "1e999", "")) {
    expect_refusal(market("coordinate real general", "3 3 2", "1 2 1", paste("2 3", value)), "Line 5 needs a value")
  }
  expect_refusal(market("coordinate complex general", "1 1 0"), "complex")
  expect_refusal(market(pattern), "no size line")
  withr::local_options(coterie.memory = 1e9)
  expect_refusal(market(pattern, "2000000000 2000000000 1", "1 2"), "needs about 48 GB")
  expect_refusal(read_lines("*Vertices 2000000000"), "Line 1 promises 2,000,000,000 nodes")
})

test_that("faults in the other formats are named", {
  expect_identical(read_lines(c("A 1\tpp\tB 2", "C"), ".sif")$nodes, c("A 1", "B 2", "C"))
  expect_refusal(read_lines(c("a pp b", "c pp"), ".sif"), "Line 2 needs a node on each side")
  expect_refusal(read_lines(utils::head(samples()$gml, -1)), "ends before all its brackets are closed")
  expect_refusal(read_lines(c("<?xml version=\"1.0\"?>", "<svg/>")), "not GraphML or GEXF")
  expect_refusal(
    read_lines(append(samples()$graphml, "<!DOCTYPE x [<!ENTITY a \"b\">]>", 1)), "Line 2 declares an entity"
  )
  expect_message(graph <- read_lines(sub("\"d\"", "\"a\"", samples()$gml)), "passed over the nodes' `label`")
  expect_identical(graph$nodes, 1:4)
  greek <- sub(
    "version=\"1.0\"", "version=\"1.0\" encoding=\"ISO-8859-7\"", gsub("Zo\u00eb", "\u03b1", samples()$graphml)
  )
  bytes <- iconv(paste(greek, collapse = "\n"), "UTF-8", "ISO-8859-7", toRaw = TRUE)[[1]]
  expect_identical(read_text(bytes)$nodes[3], "\u03b1")
  withr::local_options(coterie.memory = 3000)
  expect_refusal(read_lines(rep("a pp b", 2000), ".sif"), "Save it as a list of edges")
})

test_that("Matrix Market may have its size in a comment, or none, or long comments", {
  read <- function(..., field = "pattern") {
    quietly(read_lines(c(paste("%MatrixMarket matrix coordinate", field, "general"), ...), ".mtx"))
  }
  counts <- function(graph) c(node_count(graph), edge_count(graph))
  pairs <- c("2 1", "3 2", "5 1")
  for (field in c("pattern", "integer", "real")) {
    entries <- paste(pairs, switch(field, integer = c(2, 7, 7), real = 0.5))
    expect_equal(counts(read("% 6 6 3", entries, field = field)), c(6, 3))
    expect_equal(counts(read("% 3 6 6", entries, field = field)), c(6, 3))
    expect_equal(counts(read("% 2010 12 31", entries[-1], field = field)), c(5, 2))
    expect_equal(counts(read("% 6 6 3", "7 7 3", entries, field = field)), c(7, 3))
    expect_equal(counts(read(rep(strrep("% note", 20), 5000), "7 7 3", entries, field = field)), c(7, 3))
    expect_refusal(read("% 6 6 4", entries[-1], field = field), "Line 2 promises 4 entries")
  }
  sizeless <- c("%%MatrixMarket matrix coordinate integer general", "1 2 4", "3 1 2", "3 2 1")
  expect_message(graph <- read_lines(sizeless, ".mtx", bipartite = TRUE, weights = TRUE), "largest index")
  expect_equal(weighted_adjacency(graph), cbind(c(0, 0, 2), c(4, 0, 1)))
  expect_refusal(read("2 1", "3 x"), "Line 3")
  for (layout in c("coordinate real skew-symmetric\n2 2 1\n2 1 3", "array real skew-symmetric\n2 2\n3")) {
    expect_refusal(read_lines(paste("%%MatrixMarket matrix", layout), ".mtx"), "negative")
  }
})

test_that("long comments hide no format", {
  for (extension in c("csv", "net", "gml")) {
    notes <- rep(paste(if (extension == "net") "%" else "#", strrep("note ", 20)), 4000)
    expect_identical(read_lines(c(notes, samples()[[extension]])), read_lines(samples()[[extension]]))
  }
})

test_that("GraphML's groups hide no edge, and what cannot be read names its line", {
  read <- function(...) read_lines(c(samples()$graphml[2:3], ..., "</graph></graphml>"), ".graphml")
  graph <- read(
    "<node id='Zo\u00eb'/><!-- <hyperedge> -->", "<node id='g' yfiles.foldertype='group'><graph id='g:'>",
    "<node id='b'/><node id='h'><graph\nedgedefault='undirected'><node id='c'/><node id='d'><graph/></node>",
    "<edge source='c' target='d'/></graph></node><edge source='b' target='c'/></graph></node>",
    "<edge source='Zo\u00eb' target='b'><graph><node id='e'/><edge source='e' target='g'/></graph></edge>"
  )
  expect_identical(edge_names(graph), c("Zo\u00eb|b", "b|c", "c|d", "e|g"))
  expect_identical(node_count(graph), 7L)
  expect_refusal(read("<node id='a'/>", "<hyperedge><endpoint node='a'/></hyperedge>"), "Line 4 has a hyperedge")
  expect_refusal(read("<node id='a'/>", "</graph>", "<graph><node id='b'/>"), "Line 5 starts a second graph")
  expect_refusal(read_lines(c(samples()$gml, samples()$gml), ".gml"), "Line 9 starts a second graph")
  expect_identical(node_count(read_lines(sub("\"d\"", "\"graph [\"", samples()$gml), ".gml")), 4L)
})

test_that("Pajek's relations and projects are read, and its faults are named", {
  nodes <- samples()$net[1:5]
  path <- c("Zo\u00eb|b", "a|b")
  relations <- c(nodes, "*Arcs :1 \"likes\"", "1 2", "*Edges :2 \"works with\"", "2: 2 3", "*Arcslist")
  expect_identical(edge_names(quietly(read_lines(relations, ".net"))), path)
  expect_identical(igraph::ecount(as.igraph(read_lines(relations, ".net", directed = TRUE))) + 0, 3)
  project <- c(
    "*Network one.net", samples()$net, "", "*Partition p.clu", "*Vertices 4", 1:4, "*Vector v", "*Vertices 4", 4:1
  )
  expect_identical(edge_names(read_lines(project, ".paj")), path)
  expect_refusal(read_lines(c(project, "*Network two", samples()$net), ".paj"), "Line 24 starts a second graph")
  expect_refusal(read_lines(c(nodes, "*Egdes", "1 2"), ".net"), "Line 6 starts the section \"*Egdes\"")
  square <- c("*Vertices 3", "*Matrix", "0 1 0", "1 0 1", "0 1 0")
  expect_identical(edge_count(quietly(read_lines(square, ".net"))), 2)
  expect_refusal(read_lines(replace(square, 4, "1 0 -1"), ".net"), "Line 4 has a negative entry")
  expect_refusal(read_lines(square[-5], ".net"), "6 entries, not 9")
})

test_that("gzip members follow one another, and a cut at any byte within one is an error", {
  member <- function(text) readBin(write_bytes(text, open = gzfile), "raw", 1000)
  first <- member("1,2\n2,3\n")
  both <- c(first, member(""), member("3,4\n"))
  for (padding in c(0, 1, 5)) expect_identical(edge_names(read_text(c(both, raw(padding)))), c("1|2", "2|3", "3|4"))
  between <- length(first) + c(0, length(member("")))
  for (kept in setdiff(seq_len(length(both) - 1), between)) expect_refusal(read_text(both[1:kept]), "cut short")
  checksum <- length(both) - 5
  expect_refusal(read_text(replace(both, checksum, !both[checksum])), "damaged")
})

test_that("a gzipped file that is cut just where a read ends is an error", {
  # Deflate's stored blocks, of 32 KiB each, none of them the last.
  block <- c(as.raw(c(0, 0, 0x80, 0xff, 0x7f)), rep(charToRaw("100,200\n"), 4096))
  for (blocks in c(8, 128, 256)) {
    path <- write_bytes(c(as.raw(c(0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 3)), rep(block, blocks)), ".csv.gz")
    expect_refusal(read_network(path), "cut short")
  }
})

test_that("zeros between gzip members hide nothing, and anything else after one is an error", {
  member <- function(text) readBin(write_bytes(text, open = gzfile), "raw", 1000)
  first <- member("1,2\n2,3\n")
  second <- member("3,4\n")
  for (zeros in c(1, 512, 3e5)) expect_identical(edge_count(read_text(c(first, raw(zeros), second))), 3)
  for (rest in list(charToRaw("3,4\n"), replace(second, 1, as.raw(9)), replace(second, 2, as.raw(9)))) {
    for (zeros in c(0, 7)) expect_refusal(read_text(c(first, raw(zeros), rest)), "damaged")
  }
  expect_refusal(read_text(c(member(strrep("1,2\n", 2e5)), charToRaw("3,4\n"))), "appended")
  expect_refusal(read_text(c(member("*Vertices 2\n*Edges\n"), charToRaw("1 2\n"))), "appended")
})
