# Graphs whose communities overlap, and plain twins of what measures them. The benchmarks use them too.

# The benchmark's planted graphs: 3,000 nodes in 60 communities, or fewer of the same size.
planted_overlap <- function(overlap, mixing, n = 3000) {
  sample_overlapping(n, n / 50, overlap, mixing)
}

# Each community joins each pair of its members with one probability, so a node with more communities has more edges.
affiliation_graph <- function(sets, inside, between = 0, n = max(unlist(sets))) {
  pairs <- do.call(rbind, lapply(sets, function(members) t(utils::combn(members, 2))))
  random <- igraph::as_edgelist(igraph::sample_gnp(n, between))
  edges <- rbind(pairs[stats::runif(nrow(pairs)) < inside, , drop = FALSE], random)
  igraph::simplify(igraph::make_graph(t(edges), n, directed = FALSE))
}

# A real network without its weights, and its table of memberships.
overlapping_network <- function(name) {
  read <- function(file) utils::read.csv(data_path("more", name, file), colClasses = "character")
  graph <- igraph::graph_from_data_frame(read("edges.csv.gz")[1:2], directed = FALSE, vertices = read("nodes.csv")[1])
  truth <- read("communities.csv.gz")
  list(graph = graph, truth = truth, k = length(unique(truth$community)))
}

# Overlapping NMI from its definition, for two lists of members among the nodes 1 to n.
twin_onmi <- function(a, b, n) {
  h <- function(count) ifelse(count > 0, -count * log(count / n), 0)
  entropy <- function(x) h(length(x)) + h(n - length(x))
  given <- function(x, y) {
    cells <- h(c(length(intersect(x, y)), n - length(union(x, y)), length(setdiff(x, y)), length(setdiff(y, x))))
    if (sum(cells[1:2]) >= sum(cells[3:4])) sum(cells) - entropy(y) else entropy(x)
  }
  left <- function(xs, ys) sum(vapply(xs, function(x) min(vapply(ys, given, double(1), x = x)), double(1)))
  totals <- c(sum(vapply(a, entropy, double(1))), sum(vapply(b, entropy, double(1))))
  (sum(totals) - left(a, b) - left(b, a)) / 2 / max(totals)
}

# Each node's likeliest one or two communities, for one who knows the parameters of `sample_overlapping()` and all the
# other nodes' memberships. The result is a table of memberships.
oracle_members <- function(g, overlap, mixing, mean_degree = 20) {
  truth <- planted_members(g)
  n <- igraph::vcount(g)
  k <- nlevels(truth$cluster)
  ends <- as.matrix(Matrix::sparseMatrix(truth$node, as.integer(truth$cluster), x = truth$share))
  # The edges that a node which is in one community alone expects to each of its members.
  rates <- t(t(ends) / colSums(ends)) * (1 - mixing) * mean_degree
  random <- mixing * mean_degree / n
  sets <- rbind(cbind(seq_len(k), seq_len(k)), t(utils::combn(k, 2)))
  log_prior <- log(ifelse(sets[, 1] == sets[, 2], (1 - overlap) / k, overlap / choose(k, 2)))
  chosen <- lapply(igraph::as_adj_list(g), function(neighbors) {
    own <- rates[as.integer(neighbors), , drop = FALSE]
    log_lik <- colSums(log(random + (own[, sets[, 1], drop = FALSE] + own[, sets[, 2], drop = FALSE]) / 2))
    unique(sets[which.max(log_lik + log_prior), ])
  })
  data.frame(node = rep(seq_len(n), lengths(chosen)), cluster = unlist(chosen))
}
