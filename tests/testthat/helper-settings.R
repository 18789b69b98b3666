# The real networks, and the errors in the papers' settings. The benchmarks use them too.

for (shared in c("common.R", "settings.R", "scores.R")) {
  sys.source(system.file("replication", shared, package = "coterie"), environment())
}

sparse_rows <- function() {
  row <- function(lambda, beta, v, rho) list(lambda = lambda, beta = beta, v = v, rho = rho)
  even <- c(1, 1, 1)
  uneven <- c(1, 5, 10)
  list(
    row(3, 0.05, even, 0), row(5, 0.2, even, 0), row(10, 0.2, even, 0), row(10, 0.2, even, 0.9),
    row(5, 0.2, even, 0.9), row(5, 0.2, uneven, 0), row(10, 0.2, uneven, 0.9)
  )
}

# The mean errors of "perturbed", and of unconditional and conditional pseudo-likelihood.
sparse_errors <- function(row, graphs) {
  rowMeans(replicate(graphs, {
    x <- do.call(sparse_setting, c(n = 3000, row))
    fits <- suppressWarnings(classes = "coterie_warning", list(
      cluster_spectral(x, 3, method = "perturbed"), cluster_pl(x, 3, conditional = FALSE),
      cluster_pl(x, 3)
    ))
    vapply(fits, function(fit) misclustering(x, fit), double(1))
  }))
}

data_path <- function(...) {
  folder <- Sys.getenv("COTERIE_DATA")
  if (!nzchar(folder)) testthat::skip("COTERIE_DATA is not set")
  file.path(folder, ...)
}

real_network <- function(name) {
  nodes <- utils::read.csv(data_path("networks", name, "nodes.csv"), colClasses = "character")
  list(
    graph = read_network(data_path("networks", name, "edges.csv.gz")),
    truth = stats::setNames(nodes$label, nodes$name), k = length(unique(nodes$label))
  )
}

# Any labelled network, as an undirected igraph object, and its classes in node order.
labelled_network <- function(name, weighted = FALSE) {
  folder <- Filter(dir.exists, data_path(c("networks", "more"), name))
  read <- function(file) utils::read.csv(file.path(folder, file), colClasses = "character")
  nodes <- read("nodes.csv")
  edges <- read("edges.csv.gz")
  g <- igraph::graph_from_data_frame(edges[1:2], directed = FALSE, vertices = nodes["name"])
  if (weighted) g <- igraph::set_edge_attr(g, "weight", value = as.numeric(edges$weight))
  list(graph = igraph::simplify(igraph::delete_vertex_attr(g, "name")), truth = nodes$label)
}

labelled_networks <- function() {
  c(
    setdiff(list.files(data_path("networks")), "coauthors"), "primary_school", "digits_knn", "drosophila_right",
    "classic3", "senate_109", "com_dblp"
  )
}

clique_ring <- function(cliques, size) {
  last <- size * seq_len(cliques)
  parts <- igraph::disjoint_union(rep(list(igraph::make_full_graph(size)), cliques))
  igraph::add_edges(parts, rbind(last, last %% (size * cliques) + 1))
}

# As single-cell tools build it: 4 Gaussian clouds of 300 points in 10 dimensions, with centres 8.5 apart, and an
# edge where two points share 3 of their 20 nearest neighbours.
shared_neighbor_graph <- function() {
  points <- matrix(stats::rnorm(12000), 1200) + 8.5 / sqrt(2) * diag(10)[rep(1:4, each = 300), ]
  nearest <- t(apply(as.matrix(stats::dist(points)), 1, rank)) <= 20
  igraph::graph_from_adjacency_matrix(1 * (tcrossprod(nearest) >= 3), "undirected", diag = FALSE)
}

# Two graphs whose four groups show only in their weights: a complete one, and one of 40,000 random edges.
marked_setting <- function(complete, output = "igraph") {
  if (complete) {
    draw <- function(a, b) pmax(stats::rnorm(length(a), 0.4 + 0.1 * (a == b), 0.1), 1e-3)
    return(sample_blocks(rep(50, 4), matrix(1, 4, 4), weights = draw, output = output))
  }
  draw <- function(a, b) stats::rlnorm(length(a), 1.5 * (a == b), 0.7)
  sample_blocks(rep(1000, 4), matrix(1, 4, 4), mean_degree = 20, weights = draw, output = output)
}

# Random graphs with log-normal and with Pareto weights.
weighted_noise <- function(n, mean_degrees) {
  laws <- list(function(a, b) stats::rlnorm(length(a), 0, 2), function(a, b) stats::runif(length(a))^(-1 / 1.2))
  cases <- expand.grid(degree = mean_degrees, law = 1:2)
  Map(function(degree, law) sample_blocks(n, 1, mean_degree = degree, weights = laws[[law]]), cases$degree, cases$law)
}

# Random graphs of each mean degree, with even degrees and with ever heavier tails.
noise_graphs <- function(n, mean_degrees, seeds = 1) {
  cases <- expand.grid(degree = mean_degrees, tail = c(0, 0.25, 0.5, 0.8), seed = seq_len(seeds))
  Map(function(degree, tail) {
    sample_blocks(n, 1, degree_weights = stats::runif(n)^-tail, mean_degree = degree, output = "graph")
  }, cases$degree, cases$tail)
}

