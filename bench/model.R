# The model behind cluster_auto(), on graphs whose answer is known.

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
