# Much of the code serves several functions, so a hint may name an argument that the user's own call does not have.
# Such a hint is left out.

#' The lines of a message: its text, then the hints that the user can follow
#' @param text A string.
#' @param hints A character vector of sentences, or `NULL`. Arguments and functions stand in backticks.
#' @noRd
with_advice <- function(text, hints) {
  hints <- as.character(hints)
  if (any(grepl("`", hints, fixed = TRUE))) {
    called <- lapply(utils::head(own_frames(), 2), sys.function)
    # The tidygraph verb passes its arguments on to the method, which is the next function.
    if (!identical(called[[1]], group_coterie)) called <- called[1]
    hints <- hints[vapply(hints, can_follow, logical(1), called = called)]
  }
  c(text, rlang::set_names(hints, "i"))
}

#' Is each argument in a hint one of a function that was called, or of a function that the hint sends the user to?
#' @param hint A string.
#' @param called A list of functions.
#' @noRd
can_follow <- function(hint, called) {
  sent_to <- matches_of("(?<=to `|[Cc]all `)[a-z_]+(?=\\(\\)`)", hint)
  functions <- c(called, mget(sent_to, topenv(environment(can_follow)), "function", list(function() NULL)))
  all(advised_arguments(hint) %in% c(reading_arguments, unlist(lapply(functions, rlang::fn_fmls_names))))
}

#' The arguments that a message names, as in `k` or `runs = 1`
#' @param text A string.
#' @noRd
advised_arguments <- function(text) {
  spans <- matches_of("`[^`]*`", text)
  sub("^`([a-z_]+).*", "\\1", grep("^`[a-z_]+(`| =)", spans, value = TRUE))
}

#' Every part of a string that matches a pattern
#' @param pattern,text Strings.
#' @noRd
matches_of <- function(pattern, text) {
  regmatches(text, gregexpr(pattern, text, perl = TRUE))[[1]]
}
