# Every function that reads a fit gets it from `check_fit()`, and so sees one shape, whichever release made it.

#' Check that it is a fit which this release can read, and give it the fields that its own release lacked
#' @param fit The value to check as a fit.
#' @param arg A string: the argument's name.
#' @noRd
check_fit <- function(fit, arg = deparse(substitute(fit))) {
  if (!inherits(fit, "coterie_fit") || !is.list(fit)) {
    abort_argument(fit, "a fit, such as `cluster_pl()` returns", arg)
  }
  check_format(fit$format_version, fit_format, "fit")
  if (!is.null(fit$evidence)) {
    return(fit)
  }
  fields <- unclass(fit)
  fields <- add_evidence(fields, if (!anyNA(fields$log_lik)) default_structure(fields))
  if (!is.null(fields$candidates)) fields$candidates <- upgrade_candidates(fields$candidates)
  structure(fields, class = class(fit))
}

#' Bring up to date the `$candidates` of an old fit, which had no evidence to compare them by
#' @param candidates A tibble.
#' @noRd
upgrade_candidates <- function(candidates) {
  candidates$structure <- ifelse(candidates$model == "assortative", "communities", "blocks")
  candidates[c("evidence", "communities", "blocks")] <- NA_real_
  candidates
}

#' The model by which a fit is scored, unless its method chose one
#' @param fit A list of a fit's fields.
#' @noRd
default_structure <- function(fit) {
  if (is.null(fit$hierarchy)) "blocks" else "communities"
}

#' Add a fit's `structure`, and the `evidence` of its labels under that model
#'
#' The fit's own tables give it at no cost, except with weights or for a nested fit with direction.
#'
#' @param fit A list of a fit's fields.
#' @param structure A string, or `NULL` for a method without a block model.
#' @param job A list from `start_job()`, or `NULL` where the graph is gone.
#' @noRd
add_evidence <- function(fit, structure, job = NULL) {
  nested <- !is.null(fit$hierarchy)
  tabulated <- is.null(fit$weighting) && !(nested && (isTRUE(fit$directed) || identical(structure, "blocks")))
  fit$structure <- structure
  fit$evidence <- if (is.null(structure) || (!tabulated && is.null(job))) {
    NA_real_
  } else if (!tabulated) {
    labels <- if (is.null(fit$spans)) fit$membership else fit$spans[fit$membership]
    run_on_graph(job, evidence_cpp, labels, structure)
  } else if (nested) {
    fit$hierarchy$evidences[fit$hierarchy$chosen]
  } else {
    ends <- if (isTRUE(fit$directed)) fit$marked_ends else fit$block_ends
    table_evidence_cpp(ends, fit$sizes, as.integer(fit$community_modes), structure == "blocks")
  }
  fit$evidence <- fit$evidence + covariate_evidence(fit)
  fit
}
