#' Plot a fit with ggplot2
#'
#' All types but `"network"` draw a fit without its graph, so they are quick at any number of nodes. No plot changes R's
#' random numbers, and none asks you to tell more than seven colours apart.
#'
#' | `type` | Shows | Fits |
#' |---|---|---|
#' | `"blocks"` | The probability of an edge (or the mean weight) between communities, on a log scale | All |
#' | `"network"` | The nodes and edges, by community | All |
#' | `"sizes"` | The nodes in each community, and how many of them no edge informs | All |
#' | `"embedding"` | The points that were clustered | [cluster_spectral()], [cluster_distance()] |
#' | `"uncertainty"` | Each community's nodes, by the probability of their label | Those with [membership_probs()] |
#' | `"traces"` | The course of each chain | [cluster_gibbs()]; [cluster_spar()] with model recovery |
#' | `"hierarchy"` | The levels, or the splits in their order | [cluster_multilevel()], [cluster_spar_tree()] |
#' | `"k"` | The probability of each number of trees | [cluster_gibbs()] with `k = NULL` |
#'
#' Of more than 1,000 communities, `"blocks"`, `"sizes"` and `"uncertainty"` draw the 200 largest. `"blocks"`
#' orders the communities so that linked ones lie together.
#'
#' @section Networks:
#' Each community has a disc of its own, near those that it links to. A node is larger for its degree, and paler where
#' its label is in doubt. Nodes that no edge informs, such as isolated ones, lie beneath in grey. Beyond seven
#' communities the largest are labelled, and beyond twelve the colours repeat. The plot's `$data` is [augment()] with
#' each node's `x` and `y`, so `+ geom_text(aes(label = node), size = 2)` names the nodes.
#'
#' Above `max_nodes` nodes, it draws the 200 largest communities as nodes, and does not need the graph.
#'
#' @section Overlap:
#' For a fit by [cluster_overlapping()], `"network"` draws a node with several communities as a pie, with a slice for
#' each share. Above `max_nodes`, its lines join the communities that have members in common. `"sizes"` counts all the
#' members, and marks those that are shared. `"blocks"` and `"uncertainty"` show each node's main community.
#'
#' @section Embeddings:
#' Up to seven communities share one panel. If the embedding has more than two dimensions, the panel is the
#' plane in which the communities' centres are most spread.
#'
#' No plane separates many communities, so beyond seven, or where that plane would hide one behind another,
#' each gets a panel of its own, against the others in grey. There the horizontal axis points from the mean of
#' the centres to that community's, and the vertical one towards the nearest other centre. In one dimension,
#' each community gets a row.
#'
#' Nodes that no edge informs are left out.
#'
#' @param object A [coterie_fit].
#' @param type A string; see the table.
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
#' autoplot(cluster_gibbs(igraph::make_graph("Zachary"), 2), "traces")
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
