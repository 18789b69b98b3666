spectral_methods <- c("regularized", "perturbed", "laplacian", "adjacency", "bias_adjusted")

#' Spectral clustering of a network
#'
#' @description
#' Clusters the nodes by k-means on the leading eigenvectors of the graph's Laplacian or adjacency matrix. Use it when
#' you know the number of communities and want a quick answer, coordinates for the nodes, or a standard method to
#' compare with. Time and memory grow with the number of edges, so it suits large sparse graphs. [cluster_auto()] is
#' usually more accurate, and also finds `k`.
#'
#' It returns a label for each node and the spectral embedding. It has no model, and so no probabilities.
#'
#' @section Assumptions:
#' The graph has `k` communities that are clear enough to show in its leading eigenvectors. The nodes are divided even
#' if it has none; [estimate_k()] counts them.
#'
#' The default `method` allows for degrees that vary widely, as they do in real networks, and finds groups that link
#' mostly among themselves. The other four also find groups that avoid themselves, such as the two sides of a bipartite
#' graph.
#'
#' @section The matrices:
#' Let `A` be the adjacency matrix, `D` the diagonal matrix of degrees, `n` the number of nodes, and `t` the mean degree
#' times `regularization`.
#'
#' | `method` | Matrix | Eigenvectors, by their eigenvalues | Rows scaled |
#' |---|---|---|---|
#' | `"regularized"` | `(D + t)^-1/2 A (D + t)^-1/2` | the k + 1 largest, each times its eigenvalue | yes |
#' | `"perturbed"` | the same, with `A + t / n` for `A` | the k largest in absolute value, less the first | no |
#' | `"laplacian"` | `D^-1/2 A D^-1/2` | the k largest in absolute value | no |
#' | `"adjacency"` | `A` | the k largest in absolute value | no |
#' | `"bias_adjusted"` | `A A - D` | the k largest | no |
#'
#' If the eigenvectors do not converge, the fit warns and has `converged = FALSE`. That happens when no gap follows the
#' leading eigenvalues.
#'
#' Isolated nodes, and components on which all the eigenvectors are zero, take no part in k-means and have
#' `.informed = FALSE` in [augment()]. They join the largest community if rows are scaled, and otherwise the nearest,
#' which tends to be the sparsest. If over a quarter of the nodes are isolated, `"perturbed"` also leaves them out of
#' its matrix, where they would look like a community.
#'
#' @section Weighted, directed and bipartite networks:
#' With weights, `A` holds their logarithmic transform (the *strengths* of `vignette("weights")`) and `D` its row sums;
#' `"bias_adjusted"` subtracts the sums of squares.
#'
#' With direction, three embeddings are clustered: that of the undirected graph, the left and right singular vectors
#' side by side, and that of the net flow `A - t(A)`. The labels that are likeliest under a directed block model are
#' kept. In a bipartite graph, k-means runs within each mode. See `vignette("kinds")`.
#'
#' @param x A graph, in any form that [as_coterie_graph()] takes.
#' @param k A whole number: how many communities to find. If some end up empty, the fit has fewer, and warns. For a
#'   bipartite graph it is the number in each mode, or a pair (rows, columns).
#' @param ... How to read a table or a file: `from`, `to`, `format`, `header`, `sep`, `comment`, `encoding` and
#'   `bipartite`, as in [read_network()]. Any other argument after the dots is given by its full name.
#' @param method A string: which matrix to use; see the table below.
#' @param normalize `TRUE` or `FALSE`: scale each row of the embedding to length 1 before k-means? `NULL` follows the
#'   table.
#' @param regularization A number of at least 0, or `NULL` for 1 with `"regularized"` and 0.25 with `"perturbed"`. The
#'   other methods have none.
#' @param dims A whole number: how many eigenvectors to cluster, not counting the one that `"perturbed"` leaves out.
#'   `NULL` follows the table.
#' @param solver A string: the eigensolver. `"block"` is the package's own, in single precision. `"spectra"` is
#'   RSpectra's, in double precision. It is slower, but converges on a long path or a thin grid, whose leading
#'   eigenvalues lie very close together. It has a limit on its work too, and is never distributed. `"auto"` tries the
#'   first, and then the second if the first has not converged and the graph is undirected.
#' @param distributed `TRUE` or `FALSE`: share the work among the workers of the current [future::plan()]? Then `x` must
#'   be a graph on disk; see [write_graph_store()].
#' @inheritParams as_coterie_graph
#' @return A [coterie_fit] of class `coterie_spectral`. Its `$embedding` is the matrix that k-means clustered, with a
#'   row for each node, and `$eigenvalues` has the eigenvalue of each column.
#' @references Amini, A. A., Chen, A., Bickel, P. J. and Levina, E. (2013). Pseudo-likelihood methods for community
#'   detection in large sparse networks. *The Annals of Statistics* 41, 2097-2122. Section 2.3.2 gives `"perturbed"`.
#' @seealso [cluster_pl()] and [cluster_bp()] refine these labels, and give their probabilities.
#' @family methods for block models
#' @concept spectral embedding
#' @concept graph Laplacian
#' @concept community detection
#' @examples
#' karate <- igraph::make_graph("Zachary")
#' set.seed(1)
#' fit <- cluster_spectral(karate, 2)
#' fit
#' membership(fit)
#' @export
cluster_spectral <- function(x, k, ...,
                             method = c(
                               "regularized", "perturbed", "laplacian", "adjacency", "bias_adjusted"
                             ),
                             normalize = NULL, regularization = NULL, dims = NULL,
                             solver = c("auto", "block", "spectra"), distributed = FALSE,
                             weights = NULL, directed = NULL, bipartite = NULL, threads = NULL) {
  check_reading_dots(...)
  method <- check_choice(method)
  solver <- check_choice(solver)
  rule <- input_rule(weights, directed, bipartite)
  job <- start_job(x, k, threads, ..., stream = TRUE, distributed = distributed, rule = rule)
  options <- spectral_options(method, node_count(job$graph), normalize, regularization, dims)
  result <- run_on_graph(job, spectral_cpp, job$k, c(options, solver = solver), random = TRUE)
  if (!result$converged) warn_eigenvectors()
  new_fit(
    job, result, "coterie_spectral", paste(sub("_", "-", method), "spectral clustering"),
    settings = options,
    fields = function(order) result[c("embedding", "eigenvalues")]
  )
}

#' The options as the engine takes them, once they are checked
#' @inheritParams cluster_spectral
#' @param n A count: the nodes to cluster.
#' @noRd
spectral_options <- function(method, n, normalize = NULL, regularization = NULL, dims = NULL) {
  options <- list(
    method = method,
    normalize = check_flag(normalize, null = TRUE),
    regularization = check_number(regularization, max = 1e6, null = TRUE),
    dims = check_count(dims, max = min(n, max_communities + 1), null = TRUE)
  )
  if (!is.null(regularization) && !method %in% c("regularized", "perturbed")) {
    abort_coterie(
      "The method ", quoted(method), " has no `regularization`.",
      hint = "Use \"regularized\" or \"perturbed\"."
    )
  }
  options
}

#' Say that the eigensolver gave up
#' @noRd
warn_eigenvectors <- function() {
  warn_coterie(
    "The eigenvectors did not converge, so the communities may be arbitrary.",
    hint = "No clear gap follows the leading eigenvalues. The graph may have fewer than `k` communities."
  )
}
