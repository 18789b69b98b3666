# The model of the covariates, and the choice that uses it.

term_of <- function(graph, labels, covariates) {
  score_labels(graph, labels, covariates = covariates)$communities - score_labels(graph, labels)$communities
}

# The log-density of each row's observed values.
gaussian_density <- function(rows, mean, covariance) {
  apply(rows, 1, function(row) {
    seen <- !is.na(row)
    if (!any(seen)) {
      return(0)
    }
    own <- covariance[seen, seen, drop = FALSE]
    -(stats::mahalanobis(row[seen], mean[seen], own) + as.numeric(determinant(own)$modulus)) / 2
  })
}

test_that("the term for a factor is the log-probability of drawing its values one by one from an urn", {
  set.seed(1)
  graph <- planted_graph(300, 3, 12, 0.05)
  labels <- planted_labels(graph)
  values <- replace(labels, sample(300, 40), c(rep(NA, 20), sample(3, 20, TRUE)))
  shares <- tabulate(values) / sum(!is.na(values))
  urn <- function(drawn, strength) {
    drawn <- drawn[!is.na(drawn)]
    before <- stats::ave(drawn, drawn, FUN = seq_along) - 1
    sum(log((before + strength * shares[drawn]) / (seq_along(drawn) - 1 + strength)))
  }
  # Communities this pure get the weakest prior, of one count a level. One community gets one as strong as the data.
  expected <- sum(tapply(values, labels, urn, 3)) - urn(values, 280)
  expect_equal(term_of(graph, labels, factor(values)), expected, tolerance = 1e-6)
})

test_that("the term for numbers is their likelihood ratio, less what the means cost", {
  set.seed(1)
  n <- 3000
  graph <- planted_graph(n, 3, 12, 0.05)
  labels <- planted_labels(graph)
  columns <- gaussian_columns(labels, 4, 2) + stats::rnorm(n)
  within <- crossprod(stats::residuals(stats::lm(columns ~ factor(labels)))) / n
  total <- stats::cov(columns)
  ratio <- function(rows) {
    own <- lapply(1:3, function(a) gaussian_density(rows[labels == a, ], colMeans(columns[labels == a, ]), within))
    sum(unlist(own)) - sum(gaussian_density(rows, colMeans(columns), total))
  }
  # Schwarz's criterion charges each of the 8 further means log(n) / 2, up to a constant.
  for (rows in list(columns, replace(columns, sample(4 * n, n), NA))) {
    expect_lt(abs(ratio(rows) - 4 * log(n) - term_of(graph, labels, rows)), 2 * log(n))
  }
  term <- term_of(graph, labels, columns)
  expect_equal(term_of(graph, labels, 1e6 * columns - 5e7), term, tolerance = 1e-4)
  expect_equal(term_of(graph, labels, columns[, c(1:4, 1, 1, 2)]), term, tolerance = 0.02)
})

test_that("below the limit of detection, weak covariates and the edges together come near the oracle", {
  skip_on_cran()
  set.seed(1)
  for (setting in list(c(3000, 2, 3, 0.35, 5, 1.2), c(3000, 3, 5, 0.3, 10, 1.5))) {
    errors <- do.call(faint_errors, as.list(setting))
    expect_gt(errors[["edges"]], errors[["covariates"]])
    # That is the error of the covariates alone with their true law. The fit must gain most of what the oracle does.
    halfway <- mean(errors[c("covariates", "oracle")])
    expect_lt(errors[["both"]], halfway)
    expect_lt(errors[["without_k"]], halfway)
    expect_equal(errors[["k"]], setting[2])
  }
})

test_that("each kind of covariate lowers the error, and the fit knows its own", {
  set.seed(1)
  n <- 1200
  graph <- as_coterie_graph(drawn <- planted_graph(n, 3, 5, 0.15))
  truth <- planted_labels(drawn)
  numbers <- gaussian_columns(truth, 5, 2)
  topics <- matrix(stats::rgamma(3 * 100, 2), 3)
  kinds <- list(
    numbers = numbers, skewed = exp(1.5 * numbers), correlated = numbers + 3 * stats::rnorm(n),
    missing = replace(numbers, sample(5 * n, n), NA), wide = gaussian_columns(truth, 100, 3),
    factor = ifelse(stats::runif(n) < 0.6, truth, sample(3, n, TRUE)),
    words = t(vapply(truth, function(a) stats::rmultinom(1, 8, topics[a, ]), double(100)))
  )
  alone <- misclustering(truth, cluster_auto(graph, 3))
  for (kind in names(kinds)) {
    fit <- quietly(cluster_auto(graph, 3, covariates = kinds[[kind]]))
    error <- misclustering(truth, fit)
    expect_lt(error, alone - 3 * sqrt(alone / n), label = kind)
    expect_lt(abs(1 - mean(fit$probability) - error), 4 * sqrt(error / n), label = kind)
    expect_true(all(fit$informed[fit$degree == 0]) || kind == "missing")
  }
})

