# The model behind cluster_auto(): graphs whose answer is known, and the search for blocks beside graph-tool's.

bench_planted <- function(graphs = 300) {
  results <- do.call(rbind, lapply(seq_len(graphs), function(seed) planted_shortfall(random_planted(seed))))
  failed <- results$ami < results$oracle - 0.1
  if (any(failed)) print(results[failed, ], row.names = FALSE, digits = 2)
  say("mean AMI %.3f; of belief propagation from the truth, %.3f", mean(results$ami), mean(results$oracle))
  say("%d needed structure = \"blocks\"", sum(!failed & results$default < results$oracle - 0.1))
  say_target(paste("share of", graphs, "that end .1 below it"), mean(failed), at_most = 0.03)
}

bench_noise <- function(graphs = 288) {
  results <- do.call(rbind, lapply(seq_len(graphs), function(seed) {
    case <- random_noise(seed)
    set.seed(1)
    fit <- suppressMessages(suppressWarnings(do.call(cluster_auto, c(list(case$graph), case$arguments))))
    # Each component is a community of its own, so only the largest is counted.
    components <- igraph::components(case$graph)
    k <- length(unique(fit$membership[components$membership == which.max(components$csize)]))
    data.frame(seed, case[c("law", "kind", "weights")], nodes = fit$vcount, k)
  }))
  if (any(results$k > 1)) print(results[results$k > 1, ], row.names = FALSE)
  say_target(paste("share of", graphs, "with one community"), mean(results$k == 1), at_least = 0.98)
}

bench_block_search <- function(seeds = 3) {
  if (!has_real_data()) {
    return()
  }
  names <- c("caltech", "email_eu_core", "polblogs", "wiki", "openflights", "yeast", "twitch", "lfr_10k_60", "cora")
  say("Means of %d seeds. graph-tool scores the labels of both.", seeds)
  say("%-14s %9s %10s %6s %8s %10s", "", "evidence", "graph-tool", "ratio", "seconds", "graph-tool")
  rows <- vapply(names, function(name) {
    g <- labelled_network(name)$graph
    ours <- over_seeds(function() cluster_multilevel(g, objective = "blocks"), seeds)
    peer <- run_peer("graph_tool_blocks", g, seeds)
    if (is.null(peer)) {
      return(c(NA, NA))
    }
    evidence <- colMeans(matrix(call_peer("graph_tool_score", g, 1, c(ours$labels, peer$labels)), seeds))
    ratio <- evidence[1] / evidence[2]
    say("%-14s %9.0f %10.0f %6.3f %8.2f %10.1f", name, evidence[1], evidence[2], ratio, ours$seconds, peer$seconds)
    c(ratio, peer$seconds / ours$seconds)
  }, double(2))
  say_target("the least share of graph-tool's evidence", min(rows[1, ]), at_least = 0.995)
  say_target("times as fast, in the geometric mean", exp(mean(log(rows[2, ]))), at_least = 20)
}
