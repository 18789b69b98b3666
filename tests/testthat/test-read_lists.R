# Adjacency lists, METIS and UCINET's DL. Each is written here from its definition, and must give the graph back.
neighbours_of <- function(a) lapply(seq_len(nrow(a)), function(i) which(a[i, ] > 0))
join <- function(items, mark = " ") vapply(items, paste, character(1), collapse = mark)

test_that("an adjacency list is read whole in every spelling, and never taken for edges", {
  set.seed(1)
  for (trial in 1:12) {
    a <- random_adjacency(sample(c(12, 40), 1), 0.3)
    ids <- list(seq_len(nrow(a)), seq_len(nrow(a)) - 1, paste0("n", seq_len(nrow(a))))[[trial %% 3 + 1]]
    lists <- lapply(neighbours_of(if (trial > 6) a * upper.tri(a) else a), function(at) ids[at])
    rows <- Map(c, ids, lists)
    padded <- function(filler) lapply(rows, function(row) c(row, rep(filler, max(lengths(rows)) - length(row))))
    spellings <- list(
      join(rows), join(rows, "\t"), join(rows, ","), join(padded(""), ";"), join(padded("NA"), ","),
      paste0(ids, ": ", join(lists)), paste0(ids, ": [", join(lists, ", "), "]"), paste0(ids, "\t", join(lists, ",")),
      paste0(ids, "\t", join(lists))
    )
    for (lines in spellings) {
      expect_refusal(read_lines(lines), "\"adjacency_list\"")
      graph <- quietly(read_lines(c("#script.py", "# a note", lines), format = "adjacency_list"))
      at <- match(ids, graph$nodes)
      expect_identical(adjacency_of(graph)[at, at], a, label = lines[1])
    }
  }
})

test_that("lists of one length are asked about too, however long the file", {
  set.seed(2)
  for (n in c(30, 2000)) {
    for (ids in list(seq_len(n), paste0("n", seq_len(n)))) {
      lines <- join(lapply(seq_len(n), function(i) ids[c(i, sample(seq_len(n)[-i], 4))]))
      expect_refusal(read_lines(lines), "\"adjacency_list\"")
      expect_identical(as_coterie_graph(read_lines(lines, format = "adjacency_list", directed = TRUE))$arc_count, 4 * n)
    }
  }
  for (lines in list(c("a b c", "b c d", "c a d"), c("1 2 3", "2 1 3", "3 1 2"))) {
    expect_refusal(read_lines(lines), "\"adjacency_list\"")
  }
  late <- c(paste(1:600, 2:601), "601 1 2 3")
  expect_refusal(read_lines(late), "format = \"adjacency_list\"")
  parts <- c(write_bytes("1 2 3 4\n2 3\n"), write_bytes("3 4\n"))
  expect_refusal(write_graph_store(parts, withr::local_tempfile()), "\"adjacency_list\"")
})

test_that("edges with a further column on some rows stay edges", {
  files <- list(c("1 2 5", "1 3", "2 3 4"), c("1 2 0.5", "2 3"), c("a b 3", "b c"), c("u,v,weight", "1,2,3", "2,3,"))
  for (lines in files) {
    expect_identical(node_count(quietly(read_lines(lines))), 3L, label = lines[1])
  }
})

test_that("an adjacency list may have a header, names with spaces, two modes and names that start like comments", {
  read <- function(...) read_lines(c(...), ".adjlist")
  expect_identical(edges_of(read("id,friend1,friend2", "1,2,3", "2,3")), c("1|2", "1|3", "2|3"))
  expect_identical(read("Ann Lee, Bo Li,\"Cy, Jr\"", "Bo Li")$nodes, c("Ann Lee", "Bo Li", "Cy, Jr"))
  expect_refusal(read("who,friend1", "a,b"), "could be a header")
  expect_refusal(read("a #b", "#b c"), "Line 2 could be a comment")
  graph <- read_lines(c("1 1 2", "2", "3 2"), ".adjlist", bipartite = TRUE)
  expect_equal(weighted_adjacency(graph), rbind(1, 0, 0:1))
})

test_that("METIS is read with any of its weights, and blank lines are isolated nodes", {
  set.seed(3)
  for (layout in c("", "0", "1", "001", "10", "11", "011 2", "100", "111 3")) {
    a <- random_adjacency(25, 0.08)
    w <- a * outer(1:25, 1:25, "+")
    digits <- as.numeric(c(strsplit(layout, " ")[[1]], 0)[1]) %/% c(100, 10, 1) %% 10
    leading <- digits[1] + digits[2] * max(as.numeric(strsplit(layout, " ")[[1]][-1]), 1)
    rows <- Map(1:25, neighbours_of(a), f = function(i, at) c(rep(9, leading), rbind(at, if (digits[3]) w[i, at])))
    lines <- c("% a note", paste(25, sum(a) / 2, layout), append(join(rows), "% another", 7))
    for (ending in c(".graph", ".metis")) {
      graph <- expect_silent(read_lines(lines, ending, weights = digits[3] == 1))
      expect_equal(weighted_adjacency(graph), if (digits[3]) w else a, label = layout)
    }
    expect_refusal(read_lines(lines), "in the format \"metis\"")
  }
  ring <- c("4 4", "2 4", "1 3", "2 4", "1 3")
  expect_refusal(read_lines(ring), "in the format \"metis\"")
  expect_identical(edge_count(read_lines(ring, format = "metis")), 4)
  expect_identical(edge_count(read_lines(c("4 1", "1 2", "2 3"), ".graph")), 3)
})

