#' Community detection in massive networks, by predictive assignment
#'
#' @description
#' Clusters a random sample of the nodes, and then assigns every other node by its edges, by the method of Bhadra,
#' Pensky and Sengupta (2025). Use it when you know `k` and the graph is too large for the other methods, or larger than
#' memory (see [write_graph_store()]). It saves most on dense graphs, where a small sample holds enough edges. If the
#' graph fits in memory, [cluster_auto()] is usually more accurate.
#'
#' It returns a label for each node, the probabilities of the labels, and which nodes were sampled.
#'
#' @details
#' 1. **Sample.** `sampling = "uniform"` draws nodes without replacement. `"neighbor"` takes a random neighbour of a
#'    random node, and so favours the nodes with many edges.
#' 2. **Cluster the sample.** `base = "rectangular"` is regularised spectral clustering on all the edges of the sampled
#'    nodes, including those that leave the sample. `"bias_adjusted"` also uses all those edges, but without
#'    regularisation. The other methods of [cluster_spectral()] see only the edges within the sample.
#' 3. **Assign the other nodes**, and any that step 2 could not label. `rule = "popularity"` gives a node the community
#'    whose members spread their edges over the sample's communities most nearly as it does, which allows for unequal
#'    degrees. `"closest"` gives it the community whose mean row of the adjacency matrix, outside the sample, is nearest
#'    to its own. A node about which the rule says nothing takes its neighbours' label.
#' 4. **Refine** all the labels, by a few rounds of conditional pseudo-likelihood, as in [cluster_pl()].
#'
#' `"rectangular"` and the refinement are this package's additions to the paper's method.
#'
#' @section Assumptions:
#' * The graph follows a stochastic block model with `k` communities, and with degree correction unless
#'   `rule = "closest"`.
#' * Every community is large and clear enough to be found in the sample. Faint communities need a larger `size`, and
#'   small ones may be missed.
#' * The sample reaches every component that matters. The nodes of any other join the largest community, with
#'   `.informed = FALSE` in [augment()].
#'
#' @section Weighted, directed and bipartite networks:
#' Steps 2 and 3 use a logarithmic transform of the weights, and step 4 their classes by quantile; see
#' `vignette("weights")`. A function given as `base` gets the weights as they are. With direction, nodes are clustered
#' and assigned by both their outgoing and their incoming edges. In a bipartite graph each mode has its own communities.
#' See `vignette("kinds")`.
#'
#' @inheritParams cluster_spectral
#' @param size,exponent The size of the sample, either as a whole number `size`, or as `floor(n^exponent)` for `n` nodes
#'   and a number from 0 to 1. With neither, it is about `n^0.7`: more if `k` is large or the graph is sparse, and more
#'   again if the first sample gives no clear result. `summary()` shows the size that was used.
#' @param sampling,rule Strings: how to sample the nodes, and how to assign the others; see Details.
#' @param base How to cluster the sample: `"rectangular"`, a `method` of [cluster_spectral()], or a `function(x, k)`.
#'   The function gets the sample's adjacency matrix as a `dgCMatrix`, and returns a fit or a vector with one of `k`
#'   labels for each row; `NA` leaves a node to be assigned. For a bipartite graph it gets the sample's rows by its
#'   columns and both numbers of `k`, and labels the rows and then the columns.
#' @param runs A whole number: how many samples to fit. Their labels are matched, and each node takes the majority's.
#' @param refine A whole number: the largest number of rounds of refinement. 0 turns it off, as in the paper.
#' @param normalize,dims As in [cluster_spectral()], for a `base` that is not a function.
#' @return A [coterie_fit] of class `coterie_predictive`. [augment()] adds `.sampled`, which says whether any run drew
#'   the node. If `runs` is above 1, the probabilities are the shares of the vote. Otherwise they are the posterior of
#'   the refinement, and there are none with `refine = 0`. On over 4 million nodes, a probability above 0.999999 is
#'   stored as 1, which keeps the fit small.
#' @references Bhadra, S., Pensky, M. and Sengupta, S. (2025). Scalable community detection in massive networks via
#'   predictive assignment. arXiv:2503.16730.
#' @seealso `vignette("large-graphs")`; `vignette("predictive-assignment")` repeats the paper's simulations.
#' @family methods for block models
#' @concept stochastic block model
#' @concept subsampling
#' @concept out of memory
#' @concept community detection
#' @examples
#' set.seed(1)
#' g <- sample_blocks(rep(2000, 5), matrix(1, 5, 5) + diag(3, 5), mean_degree = 100, output = "graph")
#' fit <- cluster_predictive(g, 5)
#' misclustering(g, fit)
#' mean(augment(fit)$.sampled)
#' @export
cluster_predictive <- function(x, k, ..., size = NULL, exponent = NULL, sampling = c("neighbor", "uniform"),
                               base = "rectangular", rule = c("popularity", "closest"), runs = 1, refine = 5,
                               normalize = NULL, dims = NULL, distributed = FALSE,
                               weights = NULL, directed = NULL, bipartite = NULL, threads = NULL) {
  check_reading_dots(...)
  options <- list(
    sampling = check_choice(sampling), base = check_base(base, normalize, dims), rule = check_choice(rule),
    runs = check_count(runs), refine = check_count(refine, min = 0), normalize = normalize, dims = dims
  )
  reading <- input_rule(weights, directed, bipartite)
  job <- start_job(x, k, threads, ..., stream = TRUE, distributed = distributed, rule = reading)
  size <- given_size(job, size, exponent)
  own <- is.function(base)
  method <- if (own || options$base == "rectangular") "regularized" else options$base
  result <- run_on_graph(job, predictive_cpp, job$k, c(options[c("sampling", "rule", "runs", "refine")], list(
    size = size, spectral = spectral_options(method, size %||% node_count(job$graph), normalize, dims = dims),
    whole_rows = rlang::is_string(options$base, c("rectangular", "bias_adjusted")),
    base = if (own) function(sample) call_base(base, job, sample), most_described = getOption("coterie.most_described")
  ), profile_limit()))
  options$size <- result$size
  if (!result$base_converged) {
    result$converged <- FALSE
    warn_eigenvectors()
  }

  settings <- options[c("size", "sampling", "base", "rule", "runs", "refine", "normalize", "dims")]
  if (is.function(base)) settings$base <- "a function"
  new_fit(
    job, result, "coterie_predictive", "predictive assignment", settings,
    degree_corrected = options$rule == "popularity" || options$refine > 0
  )
}

