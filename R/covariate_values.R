# From tables to covariates. A covariate is a list: its `name`; its `kind`, which is "number", "factor" or "counts";
# the `features`, which are a factor's levels or the columns of the counts; and its `values`, with a row for each node.

#' The covariates of a graph's nodes, with the numbers first
#' @inheritParams covariate_tables
#' @param graph A `coterie_graph`.
#' @noRd
read_covariates <- function(covariates, x, graph) {
  if (is.character(covariates) && is.null(dim(covariates)) && !inherits(x, "igraph") &&
        length(covariates) != node_count(graph) && is.null(names(covariates))) {
    abort_coterie(
      "`covariates` names vertex attributes, which only an igraph object has.", hint = "Give a data frame or a matrix."
    )
  }
  tables <- lapply(covariate_tables(covariates, x), match_table, graph)
  found <- do.call(c, lapply(tables, table_covariates, graph$nodes))
  if (length(found) == 0) abort_coterie("`covariates` has no columns.")
  names <- covariate_field(found, "name")
  if (anyDuplicated(names) > 0) {
    abort_coterie("`covariates` has more than one column called ", some_of(unique(names[duplicated(names)])), ".")
  }
  found[order(covariate_field(found, "kind") != "number")]
}

#' The `name` or the `kind` of each covariate
#' @param covariates A list of covariates.
#' @param field A string.
#' @noRd
covariate_field <- function(covariates, field) {
  vapply(covariates, `[[`, character(1), field)
}

#' A table's covariates: one set of counts, or one for each column
#' @inheritParams covariate_columns
#' @param nodes A vector of ids or `NULL`, for messages.
#' @noRd
table_covariates <- function(table, nodes) {
  columns <- covariate_columns(table)
  if (holds_counts(table$data)) {
    values <- count_values(table$data, columns, nodes)
    return(list(list(name = table$name %||% "counts", kind = "counts", features = columns, values = values)))
  }
  if (inherits(table$data, "Matrix")) {
    check_memory(8 * prod(as.double(dim(table$data))), "A sparse matrix that holds no counts", "Give fewer columns.")
  }
  lapply(seq_along(columns), function(j) {
    values <- covariate_values(table, j, nodes)
    # A Gaussian law would take each of a few values for a community without any spread.
    if (is.double(values) && !has_few_values(values)) {
      return(list(name = columns[j], kind = "number", values = values))
    }
    levels <- if (is.factor(values)) levels(values) else sort(unique(values), method = "radix")
    list(name = columns[j], kind = "factor", features = levels, values = level_values(values, levels))
  })
}

#' Does a table hold counts of words, tags or the like?
#' @param data A data frame or a matrix.
#' @noRd
holds_counts <- function(data) {
  # A few columns of zeros and ones are better taken one by one.
  fewest_columns <- 10
  if (inherits(data, "Matrix")) {
    values <- data@x[!is.na(data@x)]
    sparse <- sum(values != 0) < prod(as.double(dim(data))) / 2
    return(ncol(data) >= fewest_columns && all(values >= 0) && (sparse || all(values == round(values))))
  }
  columns <- if (is.data.frame(data)) data else list(unclass(data))
  ncol(data) >= fewest_columns && all(vapply(columns, holds_plain_numbers, logical(1))) &&
    all(vapply(columns, function(column) min(column, 0, na.rm = TRUE) == 0, logical(1))) &&
    mean(vapply(columns, function(column) mean(column == 0, na.rm = TRUE), double(1)), na.rm = TRUE) > 0.5
}

#' Are there so few different numbers that each is a class?
#' @param values A numeric vector.
#' @noRd
has_few_values <- function(values) {
  most <- min(10, max(length(values) / 5, 2))
  few <- function(values) length(unique(values[!is.na(values)])) <= most
  few(utils::head(values, 1000)) && few(values)
}

#' One column of a table, as numbers, a factor, text or flags
#' @inheritParams table_covariates
#' @param j A count.
#' @noRd
covariate_values <- function(table, j, nodes) {
  name <- covariate_columns(table)[j]
  values <- if (is.data.frame(table$data)) table$data[[j]] else table$data[, j]
  if (inherits(values, "POSIXlt")) values <- as.POSIXct(values)
  if (is.factor(values)) {
    return(values)
  }
  if (is.character(values) || is.logical(values)) {
    return(if (is.character(values)) enc2utf8(as.vector(values)) else as.vector(values))
  }
  if (!typeof(values) %in% c("integer", "double")) {
    abort_coterie(
      "The covariate ", quoted(name), " must hold numbers, text, flags or a factor, not ", mode(values), "."
    )
  }
  values <- as.double(values)
  if (max(values, 0, na.rm = TRUE) == Inf || min(values, 0, na.rm = TRUE) == -Inf) {
    refuse_value(name, "infinite", which(is.infinite(values)), nodes)
  }
  values
}

