# Networks whose nodes have attributes.

#' The usual method without training: k-means on the words' principal components, smoothed over the edges
#' @param network A list from `network_with_words()`.
#' @param k,steps Counts.
smoothed_kmeans <- function(network, k, steps) {
  unit_rows <- function(x) x / pmax(sqrt(Matrix::rowSums(x^2)), 1e-9)
  words <- network$words
  weighted <- unit_rows(words %*% Matrix::Diagonal(x = log(nrow(words) / Matrix::colSums(words > 0))))
  found <- RSpectra::svds(weighted, 64, opts = list(center = TRUE))
  points <- step <- unit_rows(found$u %*% diag(found$d))
  walk <- igraph::as_adjacency_matrix(network$graph) / pmax(igraph::degree(network$graph), 1)
  for (i in seq_len(steps)) points <- points + (step <- 0.9 * as.matrix(walk %*% step))
  suppressWarnings(stats::kmeans(unit_rows(points), k, iter.max = 50, nstart = 10))$cluster
}

bench_covariates <- function(seeds = 1:5) {
  targets <- list(cora_words = c(0.53, 0.52), citeseer_words = c(0.44, 0.36), flickr_tags = c(0.7, 0.5))
  for (name in names(targets)) {
    network <- network_with_words(name)
    classes <- length(unique(network$truth))
    # The mean AMI and the median seconds, and the range of the AMI and of k.
    report <- function(what, job) {
      runs <- vapply(seeds, function(seed) {
        seconds <- system.time(found <- withr::with_seed(seed, suppressMessages(job())))[["elapsed"]]
        c(ami(network$truth, found), seconds, if (is.list(found)) found$k else max(found))
      }, double(3))
      say(
        "%s, %s: AMI %.3f (%.3f to %.3f), k %d to %d, %.1f s", name, what, mean(runs[1, ]), min(runs[1, ]),
        max(runs[1, ]), min(runs[3, ]), max(runs[3, ]), stats::median(runs[2, ])
      )
      mean(runs[1, ])
    }
    for (steps in c(0, 2, 10)) {
      report(paste("k-means after", steps, "steps"), function() smoothed_kmeans(network, classes, steps))
    }
    for (k in list(classes, NULL)) {
      given <- if (is.null(k)) "no k" else "k given"
      fit_with <- function(words) function() cluster_auto(network$graph, k, covariates = words)
      alone <- report(paste0(given, ", edges alone"), fit_with(NULL))
      say_target("AMI", report(given, fit_with(network$words)), at_least = targets[[name]][1 + is.null(k)])
      shuffled <- report(paste0(given, ", shuffled"), function() {
        fit_with(network$words[withr::with_preserve_seed(sample(nrow(network$words))), ])()
      })
      say_target("loss to shuffled words", alone - shuffled, at_most = 0.02)
    }
  }
}

bench_faint_covariates <- function(graphs = 5) {
  # Nodes, k, mean degree, the ratio of the rates, columns, and the distance between the means.
  for (setting in list(c(1e4, 2, 3, 0.35, 5, 1.2), c(8000, 4, 6, 0.27, 20, 1.5), c(4000, 2, 4, 0.45, 20, 1))) {
    errors <- replicate(graphs, do.call(faint_errors, as.list(setting)))
    say("%s: %s", toString(setting), toString(paste(rownames(errors), round(rowMeans(errors), 3))))
  }
}

bench_covariates_speed <- function(n = 1e6) {
  graphs <- list(
    "4 communities" = function() planted_graph(n, 4, 10, 0.1, "graph"),
    "20 communities" = function() planted_graph(n, 20, 10, 0.03, "graph"),
    "LFR" = function() sample_lfr(n, 0.4, mean_degree = 10, max_degree = 100, output = "graph")
  )
  for (name in names(graphs)) {
    graph <- graphs[[name]]()
    truth <- planted_labels(graph)
    columns <- matrix(stats::rnorm(20 * max(truth), sd = 0.35), ncol = 20)[truth, ] + stats::rnorm(20 * n)
    for (k in unique(list(NULL, if (max(truth) <= 20) max(truth)))) {
      alone <- measure(function() cluster_auto(graph, k), 1)
      both <- measure(function() suppressMessages(cluster_auto(graph, k, covariates = columns)), 1)
      say(
        "%s, %s: AMI %.3f in %.1f s alone, and %.3f in %.1f s with 20 covariates", name,
        if (is.null(k)) "no k" else "k given", ami(truth, alone$value), alone$seconds,
        ami(truth, both$value), both$seconds
      )
      say_target("time over that without them", both$seconds / alone$seconds, at_most = 3)
    }
  }
}
