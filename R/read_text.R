# A file's text: its start, all of it, and its encoding.

# A title, a header and a few rows below it.
fewest_peeked_rows <- 6

#' Raise an error that names the file
#' @param file A list from `inspect_file()`.
#' @param ... Strings, pasted into the cause.
#' @param hint A string or `NULL`: the remedy.
#' @noRd
abort_file <- function(file, ..., hint = NULL) {
  abort_coterie(file$prefix, ..., hint = hint)
}

#' Evaluate code, and have its errors name the file
#' @inheritParams abort_file
#' @param code An expression.
#' @noRd
naming_file <- function(file, code) {
  withCallingHandlers(code, coterie_error = function(error) abort_file(file, conditionMessage(error)))
}

#' "Line 1,200"
#' @param line A count.
#' @noRd
at_line <- function(line) {
  paste("Line", format_count(line))
}

#' A function from a position to the words that name its line
#' @param lines An integer vector: the line of each position.
#' @noRd
on_lines <- function(lines) {
  function(at) at_line(lines[at])
}

#' The first lines of some text, not decoded
#' @param start A list with the text's `bytes`.
#' @param count A count.
#' @noRd
first_lines <- function(start, count) {
  text <- gsub("\r\n?", "\n", rawToChar(start$bytes), perl = TRUE, useBytes = TRUE)
  utils::head(strsplit(text, "\n", fixed = TRUE, useBytes = TRUE)[[1]], count)
}

#' The first lines of a file that has text, as bytes
#' @param file A list from `inspect_file()`.
#' @noRd
peek_file <- function(file) {
  # Comments of any length may come first, and the rows of a table may be very long.
  for (size in 2^c(18, 21, 24, 27)) {
    start <- run_engine(peek_text_cpp, file$path, size, threads = 1L, prefix = file$prefix)
    if (start$complete || start$overlong || count_rows_cpp(start$bytes, "#%") >= fewest_peeked_rows) break
  }
  signatures <- list(
    "a zip archive or an Excel workbook" = c(0x50, 0x4b, 3, 4),
    "an Excel workbook" = c(0xd0, 0xcf, 0x11, 0xe0),
    "compressed with xz" = c(0xfd, 0x37, 0x7a, 0x58),
    "compressed with bzip2" = c(0x42, 0x5a, 0x68, 0x39),
    "compressed with zstd" = c(0x28, 0xb5, 0x2f, 0xfd)
  )
  known <- vapply(signatures, function(x) identical(start$bytes[1:4], as.raw(x)), logical(1))
  if (any(known) || has_zero(start$bytes)) {
    abort_file(
      file, "It is ", c(names(which(known)), "not text")[1], ".",
      hint = "Save the edges as CSV, plain or gzipped."
    )
  }
  start
}

#' All of a file's text, as bytes
#' @param file A list from `inspect_file()`.
#' @param memory_per_byte A number: the most bytes of memory that reading takes for each byte of text.
#' @noRd
slurp_file <- function(file, memory_per_byte = 30) {
  most <- as.integer(min(1e9, memory_limit() / memory_per_byte))
  whole <- run_engine(peek_text_cpp, file$path, most, threads = 1L, prefix = file$prefix)
  if (!whole$complete) {
    abort_file(
      file, "It has more than ", format_bytes(most), " of text, the most that this format is read for.",
      hint = "Save it as a list of edges, which has no limit."
    )
  }
  if (has_zero(whole$bytes)) abort_file(file, "It has a zero byte, so it is not text.")
  whole$bytes
}

#' Is there a zero byte, which no text has?
#' @param bytes A raw vector.
#' @noRd
has_zero <- function(bytes) {
  length(grepRaw(as.raw(0), bytes, fixed = TRUE)) > 0
}

#' All of a delimited file's records, decoded
#' @param file A list from `inspect_file()`.
#' @param separator,comments Strings.
#' @noRd
slurp_records <- function(file, separator, comments) {
  rows <- split_records_cpp(slurp_file(file, memory_per_byte = 50), separator, comments, .Machine$integer.max)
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
    shown <- rawToChar(utils::head(charToRaw(text[is.na(decoded)][1]), 200))
    abort_file(
      file, "The name ", quoted(shown), " is not valid ",
      file$encoding %||% "UTF-8, and the file is not plain Windows-1252", ".",
      hint = "Give the file's `encoding`."
    )
  }
  decoded
}
