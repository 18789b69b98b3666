# The evidence of `labels` on the adjacency matrix `a`, from its definition in ?cluster_multilevel.
twin_evidence <- function(a, labels) {
  x_log_x <- function(x) ifelse(x > 0, x * log(x), 0)
  score <- function(labels) {
    ends <- rowsum(t(rowsum(a, labels)), labels)
    volume <- rowSums(ends)
    outer <- volume - diag(ends)
    own <- x_log_x(diag(ends)) / 2 + x_log_x(outer) - x_log_x(volume) + x_log_x(c(table(labels))) - log(1 + volume)
    sum(own) - if (sum(outer) > 1e-9) sum(outer) / 2 * log(sum(outer) - sum(outer^2) / sum(outer)) else 0
  }
  score(labels) - score(rep(1, nrow(a)))
}

twin_modularity <- function(a, labels, resolution = 1) {
  sum((a - resolution * tcrossprod(rowSums(a)) / sum(a)) * outer(labels, labels, "==")) / sum(a)
}

# 32 groups of 30, in eight communities of four.
nested_setting <- function(output = "igraph") {
  sample_blocks(rep(30, 32), 0.001 + kronecker(diag(8), matrix(0.045, 4, 4)) + diag(0.7, 32), output = output)
}

expect_nested <- function(fit) {
  levels <- augment(fit)[paste0(".level_", tidy(fit, "levels")$level)]
  for (i in seq_along(levels)[-1]) testthat::expect_identical(nrow(unique(levels[i - 0:1])), nlevels(levels[[i - 1]]))
  testthat::expect_identical(levels[[which(tidy(fit, "levels")$chosen)]], augment(fit)$.cluster)
}

expect_connected <- function(g, labels) {
  ends <- igraph::as_edgelist(g, names = FALSE)
  inside <- igraph::delete_edges(g, which(labels[ends[, 1]] != labels[ends[, 2]]))
  testthat::expect_equal(igraph::components(inside)$no, max(labels))
}
