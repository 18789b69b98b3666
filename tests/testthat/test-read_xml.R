graphml <- function(..., keys = NULL, default = "undirected", options = list()) {
  lines <- c(
    "<graphml xmlns='http://graphml.graphdrawing.org/xmlns'>", keys, sprintf("<graph edgedefault='%s'>", default),
    "<node id='a'/><node id='b'/><node id='c'/>", ..., "</graph></graphml>"
  )
  do.call(read_lines, c(list(lines, ".graphml"), options))
}

gexf <- function(edges, nodes = "", graph = "", attributes = "", ...) {
  read_lines(c(
    "<gexf xmlns='http://www.gexf.net/1.2draft' xmlns:viz='http://www.gexf.net/1.2draft/viz'>",
    paste("<graph", graph, ">", attributes, "<nodes>"),
    sprintf("<node id='%d' label='%s'><viz:size value='3'/></node>", 1:3, c("a", "b", "c")), nodes, "</nodes><edges>",
    edges, "</edges></graph></gexf>"
  ), ".gexf", ...)
}

test_that("a GraphML edge has its own direction, or else that of the nearest graph", {
  edges <- function(own) c("<edge source='b' target='a'/>", sprintf("<edge source='b' target='c' directed='%s'/>", own))
  directed <- list(directed = TRUE)
  for (own in c("true", "1")) {
    expect_identical(edges_of(graphml(edges(own), options = directed)), c("a>b", "b>a", "b>c"))
  }
  expect_identical(edges_of(graphml(edges("false"), default = "directed", options = directed)), c("b>a", "b>c", "c>b"))
  expect_message(graphml(edges("true")), "dropped the direction of 1 edge")
  group <- "<node id='g'><graph edgedefault='directed'><edge source='c' target='g'/></graph></node>"
  expect_identical(edges_of(graphml(group, edges("false")[1], options = directed)), c("a>b", "b>a", "c>g"))
})

test_that("a GraphML weight is found under every key that the schema allows", {
  edges <- function(keys) {
    sprintf("<edge source='b' target='%s'><data key=\"%s\"> %s </data></edge>", c("a", "c"), keys, c("2", "0.5"))
  }
  key <- function(id, rest = "for='edge'") sprintf("<key id=\"%s\" attr.name='weight' %s/>", id, rest)
  cases <- list(
    list(key("w"), "w"), list(key("w", "for='all'"), "w"), list(key("w", ""), "w"), list(key(c("w", "w")), "w"),
    list(key(c("d0", "d1")), c("d0", "d1")), list(c(key("w", "for='node'"), key("w")), "w"), list(NULL, "weight"),
    list("<key id='weight' for='edge'/>", "weight"), list(key("it's g:1"), "it's g:1"),
    list("<key id='w' for='edge' attr.name='Weight'/>", "w")
  )
  for (case in cases) {
    graph <- graphml(edges(case[[2]]), keys = case[[1]], options = list(weights = TRUE))
    expect_identical(edges_of(graph), c("a|b 2", "b|c 0.5"))
  }
  some <- c("<edge source='a' target='c'/>", edges("w")[1], "<edge source='b' target='c'><data key='w'/></edge>")
  graph <- graphml(some, keys = key("w"), options = list(weights = TRUE))
  expect_identical(edges_of(graph), c("a|b 2", "a|c 1", "b|c 1"))
  default <- "<key id='w' for='edge' attr.name='calls'><default>7</default></key>"
  expect_identical(
    edges_of(graphml(some, keys = default, options = list(weights = "calls"))), c("a|b 2", "a|c 7", "b|c 7")
  )
  expect_refusal(graphml(some, keys = key("w", "for='node'"), options = list(weights = TRUE)), "has no weights")
})

test_that("GraphML's names are its text, whatever XML does to write them", {
  graph <- graphml("<node id='A&amp;B'/><node id='&#252;&lt;'/><edge source='A&#38;B' target='new'/>")
  expect_identical(graph$nodes, c("a", "b", "c", "A&B", "\u00fc<", "new"))
  prefixed <- c(
    "<g:graphml xmlns:g='http://graphml.graphdrawing.org/xmlns'><g:key id='n' attr.name='name'/><g:graph>",
    "<g:node id='1'><g:graph><g:node id='2'><g:data key='n'><![CDATA[<inner>]]></g:data></g:node></g:graph>",
    "<g:data key='n'>outer</g:data><g:data key='x'><g:node id='foreign'/></g:data></g:node>",
    "<g:edge source='1' target='2'/></g:graph></g:graphml>"
  )
  expect_identical(read_lines(prefixed)$nodes, c("outer", "<inner>"))
  expect_identical(read_lines(gsub("g:| xmlns:g='[^']*'", "", prefixed))$nodes, c("outer", "<inner>"))
})

