# The one message that says how an input differed from the graph that was made of it.

no_changes <- list(loops = 0, repeats = 0)

#' Say what building a graph changed
#' @param built A list with the counts `loops` and `repeats`, and those of the weights: `zeros`, `negatives`, and
#'   `others` that are not 1.
#' @param rule A list from `input_rule()`.
#' @param directed A count of the edges whose direction was dropped, or `NA` if the input does not say.
#' @param notes,remarks Character vectors: further changes, and sentences on what was guessed.
#' @noRd
report_changes <- function(built, rule, directed = 0, notes = NULL, remarks = NULL) {
  if (isTRUE(built$negatives > 0)) {
    warn_coterie(
      "Dropped ", counted(built$negatives, "edge"), " of negative weight.",
      hint = "An edge draws its ends together, so a negative one would mean its opposite."
    )
  }
  ignored <- isTRUE(built$others > 0) && rule$action %in% c("unset", "cannot")
  dropped <- isTRUE(directed > 0) && is.null(rule$directed)
  changes <- c(
    notes, rule$note,
    if (dropped) paste("dropped the direction of", counted(directed, "edge")),
    if (built$repeats > 0) paste("merged", counted(built$repeats, "repeated edge")),
    if (built$loops > 0) paste("dropped", counted(built$loops, "loop")),
    if (isTRUE(built$zeros > 0)) paste("dropped", counted(built$zeros, "edge"), "of weight 0"),
    if (ignored) paste("ignored", counted(built$others, "weight"))
  )
  hints <- c(
    direction_hint(rule, dropped, is.na(directed) && built$repeats > 0),
    if (ignored) if (rule$action == "cannot") "This method ignores weights." else "`weights = TRUE` keeps the weights."
  )
  say_changes(changes, hints, remarks, ignored)
}

#' The change that some entries were missing, or `NULL` if none was
#' @param count A count.
#' @noRd
note_on_missing <- function(count) {
  if (count > 0) paste("took", counted(count, "missing entry", "missing entries"), "for no edge")
}

#' The change that rows above a table were skipped, or `NULL` if none was
#' @inheritParams note_on_missing
#' @noRd
note_on_title <- function(count) {
  if (count > 0) paste("skipped", counted(count, "row"), "above the table")
}

#' What would keep the direction, or `NULL`
#' @param rule A list from `input_rule()`.
#' @param dropped,perhaps Flags: was direction dropped, and could repeats be the two directions of a pair?
#' @noRd
direction_hint <- function(rule, dropped, perhaps) {
  if (isTRUE(rule$edges_only)) {
    if (dropped) "This method ignores direction."
  } else if (is.null(rule$directed) && !isTRUE(rule$bipartite) && (dropped || perhaps)) {
    paste0("`directed = TRUE` keeps the direction", if (!dropped) ", if the rows have one", ".")
  }
}

#' Show the message, if there is anything to say
#' @param changes A character vector of phrases in the past tense.
#' @param hints,remarks Character vectors of sentences: what would keep the input whole, and what else to know.
#' @param ignored_weights A flag, for `weighted_if_dense()`.
#' @noRd
say_changes <- function(changes = NULL, hints = NULL, remarks = NULL, ignored_weights = FALSE) {
  text <- c(if (length(changes) > 0) paste0("Making a simple graph: ", join_words(changes), "."), remarks)
  if (length(text) == 0) {
    return(invisible())
  }
  text <- paste(text, collapse = " ")
  parts <- list(changes = changes, hints = hints, remarks = remarks, ignored_weights = ignored_weights)
  if (is.null(findRestart("coterie_holding"))) {
    rlang::inform(with_advice(text, hints), class = "coterie_message", !!!parts)
  } else {
    # Formatting takes milliseconds, and a message that is held back is formatted on its release.
    message(structure(c(list(message = text), parts), class = c("coterie_message", "message", "condition")))
  }
}

#' Evaluate code, and hold back what it says
#' @param code An expression.
#' @return A list: its `value`, and the `messages` and `warnings` of this package as conditions.
#' @noRd
hold_back <- function(code) {
  held <- list()
  hold <- function(kind, restart) {
    function(condition) {
      held[[kind]] <<- c(held[[kind]], list(condition))
      invokeRestart(restart)
    }
  }
  value <- withCallingHandlers(
    withRestarts(code, coterie_holding = identity),
    coterie_message = hold("messages", "muffleMessage"), coterie_warning = hold("warnings", "muffleWarning")
  )
  c(list(value = value), held)
}

#' Say what was held back, with all the messages as one, and return the value
#' @param held A list from `hold_back()`.
#' @noRd
release <- function(held) {
  texts <- vapply(held$warnings, conditionMessage, character(1))
  for (condition in held$warnings[!duplicated(texts)]) rlang::cnd_signal(condition)
  part <- function(name) unique(unlist(lapply(held$messages, `[[`, name)))
  say_changes(part("changes"), part("hints"), part("remarks"), any(part("ignored_weights")))
  held$value
}

#' Evaluate code, with all that it says of a graph in one message
#' @inheritParams hold_back
#' @noRd
in_one_message <- function(code) {
  release(hold_back(code))
}
