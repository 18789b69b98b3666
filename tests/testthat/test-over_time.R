clear_series <- function(periods = 4, stay = 0.9, ...) {
  sample_snapshots(rep(60, 3), diag(19, 3) + 1, periods, stay, mean_degree = 14, ...)
}

names_in <- function(fit, period) {
  as.character(augment(fit$snapshots[[period]])$.cluster)
}

without_seconds <- function(fit) {
  c(augment(fit), fit[c("stay", "evidence")])
}

test_that("the evidence is that of the snapshots' edges, plus the log-probability of the labels", {
  set.seed(1)
  series <- clear_series(3)
  series <- list(series[[1]], series[[2]], NULL, series[[3]])
  for (stay in c(0, 0.85)) {
    fit <- cluster_over_time(series, 3, stay = stay, structure = "communities")
    expected <- 0
    last <- NULL
    for (period in c(1, 2, 4)) {
      labels <- names_in(fit, period)
      draw <- c(table(labels))[labels] / length(labels)
      a <- as.matrix(igraph::as_adjacency_matrix(series[[period]]))
      follows <- if (is.null(last)) 0 else stay^(period - last)
      same <- if (is.null(last)) FALSE else labels == names_in(fit, last)
      expected <- expected + twin_evidence(a, labels) - sum(log(draw)) + sum(log(follows * same + (1 - follows) * draw))
      last <- period
    }
    expect_equal(fit$evidence, expected)
    expect_identical(fit$stay, stay)
  }
})

test_that("a node without edges in one period has the probabilities of its Markov chain", {
  set.seed(1)
  labels <- matrix(rep(1:2, each = 100), 200, 3)
  labels[2, 2:3] <- 2
  series <- sample_snapshots(labels = labels, probs = diag(0.4, 2) + 0.005)
  series[[2]] <- igraph::delete_edges(series[[2]], unlist(igraph::incident_edges(series[[2]], 1:2)))
  fit <- cluster_over_time(series, 2, stay = 0.6)
  # To keep a label has the chance 0.6 + 0.4 / 2, and to change it 0.4 / 2. The second node changes once either way.
  expect_equal(augment(fit$snapshots[[2]])$.probability[1:2], c(0.8^2 / (0.8^2 + 0.2^2), 0.5), tolerance = 0.02)
  expect_true(all(augment(fit)$.informed))
})

test_that("the error is near the oracle's, and stay and k are estimated", {
  skip_on_cran()
  set.seed(1)
  for (row in series_rows()) {
    series <- series_setting(row)
    fit <- cluster_over_time(series)
    expect_lte(series_error(series, fit), row$target)
    expect_lte(abs(fit$stay - row$stay), 0.03)
    expect_identical(fit$k, 4L)
    expect_lte(abs(1 - mean(augment(fit)$.probability) - series_error(series, fit)), row$target / 4)
  }
})

test_that("a split, a birth and a merger are found where they were planted, and nothing else is", {
  skip_on_cran()
  set.seed(1)
  for (degree in c(10, 10, 6, 6, 6, 6)) {
    events <- tidy(cluster_over_time(eventful_series(degree)), "events")
    expect_identical(events$event, c("split", "birth", "merger"))
    expect_lte(max(abs(events$time - c(4, 7, 10))), 1)
  }
})

test_that("random snapshots have one community", {
  set.seed(1)
  for (degree in c(3, 12)) {
    expect_identical(cluster_over_time(replicate(5, igraph::sample_gnm(400, 200 * degree), simplify = FALSE))$k, 1L)
  }
})

