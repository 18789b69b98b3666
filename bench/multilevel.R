# Any number of communities: cluster_multilevel() and cluster_auto() without k, beside Leiden, PLM and graph-tool.
# A cell is the mean AMI of the seeds, the worst in brackets, the median k and the median time.

bench_multilevel <- function() {
  g <- sample_lfr(1e6, 0.5)
  truth <- planted_labels(g)
  runs <- list(
    evidence = over_seeds(function() cluster_multilevel(g)),
    modularity = over_seeds(function() cluster_multilevel(g, objective = "modularity")),
    auto = over_seeds(function() cluster_auto(g)),
    plm = run_peer("plm", g, 3), leiden = run_peer("leiden", g, 1)
  )
  say("LFR with 1M nodes and 10M edges, mixing 0.5, from an igraph object")
  for (name in names(runs)) say("%-12s %s", name, runs_cell(runs[[name]], truth))
  speedup <- function(ours, peer) c(runs[[peer]]$seconds, NA)[1] / runs[[ours]]$seconds
  for (ours in c("evidence", "modularity")) {
    say_target(paste(ours, "- times as fast as Leiden"), speedup(ours, "leiden"), at_least = 8)
  }
  say_target("cluster_auto - times as fast as Leiden", speedup("auto", "leiden"), at_least = 3)
  say_target("the worst AMI of the evidence", min(seed_scores(runs$evidence, truth)), at_least = 0.98)
  modularities <- function(runs) seed_scores(runs, truth, function(truth, labels) igraph::modularity(g, labels))
  say_target(
    "Leiden's modularity less our lowest", mean(modularities(runs$leiden)) - min(modularities(runs$modularity)),
    at_most = 0.001
  )
  graph <- as_coterie_graph(g)
  say_timing("cluster_multilevel, from a coterie_graph", measure(function() cluster_multilevel(graph), times = 3))
  for (job in list(function(x) cluster_multilevel(x), function(x) cluster_multilevel(x, objective = "modularity"))) {
    say_target("bytes an edge beyond the graph", 1e6 * peak_memory(graph, job) / igraph::ecount(g), at_most = 40)
  }
}

# The runs take turns, so that a change in the machine's speed falls on all. PLM's time leaves out building its graph.
bench_plm <- function(rounds = 5) {
  g <- sample_lfr(1e6, 0.5)
  graph <- as_coterie_graph(g)
  seconds <- replicate(rounds, c(
    "from an igraph object" = over_seeds(function() cluster_multilevel(g), 1)$seconds,
    PLM = c(run_peer("plm", g, 1)$seconds, NA)[1],
    "from a coterie_graph" = over_seeds(function() cluster_multilevel(graph), 1)$seconds
  ))
  say("PLM %.1f s", stats::median(seconds["PLM", ]))
  for (ours in setdiff(rownames(seconds), "PLM")) {
    name <- sprintf("%s, %.1f s: times as fast", ours, stats::median(seconds[ours, ]))
    say_target(name, stats::median(seconds["PLM", ] / seconds[ours, ]), at_least = 3)
  }
}

bench_unknown_k <- function() {
  if (!has_real_data()) {
    return()
  }
  say("%-22s %-36s %-36s %-36s %s", "", "cluster_auto", "Leiden", "PLM", "graph-tool")
  rows <- vapply(labelled_networks(), function(name) {
    network <- labelled_network(name)
    g <- network$graph
    runs <- list(
      over_seeds(function() cluster_auto(g)), run_peer("leiden", g, 10), run_peer("plm", g, 10),
      if (igraph::ecount(g) < 1e5) run_peer("graph_tool", g, 3)
    )
    say("%-22s %s", name, paste(sprintf("%-36s", vapply(runs, runs_cell, "", network$truth)), collapse = " "))
    c(
      lead = mean(seed_scores(runs[[1]], network$truth)) - mean(seed_scores(runs[[2]], network$truth)),
      slowdown = if (igraph::ecount(g) > 40000) runs[[1]]$seconds / c(runs[[2]]$seconds, NA)[1] else 0
    )
  }, double(2))
  say_target("mean AMI above Leiden's", mean(rows["lead", ]), at_least = 0.04)
  say_target("the median", stats::median(rows["lead", ]), at_least = 0.02)
  say_target("the least", min(rows["lead", ]), at_least = -0.04)
  say_target("most times Leiden's time, above 40,000 edges", max(rows["slowdown", ]), at_most = 10)
}

bench_many_communities <- function() {
  report <- function(name, g, truth, target, job = function() cluster_auto(g)) {
    runs <- over_seeds(job)
    say("%-28s %-36s Leiden %s", name, runs_cell(runs, truth), runs_cell(run_peer("leiden", g, 3), truth))
    say_target("the worst AMI", min(seed_scores(runs, truth)), at_least = target)
  }
  for (case in list(c(0.5, 0.995), c(0.7, 0.98))) {
    g <- sample_lfr(1e5, case[1])
    report(paste("LFR, 100,000, mixing", case[1]), g, planted_labels(g), case[2])
  }
  report("a ring of 500 cliques", clique_ring(500, 6), rep(1:500, each = 6), 1 - 1e-9)
  report("shared neighbours", shared_neighbor_graph(), rep(1:4, each = 300), 1 - 1e-9)
  counts <- vapply(noise_graphs(5000, c(3, 10, 30), seeds = 10), function(g) {
    c(length(suppressWarnings(cluster_auto(g))), length(cluster_multilevel(g)))
  }, integer(2))
  say_target(paste("most communities in", ncol(counts), "graphs of noise"), max(counts), at_most = 1)
  if (!has_real_data()) {
    return()
  }
  for (case in list(list("lfr_10k_60", 0.94), list("lfr_10k_70", 0.7))) {
    network <- labelled_network(case[[1]])
    report(case[[1]], network$graph, network$truth, case[[2]])
  }
  dblp <- labelled_network("com_dblp")
  report("com_dblp, level 1", dblp$graph, dblp$truth, 0.53, function() cut_level(cluster_auto(dblp$graph), 1))
}
