# Planted graphs of random shape, each with one disturbance, for the tests and the benchmark of `cluster_auto()`.

# As igraph draws it, with its labels. `within` may have a rate for each group.
planted_sbm <- function(sizes, within, between) {
  probs <- matrix(between, length(sizes), length(sizes))
  diag(probs) <- within
  list(graph = igraph::sample_sbm(sum(sizes), probs, sizes), truth = rep(seq_along(sizes), sizes))
}

with_hub <- function(g, share) {
  n <- igraph::vcount(g)
  igraph::add_edges(igraph::add_vertices(g, 1), rbind(n + 1, sample(n, share * n)))
}

# The clique has new nodes, each with an edge to the rest.
with_clique <- function(g, size) {
  n <- igraph::vcount(g)
  clique <- igraph::make_full_graph(size, directed = igraph::is_directed(g))
  igraph::add_edges(igraph::disjoint_union(g, clique), rbind(n + seq_len(size), sample(n, size)))
}

planted_shapes <- c("assortative", "self-avoiding", "chained", "nested", "directed", "two-mode")
planted_disturbances <- c("hub", "clique", "weights", "known", "pieces")

# The rates of a shape, up to a factor.
shape_rates <- function(shape, k) {
  high <- stats::runif(1, 5, 14)
  step <- outer(seq_len(k), seq_len(k), "-")
  switch(shape,
    "self-avoiding" = 1 - diag(stats::runif(1, 0.9, 1), k),
    chained = 1 + high * (abs(step) == 1) + high * sample(0:1, 1) * (step == 0),
    nested = 1 + high / 2 * kronecker(diag(k / 2), matrix(1, 2, 2)) + diag(2 * high, k),
    directed = 1 + high * (step %% k == k - 1) + high * sample(0:1, 1) * (step == 0),
    1 + diag(high, k)
  )
}

# The `graph`, the `truth` of its first nodes, the `arguments` of a fit, and the `oracle`: the AMI of belief propagation
# from the truth, on the graph before it was disturbed.
random_planted <- function(seed, nodes = c(600, 4000)) {
  withr::local_seed(seed)
  shape <- planted_shapes[seed %% 6 + 1]
  disturbance <- planted_disturbances[seed %/% 6 %% 5 + 1]
  k <- switch(shape,
    "self-avoiding" = sample(2:4, 1), nested = 2 * sample(2:5, 1), chained = sample(3:7, 1), directed = sample(3:7, 1),
    sample(2:10, 1)
  )
  uneven <- stats::runif(1) < 0.5
  n <- exp(stats::runif(1, log(nodes[1]), log(nodes[2])))
  shares <- if (uneven) sample(10^seq(0, 1, length.out = k)) else rep(1, k)
  sizes <- pmax(round(n * shares / sum(shares)), 20)
  law <- sample(c("even", "log-normal", "power"), 1)
  modes <- shape == "two-mode"
  all <- if (modes) c(sizes, ceiling(sizes / 2)) else sizes
  activity <- switch(law, "log-normal" = stats::rlnorm(sum(all), 0, 0.7), power = stats::runif(sum(all))^-0.45)
  degree <- stats::runif(1, 8, 24) * if (shape == "self-avoiding") k / 2 else 1
  g <- suppressWarnings(sample_blocks(
    if (modes) list(sizes, all[-seq_len(k)]) else sizes, shape_rates(shape, k) / 100,
    degree_weights = activity, mean_degree = degree, directed = shape == "directed", bipartite = modes
  ))
  truth <- as.vector(planted_labels(g))
  arguments <- list(directed = if (shape == "directed") TRUE, bipartite = if (modes) TRUE)
  oracle <- suppressMessages(suppressWarnings(do.call(cluster_bp, c(list(g, k, init = truth), arguments))))
  case <- list(
    seed = seed, shape = shape, disturbance = disturbance, k = k, uneven = uneven, law = law, truth = truth,
    oracle = ami(truth, oracle$membership), graph = g, arguments = arguments
  )
  disturb(case)
}

