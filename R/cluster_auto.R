#' Find the communities in a network
#'
#' @description
#' `cluster_auto(g)` divides the nodes of a network into communities, and finds how many there are. Start here: there is
#' nothing to tune, and every argument but the graph is optional. It fits stochastic block models by several methods,
#' and keeps the partition that the edges support best.
#'
#' It returns a fit. [membership()] gives each node's community, [augment()] adds the probability of that label,
#' [tidy()] has a row for each community, and `plot(fit, g)` draws them. If the result looks wrong, see
#' `vignette("troubleshooting")`.
#'
#' Use [cluster_overlapping()] instead if a node may be in several communities, [cluster_over_time()] if the network
#' changes, and [cluster_multilevel()] to maximise modularity.
#'
#' @section Assumptions:
#' * Each node is in exactly one community, and edges arise independently of each other given the communities. Nodes may
#'   differ widely in degree.
#' * The probabilities take that model as true. On a real network they are too confident; [cluster_consensus()] measures
#'   which labels are stable.
#' * Any group whose edges chance cannot explain counts as a community. So a real network often gets more communities
#'   than the classes that you have in mind. Give `k`, or take a coarser level with [cut_level()].
#' * Weights, direction and the two sides of a bipartite network are used on request. Otherwise a message says what was
#'   dropped.
#'
#' @section How it chooses:
#' Each candidate partition is scored by its *evidence*: how much more probable the graph is with these groups than with
#' none, on the log scale, after a penalty for the model's complexity. [score_labels()] has the definition. There are
#' two models:
#'
#' * *Communities* have more edges inside than between them.
#' * *Blocks* may be joined in any pattern, such as a core and its periphery, or groups that link only to each other.
#'
#' Blocks are the more flexible, and on real networks they nearly always have more evidence. But communities are easier
#' to interpret, so they are kept if they have at least half the evidence of the best blocks. A few small, dense
#' communities, such as a clique, do not count in that comparison. Set `structure` to decide for yourself.
#'
#' For a candidate from belief propagation, the evidence is summed over all the labellings that it finds likely. So
#' faint communities can be chosen although their single best labelling, which [glance()] and [score_labels()] score,
#' has evidence below 0. That happens on the karate club.
#'
#' On a large graph fewer candidates are tried. `summary()` lists the candidates and what was left untried. `$route`
#' says which method gave the final labels:
#'
#' | `$route` | Method |
#' |---|---|
#' | `"multilevel"` | A search of [cluster_multilevel()] |
#' | `"thorough"` | Belief propagation, as in [cluster_bp()], from every start |
#' | `"racing"` | Belief propagation from the most promising start only, on a large graph |
#' | `"lean"` | Pseudo-likelihood, as in [cluster_pl()], where memory is short or a large graph is very dense |
#' | `"layers"` | A search on all the layers of a multilayer network |
#'
#' @section Weighted, directed and bipartite networks:
#' Give `weights = TRUE`, `directed = TRUE` or `bipartite = TRUE`. Candidates are then found both with the weights and
#' without them, and `summary()` says which won. In a bipartite (two-mode) network each community has nodes of one mode
#' only. See `vignette("weights")` and `vignette("kinds")`.
#'
#' @section Node attributes:
#' `covariates` gives what else is known of the nodes. Each covariate is first tested against the edges, and one that is
#' unrelated to them is left out, with a message. The others help to find the communities, and to place nodes that have
#' few edges or none. `tidy(fit, "covariates")` says what distinguishes each community, and
#' [predict()][predict.coterie_fit] labels new nodes from covariates, edges or both.
#'
#' * **Numbers** and dates are modelled as Gaussian, with a mean for each community and one covariance for all. Their
#'   units do not matter. Skewed or heavy-tailed columns are transformed, and very many columns are reduced to their
#'   principal components.
#' * **Factors** have their own proportions in each community. Text, logical values, and numbers with at most 10
#'   different values are treated as factors.
#' * **Counts**, such as those of words or tags, are multinomial in each community. A matrix or data frame is read as
#'   counts if it has at least 10 columns and no negative value, and is either mostly zeros or a sparse matrix of whole
#'   numbers.
#'
#' Any value may be `NA`. The model assumes that covariates and edges are independent within a community. Where they
#' disagree, it follows the one with more evidence, so long texts outweigh sparse edges. Without `k`, groups that the
#' edges cannot tell apart are joined, and the subtopics of texts are kept as a finer level. See
#' `vignette("attributes")`.
#'
#' @section Single-cell data and other tables of features:
#' To cluster the rows of a table, call `cluster_auto(neighbor_graph(table))`. The communities are then groups of rows
#' with a region of low density between them; see [neighbor_graph()].
#'
#' @section Known labels:
#' For semi-supervised learning (node classification), give the labels that you have as `known`. Those nodes keep their
#' labels, and belief propagation infers the rest. Without `k` there is a community for each known class, and one more
#' for each community of the graph that contains no known node.
#'
#' @section Multilayer networks:
#' In a multilayer (multiplex) network, the same nodes have edges of several kinds. Name the column that gives the kind
#' as `layer`, or give a list of graphs. One partition then serves all the layers, and each layer has its own edge rates
#' and degrees. A layer that says nothing about the communities is left out, however many edges it has;
#' `tidy(fit, "layers")` shows which were used. If layers divide the nodes in different ways, the result may have a
#' block for each combination.
#'
#' The fit's degrees, block rates and modularity, and the networks that [simulate()][simulate.coterie_fit] draws, are
#' those of all the layers pooled. Layers cannot be combined with `known`, `covariates` or `distributed = TRUE`. See
#' `vignette("time")`.
#'
#' @section Graphs larger than memory:
#' A graph from [write_graph_store()] is read from disk in passes if the search would not fit in `memory` (about 32
#' bytes an edge and 80 a node), or with `distributed = TRUE`. Fewer methods are then tried, and on a directed or
#' bipartite graph at most 50 communities are found unless you give `k`. With `known`, `covariates` or layers, the graph
#' must fit in memory. See `vignette("large-graphs")`.
#'
#' @inheritParams cluster_spectral
#' @inheritParams cluster_bp
#' @param k The number of communities: a whole number, or `NULL` to estimate it. If some end up empty, the fit has
#'   fewer, and warns. Of several numbers, the one with the most evidence is kept. For a bipartite graph give the number
#'   in each mode, or a pair (rows, columns), or a list of such candidates.
#' @param structure A string: the model. `"communities"` have more edges inside than between them. `"blocks"` may be
#'   joined in any pattern, and are usually smaller. `"any"` chooses between the two.
#' @param init `NULL`, or a partition to try beside the others and to search from: a vector with a label for each node,
#'   or a fit. If the nodes have names, it may lack some and have others. To follow communities as a graph changes, use
#'   [update()][update.coterie_fit].
#' @param layer A string: the column of a data frame, or the edge attribute of an igraph object, that gives each edge's
#'   layer. With `NULL` there is one layer, unless `x` is a list of graphs.
#' @param covariates `NULL`, or node attributes: a data frame, a dense or sparse matrix with a row for each node, the
#'   names of an igraph object's vertex attributes, or a list of these. If the nodes have names, rows are matched to
#'   them by a column called `node`, `name` or `id`, or by row names; otherwise they must be in the nodes' order.
#' @param memory A number: the bytes of working memory to plan for. Methods that need more are not tried.
#' @param weights `TRUE` to use the edge weights, `FALSE` to ignore them, or a string or numeric vector as in
#'   [as_coterie_graph()]. With `NULL` they are used if `x` is a `coterie_graph` or a store that has them, or if there
#'   is one layer and over half of all pairs of nodes are edges.
#' @return A [coterie_fit] of class `coterie_auto`, which is also an igraph `communities` object. If its communities
#'   nest, [cut_level()] gives the other levels. These fields record the choice:
#'
#' * `$structure` is `"communities"` or `"blocks"`.
#' * `$route` names the method that gave the final labels, and `$parameters` holds that method's estimates.
#' * `$candidates` is a tibble with a row for each partition that was tried: its `start`, `model`, `k`, log-probability
#'   (`score`) and `iterations`; its evidence as `communities` and as `blocks`; the `structure` that it is a candidate
#'   for, with that `evidence`; and whether it was `chosen`. `tidy(fit, "k")` has the best evidence for each number of
#'   communities.
#' * `$untried` names the methods that were skipped to save time or memory.
#' * `$covariates`, if you gave any, has a row for each `covariate`: its `kind`, the `statistic` of its test against the
#'   edges in standard deviations, and whether it was `used`.
#' @seealso `vignette("coterie")` to get started, and [coterie-package] for the other methods. [test_fit()] checks the
#'   goodness of fit, and [predict_edges()] does link prediction.
#' @concept community detection
#' @concept graph clustering
#' @concept stochastic block model
#' @concept model selection
#' @concept semi-supervised node classification
#' @concept multilayer multiplex network
#' @concept node attributes and covariates
#' @concept weighted network
#' @concept directed network
#' @concept bipartite network
#' @examples
#' set.seed(1)
#' karate <- igraph::make_graph("Zachary")
#' fit <- cluster_auto(karate)
#' fit
#' membership(fit)
#' augment(fit)
#' plot(fit, karate)
#'
#' # Why this partition, and how other numbers of communities compare.
#' summary(fit)
#' tidy(cluster_auto(karate, k = 1:4), "k")
#'
#' # Two labels are known.
#' tidy(cluster_auto(karate, known = c("1" = "Mr Hi", "34" = "John A")))
#'
#' # Node attributes: age goes with the communities, and height does not.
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
  settings <- auto_settings(k, structure, init, memory)
  keep_covariates(auto_fit(job, result, settings), result$covariates, covariates)
}

#' Run the engine's automatic choice: with covariates, on a table's gaps, or on the edges alone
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

#' The labels of a fit that uses neither `k` nor `known`. They show which communities have no known node.
#' @param job A list from `start_job()`.
#' @param options A list for `auto_cpp()`.
#' @noRd
unaided_labels <- function(job, options) {
  result <- auto_with_gaps(job, options, list()) %||% run_on_graph(job, auto_cpp, options, random = TRUE)
  result[["labels"]] %||% result$levels$labels
}

#' Build the fit from the result of `auto_cpp()`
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
  method <- if (grepl("search|no communities", start)) {
    "multilevel search"
  } else if (grepl("regularized|perturbed|singular vectors|predictive assignment|ranks of the weights", start)) {
    "Bethe Hessian"
  } else {
    paste0("candidate \"", start, "\"")
  }
  list(counted_k = if (is.null(modes)) fit$k else max(tabulate(as_mode(modes))), counted_by = method)
}
