#' A bar for the probability of each number of trees
#' @param fit A `coterie_fit`.
#' @noRd
plot_k <- function(fit) {
  posterior <- plotted_field(fit, "k_posterior", "posterior of k", "`cluster_gibbs(x, k = NULL)` has one.")
  ggplot2::ggplot(posterior, ggplot2::aes(.data$k, .data$probability)) +
    ggplot2::geom_col(fill = plot_colours[1], width = bar_width(nrow(posterior))) +
    ggplot2::scale_x_continuous("Trees", breaks = function(ends) unique(round(pretty(ends, 8)))) +
    ggplot2::scale_y_continuous("Probability", expand = ggplot2::expansion(c(0, 0.05))) +
    ggplot2::labs(title = "The number of trees", subtitle = k_verdict(posterior)) +
    plot_theme(panel.grid.major.x = ggplot2::element_blank())
}

#' A sentence on the likeliest number of trees
#' @param posterior A tibble: a fit's `$k_posterior`.
#' @noRd
k_verdict <- function(posterior) {
  best <- which.max(posterior$probability)
  sprintf("Likeliest is %s, with probability %.2f", counted(posterior$k[best], "tree"), posterior$probability[best])
}
