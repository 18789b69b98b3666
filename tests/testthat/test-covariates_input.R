# How covariates are read, described and given for new nodes.

small_case <- function() {
  set.seed(1)
  graph <- planted_graph(300, 2, 6, 0.1)
  truth <- planted_labels(graph)
  graph <- igraph::set_vertex_attr(graph, "name", value = paste0("n", 1:300))
  table <- data.frame(
    age = 10 * truth + stats::rnorm(300, 30, 8), town = ifelse(stats::runif(300) < 0.6, c("a", "b")[truth], "c"),
    row.names = paste0("n", 1:300)
  )
  words <- outer(truth, rep(1:2, 10), function(a, b) stats::rpois(length(a), ifelse(a == b, 0.4, 0.1)))
  dimnames(words) <- list(rownames(table), paste0("w", 1:20))
  list(graph = graph, truth = truth, table = table, words = Matrix::Matrix(words, sparse = TRUE))
}

test_that("every form of the same covariates gives the same fit", {
  case <- small_case()
  table <- case$table
  fit_with <- function(covariates, graph = case$graph) {
    unname(membership_probs(withr::with_seed(1, cluster_auto(graph, 2, covariates = covariates))))
  }
  order <- sample(300)
  with_attributes <- igraph::set_vertex_attr(case$graph, "age", value = table$age)
  with_attributes <- igraph::set_vertex_attr(with_attributes, "town", value = table$town)
  expected <- fit_with(table)
  expect_identical(fit_with(c("age", "town"), with_attributes), expected)
  expect_identical(fit_with(table[order, ]), expected)
  expect_identical(fit_with(tibble::as_tibble(table)), expected)
  expect_identical(fit_with(tibble::tibble(table, Name = rownames(table))[order, ]), expected)
  expect_identical(fit_with(tibble::tibble(who = factor(rownames(table)), table)[order, ]), expected)
  expect_identical(fit_with(transform(table, town = factor(town))), expected)
  ages <- stats::setNames(table$age, rownames(table))
  expect_identical(fit_with(list(age = ages[order], town = table$town)), expected)
  expect_equal(fit_with(transform(table, age = as.Date("2020-01-01") + age)), expected, tolerance = 1e-4)
  # Without names in the graph, rows go in order.
  expect_identical(fit_with(table, igraph::delete_vertex_attr(case$graph, "name")), expected)

  expected <- fit_with(case$words)
  expect_identical(fit_with(case$words[order, ]), expected)
  expect_identical(fit_with(methods::as(case$words, "TsparseMatrix")), expected)
  expect_identical(fit_with(as.matrix(case$words)), expected)
  expect_identical(fit_with(as.data.frame(as.matrix(case$words))), expected)
  expect_identical(
    fit_with(tibble::tibble(table, words = as.matrix(case$words))), fit_with(list(table, words = case$words))
  )
})

test_that("the ids of an edge table match numbers in a column or in row names", {
  case <- small_case()
  edges <- as.data.frame(1000 * igraph::as_edgelist(case$graph, names = FALSE))
  nodes <- sample(unique(unlist(edges)))
  table <- data.frame(id = nodes, age = case$table$age[nodes / 1000])
  fit <- withr::with_seed(1, cluster_auto(edges, 2, covariates = table))
  expect_identical(fit$covariates$covariate[fit$covariates$used], "age")
  named <- data.frame(age = table$age, row.names = as.integer(nodes))
  expect_identical(withr::with_seed(1, cluster_auto(edges, 2, covariates = named))$probability, fit$probability)
})

test_that("rows that do not match the nodes, and values that cannot be used, are named in the error", {
  case <- small_case()
  table <- case$table
  refuses <- function(covariates, text, graph = case$graph) {
    expect_refusal(cluster_auto(graph, covariates = covariates), text)
  }
  refuses(table[-(2:3), ], "no row for 2 nodes (\"n2\" and \"n3\")")
  refuses(rbind(table, "{stranger}" = table[1, ]), "1 row for no node (\"{stranger}\")")
  refuses(case$words[-7, ], "no row for 1 node (\"n7\")")
  refuses(data.frame(node = c("n1", rownames(table)), age = 1), "more than one row for \"n1\"")
  refuses(data.frame(node = c(NA, rownames(table)), age = 1), "Row 1 of `covariates` names no node")
  refuses(data.frame(age = 1:7), "has 7 rows, but the graph has 300 nodes")
  refuses(replace(table, cbind(c(5, 9), 1), -Inf), "\"age\" is infinite for nodes \"n5\" and \"n9\"")
  words <- case$words
  words[4, 2] <- Inf
  refuses(words, "\"w2\" is infinite for node \"n4\"")
  refuses(data.frame(z = complex(300)), "\"z\" must hold numbers, text, flags or a factor")
  refuses(tibble::tibble(z = as.list(1:300)), "\"z\" must hold numbers")
  refuses(table[0], "has no columns")
  refuses(list(table, table), "more than one column called \"age\" and \"town\"")
  refuses(c("name", "height"), "no vertex attribute \"height\"")
  refuses("age", "only an igraph object has", as_coterie_graph(case$graph))
  refuses(sum, "must be a data frame")
  words@i[1] <- 1000L
  refuses(words, "damaged matrix")
})

