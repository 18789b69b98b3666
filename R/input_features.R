# Tables of features: checking one, and matching its columns to those of another.

#' Check a table of features
#' @param x Any object.
#' @param arg A string: the argument's name.
#' @return A matrix of finite doubles, or a `dgCMatrix`.
#' @noRd
feature_matrix <- function(x, arg) {
  if (inherits(x, "dist")) abort_coterie("`", arg, "` holds distances.", hint = "Give the table that they came from.")
  if (is.data.frame(x)) {
    check_numeric_columns(x, arg)
    x <- as.matrix(x)
    if (length(x) == 0) storage.mode(x) <- "double"
  } else if (inherits(x, "Matrix")) {
    x <- valid_feature_matrix(x, arg)
  }
  if (!inherits(x, "dgCMatrix")) {
    if (!is.matrix(x) || !holds_numbers(x)) abort_argument(x, "a numeric matrix or a data frame", arg)
    if (is.object(x)) x <- unclass(x)
    if (!is.double(x)) storage.mode(x) <- "double"
  }
  if (ncol(x) == 0) abort_coterie("`", arg, "` has no columns.")
  check_finite_features(x, arg)
  x
}

#' Are its values numbers or flags, as they are stored?
#' @param x Any object.
#' @noRd
holds_numbers <- function(x) {
  (is.numeric(x) || is.logical(x)) && !inherits(x, "integer64")
}

#' Refuse the columns of a data frame that are not numbers
#' @param x A data frame.
#' @inheritParams feature_matrix
#' @noRd
check_numeric_columns <- function(x, arg) {
  bad <- which(!vapply(x, holds_numbers, logical(1)))
  if (length(bad) > 0) {
    kinds <- vapply(bad, function(at) class(x[[at]])[1], character(1))
    abort_coterie(
      "`", arg, "` has ", counted(length(bad), "column that is", "columns that are"), " not numeric: ",
      first_few(paste0(name_or_number(names(x), bad), " (", kinds, ")")), ".",
      hint = "Leave out names and labels, and turn a factor into numbers with `model.matrix()`."
    )
  }
}

#' One of the Matrix package's matrices, as a base matrix or a `dgCMatrix`
#' @param x A `Matrix`.
#' @inheritParams feature_matrix
#' @noRd
valid_feature_matrix <- function(x, arg) {
  if (!isTRUE(methods::validObject(x, test = TRUE, complete = TRUE))) abort_coterie("`", arg, "` is a damaged matrix.")
  if (!methods::is(x, "sparseMatrix")) {
    return(as.matrix(x))
  }
  methods::as(methods::as(methods::as(x, "CsparseMatrix"), "generalMatrix"), "dMatrix")
}

#' Refuse missing and infinite values, and say where they are
#' @param x A matrix of doubles, or a `dgCMatrix`.
#' @inheritParams feature_matrix
#' @noRd
check_finite_features <- function(x, arg) {
  values <- if (is.matrix(x)) x else x@x
  bad <- if (!is.finite(sum(values))) which(!is.finite(values))
  if (length(bad) == 0) {
    return(invisible())
  }
  at <- if (is.matrix(x)) arrayInd(bad, dim(x)) else cbind(x@i[bad] + 1L, findInterval(bad - 1, x@p))
  shown <- utils::head(seq_along(bad), 3)
  places <- paste0(
    values[bad[shown]], " in row ", name_or_number(rownames(x), at[shown, 1]), " of column ",
    name_or_number(colnames(x), at[shown, 2])
  )
  abort_coterie(
    "`", arg, "` has ", counted(length(bad), "missing or infinite value"), ": ", first_few(places, length(bad)), ".",
    hint = "Remove those rows or columns, or fill the values in."
  )
}

#' Rows or columns as a message names them
#' @param names A character vector, or `NULL`.
#' @param at An integer vector.
#' @noRd
name_or_number <- function(names, at) {
  if (is.null(names)) format_count(at) else ifelse(names[at] %in% c("", NA), format_count(at), quoted(names[at]))
}

#' "a, b, c and 4 more"
#' @param items A character vector.
#' @param total A count: how many there are in all.
#' @noRd
first_few <- function(items, total = length(items)) {
  shown <- utils::head(items, 5)
  join_words(c(shown, if (total > length(shown)) paste(format_count(total - length(shown)), "more")))
}

#' Can columns be matched by these names?
#' @param names A character vector, or `NULL`.
#' @noRd
are_column_names <- function(names) {
  !is.null(names) && !any(names %in% c("", NA)) && !anyDuplicated(names)
}

#' New rows as a matrix with the columns that the points were made of, in their order
#' @param x A data frame or a matrix.
#' @param points A list from `new_points()`.
#' @noRd
matching_features <- function(x, points) {
  wanted <- points$columns
  if (are_column_names(wanted) && !is.null(colnames(x))) {
    have <- enc2utf8(colnames(x))
    at <- match_text(wanted, have)
    if (anyNA(at)) {
      abort_coterie(
        "`newdata` lacks ", counted(sum(is.na(at)), "column"), " of the fit's table: ",
        first_few(quoted(wanted[is.na(at)])), ".",
        hint = "Columns are matched by name. To match them by position, give a matrix without column names."
      )
    }
    repeated <- intersect(have[at], have[-at])
    if (length(repeated) > 0) abort_coterie("`newdata` has more than one column ", quoted(repeated[1]), ".")
    if (!identical(at, seq_along(have))) x <- if (is.data.frame(x)) as.data.frame(x)[at] else x[, at, drop = FALSE]
  }
  table <- feature_matrix(x, "newdata")
  if (ncol(table) != points$width) {
    abort_coterie("`newdata` has ", counted(ncol(table), "column"), ", but the fit's table had ", points$width, ".")
  }
  table
}
