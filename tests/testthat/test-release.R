# What the releases offered: the first (commit 696b59b), and under `release-2` the second (commit bfb259d). Each wrote
# its fixtures once, and they are never written again.
released <- function(what) {
  utils::read.csv(testthat::test_path("fixtures", paste0("release-", what, ".csv")))
}

column_types <- function(frame) {
  paste0(names(frame), ":", vapply(frame, function(column) class(column)[1], character(1)))
}

test_that("every function keeps its arguments, their order and their defaults", {
  skip_on_cran()
  for (old in c(split(released("arguments"), ~name), split(released("2-arguments"), ~name))) {
    name <- old$name[1]
    expect_true(!old$exported[1] || name %in% getNamespaceExports("coterie"), label = name)
    expect_true(old$exported[1] || name %in% getNamespaceInfo("coterie", "S3methods")[, 3], label = name)
    if (old$argument[1] == "") next
    now <- formals(get(name, asNamespace("coterie")))
    by_position <- seq_len(match("...", old$argument, nrow(old)))
    expect_identical(names(now)[by_position], old$argument[by_position], label = name)
    expect_true(all(old$argument %in% names(now)), label = name)
    # A choice may gain options at its end.
    for (i in which(nzchar(old$default))) {
      expect_true(startsWith(deparse1(now[[old$argument[i]]]), sub("\")$", "\"", old$default[i])), label = name)
      if (!startsWith(old$default[i], "c(")) expect_identical(deparse1(now[[old$argument[i]]]), old$default[i])
    }
    added <- vapply(now[setdiff(names(now), c(old$argument, "..."))], deparse1, character(1))
    expect_true(all(nzchar(added)), label = paste("the defaults of new arguments in", name))
  }
})

test_that("every tidier keeps its columns and their types, for saved fits and for new ones", {
  g <- igraph::set_vertex_attr(karate(), "name", value = paste0("m", 1:34))
  for (old in split(released("columns"), ~fit)) {
    method <- sub("^fit-(.*)-[0-9]+$", "\\1", old$fit[1])
    set.seed(1)
    fresh <- quietly(if (method == "spar_tree") cluster_spar_tree(g) else get(paste0("cluster_", method))(g, 2))
    for (fit in list(readRDS(test_path("fixtures", paste0(old$fit[1], ".rds"))), fresh)) {
      expect_s3_class(fit, c(paste0("coterie_", method), "coterie_fit", "communities"))
      frames <- list(tidy = tidy(fit), blocks = tidy(fit, "blocks"), augment = augment(fit), glance = glance(fit))
      for (i in seq_len(nrow(old))) {
        columns <- strsplit(old$columns[i], " ")[[1]]
        expect_identical(column_types(frames[[old$frame[i]]])[seq_along(columns)], columns, label = method)
      }
      expect_identical(
        column_types(predict(fit, data.frame("new", "m1"))),
        c("node:character", ".cluster:factor", ".probability:numeric", ".informed:logical")
      )
    }
  }
  expect_named(find_roots(g), c("node", ".cluster", "probability", "in_set"))
  expect_named(estimate_growth(g), c("alpha", "theta"))
})

test_that("the second release's saved fits show all that they showed then", {
  for (old in readRDS(test_path("fixtures", "release-2-fits.rds"))) {
    views <- release_views(old$fit)
    for (view in names(old$views)) expect_equal(views[[view]][names(old$views[[view]])], old$views[[view]])
    expect_true(all(old$summary %in% names(summary(old$fit))))
    expect_output(print(summary(old$fit)), "coterie fit")
  }
})

test_that("the second release's calls give fits with the same classes, documented fields and columns", {
  saved <- readRDS(test_path("fixtures", "release-2-fits.rds"))
  calls <- release_calls()
  documented <- c("membership", "k", "sizes", "modularity", "route", "parameters", "candidates", "counted_k", "score")
  for (name in names(saved)) {
    old <- saved[[name]]
    set.seed(1)
    fit <- quietly(calls[[name]]())
    expect_identical(class(fit), class(old$fit), label = name)
    expect_true(all(intersect(documented, names(old$fit)) %in% names(fit)), label = name)
    expect_true(all(names(old$fit$parameters) %in% names(fit$parameters)), label = name)
    expect_true(all(old$summary %in% names(summary(fit))), label = name)
    views <- release_views(fit)
    for (view in setdiff(names(old$views), "probs")) {
      expect_true(all(column_types(old$views[[view]]) %in% column_types(views[[view]])), label = paste(name, view))
    }
  }
})

test_that("the releases' fixtures are all there, byte for byte", {
  files <- rbind(released("files"), released("2-files"))
  expect_identical(unname(tools::md5sum(test_path("fixtures", files$file))), files$md5)
})
