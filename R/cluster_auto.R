#' Find communities, with no choices to make
#'
#' Finds the communities or blocks that explain the graph best, and their number if it is not given. `summary()` shows
#' the evidence for each candidate, and what was left untried.
#'
#' @section The choice:
#' Several methods propose partitions: the searches of [cluster_multilevel()], and [cluster_bp()] from their labels and
#' from spectral starts. Each proposal gets its evidence as *communities* and as *blocks*, which [score_labels()]
#' explains. For belief propagation that is summed over the labels which it finds likely, so that faint groups count
#' too. The best communities are kept if they have at least half the evidence of the best blocks, and otherwise the
#' blocks are. A few small, dense communities, such as a clique, are left out of that comparison. The size of the graph
#' and `memory` decide only which proposals are made.
#'
#' @section Routes:
#' `$route` says which method finished the fit.
#'
#' * *multilevel*: a search, whose labels stand.
#' * *thorough*: belief propagation, from each start. It tries the models of [cluster_bp()]: plain, degree-corrected,
#'   degree-scaled and assortative.
#' * *racing*: the same from the likeliest start alone, above about a million edges over `max(k, 4) / 4`.
#' * *lean*: [cluster_pl()], where the messages would not fit in `memory`, or a large graph is so dense (mean degree
#'   above 100) that they add nothing. If the eigenvectors would not fit either, or there are over 50 million edges at
#'   that density, it starts from [cluster_predictive()].
#'
#' In an unweighted two-mode table with edges on over a quarter of its pairs, pseudo-likelihood with binomial counts
#' goes on from belief propagation, unless degree correction fits better or half the evidence would be lost.
#'
#' A graph store is streamed for `distributed = TRUE`, and where the search would not fit in `memory` (32 bytes an edge
#' and 80 a node). Then only the streamed search and the lean route propose. With direction or two modes that search
#' cannot run, and the count of communities stops at 50.
#'
#' @section Weights, direction and two modes:
#' Beyond what `weights` asks for, it uses an input's weights where over half of all pairs are edges, and says so.
#' Proposals are made with the weights and without, and `summary()` says which won; see `vignette("weights")`. With two
#' modes every community lies in one of them; see `vignette("kinds")`.
#'
#' @section Node attributes:
#' `covariates` says what else is known of the nodes: numbers, factors, or counts of words or tags. Each covariate is
#' first tested against the edges, and one that says nothing about them is left out, with a message. The others add
#' their probability to the evidence, make proposals of their own, and place the nodes that have few edges or none.
#' `tidy(fit, "covariates")` says which features mark each community, and [predict()][predict.coterie_fit] takes new
#' nodes with covariates, edges or both.
#'
#' * **Numbers** are Gaussian, with a mean for each community and one covariance for all. Their units do not matter. A
#'   skewed or heavy-tailed column is transformed, and over 64 columns (fewer, below 640 nodes) are reduced to their
#'   principal components. Dates count as numbers.
#' * **Factors** have their own shares in each community. So do text, flags, and numbers with at most 10 different
#'   values.
#' * **Counts** are multinomial in each community. They are a matrix or data frame of at least 10 columns with no
#'   negative value, which is either mostly zeros, or a sparse matrix of whole numbers.
#'
#' Any value may be `NA`. The model takes the covariates and the edges to be independent within a community. Where the
#' two disagree, it follows the one with more evidence, so long texts outweigh sparse edges. Without `k`, groups that
#' the edges cannot tell apart are joined, and subtopics are kept as a finer level. The graph must fit in memory. See
#' `vignette("attributes")`.
#'
#' @section A table of features:
#' On a graph from [neighbor_graph()] it looks for communities, and reports the level at which neighbouring ones have a
#' gap between their rows. The finer levels are kept for [cut_level()].
#'
#' @section Known labels:
#' With `known`, it always ends in belief propagation, on the whole graph in memory. Without `k` there is a community
#' for each known class, and one for each other that the graph shows.
#'
#' @section Several relations:
#' In a multilayer (multiplex) network, the same nodes have edges of several kinds. Give the column that says which as
#' `layer`, or give a list of graphs. One partition then serves all layers, and each has rates and degrees of its own,
#' so their evidence adds up. A layer that says nothing about the communities is left out, however many edges it has.
#' Where layers divide the nodes in different ways, the result may be blocks: one for each combination.
#' `tidy(fit, "layers")` shows which relations carry the communities. The fit's degrees, blocks and modularity are those
#' of all the edges pooled, and so are the rates that [simulate()][simulate.coterie_fit] draws from. See
#' `vignette("time")`.
#'
#' @inheritParams cluster_spectral
#' @inheritParams cluster_bp
#' @param k A whole number; several, of which the one with the most evidence is kept; or `NULL` to find it. With two
#'   modes it is that of each mode, or a pair (the rows', then the columns'), or a list of such candidates.
#' @param structure A string. `"communities"` are denser inside than between. `"blocks"` may be joined in any pattern,
#'   and are usually finer. `"any"` leaves it to the choice above.
#' @param init `NULL`, or one more proposal: a vector with a label for each node, or a fit. It is also searched from.
#'   Named nodes may have come and gone since. To keep communities and their names, see [update()][update.coterie_fit].
#' @param layer A string: the column of a data frame, or the edge attribute of an igraph object, that says which
#'   relation each edge is of. With `NULL` there is one, unless `x` is a list of graphs.
#' @param covariates `NULL`, or what is known of the nodes: a data frame, a dense or sparse matrix with a row for each
#'   node, the names of an igraph object's vertex attributes, or a list of these. Where the nodes have names, rows are
#'   matched to them by a column called `node`, `name` or `id`, or by row names; otherwise they go in the nodes' order.
#' @param memory A number: the bytes of working memory that the proposals may count on.
#' @return A [coterie_fit] of class `coterie_auto`, with its `$structure`, its `$route`, the `$parameters` of the method
#'   that finished it, and `$untried`, the work that the budget left out. `$candidates` is a tibble of each proposal's
#'   `start`, `model`, `k`, log-probability (`score`) and `iterations`; its evidence as `communities` and as `blocks`;
#'   the `structure` that it stands for, with that `evidence`; and whether it was `chosen`. `tidy(fit, "k")` has the
#'   best evidence for each number of communities. Communities that nest have levels, for [cut_level()].
#'   `$covariates` has each `covariate` that was given, its `kind`, the `statistic` of its test against the edges in
#'   standard deviations, and whether it was `used`.
#' @examples
#' set.seed(1)
#' fit <- cluster_auto(igraph::make_graph("Zachary"))
#' summary(fit)
#' tidy(cluster_auto(igraph::make_graph("Zachary"), k = 1:4), "k")
#'
#' g <- sample_blocks(c(300, 300), matrix(c(3, 1, 1, 3), 2), mean_degree = 3)
#' people <- data.frame(age = rnorm(600, 25 + 10 * planted_labels(g), 8), height = rnorm(600, 170, 10))
#' tidy(cluster_auto(g, covariates = people), "covariates")
#' @export
cluster_auto <- function(x, k = NULL, ..., structure = c("any", "communities", "blocks"), init = NULL, memory = 2e9,
                         known = NULL, layer = NULL, covariates = NULL, distributed = FALSE, weights = NULL,
                         directed = NULL, bipartite = NULL, threads = NULL) {
  check_reading_dots(...)
  structure <- check_choice(structure)
  memory <- check_budget(memory)
  rule <- input_rule(weights, directed, bipartite)
  if (!is.null(check_string(layer, null = TRUE)) || (!missing(x) && is_graph_list(x))) {
    if (!is.null(known) || !is.null(covariates) || check_flag(distributed)) {
      abort_coterie("A fit of several layers takes neither `known` nor `distributed = TRUE`, nor `covariates`.")
    }
    return(cluster_layers(
      x, k, ...,
      layer = layer, structure = structure, init = init, memory = memory, rule = rule, threads = threads
    ))
  }
  refuse_distributed(covariates, distributed)
  job <- start_job(
    x, 1L, threads, ...,
    stream = is.null(covariates), distributed = distributed, rule = rule, dense_weights = TRUE
  )
  if (!is.null(covariates)) covariates <- read_covariates(covariates, x, job$graph)
  if (structure == "any" && can_have_gaps(job$graph)) structure <- "communities"
  options <- auto_options(job, structure, init, memory)
  wanted <- wanted_numbers(k, job, any_k = !distributed)
  classes <- known_classes(known, job$graph)
  if (!is.null(classes)) {
    if (distributed) abort_coterie("`known` needs the graph in this process.", hint = "Leave out `distributed = TRUE`.")
    if (is.null(k)) {
      options$start <- unaided_labels(job, options)
      wanted <- list(count_with_known(classes, options$start, job$graph))
    }
    options$known <- hold_known(classes, job, wanted)
  }
  result <- run_choice(job, options, wanted, covariates)
  choice <- result$choice
  job <- with_k(job, if (length(wanted) > 0) wanted[[choice$candidates$asked[choice$chosen]]] else max(choice$k, 1L))
  job$k_is_estimate <- is.null(k)
  result <- order_by_known(result, known_labels(classes, job), job$k)
  settings <- list(
    k = if (is.null(k)) "estimated" else "given", structure = structure, init = if (!is.null(init)) "given labels",
    memory = memory
  )
  keep_covariates(auto_fit(job, result, settings), result$covariates, covariates)
}

