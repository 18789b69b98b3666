twin_count <- function(a) {
  degree <- rowSums(a)
  r <- sqrt(sum(degree^2) / sum(degree) - 1)
  max(1L, sum(eigen(diag(r^2 - 1 + degree) - r * a, symmetric = TRUE, only.values = TRUE)$values < 0))
}

test_that("the count equals the Bethe Hessian's negative eigenvalues", {
  set.seed(1)
  for (trial in 1:25) {
    k <- sample(c(1:5, 9, 20), 1)
    n <- sample(c(60, 400), 1)
    a <- random_adjacency(n, 2 / n, rep_len(seq_len(k), n), boost = sample(c(2, 6), 1) * k)
    expect_identical(estimate_k(a), twin_count(a))
  }
  expect_identical(estimate_k(copies(karate(), 6)), twin_count(as.matrix(copies(karate(), 6)[])))
})

test_that("graphs too sparse for communities have one, and reaching max_k warns", {
  for (g in list(igraph::make_empty_graph(3, FALSE), igraph::make_ring(200))) expect_identical(estimate_k(g), 1L)
  cliques <- copies(igraph::make_full_graph(10), 30)
  expect_warning(expect_identical(estimate_k(cliques, max_k = 7), 7L), "reached `max_k`", class = "coterie_warning")
  expect_refusal(estimate_k(cliques, hub_degree = 3), "belong to")
  expect_refusal(estimate_k(cliques, method = "pruning"), "needs both")
})
