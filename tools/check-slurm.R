# The fit behind `make check-slurm`. It is the one in the guide on large graphs, with every pass sent.
library(coterie)
options(coterie.progress = FALSE, coterie.fewest_ends_to_send = 0)

set.seed(1)
graph <- sample_blocks(rep(20000, 10), 1 + diag(9, 10), mean_degree = 30, output = "graph")
store <- write_graph_store(graph, "store")
set.seed(2)
local <- cluster_predictive(store, 10)

future::plan(
  future.batchtools::batchtools_slurm,
  template = system.file("slurm.tmpl", package = "coterie"), workers = 2,
  resources = list(cores = 1, megabytes = 2000, minutes = 10)
)
set.seed(2)
shared <- cluster_predictive(store, 10, distributed = TRUE)

jobs <- system2("squeue", c("--noheader", "--states=all", "--format=%N"), stdout = TRUE)
stopifnot(identical(augment(shared), augment(local)), setequal(jobs, c("one", "two")))
writeLines(sprintf(
  "%s ran %d jobs on 2 nodes in %.0f s. The fit is identical to the local one, which took %.1f s.",
  system2("sinfo", "--version", stdout = TRUE), length(jobs), shared$seconds, local$seconds
))