#' The engine's choice, with whatever else is known of the nodes
#' @inheritParams with_wanted
#' @param covariates A list from `read_covariates()`, or `NULL`.
#' @noRd
run_choice <- function(job, options, wanted, covariates) {
  if (!is.null(covariates)) {
    return(auto_with_covariates(job, with_wanted(options, wanted, job), covariates))
  }
  auto_with_gaps(job, options, wanted) %||%
    run_on_graph(job, auto_cpp, with_wanted(options, wanted, job), random = TRUE)
}

#' The options for `auto_cpp()`, but for the numbers of communities
#' @param job A list from `start_job()`.
#' @inheritParams cluster_auto
#' @noRd
auto_options <- function(job, structure, init, memory) {
  limit <- memory_limit()
  c(profile_limit(), list(
    memory = min(memory, limit), memory_limit = limit, structure = if (structure != "any") structure,
    start = if (!is.null(init)) given_start(init, job, NULL)
  ))
}

#' The options, with the numbers of communities to try
#' @param options A list from `auto_options()`.
#' @inheritParams hold_known
#' @noRd
with_wanted <- function(options, wanted, job) {
  options$k <- vapply(wanted, sum, integer(1))
  if (has_modes(job$graph)) options$row_labels <- vapply(wanted, `[`, integer(1), 1)
  options
}

