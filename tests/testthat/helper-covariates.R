# A real network with its sparse matrix of `words`.
network_with_words <- function(name) {
  network <- labelled_network(name)
  file <- data_path("more", name, "features.csv.gz")
  listed <- utils::read.csv(file, colClasses = c("character", "factor", "numeric"))
  nodes <- utils::read.csv(data_path("more", name, "nodes.csv"), colClasses = "character")$name
  network$words <- Matrix::sparseMatrix(
    match(listed$name, nodes), as.integer(listed$feature),
    x = listed$value, dims = c(length(nodes), nlevels(listed$feature)), dimnames = list(NULL, levels(listed$feature))
  )
  network
}

# Equal communities. `ratio` is the rate between them over that within one.
planted_graph <- function(n, k, mean_degree, ratio, output = "igraph") {
  sample_blocks(rep(n / k, k), ratio + diag(1 - ratio, k), mean_degree = mean_degree, output = output)
}

# Gaussian columns with a variance of 1, whose communities' means lie `distance` apart. There are at least k columns.
gaussian_columns <- function(labels, columns, distance) {
  k <- max(labels)
  means <- t(qr.Q(qr(matrix(stats::rnorm(columns * k), columns)))) * distance / sqrt(2)
  noise <- matrix(stats::rnorm(length(labels) * columns), ncol = columns)
  structure(noise + means[labels, , drop = FALSE], means = means)
}

# Belief propagation in plain R with all the true parameters, which no method can beat on a large graph.
# `log_odds` has what the covariates say of each node.
oracle_with_covariates <- function(graph, mean_degree, ratio, log_odds, sweeps = 30) {
  k <- ncol(log_odds)
  rates <- (ratio + diag(1 - ratio, k)) * mean_degree * k / (1 + (k - 1) * ratio)
  edges <- igraph::as_edgelist(graph, names = FALSE)
  from <- c(edges[, 1], edges[, 2])
  back <- c(nrow(edges) + seq_len(nrow(edges)), seq_len(nrow(edges)))
  inbox <- Matrix::sparseMatrix(from[back], seq_along(from), x = 1, dims = c(nrow(log_odds), length(from)))
  normalise <- function(scores) prop.table(exp(scores - scores[cbind(seq_len(nrow(scores)), max.col(scores))]), 1)
  beliefs <- normalise(log_odds)
  messages <- beliefs[from, ]
  for (sweep in seq_len(sweeps)) {
    factors <- log(messages %*% rates)
    scores <- log_odds + as.matrix(inbox %*% factors) - rep(rates %*% colMeans(beliefs), each = nrow(beliefs))
    beliefs <- (beliefs + normalise(scores)) / 2
    messages <- (messages + normalise(scores[from, ] - factors[back, ])) / 2
  }
  beliefs
}

# The errors on a block model below the limit of detection, with weak Gaussian covariates.
faint_errors <- function(n, k, mean_degree, ratio, columns, distance) {
  graph <- planted_graph(n, k, mean_degree, ratio)
  truth <- planted_labels(graph)
  features <- gaussian_columns(truth, columns, distance)
  log_odds <- features %*% t(attr(features, "means"))
  fit <- function(...) suppressMessages(suppressWarnings(cluster_auto(graph, ...)))
  free <- fit(covariates = features)
  c(
    edges = misclustering(truth, fit(k)), covariates = misclustering(truth, max.col(log_odds)),
    both = misclustering(truth, fit(k, covariates = features)), without_k = misclustering(truth, free), k = free$k,
    oracle = misclustering(truth, max.col(oracle_with_covariates(graph, mean_degree, ratio, log_odds)))
  )
}
