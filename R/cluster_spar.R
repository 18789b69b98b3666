#' Community detection in a preferential attachment network, by SPAR
#'
#' @description
#' In a network that grew by preferential attachment, each community has a core of early nodes with high degree. The
#' SPAR method of Wang and Xu (2026) prunes nodes of low degree until `k` separate cores remain, called *anchors*, and
#' then labels every node from those. Use it for sparse, tree-like networks with hubs, when the early and central nodes
#' matter most. If `k` is unknown, use [cluster_spar_tree()]. For communities that are simply denser inside, use
#' [cluster_auto()].
#'
#' It returns a label for each node, and the nodes of each anchor. With `recovery = "model"` it also gives
#' probabilities.
#'
#' @section Assumptions:
#' * Each community grew as a tree by preferential attachment, and the other edges are random noise, as in
#'   [sample_planted_forest()].
#' * Each community has a *hub*: a node whose degree in the whole graph is at least `hub_degree`. If pruning cannot
#'   separate `k` cores with a hub each, that is an error.
#' * Weights, direction and the modes of a bipartite graph are ignored.
#'
#' Even then only the early nodes are labelled well. No method can reliably place the late ones, which have few edges.
#' Nodes that no anchor reaches join the largest community, with `.informed = FALSE` in [augment()].
#'
#' @section Pruning:
#' A connected component can be an anchor if it has a hub and at least `min_size` nodes.
#'
#' `"selective"` pruning considers the nodes that lie on a cycle, or whose removal would leave more such components, and
#' removes those of the lowest degree. It repeats that until there are `k` such components, and takes the largest if
#' there are more. If it runs out of nodes to remove, it multiplies `min_size` by `shrink` and starts again, down to a
#' size of 1. The defaults for `min_size` and `shrink` are this package's, chosen to reproduce the paper's tables.
#'
#' `"threshold"` pruning removes the nodes of degree below `prune_degree`. Each component with a hub is then an anchor,
#' whatever its size, and there must be `k` of them; [estimate_k()] counts them.
#'
#' @section Recovery:
#' * `"distance"`: a node takes the label of the nearest anchor node of high degree. That means a degree of at least the
#'   last one removed, or half of `hub_degree` if that is lower.
#' * `"model"`: the labels come from the posterior of [cluster_gibbs()], given that each anchor holds one root. This is
#'   the most accurate and the slowest.
#' * `"reinsertion"`: the removed nodes return, highest degree first, and take the majority label of their neighbours.
#'
#' @inheritParams cluster_gibbs
#' @param k A whole number of communities.
#' @param recovery A string: how the nodes are labelled from the anchors; see Recovery.
#' @param ties A string: how distance recovery decides between equally near anchors. `"degree"` favours the anchor whose
#'   shortest paths lead through nodes of higher degree. `"random"` is the paper's rule.
#' @param pruning A string: how the anchors are found; see Pruning.
#' @param hub_rank A whole number: how many of the nodes of highest degree count as hubs. [calibrate_hub_rank()]
#'   suggests a value.
#' @param hub_degree A whole number: the lowest degree of a hub. `NULL` takes the degree of the node of rank `hub_rank`,
#'   or 2 if that is higher.
#' @param prune_degree A whole number: threshold pruning removes the nodes of lower degree. That method needs both this
#'   and `hub_degree`; otherwise leave it `NULL`.
#' @param min_size A number of at least 1: the fewest nodes in an anchor. `NULL` is `n / (10 * k)` for `n` nodes.
#' @param shrink A number between 0 and 1: the factor by which `min_size` is lowered when pruning fails.
#' @param alpha,sweeps,burn_in,chains For `recovery = "model"`, as in [cluster_gibbs()].
#' @return A [coterie_fit] of class `coterie_spar`. Its `$anchors` list the nodes of each community's anchor, and
#'   [augment()] marks them in the logical column `.anchor`. An anchor node of low degree can end up in another
#'   community. Model recovery adds what [cluster_gibbs()] returns.
#' @references Wang, J. and Xu, M. (2026). Community detection on a randomly growing network. arXiv:2606.07447,
#'   Algorithms 1 to 6.
#' @seealso `vignette("spar")` repeats the paper's simulations.
#' @family methods for networks that grew
#' @concept preferential attachment
#' @concept scale-free network
#' @concept community detection
#' @examples
#' set.seed(1)
#' g <- sample_planted_forest(c(1000, 1000), alpha = -0.5, theta = 0.0005)
#' fit <- cluster_spar(g, 2)
#' summary(fit)
#' # The error among the roots and their children.
#' misclustering(g, fit, subset = igraph::vertex_attr(g, "depth") <= 1)
#' @export
cluster_spar <- function(x, k, ..., recovery = c("distance", "model", "reinsertion"),
                         ties = c("degree", "random"), pruning = c("selective", "threshold"),
                         hub_rank = 5 * k, hub_degree = NULL, min_size = NULL, shrink = 0.8,
                         prune_degree = NULL, alpha = NULL, sweeps = 1000, burn_in = 200, chains = 4,
                         threads = NULL) {
  check_reading_dots(...)
  choices <- list(
    pruning = check_choice(pruning), recovery = check_choice(recovery), ties = check_choice(ties)
  )
  sampler <- gibbs_options(alpha, FALSE, sweeps, burn_in, chains)
  job <- start_job(x, k, threads, ...)
  options <- c(choices, pruning_options(choices$pruning, hub_degree, prune_degree), list(
    hub_rank = check_count(hub_rank), min_size = check_number(min_size, min = 1, null = TRUE),
    shrink = check_number(shrink, max = 1, open = TRUE)
  ))
  pruned <- run_on_graph(job, spar_cpp, job$k, options[names(options) != "pruning"], random = TRUE)
  if (pruned$anchors != job$k) abort_anchors(pruned, options, job$k)

  result <- if (choices$recovery == "model") {
    sample_posterior(job, pruned$anchor_of, sampler)
  } else {
    label_unreached(pruned$labels, job$k)
  }
  result$columns <- c(list(.anchor = !is.na(pruned$anchor_of)), result$columns)
  settings <- c(
    choices[c(TRUE, TRUE, choices$recovery == "distance")], pruned["hub_degree"],
    if (choices$pruning == "selective") pruned["min_size"] else options["prune_degree"], result$settings
  )
  new_fit(
    job, result, "coterie_spar", paste("SPAR with", choices$recovery, "recovery"), settings,
    block_model = FALSE,
    fields = function(order) c(anchor_fields(job$graph, match(pruned$anchor_of, order)), result$fields)
  )
}