test_that("the table of markers has each community's means, and the statistic of their difference", {
  case <- small_case()
  table <- replace(case$table, cbind(1:20, rep(1:2, 10)), NA)
  fit <- cluster_auto(case$graph, 2, covariates = list(table, words = case$words))
  expect_identical(fit$covariates$kind, c("number", "factor", "counts"))
  markers <- tidy(fit, "covariates")
  counted <- Matrix::rowSums(case$words) > 0
  values <- c(
    list(age = table$age), sapply(c("a", "b", "c"), function(town) table$town == town, simplify = FALSE),
    lapply(as.data.frame(as.matrix(case$words)), function(count) ifelse(counted, count > 0, NA))
  )
  expected <- t(mapply(function(cluster, feature) {
    seen <- !is.na(values[[feature]])
    x <- values[[feature]][seen]
    inside <- (fit$membership == cluster)[seen]
    c(mean(x[inside]), mean(x[!inside]), stats::cor(x, inside) * sqrt(length(x)))
  }, as.integer(markers$cluster), markers$feature))
  expect_equal(unname(as.matrix(markers[4:6])), expected)
  expect_identical(order(markers$cluster, -markers$statistic), seq_len(nrow(markers)))
  expect_setequal(markers$feature, names(values))
  expect_identical(unique(markers$covariate[markers$feature %in% c("a", "c")]), "town")

  # The table follows the communities when they are merged or renumbered.
  one <- tidy(cut_level(fit, k = 1), "covariates")
  expect_equal(one$mean[one$feature == "age"], mean(table$age, na.rm = TRUE))
  expect_refusal(tidy(cluster_auto(case$graph, 2), "covariates"), "uses no covariates")
})

test_that("new nodes get the posterior of the true model, from covariates, from edges or from both", {
  set.seed(1)
  graph <- planted_graph(4500, 3, 8, 0.1)
  truth <- planted_labels(graph)
  columns <- gaussian_columns(truth, 4, 2)
  means <- attr(columns, "means")
  columns <- structure(columns + stats::rnorm(4500), means = NULL, dimnames = list(NULL, letters[1:4]))
  fit <- cluster_auto(graph, 3, covariates = columns)
  class_of <- apply(table(fit$membership, truth), 1, which.max)

  rows <- replace(columns[1:200, ], sample(800, 200), NA)
  rows[1, ] <- NA
  covariance <- diag(4) + 1
  likelihoods <- t(apply(rows, 1, function(row) {
    seen <- !is.na(row)
    if (!any(seen)) {
      return(rep(1, 3))
    }
    exp(-stats::mahalanobis(means[, seen, drop = FALSE], row[seen], covariance[seen, seen]) / 2)
  }))
  gap <- function(found, odds) {
    mean(abs(found$.probability - prop.table(odds, 1)[cbind(1:200, class_of[as.integer(found$.cluster)])]))
  }
  alone <- predict(fit, rows)
  expect_identical(alone$node, 1:200)
  expect_identical(alone$.informed, rowSums(!is.na(rows)) > 0)
  # A mean of 1,500 values is off by about 0.03 in each column.
  expect_lt(gap(alone, likelihoods), 0.03)
  expect_identical(predict(fit, covariates = as.data.frame(rows)[4:1]), alone)

  sure <- sample(which(fit$probability > 0.999), 200)
  edges <- data.frame(from = 4500 + 1:200, to = sure)
  of_edges <- (0.1 + diag(0.9, 3))[truth[sure], ]
  expect_lt(gap(predict(fit, edges), of_edges), 0.03)
  both <- predict(fit, edges, covariates = rows)
  expect_lt(gap(both, likelihoods * of_edges), 0.03)
  expect_identical(predict(fit, edges, covariates = data.frame(node = 4500 + 1:200, rows)[200:1, ]), both)
  expect_identical(predict(fit, edges[1:150, ], covariates = data.frame(node = 4500 + 1:200, rows))[-1],
                   rbind(both[1:150, -1], alone[151:200, -1]))
})

