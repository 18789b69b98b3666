# Runs the current Seurat from a matrix to labels. The arguments are the matrix's file, a file for the seconds and the
# labels, and "default" or "quick".
arguments <- commandArgs(trailingOnly = TRUE)
x <- readRDS(arguments[1])
dimnames(x) <- list(paste0("cell", seq_len(nrow(x))), paste0("PC_", seq_len(ncol(x))))
quick <- arguments[3] == "quick"
invisible(suppressMessages(loadNamespace("Seurat")))
started <- Sys.time()
graph <- Seurat::FindNeighbors(x, n.trees = if (quick) 10 else 50, verbose = FALSE)$snn
labels <- Seurat::FindClusters(graph, n.start = if (quick) 1 else 10, group.singletons = !quick, verbose = FALSE)[[1]]
saveRDS(list(seconds = as.double(Sys.time() - started, units = "secs"), value = as.integer(labels)), arguments[2])
