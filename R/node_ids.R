# Node ids keep the type that the user gave them. They are compared across objects as names.

number_pattern <- "^[-+]?([0-9]+[.]?[0-9]*|[.][0-9]+)([eE][-+]?[0-9]+)?$"

#' Ids as UTF-8 text. Equal numbers get equal names, whatever their type, and unequal ones do not.
#' @param ids A vector of ids.
#' @noRd
node_names <- function(ids) {
  if (inherits(ids, "integer64")) {
    rlang::check_installed("bit64", "to read integer64 ids.")
    return(as.character(ids))
  }
  if (is.object(ids) || is.character(ids)) {
    return(enc2utf8(as.character(ids)))
  }
  if (is.integer(ids) || fits_integer(ids)) {
    return(as.character(as.integer(ids)))
  }
  names <- sprintf(ifelse(ids == trunc(ids), "%.0f", "%.15g"), ids + 0)
  inexact <- as.numeric(names) != ids
  names[inexact] <- sprintf("%.17g", ids[inexact])
  names
}

#' Are they all whole numbers that an integer holds?
#' @param x A numeric vector with no missing value.
#' @noRd
fits_integer <- function(x) {
  all(abs(x) <= .Machine$integer.max & x == trunc(x))
}

#' Does every string spell a number?
#' @param text A character vector.
#' @noRd
all_numbers <- function(text) {
  is_number_text <- function(x) all(grepl(number_pattern, x, perl = TRUE, useBytes = TRUE))
  is_number_text(utils::head(text, 100)) && is_number_text(text)
}

#' The order of the nodes: ascending where every name is a number, and otherwise as they stand
#' @param names A character vector of distinct names.
#' @noRd
node_order <- function(names) {
  if (!all_numbers(names)) {
    return(seq_along(names))
  }
  values <- as.numeric(names)
  if (!anyDuplicated(values)) {
    return(order(values))
  }
  # Long ids can tie as doubles. Their digits then decide, and in reverse for negative ones.
  spelling <- order(order(nchar(names), names, method = "radix"))
  order(values, ifelse(values < 0, -spelling, spelling))
}

#' Refuse ids that cannot name a node
#' @param ids A vector.
#' @param place A function from a position to the words that locate it, such as "Row 3 of `x`".
#' @noRd
check_ids <- function(ids, place) {
  if (!is.atomic(ids) || !is.null(dim(ids)) || is.complex(ids) || is.raw(ids)) {
    abort_coterie("Node ids must be numbers, text or factors, not ", describe(ids), ".")
  }
  if (inherits(ids, "integer64") || is.factor(ids)) ids <- node_names(ids)
  if (anyNA(ids) || (is.character(ids) && !all(nzchar(ids)))) {
    at <- which(is.na(ids) | !nzchar(ids))[1]
    abort_coterie(place(at), " has a missing node id.", hint = "Remove it, or name the node.")
  }
  if (is.double(ids) && max(abs(range(0, unclass(ids)))) >= 2^53) {
    at <- which(abs(unclass(ids)) >= 2^53)[1]
    abort_coterie(
      place(at), " has the id ", describe(ids[at]), ", which a double may have rounded.",
      hint = "Give ids of 2^53 and more as text or as integer64."
    )
  }
}

#' Check the names of an igraph object's vertices or of a matrix's rows
#' @param names A vector, or `NULL`.
#' @param modes A raw vector, or `NULL`. Two modes may have a name in common.
#' @noRd
check_node_names <- function(names, modes = NULL) {
  if (is.null(names)) {
    return(NULL)
  }
  check_ids(names, numbered("Node"))
  if (is.character(names)) names <- enc2utf8(names)
  repeated <- anyDuplicated(mode_keys(names, modes))
  if (repeated > 0) {
    abort_coterie(
      "More than one node has the name ", quoted(node_names(names[repeated])), ".",
      hint = "Make the names unique, or remove them."
    )
  }
  unname(names)
}

#' Ids that tell the nodes of two modes apart
#' @param ids A vector.
#' @param modes A raw vector; or `NULL`, for the ids as they are.
#' @noRd
mode_keys <- function(ids, modes) {
  if (is.null(modes)) ids else 2 * match(ids, ids) + as.integer(modes)
}

