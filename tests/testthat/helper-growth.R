# The errors on networks that grew, shared with the benchmarks.

# Mean errors on layer 1, on layer 2 and on all nodes, in the setting of the paper's Table 1.
spar_errors <- function(n, alpha, graphs, ...) {
  errors <- function() layer_errors(growth_setting(n, alpha), 2, ...)[c("layer_1", "layer_2", "all")]
  unname(rowMeans(replicate(graphs, errors())))
}

# The ends of that table: n, alpha, then the errors in the order above.
spar_table <- function() {
  table <- published_results("spar", "trees")
  ends <- table$k == 2 & table$rate == 1 & table$n %in% c(1000, 5000)
  unname(as.matrix(table[ends, c("n", "alpha", "layer_1", "layer_2", "all")]))
}

# The largest gap between the stated probability and the share that came true, over ten bins.
calibration_gap <- function(stated, true, errors = 0, graph = rep(1, length(stated))) {
  bin <- cut(stated, seq(0, 1, 0.1), include.lowest = TRUE)
  gaps <- tapply(stated - true, bin, mean)
  # The nodes of a `graph` share its estimated rates, and so err together.
  shared <- colSums(tapply(stated - true - c(gaps)[bin], list(graph, bin), sum)^2, na.rm = TRUE)
  chance <- sqrt(pmax(tapply(stated * (1 - stated), bin, sum), shared)) / table(bin)
  max(abs(gaps) - errors * chance, na.rm = TRUE)
}

root_coverage <- function(graphs, n = 300) {
  mean(replicate(graphs, root_set(n)[["covered"]]))
}

anchored_calibration <- function(graphs, n = 300, k = 3) {
  runs <- replicate(graphs, simplify = FALSE, {
    x <- sample_random_forest_graph(n, k, alpha = 0, theta = 1 / n, output = "graph")
    roots <- which(attr(x, "arrival") == 1)
    fit <- suppressWarnings(
      cluster_gibbs(x, k, alpha = 0, anchors = roots[order(x$planted[roots])], chains = 2),
      classes = "coterie_warning"
    )
    cbind(as.vector(membership_probs(fit)), as.vector(outer(x$planted, seq_len(k), "==")))
  })
  pooled <- do.call(rbind, runs)
  calibration_gap(pooled[, 1], pooled[, 2])
}
