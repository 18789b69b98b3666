#' Overlapping community detection
#'
#' @description
#' Lets each node belong to several communities, or to none, as a person belongs to a family, a workplace and a club.
#' Use it when one label for each node is too few. If each node has one community, [cluster_auto()] is quicker and its
#' fit can do more; if small communities lie inside larger ones, use [cluster_multilevel()].
#'
#' It returns the memberships, which `tidy(fit, "members")` lists, and each node's main community, which [membership()]
#' gives. Time and memory grow in proportion to the edges, however many communities there are.
#'
#' @section Assumptions:
#' * Each edge arises either in one community that its two nodes share, or at random. This is a sparse form of the
#'   mixed-membership model of Ball, Karrer and Newman (2011). A node keeps its degree, and its *shares* say how its
#'   edges divide among its communities.
#' * A node has few communities, and at most 64. There is no threshold to set: a node joins a community if that explains
#'   its edges well enough to outweigh a penalty. The penalty is estimated, and is high if few nodes overlap, so a graph
#'   without overlap gets a partition.
#' * Each membership shows in several edges. One that rests on two or three can be missed, and so can a small community
#'   inside a larger one. If there are few communities, a node that links evenly to all of them may be put in most, or
#'   in none.
#'
#' A node whose edges all look random has no community, and `.informed = FALSE` in [augment()]. If the graph shows no
#' communities at all, each connected component is one.
#'
#' With `weights = TRUE`, an edge counts for a logarithmic transform of its weight; see `vignette("weights")`. Direction
#' and the modes of a bipartite graph are dropped, with a message.
#'
#' @section What the fit works with:
#' These show all the memberships:
#'
#' * `tidy(fit, "members")`, `tidy(fit, "overlaps")`, [tidy()] and `summary()`; `as.list(fit)` and `fit[[i]]`.
#' * [augment()], which adds the number of `.memberships` and the `.share` of the main one.
#' * [membership_probs()], [predict()][predict.coterie_overlapping] and [onmi()].
#' * `plot(fit, graph)` and `autoplot(fit, "network")`, which draw a node with several communities as a pie; and
#'   `autoplot(fit, "sizes")`.
#'
#' Whatever needs a partition takes the main communities: igraph's functions, the modularity in [glance()],
#' `tidy(fit, "blocks")`, the other plots, [nmi()], [match_labels()], [transitions()], [group_coterie()], the vote of
#' [cluster_consensus()], and `init` of another method. A node's main community is that of its largest share, or a guess
#' if it has none. But a community that would be no node's main one is made that of one member, so that [membership()]
#' uses every number from 1 to k.
#'
#' The fit has no block model, so [coef()][coef.coterie_fit], `logLik()`, [simulate()][simulate.coterie_fit],
#' [test_fit()], [predict_edges()], [update()][update.coterie_fit] and [cut_level()] refuse it. To follow a graph that
#' changes, give the earlier fit as `init`.
#'
#' @inheritParams cluster_auto
#' @param x A graph in any form that [as_coterie_graph()] takes. A graph on disk is loaded into memory.
#' @param k The number of communities: a whole number up to the number of nodes, or `NULL` to estimate it.
#' @param init `NULL`, or the communities to start from, in any form that [onmi()] takes: a fit, a vector of labels, a
#'   table of `node` and `cluster`, or a list of members. It may lack some nodes, and have others. It replaces the usual
#'   starts, and need not have `k` communities.
#' @param weights `TRUE` to use the edge weights, `FALSE` to ignore them, or a string or numeric vector as in
#'   [as_coterie_graph()]. With `NULL` only those of a `coterie_graph` or a store are used.
#' @return A [coterie_fit] of class `coterie_overlapping`. Its `$score` is the log-probability of the graph and the
#'   memberships, less that of a random graph with the same degrees. It is an approximation, and compares only fits of
#'   one graph by this function.
#' @references Ball, B., Karrer, B. and Newman, M. E. J. (2011). Efficient and principled method for detecting
#'   communities in networks. *Physical Review E* 84, 036103.
#' @seealso `vignette("attributes")`; [sample_overlapping()] simulates graphs to try it on.
#' @concept mixed membership
#' @concept soft and fuzzy clustering
#' @concept link communities
#' @concept community detection
#' @examples
#' set.seed(1)
#' g <- sample_overlapping(120, 3, overlap = 0.2, mean_degree = 16)
#' fit <- cluster_overlapping(g)
#' fit
#' tidy(fit, "members")
#' onmi(g, fit)
#' plot(fit, g)
#' @export
cluster_overlapping <- function(x, k = NULL, ..., init = NULL, weights = NULL, threads = NULL) {
  refuse_direction(...)
  check_reading_dots(...)
  rule <- check_weights(weights)
  rule$edges_only <- TRUE
  working <- function(job) multilevel_bytes(job) + overlap_bytes_cpp(node_count(job$graph), edge_count(job$graph))
  job <- start_job(x, k %||% 1L, threads, ..., working = working, any_k = TRUE, rule = rule)
  check_memory(working(job), "The search for overlap", "`cluster_multilevel()` can stream a store, but has no overlap.")
  options <- c(auto_options(job, "any", NULL, 2e9)[c("memory", "memory_limit")], list(
    k = if (!is.null(k)) job$k, start = if (!is.null(init)) starting_members(init, job$graph)
  ))
  result <- run_on_graph(job, overlap_cpp, options, random = TRUE)
  settings <- list(k = if (is.null(k)) "estimated" else "given", init = if (!is.null(init)) "given communities")
  fit <- overlapping_fit(job, result, settings)
  if (fit$k < job$k) {
    warn_coterie(
      "Found only ", counted(fit$k, "community", "communities"), ", though `k` is ", job$k, ".",
      hint = "The others were left without nodes. The graph may not have so many."
    )
  }
  fit
}

