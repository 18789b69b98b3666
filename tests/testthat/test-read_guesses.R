# Each guess of the readers is either safe or said aloud. Every table here is read as a data frame and as a file.

titled <- function(titles, ...) stats::setNames(data.frame(...), titles)
senders <- c("a", "b", "c")
receivers <- c("b", "c", "d")

test_that("titled ends are found wherever they stand", {
  pairs <- list(
    c("~start_node_id", "~end_node_id"), c(":START_ID", ":END_ID"), c("who:START_ID(Person)", ":END_ID(Person)"),
    c("start", "end"), c("_start", "_end"), c("Sender", "Receiver"), c("sender_id", "recipient_id"),
    c("FromNodeId", "ToNodeId"), c("origin", "destination"), c("source_name", "target_name")
  )
  for (pair in pairs) {
    table <- titled(
      c("~end_node_labels", pair[2], "~relationship_type", pair[1]), "Person", receivers, "KNOWS", senders
    )
    both_forms(table, directed = TRUE, function(read) {
      expect_identical(edges_of(expect_silent(read())), c("a>b", "b>c", "c>d"), label = pair[1])
    })
  }
})

test_that("ids come before names, and `start` and `end` may be times", {
  table <- titled(c("source_name", "target_name", "source_id", "target_id"), "x", "y", senders, receivers)
  both_forms(table, function(read) expect_identical(read()$nodes, letters[1:4]))
  for (titles in list(c("person", "friend"), c("node1", "node2"))) {
    both_forms(titled(c(titles, "start", "end"), senders, receivers, 2001:2003, 2002:2004), function(read) {
      expect_message(expect_identical(read()$nodes, letters[1:4]), titles[1])
    })
  }
  both_forms(titled(c("id", "type", "start", "end"), 1:3, "KNOWS", senders, receivers), function(read) {
    expect_message(expect_identical(read()$nodes, letters[1:4]), "\"start\" and \"end\"")
  })
})

test_that("nodes may be named as titles are", {
  for (text in c("start,end\nstart,a\na,end\n", "start,a\nstart,end\na,end\n")) {
    expect_identical(edge_count(expect_silent(read_text(text))), 3)
  }
})

test_that("ends and weights that are a guess are named", {
  table <- titled(c("who", "whom", "year"), senders, receivers, 2001:2003)
  both_forms(table, function(read) expect_message(read(), "the columns \"who\" and \"whom\""))
  both_forms(table, function(read) expect_silent(read()), from = "who", to = "whom", weights = FALSE)
  both_forms(table, function(read) expect_message(read(), "weights from the column \"year\""), weights = TRUE)
  expect_message(read_text("1 2 5 2001\n2 3 4 2002\n", weights = TRUE), "weights from the column 3.*columns 1 and 2")
  typed <- titled(c(":START_ID", ":END_ID", "since:int", "weight:float"), senders, receivers, 2001:2003, c(1, 2, 4))
  both_forms(typed, function(read) expect_equal(sum(weighted_adjacency(expect_silent(read()))), 14), weights = TRUE)
  dir <- withr::local_tempdir()
  expect_message(write_graph_store(write_bytes("1,2,1\n2,3,1\n"), dir), "the columns 1 and 2")
})

test_that("a table of nothing but numbers is an adjacency matrix or counts only if that is clear or said", {
  a <- unname(as.matrix(stats::dist(c(1, 2, 4, 8, 9)))) %% 4
  both_forms(as.data.frame(a), function(read) expect_equal(weighted_adjacency(read()), a), weights = TRUE)
  expect_warning(
    as_coterie_graph(stats::addmargins(table(1:4, c(1, 1, 2, 3))), bipartite = TRUE, weights = TRUE), "Sum"
  )
  counts <- as.data.frame(matrix(c(0, 2, 1, 0, 3, 1, 1), 14, 6))
  both_forms(counts, function(read) expect_message(read(), "for counts"), bipartite = TRUE, weights = TRUE)
})

test_that("ids that a spreadsheet changed get a warning", {
  for (id in c("7.31401E+17", "7,31401E+17", "1.2e+11", "1e+05", "2-Sep", "8.0")) {
    table <- data.frame(from = c("100000", "7", "8", id), to = c("7", "8", "9", "6"))
    both_forms(table, function(read) expect_warning(read(), id, fixed = TRUE, class = "coterie_warning"))
  }
  path <- write_bytes("7.31401E+17 pp 12\n", ".sif")
  expect_warning(read_network(path), "rounded", class = "coterie_warning")
  expect_warning(write_graph_store(write_bytes("7.31401E+17,12\n"), withr::local_tempdir()), "rounded")
  expect_warning(as_coterie_graph(data.frame(c(7.31401e14, 8.1234e14), 1:2)), "7.31401e+14", fixed = TRUE)
  expect_silent(as_coterie_graph(data.frame(c("3e45", "1e+05", "731401000000000000"), c("a1", "1.5", "b"))))
  expect_silent(as_coterie_graph(data.frame(c(1e12, 2e12, 731401234567891), 1:3)))
})

test_that("a comma that could part thousands gets a warning, unless another weight settles it", {
  read <- function(weights) {
    read_text(paste0("from;to;weight\n", paste0("a;", 1:2, ";", weights, "\n", collapse = "")), weights = TRUE)
  }
  expect_warning(read(c("12", "1,500")), "Line 3 .* comma", class = "coterie_warning")
  expect_equal(sum(weighted_adjacency(expect_silent(read(c("1,500", "0,5"))))), 4)
  expect_refusal(read(c("1", "1,234.5")), "Line 3")
  expect_warning(read(c("1.200", "0,5")), "Line 2")
  expect_silent(read(c("1.200", "3")))
  expect_warning(
    as_coterie_graph(data.frame(from = 1:2, to = 2:3, weight = c("0,5", "1.200")), weights = TRUE), "Row 2"
  )
  expect_warning(as_coterie_graph(data.frame(from = 1:2, to = 2:3, weight = c("3", "1,500")), weights = TRUE), "Row 2")
  expect_warning(read_text(";a;b\na;0;1,500\nb;1,500;0\n", weights = TRUE), "Line 2")
})

test_that("a very long first name gives no warning from the search for titles", {
  expect_null(expect_no_warning(titled_columns(c(strrep("a", 1.5e7), "b"))))
})
