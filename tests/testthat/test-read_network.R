triangle <- c("a|b", "a|c", "b|c")

test_that("separators, line ends, comments, blank rows and padding change nothing", {
  for (sep in c(",", "\t", ";", " ", " , ", "   ")) {
    for (eol in c("\n", "\r\n", "\r")) {
      rows <- c("# a note, with a comma", "from:to", "a:b", "", "% another", "b:c", ":", "c:a")
      text <- paste(gsub(":", sep, rows), collapse = eol)
      expect_identical(edge_names(expect_silent(read_text(text))), triangle)
    }
  }
})

test_that("among tabs, two numbers with spaces between them are an edge, and two words are not", {
  expect_identical(edge_names(read_text("1\t2\n2\t3\n3  1\n")), c("1|2", "1|3", "2|3"))
  expect_refusal(read_text("from\tto\na\tb\nAnn Lee\n"), "Line 3 has no node in column 2")
})

test_that("gzip, byte-order marks and encodings change nothing", {
  text <- "from,to\r\ncaf\u00e9,b\r\nb,\u20acuro\r\n"
  as_bytes <- function(encoding) iconv(text, "UTF-8", encoding, toRaw = TRUE)[[1]]
  forms <- list(
    as_bytes("UTF-8"), c(as.raw(c(0xef, 0xbb, 0xbf)), as_bytes("UTF-8")), as_bytes("CP1252"),
    c(as.raw(c(0xff, 0xfe)), as_bytes("UTF-16LE")), c(as.raw(c(0xfe, 0xff)), as_bytes("UTF-16BE")),
    as_bytes("UTF-16LE")
  )
  for (bytes in forms) {
    for (open in list(file, gzfile)) {
      expect_identical(read_network(write_bytes(bytes, open = open))$nodes, c("caf\u00e9", "b", "\u20acuro"))
    }
  }
  greek <- iconv("from,to\n\u03b1,b\n", "UTF-8", "ISO-8859-7", toRaw = TRUE)[[1]]
  expect_identical(read_text(greek, encoding = "ISO-8859-7")$nodes, c("\u03b1", "b"))
  emoji <- iconv("from,to\n\U0001f600,b\n", "UTF-8", "UTF-16", toRaw = TRUE)[[1]]
  expect_identical(read_text(emoji)$nodes, c("\U0001f600", "b"))
})

test_that("ids stay as typed", {
  expect_identical(read_text("30,10\n10,20\n")$nodes, c(10L, 20L, 30L))
  expect_identical(read_text("5,-1\n3000000000,5\n")$nodes, c(-1, 5, 3e9))
  expect_identical(read_text("007,7\n7,10\n")$nodes, c("7", "007", "10"))
  expect_identical(read_text("from,to\nNA,ZA\n")$nodes, c("NA", "ZA"))
  long <- c("9007199254740993001", "9007199254740993002")
  expect_identical(read_text(paste0(long[2], ",", long[1]))$nodes, long)
  quoted <- "from,to\n\"Doe, J\",\"say \"\"hi\"\"\"\n\"two\nlines\",5\" nail\n"
  expect_identical(read_text(quoted)$nodes, c("Doe, J", "say \"hi\"", "two\nlines", "5\" nail"))
  expect_identical(read_text("Ann Lee,Bo Li\nBo Li,Cy Wu\n")$nodes, c("Ann Lee", "Bo Li", "Cy Wu"))
})

test_that("a header is recognised, and an unclear first row is asked about", {
  for (header in c("Source,Target", "node1,node2", "V1,V2", "sender,receiver", "\"from\",\"to\"")) {
    expect_identical(edge_names(read_text(paste0(header, "\na,b\nb,c\nc,a"))), triangle)
  }
  expect_identical(read_text("left,right\n1,2\n")$nodes, 1:2)
  expect_identical(edge_names(read_text("a,b\nb,c\nc,a")), triangle)
  unclear <- "cat,dog\na,b\nb,c\nc,a"
  expect_refusal(read_text(unclear), "Line 1 (\"cat\", \"dog\") could be a header or an edge")
  expect_refusal(read_text("n1,n2\nn3,n4\n"), "could be a header or an edge")
  expect_identical(edge_names(read_text(unclear, header = TRUE)), triangle)
  expect_identical(edge_names(read_text(unclear, header = FALSE)), c(triangle, "cat|dog"))
  late <- paste0("cat,dog\n", paste0(1:600, ",", 2:601, "\n", collapse = ""), "dog,1\n")
  expect_true("cat" %in% read_text(late)$nodes)
})

test_that("a title and empty columns are skipped, and a faulty first edge is not", {
  for (title in c("My network\n\n", "sep=,\n", "Report,,\n", "Made,today\nBy,me\n")) {
    expect_message(graph <- read_text(paste0(title, "from,to\na,b\nb,c\nc,a")), "above the table")
    expect_identical(edge_names(graph), triangle)
  }
  expect_identical(edge_names(quietly(read_text("Friends\na,b\nb,c\nc,a"))), triangle)
  expect_identical(read_text(",1,,2\n,2,,3\n")$nodes, 1:3)
  expect_identical(read_text("n/a,5\n1,2\n")$nodes, c("n/a", "5", "1", "2"))
  expect_refusal(read_text(",5\n1,2\n"), "Line 1 has no node in column 1")
  mixed <- c(charToRaw("from,to\ncaf\u00e9,b"), as.raw(0xe9))
  expect_refusal(read_text(mixed), "is not valid UTF-8")
})

