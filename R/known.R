# The `known` argument: the communities of some nodes, and the user's names for them.

#' The known class of each node
#' @param known The value that the user gave, or `NULL`.
#' @param graph A `coterie_graph` or a `coterie_store`.
#' @return A factor in node order, with `NA` for the other nodes; or `NULL` if no node is known.
#' @noRd
known_classes <- function(known, graph) {
  if (is.null(known)) {
    return(NULL)
  }
  modes <- if (is.data.frame(known)) modes_of_rows(known) else labelled_modes(known)
  if (is.data.frame(known) || is.matrix(known)) known <- known_from_table(as.data.frame(known))
  if (inherits(known, "communities")) known <- as_labels(known, "known")
  if (!is.atomic(known) || is.complex(known) || is.raw(known)) {
    abort_argument(known, "a vector of labels, or a table of nodes and their labels", "known")
  }
  at <- if (is.null(names(known))) seq_along(known) else locate_known(names(known), modes, graph)
  if (is.null(names(known)) && length(known) != node_count(graph)) {
    abort_coterie(
      "`known` has ", counted(length(known), "label"), ", but the graph has ", counted(node_count(graph), "node"), ".",
      hint = "Give one for each node, with `NA` where it is unknown, or name the known nodes."
    )
  }
  given <- !is.na(at) & !is.na(known) & nzchar(as.character(known))
  if (!any(given)) {
    return(NULL)
  }
  values <- unname(unclass(known)[given])
  text <- if (is.factor(known) || is.logical(known)) as.character(known[given]) else node_names(known[given])
  levels <- unique(text[order(values, method = "radix")])
  codes <- replace(rep(NA_integer_, node_count(graph)), at[given], match(text, levels))
  clash <- which(codes[at[given]] != match(text, levels))[1]
  if (!is.na(clash)) abort_coterie("`known` gives the node ", quoted(names(known)[given][clash]), " two labels.")
  structure(codes, levels = levels, class = "factor")
}

#' A table of nodes and their labels as a named vector
#' @param table A data frame.
#' @noRd
known_from_table <- function(table) {
  node <- match(TRUE, plain_titles(names(table)) %in% c("node", "name", "id"), 1)
  titled <- plain_titles(names(table)) %in% c("label", "class", "cluster", "community")
  label <- if (ncol(table) == 2) 3 - node else match(TRUE, titled)
  if (is.na(label) || label == node) {
    abort_coterie("A table of `known` labels needs two columns: the nodes, and their labels.")
  }
  check_ids(table[[node]], function(row) paste("Row", format_count(row), "of `known`"))
  stats::setNames(table[[label]], node_names(table[[node]]))
}

#' The mode of each node in a table of known labels, from a column such as `augment()` gives; or `NULL`
#' @inheritParams known_from_table
#' @noRd
modes_of_rows <- function(table) {
  modes <- match(as.character(unlist(table[match("mode", plain_titles(names(table)), 0)])), c("row", "column"))
  if (length(modes) > 0 && !anyNA(modes)) as.raw(modes - 1L)
}

#' The positions of the nodes that `known` names, with `NA` for those that the graph lacks
#' @param names A character vector.
#' @param modes A raw vector with the mode of each, or `NULL`.
#' @inheritParams known_classes
#' @noRd
locate_known <- function(names, modes, graph) {
  all <- node_names(graph_ids(graph))
  keys <- enc2utf8(names)
  if (!is.null(modes) && has_modes(graph) && anyDuplicated(all) > 0) {
    all <- paste(graph$modes, all)
    keys <- paste(modes, keys)
  }
  if (identical(keys, all)) {
    return(seq_along(all))
  }
  at <- match_text(keys, all)
  if (anyNA(at)) {
    (if (all(is.na(at))) abort_coterie else inform_coterie)(
      "`known` names ", counted(sum(is.na(at)), "node"), " that the graph lacks, such as ", quoted(names[is.na(at)][1]),
      if (all(is.na(at))) ", and no other." else ". Only the others are used."
    )
  }
  shared <- intersect(all[at], all[duplicated(all)])
  if (length(shared) > 0) {
    abort_coterie(
      "`known` names ", quoted(shared[1]), ", which is both a row and a column.",
      hint = "Give a table with a column \"mode\" that says \"row\" or \"column\", or a label or `NA` for each node."
    )
  }
  at
}

#' The number of known classes in each mode
#' @param classes A factor from `known_classes()`.
#' @inheritParams known_classes
#' @noRd
count_classes <- function(classes, graph) {
  sides <- if (has_modes(graph)) split(classes, as_mode(graph$modes)) else list(classes)
  vapply(sides, function(own) sum(tabulate(own) > 0), integer(1), USE.NAMES = FALSE)
}

