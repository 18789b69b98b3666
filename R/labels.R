# Labels as users give them, and the labels that a method starts from.

#' A vector of labels, named if its nodes are
#' @param x A vector, a `communities` object or a generated graph.
#' @param arg A string: the argument's name.
#' @noRd
as_labels <- function(x, arg) {
  if (inherits(x, "communities")) x <- igraph::membership(x)
  if (inherits(x, c("igraph", "coterie_graph", "coterie_store", "Matrix"))) x <- planted_labels(x)
  if (inherits(x, "membership")) x <- unclass(x)
  if (is.null(x) || !is.atomic(x) || NCOL(x) != 1) abort_argument(x, "a vector of labels or a fit", arg)
  x
}

#' The mode of each node that `as_labels()` gives a label, or `NULL` where that is not known
#' @inheritParams as_labels
#' @noRd
labelled_modes <- function(x) {
  if (inherits(x, "coterie_fit")) .subset2(x, "node_modes") else if (inherits(x, "coterie_graph")) x[["modes"]]
}

#' Labels of any type as 1, 2, ... with no gaps
#' @param labels A vector.
#' @param arg A string: the argument's name.
#' @noRd
recode_labels <- function(labels, arg) {
  if (anyNA(labels)) {
    at <- which(is.na(labels))[1]
    node <- if (is.null(names(labels))) format_count(at) else quoted(names(labels)[at])
    abort_coterie("`", arg, "` has no label for node ", node, ".")
  }
  labels <- if (inherits(labels, "integer64")) node_names(labels) else as.vector(unclass(labels))
  match(labels, unique(labels))
}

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

#' The user's labels, in node order and from 1
#' @inheritParams starting_labels
#' @param graph A `coterie_graph` or a `coterie_store`.
#' @param k A count, or `NULL` for any number of communities.
#' @param arg A string: the argument's name.
#' @noRd
given_labels <- function(init, graph, k, arg = "init") {
  labels <- as_labels(init, arg)
  modes <- list(graph[["modes"]], labelled_modes(init))
  at <- match_names(if (!is.null(graph$nodes)) node_names(graph$nodes), names(labels), arg, modes)
  if (!is.null(at)) labels <- labels[at]
  if (length(labels) != node_count(graph)) {
    abort_coterie(
      "`", arg, "` has ", counted(length(labels), "label"), ", but the graph has ",
      counted(node_count(graph), "node"), "."
    )
  }
  codes <- recode_labels(labels, arg)
  if (is.null(k)) {
    return(codes)
  }
  labels <- if (is.numeric(labels) && setequal(labels, seq_len(k))) as.integer(labels) else codes
  if (has_modes(graph)) {
    return(labels_by_mode(labels, graph, k))
  }
  if (max(labels) != k) {
    abort_coterie(
      "`init` has ", counted(max(labels), "community", "communities"), ", but `k` is ", k, "."
    )
  }
  labels
}

#' Labels as the engine takes them for two modes: none in both, and the rows' first
#' @param labels An integer vector, from 1.
#' @inheritParams given_labels
#' @return An integer vector. Where no label was in both modes, its attribute `given` has the one that each had.
#' @noRd
labels_by_mode <- function(labels, graph, k) {
  keys <- labels + max(labels) * as.integer(graph$modes)
  used <- sort(unique(keys))
  found <- c(sum(used <= max(labels)), sum(used > max(labels)))
  wanted <- c(graph$row_labels, k - graph$row_labels)
  if (any(found != wanted)) {
    abort_coterie(
      "`init` has ", counted(found[1], "community", "communities"), " of rows and ", found[2],
      " of columns, but `k` is ", wanted[1], " and ", wanted[2], "."
    )
  }
  structure(match(keys, used), given = if (max(labels) == k) (used - 1L) %% k + 1L)
}
