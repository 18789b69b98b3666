# Version 2 adds the packed posterior, and version 3 the hierarchy of a nested fit, which has no `block_ends`
# above `max_communities`. Version 4 adds weights, version 5 direction and two modes, version 6 a posterior
# of the nodes in doubt alone, version 7 a listed posterior in a fit without a hierarchy, and version 8 covariates
# or overlap. A fit has the oldest version that holds it.
fit_format <- 8L

#' The result of community detection: print, summarise and plot a fit
#'
#' @description
#' [cluster_auto()] and the other `cluster_*()` functions return a *fit*: an object of class `coterie_fit`, which holds
#' each node's community and the model behind it. (Only [cluster_over_time()] differs: it returns a fit for each
#' period.) Use `print()` for a few lines on a fit, `summary()` for a table of its communities, and `plot(fit, graph)`
#' for a picture.
#'
#' A fit is also an igraph `communities` object, so [igraph::membership()], [igraph::sizes()], [igraph::modularity()],
#' [igraph::compare()] and [igraph::crossing()] work on it. As in igraph, `length()` is the number of communities, and
#' `[[` and `as.list()` give their members. A fit is plain R data that survives [saveRDS()]. It does not hold the graph.
#'
#' @section What to do with a fit:
#' | To get | Call |
#' |---|---|
#' | Each node's community | [membership()], or [augment()][tidy.coterie_fit] for a data frame |
#' | A table of the communities | [tidy()][tidy.coterie_fit] |
#' | The probability of each label | [membership_probs()] |
#' | Fewer or more communities | [cut_level()] |
#' | Plots with ggplot2 | [autoplot()][autoplot.coterie_fit] |
#' | The agreement with known labels | [ami()], [misclustering()] |
#' | Edge probabilities and the likelihood | [coef()][coef.coterie_fit], [logLik()][coef.coterie_fit] |
#' | A check of the model | [test_fit()], [simulate()][simulate.coterie_fit] |
#' | Missing edges | [predict_edges()] |
#' | The communities of new nodes | [predict()][predict.coterie_fit] |
#'
#' @section Labels:
#' Each node has a label from 1 to k, with no gaps, and the largest community comes first. The order can differ where
#' you supply some labels yourself: see `known` in [cluster_bp()], and `anchors` in [cluster_gibbs()].
#'
#' * **Nodes about which the edges say nothing** still get a label: the method's best guess, or else the largest
#'   community. [augment()] marks them with `.informed = FALSE`. They are the isolated nodes and, in a block model's
#'   fit, the nodes of *fragments*. A fragment is a connected component of at most `log2(n)` nodes, such as a pair or a
#'   triangle, in a graph that also has much larger ones.
#' * **In a bipartite (two-mode) graph** each community has nodes of one mode only, and k counts the communities of both
#'   modes. The exception is [cluster_multilevel()], whose communities contain nodes of both.
#' * **With [cluster_overlapping()]** a node may have several communities, or none. Its label is then its main
#'   community, and `[[` and `as.list()` give all the members.
#'
#' A community need not be connected. On graphs of one mode with up to a million edges, `summary()` names those that are
#' not.
#'
#' @section The model and its evidence:
#' The fit of a stochastic block model has two fields that describe the model.
#'
#' * `$structure` is `"communities"` if the model has an edge rate inside each community and one common rate between
#'   them. It is `"blocks"` if every pair of communities has a rate of its own.
#' * `$evidence` is the log-probability of the graph and the labels under that model, less that for a single community.
#'   Higher is better. See [score_labels()].
#'
#' @section Assumptions:
#' A node's `.probability` takes the fitted model as true. With [cluster_multilevel()], and often with [cluster_auto()],
#' it takes the other nodes' labels as true too. That is fair on a graph from a block model, and too confident on a real
#' network. [cluster_consensus()] measures instead which labels hold when the edges change a little.
#'
#' @section Plotting:
#' `plot(fit, graph)` draws the nodes of each community together. A node is larger if its degree is high, and paler if
#' its label is in doubt. Nodes with `.informed = FALSE` lie beneath the others, in grey. A node in several communities
#' is drawn as a pie.
#'
#' Above 5,000 nodes it draws each community as one node, unless you give further arguments for the drawing.
#' [autoplot()][autoplot.coterie_fit] draws the same picture with ggplot2, and adds legends.
#'
#' @param x,object A `coterie_fit`.
#' @param y The graph that was fitted: an igraph object, or any graph that [as_coterie_graph()] takes. Its nodes are
#'   matched to the fit's by name where both have names.
#' @param ... For `plot()`, arguments of igraph's [plot()][igraph::plot.communities] for communities, which replace
#'   the defaults. Where `y` is a table or a file, the arguments of [read_network()] say how to read it.
#' @return `print()` and `plot()` return `x` invisibly. `summary()` returns a list that prints as a report, with these
#'   fields:
#' * `glance` and `communities`: tibbles on the whole fit and on each community, as from [glance()] and [tidy()].
#' * `settings`: the options that the method ran with.
#' * `block_probs`: the matrix of edge probabilities between communities, for up to 1,000 communities.
#' * `uninformed`: the number of nodes with `.informed = FALSE`.
#' @seealso `vignette("coterie")` for a first tour.
#' @concept community membership
#' @concept partition
#' @examples
#' karate <- igraph::make_graph("Zachary")
#' set.seed(1)
#' fit <- cluster_pl(karate, 2)
#' summary(fit)
#' fit[[1]]
#' plot(fit, karate)
#' @name coterie_fit
NULL

