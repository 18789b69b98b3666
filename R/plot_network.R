# The sizes of the nodes of lowest and of highest degree, as multiples of the distance between neighbouring nodes.
point_sizes <- c(0.55, 1.5)

#' The network, or its communities as nodes
#' @param fit A `coterie_fit`.
#' @param graph A graph in any form, or `NULL`.
#' @param max_nodes A count.
#' @noRd
plot_network <- function(fit, graph, max_nodes) {
  if (fit$vcount > max_nodes) {
    return(plot_community_network(fit))
  }
  if (is.null(graph)) {
    abort_coterie("A fit does not hold its graph.", hint = "Call `autoplot(fit, \"network\", graph = g)`.")
  }
  drawn <- graph_to_draw(fit, graph)
  picture <- node_picture(fit, drawn)
  nodes <- picture$nodes
  edges <- some_edges(picture$edges[picture$edges$from != picture$edges$to, ])
  # ggplot2's sizes are in millimetres, so this takes the panel to be about 11 cm high and 14 cm wide.
  unit <- min(110 / diff(range(nodes$y) + c(-1, 1)), 140 / diff(range(nodes$x) + c(-1, 1)))
  spacing <- min(unit, 7)
  slices <- pie_slices(fit, drawn$at)
  pies <- length(slices$vertex) > 0
  shape <- if (!is.null(fit$node_modes)) ggplot2::aes(shape = .data$.mode)
  notes <- c(
    if (pies) "A node in several communities is a pie, with a slice for its share in each.",
    if (any(nodes$aside)) {
      why <- if (is_overlapping(fit)) "in no community." else "that no edge informs."
      paste("Beneath, in grey:", counted(sum(nodes$aside), "node"), why)
    },
    if (nrow(picture$edges) > most_drawn_edges) paste(format_count(nrow(edges)), "of the edges are drawn.")
  )
  ggplot2::ggplot(nodes, ggplot2::aes(.data$x, .data$y, size = .data$degree)) +
    edge_layer(edges, nodes, fit) +
    # White beneath each node keeps the edges from showing through a pale one.
    ggplot2::geom_point(shape, colour = "white", stroke = 0.1 * spacing, show.legend = FALSE) +
    ggplot2::geom_point(
      utils::modifyList(shape %||% ggplot2::aes(), ggplot2::aes(
        colour = replace(.data$.cluster, .data$aside, NA),
        alpha = node_opacity(replace(.data$.probability, .data$aside, 1))
      )),
      stroke = 0
    ) +
    (if (pies) pie_layer(fit, slices, nodes, point_radius(nodes$degree) * spacing / unit)) +
    (if (fit$k > length(plot_colours)) community_labels(nodes[!nodes$aside, ])) +
    ggplot2::scale_size("Degree", range = point_sizes * spacing, breaks = degree_breaks(nodes$degree)) +
    (if (!is.null(shape)) ggplot2::scale_shape_manual("Mode", values = c(row = 16, column = 15))) +
    network_style(fit, nodes$.probability, "Probability", notes)
}

#' The radius that covers each node's point, in the same unit
#' @param degree An integer vector.
#' @noRd
point_radius <- function(degree) {
  place <- if (max(degree) > min(degree)) (degree - min(degree)) / diff(range(degree)) else rep(0.5, length(degree))
  # ggplot2 draws a point three quarters as wide as its size. A pie is a little wider.
  0.39 * (point_sizes[1] + diff(point_sizes) * sqrt(place))
}

#' The edges: in their community's colour, or grey between communities
#' @param edges,nodes Tibbles from `node_picture()`.
#' @param fit A `coterie_fit`.
#' @noRd
edge_layer <- function(edges, nodes, fit) {
  edges <- edges[order(!is.na(edges$cluster)), ]
  places <- complex(real = nodes$x, imaginary = nodes$y)
  start <- places[edges$from]
  end <- places[edges$to]
  arrows <- isTRUE(fit$directed) && nrow(edges) <= 500
  # An arrow's head would lie under its node.
  if (arrows) end <- end - 0.35 * exp(1i * Arg(end - start))
  coloured <- !is.na(edges$cluster) & !nodes$aside[edges$from]
  ggplot2::geom_segment(
    ggplot2::aes(.data$x, .data$y, xend = .data$xend, yend = .data$yend),
    tibble::tibble(x = Re(start), y = Im(start), xend = Re(end), yend = Im(end)), inherit.aes = FALSE,
    colour = ifelse(coloured, community_colours(fit)[edges$cluster], "grey55"),
    alpha = edge_opacity(nrow(edges)), linewidth = if (nrow(edges) <= 2000) 0.3 else 0.15,
    arrow = if (arrows) ggplot2::arrow(20, ggplot2::unit(1.3, "mm"), type = "closed")
  )
}

