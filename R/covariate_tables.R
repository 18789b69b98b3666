# From `covariates` as the user gave it to tables with a row for each node. A table is a list: its `name`; its `data`, a
# data frame or a matrix with column names; and the `keys` by which its rows might be matched to nodes.

#' The tables that `covariates` stands for
#' @param covariates The value that the user gave.
#' @param x The graph as the user gave it, in any form.
#' @param name A string: what to call a vector or a matrix.
#' @noRd
covariate_tables <- function(covariates, x, name = NULL) {
  if (names_attributes(covariates, x)) covariates <- vertex_table(covariates, x)
  if (is.data.frame(covariates)) {
    frame_tables(covariates, name)
  } else if (is.matrix(covariates) || inherits(covariates, "Matrix")) {
    list(matrix_table(covariates, name))
  } else if (is.atomic(covariates) && length(dim(covariates)) < 2 && !is.null(covariates)) {
    column <- stats::setNames(list(covariates), name %||% "covariate")
    list(list(name = name, data = list2DF(column), keys = row_name_keys(names(covariates))))
  } else if (is.list(covariates) && !is.object(covariates) && length(covariates) > 0) {
    names <- rlang::names2(covariates)
    names[names == ""] <- paste0("covariate", which(names == ""))
    unname(do.call(c, Map(covariate_tables, covariates, list(x), names)))
  } else {
    wanted <- "a data frame, a matrix, the names of vertex attributes or a list of these"
    abort_argument(covariates, wanted, "covariates")
  }
}

#' Is it the names of vertex attributes, and not a value for each node?
#' @inheritParams covariate_tables
#' @noRd
names_attributes <- function(covariates, x) {
  is.character(covariates) && is.null(dim(covariates)) && is.null(names(covariates)) && inherits(x, "igraph") &&
    (length(covariates) != igraph::vcount(x) || all(covariates %in% igraph::vertex_attr_names(x)))
}

#' Some of a graph's vertex attributes, as a data frame
#' @param names A character vector.
#' @param x An igraph object.
#' @noRd
vertex_table <- function(names, x) {
  have <- igraph::vertex_attr_names(x)
  absent <- setdiff(names, have)
  if (length(absent) > 0) {
    abort_coterie(
      "The graph has no vertex attribute ", some_of(absent, "or"), ".",
      hint = if (length(have) > 0) paste0("It has ", some_of(have), ".")
    )
  }
  structure(list2DF(igraph::vertex_attr(x)[unique(names)], igraph::vcount(x)), from_graph = TRUE)
}

#' A few names in quotes, and how many more there are
#' @param names A character vector.
#' @inheritParams join_words
#' @noRd
some_of <- function(names, last = "and") {
  shown <- 5
  more <- if (length(names) > shown) paste(format_count(length(names) - shown), "more")
  join_words(c(quoted(utils::head(names, shown)), more), last)
}

#' Row names as a table's `keys`. Numbers may be left over from taking a subset, so they count only if they all fit.
#' @param names A vector or `NULL`.
#' @noRd
row_name_keys <- function(names) {
  if (!is.null(names)) list(list(ids = names, binding = is.character(names)))
}

#' A data frame's plain columns as one table, and each of its matrices as another
#' @param frame A data frame.
#' @inheritParams covariate_tables
#' @noRd
frame_tables <- function(frame, name) {
  columns <- stats::setNames(as.list(frame), names(frame))
  plain <- vapply(columns, function(column) is.null(dim(column)), logical(1))
  usable <- plain & vapply(columns, is.atomic, logical(1))
  titled <- which(usable & tolower(names(columns)) %in% c("node", "name", "id"))
  key <- function(at, binding) list(ids = columns[[at]], column = names(columns)[at], binding = binding)
  keys <- if (!isTRUE(attr(frame, "from_graph"))) {
    c(
      lapply(titled, key, binding = TRUE), row_name_keys(if (.row_names_info(frame) > 0) attr(frame, "row.names")),
      if (length(columns) > 1 && usable[1]) list(key(1, FALSE))
    )
  }
  matrices <- Map(function(column, name) {
    replace(matrix_table(if (is.data.frame(column)) as.matrix(column) else column, name), "keys", list(keys))
  }, columns[!plain], names(columns)[!plain])
  c(list(list(name = name, data = list2DF(columns[plain], nrow(frame)), keys = keys)), unname(matrices))
}