test_that("covariates that say nothing about the edges are left out, however clear their own groups", {
  set.seed(1)
  graph <- planted_graph(600, 3, 8, 0.1)
  other <- sample(3, 600, TRUE)
  unrelated <- data.frame(gaussian_columns(other, 3, 8), kind = letters[other], same = 1, unknown = NA)
  set.seed(1)
  expect_message(fit <- cluster_auto(graph, covariates = unrelated), "\"X1\", .* 1 more say nothing about")
  alone <- withr::with_seed(1, cluster_auto(graph))
  expect_identical(augment(fit), augment(alone))
  expect_identical(fit$format_version, alone$format_version)
  expect_output(print(fit), "Uses 0 of 6 covariates")
  expect_identical(nrow(tidy(fit, "covariates")), 0L)

  unrelated$useful <- planted_labels(graph) + stats::rnorm(600)
  fit <- quietly(cluster_auto(graph, covariates = unrelated))
  expect_identical(fit$covariates$covariate[fit$covariates$used], "useful")
  expect_identical(fit$k, 3L)
})

test_that("an unrelated covariate passes the tests about as rarely as their level says", {
  set.seed(1)
  graphs <- list(planted_graph(120, 2, 20, 0.1), igraph::sample_pa(150, m = 2, directed = FALSE))
  passed <- vapply(1:60, function(draw) {
    graph <- graphs[[1 + draw %% 2]]
    n <- igraph::vcount(graph)
    table <- data.frame(a = stats::rexp(n), b = stats::rt(n, 2), c = factor(sample(3, n, TRUE)))
    any(quietly(cluster_auto(graph, 1, covariates = table))$covariates$used)
  }, logical(1))
  # Three tests, each at a level of 0.01.
  expect_lte(sum(passed), stats::qbinom(0.99, 60, 0.03))
})

test_that("groups that only the covariates show are no communities", {
  set.seed(1)
  graph <- planted_graph(900, 3, 8, 0.1)
  truth <- planted_labels(graph)
  fit <- cluster_auto(graph, covariates = gaussian_columns(truth + 3 * sample(0:1, 900, TRUE), 6, 6))
  expect_identical(tidy(fit, "levels")$k[1], 3L)
  expect_lt(misclustering(truth, fit), misclustering(truth, cluster_auto(graph)))
})

test_that("covariates help where linked nodes are unlike, and where the edges show only some of the communities", {
  set.seed(1)
  graph <- sample_blocks(rep(400, 3), 1 - diag(0.9, 3), mean_degree = 6)
  columns <- gaussian_columns(planted_labels(graph), 4, 1.5)
  fit <- quietly(cluster_auto(graph, covariates = columns))
  expect_identical(list(fit$k, fit$structure), list(3L, "blocks"))
  expect_lt(misclustering(graph, fit), misclustering(graph, max.col(columns %*% t(attr(columns, "means")))) / 2)

  graph <- sample_blocks(rep(250, 4), 0.02 + kronecker(diag(2), matrix(1, 2, 2)) + diag(0.9, 4), mean_degree = 8)
  fit <- cluster_auto(graph, 4, covariates = 3 * planted_labels(graph) %% 2 + stats::rnorm(1000))
  expect_lt(misclustering(graph, fit), stats::pnorm(-1.5) + 3 * sqrt(stats::pnorm(-1.5) / 1000))
})

test_that("with many communities, or no room for messages, single nodes move", {
  set.seed(1)
  graph <- sample_lfr(3000, 0.6, mean_degree = 12, max_degree = 30, size_range = c(20, 40))
  truth <- planted_labels(graph)
  columns <- matrix(stats::rnorm(max(truth) * 8), ncol = 8)[truth, ] + stats::rnorm(8 * 3000)
  fit <- cluster_auto(graph, covariates = columns)
  expect_identical(fit$route, "multilevel")
  expect_gt(ami(truth, fit), ami(truth, cluster_auto(graph)))
  expect_equal(unname(rowSums(membership_probs(fit))), rep(1, 3000))

  graph <- planted_graph(900, 3, 8, 0.15)
  columns <- gaussian_columns(planted_labels(graph), 3, 2.5)
  lean <- cluster_auto(graph, 3, covariates = columns, memory = 1e5)
  expect_identical(lean$route, "multilevel")
  expect_lt(misclustering(graph, lean), misclustering(graph, cluster_auto(graph, 3)))
})

