#' Open a graph that is stored on disk
#'
#' A store from [write_graph_store()] goes wherever a graph does, and so does the path of its folder.
#'
#' [cluster_predictive()], [cluster_pl()], [cluster_spectral()] and [estimate_k()] stream it: they keep
#' what they need for each node, and read the edges a block at a time. The other methods load it if it fits, and
#' otherwise say how much memory they would need. [as_coterie_graph()] loads it too. With one seed, all these give
#' the fit of the same graph in memory.
#'
#' [cluster_auto()] and [cluster_multilevel()] load it if their `memory` allows. Otherwise they stream it with another
#' search, whose labels can differ, and are a little worse where communities are faint.
#'
#' Eigenvectors of the whole graph take about `80 + 32 * k` bytes a node. Where that is too much, use
#' [cluster_predictive()], and give its fit as the `init` of [cluster_pl()].
#'
#' Each block is compared with its checksum whenever it is read. A file that is cut, altered or missing,
#' or a store of a later format, gets an error that names the file.
#'
#' @section Workers:
#' With `distributed = TRUE`, each pass over the edges is shared among the workers of the current
#' [future::plan()]. They need the same version of coterie, and must see the store under the same path.
#' Each reads its own shards, so no edge is sent: only the state of each node, and sums. Your own session
#' reads the store too, for the degrees, the lists of sampled nodes and the components. With under 50 million
#' edges a pass costs less than its round trip, so only the first is sent.
#'
#' `threads` applies to your session and to each worker. Without it, a worker takes its share of the cores of
#' its machine, container or scheduler's task. The one that clusters a sample alone also takes those of the idle
#' workers beside it. A worker that dies is asked once more, and then the fit stops with an error.
#'
#' A pass costs a future for each worker, so keep workers alive between passes. Under a batch scheduler,
#' request the machines once and use `plan(cluster)`: with future.batchtools every pass waits in the queue.
#' `vignette("large-graphs")` has a set-up for Slurm.
#'
#' @param dir A string: the store's folder.
#' @param ... Must be empty: the arguments after it are given by name.
#' @param verify `TRUE` or `FALSE`: read and check every block now? The manifest, the names, the shards'
#'   sizes and their heads are always checked.
#' @inheritParams as_coterie_graph
#' @return A `coterie_store`: a small list that says where the files are, and survives [saveRDS()].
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
