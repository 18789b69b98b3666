# What GML, GraphML and GEXF have in common: nodes and edges are items with named attributes, and may be nested.

# The XML parser allows no more than this, and GML is held to the same.
deepest_nesting <- 256L

#' List a file of such items
#' @param file A list from `inspect_file()`.
#' @param ids A character vector: the id by which the edges know each node.
#' @param nodes,edges Lists with the `names` of the items' attributes, and a function that gives the `values` of one as
#'   text, with `NA` for the items that lack it.
#' @inheritParams new_listing
#' @noRd
list_items <- function(file, ids, ends, directed, nodes, edges, place = numbered("Edge")) {
  of_nodes <- function(name) if (name %in% nodes$names) nodes$values(name)
  type <- typed_values(of_nodes("type") %||% of_nodes("bipartite"))
  candidates <- list(name = of_nodes("name"), label = of_nodes("label"), id = of_nodes("id"), id = ids)
  named <- pick_names(candidates, type, file)
  rule <- file$weights
  weight <- weight_attribute(edges$names, rule)
  # GML files often call the weight `value`.
  as_value <- is.null(weight) && rule$action == "use" && is.null(c(rule$name, rule$values)) && "value" %in% edges$names
  weights <- if (as_value || !is.null(weight)) edges$values(weight %||% "value")
  new_listing(
    length(ids), ends, named$ids, if (!all(is.na(weights))) or_one(weights), directed, type, place,
    c(named$notes, if (as_value) "took the weights from the attribute \"value\"")
  )
}

#' Weights as text, with 1 for the edges that have none
#' @param weights A character vector.
#' @noRd
or_one <- function(weights) {
  replace(weights, is.na(weights), "1")
}

#' Text as flags or as numbers, if all of it is one or the other
#' @param text A character vector, or `NULL`.
#' @noRd
typed_values <- function(text) {
  given <- text[!is.na(text)]
  if (length(given) == 0) {
    NULL
  } else if (all(tolower(given) %in% c("true", "false"))) {
    tolower(text) == "true"
  } else if (all_numbers(given)) {
    as.numeric(text)
  } else {
    text
  }
}

#' Text in which equal numbers are spelt alike, as "1.0" and "1" are. Longer numbers than a double holds stay as typed.
#' @param text A character vector.
#' @noRd
respell_numbers <- function(text) {
  at <- which(grepl(number_pattern, text, perl = TRUE) & !grepl("^(0|-?[1-9][0-9]*)$", text, perl = TRUE))
  at <- at[abs(as.numeric(text[at])) < 2^53]
  replace(text, at, node_names(as.numeric(text[at])))
}

#' The first attribute that gives every node a name of its own
#' @param candidates A named list of character vectors or `NULL`.
#' @inheritParams new_listing
#' @inheritParams list_items
#' @return A list: the `ids` or `NULL`, and `notes` on the attributes that were passed over.
#' @noRd
pick_names <- function(candidates, type, file) {
  modes <- if (isTRUE(file$weights$bipartite)) naming_file(file, modes_of_type(type))
  notes <- NULL
  for (i in which(lengths(candidates) > 0)) {
    ids <- candidates[[i]]
    if (!anyNA(ids) && all(nzchar(ids)) && !anyDuplicated(mode_keys(ids, modes))) {
      return(list(ids = type_file_ids(ids), notes = notes))
    }
    if (any(!is.na(ids) & nzchar(ids))) {
      notes <- c(notes, paste0("passed over the nodes' `", names(candidates)[i], "`, which has gaps or repeats"))
    }
  }
  list(ids = NULL, notes = notes)
}

#' Refuse a file of several graphs
#' @inheritParams list_items
#' @param line A count.
#' @noRd
abort_second_graph <- function(file, line) {
  abort_file(file, at_line(line), " starts a second graph.", hint = "Save each graph in a file of its own.")
}

#' Refuse a file that is nested too deep
#' @inheritParams list_items
#' @noRd
abort_nesting <- function(file) {
  abort_file(
    file, "It is nested more than ", deepest_nesting, " levels deep, which is the limit.",
    hint = "Export the graph without its groups."
  )
}