test_that("covariates go with weights, direction, two modes, known labels, a start, several k and a store", {
  set.seed(1)
  graph <- planted_graph(600, 2, 4, 0.2)
  truth <- planted_labels(graph)
  score <- 2 * truth + stats::rnorm(600)
  bound <- stats::pnorm(-1) * 2 / 3
  weighted <- igraph::set_edge_attr(graph, "weight", value = stats::rexp(igraph::ecount(graph)))
  edges <- igraph::as_edgelist(graph, names = FALSE)
  directed <- igraph::make_graph(t(edges), 600)
  known <- replace(rep(NA, 600), 1:10, letters[truth[1:10]])
  store <- write_graph_store(graph, withr::local_tempdir())
  fits <- list(
    cluster_auto(weighted, covariates = score, weights = TRUE),
    cluster_auto(directed, 2, covariates = score, directed = TRUE),
    known = cluster_auto(graph, covariates = score, known = known),
    cluster_auto(graph, covariates = score, init = truth),
    several = cluster_auto(graph, 1:4, covariates = score),
    cluster_auto(graph, covariates = score, structure = "blocks"),
    cluster_auto(store, 2, covariates = score)
  )
  for (fit in fits) expect_lt(misclustering(truth, fit), bound)
  expect_identical(as.character(augment(fits$known)$.cluster[1:10]), known[1:10])
  expect_true(all(2:4 %in% tidy(fits$several, "k")$k))
  expect_refusal(cluster_auto(store, covariates = score, distributed = TRUE), "in this process")
  expect_refusal(cluster_auto(list(graph, graph), covariates = score), "nor `covariates`")

  rows <- rep(1:2, 150)
  table <- matrix(stats::rbinom(300 * 300, 1, ifelse(outer(rows, rows, "=="), 0.03, 0.005)), 300)
  of_rows <- c(2 * rows + stats::rnorm(300), rep(NA, 300))
  alone <- misclustering(rows, membership(cluster_auto(table, 2, bipartite = TRUE))[1:300])
  for (k in list(2, NULL)) {
    fit <- cluster_auto(table, k, covariates = of_rows, bipartite = TRUE)
    expect_length(intersect(fit$membership[1:300], fit$membership[301:600]), 0)
    expect_lt(misclustering(rows, unname(membership(fit))[1:300]), alone)
  }
})

test_that("a fit with covariates is the same on any number of threads, and its evidence is that of its labels", {
  set.seed(1)
  graph <- planted_graph(900, 3, 6, 0.15)
  truth <- planted_labels(graph)
  given <- list(replace(gaussian_columns(truth, 3, 2), 1:50, NA), kind = ifelse(stats::runif(900) < 0.5, truth, 0))
  fits <- lapply(1:2, function(threads) {
    withr::with_seed(1, quietly(cluster_auto(graph, covariates = given, threads = threads)))
  })
  expect_identical(membership_probs(fits[[1]]), membership_probs(fits[[2]]))
  scores <- quietly(score_labels(graph, fits[[1]], covariates = given))
  expect_equal(glance(fits[[1]])$evidence, scores[[fits[[1]]$structure]], tolerance = 1e-6)
  expect_identical(tidy(fits[[1]], "levels")$evidence, fits[[1]]$evidence)
  expect_identical(glance(cut_level(fits[[1]], k = 2))$evidence, NA_real_)
})

test_that("tiny and empty graphs take covariates", {
  set.seed(1)
  for (graph in list(igraph::make_empty_graph(1, FALSE), igraph::make_empty_graph(30, FALSE), igraph::make_ring(3))) {
    n <- igraph::vcount(graph)
    given <- list(matrix(stats::rnorm(n * 12), n), Matrix::rsparsematrix(n, 12, 0.2, rand.x = NULL), rep("a", n))
    expect_identical(quietly(cluster_auto(graph, covariates = given))$k, 1L)
  }
  clubs <- unname(karate_clubs())
  expect_equal(misclustering(clubs, cluster_auto(karate(), 2, covariates = clubs)), 0)
})

test_that("words raise the accuracy on citation networks, and shuffled ones are left out", {
  # The bounds are what clustering the smoothed words without a model and without k reaches, or a little more.
  for (row in list(list("cora_words", 0.52), list("citeseer_words", 0.36))) {
    network <- network_with_words(row[[1]])
    k <- length(unique(network$truth))
    set.seed(1)
    expect_gt(ami(network$truth, cluster_auto(network$graph, k, covariates = network$words)), row[[2]])
    # Without k the number of topics varies with the seed, and so the bound is on the mean.
    fits <- lapply(1:3, function(seed) withr::with_seed(seed, cluster_auto(network$graph, covariates = network$words)))
    expect_gt(mean(vapply(fits, ami, double(1), truth = network$truth)), row[[2]])
    fit <- fits[[1]]
    expect_equal(unname(rowSums(membership_probs(cut_level(fit, 1)))), rep(1, fit$vcount))
    expect_identical(cut_level(fit, 1)$evidence, tidy(fit, "levels")$evidence[1])
    shuffled <- network$words[sample(fit$vcount), ]
    expect_message(cluster_auto(network$graph, k, covariates = shuffled), "says nothing about the edges")
  }
})