#' The number of communities in each mode: its known classes, and those of `labels` in which no node is known
#' @inheritParams count_classes
#' @param labels An integer vector, from a fit that did not use the known labels.
#' @noRd
count_with_known <- function(classes, labels, graph) {
  mode <- if (has_modes(graph)) as_mode(graph$modes) else rep(1L, length(labels))
  unnamed <- vapply(split(seq_along(labels), mode), function(nodes) {
    length(setdiff(labels[nodes], labels[nodes][!is.na(classes[nodes])]))
  }, integer(1), USE.NAMES = FALSE)
  count_classes(classes, graph) + unnamed
}

#' The known classes as the engine's labels
#' @inheritParams count_classes
#' @param job A list from `start_job()`.
#' @return A list: the `labels`, with `NA` for the other nodes; the `names` of all k, with `NA` for those that no known
#'   node has; and whether the classes are those labels themselves, `as_numbered`.
#' @noRd
known_labels <- function(classes, job) {
  if (is.null(classes)) {
    return(NULL)
  }
  graph <- job$graph
  room <- diff(c(0, graph$row_labels, job$k))
  found <- count_classes(classes, graph)
  over <- which(found > room)[1]
  if (!is.na(over)) {
    abort_coterie(
      "`known` has ", found[over], " classes", if (has_modes(graph)) c(" of rows", " of columns")[over],
      ", but `k` is ",
      room[over], ".",
      hint = "Raise `k`, or join some classes."
    )
  }
  as_numbered <- !has_modes(graph) && all(levels(classes) %in% seq_len(job$k))
  labels <- if (as_numbered) as.integer(levels(classes))[classes] else as.integer(classes)
  for (mode in seq_along(room)[has_modes(graph)]) {
    own <- as.integer(graph$modes) + 1L == mode
    labels[own] <- match(labels[own], sort(unique(labels[own]))) + c(0L, graph$row_labels)[mode]
  }
  list(labels = labels, names = as.character(classes)[match(seq_len(job$k), labels)], as_numbered = as_numbered)
}

#' An engine's result, with the communities in the order that the known labels ask for
#' @param result A list for `new_fit()`.
#' @param known A list from `known_labels()`, or `NULL`.
#' @param k A count.
#' @noRd
order_by_known <- function(result, known, k) {
  if (is.null(known)) {
    return(result)
  }
  sizes <- tabulate(result$labels, k)
  order <- order(-sizes)
  # A community that the user numbered keeps its number, and the others fill the places between by size.
  if (known$as_numbered) order <- replace(seq_len(k), is.na(known$names), order[is.na(known$names[order])])
  result$order <- order[sizes[order] > 0]
  result$known <- known
  result$columns$.known <- !is.na(known$labels)
  result
}

#' Give a fit's communities the user's names, and mark the known nodes as informed
#' @param fit A list of a fit's fields.
#' @param result A list from `order_by_known()`.
#' @noRd
name_communities <- function(fit, result) {
  names <- result$known$names[result$order]
  unnamed <- is.na(names)
  free <- if (result$known$as_numbered) as.character(result$order) else paste("other", cumsum(unnamed))
  names[unnamed] <- free[unnamed]
  # A class that occurs in both modes is two communities, so their names say which mode.
  twice <- names %in% names[duplicated(names)] & !is.null(fit$community_modes)
  names[twice] <- paste0(names, " (", as_mode(fit$community_modes %||% raw(fit$k)), "s)")[twice]
  fit$community_names <- make.unique(names, " ")
  fit$informed[result$columns$.known] <- TRUE
  fit
}

#' The known labels for the engine, once it is clear that every wanted number of communities can hold them
#' @param classes A factor from `known_classes()`.
#' @param job A list from `start_job()`.
#' @param wanted A list from `wanted_numbers()`.
#' @noRd
hold_known <- function(classes, job, wanted) {
  most <- max(vapply(wanted, sum, integer(1)))
  if (most > max_communities) {
    abort_coterie(
      "With `known` there can be at most ", format_count(max_communities), " communities, not ", most, ".",
      hint = "Give a smaller `k`."
    )
  }
  bytes <- belief_bytes_cpp(node_count(job$graph), edge_count(job$graph), most)
  if (is_store(job$graph)) bytes <- bytes + store_bytes(job$graph)
  check_memory(bytes, "Belief propagation, which `known` needs,", "Use `cluster_pl()` without it.")
  labels <- unique(lapply(wanted, function(k) known_labels(classes, with_k(job, k))$labels))
  if (length(labels) > 1) {
    abort_coterie("The classes in `known` would be numbered anew for each `k`.", hint = "Give one `k` at a time.")
  }
  labels[[1]]
}
