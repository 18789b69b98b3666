# Graph stores, and passes on workers.

bench_store <- function() {
  dir <- tempfile()
  on.exit(unlink(dir, recursive = TRUE))
  compare <- function(name, graph, fit) {
    store <- write_graph_store(graph, dir, overwrite = TRUE)
    memory <- measure(function() fit(graph))
    stored <- measure(function() fit(store))
    say_timing(paste0(name, ", in memory"), memory, planted_labels(graph))
    say_timing(paste0(name, ", from a store"), stored, planted_labels(graph))
    say_target("times as long", stored$seconds / memory$seconds, at_most = 1.5)
  }
  sparse <- sparse_setting(1e6, 10, 0.1, output = "graph")
  compare("cluster_pl, n = 1M", sparse, function(x) cluster_pl(x, 3))
  compare("cluster_spectral, n = 1M", sparse, function(x) cluster_spectral(x, 3))
  compare("cluster_predictive, n = 1M", sparse, function(x) cluster_predictive(x, 3))
  compare("cluster_auto, lean, n = 1M", sparse, function(x) cluster_auto(x, 3, memory = 2e8))
  dense <- dense_setting(50000, 15, output = "graph")
  compare("cluster_predictive, dense", dense, function(x) cluster_predictive(x, 15))
  wide <- sample_blocks(rep(2e5, 10), matrix(1, 10, 10) + diag(9, 10), mean_degree = 40, output = "graph")
  compare("cluster_predictive, 40M edges", wide, function(x) cluster_predictive(x, 10))
  compare("cluster_pl, n = 5M", sparse_setting(5e6, 10, 0.1, output = "graph"), function(x) cluster_pl(x, 3))
}

#' Write the edges of a block model with equal communities, ten million to a file
#' @param dir A string.
#' @param n,edges,k Counts.
#' @param beta A number: the chance of an edge between communities, over that within.
#' @return The true labels of the ids 1 to `n`.
write_edge_parts <- function(dir, n, edges, k, beta) {
  ids <- sample.int(n)
  size <- n / k
  for (part in seq_len(edges / 1e7)) {
    from <- sample.int(n, 1e7, replace = TRUE)
    shift <- sample.int(k, 1e7, replace = TRUE, prob = c(1, rep(beta, k - 1))) - 1
    to <- ((from - 1) %/% size + shift) %% k * size + sample.int(size, 1e7, replace = TRUE)
    data.table::fwrite(list(from = ids[from], to = ids[to]), file.path(dir, sprintf("part-%03d.csv", part)))
  }
  replace(integer(n), ids, rep(seq_len(k), each = size))
}

#' Run a job in a new R process
#' @param job A function.
#' @param ... Its arguments.
#' @return A list: its `value`, its `seconds`, and the `peak` resident memory of the whole process, in GB.
in_new_process <- function(job, ...) {
  environment(job) <- globalenv()
  callr::r(args = list(job, ...), function(job, ...) {
    library(coterie)
    options(coterie.threads = 2, coterie.progress = FALSE)
    set.seed(1)
    seconds <- system.time(value <- suppressMessages(job(...)))[["elapsed"]]
    peak <- grep("VmHWM", readLines("/proc/self/status"), value = TRUE)
    list(value = value, seconds = seconds, peak = as.double(gsub("\\D", "", peak)) * 1024 / 1e9)
  })
}

# It needs Linux, and 17 GB of disk in the temporary folder.
bench_store_largest <- function() {
  work <- tempfile()
  dir.create(work)
  on.exit(unlink(work, recursive = TRUE))
  free <- as.double(utils::tail(system2("df", c("-k", "--output=avail", shQuote(work)), stdout = TRUE), 1)) * 1024
  if (free < 18e9) {
    return(say("Skipped: it needs 18 GB of free disk."))
  }
  truth <- write_edge_parts(work, 2e7, 4e8, 10, 0.1)
  parts <- list.files(work, full.names = TRUE)
  dir <- file.path(work, "store")
  say_timing("data.table::fread of the files, one by one", measure(times = 1, function() {
    for (part in parts) data.table::fread(part, nThread = 2, showProgress = FALSE)
  }))
  written <- in_new_process(function(parts, dir) write_graph_store(parts, dir), parts, dir)
  unlink(parts)
  say_timing("write_graph_store, 20M nodes, 400M edges", written)
  say_target("peak GB", written$peak, at_most = 2)

  fitted <- in_new_process(function(dir) augment(cluster_predictive(open_graph_store(dir), 10))$.cluster, dir)
  say_timing("cluster_predictive and augment", fitted, truth)
  say_target("peak GB", fitted$peak, at_most = 2)
  say_target("error", misclustering(truth, fitted$value), at_most = 0.01)
  compare_workers(dir, truth)
}

#' @param dir A string: a store.
#' @param truth A vector of its true labels.
compare_workers <- function(dir, truth) {
  fit <- function(dir, workers, time_stages) {
    future::plan(future::cluster, workers = parallelly::makeClusterPSOCK(workers, rscript_libs = .libPaths()))
    ready <- replicate(workers, future::future(options(coterie.threads = 1), packages = "coterie"), simplify = FALSE)
    future::value(ready)
    store <- open_graph_store(dir)
    time_stages(function() cluster_predictive(store, 10, distributed = TRUE)$membership)
  }
  # The runs take turns, so that a change in the machine's speed falls on both.
  seconds <- replicate(3, simplify = "array", sapply(1:2, function(workers) {
    run <- in_new_process(fit, dir, workers, time_stages)$value
    say_stages(sprintf("%d one-thread workers, error %.5f", workers, misclustering(truth, run$value)), run$seconds)
    sum(run$seconds)
  }))
  say_target("times as fast", stats::median(seconds[1, ] / seconds[2, ]), at_least = 1.5)
}
