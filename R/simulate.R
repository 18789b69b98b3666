#' Simulate networks from a fitted block model
#'
#' @description
#' Use `simulate()` to check a model, or for a parametric bootstrap. It returns a list of igraph objects, each with the
#' fit's nodes and communities and with new random edges. To check the model, compute something that you care about on
#' these graphs and on your own, and compare.
#'
#' @section Assumptions:
#' The graphs come from the degree-corrected stochastic block model of the fit's labels. On average, every node keeps
#' its degree, even a hub, and every pair of communities keeps its number of edges. Edges are independent, with no loops
#' or repeats. So the graphs have few triangles beyond those that the communities explain.
#'
#' * **Directed graphs:** nodes keep their out-degrees and in-degrees on average, and a pair is mutual only by chance.
#'   If an earlier release saved the fit without its out-degrees, each node's degree is split between the two as its
#'   community's is.
#' * **Weighted graphs:** each weight is drawn from an exponential distribution, with the mean weight between the two
#'   communities.
#' * **Bipartite graphs:** every edge joins the two modes.
#'
#' @param object A [coterie_fit] from a method with a block model.
#' @param nsim A whole number: how many graphs.
#' @param seed `NULL`, to use R's random numbers as they stand; or a whole number for [set.seed()], in which case R's
#'   generator is afterwards put back as it was.
#' @param ... Must be empty.
#' @inheritParams cluster_spectral
#' @return A list of `nsim` igraph objects, with the attribute `seed` as in [stats::simulate()]. Their vertices have the
#'   fit's labels in the attribute `community`, any names in `name`, and for a bipartite graph their mode in `type`.
#' @seealso [sample_blocks()] to draw from a model of your own, and `vignette("models")` for a worked example.
#' @family functions that use the fitted model
#' @concept parametric bootstrap
#' @concept null model
#' @concept goodness of fit
#' @concept stochastic block model
#' @examples
#' karate <- igraph::make_graph("Zachary")
#' set.seed(1)
#' copies <- simulate(cluster_pl(karate, 2), 100)
#' quantile(sapply(copies, igraph::transitivity), c(0.05, 0.95))
#' igraph::transitivity(karate)
#' @importFrom stats simulate
#' @export
simulate.coterie_fit <- function(object, nsim = 1, seed = NULL, ..., threads = NULL) {
  check_dots_empty(...)
  object <- check_block_model(object)
  nsim <- check_count(nsim)
  seed <- check_count(seed, min = -.Machine$integer.max, null = TRUE)
  threads <- resolve_threads(threads)
  model <- fitted_counts(object)
  # An igraph object takes about 40 bytes an edge, and as much again while it is made.
  check_memory((nsim + 1) * 40 * (sum(model$edges) + object$vcount), "The simulated graphs", "Lower `nsim`.")
  build <- function(ends, weights) simulated_graph(object, ends, weights)
  draw <- function() run_engine(simulate_cpp, model, nsim, build, threads = threads, random = TRUE)
  if (!is.null(seed)) {
    graphs <- with_own_seed(NULL, {
      set.seed(seed)
      draw()
    })
    return(structure(graphs, seed = structure(seed, kind = as.list(RNGkind()))))
  }
  if (!exists(".Random.seed", globalenv(), inherits = FALSE)) stats::runif(1)
  state <- get(".Random.seed", globalenv())
  structure(draw(), seed = state)
}

#' What `simulate_cpp()` needs of a fit: its blocks, their linked pairs, and the nodes' degrees
#' @param fit A `coterie_fit`.
#' @noRd
fitted_counts <- function(fit) {
  blocks <- blocks_by_mode(fit)
  if (is.null(blocks$spans)) {
    pairs <- tidy(fit, "blocks")
    pairs <- lapply(pairs[pairs$edges > 0, ], unclass)
  } else {
    apart <- replace(unclass(fit), c("spans", "community_modes"), blocks[c("spans", "mode")])
    apart$hierarchy$apart <- TRUE
    pairs <- linked_pairs(apart)
  }
  counts <- c(pairs, list(labels = blocks$labels, k = max(blocks$labels), sent = fit$degree))
  if (isTRUE(fit$directed)) {
    totals <- function(ends) as.vector(tapply(pairs$edges, factor(ends, seq_len(fit$k)), sum, default = 0))
    share <- totals(pairs$from) / pmax(totals(pairs$from) + totals(pairs$to), 1)
    counts$sent <- fit$out_degree %||% (fit$degree * share[fit$membership])
    counts$received <- fit$degree - counts$sent
  }
  counts
}

#' An igraph object with a fit's nodes
#' @param fit A `coterie_fit`.
#' @param ends,weights Numeric vectors: both ends of one edge after another, and any weights.
#' @noRd
simulated_graph <- function(fit, ends, weights) {
  graph <- igraph::make_graph(ends, n = fit$vcount, directed = isTRUE(fit$directed))
  type <- if (!is.null(fit$node_modes)) as.logical(fit$node_modes)
  igraph::vertex_attr(graph) <- Filter(Negate(is.null), list(name = fit$names, community = fit$membership, type = type))
  if (is.null(fit$weighting)) graph else igraph::set_edge_attr(graph, "weight", value = weights)
}
