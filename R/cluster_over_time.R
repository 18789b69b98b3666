#' Find communities in a network that changes over time
#'
#' Fits all the snapshots of a dynamic (temporal) network together. Each snapshot borrows evidence from those around it,
#' so the labels are more accurate than those of separate fits, and a community has the same name throughout. The number
#' of communities may change, as they are born, split, merge and end.
#'
#' @section The model:
#' Each snapshot is a degree-corrected block model with rates of its own. From one period to the next, a node stays in
#' its community with probability `stay`, and otherwise draws one at random, in proportion to their sizes (Ghasemian et
#' al. 2016). A split or a merger is paid for once, and does not count as many single changes. `stay` takes the place of
#' the coupling that other packages ask for, and is estimated.
#'
#' The model takes the snapshots' edges as independent, given the communities. Where the same edges last from period to
#' period, it counts their evidence again each time, and so finds more communities and is surer of them than it should
#' be. Then give `k`, or give each edge only in the period in which it began.
#'
#' A node is present in a period if it has an edge there, or is in that graph of a list. It may be absent from any
#' period, and a period may be empty. A community that merges and later splits off again gets a new name.
#'
#' @section The search:
#' It starts from the communities of the shortest run of snapshots that shows them clearly, and from those of all
#' snapshots pooled. Births and splits come from fresh searches along the series. Above some millions of edges only a
#' few of those are made, so a community that lives only briefly may be missed. With `structure = "any"`, blocks are
#' looked for where no communities are clear, and on large graphs. Blocks differ by their degrees alone, as a core and
#' its periphery do, only where [cluster_auto()] chooses the plain block model for a run of snapshots.
#'
#' @inheritParams cluster_auto
#' @param x A data frame of edges or an igraph object, with a column or edge attribute for the `time`; or a list of
#'   graphs in the order of time, each in any form that [as_coterie_graph()] takes, with `NULL` for an empty period.
#'   Nodes are matched across a list by name, or by position if none has a name.
#' @param k A whole number: how many communities there are over the whole series; several, of which the best is kept; or
#'   `NULL` to find the communities and their births and ends. With two modes it is that of each, or a pair.
#' @param ... For a data frame, `from` and `to` say which columns hold the edges' ends.
#' @param time A string: the name of the column or attribute. It may hold numbers, dates, date-times, a factor, or text.
#'   Titles such as `"week 2"` are ordered by their numbers, and other text by its first appearance.
#' @param period How times are cut into periods. With `NULL`, each different time is one, as is each level of a factor.
#'   A number or a [difftime] is a width, counted from the first time: in days for dates, and in seconds for date-times.
#'   A string is a unit of the calendar, such as `"hour"`, `"month"` or `"2 weeks"`. Several times are the starts of the
#'   periods.
#' @param stay A number from 0 to 1, or `NULL` to estimate it. At 1 no node ever changes its community, and at 0 the
#'   snapshots share nothing but the communities' names.
#' @return An object of class `coterie_over_time`. `$snapshots` is a list with a [coterie_fit] for each period, or
#'   `NULL` for an empty one, and `$times` says when each starts. It also has `$stay`, which is `NA` where nothing
#'   could change; `$k`, the number of communities
#'   over the whole series; their `$structure`; and the `$evidence` for them. See
#'   [tidy()][tidy.coterie_over_time] for data frames, and [autoplot()][autoplot.coterie_over_time] for the flows.
#' @references Ghasemian, A., Zhang, P., Clauset, A., Moore, C. and Peel, L. (2016). Detectability thresholds and
#'   optimal algorithms for community structure in dynamic networks. *Physical Review X* 6, 031005.
#' @seealso [update()][update.coterie_fit], where the snapshots arrive one at a time; `vignette("time")`.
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

#' A fit for each snapshot. An edge in any period informs a node's label in all.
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