#' The numbers of communities to try: a list, with a whole number for each, or a pair with two modes
#' @param k The value that the user gave.
#' @param job A list from `start_job()`.
#' @inheritParams check_k
#' @noRd
wanted_numbers <- function(k, job, any_k) {
  several <- length(k) > 0 && (is.list(k) || (is.numeric(k) && !has_modes(job$graph))) && !is.data.frame(k)
  each <- if (several) as.list(unname(k)) else if (!is.null(k)) list(k)
  unique(lapply(each, function(k) {
    if (has_modes(job$graph)) check_mode_k(k, job$graph, any_k) else check_k(k, node_count(job$graph), any_k)
  }))
}

#' The job with a number of communities
#' @param job A list from `start_job()`.
#' @param k An integer vector: one number, or that of each mode.
#' @noRd
with_k <- function(job, k) {
  job$k <- sum(k)
  if (length(k) == 2) job$graph$row_labels <- k[1]
  job
}

#' The labels that the choice arrives at without k, and without the known ones
#' @param job A list from `start_job()`.
#' @param options A list for `auto_cpp()`.
#' @noRd
unaided_labels <- function(job, options) {
  result <- auto_with_gaps(job, options, list()) %||% run_on_graph(job, auto_cpp, options, random = TRUE)
  result[["labels"]] %||% result$levels$labels
}

