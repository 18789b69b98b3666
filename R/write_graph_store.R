#' Store a graph on disk, to fit networks larger than memory
#'
#' @description
#' Use `write_graph_store()` when a graph is too large for memory, or when several machines are to share the work. It
#' writes a *store*: a folder of binary files, called *shards*, each with the edges of a range of nodes. It returns the
#' store, which any fitting function takes in place of a graph. [open_graph_store()] opens it again later, and says
#' which methods work without loading it.
#'
#' Edge list files are sorted on disk, so their graph never has to fit in memory. Any other input is converted in memory
#' first. Either way the input is read as [read_network()] and [as_coterie_graph()] describe.
#'
#' @section Disk and memory:
#' * The store takes 8 bytes an edge and 4 bytes a node, plus the nodes' names.
#' * While it is written, sorting takes up to 24 bytes of disk for each row of the files, in `dir`.
#' * Weights and direction each add as much again for the edges.
#' * Beyond `memory`, the writer holds the nodes' ids. They take about 10 bytes a node if they are integers from 0 to
#'   2^31 - 1, and 150 bytes otherwise.
#'
#' @section If writing is interrupted:
#' The store appears in one step, at the end. If the writer is killed or the disk fills, the folder keeps its old store,
#' or has none, and the next write removes what was left. If two writers use one folder at once, the earlier stops with
#' an error.
#'
#' @param x A graph in any form that [as_coterie_graph()] takes, or a character vector with the paths of
#'   edge files, gzipped or not. Several files are the parts of one list, and each may have a header.
#' @param dir A string: a folder that is new or empty, or that holds a store to `overwrite`.
#' @param ... For files, arguments of [read_network()]; for an edge table, `from` and `to`.
#' @param memory A number: the bytes of memory for sorting edges, at least a million. It is exceeded only
#'   where the edges of one node need more, or on large graphs those of a run of `n / 65536` nodes.
#' @param shards A whole number: make at least so many shards, if there are as many nodes. A worker takes whole shards,
#'   so have at least as many as workers. `NULL` makes 16 or more, unless the graph is small.
#' @param overwrite `TRUE` or `FALSE`: replace a store in `dir`? Other files are never touched.
#' @inheritParams as_coterie_graph
#' @return The store, as [open_graph_store()] gives it, invisibly.
#' @seealso `vignette("large-graphs")` for a worked example.
#' @family functions for graph input
#' @concept out of memory
#' @concept out-of-core
#' @concept large graphs
#' @concept big data
#' @examples
#' parts <- replicate(2, tempfile(fileext = ".csv"))
#' writeLines(c("from,to", "1,2", "2,3", "3,1"), parts[1])
#' writeLines(c("from,to", "3,4", "4,5", "5,6", "6,4"), parts[2])
#' dir <- tempfile()
#' store <- write_graph_store(parts, dir)
#' augment(cluster_spectral(store, 2))
#' unlink(c(parts, dir), recursive = TRUE)
#' @export
write_graph_store <- function(x, dir, ..., memory = 1e9, shards = NULL, overwrite = FALSE, weights = NULL,
                              directed = NULL, bipartite = NULL, threads = NULL) {
  if (missing(x)) abort_coterie("`x` is missing.", hint = "Give a graph, or the paths of edge files.")
  if (missing(dir)) abort_coterie("`dir` is missing.", hint = "Give a folder for the store.")
  options <- list(
    memory = if (identical(memory, Inf)) memory else check_number(memory, min = 1e6),
    shards = check_count(shards, max = 99999, null = TRUE)
  )
  # The ids, and R itself, need room beside the edges that are being sorted.
  options$memory <- min(options$memory, max(memory_limit() / 2, 1e6))
  threads <- resolve_threads(threads)
  rule <- input_rule(weights, directed, bipartite)
  check_store_target(check_string(dir), check_flag(overwrite))
  force(x)

  stage <- start_stage(dir)
  on.exit(clear_stage(stage))
  options$prefix <- file.path(stage$path, paste0("shard-", stage$id, "-"))
  written <- write_shards(x, options, file.path(stage$path, "edges"), rule, threads, ...)
  names <- list(path = file.path(stage$path, paste0("nodes-", stage$id, ".rds")))
  about_nodes <- list(nodes = compact_ids(written[["nodes"]]), planted = written[["planted"]])
  about_nodes$modes <- written[["modes"]]
  bytes <- serialize(about_nodes, NULL, version = 3)
  names$checksum <- checksum_cpp(bytes)
  finish_file(names$path, bytes)
  for (path in written$shards$path) finish_file(path)
  finish_file(file.path(stage$path, manifest_name), format_manifest(written, names))
  commit_stage(stage, c(names$path, written$shards$path), overwrite)
  invisible(read_manifest(stage$dir))
}

