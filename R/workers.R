# Passes on the workers of the user's `future::plan()`. The engine calls `dispatch` for each pass.

#' The function through which the engine runs a pass on the workers
#' @param store A list from `stream_store()`.
#' @param threads A count for each worker, or `NULL` for the cores that it has been granted.
#' @return A function of a pass's name and its arguments as bytes. It returns each share's bytes.
#' @noRd
pass_dispatcher <- function(store, threads) {
  if (!requireNamespace("future", quietly = TRUE)) {
    abort_coterie("`distributed = TRUE` needs the package future.", hint = "Run `install.packages(\"future\")`.")
  }
  request <- list(shards = store$shards, threads = threads, simd = getOption("coterie.simd"), build = build_name())
  request$graph <- store[intersect(c("weight_unit", "weighting", "arc_count"), names(store))]
  function(pass, arguments) {
    # The fit must not depend on whether a back end draws random numbers. And the state of a large
    # graph's nodes is above future's limit on what it exports, which is meant to catch accidents.
    seed <- get0(".Random.seed", globalenv())
    if (!is.null(seed)) on.exit(assign(".Random.seed", seed, globalenv()))
    rlang::local_options(future.globals.maxSize = Inf)
    shares <- share_shards(store$shards, future::nbrOfWorkers())
    run_shares(lapply(shares, function(share) c(request, list(share = share, pass = pass, arguments = arguments))))
  }
}

#' What workers must have in common for their bytes to mean the same
#' @noRd
build_name <- function() {
  paste0("coterie ", getNamespaceVersion("coterie"), " (", .Platform$endian, "-endian)")
}

#' Runs of shards with about equal work, each as its first and last
#' @param shards A list of the manifest's columns.
#' @param workers A number. A batch scheduler has infinitely many.
#' @noRd
share_shards <- function(shards, workers) {
  work <- shards$ends + shards$nodes
  owner <- floor((cumsum(work) - work / 2) / sum(work) * if (is.finite(workers)) workers else 16)
  unname(lapply(split(seq_along(work), owner), range))
}

#' A pass changes nothing, so a share whose worker died can simply run again
#' @param requests A list of lists for `serve_share()`.
#' @noRd
run_shares <- function(requests) {
  replies <- try_shares(requests)
  lost <- vapply(replies, inherits, logical(1), "FutureError")
  replies[lost] <- try_shares(requests[lost])
  for (i in seq_along(replies)) {
    if (is.raw(replies[[i]])) next
    shards <- paste(unique(requests[[i]]$share), collapse = " to ")
    abort_coterie(
      "The worker for shards ", shards, " failed: ", conditionMessage(replies[[i]]),
      hint = if (!inherits(replies[[i]], "coterie_error")) "Set up the workers again with `future::plan()`."
    )
  }
  replies
}

#' Run each share once, on a future of its own
#' @inheritParams run_shares
#' @return A list with bytes or an error for each request.
#' @noRd
try_shares <- function(requests) {
  futures <- lapply(requests, function(request) {
    tryCatch(
      future::future(
        quote(asNamespace("coterie")$serve_share(request)),
        substitute = FALSE, envir = baseenv(), globals = list(request = request), seed = NULL, label = "coterie"
      ),
      error = identity
    )
  })
  lapply(futures, function(future) {
    if (inherits(future, "error")) future else tryCatch(future::value(future), error = identity)
  })
}

#' The worker's side
#' @param request A list: the `shards`, its `share` of them, the `pass` and its `arguments`, and settings.
#' @noRd
serve_share <- function(request) {
  if (!identical(request$build, build_name())) {
    abort_coterie("It has ", build_name(), ", but this session has ", request$build, ".")
  }
  rlang::local_options(coterie.simd = request$simd, coterie.progress = FALSE)
  threads <- resolve_threads(request$threads %||% getOption("coterie.threads") %||% unname(future::availableCores()))
  graph <- c(request[c("shards", "share")], request$graph)
  run_engine(serve_pass_cpp, graph, request$pass, request$arguments, threads = threads)
}
