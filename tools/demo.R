# `make demo`: two graphs of our own, or the user's FILE, with K communities if that is given.
library(coterie)

#' @param title A string.
heading <- function(title) {
  writeLines(c("", title, strrep("-", nchar(title, "width", allowNA = TRUE))))
}

#' Evaluate an expression, and say how long it took
#' @param what A string: what was done.
#' @param expression Any expression.
timed <- function(what, expression) {
  seconds <- system.time(expression)[["elapsed"]]
  writeLines(sprintf("%s in %.2f s", what, seconds))
  expression
}

#' @param path,k Strings, as they were typed.
demo_file <- function(path, k) {
  heading(path)
  graph <- timed("Read", read_network(path))
  print(summary(cluster_auto(graph, if (nzchar(k)) utils::type.convert(k, as.is = TRUE))))
}

demo_builtin <- function() {
  heading("Zachary's karate club")
  print(summary(cluster_auto(igraph::make_graph("Zachary"))))

  heading("A million nodes in three planted communities")
  probs <- matrix(1, 3, 3) + diag(9, 3)
  graph <- timed("Generated", sample_blocks(c(4e5, 35e4, 25e4), probs, mean_degree = 10, output = "graph"))
  fit <- cluster_auto(graph)
  print(fit)
  writeLines(sprintf("Nodes in the wrong community: %.2f%%", 100 * misclustering(graph, fit)))
}

set.seed(1)
writeLines(sprintf(
  "coterie %s, on %d threads with %s kernels", utils::packageVersion("coterie"),
  coterie:::resolve_threads(NULL), if (coterie:::has_avx2_cpp()) "AVX2" else "portable"
))
path <- Sys.getenv("COTERIE_FILE")
tryCatch(
  if (nzchar(path)) demo_file(path, Sys.getenv("COTERIE_K")) else demo_builtin(),
  error = function(error) {
    message("Error: ", conditionMessage(error))
    quit(status = 1)
  }
)
