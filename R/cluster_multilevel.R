#' Hierarchical community detection, and Leiden and Louvain modularity
#'
#' @description
#' Finds any number of communities, in nested levels, by the search of the Leiden algorithm. Use it for a large network
#' with many communities, for a hierarchy, or to maximise modularity. It is quicker than [cluster_auto()], which runs
#' this search among others, but it can miss faint communities that `cluster_auto()` finds, such as those of the karate
#' club.
#'
#' It returns a label and its probability for each node, and the finer and coarser levels, which [cut_level()] gives.
#'
#' By default it maximises the *evidence* of a stochastic block model: a penalised log-likelihood, which
#' [score_labels()] explains. Unlike modularity, that finds one community in a random graph, and keeps small communities
#' apart however large the graph is.
#'
#' @section Assumptions:
#' * Each node is in one community, and nodes may differ widely in degree.
#' * Communities have more edges inside than between them, unless `objective = "blocks"`. Each has its own rate of inner
#'   edges, and the edges between communities fall at random.
#' * A node's probabilities are its posterior under that model, given its neighbours' labels. They treat those labels as
#'   known, so on sparse graphs they are too confident. They are computed at the finest level, and added up for the
#'   coarser ones.
#'
#' @section The evidence:
#' Let a community have `n` nodes, `m` inner edges, degrees that sum to `D`, and `o = D - 2 m` edges that leave it. Let
#' `M` edges join different communities. With sums over the communities, the evidence is
#'
#' ```
#' sum(m log(2 m) + o log(o) - D log(D) + n log(n) - log(1 + D)) - M log(2 M - sum(o^2) / (2 M))
#' ```
#'
#' less the same for one community. If no partition has evidence above 0, each connected component is one community.
#' Isolated nodes and tiny detached components join the largest community, with `.informed = FALSE` in [augment()].
#'
#' @section Levels:
#' Level 1 has the groups with the highest evidence. In real networks those are often parts of larger communities, so
#' level 2 joins groups that share many more edges than chance would give them. The fit's labels are those of level 2 if
#' such groups exist, and otherwise those of level 1. Coarser levels follow for as long as there is evidence for them.
#' With `k`, groups are merged or split until there are that many.
#'
#' On a graph from [neighbor_graph()], the fit's labels are those of the level whose communities have a region of low
#' density between them.
#'
#' @section Modularity:
#' `objective = "modularity"` maximises modularity, as `igraph::cluster_leiden(objective_function = "modularity")` does.
#' Every community is connected, unless `k` is below the number of components, so each isolated node is a community.
#' Level 1 has the small groups that the search formed first. Modularity finds communities even in a random graph.
#'
#' @section Blocks:
#' `objective = "blocks"` maximises the evidence of the full degree-corrected block model, in which each pair of groups
#' has its own rate of edges. So it also finds groups that avoid themselves, chains of groups, and core-periphery
#' structure. The fit has one level and at most 1,000 blocks. Very uneven degrees count as evidence for blocks, even in
#' a random graph; `cluster_auto(structure = "blocks")` discounts that.
#'
#' @section Trading quality for time:
#' `effort = "quick"` suits a first look at a large graph, or many fits in a loop. The fit has the same fields.
#'
#' * For modularity it is the Louvain method, which usually ends with slightly lower modularity.
#' * For the evidence it finds clear communities about as well, and can miss faint ones altogether.
#' * For blocks it usually ends with slightly lower evidence.
#'
#' @section Weighted, directed and bipartite networks:
#' Weights are used by default, as in igraph. Modularity takes them as they are. For the evidence it searches both with
#' a logarithmic transform of the weights and without them, and keeps the better result; see `vignette("weights")`.
#'
#' With direction, the null model keeps each node's out-degree and in-degree (Leicht and Newman 2008). In a bipartite
#' graph it puts edges only between the two modes (Barber 2007), and a community has nodes of both. Blocks, however,
#' each lie within one mode, and `k` may then be a pair. See `vignette("kinds")`.
#'
#' @section Graphs larger than memory:
#' A graph from [write_graph_store()] is read from disk in passes if it would not fit in `memory` together with the
#' search, or with `distributed = TRUE`. That takes about 70 bytes a node, and 25 for each pair of communities that
#' share an edge. It finds clear communities as well as the search in memory does, and faint ones less well, and it
#' ignores `effort`. For modularity, blocks, `init`, or a directed or bipartite graph, the whole graph is loaded.
#'
#' @param memory A number: the bytes of memory above which a graph on disk is read in passes.
#' @inheritParams cluster_spectral
#' @param k The number of communities: a whole number up to the number of nodes, or `NULL` to estimate it.
#' @param objective A string: the score to maximise. Each has a section below.
#' @param resolution A number of at least 0, for `objective = "modularity"` only: a higher one gives smaller
#'   communities.
#' @param effort A string: `"quick"` gives up a little quality for speed.
#' @param init `NULL`, or the communities to start from: a vector with a label for each node, or a fit. If the nodes
#'   have names, it may lack some and have others.
#' @param weights `FALSE` to ignore the edge weights, or a string or numeric vector as in [as_coterie_graph()]. With
#'   `NULL`, any weights that `x` has are used; `TRUE` insists on them.
#' @return A [coterie_fit] of class `coterie_multilevel`. `tidy(fit, "levels")` lists its levels, [augment()] has each
#'   node's community at every level, and `autoplot(fit, "hierarchy")` draws them. A fit of blocks has no hierarchy to
#'   draw.
#' @references Traag, V. A., Waltman, L. and van Eck, N. J. (2019). From Louvain to Leiden: guaranteeing well-connected
#'   communities. *Scientific Reports* 9, 5233.
#' @seealso [cut_level()], [score_labels()].
#' @family methods for block models
#' @concept Leiden
#' @concept Louvain
#' @concept modularity
#' @concept hierarchical clustering
#' @concept stochastic block model
#' @concept core-periphery
#' @concept community detection
#' @examples
#' set.seed(1)
#' g <- sample_lfr(5000, 0.4)
#' fit <- cluster_multilevel(g)
#' fit
#' ami(g, fit)
#' ami(g, cluster_multilevel(g, objective = "modularity"))
#'
#' # Three groups that avoid themselves.
#' avoiding <- sample_blocks(rep(100, 3), 0.1 - diag(0.09, 3))
#' ami(avoiding, cluster_multilevel(avoiding, objective = "blocks"))
#' @export
cluster_multilevel <- function(x, k = NULL, ..., objective = c("evidence", "modularity", "blocks"), resolution = 1,
                               effort = c("normal", "quick"), init = NULL, memory = 2e9, distributed = FALSE,
                               weights = NULL, directed = NULL, bipartite = NULL, threads = NULL) {
  check_reading_dots(...)
  objective <- check_choice(objective)
  effort <- check_choice(effort)
  resolution <- check_number(resolution)
  if (objective != "modularity" && resolution != 1) {
    abort_coterie(
      "`resolution` belongs to `objective = \"modularity\"`.",
      hint = "Under the evidence, `cut_level()` gives finer and coarser communities."
    )
  }
  rule <- input_rule(weights %||% weight_rule("prefer"), directed, bipartite)
  memory <- check_budget(memory)
  memory <- min(memory, memory_limit())
  spanning <- objective != "blocks"
  job <- start_job(
    x, k %||% 1L, threads, ...,
    stream = TRUE, distributed = distributed, any_k = spanning, rule = rule, spanning = spanning
  )
  options <- list(objective = objective, effort = effort, resolution = resolution, k = if (!is.null(k)) job$k)
  if (streams_search(job, objective == "evidence" && is.null(init), memory, distributed)) {
    result <- run_on_graph(job, streamed_multilevel_cpp, options$k %||% 0L, memory, random = TRUE)
  } else {
    job <- load_job(job, multilevel_bytes(job))
    check_memory(multilevel_bytes(job), "The multilevel search", "It can stream a store; see `write_graph_store()`.")
    start <- if (!is.null(init)) given_start(init, job, NULL)
    result <- if (spanning) {
      search <- c(options, list(start = start))
      multilevel_with_gaps(job, search) %||% run_on_graph(job, multilevel_cpp, search, random = TRUE)
    } else {
      wanted <- if (!is.null(k)) diff(c(0, job$graph$row_labels, job$k))
      run_on_graph(job, block_search_cpp, as.double(wanted), as.integer(start), effort == "quick", random = TRUE)
    }
  }
  if (objective != "modularity") options$resolution <- NULL
  if (effort == "normal") options$effort <- NULL
  if (!spanning && is.null(k)) job$k <- max(result$labels)
  new_fit(
    job, result, "coterie_multilevel", paste("multilevel search for", objective),
    c(options, list(init = if (!is.null(init)) "given labels"))
  )
}

#' The working memory of the multilevel search
#' @param job A list from `start_job()`.
#' @noRd
multilevel_bytes <- function(job) {
  multilevel_bytes_cpp(node_count(job$graph), edge_count(job$graph))
}

#' Does the search read a store in passes, and not load it?
#' @param job A list from `start_job()`.
#' @param plain A flag: is it a search for evidence, with no start?
#' @inheritParams cluster_multilevel
#' @noRd
streams_search <- function(job, plain, memory, distributed) {
  able <- plain && is_store(job$graph) && !has_direction(job$graph) && !has_modes(job$graph)
  if (distributed && !able) {
    abort_coterie(
      "Workers share only a search for evidence, with no `init`, on a graph without direction or two modes.",
      hint = "Leave out `distributed = TRUE`."
    )
  }
  able && (distributed || store_bytes(job$graph) + multilevel_bytes(job) > memory)
}
