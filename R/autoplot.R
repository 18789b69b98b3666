#' Plot communities with ggplot2
#'
#' @description
#' Use `autoplot()` to see a fit: the network coloured by community, a heat map of the block model, the sizes of the
#' communities, and more. It returns a ggplot. Only `"network"` needs the graph, so the other types are quick at any
#' number of nodes. No plot changes R's random numbers.
#'
#' @section Types of plot:
#' For every fit:
#' * `"blocks"`, the default: a heat map of the probability of an edge (or the mean weight) between communities, on a
#'   log scale. Communities that are linked lie next to each other.
#' * `"network"`: the nodes and edges, coloured by community.
#' * `"sizes"`: the number of nodes in each community, and how many of their labels are guesses (`.informed = FALSE`).
#'
#' For some fits:
#' * `"uncertainty"`: each community's nodes, by the probability of their label. For fits with [membership_probs()].
#' * `"hierarchy"`: the levels of a nested fit, as from [cluster_multilevel()], or the splits of [cluster_spar_tree()]
#'   in their order.
#' * `"embedding"`: the points that [cluster_spectral()] or [cluster_distance()] clustered.
#' * `"traces"`: the trace of each Markov chain of [cluster_gibbs()], or of [cluster_spar()] with model recovery.
#' * `"k"`: the posterior probability of each number of trees, from [cluster_gibbs()] with `k = NULL`.
#'
#' If there are more than 1,000 communities, `"blocks"`, `"sizes"` and `"uncertainty"` draw the 200 largest.
#'
#' @section Networks:
#' Each community is drawn in a disc of its own, near the communities that it links to. So the layout follows the fit,
#' and a tidy picture is no evidence that the communities are real.
#'
#' A node is larger if its degree is high, and paler if its label is in doubt. Nodes whose label is a guess, such as
#' isolated ones, lie beneath the others, in grey. With more than seven communities the largest are labelled, and with
#' more than twelve the colours repeat. The plot's `$data` is [augment()] with each node's `x` and `y`, so adding
#' `geom_text(aes(label = node), size = 2)` names the nodes.
#'
#' Above `max_nodes` nodes, it draws the 200 largest communities as nodes, and does not need the graph.
#'
#' @section Overlapping communities:
#' For a fit by [cluster_overlapping()], `"network"` draws a node with several communities as a pie, with a slice for
#' each. Above `max_nodes`, its lines join the communities that have members in common. `"sizes"` counts all the
#' members, and marks those that are shared. `"blocks"` and `"uncertainty"` go by each node's main community.
#'
#' @section Embeddings:
#' Up to seven communities share one panel. If the embedding has more than two dimensions, the panel shows the plane in
#' which the communities' centres are most spread.
#'
#' With more communities, or where that plane would hide one behind another, each community gets a panel of its own,
#' with the others in grey. There the horizontal axis points from the mean of the centres to that community's centre,
#' and the vertical axis points towards the nearest other centre. In one dimension, each community gets a row.
#'
#' Nodes whose label is a guess are left out.
#'
#' @param object A [coterie_fit].
#' @param type A string: one of the types of plot below.
#' @param ... Must be empty: the arguments after it are given by name.
#' @param graph For `"network"`: the graph that was fitted, in any form that [as_coterie_graph()] takes.
#' @param max_nodes For `"network"`: a whole number. Where there are more nodes, the communities are drawn instead.
#' @param dims For `"embedding"`: one or two whole numbers, the columns to draw as they are; or `NULL`.
#' @param communities For `"embedding"`: a vector of whole numbers, the communities to draw; or `NULL` for
#'   all, up to the first 48.
#' @param max_points For `"embedding"`: a whole number. Where there are more nodes, about this many are drawn,
#'   and every community keeps a few.
#' @param max_leaves For `"hierarchy"`: a whole number. A larger tree of splits is cut where it has this many
#'   groups. A level numbers at most this many of its communities.
#' @return A ggplot, to which you can add layers, scales and themes. Its `$data` is the table that it draws.
#' @seealso [plot()][coterie_fit] to draw the network with igraph, and [autoplot.coterie_over_time()] for a dynamic
#'   network.
#' @concept network visualisation
#' @concept network visualization
#' @concept heatmap
#' @concept dendrogram
#' @examplesIf requireNamespace("ggplot2", quietly = TRUE)
#' library(ggplot2)
#' set.seed(1)
#' g <- sample_blocks(c(500, 300, 200), matrix(1, 3, 3) + diag(c(6, 9, 14)), mean_degree = 12)
#' fit <- cluster_pl(g, 3)
#' autoplot(fit)
#' autoplot(fit, "network", graph = g)
#' autoplot(fit, "sizes")
#' autoplot(fit, "uncertainty")
#' autoplot(cluster_spectral(g, 3), "embedding") + labs(title = "Three blocks")
#' \donttest{
#' autoplot(cluster_multilevel(sample_lfr(2000, 0.2), objective = "modularity"), "hierarchy")
#' grown <- sample_planted_forest(rep(300, 4), alpha = -0.5, theta = 0.0002)
#' autoplot(cluster_spar_tree(grown, min_size = 40), "hierarchy")
#' autoplot(cluster_gibbs(igraph::make_graph("Zachary"), 2, anchors = c(1, 34)), "traces")
#' }
#' @importFrom rlang .data
#' @exportS3Method ggplot2::autoplot
autoplot.coterie_fit <- function(object, # nolint: object_name_linter. lintr knows only imported generics.
                                 type = c(
                                   "blocks", "sizes", "embedding", "uncertainty", "traces", "hierarchy", "k", "network"
                                 ),
                                 ..., graph = NULL, max_nodes = 5000, dims = NULL, communities = NULL,
                                 max_points = 20000, max_leaves = 40) {
  check_dots_empty(...)
  object <- check_fit(object)
  type <- check_choice(type)
  owners <- c(
    graph = "network", max_nodes = "network", dims = "embedding", communities = "embedding", max_points = "embedding",
    max_leaves = "hierarchy"
  )
  given <- c(
    !is.null(graph), !missing(max_nodes), !is.null(dims), !is.null(communities), !missing(max_points),
    !missing(max_leaves)
  )
  stray <- owners[given & owners != type]
  if (length(stray) > 0) {
    abort_coterie("`", names(stray)[1], "` is for `type = ", quoted(stray[1]), "`, not ", quoted(type), ".")
  }
  if (type == "hierarchy") refuse_overlap(object, "hierarchy to plot", "`cluster_multilevel()` finds nested levels.")
  switch(type,
    blocks = of_main_communities(plot_blocks(object), object),
    network = plot_network(object, graph, check_count(max_nodes, min = 0)),
    sizes = if (is_overlapping(object)) plot_overlapping_sizes(object) else plot_sizes(object),
    embedding = plot_embedding(object, dims, communities, check_count(max_points)),
    uncertainty = of_main_communities(plot_uncertainty(object), object),
    traces = plot_traces(object),
    k = plot_k(object),
    hierarchy = (if (is.null(object$hierarchy)) plot_hierarchy else plot_levels)(object, check_count(max_leaves))
  )
}

#' The field that a type of plot draws
#' @param fit A `coterie_fit`.
#' @param field,words Strings: the field's name, and what a message calls it.
#' @param hint A string that names a method which has it.
#' @noRd
plotted_field <- function(fit, field, words, hint) {
  .subset2(fit, field) %||% abort_coterie("This fit, by ", fit$algorithm, ", has no ", words, " to plot.", hint = hint)
}
