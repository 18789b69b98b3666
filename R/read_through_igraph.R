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
    lines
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

#' The lines of a GraphML file, once they are safe for igraph to read
#' @param file A list from `inspect_file()`.
#' @param lines A character vector.
#' @noRd
check_graphml <- function(file, lines) {
  entity <- grep("<!ENTITY", lines, fixed = TRUE)
  if (length(entity) > 0) {
    abort_file(file, "Line ", entity[1], " declares an entity, which could read other files or fill the memory.")
  }
  first <- match(TRUE, nzchar(trimws(lines)), 1)
  lines[first] <- sub("^\\s*<[?]xml[^>]*>", "", lines[first])
  lines
}

#' igraph allocates whatever the size line promises, and stops at lines that Pajek itself takes
#' @inheritParams check_graphml
#' @noRd
check_pajek <- function(file, lines) {
  for (at in grep("^\\s*[*]vertices", lines, ignore.case = TRUE)) {
    n <- max(0, suppressWarnings(as.numeric(strsplit(trimws(lines[at]), "\\s+")[[1]][-1])), na.rm = TRUE)
    job <- paste0(file$prefix, "Line ", at, " promises ", counted(n, "node"), ", which")
    if (n > .Machine$integer.max) abort_coterie(job, " is past the limit of ", format_count(2^31 - 1), ".")
    check_memory(400 * n, job, "Check that line.")
  }
  replace(trimws(lines), !nzchar(trimws(lines)) | grepl("^\\s*%", lines), "%")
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
