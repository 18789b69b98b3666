# The level at which the communities of a graph from `neighbor_graph()` have gaps between them. A fit's
# `$hierarchy$k_with_gaps` is the number of communities there.

#' Has the graph points among which to look for gaps?
#' @param graph A `coterie_graph`, or a list from `stream_store()`.
#' @noRd
can_have_gaps <- function(graph) {
  !is.null(graph[["points"]]) && !has_direction(graph) && !has_modes(graph)
}

#' A result like that of the multilevel search, with the level that has gaps; or `NULL` if gaps say nothing about `k`
#' @param job A list from `start_job()`.
#' @param result A list from a search for any number of communities.
#' @param k A count, or `NULL`.
#' @noRd
with_gap_level <- function(job, result, k) {
  points <- job$graph$points
  levels <- list(result[["labels"]])
  if (!is.null(result$hierarchy)) levels <- lapply(result$levels$partitions, `[`, result$hierarchy$groups)
  run_on_graph(job, gap_level_cpp, points$bits, points$dims, levels, k %||% 0L, random = TRUE)
}

#' What `auto_cpp()` returns, with the level that has gaps as one more candidate, which is chosen; or `NULL`
#' @param job A list from `start_job()`.
#' @param options A list from `auto_options()`.
#' @param wanted A list from `wanted_numbers()`.
#' @noRd
auto_with_gaps <- function(job, options, wanted) {
  plain <- identical(options$structure, "communities") && is.null(options$known) && length(wanted) <= 1
  if (!plain || !can_have_gaps(job$graph)) {
    return(NULL)
  }
  searched <- run_on_graph(job, auto_cpp, options, random = TRUE)
  result <- with_gap_level(job, searched, unlist(wanted))
  if (is.null(result)) {
    return(NULL)
  }
  choice <- searched$choice
  evidence <- result$levels$evidences[result$levels$chosen]
  row <- list(
    start = "search for gaps", model = "assortative", k = max(result$levels$labels), score = evidence + choice$baseline,
    iterations = NA_integer_, weights = "strength", asked = 1L, communities = evidence, blocks = -Inf
  )
  # Blocks would only cut up the same clouds.
  choice$candidates$blocks[] <- -Inf
  choice$candidates <- Map(c, choice$candidates, row[names(choice$candidates)])
  choice[c("route", "model", "structure", "k", "chosen", "count_is_capped")] <-
    list("multilevel", row$model, "communities", row$k, length(choice$candidates$k), FALSE)
  c(result, list(choice = choice))
}

#' The same for `multilevel_cpp()`
#' @inheritParams auto_with_gaps
#' @param options A list for `multilevel_cpp()`.
#' @noRd
multilevel_with_gaps <- function(job, options) {
  if (options$objective == "evidence" && can_have_gaps(job$graph)) {
    with_gap_level(job, run_on_graph(job, multilevel_cpp, options[names(options) != "k"], random = TRUE), options$k)
  }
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
