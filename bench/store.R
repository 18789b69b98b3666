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
}

#' Fit a store on socket workers of one thread each, in a new process
#' @param dir A string: a store with planted labels.
#' @param workers A count.
#' @param job A function of the store.
#' @return A list: the fit's `seconds` and `error`, and the `bytes` for each node that it added to the main process.
on_workers <- function(dir, workers, job) {
  environment(job) <- globalenv()
  run <- function(dir, workers, job) {
    future::plan(future::cluster, workers = parallelly::makeClusterPSOCK(workers, rscript_libs = .libPaths()))
    ready <- replicate(workers, future::future(options(coterie.threads = 1), packages = "coterie"), simplify = FALSE)
    future::value(ready)
    status <- function(field) {
      1024 * as.double(gsub("\\D", "", grep(field, readLines("/proc/self/status"), value = TRUE)))
    }
    store <- open_graph_store(dir)
    gc()
    writeLines("5", "/proc/self/clear_refs")
    before <- status("VmRSS")
    fit <- job(store)
    list(seconds = fit$seconds, bytes = (status("VmHWM") - before) / fit$vcount, labels = fit$membership)
  }
  in_new_process(run, dir, workers, job)$value
}

#' Write a generated graph as a store, from a new process, and return its true labels
#' @param dir A string.
#' @param draw A function that returns a `coterie_graph`.
write_drawn <- function(dir, draw) {
  environment(draw) <- globalenv()
  in_new_process(dir = dir, draw = draw, function(dir, draw) {
    graph <- draw()
    truth <- graph$planted
    graph["planted"] <- list(NULL)
    write_graph_store(graph, dir, overwrite = TRUE)
    truth
  })$value
}

# It needs Linux, and 12 GB of memory to draw the graph.
bench_workers <- function() {
  dir <- withr::local_tempdir()
  truth <- write_drawn(dir, function() sample_blocks(rep(2e6, 10), 1 + diag(9, 10), mean_degree = 40, output = "graph"))
  job <- function(store) cluster_predictive(store, 10, distributed = TRUE)
  # The runs take turns, so that a change in the machine's speed falls on both.
  runs <- lapply(rep(1:2, 3), on_workers, dir = dir, job = job)
  seconds <- matrix(vapply(runs, `[[`, double(1), "seconds"), 2)
  for (workers in 1:2) {
    timing <- list(seconds = stats::median(seconds[workers, ]), value = runs[[workers]]$labels)
    say_timing(paste("20M nodes, 400M edges, workers:", workers), timing, truth)
  }
  ratios <- seconds[1, ] / seconds[2, ]
  say_target(sprintf("times as fast (%.2f to %.2f)", min(ratios), max(ratios)), stats::median(ratios), at_least = 1.7)
  say_target("bytes a node in the main process", runs[[2]]$bytes, at_most = 25)
}

bench_round_trips <- function() {
  store <- write_graph_store(sparse_setting(3e5, 10, 0.1, output = "graph"), withr::local_tempdir())
  cluster <- parallelly::makeClusterPSOCK(2, rscript_libs = .libPaths())
  withr::defer(parallel::stopCluster(cluster))
  withr::defer(future::plan(future::sequential))
  future::plan(future::cluster, workers = cluster)
  local <- measure(function() cluster_pl(store, 3))
  shared <- measure(function() cluster_pl(store, 3, distributed = TRUE))
  withr::local_options(coterie.fewest_ends_to_send = 0)
  every <- measure(function() cluster_pl(store, 3, distributed = TRUE), times = 1)
  say_timing("cluster_pl from a store of 300,000 nodes", local, planted_labels(store))
  say_timing(paste("on two workers, future", utils::packageVersion("future")), shared, planted_labels(store))
  say_timing("the same, if every pass were sent", every, planted_labels(store))
  say_target("times the local time", shared$seconds / local$seconds, at_most = 3)
}

bench_streamed_search <- function() {
  dir <- withr::local_tempdir()
  truth <- write_drawn(dir, function() sample_lfr(1e7, 0.5, output = "graph"))
  run <- in_new_process(function(dir) cluster_auto(open_graph_store(dir))$membership, dir)
  say("cluster_auto on a store of LFR, 10M nodes, 100M edges: %.0f s, k = %d", run$seconds, max(run$value))
  say_target("peak GB", run$peak, at_most = 2)
  say_target("AMI", ami(truth, run$value), at_least = 0.95)
}

# What streaming costs where the communities are less clear.
bench_streamed_errors <- function() {
  networks <- lapply(c("LFR, 100,000 nodes, mixing 0.7" = 0.7), function(mixing) {
    g <- sample_lfr(1e5, mixing)
    list(graph = g, truth = planted_labels(g))
  })
  real <- if (has_real_data()) c("com_dblp", "facebook_pages", "twitch")
  networks <- c(networks, sapply(real, labelled_network, simplify = FALSE))
  for (name in names(networks)) {
    store <- suppressMessages(write_graph_store(networks[[name]]$graph, withr::local_tempdir()))
    cell <- function(memory) {
      runs_cell(over_seeds(function() cluster_multilevel(store, memory = memory), 1), networks[[name]]$truth)
    }
    say("%-32s streamed %s   loaded %s", name, cell(1e6), cell(Inf))
  }
}
