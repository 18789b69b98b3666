# The log-probability of the labels, the counts between blocks, the degrees and the graph (Peixoto 2017), without the
# factors that no labelling changes.
twin_blocks <- function(a, labels, directed = FALSE) {
  log_multisets <- function(kinds, things) lchoose(kinds + things - 1, things)
  score <- function(labels) {
    z <- indicator(labels, max(labels))
    ends <- crossprod(z, a %*% z)
    sizes <- colSums(z)
    k <- length(sizes)
    volumes <- c(rowSums(ends), if (directed) colSums(ends))
    wiring <- if (directed) {
      sum(lfactorial(ends)) - log_multisets(k^2, sum(a))
    } else {
      sum(lfactorial(ends[upper.tri(ends)]), lfactorial(diag(ends) / 2), diag(ends) / 2 * log(2)) -
        log_multisets(k * (k + 1) / 2, sum(a) / 2)
    }
    wiring - sum(lfactorial(volumes), log_multisets(sizes, volumes)) +
      sum(lfactorial(sizes)) - lchoose(nrow(a) - 1, k - 1)
  }
  score(labels) - score(rep(1, nrow(a)))
}

test_that("the evidence under both models is that of their formulas", {
  set.seed(1)
  for (k in c(1, 2, 5, 12)) {
    truth <- rep_len(seq_len(k), 120)
    a <- as.matrix(random_adjacency(120, 0.08, truth, 4))
    g <- igraph::graph_from_adjacency_matrix(a, "undirected")
    for (labels in list(truth, sample(truth))) {
      scores <- score_labels(g, labels)
      expect_equal(scores$k, k)
      expect_equal(scores$communities, twin_evidence(a, labels))
      expect_equal(scores$blocks, twin_blocks(a, labels))
      expect_equal(scores$modularity, igraph::modularity(g, labels))
      expect_equal(score_labels(local_store(g), labels), scores)
    }
  }
})

test_that("hundreds of blocks are counted like a few", {
  set.seed(1)
  a <- as.matrix(random_adjacency(600, 0.02, rep(1:3, 200), 4))
  for (k in c(200, 400)) {
    labels <- sample(rep_len(seq_len(k), 600))
    expect_equal(score_labels(a, labels)$blocks, twin_blocks(a, labels))
  }
})

test_that("direction adds its term only where that pays", {
  set.seed(1)
  labels <- rep(1:2, each = 60)
  a <- as.matrix(random_adjacency(120, 0.15, labels, 2))
  scored <- function(arcs) {
    score_labels(igraph::graph_from_adjacency_matrix(arcs), labels, directed = TRUE)$blocks
  }
  ranked <- a * upper.tri(a)
  expect_equal(scored(ranked), twin_blocks(ranked, labels, directed = TRUE))
  expect_gt(scored(ranked), twin_blocks(a, labels))
  turned <- ranked * stats::rbinom(length(a), 1, 0.5)
  expect_equal(scored(turned + t(ranked - turned)), twin_blocks(a, labels))
})

test_that("weights add evidence only where they follow the labels", {
  set.seed(1)
  labels <- rep(1:3, each = 100)
  g <- igraph::sample_gnp(300, 0.1)
  ends <- igraph::as_edgelist(g)
  noise <- stats::rlnorm(nrow(ends))
  both <- function(weights) unlist(score_labels(g, labels, weights = weights)[c("communities", "blocks")])
  expect_true(all(both(FALSE) < 0))
  expect_equal(both(noise), both(FALSE))
  # Some nodes have heavy edges throughout, which says nothing of whom they favour.
  expect_true(all(both(noise * 10^labels[ends[, 1]] * 10^labels[ends[, 2]]) < 0))
  telling <- noise * ifelse(labels[ends[, 1]] == labels[ends[, 2]], 20, 1)
  expect_true(all(both(telling) > 0))
  expect_equal(both(1000 * telling), both(telling), tolerance = 1e-3)
})

test_that("labels come in any form, and their names do not matter", {
  g <- igraph::set_vertex_attr(karate(), "name", value = paste0("m", 1:34))
  peer <- with_seed(1, igraph::cluster_louvain(g))
  labels <- as.vector(igraph::membership(peer))
  for (same in list(peer, letters[5 - labels], factor(labels), rev(stats::setNames(labels, paste0("m", 1:34))))) {
    expect_equal(score_labels(g, same), score_labels(g, labels))
  }
  fit <- with_seed(1, cluster_auto(g))
  expect_equal(score_labels(g, fit)[[fit$structure]], glance(fit)$evidence)
  expect_refusal(score_labels(g), "`labels` is missing")
  expect_refusal(score_labels(g, 1:3), "`labels`")
})

test_that("with two modes, labels that span them score as those that keep them apart", {
  g <- with_seed(1, two_mode_setting())
  apart <- as.vector(planted_labels(g))
  spanning <- (apart - 1) %% (max(apart) / 2) + 1
  scores <- score_labels(g, apart, bipartite = TRUE)
  expect_equal(score_labels(g, spanning, bipartite = TRUE)[-1], scores[-1])
  expect_gt(min(scores$communities, scores$blocks), 0)
  # The modes themselves are given, and so are no evidence.
  expect_equal(score_labels(g, igraph::V(g)$type, bipartite = TRUE)$blocks, 0)
})
