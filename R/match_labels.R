#' Match community labels between two fits
#'
#' @description
#' Use these to track communities from one fit to another, such as two months of one network. Every fit numbers its
#' communities by size, so the same community may have another number in the next fit (label switching).
#'
#' `match_labels()` returns `fit` with its communities named after those of an earlier fit. `transitions()` returns a
#' table of how many nodes went from each community to each.
#'
#' @section Assumptions:
#' Communities are matched one to one, so that as many nodes as possible keep their community's name. A match counts
#' only if the shared nodes make up at least a third of one of the two communities. A community without a match is new.
#' It gets the next number that has not been used, either by `to` or by the fits that `to` was itself matched to.
#'
#' Nodes are matched by name, so some may have come and gone. Nodes without names are matched by position. Where
#' communities overlap, a node counts for its main one.
#'
#' @param fit A [coterie_fit].
#' @param to,before,after Each a fit, or a vector of labels of any type. `to` has the names to take over. `before` and
#'   `after` are the two partitions to compare.
#' @return `match_labels()` returns the same partition, as a fit whose communities have other names. The names are the
#'   levels of `.cluster` in [augment()], and appear wherever else a community is shown. [membership()] still counts
#'   from 1 to k.
#'
#'   `transitions()` returns a tibble with the factors `from` and `to`, and the number of `nodes`. `from` is `NA` for
#'   nodes that came, and `to` is `NA` for those that left.
#' @seealso [update()][update.coterie_fit], which also keeps nodes in their communities unless the new edges speak
#'   against it, and [cluster_over_time()], which fits all periods together.
#' @family functions that compare partitions
#' @concept label switching
#' @concept community tracking
#' @concept confusion matrix
#' @concept dynamic network
#' @examples
#' set.seed(1)
#' months <- sample_snapshots(rep(100, 3), diag(9, 3) + 1, periods = 2, stay = 0.8, mean_degree = 15)
#' first <- cluster_auto(months[[1]])
#' second <- match_labels(cluster_auto(months[[2]]), first)
#' transitions(first, second)
#' @export
match_labels <- function(fit, to) {
  fit <- check_fit(if (!missing(fit)) fit, "fit")
  earlier <- named_labels(if (!missing(to)) to, "to")
  inherit_names(fit, earlier, place_nodes(named_labels(fit, "fit"), earlier, "to"))
}

#' @rdname match_labels
#' @export
transitions <- function(before, after) {
  before <- named_labels(if (!missing(before)) before, "before")
  after <- named_labels(if (!missing(after)) after, "after")
  counts <- count_transitions(before$labels, after$labels, place_nodes(after, before, "before"))
  tibble::tibble(
    from = as_factor(counts$from, before$names), to = as_factor(counts$to, after$names), nodes = counts$nodes
  )
}

#' Labels with all that it takes to follow them
#' @param x A fit or a vector of labels, as the user gave it.
#' @param arg A string: the argument's name.
#' @return A list: the `labels` from 1, the communities' `names`, the highest number that has been a `last_name`, and
#'   the `nodes` and their `modes`, either of which may be `NULL`.
#' @noRd
named_labels <- function(x, arg) {
  if (inherits(x, "coterie_fit")) {
    x <- check_fit(x, arg)
    return(list(
      labels = x$membership, names = community_names(x), last_name = .subset2(x, "last_name"), nodes = x$nodes,
      modes = x$node_modes, n = x$vcount
    ))
  }
  given <- as_labels(x, arg)
  if (length(given) == 0) abort_argument(given, "a vector of labels or a fit", arg)
  codes <- recode_labels(given, arg)
  distinct <- unname(given[!duplicated(codes)])
  order <- if (is.character(distinct)) order(enc2utf8(distinct), method = "radix") else order(distinct)
  names <- if (is.logical(distinct)) as.character(distinct) else node_names(distinct)
  list(
    labels = match(codes, order), names = names[order], nodes = names(given), modes = labelled_modes(x),
    n = length(given)
  )
}

#' Where each node of one graph or fit stands in an earlier one, or `NA` if it is new
#' @param now,earlier Lists with the number `n` of nodes, their ids as `nodes` and their `modes`.
#' @param arg A string: the argument that `earlier` came from.
#' @noRd
place_nodes <- function(now, earlier, arg) {
  ids <- list(now$nodes, earlier$nodes)
  unnamed <- vapply(ids, is.null, logical(1))
  if (any(unnamed) && now$n == earlier$n) {
    return(seq_len(now$n))
  }
  if (any(unnamed)) {
    abort_coterie(
      "`", arg, "` has ", counted(earlier$n, "node"), " and the other has ", format_count(now$n),
      ", with no names to match them by.",
      hint = "Name the nodes in both."
    )
  }
  # Numbers are matched far faster than their names.
  at <- if (are_number_ids(ids) && is.null(now$modes)) match(ids[[1]], ids[[2]])
  if (!all(is.na(at))) {
    return(at)
  }
  modes <- list(now$modes, earlier$modes)
  match_names(node_names(ids[[1]]), node_names(ids[[2]]), arg, modes, partial = TRUE) %||% seq_len(now$n)
}

#' A fit whose communities are named after earlier ones
#' @param fit A `coterie_fit`.
#' @param earlier A list from `named_labels()`.
#' @param at An integer vector from `place_nodes()`.
#' @noRd
inherit_names <- function(fit, earlier, at) {
  sizes <- tabulate(earlier$labels, length(earlier$names))
  kept <- run_engine(inherit_labels_cpp, fit$membership, fit$k, earlier$labels[at], sizes, threads = 1L)
  numbers <- earlier$names[grepl("^[0-9]{1,15}$", earlier$names, useBytes = TRUE)]
  last <- max(0, earlier$last_name, as.double(numbers))
  new <- is.na(kept)
  names <- replace(earlier$names[kept], new, node_names(last + seq_len(sum(new))))
  set_fields(fit, community_names = names, last_name = last + sum(new))
}

#' How many nodes have each pair of labels
#' @param before,after Integer vectors of labels, from 1.
#' @param at An integer vector: where each node of `after` stands in `before`, or `NA`.
#' @return A list of integer vectors: `from`, `to` and `nodes`. They ascend, and `NA` comes last.
#' @noRd
count_transitions <- function(before, after, at) {
  gone <- before[tabulate(at, length(before)) == 0]
  from <- c(before[at], gone)
  to <- c(after, rep(NA_integer_, length(gone)))
  order <- order(from, to, method = "radix")
  keys <- replace(from, is.na(from), 0L) * (max(after) + 1) + replace(to, is.na(to), 0L)
  runs <- rle(keys[order])$lengths
  last <- order[cumsum(runs)]
  list(from = from[last], to = to[last], nodes = runs)
}
