# Which two columns of a table hold the ends of its edges, where neither the user nor the usual titles say.
# The two ends draw on the same ids, ids repeat, and ids are not fractions. The first two columns are kept unless the
# table itself speaks for others.

# The ends are looked for among this many columns.
judged_columns <- 12
# Two columns draw on the same ids if they have this share of all their different ids in common. The two columns of a
# tree, whose leaves are never parents, have about that much.
least_shared_ids <- 1 / 3
# Fewer rows say too little about what their columns hold: small numbers of any kind have values in common.
fewest_telling_rows <- 10
# Two columns that are equal in a larger share of the rows are no ends, since few edges are loops.
most_loops <- 1 / 4

#' The columns of a table, as the guesses see them
#' @param titles A character vector, with `NA` for columns that have no title.
#' @param first A function from a column's number to its first values, of which numbers are numeric.
#' @param distinct A function from a column's number to all its different values.
#' @noRd
new_columns <- function(titles, first, distinct) {
  list(titles = titles, first = lapply(seq_len(min(length(titles), judged_columns)), first), distinct = distinct)
}

#' The ends of a table's edges
#' @param columns A list from `new_columns()`.
#' @inheritParams end_columns
#' @param rule A list from `input_rule()`.
#' @param refuse A function like `abort_coterie()`, which takes the rest of a sentence about the table.
#' @return An integer vector of two columns. Where they are a guess it has the attribute `guessed`, and perhaps a
#'   `remark`.
#' @noRd
choose_ends <- function(columns, from, to, rule, refuse) {
  titles <- columns$titles
  at <- end_columns(titles, from, to)
  titled <- !is.null(titled_columns(titles))
  if (!is.null(c(from, to))) {
    return(structure(at, remark = if (!titled && (is.null(from) || is.null(to))) ends_remark(titles, at)))
  }
  # Behind two columns of ids, `start` and `end` are when an edge began and ceased.
  timed <- min(at) > 2 && identical(plain_titles(titles[at]), c("start", "end"))
  if (timed && (looks_like_titles(titles[1:2], "") || any(columns$first[[1]] %in% columns$first[[2]]))) at <- 1:2
  if (titled) {
    return(structure(at, remark = if (timed) ends_remark(titles, at)))
  }
  at <- guess_ends(columns, rule)
  trusted <- isTRUE(rule$new_nodes) || name_nodes(titles, at)
  if (!trusted) check_no_measurements(columns, at, refuse)
  structure(at, guessed = !trusted, remark = ends_remark(titles, at))
}

#' The first two columns, unless a later pair is clearly the ends
#' @inheritParams choose_ends
#' @noRd
guess_ends <- function(columns, rule) {
  first <- columns$first
  if (length(first) < 3 || length(first[[1]]) == 0 || are_paired(columns$titles, 1:2)) {
    return(1:2)
  }
  kinds <- unlist(Map(column_kind, first, columns$titles[seq_along(first)], list(rule)))
  known <- list()
  shared <- function(pair) {
    for (j in pair) known[[as.character(j)]] <<- known[[as.character(j)]] %||% columns$distinct(j)
    ids <- known[as.character(pair)]
    common <- sum(ids[[1]] %in% ids[[2]])
    common / max(sum(lengths(ids)) - common, 1)
  }
  for (pair in c(lapply(2:(length(first) - 1), `+`, 0:1), list(c(1L, 3L)))) {
    if (could_be_ends(first[pair], kinds[pair]) && beats_first_columns(columns, pair, kinds, shared, rule)) {
      return(pair)
    }
  }
  1:2
}

#' What a column holds, as far as it shows by itself
#' @param values A vector: its first values.
#' @param title A string, or `NA`.
#' @inheritParams choose_ends
#' @return A string: `"ids"`; `"rows"` for numbers that count the rows; `"fractions"`; or `"other"`, such as times.
#' @noRd
column_kind <- function(values, title, rule) {
  titled_other <- is_weight_title(title) || identical(title, rule$name) ||
    grepl(paste0("^(", time_titles, "|year|month|day|layer|type|relation|unnamed0)$"), plain_titles(title))
  if (titled_other || !is.atomic(values) || is.logical(values) || are_dates(values)) {
    "other"
  } else if (count_fractions(values) > 1) {
    "fractions"
  } else if (!numbers_rows(values)) {
    "ids"
  } else if (grepl("^(|x|1|row.*|index|idx|no|edge.*)$", plain_titles(title))) {
    "other"
  } else {
    "rows"
  }
}

#' Could two columns be the ends?
#' @param values A list of two vectors: their first values.
#' @param kinds A character vector from `column_kind()`.
#' @noRd
could_be_ends <- function(values, kinds) {
  all(kinds %in% c("ids", "rows")) && is.numeric(values[[1]]) == is.numeric(values[[2]]) &&
    !anyNA(c(values[[1]], values[[2]])) && mean(values[[1]] == values[[2]]) <= most_loops
}

#' Is a pair of columns more likely to be the ends than the first two are?
#' @inheritParams choose_ends
#' @param pair An integer vector: two columns that `could_be_ends()`.
#' @param kinds A character vector: each column's `column_kind()`.
#' @param shared A function from two columns to the share of their ids that they have in common.
#' @noRd
beats_first_columns <- function(columns, pair, kinds, shared, rule) {
  first <- columns$first
  passed_over <- kinds[setdiff(seq_len(pair[2]), pair)]
  paired <- are_paired(columns$titles, pair)
  text <- !is.numeric(first[[pair[1]]])
  plain <- paired || all(passed_over == "other")
  # The edges of new nodes join them to others, so their two ends need have no id in common.
  if (!plain && (isTRUE(rule$new_nodes) || resembles_small_weights(first[pair]))) {
    FALSE
  } else if (any(passed_over == "ids")) {
    near <- pair[2] == 3 || name_nodes(columns$titles, pair)
    near && outshares_first_columns(first, pair, paired || text, shared, rule)
  } else if (!paired && any(passed_over == "fractions")) {
    # One column of fractions may be times or weights, and more are measurements.
    sum(passed_over == "fractions") == 1 && shared(pair) >= least_shared_ids
  } else if (plain || text) {
    any(paired, pair[1] > 1) || shared(pair) > 0
  } else {
    all(kinds[1] == "rows", pair[1] > 1) && follows_row_numbers(first, pair, shared, rule)
  }
}