test_that("new nodes are matched by name, and may lack edges, rows, levels or words", {
  case <- small_case()
  fit <- cluster_auto(case$graph, 2, covariates = list(case$table, words = case$words))
  older <- fit$membership[which.max(case$table$age)]
  edges <- data.frame(from = c("x", "y"), to = "n1")
  table <- data.frame(age = c(90, 0, 90, 40), town = "nowhere", row.names = c("z", "w", "x", "n5"))
  words <- matrix(0, 4, 2, dimnames = list(rownames(table), c("unseen", "w3")))
  words[, 1] <- 5
  found <- predict(fit, edges, covariates = list(table, words))
  expect_identical(found$node, c("x", "y", "z", "w"))
  expect_identical(as.integer(found$.cluster)[-2], c(older, older, 3L - older))
  expect_equal(found[2, ], predict(fit, edges)[2, ])
  expect_identical(predict(fit, list(table, words))$node, rownames(table))
  expect_identical(nrow(predict(fit, covariates = list(table[0, ], words[0, ]))), 0L)

  expect_refusal(predict(fit, table), "lack the covariate \"words\"")
  expect_refusal(predict(fit, list(transform(table, age = "old"), words)), "\"age\" held numbers")
  expect_refusal(predict(fit, list(transform(table, age = Inf), words)), "infinite for nodes \"z\"")
  expect_refusal(predict(fit, list(table, -words - 1)), "\"w3\" is negative")
  expect_refusal(predict(fit, edges, covariates = list(age = 1:5)), "5 rows, but there are 2 new nodes")
  expect_refusal(predict(cluster_auto(case$graph, 2), edges, covariates = table), "uses no covariates")

  grown <- igraph::set_vertex_attr(case$graph, "age", value = case$table$age)
  fit <- cluster_auto(grown, 2, covariates = "age")
  grown <- igraph::add_vertices(grown, 2, name = c("a", "b"), age = c(0, 90))
  expect_identical(predict(fit, grown), predict(fit, data.frame(name = c("a", "b"), age = c(0, 90))))
})

test_that("a fit whose covariates are damaged is refused", {
  case <- small_case()
  given <- list(case$table, words = case$words)
  fit <- cluster_auto(case$graph, 2, covariates = given)
  damage <- function(...) set_fields(fit, covariate_model = replace(fit$covariate_model, ...names(), list(...)))
  counts <- fit$covariate_model$counts
  for (damaged in list(
    damage(members = c(1L, 999L)), damage(products = diag(3)), damage(counts = counts[, 1:2]), damage(counts = 1),
    damage(tables = list(sums = diag(5))), damage(scaling = replace(fit$covariate_model$scaling, "unit", list(1:3)))
  )) {
    expect_refusal(predict(damaged, given), "damaged")
  }
  expect_refusal(tidy(damage(variances = 1:4), "covariates"), "damaged")
})

test_that("a saved fit with covariates opens whole", {
  # It is of the karate club. Its members' ages are 20 or 60 by club, give or take 5, and their side is their club.
  fit <- readRDS(test_path("fixtures", "covariates-8.rds"))
  expect_identical(c(fit$format_version, cut_level(fit, k = 1)$format_version), c(8L, 8L))
  markers <- tidy(fit, "covariates")
  ages <- markers$mean[markers$feature == "age"]
  expect_equal(sort(ages), c(20, 60), tolerance = 0.1)
  found <- predict(fit, data.frame(age = c(20, 60), side = NA))
  expect_identical(as.integer(found$.cluster), order(ages))
})

test_that("a consensus takes covariates, and an update says that it does not", {
  case <- small_case()
  graph <- igraph::set_vertex_attr(case$graph, "side", value = case$truth)
  voted <- cluster_consensus(graph, 2, covariates = "side", runs = 3)
  expect_lt(misclustering(case$truth, voted), misclustering(case$truth, cluster_consensus(graph, 2, runs = 3)))
  expect_message(update(cluster_auto(graph, 2, covariates = "side"), graph), "not by the covariates")
})

test_that("a column of names is left out, and an edge table is one whatever its further columns are called", {
  case <- small_case()
  table <- data.frame(weight = case$table$age, nickname = paste0("x", 1:300))
  expect_message(fit <- cluster_auto(case$graph, 2, covariates = table), "\"nickname\" says nothing")
  expect_identical(quietly(predict(fit, data.frame(from = "new", to = "n1", weight = 3)))$node, "new")
  expect_message(cluster_auto(case$graph, 2, covariates = table["nickname"]), "\"nickname\" says nothing")
})
