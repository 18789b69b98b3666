# How many standard errors the mean of each row lies from what is expected. A count varies at most as Poisson's does.
deviations <- function(counts, expected) {
  (rowMeans(counts) - expected) / sqrt(pmax(expected, 1e-9) / ncol(counts))
}

test_that("every shape of fit gives graphs of its kind, with its nodes, degrees and edges between communities", {
  set.seed(1)
  cases <- fits_of_each_kind()
  for (name in names(cases)) {
    g <- cases[[name]]$graph
    fit <- cases[[name]]$fit
    graphs <- simulate(fit, 100)
    one <- graphs[[1]]
    expect_true(all(vapply(graphs, igraph::is_simple, logical(1))))
    kind <- function(x) list(igraph::is_directed(x), igraph::is_weighted(x), igraph::V(x)$name, igraph::V(x)$type)
    expect_identical(kind(one), kind(g), label = name)
    expect_identical(igraph::V(one)$community, fit$membership)
    blocks <- function(x) {
      ends <- matrix(fit$membership[igraph::as_edgelist(x, names = FALSE)], ncol = 2)
      if (!igraph::is_directed(x)) ends <- t(apply(ends, 1, sort))
      tabulate(ends[, 1] + fit$k * (ends[, 2] - 1), fit$k^2)
    }
    counts <- function(x) c(igraph::degree(x, mode = "out"), igraph::degree(x, mode = "in"), blocks(x))
    expect_lt(max(abs(deviations(sapply(graphs, counts), counts(g)))), 4.5, label = name)
    if (igraph::is_weighted(g)) {
      totals <- vapply(graphs, function(x) sum(igraph::E(x)$weight), double(1))
      expect_gt(stats::t.test(totals, mu = sum(igraph::E(g)$weight))$p.value, 1e-4)
    }
    if (!is.null(fit$node_modes)) expect_true(all(igraph::bipartite_mapping(one)$res))
  }
})

test_that("hubs and tiny communities keep their degrees too", {
  set.seed(2)
  hub <- igraph::add_edges(igraph::add_vertices(igraph::sample_gnp(60, 0.05), 1), rbind(61, 1:55))
  cliques <- list(clique_ring(5, 3), rep(1:5, each = 3))
  for (case in list(list(karate(), karate_clubs()), list(hub, rep(1, 61)), cliques)) {
    degrees <- sapply(simulate(fit_with(case[[1]], case[[2]]), 1000), igraph::degree)
    expect_lt(max(abs(deviations(degrees, igraph::degree(case[[1]])))), 4)
  }
})

test_that("pairs are drawn independently, with the probability that symmetry demands", {
  skip_on_cran()
  set.seed(3)
  for (reach in c(2, 4)) {
    ring <- igraph::connect(igraph::make_ring(12), reach)
    drawn <- simulate(fit_with(ring, rep(1, 12)), 1500)
    pairs <- sapply(drawn, function(g) as.matrix(igraph::as_adjacency_matrix(g))[upper.tri(diag(12))])
    p <- 2 * reach / 11
    expect_gt(stats::pchisq(sum((rowMeans(pairs) - p)^2) * 1500 / (p * (1 - p)), 66, lower.tail = FALSE), 0.001)
    expect_equal(stats::var(colSums(pairs)), 66 * p * (1 - p), tolerance = 4 * sqrt(2 / 1500))
  }
})

test_that("fitting a simulated graph gives back the rates, within their intervals", {
  skip_on_cran()
  set.seed(4)
  for (kind in c("plain", "directed")) {
    model <- clear_model(kind)
    fit <- model$fit(model$draw())
    covered <- sapply(simulate(fit, 200), function(g) {
      bounds <- confint(model$fit(g))
      bounds[, 1] <= coef(fit) & coef(fit) <= bounds[, 2]
    })
    expect_gte(mean(covered), 0.93)
  }
})

test_that("a seed works as in stats::simulate(), on any number of threads", {
  fit <- with_seed(1, cluster_pl(karate(), 2))
  edges <- function(...) lapply(simulate(fit, 2, ...), igraph::as_edgelist)
  set.seed(5)
  state <- .Random.seed
  expect_identical(edges(seed = 9, threads = 1), edges(seed = 9, threads = 2))
  expect_identical(.Random.seed, state)
  expect_identical(attr(simulate(fit), "seed"), state)
  expect_false(identical(.Random.seed, state))
  expect_identical(edges(seed = 9), with_seed(9, edges()))
  expect_refusal(simulate(fit, 0), "`nsim` must be")
  expect_refusal(simulate(fit, seed = "a"), "`seed` must be")
  expect_refusal(simulate(structure(replace(unclass(fit), "degree", list(-fit$degree)), class = class(fit))), "damaged")
})

test_that("odd graphs can be simulated, and a directed fit without its out-degrees", {
  set.seed(6)
  for (trial in 1:30) {
    a <- odd_graph()
    g <- simulate(quietly(cluster_auto(a)))[[1]]
    expect_true(igraph::is_simple(g) && igraph::vcount(g) == nrow(a))
  }
  g <- clear_model("directed")$draw()
  fit <- cluster_pl(g, 3, directed = TRUE)
  fit$out_degree <- NULL
  expect_lt(max(abs(deviations(sapply(simulate(fit, 50), igraph::degree), igraph::degree(g)))), 4.5)
})
