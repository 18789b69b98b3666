# A job is what a fitting function works on: its `graph`, `k`, `threads`, and when it `started`.

#' What every fitting function does first
#' @param x A graph in any form.
#' @param k,threads Counts, as the user gave them.
#' @param stream A flag: does the method read a store in passes? Otherwise the store is loaded.
#' @param distributed A flag, as the user gave it.
#' @param working A function of the job: the bytes that a method which loads a store needs beside it.
#' @inheritParams check_k
#' @param weights As the user gave it, or a list from `weight_rule()`.
#' @param dense_weights A flag: use a dense graph's weights, unless `weights` is set?
#' @noRd
start_job <- function(x, k, threads, stream = FALSE, distributed = FALSE,
                      working = function(job) 200 * node_count(job$graph), any_k = FALSE,
                      weights = weight_rule("cannot"), dense_weights = FALSE) {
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
  job$graph <- if (stored) {
    apply_weight_rule(stream_store(x), check_weights(weights), job$threads)
  } else if (dense_weights && is.null(weights)) {
    weighted_if_dense(x, job$threads)
  } else {
    as_coterie_graph(x, weights = weights, threads = job$threads)
  }
  job$k <- check_k(k, node_count(job$graph), any_k)
  if (is_weighted(job$graph)) {
    job$graph$weighting <- run_on_graph(job, measure_weights_cpp)
    # Equal weights say nothing.
    if (is.null(job$graph$weighting)) job$graph <- without_weights(job$graph)
  }
  if (distributed && is_store(job$graph)) job$graph$dispatch <- pass_dispatcher(job$graph, threads)
  if (stream) job else load_job(job, working(job))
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
  # R does not see the engine's memory, and would leave the last step's garbage beside it.
  if (is_store(job$graph) && node_count(job$graph) > 5e6) gc(FALSE)
  run_engine(glue, job$graph, ..., threads = job$threads)
}
