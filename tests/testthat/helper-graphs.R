karate <- function() {
  igraph::make_graph("Zachary")
}

# The club that each member joined (Zachary 1977).
karate_clubs <- function() {
  replace(rep(2L, 34), c(1:9, 11:14, 17, 18, 20, 22), 1L)
}

copies <- function(graph, times) {
  igraph::disjoint_union(rep(list(graph), times))
}

# A dense adjacency matrix, drawn without the package's generator.
random_adjacency <- function(n, p, labels = rep(1, n), boost = 1) {
  chance <- p * ifelse(outer(labels, labels, "=="), boost, 1)
  upper <- (matrix(stats::runif(n * n), n) < chance) & upper.tri(chance)
  1 * (upper | t(upper))
}

adjacency_of <- function(graph) {
  n <- length(graph$offsets) - 1
  result <- matrix(0, n, n)
  result[cbind(graph$neighbors + 1, rep(seq_len(n), diff(graph$offsets)))] <- 1
  result
}

# Each edge as "a|b", in an order that does not depend on the nodes'.
edge_names <- function(graph) {
  ends <- igraph::as_edgelist(as.igraph(graph))
  sort(apply(ends, 1, function(pair) paste(sort(pair, method = "radix"), collapse = "|")), method = "radix")
}

indicator <- function(labels, k) {
  1 * outer(labels, seq_len(k), function(a, b) !is.na(a) & a == b)
}

engine <- function(glue, ..., threads = 2L) {
  run_engine(glue, ..., threads = threads, random = TRUE)
}

# A fit without its running time, the one field that a seed does not fix.
seeded <- function(fit, seed = 1) {
  set.seed(seed)
  fit <- unclass(fit)
  fit[names(fit) != "seconds"]
}

expect_refusal <- function(object, text) {
  testthat::expect_error(object, text, fixed = TRUE, class = "coterie_error")
}

expect_valid_fit <- function(fit, n) {
  labels <- as.vector(membership(fit))
  sizes <- tabulate(labels)
  testthat::expect_true(length(labels) == n && !anyNA(labels) && all(sizes > 0))
  testthat::expect_true(length(fit) == length(sizes) && !is.unsorted(rev(sizes)))
  testthat::expect_identical(nrow(augment(fit)), as.integer(n))
}

quietly <- function(expression) {
  suppressMessages(suppressWarnings(expression, classes = "coterie_warning"))
}

write_bytes <- function(text, extension = ".csv", open = file) {
  path <- withr::local_tempfile(fileext = extension, .local_envir = parent.frame())
  connection <- open(path, "wb")
  writeBin(if (is.raw(text)) text else charToRaw(text), connection)
  close(connection)
  path
}

read_text <- function(text, ...) {
  path <- write_bytes(text)
  read_network(path, ...)
}

weighted_adjacency <- function(graph) {
  unname(as.matrix(graph_to_matrix(graph, 1L)))
}

odd_graph <- function() {
  n <- sample(c(2:12, 90, 130), 1)
  parts <- list(
    igraph::sample_gnp(n, runif(1)^4), igraph::make_star(n, "undirected"), igraph::make_ring(n + 1),
    igraph::make_ring(n, circular = FALSE), igraph::make_full_graph(min(n, 12)), igraph::make_empty_graph(n, FALSE),
    igraph::make_full_bipartite_graph(2, n), igraph::make_tree(n, 3, "undirected"), igraph::make_empty_graph(1, FALSE)
  )
  a <- Matrix::bdiag(lapply(sample(parts, sample(3, 1), replace = TRUE), igraph::as_adjacency_matrix))
  shuffled <- sample(nrow(a))
  a[shuffled, shuffled, drop = FALSE]
}

with_seed <- withr::with_seed
