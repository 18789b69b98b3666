# Every reader gets damaged copies of files that use most of its format. COTERIE_MUTATIONS sets how many.
rich_samples <- function() {
  c(samples(), list(
    mtx = c("%%MatrixMarket matrix coordinate real general", "3 3 2", "1 2 1", "2 3 1"),
    paj = c(
      "*Network x", "*Vertices 4 2", "1 \"a b\" 0.1 box", "2 b", "3 c", "4 d [1-2]", "*Arcs :1 \"r\"", "1 3 2 c Red",
      "*Edgeslist", "2: 2 3 4", "*Matrix", "0 1", "2 0", "*Partition p", "*Vertices 4", "1"
    ),
    gml = c(
      "graph [ directed 1 node [ id 1 label \"&uuml;\" type 0 graph [ node [ id 2 label \"b\" type 1 ] ] ]",
      "edge [ source 1 target 2 weight 2.5 ] edge [ source 2 target 1 directed 0 ] ]"
    ),
    graphml = c(
      "<graphml><key id='w' attr.name='weight'><default>2</default></key><key id='t' for='node' attr.name='type'/>",
      "<graph edgedefault='directed'><node id='a'><data key='t'>true</data><graph edgedefault='undirected'>",
      "<node id='b'><data key='t'>false</data></node></graph></node><edge source='a' target='b' directed='false'>",
      "<data key='w'>3</data></edge><edge source='b' target='a'/></graph></graphml>"
    ),
    gexf = c(
      "<gexf><graph defaultedgetype='directed'>",
      "<attributes class='edge'><attribute id='0' title='weight'/></attributes>",
      "<nodes><node id='1' label='a'/><node id='2'/></nodes><edges><edge source='1' target='2' weight='2'/>",
      "<edge source='2' target='1'><attvalues><attvalue for='0' value='1'/><attvalue for='0' value='3'/></attvalues>",
      "</edge></edges></graph></gexf>"
    ),
    graph = c("% note", "4 2 11", "1 2 5", "1 1 5 3 6", "2 2 6", "1"),
    metis = c("3 2", "2", "1 3", "2"),
    dl = c("dl nr=2 nc=2 nm=1 format=fullmatrix", "row labels embedded", "col labels: x,y", "data:", "a 1 0", "b 2 1"),
    dl = c("DL N=3 format=edgelist1", "labels: a b", "labels embedded", "data:", "a b 2", "!", "b c"),
    dl = c("dl n=3 format=uh diagonal absent labels embedded", "data:", "a b c", "a 1 0", "b 2", "c"),
    adjlist = c("1: [2, 3]", "2: [3]", "3: []"),
    txt = c("1 2 3 4", "2 3", "3 4 1"),
    txt = c("a b {'weight': 2, 'x': [1, 2]}", "b c {}", "c a {'weight': np.float64(0.5)}"),
    tsv = c("#node1\tnode2\tscore", "a\tb\t3", "b\tc\t4"),
    txt = c("% bip unweighted", "1 1", "1 2", "2 1"),
    csv = c(",time,id1,id2", "1,2020-01-01,5,6", "2,2020-01-02,6,7", "3,2020-01-03,5,6"),
    csv = c("site;a;b;c;d", "x;1;0;2;1", "y;1;1;1.500;1", "z;0;0;3;0")
  ))
}

# The text of any error or warning that is not the package's own.
stray_condition <- function(read) {
  outcome <- tryCatch(quietly(read()), error = identity, warning = identity)
  if (!inherits(outcome, c("coterie_graph", "coterie_error"))) conditionMessage(outcome)
}

test_that("damaged files give a graph or a coterie_error", {
  set.seed(2)
  texts <- rich_samples()
  options <- list(list(), list(weights = TRUE), list(directed = TRUE), list(bipartite = TRUE))
  for (trial in seq_len(as.integer(Sys.getenv("COTERIE_MUTATIONS", "1500")))) {
    chosen <- sample(length(texts), 1)
    bytes <- mutate_text(texts[[chosen]])
    path <- write_bytes(bytes, paste0(".", names(texts)[chosen]))
    read <- function() as_coterie_graph(do.call(read_network, c(path, sample(options, 1)[[1]])))
    expect_identical(stray_condition(read), NULL, label = deparse1(rawToChar(bytes[bytes != 0])))
    unlink(path)
  }
})

test_that("no file, read as any format, gives anything else", {
  texts <- c(rich_samples(), list(txt = character(), txt = "% note", txt = "a"))
  for (lines in texts) {
    for (format in file_formats) {
      expect_null(stray_condition(function() read_lines(lines, format = format)), label = paste(format, lines[1]))
    }
  }
})

test_that("a data frame with columns of any kind gives a graph or a coterie_error", {
  set.seed(3)
  column <- function(n) {
    switch(sample(10, 1),
      seq_len(n), sample(5, n, TRUE), runif(n), sample(letters, n, TRUE), factor(sample(3, n, TRUE)), rep(NA, n),
      Sys.Date() + seq_len(n), as.list(seq_len(n)), sample(c(Inf, -1, 0, NA), n, TRUE), sample(c("1", "n/a"), n, TRUE)
    )
  }
  titles <- c("a", "b", "time", "id1", "id2", "weight", "", NA, "start", "end")
  for (trial in 1:400) {
    rows <- sample(c(0:3, 12, 30), 1)
    table <- list2DF(replicate(sample(6, 1), column(rows), simplify = FALSE), rows)
    names(table) <- sample(titles, ncol(table), TRUE)
    read <- function() as_coterie_graph(table, weights = if (trial %% 2 == 0) TRUE, bipartite = trial %% 3 == 0)
    expect_null(stray_condition(read), label = deparse1(utils::head(table, 3)))
  }
})
