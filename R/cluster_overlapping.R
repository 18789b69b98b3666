#' Find communities that overlap
#'
#' Lets each node belong to several communities, or to none, as a person belongs to a family, a workplace and a club.
#' `tidy(fit, "members")` lists who is in which, and [membership()] gives each node's main one. Time and memory are
#' linear in the edges, however many communities there are.
#'
#' @section The model:
#' It is a sparse form of the model of Ball, Karrer and Newman (2011). Each edge arises in one community that its two
#' nodes share, or at random. A node divides its edges among its communities by its *shares*, and keeps its degree.
#'
#' No threshold decides membership. A node joins a community if that explains its edges better than chance and its other
#' communities do, by more than it costs to state the membership. That cost is learnt from the graph: it is high where
#' few nodes overlap, so a graph without overlap gets a partition. A node whose edges all look random has no community,
#' and `.informed = FALSE` in [augment()]. A node has at most 64.
#'
#' The search starts from the partition of [cluster_auto()], and on graphs of up to 100,000 edges from others too. Nodes
#' choose their communities in turn, and whole communities are added, removed, merged and split while the evidence
#' rises. On a large graph only the most promising of those changes are tried. Where no communities have evidence, each
#' component is one.
#'
#' It can miss a membership that rests on two or three edges, and a small community that lies inside a larger one.
#' Where there are few communities, a node that links evenly to all of them may be put in most, or in none.
#'
#' @section Weights, direction and two modes:
#' With `weights = TRUE`, an edge counts for its strength, as in [cluster_multilevel()]; see `vignette("weights")`.
#' Direction and modes are dropped, with a message.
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
#' if it has none. But a community that would be nobody's main one becomes that of its closest member, so that
#' [membership()] has no gaps.
#'
#' The fit has no block model, so [coef()][coef.coterie_fit], `logLik()`, [simulate()][simulate.coterie_fit],
#' [test_fit()], [predict_edges()], [update()][update.coterie_fit] and [cut_level()] refuse it. To follow a graph that
#' changes, give the earlier fit as `init`.
#'
#' @inheritParams cluster_auto
#' @param x A graph in any form that [as_coterie_graph()] takes. A graph store is loaded.
#' @param k A whole number up to the number of nodes, or `NULL` to find it.
#' @param init `NULL`, or the communities to start from, in any form that [onmi()] takes: a fit, a vector of labels, a
#'   table of `node` and `cluster`, or a list of members. It may lack some nodes, and have others. It replaces the usual
#'   starts, and need not have `k` communities.
#' @return A [coterie_fit] of class `coterie_overlapping`. Its `$score` is the log-probability of the graph and the
#'   memberships, less that of a random graph with the same degrees. It is an approximation, and compares only fits
#'   of one graph by this function.
#' @references Ball, B., Karrer, B. and Newman, M. E. J. (2011). Efficient and principled method for detecting
#'   communities in networks. *Physical Review E* 84, 036103.
#' @seealso [sample_overlapping()] for graphs to try it on.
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

#' Say why there is no `directed`, which the block models' fits have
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

#' The fit that `overlap_cpp()` describes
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
