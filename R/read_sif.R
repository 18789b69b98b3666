# Cytoscape's simple interaction format: each row has a node, then a relation and the nodes that it leads to.

#' Does the second column hold a few relations, between nodes in the first and the third?
#' @param rows A list from `sample_rows()`.
#' @noRd
looks_like_sif <- function(rows) {
  full <- rows$fields[lengths(rows$fields) >= 3]
  column <- function(j) vapply(full, `[`, character(1), j)
  length(full) > 0 && !all_numbers(column(2)) && !any(column(2) %in% c(column(1), column(3))) &&
    any(column(3) %in% column(1)) && length(unique(column(2))) <= max(2, length(full) / 4)
}

#' Read such a file
#' @param file A list from `inspect_file()`.
#' @param start A list from `peek_file()`.
#' @noRd
read_sif <- function(file, start) {
  # Where a file has any tab, names may hold spaces.
  table <- slurp_records(file, if (any(start$bytes == 9)) "\t" else " ", "")
  row <- rep(seq_along(table$widths), table$widths)
  place <- sequence(table$widths)
  filled <- nzchar(table$cells)
  sources <- table$cells[place == 1]
  is_target <- place > 2 & filled
  broken <- c(which(sources == ""), setdiff(row[place == 2 & filled], row[is_target]))
  if (length(broken) > 0) {
    abort_file(file, "Line ", table$lines[min(broken)], " needs a node on each side of its relation.")
  }
  nodes <- unique(table$cells[place == 1 | is_target])
  nodes <- nodes[node_order(nodes)]
  weights <- edge_weights(NULL, file$weights, sum(is_target), paste0(file$prefix, "It"), "Edge")
  ends <- list(sources[row[is_target]], table$cells[is_target])
  built <- if (isTRUE(file$weights$bipartite)) {
    # A node on a row of its own is a row without edges, which a weight of 0 keeps.
    alone <- setdiff(sources, ends[[1]])
    if (length(ends[[2]]) == 0) abort_file(file, "It has no edges.")
    weights$values <- c(if (weights$keep) weights$values else rep(1, sum(is_target)), rep(0, length(alone)))
    found <- build_two_modes(c(ends[[1]], alone), c(ends[[2]], rep(ends[[2]][1], length(alone))), weights, file$threads)
    replace(found, "zeros", found$zeros - length(alone))
  } else {
    build_from_ids(unlist(ends), nodes, weights, file$threads)
  }
  report_changes(built, file$weights, NA)
  new_graph(built$lists, type_file_ids(built$nodes))
}
