# PACE and GALE (Mukherjee, Sarkar and Bickel 2021), which cluster many random subgraphs and stitch the results.

#' The labels of some random subgraphs, a column each, with `NA` for the nodes outside it
#' @param x A sparse adjacency matrix.
#' @param k,size,pieces Counts: the communities, the nodes of a subgraph, and the subgraphs.
#' @param base A string: a method of `cluster_spectral()`.
cluster_pieces <- function(x, k, size, pieces, base) {
  replicate(pieces, {
    nodes <- sort(sample(nrow(x), size))
    fit <- cluster_spectral(x[nodes, nodes], k, method = base, solver = "block")
    replace(rep(NA_integer_, nrow(x)), nodes[fit$informed], fit$membership[fit$informed])
  })
}

#' PACE: how often each pair of nodes was clustered together when it met, then k-means on a random projection of that
#' @param labels An integer matrix from `cluster_pieces()`.
#' @param k A count.
pace <- function(labels, k) {
  at <- which(!is.na(labels), arr.ind = TRUE)
  pairs <- function(columns) {
    as.matrix(Matrix::tcrossprod(Matrix::sparseMatrix(at[, 1], columns, x = 1, dims = c(nrow(labels), max(columns)))))
  }
  together <- pairs((at[, 2] - 1) * k + labels[at]) / pmax(pairs(at[, 2]), 1)
  projected <- together %*% matrix(stats::rnorm(nrow(labels) * 10 * k), nrow(labels))
  stats::kmeans(projected, k, iter.max = 100, nstart = 20, algorithm = "MacQueen")$cluster
}

#' GALE: each subgraph's labels are matched greedily to the votes so far, and then vote
#' @inheritParams pace
gale <- function(labels, k) {
  votes <- matrix(0, nrow(labels), k)
  for (piece in seq_len(ncol(labels))) {
    nodes <- which(!is.na(labels[, piece]))
    own <- labels[nodes, piece]
    overlap <- crossprod(diag(k)[own, , drop = FALSE], votes[nodes, , drop = FALSE] / pmax(rowSums(votes)[nodes], 1))
    matched <- integer(k)
    for (step in seq_len(k)) {
      best <- arrayInd(which.max(overlap), dim(overlap))
      matched[best[1]] <- best[2]
      overlap[best[1], ] <- overlap[, best[2]] <- -1
    }
    votes[cbind(nodes, matched[own])] <- votes[cbind(nodes, matched[own])] + 1
  }
  max.col(votes)
}
