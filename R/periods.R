# How the times of edges are cut into periods.

# Each period has a fit of its own, which takes some milliseconds and kilobytes however few its edges are.
most_periods <- 10000
# Above this many different times, with fewer edges each than the second, they are surely instants and not periods.
many_instants <- 200
fewest_edges_in_period <- 10

#' Cut times into periods
#' @param times A vector without missing values: numbers, dates, date-times, text or a factor.
#' @param period As the user gave it.
#' @return A list: each time's `part`, from 1, and the `values` at which those periods start.
#' @noRd
cut_into_periods <- function(times, period) {
  if (is.character(times)) times <- read_times(times)
  if (is.null(period)) {
    return(distinct_times(times))
  }
  if (!is.numeric(unclass(times)) || is.factor(times)) {
    abort_coterie("`period` needs times that are numbers, dates or date-times, not ", describe(times), ".")
  }
  starts <- period_starts(times, period)
  part <- findInterval(as.double(times), as.double(starts))
  if (min(part) == 0) {
    abort_coterie(
      "The time of edge ", format_count(which.min(part)), " lies before the first of `period`.",
      hint = "Start `period` earlier, or leave out those edges."
    )
  }
  list(part = part, values = if (length(period) > 1) starts else starts[seq_len(max(part))])
}

#' Text as numbers, dates or date-times if all of it is; otherwise as a factor, in the order of first appearance
#' @param text A character vector.
#' @noRd
read_times <- function(text) {
  distinct <- unique(text)
  spelt <- function(rest) all(grepl(paste0("^\\d{4}-\\d\\d-\\d\\d", rest), distinct, perl = TRUE, useBytes = TRUE))
  values <- if (all_numbers(distinct)) {
    as.double(distinct)
  } else if (spelt("$")) {
    as.Date(distinct, "%Y-%m-%d")
  } else if (spelt("[ T]\\d\\d:\\d\\d(:[0-9.]+)?Z?$")) {
    as.POSIXct(sub("^(.{16})$", "\\1:00", sub("Z", "", sub("T", " ", distinct))), "UTC", "%Y-%m-%d %H:%M:%OS")
  } else {
    return(factor(text, distinct[order_titles(distinct)]))
  }
  if (anyNA(values)) {
    at <- match(distinct[is.na(values)][1], text)
    abort_coterie("Edge ", format_count(at), " has the time ", quoted(text[at]), ", which no calendar has.")
  }
  values[match(text, distinct)]
}

#' The order of titles such as "week 2" and "2024-Q1": by their numbers if they differ in nothing else
#' @param titles A character vector of distinct titles.
#' @noRd
order_titles <- function(titles) {
  shapes <- gsub("[0-9]+", "0", titles, useBytes = TRUE)
  if (length(titles) == 1 || any(shapes != shapes[1])) {
    return(seq_along(titles))
  }
  numbers <- do.call(rbind, regmatches(titles, gregexpr("[0-9]+", titles, useBytes = TRUE)))
  # A year comes first, wherever it stands.
  columns <- order(nchar(numbers[1, ]) != 4)
  do.call(order, lapply(columns, function(column) as.double(numbers[, column])))
}

#' Each different time as a period. A factor's levels are its periods, used or not.
#' @inheritParams cut_into_periods
#' @noRd
distinct_times <- function(times) {
  values <- if (is.factor(times)) factor(levels(times), levels(times)) else sort(unique(times))
  count <- length(values)
  if (count > most_periods || (count > many_instants && length(times) < fewest_edges_in_period * count)) {
    abort_coterie(
      "The ", counted(length(times), "edge"), " have ", format_count(count), " different times.",
      hint = "Cut them into periods with `period`, such as `period = \"month\"` for dates, or a width for numbers."
    )
  }
  list(part = if (is.factor(times)) as.integer(times) else match(unclass(times), unclass(values)), values = values)
}