#' Write the shards of any input
#' @inheritParams write_graph_store
#' @param options A list of `memory`, `shards` and the `prefix` of the shards' paths.
#' @param spill A string: a path for the edges while they are sorted.
#' @param rule A list from `weight_rule()`.
#' @return A list: the columns of the `shards`, the `weight_unit` or 0, the `nodes`, and any `arc_count`, `modes`
#'   and `planted` labels.
#' @noRd
write_shards <- function(x, options, spill, rule, threads, ...) {
  if (is_store(x)) {
    check_nothing_to_read(...)
    graph <- apply_rule(stream_store(x), rule, threads)
  } else if (is.character(x) && is.null(dim(x))) {
    files <- inspect_files(x, ..., weights = rule, threads = threads)
    if (files[[1]]$format == "edges" && is.null(rule$values)) {
      return(sort_edge_files(files, options, spill, threads))
    }
    if (length(x) > 1) abort_coterie("Several files take their `weights` from a column, not from a vector.")
    graph <- read_inspected(files[[1]])
  } else {
    graph <- as_coterie_graph(x, ..., weights = rule, threads = threads)
  }
  written <- run_engine(copy_into_shards_cpp, graph, options, threads = threads)
  c(written, list(nodes = graph[["nodes"]], planted = graph[["planted"]], modes = graph[["modes"]]))
}

#' Write the shards of edge files, sorting them on disk
#' @param files A list of lists from `inspect_file()`, all of them edge lists.
#' @inheritParams write_shards
#' @noRd
sort_edge_files <- function(files, options, spill, threads) {
  found <- read_edge_rows(files, spill)
  rule <- files[[1]]$weights
  ids <- settle_nodes(found)
  places <- ids$places %||% integer()
  if (has_modes(ids)) {
    # Each id has a place as a first end, and another as a second end.
    slots <- found$origins + length(found$nodes) * (seq_along(found$origins) > found$row_nodes)
    places <- replace(integer(2 * length(found$nodes)), slots, ids$places %||% seq_along(slots))
  }
  written <- run_engine(
    sort_into_shards_cpp, spill, length(ids$nodes), if (is.integer(found$nodes)) found$nodes else integer(), places,
    found$has_weights, rule$keep, isTRUE(rule$directed), has_modes(ids), options,
    threads = threads
  )
  report_changes(written, rule, NA, c(found$notes, note_on_counts(written, found)), found$remarks)
  c(written, ids[c("nodes", "modes")])
}

#' R holds and saves a run of consecutive integers as its two ends
#' @param ids A vector, or `NULL`.
#' @noRd
compact_ids <- function(ids) {
  n <- length(ids)
  run <- is.integer(ids) && is.null(attributes(ids)) && as.double(ids[n]) - ids[1] == n - 1 && !is.unsorted(ids)
  if (run) ids[1]:ids[n] else ids
}

#' Put a file on the disk
#' @param path A string.
#' @param bytes A raw vector to add before the file is put on the disk.
#' @noRd
finish_file <- function(path, bytes = raw()) {
  run_engine(finish_file_cpp, path, bytes, threads = 1L)
}
