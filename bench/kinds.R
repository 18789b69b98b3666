# Direction and two modes. Cells are as in multilevel.R.

kind_fits <- paste0("cluster_", c("auto", "multilevel", "spectral", "pl", "bp", "predictive"))

#' Print the mean error of each method with k given, and return them
#' @param name A string.
#' @param network A list: a `graph`, and the `truth` of its nodes.
#' @param k A count.
#' @param ... Arguments for every fit.
kind_errors <- function(name, network, k, ...) {
  errors <- vapply(kind_fits, function(method) {
    runs <- over_seeds(function() get(method)(network$graph, k, ...), 5)
    mean(seed_scores(runs, network$truth, misclustering))
  }, double(1))
  say("%-34s %s", name, paste(sub("cluster_", "", kind_fits), sprintf("%.3f", errors), collapse = "  "))
  errors
}

#' Print `cluster_auto()` with no k beside Leiden, which drops direction and modes, and return our mean AMI
#' @inheritParams kind_errors
kind_ami <- function(name, network, ...) {
  runs <- over_seeds(function() cluster_auto(network$graph, ...))
  leiden <- run_peer("leiden", as.igraph(suppressMessages(as_coterie_graph(network$graph))), 10)
  say("%-34s %-36s Leiden %s", paste0(name, ", no k"), runs_cell(runs, network$truth), runs_cell(leiden, network$truth))
  mean(seed_scores(runs, network$truth))
}

bench_direction <- function() {
  g <- cycle_setting()
  cycle <- list(graph = g, truth = planted_labels(g))
  say_target("error", kind_errors("cycle", cycle, 3, directed = TRUE)[1], at_most = 0.085)
  say_target("mean AMI", kind_ami("cycle", cycle, directed = TRUE), at_least = 0.65)
  counts <- vapply(kind_noise("directed", 5000, c(4, 10, 30)), function(g) {
    c(length(suppressWarnings(cluster_auto(g))), length(cluster_multilevel(g)))
  }, integer(2))
  say_target("the most communities in 9 random graphs", max(counts), at_most = 1)
  if (!has_real_data()) {
    return()
  }
  for (name in c("drosophila_right", "email_eu_core_directed", "polblogs")) {
    network <- kind_network(name)
    k <- length(unique(network$truth))
    kept <- kind_errors(name, network, k, directed = TRUE)
    dropped <- kind_errors("with direction dropped", network, k, directed = FALSE)
    if (name == "drosophila_right") say_target("error", kept[1], at_most = 0.27)
    say_target("the most that direction adds to an error", round(max(kept - dropped), 3), at_most = 0.02)
    kind_ami(name, network, directed = TRUE)
  }
}

bench_modes <- function() {
  counts <- vapply(kind_noise("two-mode", 4000, c(4, 10, 30)), function(g) {
    c(length(suppressWarnings(cluster_auto(g))) / 2, length(cluster_multilevel(g)))
  }, double(2))
  say_target("the most communities of a mode in 9 random graphs", max(counts), at_most = 1)
  if (!has_real_data()) {
    return()
  }
  classic <- kind_network("classic3")
  senate <- kind_network("senate_109")
  say_target("error", kind_errors("classic3", classic, 3, bipartite = TRUE)[1], at_most = 0.02)
  say_target("mean AMI", kind_ami("classic3", classic, bipartite = TRUE), at_least = 0.88)
  say_target("error", kind_errors("senate_109", senate, 2, bipartite = TRUE)[1], at_most = 0.04)
  kind_ami("senate_109", senate, bipartite = TRUE)
}

# blockmodels tries every count up to the one asked for, and holds the table densely, so it gets a part of classic3.
bench_modes_peer <- function(documents = 1500, words = 1500) {
  if (!has_real_data()) {
    return()
  }
  classic <- kind_network("classic3")
  known <- !is.na(classic$truth)
  rows <- sample(which(known), documents)
  table <- igraph::as_adjacency_matrix(classic$graph)[rows, !known]
  table <- as.matrix(table[, order(-Matrix::colSums(table))[seq_len(words)]])
  peer <- measure(times = 1, function() {
    model <- blockmodels::BM_bernoulli(
      "LBM", table, verbosity = 0, plotting = "", explore_min = 6, explore_max = 6, ncores = 2
    )
    model$estimate()
    # It divides each count between the modes as it likes, so it is given the best of its fits.
    found <- lapply(model$memberships[-1], function(fit) max.col(fit$Z1))
    found[[which.min(vapply(found, misclustering, double(1), truth = classic$truth[rows]))]]
  })
  ours <- measure(function() cluster_auto(table, 3, bipartite = TRUE)$membership[seq_len(documents)])
  say_timing(paste("blockmodels", utils::packageVersion("blockmodels")), peer, classic$truth[rows])
  say_timing("cluster_auto", ours, classic$truth[rows])
  say_target("times as fast", peer$seconds / ours$seconds, at_least = 100)
}

bench_kinds_speed <- function() {
  jobs <- list(
    "cluster_auto, no k" = function(x) cluster_auto(x), cluster_auto = function(x) cluster_auto(x, 3),
    cluster_multilevel = function(x) cluster_multilevel(x), cluster_spectral = function(x) cluster_spectral(x, 3),
    cluster_pl = function(x) cluster_pl(x, 3), cluster_bp = function(x) cluster_bp(x, 3),
    cluster_predictive = function(x) cluster_predictive(x, 3)
  )
  draw <- function(sizes, ...) sample_blocks(sizes, 1 + diag(9, 3), mean_degree = 10, output = "graph", ...)
  graphs <- list(
    undirected = draw(rep(333334, 3)), directed = draw(rep(333334, 3), directed = TRUE),
    "two-mode" = draw(rep(166667, 3), bipartite = TRUE)
  )
  for (job in names(jobs)) {
    timings <- lapply(graphs, function(x) measure(function() suppressWarnings(jobs[[job]](x)), times = 3))
    held <- vapply(graphs, function(x) as.double(utils::object.size(x)) / 1e6, double(1))
    peaks <- held + vapply(graphs, peak_memory, double(1), job = jobs[[job]])
    for (kind in names(graphs)) {
      first <- seq_len(5e5)
      error <- misclustering(graphs[[kind]]$planted[first], timings[[kind]]$value$membership[first])
      say("%-20s %-12s %6.2f s %5.0f MB   error %.4f", job, kind, timings[[kind]]$seconds, peaks[[kind]], error)
    }
    seconds <- vapply(timings, `[[`, double(1), "seconds")
    say_target("times the time", max(seconds[-1]) / seconds[1], at_most = 2)
    say_target("times the memory", max(peaks[-1]) / peaks[1], at_most = 2)
  }
}
