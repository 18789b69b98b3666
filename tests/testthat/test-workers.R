skip_on_cran()
skip_if_not_installed("future")

local_plan <- function(..., envir = parent.frame()) {
  withr::local_envvar(R_LIBS = paste(.libPaths(), collapse = .Platform$path.sep), .local_envir = envir)
  withr::defer(future::plan(future::sequential), envir)
  future::plan(...)
}

local_cluster <- function(workers, envir = parent.frame()) {
  cluster <- parallel::makePSOCKcluster(workers)
  # A worker ends when its connection does. stopCluster() would fail on one that is dead.
  withr::defer(for (node in cluster) try(close(node$con), silent = TRUE), envir)
  parallel::clusterCall(cluster, eval, call(".libPaths", .libPaths()))
  local_plan(future::cluster, workers = cluster, envir = envir)
  cluster
}

# Evaluates `action` in every worker of `cluster`, whenever it is about to make its share of a pass.
before_each_share <- function(cluster, action) {
  parallel::clusterCall(cluster, eval, bquote(
    trace("run_engine", quote(.(action)), print = FALSE, where = asNamespace("coterie"))
  ))
}

withr::local_options(coterie.fewest_ends_to_send = 0, .local_envir = environment())
set.seed(1)
graph <- store_setting(1500)
store <- local_store(graph, shards = 7, envir = teardown_env())
fits <- streamed_fits(3)

test_that("every pass gives the same from three shares", {
  expect_length(share_shards(store$shards, 3), 3)
  local_cluster(3)
  for (name in setdiff(names(fits), c("laplacian", "adjacency", "regularized", "pl"))) {
    expect_identical(fits[[name]](store, distributed = TRUE), fits[[name]](graph), label = name)
  }
})

test_that("workers give the fit from memory with direction, and with two modes", {
  local_cluster(2)
  heavier <- function(a, b) stats::rlnorm(length(a), a == b)
  directed <- cycle_setting(600, 9000, turned = 0.9, weights = heavier, output = "graph")
  for (x in list(directed, two_mode_setting(output = "graph"))) {
    stored <- local_store(x, shards = 3)
    for (fit in fits[c("sampled_pl", "predictive")]) expect_identical(fit(stored, distributed = TRUE), fit(x))
  }
})

test_that("multisession gives the fit from memory", {
  local_plan(future::multisession, workers = 2)
  for (fit in fits[c("regularized", "pl", "predictive")]) expect_identical(fit(store, distributed = TRUE), fit(graph))
})

test_that("a batch scheduler gives the fit from memory", {
  skip_if_not_installed("future.batchtools")
  withr::local_dir(withr::local_tempdir())
  local_plan(future.batchtools::batchtools_local)
  fit <- function(x, ...) seeded(cluster_predictive(x, 3, sampling = "uniform", refine = 1, ...))
  expect_identical(fit(store, distributed = TRUE), fit(graph))
})

test_that("shares cover the shards once, in order", {
  set.seed(2)
  for (workers in c(1, 2, 5, 40, Inf)) {
    shards <- list(nodes = sample(100, 20), ends = c(0, sample(1e4, 18), 1e6))
    shares <- share_shards(shards, workers)
    expect_identical(unlist(lapply(shares, function(share) share[1]:share[2])), 1:20)
    expect_lte(length(shares), workers)
  }
})

test_that("a worker killed in a pass leads to the right fit or an error", {
  skip_on_os("windows")
  cluster <- local_cluster(2)
  marker <- withr::local_tempfile()
  before_each_share(cluster[2], bquote(if (..2 == "sum blocks" && dir.create(.(marker), FALSE)) {
    tools::pskill(Sys.getpid(), tools::SIGKILL)
  }))
  # Whether a dead worker is started again depends on the release of future.
  result <- tryCatch(fits$predictive(store, distributed = TRUE), coterie_error = conditionMessage)
  expect_true(dir.exists(marker))
  if (is.list(result)) expect_identical(result, fits$predictive(graph)) else expect_match(result, "The worker for")
})