test_that("the ends are found among other columns, and weights are reported", {
  expect_message(graph <- read_text("id,Target,Source,Weight\n1,b,a,2\n2,c,b,1.0\n3,a,c,5\n"), "2 weights")
  expect_identical(edge_names(graph), triangle)
  expect_identical(edge_names(read_text("k,x,y\n1,a,b\n1,b,c\n1,c,a", from = "x", to = "y")), triangle)
  expect_message(read_text("1 2 0.5\n2 1 1\n2 2 1\n"), "1 repeated edge, dropped 1 loop and ignored 1 weight")
  path <- withr::local_tempfile()
  table <- data.frame(u = c("a", "b", "c"), v = c("b", "c", "a"))
  utils::write.csv(table, path)
  expect_identical(edge_names(expect_silent(read_network(path))), triangle)
  utils::write.table(stats::setNames(table, c("from", "to")), path, sep = "\t")
  expect_identical(edge_names(expect_silent(read_network(path))), triangle)
})

test_that("a name that starts like a comment is never dropped in silence", {
  text <- "from,to\na,#b\n#b,c\n"
  expect_refusal(read_text(text), "Line 3 could be a comment or an edge")
  expect_identical(edge_names(read_text(text, comment = "")), c("#b|a", "#b|c"))
  expect_identical(edge_names(read_text(text, comment = "#")), "#b|a")
  expect_identical(read_text("#from,to\n1,2\n#2,3\n")$nodes, 1:2)
})

test_that("a file equals its table, wherever its blocks are cut", {
  set.seed(1)
  pools <- list(1:50, c(1:50, "x"), c("a\nb", "c,d", "e\"f", "\"", "g\r\nh", ",\n,", letters))
  for (trial in 1:60) {
    ids <- pools[[trial %% 3 + 1]]
    table <- data.frame(from = sample(ids, 80, TRUE), to = sample(ids, 80, TRUE))
    path <- withr::local_tempfile()
    connection <- file(path, "wb")
    utils::write.csv(table, connection, row.names = FALSE, eol = sample(c("\n", "\r\n", "\r"), 1))
    close(connection)
    withr::local_options(coterie.block_bytes = sample(c(1:40, 200, 500), 1))
    read <- quietly(read_network(path))
    expected <- quietly(as_coterie_graph(table))
    expect_identical(as.character(read$nodes), as.character(expected$nodes))
    expect_identical(read$neighbors, expected$neighbors)
  }
})

test_that("a fault is reported with its line", {
  for (bytes in c(7, 64, 2^22)) {
    withr::local_options(coterie.block_bytes = bytes)
    rows <- paste0("from,to\r\n", strrep("1,2\r\n", 700))
    expect_refusal(read_text(paste0(rows, "3\n")), "Line 702 has no node in column 2")
    expect_refusal(read_text(paste0(rows, "\"a\nb\",c\n,4\n")), "Line 704 has no node in column 1")
    expect_refusal(read_text(paste0(rows, "Doe, J,4\n")), "Line 702 has 3 fields")
    expect_refusal(read_text(paste0(rows, "\"a,b\n1,2\n")), "Line 702 opens a quote")
    expect_refusal(read_text(paste0(rows, "\"a\"b,c\n")), "Line 702 has text after a closing quote")
  }
})

test_that("unreadable files are refused with the cause", {
  expect_refusal(read_network("no {such} %s.csv"), "There is no file \"no {such} %s.csv\"")
  expect_refusal(read_network(tempdir()), "is a folder")
  expect_refusal(read_network(1), "`path` must be a single string")
  for (text in c("", "\n\n", "# nothing\n", "from,to\n")) expect_refusal(read_text(text), "no edges")
  expect_refusal(read_text("a\nb\n"), "Line 1 has one field")
  expect_refusal(read_text(as.raw(c(0x50, 0x4b, 3, 4, 1))), "Excel workbook")
  expect_refusal(read_text(as.raw(c(1:200, 0, 0, 1:200))), "not text")
  expect_refusal(read_text(strrep("a", 2^25 + 10)), "longer than 16 MB")
  expect_refusal(read_text("1,2", sep = "ab"), "`sep` must be")
  expect_refusal(read_text("1,2", encoding = "none"), "`encoding` must be")
  whole <- write_bytes(paste0(1:5000, ",", 2:5001, "\n", collapse = ""), open = gzfile)
  expect_refusal(read_text(readBin(whole, "raw", file.size(whole) - 20)), "damaged or cut short")
})

test_that("a file long enough for threads to share its pieces keeps each id, edge and weight", {
  skip_on_cran()
  set.seed(1)
  ids <- 7 + 3 * seq_len(3e5)
  edges <- data.frame(from = sample(ids[1:1e5], 2e6, TRUE), to = sample(ids[-(1:1e5)], 2e6, TRUE))
  edges$weight <- sample(9, 2e6, TRUE)
  text <- paste0("from,to,weight\n", paste(sprintf("%d,%d,%d", edges$from, edges$to, edges$weight), collapse = "\n"))
  read <- quietly(read_text(text, weights = TRUE))
  present <- sort(unique(c(edges$from, edges$to)))
  expect_equal(as.double(read$nodes), present)
  twin <- Matrix::sparseMatrix(match(edges$from, present), match(edges$to, present), x = edges$weight, symmetric = TRUE)
  expect_identical(max(abs(igraph::as_adjacency_matrix(as.igraph(read), attr = "weight") - twin)), 0)
})
