# The `init` argument: the labels that a method starts from.

#' The labels that `init` stands for
#' @param init A string, a vector of labels or a fit, as the user gave it.
#' @param job A list from `start_job()`.
#' @return A list: `labels`, `converged`, and `name`, which describes the start.
#' @noRd
starting_labels <- function(init, job) {
  if (!is.character(init) || length(init) != 1 || !is.null(names(init))) {
    return(list(labels = given_start(init, job, job$k), converged = TRUE, name = "given labels"))
  }
  init <- check_choice(init, c(spectral_methods, "degrees"))
  if (init == "degrees") {
    labels <- run_on_graph(job, degree_start_cpp, job$k, random = TRUE)
    return(list(labels = labels, converged = TRUE, name = init))
  }
  options <- spectral_options(init, node_count(job$graph))
  start <- run_on_graph(job, spectral_start_cpp, job$k, options, random = TRUE)
  c(start, list(name = init))
}

#' The user's starting labels, as `given_labels()` returns them. They may be those of a graph whose nodes have changed.
#' @inheritParams starting_labels
#' @inheritParams given_labels
#' @noRd
given_start <- function(init, job, k) {
  graph <- job$graph
  labels <- as_labels(init, "init")
  modes <- list(graph[["modes"]], labelled_modes(init))
  at <- match_names(if (!is.null(graph$nodes)) node_names(graph$nodes), names(labels), "init", modes, partial = TRUE)
  new <- sum(is.na(at))
  gone <- length(labels) - (length(at) - new)
  if (is.null(at) || new + gone == 0) {
    return(given_labels(init, graph, k))
  }
  inform_coterie("`init` ", join_words(c(
    if (gone > 0) paste("has", counted(gone, "node"), "that the graph lacks"),
    if (new > 0) paste0("lacks ", counted(new, "node"), ", for which a start is guessed")
  )), ".")
  if (new == 0) {
    return(given_labels(init, graph, k))
  }
  shared <- labels[at[!is.na(at)]]
  codes <- replace(at, !is.na(at), recode_labels(shared, "init"))
  # A store's edges are not at hand, so its new nodes start in the largest community.
  edges <- if (is_store(graph)) list(offsets = integer(length(at) + 1), neighbors = integer(), modes = modes[[1]])
  codes <- run_engine(fill_labels_cpp, edges %||% graph, codes, threads = job$threads)
  filled <- unname(shared[!duplicated(shared)])[codes]
  given_labels(if (anyNA(filled)) codes else filled, graph, k)
}