disturb <- function(case) {
  g <- case$graph
  type <- igraph::vertex_attr(g, "type")
  n <- igraph::vcount(g)
  for (name in igraph::vertex_attr_names(g)) g <- igraph::delete_vertex_attr(g, name)
  for (name in igraph::graph_attr_names(g)) g <- igraph::delete_graph_attr(g, name)
  columns <- if (is.null(type)) seq_len(n) else which(type)
  if (case$disturbance == "hub") {
    reached <- sample(columns, length(columns) * stats::runif(1, 0.1, 1))
    g <- igraph::add_edges(igraph::add_vertices(g, 1), rbind(n + 1, reached))
    type <- if (!is.null(type)) c(type, FALSE)
  } else if (case$disturbance == "clique") {
    size <- sample(15:60, 1)
    sides <- seq_len(size) %% 2 == 0
    pairs <- utils::combn(size, 2)
    if (!is.null(type)) pairs <- pairs[, sides[pairs[1, ]] != sides[pairs[2, ]]]
    ties <- rbind(n + which(!sides), sample(columns, sum(!sides)))
    g <- igraph::add_edges(igraph::add_vertices(g, size), cbind(n + pairs, ties))
    type <- if (!is.null(type)) c(type, sides)
  } else if (case$disturbance == "pieces") {
    for (size in sample(2:20, sample(3:8, 1), replace = TRUE)) {
      g <- igraph::disjoint_union(g, igraph::make_tree(size, size, if (igraph::is_directed(g)) "out" else "undirected"))
      type <- if (!is.null(type)) c(type, seq_len(size) > 1)
    }
  } else if (case$disturbance == "weights") {
    g <- igraph::set_edge_attr(g, "weight", value = stats::rlnorm(igraph::ecount(g), 0, stats::runif(1, 0.5, 2)))
    case$arguments$weights <- TRUE
  } else {
    shown <- sample(n, sample(2:6, 1))
    case$arguments$known <- replace(rep(NA, n), shown, paste("class", case$truth[shown]))
  }
  case$graph <- if (is.null(type)) g else igraph::set_vertex_attr(g, "type", value = type)
  case
}

# How far the fit ends below the oracle. Where the default keeps communities that are coarser than the planted blocks,
# the fit is that of `structure = "blocks"`.
planted_shortfall <- function(case) {
  fit <- function(...) {
    withr::local_seed(1)
    suppressMessages(suppressWarnings(do.call(cluster_auto, c(list(case$graph, ...), case$arguments))))
  }
  found <- function(fit) fit$membership[seq_along(case$truth)]
  own <- fit()
  default <- ami(case$truth, found(own))
  coarser <- case$shape %in% c("chained", "nested", "directed") && length(unique(found(own))) > 1
  if (coarser && default < case$oracle - 0.1) own <- fit(structure = "blocks")
  data.frame(
    case[c("seed", "shape", "disturbance", "k", "uneven", "law", "oracle")],
    default = default, ami = ami(case$truth, found(own)), found = own$k
  )
}

# A graph without communities: its degree law, size, direction and weights are drawn at random.
random_noise <- function(seed, nodes = c(100, 4000)) {
  withr::local_seed(seed)
  law <- c("even", "regular", "log-normal", "power", "steep power", "attachment")[seed %% 6 + 1]
  kind <- c("plain", "directed")[seed %/% 6 %% 2 + 1]
  weights <- c("none", "independent", "none", "by node", "none", "counts")[seed %/% 12 %% 6 + 1]
  n <- 2 * round(exp(stats::runif(1, log(nodes[1]), log(nodes[2]))) / 2)
  degree <- sample(4:20, 1)
  directed <- kind == "directed"
  activity <- switch(law,
    "log-normal" = stats::rlnorm(2 * n), power = stats::runif(2 * n)^-0.5, "steep power" = stats::runif(2 * n)^-0.8,
    rep(1, 2 * n)
  )
  g <- switch(law,
    regular = igraph::sample_k_regular(n, degree %/% (1 + directed), directed),
    attachment = igraph::sample_pa(n, m = degree %/% 2, directed = FALSE),
    suppressWarnings(sample_blocks(
      n, 1, degree_weights = if (directed) matrix(activity, n) else activity[seq_len(n)], mean_degree = degree,
      directed = directed
    ))
  )
  if (directed && !igraph::is_directed(g)) g <- with_direction(g, "random")
  ends <- igraph::as_edgelist(g, names = FALSE)
  effects <- stats::rlnorm(n, 0, 0.7)
  expected <- effects[ends[, 1]] * effects[ends[, 2]]
  values <- switch(weights,
    independent = stats::rlnorm(nrow(ends), 0, 1.5), "by node" = expected * stats::rlnorm(nrow(ends), 0, 0.5),
    counts = 1 + stats::rpois(nrow(ends), expected)
  )
  if (!is.null(values)) g <- igraph::set_edge_attr(g, "weight", value = values)
  arguments <- list(directed = if (directed) TRUE, weights = if (!is.null(values)) TRUE)
  list(graph = g, arguments = arguments, law = law, kind = kind, weights = weights)
}

# igraph 2.1 renamed this function.
with_direction <- function(graph, mode) {
  get0("as_directed", asNamespace("igraph"), ifnotfound = igraph::as.directed)(graph, mode)
}
