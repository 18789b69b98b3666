# A graph from `neighbor_graph()`, and a fit of it, keep the table's rows as `points`. That is a list of:
#
# * `bits`: an integer matrix with a column for each node, which holds its `dims` coordinates in single precision;
# * what turns a row into a point: the table's `width` and the names of its `columns`, the `metric`, any principal
#   `axes`, and the engine's `frame`;
# * `k`, the search's `recall`, and the `spacing` of the points, which is `NULL` once some have been removed.

points_format <- 1L

#' The points of a table
#' @param table A matrix from `feature_matrix()`.
#' @param k,dims,threads Counts; `dims` may be `NULL`.
#' @param metric A string.
#' @noRd
new_points <- function(table, k, dims, metric, threads) {
  if (metric == "cosine") table <- unit_rows(table, "features")
  axes <- if (!is.null(dims) && dims < ncol(table)) principal_axes(table, dims)
  coordinates <- coordinates_on(table, axes)
  frame <- run_engine(frame_cpp, coordinates, threads = threads)
  list(
    format_version = points_format, bits = placed_in(coordinates, frame, threads), dims = ncol(coordinates),
    width = ncol(table), columns = if (!is.null(colnames(table))) enc2utf8(colnames(table)), metric = metric,
    axes = axes, frame = frame, k = k
  )
}

#' The `bits` of further rows, in the same space as some points
#' @param points A list from `new_points()`.
#' @inheritParams new_points
#' @noRd
bits_beside <- function(points, table, threads) {
  if (points$metric == "cosine") table <- unit_rows(table, "newdata")
  placed_in(coordinates_on(table, points$axes), points$frame, threads)
}

#' The `bits` of rows
#' @param coordinates A numeric matrix.
#' @param frame A list from `frame_cpp()`.
#' @param threads A count.
#' @noRd
placed_in <- function(coordinates, frame, threads) {
  run_engine(place_rows_cpp, coordinates, frame$origin, frame$unit, threads = threads)
}

#' Scale each row to length 1
#' @inheritParams new_points
#' @param arg A string: the argument's name.
#' @noRd
unit_rows <- function(table, arg) {
  sizes <- Matrix::rowSums(abs(table) / ncol(table))
  if (any(sizes == 0)) {
    empty <- which(sizes == 0)
    abort_coterie(
      "`", arg, "` has ", counted(length(empty), "row"), " of zeros, for which there is no cosine: ",
      first_few(name_or_number(rownames(table), empty)), ".",
      hint = "Remove such rows."
    )
  }
  # The first step keeps the squares from overflowing.
  table <- table / sizes
  table / sqrt(Matrix::rowSums(table^2))
}

#' The leading principal axes of a table, as the columns of a matrix
#' @inheritParams new_points
#' @noRd
principal_axes <- function(table, dims) {
  largest <- max(abs(range(table)))
  # The solvers' tolerances are for numbers of ordinary size.
  if (largest > 0 && abs(log10(largest)) > 3) table <- table / largest
  centre <- Matrix::colMeans(table)
  # Lanczos's method pays only for a small share of the axes.
  if (min(dim(table)) > 2 * dims + 20) {
    axes <- RSpectra::svds(table, dims, nu = 0, opts = list(center = centre, tol = 1e-6))$v
    # An axis along which the rows do not vary may be undefined.
    return(replace(axes, !is.finite(axes), 0))
  }
  centred <- coordinates_on(table, NULL) - rep(centre, each = nrow(table))
  if (nrow(table) < ncol(table)) {
    return(svd(centred, nu = 0, nv = min(dims, nrow(table)))$v)
  }
  eigen(crossprod(centred), symmetric = TRUE)$vectors[, seq_len(dims), drop = FALSE]
}

#' The rows' coordinates on some axes, or else their own, as a dense matrix
#' @inheritParams new_points
#' @param axes A numeric matrix, or `NULL`.
#' @noRd
coordinates_on <- function(table, axes) {
  if (is.null(axes) && !is.matrix(table)) {
    check_memory(12 * prod(dim(table)), "The table, made dense,", "Give `dims`, such as 50.")
  }
  as.matrix(if (is.null(axes)) table else table %*% axes)
}

#' Check the points of a graph or a fit, which may have been saved or changed
#' @param points Any object.
#' @param n A count: the nodes.
#' @noRd
check_points <- function(points, n) {
  if (is.list(points)) check_format(points$format_version, points_format, "table of points")
  if (!is.list(points) || !are_whole_points(points, n)) {
    abort_coterie("The rows that `neighbor_graph()` kept are damaged.", hint = "Make the graph again.")
  }
  points
}

#' Do the parts of such a list fit together?
#' @inheritParams check_points
#' @noRd
are_whole_points <- function(points, n) {
  numbers <- function(x, size) is.double(x) && isTRUE(length(x) == size) && !anyNA(x)
  counts <- vapply(points[c("dims", "width", "k")], is_count, logical(1), 1, .Machine$integer.max)
  are_axes <- is.double(points$axes) && identical(dim(points$axes), c(points$width, points$dims))
  all(counts) && is.list(points$frame) && (is.null(points$spacing) || is.list(points$spacing)) && all(
    is.integer(points$bits), identical(ncol(points$bits), as.integer(n)), rlang::is_string(points$metric),
    numbers(points$frame$origin, points$dims), numbers(points$frame$unit, 1),
    if (is.null(points$axes)) points$dims == points$width else are_axes,
    is.null(points$spacing) || (numbers(points$spacing$radii, n) && numbers(points$spacing$most_remoteness, 1))
  )
}

#' The points of an igraph object in the order of its vertices, or `NULL`
#' @param x An igraph object.
#' @noRd
points_of_igraph <- function(x) {
  points <- if ("points" %in% igraph::graph_attr_names(x)) igraph::graph_attr(x, "points")
  # A user's own attribute may have that name.
  if (!is.list(points) || !all(c("format_version", "bits") %in% names(points))) {
    return(NULL)
  }
  n <- NCOL(points$bits)
  check_points(points, n)
  rows <- if ("row" %in% igraph::vertex_attr_names(x)) igraph::vertex_attr(x, "row")
  if (!is.numeric(rows) || !all(rows %in% seq_len(n))) {
    warn_coterie(
      "Not every vertex still has its `row` from `neighbor_graph()`, so only the edges are used.",
      hint = "Make the graph again from the whole table."
    )
    return(NULL)
  }
  if (length(rows) != n || any(rows != seq_len(n))) {
    points$bits <- points$bits[, rows, drop = FALSE]
    reordered <- length(rows) == n && !is.null(points$spacing)
    points$spacing <- if (reordered) replace(points$spacing, "radii", list(points$spacing$radii[rows]))
  }
  points
}

#' An igraph object with points, if there are any
#' @param x An igraph object.
#' @param points A list from `new_points()`, or `NULL`.
#' @noRd
igraph_with_points <- function(x, points) {
  if (is.null(points)) {
    return(x)
  }
  igraph::set_graph_attr(igraph::set_vertex_attr(x, "row", value = seq_len(igraph::vcount(x))), "points", points)
}

#' A fit with the points of its graph, if that has any, so that `predict()` takes new rows
#' @param fit A `coterie_fit`.
#' @param job A list from `start_job()`.
#' @noRd
keep_points <- function(fit, job) {
  points <- job$graph[["points"]]
  if (is.null(points)) {
    return(fit)
  }
  fit <- set_fields(fit, points = points)
  class(fit) <- append(class(fit), "coterie_points", match("coterie_fit", class(fit)) - 1)
  fit
}
