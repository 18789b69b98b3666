test_that("pseudo-likelihood finds the karate clubs", {
  network <- list(graph = karate(), truth = karate_clubs(), k = 2)
  expect_lte(mean_error(cluster_pl, network), 1 / 34 + 1e-9)
})

test_that("the political blogs and Caltech's dorms are found, whatever the seed", {
  blogs <- real_network("polblogs")
  caltech <- real_network("caltech")
  for (seed in 1:10) {
    expect_lte(round(1222 * mean_error(cluster_pl, blogs, seed)), 66)
    expect_lte(mean_error(cluster_spectral, caltech, seed), 0.18)
  }
})

test_that("errors in the sparse setting are within the reference figures", {
  skip_on_cran()
  # Perturbed, unconditional, conditional: the reference plus .01, or plus .05 where runs vary most.
  bounds <- rbind(
    c(0.128, 0.125, 0.125), c(0.265, 0.262, 0.262), c(0.068, 0.057, 0.057), c(0.100, 0.094, 0.092),
    c(0.261, 0.428, 0.258), c(0.397, 0.055, 0.400), c(0.105, 0.034, 0.113)
  )
  set.seed(1)
  errors <- t(vapply(sparse_rows(), sparse_errors, double(3), graphs = 100))
  expect_identical(which(errors > bounds), integer())
})