#' Raise the error for a value that no covariate can have
#' @param name,what Strings: the column, and what is wrong with the value.
#' @param rows An integer vector: those that have it.
#' @inheritParams table_covariates
#' @noRd
refuse_value <- function(name, what, rows, nodes) {
  abort_coterie(
    "The covariate ", quoted(name), " is ", what, " for node", if (length(rows) > 1) "s", " ",
    some_of(node_names(nodes[rows] %||% rows)), ".",
    hint = "Use `NA` for a value that is not known."
  )
}

#' Counts as a `dgCMatrix`, without zeros or missing values
#' @param data A data frame or a matrix of numbers.
#' @param columns A character vector: the names of its columns.
#' @inheritParams table_covariates
#' @noRd
count_values <- function(data, columns, nodes) {
  counts <- as_general_sparse(if (is.data.frame(data)) as.matrix(data) else data)
  counts@x[is.na(counts@x)] <- 0
  # The engine holds them in single precision.
  wrong <- which(counts@x < 0 | counts@x > 1e30)
  if (length(wrong) > 0) {
    column <- findInterval(wrong - 1, counts@p)
    first <- counts@x[wrong[1]]
    what <- if (is.infinite(first)) "infinite" else if (first < 0) "negative" else "too large for a count"
    refuse_value(columns[column[1]], what, counts@i[wrong[column == column[1]]] + 1L, nodes)
  }
  Matrix::drop0(counts, tol = 1e-30)
}

#' A factor as counts. A value that is missing, or not among the levels, has none.
#' @param values,levels Vectors.
#' @noRd
level_values <- function(values, levels) {
  codes <- match(if (is.factor(values)) as.character(values) else values, levels, incomparables = NA)
  have <- which(!is.na(codes))
  Matrix::sparseMatrix(have, codes[have], x = rep(1, length(have)), dims = c(length(values), length(levels)))
}

#' The values of a fit's covariate for new nodes
#' @param covariate A list: one that a fit keeps, which has no `values`.
#' @param tables A list of tables, each with a row for every new node.
#' @inheritParams table_covariates
#' @noRd
new_values <- function(covariate, tables, nodes) {
  table <- table_with(covariate, tables)
  if (is.null(table)) {
    abort_coterie(
      "The new nodes lack the covariate ", quoted(covariate$name), ", which the fit uses.",
      hint = "Give the same columns as for the fit. A column may be all `NA`."
    )
  }
  columns <- covariate_columns(table)
  if (covariate$kind == "counts") {
    # Words that the fit never saw say nothing.
    at <- if (identical(columns, covariate$features)) seq_along(columns) else match(columns, covariate$features)
    have <- which(!is.na(at))
    place <- Matrix::sparseMatrix(seq_along(have), at[have], x = 1, dims = lengths(list(have, covariate$features)))
    data <- table$data[, have, drop = FALSE]
    if (!inherits(data, "Matrix") && is.character(as.matrix(data))) {
      abort_coterie("The covariate ", quoted(covariate$name), " held counts in the fit, and now holds text.")
    }
    return(count_values(data, columns[have], nodes) %*% place)
  }
  values <- covariate_values(table, match(covariate$name, columns), nodes)
  if (covariate$kind == "factor") {
    return(level_values(values, covariate$features))
  }
  if (!is.double(values) && !all(is.na(values))) {
    abort_coterie("The covariate ", quoted(covariate$name), " held numbers in the fit, but does not for the new nodes.")
  }
  as.double(values)
}

#' The table that holds a fit's covariate, or `NULL`
#' @inheritParams new_values
#' @noRd
table_with <- function(covariate, tables) {
  if (covariate$kind != "counts") {
    return(Find(function(table) covariate$name %in% covariate_columns(table), tables))
  }
  shared <- vapply(tables, function(table) {
    # Columns without names go by position, and so must all be there.
    if (isFALSE(table$has_titles) && ncol(table$data) != length(covariate$features)) {
      return(0)
    }
    sum(covariate_columns(table) %in% covariate$features) * (1 + identical(table$name, covariate$name))
  }, double(1))
  if (any(shared > 0)) tables[[which.max(shared)]]
}

#' Covariates as the engine takes them
#' @param covariates A list from `read_covariates()`.
#' @param n A count: the nodes.
#' @noRd
engine_covariates <- function(covariates, n) {
  values <- lapply(covariates, `[[`, "values")
  counted <- covariate_field(covariates, "kind") != "number"
  none <- Matrix::sparseMatrix(integer(), integer(), x = double(), dims = c(n, 0))
  list(
    nodes = n, numbers = values[!counted], counts = Matrix::t(bind_columns(c(list(none), values[counted]))),
    sizes = vapply(values[counted], ncol, integer(1))
  )
}

#' Sparse matrices side by side. Halving the list keeps the work near to linear.
#' @param matrices A list of `dgCMatrix` objects.
#' @noRd
bind_columns <- function(matrices) {
  half <- seq_len(length(matrices) %/% 2)
  if (length(half) == 0) matrices[[1]] else cbind(bind_columns(matrices[half]), bind_columns(matrices[-half]))
}
