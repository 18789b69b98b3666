spectral_methods <- c("regularized", "perturbed", "laplacian", "adjacency", "bias_adjusted")

#' Spectral clustering
#'
#' Finds the leading eigenvectors of a matrix of the graph, and groups their rows by k-means. The
#' matrix is never formed, so time and memory grow with the number of edges.
#'
#' With `A` the adjacency matrix, `D` the diagonal matrix of degrees, and `t` the mean degree times
#' `regularization`:
#'
#' | `method` | Matrix | Eigenvectors | Rows scaled |
#' |---|---|---|---|
#' | `"regularized"` | `(D + t)^-1/2 A (D + t)^-1/2` | the k + 1 largest, times their values | yes |
#' | `"perturbed"` | the same, with `A + t / n` | the k largest in size, less the first | no |
#' | `"laplacian"` | `D^-1/2 A D^-1/2` | the k largest in size | no |
#' | `"adjacency"` | `A` | the k largest in size | no |
#' | `"bias_adjusted"` | `A A - D` | the k largest | no |
#'
#' With `weights`, `A` holds their strengths (see `vignette("weights")`) and `D` its row sums; `"bias_adjusted"`
#' subtracts the sums of squares.
#'
#' The default suits real networks, whose degrees vary widely. It takes the largest eigenvalues, so
#' it finds groups that link mostly among themselves. The methods that take the largest *in size*
#' also find groups that avoid themselves, such as the two sides of a bipartite graph, and so does
#' `"bias_adjusted"`, which squares them.
#'
#' Isolated nodes, and components on which all the eigenvectors vanish, take no part in k-means and
#' have `.informed = FALSE`. They join the largest community if rows are scaled, and otherwise the
#' nearest, which tends to be the sparsest. If over a quarter of the nodes are isolated, `"perturbed"`
#' leaves them out of its matrix too, where they would pass for a community.
#'
#' The eigensolver stops when each residual is a hundredth of the gap to the unwanted eigenvalues.
#' Where there is no gap to speak of, as on a long path, it gives up after 300 products, and the fit
#' has `converged = FALSE` and warns. On a large graph it does not wait for the extra vector of
#' `"regularized"`.
#'
#' @section Direction and two modes:
#' With direction it makes three fits, and keeps the one whose labels are likeliest under a directed block model:
#' from the matrix without direction, from its left and right singular vectors side by side, and from the net flow
#' `A - t(A)`. With two modes, k-means runs within each. See `vignette("kinds")`.
#'
#' @param x A graph, in any form that [as_coterie_graph()] takes.
#' @param k A whole number: the communities to find. With two modes it is that of each, or a pair: the rows', then
#'   the columns'.
#' @param ... How to read a table or a file: `from`, `to`, `format`, `header`, `sep`, `comment`, `encoding` and
#'   `bipartite`, as in [read_network()]. Any other argument after the dots is given by its full name.
#' @param method A string: the matrix; see the table.
#' @param normalize `TRUE` or `FALSE`: scale each row to length 1 before k-means? `NULL` follows the
#'   table.
#' @param regularization A number of at least 0, or `NULL` for 1 with `"regularized"` and 0.25 with
#'   `"perturbed"`. The other methods have none.
#' @param dims A whole number: how many eigenvectors to cluster, not counting the one that
#'   `"perturbed"` leaves out. `NULL` follows the table.
#' @param solver A string. `"block"` is the package's eigensolver, in single precision. `"spectra"` is RSpectra's, in
#'   double precision: slower, but it converges on a long path or a thin grid, whose leading eigenvalues lie very close.
#'   It gives up after about a minute, or 2,000 products on a large graph, and workers take no part in it. `"auto"`
#'   turns to it where the first has not converged, unless the graph has direction.
#' @param distributed `TRUE` or `FALSE`: share the passes over a graph store among the workers of the
#'   current [future::plan()]? See [open_graph_store()].
#' @inheritParams as_coterie_graph
#' @return A [coterie_fit] of class `coterie_spectral`. Its `$embedding` has the rows that k-means
#'   saw, and `$eigenvalues` their eigenvalues.
#' @references Amini, A. A., Chen, A., Bickel, P. J. and Levina, E. (2013). Pseudo-likelihood
#'   methods for community detection in large sparse networks. *The Annals of Statistics* 41,
#'   2097-2122. Section 2.3.2 gives `"perturbed"`.
#' @seealso [cluster_pl()] refines these labels, and gives their probabilities.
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
