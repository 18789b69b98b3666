draw <- function(threads, failing = 0) {
  set.seed(1)
  engine(probe_tasks_cpp, 64, 5000, 10, failing, threads = threads)
}

test_that("each task has its own uniform stream, the same on any number of threads", {
  drawn <- draw(1)
  expect_identical(draw(2), drawn)
  expect_gt(chisq.test(tabulate(drawn + 1))$p.value, 0.001)
  expect_lt(max(abs(cor(drawn)[upper.tri(diag(64))])), 5 / sqrt(5000))
})

test_that("an exception in a worker becomes a coterie_error, and the engine carries on", {
  for (task in c(1, 33, 64)) expect_refusal(draw(2, task), paste("Task", task, "failed."))
  expect_identical(dim(draw(2)), c(5000L, 64L))
})

test_that("one seed gives the identical result on 1 and 2 threads, and in both builds", {
  drawn <- lapply(1:2, function(threads) {
    set.seed(1)
    weights <- rexp(60000)
    probs <- matrix(1, 3, 3) + diag(8, 3)
    sample_blocks(rep(20000, 3), probs, degree_weights = weights, mean_degree = 12, threads = threads, output = "graph")
  })
  expect_identical(drawn[[1]], drawn[[2]])
  x <- drawn[[1]]
  for (method in list(cluster_pl, cluster_spectral)) {
    fit <- seeded(method(x, 3, threads = 1))
    expect_true(identical(seeded(method(x, 3, threads = 2)), fit))
    withr::with_options(list(coterie.simd = FALSE), expect_identical(seeded(method(x, 3))$membership, fit$membership))
  }
})

test_that("a forked process gives the same fit", {
  skip_on_os("windows")
  set.seed(1)
  x <- sparse_setting(30000, 10, 0.1)
  fit <- seeded(cluster_pl(x, 3))
  forked <- parallel::mclapply(1:2, function(i) seeded(cluster_pl(x, 3)), mc.cores = 2)
  expect_true(identical(forked, list(fit, fit)))
})

test_that("only random steps advance R's generator", {
  set.seed(1)
  before <- .Random.seed
  as_coterie_graph(karate())
  expect_identical(.Random.seed, before)
  cluster_spectral(karate(), 2)
  expect_false(identical(.Random.seed, before))
})

test_that("the number of threads comes from the argument, then the option, within check's limit", {
  withr::local_envvar(`_R_CHECK_LIMIT_CORES_` = NA, `_R_CHECK_PACKAGE_NAME_` = NA)
  withr::local_options(coterie.threads = 5)
  expect_identical(c(resolve_threads(NULL), resolve_threads(3)), c(5L, 3L))
  expect_refusal(resolve_threads(0), "`threads` must be a whole number")
  withr::local_envvar(`_R_CHECK_LIMIT_CORES_` = "TRUE")
  expect_identical(resolve_threads(8), 2L)
})

# The eigensolver never converges on a long ring, so these fits take their full course.
test_that("long work reports progress, and stops when the report throws", {
  ring <- as_coterie_graph(igraph::make_ring(2e5))
  stages <- character()
  settings <- list(threads = 2L, seed = 1, simd = TRUE, fits_in_memory = function(...) TRUE, draw_seed = draw_seed)
  settings$report <- function(stage, done) {
    stages <<- c(stages, stage)
    rlang::abort("stop here", class = "halt")
  }
  expect_error(spectral_cpp(settings, ring, 4, list(method = "laplacian")), class = "halt")
  expect_identical(stages, "Finding eigenvectors")
})

test_that("a progress bar shows after the delay, unless it is turned off", {
  withr::local_options(cli.progress_show_after = 0, cli.dynamic = FALSE, coterie.progress = NULL)
  slow <- function() run_engine(function(settings) settings$report("Counting", 0.5), threads = 1L)
  expect_match(paste(capture_messages(slow()), collapse = ""), "Counting.*50%")
  withr::local_options(coterie.progress = FALSE)
  expect_silent(slow())
})

test_that("a job that cannot fit is refused with an estimate", {
  withr::local_options(coterie.memory = 1e9)
  expect_refusal(sample_blocks(1e6, 0.5), "of memory, and the limit is 1 GB")
  withr::local_options(coterie.memory = 1000)
  expect_refusal(cluster_spectral(karate(), 2), "needs about")
})

test_that("no export masks a name of the packages that users load beside it", {
  ours <- setdiff(getNamespaceExports("coterie"), c("tidy", "glance", "augment", "membership", "as.igraph"))
  theirs <- unlist(lapply(c("igraph", "Matrix", "generics"), getNamespaceExports))
  # A call that is meant for igraph's function of this name still reaches it.
  expect_identical(intersect(ours, theirs), "predict_edges")
  ring <- igraph::make_ring(8)
  theirs <- with_seed(1, igraph::predict_edges(ring, num.samples = 20))
  expect_identical(with_seed(1, predict_edges(ring, num.samples = 20))$prob, theirs$prob)
  expect_identical(with_seed(1, predict_edges(num.samples = 20, graph = ring))$prob, theirs$prob)
  expect_refusal(predict_edges(ring, cluster_degrees(karate(), 2)), "`fit` must be a fit")
})

test_that("a misspelt option or choice is an error, and not ignored", {
  graph <- as_coterie_graph(karate())
  expect_refusal(engine(spectral_cpp, graph, 2, list(method = "adjacency", dim = 2)), "no option `dim`")
  expect_refusal(engine(spectral_cpp, graph, 2, list(method = "adjacent")), "no method \"adjacent\"")
})