test_that("XML that is faulty, too deep or reaches outside the file is refused", {
  expect_refusal(graphml("<edge source='a' target='b'>"), "not well-formed XML")
  expect_refusal(graphml("<!-- <edge> -->", "<edge source='a'/>"), "Line 5 has an edge without a source or a target")
  expect_refusal(graphml("<node/>"), "Line 4 has a node without an id")
  expect_refusal(graphml("<node id='M&uuml;ller'/>"), "uuml")
  outside <- c("<!DOCTYPE graphml SYSTEM 'none.dtd'>", "<graphml><graph><node id='%s'/></graph></graphml>")
  expect_identical(read_lines(sprintf(outside, "a"))$nodes, "a")
  expect_refusal(read_lines(sprintf(outside, "M&uuml;ller")), "uuml")
  expect_refusal(read_lines(samples()$gexf, format = "graphml"), "outermost element is \"gexf\"")
  groups <- function(depth) graphml(sprintf("<node id='%d'><graph>", seq_len(depth)), strrep("</graph></node>", depth))
  expect_identical(node_count(groups(120)), 123L)
  for (depth in c(130, 50000)) expect_refusal(groups(depth), "nested more than 256 levels")
})

test_that("GEXF has direction for the graph and for each edge, and weights of 1 unless it says otherwise", {
  edges <- c("<edge source='2' target='1' weight='2.5'/>", "<edge source='2' target='3' type='mutual'/>")
  expect_identical(edges_of(expect_silent(gexf(edges, weights = TRUE))), c("a|b 2.5", "b|c 1"))
  graph <- gexf(edges, graph = "defaultedgetype='directed'", directed = TRUE, weights = TRUE)
  expect_identical(edges_of(graph), c("b>a 2.5", "b>c 1", "c>b 1"))
  inner <- "<node id='4' label='g'><nodes><node id='5' label='in &amp; out'/></nodes></node>"
  expect_identical(edges_of(gexf("<edge source='5' target='1'/>", inner)), "a|in & out")
})

test_that("GEXF's declared attributes give weights and modes, and weights over time add up", {
  edge <- function(target, key, values) {
    values <- paste0("<attvalue for='", key, "' value='", values, "'/>", collapse = "")
    sprintf("<edge source='2' target='%d'><attvalues>%s</attvalues></edge>", target, values)
  }
  declared <- "<attributes class='edge'><attribute id='0' title='calls'><default>9</default></attribute></attributes>"
  graph <- gexf(c(edge(1, 0, 4), "<edge source='2' target='3'/>"), attributes = declared, weights = "calls")
  expect_identical(edges_of(graph), c("a|b 4", "b|c 9"))
  expect_message(graph <- gexf(c(edge(1, "weight", 2:3), edge(3, "weight", 1.5)), weights = TRUE), "over time")
  expect_identical(edges_of(graph), c("a|b 5", "b|c 1.5"))
  declared <- "<attributes class='node'><attribute id='0' title='type'><default>film</default></attribute></attributes>"
  actor <- "<node id='4' label='a'><attvalues><attvalue for='0' value='actor'/></attvalues></node>"
  graph <- gexf("<edge source='4' target='1'/>", actor, attributes = declared, bipartite = TRUE)
  expect_identical(list(graph$nodes, graph$modes), list(c("a", "b", "c", "a"), as.raw(c(1, 1, 1, 0))))
})

test_that("a file may be one long line, but no single piece of XML may pass 10 MB", {
  skip_on_cran()
  padding <- strrep(paste0("<!--", strrep(" ", 1e6), "-->"), 35)
  for (start in c("", "<?xml version='1.0'?>\n")) {
    text <- paste0(start, "<graphml><graph><node id='a'/>", padding, "<edge source='a' target='b'/></graph></graphml>")
    expect_identical(edges_of(read_text(text)), "a|b")
  }
  expect_identical(read_text(paste0("graph [ node [ id 4 ]", strrep(" ", 3.5e7), "]"))$nodes, 4L)
  expect_refusal(graphml("<data key='image'>", strrep("a", 1.1e7), "</data>"), "over 10 MB")
})
