#' Predict the clusters of new rows of a table (label transfer)
#'
#' @description
#' Use `predict()` on the fit of a [neighbor_graph()] to label new rows of features, such as new cells against a
#' single-cell reference. It returns a tibble with each new row's community, and flags the rows that are unlike anything
#' that was fitted.
#'
#' This is k-nearest-neighbour classification. A row takes the commonest community among its nearest fitted rows. The
#' number of neighbours, the metric and any principal components are those of the graph. A row that equals a fitted one
#' takes that row's community.
#'
#' @section Assumptions:
#' The new rows are taken to be measured as the fitted ones were, on the same scale. Nothing corrects for a batch
#' effect.
#'
#' A row that is far from all the fitted ones still gets the nearest community, but has `.informed = FALSE`. The limit
#' for that is set from the fitted rows, so that at most a few in a thousand new rows of the same kind exceed it.
#'
#' @param object A [coterie_fit] of a graph from [neighbor_graph()].
#' @param newdata A data frame, or a dense or sparse matrix, with the columns of the fitted table. They are matched by
#'   name if both have names, and others are then ignored. If you scaled the fitted table, scale these rows by the same
#'   numbers. A graph or an edge table goes to [predict.coterie_fit()]. A table that could be either is taken for rows,
#'   unless you give `from` and `to`.
#' @param ... For a graph or an edge table, the arguments of [predict.coterie_fit()].
#' @inheritParams cluster_spectral
#' @return A tibble with a row for each new one.
#' * `node`: the row's name or number.
#' * `.cluster`: its community.
#' * `.probability`: the share of its neighbours that are in that community.
#' * `.informed`: `FALSE` for an outlier, whose label should not be trusted.
#' * `.remoteness`: its mean distance to its neighbours, divided by their mean distance to their own. This is about 1
#'   inside a cluster, however dense the cluster is.
#' @seealso [neighbor_graph()], and `vignette("attributes")` for a worked example.
#' @concept single-cell
#' @concept label transfer
#' @concept nearest neighbours
#' @concept outlier detection
#' @examples
#' set.seed(1)
#' fit <- cluster_auto(neighbor_graph(iris[1:4]))
#' flowers <- data.frame(
#'   Sepal.Length = c(5, 6, 15), Sepal.Width = 3, Petal.Length = c(1.5, 5, 1), Petal.Width = 0:2
#' )
#' predict(fit, flowers)
#' @export
predict.coterie_points <- function(object, newdata, ..., threads = NULL) {
  if ("covariates" %in% dots_names(...)) {
    return(NextMethod())
  }
  if (missing(newdata)) {
    abort_coterie("`newdata` is missing.", hint = "Give the new rows. `augment()` has the fitted ones.")
  }
  fit <- check_fit(object)
  points <- check_points(fit$points, fit$vcount)
  if (is.numeric(newdata) && is.null(dim(newdata))) newdata <- if (points$width == 1) cbind(newdata) else t(newdata)
  if (any(c("from", "to") %in% dots_names(...)) || !are_new_rows(newdata, fit)) {
    return(NextMethod())
  }
  check_dots_empty(...)
  threads <- resolve_threads(threads)
  table <- matching_features(newdata, points)
  check_membership(fit)
  found <- run_engine(
    label_rows_cpp, bits_beside(points, table, threads), points$bits, points$dims, fit$membership,
    points$spacing %||% link_points(points, threads)$spacing, points$k, most_exact_pairs(),
    threads = threads
  )
  labelled <- prediction_table(rownames(table) %||% seq_len(nrow(table)), found, fit, NULL)
  tibble::add_column(labelled, .remoteness = found$remoteness)
}

#' Is it meant as rows of features, and not as a graph?
#' @param x Any object.
#' @param fit A `coterie_points`.
#' @noRd
are_new_rows <- function(x, fit) {
  if (!is.data.frame(x) && !is.matrix(x) && !inherits(x, "Matrix")) {
    return(FALSE)
  }
  names <- colnames(x)
  by_name <- !is.null(names) && are_column_names(fit$points$columns)
  shared <- by_name & fit$points$columns %in% names
  if (by_name && all(shared)) {
    return(TRUE)
  }
  if (!is.null(names) && (!is.null(titled_columns(names)) || identical(names, rownames(x)))) {
    return(FALSE)
  }
  any(shared) || !could_be_graph(x, fit, !by_name && ncol(x) == fit$points$width)
}

#' Could a table without telling titles join new nodes to fitted ones?
#' @param x A data frame or a matrix.
#' @inheritParams are_new_rows
#' @param fits A flag: has it as many columns as rows of features would? Then numbers are taken for features.
#' @noRd
could_be_graph <- function(x, fit, fits) {
  narrow <- if (is.data.frame(x)) ncol(x) >= 2 else is.matrix(x) && ncol(x) == 2
  if (!narrow) {
    return(!fits && nrow(x) == ncol(x) && nrow(x) > fit$vcount)
  }
  ends <- as.data.frame(x)[1:2]
  numbers <- vapply(ends, holds_numbers, logical(1))
  if ((fits && any(numbers)) || sum(vapply(ends, count_fractions, double(1))) > 0 || anyNA(ends)) {
    return(FALSE)
  }
  is_fitted <- !is.na(unlist(lapply(ends, match_ids, fit_ids(fit))))
  any(is_fitted) && !all(is_fitted)
}
