# Wang and Xu (2026), "Community Detection on a Randomly Growing Network". See vignette("spar").

#' The earliest nodes of each tree of a forest, with noise on top
#' @param forest An igraph object from `sample_planted_forest()`, without noise.
#' @param sizes A vector of counts: the nodes to keep of each tree.
#' @param theta A number.
early_forest <- function(forest, sizes, theta) {
  nodes <- igraph::vertex_attr(forest)
  kept <- nodes$arrival <= sizes[nodes$community]
  ends <- igraph::as_edgelist(forest, names = FALSE)
  ends <- matrix(cumsum(kept)[ends[kept[ends[, 1]] & kept[ends[, 2]], ]], ncol = 2)
  x <- as_coterie_graph(rbind(ends, igraph::as_edgelist(sample_blocks(sum(kept), theta), names = FALSE)))
  x$planted <- nodes$community[kept]
  structure(x, depth = nodes$depth[kept], arrival = nodes$arrival[kept])
}

#' The paper's grid of sizes, attachment rules and noise levels, under both rules for ties
#'
#' As in the paper, the graphs of one repetition are the stages of a single forest.
#' @param smallest A vector of counts: the trees of the smallest graph, where `theta` is 0.01.
#' @param multiples A vector of counts: the graphs' sizes, as multiples of the smallest.
#' @param graphs A count of repetitions.
noise_levels <- function(smallest, multiples, graphs) {
  k <- length(smallest)
  rows <- lapply(c(2, 0, -0.5), function(alpha) {
    forests <- replicate(graphs, sample_planted_forest(smallest * max(multiples), alpha), simplify = FALSE)
    stages <- expand.grid(multiple = multiples, rate = c(1, 0.75, 0.5))
    Map(multiple = stages$multiple, rate = stages$rate, function(multiple, rate) {
      runs <- sapply(forests, simplify = "array", function(forest) {
        x <- early_forest(forest, smallest * multiple, 0.01 / multiple^rate)
        rbind(random = layer_errors(x, k, ties = "random"), degree = layer_errors(x, k, ties = "degree"))
      })
      summarise_runs(
        list(k = k, n = sum(smallest) * multiple, alpha = alpha, rate = rate), runs, c("failed", "unconverged")
      )
    })
  })
  results <- do.call(rbind, unlist(rows, recursive = FALSE))
  results[names(results) != "unconverged"]
}

#' SPAR with threshold pruning, at the lowest threshold that leaves k anchors around the ten best-connected nodes
#' @param x A `coterie_graph`.
#' @param k A count.
spar_by_threshold <- function(x, k) {
  hub <- sort(diff(x$offsets), decreasing = TRUE)[10]
  leaves_k <- function(degree) estimate_k(x, method = "pruning", hub_degree = hub, prune_degree = degree) == k
  threshold <- c(Find(leaves_k, seq_len(hub)), hub)[1]
  cluster_spar(x, k, pruning = "threshold", hub_degree = hub, prune_degree = threshold, ties = "random")
}

#' The variants of the paper's appendix, on its two equal trees
#' @param n,graphs Counts.
spar_variants <- function(n, graphs) {
  settings <- data.frame(n, alpha = c(2, 0, -0.5))
  settings$hub_rank <- vapply(
    settings$alpha, calibrate_hub_rank, integer(1), n = n, k = 2, theta = 10 / n, replicates = 5 * graphs
  )
  over_graphs(settings, graphs, function(n, alpha, hub_rank) {
    x <- growth_setting(n, alpha)
    rbind(
      "as in the tables" = layer_errors(x, 2, ties = "random"),
      "calibrated hub rank" = layer_errors(x, 2, ties = "random", hub_rank = hub_rank),
      "reinsertion" = layer_errors(x, 2, recovery = "reinsertion"),
      "threshold pruning" = layer_errors(x, 2, method = spar_by_threshold)
    )
  })
}

#' The leaves of the hierarchy over four equal trees, and the errors of its first four groups
#' @param n A count of nodes.
#' @param min_size A count, as in `cluster_spar_tree()`.
hierarchy_trial <- function(n, min_size) {
  x <- sample_planted_forest(equal_sizes(n, 4), alpha = -0.5, theta = 0.5 / n, output = "graph")
  fit <- cluster_spar_tree(x, min_size = min_size)
  groups <- igraph::cut_at(fit, no = min(4, length(fit)))
  rbind(tree = c(
    leaves = length(fit), layer_1 = misclustering(x, groups, attr(x, "depth") == 1), all = misclustering(x, groups),
    too_few = length(fit) < 4
  ))
}

#' The paper's case study, on the network of Ji and Jin (2016)
#' @param x A `coterie_graph`: that network.
coauthor_study <- function(x) {
  by_distance <- cluster_spar(x, 2, ties = "random")
  by_model <- cluster_spar(x, 2, recovery = "model")
  # The paper gives David Dunson as the centre of the Bayesians.
  bayesian <- vapply(by_distance$anchors, function(nodes) "David Dunson" %in% nodes, logical(1))
  data.frame(
    nodes = glance(by_distance)$nodes, bayesian_anchor = sum(lengths(by_distance$anchors)[bayesian]),
    other_anchor = sum(lengths(by_distance$anchors)[!bayesian]),
    agreement = 1 - misclustering(by_distance, by_model)
  )
}

#' Its hierarchy: each leaf's size and best-connected member, and in the order of the splits the leaf that it left
#' @inheritParams coauthor_study
coauthor_leaves <- function(x) {
  fit <- cluster_spar_tree(x, ties = "random")
  leaves <- c(setdiff(seq_along(fit), fit$splits[, "new"]), fit$splits[, "new"])
  data.frame(
    size = tidy(fit)$size[leaves], parent = c(NA, match(fit$splits[, "kept"], leaves)),
    member = vapply(summary(fit)$communities$best_connected[leaves], `[`, character(1), 1)
  )
}

#' An experiment on the co-authors, which gives its saved result where the data are not at hand
#' @param name A string.
#' @param study A function of their graph.
on_coauthors <- function(name, study) {
  function(full) {
    network <- if (full) paper_network("coauthors")
    if (is.null(network)) saved_results("spar", name) else study(network$graph)
  }
}

experiments <- list(
  equal = function(full) {
    noise_levels(c(500, 500), if (full) 1:5 else 1:2, if (full) 100 else 20)
  },
  unequal = function(full) {
    noise_levels(c(200, 400, 600), if (full) 1:5 else 1, if (full) 50 else 20)
  },
  hierarchy = function(full) {
    n <- if (full) 4800 else 1200
    settings <- data.frame(n, min_size = c(10, n / c(40, 16, 8)))
    over_graphs(settings, if (full) 100 else 20, hierarchy_trial, counts = "too_few")
  },
  variants = function(full) if (full) spar_variants(3000, 100) else spar_variants(1000, 15),
  coauthors = on_coauthors("coauthors", coauthor_study),
  leaves = on_coauthors("leaves", coauthor_leaves),
  posterior = function(full) {
    over_graphs(data.frame(n = if (full) 1000 else 300), if (full) 30 else 8, function(n) {
      x <- growth_setting(n, alpha = 0)
      rbind(
        distance = layer_errors(x, 2), model = layer_errors(x, 2, recovery = "model"),
        gibbs = layer_errors(x, 2, method = cluster_gibbs)
      )
    })
  },
  roots = function(full) {
    settings <- data.frame(n = if (full) c(300, 1000) else 300)
    over_graphs(settings, if (full) 200 else 40, function(n) rbind(find_roots = root_set(n)))
  }
)
