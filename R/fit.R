# Making a fit from the engine's result.

# The newest format of a fit. A fit is given the oldest format that can hold it, so that older releases read it too.
# Each format adds something:
#
# 2. a packed posterior;
# 3. the hierarchy of a nested fit, which has no `block_ends` above `max_communities`;
# 4. weights;
# 5. direction and two modes;
# 6. a posterior for only the nodes that are in doubt;
# 7. a listed posterior in a fit without a hierarchy;
# 8. covariates or overlap.
fit_format <- 8L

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
  if (!isTRUE(job$k_is_estimate)) warn_if_fewer(fit$k, job$k, both_modes = !is.null(graph$row_labels))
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

#' Add the fields of a weighted or directed fit
#'
#' An edge end's *mark* is the class of its weight together with its direction (outgoing, incoming or mutual).
#' `marked_ends` has a k x k table of edge ends for each mark, side by side, and `weighting` has the weights' scale.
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

#' Flag the labels of nodes in fragments as guesses
#'
#' A fit by modularity is the exception: there each fragment is a community of its own, and so no guess.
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

#' The number of connected pieces in each community, not counting nodes whose label is a guess
#'
#' It is `NULL` for a large graph, where counting would slow the fit, and for communities of one mode of two.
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

#' A fit with some fields set, and the same labels
#' @param fit A `coterie_fit`.
#' @param ... The fields, by name.
#' @noRd
set_fields <- function(fit, ...) {
  structure(replace(unclass(fit), ...names(), list(...)), class = class(fit))
}

#' Warn if a fit has fewer communities than were asked for
#' @param found,asked Counts.
#' @param both_modes A flag: do they count the communities of two modes together?
#' @noRd
warn_if_fewer <- function(found, asked, both_modes) {
  if (found < asked) {
    warn_coterie(
      "Found only ", counted(found, "community", "communities"), ", though `k` is ", asked,
      if (both_modes) " for both modes together", ".",
      hint = "The others were left without nodes. The graph may not have so many."
    )
  }
}
