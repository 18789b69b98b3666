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
  directed <- kind == "directed"
  if (two_modes) sizes <- list(sizes, sizes)
  draw <- function() sample_blocks(sizes, probs, directed = directed, bipartite = two_modes)
  list(probs = probs, draw = draw, fit = function(g) cluster_pl(g, 3, directed = directed, bipartite = two_modes))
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

# Some faults, and all of ggplot2's deprecations, show only when a plot is drawn.
expect_drawn <- function(plot) {
  withr::local_options(lifecycle_verbosity = "warning")
  withr::local_pdf(NULL)
  testthat::expect_silent(print(plot))
}

# A fit with these labels, whatever a method would have found.
fit_with <- function(graph, labels, ..., fields = list()) {
  k <- max(labels)
  result <- list(labels = as.integer(labels), order = seq_len(k), ...)
  new_fit(start_job(graph, k, 1), result, "coterie_given", "hand", list(), fields = function(order) fields)
}

# A small graph of each kind, and a fit of each shape to it.
fits_of_each_kind <- function() {
  probs <- matrix(0.03, 3, 3) + diag(c(0.25, 0.3, 0.4))
  named <- function(g) igraph::set_vertex_attr(g, "name", value = paste0("v", seq_len(igraph::vcount(g))))
  weigh <- function(g) igraph::set_edge_attr(g, "weight", value = stats::rexp(igraph::ecount(g)) + 0.5)
  sizes <- c(40, 30, 20)
  graphs <- list(
    plain = sample_blocks(sizes, probs), weighted = weigh(named(sample_blocks(sizes, probs))),
    directed = weigh(sample_blocks(sizes, probs, directed = TRUE)),
    two_modes = named(sample_blocks(list(sizes, sizes), probs, bipartite = TRUE))
  )
  cases <- list()
  for (kind in names(graphs)) {
    graph <- as_coterie_graph(
      graphs[[kind]], weights = kind %in% c("weighted", "directed"), directed = kind == "directed",
      bipartite = kind == "two_modes"
    )
    methods <- list(
      pl = function(x, ...) cluster_pl(x, 3, ...), auto = cluster_auto, multilevel = cluster_multilevel,
      consensus = function(x, ...) cluster_consensus(x, runs = 3, ...)
    )
    for (method in names(methods)) {
      fit <- quietly(methods[[method]](graph, weights = is_weighted(graph)))
      cases[[paste(kind, method)]] <- list(fit = fit, graph = graphs[[kind]])
    }
  }
  cases
}

# Whether each node keeps its community in another fit, whose communities go to those that hold most of them.
keeps_community <- function(labels, other) {
  overlaps <- Matrix::sparseMatrix(other, labels, x = 1)
  max.col(as.matrix(overlaps), "first")[other] == labels
}

# The mean gap between stated probabilities and how often nodes stay, over five bins weighted by their nodes; and how
# often those stated above 0.99 move.
stability_gap <- function(fit, further) {
  labels <- as.vector(membership(fit))
  stated <- augment(fit)$.probability
  stays <- rowMeans(vapply(further, keeps_community, logical(length(labels)), labels = labels))
  bin <- cut(stated, c(-1, 0.5, 0.7, 0.9, 0.99, 2))
  gap <- sum(abs(tapply(stated - stays, bin, sum)), na.rm = TRUE) / length(labels)
  c(gap = gap, move = 1 - mean(stays[stated > 0.99]))
}

# The labels of fits that each lack a random tenth of the edges.
further_fits <- function(g, count) {
  replicate(count, simplify = FALSE, {
    as.vector(membership(cluster_auto(igraph::delete_edges(g, which(stats::runif(igraph::ecount(g)) < 0.1)))))
  })
}
