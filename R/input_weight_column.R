# Which column of an edge table holds the weights.

time_titles <- "t|ts|time|timestamp|date|datetime"

#' The column of the weights, or 0
#' @param columns A list from `new_columns()`.
#' @param numeric A logical vector: which columns hold numbers.
#' @param ends An integer vector: the two columns of ids.
#' @param rule A list from `weight_rule()`.
#' @param untitled A logical vector: which columns of numbers may be taken whatever their title, as all may in a file
#'   without a header.
#' @return An integer, with a `note` where weights are used from a column that is titled otherwise.
#' @noRd
weight_column <- function(columns, numeric, ends, rule, untitled = FALSE) {
  titles <- columns$titles
  if (!is.null(rule$values)) {
    return(0L)
  }
  if (!is.null(rule$name)) {
    return(match(rule$name, replace(titles, ends, NA), 0L))
  }
  # Database exports add a type, as in `weight:float`.
  titled <- which(plain_titles(sub("(.):.*", "\\1", titles, useBytes = TRUE)) %in% c("weight", "weights"))
  # Weights that were asked for are in the one column that is left, even if its first has a fault.
  likely <- (numeric & (untitled | length(titles) == 3)) | (rule$action == "use" & length(titles) == 3)
  could_weigh <- function(column) column %in% titled || !holds_no_weights(columns, column, ends, rule)
  at <- Find(could_weigh, setdiff(c(titled, which(likely)), ends)) %||% 0L
  only_choice <- rule$action == "use" && length(titles) == 3 && is.na(titles[max(at, 1)])
  guessed <- rule$keep && at > 0 && !at %in% titled && !only_choice
  structure(at, note = if (guessed) paste("took the weights from the column", show_columns(titles, at)))
}

#' Does a column hold something that nobody means for weights: times, text, or the numbers of the rows?
#' @inheritParams weight_column
#' @param column A count.
#' @noRd
holds_no_weights <- function(columns, column, ends, rule) {
  values <- if (column <= length(columns$first)) columns$first[[column]]
  if (!is.numeric(values)) {
    return(are_dates(values) || (is.character(values) && length(values) > 0 && all(is.na(cell_values(values)))))
  }
  values <- values[!is.na(values)]
  rising <- length(unique(values)) > 1 && !is.unsorted(values)
  title <- plain_titles(columns$titles[column])
  leads <- column < max(ends)
  # A column called "time" may also say how long a contact lasted, but then it follows the ends and is in no order.
  timed <- grepl(paste0("^(", time_titles, ")$"), title) && any(leads, rising, !rule$keep, !title %in% c("t", "time"))
  passed_over <- leads && !is.null(attr(ends, "remark")) && !is_weight_title(title) && count_fractions(values) == 0
  any(timed, leads && rising, passed_over, are_unix_times(values))
}

#' Are they dates or times of day, by their class or by their spelling?
#' @param values Any vector.
#' @noRd
are_dates <- function(values) {
  spelling <- "^(\\d{4}[-/]\\d\\d?[-/]\\d\\d?|\\d\\d?[/.]\\d\\d?[/.]\\d{4}|\\d\\d?:\\d\\d)($|[ T:])"
  inherits(values, c("Date", "POSIXt")) ||
    (is.character(values) && length(values) > 0 && all(grepl(spelling, values, perl = TRUE, useBytes = TRUE)))
}

#' Are they all seconds since 1970, or all milliseconds, for times from 1989 to 2049?
#' @param values A numeric vector without missing values.
#' @noRd
are_unix_times <- function(values) {
  within <- function(seconds) all(seconds > 6e8 & seconds < 2.5e9)
  length(values) > 0 && (within(values) || within(values / 1000))
}

#' Which titles are those of an amount, and so of no end?
#' @param titles A character vector, which may have `NA`.
#' @noRd
is_weight_title <- function(titles) {
  grepl("^(w|weights?|counts?|freq|frequency|value|score|rating|strength|amount)$", plain_titles(titles))
}
