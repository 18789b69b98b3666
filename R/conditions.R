# Messages are pasted together and never used as templates, so that users' text stays text.

#' Raise a `coterie_error`
#' @param ... Strings, pasted into the message.
#' @param hint A character vector or `NULL`: the remedies; see `with_advice()`.
#' @noRd
abort_coterie <- function(..., hint = NULL) {
  rlang::abort(with_advice(paste0(...), hint), class = "coterie_error", call = sys.call(own_frames()[1]))
}

#' Raise a `coterie_warning`
#' @param ... Strings, pasted into the message.
#' @param hint A character vector or `NULL`: the remedies; see `with_advice()`.
#' @noRd
warn_coterie <- function(..., hint = NULL) {
  rlang::warn(with_advice(paste0(...), hint), class = "coterie_warning")
}

#' Show a `coterie_message`
#' @param ... Strings, pasted into the message.
#' @param hint A character vector or `NULL`: the remedies; see `with_advice()`.
#' @noRd
inform_coterie <- function(..., hint = NULL) {
  rlang::inform(with_advice(paste0(...), hint), class = "coterie_message")
}

#' The frames of this package's functions that led here, from the one that the user called
#' @noRd
own_frames <- function() {
  parents <- sys.parents()
  frame <- sys.nframe()
  frames <- integer()
  while (frame > 0 && parents[frame] < frame) {
    if (identical(environment(sys.function(frame)), topenv(environment(own_frames)))) frames <- c(frame, frames)
    # A function that the engine calls back has no caller of its own.
    called_back <- parents[frame] == 0 && frame > 1 && identical(sys.call(frame - 1)[[1]], quote(glue))
    frame <- if (called_back) frame - 1 else parents[frame]
  }
  frames
}

#' A value as a message shows it
#' @param x Any object.
#' @noRd
describe <- function(x) {
  if (is.null(x)) {
    "NULL"
  } else if (is.object(x) || !is.atomic(x)) {
    paste0("an object of class <", class(x)[1], ">")
  } else if (is.matrix(x)) {
    paste0("a ", nrow(x), " x ", ncol(x), " ", mode(x), " matrix")
  } else if (length(x) != 1) {
    paste0("a ", mode(x), " vector of length ", format_count(length(x)))
  } else if (is.character(x) && !is.na(x)) {
    quoted(x)
  } else {
    format(x, digits = 15)
  }
}

#' Text in double quotes, safe to print
#' @param x A character vector, in any encoding, valid or not.
#' @noRd
quoted <- function(x) {
  paste0("\"", iconv(enc2utf8(x), "UTF-8", "UTF-8", sub = "byte"), "\"")
}

#' Counts as "1,200"
#' @param n A numeric vector of counts.
#' @noRd
format_count <- function(n) {
  formatC(n, format = "f", digits = 0, big.mark = ",", decimal.mark = ".")
}

#' "1 edge", "1,200 edges"
#' @param n A count.
#' @param one,many Strings: the noun's two forms.
#' @noRd
counted <- function(n, one, many = paste0(one, "s")) {
  paste(format_count(n), if (n == 1) one else many)
}

#' A function from a position to words such as "Row 1,200"
#' @param noun A string.
#' @noRd
numbered <- function(noun) {
  function(at) paste(noun, format_count(at))
}

#' "a, b and c"
#' @param items A character vector.
#' @param last A string: the word before the last item.
#' @noRd
join_words <- function(items, last = "and") {
  n <- length(items)
  if (n < 2) items else paste(paste(items[-n], collapse = ", "), last, items[n])
}
