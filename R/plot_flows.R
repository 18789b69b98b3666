#' Alluvial plot of communities over time
#'
#' @description
#' Use this plot to see how the communities of a dynamic network grow, split and merge. It returns an alluvial (Sankey)
#' diagram, as a ggplot.
#'
#' Each period is a stack of bars, one for each community, whose height is its number of nodes. A ribbon carries the
#' nodes that go from one community to another. So a split shows as a fork, a merger as a join, and a birth as a new
#' bar.
#'
#' @param object,x A result of [cluster_over_time()].
#' @param ... Must be empty in `autoplot()`. `plot()` passes its arguments on to `autoplot()`.
#' @param max_communities A whole number: how many of the largest communities are drawn. The others share a grey bar.
#' @param min_share A number from 0 to 1. A ribbon is left out if it has less than this share of the nodes of both the
#'   communities that it joins.
#' @return A ggplot object. `plot()` draws it, and returns it invisibly.
#' @seealso [tidy.coterie_over_time()] for the same flows as a table.
#' @concept dynamic network
#' @concept temporal network
#' @concept Sankey diagram
#' @examplesIf requireNamespace("ggplot2", quietly = TRUE)
#' set.seed(1)
#' series <- sample_snapshots(rep(100, 3), diag(5, 3) + 1, periods = 5, stay = 0.8, mean_degree = 10)
#' ggplot2::autoplot(cluster_over_time(series))
#' @exportS3Method ggplot2::autoplot
autoplot.coterie_over_time <- function(object, ..., # nolint: object_name_linter. lintr knows only imported generics.
                                       max_communities = 20, min_share = 0.02) {
  check_dots_empty(...)
  check_over_time(object)
  layout <- flow_layout(object, check_count(max_communities), check_number(min_share, max = 1))
  titles <- names(object$snapshots)
  breaks <- seq(1, length(titles), by = ceiling(sum(nchar(titles) + 3) / 80))
  .data <- rlang::.data
  ggplot2::ggplot(mapping = ggplot2::aes(fill = .data$cluster)) +
    ggplot2::geom_polygon(
      ggplot2::aes(.data$x, .data$y, group = .data$ribbon), layout$ribbons,
      alpha = 0.4, show.legend = FALSE
    ) +
    ggplot2::geom_rect(
      ggplot2::aes(xmin = .data$time - flow_bar, xmax = .data$time + flow_bar, ymin = .data$top, ymax = .data$bottom),
      layout$bars
    ) +
    ggplot2::scale_fill_manual("Community", values = layout$colours, breaks = names(layout$colours)) +
    ggplot2::scale_x_continuous("Period", breaks = breaks, labels = titles[breaks]) +
    ggplot2::scale_y_reverse(NULL, breaks = NULL) +
    ggplot2::labs(title = "Communities over time", subtitle = "Bars and ribbons are as tall as they have nodes") +
    plot_theme(panel.grid.major = ggplot2::element_blank())
}

#' @rdname autoplot.coterie_over_time
#' @export
plot.coterie_over_time <- function(x, ...) {
  if (!requireNamespace("ggplot2", quietly = TRUE)) {
    abort_coterie("The plot of the flows needs the package ggplot2.", hint = "Install it.")
  }
  invisible(print(ggplot2::autoplot(x, ...)))
}

# Half the width of a bar, in periods.
flow_bar <- 0.1

#' Where the bars and the ribbons lie
#' @param x A `coterie_over_time`.
#' @param most A count: the communities that are drawn.
#' @param least A number: the least share of a ribbon.
#' @return A list: data frames of `bars` and of the corners of the `ribbons`, and the named `colours`.
#' @noRd
flow_layout <- function(x, most, least) {
  periods <- filled_periods(x)
  names <- lapply(x$snapshots[periods], function(fit) as.integer(fit$community_names))
  cluster <- unlist(names, use.names = FALSE)
  size <- unlist(lapply(x$snapshots[periods], .subset2, "sizes"), use.names = FALSE)
  drawn <- sort(utils::head(order(-rowsum(size, cluster)), most))
  stacked <- stacking_order(tidy_events(x), drawn)
  rank <- function(cluster) match(cluster, stacked, length(stacked) + 1L)
  bars <- stats::aggregate(list(size = size), list(rank = rank(cluster), time = rep.int(periods, lengths(names))), sum)
  gap <- 0.15 * max(rowsum(bars$size, bars$time)) / max(tabulate(bars$time))
  bars$bottom <- stats::ave(bars$size + gap, bars$time, FUN = function(heights) cumsum(heights) - sum(heights) / 2)
  bars$top <- bars$bottom - bars$size
  titles <- c(as.character(stacked), "others")
  bars$cluster <- titles[bars$rank]
  flows <- stats::na.omit(period_flows(x))
  flows[c("from", "to")] <- lapply(flows[c("from", "to")], rank)
  flows$last <- periods[match(flows$time, periods) - 1L]
  ribbons <- flow_ribbons(flows, bars, least)
  colours <- c(stats::setNames(rep_len(network_colours, length(drawn)), drawn), others = plot_grey)
  list(bars = bars, ribbons = ribbons, colours = colours[names(colours) %in% bars$cluster])
}

#' The communities from the top down, so that each lies beside the one that it splits from or merges into
#' @param events A tibble from `tidy_events()`.
#' @param drawn An integer vector of communities.
#' @noRd
stacking_order <- function(events, drawn) {
  stacked <- drawn
  for (row in c(which(events$event == "merger"), which(events$event == "split"))) {
    pair <- as.integer(c(events$cluster[row], events$other[row]))
    rest <- setdiff(stacked, pair[1])
    if (all(pair %in% drawn)) stacked <- append(rest, pair[1], match(pair[2], rest))
  }
  stacked
}

#' The corners of the ribbons
#' @param flows,bars Data frames, in which communities are numbered by their places in the stack.
#' @inheritParams flow_layout
#' @noRd
flow_ribbons <- function(flows, bars, least) {
  if (nrow(flows) == 0) {
    return(data.frame(x = double(), y = double(), ribbon = integer(), cluster = character()))
  }
  flows <- stats::aggregate(flows["nodes"], flows[c("to", "from", "last", "time")], sum)
  bar_of <- function(time, rank) match(paste(time, rank), paste(bars$time, bars$rank))
  source <- bar_of(flows$last, flows$from)
  target <- bar_of(flows$time, flows$to)
  # The rows ascend by both ends, so the ribbons at one bar do not cross there.
  top_at <- function(bar) bars$top[bar] + stats::ave(flows$nodes, bar, FUN = cumsum) - flows$nodes
  start <- top_at(source)
  end <- top_at(target)
  along <- seq(0, 1, length.out = 16)
  kept <- which(flows$nodes >= least * pmin(bars$size[source], bars$size[target]))
  row <- rep(kept, each = 2 * length(along))
  step <- rep_len(c(along, rev(along)), length(row))
  lower <- rep_len(rep(0:1, each = length(along)), length(row))
  data.frame(
    x = flows$last[row] + flow_bar + step * (flows$time[row] - flows$last[row] - 2 * flow_bar),
    y = start[row] + (end - start)[row] * step^2 * (3 - 2 * step) + lower * flows$nodes[row],
    ribbon = row, cluster = bars$cluster[source[row]]
  )
}