test_that("weights, direction, two modes and blocks are followed over time", {
  set.seed(1)
  draw <- function(probs, ..., sizes = rep(80, 3)) sample_snapshots(sizes, probs, 4, 0.9, mean_degree = 20, ...)
  heavy_inside <- function(a, b) stats::rlnorm(length(a), 2 * (a == b), 0.5)
  cycle <- matrix(1, 3, 3) + 15 * diag(3)[c(2, 3, 1), ]
  cases <- list(
    list(draw(matrix(1, 3, 3), weights = heavy_inside), weights = TRUE),
    list(draw(cycle, directed = TRUE), directed = TRUE),
    list(draw(diag(14, 3) + 1, sizes = list(rep(80, 3), rep(50, 3)), bipartite = TRUE), bipartite = TRUE),
    list(draw(15 - diag(14, 3))),
    list(draw(matrix(c(20, 4, 4, 0.5), 2), sizes = c(60, 240)))
  )
  for (case in cases) {
    fit <- do.call(cluster_over_time, case)
    alone <- vapply(case[[1]], function(g) misclustering(g, do.call(cluster_auto, c(list(g), case[-1]))), double(1))
    # One matching serves all periods, and each snapshot alone has its own.
    expect_lte(series_error(case[[1]], fit), mean(alone) + 0.01)
    expect_lte(abs(fit$stay - 0.9), 0.05)
  }
})

test_that("a table, an igraph object and a list give the same fit, on any number of threads", {
  set.seed(1)
  series <- clear_series()
  table <- series_table(series, "month")
  table[1:2] <- lapply(table[1:2], as.integer)
  graph <- igraph::graph_from_data_frame(table, directed = FALSE, vertices = data.frame(1:180))
  labels <- function(...) {
    nodes <- augment(withr::with_seed(1, cluster_over_time(...)))
    nodes$.cluster[order(nodes$time, as.integer(nodes$node))]
  }
  expect_identical(misclustering(labels(series), labels(table, time = "month")), 0)
  expect_identical(labels(graph, time = "month"), labels(table[c(3, 1, 2)], time = "month"))
  large <- series_setting(series_rows()[[1]], 1200)
  on <- function(threads) without_seconds(withr::with_seed(1, cluster_over_time(large, threads = threads)))
  expect_identical(on(1), on(2))
})

test_that("empty periods, absent nodes and periods without edges are ordinary", {
  set.seed(1)
  series <- clear_series(stay = 1)
  series <- list(
    NULL, series[[1]], igraph::delete_vertices(series[[2]], 1:50), NULL,
    igraph::delete_edges(series[[3]], igraph::E(series[[3]])), series[[4]], NULL
  )
  fit <- cluster_over_time(series)
  periods <- tidy(fit, "periods")
  expect_identical(periods$nodes, c(0L, 180L, 130L, 0L, 180L, 180L, 0L))
  expect_identical(periods$changed, c(NA, NA, 0, NA, 0, 0, NA))
  expect_identical(misclustering(series[[5]], fit$snapshots[[5]]), 0)
  expect_identical(nrow(augment(fit)), 670L)
  full <- augment(fit, absent = TRUE)
  expect_identical(c(nrow(full), sum(!is.na(full$.cluster))), c(7L * 180L, 670L))
  expect_identical(full$node[full$time == 3 & is.na(full$.cluster)], as.character(1:50))
  flows <- tidy(fit, "transitions")
  expect_identical(sum(flows$nodes[flows$time == 3 & is.na(flows$to)]), 50L)
  expect_identical(sum(flows$nodes[flows$time == 5 & is.na(flows$from)]), 50L)
  expect_identical(vapply(summary(fit), nrow, 1L), c(periods = 7L, events = 0L))
  expect_output(print(fit), "3 communities in 7 periods")
  expect_identical(cluster_over_time(series[2])$stay, NA_real_)
})

test_that("any small series gives whole snapshots", {
  set.seed(1)
  for (i in 1:40) {
    fit <- fit_small_series(cluster_over_time, time = "part", stay = sample(list(NULL, 0, 1), 1)[[1]])
    for (one in fit$snapshots) expect_valid_fit(one, one$vcount)
    expect_identical(sum(tidy(fit)$size), nrow(augment(fit)))
    expect_true(is.finite(fit$evidence) && all(augment(fit)$.probability > 0))
    expect_output(print(fit), "over time")
  }
})

