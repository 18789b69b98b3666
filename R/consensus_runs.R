# The runs of `cluster_consensus()`. A run depends on the plan and its number alone, wherever it is made.

#' All that a run needs: the `graph`, the share to `keep`, and the `options` of the engine or a `method` with its
#' `arguments`
#' @param job A list from `start_job()`.
#' @param arguments A list: those for the method, after `k`.
#' @inheritParams cluster_consensus
#' @noRd
plan_runs <- function(job, k, method, arguments, keep) {
  in_engine <- identical(method, cluster_auto) && is.null(arguments$known) && is.null(arguments$covariates) &&
    !can_have_gaps(job$graph)
  plan <- list(graph = job$graph, keep = keep, in_engine = in_engine)
  if (plan$in_engine) {
    names <- rlang::names2(arguments)
    refuse_arguments(names[!names %in% c("structure", "init", "memory", "known", "covariates", "layer")])
    structure <- check_choice(arguments$structure %||% "any", c("any", "communities", "blocks"), arg = "structure")
    options <- auto_options(job, structure, arguments$init, check_budget(arguments$memory %||% 2e9))
    return(c(plan, list(options = with_wanted(options, wanted_numbers(k, job, TRUE), job))))
  }
  if (is_own_method(method)) {
    graph <- job$graph
    kind <- list(weights = is_weighted(graph), directed = has_direction(graph), bipartite = has_modes(graph))
    arguments <- c(arguments, kind[names(kind) %in% names(formals(method))])
  }
  if (passes_k(method, k)) arguments <- c(list(k), arguments)
  c(plan, list(method = method, arguments = arguments))
}

#' Make runs in this process
#' @param plan A list from `plan_runs()`, with the seed of the `series` of thinned graphs, and the runs' own `seeds`.
#' @param runs An integer vector of consecutive numbers.
#' @param threads A count.
#' @return A list as from `hold_back()`. Its value has a list for each run: the `labels` and their `structure`, and
#'   perhaps the communities' `names` and the `algorithm`.
#' @noRd
make_runs <- function(plan, runs, threads) {
  if (plan$in_engine) {
    plan$options$memory_limit <- memory_limit()
    return(list(value = run_engine(
      auto_runs_cpp, plan$graph, plan$options, plan$keep, plan$series, runs[1], plan$seeds[runs], threads = threads
    )))
  }
  rlang::local_options(coterie.threads = threads)
  held <- hold_back(lapply(runs, function(run) with_own_seed(plan$seeds[run], run_method(plan, run, threads))))
  # A method's messages describe a thinned copy and not the user's graph, so they are dropped.
  held[names(held) != "messages"]
}

#' Thin the graph, and fit it with a method in R
#' @inheritParams make_runs
#' @param run A count.
#' @noRd
run_method <- function(plan, run, threads) {
  lists <- run_engine(thin_edges_cpp, plan$graph, plan$keep, plan$series, run, threads = threads)
  graph <- new_graph(lists, plan$graph$nodes)
  graph$points <- plan$graph[["points"]]
  n <- node_count(graph)
  if (!is_own_method(plan$method)) graph <- graph_to_igraph(graph, threads)
  method <- plan$method
  fit <- rlang::inject(method(graph, !!!plan$arguments))
  labels <- method_labels(fit, n)
  codes <- recode_labels(labels, "method")
  field <- function(name) .subset2(fit, name)
  list(
    labels = codes, structure = field("structure") %||% "communities", names = field("community_names")[unique(labels)],
    algorithm = sub(":.*", "", field("algorithm") %||% "another method")
  )
}

#' Make runs on future's workers
#' @inheritParams make_runs
#' @param threads A count for each worker, or `NULL` for its share of this session's cores.
#' @noRd
runs_on_workers <- function(plan, threads) {
  runs <- length(plan$seeds)
  workers <- min(future::nbrOfWorkers(), runs)
  shares <- unname(split(seq_len(runs), sort(rep_len(seq_len(workers), runs))))
  request <- c(worker_settings(threads), list(plan = plan, alone = FALSE))
  request$peers <- rep(request$session$pools, workers)
  requests <- lapply(shares, function(share) c(request, list(share = range(share))))
  replies <- with_own_seed(NULL, run_shares(requests, "serve_runs", "runs"))
  part <- function(name) do.call(c, lapply(replies, `[[`, name))
  list(value = part("value"), warnings = part("warnings"))
}

#' Make a share of the runs, on a worker
#' @param request A list: the `plan`, the first and last run of its `share`, and settings.
#' @noRd
serve_runs <- function(request) {
  check_build(request)
  rlang::local_options(coterie.simd = request$simd, coterie.progress = FALSE)
  make_runs(request$plan, request$share[1]:request$share[2], worker_threads(request, core_pools()))
}
