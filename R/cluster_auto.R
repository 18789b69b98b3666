#' Find communities, with no choices to make
#'
#' Finds the number of communities if it is not given, runs the methods that suit the graph, and keeps the
#' best fit. `summary()` shows what it tried, and why it chose as it did.
#'
#' @section Without k:
#' It runs [cluster_multilevel()], and keeps that fit where the graph is like most real networks: its
#' communities nest, or it has over 30 times the triangles of a random graph, or there are 16 or more
#' communities and their evidence is strong. Otherwise the communities are few or faint, and a greedy search
#' misses much. Then it counts them as [estimate_k()] does, fits that many as below, and compares this with
#' belief propagation from the search's labels. Two communities must beat one by `log(n) / 2`.
#'
#' A graph of over a million edges with few triangles is counted first, and searched only if it has 16 or
#' more communities. Detached fragments take no part (see [coterie_fit]).
#'
#' @section Starts and models:
#' The starts come from [cluster_spectral()]: `"regularized"`; the same with more than `k` groups, merged
#' down to `k` by likelihood; and `"perturbed"`, which also finds groups that avoid themselves. The
#' multilevel search adds one if it finds evidence. It is not run on a large graph with few triangles and `k`
#' up to 50.
#'
#' The models are the *plain* block model; the *degree-corrected* one, for networks with hubs; the
#' *degree-scaled* one, in which the degrees follow one law in all communities, up to a scale; and the
#' *assortative* one, in which edges between communities fall at random. A model that takes the degrees as
#' given pays for them in its score. Scores within 5 of each other (when racing, within `n / 200`) count as a
#' tie, which the earlier candidate wins. The other models also gain from parting a community's core from its
#' rim, so against the assortative one the evidence of each fit's labels is added to its score.
#'
#' @section Weights:
#' Beyond what `weights` asks for, it uses an input's weights where over half of all pairs are edges, and says
#' so. The multilevel search and the assortative model's start read them as *strength*. The other models read them
#' as *marks*, and have a further start from the matrix of their centred ranks, which finds communities that show
#' only in the weights. The count of communities tries both. `summary()` says which use won; see
#' `vignette("weights")`.
#'
#' @section Direction and two modes:
#' With direction there are two more starts, from singular vectors and from the net flow between nodes. Without
#' `k` it also counts the groups that the net flow shows. With two modes every community lies in one of them, and
#' without `k` both get the same number. Where over a quarter of their pairs are edges, pseudo-likelihood with
#' binomial counts has the last word, unless degree correction fits better. See `vignette("kinds")`.
#'
#' @section Known labels:
#' With `known`, it always ends in belief propagation, on the whole graph in memory. The labels, spread along the edges,
#' are a further start. Without `k` there is a community for each known class, and more only if the graph shows some in
#' which no node is known.
#'
#' @section Routes:
#' * *multilevel*: the search's own fit, as above. With `k` given, it is taken above 1,000 communities, and
#'   above 50 where their evidence is strong.
#' * *thorough*, up to about a million edges over `max(k, 4) / 4`: [cluster_bp()] makes up to 30 sweeps from
#'   every start, and the best goes on.
#' * *racing*, for larger graphs: the likeliest start gets two sweeps under each model (one, if that leaves
#'   it far behind), and only the best goes on.
#' * *lean*, where the messages would not fit in `memory`, or a large graph is so dense (mean degree above
#'   100) that they add nothing: [cluster_pl()] refines the likeliest start, with or without degree
#'   correction. If the eigenvectors would not fit either, or there are over 50 million edges at that
#'   density, the start is that of [cluster_predictive()].
#'
#' The lean route streams a graph store. It is taken for `distributed = TRUE`, and where the search would not fit in
#' `memory` (32 bytes an edge and 80 a node). Without `k`, the streamed search of [cluster_multilevel()] then goes
#' first, and is kept if it finds 16 or more communities. With direction or two modes that cannot run, and the count
#' stops at 50.
#'
#' @inheritParams cluster_spectral
#' @inheritParams cluster_bp
#' @param k A whole number, or `NULL` to estimate it. With two modes it is that of each, or a pair: the rows',
#'   then the columns'.
#' @param memory A number: the bytes of working memory that the choice of route may count on.
#' @return A [coterie_fit] of class `coterie_auto`, with its `$route`, the `$parameters` of the method that
#'   finished it, and `$candidates`: a tibble of each candidate's `start`, `model`, `k`, `score`, `iterations`
#'   and whether it was `chosen`. On the multilevel route it is nested, so [cut_level()] works on it.
#' @examples
#' set.seed(1)
#' fit <- cluster_auto(igraph::make_graph("Zachary"))
#' summary(fit)
#' @export
cluster_auto <- function(x, k = NULL, ..., structure = c("any", "communities", "blocks"), init = NULL, memory = 2e9,
                         known = NULL, distributed = FALSE, weights = NULL, directed = NULL, bipartite = NULL,
                         threads = NULL) {
  check_dots_empty(...)
  structure <- check_choice(structure)
  if (!identical(memory, Inf)) memory <- check_number(memory, open = TRUE)
  job <- start_job(
    x, 1L, threads,
    stream = TRUE, distributed = distributed, rule = input_rule(weights, directed, bipartite), dense_weights = TRUE
  )
  options <- c(profile_limit(), list(
    memory = memory, memory_limit = memory_limit(), structure = if (structure != "any") structure,
    start = if (!is.null(init)) given_labels(init, job$graph, NULL)
  ))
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
  options$k <- vapply(wanted, sum, integer(1))
  if (has_modes(job$graph)) options$row_labels <- vapply(wanted, `[`, integer(1), 1)
  result <- run_on_graph(job, auto_cpp, options, random = TRUE)
  choice <- result$choice
  job <- with_k(job, if (length(wanted) > 0) wanted[[choice$candidates$asked[choice$chosen]]] else max(choice$k, 1L))
  job$k_is_estimate <- is.null(k)
  result <- order_by_known(result, known_labels(classes, job), job$k)
  settings <- list(
    k = if (is.null(k)) "estimated" else "given", structure = structure, init = if (!is.null(init)) "given labels",
    memory = memory
  )
  auto_fit(job, result, settings)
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
  result <- run_on_graph(job, auto_cpp, options, random = TRUE)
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
    abort_coterie("The classes in `known` would be numbered differently for each `k`.", hint = "Give one `k` at a time.")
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
  if (fit$settings$k == "estimated") {
    modes <- fit$community_modes
    searched <- grepl("search|given labels|no communities", start)
    list(
      counted_k = if (is.null(modes)) fit$k else max(tabulate(as_mode(modes))),
      counted_by = if (searched) "multilevel search" else if (start == "net flow") start else "Bethe Hessian"
    )
  }
}
