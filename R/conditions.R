# Messages are pasted together and never used as templates, so that users' text stays text.

#' Raise a `coterie_error`
#' @param ... Strings, pasted into the message.
#' @param hint A string or `NULL`: the remedy.
#' @noRd
abort_coterie <- function(..., hint = NULL) {
  rlang::abort(c(paste0(...), i = hint), class = "coterie_error", call = entry_call())
}

#' Raise a `coterie_warning`
#' @param ... Strings, pasted into the message.
#' @param hint A string or `NULL`: the remedy.
#' @noRd
warn_coterie <- function(..., hint = NULL) {
  rlang::warn(c(paste0(...), i = hint), class = "coterie_warning")
}

#' Show a `coterie_message`
#' @param ... Strings, pasted into the message.
#' @param hint A string or `NULL`: the remedy.
#' @noRd
inform_coterie <- function(..., hint = NULL) {
  rlang::inform(c(paste0(...), i = hint), class = "coterie_message")
}

#' The call by which the user entered the package, found by following the callers
#' @noRd
entry_call <- function() {
  parents <- sys.parents()
  ours <- which(vapply(
    seq_along(parents),
    function(frame) identical(environment(sys.function(frame)), topenv(environment(entry_call))),
    logical(1)
  ))
  frame <- sys.nframe()
  outermost <- frame
  while (frame > 0 && parents[frame] < frame) {
    if (frame %in% ours) outermost <- frame
    # A function that the engine calls back has no caller of its own.
    called_back <- parents[frame] == 0 && frame > 1 && identical(sys.call(frame - 1)[[1]], quote(glue))
    frame <- if (called_back) frame - 1 else parents[frame]
  }
  sys.call(outermost)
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

#' "a, b and c"
#' @param items A character vector.
#' @param last A string: the word before the last item.
#' @noRd
join_words <- function(items, last = "and") {
  n <- length(items)
  if (n < 2) items else paste(paste(items[-n], collapse = ", "), last, items[n])
}
