# Passes on the workers of the user's `future::plan()`. The engine calls `dispatch` for each pass.

# A round trip through future takes 0.1 to 0.5 s, in which this process passes over about this many edge ends itself.
fewest_ends_to_send <- 1e8

#' Stop unless future is installed
#' @noRd
check_future <- function() {
  if (!requireNamespace("future", quietly = TRUE)) {
    abort_coterie("`distributed = TRUE` needs the package future.", hint = "Run `install.packages(\"future\")`.")
  }
}

#' What every request tells a worker of this session's settings, build and cores
#' @inheritParams pass_dispatcher
#' @noRd
worker_settings <- function(threads) {
  list(
    threads = threads, simd = getOption("coterie.simd"), build = build_name(),
    session = list(pools = names(core_pools()), cores = allowed_cores())
  )
}

#' The functions through which the engine runs a pass on the workers
#' @param store A list from `stream_store()`.
#' @param threads A count for each worker, or `NULL` for its share of its machine's cores.
#' @return A list of functions. `run` takes a pass's name, its arguments as bytes and whether one worker makes it
#'   alone, and returns each share's bytes. `worthwhile` says whether to send the next pass.
#' @noRd
pass_dispatcher <- function(store, threads) {
  check_future()
  request <- c(worker_settings(threads), list(shards = store$shards))
  request$graph <- store[intersect(c("weight_unit", "weighting", "arc_count"), names(store))]
  peers <- NULL
  sent <- 0
  large <- sum(store$shards$ends) >= getOption("coterie.fewest_ends_to_send", fewest_ends_to_send)
  run <- function(pass, arguments, alone) {
    # R does not count the engine's memory, so it would be too slow to collect the replies of earlier passes.
    if (node_count(store) > 4e6) gc(FALSE, full = FALSE)
    shares <- share_shards(store$shards, if (alone) 1 else future::nbrOfWorkers())
    # Until the workers have reported their pools of cores, assume that they all share this session's.
    drawn_on <- peers %||% rep(request$session$pools, length(shares))
    own <- list(pass = pass, arguments = arguments, peers = drawn_on, alone = alone)
    # The fit must not depend on whether a back end draws random numbers.
    replies <- with_own_seed(NULL, run_shares(lapply(shares, function(share) c(request, own, list(share = share)))))
    if (!alone) peers <<- unlist(lapply(replies, `[[`, "pools"))
    sent <<- sent + 1
    lapply(replies, `[[`, "bytes")
  }
  # The first pass always goes, so that a trial on a small store shows whether the workers can do their part.
  list(run = run, worthwhile = function() large || sent == 0)
}

#' A worker's threads: as asked, or else its even share of each pool of cores that it draws on
#'
#' One that works alone also takes the shares of the others, which are idle. The option `mc.cores` is no limit here,
#' because future sets it to 1 in every worker. Workers that draw on the same pools as the main session share that
#' session's allowance.
#' @inheritParams serve_share
#' @param pools A named numeric vector from `core_pools()`: the worker's own.
#' @noRd
worker_threads <- function(request, pools) {
  if (identical(names(pools), request$session$pools)) pools <- pmin(pools, request$session$cores)
  sharing <- pmax(vapply(names(pools), function(pool) sum(request$peers == pool), integer(1)), 1L)
  own <- request$threads %||% getOption("coterie.threads") %||% max(min(floor(pools / sharing)), 1)
  resolve_threads(if (request$alone) max(own, min(own * max(sharing), pools)) else own)
}

#' The version and processor, which a worker must share with the session, since other processors round sums differently
#' @noRd
build_name <- function() {
  paste0("coterie ", getNamespaceVersion("coterie"), " for ", R.version$arch, " (", .Platform$endian, "-endian)")
}

#' Divide the shards into ranges of about equal work, and give the first and last shard of each
#' @param shards A list of the manifest's columns.
#' @param workers A number. A batch scheduler has infinitely many.
#' @noRd
share_shards <- function(shards, workers) {
  work <- shards$ends + shards$nodes
  owner <- floor((cumsum(work) - work / 2) / sum(work) * if (is.finite(workers)) workers else 16)
  unname(lapply(split(seq_along(work), owner), range))
}

#' Run the requests on the workers. They change nothing, so one whose worker died is simply sent once more.
#' @param requests A list of lists, each with the first and last item of its `share`.
#' @param server A string: the function of this package that a worker calls on a request.
#' @param items A string: what is shared.
#' @noRd
run_shares <- function(requests, server = "serve_share", items = "shards") {
  replies <- try_shares(requests, server)
  lost <- vapply(replies, inherits, logical(1), "FutureError")
  replies[lost] <- try_shares(requests[lost], server)
  for (i in seq_along(replies)) {
    if (!inherits(replies[[i]], "error")) next
    share <- paste(unique(requests[[i]]$share), collapse = " to ")
    abort_coterie(
      "The worker for ", items, " ", share, " failed: ", conditionMessage(replies[[i]]),
      hint = if (!inherits(replies[[i]], "coterie_error")) "Set up the workers again with `future::plan()`."
    )
  }
  replies
}

#' Run each share once, on a future of its own
#' @inheritParams run_shares
#' @return A list with a reply or an error for each request.
#' @noRd
try_shares <- function(requests, server) {
  futures <- lapply(requests, function(request) tryCatch(start_share(request, server), error = identity))
  lapply(futures, function(future) {
    reply <- if (inherits(future, "error")) future else tryCatch(future::value(future), error = identity)
    if (was_interrupted(reply, future)) rlang::interrupt()
    reply
  })
}

#' Start a future that serves one request
#' @param request A list for the `server`.
#' @inheritParams run_shares
#' @noRd
start_share <- function(request, server) {
  # The request goes in the call. As a global, the state of a large graph's nodes would be above future's limit,
  # which is fixed when the plan is made.
  call <- bquote(asNamespace("coterie")[[.(server)]](.(request)))
  future <- future::future(
    call, substitute = FALSE, envir = baseenv(), lazy = TRUE, globals = FALSE, seed = NULL, label = "coterie"
  )
  # Newer releases would collect the worker's garbage before and after, which makes a round trip ten times as long.
  future[["gc"]] <- FALSE
  future::run(future)
}

#' Did the user stop a future? From future 1.40 on, that gives the same error as a worker's death, but only a
#' worker that lives sends back a result.
#' @param reply Any object: what `future` gave.
#' @param future A future, or the error that came in its place.
#' @noRd
was_interrupted <- function(reply, future) {
  inherits(reply, "FutureCanceledError") || (inherits(reply, "FutureInterruptError") &&
    (inherits(future, "error") || inherits(tryCatch(future::result(future), error = identity), "FutureResult")))
}

#' Make a pass over a share of the shards, on a worker
#' @param request A list: the `shards`, its `share` of them, the `pass` and its `arguments`, and settings.
#' @noRd
serve_share <- function(request) {
  check_build(request)
  rlang::local_options(coterie.simd = request$simd, coterie.progress = FALSE)
  graph <- c(request[c("shards", "share")], request$graph)
  pools <- core_pools()
  bytes <- run_engine(serve_pass_cpp, graph, request$pass, request$arguments, threads = worker_threads(request, pools))
  list(bytes = bytes, pools = names(pools))
}

#' Stop a worker whose package differs from the session's
#' @param request A list with the session's `build`.
#' @noRd
check_build <- function(request) {
  if (!identical(request$build, build_name())) {
    abort_coterie("It has ", build_name(), ", but this session has ", request$build, ".")
  }
}
