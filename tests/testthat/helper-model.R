# Tasks on which a fit is judged as a model, for the tests and the benchmarks.

# Whether each row of `pairs` is an edge of an igraph object.
are_edges <- function(g, pairs) {
  as.vector(igraph::as_adjacency_matrix(g)[cbind(pairs$from, pairs$to)] != 0)
}

# The graph without a tenth of its edges; and those, with as many pairs that have none.
link_task <- function(g) {
  count <- round(igraph::ecount(g) / 10)
  gone <- sample.int(igraph::ecount(g), count)
  ids <- igraph::vertex_attr(g, "name")
  if (is.null(ids)) ids <- seq_len(igraph::vcount(g))
  type <- igraph::vertex_attr(g, "type")
  draw <- function(mode) sample(if (is.null(type)) ids else ids[type == mode], 4 * count, replace = TRUE)
  others <- data.frame(from = draw(FALSE), to = draw(TRUE))
  others <- utils::head(others[others$from != others$to & !are_edges(g, others), ], count)
  ends <- igraph::ends(g, gone)
  list(
    graph = igraph::delete_edges(g, gone), pairs = rbind(data.frame(from = ends[, 1], to = ends[, 2]), others),
    left_out = rep(c(TRUE, FALSE), c(count, nrow(others)))
  )
}

# The chance that a true case has a higher score than a false one.
auc <- function(scores, true) {
  (mean(rank(scores)[true]) - (sum(true) + 1) / 2) / sum(!true)
}

adamic_adar <- function(g, pairs) {
  a <- igraph::as_adjacency_matrix(g)
  weights <- 1 / log(pmax(Matrix::rowSums(a), 2))
  as.vector((a[pairs$from, ] * a[pairs$to, ]) %*% weights)
}

# A block model whose labels are clear, with its `probs`, and how to `fit` it.
clear_model <- function(kind) {
  probs <- matrix(c(0.15, 0.01, 0.002, 0.01, 0.2, 0.02, 0.002, 0.02, 0.3), 3)
  if (kind != "plain") probs[1, 2] <- 0.03
  sizes <- c(200, 150, 100)
  two_modes <- kind == "two modes"
  draw <- function() {
    sample_blocks(if (two_modes) list(sizes, sizes) else sizes, probs, directed = kind == "directed", bipartite = two_modes)
  }
  list(probs = probs, draw = draw, fit = function(g) cluster_pl(g, 3, directed = kind == "directed", bipartite = two_modes))
}

# The share of 95% intervals that hold the true rate. Communities are numbered by size, as the model's are.
interval_coverage <- function(kind, graphs) {
  model <- clear_model(kind)
  mean(replicate(graphs, {
    fit <- model$fit(model$draw())
    blocks <- tidy(fit, "blocks", conf.int = TRUE)
    ends <- cbind(as.integer(blocks$from), as.integer(blocks$to))
    if (kind == "two modes") {
      is_row <- tidy(fit)$mode == "row"
      across <- is_row[ends[, 1]] != is_row[ends[, 2]]
      blocks <- blocks[across, ]
      ends <- t(apply(ends[across, ], 1, function(pair) ((pair + 1) %/% 2)[order(!is_row[pair])]))
    }
    blocks$conf.low <= model$probs[ends] & model$probs[ends] <= blocks$conf.high
  }))
}
