# GML, GraphML and Pajek. igraph gets a plain UTF-8 copy of the text, since it reads no other, and since
# it takes some paths for web addresses.

#' Have igraph read a file
#' @param file A list from `inspect_file()`.
#' @param format A string: one of the three.
#' @noRd
read_through_igraph <- function(file, format) {
  text <- rawToChar(slurp_file(file))
  if (format == "graphml") file$encoding <- file$encoding %||% declared_encoding(text)
  text <- gsub("\r\n?", "\n", text, useBytes = TRUE)
  lines <- decode_text(strsplit(text, "\n", fixed = TRUE, useBytes = TRUE)[[1]], file)
  lines <- switch(format,
    pajek = check_pajek(file, lines),
    graphml = check_graphml(file, lines),
    gml = check_gml(file, lines)
  )
  copy <- tempfile()
  on.exit(unlink(copy))
  writeLines(lines, copy, useBytes = TRUE)
  # igraph warns of attributes that it cannot keep.
  g <- tryCatch(suppressWarnings(igraph::read_graph(copy, format)), error = function(error) {
    abort_file(file, "igraph cannot read it as ", quoted(format), ": ", conditionMessage(error))
  })
  if (igraph::vcount(g) == 0) abort_file(file, "It has no nodes.")
  rule <- file$weights
  attributes <- igraph::vertex_attr(g)
  named <- pick_names(attributes, if (isTRUE(rule$bipartite)) modes_of_type(attributes[["type"]]))
  for (name in setdiff(names(attributes), "type")) g <- igraph::delete_vertex_attr(g, name)
  # An error that names an edge needs the names.
  if (isTRUE(rule$bipartite) && !is.null(named$ids)) g <- igraph::set_vertex_attr(g, "name", value = named$ids)
  # GML files often call the weight `value`.
  unnamed <- rule$action == "use" && is.null(rule$name) && is.null(rule$values) && !igraph::is_weighted(g)
  if (unnamed && "value" %in% igraph::edge_attr_names(g)) {
    rule[c("name", "note")] <- list("value", "took the weights from the attribute \"value\"")
  }
  graph <- withCallingHandlers(
    graph_from_igraph(g, rule, file$threads, named$notes),
    coterie_error = function(error) abort_file(file, conditionMessage(error))
  )
  graph["nodes"] <- list(named$ids)
  graph
}

#' The encoding that an XML declaration names, unless the reader has dealt with it
#' @param text A string.
#' @noRd
declared_encoding <- function(text) {
  pattern <- "(?s)^\\s*<[?]xml[^>]*encoding=[\"']([-\\w]+)[\"'].*"
  if (grepl(pattern, text, perl = TRUE, useBytes = TRUE) && !validUTF8(text)) {
    name <- sub(pattern, "\\1", text, perl = TRUE, useBytes = TRUE)
    if (toupper(name) != "UTF-8") check_encoding(name)
  }
}

#' The lines of a GML file, unless it has a second graph, which igraph would pass over
#' @param file A list from `inspect_file()`.
#' @param lines A character vector.
#' @noRd
check_gml <- function(file, lines) {
  text <- paste(lines, collapse = "\n")
  starts <- find_all("(?m)(\"[^\"]*+\"|^\\h*#.*)(*SKIP)(*FAIL)|\\bgraph\\s*\\[", text)
  if (length(starts) > 1) abort_second_graph(file, line_at(starts[2], lines))
  lines
}

#' Where a pattern matches, in bytes, with the attribute `match.length`
#' @param pattern,text Strings.
#' @noRd
find_all <- function(pattern, text) {
  found <- gregexpr(pattern, text, perl = TRUE, useBytes = TRUE)[[1]]
  if (found[1] > 0) found else integer()
}

#' The line that holds a byte
#' @param at A numeric vector: places among the bytes of the lines, joined by line ends.
#' @param lines A character vector.
#' @noRd
line_at <- function(at, lines) {
  findInterval(at - 1, cumsum(nchar(lines, "bytes") + 1)) + 1
}

#' Refuse a file of several graphs
#' @inheritParams check_gml
#' @param line A count.
#' @noRd
abort_second_graph <- function(file, line) {
  abort_file(
    file, "Line ", format_count(line), " starts a second graph.", hint = "Save each graph in a file of its own."
  )
}

#' The first attribute that gives every node a name of its own
#' @param attributes A named list of the vertices' attributes.
#' @param modes A raw vector, or `NULL`.
#' @noRd
pick_names <- function(attributes, modes) {
  notes <- NULL
  for (field in intersect(c("name", "label", "id"), names(attributes))) {
    ids <- attributes[[field]]
    if (is.character(ids)) Encoding(ids) <- "UTF-8"
    if (!anyNA(ids) && all(nzchar(ids)) && !anyDuplicated(mode_keys(ids, modes))) {
      return(list(ids = type_file_ids(node_names(ids)), notes = notes))
    }
    if (any(!is.na(ids) & nzchar(ids))) {
      notes <- c(notes, paste0("passed over the nodes' `", field, "`, which has gaps or repeats"))
    }
  }
  list(ids = NULL, notes = notes)
}
