#' Read a network from a file
#'
#' Reads a graph in any of the formats below, gzipped or not, and works out which from the file itself.
#' Blank rows, comments, a title, a byte-order mark, spaces around names and the kind of line end change
#' nothing. As in [as_coterie_graph()], the graph is made simple, and one message says what
#' that changed. Where a file can be read in two ways, the error names the line and the argument that
#' settles it.
#'
#' | `format` | The file |
#' |---|---|
#' | `"edges"` | An edge to a row, separated by commas, tabs, semicolons, bars or spaces; other columns may follow |
#' | `"adjacency"` | A square table, or with `bipartite = TRUE` one of counts. An empty cell or `NA` is no edge |
#' | `"matrix_market"` | A matrix, as coordinates or as an array. Its nodes have no names |
#' | `"sif"` | Cytoscape's rows of a node, a relation and any number of nodes; known by the ending `.sif` |
#' | `"gml"`, `"graphml"`, `"pajek"` | Read by igraph. Nodes take the first complete one of `name`, `label` and `id` |
#'
#' Matrix Market coordinates may have their size in a comment, or none. GraphML's nested graphs are joined into one,
#' and so are Pajek's relations; a file with a hyperedge or a second graph is an error.
#'
#' Edge lists and Matrix Market coordinates are read in blocks, on threads, at any size. The other
#' formats are read whole, up to 1 GB of text. A line may have 16 MB.
#'
#' @section Edge lists:
#' Ids stay as typed: `007` and `7` are two nodes, and `NA` is a name. Where every id is a plain
#' integer they are returned as numbers, unless a double would round them. Nodes are in ascending
#' order where every id is a number, and otherwise in order of first appearance.
#'
#' Weights may have a decimal comma or an exponent. Where they are used, one that is empty or no number is an
#' error that names its line. There is a warning for ids that a spreadsheet seems to have rounded, such as
#' `7.31401E+17`, and for weights whose commas or points may part thousands.
#'
#' A first row is a header if it has usual titles (`from` and `to`, `Source` and `Target`, `node1`
#' and `node2`, and so on), or if it is text above columns of numbers. It is an edge if one of its
#' names occurs again. Where neither holds, the error asks for `header`.
#'
#' @param path A string: the file.
#' @param ... Must be empty: the arguments after it are given by name.
#' @param format A string from the table, or `NULL` to work it out.
#' @param header `TRUE` or `FALSE`: does the first row hold the columns' titles? `NULL` works it out.
#' @param from,to A string or a number each: the columns that hold the two ends. By default those
#'   with the usual titles, as in [as_coterie_graph()]; failing those, the first two.
#' @param sep A string of one character that separates the fields; `" "` stands for any run of
#'   spaces and tabs. `NULL` works it out.
#' @param comment A string of the characters that start a comment line, or `""` for none. `NULL`
#'   takes `#` and `%`, but stops at a comment that could be an edge, such as `#rstats,#stats`.
#' @param encoding A string: the names' encoding, as [iconv()] calls it. `NULL` recognises UTF-8 and
#'   UTF-16, and takes other text as Windows-1252, which includes Latin-1.
#' @inheritParams as_coterie_graph
#' @return A `coterie_graph`; see [as_coterie_graph()].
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
  format <- format %||% marked_format(file, file$start) %||% if (part) "edges"
  if (part && has_no_rows(file)) {
    return(NULL)
  }
  if (is.null(format) || format %in% c("edges", "adjacency")) file$rows <- sample_rows(file, file$start, file$request)
  file$format <- format %||% table_format(file, drop_trailing_separator(file$rows))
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
  files <- lapply(unname(paths), function(path) {
    file <- inspect_file(path, ..., part = TRUE)
    if (!is.null(file) && file$format != "edges") {
      abort_file(file, "Several files must all be lists of edges, but its format is ", quoted(file$format), ".")
    }
    # Thousands of parts must not each keep their first rows.
    if (!is.null(file)) c(file[setdiff(names(file), c("start", "rows"))], list(plan = edge_plan(file)))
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
  graph <- in_one_message(switch(file$format,
    adjacency = read_adjacency_file(file, drop_trailing_separator(file$rows), file$request),
    matrix_market = read_matrix_market(file, file$start),
    sif = read_sif(file, file$start),
    read_through_igraph(file, file$format)
  ))
  warn_of_mangled_ids(graph$nodes)
  graph
}

file_formats <- c("edges", "adjacency", "matrix_market", "sif", "gml", "graphml", "pajek")

#' The format that a file announces, or `NULL`
#' @param file A list from `inspect_file()`.
#' @param start A list from `peek_file()`.
#' @noRd
marked_format <- function(file, start) {
  text <- rawToChar(start$bytes)
  has <- function(pattern) grepl(paste0("(*ANYCRLF)", pattern), text, perl = TRUE, useBytes = TRUE)
  ends_in <- function(ending) grepl(paste0("[.]", ending, "([.]gz)?$"), file$path, ignore.case = TRUE, useBytes = TRUE)
  xml <- has("^\\s*<([?]xml|!--|!DOCTYPE|graphml|gexf|html)")
  if (xml && !has("<(\\w+:)?graphml") && !ends_in("graphml")) {
    abort_file(file, "It is XML, but not GraphML.", hint = "Export it as GraphML or CSV.")
  }
  found <- c(
    matrix_market = has("(?i)^\\s*%+MatrixMarket"), graphml = xml, pajek = has("(?im)^\\h*[*]vertices\\s+\\d"),
    gml = has("(?m)(^|\\s)graph\\s*\\[\\s*\\w*[\\s\\]]"), sif = ends_in("sif")
  )
  if (!any(found) && ends_in("mtx")) {
    abort_file(
      file, "Line 1 is not a Matrix Market banner, so the first row could be a size or an edge.",
      hint = "Say which, with `format = \"matrix_market\"` or `format = \"edges\"` in `read_network()`."
    )
  }
  if (any(found)) names(which(found))[1]
}

#' Is a delimited file a list of edges or an adjacency table?
#' @param file A list from `inspect_file()`.
#' @param rows A list from `sample_rows()`.
#' @noRd
table_format <- function(file, rows) {
  if (has_end_titles(1, rows)) {
    return("edges")
  }
  other <- if (resembles_table(rows)) "adjacency" else if (looks_like_sif(rows)) "sif"
  shape <- adjacency_shape(rows)
  if (is.null(shape) && is_table_of_counts(file, rows)) {
    return("adjacency")
  }
  if (!is.null(shape)) {
    # Three rows of three small numbers are as good a list of weighted edges.
    if (shape$header || shape$row_names || shape$size > 3) {
      return("adjacency")
    }
    other <- "adjacency"
  }
  if (!is.null(other)) {
    abort_file(
      file, "From line ", rows$first_line[1], " on, it could be a list of edges or in the format ", quoted(other), ".",
      hint = "Say which, with `format` in `read_network()`."
    )
  }
  "edges"
}

#' Is it a table of counts? Without `bipartite = TRUE`, that is an error.
#' @inheritParams table_format
#' @noRd
is_table_of_counts <- function(file, rows) {
  two_modes <- isTRUE(file$weights$bipartite)
  shape <- counts_shape(rows, file$request$header, two_modes)
  if (!is.null(shape) && !two_modes) {
    abort_file(
      file, "From line ", rows$first_line[1], " on, it looks like a table of counts in ", shape$size, " columns.",
      hint = paste(two_modes_hint(), "Otherwise give its `format` in `read_network()`.")
    )
  }
  !is.null(shape)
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

#' Raise an error that names the file
#' @param file A list from `inspect_file()`.
#' @param ... Strings, pasted into the cause.
#' @param hint A string or `NULL`: the remedy.
#' @noRd
abort_file <- function(file, ..., hint = NULL) {
  abort_coterie(file$prefix, ..., hint = hint)
}

#' The first lines of a file that has text, as bytes
#' @param file A list from `inspect_file()`.
#' @noRd
peek_file <- function(file) {
  # Comments of any length may come first.
  for (size in 2^c(18, 21, 24, 27)) {
    start <- run_engine(peek_text_cpp, file$path, size, threads = 1L, prefix = file$prefix)
    top <- split_records_cpp(start$bytes, "\t", "#%", 20L)
    if (start$complete || nzchar(top$fault) || length(top$fields) == 20 || isTRUE(top$first_line[1] == 1)) break
  }
  signatures <- list(
    "a zip archive or an Excel workbook" = c(0x50, 0x4b, 3, 4),
    "an Excel workbook" = c(0xd0, 0xcf, 0x11, 0xe0),
    "compressed with xz" = c(0xfd, 0x37, 0x7a, 0x58),
    "compressed with zstd" = c(0x28, 0xb5, 0x2f, 0xfd)
  )
  known <- vapply(signatures, function(x) identical(start$bytes[1:4], as.raw(x)), logical(1))
  if (any(known) || any(start$bytes == 0)) {
    abort_file(
      file, "It is ", c(names(which(known)), "not text")[1], ".",
      hint = "Save the edges as CSV, plain or gzipped."
    )
  }
  start
}

#' All of a file's text, as bytes
#' @param file A list from `inspect_file()`.
#' @noRd
slurp_file <- function(file) {
  most <- as.integer(min(1e9, memory_limit() / 30))
  whole <- run_engine(peek_text_cpp, file$path, most, threads = 1L, prefix = file$prefix)
  if (!whole$complete) {
    abort_file(
      file, "It has more than ", format_bytes(most), " of text, the most that this format is read for.",
      hint = "Save it as a list of edges, which has no limit."
    )
  }
  if (any(whole$bytes == 0)) abort_file(file, "It has a zero byte, so it is not text.")
  whole$bytes
}

#' All of a delimited file's records, decoded
#' @param file A list from `inspect_file()`.
#' @param separator,comments Strings.
#' @noRd
slurp_records <- function(file, separator, comments) {
  rows <- split_records_cpp(slurp_file(file), separator, comments, .Machine$integer.max)
  if (nzchar(rows$fault)) abort_file(file, rows$fault)
  if (length(rows$fields) == 0) abort_file(file, "It has no nodes.")
  list(cells = decode_text(unlist(rows$fields), file), widths = lengths(rows$fields), lines = rows$first_line)
}

#' Text from a file, as UTF-8
#' @param text A character vector of unmarked bytes.
#' @param file A list from `inspect_file()`.
#' @noRd
decode_text <- function(text, file) {
  if (is.null(file$encoding)) {
    decoded <- text
    Encoding(decoded) <- "UTF-8"
    invalid <- !validUTF8(text)
    if (any(invalid)) {
      # Valid UTF-8 beyond ASCII beside invalid text is a damaged file, not another encoding.
      mixed <- any(Encoding(decoded[!invalid]) == "UTF-8")
      decoded[invalid] <- if (mixed) NA else iconv(text[invalid], "CP1252", "UTF-8")
    }
  } else {
    decoded <- iconv(text, file$encoding, "UTF-8")
  }
  if (anyNA(decoded)) {
    abort_file(
      file, "The name ", quoted(text[is.na(decoded)][1]), " is not valid ",
      file$encoding %||% "UTF-8, and the file is not plain Windows-1252", ".",
      hint = "Give the file's `encoding`."
    )
  }
  decoded
}
