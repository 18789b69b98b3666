# How jobs are timed and reported. Each figure stands beside a peer's from the same run.

#' Time a job
#' @param job A function with no arguments.
#' @param times A count of runs. With more than one, an uncounted run comes first.
#' @return A list: the median `seconds`, and the `value` of the last run.
measure <- function(job, times = 5) {
  if (times > 1) job()
  seconds <- double(times)
  for (i in seq_len(times)) {
    value <- NULL
    gc()
    set.seed(i)
    started <- Sys.time()
    value <- job()
    seconds[i] <- as.double(Sys.time() - started, units = "secs")
  }
  list(seconds = stats::median(seconds), value = value)
}

#' The peak resident memory that a job adds, in MB. Linux only.
#'
#' It runs in a new process that has done nothing but load the input, so that memory which earlier
#' work freed cannot hide any.
#' @param input Any object.
#' @param job A function of `input`.
peak_memory <- function(input, job) {
  if (!file.exists("/proc/self/clear_refs")) {
    return(NA_real_)
  }
  path <- tempfile()
  on.exit(unlink(path))
  saveRDS(input, path, compress = FALSE)
  environment(job) <- globalenv()
  callr::r(args = list(path, job), function(path, job) {
    library(coterie)
    options(coterie.threads = 2, coterie.progress = FALSE)
    status <- function(field) {
      as.double(gsub("\\D", "", grep(field, readLines("/proc/self/status"), value = TRUE))) * 1024
    }
    input <- readRDS(path)
    gc()
    writeLines("5", "/proc/self/clear_refs")
    before <- status("VmRSS")
    job(input)
    (status("VmHWM") - before) / 1e6
  })
}

#' Print one line of a report
#' @param format A string for `sprintf()`.
#' @param ... Its values.
say <- function(format, ...) {
  writeLines(paste0("  ", sprintf(format, ...)))
}

#' @param name A string.
#' @param timing A list from `measure()`.
#' @param truth A vector of true labels, or `NULL` if the job gives none.
say_timing <- function(name, timing, truth = NULL) {
  error <- if (!is.null(truth)) sprintf("   error %.4f", misclustering(truth, timing$value))
  say("%-52s %8.3f s%s", name, timing$seconds, paste0("", error))
}

#' Print a figure beside its target
#' @param name A string.
#' @param value A number.
#' @param at_least,at_most A number, for one of the two.
say_target <- function(name, value, at_least = NULL, at_most = NULL) {
  met <- if (is.null(at_most)) value >= at_least else value <= at_most
  say(
    "%-52s %8s     target %s %s: %s", name, format(signif(value, 3), scientific = FALSE),
    if (is.null(at_most)) ">=" else "<=", format(c(at_least, at_most), scientific = FALSE),
    if (is.na(met)) "not measured" else if (met) "met" else "MISSED"
  )
}

has_real_data <- function() {
  found <- nzchar(Sys.getenv("COTERIE_DATA"))
  if (!found) say("The real networks are skipped: COTERIE_DATA is not set.")
  found
}
