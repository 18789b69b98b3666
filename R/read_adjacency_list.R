# Adjacency lists: each row has a node, and then all its neighbours.

#' Read an adjacency list
#' @param file A list from `inspect_file()`.
#' @noRd
read_adjacency_list <- function(file) {
  comments <- file$request$comment %||% "#%"
  words <- read_words(file, separators = file$request$sep %||% list_separators(file, comments), comments = comments)
  words <- keep_words(words, nzchar(words$distinct)[words$code])
  if (length(words$code) == 0) abort_file(file, "It has no nodes.")
  if (has_list_header(file, words)) words <- keep_words(words, words$line != words$line[1])
  check_list_comments(file, words)
  # R pads the short rows of a table with NA.
  padding <- words$code == match("NA", words$distinct, 0L) & !words$quoted
  if (any(words$column[padding] == 1L)) padding <- FALSE
  words <- keep_words(words, !padding)
  used <- unique(words$code)
  say_changes(note_on_missing(sum(padding)))
  graph_from_rows(file, words$distinct[used], match(words$code, used), words$column == 1L)
}

#' Convert rows that each have a node and the nodes that it leads to
#' @inheritParams read_adjacency_list
#' @param names A character vector: the different ids, in order of first appearance.
#' @param codes An integer vector: the place among them of each id in turn.
#' @param starts_row A logical vector: which ids are the first of their row.
#' @noRd
graph_from_rows <- function(file, names, codes, starts_row) {
  number <- function(codes) {
    used <- unique(codes)
    used <- used[node_order(names[used])]
    list(names = names[used], places = match(codes, used))
  }
  row <- cumsum(starts_row)[!starts_row]
  if (isTRUE(file$weights$bipartite)) {
    if (all(starts_row)) abort_file(file, "It has no edges.")
    sides <- list(number(codes[starts_row]), number(codes[!starts_row]))
    sizes <- lengths(lapply(sides, `[[`, "names"))
    nodes <- c(sides[[1]]$names, sides[[2]]$names)
    listing <- new_listing(
      sum(sizes), cbind(sides[[1]]$places[row], sides[[2]]$places + sizes[1]), type_file_ids(nodes),
      type = rep(c(FALSE, TRUE), sizes)
    )
  } else {
    nodes <- number(codes)
    ends <- cbind(nodes$places[starts_row][row], nodes$places[!starts_row])
    # Lists may name each edge at both its ends, or at one. In the second case it may have a direction.
    listed <- entries_to_list(ends, NULL, file$weights)
    listing <- new_listing(
      length(nodes$names), ends[listed$kept, , drop = FALSE], type_file_ids(nodes$names),
      directed = listed$directed && NA
    )
  }
  graph_from_file_listing(listing, file)
}

#' The characters that part the ids
#'
#' The mark after a row's node may differ from that between its neighbours, as in `1: 2, 3`.
#' @inheritParams read_adjacency_list
#' @param comments A string.
#' @noRd
list_separators <- function(file, comments) {
  lines <- trimws(decode_text(first_lines(file$start, 10 * judged_rows), file))
  lines <- gsub("\"[^\"]*\"", "q", lines[!substr(lines, 1, 1) %in% c("", strsplit(comments, "")[[1]])], perl = TRUE)
  if (length(lines) == 0) abort_file(file, "It has no nodes.")
  marks <- c("\t", ";", ",", "|")
  if (!any(grepl("[^]0-9 \t,;:|[-]", lines[-1], perl = TRUE)) && any(grepl("[0-9]", lines[-1]))) {
    return(paste(c(marks, " :[]"), collapse = ""))
  }
  found <- marks[vapply(marks, function(mark) any(grepl(mark, lines, fixed = TRUE)), logical(1))]
  if (all(grepl(":(\\s|$)", lines, perl = TRUE))) found <- c(":", found)
  if (length(found) == 0) {
    return(" \t")
  }
  fields <- strsplit(lines, found[1], fixed = TRUE)
  if (max(lengths(fields), 0) > 2) {
    return(found[1])
  }
  nodes <- trimws(vapply(fields, `[`, character(1), 1))
  within <- Filter(function(mark) !any(grepl(mark, nodes, fixed = TRUE)), c(found[-1], " "))
  # Names often hold spaces, so those part neighbours only where nothing else does.
  if (length(within) > 1 || (found[1] != ":" && !are_listed_nodes(fields, " "))) within <- setdiff(within, " ")
  paste(c(found[1], within, if (found[1] == ":") "[]"), collapse = "")
}