#' Is the second of two columns likely to hold small weights? Those have few values, and at times equal the id beside
#' them, as an edge's other end seldom does.
#' @param values A list of two vectors.
#' @noRd
resembles_small_weights <- function(values) {
  is.numeric(values[[2]]) && length(unique(values[[2]])) < fewest_telling_rows && any(values[[1]] == values[[2]])
}

#' Do the first numbers only count the rows? In a path or a ring they are ends, and the next column has them too.
#' @param first A list of vectors: each column's first values.
#' @inheritParams beats_first_columns
#' @noRd
follows_row_numbers <- function(first, pair, shared, rule) {
  if (!could_be_ends(first[1:2], "ids")) {
    return(TRUE)
  }
  later <- shared(pair)
  if (length(first[[1]]) < fewest_telling_rows) {
    return(later >= least_shared_ids && shared(1:2) == 0)
  }
  # Numbers that count the rows include any small ids, so it takes nearly all of them to show a path.
  most_shared_by_chance <- 0.8
  likely <- later >= least_shared_ids && shared(1:2) < most_shared_by_chance && !has_one_spare_column(first, rule)
  isTRUE(rule$bipartite) || later > shared(1:2) || likely
}

#' Does a pair have far more ids in common than the first two columns, where all of them could hold ids?
#' @inheritParams follows_row_numbers
#' @param sure A flag: is it clear that neither column of the pair has weights?
#' @noRd
outshares_first_columns <- function(first, pair, sure, shared, rule) {
  counts <- lengths(lapply(first, unique))
  rising <- is.numeric(first[[1]]) && !is.unsorted(first[[1]], na.rm = TRUE, strictly = TRUE) &&
    counts[1] > 2 && !any(first[[1]] %in% unlist(first[pair]))
  telling <- sure || (!has_one_spare_column(first, rule) && (rising || length(first[[1]]) >= fewest_telling_rows))
  # Going through whole columns takes time, so the first rows must raise a doubt. In a table that is sorted by its
  # second column, that column has few values there, and the first is either constant or has many more.
  sorted_later <- counts[1] == 1 || counts[1] > 2 * counts[2]
  doubt <- if (pair[1] == 1) counts[2] < counts[3] else sorted_later || are_alike(first[pair])
  telling && doubt && !isTRUE(rule$bipartite) && shared(pair) >= least_shared_ids && shared(pair) > 2 * shared(1:2)
}

#' Were weights asked for, which only the third of three columns can hold?
#' @inheritParams follows_row_numbers
#' @noRd
has_one_spare_column <- function(first, rule) {
  length(first) == 3 && rule$action == "use" && is.null(c(rule$name, rule$values)) && is.numeric(first[[3]]) &&
    (is.unsorted(first[[1]], na.rm = TRUE) || any(first[[1]] %in% first[[2]]))
}

#' Could columns be drawn from one set of ids? Then none has many times the values, or the range, of another.
#' @param values A list of vectors without missing values.
#' @param times A number: how many times is too many.
#' @noRd
are_alike <- function(values, times = 4) {
  counts <- lengths(lapply(values, unique))
  ranges <- if (is.numeric(values[[1]])) vapply(values, range, double(2)) else cbind(c(0, 0))
  max(counts) <= times * min(counts) && diff(range(ranges)) <= times * (min(ranges[2, ]) - max(ranges[1, ]) + 1)
}

#' Do the titles of two columns make a pair, as `id1` and `id2` do, to which no other title belongs?
#' @inheritParams end_columns
#' @param pair An integer vector: the two.
#' @noRd
are_paired <- function(titles, pair) {
  stems <- sub("([0-9]+|[a-z])$", "", plain_titles(utils::head(titles, judged_columns)))
  in_series <- stems[pair[1]] == stems[pair[2]] && nzchar(stems[pair[1]]) && stems[pair[1]] %in% stems[-pair]
  !anyNA(titles[pair]) && looks_like_titles(titles[pair], "") && !in_series && !identical(titles[pair], c("a", "b"))
}

#' Do the titles of two columns say that they hold nodes, as `id1` and `id2` do?
#' @inheritParams are_paired
#' @noRd
name_nodes <- function(titles, pair) {
  are_paired(titles, pair) && all(grepl("^(id|node|vertex)|(id|node|vertex).?$", plain_titles(titles[pair])))
}

#' Are the values the numbers of the rows, from 0 or from 1?
#' @param values A vector.
#' @noRd
numbers_rows <- function(values) {
  is.numeric(values) && length(values) > 1 && isTRUE(values[1] %in% 0:1 && all(diff(values) == 1))
}

#' The sentence that names the columns which were taken for the ends
#' @inheritParams end_columns
#' @param at An integer vector: those two.
#' @noRd
ends_remark <- function(titles, at) {
  shown <- show_columns(titles, at)
  paste0("Took the columns ", shown[1], " and ", shown[2], " for the edges' ends; `from` and `to` choose others.")
}

#' Columns as a message names them: by title, or else by number
#' @inheritParams ends_remark
#' @noRd
show_columns <- function(titles, at) {
  ifelse(titles[at] %in% c("", NA), at, quoted(titles[at]))
}
