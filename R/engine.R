#' Call a glue function with threads, a seed and a progress bar
#'
#' @param glue A function from `RcppExports.R` whose first argument is `settings`.
#' @param ... Its other arguments.
#' @param threads A count, from `resolve_threads()`.
#' @param random A flag. Steps that are not random must leave R's generator alone, or the form in
#'   which a graph arrives would change its fit.
#' @param prefix A string to put before the text of an error from the engine.
#' @noRd
run_engine <- function(glue, ..., threads, random = FALSE, prefix = "") {
  bar <- progress_bar()
  on.exit(bar$close())
  need <- NULL
  settings <- list(
    threads = threads,
    seed = if (random) draw_seed() else 0,
    simd = !isFALSE(getOption("coterie.simd")),
    report = bar$update,
    fits_in_memory = function(bytes, job, hint) {
      need <<- list(bytes, job, hint)
      bytes <= memory_limit()
    },
    draw_seed = draw_seed
  )
  result <- tryCatch(glue(settings, ...), "C++Error" = identity)
  if (inherits(result, "std::bad_alloc")) {
    if (!is.null(need)) do.call(check_memory, need)
    abort_coterie(prefix, "There is not enough memory for this job.")
  }
  if (inherits(result, "C++Error")) abort_engine(prefix, conditionMessage(result))
  result
}

#' Raise an error of the engine. A last sentence that names an argument or a function is its hint.
#' @param prefix,text Strings.
#' @noRd
abort_engine <- function(prefix, text) {
  parts <- regmatches(text, regexec("^(.*[.]) ([A-Z][^.]*`[^.]*[.])$", text))[[1]]
  if (length(parts) == 0) abort_coterie(prefix, text)
  abort_coterie(prefix, parts[2], hint = parts[3])
}

#' A seed of 52 bits for the engine, from R's generator
#' @noRd
draw_seed <- function() {
  sum(floor(stats::runif(2) * 2^26) * c(2^26, 1))
}

#' A bar that appears once the work has taken cli's delay, two seconds by default
#' @noRd
progress_bar <- function() {
  started <- elapsed_seconds()
  id <- NULL
  owner <- parent.frame()
  update <- function(stage, done) {
    waited <- elapsed_seconds() - started >= getOption("cli.progress_show_after", 2)
    if (!waited || isFALSE(getOption("coterie.progress"))) {
      return()
    }
    first <- is.null(id)
    if (first) {
      id <<- cli::cli_progress_bar(
        total = 100, format = "{cli::pb_status} {cli::pb_bar} {cli::pb_percent}",
        auto_terminate = FALSE, .auto_close = FALSE, .envir = owner
      )
    }
    cli::cli_progress_update(id = id, set = round(100 * done), status = stage, force = first)
  }
  list(update = update, close = function() if (!is.null(id)) cli::cli_progress_done(id))
}

#' The clock by which fits are timed
#' @noRd
elapsed_seconds <- function() {
  proc.time()[["elapsed"]]
}

#' Evaluate code from a seed of its own, and leave R's generator as it was
#' @param seed A number; or `NULL`, to go on from the generator's state.
#' @param code An expression.
#' @noRd
with_own_seed <- function(seed, code) {
  state <- get0(".Random.seed", globalenv())
  kinds <- RNGkind()
  on.exit({
    if (!identical(RNGkind(), kinds)) suppressWarnings(RNGkind(kinds[1], kinds[2], kinds[3]))
    if (!is.null(state)) {
      assign(".Random.seed", state, globalenv())
    } else if (exists(".Random.seed", globalenv(), inherits = FALSE)) {
      rm(".Random.seed", envir = globalenv())
    }
  })
  # The kinds are named because a worker's generator may be of another.
  if (!is.null(seed)) set.seed(seed %% .Machine$integer.max, "Mersenne-Twister", "Inversion", "Rejection")
  code
}
