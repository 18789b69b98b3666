# The labels of a share of the nodes, and `NA` for the rest.
some_known <- function(truth, share) {
  replace(truth, stats::runif(length(truth)) > share, NA)
}

test_that("known nodes keep their labels, and cut the error where the graph alone shows nothing", {
  set.seed(1)
  g <- sparse_setting(6000, 5, 0.3, output = "graph")
  truth <- planted_labels(g)
  known <- some_known(truth, 0.1)
  rest <- is.na(known)
  expect_gt(misclustering(truth, quietly(cluster_auto(g, 3)), rest), 0.55)
  fits <- list(cluster_auto(g, 3, known = known), cluster_auto(g, known = known), cluster_bp(g, 3, known = known))
  for (fit in fits) {
    expect_length(fit, 3)
    expect_identical(fit$membership[!rest], known[!rest])
    expect_lt(mean(fit$membership[rest] != truth[rest]), 0.47)
    nodes <- augment(fit)
    expect_identical(nodes$.known, !rest)
    expect_true(all(nodes$.informed[!rest] & nodes$.probability[!rest] > 0.999999))
    expect_lt(abs(mean(nodes$.probability[rest]) - mean(fit$membership[rest] == truth[rest])), 0.05)
  }
})

test_that("with fixed parameters, the beliefs on a tree are the exact posterior given the known nodes", {
  # A vanishing density makes the edges that are absent say nothing.
  probs <- rbind(c(4, 1), c(1, 3)) * 1e-5
  ends <- cbind(c(1, 2, 3, 3, 5), 2:6)
  labels <- as.matrix(expand.grid(1, 1:2, 1:2, 2, 1:2, 1:2))
  odds <- apply(labels, 1, function(z) prod(c(0.4, 0.6)[z], probs[cbind(z[ends[, 1]], z[ends[, 2]])]))
  fit <- cluster_bp(
    ends, 2,
    known = c("1" = 1, "4" = 2), degree_corrected = FALSE, init = c(1, 1, 1, 2, 2, 2),
    parameters = list(proportions = c(0.4, 0.6), block_probs = probs)
  )
  expect_equal(unname(membership_probs(fit)[, 1]), unname(colSums((labels == 1) * odds)) / sum(odds), tolerance = 1e-3)
})

test_that("every form of `known` gives one fit, whose communities carry its names", {
  set.seed(2)
  g <- sample_blocks(c(150, 100, 50), 0.01 + diag(0.2, 3))
  igraph::V(g)$name <- paste0("v", 1:300)
  truth <- c("oak", "{elm}", "ash")[planted_labels(g)]
  known <- some_known(truth, 0.1)
  named <- rev(stats::setNames(known, igraph::V(g)$name)[!is.na(known)])
  fit <- function(known) seeded(cluster_auto(g, known = known))
  tables <- list(data.frame(names(named), named), data.frame(class = named, node = names(named)))
  for (form in c(list(named, factor(known)), tables)) {
    expect_identical(fit(form), fit(known))
  }
  fit <- cluster_bp(g, 3, known = known)
  expect_valid_fit(fit, 300)
  expect_identical(as.character(augment(fit)$.cluster), truth)
  expect_identical(as.character(tidy(fit)$cluster), c("oak", "{elm}", "ash"))
  expect_identical(colnames(membership_probs(fit)), levels(tidy(fit, "blocks")$from))
  expect_identical(as.character(predict(fit, data.frame("new", igraph::V(g)$name[truth == "ash"]))$.cluster), "ash")
  expect_output(print(fit), "100 ({elm})", fixed = TRUE)

  partly <- replace(known, truth == "{elm}", NA)
  for (fit in list(cluster_auto(g, known = partly), cluster_bp(g, 3, known = partly))) {
    expect_identical(as.character(augment(fit)$.cluster), sub("{elm}", "other 1", truth, fixed = TRUE))
  }
  expect_identical(seeded(cluster_bp(g, 3, known = rep(NA, 300))), seeded(cluster_bp(g, 3)))
})

test_that("known labels work with direction, two modes and a store", {
  set.seed(3)
  for (g in list(cycle_setting(900, 13500, turned = 0.9, output = "graph"), two_mode_setting(output = "graph"))) {
    truth <- letters[planted_labels(g)]
    known <- some_known(truth, 0.1)
    for (fit in list(cluster_auto(local_store(g), known = known), cluster_bp(g, 3, known = known))) {
      expect_lt(mean(augment(fit)$.cluster != truth), 0.03)
    }
  }
})

test_that("known labels that cannot hold are refused", {
  g <- karate()
  expect_refusal(cluster_auto(g, known = c(Zed = "a")), "lacks, such as \"Zed\"")
  expect_refusal(cluster_bp(g, 2, known = c("1" = "a", "2" = "b", "3" = "c")), "3 classes, but `k` is 2")
  expect_refusal(cluster_auto(g, 2, known = c("a", "b")), "2 labels, but the graph has 34 nodes")
  expect_refusal(cluster_auto(g, 2, known = c("1" = "a", "1" = "b")), "two labels")
  expect_refusal(cluster_auto(g, 2, known = list(1)), "`known`")
})
