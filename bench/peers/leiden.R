# Runs igraph's Leiden method in the current R. See bench/peers.R for the arguments and the files.
arguments <- commandArgs(trailingOnly = TRUE)
n <- as.integer(arguments[3])
g <- igraph::make_graph(readBin(arguments[1], "integer", file.size(arguments[1]) / 4) + 1, n, directed = FALSE)
weights <- paste0(arguments[1], ".weights")
if (file.exists(weights)) igraph::E(g)$weight <- readBin(weights, "double", igraph::ecount(g))
runs <- lapply(seq_len(as.integer(arguments[4])), function(seed) {
  set.seed(seed)
  started <- Sys.time()
  fit <- igraph::cluster_leiden(g, "modularity")
  c(as.double(Sys.time() - started, units = "secs"), fit$membership)
})
writeBin(unlist(runs), arguments[2])