#' The known labels for the engine, once it is clear that every wanted number of communities can hold them
#' @param classes A factor from `known_classes()`.
#' @param job A list from `start_job()`.
#' @param wanted A list from `wanted_numbers()`.
#' @noRd
hold_known <- function(classes, job, wanted) {
  most <- max(vapply(wanted, sum, integer(1)))
  if (most > max_communities) {
    abort_coterie(
      "With `known` there can be at most ", format_count(max_communities), " communities, not ", most, ".",
      hint = "Give a smaller `k`."
    )
  }
  bytes <- belief_bytes_cpp(node_count(job$graph), edge_count(job$graph), most)
  if (is_store(job$graph)) bytes <- bytes + store_bytes(job$graph)
  check_memory(bytes, "Belief propagation, which `known` needs,", "Use `cluster_pl()` without it.")
  labels <- unique(lapply(wanted, function(k) known_labels(classes, with_k(job, k))$labels))
  if (length(labels) > 1) {
    abort_coterie("The classes in `known` would be numbered anew for each `k`.", hint = "Give one `k` at a time.")
  }
  labels[[1]]
}

#' The fit that `auto_cpp()` describes
#' @inheritParams new_fit
#' @noRd
auto_fit <- function(job, result, settings) {
  choice <- result$choice
  if (!is.null(result$hierarchy) && has_modes(job$graph)) result$hierarchy$apart <- TRUE
  if (choice$count_is_capped) {
    warn_coterie(
      "The count of communities stopped at ", choice$k / (1 + has_modes(job$graph)), ", and there may be more.",
      hint = "Give `k`, or use `cluster_multilevel()`, which finds any number."
    )
  }
  if (!choice$start_converged) warn_eigenvectors()
  result$converged <- if (choice$route != "multilevel") !isFALSE(result$converged) && choice$start_converged
  result$iterations <- result$iterations %||% NA_integer_
  result$structure <- choice$structure
  candidates <- candidate_table(choice, settings$structure, is_weighted(job$graph))
  method <- switch(choice$route, multilevel = "multilevel search", lean = "pseudo-likelihood", "belief propagation")
  fit <- new_fit(
    job, result, "coterie_auto", paste("automatic choice:", choice$model, method), settings,
    degree_corrected = choice$model != "plain", fields = function(order) {
      own <- switch(choice$route,
        multilevel = NULL, lean = list(parameters = pl_parameters(result, order)), bp_fields(result, order)
      )
      c(own, list(route = choice$route, candidates = candidates, untried = choice$untried))
    }
  )
  fields <- c(list(score = fit$evidence + choice$baseline), counted_fields(fit, candidates$start[candidates$chosen]))
  rates <- fit$parameters$block_rates
  if (!is.null(rates)) fields$parameters <- with_rates(fit$parameters, block_probs(fit), rates)
  structure(replace(unclass(fit), names(fields), fields), class = class(fit))
}

#' Where `k` was not given: how many communities the fit has in each mode, and which method arrived at that
#' @param fit A `coterie_auto`.
#' @param start A string: the name of the chosen candidate's start.
#' @noRd
counted_fields <- function(fit, start) {
  if (fit$settings$k == "given") {
    return(list(counted_k = NULL, counted_by = NULL))
  }
  modes <- fit$community_modes
  searched <- grepl("search|given labels|no communities", start)
  list(
    counted_k = if (is.null(modes)) fit$k else max(tabulate(as_mode(modes))),
    counted_by = if (searched) "multilevel search" else if (start == "net flow") start else "Bethe Hessian"
  )
}