test_that("a share whose process died is made again, but only once", {
  skip_on_os("windows")
  local_plan(future::multicore, workers = 2)
  skip_if_not(future::supportsMulticore())
  marker <- withr::local_tempfile()
  die_when <- function(condition) {
    action <- bquote(if (Sys.getpid() != .(Sys.getpid()) && .(condition)) tools::pskill(Sys.getpid(), tools::SIGKILL))
    suppressMessages(trace("serve_share", action, print = FALSE, where = asNamespace("coterie")))
  }
  withr::defer(suppressMessages(untrace("serve_share", where = asNamespace("coterie"))))
  die_when(bquote(dir.create(.(marker), FALSE)))
  expect_identical(suppressWarnings(fits$predictive(store, distributed = TRUE)), fits$predictive(graph))
  expect_true(dir.exists(marker))
  die_when(TRUE)
  expect_refusal(suppressWarnings(fits$predictive(store, distributed = TRUE)), "The worker for shards")
})

test_that("a worker that cannot read its shard names it", {
  own <- local_store(graph, shards = 2)
  path <- own$shards$path[length(own$shards$path)]
  before_each_share(local_cluster(1), bquote(unlink(.(path))))
  expect_refusal(cluster_predictive(own, 3, distributed = TRUE), basename(path))
})

test_that("workers need a store, and the same release", {
  expect_refusal(cluster_pl(karate(), 2, distributed = TRUE), "needs a graph store")
  expect_refusal(serve_share(list(build = "coterie 0.0.1")), "coterie 0.0.1")
})

test_that("workers on another kind of processor are refused", {
  expect_refusal(serve_share(list(build = sub(R.version$arch, "sparc", build_name(), fixed = TRUE))), "sparc")
})

test_that("workers share their machine's cores", {
  seen <- function(workers) {
    cluster <- local_cluster(workers)
    parallel::clusterEvalQ(cluster, options(mc.cores = 1))
    record <- withr::local_tempfile()
    before_each_share(
      cluster, bquote(if (..2 != "cluster the sample") cat(threads, "\n", file = .(record), append = TRUE))
    )
    withr::with_options(list(coterie.threads = NULL), fits$predictive(store, distributed = TRUE))
    unique(scan(record, quiet = TRUE))
  }
  cores <- withr::with_options(list(coterie.threads = NULL), resolve_threads(NULL))
  expect_equal(seen(1), cores)
  expect_equal(seen(2), max(usable_cores_cpp() %/% 2, 1))
})

test_that("a pass runs whatever limit on globals the plan was made with", {
  withr::local_options(future.globals.maxSize = 1000)
  local_cluster(1)
  expect_identical(fits$predictive(store, distributed = TRUE), fits$predictive(graph))
})

test_that("an interrupt in a worker stops the fit, and is not tried again", {
  skip_if_not_installed("future", "1.40.0")
  record <- withr::local_tempfile()
  before_each_share(local_cluster(1), bquote({
    cat("pass\n", file = .(record), append = TRUE)
    rlang::interrupt()
  }))
  expect_identical(
    tryCatch(fits$predictive(store, distributed = TRUE), interrupt = function(signal) "stopped"), "stopped"
  )
  expect_length(readLines(record), 1)
})

test_that("workers give the streamed search's fit, and a brief posterior", {
  local_cluster(2)
  own <- local_store(sample_lfr(1000, 0.2, max_degree = 50, size_range = c(20, 60)), shards = 3)
  expect_identical(seeded(cluster_multilevel(own, distributed = TRUE)), seeded(cluster_multilevel(own, memory = 1)))
  withr::local_options(coterie.most_described = 10)
  expect_identical(fits$sampled_predictive(store, distributed = TRUE), fits$sampled_predictive(graph))
})

test_that("a small store sends only its first pass", {
  withr::local_options(coterie.fewest_ends_to_send = NULL)
  record <- withr::local_tempfile()
  before_each_share(local_cluster(1), bquote(cat("pass\n", file = .(record), append = TRUE)))
  expect_identical(fits$pl(store, distributed = TRUE), fits$pl(graph))
  expect_length(readLines(record), 1)
})
