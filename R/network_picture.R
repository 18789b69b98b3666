# What the pictures of a network show, whether ggplot2 or igraph draws them.

# More nodes would be dots too small to tell apart, so their communities are drawn in their place.
most_drawn_nodes <- 5000
# More edges only darken the page, and slow a PDF viewer.
most_drawn_edges <- 30000

# Seven colours for colour-blind readers come first. Beyond those, the communities are also labelled.
network_colours <- c(
  "#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#6A3D9A", "#999933", "#882255", "#44AA99",
  "#8C613C", "#332288"
)

#' Each community's colour. They repeat where there are more than twelve.
#' @param fit A `coterie_fit`.
#' @noRd
community_colours <- function(fit) {
  rep_len(network_colours, fit$k)
}

#' A graph as an igraph object, and each of its vertices' place `at` in a fit
#' @param fit A `coterie_fit`.
#' @param graph A graph in any form.
#' @param ... Any of the `reading_arguments`.
#' @noRd
graph_to_draw <- function(fit, graph, ...) {
  if (!inherits(graph, "igraph")) graph <- as.igraph(graph_beside(fit, graph, fit_rule(fit), NULL, ...))
  names <- igraph::vertex_attr(graph, "name")
  modes <- if (anyDuplicated(fit$names) > 0) modes_of_type(igraph::vertex_attr(graph, "type"))
  at <- match_names(if (!is.null(names)) node_names(names), fit$names, "x", list(modes, fit$node_modes))
  if (is.null(at) && igraph::vcount(graph) != fit$vcount) {
    abort_coterie(
      "The fit has ", counted(fit$vcount, "node"), ", but the graph has ", format_count(igraph::vcount(graph)), "."
    )
  }
  list(graph = graph, at = at %||% seq_len(fit$vcount))
}

#' The nodes of a graph, with their places, and its edges
#' @param fit A `coterie_fit`.
#' @param drawn A list from `graph_to_draw()`.
#' @return A list of tibbles. `nodes` is that of `augment()`, with `x` and `y`. `edges` has the rows of `nodes` that
#'   each joins, as `from` and `to`, and the `cluster` that it lies in, or `NA`.
#' @noRd
node_picture <- function(fit, drawn) {
  nodes <- augment(fit)[drawn$at, ]
  ends <- igraph::as_edgelist(drawn$graph, names = FALSE)
  edges <- tibble::tibble(from = ends[, 1], to = ends[, 2])
  edges$cluster <- edge_communities(fit, drawn$at[edges$from], drawn$at[edges$to])
  placed <- replace(disc_labels(fit)[drawn$at], !nodes$.informed | nodes$degree == 0, NA)
  places <- layout_communities(edges$from, edges$to, placed)
  list(nodes = tibble::add_column(nodes, x = Re(places), y = Im(places), aside = is.na(placed)), edges = edges)
}

#' The largest communities as nodes, and the strongest links between them
#' @param fit A `coterie_fit`.
#' @return A list of tibbles. `nodes` is that of `tidy()`, with `x`, `y`, a `radius` and the mean `.probability`.
#'   `edges` has `from`, `to` and the number of `edges`, both ways together. Where communities overlap, it
#'   counts their common nodes instead.
#' @noRd
community_picture <- function(fit) {
  most_communities <- 200
  links_each <- 3
  nodes <- tidy(fit)
  if (!is.null(fit$probability)) nodes$.probability <- as.vector(rowsum(fit$probability, fit$membership)) / fit$sizes
  shown <- utils::head(order(-nodes$size), most_communities)
  nodes <- nodes[shown, ]
  blocks <- tidy(fit, "blocks")
  if (has_shared_nodes(fit)) blocks <- stats::setNames(tidy_overlaps(fit), c("from", "to", "edges"))
  from <- match(as.integer(blocks$from), shown)
  to <- match(as.integer(blocks$to), shown)
  kept <- which(from != to & blocks$edges > 0)
  links <- as.matrix(Matrix::sparseMatrix(
    c(from[kept], to[kept]), c(to[kept], from[kept]), x = rep(blocks$edges[kept], 2), dims = rep(length(shown), 2)
  ))
  strongest <- links > 0 & apply(-links, 2, rank, ties.method = "first") <= links_each
  pairs <- which((strongest | t(strongest)) & upper.tri(links), arr.ind = TRUE)
  edges <- tibble::tibble(from = pairs[, 1], to = pairs[, 2], edges = links[pairs])
  nodes$radius <- sqrt(pmax(nodes$size, 1) / max(nodes$size, 1))
  places <- place_discs(edges$from, edges$to, edges$edges, 1.3 * nodes$radius + 0.3 * mean(nodes$radius))
  list(nodes = tibble::add_column(nodes, x = Re(places), y = Im(places)), edges = edges)
}

#' At most `most_drawn_edges` rows, taken evenly
#' @param edges A tibble.
#' @noRd
some_edges <- function(edges) {
  edges[round(seq(1, nrow(edges), length.out = min(nrow(edges), most_drawn_edges))), ]
}

#' How opaque an edge is, so that many together stay light
#' @param count A count of edges.
#' @noRd
edge_opacity <- function(count) {
  min(max(12 / sqrt(count + 1), 0.06), 0.6)
}

#' How opaque a node is: pale where its label is in doubt
#' @param probability A numeric vector, with `NA` where there is none.
#' @noRd
node_opacity <- function(probability) {
  ifelse(is.na(probability), 1, 0.15 + 0.85 * pmax(2 * probability - 1, 0))
}
