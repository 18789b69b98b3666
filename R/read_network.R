#' Read a network from a file: CSV edge lists, GraphML, GML, Pajek and more
#'
#' @description
#' Use `read_network()` to import a graph from a file, gzipped or not. It works out the format from the file itself, and
#' returns a `coterie_graph`. Every fitting function also takes a path directly. For an edge list that is larger than
#' memory, use [write_graph_store()].
#'
#' @section Formats:
#' These are the values of `format`, and how each is recognised without it.
#'
#' * `"edges"`: an edge list, such as a CSV or TSV file. Each row is an edge, and may have further columns. Fields are
#'   separated by commas, tabs, semicolons, bars or spaces. A file in no other format is read as this.
#' * `"adjacency"`: an adjacency matrix as a square table, or with `bipartite = TRUE` any table of counts. An empty cell
#'   is no edge. Recognised by its shape.
#' * `"adjacency_list"`: each row has a node, and then all its neighbours. Recognised by the ending `.adjlist`.
#' * `"metis"`: METIS, with a row of sizes and then the neighbours of each node in turn. Recognised by the ending
#'   `.metis` or `.graph`.
#' * `"sif"`: Cytoscape's rows of a node, a relation and any number of nodes. Recognised by the ending `.sif`.
#' * `"matrix_market"`: Matrix Market, as coordinates or as an array. Its nodes have no names. Recognised by its first
#'   line.
#' * `"pajek"`: a Pajek network or project, with edges as pairs, lists or matrices. Recognised by `*Vertices`.
#' * `"dl"`: UCINET's full and half matrices, edge lists and node lists. Recognised by `DL`.
#' * `"gml"`, `"graphml"` and `"gexf"` (Gephi's format): the nodes are named by the first of `name`, `label` and `id`
#'   that all of them have and no two share. Recognised by how the file starts.
#'
#' An adjacency list or a METIS file with another ending could also be an edge list, so it needs `format`.
#'
#' @section Assumptions:
#' As in [as_coterie_graph()], the graph is made simple, and weights, direction and two modes are kept only on request.
#' One message says what that changed.
#'
#' Blank rows, comments, a title, a byte-order mark, spaces around names and the kind of line end make no difference.
#' Where a file could be read in two ways, an error names the line, and the argument that settles it.
#'
#' @section Edge lists:
#' * **The header.** The first row is a header if it has usual titles (`from` and `to`, `Source` and `Target`, `node1`
#'   and `node2`, and so on), or if it is text above columns of numbers. It is an edge if one of its names occurs again.
#'   If neither holds, an error asks for `header`. A header may start with `#` or `%`.
#' * **The two ends** are found as in a data frame; see [as_coterie_graph()].
#' * **Ids** stay as typed: `007` and `7` are two nodes, and `NA` is a name. If every id is a plain integer they are
#'   returned as numbers, unless a double would round them. There is a warning for ids that a spreadsheet seems to have
#'   rounded, such as `7.31401E+17`.
#' * **The nodes' order** is ascending if every id is a number, and otherwise that of first appearance.
#' * **Weights** may have a decimal comma or an exponent. Where they are used, one that is empty or not a number is an
#'   error that names its line. There is a warning if their commas or points may be thousands separators.
#' * **NetworkX's attributes** may end a row, as in `{'weight': 4}`. `weights` can name one of their keys.
#'
#' @section Other formats:
#' In Pajek, DL, GML, GraphML and GEXF files:
#'
#' * An edge without a value has the weight 1, or the default that the file declares.
#' * If only some edges have a direction, `directed = TRUE` makes the others go both ways.
#' * Nested graphs, several relations, and the edges of all times are joined into one graph.
#' * A hyperedge or a second graph is an error.
#' * With `bipartite = TRUE`, the nodes' attribute `type` or `bipartite` gives their modes.
#'
#' A KONECT file that starts with `% bip`, and a DL file with different rows and columns, number each mode's nodes from
#' 1. They are read as bipartite unless `bipartite = FALSE`. Matrix Market coordinates may have their size in a comment,
#' or not state it.
#'
#' @section Limits:
#' * Edge lists and Matrix Market coordinates may have any size, with up to 16 MB in a line.
#' * The other formats are read whole, up to 1 GB of text. They need 30 to 50 times their size in memory, and are
#'   refused if that is over the limit; see [coterie-package].
#' * GML, GraphML and GEXF may be nested 256 levels deep.
#' * An XML file may have 10 million edges, and 10 MB in one piece of text. It may not declare entities.
#'
#' The time to read a file is in proportion to its size. GraphML and GEXF are much slower than the other formats, so
#' save a large graph that you read often as an edge list.
#'
#' @param path A string: the file.
#' @param ... Must be empty: the arguments after it are given by name.
#' @param format A string: one of the formats below. `NULL` works it out.
#' @param header `TRUE` or `FALSE`: does the first row hold the columns' titles? `NULL` works it out.
#' @param from,to A string or a number each: the columns that hold the two ends. By default they are found as
#'   in [as_coterie_graph()].
#' @param sep A string of one character that separates the fields; `" "` stands for any run of
#'   spaces and tabs. `NULL` works it out.
#' @param comment A string of the characters that start a comment line, or `""` for none. `NULL`
#'   takes `#` and `%`, but stops at a comment that could be an edge, such as `#rstats,#stats`.
#' @param encoding A string: the names' encoding, as [iconv()] calls it. `NULL` recognises UTF-8 and
#'   UTF-16, and takes other text as Windows-1252, which includes Latin-1.
#' @inheritParams as_coterie_graph
#' @return A `coterie_graph`; see [as_coterie_graph()].
#' @family functions for graph input
#' @concept import
#' @concept edge list
#' @concept CSV
#' @concept GraphML
#' @concept GEXF
#' @concept Gephi
#' @concept Pajek
#' @concept UCINET
#' @concept Matrix Market
#' @concept NetworkX
#' @concept Cytoscape
#' @examples
#' path <- tempfile(fileext = ".csv")
#' writeLines(c("from,to", "Ada,Bo", "Bo,Cy", "Cy,Ada", "Cy,\"Dee, Jr\""), path)
#' read_network(path)
#' @export
read_network <- function(path, ..., format = NULL, header = NULL, from = NULL, to = NULL, sep = NULL,
                         comment = NULL, encoding = NULL, weights = NULL, directed = NULL, bipartite = NULL,
                         threads = NULL) {
  check_dots_empty(...)
  if (missing(path)) abort_coterie("`path` is missing.", hint = "Give the path of a file.")
  read_inspected(inspect_file(
    path,
    format = format, header = header, from = from, to = to, sep = sep, comment = comment, encoding = encoding,
    weights = input_rule(weights, directed, bipartite), threads = threads
  ))
}

