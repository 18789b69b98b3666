#' Hierarchical communities in a preferential attachment network, by SPAR
#'
#' @description
#' Splits the graph in two with [cluster_spar()], then splits each side, and so on. Use it for a network that grew
#' around hubs, when you do not know the number of communities or want a dendrogram of them. For a hierarchy of
#' communities that are simply denser inside, use [cluster_multilevel()].
#'
#' It returns a label for each node and the tree of splits, whose leaves are the communities.
#'
#' @details
#' A split is kept if both of its *anchors*, the cores that SPAR finds, have at least `min_size` nodes. Only the largest
#' connected component of each side is split further. The other nodes of that side go with the larger anchor at each
#' later split.
#'
#' Larger groups are split first, and `igraph::cut_at(fit, no = j)` gives the `j` communities after the first `j - 1`
#' splits. `as.dendrogram()` gives the tree of the communities, and `plot()` without a graph draws it.
#' [igraph::plot_dendrogram()] draws the tree over all nodes.
#'
#' @section Assumptions:
#' As in [cluster_spar()], each community grew by preferential attachment and has a hub. The number of communities
#' depends on `min_size`, and not on a statistical test. Weights, direction and the modes of a bipartite graph are
#' ignored.
#'
#' @inheritParams cluster_spar
#' @param min_size A whole number: the fewest nodes in an anchor.
#' @param hub_rank A whole number: how many of the nodes of highest degree count as hubs, in each group that is split.
#' @param object A fit from `cluster_spar_tree()`.
#' @return A [coterie_fit] of class `coterie_spar_tree`. It has `$anchors` and `.anchor` as in [cluster_spar()], from
#'   the split that made each community. If no split is kept, it warns and has one community.
#' @inherit cluster_spar references
#' @family methods for networks that grew
#' @concept preferential attachment
#' @concept hierarchical clustering
#' @examples
#' set.seed(1)
#' g <- sample_planted_forest(rep(300, 4), alpha = -0.5, theta = 0.0002)
#' fit <- cluster_spar_tree(g, min_size = 40)
#' plot(fit)
#' table(igraph::cut_at(fit, no = 2))
#' @export
cluster_spar_tree <- function(x, ..., min_size = 10, hub_rank = 10, shrink = 0.8, ties = c("degree", "random"),
                              threads = NULL) {
  check_reading_dots(...)
  options <- list(
    min_size = check_count(min_size), hub_rank = check_count(hub_rank),
    shrink = check_number(shrink, max = 1, open = TRUE), ties = check_choice(ties)
  )
  job <- start_job(x, 1L, threads, ...)
  tree <- run_on_graph(job, spar_tree_cpp, c(options, max_leaves = max_communities), random = TRUE)
  job$k <- length(tree$parents) + 1L
  if (job$k == 1) {
    warn_coterie(
      "No split has two anchors of ", counted(min_size, "node"), ", so there is one community.",
      hint = "Lower `min_size`."
    )
  }
  if (tree$cut_short) {
    warn_coterie("Stopped at the limit of ", counted(job$k, "leaf", "leaves"), ".", hint = "Raise `min_size`.")
  }
  result <- label_unreached(tree$labels, job$k)
  result$columns <- list(.anchor = tree$in_anchor)
  if (job$k == 1) result$informed <- NULL
  new_fit(
    job, result, c("coterie_spar_tree", "coterie_spar"), "hierarchical SPAR", options,
    block_model = FALSE, fields = function(order) {
      labels <- match(result$labels, order)
      splits <- cbind(kept = match(tree$parents, order), new = match(seq_along(tree$parents) + 1L, order))
      anchors <- anchor_fields(job$graph, replace(labels, !tree$in_anchor, NA))
      c(anchors, list(splits = splits, merges = vertex_merges(labels, splits)))
    }
  )
}

#' The tree as igraph keeps it: row `i` joins two groups into group `n + i`, starting from single nodes
#' @param labels An integer vector: each node's leaf.
#' @param splits An integer matrix: for each split in order, the leaf that was kept and the new one.
#' @noRd
vertex_merges <- function(labels, splits) {
  n <- length(labels)
  within <- vector("list", max(labels))
  top <- integer(max(labels))
  made <- n
  members <- split(seq_len(n), labels)
  for (leaf in seq_along(members)) {
    # The oldest two groups are joined first, which keeps the tree shallow.
    joins <- length(members[[leaf]]) - 1L
    queue <- c(members[[leaf]], made + seq_len(joins))
    within[[leaf]] <- queue[-length(queue)]
    top[leaf] <- queue[length(queue)]
    made <- made + joins
  }
  between <- matrix(0L, 2, nrow(splits))
  for (i in seq_len(nrow(splits))) {
    pair <- splits[nrow(splits) + 1 - i, ]
    between[, i] <- top[pair]
    top[pair[1]] <- made + i
  }
  matrix(as.double(c(unlist(within), between)), ncol = 2, byrow = TRUE)
}

#' @rdname cluster_spar_tree
#' @importFrom stats as.dendrogram
#' @export
as.dendrogram.coterie_spar_tree <- function(object, ...) {
  object <- check_fit(object)
  k <- object$k
  if (k == 1) {
    return(structure(1L, label = "1", members = 1L, height = 0, leaf = TRUE, class = "dendrogram"))
  }
  top <- -seq_len(k)
  merge <- matrix(0L, k - 1, 2)
  for (i in seq_len(k - 1)) {
    pair <- object$splits[k - i, ]
    merge[i, ] <- top[pair]
    top[pair[1]] <- i
  }
  tree <- list(merge = merge, height = as.double(seq_len(k - 1)), labels = as.character(seq_len(k)))
  as.dendrogram(structure(tree, class = "hclust"), check = FALSE)
}

#' @importFrom stats as.hclust
#' @export
as.hclust.coterie_spar_tree <- function(x, ...) {
  # igraph's plot_dendrogram() always gives `use.modularity`, and needs the tree over all nodes to frame the leaves.
  of_nodes <- "use.modularity" %in% dots_names(...)
  as.hclust(as.dendrogram(if (of_nodes) structure(unclass(x), class = "communities") else x, ...))
}

#' @export
plot.coterie_spar_tree <- function(x, y, ...) {
  if (!missing(y)) {
    return(NextMethod())
  }
  plot(as.dendrogram(x), ...)
  invisible(x)
}