#' Where each of `wanted` stands in `have`, if both have names; else `NULL`, for the same order
#' @param wanted,have Character vectors, or `NULL`.
#' @param arg A string: the argument that `have` belongs to.
#' @param modes A list of two raw vectors or `NULL`: the modes of both. They tell apart the nodes that share a name.
#' @param partial A flag: may some be absent, with `NA` for their places? It is still an error if all are.
#' @noRd
match_names <- function(wanted, have, arg, modes = list(NULL, NULL), partial = FALSE) {
  by_mode <- all(lengths(modes) > 0) && (anyDuplicated(wanted) > 0 || anyDuplicated(have) > 0)
  same_order <- identical(wanted, have) && (!by_mode || identical(modes[[1]], modes[[2]]))
  if (is.null(wanted) || is.null(have) || same_order) {
    return(NULL)
  }
  keys <- if (by_mode) Map(paste, modes, list(wanted, have)) else list(wanted, have)
  repeated <- anyDuplicated(keys[[2]])
  if (repeated > 0) {
    abort_coterie(
      "`", arg, "` has the node ", quoted(have[repeated]), " more than once.",
      hint = if (length(unlist(modes)) > 0) "Two modes share that id. Give fits, which know each node's mode."
    )
  }
  at <- match_text(keys[[1]], keys[[2]])
  if (anyNA(at) && (!partial || all(is.na(at)))) {
    absent <- wanted[is.na(at)]
    abort_coterie(
      "`", arg, "` lacks ", counted(length(absent), "node"), ", such as ", quoted(absent[1]), ".",
      hint = c(
        "Nodes are matched by name. To match by position, remove the names of one side.",
        if (!all(is.na(at))) "`shared = TRUE` compares the nodes that both have."
      )
    )
  }
  at
}

#' Where each name stands among others, or else where one that looks the same does; or `NA`
#' @param names,among Character vectors in UTF-8.
#' @noRd
match_text <- function(names, among) {
  at <- match(names, among)
  lost <- which(is.na(at) & Encoding(names) == "UTF-8")
  if (length(lost) > 0) at[lost] <- match(visible_names(names[lost]), visible_names(among))
  at
}

#' Names in the form in which those that look the same are equal
#'
#' Unicode has two spellings of an accented letter, and macOS writes the rarer one. Some characters do not show at all.
#' @param names A character vector in UTF-8.
#' @noRd
visible_names <- function(names) {
  odd <- which(Encoding(names) == "UTF-8")
  odd <- odd[validUTF8(names[odd])]
  shown <- utf8::utf8_normalize(names[odd], remove_ignorable = TRUE)
  replace(names, odd, trimws(gsub("\u00a0", " ", shown, fixed = TRUE)))
}

#' Warn of different names that look the same
#' @param ids A vector of ids, or `NULL`.
#' @noRd
warn_of_twin_names <- function(ids) {
  if (!is.character(ids) || !any(Encoding(ids) == "UTF-8")) {
    return(invisible())
  }
  names <- unique(ids)
  twins <- names[duplicated(visible_names(names))]
  if (length(twins) > 0) {
    warn_coterie(
      "The name ", quoted(twins[1]), " only seems to be another node's", if (length(twins) > 1) ", as do others",
      ". An accent is encoded in two ways, or a character does not show, so they are different nodes.",
      hint = "If they are the same nodes, pass the names through `utf8::utf8_normalize()` first."
    )
  }
}

#' Where each id stands among others, whatever their types
#' @param ids,among Vectors of ids, of any types.
#' @noRd
match_ids <- function(ids, among) {
  if (are_number_ids(list(ids, among))) match(ids, among) else match_text(node_names(ids), node_names(among))
}

#' The ids of a graph's nodes: the user's, or 1 to n where they have none
#' @param graph A `coterie_graph`, or a list from `stream_store()`.
#' @noRd
graph_ids <- function(graph) {
  graph$nodes %||% seq_len(node_count(graph))
}

#' The ids of a fit's nodes: the user's, or 1 to n where they have none
#' @param fit A `coterie_fit` or a `coterie_over_time`.
#' @noRd
fit_ids <- function(fit) {
  fit$nodes %||% seq_len(fit$vcount)
}

#' Is each of some vectors of ids made of plain numbers? Dates and integer64 are stored as numbers, but are not.
#' @param vectors A list of vectors.
#' @noRd
are_number_ids <- function(vectors) {
  all(vapply(vectors, function(ids) is.numeric(ids) && !is.object(ids), logical(1)))
}
