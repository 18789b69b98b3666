# `make demo`: two graphs of our own, or the user's FILE with K communities.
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
  if (!nzchar(k)) stop("Give the number of communities too, as in K=2.", call. = FALSE)
  heading(path)
  graph <- timed("Read", read_network(path))
  print(summary(cluster_pl(graph, utils::type.convert(k, as.is = TRUE))))
}

demo_builtin <- function() {
  heading("Zachary's karate club")
  print(summary(cluster_pl(igraph::make_graph("Zachary"), 2)))

  heading("A million nodes in three planted communities")
  probs <- matrix(1, 3, 3) + diag(9, 3)
  graph <- timed("Generated", sample_blocks(c(4e5, 35e4, 25e4), probs, mean_degree = 10, output = "graph"))
  fit <- cluster_pl(graph, 3)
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
