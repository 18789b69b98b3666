# Bhattacharyya and Bickel (2014), "Community Detection in Networks using Graph Distance".
# See vignette("graph-distance").

#' Each fit's error on the largest component, which is all that graph distance labels
#' @param x A generated graph.
#' @param fits A named list of fits, the first by `cluster_distance()`.
component_errors <- function(x, fits) {
  inside <- augment(fits[[1]])$.informed
  t(vapply(fits, function(fit) {
    c(error = misclustering(x, fit, inside), component = mean(inside), unconverged = isFALSE(fit$converged))
  }, double(3)))
}

#' Graph distance against pseudo-likelihood, over the density and the strength of the communities
#' @param unequal,full Flags: do the communities differ in density, and is this the full run?
against_likelihood <- function(unequal, full) {
  settings <- expand.grid(n = if (full) 1500 else 600, s = seq(0.2, 0.95, 0.15), nu = c(1, 8, 15))
  over_graphs(settings, if (full) 25 else 3, function(n, s, nu) {
    x <- distance_setting(nu, s, unequal, n)
    component_errors(x, list(
      kmeans = cluster_distance(x, 3), gmm = cluster_distance(x, 3, clusterer = "gmm"),
      landmarks = cluster_distance(x, 3, landmarks = 200),
      conditional = cluster_pl(x, 3), unconditional = cluster_pl(x, 3, conditional = FALSE)
    ))
  })
}

#' Labels from the leading eigenvectors of a matrix of distances, and those of the package's own centred matrix
#' @param g A connected igraph object.
#' @param k A count.
distance_variants <- function(g, k) {
  distances <- igraph::distances(g)
  by_size <- function(matrix, drop) {
    found <- RSpectra::eigs_sym(matrix, k, which = "LM")
    leading <- order(-abs(found$values))[setdiff(seq_len(k), drop)]
    stats::kmeans(found$vectors[, leading], k, iter.max = 100, nstart = 10)$cluster
  }
  list(
    "centred squares" = cluster_distance(g, k)$membership,
    "squares" = by_size(distances^2, drop = 1), "distances" = by_size(distances, drop = NULL)
  )
}

#' @param g An igraph object.
largest_component <- function(g) {
  parts <- igraph::components(g)
  igraph::induced_subgraph(g, parts$membership == which.max(parts$csize))
}

#' The errors on the paper's two real networks. It does not say which three dorms it took, so these are the largest.
#' @param networks A list from `paper_network()` for `caltech` and for `polblogs`.
real_errors <- function(networks) {
  rows <- lapply(names(networks), function(name) {
    truth <- networks[[name]]$truth
    g <- igraph::set_vertex_attr(as.igraph(networks[[name]]$graph), "community", value = truth)
    g <- largest_component(igraph::induced_subgraph(g, truth %in% utils::head(names(sort(-table(truth))), 3)))
    truth <- igraph::vertex_attr(g, "community")
    k <- length(unique(truth))
    fits <- c(distance_variants(g, k), list(conditional = cluster_pl(g, k)$membership))
    data.frame(
      network = name, n = length(truth), method = names(fits),
      error = vapply(fits, misclustering, double(1), truth = truth)
    )
  })
  do.call(rbind, rows)
}

experiments <- list(
  variants = function(full) {
    settings <- expand.grid(n = if (full) 1500 else 300, nu = c(1, 15), unequal = c(FALSE, TRUE))
    over_graphs(settings, if (full) 10 else 3, function(n, nu, unequal) {
      x <- distance_setting(nu, 0.8, unequal, n)
      g <- largest_component(igraph::set_vertex_attr(as.igraph(x), "community", value = planted_labels(x)))
      cbind(error = vapply(distance_variants(g, 3), misclustering, double(1), truth = planted_labels(g)))
    })
  },
  real = function(full) {
    networks <- if (full) sapply(c("caltech", "polblogs"), paper_network, simplify = FALSE)
    if (is.null(networks$caltech)) saved_results("graph-distance", "real") else real_errors(networks)
  },
  equal = function(full) against_likelihood(FALSE, full),
  unequal = function(full) against_likelihood(TRUE, full),
  landmarks = function(full) {
    settings <- data.frame(n = if (full) c(1500, 15000) else 1500)
    over_graphs(settings, if (full) 15 else 5, function(n) {
      x <- distance_setting(nu = 8, s = 0.5, unequal = FALSE, n)
      counts <- c(`64` = 64, `256` = 256, `1024` = 1024, exact = Inf)
      component_errors(x, lapply(counts, function(count) cluster_distance(x, 3, landmarks = count)))
    })
  }
)
