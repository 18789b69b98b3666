test_that("the degrees, the sizes and the mixing are those asked for", {
  set.seed(1)
  for (mixing in c(0, 0.3, 0.8, 1)) {
    g <- sample_lfr(40000, mixing, mean_degree = 16, max_degree = 60, size_range = c(30, 300))
    labels <- planted_labels(g)
    ends <- igraph::as_edgelist(g)
    degrees <- igraph::degree(g)
    expect_true(igraph::is_simple(g))
    expect_lt(abs(mean(labels[ends[, 1]] != labels[ends[, 2]]) - mixing), 0.005)
    expect_equal(mean(degrees), 16, tolerance = 0.02)
    expect_lte(max(degrees), 60)
    expect_true(all(tabulate(labels) %in% 30:300))
    # With exponent 2, doubling the degrees halves their count. With exponent 1, half the sizes lie below 95.
    expect_equal(sum(degrees %in% 24:47) / sum(degrees %in% 12:23), 0.5, tolerance = 0.08)
    expect_equal(mean(tabulate(labels) < 95), 0.5, tolerance = 0.2)
    expect_lt(abs(cor(labels, seq_along(labels))), 0.02)
  }
})

test_that("one seed gives one graph, on any number of threads", {
  draw <- function(threads) seeded(sample_lfr(20000, 0.4, output = "graph", threads = threads))
  expect_true(identical(draw(1), draw(2)))
})

test_that("settings that no graph meets are refused", {
  expect_refusal(sample_lfr(1000), "`mixing` must be")
  expect_refusal(sample_lfr(50, 0.3), "`max_degree` must be below `n`")
  expect_refusal(sample_lfr(1000, 0.1, size_range = c(10, 50)), "needs 90 neighbours")
  expect_refusal(sample_lfr(1000, 0.9, size_range = c(300, 320)), "No number of communities")
  expect_refusal(sample_lfr(1000, 0.3, size_range = c(50, 10)), "the smaller first")
  expect_refusal(sample_lfr(1000, 0.3, mean_degree = 200), "`mean_degree` must be")
})
