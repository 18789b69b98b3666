# What `predict()` does with the covariates of new nodes.

#' Is `newdata` a table of the covariates that a fit uses, and no graph?
#' @param newdata The value that the user gave.
#' @param fit A `coterie_fit`.
#' @noRd
is_covariate_table <- function(newdata, fit) {
  used <- fit$covariate_model$used
  if (is.null(used) || !(length(dim(newdata)) == 2 || (is.list(newdata) && !is.object(newdata)))) {
    return(FALSE)
  }
  # Without column names, only its shape tells a table of covariates from an edge table or an adjacency matrix.
  unclear <- length(dim(newdata)) == 2 && is.null(colnames(newdata)) && ncol(newdata) %in% c(2, nrow(newdata))
  # An edge table may have a column that is called as a covariate is, such as "weight".
  others <- setdiff(tolower(colnames(newdata)), tolower(unlist(lapply(used, `[`, c("name", "features")))))
  has_ends <- all(c("from", "to") %in% others) || all(c("source", "target") %in% others)
  tables <- covariate_tables(newdata, NULL)
  !unclear && !has_ends && any(vapply(used, function(covariate) !is.null(table_with(covariate, tables)), logical(1)))
}

#' The vertex attributes of `newdata` that a fit uses, if it has them all; otherwise `NULL`
#' @inheritParams is_covariate_table
#' @noRd
attributes_in_use <- function(newdata, fit) {
  names <- covariate_field(fit$covariate_model$used, "name")
  if (length(names) > 0 && inherits(newdata, "igraph") && all(names %in% igraph::vertex_attr_names(newdata))) names
}

#' The new nodes, and what their covariates say of them
#' @param fit A `coterie_fit`.
#' @param covariates,newdata The values that the user gave. The second may be `NULL`.
#' @param ids A vector: the nodes of `newdata`.
#' @param new An integer vector: those of them that the fit lacks.
#' @param threads A count.
#' @return A list: the new `nodes`, first those of `newdata`; their `log_odds`, with a row for each community; and
#'   whether each is `informed`.
#' @noRd
score_new_covariates <- function(fit, covariates, newdata, ids, new, threads) {
  model <- covariates_by_community(fit)
  tables <- covariate_tables(covariates, newdata)
  named <- !is.null(fit$nodes)
  keys <- lapply(tables, function(table) {
    # Nodes without names have numbers, and nodes without edges may have any name.
    choose_key(table, ids[new], named) %||%
      Find(function(key) key$binding && (is.null(newdata) || is.numeric(key$ids)), table$keys)
  })
  nodes <- ids[new]
  for (key in Filter(Negate(is.null), keys)) {
    others <- is.na(match_text(key_names(key), node_names(nodes)))
    if (!is.null(newdata)) others <- others & is.na(match_ids(key$ids, fit_ids(fit)))
    nodes <- join_ids(nodes, key$ids[others])
  }
  if (is.null(newdata) && length(nodes) == 0) nodes <- seq_len(nrow(tables[[1]]$data))
  tables <- Map(function(table, key) take_rows(table, key, new_rows(table, key, nodes, ids, new)), tables, keys)
  values <- lapply(model$used, function(covariate) c(covariate, list(values = new_values(covariate, tables, nodes))))
  check_memory(16 * as.double(fit$k) * length(nodes), "The new nodes' scores", "Give fewer of them at a time.")
  given <- engine_covariates(values, length(nodes))
  c(list(nodes = nodes), run_engine(covariate_odds_cpp, model, fit$k, given, threads = threads))
}

#' Two vectors of ids as one: numbers if both are, and otherwise text
#' @param first,second Vectors.
#' @noRd
join_ids <- function(first, second) {
  if (length(first) == 0 || length(second) == 0) {
    return(if (length(second) == 0) first else second)
  }
  if (is.numeric(first) && identical(oldClass(first), oldClass(second)) && is.numeric(second)) {
    c(first, second)
  } else {
    c(node_names(first), node_names(second))
  }
}

#' Each new node's row in a table, or `NA`
#' @inheritParams take_rows
#' @param nodes A vector: all the new nodes.
#' @inheritParams score_new_covariates
#' @noRd
new_rows <- function(table, key, nodes, ids, new) {
  rows <- nrow(table$data)
  if (!is.null(key)) {
    match_ids(nodes, key$ids)
  } else if (rows == length(nodes)) {
    seq_len(rows)
  } else if (rows == length(ids)) {
    new[seq_along(nodes)]
  } else {
    abort_coterie(
      "`covariates` has ", counted(rows, "row"), ", but there ", if (length(nodes) == 1) "is " else "are ",
      counted(length(nodes), "new node"), ".",
      hint = "Give a row for each. To match them by name, use row names or a column called \"node\"."
    )
  }
}

#' Labels for new nodes that have covariates, and perhaps edges
#' @inheritParams score_new_covariates
#' @param scored A list from `score_new_covariates()`.
#' @param linked A list of `labels`, `probability` and `informed`, for the first nodes, which are those of a graph.
#' @noRd
add_unlinked <- function(fit, scored, linked, threads) {
  nodes <- length(scored$nodes)
  if (nodes > length(linked$labels) && !is.null(fit$node_modes)) {
    abort_coterie(
      "The fit has two modes, and only an edge can show which of them a new node is in.",
      hint = paste0("Give edges for ", some_of(node_names(scored$nodes[seq_len(nodes) > length(linked$labels)])), ".")
    )
  }
  alone <- which(!c(linked$informed, logical(nodes))[seq_len(nodes)])
  found <- linked
  if (is.null(fit$node_modes)) {
    # Edges that are not known are no sign of a sparse community, so only the communities' sizes count.
    guessed <- run_engine(predict_unlinked_cpp, fit$sizes, scored$log_odds[, alone, drop = FALSE], threads = threads)
    found$labels[alone] <- guessed$labels
    found$probability[alone] <- guessed$probability
  }
  found$informed[alone] <- scored$informed[alone]
  found
}
