# Runs igraph's Leiden method or its label propagation in the current R. See bench/peers.R for the arguments.
arguments <- commandArgs(trailingOnly = TRUE)
n <- as.integer(arguments[3])
g <- igraph::make_graph(readBin(arguments[1], "integer", file.size(arguments[1]) / 4) + 1, n, directed = FALSE)
weights <- paste0(arguments[1], ".weights")
if (file.exists(weights)) igraph::E(g)$weight <- readBin(weights, "double", igraph::ecount(g))
fit <- function(seed, resolution) {
  set.seed(seed)
  started <- Sys.time()
  found <- if (arguments[5] == "leiden") {
    igraph::cluster_leiden(g, "modularity", resolution = resolution)
  } else {
    igraph::cluster_label_prop(g)
  }
  c(as.double(Sys.time() - started, units = "secs"), found$membership)
}
resolutions <- if (arguments[5] == "leiden") as.double(arguments[-(1:5)]) else NA
runs <- expand.grid(seed = seq_len(as.integer(arguments[4])), resolution = resolutions)
writeBin(unlist(Map(fit, runs$seed, runs$resolution)), arguments[2])
