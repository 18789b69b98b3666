# How sure a fit is, and what follows from it: the consensus, link prediction, intervals and simulation.

bench_consensus <- function(seeds = 8) {
  if (!has_real_data()) {
    return()
  }
  for (name in c("caltech", "email_eu_core", "cora", "facebook_pages", "wiki", "yeast", "flickr_tags")) {
    network <- labelled_network(name)
    graph <- as_coterie_graph(network$graph)
    describe <- function(method, further) {
      seconds <- system.time(fit <- method(graph))[["elapsed"]]
      agreement <- ami(membership(fit)[!is.na(network$truth)], c(stats::na.omit(network$truth)))
      c(stability_gap(fit, further), ami = agreement, seconds = seconds)
    }
    set.seed(1)
    found <- replicate(seeds, {
      vapply(list(one = cluster_auto, vote = cluster_consensus), describe, double(4), further_fits(network$graph, 10))
    })
    means <- apply(found, 1:2, mean)
    say(
      "%s: one fit has gap %.3f, %.3f of the sure move, AMI %.3f, %.2f s; the consensus AMI %.3f, worst gap %.3f", name,
      means["gap", "one"], means["move", "one"], means["ami", "one"], means["seconds", "one"], means["ami", "vote"],
      max(found["gap", "vote", ])
    )
    say_target("gap", means["gap", "vote"], at_most = 0.025)
    say_target("share of the nodes above 0.99 that move", means["move", "vote"], at_most = 0.015)
    say_target("time of 20 runs over that of one fit", means["seconds", "vote"] / means["seconds", "one"], at_most = 20)
  }
}

bench_link_prediction <- function(splits = 3) {
  if (!has_real_data()) {
    return()
  }
  targets <- c(
    caltech = 0.925, email_eu_core = 0.956, polblogs = 0.949, cora = 0.858, twitch = 0.968, wiki = 0.951,
    openflights = 0.972, yeast = 0.948
  )
  for (name in names(targets)) {
    g <- igraph::simplify(labelled_network(name)$graph)
    found <- rowMeans(replicate(splits, {
      task <- link_task(g)
      fit <- cluster_auto(task$graph)
      seconds <- system.time(judged <- predict_edges(fit, task$graph, task$pairs))[["elapsed"]]
      top <- predict_edges(fit, task$graph)
      c(
        ours = auc(judged$.probability, task$left_out), peer = auc(adamic_adar(task$graph, task$pairs), task$left_out),
        seconds = seconds, stated = mean(top$.probability), true = mean(are_edges(g, top))
      )
    }))
    say(
      "%s: %.1f s; Adamic-Adar has AUC %.3f; the top 100 are stated at %.2f, and %.2f are edges", name,
      found[["seconds"]], found[["peer"]], found[["stated"]], found[["true"]]
    )
    say_target("AUC", found[["ours"]], at_least = targets[[name]] - 0.005)
  }
  graph <- read_network(data_path("more", "com_dblp", "edges.csv.gz"))
  fit <- cluster_auto(graph)
  top <- measure(function() predict_edges(fit, graph), times = 1)
  say_target("seconds for the top 100 of com_dblp", top$seconds, at_most = 10)
}

bench_intervals <- function(graphs = 400) {
  for (kind in c("plain", "directed", "two modes")) {
    say_target(paste("95% intervals that cover,", kind), interval_coverage(kind, graphs), at_least = 0.93)
  }
  g <- sparse_setting(1e6, 10, 0.1, rho = 0.9, output = "graph")
  fit <- cluster_pl(g, 3)
  ours <- measure(function() simulate(fit), times = 1)
  peer <- measure(function() igraph::sample_fitness(sum(fit$degree) / 2, as.double(fit$degree)), times = 1)
  say("simulating 1M nodes: %.1f s; igraph's sample_fitness(), which has no blocks, %.1f s", ours$seconds, peer$seconds)
}
