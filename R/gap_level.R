# The level at which the communities of a graph from `neighbor_graph()` have gaps between them. A fit's
# `$hierarchy$k_with_gaps` is the number of communities there.

#' Has the graph points among which to look for gaps?
#' @param graph A `coterie_graph`, or a list from `stream_store()`.
#' @noRd
can_have_gaps <- function(graph) {
  !is.null(graph[["points"]]) && !has_direction(graph) && !has_modes(graph)
}

#' What `multilevel_cpp()` returns, with the level that has gaps; or `NULL` where gaps do not apply
#' @param job A list from `start_job()`.
#' @param options A list for `multilevel_cpp()`.
#' @noRd
multilevel_with_gaps <- function(job, options) {
  if (options$objective == "evidence" && can_have_gaps(job$graph)) {
    points <- job$graph$points
    found <- run_on_graph(job, multilevel_cpp, options[names(options) != "k"], random = TRUE)
    levels <- lapply(found$levels$partitions, `[`, found$hierarchy$groups)
    run_on_graph(job, gap_level_cpp, points$bits, points$dims, levels, options$k %||% 0L, random = TRUE)
  }
}

#' What `auto_cpp()` returns, with the level that has gaps; or `NULL` where gaps do not apply
#'
#' Only the multilevel search is run. The other methods look for fainter communities, which would have no gaps.
#' @inheritParams multilevel_with_gaps
#' @param options A list from `auto_options()`.
#' @param wanted A list from `wanted_numbers()`.
#' @noRd
auto_with_gaps <- function(job, options, wanted) {
  plain <- identical(options$structure, "communities") && is.null(options$known) && length(wanted) <= 1
  search <- list(objective = "evidence", k = unlist(wanted), start = options$start)
  result <- if (plain) multilevel_with_gaps(job, search)
  if (is.null(result)) {
    return(NULL)
  }
  rows <- c(1, result$levels$chosen)
  k <- vapply(result$levels$partitions[rows], max, integer(1))
  evidence <- result$levels$evidences[rows]
  candidates <- data.frame(
    start = c("multilevel search", "search for gaps"), model = "assortative", k = k, score = evidence + result$baseline,
    iterations = NA_integer_, weights = "strength", asked = 1L, communities = evidence, blocks = -Inf
  )
  c(result, list(choice = list(
    route = "multilevel", model = "assortative", structure = "communities", k = k[2], candidates = candidates,
    chosen = 2L, untried = character(), start_converged = TRUE, count_is_capped = FALSE, baseline = result$baseline
  )))
}

#' Are a fit's labels those of the level with gaps, and not of a given `k` or of `cut_level()`?
#' @param fit A `coterie_fit`.
#' @noRd
shows_gaps <- function(fit) {
  has_estimated_k(fit) && identical(fit$k, fit$hierarchy$k_with_gaps)
}

#' Update such a fit by clustering afresh. The usual update sees only edges, and would put a new cluster of rows
#' in an old community.
#' @inheritParams shows_gaps
#' @param job A list with the new `graph`, `threads`, and when it `started`.
#' @param earlier A list from `named_labels()`.
#' @param at An integer vector: where each node stands in the fit, or `NA`.
#' @noRd
update_with_gaps <- function(fit, job, earlier, at) {
  result <- multilevel_with_gaps(job, list(objective = "evidence"))
  before <- as_community(fit$membership[at], fit)
  result$columns <- list(.before = before)
  updated <- fit_of_labels(job, result, 1L, FALSE, "coterie_updated", update_algorithm(fit), list(k = "estimated"))
  updated <- inherit_names(updated, earlier, at)
  stay <- mean(community_names(updated)[updated$membership] == as.character(before), na.rm = TRUE)
  set_fields(updated, stay = stay)
}

#' The line on gaps in a printed fit, or `NULL` where none were sought
#' @param fit A `coterie_fit`.
#' @noRd
gaps_line <- function(fit) {
  k <- fit$hierarchy$k_with_gaps
  if (!is.null(k)) {
    found <- if (k == 1) "The rows show no gap" else paste("Gaps in the rows separate", format_count(k), "communities")
    paste0(found, if (length(fit$hierarchy$levels[[1]]) > k) "; finer levels cut through continuous clouds")
  }
}
