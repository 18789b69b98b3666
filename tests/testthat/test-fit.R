# A triangle and an edge, joined by c - d, and the isolated node f.
small_fit <- function() {
  g <- igraph::make_graph(strsplit("abbccacdde", "")[[1]], isolates = "f", directed = FALSE)
  job <- start_job(g, 2, 1)
  new_fit(job, list(labels = c(2L, 2L, 2L, 1L, 1L, 2L)), "coterie_test", "hand", list())
}

test_that("the tidiers match values derived by hand", {
  fit <- small_fit()
  expect_equal(tidy(fit), tibble::tibble(
    cluster = factor(1:2), size = c(4L, 2L), proportion = c(4, 2) / 6, mean_degree = c(7 / 4, 3 / 2),
    internal_share = c(6 / 7, 2 / 3)
  ))
  expect_equal(tidy(fit, "blocks"), tibble::tibble(
    from = factor(c(1, 1, 2)), to = factor(c(1, 2, 2)), edges = c(3, 1, 1), probability = c(3 / 6, 1 / 8, 1)
  ))
  expect_identical(augment(fit), tibble::tibble(
    node = letters[1:6], degree = c(2L, 2L, 3L, 2L, 1L, 0L), .cluster = factor(c(1, 1, 1, 2, 2, 1)),
    .probability = NA_real_, .informed = 1:6 < 6
  ))
  expect_identical(as.data.frame(fit), as.data.frame(augment(fit)))
  log_lik <- (6 * log(6 / 49) + 2 * log(1 / 21) + 2 * log(2 / 9)) / 2 + 6 * log(2) + 3 * log(3) - 5
  expect_equal(glance(fit)[1:8], tibble::tibble(
    algorithm = "hand", nodes = 6L, edges = 5, k = 2L, modularity = 0.8 - 0.7^2 - 0.3^2,
    logLik = log_lik, iter = NA_integer_, converged = NA
  ))
})

test_that("igraph and base R handle a fit, at small and large k", {
  set.seed(1)
  withr::local_pdf(NULL)
  for (k in c(2, 40)) {
    g <- dense_setting(12 * k, k, h = 200, density = 0.8 / k, output = "igraph")
    for (fit in list(cluster_pl(g, k), cluster_spectral(g, k))) {
      expect_s3_class(fit, "communities")
      expect_length(fit, k)
      expect_equal(igraph::modularity(fit), igraph::modularity(g, membership(fit)))
      expect_equal(igraph::compare(fit, planted_labels(g), "nmi"), nmi(g, fit))
      expect_equal(sum(igraph::crossing(fit, g)), sum(with(tidy(fit, "blocks"), edges[from != to])))
      expect_equal(unname(sapply(fit, length)), as.vector(igraph::sizes(fit)))
      expect_equal(fit[[2]], which(fit$membership == 2))
      expect_false(igraph::is_hierarchical(fit))
      expect_output(str(fit), "membership")
      expect_output(print(fit), paste(k, "communities"))
      expect_output(print(summary(fit)), "Best-connected members")
      expect_silent(plot(fit, g))
    }
  }
})

test_that("no field of a fit shadows one that igraph reads", {
  read <- c("membership", "names", "vcount", "algorithm", "modularity", "merges")
  for (method in all_methods()) {
    fit <- quietly(method(karate(), 2))
    own <- setdiff(names(unclass(fit)), read)
    expect_false(any(outer(own, read, startsWith)))
    expect_null(names(membership(fit)))
  }
})

test_that("ids keep their type, and print as text", {
  fit <- cluster_pl(cbind(c(30L, 10L), c(10L, 20L)), 1)
  expect_identical(augment(fit)$node, c(10L, 20L, 30L))
  expect_named(membership(cluster_pl(cbind(1e5, c(2, 1e15)), 1)), c("2", "100000", "1000000000000000"))
  fit <- cluster_pl(cbind("{stop()}", c("%s", "|x")), 1)
  expect_output(print(summary(fit)), "{stop()}, %s, |x", fixed = TRUE)
  expect_identical(rownames(membership_probs(fit)), c("{stop()}", "%s", "|x"))
})

test_that("plot() matches nodes by name", {
  withr::local_pdf(NULL)
  fit <- small_fit()
  g <- igraph::make_graph(~ f, e - d - c, a - b - c - a)
  drawn <- function(...) {
    grDevices::dev.control("enable")
    plot(fit, g, layout = igraph::layout_in_circle(g), ...)
    grDevices::recordPlot()[[1]]
  }
  expect_equal(drawn(), drawn(col = c("#B3B3B3", network_colours[c(2, 2, 1, 1, 1)])))
  expect_false(identical(drawn(), drawn(col = "red")))
  expect_no_error(drawn(mark.groups = list(1:3), edge.color = "black", vertex.size = 3, vertex.label = NA))
  expect_refusal(plot(fit, karate()), "The fit has 6 nodes")
  expect_refusal(plot(fit), "does not hold its graph")
})

test_that("a fit survives saveRDS, and one from a later format is refused", {
  fit <- cluster_pl(karate(), 2)
  back <- unserialize(serialize(fit, NULL))
  expect_identical(membership_probs(back), membership_probs(fit))
  back$format_version <- 99L
  expect_refusal(tidy(back), "format version 99")
})

test_that("a method with no model names one that has", {
  expect_refusal(membership_probs(cluster_spectral(karate(), 2)), "cluster_pl(")
  expect_refusal(membership_probs(1), "`fit` must be a fit")
})

test_that("a bad k is refused with k and n, from the call that the user made", {
  ring <- igraph::make_ring(3)
  for (name in setdiff(names(all_methods()), c("auto", "tree"))) {
    method <- all_methods()[[name]]
    for (k in list(4, 0, 2.5, NA, -1, Inf)) {
      expect_refusal(method(ring, k), paste0("`k` must be a whole number from 1 to the number of nodes, 3, not ", k))
    }
    for (k in list("2", 1:2)) expect_refusal(method(ring, k), "`k` must be")
    if (identical(method, cluster_multilevel)) next
    if (name != "gibbs") expect_refusal(method(ring, NULL), "`k` must be")
    expect_refusal(method(igraph::make_ring(2000), 1001), "at most 1,000 communities")
  }
  expect_refusal(cluster_pl(ring), "`k` is missing")
  expect_identical(conditionCall(rlang::catch_cnd(cluster_pl(ring, 4))), quote(cluster_pl(ring, 4)))
})
