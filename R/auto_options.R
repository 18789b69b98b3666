# The arguments of `cluster_auto()` as the engine takes them. The fits of layers, snapshots, overlap and a consensus
# use them too.

#' The options for `auto_cpp()`, except the numbers of communities, which `with_wanted()` adds
#' @param job A list from `start_job()`.
#' @inheritParams cluster_auto
#' @noRd
auto_options <- function(job, structure, init, memory) {
  limit <- memory_limit()
  c(profile_limit(), list(
    memory = min(memory, limit), memory_limit = limit, structure = if (structure != "any") structure,
    start = if (!is.null(init)) given_start(init, job, NULL)
  ))
}

#' The numbers of communities to try: a list, with a whole number for each, or a pair with two modes
#' @param k The value that the user gave.
#' @param job A list from `start_job()`.
#' @inheritParams check_k
#' @noRd
wanted_numbers <- function(k, job, any_k) {
  several <- length(k) > 0 && (is.list(k) || (is.numeric(k) && !has_modes(job$graph))) && !is.data.frame(k)
  each <- if (several) as.list(unname(k)) else if (!is.null(k)) list(k)
  unique(lapply(each, function(k) {
    if (has_modes(job$graph)) check_mode_k(k, job$graph, any_k) else check_k(k, node_count(job$graph), any_k)
  }))
}

#' The options, with the numbers of communities to try
#' @param options A list from `auto_options()`.
#' @param wanted A list from `wanted_numbers()`.
#' @param job A list from `start_job()`.
#' @noRd
with_wanted <- function(options, wanted, job) {
  options$k <- vapply(wanted, sum, integer(1))
  if (has_modes(job$graph)) options$row_labels <- vapply(wanted, `[`, integer(1), 1)
  options
}

#' The job with a number of communities
#' @param job A list from `start_job()`.
#' @param k An integer vector: one number, or that of each mode.
#' @noRd
with_k <- function(job, k) {
  job$k <- sum(k)
  if (length(k) == 2) job$graph$row_labels <- k[1]
  job
}

#' The `$settings` that a fit by `cluster_auto()` keeps
#' @inheritParams cluster_auto
#' @noRd
auto_settings <- function(k, structure, init, memory) {
  list(
    k = if (is.null(k)) "estimated" else "given", structure = structure, init = if (!is.null(init)) "given labels",
    memory = memory
  )
}