#' The times at which the periods start, in the class of `times`. The last may lie beyond them all.
#' @inheritParams cut_into_periods
#' @noRd
period_starts <- function(times, period) {
  dated <- inherits(times, c("Date", "POSIXct"))
  if (length(period) > 1) {
    return(check_period_starts(period, times))
  }
  if (dated && rlang::is_string(period)) {
    return(calendar_starts(range(times), period))
  }
  if (dated && inherits(period, "difftime")) {
    period <- as.double(period, units = if (inherits(times, "Date")) "days" else "secs")
  }
  if (!is_number(period) || !is.finite(period) || period <= 0) {
    unit <- if (dated) "a unit of the calendar such as \"month\", "
    abort_argument(period, paste0(unit, "a width above 0, or the times at which the periods start"), "period")
  }
  count <- floor(diff(as.double(range(times))) / period) + 1
  check_period_count(count)
  min(times) + period * (0:count)
}

#' Refuse more periods than can be fitted
#' @param count A number.
#' @noRd
check_period_count <- function(count) {
  if (count > most_periods) {
    abort_coterie(
      "`period` makes ", counted(count, "period"), ", but there can be at most ", format_count(most_periods), ".",
      hint = "Give a longer `period`."
    )
  }
}

#' Check starts that the user gave, and return them in the class of `times`
#' @inheritParams cut_into_periods
#' @noRd
check_period_starts <- function(period, times) {
  starts <- if (is.character(period) && !anyNA(period)) read_times(period) else period
  if (inherits(times, "POSIXct") && inherits(starts, "Date")) {
    starts <- as.POSIXct(format(starts), attr(times, "tzone")[1] %||% "")
  }
  kind <- function(x) if (is.object(x)) class(x)[1] else mode(x)
  if (kind(starts) != kind(times) || anyNA(starts) || is.unsorted(starts, strictly = TRUE)) {
    abort_argument(period, "ascending times of the same kind as those of the edges", "period")
  }
  check_period_count(length(starts))
  starts
}

#' The starts of the calendar's periods
#' @param span A vector of two dates or date-times: the first and the last.
#' @param period A string such as `"month"` or `"2 weeks"`.
#' @noRd
calendar_starts <- function(span, period) {
  seconds <- c(sec = 1, min = 60, hour = 3600, day = 86400, week = 604800, month = 2.6e6, quarter = 7.8e6, year = 3.1e7)
  units <- names(seconds)[if (inherits(span, "Date")) -(1:3) else TRUE]
  words <- regmatches(period, regexec("^(?:([1-9][0-9]{0,5}) +)?([a-z]+?)(?:ond|ute)?s?$", period, perl = TRUE))[[1]]
  if (!words[3] %in% units) {
    abort_argument(period, paste("one of", join_words(quoted(units), "or"), "or a multiple, as \"2 weeks\""), "period")
  }
  multiple <- if (nzchar(words[2])) as.integer(words[2]) else 1L
  length <- as.double(diff(span), units = "secs") / (multiple * seconds[[words[3]]])
  check_period_count(floor(length))
  first <- start_of_unit(span[1], words[3])
  # A day of the calendar is not always 24 hours.
  days <- if (inherits(span, "Date")) "day" else "DSTday"
  step <- switch(words[3], day = paste(multiple, days), week = paste(7 * multiple, days), paste(multiple, words[3]))
  seq(first, by = step, length.out = ceiling(length) + 3)
}

#' The start of the hour, week or other unit that a time lies in. A week starts on Monday.
#' @param time A date or a date-time.
#' @param unit A string.
#' @noRd
start_of_unit <- function(time, unit) {
  if (unit %in% c("sec", "min", "hour")) {
    return(as.POSIXct(trunc(time, paste0(unit, "s"))))
  }
  day <- as.Date(cut(as.Date(format(time, "%Y-%m-%d")), unit))
  if (inherits(time, "Date")) day else as.POSIXct(format(day), attr(time, "tzone")[1] %||% "")
}
