# What the plots share, so that they look alike.

# Okabe and Ito's colours for colour-blind readers, less the yellow, which is faint on white.
plot_colours <- c("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#000000")
plot_grey <- "grey78"

#' The look of every plot
#' @param ... Arguments of `ggplot2::theme()`.
#' @noRd
plot_theme <- function(...) {
  ggplot2::theme_minimal() +
    ggplot2::theme(
      panel.grid.minor = ggplot2::element_blank(),
      plot.background = ggplot2::element_rect(fill = "white", colour = NA),
      plot.title.position = "plot",
      plot.caption.position = "plot",
      plot.subtitle = ggplot2::element_text(colour = "grey30"),
      plot.caption = ggplot2::element_text(colour = "grey30", hjust = 0)
    ) +
    ggplot2::theme(...)
}

#' The ticks of an axis that counts from 1: all of them if they fit, and otherwise round ones
#' @param last A count.
#' @noRd
count_breaks <- function(last) {
  if (last <= 15) {
    return(seq_len(last))
  }
  round <- pretty(c(1, last), 6)
  c(1, round[round > 1 & round <= last])
}

#' The horizontal axis of a plot with a bar for each community
#' @param k A count.
#' @param fit A `coterie_fit`.
#' @noRd
community_axis <- function(k, fit) {
  breaks <- count_breaks(k)
  ggplot2::scale_x_continuous(
    "Community",
    breaks = breaks, labels = community_names(fit)[breaks], expand = ggplot2::expansion(0.01, 0.2)
  )
}

#' Gaps between many thin bars would show as stripes
#' @param k A count of bars.
#' @noRd
bar_width <- function(k) {
  if (k <= 60) 0.85 else 1
}

#' How many of a fit's communities a plot draws: all, or the largest 200 of very many
#' @param fit A `coterie_fit`.
#' @noRd
drawn_communities <- function(fit) {
  if (fit$k <= max_communities) fit$k else 200L
}

#' The caption that says so, or `NULL`
#' @inheritParams drawn_communities
#' @noRd
drawn_caption <- function(fit) {
  if (drawn_communities(fit) < fit$k) {
    paste("The", drawn_communities(fit), "largest of", format_count(fit$k), "communities.")
  }
}
