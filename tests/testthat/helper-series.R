# Networks that change, and networks with layers. The benchmarks use them too.

# 2,000 nodes in 4 communities over 10 snapshots. `oracle` is the error of belief propagation with the true parameters.
series_rows <- function() {
  list(
    list(degree = 4, ratio = 6, stay = 0.9, oracle = 0.042, target = 0.055),
    list(degree = 4, ratio = 6, stay = 0.97, oracle = 0.013, target = 0.02),
    list(degree = 10, ratio = 8, stay = 0.9, oracle = 0.002, target = 0.005)
  )
}

series_setting <- function(row, n = 2000, output = "igraph") {
  sample_snapshots(rep(n / 4, 4), diag(row$ratio - 1, 4) + 1, 10, row$stay, mean_degree = row$degree, output = output)
}

# The share of wrong labels over all the periods, under one matching of the communities' names.
series_error <- function(series, labels) {
  if (inherits(labels, "coterie_over_time")) labels <- augment(labels)$.cluster
  misclustering(unlist(lapply(unname(series), function(graph) unname(planted_labels(graph)))), labels)
}

# Five communities of 200 over 12 periods. The first splits in period 4, 150 new nodes form one in period 7, and the
# third joins the fourth in period 10. Each period, 3% of the nodes also take the community of a random other.
eventful_series <- function(degree = 10, ratio = 20) {
  labels <- matrix(c(rep(1:5, each = 200), rep(NA, 150)), 1150, 12)
  for (period in 2:12) {
    now <- labels[, period - 1]
    present <- which(!is.na(now))
    drawing <- present[stats::runif(length(present)) < 0.03]
    now[drawing] <- now[sample(present, length(drawing))]
    if (period == 4) now[sample(which(now == 1), 90)] <- 6
    if (period == 7) now[is.na(now)] <- 7
    if (period == 10) now[now == 3] <- 4
    labels[, period] <- now
  }
  sample_snapshots(labels = labels, probs = diag(ratio - 1, 7) + 1, mean_degree = degree)
}

# The edges of a list of graphs as one table, with their place in the list as `column`.
series_table <- function(series, column = "time") {
  tables <- lapply(seq_along(series), function(at) {
    if (!is.null(series[[at]])) cbind(igraph::as_data_frame(series[[at]]), stats::setNames(data.frame(at), column))
  })
  do.call(rbind, tables)
}

# A fit to a few random edges in up to four parts, read as a graph of a random kind.
fit_small_series <- function(method, ...) {
  rows <- sample(c(1:6, 40), 1)
  table <- data.frame(from = sample(9, rows, TRUE), to = sample(9, rows, TRUE), part = sample(4, rows, TRUE))
  table$weight <- stats::rexp(rows)
  kind <- sample(3, 1)
  suppressMessages(suppressWarnings(classes = "coterie_warning", method(
    table, ...,
    structure = sample(c("any", "communities", "blocks"), 1), weights = stats::runif(1) < 0.5, directed = kind == 2,
    bipartite = kind == 3
  )))
}

layered_network <- function(name) {
  read <- function(file) utils::read.csv(data_path("more", name, file), colClasses = "character")
  nodes <- read("nodes.csv")
  nodes <- nodes[!nodes$label %in% c(NA, ""), ]
  list(edges = read("edges.csv.gz")[c("from", "to", "layer")], truth = stats::setNames(nodes$label, nodes$name))
}

# With one more layer, of as many random edges as all the others have. They are distinct, as far as there are pairs.
with_noise_layer <- function(edges) {
  nodes <- unique(c(edges$from, edges$to))
  pairs <- t(utils::combn(length(nodes), 2))
  pairs <- pairs[sample(nrow(pairs), nrow(edges), replace = nrow(edges) > nrow(pairs)), ]
  rbind(edges, data.frame(from = nodes[pairs[, 1]], to = nodes[pairs[, 2]], layer = "noise"))
}

# Two named graphs from one: the first lacks a share of the nodes, which then come, and the second lacks another.
before_and_after <- function(graph, share = 0.03) {
  n <- igraph::vcount(graph)
  graph <- igraph::set_vertex_attr(graph, "name", value = as.character(seq_len(n)))
  changing <- matrix(sample(n, 2 * round(share * n)), ncol = 2)
  lapply(1:2, function(side) igraph::delete_vertices(graph, changing[, side]))
}

# Of the nodes that two fits share, those whose community has the same name in both.
share_kept <- function(before, after) {
  flows <- stats::na.omit(transitions(before, after))
  sum(flows$nodes[as.character(flows$from) == as.character(flows$to)]) / sum(flows$nodes)
}
