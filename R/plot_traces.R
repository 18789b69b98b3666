#' A line for each chain, in a panel for each quantity that the sampler moves
#' @param fit A `coterie_fit`.
#' @noRd
plot_traces <- function(fit) {
  trace <- plotted_field(fit, "trace", "chains", "`cluster_gibbs()` has them.")
  titles <- c(log_posterior = "Log posterior", largest_share = "Share of nodes in the largest tree", alpha = "alpha")
  titles <- titles[c(TRUE, fit$k > 1, length(unique(trace$alpha)) > 1)]
  if (!is.null(trace[["k"]])) titles <- c(titles, k = "Trees")
  chains <- max(trace$chain)
  draws <- tibble::tibble(
    chain = factor(rep(trace$chain, length(titles))), sweep = rep(trace$sweep, length(titles)),
    quantity = factor(rep(unname(titles), each = nrow(trace)), titles),
    value = unlist(trace[names(titles)], use.names = FALSE)
  )
  coloured <- chains <= length(plot_colours)
  opacity <- if (coloured) 0.85 else max(0.05, 4 / chains)
  ggplot2::ggplot(draws, ggplot2::aes(.data$sweep, .data$value, colour = .data$chain)) +
    (if (nrow(trace) > chains) ggplot2::geom_line(linewidth = 0.4, alpha = opacity) else ggplot2::geom_point()) +
    ggplot2::facet_wrap("quantity", ncol = 1, scales = "free_y") +
    ggplot2::scale_colour_manual(
      "Chain",
      values = if (coloured) plot_colours else rep(plot_colours[1], chains),
      guide = if (coloured && chains > 1) ggplot2::guide_legend(override.aes = list(linewidth = 1.5)) else "none"
    ) +
    ggplot2::scale_x_continuous(
      "Sweep after burn-in",
      breaks = function(ends) unique(round(pretty(ends))), labels = format_count
    ) +
    ggplot2::labs(title = "The sampler's chains", subtitle = chain_verdict(fit, chains), y = NULL) +
    plot_theme(strip.text = ggplot2::element_text(hjust = 0))
}

#' A sentence on whether the chains agree
#' @param fit A `coterie_fit` with a trace.
#' @param chains A count.
#' @noRd
chain_verdict <- function(fit, chains) {
  if (chains == 1) {
    return("1 chain, so none to compare it with")
  }
  verb <- if (isFALSE(fit$converged)) "disagree, by" else "agree to within"
  paste(counted(chains, "chain"), verb, signif(fit$disagreement, 2), "in probability")
}
