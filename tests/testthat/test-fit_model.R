# A clique of 4 with two edges to a path of 3.
by_hand <- function() {
  fit_with(igraph::make_graph(c(utils::combn(4, 2), 5, 6, 6, 7, 1, 5, 2, 5), directed = FALSE), c(1, 1, 1, 1, 2, 2, 2))
}

test_that("the rates and their intervals are those of a share of the pairs", {
  fit <- by_hand()
  expect_equal(coef(fit), c("1:1" = 1, "1:2" = 2 / 12, "2:2" = 2 / 3))
  wilson <- function(x, n) suppressWarnings(stats::prop.test(x, n, conf.level = 0.9, correct = FALSE))$conf.int[1:2]
  expected <- rbind("1:1" = wilson(6, 6), "1:2" = wilson(2, 12), "2:2" = wilson(2, 3))
  colnames(expected) <- c("5 %", "95 %")
  expect_equal(confint(fit, level = 0.9), expected)
  expect_equal(confint(fit, "2:2", 0.9), expected[3, , drop = FALSE])
  expect_equal(confint(fit, 2:1, 0.9), expected[2:1, ])
  expect_equal(tidy(fit, "blocks", conf.int = TRUE, conf.level = 0.9)$conf.high, unname(expected[, 2]))
  expect_equal(tidy(fit, conf.int = TRUE, conf.level = 0.9)$conf.low, c(wilson(4, 7)[1], wilson(3, 7)[1]))
})

test_that("the likelihood counts the pairs, the rates, the degrees and the labels", {
  fit <- by_hand()
  expect_identical(nobs(fit), 21)
  expect_identical(as.numeric(logLik(fit)), glance(fit)$logLik)
  df <- 3 + 5 + ceiling(2 * (4 * log(7 / 4) + 3 * log(7 / 3)) / log(21))
  expect_equal(c(AIC(fit), BIC(fit)), -2 * glance(fit)$logLik + df * c(2, log(21)))
})

test_that("BIC finds the number of blocks, for every kind of graph", {
  set.seed(1)
  for (kind in c("plain", "directed", "two modes")) {
    g <- as_coterie_graph(clear_model(kind)$draw(), directed = kind == "directed", bipartite = kind == "two modes")
    fits <- lapply(1:5, function(k) quietly(cluster_pl(g, k)))
    expect_identical(which.min(vapply(fits, BIC, double(1))), 3L, label = kind)
  }
})

test_that("every shape of fit has coefficients that add up to its edges", {
  set.seed(2)
  for (case in fits_of_each_kind()) {
    rates <- coef(case$fit)
    pairs <- linkable_blocks(case$fit)$pairs
    expect_equal(sum(pairs), nobs(case$fit))
    expect_equal(sum(rates * pairs), igraph::ecount(case$graph))
    bounds <- confint(case$fit)
    expect_identical(rownames(bounds), names(rates))
    expect_true(all(bounds[, 1] <= rates & rates <= bounds[, 2]))
    expect_true(is.finite(BIC(case$fit)))
  }
})

test_that("95% intervals cover the true rates of clear block models", {
  skip_on_cran()
  set.seed(3)
  for (kind in c("plain", "directed", "two modes")) {
    covered <- interval_coverage(kind, 200)
    expect_true(covered >= 0.93 && covered <= 0.97, label = paste(kind, covered))
  }
})

test_that("what has no meaning is an error with a hint", {
  fit <- by_hand()
  generics <- list(stats::fitted, stats::residuals, stats::vcov, stats::deviance, stats::df.residual, stats::weights)
  for (generic in c(generics, stats::anova)) {
    expect_error(generic(fit), "has no .*`[a-zA-Z_]+\\(", class = "coterie_error")
  }
  grown <- with_seed(1, quietly(cluster_spar(karate(), 2)))
  for (generic in list(coef, confint, logLik, nobs, simulate)) expect_refusal(generic(grown), "has no block model")
  expect_refusal(confint(fit, "3:3"), "no coefficient \"3:3\"")
  expect_refusal(confint(fit, TRUE), "`parm` must be")
  expect_refusal(confint(fit, level = 95), "`level` must be")
  expect_refusal(tidy(fit, "levels", conf.int = TRUE), "Only communities and blocks")
})
