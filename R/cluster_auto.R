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
cluster_auto <- function(x, k = NULL, ..., memory = 2e9, known = NULL, distributed = FALSE,
                         weights = NULL, directed = NULL, bipartite = NULL, threads = NULL) {
  check_dots_empty(...)
  if (!identical(memory, Inf)) memory <- check_number(memory, open = TRUE)
  job <- start_job(
    x, k %||% 1L, threads,
    stream = TRUE, distributed = distributed, any_k = !isTRUE(distributed),
    rule = input_rule(weights, directed, bipartite), dense_weights = TRUE
  )
  options <- c(list(memory = memory, memory_limit = memory_limit()), profile_limit())
  classes <- known_classes(known, job$graph)
  if (!is.null(classes)) job <- job_with_known(job, classes, is.null(k), distributed, options)
  known <- known_labels(classes, job)
  options <- c(options, list(k = if (!is.null(k) || !is.null(known)) job$k, known = known$labels))
  result <- order_by_known(run_on_graph(job, auto_cpp, options, random = TRUE), known, job$k)
  choice <- result$choice
  job$k <- choice$k
  job$k_is_estimate <- is.null(k)
  counted <- !is.na(choice$counted_k)
  if (choice$route == "multilevel" && has_modes(job$graph)) result$hierarchy$apart <- TRUE
  if (choice$count_is_capped) {
    warn_coterie(
      "The count of communities stopped at ", choice$counted_k, ", and there may be more.",
      hint = "Give `k`, or use `cluster_multilevel()`, which finds any number."
    )
  }
  if (!choice$start_converged) warn_eigenvectors()
  result$converged <- !isFALSE(result$converged) && choice$start_converged
  result$iterations <- result$iterations %||% NA_integer_
  candidates <- tibble::new_tibble(choice$candidates)
  if (!is_weighted(job$graph)) candidates$weights <- NULL
  model <- candidates$model[candidates$chosen]
  method <- switch(choice$route, multilevel = "multilevel search", lean = "pseudo-likelihood", "belief propagation")
  new_fit(
    job, result, "coterie_auto", paste("automatic choice:", model, method),
    list(k = if (is.null(k)) "estimated" else "given", memory = memory),
    degree_corrected = model != "plain", fields = function(order) {
      own <- switch(choice$route,
        multilevel = list(score = candidates$score[candidates$chosen]),
        lean = list(parameters = pl_parameters(result, order)),
        bp_fields(result, order)
      )
      c(own, list(
        route = choice$route, candidates = candidates, counted_k = if (counted) choice$counted_k,
        counted_by = if (counted) choice$counted_by
      ))
    }
  )
}

#' The job, once it is clear that known labels can be held, and with its `k` if the user gave none
#' @param job A list from `start_job()`.
#' @param classes A factor from `known_classes()`.
#' @param count,distributed Flags: is `k` to be found, and did the user ask for workers?
#' @param options A list for `auto_cpp()`.
#' @noRd
job_with_known <- function(job, classes, count, distributed, options) {
  if (distributed) abort_coterie("`known` needs the graph in this process.", hint = "Leave out `distributed = TRUE`.")
  if (count) {
    k <- max(count_classes(classes, job$graph))
    if (!has_modes(job$graph)) k <- run_on_graph(job, count_with_known_cpp, as.integer(classes), options, random = TRUE)
    job$k <- NULL
    sizes <- if (has_modes(job$graph)) tabulate(as_mode(job$graph$modes), 2)
    job <- if (is.null(sizes)) c(job, k = k) else set_mode_k(job, pmin(k, sizes), FALSE, FALSE)
  }
  if (job$k > max_communities) {
    abort_coterie("With `known` there can be at most ", format_count(max_communities), " communities, not ", job$k, ".")
  }
  job
}

#' @export
summary.coterie_auto <- function(object, ...) {
  result <- NextMethod()
  candidates <- result$candidates <- object$candidates
  shown <- intersect(c("start", "weights", "model", "k", "iterations"), names(candidates))
  table <- data.frame(candidates[shown], score = sprintf("%.1f", candidates$score))
  table[[" "]] <- ifelse(candidates$chosen, "<- chosen", "")
  reason <- c(
    multilevel = "the search found communities that slower methods would not improve on",
    thorough = "the graph is small enough to refine every start",
    racing = "the graph is large, so only the best candidate went on after two sweeps",
    lean = "messages would not fit in `memory`, add little or have to travel, so pseudo-likelihood finished the fit"
  )
  each <- if (!is.null(object$node_modes)) " in each mode"
  result$notes <- c(
    result$notes,
    paste0("Route: ", object$route, "; ", reason[[object$route]], "."),
    if (!is.null(object$counted_k)) {
      paste0("The ", object$counted_by %||% "Bethe Hessian", " counted k = ", object$counted_k, each, ".")
    },
    if ("weights" %in% shown) weights_verdict(candidates$weights[candidates$chosen], object$route),
    utils::capture.output(print(table, row.names = FALSE, right = FALSE)),
    candidate_verdict(candidates, if (object$route == "lean") "log pseudo-likelihood" else "log marginal likelihood"),
    if (length(unique(candidates$k)) > 1) "More communities are kept only if their score pays for their rates."
  )
  result
}

#' A sentence on how the chosen candidate compares with the others of its k, if there are any
#' @param candidates A tibble: a fit's `$candidates`.
#' @param score A string: the name of the score.
#' @noRd
candidate_verdict <- function(candidates, score) {
  candidates <- candidates[candidates$k == candidates$k[candidates$chosen], ]
  rivals <- candidates$score[!candidates$chosen]
  if (length(rivals) == 0) {
    return(NULL)
  }
  lead <- candidates$score[candidates$chosen] - max(rivals)
  if (lead >= 0.05) {
    sprintf("The chosen candidate has the highest score (%s) for its k, by %.1f.", score, lead)
  } else if ("assortative" %in% candidates$model) {
    sprintf("The chosen candidate is the best by its score (%s) and the evidence of its labels together.", score)
  } else {
    sprintf("The chosen candidate is the first of those that tie for the highest score (%s).", score)
  }
}

#' A sentence on how the chosen candidate read the weights
#' @param use A string: `"strength"` or `"mark"`.
#' @param route A string: the fit's `$route`.
#' @noRd
weights_verdict <- function(use, route) {
  if (use == "mark") {
    "Weights: used as marks, so each pair of communities has its own distribution of them."
  } else if (route == "multilevel") {
    "Weights: used as strength."
  } else {
    "Weights: used as strength to find the communities, which were then refined by classes of weight."
  }
}
