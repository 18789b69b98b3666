#' Compare two partitions: misclustering rate, NMI and AMI
#'
#' @description
#' Use these to score a fit against known labels, or to measure how far two fits agree. Each returns one number. None
#' depends on what the communities are called.
#'
#' * `misclustering()` is the share of nodes that are wrong, under the one-to-one matching of communities that makes it
#'   smallest. It is 0 for the same partition. The matching is exact for any number of communities.
#' * `nmi()` is the normalised mutual information. It is 1 for the same partition. For unrelated partitions it is near 0
#'   only if they have few communities.
#' * `ami()` is the adjusted mutual information, which is corrected for chance. It is 1 for the same partition, and near
#'   0 for unrelated ones however many communities they have. Use it to compare fits with different k.
#'
#' @section Assumptions:
#' If both arguments have names, nodes are matched by name. Every node of `estimate` must then be in `truth`, unless
#' `shared = TRUE`, and `truth` may have more. Otherwise nodes are matched by position. Where the two modes of a
#' bipartite graph share ids, fits are matched by mode and id.
#'
#' Each node has one label, so only the main communities of an overlapping fit are compared. [onmi()] compares them all.
#'
#' @param truth,estimate Each a vector of labels of any type, a fit or other igraph `communities`
#'   object, or a generated graph, which stands for its [planted_labels()].
#' @param subset A logical vector, positions, or names, that pick the nodes of `truth` to compare;
#'   `NULL` for all. The best relabelling is that of the subset.
#' @param normalizer A string: divide the mutual information by the `"mean"` of the two entropies, or by the `"joint"`
#'   entropy, as Amini, Chen, Bickel and Levina (2013) do.
#' @param shared A flag: compare only the nodes that both have, as for two snapshots of a network that changes?
#' @return A number from 0 to 1, except that `ami()` is negative where the two agree less than by chance. `ami()` is
#'   normalised by the mean of the two entropies.
#' @references Vinh, N. X., Epps, J. and Bailey, J. (2010). Information theoretic measures for
#'   clusterings comparison. *Journal of Machine Learning Research* 11, 2837-2854.
#' @family functions that compare partitions
#' @concept normalized mutual information
#' @concept adjusted mutual information
#' @concept clustering accuracy
#' @concept misclassification rate
#' @concept ground truth
#' @examples
#' truth <- c("a", "a", "a", "b", "b", "b")
#' estimate <- c(2, 2, 1, 1, 1, 1)
#' misclustering(truth, estimate)
#' misclustering(truth, estimate, subset = 3:6)
#' nmi(truth, estimate)
#' ami(truth, estimate)
#' @export
misclustering <- function(truth, estimate, subset = NULL, shared = FALSE) {
  pair <- pair_labels(truth, estimate, subset, shared)
  1 - cross_tabulate(pair, match = TRUE)$matched / length(pair$truth)
}

#' @rdname misclustering
#' @export
nmi <- function(truth, estimate, normalizer = c("mean", "joint"), shared = FALSE) {
  normalizer <- check_choice(normalizer)
  found <- entropies(pair_labels(truth, estimate, shared = shared))
  if (found$joint == 0) {
    return(1)
  }
  min(max(found$mutual / found[[normalizer]], 0), 1)
}

#' @rdname misclustering
#' @export
ami <- function(truth, estimate, shared = FALSE) {
  pair <- pair_labels(truth, estimate, shared = shared)
  # Labels are coded by first appearance, so this is the same partition, even where chance could give no other.
  if (identical(pair$truth, pair$estimate)) {
    return(1)
  }
  found <- entropies(pair)
  chance <- run_engine(expected_information_cpp, tabulate(pair$truth), tabulate(pair$estimate), threads = 1L)
  (found$mutual - chance) / (found$mean - chance)
}

#' The `mean` and the `joint` entropy of two labellings, and their `mutual` information
#' @param pair A list from `pair_labels()`.
#' @noRd
entropies <- function(pair) {
  entropy <- function(counts) -sum(counts / sum(counts) * log(counts / sum(counts)))
  apart <- entropy(tabulate(pair$truth)) + entropy(tabulate(pair$estimate))
  joint <- entropy(cross_tabulate(pair, match = FALSE)$counts)
  list(mean = apart / 2, joint = joint, mutual = apart - joint)
}

#' The counts of each pair of labels
#' @param pair A list from `pair_labels()`.
#' @param match A flag: find the best matching too?
#' @noRd
cross_tabulate <- function(pair, match) {
  run_engine(
    cross_tabulate_cpp, pair$truth, max(pair$truth), pair$estimate, max(pair$estimate), match,
    threads = 1L
  )
}

#' Two labellings of the same nodes, each coded 1, 2, ...
#' @inheritParams misclustering
#' @noRd
pair_labels <- function(truth, estimate, subset = NULL, shared = FALSE) {
  modes <- list(labelled_modes(if (!missing(estimate)) estimate), labelled_modes(if (!missing(truth)) truth))
  truth <- as_labels(if (!missing(truth)) truth, "truth")
  estimate <- as_labels(if (!missing(estimate)) estimate, "estimate")
  picked <- if (!is.null(subset)) pick_nodes(subset, truth)
  at <- match_names(names(estimate), names(truth), "truth", modes, partial = check_flag(shared))
  if (is.null(at) && length(truth) != length(estimate)) {
    abort_coterie(
      "`truth` has ", counted(length(truth), "label"), ", but `estimate` has ",
      format_count(length(estimate)), "."
    )
  }
  if (anyNA(at)) {
    estimate <- estimate[!is.na(at)]
    at <- at[!is.na(at)]
  }
  if (!is.null(at)) truth <- truth[at]
  if (!is.null(picked)) {
    kept <- if (is.null(at)) picked else picked[at]
    truth <- truth[kept]
    estimate <- estimate[kept]
  }
  if (length(truth) == 0) abort_coterie("There are no nodes to compare.")
  list(truth = recode_labels(truth, "truth"), estimate = recode_labels(estimate, "estimate"))
}

#' The positions of the nodes in `subset`
#' @param subset The value to check as a choice of nodes.
#' @param labels A vector with an entry for each node.
#' @noRd
pick_nodes <- function(subset, labels) {
  n <- length(labels)
  # A name that two modes share picks both its nodes.
  at <- if (!is.character(subset)) subset else if (all(subset %in% names(labels))) names(labels) %in% subset else NA
  valid <- !anyNA(at) && if (is.logical(at)) {
    length(at) == n
  } else {
    is.numeric(at) && (all(at %in% seq_len(n)) || all(-at %in% seq_len(n)))
  }
  if (!valid) {
    wanted <- paste("names or positions of nodes, or a flag for each of", format_count(n))
    abort_argument(subset, wanted, "subset")
  }
  replace(logical(n), at, TRUE)
}
