# Each check returns its argument in the type that the engine takes, or raises a `coterie_error`.

max_communities <- 1000L

#' Refuse arguments that a function does not have
#' @param ... Must be empty.
#' @noRd
check_dots_empty <- function(...) {
  refuse_arguments(dots_names(...))
}

#' The name of each argument, or `""` where it has none. They are not evaluated.
#' @param ... Any arguments.
#' @noRd
dots_names <- function(...) {
  names <- ...names() %||% character(...length())
  replace(names, is.na(names), "")
}

#' Raise the error for arguments that a function does not have, if there are any
#' @param names A character vector from `dots_names()`.
#' @noRd
refuse_arguments <- function(names) {
  named <- setdiff(names, "")
  if (length(named) > 0) {
    abort_coterie(
      "There is no argument ", join_words(paste0("`", named, "`"), "or"), ".",
      hint = "Check the spelling: names are not abbreviated."
    )
  }
  if (length(names) > 0) {
    abort_coterie(
      "Got ", counted(length(names), "unnamed argument"), " too many.",
      hint = "Arguments after `...` must be named."
    )
  }
}

# The arguments that say how a table or a file is read. Every function that takes a graph accepts them.
reading_arguments <- c("from", "to", "format", "header", "sep", "comment", "encoding", "bipartite")

#' Refuse arguments that a function does not have, other than those for reading its graph
#' @param ... Only `reading_arguments`.
#' @noRd
check_reading_dots <- function(...) {
  names <- dots_names(...)
  refuse_arguments(names[!names %in% reading_arguments])
}

#' Refuse arguments for reading a table or a file, where the graph is none
#' @param ... Must be empty.
#' @noRd
check_nothing_to_read <- function(...) {
  given <- intersect(dots_names(...), reading_arguments)[1]
  if (!is.na(given)) {
    needed <- if (given %in% c("from", "to")) "a table or a file of edges" else "a file"
    abort_coterie("The argument ", quoted(given), " is for ", needed, ", and this graph is not one.")
  }
  check_dots_empty(...)
}

#' Is it one number, and not `NA`?
#' @param x Any object.
#' @noRd
is_number <- function(x) {
  is.numeric(x) && length(x) == 1 && !is.na(x)
}

#' Is it one whole number within the bounds?
#' @param x Any object.
#' @param min,max Numbers: the bounds, both included.
#' @noRd
is_count <- function(x, min, max) {
  is_number(x) && x == trunc(x) && x >= min && x <= max
}

#' Say what an argument must be, and what it was
#' @param x The value to check.
#' @param wanted A string: what it must be.
#' @param arg A string: the argument's name.
#' @noRd
abort_argument <- function(x, wanted, arg) {
  abort_coterie("`", arg, "` must be ", wanted, ", not ", describe(x), ".")
}

#' Check a whole number
#' @param x The value to check.
#' @param min,max Numbers: the bounds, both included.
#' @param null A flag: may `x` be `NULL`?
#' @param arg A string: the argument's name.
#' @noRd
check_count <- function(x, min = 1, max = .Machine$integer.max, null = FALSE,
                        arg = deparse(substitute(x))) {
  if (null && is.null(x)) {
    return(NULL)
  }
  if (!is_count(x, min, max)) {
    abort_argument(x, paste("a whole number from", min, "to", format_count(max)), arg)
  }
  as.integer(x)
}

#' Check a finite number
#' @inheritParams check_count
#' @param open A flag: are the bounds themselves excluded?
#' @noRd
check_number <- function(x, min = 0, max = Inf, open = FALSE, null = FALSE,
                         arg = deparse(substitute(x))) {
  if (null && is.null(x)) {
    return(NULL)
  }
  within <- if (open) `<` else `<=`
  if (!is_number(x) || !is.finite(x) || !within(min, x) || !within(x, max)) {
    words <- if (open) c("above", "and below") else c("of at least", "and at most")
    bounds <- paste(words, c(min, max))[c(TRUE, is.finite(max))]
    abort_argument(x, paste(c("a finite number", bounds), collapse = " "), arg)
  }
  as.double(x)
}

#' Check `TRUE` or `FALSE`
#' @inheritParams check_count
#' @noRd
check_flag <- function(x, null = FALSE, arg = deparse(substitute(x))) {
  if (!rlang::is_bool(x) && !(null && is.null(x))) abort_argument(x, "TRUE or FALSE", arg)
  x
}

#' Check one string
#' @inheritParams check_count
#' @noRd
check_string <- function(x, null = FALSE, arg = deparse(substitute(x))) {
  if (!rlang::is_string(x) && !(null && is.null(x))) abort_argument(x, "a single string", arg)
  x
}

#' Check one of several strings; all of them stand for the first
#' @inheritParams check_count
#' @param choices A character vector; by default that of the caller's signature.
#' @noRd
check_choice <- function(x, choices = NULL, arg = deparse(substitute(x))) {
  choices <- choices %||% eval(formals(sys.function(sys.parent()))[[arg]])
  # A program may pass on the default of an earlier release, which had fewer choices.
  if (length(x) > 1 && identical(x, choices[seq_along(x)])) {
    return(choices[1])
  }
  if (!rlang::is_string(x, choices)) abort_argument(x, join_words(quoted(choices), "or"), arg)
  x
}

#' Check a number of communities
#' @param k The value to check as a number of communities.
#' @param n A count: the graph's nodes.
#' @param any_k A flag: does the method take more than `max_communities`?
#' @noRd
check_k <- function(k, n, any_k = FALSE) {
  if (missing(k)) {
    abort_coterie("`k` is missing.", hint = "Give the number of communities to find.")
  }
  if (!is_count(k, 1, n)) {
    abort_argument(k, paste("a whole number from 1 to the number of nodes,", format_count(n)), "k")
  }
  if (k > max_communities && !any_k) {
    abort_coterie(
      "`k` is ", format_count(k), ", but this method finds at most ", format_count(max_communities),
      " communities.",
      hint = "`cluster_multilevel()` finds any number."
    )
  }
  as.integer(k)
}

#' Check a number of bytes, which may be `Inf`
#' @param memory The value to check.
#' @noRd
check_budget <- function(memory) {
  if (identical(memory, Inf)) memory else check_number(memory, open = TRUE)
}

#' Stop at a saved object that a later version wrote
#' @param version Any object: the saved format version.
#' @param known A count: the newest version that this release reads.
#' @param what A string that names the object.
#' @noRd
check_format <- function(version, known, what) {
  if (!is_count(version, 1, Inf)) abort_coterie("This ", what, " is damaged: it has no format version.")
  if (version > known) {
    abort_coterie(
      "This ", what, " has format version ", version, ", but this release reads up to ", known, ".",
      hint = "Update coterie."
    )
  }
}