mean_error <- function(method, network, seeds = 1:10) {
  mean(vapply(seeds, function(seed) {
    set.seed(seed)
    misclustering(network$truth, method(network$graph, network$k))
  }, double(1)))
}

# Bhattacharyya and Bickel's setting. Each row is nu, s and whether the densities differ, then the
# reference errors of k-means, the mixture and 200 landmarks.
distance_rows <- function() {
  rbind(
    c(1, 0.5, 0, 0.132, 0.137, 0.143), c(1, 0.8, 0, 0.013, 0.013, 0.013), c(15, 0.5, 0, 0.015, 0.015, 0.021),
    c(1, 0.8, 1, 0.311, 0.230, 0.314), c(15, 0.8, 1, 0.271, 0.188, 0.267)
  )
}

distance_errors <- function(row, graphs) {
  rowMeans(replicate(graphs, {
    x <- distance_setting(row[1], row[2], unequal = row[3] == 1)
    fits <- list(
      cluster_distance(x, 3), cluster_distance(x, 3, clusterer = "gmm"), cluster_distance(x, 3, landmarks = 200)
    )
    vapply(fits, function(fit) misclustering(x, fit, fit$informed), double(1))
  }))
}

# The error of predict() on a fifth of the nodes, from a fit to the rest.
held_out_error <- function(network) {
  g <- as.igraph(network$graph)
  kept <- sample(igraph::vcount(g), round(0.8 * igraph::vcount(g)))
  fit <- cluster_pl(igraph::induced_subgraph(g, kept), network$k)
  new <- predict(fit, g)
  misclustering(network$truth, stats::setNames(new$.cluster, new$node))
}

# The posterior of a graph in the sparse setting, by belief propagation in plain R that is told the true parameters
# and degree weights. No efficient method is known to do better, so its error is the limit.
oracle_posterior <- function(x, row) {
  w <- if (row$rho > 0) attr(x, "degree_weight") else rep(1, nrow(x))
  truth <- diag(3)[planted_labels(x), ]
  probs <- matrix(1, 3, 3) + diag(row$v / row$beta - 1)
  probs <- probs * row$lambda * nrow(x) / sum(probs * tcrossprod(colSums(w * truth)))
  to <- rep(seq_len(nrow(x)), diff(x@p))
  mirror <- order(x@i, to)
  incidence <- Matrix::sparseMatrix(to, seq_along(to), x = 1, dims = c(nrow(x), length(to)))
  normalise <- function(scores) {
    odds <- exp(scores - pmax(scores[, 1], scores[, 2], scores[, 3]))
    odds / rowSums(odds)
  }
  messages <- truth[x@i + 1, ]
  masses <- colSums(w * truth)
  field <- drop(probs %*% masses)
  for (sweep in 1:40) {
    factors <- log(messages %*% probs)
    products <- as.matrix(incidence %*% factors)
    # The field holds each community to its true mass. Left fixed, it lets one community take every node.
    for (step in 1:3) field <- field + log(colSums(w * normalise(products - outer(w, field))) / masses)
    scores <- products - outer(w, field)
    messages <- (messages + normalise(scores[to, ] - factors)[mirror, ]) / 2
  }
  normalise(scores)
}

# The mean error of cluster_auto() and of the oracle, and each one's largest gap in calibration. `excess` is the
# most by which one of cluster_auto()'s gaps passes four standard errors: the rows have 70 bins between them.
# `to_oracle` is its gap to the oracle's probabilities, which leaves out the luck of the labels.
auto_errors <- function(row, graphs) {
  runs <- replicate(graphs, simplify = FALSE, {
    x <- do.call(sparse_setting, c(n = 3000, row))
    planted <- planted_labels(x)
    fit <- suppressWarnings(cluster_auto(x, 3), classes = "coterie_warning")
    orders <- rbind(1:3, c(1, 3, 2), c(2, 1, 3), c(2, 3, 1), c(3, 1, 2), 3:1)
    order <- orders[which.max(apply(orders, 1, function(to) sum(to[planted] == fit$membership))), ]
    oracle <- oracle_posterior(x, row)
    list(
      error = misclustering(x, fit), limit = mean(max.col(oracle, "first") != planted),
      stated = membership_probs(fit)[, order], oracle = oracle, true = col(oracle) == planted
    )
  })
  pooled <- function(part) unlist(lapply(runs, `[[`, part))
  c(
    error = mean(pooled("error")), limit = mean(pooled("limit")),
    gap = calibration_gap(pooled("stated"), pooled("true")),
    oracle_gap = calibration_gap(pooled("oracle"), pooled("true")),
    excess = calibration_gap(pooled("stated"), pooled("true"), errors = 4, graph = rep(seq_len(graphs), each = 9000)),
    to_oracle = calibration_gap(pooled("stated"), pooled("oracle"))
  )
}

# A graph for counting communities; with one community, its degrees have a heavy tail.
counting_setting <- function(k) {
  if (k > 1) {
    return(sparse_setting(6000, 18, 0.1, v = rep(1, k), output = "graph"))
  }
  weights <- stats::runif(6000)^(-sample(c(0, 0.25, 0.5, 0.8), 1))
  sample_blocks(6000, 1, degree_weights = weights, mean_degree = 18, output = "graph")
}