test_that("METIS is held to its first row", {
  faults <- c(
    "3 2/2/1 3" = "promises 2 edges", "3 1/2/3/" = "not in the rows of both", "2 1/2/3" = "Line 3 has \"3\"",
    "2 1/2/1/1" = "Line 4 has \"1\", but the 2 nodes", "2 1 1/2 5/1" = "Line 3 has \"1\", a neighbour with no weight",
    "2 1 1/2 5/1 6" = "with one weight", "2 1 7/2/1" = "first row should give", "9999999999 1" = "past the limit"
  )
  for (text in names(faults)) expect_refusal(read_lines(strsplit(text, "/")[[1]], ".metis"), faults[[text]])
  expect_refusal(read_lines(c("4 4", "2 3 4", "1", "1", "1"), ".graph"), "promises 4 edges")
})

test_that("every layout of DL gives the same graph", {
  set.seed(4)
  w <- random_adjacency(6, 0.5) * outer(1:6, 1:6)
  ids <- c("a", "B", "data", "n", "two words", "row")
  typed <- replace(ids, 5, "\"two words\"")
  rows <- function(keep, labels = NULL) join(lapply(1:6, function(i) c(labels[i], w[i, keep(i, 1:6)])))
  at <- which(w * upper.tri(w) > 0, arr.ind = TRUE)
  listed <- c("labels:", paste(typed, collapse = ","))
  files <- list(
    c("dl n=6", listed, "data:", rows(function(i, j) TRUE)),
    c("DL", "N = 6, FORMAT = FM DIAGONAL ABSENT", "ROW LABELS:", typed, "COLUMN LABELS:", typed, "DATA:", rows(`!=`)),
    c("dl n 6 format uh", listed, "data:", rows(`<=`)),
    c("dl n=6 format=lowerhalf diagonal=absent", listed, "data:", rows(`>`)),
    c("dl n=6 labels embedded data:", join(list(typed)), rev(rows(function(i, j) TRUE, typed))),
    c("dl n=6 format=edgelist1", listed, "data:", paste(at[, 1], at[, 2], w[at])),
    c("dl n=6 format=el1", listed, "labels embedded:", "data:", paste(toupper(typed[at[, 1]]), typed[at[, 2]], w[at])),
    c("dl n=6 nm=2", listed, "matrix labels:", "x y", "data:", rep(join(split(w / 2, row(w))), 2))
  )
  for (lines in files) {
    graph <- quietly(read_lines(lines, weights = TRUE))
    expect_identical(list(graph$nodes, weighted_adjacency(graph)), list(ids, w), label = lines[1])
  }
  lists <- c("dl n=6 format=nodelist1", "data:", join(Map(c, 1:6, neighbours_of(w))))
  expect_identical(adjacency_of(quietly(read_lines(lists))), 1 * (w > 0))
  two <- c("dl n=4 nm=2 format=edgelist1 labels embedded data:", "b a", "!", "b c 2")
  graph <- read_lines(two, directed = TRUE, weights = TRUE)
  expect_identical(list(graph$nodes, edges_of(graph)), list(c("b", "a", "c", "4"), c("b>a 1", "b>c 2")))
})

test_that("DL's rows and columns are two modes", {
  files <- list(
    c("dl nr=2, nc=3", "data:", "1 0 1", "0 1 1"), c("dl nr=2 nc=3 format=edgelist2 data:", "1 1", "1 3", "2 2", "2 3"),
    c("dl nr=2 nc=3 format=nodelist2", "row labels embedded", "col labels: x y z", "data:", "x 1 3", "y 2 3")
  )
  for (lines in files) {
    expect_message(graph <- read_lines(lines), "bipartite = TRUE")
    expect_equal(weighted_adjacency(graph), rbind(c(1, 0, 1), c(0, 1, 1)))
  }
})

test_that("DL names its faults and its missing entries", {
  expect_message(read_lines(c("dl n=2 data:", "0 1", "1e38 NA")), "took 2 missing entries")
  faults <- c(
    "dl n=2/data:/0 1 1" = "have 3 entries, but the lines above them promise 4", "dl n=2/0 1" = "no line `data:`",
    "dl n=2 format=blockmatrix/data:" = "Its format is \"blockmatrix\"", "dl n=2 colour=red/data:" = "\"colour\"",
    "dl n=2 format=el1/data:/1 3" = "Line 3 has \"3\"", "dl n=2 format=el1/data:/a b" = "Line 3 has \"a\"",
    "dl n=2 format=el1 labels embedded/data:/a b/b c" = "promises 2 nodes, but has 3 labels",
    "dl n=3 format=el1/data:/1 2 3 4" = "Line 3 has \"4\"", "dl n=2/data:/0 -1/1 0" = "Line 3 has a negative entry",
    "dl n=1000000/data:/1" = "promise 1,000,000,000,000", "dl n=x/data:" = "whole numbers"
  )
  for (text in names(faults)) expect_refusal(read_lines(strsplit(text, "/")[[1]]), faults[[text]])
})