#' What the start of a file says
#' @inheritParams read_network
#' @param part A flag: is this one of several edge files? It may then have no rows, and gives `NULL`.
#' @return A list: its `path`, `format`, `encoding`, the `prefix` of errors, `threads`, the rule for its
#'   `weights`, the user's `request`, the `start` of its text, and the first `rows` if it is delimited.
#' @noRd
inspect_file <- function(path, ..., format = NULL, header = NULL, from = NULL, to = NULL, sep = NULL,
                         comment = NULL, encoding = NULL, weights = NULL, threads = NULL, part = FALSE) {
  check_dots_empty(...)
  file <- list(
    path = check_path(path), prefix = paste0("Cannot read ", quoted(path), ". "),
    encoding = check_encoding(encoding), weights = check_weights(weights), threads = resolve_threads(threads)
  )
  file$request <- list(
    header = check_flag(header, null = TRUE), from = from, to = to, sep = check_separator(sep),
    comment = check_string(comment, null = TRUE), weights = file$weights$name
  )
  if (!is.null(format)) check_choice(format, file_formats)
  file$request$format <- format
  if (!is.null(from) || !is.null(to)) format <- format %||% "edges"
  file$start <- peek_file(file)
  format <- format %||% marked_format(file)
  if (part && has_no_rows(file)) {
    return(NULL)
  }
  # KONECT numbers the nodes of each mode from 1.
  if (starts_with_text(file, "^\\s*+%\\h*+bip\\b")) file <- with_stated_modes(file, "The file starts with \"% bip\"")
  if (is.null(format) || format %in% c("edges", "adjacency")) file$rows <- sample_rows(file)
  if (is.null(format) && part && !could_be_lists(file$rows)) format <- "edges"
  file$format <- format %||% table_format(file, drop_empty_margins(file$rows))
  file
}