#' The one constructor of fits
#'
#' igraph reads `membership`, `names`, `vcount`, `algorithm`, `modularity` and `merges` with `$`,
#' which matches prefixes, so no other field may start with one of those words.
#'
#' @param job A list from `start_job()`.
#' @param result A list with the engine's `labels`, `iterations` and `converged`, and any of
#'   `informed`, `probability`, `posterior`, `block_ends`, `structure`, the method's own `columns` for `augment()`, and
#'   the `order` of the communities where that is not by size. Or it is the multilevel search's.
#' @param class,algorithm Character: the method's classes, and its name in words.
#' @param settings A named list of the options, for `summary()`.
#' @param degree_corrected A flag: does the method's model allow for unequal degrees?
#' @param block_model A flag: does a block model's log-likelihood apply?
#' @param fields A function that returns the method's own fields. It takes the engine's label for
#'   each of the fit's communities.
#' @noRd
new_fit <- function(job, result, class, algorithm, settings, degree_corrected = TRUE,
                    block_model = TRUE, fields = function(order) list()) {
  graph <- job$graph
  degree <- run_engine(degrees_cpp, graph, threads = job$threads)
  fit <- list(
    names = if (!is.null(graph$nodes)) node_names(graph$nodes),
    vcount = node_count(graph),
    algorithm = algorithm,
    nodes = graph$nodes,
    degree = degree,
    informed = result$informed %||% (degree > 0L),
    columns = result$columns,
    degree_corrected = degree_corrected,
    iterations = result$iterations,
    converged = result$converged,
    settings = Filter(Negate(is.null), settings)
  )
  if (is.null(result$hierarchy)) {
    order <- result$order %||% run_engine(rank_by_size_cpp, result$labels, job$k, threads = job$threads)
    fit <- c(flat_fields(job, result, order), fit, fields(order))
  } else {
    fit <- c(nested_fields(job, result), fit, fields(NULL))
  }
  if (identical(fit$posterior$kind, "listed")) fit$parameters <- fit$parameters %||% counted_parameters(fit)
  if (is_weighted(graph) || has_direction(graph)) fit <- marked_fields(fit, job)
  if (has_direction(graph) || has_modes(graph)) {
    fit$format_version <- 5L
    fit$directed <- has_direction(graph)
    fit$node_modes <- graph[["modes"]]
  }
  if (!is.null(fit$posterior$doubtful)) fit$format_version <- 6L
  if (is.null(fit$hierarchy) && identical(fit$posterior$kind, "listed")) fit$format_version <- 7L
  if (fit$k < job$k && !isTRUE(job$k_is_estimate)) {
    warn_coterie(
      "Found only ", counted(fit$k, "community", "communities"), ", though `k` is ", job$k,
      if (!is.null(graph$row_labels)) " for both modes together", ".",
      hint = "The others were left without nodes. The graph may not have so many."
    )
  }
  if (block_model) fit <- flag_fragments(fit, job) else fit$log_lik <- NA_real_
  fit <- add_evidence(fit, if (block_model) result$structure %||% default_structure(fit), job)
  fit$pieces <- count_pieces(fit, job)
  if (!is.null(result$known)) fit <- name_communities(fit, result)
  fit$seconds <- elapsed_seconds() - job$started
  keep_points(structure(fit, class = c(class, "coterie_fit", "communities")), job)
}

