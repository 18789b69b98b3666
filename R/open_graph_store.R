#' Open a graph on disk, for out-of-memory and distributed fitting
#'
#' @description
#' Use `open_graph_store()` to come back to a graph that [write_graph_store()] has put on disk. It returns a small
#' object that you can give to any fitting function in place of a graph. The path of the store's folder works there too.
#'
#' @section Which methods work out of memory:
#' To *stream* a store is to read its edges from disk a block at a time, and to keep in memory only a few numbers for
#' each node.
#'
#' * [cluster_predictive()], [cluster_pl()], [cluster_spectral()] and [estimate_k()] stream it.
#' * [cluster_auto()] and [cluster_multilevel()] load it if their `memory` allows, and otherwise stream it.
#' * The other methods, and [as_coterie_graph()], load it. If it does not fit, they say how much memory they would need.
#'
#' With the same seed, a store gives the same fit as the graph in memory. The exception is when [cluster_auto()] or
#' [cluster_multilevel()] streams it. They then use another search, whose labels can differ, and are a little worse
#' where communities are faint.
#'
#' Eigenvectors of the whole graph take about `80 + 32 * k` bytes a node. If that is too much, use
#' [cluster_predictive()], and give its fit as the `init` of [cluster_pl()].
#'
#' @section Damaged files:
#' Each block is compared with its checksum whenever it is read. A file that is cut short, altered or missing gets an
#' error that names it. So does a store in the format of a later release.
#'
#' @section Distributed computing:
#' With `distributed = TRUE`, a fitting function shares each pass over the edges among the workers of the current
#' [future::plan()].
#'
#' * The workers need the same version of coterie, and must see the store under the same path. Your own session reads
#'   the store too.
#' * Each worker reads its own files (*shards*) of the store. No edges are sent, only sums and the state of each node.
#' * With under 50 million edges a pass takes less time than sending it, so only the first pass goes to the workers.
#' * `threads` applies to your session and to each worker. Without it, a worker takes its share of the cores of its
#'   machine, container or scheduler's task. While one worker clusters a sample alone, it also takes the cores of the
#'   idle workers on its machine.
#' * If a worker dies, its work is tried once more. After that the fit stops with an error.
#'
#' Every pass starts a future on each worker, so keep the workers alive between passes. Under a batch scheduler, request
#' the machines once and use `plan(cluster)`: with future.batchtools every pass waits in the queue.
#' `vignette("large-graphs")` has a set-up for Slurm.
#'
#' @param dir A string: the store's folder.
#' @param ... Must be empty: the arguments after it are given by name.
#' @param verify `TRUE` or `FALSE`: read and check every block now? The list of files, the nodes' names, and each
#'   shard's size and header are always checked.
#' @inheritParams as_coterie_graph
#' @return A `coterie_store`: a small list that says where the files are, and survives [saveRDS()].
#' @family functions for graph input
#' @concept out of memory
#' @concept out-of-core
#' @concept large graphs
#' @concept distributed computing
#' @concept parallel
#' @concept HPC
#' @examples
#' dir <- tempfile()
#' write_graph_store(igraph::make_graph("Zachary"), dir)
#' store <- open_graph_store(dir)
#' store
#' cluster_pl(store, 2)
#' unlink(dir, recursive = TRUE)
#' @export
open_graph_store <- function(dir, ..., verify = FALSE, threads = NULL) {
  check_dots_empty(...)
  check_flag(verify)
  threads <- resolve_threads(threads)
  if (missing(dir)) abort_coterie("`dir` is missing.", hint = "Give the folder of a graph store.")
  if (!dir.exists(check_string(dir))) abort_coterie("There is no folder ", quoted(dir), ".")
  if (!is_store_path(dir)) {
    abort_coterie(
      quoted(dir), " is not a graph store: ", quoted(file.path(dir, manifest_name)), " is missing.",
      hint = "`write_graph_store()` makes one. If it was stopped, run it again."
    )
  }
  store <- read_manifest(absolute_path(dir))
  read_store_names(store)
  run_engine(check_store_cpp, store, verify, threads = threads)
  store
}

