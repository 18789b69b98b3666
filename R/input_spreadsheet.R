# What spreadsheets do to ids and numbers, which no reader can undo.

#' Warn of ids that a spreadsheet seems to have rounded or taken for dates, so that distinct nodes share one
#' @param ids A vector of distinct ids.
#' @noRd
warn_of_mangled_ids <- function(ids) {
  if (is.factor(ids)) ids <- as.character(ids)
  warn_of_twin_names(ids)
  found <- if (is.character(ids)) mangled_text(ids) else if (is.double(ids) && !is.object(ids)) mangled_numbers(ids)
  if (length(found) > 0) {
    warn_coterie(
      "A spreadsheet seems to have rounded or changed ", counted(length(found), "id"), ", such as ", quoted(found[1]),
      ". Distinct nodes may have merged, or one may have two ids.",
      hint = "Export the ids again, from a column that is formatted as text."
    )
  }
}

#' The ids that are long numbers in scientific notation, a second spelling of a number, or dates among names
#' @param ids A character vector.
#' @noRd
mangled_text <- function(ids) {
  has <- function(pattern, text) grepl(pattern, text, perl = TRUE, useBytes = TRUE)
  suspects <- ids[has("^-?[0-9]{1,2}([.,][0-9]+[eE]|[eE][+]|-[A-Z])", ids)]
  numbers <- suspects[has("^-?[0-9]([.,][0-9]+)?[eE][+]?[0-9]{1,3}$", suspects)]
  values <- as.numeric(chartr(",", ".", numbers))
  spelt_twice <- if (length(numbers) > 0) sprintf("%.0f", values) %in% ids
  # Genes such as SEPT2 and MARCH1 become dates.
  dates <- suspects[has("^[0-9]{1,2}-(Feb|Mar|Apr|Sep|Oct|Nov|Dec)$", suspects)]
  # A column with a gap is saved as fractions, so that 12 is "12.0" there.
  pointed <- ids[endsWith(ids, ".0")]
  c(
    if (length(pointed) > 0) pointed[sub("[.]0$", "", pointed) %in% ids],
    numbers[abs(values) >= least_rounded | spelt_twice], if (length(dates) < length(ids) / 4) dates
  )
}

# Spreadsheets write numbers from this one up with six digits.
least_rounded <- 1e11

#' The long ids as text, if all of them have at most six digits and some have five or six
#' @param ids A numeric vector.
#' @noRd
mangled_numbers <- function(ids) {
  long <- ids[abs(ids) >= least_rounded]
  if (all(signif(long, 6) == long) && any(signif(long, 4) != long)) format(long, digits = 6, scientific = TRUE)
}

#' Warn if a comma or a point in some numbers may well part thousands, by the rule of src/read/numbers.h
#' @param text A character vector of numbers as they were typed.
#' @param place A function from a position to the words that locate it.
#' @param separator A string or `NULL`: what parted the fields of their file.
#' @noRd
check_number_marks <- function(text, place, separator = NULL) {
  commas <- grep(",", text, fixed = TRUE, useBytes = TRUE)
  points <- grep(".", text, fixed = TRUE, useBytes = TRUE)
  grouped <- function(at) length(at) > 0 && all(grepl("^ *[1-9][0-9]{0,2}[,.][0-9]{3} *$", text[at], useBytes = TRUE))
  doubted <- length(commas) > 0 || (identical(separator, ";") && 2 * length(points) < length(text))
  doubtful <- if (grouped(commas)) commas else if (doubted && grouped(points)) points
  if (length(doubtful) > 0) warn_of_thousands(place(doubtful[1]))
}

#' Warn of a weight such as 1,500
#' @param place A string that locates it.
#' @noRd
warn_of_thousands <- function(place) {
  warn_coterie(
    place, " has a weight with a comma or point before three digits, which was taken for a decimal mark.",
    hint = "If it parts thousands, write the weights without it."
  )
}

#' Warn of a last row or column of totals in a table of counts
#' @param x A matrix of any class.
#' @noRd
warn_of_totals <- function(x) {
  last <- c(utils::tail(rownames(x), 1), utils::tail(colnames(x), 1))
  totals <- last[plain_titles(last) %in% c("total", "totals", "grandtotal", "sum", "all")]
  if (length(totals) > 0) {
    warn_coterie(
      "The table ends in ", quoted(totals[1]), ", which became a node.", hint = "Remove it if it holds totals."
    )
  }
}
