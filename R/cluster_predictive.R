#' Predictive assignment, for massive graphs
#'
#' Clusters a sample of the nodes, then assigns the rest in a pass or two over the edges. It is
#' fastest on dense graphs, where a small sample holds enough edges.
#'
#' 1. **Sample.** `"uniform"` draws nodes without replacement. `"neighbor"` takes a random neighbour
#'    of a random node, and so favours the nodes with many edges.
#' 2. **Cluster the sample**, by `base`. `"rectangular"` uses the sample's whole rows of the regularized
#'    matrix `B` of [cluster_spectral()]: the `k + 1` leading eigenvectors of `B B'` less its diagonal,
#'    each times the root of its eigenvalue, with rows scaled to length 1. `"bias_adjusted"` takes the
#'    `k` leading ones for the rows of the adjacency matrix, as they are.
#'    That product is never formed. The other spectral methods see only the edges within the
#'    sample. Nodes on which the base has no information are left to the next step.
#' 3. **Assign**, by `rule`. `"popularity"` gives a node the community whose members spread their edges
#'    over the sample's communities most nearly as it does; it allows for unequal degrees. `"closest"`
#'    gives it the community whose mean links to the nodes outside the sample are nearest to its own.
#'    A node on which the rule has no information takes its label from its labelled neighbours.
#' 4. **Refine**, by rounds of conditional [cluster_pl()] with two EM steps each. Above about 8 million
#'    edges, those steps run on a sample of the nodes if the degrees are high.
#'
#' With `weights`, steps 2 and 3 read them as strengths and step 4 as marks; see `vignette("weights")`. A function
#' as `base` gets them as they are.
#'
#' `"rectangular"` and refinement are this package's additions. Nodes in a component that the sample
#' misses join the largest community, with `.informed = FALSE`.
#'
#' @section Direction and two modes:
#' With direction, the sample is clustered and the rest assigned by the edges that they send and receive.
#' With two modes, each has its own communities. See `vignette("kinds")`.
#'
#' @inheritParams cluster_spectral
#' @param size,exponent The sample's size, as a whole number, or as `floor(n^exponent)` for a number
#'   from 0 to 1. With neither, it is the largest of `n^0.7`, `200 * k` and `5 * n` over the mean
#'   degree, but at most half of the nodes, unless that is below `20 * k`. Where that is over a million,
#'   the rectangular base first tries a million, or `80 * n` over the squared mean degree if that is more.
#'   Weak communities need a larger sample. So it starts again with four times as many nodes, up to half of
#'   them or about 130 million edges, if the eigenvectors do not converge. It does the same if three or more
#'   rounds of refinement have not settled, and the last changed a fifth of the labels, or all of them half.
#' @param sampling,rule Strings; see above.
#' @param base `"rectangular"`, a `method` of [cluster_spectral()], or a `function(x, k)` from the
#'   sample's `dgCMatrix` to a fit or to a vector with one of `k` labels for each row. It may leave a
#'   node to the next step with `NA`. With two modes it gets the sample's rows by its columns and both
#'   numbers of `k`, and labels the rows and then the columns.
#' @param runs A whole number: how often to do it all. The runs' labels are matched, and each node
#'   takes the majority's.
#' @param refine A whole number: the most rounds. 0 gives the paper's method.
#' @param normalize,dims For a base that is not a function, as in [cluster_spectral()].
#' @return A [coterie_fit] of class `coterie_predictive`. [augment()] adds `.sampled`, whether some run
#'   drew the node. The probabilities are the shares of the vote where `runs` is above 1, and otherwise
#'   the posterior of the refinement, if there is one. On over 4 million nodes, a probability above 0.999999 is
#'   stored as 1, which keeps the fit small.
#' @references Bhadra, S., Pensky, M. and Sengupta, S. (2025). Scalable community detection in massive
#'   networks via predictive assignment. arXiv:2503.16730.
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
