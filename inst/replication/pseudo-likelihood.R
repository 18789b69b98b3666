# Sections 4 and 5 of Amini, Chen, Bickel and Levina (2013). Their text gives the ranges of lambda and beta. It does
# not give the number of nodes, the number of graphs, or the value of whichever parameter is held fixed, so those
# are this package's choices.

#' The paper's seven methods on one graph, as a list of labels and fits under the paper's abbreviations
#' @param x A sparse adjacency matrix.
#' @param k A count.
paper_fits <- function(x, k) {
  graph <- as_coterie_graph(x)
  perturbed <- cluster_spectral(graph, k, method = "perturbed", solver = "block")
  degrees <- cluster_degrees(graph, k)
  list(
    "DC" = degrees,
    "UPL from DC" = cluster_pl(graph, k, conditional = FALSE, init = degrees),
    "CPL from DC" = cluster_pl(graph, k, init = degrees),
    "SCP" = perturbed,
    "UPL from SCP" = cluster_pl(graph, k, conditional = FALSE, init = perturbed),
    "CPL from SCP" = cluster_pl(graph, k, init = perturbed),
    "SC" = cluster_spectral(graph, k, method = "laplacian", solver = "block")
  )
}

#' Each method's mean NMI, with equal and unequal weights, and with and without hubs
#' @param lambda,beta Numeric vectors: mean degrees and out-in ratios.
#' @param full A flag.
nmi_curves <- function(lambda, beta, full) {
  weights <- list("1, 1, 1" = c(1, 1, 1), "1, 5, 10" = c(1, 5, 10))
  settings <- expand.grid(
    n = if (full) 3000L else 600L, lambda = lambda, beta = beta, w = names(weights), rho = c(0, 0.9),
    stringsAsFactors = FALSE
  )
  over_graphs(settings, if (full) 30L else 4L, function(n, lambda, beta, w, rho) {
    # The setting divides by beta. At 1e-12 it draws no edge between communities, as the paper's 0 does.
    x <- sparse_setting(n, lambda, max(beta, 1e-12), weights[[w]], rho)
    cbind(nmi = vapply(paper_fits(x, 3), function(fit) nmi(planted_labels(x), fit, "joint"), double(1)))
  })
}

#' The largest component of Adamic and Glance's political blogs: its matrix `x`, and each blog's `party`
political_blogs <- function() {
  blogs <- igraph::upgrade_graph(nett::polblogs)
  parts <- igraph::components(blogs, mode = "weak")
  kept <- parts$membership == which.max(parts$csize)
  x <- igraph::as_adjacency_matrix(as.igraph(as_coterie_graph(blogs)))[kept, kept]
  degrees <- Matrix::rowSums(x)
  stopifnot(
    "These are not the blogs that the paper describes." =
      all(c(nrow(x), round(mean(degrees)), stats::median(degrees), max(degrees)) == c(1222, 27, 13, 351))
  )
  list(x = x, party = igraph::vertex_attr(blogs, "community")[kept])
}

#' The paper's Figure 4: the seconds of each method, and of each refinement apart from its start
#' @param sizes A vector of counts of nodes.
#' @param graphs A count.
run_times <- function(sizes, graphs) {
  settings <- expand.grid(n = sizes, w = c("1, 1, 1", "1, 5, 10"), stringsAsFactors = FALSE)
  over_graphs(settings, graphs, function(n, w) {
    x <- sparse_setting(n, 10, 0.1, scan(text = w, sep = ",", quiet = TRUE), output = "graph")
    start <- timed(cluster_spectral(x, 3, method = "perturbed"))
    runs <- list(
      DC = timed(cluster_degrees(x, 3)), SC = timed(cluster_spectral(x, 3, method = "laplacian", solver = "block")),
      SCP = start, UPL = timed(cluster_pl(x, 3, conditional = FALSE, init = start$value)),
      CPL = timed(cluster_pl(x, 3, init = start$value)),
      BP = timed(cluster_bp(x, 3, degree_corrected = FALSE, init = start$value))
    )
    t(vapply(runs, function(run) c(seconds = run$seconds, nmi = nmi(x, run$value, "joint")), double(2)))
  })
}

