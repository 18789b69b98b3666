#' @rdname coterie_fit
#' @export
print.coterie_fit <- function(x, ...) {
  check_fit(x)
  writeLines(c(
    headline(glance(x), fit_size(x), sum(!x$informed), x$fragments),
    sizes_line(x$sizes, x),
    levels_line(x), layers_line(x), covariates_line(x), other_model_line(x),
    if (!is.null(x$k_posterior)) k_verdict(x$k_posterior)
  ))
  invisible(x)
}

#' @rdname coterie_fit
#' @export
summary.coterie_fit <- function(object, ...) {
  object <- check_fit(object)
  communities <- tidy(object)
  if (!is.null(object$probability)) {
    totals <- as.vector(rowsum(object$probability, object$membership))
    communities$mean_probability <- totals / object$sizes
  }
  communities$best_connected <- best_connected(object, object$membership)
  structure(
    list(
      glance = glance(object), communities = communities, settings = object$settings,
      block_probs = if (!is.null(object$block_ends)) block_probs(object),
      uninformed = sum(!object$informed), fragments = object$fragments,
      notes = c(
        levels_line(object), layers_line(object), covariates_line(object), pieces_line(object),
        if (!is.null(object$k_posterior)) k_verdict(object$k_posterior), probability_lines(object)
      ),
      weighted = !is.null(object$weighting), size = fit_size(object)
    ),
    class = "summary.coterie_fit"
  )
}

#' @export
print.summary.coterie_fit <- function(x, ...) {
  settings <- paste(names(x$settings), vapply(x$settings, describe, character(1)), sep = " = ")
  size <- x[["size"]] %||% size_in_words(x$glance$nodes, x$glance$edges, "edge", NULL)
  writeLines(c(
    headline(x$glance, size, x$uninformed, x$fragments),
    paste("Settings:", paste(settings, collapse = ", ")), ""
  ))
  shown <- utils::head(x$communities, 20)
  print(as.data.frame(shown[names(shown) != "best_connected"]), digits = 3, row.names = FALSE)
  hidden <- nrow(x$communities) - nrow(shown)
  if (hidden > 0) writeLines(paste("... and", hidden, "more; see tidy()."))
  writeLines(c("", "Best-connected members:", member_lines(shown$cluster, shown$best_connected)))
  if (!is.null(x$notes)) writeLines(c("", x$notes))
  if (nrow(x$communities) <= 8 && !is.null(x$block_probs)) {
    writeLines(c("", "Edge probabilities between communities:"))
    print(structure(signif(x$block_probs, 3), dimnames = rep(list(shown$cluster), 2)))
  }
  invisible(x)
}

#' The line on the communities' sizes in a printed fit
#' @param sizes An integer vector.
#' @param fit A `coterie_fit`.
#' @noRd
sizes_line <- function(sizes, fit) {
  shown <- format_count(utils::head(sizes, 10))
  if (!is.null(fit$community_names)) shown <- paste0(shown, " (", utils::head(fit$community_names, 10), ")")
  paste0("Sizes: ", paste(c(shown, if (fit$k > 10) "..."), collapse = ", "))
}

#' A sentence on the communities whose members are not all connected within them, if there are any
#' @param fit A `coterie_fit`.
#' @noRd
pieces_line <- function(fit) {
  # They were counted for the level that was first returned, and for no other.
  broken <- if (length(fit$pieces) == fit$k) which(fit$pieces > 1)
  if (length(broken) > 0) {
    shown <- utils::head(broken, 5)
    parts <- paste(community_names(fit)[shown], "is in", format_count(fit$pieces[shown]), "pieces")
    more <- if (length(broken) > 5) paste(format_count(length(broken) - 5), "more are in several")
    paste0("Not every community is connected: ", join_words(c(parts, more)), ".")
  }
}

#' What a fit's probabilities mean, if it has any
#' @param fit A `coterie_fit`.
#' @noRd
probability_lines <- function(fit) {
  if (inherits(fit, "coterie_consensus")) {
    "The probabilities are shares of the runs' votes. They measure stability, not truth."
  } else if (!is.null(fit$probability)) {
    c(
      "The probabilities take the fitted model as true, so on a real network they are too confident.",
      "cluster_consensus() shows which labels hold when the edges change a little."
    )
  }
}

#' The size of a fit's graph, in words
#' @param fit A `coterie_fit`.
#' @noRd
fit_size <- function(fit) {
  size_in_words(
    fit$vcount, sum(as.double(fit$degree)) / 2, edge_words(!is.null(fit$weighting), isTRUE(fit$directed)),
    if (!is.null(fit$node_modes)) sum(fit$node_modes == as.raw(0))
  )
}

#' The first lines of a printed fit
#' @param row A tibble from `glance()`.
#' @param size A string from `fit_size()`.
#' @param uninformed A count of nodes.
#' @param fragments A named integer vector, their `count` and `nodes`; or `NULL`.
#' @noRd
headline <- function(row, size, uninformed, fragments) {
  steps <- if (!is.na(row$iter)) paste(" after", counted(row$iter, "iteration"))
  c(
    paste0("<coterie fit> ", counted(row$k, "community", "communities"), " by ", row$algorithm),
    paste0(size, ", modularity ", sprintf("%.3f", row$modularity)),
    paste0(
      if (is.na(row$converged)) "Finished" else if (row$converged) "Converged" else "Not converged",
      steps, ", in ", sprintf("%.2f", row$seconds), " s"
    ),
    if (!is.null(fragments)) {
      paste(counted(fragments[["count"]], "detached fragment"), "with", counted(fragments[["nodes"]], "node"))
    },
    if (uninformed > 0) paste("No edge informs the label of", counted(uninformed, "node"))
  )
}

#' For each community, the names of the nodes of highest degree
#' @param fit A `coterie_fit`.
#' @param groups An integer vector: each node's community, or `NA` to leave it out.
#' @param most A count.
#' @noRd
best_connected <- function(fit, groups, most = 5) {
  ranked <- order(fit$degree, decreasing = TRUE)
  ranked <- ranked[order(groups[ranked], na.last = NA)]
  top <- ranked[sequence(tabulate(groups, fit$k)) <= most]
  unname(split(if (is.null(fit$names)) as.character(top) else fit$names[top], as_cluster(groups[top], fit$k)))
}

#' A line for each community, with some of its members
#' @param titles A vector: what starts each line.
#' @param members A list of character vectors.
#' @noRd
member_lines <- function(titles, members) {
  paste0("  ", format(titles), ": ", vapply(members, paste, character(1), collapse = ", "))
}