#' Does the second field of each row, split further, hold the nodes of the first?
#' @param fields A list of character vectors.
#' @param pattern A string: a regular expression for what splits it.
#' @noRd
are_listed_nodes <- function(fields, pattern) {
  nodes <- vapply(fields, `[`, character(1), 1)
  pieces <- strsplit(vapply(fields, `[`, character(1), 2), pattern, perl = TRUE)
  pieces <- setdiff(unlist(pieces[lengths(pieces) > 1]), "")
  length(pieces) > 0 && (mean(pieces %in% nodes) > 0.5 || !anyNA(whole_values(c(nodes, pieces))))
}

#' Is the first row a header? It is if the user says so, or if it is text above numbers.
#' @inheritParams read_adjacency_list
#' @param words A list from `read_words()`.
#' @noRd
has_list_header <- function(file, words) {
  first <- words$line == words$line[1]
  if (!is.null(file$request$header) || all(first) || any(words$code[first] %in% words$code[!first])) {
    return(isTRUE(file$request$header))
  }
  titles <- word_text(words, first)
  above_numbers <- all_numbers(setdiff(words$distinct[unique(words$code[!first])], "NA"))
  if (any(grepl(number_pattern, titles, perl = TRUE))) {
    return(FALSE)
  }
  if (!above_numbers) {
    abort_file(
      file, at_line(words$line[1]), " could be a header or a node's row.",
      hint = "Say which, with `header = TRUE` or `header = FALSE`."
    )
  }
  TRUE
}

#' Stop if a comment could be the row of a node whose name starts as comments do
#' @inheritParams has_list_header
#' @noRd
check_list_comments <- function(file, words) {
  if (!is.null(file$request$comment) || length(words$comment_lines) == 0) {
    return()
  }
  lines <- first_lines(list(bytes = slurp_file(file)), max(words$comment_lines))[words$comment_lines]
  glued <- grepl("^\\s*[#%][^\\s#%]", lines, perl = TRUE, useBytes = TRUE)
  among_rows <- words$comment_lines > words$line[1] | any(grepl("^[#%]", words$distinct))
  doubtful <- words$comment_lines[which(glued & among_rows)]
  if (length(doubtful) > 0 && !all_numbers(words$distinct[unique(words$code)])) abort_comment(file, doubtful[1])
}

#' Could rows of unequal length each be a node and its neighbours?
#'
#' They could if they have no gaps, name no neighbour twice, and hold ids of one kind. A node then has one row.
#' @param rows A list from `sample_rows()`.
#' @noRd
could_be_lists <- function(rows) {
  fields <- lapply(rows$fields, function(row) row[seq_len(max(which(!row %in% c("", "NA")), 1))])
  nodes <- vapply(fields, `[`, character(1), 1)
  once <- !anyDuplicated(nodes)
  if (all(endsWith(nodes, ":")) || (once && max(lengths(fields)) == 2 && are_listed_nodes(fields, "[] ,;[]+"))) {
    return(TRUE)
  }
  widths <- unique(lengths(if (lacks_first_title(rows)) fields[-1] else fields))
  titles <- fields[[1]]
  titled <- any(is_weight_title(titles)) || (length(titles) > 2 && are_end_titles(titles))
  length(widths) >= (if (once) 2 else 4) && max(widths) > 2 && !titled && hold_neighbours(fields, length(widths))
}

#' Do the fields after each row's second hold ids like the others, each once?
#' @param fields A list of character vectors.
#' @param widths A count: how many different lengths the rows have.
#' @noRd
hold_neighbours <- function(fields, widths) {
  are_whole <- function(ids) !anyNA(whole_values(ids))
  if (all(grepl("^[A-Za-z]", fields[[1]])) && are_whole(unlist(fields[-1]))) fields <- fields[-1]
  ends <- sub(":.*", "", unlist(lapply(fields, utils::head, 2)))
  further <- unlist(lapply(fields, `[`, -(1:2)))
  repeats <- sum(vapply(fields, function(row) sum(duplicated(row[-1])), integer(1)))
  alike <- if (are_whole(ends)) {
    are_whole(further)
  } else {
    !all_numbers(chartr(",", ".", further)) && (widths > 2 || any(further %in% ends))
  }
  length(further) > 0 && all(nzchar(c(ends, further))) && repeats <= length(further) / 10 && alike
}
