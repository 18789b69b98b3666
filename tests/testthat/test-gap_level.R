test_that("one cloud of any shape is one community, in nine draws of ten", {
  set.seed(1)
  for (shape in cloud_shapes()) {
    found <- Map(function(n, dims) fit_rows(shape(n, dims))$k, rep(c(200, 1000), each = 5), c(1, 2, 5, 10, 50))
    expect_gte(sum(found == 1), 9)
  }
  expect_gte(sum(replicate(10, fit_rows(arc_rows(600, 1, 0.1))$k) == 1), 9)
})

test_that("five clear clouds are five communities, in nine draws of ten", {
  set.seed(2)
  for (sizes in list(rep(150, 5), c(600, 200, 100, 50, 30))) {
    for (dims in c(2, 10, 50)) {
      right <- replicate(10, {
        table <- sample_clouds(sizes, dims, 8)
        fit <- fit_rows(table$x)
        fit$k == 5 && misclustering(table$labels, fit) < 0.01
      })
      expect_gte(sum(right), 9)
    }
  }
})

test_that("rings, moons and clouds that touch are told apart, though edges join them", {
  set.seed(3)
  slanted <- list(x = sample_clouds(c(500, 500), 2, 6)$x)
  slanted$labels <- 1 + (slanted$x[, 1] > slanted$x[, 2])
  slanted$x <- slanted$x %*% matrix(c(3, 2, 2, 2), 2)
  for (table in list(sample_rings(2000, 0.07), sample_moons(2000, 0.12), sample_clouds(rep(500, 3), 5, 5), slanted)) {
    g <- neighbor_graph(table$x)
    expect_true(igraph::is_connected(g))
    fit <- cluster_auto(g)
    expect_length(fit, max(table$labels))
    expect_gt(ami(table$labels, fit), ami(table$labels, cut_level(fit, 1)))
  }
})

test_that("rows on a border are placed better than their neighbours' true labels could place them", {
  set.seed(9)
  table <- sample_clouds(rep(2000, 3), 30, 4.5)
  g <- neighbor_graph(table$x)
  votes <- as.matrix(igraph::as_adjacency_matrix(g) %*% diag(3)[table$labels, ])
  expect_lt(misclustering(table$labels, cluster_auto(g)), mean(max.col(votes) != table$labels))
})

test_that("the finer levels nest below the gaps, and each is a whole fit", {
  set.seed(4)
  table <- sample_clouds(c(600, 300, 100), 3, 7)
  g <- neighbor_graph(table$x)
  fit <- cluster_auto(g)
  levels <- tidy(fit, "levels")
  expect_identical(levels$chosen, levels$k == 3)
  expect_identical(levels$gaps, levels$chosen)
  expect_output(print(fit), "Gaps in the rows separate 3 communities")
  expect_output(print(summary(fit_rows(gaussian_rows(300, 2)))), "The rows show no gap")
  expect_identical(subset(tidy(fit, "k"), chosen)$k, 3L)
  for (level in levels$level) {
    cut <- cut_level(fit, level)
    expect_valid_fit(cut, 1000)
    expect_true(all(rowSums(table(membership(cut), membership(fit)) > 0) == 1))
    expect_equal(glance(cut)$modularity, igraph::modularity(g, membership(cut)))
    expect_equal(glance(cut)$evidence, score_labels(g, cut)$communities)
    expect_equal(membership_probs(cut)[cbind(1:1000, membership(cut))], augment(cut)$.probability)
  }
  expect_identical(max.col(membership_probs(fit), "first"), as.vector(membership(fit)))
  expect_identical(seeded(cluster_auto(g, threads = 1)), seeded(cluster_auto(g, threads = 2)))
})

test_that("a given k respects the gaps, and other requests go by the edges", {
  set.seed(5)
  table <- sample_clouds(c(900, 60, 40), 2, 9)
  g <- neighbor_graph(table$x)
  for (method in list(cluster_auto, cluster_multilevel)) {
    for (k in c(1:5, 80)) {
      fit <- method(g, k)
      expect_valid_fit(fit, 1000)
      expect_length(fit, k)
      if (k <= 5) expect_equal(sum(table(table$labels, membership(fit)) > 0), max(k, 3))
    }
  }
  expect_length(fit_rows(gaussian_rows(300, 2), k = 2), 2)
  bare <- igraph::delete_graph_attr(g, "points")
  labels <- function(call) membership(seeded(call))
  expect_identical(labels(cluster_auto(g, structure = "blocks")), labels(cluster_auto(bare, structure = "blocks")))
  expect_identical(
    labels(cluster_multilevel(g, objective = "modularity")), labels(cluster_multilevel(bare, objective = "modularity"))
  )
})

test_that("a consensus and an update look for gaps too", {
  set.seed(6)
  table <- sample_clouds(c(300, 200, 100, 80), 4, 10)
  rownames(table$x) <- paste0("r", 1:680)
  expect_equal(ami(table$labels, unname(membership(cluster_consensus(neighbor_graph(table$x), runs = 3)))), 1)
  fit <- fit_rows(table$x[table$labels != 1, ])
  later <- update(fit, neighbor_graph(table$x))
  expect_identical(as.character(augment(later)$.cluster), c("4", "1", "2", "3")[table$labels])
  expect_identical(later$stay, 1)
  expect_identical(predict(later, table$x)$.cluster, augment(later)$.cluster)
})

test_that("copies of rows neither make gaps nor hide them", {
  set.seed(7)
  table <- sample_clouds(c(200, 100), 3, 7)
  repeated <- fit_rows(table$x[rep(1:300, 20), ])
  expect_length(repeated, 2)
  expect_identical(as.vector(membership(repeated)), rep(membership(repeated)[1:300], 20))
  expect_length(fit_rows(gaussian_rows(500, 3)[sample(500, replace = TRUE), ]), 1)
  expect_identical(fit_rows(rbind(gaussian_rows(300, 3), matrix(9, 200, 3)))$sizes, c(300L, 200L))
  expect_identical(fit_rows(diag(3)[rep(1:3, 40), ])$sizes, rep(40L, 3))
})

test_that("the species of iris that stands apart is a community", {
  set.seed(8)
  fit <- fit_rows(iris[1:4])
  expect_identical(as.vector(membership(fit) == membership(fit)[1]), iris$Species == "setosa")
  expect_lte(length(fit), 3)
})
