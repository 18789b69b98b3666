# What stands above `data:` in one of UCINET's DL files: the size, the layout of the data, and lists of labels.

ucinet_formats <- c(
  fm = "fullmatrix", uh = "upperhalf", lh = "lowerhalf", el1 = "edgelist1", el2 = "edgelist2", nl1 = "nodelist1",
  nl2 = "nodelist2"
)
ucinet_settings <- c("n", "nr", "nc", "nm", "format", "diagonal")
# The words that may stand before `labels`, and whose labels they then are.
ucinet_label_sides <- c(row = "row", col = "column", column = "column", level = "matrix", matrix = "matrix")

#' The words of a DL file's `head`, and those of its `data`
#' @param file A list from `inspect_file()`.
#' @noRd
split_ucinet <- function(file) {
  bytes <- slurp_file(file)
  find <- function(ending) {
    regexpr(paste0("(?i)(?<![^\\s,])data\\h*+", ending), rawToChar(bytes), perl = TRUE, useBytes = TRUE)
  }
  found <- find(":")
  if (found < 0) found <- find("(?=[\r\n])")
  if (found < 0) abort_file(file, "It has no line `data:`, below which a DL file lists its ties.")
  above <- seq_len(found + attr(found, "match.length") - 1)
  split <- function(bytes, ...) read_words(file, separators = " \t,", quotes = "\"'", ..., bytes = bytes)
  head <- split(bytes[seq_len(found - 1)], signs = "=:")
  # The head is blanked out, so that the data keep the numbers of their lines.
  bytes[above][!bytes[above] %in% charToRaw("\r\n")] <- charToRaw(" ")
  data <- split(bytes)
  # An exclamation mark parts two relations.
  list(head = head, data = keep_words(data, data$quoted | data$code != match("!", data$distinct, 0L)))
}

#' What the head says
#' @inheritParams split_ucinet
#' @param words A list from `read_words()`.
#' @return A list: the `format`; the `size`, the `labels` and whether they are `embedded`, each for `row` and `column`;
#'   the number of `matrices`; and the flags `diagonal` and `two_modes`.
#' @noRd
ucinet_head <- function(file, words) {
  stated <- ucinet_clauses(file, words)
  setting <- function(name, default) stated$settings[[name]] %||% default
  format <- setting("format", "fullmatrix")
  chosen <- names(ucinet_formats) == format | (nchar(format) >= 4 & startsWith(ucinet_formats, format))
  if (!any(chosen)) {
    abort_file(file, "Its format is ", quoted(format), ", and not ", join_words(quoted(ucinet_formats), "or"), ".")
  }
  format <- ucinet_formats[chosen][[1]]
  counts <- c(row = setting("nr", setting("n", NA)), column = setting("nc", setting("n", NA)), setting("nm", "1"))
  numbers <- whole_values(counts)
  if (any(!is.na(counts) & (is.na(numbers) | numbers < 1))) {
    abort_file(file, "Its numbers of nodes and of matrices must be whole numbers above 0.")
  }
  size <- c(row = numbers[1], column = numbers[2])
  check_node_count(sum(unique(size), na.rm = TRUE), paste0(file$prefix, "It"))
  # A square matrix may be stated by its rows and columns too. It has two modes unless their labels are the same.
  apart <- !is.null(stated$settings[["nr"]]) && (!isTRUE(size[1] == size[2]) || !endsWith(format, "1") &&
    (is.null(stated$labels$row) || !setequal(stated$labels$row, stated$labels$column)))
  list(
    format = format, size = size, labels = stated$labels, embedded = stated$embedded, matrices = numbers[3],
    diagonal = !setting("diagonal", "present") %in% c("absent", "no"), two_modes = apart || endsWith(format, "2")
  )
}

#' The clauses of the head: its `settings` as text, its lists of `labels`, and where those are `embedded`
#' @inheritParams ucinet_head
#' @noRd
ucinet_clauses <- function(file, words) {
  is_sign <- word_text(words) %in% c("=", ":") & !words$quoted
  before_sign <- c(is_sign[-1], FALSE)[!is_sign]
  words <- keep_words(words, !is_sign)
  keys <- ifelse(words$quoted, "", sub("^label$", "labels", tolower(word_text(words))))
  if (!identical(keys[1], "dl")) abort_file(file, "It does not start with \"DL\".")
  following <- c(keys[-1], "")
  names_side <- keys %in% names(ucinet_label_sides) & following == "labels" & words$line == c(words$line[-1], 0)
  is_labels <- keys == "labels" & (before_sign | following == "embedded")
  # A list of labels runs to the next clause.
  starts <- which(is_labels | (keys %in% ucinet_settings & before_sign) | (names_side & c(is_labels[-1], FALSE)))
  next_clause <- c(starts, length(keys) + 1L)[findInterval(seq_along(keys), starts) + 1L]
  stated <- list(settings = list(), labels = list(), embedded = c(row = FALSE, column = FALSE))
  i <- 2L
  while (i <= length(keys)) {
    sides <- if (names_side[i]) ucinet_label_sides[[keys[i]]] else c("row", "column")
    i <- i + names_side[i]
    if (keys[i] %in% ucinet_settings) {
      stated$settings[[keys[i]]] <- following[i]
      i <- i + 2L
    } else if (keys[i] == "embedded" || (keys[i] == "labels" && following[i] == "embedded")) {
      stated$embedded[setdiff(sides, "matrix")] <- TRUE
      i <- i + 1L + (keys[i] == "labels")
    } else if (keys[i] == "labels") {
      stated$labels[sides] <- list(word_text(words, i + seq_len(next_clause[i] - i - 1L)))
      i <- next_clause[i]
    } else {
      refuse_words(file, words, i, ", which is no keyword of the DL format.")
    }
  }
  stated
}
