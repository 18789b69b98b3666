read_gml <- function(..., options = list()) do.call(read_lines, c(list(c("graph [", ..., "]"), ".gml"), options))
three_nodes <- sprintf("node [ id %d label \"%s\" ]", 1:3, c("a", "b", "c"))

test_that("an edge without a weight weighs 1", {
  for (key in c("weight", "Weight", "value")) {
    edges <- c("edge [ source 1 target 2 ]", paste("edge [ source 2 target 3", key, "2.5 graphics [ weight 9 ] ]"))
    expect_identical(edges_of(quietly(read_gml(three_nodes, edges))), c("a|b", "b|c"))
    weighted <- quietly(read_gml(three_nodes, edges, options = list(weights = TRUE)))
    expect_identical(edges_of(weighted), c("a|b 1", "b|c 2.5"))
  }
})

test_that("entities and escapes become their characters, and other text stays", {
  labels <- c(
    "M&uuml;ller" = "M\u00fcller", "A&amp;B" = "A&B", "&#233;&#x3b1;&euro;" = "\u00e9\u03b1\u20ac", "AT&T" = "AT&T",
    "&amp;lt;" = "&lt;", "&nothing; &" = "&nothing; &", "&notanentity;" = "&notanentity;",
    "&quot;q&quot;" = "\"q\"", "say \\\"hi\\\" now" = "say \"hi\" now", "C:\\" = "C:\\", "two\nlines" = "two\nlines",
    "# [ ]" = "# [ ]", "&#0;&#xd800;" = "&#0;&#xd800;"
  )
  graph <- read_gml(sprintf("node [ label \"%s\" id %d ]", names(labels), seq_along(labels)))
  expect_identical(graph$nodes, unname(labels))
})

test_that("the layout is free, ids are of any kind, and groups hide no edge", {
  text <- c(
    "Creator \"x\" # a note [", "graph[edge[source \"x\"target 7.0]node[id \"x\"]node[id 7", "graph [ node [ id -3 ]",
    "edge [ source -3 target x ] ] ] node [ id 9007199254740993 ]]"
  )
  graph <- read_lines(text, ".gml")
  expect_identical(graph$nodes, c("x", "7", "-3", "9007199254740993"))
  expect_identical(edges_of(graph), c("-3|x", "7|x"))
})

test_that("the graph gives the direction, unless an edge has its own", {
  edges <- c("edge [ source 2 target 1 ]", "edge [ source 2 target 3 directed 0 ]")
  directed <- list(directed = TRUE)
  expect_identical(edges_of(read_gml("directed 1", three_nodes, edges, options = directed)), c("b>a", "b>c", "c>b"))
  expect_message(read_gml(three_nodes, edges, "directed 1"), "dropped the direction of 1 edge")
  expect_message(read_gml(three_nodes, edges, options = directed), "no direction to keep")
})

test_that("NetworkX's attribute `bipartite` gives the modes", {
  nodes <- sprintf("node [ id %d bipartite %d ]", 1:3, c(1, 0, 1))
  graph <- read_gml(nodes, "edge [ source 1 target 2 ]", options = list(bipartite = TRUE))
  expect_identical(graph$modes, as.raw(c(1, 0, 1)))
})

test_that("a fault names its line, and deep nesting is refused", {
  faults <- c(
    "edge [ source 1 target 9 ]" = "Line 5 has \"edge\" whose target is missing, or is the id of no node",
    "edge [ target 1 ]" = "whose source is missing", "node [ id 2 ]" = "Line 5 has \"node\" with the id of an earlier",
    "node [ id ]" = "Line 5 has \"id\" with no value", "node [ id 4 5 6 ]" = "Line 5 has \"5\" where a key should be",
    "]" = "Line 6 has \"]\", which closes nothing", "node [ label \"a ]" = "Line 5 opens a quote",
    "] edge [ source 1 target 2" = "Line 5 has \"edge\" outside the brackets"
  )
  for (text in names(faults)) expect_refusal(read_gml(three_nodes, text), faults[[text]])
  nested <- function(depth) read_gml(three_nodes, strrep("a [ ", depth - 1), strrep("] ", depth - 1))
  expect_identical(node_count(nested(256)), 3L)
  for (depth in c(257, 50000)) expect_refusal(nested(depth), "nested more than 256 levels")
})
