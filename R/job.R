# A job is what a fitting function works on: its `graph`, `k`, `threads`, and when it `started`.

#' Check the arguments that all fitting functions share, and read the graph
#' @param x A graph in any form.
#' @param k,threads Counts, as the user gave them.
#' @param ... Any of the `reading_arguments`.
#' @param stream A flag: does the method read a store in passes? Otherwise the store is loaded.
#' @param distributed A flag, as the user gave it.
#' @param working A function of the job: the bytes that a method which loads a store needs beside it.
#' @inheritParams check_k
#' @param rule A list from `input_rule()`.
#' @param spanning A flag: do the method's communities span two modes?
#' @param dense_weights A flag: use a dense graph's weights, unless `weights` is set?
#' @noRd
start_job <- function(x, k, threads, ..., stream = FALSE, distributed = FALSE,
                      working = function(job) 200 * node_count(job$graph), any_k = FALSE,
                      rule = edges_only_rule(), dense_weights = FALSE, spanning = FALSE) {
  job <- list(threads = resolve_threads(threads))
  if (missing(x)) abort_coterie("`x` is missing.", hint = "Give a graph.")
  stored <- is_store(x)
  if (check_flag(distributed) && !stored) {
    abort_coterie(
      "`distributed = TRUE` needs a graph store, from which each worker reads its own shards.",
      hint = "Call `write_graph_store(x, dir)` with a folder that the workers can read, and fit its result."
    )
  }
  job$started <- elapsed_seconds()
  job$graph <- in_one_message(job_graph(x, rule, dense_weights, job$threads, ...))
  if (has_modes(job$graph)) {
    job <- set_mode_k(job, k, any_k, spanning)
  } else {
    job$k <- check_k(k, node_count(job$graph), any_k)
  }
  job <- with_weighting(job)
  if (distributed && is_store(job$graph)) job$graph$dispatch <- pass_dispatcher(job$graph, threads)
  if (stream) job else load_job(job, working(job))
}

#' The job with the scale of its graph's weights
#' @param job A list with a `graph` and `threads`.
#' @noRd
with_weighting <- function(job) {
  if (is_weighted(job$graph)) {
    job$graph$weighting <- run_on_graph(job, measure_weights_cpp)
    # There is no scale if all the weights are equal, and the graph is then fitted as unweighted.
    if (is.null(job$graph$weighting)) job$graph <- without(job$graph, "weights")
  }
  job
}

#' The graph of a job: a `coterie_graph`, or a list from `stream_store()`
#' @inheritParams start_job
#' @param bipartite A flag or `NULL`, from a method that takes it only to read its graph.
#' @noRd
job_graph <- function(x, rule, dense_weights, threads, ..., bipartite = NULL) {
  rule <- input_rule(rule, bipartite = bipartite)
  if (is_store(x)) {
    check_nothing_to_read(...)
    graph <- apply_rule(stream_store(x), rule, threads)
  } else if (dense_weights && rule$action == "unset") {
    graph <- weighted_if_dense(x, rule, threads, ...)
  } else {
    graph <- as_coterie_graph(x, ..., weights = rule, threads = threads)
  }
  if (isTRUE(rule$edges_only)) {
    if (has_modes(graph)) remark_on_dropped_modes()
    return(without(graph, c("direction", "modes")))
  }
  if (is_store(graph)) {
    return(graph)
  }
  if (is.null(rule$bipartite) && !has_modes(graph) && !has_direction(graph)) remark_on_two_sides(graph, threads)
  graph
}

#' The job with the `k` of both modes together, and with its graph's `row_labels`
#' @param job A list, as far as its `graph`, which has two modes.
#' @inheritParams start_job
#' @noRd
set_mode_k <- function(job, k, any_k, spanning) {
  pair <- check_mode_k(k, job$graph, any_k)
  if (!spanning) {
    job$graph$row_labels <- pair[1]
  } else if (pair[1] != pair[2]) {
    abort_coterie(
      "`k` differs between the modes, but this method's communities span both.",
      hint = "Give one number, or use `cluster_auto()`."
    )
  }
  c(job, k = if (spanning) pair[1] else sum(pair))
}

#' The job with its graph in memory
#' @param job A list from `start_job()`.
#' @param working A number: the bytes that the method needs beside the graph.
#' @noRd
load_job <- function(job, working) {
  if (is_store(job$graph)) job$graph <- load_store(job$graph, job$threads, working)
  job
}

#' Call a glue function on a job's graph
#' @param job A list from `start_job()`.
#' @param glue A function from `RcppExports.R` whose first arguments are `settings` and `graph`.
#' @param ... Its other arguments, and perhaps `random` for `run_engine()`.
#' @noRd
run_on_graph <- function(job, glue, ...) {
  # R does not count the engine's memory, so it would be too slow to collect the last step's garbage.
  if (is_store(job$graph) && node_count(job$graph) > 5e6) gc(FALSE)
  run_engine(glue, job$graph, ..., threads = job$threads)
}
