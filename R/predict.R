#' Labels for nodes that a fit never saw
#'
#' Counts each new node's edges to the fit's communities, and scores them under the block model of the
#' fit's labels, as [cluster_pl()] would: conditionally on the node's degree, unless the fit had no
#' degree correction. Above 1,000 communities the model is that of [cluster_multilevel()], in which edges
#' between communities fall at random. It works on every fit, and needs neither the old graph nor a new fit.
#'
#' A weighted fit reads the weights of `newdata` on its own scale, so they must be in the same unit. Without them,
#' it goes by the edges alone.
#'
#' Only edges to fitted nodes count, and not those to a node whose own label was a guess. A new node
#' with no such edge gets the model's best guess, and `.informed = FALSE`.
#'
#' @param object A [coterie_fit].
#' @param newdata An edge table, or a graph in any other form, that joins new nodes to fitted ones by
#'   name. It may hold the old edges too. Nodes without names are numbered 1 to n.
#' @param weights As in [as_coterie_graph()]. `NULL` takes those that `newdata` has, if the fit had any.
#' @inheritParams cluster_spectral
#' @return A tibble with a row for each new node, in the node order of `newdata`: `node`, `.cluster`,
#'   `.probability` and `.informed`.
#' @examples
#' set.seed(1)
#' fit <- cluster_pl(igraph::make_graph("Zachary"), 2)
#' predict(fit, data.frame(from = c(35, 35, 36, 37), to = c(1, 2, 34, 38)))
#' @importFrom stats predict
#' @export
predict.coterie_fit <- function(object, newdata, ..., weights = NULL, threads = NULL) {
  check_dots_empty(...)
  check_fit(object)
  threads <- resolve_threads(threads)
  if (missing(newdata)) {
    abort_coterie("`newdata` is missing.", hint = "Give the new nodes' edges. `augment()` has the fitted nodes.")
  }
  if (has_no_nodes(newdata)) {
    nothing <- list(labels = integer(), probability = double(), informed = logical())
    return(prediction_table((object$nodes %||% integer())[0], nothing, object$k))
  }
  if (is.null(weights) || (is.null(object$weighting) && check_weights(weights)$keep)) weights <- fit_weight_rule(object)
  graph <- as_coterie_graph(newdata, weights = weights, threads = threads)
  graph$weighting <- object$weighting
  if (is.null(graph$nodes) && !is.null(object$names)) {
    abort_coterie("The fit's nodes have names, but those of `newdata` have none.", hint = "Nodes are matched by name.")
  }
  ids <- graph$nodes %||% seq_len(node_count(graph))
  fitted <- match_ids(ids, object$nodes %||% seq_len(object$vcount))
  new <- which(is.na(fitted))
  labels <- replace(object$membership, !object$informed, NA)[fitted]
  if (!all(object$membership %in% seq_len(object$k))) abort_coterie("This fit is damaged: a label is out of range.")
  strengths <- if (is_weighted(graph)) object$strengths
  found <- if (is.null(object$block_ends) || !is.null(strengths)) {
    run_engine(predict_planted_cpp, graph, labels, new, strengths %||% object$totals, threads = threads)
  } else {
    # Given the degree, guessed labels say nothing about the communities' sizes.
    counted <- object$informed | !object$degree_corrected | !any(object$informed)
    sizes <- tabulate(object$membership[counted], object$k)
    ends <- if (is_weighted(graph)) object$marked_ends else object$block_ends
    run_engine(predict_cpp, graph, labels, new, sizes, ends, object$degree_corrected, threads = threads)
  }
  if (all(is.na(fitted))) {
    warn_coterie(
      "`newdata` has no node of the fit, so every label is a guess.",
      hint = "Check that the two name their nodes alike."
    )
  }
  prediction_table(ids[new], found, object$k)
}

#' What `predict()` returns
#' @param ids A vector: the new nodes.
#' @param found A list of their `labels`, `probability` and `informed`.
#' @param k A count.
#' @noRd
prediction_table <- function(ids, found, k) {
  tibble::tibble(
    node = ids, .cluster = as_cluster(found$labels, k), .probability = found$probability, .informed = found$informed
  )
}

#' Is it an empty graph or table?
#' @param x A graph in any form.
#' @noRd
has_no_nodes <- function(x) {
  if (inherits(x, "igraph")) igraph::vcount(x) == 0 else length(dim(x)) == 2 && nrow(x) == 0
}

#' Where each id stands among others, whatever their types
#' @param ids,among Vectors of ids, of any types.
#' @noRd
match_ids <- function(ids, among) {
  plain <- function(x) is.numeric(x) && !is.object(x)
  if (plain(ids) && plain(among)) match(ids, among) else match(node_names(ids), node_names(among))
}
