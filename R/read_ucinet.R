# The data of UCINET's DL files: a matrix, a list of edges or a list of each node's neighbours. Several relations make
# one graph. R/read_ucinet_head.R reads what stands above the data.

#' Read a DL file
#' @param file A list from `inspect_file()`.
#' @noRd
read_ucinet <- function(file) {
  parts <- split_ucinet(file)
  head <- ucinet_head(file, parts$head)
  words <- parts$data
  if (head$two_modes) file <- with_stated_modes(file, "The file has rows and columns of different nodes")
  ties <- (if (grepl("list", head$format)) ucinet_lists else ucinet_matrices)(file, words, head)
  sides <- ucinet_sides(file, words, head, ties)
  n <- vapply(sides, `[[`, double(1), "n")
  ends <- cbind(sides$row$places[ties$from], sides$column$places[ties$to] + head$two_modes * n[1])
  listed <- list(kept = seq_len(nrow(ends)), directed = !head$two_modes && !grepl("half", head$format))
  if (listed$directed && head$format == "fullmatrix") listed <- entries_to_list(ends, ties$weights, file$weights)
  kept <- listed$kept
  nodes <- if (head$two_modes) two_mode_names(sides$row$names, sides$column$names, n) else sides$row$names
  listing <- new_listing(
    sum(n[c(TRUE, head$two_modes)]), ends[kept, , drop = FALSE], if (!is.null(nodes)) type_file_ids(nodes),
    if (is.null(file$weights$name)) ties$weights[kept], listed$directed, if (head$two_modes) rep(c(FALSE, TRUE), n),
    on_lines(words$line[ties$at[kept]]), ties$notes
  )
  graph_from_file_listing(listing, file)
}

#' The ties of a list of edges, or of a list of each node's neighbours
#' @inheritParams read_ucinet
#' @param words A list from `read_words()`: the data.
#' @param head A list from `ucinet_head()`.
#' @return A list. The words at the positions `row` and `column` name nodes. For each tie, `from` and `to` say which of
#'   those are its ends, `at` is a word on its line, and there may be its `weights`.
#' @noRd
ucinet_lists <- function(file, words, head) {
  row <- which(words$column == 1L)
  if (startsWith(head$format, "nodelist")) {
    column <- which(words$column > 1L)
    return(list(row = row, column = column, from = findInterval(column, row), to = seq_along(column), at = column))
  }
  column <- next_on_line(words, row)
  third <- next_on_line(words, column)
  refuse_words(
    file, words, which(words$column > 3L), " after two nodes and a value.",
    hint = "Put quotes around labels that hold spaces."
  )
  # A node on a row of its own has no edges.
  tied <- which(!is.na(column))
  list(
    row = row, column = column[tied], from = tied, to = seq_along(tied), at = row[tied],
    weights = if (!all(is.na(third))) or_one(word_text(words, third[tied]))
  )
}

#' The ties of the matrices
#' @inheritParams ucinet_lists
#' @return A list as from `ucinet_lists()`. Where the labels are not embedded, it has no `row` or `column`.
#' @noRd
ucinet_matrices <- function(file, words, head) {
  size <- head$size
  if (anyNA(size)) abort_file(file, "It does not give the size of its matrix, as in \"n = 34\".")
  i <- seq_len(size[1])
  first <- if (head$format == "upperhalf") i + !head$diagonal else rep(1, size[1])
  gap <- !head$diagonal && head$format == "fullmatrix" && !head$two_modes
  cells <- (if (head$format == "lowerhalf") i - !head$diagonal else size[2] - gap) - first + 1
  # Embedded labels stand above each matrix, and before each of its rows.
  widths <- c(head$embedded[["column"]] * size[2], cells + head$embedded[["row"]])
  if (length(words$code) != sum(widths) * head$matrices) {
    abort_file(
      file, "Its data have ", counted(length(words$code), "entry", "entries"), ", but the lines above them promise ",
      format_count(sum(widths) * head$matrices), "."
    )
  }
  widths <- rep(widths, if (sum(widths) > 0) head$matrices else 1)
  part <- rep(seq_along(widths) - 1L, widths)
  row <- part %% (size[1] + 1)
  matrix <- part %/% (size[1] + 1)
  place <- sequence(widths) - head$embedded[["row"]]
  at <- which(row > 0 & place > 0)
  values <- entry_values(file, words, at)
  # UCINET writes a missing value as a huge one.
  missing <- is.na(values) | values >= 1e37
  tied <- !missing & values > 0
  at <- at[tied]
  column <- first[row[at]] + place[at] - 1
  column <- column + (gap & column >= row[at])
  list(
    row = if (head$embedded[["row"]]) which(row > 0 & place == 0),
    column = if (head$embedded[["column"]]) which(row == 0),
    from = row[at] + head$embedded[["row"]] * matrix[at] * size[1],
    to = column + head$embedded[["column"]] * matrix[at] * size[2], at = at, weights = values[tied],
    notes = note_on_missing(sum(missing))
  )
}

#' The nodes of the rows and of the columns. With one mode they are the same.
#' @inheritParams ucinet_lists
#' @param ties A list from `ucinet_lists()` or `ucinet_matrices()`.
#' @return A list of two lists, each with the number of nodes `n`, their `names` or `NULL`, and the `places` among them
#'   of the nodes that the data mention.
#' @noRd
ucinet_sides <- function(file, words, head, ties) {
  sides <- c(row = "row", column = "column")
  named <- lapply(if (head$two_modes) sides else list(sides), ucinet_nodes, file, words, head, ties)
  Map(sides, named, f = function(side, nodes) {
    at <- ties[[side]]
    places <- if (is.null(at)) {
      seq_len(nodes$n)
    } else if (head$embedded[[side]]) {
      ask_words(words, at, function(text) match_label(text, nodes$names))
    } else {
      node_numbers(file, words, at, nodes$n)
    }
    c(nodes, list(places = places))
  })
}

#' The number of nodes in one mode, and their names: those that are listed, then those that are embedded in the data
#' @param sides A character vector: `"row"`, `"column"`, or for one mode both.
#' @inheritParams ucinet_sides
#' @noRd
ucinet_nodes <- function(sides, file, words, head, ties) {
  names <- head$labels[[sides[1]]] %||% head$labels[[rev(sides)[1]]]
  met <- unique(word_text(words, sort(unlist(ties[sides[head$embedded[sides]]], use.names = FALSE))))
  names <- c(names, met[is.na(match_label(met, names))])
  n <- head$size[[sides[1]]]
  if (is.na(n) && length(names) == 0) abort_file(file, "It does not give the number of nodes, as in \"n = 34\".")
  if (is.na(n)) n <- length(names)
  if (length(names) > n) {
    abort_file(file, "It promises ", counted(n, "node"), ", but has ", counted(length(names), "label"), ".")
  }
  # Nodes that no label names are known by their numbers.
  unnamed <- if (length(names) > 0) length(names) + seq_len(n - length(names))
  if (length(unnamed) > 0) names[unnamed] <- make.unique(c(names, unnamed))[unnamed]
  list(n = as.double(n), names = if (length(names) > 0) names)
}

#' Where each label stands among those listed. UCINET ignores case.
#' @param labels,listed Character vectors.
#' @noRd
match_label <- function(labels, listed) {
  at <- match(labels, listed)
  ifelse(is.na(at), match(toupper(labels), toupper(listed)), at)
}
