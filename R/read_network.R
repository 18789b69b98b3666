#' Read a network from a file
#'
#' Reads a list of edges, one to a row, separated by commas, tabs, semicolons or spaces. The file
#' may be gzipped. Blank rows, comments, a title, a byte-order mark, spaces around names and the kind
#' of line end change nothing. As in [as_coterie_graph()], the graph is made simple and undirected, and one
#' message says what that changed.
#'
#' Ids stay as typed: `007` and `7` are two nodes, and `NA` is a name. Where every id is a plain
#' integer they are returned as numbers, unless a double would round them. Nodes are in ascending
#' order where every id is a number, and otherwise in order of first appearance.
#'
#' A first row is a header if it has usual titles (`from` and `to`, `Source` and `Target`, `node1`
#' and `node2`, and so on), or if it is text above columns of numbers. It is an edge if one of its
#' names occurs again. Where neither holds, the error asks for `header`.
#'
#' @param path A string: the file.
#' @param ... Must be empty: the arguments after it are given by name.
#' @param header `TRUE` or `FALSE`: does the first row hold the columns' titles? `NULL` works it out.
#' @param from,to A string or a number each: the columns that hold the two ends. By default those
#'   titled `from` and `to` or `source` and `target`, in any case; failing those, the first two.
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
read_network <- function(path, ..., header = NULL, from = NULL, to = NULL, sep = NULL,
                         comment = NULL, encoding = NULL, threads = NULL) {
  check_dots_empty(...)
  if (missing(path)) abort_coterie("`path` is missing.", hint = "Give the path of a file.")
  file <- list(
    path = check_path(path), prefix = paste0("Cannot read ", quoted(path), ". "),
    encoding = check_encoding(encoding), threads = resolve_threads(threads)
  )
  request <- list(
    header = check_flag(header, null = TRUE), from = from, to = to, sep = check_separator(sep),
    comment = check_string(comment, null = TRUE)
  )
  read_edge_file(file, peek_file(file), request)
}

#' @param path The value to check as the path of a file to read.
#' @noRd
check_path <- function(path) {
  check_string(path)
  if (!file.exists(path)) abort_coterie("There is no file ", quoted(path), ".")
  if (dir.exists(path)) abort_coterie(quoted(path), " is a folder, not a file.")
  enc2native(path.expand(path))
}

#' @param sep The value to check as a separator.
#' @noRd
check_separator <- function(sep) {
  check_string(sep, null = TRUE)
  if (!is.null(sep) && !grepl("^[\t -!#-/:-@[-`{-~]$", sep, perl = TRUE, useBytes = TRUE)) {
    abort_argument(sep, "a tab, a space or one punctuation mark other than the double quote", "sep")
  }
  sep
}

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

#' @param file A list, as `read_network()` makes it.
#' @param ... Strings, pasted into the cause.
#' @param hint A string or `NULL`: the remedy.
#' @noRd
abort_file <- function(file, ..., hint = NULL) {
  abort_coterie(file$prefix, ..., hint = hint)
}

#' The first lines of a file that has text, as bytes
#' @param file A list, as `read_network()` makes it.
#' @noRd
peek_file <- function(file) {
  start <- run_engine(peek_text_cpp, file$path, 2^18, threads = 1L, prefix = file$prefix)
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

#' Text from a file, as UTF-8
#' @param text A character vector of unmarked bytes.
#' @param file A list, as `read_network()` makes it.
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
