# Any number of communities: cluster_multilevel() and cluster_auto() without k, beside the peers of bench/peers.R.
# A cell is the mean AMI of the seeds, the worst in brackets, the median k and the median time.

#' The runs of Leiden at the resolution that agrees best with the truth, which a user could not choose
#' @inheritParams run_peer
#' @param truth A vector of classes.
#' @param resolutions A numeric vector: those to try, each with one seed. The best then gets all the `seeds`.
leiden_at_best <- function(g, truth, seeds, resolutions = 2^(-3:7)) {
  tried <- run_peer("leiden", g, 1, resolutions)
  if (!is.null(tried)) run_peer("leiden", g, seeds, resolutions[which.max(seed_scores(tried, truth))])
}

bench_multilevel <- function() {
  g <- sample_lfr(1e6, 0.5)
  truth <- planted_labels(g)
  runs <- list(
    evidence = over_seeds(function() cluster_multilevel(g), 3),
    modularity = over_seeds(function() cluster_multilevel(g, objective = "modularity"), 3),
    auto = over_seeds(function() cluster_auto(g), 3),
    plm = run_peer("plm", g, 1), leiden = run_peer("leiden", g, 1)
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

bench_unknown_k <- function() {
  if (!has_real_data()) {
    return()
  }
  peers <- c("Leiden", "Leiden, best", "PLM", "Infomap", "propagation", "graph-tool")
  further <- c(
    "adjnoun", "aucs_layers", "citeseer_words", "fblog", "flickr_tags", "lazega_layers", "openflights", "pbmc_knn",
    "wiki", "yeast"
  )
  say("%-18s %s", "", paste(sprintf("%-32s", c("cluster_auto", peers)), collapse = " "))
  leads <- vapply(sort(c(labelled_networks(), further)), function(name) {
    network <- labelled_network(name)
    g <- network$graph
    seeds <- if (igraph::ecount(g) < 1e6) 10 else 3
    runs <- list(
      over_seeds(function() cluster_auto(g), seeds), run_peer("leiden", g, seeds),
      leiden_at_best(g, network$truth, seeds), run_peer("plm", g, seeds), run_peer("infomap", g, seeds),
      run_peer("label_propagation", g, seeds), if (igraph::ecount(g) < 1e5) run_peer("graph_tool", g, 3)
    )
    say("%-18s %s", name, paste(sprintf("%-32s", vapply(runs, runs_cell, "", network$truth)), collapse = " "))
    scores <- vapply(runs, function(one) mean(seed_scores(one, network$truth)), double(1))
    scores[1] - scores[-1]
  }, double(length(peers)))
  for (i in seq_along(peers)) {
    lead <- stats::na.omit(leads[i, ])
    say(
      "Our lead over %-13s median %+.3f, mean %+.3f, least %+.3f; ahead on %d of %d", peers[i], stats::median(lead),
      mean(lead), min(lead), sum(lead > 0), length(lead)
    )
  }
}

bench_many_communities <- function() {
  report <- function(name, g, truth, target) {
    runs <- over_seeds(function() cluster_auto(g))
    say("%-28s %s", name, runs_cell(runs, truth))
    for (peer in c("leiden", "infomap", "label_propagation")) {
      say("  %-26s %s", peer, runs_cell(run_peer(peer, g, 1), truth))
    }
    say("  %-26s %s", "leiden, best", runs_cell(leiden_at_best(g, truth, 1, 2^(0:7)), truth))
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
  finest <- over_seeds(function() cut_level(cluster_auto(dblp$graph), 1))
  say_target("com_dblp, level 1: the worst AMI", min(seed_scores(finest, dblp$truth)), at_least = 0.53)
}
