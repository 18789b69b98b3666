# The colours darken with doubt, so their order survives any colour blindness.
probability_bands <- data.frame(
  from = c(0, 0.5, 0.75, 0.9, 0.99),
  label = c("below 0.5", "0.5 to 0.75", "0.75 to 0.9", "0.9 to 0.99", "0.99 or more"),
  colour = c("#0B1F45", "#17508F", "#3D8BC4", "#8EC1E0", "#D5E7F4")
)

#' Each community's nodes in bands of probability, the doubtful ones on the baseline where they compare best
#' @param fit A `coterie_fit`.
#' @noRd
plot_uncertainty <- function(fit) {
  probability <- plotted_field(
    fit, "probability", "probabilities", "`cluster_pl(x, k, init = fit)` refines it and has them."
  )
  k <- drawn_communities(fit)
  labels <- c(probability_bands$label, "unknown")
  band <- replace(findInterval(probability, probability_bands$from), is.na(probability), length(labels))
  nodes <- tabulate((fit$membership + k * (band - 1L))[fit$membership <= k], k * length(labels))
  bars <- tibble::tibble(
    cluster = rep(seq_len(k), length(labels)), band = factor(rep(labels, each = k), rev(labels)),
    nodes = nodes, share = nodes / fit$sizes[seq_len(k)]
  )
  # Empty bands stay in the table, so that the legend is whole.
  if (!anyNA(probability)) bars <- bars[bars$band != "unknown", ]
  ggplot2::ggplot(bars, ggplot2::aes(.data$cluster, .data$share, fill = .data$band)) +
    ggplot2::geom_col(width = bar_width(k)) +
    ggplot2::scale_fill_manual(
      "Probability\nof the label",
      values = stats::setNames(c(probability_bands$colour, plot_colours[2]), labels)
    ) +
    community_axis(k, fit) +
    ggplot2::scale_y_continuous(
      "Share of its nodes",
      labels = function(share) paste0(100 * share, "%"), expand = ggplot2::expansion(c(0, 0.01))
    ) +
    ggplot2::labs(
      title = "How sure the labels are",
      subtitle = if (!all(is.na(probability))) sprintf("Mean probability %.3f", mean(probability, na.rm = TRUE)),
      caption = drawn_caption(fit)
    ) +
    plot_theme(panel.grid.major = ggplot2::element_blank(), axis.ticks.y = ggplot2::element_line(colour = "grey60"))
}
