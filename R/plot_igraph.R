#' @rdname coterie_fit
#' @export
plot.coterie_fit <- function(x, y, ...) {
  fit <- check_fit(x)
  if (missing(y)) {
    abort_coterie("A fit does not hold its graph.", hint = "Call `plot(fit, graph)`.")
  }
  given <- list(...)
  reading <- rlang::names2(given) %in% reading_arguments
  drawn <- rlang::inject(graph_to_draw(fit, y, !!!given[reading]))
  given <- given[!reading]
  if (fit$vcount > most_drawn_nodes && length(given) == 0) {
    draw_communities(fit)
    return(invisible(x))
  }
  defaults <- node_defaults(fit, drawn, placed = "layout" %in% names(given))
  # The graph's own attributes for drawing also come before the defaults.
  own <- c(
    paste0("vertex.", igraph::vertex_attr_names(drawn$graph)), paste0("edge.", igraph::edge_attr_names(drawn$graph))
  )
  defaults <- defaults[!names(defaults) %in% c(names(given), setdiff(own, "edge.color"))]
  groups <- structure(list(membership = fit$membership[drawn$at], vcount = length(drawn$at)), class = "communities")
  rlang::inject(plot(groups, drawn$graph, !!!given, !!!defaults))
  invisible(x)
}

#' The arguments with which igraph draws a fit's nodes
#' @param fit A `coterie_fit`.
#' @param drawn A list from `graph_to_draw()`.
#' @param placed A flag: has the user given a layout?
#' @noRd
node_defaults <- function(fit, drawn, placed) {
  nodes <- augment(fit)[drawn$at, ]
  n <- nrow(nodes)
  colours <- ifelse(nodes$.informed, community_colours(fit)[nodes$.cluster], "grey70")
  ends <- igraph::as_edgelist(drawn$graph, names = FALSE)
  inside <- edge_communities(fit, drawn$at[ends[, 1]], drawn$at[ends[, 2]])
  edge_colours <- ifelse(nodes$.informed[ends[, 1]], community_colours(fit)[inside], "grey70")
  edge_colours[is.na(inside)] <- "grey55"
  # igraph's plot is 200 of its units wide.
  spacing <- min(100 / sqrt(n), 18)
  defaults <- list(
    col = paler(colours, node_opacity(replace(nodes$.probability, !nodes$.informed, 1))),
    mark.groups = list(), mark.col = paler(community_colours(fit), 0.2), mark.border = community_colours(fit),
    edge.color = grDevices::adjustcolor(if (nrow(ends) > 0) edge_colours else "white", edge_opacity(nrow(ends))),
    edge.arrow.size = min(spacing / 40, 0.4), vertex.frame.color = if (n <= 500) "white" else NA,
    vertex.size = spacing * (0.5 + 0.8 * sqrt(nodes$degree / max(nodes$degree, 1))),
    vertex.label.color = "black", vertex.label.family = "sans", vertex.label.cex = 0.7
  )
  if (!placed && is.null(igraph::graph_attr(drawn$graph, "layout"))) {
    layout <- in_unit_square(node_picture(fit, drawn)$nodes, 0.5)$layout
    defaults <- c(defaults, list(layout = layout, rescale = FALSE, xlim = c(-1, 1), ylim = c(-1, 1)))
  }
  if (n > 50) defaults$vertex.label <- NA
  if (!is.null(fit$node_modes)) defaults$vertex.shape <- ifelse(nodes$.mode == "row", "circle", "square")
  c(defaults, pie_defaults(fit, drawn$at))
}

#' Draw the communities as nodes, with igraph
#' @param fit A `coterie_fit`.
#' @noRd
draw_communities <- function(fit) {
  picture <- community_picture(fit)
  nodes <- picture$nodes
  edges <- picture$edges
  square <- in_unit_square(nodes, nodes$radius)
  reach <- square$reach
  plot(
    igraph::make_graph(rbind(edges$from, edges$to), nrow(nodes), directed = FALSE),
    layout = square$layout, rescale = FALSE, xlim = c(-1, 1), ylim = c(-1, 1),
    vertex.size = 200 * nodes$radius / reach, vertex.frame.color = NA,
    vertex.color = paler(community_colours(fit)[nodes$cluster], node_opacity(nodes[[".probability"]] %||% NA)),
    vertex.label = ifelse(nodes$radius > reach / 35, as.character(nodes$cluster), NA),
    vertex.label.color = "white", vertex.label.family = "sans", vertex.label.cex = 0.6,
    edge.color = "grey70", edge.width = 0.5 + 5 * edges$edges / max(edges$edges, 1),
    sub = paste0(
      format_count(nrow(nodes)), " of ", counted(fit$k, "community", "communities"), " as nodes",
      if (has_shared_nodes(fit)) ", joined by the members that they have in common"
    )
  )
}

#' A `layout` that fills igraph's square from -1 to 1, and the `reach` that became 1. Its own rescaling would distort.
#' @param nodes A tibble with `x` and `y`.
#' @param radius A numeric vector: the room around each node.
#' @noRd
in_unit_square <- function(nodes, radius) {
  places <- cbind(nodes$x - mean(range(nodes$x)), nodes$y - mean(range(nodes$y)))
  reach <- max(abs(places) + radius)
  list(layout = places / reach, reach = reach)
}

#' Colours mixed with white
#' @param colours A character vector.
#' @param strength A numeric vector: the share of each colour.
#' @noRd
paler <- function(colours, strength) {
  grDevices::rgb(255 - (255 - t(grDevices::col2rgb(colours))) * strength, maxColorValue = 255)
}