#' A fit of labels that the engine has numbered by size already
#' @inheritParams new_fit
#' @param k A count: those labels.
#' @param apart A flag: are communities that span two modes shown as one of each?
#' @noRd
fit_of_labels <- function(job, result, k, apart, class, algorithm, settings) {
  job$k <- k
  job$k_is_estimate <- TRUE
  if (is.null(result$hierarchy)) {
    result$order <- seq_len(k)
  } else if (apart && has_modes(job$graph)) {
    result$hierarchy$apart <- TRUE
  }
  new_fit(job, result, class, algorithm, settings)
}

#' The fields that depend on the labels, for a fit with one level
#' @inheritParams new_fit
#' @param order An integer vector: the engine's label for each of the fit's communities.
#' @noRd
flat_fields <- function(job, result, order) {
  k <- length(order)
  labels <- match(seq_len(job$k), order)[result$labels]
  directed <- has_direction(job$graph)
  blocks <- if (!directed) result$block_ends[order, order, drop = FALSE]
  blocks <- blocks %||% run_on_graph(job, block_ends_cpp, labels, k)
  modes <- job$graph[["modes"]][match(seq_len(k), if (has_modes(job$graph)) labels)]
  posterior <- reorder_posterior(result$posterior, order)
  fields <- list(
    membership = labels,
    modularity = if (edge_count(job$graph) > 0) modularity_cpp(blocks, modes %||% raw()) else NA_real_,
    k = k,
    sizes = tabulate(labels, k),
    block_ends = if (directed) blocks + t(blocks) else blocks,
    log_lik = block_log_lik_cpp(blocks, directed) + run_engine(degree_log_lik_cpp, job$graph, threads = job$threads),
    probability = result$probability %||% posterior$probs[cbind(seq_along(labels), labels)],
    posterior = posterior,
    format_version = if (identical(posterior$kind, "packed")) 2L else 1L
  )
  fields$block_arcs <- if (directed) blocks
  fields$community_modes <- modes
  fields
}

#' Add what a fit keeps of weights and direction: the weights' scale, and how both lie between the communities
#' @inheritParams flag_fragments
#' @noRd
marked_fields <- function(fit, job) {
  graph <- job$graph
  if (is.null(fit$hierarchy)) {
    marked <- run_on_graph(job, mark_blocks_cpp, fit$membership, fit$k)
    fit$marked_ends <- marked$marked_ends
    fit$way_trust <- if (has_direction(graph)) marked$way_trust
  }
  if (is.null(fit$hierarchy) && is_weighted(graph)) {
    weights <- run_on_graph(job, weigh_blocks_cpp, fit$membership, fit$k)
    fit$modularity <- modularity_cpp(weights, fit$community_modes %||% raw())
    fit$block_weights <- weights * graph$weight_unit
  }
  fit$out_degree <- if (has_direction(graph)) run_engine(out_degrees_cpp, graph, threads = job$threads)
  fit$format_version <- 4L
  fit$weighting <- graph$weighting
  fit
}

#' Mark the labels in detached fragments as guesses, unless modularity made each a community
#' @param fit A list of a fit's fields.
#' @param job A list from `start_job()`.
#' @noRd
flag_fragments <- function(fit, job) {
  found <- run_engine(fragments_cpp, job$graph, threads = job$threads)
  if (found$count == 0) {
    return(fit)
  }
  if (!identical(fit$settings$objective, "modularity")) fit$informed[found$nodes] <- FALSE
  c(fit, list(fragments = c(count = found$count, nodes = length(found$nodes))))
}

#' Each community's `volume` of edge ends, and those of them that are `inner`
#' @param fit A `coterie_fit`.
#' @noRd
community_totals <- function(fit) {
  .subset2(fit, "totals") %||% list(volume = rowSums(fit$block_ends), inner = diag(fit$block_ends))
}