test_that("a snapshot is a fit like any other, with the series' names", {
  set.seed(1)
  series <- clear_series()
  fit <- cluster_over_time(series, 2:4)
  expect_identical(fit$k, 3L)
  last <- fit$snapshots[[4]]
  expect_identical(as.character(augment(fit)$.cluster[augment(fit)$time == 4]), names_in(fit, 4))
  expect_equal(unname(rowSums(membership_probs(last))), rep(1, 180))
  expect_identical(as.character(predict(last, data.frame("new", "1"))$.cluster), names_in(fit, 4)[1])
  expect_equal(igraph::vcount(simulate(last)[[1]]), 180)
  expect_output(print(summary(last)), "over time")
  expect_identical(as.character(augment(update(fit, series[[4]]))$.cluster), names_in(fit, 4))
  expect_identical(glance(fit)$edges, sum(vapply(series, igraph::ecount, double(1))))
})

test_that("the plot has a bar for each community and period, and a ribbon for each flow", {
  skip_if_not_installed("ggplot2")
  set.seed(1)
  fit <- cluster_over_time(clear_series(stay = 0.7))
  layout <- flow_layout(fit, 20, 0)
  expect_equal(sort(layout$bars$bottom - layout$bars$top), sort(tidy(fit)$size))
  heights <- tapply(layout$ribbons$y, layout$ribbons$ribbon, function(y) y[length(y)] - y[1])
  expect_equal(sort(as.vector(heights)), sort(tidy(fit, "transitions")$nodes))
  expect_drawn(ggplot2::autoplot(fit))
  withr::local_pdf(NULL)
  expect_s3_class(plot(fit, min_share = 0.5), "ggplot")
  expect_drawn(ggplot2::autoplot(fit, max_communities = 1))
  expect_drawn(ggplot2::autoplot(cluster_over_time(clear_series(1))))
})

test_that("bad input is refused with its cause", {
  table <- data.frame(from = c(1, 2, 3), to = c(2, 3, 1), time = c(1, NA, 2))
  expect_refusal(cluster_over_time(table), "Row 2 of the edge table has no time")
  expect_refusal(cluster_over_time(igraph::graph_from_data_frame(table)), "Edge 2 has no time")
  expect_refusal(cluster_over_time(table, time = "{when}"), "no column \"{when}\"")
  expect_refusal(cluster_over_time(table[0, ]), "no edges")
  expect_refusal(cluster_over_time("edges.csv"), "Read the file into a data frame")
  expect_refusal(cluster_over_time(list(NULL)), "no graph with any node")
  expect_refusal(cluster_over_time(list(karate(), "none.csv")), "In graph 2 of `x`")
  expect_refusal(cluster_over_time(list(karate(), igraph::make_ring(5))), "no names to match them by")
  expect_refusal(cluster_over_time(list(karate()), stay = 2), "`stay`")
  expect_refusal(cluster_over_time(list(karate()), period = 2), "is a period already")
  expect_refusal(cluster_over_time(list(karate()), 35), "`k`")
})

test_that("a saved fit over time opens whole, and a later format is refused", {
  fit <- readRDS(test_path("fixtures", "over-time-1.rds"))
  expect_identical(augment(fit)$node, rep(paste0("m", 1:34), 2))
  expect_identical(tidy(fit, "periods")$edges, c(78, 0, 78))
  fit$format_version <- 99L
  expect_refusal(tidy(fit), "format version 99")
})

test_that("it warns if it finds fewer communities than were asked for", {
  set.seed(1)
  cliques <- rep(list(copies(igraph::make_full_graph(10), 2)), 2)
  expect_warning(cluster_over_time(cliques, 5), "Found only 2 communities, though `k` is 5")
  expect_no_warning(cluster_over_time(cliques, c(2, 5)))
})
