#' Community detection in a tidygraph pipeline
#'
#' @description
#' Gives each node's community as a column, as tidygraph's own `group_*()` functions do. Call it in `mutate()`,
#' `filter()` or the like with the nodes active, or in `with_graph()`. Outside tidygraph, or if you want the
#' probabilities too, call [cluster_auto()] and then [augment()].
#'
#' It returns a label for each node. The assumptions are those of `method`.
#'
#' @details
#' The graph is read as [as_coterie_graph()] describes, so give `directed = TRUE` or `bipartite = TRUE` to have those
#' used. The column `name` names the nodes, for `known`, `anchors` and `init`, unless it has repeated or missing values.
#'
#' After `morph()`, each part is fitted and numbered by itself, and `k` is lowered to the part's number of nodes if need
#' be. Use `morph(to_split)` where you would use `group_by()`. After `focus()`, the whole graph is fitted, and the
#' communities are numbered by how many nodes in focus they have.
#'
#' @param k A whole number: how many communities to find. With `NULL`, [cluster_auto()], [cluster_consensus()],
#'   [cluster_gibbs()], [cluster_multilevel()] and [cluster_overlapping()] estimate it. [cluster_spar_tree()] takes only
#'   `NULL`.
#' @param ... Further arguments of `method`. They can refer to the nodes' columns.
#' @param weights A numeric vector, written in terms of the edges' columns, as in `weights = minutes`; or anything else
#'   that [as_coterie_graph()] takes, such as `TRUE` for the column `weight`. `NULL` leaves it to `method`.
#' @param method A fitting function, or a string: its name, with or without `cluster_`, such as `"pl"`. A function of
#'   your own gets the graph, and then `k` unless that is `NULL`, and must return a `communities` object. Write such a
#'   function to set the `method` of [cluster_spectral()], as in the example.
#' @return An integer vector with a label for each node, in node order. The largest community is 1. Where communities
#'   overlap, it is the node's main one.
#' @concept tidygraph
#' @concept tidyverse and dplyr
#' @examplesIf requireNamespace("tidygraph", quietly = TRUE)
#' library(tidygraph)
#' set.seed(1)
#' laplacian <- function(x, k) cluster_spectral(x, k, method = "laplacian")
#' create_notable("Zachary") |>
#'   mutate(
#'     club = group_coterie(2),
#'     refined = group_coterie(2, init = club, method = "pl"),
#'     own = group_coterie(2, method = laplacian)
#'   )
#' @export
group_coterie <- function(k = NULL, ..., weights = NULL, method = cluster_auto) {
  k <- check_count(k, null = TRUE)
  method <- check_method(method)
  refuse_needless_k(method, k)
  graph <- active_graph()
  n <- igraph::vcount(graph)
  if (n == 0) {
    return(integer())
  }
  # One `k` serves all the parts of a morph, and some may be tiny.
  if (!is.null(k) && ".tidygraph_node_index" %in% igraph::vertex_attr_names(graph)) k <- min(k, n)
  x <- drop_unusable_names(graph)
  weights <- rlang::eval_tidy(rlang::enquo(weights), tidygraph::.E())
  fit_with <- function(...) if (passes_k(method, k)) method(x, k, ...) else method(x, ...)
  fit <- if (is.null(weights)) fit_with(...) else fit_with(..., weights = weights)
  largest_first(method_labels(fit, n)[focused_nodes(graph)])
}

#' The graph of the tidygraph verb that is running
#' @noRd
active_graph <- function() {
  graph <- if (isNamespaceLoaded("tidygraph")) tryCatch(tidygraph::.G(), error = function(error) NULL)
  if (is.null(graph)) {
    abort_coterie(
      "`group_coterie()` works only inside a tidygraph verb, such as `mutate()` on a `tbl_graph`.",
      hint = "Elsewhere, call `membership(cluster_auto(x))`."
    )
  }
  # with_graph() makes a free context, in which it does not matter what is active.
  if (tidygraph::active(graph) != "nodes" && !tidygraph::.graph_context$free()) {
    abort_coterie("`group_coterie()` labels nodes, but the edges are active.", hint = "Call `activate(nodes)` first.")
  }
  graph
}

#' Drop a `name` column that cannot identify the nodes. To tidygraph it is a column like any other.
#' @param graph A `tbl_graph`.
#' @noRd
drop_unusable_names <- function(graph) {
  tryCatch(
    {
      check_node_names(igraph::vertex_attr(graph, "name"))
      graph
    },
    coterie_error = function(error) igraph::delete_vertex_attr(graph, "name")
  )
}

#' Labels as 1, 2, ..., from the commonest
#' @param labels A vector.
#' @noRd
largest_first <- function(labels) {
  values <- sort(unique(labels))
  match(labels, values[order(-tabulate(match(labels, values)))])
}

#' The positions of the nodes in focus. tidygraph does not export them, but its table of nodes has only those.
#' @param graph A `tbl_graph`.
#' @noRd
focused_nodes <- function(graph) {
  all <- seq_len(igraph::vcount(graph))
  if (!inherits(graph, "focused_tbl_graph")) {
    return(all)
  }
  tibble::as_tibble(igraph::set_vertex_attr(graph, ".position", value = all), active = "nodes")$.position
}
