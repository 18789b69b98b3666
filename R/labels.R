# Labels as users give them, and as users see them.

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

#' Nodes without a label join the largest community, and are flagged
#' @param labels An integer vector of labels up to `k`, with `NA` for such nodes.
#' @param k A count.
#' @noRd
label_unreached <- function(labels, k) {
  if (!anyNA(labels)) {
    return(list(labels = labels, informed = rep(TRUE, length(labels))))
  }
  informed <- !is.na(labels)
  list(labels = replace(labels, !informed, which.max(tabulate(labels, k))), informed = informed)
}

#' A factor from its codes, without the search for levels that `factor()` makes
#' @param codes An integer vector of positions in `levels`.
#' @param levels A character vector.
#' @noRd
as_factor <- function(codes, levels) {
  structure(codes, levels = levels, class = "factor")
}

#' Labels as a factor
#' @param labels An integer vector of labels from 1 to `k`.
#' @param k A count.
#' @noRd
as_cluster <- function(labels, k) {
  as_factor(labels, as.character(seq_len(k)))
}

#' A fit's labels as a factor, under the user's names for them if it has any
#' @param labels An integer vector.
#' @param fit A `coterie_fit`.
#' @noRd
as_community <- function(labels, fit) {
  as_factor(labels, community_names(fit))
}

#' What a fit's communities are called
#' @inheritParams as_community
#' @noRd
community_names <- function(fit) {
  fit$community_names %||% as.character(seq_len(fit$k))
}