#' Is the file blank?
#' @param file A list from `inspect_file()`, as far as its `start`.
#' @noRd
has_no_rows <- function(file) {
  file$start$complete && all(file$start$bytes %in% charToRaw(" \t\r\n"))
}

#' One file of any format, or the parts of one list of edges
#' @param paths A character vector.
#' @param ... Arguments of `read_network()`.
#' @noRd
inspect_files <- function(paths, ...) {
  if (length(paths) == 0) abort_coterie("`x` has no paths.", hint = "Give at least one edge file.")
  if (length(paths) == 1) {
    return(list(inspect_file(paths, ...)))
  }
  # A small part could guess other ends than the rest, so parts with the same titles share one guess.
  guesses <- new.env()
  files <- lapply(unname(paths), function(path) {
    file <- inspect_file(path, ..., part = TRUE)
    if (!is.null(file) && file$format != "edges") {
      abort_file(file, "Several files must all be lists of edges, but its format is ", quoted(file$format), ".")
    }
    # Thousands of parts must not each keep their first rows.
    if (!is.null(file)) c(file[setdiff(names(file), c("start", "rows"))], list(plan = edge_plan(file, guesses)))
  })
  files <- Filter(Negate(is.null), files)
  if (length(files) == 0) abort_coterie("The ", length(paths), " files have no edges.")
  files
}

#' Read a file whose format is known
#' @param file A list from `inspect_file()`.
#' @noRd
read_inspected <- function(file) {
  if (file$format == "edges") {
    return(read_edge_file(file))
  }
  list_file <- switch(file$format,
    gml = list_gml, graphml = list_graphml, gexf = list_gexf, pajek = list_pajek, metis = list_metis
  )
  in_one_message({
    graph <- switch(file$format,
      adjacency = read_adjacency_file(file, drop_empty_margins(file$rows), file$request),
      adjacency_list = read_adjacency_list(file),
      matrix_market = read_matrix_market(file, file$start),
      sif = read_sif(file, file$start),
      dl = read_ucinet(file),
      graph_from_file_listing(list_file(file), file)
    )
    warn_of_mangled_ids(graph$nodes)
    graph
  })
}

#' Convert what a file lists
#' @param listing A list from `new_listing()`.
#' @inheritParams read_inspected
#' @noRd
graph_from_file_listing <- function(listing, file) {
  if (listing$n == 0) abort_file(file, "It has no nodes.")
  say_changes(remarks = file$remarks)
  naming_file(file, graph_from_listing(listing, file$weights, file$threads))
}

#' Check that there is such a file
#' @param path The value to check as the path of a file to read.
#' @noRd
check_path <- function(path) {
  check_string(path)
  if (!file.exists(path)) abort_coterie("There is no file ", quoted(path), ".")
  if (dir.exists(path)) abort_coterie(quoted(path), " is a folder, not a file.")
  enc2native(path.expand(path))
}

#' Check a separator of fields
#' @param sep The value to check as a separator.
#' @noRd
check_separator <- function(sep) {
  check_string(sep, null = TRUE)
  if (!is.null(sep) && !grepl("^[\t -!#-/:-@[-`{-~]$", sep, perl = TRUE, useBytes = TRUE)) {
    abort_argument(sep, "a tab, a space or one punctuation mark other than the double quote", "sep")
  }
  sep
}

#' Check an encoding; `NULL` for those that the reader recognises itself
#' @param encoding The value to check as the name of an encoding.
#' @noRd
check_encoding <- function(encoding) {
  check_string(encoding, null = TRUE)
  if (is.null(encoding) || grepl("^(UTF-?16|UCS-?2|UTF-?8-BOM)", toupper(encoding))) {
    return(NULL)
  }
  if (inherits(try(iconv("a", encoding, "UTF-8"), silent = TRUE), "try-error")) {
    abort_argument(encoding, "an encoding that `iconvlist()` names", "encoding")
  }
  encoding
}