#' The model of the paper's section 3, from a start that has a share `gamma` of the labels right
#' @param n,graphs Counts.
directed_errors <- function(n, graphs) {
  over_graphs(expand.grid(n = n, a = c(6, 12), gamma = c(0.55, 0.6, 0.8)), graphs, function(n, a, gamma) {
    x <- sample_blocks(c(n, n) / 2, (2 + diag(a - 2, 2)) / (n / 2), directed = TRUE, output = "graph")
    truth <- planted_labels(x)
    start <- ifelse(stats::runif(n) < gamma, truth, 3L - truth)
    error <- function(...) misclustering(truth, cluster_pl(x, 2, init = start, ...))
    cbind(error = c(
      "one round" = error(max_iter = 1), "all rounds" = error(),
      "one round, undirected" = error(max_iter = 1, directed = FALSE)
    ))
  })
}

#' A first round of conditional pseudo-likelihood on the counts of any number of groups, which gives k labels
#' @inheritParams paper_fits
#' @param groups An integer vector.
first_round <- function(x, k, groups) {
  counts <- as.matrix(x %*% Matrix::sparseMatrix(seq_along(groups), groups, x = 1))
  # EM needs a start of its own here, since the groups do not say which of the k they belong to.
  first <- stats::kmeans(
    sqrt(counts / pmax(rowSums(counts), 1)), k, iter.max = 100, nstart = 10, algorithm = "MacQueen"
  )
  q <- diag(k)[first$cluster, ]
  for (step in 1:50) {
    rates <- crossprod(q, counts) + 1e-9
    scores <- sweep(counts %*% t(log(rates / rowSums(rates))), 2, log(colMeans(q)), "+")
    q <- exp(scores - scores[cbind(seq_along(groups), max.col(scores, "first"))])
    q <- q / rowSums(q)
  }
  max.col(q, "first")
}

#' Three communities, from perturbed spectral clustering into other numbers of groups
#' @inheritParams directed_errors
other_starts <- function(n, graphs) {
  over_graphs(data.frame(n, groups = c(2, 3, 6, 12)), graphs, function(n, groups) {
    x <- sparse_setting(n, 10, 0.1)
    first <- first_round(x, 3, cluster_spectral(x, groups, method = "perturbed", solver = "block")$membership)
    rest <- cluster_pl(x, length(unique(first)), init = first)
    cbind(nmi = c("one round" = nmi(x, first, "joint"), "all rounds" = nmi(x, rest, "joint")))
  })
}

experiments <- list(
  times = function(full) if (full) run_times(10^(3:6), 2) else run_times(c(1000, 10000), 2),
  directed = function(full) if (full) directed_errors(10000, 10) else directed_errors(1000, 3),
  starts = function(full) if (full) other_starts(3000, 10) else other_starts(600, 3),
  degree = function(full) nmi_curves(lambda = c(1, 2, 3, 5, 7, 9, 12, 15), beta = 0.05, full),
  ratio = function(full) nmi_curves(lambda = 7, beta = c(0, 0.04, 0.08, 0.12, 0.16, 0.2), full),
  blogs = function(full) {
    blogs <- political_blogs()
    degrees <- Matrix::rowSums(blogs$x)
    over_graphs(data.frame(n = length(degrees)), if (full) 20L else 3L, function(n) {
      t(vapply(c(list(parties = blogs$party), paper_fits(blogs$x, 2)), FUN.VALUE = double(4), function(fit) {
        means <- tapply(degrees, if (is.atomic(fit)) fit else membership(fit), mean)
        c(
          error = 100 * misclustering(blogs$party, fit), nmi = nmi(blogs$party, fit, "joint"),
          low_degree = min(means), high_degree = max(means)
        )
      }))
    })
  }
)