#' A dense or sparse matrix as a table
#' @param data A matrix.
#' @inheritParams covariate_tables
#' @noRd
matrix_table <- function(data, name) {
  if (inherits(data, "Matrix")) {
    problem <- methods::validObject(data, test = TRUE)
    if (!isTRUE(problem)) abort_coterie("`covariates` is a damaged matrix: ", problem[1], ".")
    data <- if (inherits(data, "sparseMatrix")) as_general_sparse(data) else as.matrix(data)
  }
  if (length(dim(data)) != 2) abort_argument(data, "a table with two dimensions", "covariates")
  given <- colnames(data) %||% character(ncol(data))
  unnamed <- is.na(given) | given == ""
  columns <- replace(given, unnamed, paste0(name %||% "V", which(unnamed)))
  list(name = name, data = data, columns = columns, has_titles = !all(unnamed), keys = row_name_keys(rownames(data)))
}

#' Any matrix of numbers as a `dgCMatrix`
#' @param data A dense or sparse matrix.
#' @noRd
as_general_sparse <- function(data) {
  if (is.matrix(data)) data <- Matrix::Matrix(unclass(data) + 0, sparse = TRUE, doDiag = FALSE)
  methods::as(methods::as(methods::as(data, "CsparseMatrix"), "generalMatrix"), "dMatrix")
}

#' The names of a table's columns
#' @param table A list from `covariate_tables()`.
#' @noRd
covariate_columns <- function(table) {
  table$columns %||% names(table$data)
}

#' The key that names a table's rows, or `NULL` where they go by position
#' @inheritParams covariate_columns
#' @param nodes A vector of ids.
#' @param named A flag: are those the user's own, and not just 1 to n?
#' @noRd
choose_key <- function(table, nodes, named) {
  keys <- Filter(function(key) named || (is.numeric(key$ids) && key$binding), table$keys)
  fitting <- vapply(keys, function(key) {
    found <- !is.na(match_present(key$ids, nodes))
    if (key$binding && named) sum(found) else length(nodes) * (all(found) && length(unique(key$ids)) == length(nodes))
  }, double(1))
  if (any(fitting > 0)) keys[[which.max(fitting)]] else if (named) Find(function(key) key$binding, keys)
}

#' A table without its key's column, and with the given rows
#' @inheritParams covariate_columns
#' @param key A list from `choose_key()`, or `NULL`.
#' @param rows An integer vector in which `NA` gives a row of missing values; or `NULL` for all.
#' @noRd
take_rows <- function(table, key, rows) {
  data <- table$data
  if (is.data.frame(data)) data <- data[!names(data) %in% key$column]
  table$data <- if (is.null(rows) || identical(rows, seq_len(nrow(data)))) {
    data
  } else if (is.data.frame(data)) {
    list2DF(lapply(data, `[`, rows), length(rows))
  } else if (is.matrix(data)) {
    data[rows, , drop = FALSE]
  } else {
    have <- which(!is.na(rows))
    Matrix::sparseMatrix(have, rows[have], x = 1, dims = c(length(rows), nrow(data))) %*% data
  }
  table
}

#' The names in a key, once it is clear that each row has its own
#' @inheritParams take_rows
#' @noRd
key_names <- function(key) {
  if (anyNA(key$ids)) abort_coterie("Row ", format_count(which(is.na(key$ids))[1]), " of `covariates` names no node.")
  names <- node_names(key$ids)
  if (anyDuplicated(names) > 0) {
    abort_coterie(
      "`covariates` has more than one row for ", some_of(unique(names[duplicated(names)])), ".",
      hint = "Keep one for each node. Where two modes share ids, give the rows without names, in the nodes' order."
    )
  }
  names
}

#' A table with a row for each of a graph's nodes, in their order
#' @inheritParams covariate_columns
#' @param graph A `coterie_graph`.
#' @noRd
match_table <- function(table, graph) {
  n <- node_count(graph)
  nodes <- graph_ids(graph)
  key <- choose_key(table, nodes, !is.null(graph$nodes))
  if (is.null(key)) {
    if (nrow(table$data) != n) {
      abort_coterie(
        "`covariates` has ", counted(nrow(table$data), "row"), ", but the graph has ", counted(n, "node"), ".",
        hint = "Give a row for each node. To match them by name, use row names or a column called \"node\"."
      )
    }
    return(table)
  }
  names <- key_names(key)
  wanted <- node_names(nodes)
  rows <- match_text(wanted, names)
  spare <- names[!seq_along(names) %in% rows]
  lacking <- wanted[is.na(rows)]
  if (length(lacking) + length(spare) > 0) {
    abort_coterie(
      "`covariates` has ",
      join_words(c(
        if (anyNA(rows)) paste0("no row for ", counted(length(lacking), "node"), " (", some_of(lacking), ")"),
        if (length(spare) > 0) paste0(counted(length(spare), "row"), " for no node (", some_of(spare), ")")
      )), ".",
      hint = c(
        if (anyNA(rows)) "Rows are matched to nodes by name. A row may be all `NA`.",
        if (length(spare) > 0) "An edge table lacks the nodes without edges. Drop their rows, or add them to the graph."
      )
    )
  }
  take_rows(table, key, rows)
}
