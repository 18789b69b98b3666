# `augment(fit, data = )`: a fit's columns beside the nodes' own.

#' The rows and columns of `data`, followed by what the fit says of each node
#' @param table A tibble from `augment()`.
#' @param fit A `coterie_fit`.
#' @param data The value that the user gave.
#' @noRd
beside_data <- function(table, fit, data) {
  nodes <- if (is.data.frame(data)) nodes_of_table(data, fit) else nodes_of_graph(data)
  own <- tibble::as_tibble(nodes$columns, .rows = nodes$count, .name_repair = "minimal")
  at <- rows_in_fit(nodes, fit)
  added <- table[at, ]
  if (!is.null(nodes$ids)) added$node <- nodes$ids
  if ("degree" %in% names(own)) names(added)[names(added) == "degree"] <- ".degree"
  if ("node" %in% names(own)) added$node <- NULL
  # The columns of an earlier fit give way.
  columns <- c(own[!names(own) %in% names(added)], added)
  tibble::new_tibble(columns[order(names(columns) != "node")], nrow = nodes$count)
}

#' A graph's vertices: their `count` and `columns`, and any `ids` and `modes`
#' @inheritParams beside_data
#' @noRd
nodes_of_graph <- function(data) {
  if (inherits(data, "coterie_graph")) {
    return(list(count = node_count(data), columns = list(), ids = data$nodes, modes = data[["modes"]]))
  }
  if (inherits(data, "network")) {
    rlang::check_installed("network", "to read a `network` object.")
    names <- setdiff(network::list.vertex.attributes(data), "na")
    columns <- lapply(rlang::set_names(names), function(name) {
      values <- network::get.vertex.attribute(data, name, unlist = FALSE)
      if (all(lengths(values) == 1)) unlist(values) else values
    })
    return(list(count = network::network.size(data), columns = columns, ids = columns[["vertex.names"]]))
  }
  if (!inherits(data, "igraph")) abort_argument(data, "a graph or a data frame with a row for each node", "data")
  columns <- igraph::vertex_attr(data)
  modes <- if (anyDuplicated(columns[["name"]]) > 0 && !is.null(columns[["type"]])) modes_of_type(columns[["type"]])
  list(count = igraph::vcount(data), columns = columns, ids = columns[["name"]], modes = modes)
}

#' The same for a data frame
#' @inheritParams beside_data
#' @noRd
nodes_of_table <- function(data, fit) {
  columns <- as.list(data)
  known <- fit_ids(fit)
  holds_ids <- function(values, share) {
    is.atomic(values) && is.null(dim(values)) && mean(!is.na(match_present(values, known))) >= share
  }
  titled <- columns[stats::na.omit(match(c("node", "name", "id"), tolower(names(columns))))]
  untitled <- c(columns, if (is.character(attr(data, "row.names"))) list(rownames(data)))
  # A column without such a title must hold mostly the fit's names, and each about once.
  is_key <- function(values) holds_ids(values, 0.5) && length(unique(values)) >= min(nrow(data), fit$vcount) / 2
  ids <- if (nrow(data) > 0) {
    Find(function(values) holds_ids(values, 1 / nrow(data)), titled) %||%
      if (!is.null(fit$nodes)) Find(is_key, untitled)
  }
  if (is.null(ids) && !is.null(fit$nodes) && length(titled) > 0) ids <- titled[[1]]
  mode <- columns[[".mode"]] %||% columns[["mode"]]
  modes <- if (all(mode %in% c("row", "column")) && !is.null(mode)) as.raw(mode == "column")
  list(count = nrow(data), columns = columns, ids = ids, modes = modes %||% as_modes_if_flags(columns[["type"]]))
}

#' A column of flags as modes; or `NULL`, for any other
#' @param type Any object.
#' @noRd
as_modes_if_flags <- function(type) {
  if (is.logical(type) && !anyNA(type)) as.raw(type)
}

#' As `match_ids()`, where some of the ids may be missing
#' @param ids,among Vectors.
#' @noRd
match_present <- function(ids, among) {
  present <- !is.na(ids)
  replace(rep(NA_integer_, length(ids)), present, match_ids(ids[present], among))
}

#' Each row's node in the fit, or `NA`
#' @param nodes A list from `nodes_of_graph()` or `nodes_of_table()`.
#' @inheritParams beside_data
#' @noRd
rows_in_fit <- function(nodes, fit) {
  by_name <- !is.null(nodes$ids) && (!is.null(fit$nodes) || is.numeric(nodes$ids))
  if (!by_name) {
    if (nodes$count != fit$vcount) {
      abort_coterie(
        "`data` has ", counted(nodes$count, "node"), ", but the fit has ", format_count(fit$vcount), ".",
        hint = "To match them by name, put the nodes' names in a column called \"node\"."
      )
    }
    return(seq_len(fit$vcount))
  }
  if (anyDuplicated(fit$names) > 0) {
    if (is.null(nodes$modes)) {
      abort_coterie(
        "The fit's two modes share some ids, and `data` does not say which mode each of its nodes is in.",
        hint = "Add a column called \"mode\", with \"row\" or \"column\"."
      )
    }
    return(match_text(paste(nodes$modes, node_names(nodes$ids)), paste(fit$node_modes, fit$names)))
  }
  at <- match_present(nodes$ids, fit_ids(fit))
  if (nodes$count > 0 && all(is.na(at))) {
    abort_coterie(
      "`data` has no node of the fit. Its first is ", describe(as.vector(nodes$ids[1])), ", and the fit's is ",
      describe(fit$names[1] %||% 1), "."
    )
  }
  at
}
