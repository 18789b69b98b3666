#' Community detection in a dynamic (temporal) network
#'
#' @description
#' Fits all the snapshots of a changing network together. Use it when your edges have times, or you have a list of
#' graphs in time order. Each snapshot borrows information from those around it, so the labels are more accurate than
#' those of separate fits. If the snapshots arrive one at a time, use [update()][update.coterie_fit]. For several kinds
#' of edge at one time, use `layer` in [cluster_auto()].
#'
#' It returns a fit for each period. A community has the same name throughout, and communities may be born, split, merge
#' and end.
#'
#' @section Assumptions:
#' * Each snapshot follows a degree-corrected stochastic block model with its own edge rates.
#' * From one period to the next, a node stays in its community with probability `stay`. Otherwise it draws a community
#'   at random, in proportion to their sizes (Ghasemian et al. 2016). A split or a merger counts as one event, and not
#'   as many changes by single nodes. `stay` takes the place of the coupling parameter of other packages, and is
#'   estimated.
#' * The snapshots' edges are independent, given the communities. If the same edges last from period to period, they are
#'   counted again each time, so the fit has too many communities and is too confident. Then give `k`, or give each edge
#'   only in the period in which it began.
#'
#' @details
#' A node is present in a period if it has an edge there, or is in that graph of a list. It may be absent from any
#' period, and a period may be empty. A community that merges and later splits off again gets a new name.
#'
#' In a series with millions of edges, a community that lives only briefly may be missed. With `structure = "any"`,
#' blocks are tried where no communities are clear, and on large graphs. Groups that differ only in their degrees, as a
#' core and its periphery do, are found only if [cluster_auto()] chooses a model without degree correction for some
#' consecutive snapshots.
#'
#' @inheritParams cluster_auto
#' @param x A data frame of edges or an igraph object, with a column or edge attribute for the `time`; or a list of
#'   graphs in the order of time, each in any form that [as_coterie_graph()] takes, with `NULL` for an empty period.
#'   Nodes are matched across a list by name, or by position if none has a name.
#' @param k The number of communities over the whole series: a whole number; several, of which the best is kept; or
#'   `NULL` to estimate it, together with the communities' births and ends. For a bipartite graph it is the number in
#'   each mode, or a pair (rows, columns). The fit has fewer, with a warning, if some end up empty.
#' @param ... For a data frame, `from` and `to` say which columns hold the edges' ends.
#' @param time A string: the name of the column or edge attribute with the times. It may hold numbers, dates,
#'   date-times, a factor, or text. Text such as `"week 2"` is ordered by its numbers, and other text by its first
#'   appearance.
#' @param period How to cut the times into periods. With `NULL`, each distinct time or level of a factor is a period. A
#'   number or a [difftime] is a period's length, counted from the first time; a number means days for dates, and
#'   seconds for date-times. A string is a calendar unit, such as `"hour"`, `"month"` or `"2 weeks"`. A vector of times
#'   gives the periods' starts.
#' @param stay A number from 0 to 1, or `NULL` to estimate it. At 1 no node ever changes its community, and at 0 the
#'   snapshots share nothing but the communities' names.
#' @param weights `TRUE` to use the edge weights, `FALSE` to ignore them, or a string or numeric vector as in
#'   [as_coterie_graph()]. With `NULL` only those of a `coterie_graph` are used.
#' @return An object of class `coterie_over_time`. [tidy()][tidy.coterie_over_time] turns it into data frames, and
#'   [autoplot()][autoplot.coterie_over_time] draws how nodes move between communities. Its fields are:
#'
#' * `$snapshots`: a list with a [coterie_fit] for each period, or `NULL` for an empty one.
#' * `$times`: the start of each period.
#' * `$stay`: the probability of staying. It is `NA` if it was to be estimated from one period or one community.
#' * `$k`: the number of communities over the whole series.
#' * `$structure` and `$evidence`: the model, and its score; see [score_labels()].
#' @references Ghasemian, A., Zhang, P., Clauset, A., Moore, C. and Peel, L. (2016). Detectability thresholds and
#'   optimal algorithms for community structure in dynamic networks. *Physical Review X* 6, 031005.
#' @seealso `vignette("time")`; [sample_snapshots()] simulates such a network.
#' @concept dynamic stochastic block model
#' @concept temporal network
#' @concept longitudinal and evolving networks
#' @concept community detection
#' @examples
#' set.seed(1)
#' series <- sample_snapshots(rep(100, 3), diag(5, 3) + 1, periods = 6, stay = 0.9, mean_degree = 8)
#' fit <- cluster_over_time(series)
#' fit
#' tidy(fit, "periods")
#' misclustering(series[[6]], fit$snapshots[[6]])
#' @export
cluster_over_time <- function(x, k = NULL, ..., time = "time", stay = NULL, period = NULL,
                              structure = c("any", "communities", "blocks"), weights = NULL, directed = NULL,
                              bipartite = NULL, threads = NULL) {
  check_reading_dots(...)
  started <- elapsed_seconds()
  time <- check_string(time)
  stay <- check_number(stay, max = 1, null = TRUE)
  structure <- check_choice(structure)
  threads <- resolve_threads(threads)
  if (!missing(x) && is_graph_list(x) && !is.null(period)) {
    abort_coterie("`period` cuts times into periods, but each graph of a list is a period already.")
  }
  divide <- function(times) cut_into_periods(times, period)
  series <- read_series(x, time, "time", divide, input_rule(weights, directed, bipartite), threads, ...)
  filled <- which(!vapply(series$graphs, is.null, logical(1)))
  jobs <- lapply(series$graphs[filled], function(graph) with_weighting(list(graph = graph, threads = threads)))
  graphs <- lapply(jobs, `[[`, "graph")
  all <- gather_nodes(graphs)
  options <- series_options(list(graph = list(totals = c(nodes = all$n), modes = all$modes)), k, structure, NULL, 2e9)
  check_series_memory(graphs)
  result <- run_engine(
    over_time_cpp, graphs, all$places, filled, all$n, options, stay %||% NA_real_, threads = threads, random = TRUE
  )
  settings <- list(k = if (is.null(k)) "estimated" else "given", stay = stay %||% "estimated", structure = structure)
  fits <- name_snapshots(snapshot_fits(jobs, result$slices, all, settings), result$slices)
  snapshots <- replace(vector("list", length(series$graphs)), filled, fits)
  # With one period or one community, nothing can be said of changes.
  if (is.null(stay) && (length(filled) == 1 || length(unique(unlist(lapply(result$slices, `[[`, "origins")))) == 1)) {
    result$stay <- NA_real_
  }
  fit <- list(
    snapshots = stats::setNames(snapshots, format_times(series$values)), times = series$values,
    k = length(unique(unlist(lapply(fits, community_names)))), stay = result$stay, structure = fits[[1]]$structure,
    evidence = result$evidence, vcount = all$n, nodes = all$nodes, node_modes = all$modes,
    places = replace(vector("list", length(snapshots)), filled, all$places), settings = settings,
    seconds = elapsed_seconds() - started, format_version = over_time_format
  )
  if (!is.null(k)) warn_if_fewer(fit$k, min(options$k), both_modes = !is.null(all$modes))
  structure(fit, class = "coterie_over_time")
}

