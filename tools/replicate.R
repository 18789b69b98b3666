# `make replicate` reruns the papers' simulations at their own sizes, and saves the results that the vignettes
# show. `make replicate ONLY="spar graph-distance"` reruns some, and `ONLY=spar:equal` one experiment.
library(coterie)
options(coterie.threads = 2, coterie.progress = FALSE)
folder <- "inst/replication"
source(file.path(folder, "common.R"))

known <- setdiff(sub("[.]R$", "", list.files(folder, "[.]R$")), c("common", "figures", "rivals", "scores", "settings"))
chosen <- commandArgs(trailingOnly = TRUE)
papers <- sub(":.*", "", chosen)
if (!all(papers %in% known)) stop("The papers are: ", toString(known), call. = FALSE)

for (paper in if (length(chosen) > 0) unique(papers) else known) {
  names <- names(paper_experiments(paper, folder))
  for (name in names[length(chosen) == 0 | paper %in% chosen | paste0(paper, ":", names) %in% chosen]) {
    seconds <- system.time(results <- run_experiment(paper, name, full = TRUE, folder))[["elapsed"]]
    results[] <- lapply(results, function(column) if (is.double(column)) signif(column, 4) else column)
    utils::write.csv(results, results_path(paper, name, folder), row.names = FALSE)
    writeLines(sprintf("%s, %s: %.0f s", paper, name, seconds))
  }
}