#' A path from the root, in the system's encoding
#' @param path A string.
#' @noRd
absolute_path <- function(path) {
  enc2native(normalizePath(path, winslash = "/", mustWork = FALSE))
}

#' Is it the path of a folder with a manifest?
#' @param x Any object.
#' @noRd
is_store_path <- function(x) {
  rlang::is_string(x) && file.exists(file.path(x, manifest_name))
}

#' Is it a store, or the path of one?
#' @param x Any object.
#' @noRd
is_store <- function(x) {
  inherits(x, "coterie_store") || is_store_path(x)
}

#' Read and check a store's file of names
#' @param store A `coterie_store` from `read_manifest()`.
#' @return A list: `nodes`, `planted` and any `modes`, as in a `coterie_graph`.
#' @noRd
read_store_names <- function(store) {
  path <- store$names$path
  bytes <- read_bytes(path)
  if (checksum_cpp(bytes) != store$names$checksum) abort_damaged(path, "it does not match the manifest's checksum")
  found <- tryCatch(unserialize(bytes), error = function(error) NULL)
  fits <- function(values) is.null(values) || (is.atomic(values) && length(values) == node_count(store))
  if (!is.list(found) || !fits(found[["nodes"]]) || !fits(found[["planted"]])) {
    abort_damaged(path, "it does not hold a name for each node")
  }
  modes <- found[["modes"]]
  rows <- if (!is.null(modes) && are_modes(modes, node_count(store))) as.double(sum(modes == as.raw(0)))
  if (!identical(rows, store[["rows"]])) abort_damaged(path, "it does not hold a mode for each node")
  c(list(nodes = found[["nodes"]], planted = found[["planted"]]), if (!is.null(rows)) list(modes = modes))
}

#' A store as a job holds it: read again from its manifest, with its `nodes` and `planted` labels
#' @param x A `coterie_store`, or the path of one.
#' @noRd
stream_store <- function(x) {
  dir <- if (is.list(x)) x[["dir"]] else x
  if (!rlang::is_string(dir)) abort_coterie("This `coterie_store` is damaged.", hint = "Open the store again.")
  store <- read_manifest(absolute_path(dir))
  if (is.list(x) && !identical(x$shards$checksum, store$shards$checksum)) {
    abort_coterie(
      "The store ", quoted(dir), " has been replaced since it was opened.",
      hint = "Call `open_graph_store()` again."
    )
  }
  structure(c(store, read_store_names(store)), class = "coterie_store")
}

#' The memory that a store takes once it is loaded
#' @param store A `coterie_store`.
#' @noRd
store_bytes <- function(store) {
  8 * (1 + is_weighted(store) + has_direction(store)) * edge_count(store) + 24 * node_count(store)
}

#' Load a store, unless the memory cannot hold it
#' @param store A list from `stream_store()`.
#' @param threads A count.
#' @param working A number: the bytes that the method needs beside the graph.
#' @noRd
load_store <- function(store, threads, working = 0) {
  check_memory(
    store_bytes(store) + working,
    paste0("This reads all of the store ", quoted(store$dir), " at once, which"),
    "`cluster_predictive()`, `cluster_pl()`, `cluster_spectral()` and `cluster_auto()` stream it."
  )
  lists <- run_engine(load_lists_cpp, store, threads = threads)
  lists$modes <- store[["modes"]]
  if (!is_whole_graph(lists, threads)) {
    abort_damaged(file.path(store$dir, manifest_name), "its shards are not the lists of an undirected graph")
  }
  graph <- new_graph(lists, store[["nodes"]], store[["planted"]])
  graph$weighting <- store$weighting
  graph$row_labels <- store$row_labels
  graph
}

#' @export
as.igraph.coterie_store <- function(x, ...) {
  as.igraph(as_coterie_graph(x), ...)
}

#' @export
print.coterie_store <- function(x, ...) {
  cat(
    "<coterie store> ", count_graph(x), "\n",
    counted(length(x$shards$path), "shard"), ", ", format_bytes(store_bytes(x) - 20 * node_count(x)), ", in ", x$dir,
    "\n",
    sep = ""
  )
  invisible(x)
}