over_time_format <- 1L

#' Refuse a series whose search cannot fit
#' @param graphs A list of `coterie_graph`s.
#' @noRd
check_series_memory <- function(graphs) {
  bytes_per_visit <- 150
  sizes <- vapply(graphs, function(graph) as.double(c(node_count(graph), edge_count(graph))), double(2))
  check_memory(
    bytes_per_visit * sum(sizes[1, ]) + multilevel_bytes_cpp(max(sizes[1, ]), max(sizes[2, ])),
    "Fitting these graphs together", "Give fewer of them at a time."
  )
}

#' Times as text, with no padding
#' @param times A vector of any class.
#' @noRd
format_times <- function(times) {
  if (is.object(times)) trimws(format(times)) else node_names(times + 0)
}

#' A fit for each snapshot. Unless `stay` is 0, a node with an edge in any period counts as informed in all.
#' @param jobs,results Lists with an element for each snapshot; the second from the engine.
#' @param all A list from `gather_nodes()`.
#' @inheritParams new_fit
#' @noRd
snapshot_fits <- function(jobs, results, all, settings) {
  fits <- Map(function(job, result) {
    job$started <- elapsed_seconds()
    series_fit(job, result, "coterie_snapshot", "a block model over time", settings)
  }, jobs, results)
  if (identical(settings$stay, 0)) {
    return(fits)
  }
  informed <- logical(all$n)
  for (at in seq_along(fits)) informed[all$places[[at]][fits[[at]]$informed]] <- TRUE
  Map(function(fit, places) set_fields(fit, informed = informed[places]), fits, all$places)
}

#' Name the snapshots' communities 1, 2, ... over the whole series, in the order of their births
#' @param fits A list from `snapshot_fits()`.
#' @inheritParams snapshot_fits
#' @noRd
name_snapshots <- function(fits, results) {
  keys <- Map(function(fit, result) {
    2 * result$origins[fit$spans %||% seq_len(fit$k)] + as.integer(fit$community_modes %||% 0)
  }, fits, results)
  all <- unique(unlist(keys))
  names <- split(as.character(match(unlist(keys), all)), rep.int(seq_along(keys), lengths(keys)))
  Map(function(fit, own) set_fields(fit, community_names = own, last_name = length(all)), fits, names)
}
