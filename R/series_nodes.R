# The nodes of a series, which are matched across its graphs by name, and by mode where there are two.

#' All the nodes of some graphs
#' @param graphs A list of `coterie_graph`s.
#' @param listed A list with the `nodes` and `modes` of the input if that lists them, which then come first.
#' @return A list: their number `n`; their ids as `nodes`, or `NULL` if they have none; their `modes`, or `NULL`; and
#'   for each graph the `places` of its nodes among them.
#' @noRd
gather_nodes <- function(graphs, listed = NULL) {
  each <- c(if (!is.null(listed$nodes)) list(listed), graphs)
  ids <- lapply(each, `[[`, "nodes")
  modes <- lapply(each, `[[`, "modes")
  same <- function(parts) all(vapply(parts, identical, logical(1), parts[[1]]))
  counts <- vapply(graphs, node_count, integer(1))
  if (same(ids) && same(modes) && same(counts)) {
    places <- rep(list(seq_len(counts[1])), length(graphs))
    return(list(n = counts[1], nodes = ids[[1]], modes = modes[[1]], places = places))
  }
  if (any(vapply(ids, is.null, logical(1)))) {
    abort_coterie(
      "The graphs do not all have the same nodes, and some have no names to match them by.",
      hint = "Name the nodes of every graph."
    )
  }
  numbers <- are_number_ids(ids)
  names <- unlist(if (numbers) ids else lapply(ids, node_names))
  modes <- unlist(modes)
  keys <- mode_keys(names, modes)
  first <- which(!duplicated(keys))
  if (is.null(listed$nodes)) {
    first <- first[if (numbers) order(names[first]) else node_order(names[first])]
    if (!is.null(modes)) first <- first[order(as.integer(modes[first]))]
  }
  typed <- !numbers && same(lapply(ids, class)) && is.object(ids[[1]])
  nodes <- if (typed) do.call(c, ids)[first] else names[first]
  warn_of_twin_names(nodes)
  places <- split(match(keys, keys[first]), as_cluster(rep.int(seq_along(ids), lengths(ids)), length(ids)))
  list(n = length(first), nodes = nodes, modes = modes[first], places = utils::tail(unname(places), length(graphs)))
}

#' One graph on all the nodes, with the edges of several. It has weights or direction if they all do.
#' @inheritParams gather_nodes
#' @param places A list with an integer vector for each graph: where its nodes stand among all.
#' @param all A list from `gather_nodes()`.
#' @param threads A count.
#' @noRd
join_graphs <- function(graphs, places, all, threads) {
  every <- function(test) all(vapply(graphs, test, logical(1)))
  if (length(graphs) == 1 && identical(places[[1]], seq_len(all$n))) {
    return(new_graph(graphs[[1]], all$nodes))
  }
  ends <- Map(function(graph, own) own[run_engine(edge_ends_cpp, graph, threads = threads)], graphs, places)
  values <- if (every(is_weighted)) {
    unlist(lapply(graphs, function(graph) run_engine(edge_weights_cpp, graph, FALSE, threads = threads)))
  }
  weights <- list(values = values %||% double(), keep = !is.null(values), directed = every(has_direction))
  ends <- matrix(unlist(ends), ncol = 2, byrow = TRUE)
  built <- run_engine(graph_from_positions_cpp, ends, all$n, weights, threads = threads)
  new_graph(c(built$lists, list(modes = all$modes)), all$nodes)
}

#' The options of the engine for a series: the numbers of communities to try, and their structure
#' @inheritParams cluster_auto
#' @param job A list with the `graph` of all the nodes, or at least their number and modes.
#' @noRd
series_options <- function(job, k, structure, init, memory) {
  options <- with_wanted(auto_options(job, structure, init, memory), wanted_numbers(k, job, structure != "blocks"), job)
  if (structure == "communities" && has_modes(job$graph) && any(options$k != 2 * options$row_labels)) {
    abort_coterie(
      "`k` differs between the modes, but each community of rows has one of columns.",
      hint = "Give one number, or `structure = \"blocks\"`."
    )
  }
  options
}

#' The fit that the engine describes for one graph of a series
#' @inheritParams new_fit
#' @param apart A flag: are communities that span two modes shown as one of each?
#' @noRd
series_fit <- function(job, result, class, algorithm, settings, apart = TRUE) {
  result$iterations <- NA_integer_
  fit_of_labels(job, result, length(result$origins), apart, class, algorithm, settings)
}
