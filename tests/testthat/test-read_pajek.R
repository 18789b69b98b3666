# A slash stands for a line break.
read_pajek <- function(text, ...) read_lines(strsplit(text, " / ", fixed = TRUE)[[1]], ".net", ...)

test_that("sections of any kind follow one another in any order", {
  expect_identical(
    edges_of(read_pajek("*Vertices 3 / *Arcs / 1 2 1 / *Arcslist / 2 3", directed = TRUE)), c("1>2", "2>3")
  )
  sections <- list(
    "*Arcs / 1 2 4" = "1>2 4", "*Edges / 2 3 5" = c("2>3 5", "3>2 5"), "*Arcslist / 3 4 -5 / 2" = c("3>4 1", "3>5 1"),
    "*Edgeslist / 4 1" = c("1>4 1", "4>1 1"), "*Arcs" = NULL,
    "*Matrix / 0 0 0 0 6 / 0 0 0 0 0 0 0 0 0 0 / 0 0 0 0 0 / 0 0 0 0 0" = "1>5 6"
  )
  set.seed(1)
  for (trial in 1:30) {
    chosen <- sample(c(1, sample(2:6, sample(5, 1))))
    text <- paste(c("*Vertices 5", names(sections)[chosen]), collapse = " / ")
    graph <- read_pajek(text, directed = TRUE, weights = TRUE)
    expect_identical(edges_of(graph), sort(unlist(sections[chosen], use.names = FALSE), method = "radix"), label = text)
  }
})

test_that("an edge without a value weighs 1, whatever follows its ends", {
  text <- "*Vertices 5 / *Edges 5 / 1 2 / 2 3 2 / 3 4 c Blue w 7 / 4 5 [1-5, 7] / 1 5 0,5 l \"a b\" / 2:1 3 / 2: 1 4 3"
  expect_identical(
    edges_of(read_pajek(text, weights = TRUE)), c("1|2 1", "1|3 1", "1|4 3", "1|5 0.5", "2|3 2", "3|4 1", "4|5 1")
  )
  expect_identical(edge_count(quietly(read_pajek(text))), 7)
  expect_refusal(read_pajek("*Vertices 2 / *Edges / 1 2 many", weights = TRUE), "Line 3 has the weight \"many\"")
})

test_that("a vertex keeps its label, whatever says how to draw it", {
  rows <- c(
    "3 \"a\" ic red 0.1 0.5 circle", "1 b 0.1 0.2 0.3 box [1-5]", "2 \"say \\\"hi\\\" now\" bc \"Light Red\"",
    "4 \"C:\\\" 0.5 0.5", "5 \"M&#252;ller\" [2-*]", "6 \"the \"Rock\" too\"", "7 \"*Edges\""
  )
  graph <- expect_silent(read_lines(c("*vertices 7", rows, "*edges", "3 1"), ".net"))
  expect_identical(graph$nodes, c("b", "say \"hi\" now", "a", "C:\\", "M\u00fcller", "the \"Rock\" too", "*Edges"))
  expect_message(expect_null(read_pajek("*Vertices 2 / 1 a / *Edges / 1 2")$nodes), "has gaps or repeats")
})

test_that("two modes are read from edges and from a matrix", {
  for (ties in c("*Edges / 1 3 2 / 2 3 / 2 5 4", "*Matrix / 2 0 0 / 1 0 4")) {
    text <- paste("*Vertices 5 2 /", ties)
    graph <- read_pajek(text, bipartite = TRUE, weights = TRUE)
    expect_equal(weighted_adjacency(graph), rbind(c(2, 0, 0), c(1, 0, 4)))
    expect_message(read_pajek(text), "bipartite = TRUE")
  }
})

test_that("a symmetric matrix has one edge for each pair", {
  text <- "*Vertices 3 / *Matrix / 0 2 0 / 2 0 3 / 0 3 0"
  expect_identical(edges_of(expect_silent(read_pajek(text, weights = TRUE))), c("1|2 2", "2|3 3"))
  expect_identical(edges_of(quietly(read_pajek(text, directed = TRUE))), c("1>2", "2>1", "2>3", "3>2"))
})

test_that("a fault names its line", {
  faults <- c(
    "*Vertices 3 / *Edges / 1 4" = "Line 3 has \"4\" in place of a node's number, from 1 to 3",
    "*Vertices 3 / *Arcslist / 1 2 / 0 1" = "Line 4 has \"0\"", "*Vertices 3 / *Edges / 1" = "Line 3 has \"1\" alone",
    "*Vertices 3 / 1 a / 2 b / 1 2" = "Line 4 has \"1\", a vertex that is listed already",
    "*Vertices 3 / 1 \"a / *Edges" = "Line 2 opens a quote", "*Vertices 3 4" = "Line 1 should give",
    "*Vertices 2 / *Matrix / 0 x / 1 0" = "Line 3 has \"x\"", "*Vertices 0" = "no nodes",
    "*Vertices 99999999999" = "past the limit"
  )
  for (text in names(faults)) expect_refusal(read_pajek(text), faults[[text]])
  expect_refusal(read_pajek("*Edges / 1 2", format = "pajek"), "no line `*Vertices`")
})