#' Nodes without a label join the largest community, and are flagged
#' @param labels An integer vector of labels up to `k`, with `NA` for such nodes.
#' @param k A count.
#' @noRd
label_unreached <- function(labels, k) {
  if (!anyNA(labels)) {
    return(list(labels = labels, informed = rep(TRUE, length(labels))))
  }
  informed <- !is.na(labels)
  list(labels = replace(labels, !informed, which.max(tabulate(labels, k))), informed = informed)
}

#' The number of connected pieces in each community, apart from guesses; `NULL` where that would slow a fit
#' @inheritParams flag_fragments
#' @noRd
count_pieces <- function(fit, job) {
  most_edges <- 1e6
  if (identical(fit$settings$objective, "modularity") && is.null(fit$settings$k)) {
    rep(1L, fit$k)
  } else if (max(edge_count(job$graph), fit$vcount) <= most_edges && is.null(fit$community_modes)) {
    piece <- run_on_graph(job, pieces_cpp, fit$membership)
    pmax(tabulate(fit$membership[fit$informed & !duplicated(piece)], fit$k), 1L)
  }
}

#' How another graph is read beside a fit: with its weights, direction and modes, if the fit had them
#' @param fit A `coterie_fit`.
#' @noRd
fit_rule <- function(fit) {
  rule <- if (is.null(fit$weighting)) weight_rule("cannot") else weight_rule("prefer")
  rule$edges_only <- !isTRUE(fit$directed) && is.null(fit$node_modes)
  input_rule(rule, if (isTRUE(fit$directed)) TRUE, if (!is.null(fit$node_modes)) TRUE)
}

#' Convert another graph, to have two modes just if a fit has
#' @inheritParams fit_rule
#' @param x A graph in any form.
#' @param rule A list from `fit_rule()`.
#' @param threads A count or `NULL`.
#' @param ... Any of the `reading_arguments`.
#' @noRd
graph_beside <- function(fit, x, rule, threads, ...) {
  graph <- as_coterie_graph(x, ..., weights = rule, threads = threads)
  if (is.null(fit$node_modes)) {
    return(without(graph, "modes"))
  }
  if (!has_modes(graph)) abort_coterie("The fit has two modes, so its graph needs them too.")
  graph
}

#' Edge ends between communities as shares of their ordered pairs of nodes
#' @param ends A numeric matrix.
#' @param sizes A numeric vector.
#' @param pairs A numeric matrix: those pairs.
#' @noRd
per_pair <- function(ends, sizes, pairs = node_pairs(sizes, NULL)) {
  share <- ends / pairs
  share[share > 1] <- 1
  replace(share, pairs <= 0, NA_real_)
}

#' The ordered pairs of nodes that an edge could join, between communities `from` and `to`
#' @param fit A `coterie_fit`, or a list of its fields.
#' @param from,to Integer vectors or matrices, of one shape.
#' @noRd
possible_pairs <- function(fit, from, to) {
  sizes <- as.double(fit$sizes)
  rows <- fit$row_sizes
  pairs <- if (is.null(rows)) {
    sizes[from] * (sizes[to] - (from == to))
  } else {
    rows[from] * (sizes - rows)[to] + rows[to] * (sizes - rows)[from]
  }
  structure(pairs, dim = dim(from))
}

#' The chance of an edge between two nodes, for each pair of communities; with direction, from row to column
#' @param fit A `coterie_fit` with `block_ends`, or a list of its fields.
#' @noRd
block_probs <- function(fit) {
  ends <- fit$block_arcs %||% fit$block_ends
  per_pair(ends, pairs = possible_pairs(fit, row(ends), col(ends)))
}

#' The parameters that a fit's labels alone give
#' @inheritParams block_probs
#' @noRd
counted_parameters <- function(fit) {
  list(proportions = fit$sizes / sum(fit$sizes), block_probs = if (!is.null(fit$block_ends)) block_probs(fit))
}

#' @export
length.coterie_fit <- function(x) {
  x$k
}

#' @export
as.list.coterie_fit <- function(x, ...) {
  split(x$names %||% seq_len(x$vcount), as_community(x$membership, x))
}

#' @importFrom utils str
#' @export
str.coterie_fit <- function(object, ...) {
  cat("<", class(object)[1], "> ", sep = "")
  str(unclass(object), ...)
}
