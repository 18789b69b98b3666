# Overlapping communities: on planted graphs beside an oracle, and on real ones beside cdlib.

#' The best of cdlib's methods and settings on a graph, chosen with the truth at hand
#' @param g An igraph object.
#' @param truth Its communities, in a form that `onmi()` takes.
#' @param seconds A count: the processor time that each run is allowed.
say_best_of_cdlib <- function(g, truth, seconds = 15) {
  if (!file.exists(".build/cdlib/bin/python")) {
    return(say("cdlib is skipped: it needs micromamba to install."))
  }
  files <- file.path(withr::local_tempdir(), c("edges", "out"))
  writeBin(as.integer(t(igraph::as_edgelist(g, names = FALSE))) - 1L, files[1])
  withr::local_envvar(LD_LIBRARY_PATH = NA)
  processx::run(".build/cdlib/bin/python", c("bench/peers/overlap.py", files, seconds))
  found <- utils::read.csv(files[2])
  found$node <- igraph::as_ids(igraph::V(g))[found$node]
  runs <- split(found[!is.na(found$node), ], found$method[!is.na(found$node)])
  scores <- sort(vapply(runs, function(run) onmi(truth, run, covered = TRUE), double(1)), decreasing = TRUE)
  for (name in names(scores)[1:3]) say("  cdlib, %-28s %.3f %8.2f s", name, scores[[name]], runs[[name]]$seconds[1])
  if (anyNA(found$node)) say("  unfinished: %s", toString(found$method[is.na(found$node)]))
}

#' Our fits from several seeds: their mean overlapping NMI, after a line with the details
#' @param name A string.
#' @param draw A function that returns a list with the `graph`, its `truth`, and perhaps a `k` to give.
#' @param seeds A count.
mean_onmi <- function(name, draw, seeds) {
  runs <- vapply(seq_len(seeds), function(seed) {
    set.seed(seed)
    case <- draw()
    fit <- cluster_overlapping(case$graph, case$k)
    flat <- cluster_auto(case$graph)
    c(onmi(case$truth, fit, covered = TRUE), fit$k, fit$seconds, onmi(case$truth, flat, covered = TRUE))
  }, double(4))
  say(
    "%-40s %.3f (worst %.3f) k %5.1f %6.2f s; cluster_auto() %.3f", name, mean(runs[1, ]), min(runs[1, ]),
    mean(runs[2, ]), stats::median(runs[3, ]), mean(runs[4, ])
  )
  mean(runs[1, ])
}

own_truth <- function(g) list(graph = g, truth = g)

bench_overlap_planted <- function(seeds = 5) {
  for (overlap in c(0, 0.1, 0.5)) {
    for (mixing in c(0.1, 0.3)) {
      name <- sprintf("%.0f%% in two, %.0f%% at random", 100 * overlap, 100 * mixing)
      score <- mean_onmi(name, function() own_truth(planted_overlap(overlap, mixing)), seeds)
      oracle <- vapply(seq_len(seeds), function(seed) {
        set.seed(seed)
        g <- planted_overlap(overlap, mixing)
        onmi(g, oracle_members(g, overlap, mixing))
      }, double(1))
      say_target(sprintf("  the oracle has %.3f", mean(oracle)), score, at_least = if (overlap == 0) 0.995 else 0.95)
    }
  }
  g <- planted_overlap(0.5, 0.3)
  say_best_of_cdlib(g, g)
}

bench_overlap_other <- function(seeds = 3) {
  of_sets <- function(sets, ...) list(graph = affiliation_graph(sets, ...), truth = sets)
  cases <- list(
    "every node in two" = function() own_truth(sample_overlapping(3000, 60, 1)),
    "30% in four" = function() own_truth(sample_overlapping(3000, 60, 0.3, memberships = 4, mean_degree = 30)),
    "30% in two, degrees by a power law" = function() {
      own_truth(sample_overlapping(3000, 60, 0.3, 0.2, degree_weights = pmin(stats::runif(3000)^-0.5, 10)))
    },
    "80 random sets of 15 to 80" = function() of_sets(lapply(sample(15:80, 80, TRUE), sample, x = 2000), 0.3, 0.001),
    "two of 200 that share 150" = function() of_sets(list(1:200, 51:250), 0.3, 0.005),
    "two of 40, each inside one of 200" = function() of_sets(list(1:200, 1:40, 201:400, 201:240), 0.25, 0.005),
    "a chain of 6-cliques" = function() of_sets(lapply(0:19, function(i) 5 * i + 1:6), 1),
    "LFR, mixing 0.3" = function() own_truth(sample_lfr(3000, 0.3)),
    "LFR, mixing 0.6" = function() own_truth(sample_lfr(3000, 0.6))
  )
  for (name in names(cases)) mean_onmi(name, cases[[name]], seeds)
  found <- vapply(seq_len(60), function(seed) {
    set.seed(seed)
    n <- sample(c(30, 100, 300, 1000), 1)
    edges <- n * sample(c(2, 4, 7), 1)
    g <- if (seed %% 2 == 0) igraph::sample_gnm(n, edges) else igraph::sample_fitness_pl(n, edges, 2.5)
    length(cluster_overlapping(g))
  }, integer(1))
  say("%d of %d random graphs get one community", sum(found == 1), length(found))
}

bench_overlap_real <- function(seeds = 10) {
  if (!has_real_data()) {
    return()
  }
  targets <- c(fb_ego_348 = 0.32, fb_ego_1912 = 0.3, collins_complexes = 0.37)
  for (name in names(targets)) {
    network <- overlapping_network(name)
    mean_onmi(paste(name, "without k"), function() network[c("graph", "truth")], seeds)
    say_target("  with k", mean_onmi(paste(name, "with k"), function() network, seeds), at_least = targets[[name]])
    say_best_of_cdlib(network$graph, network$truth)
  }
}

bench_overlap_speed <- function() {
  if (!has_real_data()) {
    return()
  }
  network <- labelled_network("com_dblp")
  graph <- as_coterie_graph(network$graph)
  methods <- list(auto = cluster_auto, overlapping = cluster_overlapping)
  timings <- lapply(methods, function(method) measure(function() method(graph)))
  for (name in names(timings)) {
    fit <- timings[[name]]$value
    score <- onmi(unname(network$truth), fit, covered = TRUE)
    say("com_dblp, cluster_%-12s %6.2f s, k %d, overlapping NMI %.3f", name, timings[[name]]$seconds, fit$k, score)
  }
  say_target("time over that of cluster_auto()", timings$overlapping$seconds / timings$auto$seconds, at_most = 5)
}