#' Refuse `directed` with a reason, since users will expect it from the other fitting functions
#' @param ... The dots of `cluster_overlapping()`.
#' @noRd
refuse_direction <- function(...) {
  if ("directed" %in% dots_names(...)) {
    abort_coterie("Overlapping communities take no account of direction.", hint = "Leave out `directed`.")
  }
}

#' The memberships that `init` stands for: a list of each one's `node` in the graph, and its `cluster`
#' @param init The value that the user gave.
#' @param graph A `coterie_graph`.
#' @noRd
starting_members <- function(init, graph) {
  cover <- as_cover(init, "init")
  nodes <- list(count = node_count(graph), names = if (!is.null(graph$nodes)) node_names(graph$nodes))
  at <- place_cover(cover, nodes, "init", "the graph")
  if (anyNA(at)) inform_coterie("`init` has ", counted(sum(is.na(at)), "node"), " that the graph lacks.")
  members_at(cover, at)
}

#' Build the fit from the result of `overlap_cpp()`
#'
#' Its usual fields are those of the main communities. Its `$overlap` has what src/overlap/cover_report.h describes: the
#' `entries` and `random_shares` of the nodes, their `degrees`, the communities' `volumes` and `inner_ends`, and the
#' `prior`.
#' @inheritParams new_fit
#' @noRd
overlapping_fit <- function(job, result, settings) {
  overlap <- result$overlap
  main <- main_columns(overlap)
  job$k <- length(overlap$volumes)
  job$k_is_estimate <- TRUE
  result[c("order", "informed", "columns")] <- list(seq_len(job$k), main$.informed, main[c(".memberships", ".share")])
  fit <- new_fit(job, result, "coterie_overlapping", "search for overlap", settings, block_model = FALSE)
  fields <- unclass(fit)
  fields[c("posterior", "parameters", "pieces")] <- NULL
  fields[c("probability", "score", "overlap", "format_version")] <- list(
    main$.probability, overlap$evidence, overlap[!names(overlap) %in% c("main", "evidence")], 8L
  )
  structure(fields, class = class(fit))
}

#' The columns that describe each node's main community
#' @param report A list from the engine, with the nodes' `entries` and their `main` communities.
#' @noRd
main_columns <- function(report) {
  entries <- report$entries
  n <- length(report$main)
  main <- entries$cluster == report$main[entries$node]
  of_main <- function(values) replace(double(n), entries$node[main], values[main])
  memberships <- tabulate(entries$node[entries$share > 0], n)
  list(
    .probability = of_main(entries$probability), .informed = memberships > 0, .memberships = memberships,
    .share = of_main(entries$share)
  )
}
