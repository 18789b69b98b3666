#' The result of community detection: print, summarise and plot a fit
#'
#' @description
#' [cluster_auto()] and the other `cluster_*()` functions return a *fit*: an object of class `coterie_fit`, which holds
#' each node's community and the model behind it. (Only [cluster_over_time()] differs: its result holds a fit for each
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
#' * `glance` and `communities`: tibbles on the whole fit and on each community, as from [glance()] and [tidy()]. The
#'   second adds each community's `best_connected` members and, if the fit has probabilities, their `mean_probability`.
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
