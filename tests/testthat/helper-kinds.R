# Graphs with direction or with two modes. The benchmarks use them too.

# Edges fall at random. One that runs against the cycle of groups 1, 2, 3 is then turned round with this chance.
cycle_setting <- function(n = 6000, edges = 10 * n, turned = 0.6, ...) {
  along <- diag(3)[c(2, 3, 1), ]
  sample_blocks(rep(n %/% 3, 3), 1 + turned * (along - t(along)), mean_degree = 2 * edges / n, directed = TRUE, ...)
}

# Three blocks of rows, each with a block of columns that it prefers.
two_mode_setting <- function(rows = 600, columns = 300, mean_degree = 16, ...) {
  sizes <- list(rep(rows %/% 3, 3), rep(columns %/% 3, 3))
  sample_blocks(sizes, 1 + diag(9, 3), mean_degree = mean_degree, bipartite = TRUE, ...)
}

# Random graphs of a kind, with even degrees and with heavy tails.
kind_noise <- function(kind, n, mean_degrees) {
  cases <- expand.grid(degree = mean_degrees, tail = c(0, 0.4, 0.7))
  Map(function(degree, tail) {
    activity <- stats::runif(2 * n)^-tail
    if (kind == "directed") {
      sample_blocks(n, 1, degree_weights = matrix(activity, n), mean_degree = degree, directed = TRUE, output = "graph")
    } else {
      sizes <- list(n * 3 / 2, n / 2)
      sample_blocks(sizes, 1, degree_weights = activity, mean_degree = degree, bipartite = TRUE, output = "graph")
    }
  }, cases$degree, cases$tail)
}

# A labelled network with its direction or its modes, and its classes in node order.
kind_network <- function(name) {
  if (name == "polblogs") {
    g <- suppressWarnings(igraph::read_graph(data_path("files", "polblogs.gml"), "gml"))
    g <- igraph::induced_subgraph(g, igraph::components(g)$membership == 1)
    return(list(graph = igraph::simplify(g), truth = igraph::V(g)$value))
  }
  read <- function(file) {
    utils::read.csv(data_path("more", name, file), colClasses = "character", na.strings = c("", "NA"))
  }
  nodes <- read("nodes.csv")
  g <- igraph::graph_from_data_frame(read("edges.csv.gz")[1:2], is.null(nodes$type), nodes[names(nodes) != "label"])
  list(graph = igraph::simplify(g), truth = nodes$label)
}

kind_methods <- function() {
  block_methods()[c("auto", "multilevel", "spectral", "pl", "bp", "predictive")]
}