#' The names of the largest communities, each on its middle
#' @param nodes A tibble from `node_picture()`.
#' @noRd
community_labels <- function(nodes) {
  sizes <- table(nodes$.cluster)
  named <- utils::head(names(sort(sizes[sizes > 0], decreasing = TRUE)), 30)
  middle <- function(values) as.vector(tapply(values, nodes$.cluster, mean)[named])
  ggplot2::geom_label(
    ggplot2::aes(.data$x, .data$y, label = .data$name),
    tibble::tibble(x = middle(nodes$x), y = middle(nodes$y), name = named),
    inherit.aes = FALSE, size = 2.6, alpha = 0.8, label.padding = ggplot2::unit(0.12, "lines")
  )
}

#' A few whole degrees for the legend
#' @param degree An integer vector.
#' @noRd
degree_breaks <- function(degree) {
  round <- pretty(degree, 3)
  unique(c(min(degree), round[round == trunc(round) & round > min(degree) & round <= max(degree)]))
}

#' Communities as discs whose areas are their sizes
#' @param fit A `coterie_fit`.
#' @noRd
plot_community_network <- function(fit) {
  picture <- community_picture(fit)
  nodes <- picture$nodes
  nodes$.probability <- nodes[[".probability"]] %||% NA_real_
  edges <- picture$edges
  edges[c("x", "y", "xend", "yend")] <- c(nodes[edges$from, c("x", "y")], nodes[edges$to, c("x", "y")])
  rim <- rep(seq_len(nrow(nodes)), each = 72)
  angle <- rep(2 * pi * seq_len(72) / 72, nrow(nodes))
  discs <- nodes[rim, ]
  discs[c("x", "y")] <- list(discs$x + discs$radius * cos(angle), discs$y + discs$radius * sin(angle))
  roomy <- nodes$radius * 2 > diff(range(discs$y)) / 35
  overlap <- has_shared_nodes(fit)
  notes <- c(
    paste0(
      "Each disc is a community, and its area is its size: from ", format_count(min(nodes$size)), " to ",
      counted(max(nodes$size), "node"), "."
    ),
    paste0("Lines join it to the three with which it shares the most ", if (overlap) "nodes." else "edges."),
    if (nrow(nodes) < fit$k) {
      members <- fit_members(fit)
      reached <- length(unique(members$node[members$cluster %in% as.integer(nodes$cluster)])) / fit$vcount
      paste0("The ", nrow(nodes), " largest are drawn, with ", round(100 * reached), "% of the nodes.")
    }
  )
  ggplot2::ggplot(nodes, ggplot2::aes(.data$x, .data$y)) +
    ggplot2::geom_segment(
      ggplot2::aes(xend = .data$xend, yend = .data$yend, linewidth = .data$edges), edges,
      colour = "grey55", alpha = 0.6, lineend = "round"
    ) +
    ggplot2::geom_polygon(ggplot2::aes(group = .data$cluster), discs, fill = "white") +
    ggplot2::geom_polygon(
      ggplot2::aes(group = .data$cluster, fill = .data$cluster, alpha = node_opacity(.data$.probability)), discs
    ) +
    ggplot2::geom_text(ggplot2::aes(label = .data$cluster), nodes[roomy, ], colour = "white", size = 2.4) +
    ggplot2::scale_linewidth(
      if (overlap) "Nodes in\ncommon" else "Edges", range = c(0.15, min(25 / sqrt(nrow(nodes)), 4)),
      labels = format_count
    ) +
    network_style(fit, nodes$.probability, "Mean\nprobability", notes, "fill")
}

#' The scales, titles and theme of both pictures
#' @param fit A `coterie_fit`.
#' @param probability A numeric vector: that of what is drawn.
#' @param title A string: what its legend is called.
#' @param notes A character vector for the caption.
#' @param aesthetic A string: the one that shows the community.
#' @noRd
network_style <- function(fit, probability, title, notes, aesthetic = "colour") {
  key <- function(order, ...) ggplot2::guide_legend(order = order, override.aes = list(...))
  doubt <- any(probability < 0.99, na.rm = TRUE)
  list(
    ggplot2::scale_discrete_manual(
      aesthetic, name = "Community", values = stats::setNames(community_colours(fit), community_names(fit)),
      breaks = community_names(fit), na.value = "grey70",
      guide = if (fit$k <= length(network_colours)) key(1, size = 3.5) else "none"
    ),
    ggplot2::scale_alpha_identity(
      title, limits = c(0, 1), breaks = node_opacity(c(1, 0.75, 0.5)), labels = c("1", "0.75", "0.5 or less"),
      guide = if (doubt) key(2, size = 3.5) else "none"
    ),
    ggplot2::coord_fixed(clip = "off"),
    ggplot2::labs(
      title = counted(fit$k, "community", "communities"), subtitle = fit_size(fit), x = NULL, y = NULL,
      caption = if (length(notes) > 0) paste(notes, collapse = "\n")
    ),
    plot_theme(
      panel.grid.major = ggplot2::element_blank(), axis.text = ggplot2::element_blank(),
      legend.key.size = ggplot2::unit(0.8, "lines")
    )
  )
}
