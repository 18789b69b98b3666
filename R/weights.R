# The `weights` argument, and the weights of an input on their way into a graph.

#' Check the `weights` argument
#' @param weights The value that the user gave, or a list from `weight_rule()`.
#' @return A list from `weight_rule()`.
#' @noRd
check_weights <- function(weights) {
  if (inherits(weights, "coterie_weight_rule")) {
    weights
  } else if (is.null(weights)) {
    weight_rule("unset")
  } else if (identical(weights, FALSE) || identical(weights, NA)) {
    weight_rule("ignore")
  } else if (isTRUE(weights) || rlang::is_string(weights)) {
    weight_rule("use", name = if (is.character(weights)) weights)
  } else if (is.numeric(weights) && is.null(dim(weights))) {
    weight_rule("use", values = weights)
  } else {
    abort_argument(weights, "TRUE, FALSE, the name of a column or a number for each edge", "weights")
  }
}

#' What to do with an input's weights
#' @param action A string. `"use"` needs weights, and `"prefer"` takes them if there are any. `"unset"` keeps
#'   only those of a graph or store of this package. `"ignore"` drops them in silence, and `"cannot"` says that
#'   the method has no use for them.
#' @param name A string or `NULL`: their column or attribute.
#' @param values A numeric vector or `NULL`: the weights themselves.
#' @param note A string or `NULL`, for the one message.
#' @noRd
weight_rule <- function(action, name = NULL, values = NULL, note = NULL) {
  structure(
    list(action = action, keep = action %in% c("use", "prefer"), name = name, values = values, note = note),
    class = "coterie_weight_rule"
  )
}

#' Stop if weights were asked for and the input has none
#' @param rule A list from `weight_rule()`.
#' @param what A string that starts a sentence.
#' @noRd
check_none_needed <- function(rule, what) {
  if (rule$action == "use") {
    abort_coterie(
      what, " has no weights", if (!is.null(rule$name)) paste0(" called ", quoted(rule$name)), ".",
      hint = "Give their name or a number for each edge as `weights`, or leave it unset."
    )
  }
}

#' The weights of a list of edges, as the engine takes them
#' @param own The input's own weights: a vector of any type, or `NULL`.
#' @param rule A list from `weight_rule()`.
#' @param edges A count.
#' @param what A string: what messages call the input.
#' @param place A function from an edge's number to the words that locate it.
#' @return A list: the `values` as doubles, or none; whether to `keep` them; and whether the edges are `directed`. Where
#'   the weights are to count repeats, it also says what they are `counted_in`.
#' @noRd
edge_weights <- function(own, rule, edges, what, place = numbered("Edge")) {
  given <- rule$values %||% own
  directed <- isTRUE(rule$directed)
  if (is.null(given) && counts_repeats(rule)) {
    return(list(values = rep(1, edges), keep = TRUE, directed = directed, counted_in = what))
  }
  if (is.null(given)) {
    check_none_needed(rule, what)
    return(list(values = double(), keep = FALSE, directed = directed))
  }
  if (length(given) != edges) {
    if (!rule$keep) {
      return(list(values = rep(NA_real_, edges), keep = FALSE, directed = directed))
    }
    abort_coterie("There are ", counted(length(given), "weight"), " for ", counted(edges, "edge"), ".")
  }
  values <- weight_values(given)
  if (rule$keep && edges > 0) check_weight_values(values, given, place)
  list(values = values, keep = rule$keep, directed = directed)
}

#' Stop at a weight that cannot be used, and warn of one that may have been misread
#' @param values A numeric vector from `weight_values()`.
#' @param given The vector that those came from.
#' @inheritParams edge_weights
#' @noRd
check_weight_values <- function(values, given, place) {
  if (anyNA(values) || min(values) < 0 || max(values) == Inf) {
    at <- which(!is.finite(values) | values < 0)[1]
    hint <- if (isTRUE(values[at] < 0)) "Keep only the edges with positive weights." else "It must be a finite number."
    abort_coterie(place(at), " has the weight ", describe(as.vector(given[[at]])), ".", hint = hint)
  }
  if (is.character(given) || is.factor(given)) check_number_marks(as.character(given), place)
}

#' Does the rule ask for weights that the repeats of each edge can stand for, if the input has no others?
#' @inheritParams check_none_needed
#' @noRd
counts_repeats <- function(rule) {
  rule$action == "use" && is.null(rule$name) && is.null(rule$values)
}

#' The note that repeats were counted for weights, or `NULL` if they were not. Without any, the input has no weights.
#' @param built A list with the count of `repeats`.
#' @param weights A list that may say what they were `counted_in`, as `edge_weights()` returns it.
#' @noRd
note_on_counts <- function(built, weights) {
  if (is.null(weights$counted_in)) {
    return(NULL)
  }
  if (built$repeats == 0) check_none_needed(weight_rule("use"), weights$counted_in)
  "weighed each edge by how often it occurs"
}

