# Cytoscape's simple interaction format: each row has a node, then a relation and the nodes that it leads to.

#' Does the second column hold a few relations, between nodes in the first and the third?
#' @param rows A list from `sample_rows()`.
#' @noRd
looks_like_sif <- function(rows) {
  full <- rows$fields[lengths(rows$fields) >= 3]
  column <- function(j) vapply(full, `[`, character(1), j)
  relations <- column(2)
  any(nzchar(relations)) && !all_numbers(relations) && !are_dates(relations[-1]) &&
    !any(relations %in% c(column(1), column(3))) && any(column(3) %in% column(1)) &&
    length(unique(relations)) <= max(2, length(full) / 4)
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
  ids <- table$cells[place == 1 | is_target]
  names <- unique(ids)
  graph_from_rows(file, names, match(ids, names), place[place == 1 | is_target] == 1)
}