#' Check how the sample is to be clustered
#' @inheritParams cluster_predictive
#' @noRd
check_base <- function(base, normalize, dims) {
  if (!is.function(base)) {
    return(check_choice(base, c("rectangular", spectral_methods)))
  }
  if (!is.null(normalize) || !is.null(dims)) {
    abort_coterie("`normalize` and `dims` do not apply where `base` is a function.")
  }
  base
}

#' The size of sample that the user asked for, or `NULL`
#' @param job A list from `start_job()`.
#' @inheritParams cluster_predictive
#' @noRd
given_size <- function(job, size, exponent) {
  n <- node_count(job$graph)
  if (is.null(size) && is.null(exponent)) {
    return(NULL)
  }
  if (!is.null(size) && !is.null(exponent)) abort_coterie("Give `size` or `exponent`, not both.")
  size <- check_count(size, max = n, null = TRUE) %||% as.integer(n^check_number(exponent, max = 1) + 1e-9)
  if (size < job$k) {
    abort_coterie(
      "The sample has ", counted(size, "node"), ", too few for `k` = ", job$k, ".",
      hint = "Raise `size` or `exponent`, or leave both unset."
    )
  }
  size
}

#' Cluster the sample with the user's function
#' @param base A function, as the user gave it.
#' @param job A list from `start_job()`.
#' @param sample An integer vector of nodes, in ascending order.
#' @noRd
call_base <- function(base, job, sample) {
  x <- graph_to_matrix(new_graph(run_on_graph(job, subgraph_cpp, sample)), job$threads)
  # With two modes the matrix has the rows before the columns, whatever their order in the sample.
  two_modes <- has_modes(job$graph)
  mode <- if (two_modes) as.integer(job$graph$modes[sample]) + 1L else rep(1L, length(sample))
  names <- if (!is.null(job$graph$nodes)) node_names(job$graph$nodes[sample[order(mode)]])
  if (!is.null(names)) dimnames(x) <- list(utils::head(names, nrow(x)), utils::tail(names, ncol(x)))
  k <- if (two_modes) c(job$graph$row_labels, job$k - job$graph$row_labels) else job$k
  labels <- withCallingHandlers(base(x, k), error = function(error) {
    abort_coterie("`base` failed on the sample: ", conditionMessage(error))
  })
  labels <- as_labels(labels, "base(x, k)")
  if (length(labels) != length(sample)) {
    abort_coterie(
      "`base` returned ", counted(length(labels), "label"), " for a sample of ", counted(length(sample), "node"), "."
    )
  }
  if (!is.null(names) && !anyDuplicated(names) && setequal(names(labels), names)) labels <- labels[names]
  labels[order(mode)] <- labels
  codes <- rep(NA_integer_, length(labels))
  for (own in seq_along(k)) {
    known <- !is.na(labels) & mode == own
    codes[known] <- base_codes(labels[known], k[own]) + if (own == 2) k[1] else 0L
  }
  codes
}

#' The labels that the user's function gave, from 1
#' @param labels A vector with no `NA`.
#' @param k A count: the most communities.
#' @noRd
base_codes <- function(labels, k) {
  codes <- recode_labels(labels, "base(x, k)")
  found <- max(0, codes)
  if (found == 0 || found > k) {
    abort_coterie("`base` returned ", counted(found, "community", "communities"), ", but `k` is ", k, ".")
  }
  codes
}