#' Weights of any type as doubles, with `NA` or `NaN` for those that are no number
#' @param weights A vector or a list.
#' @noRd
weight_values <- function(weights) {
  if (is.list(weights)) {
    vapply(weights, function(each) if (is_number(each)) as.double(each) else NaN, double(1))
  } else if (is.character(weights) || is.factor(weights)) {
    distinct <- unique(weights)
    cell_values(trimws(as.character(distinct)))[match(weights, distinct)]
  } else if (is.complex(weights) || is.raw(weights)) {
    rep(NaN, length(weights))
  } else {
    as.double(weights)
  }
}

#' A graph or store of this package, with the weights that the rule leaves it
#' @param graph A `coterie_graph`, or a list from `stream_store()`.
#' @param rule A list from `weight_rule()`.
#' @param threads A count.
#' @noRd
apply_weight_rule <- function(graph, rule, threads) {
  if (!is.null(rule$values)) {
    if (is_store(graph)) graph <- load_store(graph, threads)
    ends <- matrix(run_engine(edge_ends_cpp, graph, threads = threads), ncol = 2, byrow = TRUE)
    weights <- edge_weights(NULL, rule, nrow(ends), "The graph")
    weights$directed <- has_direction(graph)
    built <- run_engine(graph_from_positions_cpp, ends, node_count(graph), weights, threads = threads)
    report_changes(built, rule)
    return(new_graph(c(built$lists, list(modes = graph[["modes"]])), graph$nodes, graph$planted))
  }
  if (!is_weighted(graph) || !(rule$name %||% "weight") == "weight") check_none_needed(rule, "The graph")
  if (!is_weighted(graph) || !rule$action %in% c("ignore", "cannot")) {
    return(graph)
  }
  report_changes(c(no_changes, others = graph[["arc_count"]] %||% edge_count(graph)), rule)
  without(graph, "weights")
}

#' Does it have weights that are in use?
#' @param graph A `coterie_graph` or a `coterie_store`.
#' @noRd
is_weighted <- function(graph) {
  !is.null(graph[["weight_unit"]])
}

#' Convert a graph, and use its weights if over half of all pairs are edges
#'
#' Such a graph says next to nothing without them. Its density is known only once it is converted, so what
#' the first conversion has to say is held back until it is clear that there will be no second.
#' @param x A graph in any form.
#' @param rule A list from `input_rule()` whose weights are unset.
#' @param threads A count.
#' @param ... Any of the `reading_arguments`.
#' @noRd
weighted_if_dense <- function(x, rule, threads, ...) {
  first <- hold_back(as_coterie_graph(x, ..., weights = rule, threads = threads))
  graph <- first$value
  pairs <- if (has_modes(graph)) prod(tabulate(as_mode(graph$modes), 2)) else choose(node_count(graph), 2)
  if (any(vapply(first$messages, `[[`, logical(1), "ignored_weights")) && edge_count(graph) > pairs / 2) {
    note <- "used the weights, since over half of all pairs are edges"
    rule <- with_weight_rule(rule, weight_rule("prefer", note = note))
    # Weights that cannot be used stay ignored, as they would on a sparser graph.
    weighted <- tryCatch(
      as_coterie_graph(x, ..., weights = rule, threads = threads),
      coterie_error = function(error) NULL
    )
    if (!is.null(weighted)) {
      return(weighted)
    }
  }
  release(first)
}

#' The advice for distances, which are not weights
#' @noRd
distance_hint <- function() {
  paste(
    "A large weight must mean near. Join each point to its 10 or so nearest neighbours,",
    "as `vignette(\"weights\", \"coterie\")` shows."
  )
}

#' Warn of a full matrix that obeys the triangle inequality, and so probably holds distances
#' @param x A symmetric matrix with no zero off its diagonal.
#' @noRd
warn_of_distances <- function(x) {
  some <- unique(round(seq(1, nrow(x), length.out = 60)))
  d <- as.matrix(x[some, some])
  apart <- d[upper.tri(d)]
  # Values within a factor of 2 obey it whatever they are, and few values may do so by chance.
  if (nrow(d) < 8 || any(diag(d) != 0) || max(apart) <= 2 * min(apart)) {
    return(invisible())
  }
  if (all(vapply(seq_len(nrow(d)), function(via) all(d <= (1 + 1e-6) * outer(d[, via], d[via, ], "+")), logical(1)))) {
    warn_coterie("The matrix looks like one of distances, and not of weights.", hint = distance_hint())
  }
}
