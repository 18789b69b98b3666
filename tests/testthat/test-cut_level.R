test_that("the levels are nested, and each is a whole fit of its own labels", {
  set.seed(1)
  g <- nested_setting()
  a <- adjacency_of(as_coterie_graph(g))
  fit <- cluster_multilevel(g)
  levels <- tidy(fit, "levels")
  expect_identical(levels[c("level", "k", "chosen")], tibble::tibble(level = 1:2, k = c(32L, 8L), chosen = 1:2 == 2))
  expect_lt(misclustering(g, cut_level(fit, 1)), 0.01)
  expect_identical(cut_level(cut_level(fit, 1), 2), fit)
  expect_output(print(fit), "Levels of 32 and 8 (chosen)", fixed = TRUE)
  for (k in c(32, 13, 8, 2, 1)) {
    cut <- cut_level(fit, k = k)
    expect_valid_fit(cut, 960)
    expect_length(cut, k)
    expect_nested(cut)
    flat <- new_fit(start_job(g, k, 1), list(labels = cut$membership, order = seq_len(k)), "flat", "hand", list())
    expect_equal(cut$block_ends, flat$block_ends)
    expect_equal(glance(cut)[2:6], glance(flat)[2:6])
    expect_equal(tidy(cut), tidy(flat))
    expect_equal(with(tidy(cut, "levels"), evidence[chosen]), twin_evidence(a, cut$membership))
    expect_equal(membership_probs(cut)[cbind(1:960, cut$membership)], augment(cut)$.probability)
    expect_equal(rowSums(membership_probs(cut)), rep(1, 960))
  }
})

test_that("with thousands of communities nothing is k x k or n x k, and everything still works", {
  set.seed(2)
  g <- igraph::add_edges(clique_ring(2000, 9), sample(18000, 2000))
  g <- igraph::add_vertices(igraph::simplify(g), 1)
  fit <- cut_level(cluster_multilevel(g), 1)
  expect_length(fit, 2000)
  expect_lt(as.double(object.size(fit)), 100 * 18000)
  expect_identical(fit$format_version, 3L)

  ends <- matrix(fit$membership[igraph::as_edgelist(g)], ncol = 2)
  counts <- table(paste(pmin(ends[, 1], ends[, 2]), pmax(ends[, 1], ends[, 2])))
  blocks <- tidy(fit, "blocks")
  expect_equal(blocks$edges, as.vector(counts[paste(blocks$from, blocks$to)]))
  expect_identical(nrow(blocks), length(counts))
  expect_equal(unique(blocks$probability[blocks$from == blocks$to & blocks$from != "1"]), 1)
  expect_equal(sum(tidy(fit)$mean_degree * tidy(fit)$size), 2 * glance(fit)$edges)

  probs <- membership_probs(fit)
  expect_s4_class(probs, "dgCMatrix")
  expect_equal(unname(Matrix::rowSums(probs)), rep(1, 18001))
  expect_equal(probs[cbind(1:18001, fit$membership)], fit$probability)

  new <- predict(fit, data.frame(from = c(20001, 20001, 20001, 20002), to = c(7, 8, 600, 20003)))
  expect_identical(as.integer(new$.cluster), c(fit$membership[7], 1L, 1L))
  expect_identical(new$.informed, c(TRUE, FALSE, FALSE))
  expect_true(new$.probability[1] > 0.99 && new$.probability[2] < 0.001)
  expect_output(print(summary(fit)), "1980 more")
  skip_if_not_installed("ggplot2")
  for (type in c("blocks", "sizes", "uncertainty", "hierarchy")) {
    expect_lte(nrow(expect_silent(ggplot2::ggplot_build(ggplot2::autoplot(fit, type)))$data[[1]]), 200^2)
  }
})

test_that("each band of the plot lies within the one above it", {
  set.seed(3)
  fit <- cluster_multilevel(nested_setting())
  bands <- split(level_bands(fit), ~level)
  expect_equal(bands[[2]]$nodes, fit$sizes[bands[[2]]$cluster])
  parents <- fit$membership[match(bands[[1]]$cluster, cut_level(fit, 1)$membership)]
  expect_identical(bands[[2]]$cluster[findInterval(bands[[1]]$start, bands[[2]]$start)], parents)
})

test_that("a level that does not exist and a damaged fit are refused", {
  set.seed(4)
  fit <- cluster_multilevel(nested_setting())
  expect_refusal(cut_level(fit), "Give `level` or `k`")
  expect_refusal(cut_level(fit, 1, k = 3), "not both")
  expect_refusal(cut_level(fit, 3), "`level` must be a whole number from 1 to 2")
  expect_refusal(cut_level(fit, k = 33), "the finest level has 32")
  expect_refusal(cut_level(cluster_pl(karate(), 2), 2), "`level` must be")
  for (path in list(c("hierarchy", "groups"), c("hierarchy", "pairs", "to"), c("posterior", "groups"))) {
    broken <- unclass(fit)
    broken[[path]][1] <- 99L
    expect_refusal(cut_level(structure(broken, class = class(fit)), 1), "damaged")
  }
})

test_that("a fit without levels is merged by its blocks", {
  g <- with_seed(1, sample_blocks(rep(100, 4), 0.005 + kronecker(diag(2), matrix(0.05, 2, 2)) + diag(0.2, 4)))
  fit <- with_seed(1, cluster_bp(g, 4))
  expect_identical(cut_level(fit, 1), fit)
  merged <- cut_level(fit, k = 2)
  expect_valid_fit(merged, 400)
  expect_equal(ami(planted_labels(g) %in% 1:2, merged), 1)
  expect_equal(glance(merged)$evidence, score_labels(g, merged)$blocks)
  expect_equal(rowSums(membership_probs(merged)), rep(1, 400), ignore_attr = TRUE, tolerance = 1e-5)
})