#' Check the degrees that go with a kind of pruning
#' @inheritParams cluster_spar
#' @noRd
pruning_options <- function(pruning, hub_degree, prune_degree) {
  if (pruning == "threshold" && (is.null(hub_degree) || is.null(prune_degree))) {
    abort_coterie("Threshold pruning needs both `prune_degree` and `hub_degree`.")
  }
  if (pruning != "threshold" && !is.null(prune_degree)) {
    abort_coterie("Only threshold pruning has a `prune_degree`.", hint = "Add `pruning = \"threshold\"`.")
  }
  list(
    hub_degree = check_count(hub_degree, null = TRUE),
    prune_degree = check_count(prune_degree, min = 0, null = TRUE)
  )
}

#' Say why pruning did not leave k anchors
#' @param pruned A list from `spar_cpp()`.
#' @param options A list: the options that it was given.
#' @param k A count.
#' @noRd
abort_anchors <- function(pruned, options, k) {
  if (options$pruning == "threshold") {
    abort_coterie(
      "Threshold pruning leaves ", counted(pruned$anchors, "anchor"), ", but `k` is ", k, ".",
      hint = "Change `k`, `prune_degree` or `hub_degree`, or use selective pruning."
    )
  }
  abort_coterie(
    "There are no ", k, " anchors to find: pruning does not leave so many separate components ",
    "with a hub, a node of degree ", pruned$hub_degree, " or more.",
    hint = paste(
      "Use a smaller `k`, or count more nodes as hubs with a higher `hub_rank` or a lower `hub_degree`.",
      "If the network did not grow from separate cores, use `cluster_pl()`."
    )
  )
}

#' The anchors that a fit keeps, by id and by position
#' @param graph A `coterie_graph`.
#' @param anchor_of An integer vector: the community whose anchor each node is in, or `NA`.
#' @noRd
anchor_fields <- function(graph, anchor_of) {
  at <- which(!is.na(anchor_of))
  positions <- unname(split(at, anchor_of[at]))
  ids <- if (is.null(graph$nodes)) positions else lapply(positions, function(at) graph$nodes[at])
  list(anchors = ids, positions_of_anchors = positions)
}

#' @export
summary.coterie_spar <- function(object, ...) {
  result <- NextMethod()
  positions <- object$positions_of_anchors
  if (length(positions) == object$k) {
    anchor_of <- replace(rep(NA_integer_, object$vcount), unlist(positions), rep(seq_len(object$k), lengths(positions)))
    result$anchors <- tibble::tibble(
      cluster = result$communities$cluster, size = lengths(positions),
      best_connected = best_connected(object, anchor_of)
    )
    shown <- utils::head(result$anchors, 20)
    titles <- paste0(shown$cluster, " (", vapply(shown$size, counted, character(1), "node"), ")")
    result$notes <- c("Anchors, and their best-connected members:", member_lines(titles, shown$best_connected))
  }
  result
}
