#' Any number of communities, in nested levels
#'
#' Moves nodes between communities, joins them into larger groups, moves those, and so on: the search of the
#' Leiden method. By default it raises a block model's evidence, and not modularity. So it finds one community
#' in noise, and keeps small communities apart however large the graph is.
#'
#' @section The evidence:
#' In the model, nodes keep their degrees, each community has its own rate of inner edges, and the edges
#' between communities fall at random. The evidence is its log-likelihood, less what it costs to state the
#' labels and the rates, and less the same for one community. Let community r have `n` nodes, `m` inner edges,
#' `D` edge ends, and `o = D - 2 m` that leave it, and let `M` edges join different communities. The first part is
#'
#' ```
#' sum(m log(2 m) + o log(o) - D log(D) + n log(n) - log(1 + D)) - M log(2 M - sum(o^2) / (2 M))
#' ```
#'
#' At 0 or below, each component is one community. Besides moving nodes, the search splits a community and joins
#' several where that pays. It misses communities that are barely detectable, which [cluster_auto()] finds.
#'
#' Isolated nodes and fragments (see [coterie_fit]) take no part, and join the largest community as guesses.
#'
#' @section Levels:
#' The groups with the highest evidence are level 1. In real networks they are often parts of larger
#' communities. Level 2 joins those groups that modularity would join, if the edges among them are too many for
#' chance, and are at least a third of all that leave them. That level is the one chosen. Further levels follow
#' while the edges between communities show evidence of their own. [cut_level()] gives any of them.
#'
#' With `k`, the groups are merged down to that many, and nodes then move again.
#'
#' On a graph from [neighbor_graph()], the chosen level is that at which communities have a gap between their rows.
#'
#' @section Blocks:
#' With `objective = "blocks"` it raises the evidence of the full block model (see [score_labels()]), in which each pair
#' of groups has its own rate. So it also finds groups that avoid themselves, chains, and cores with their rims. It
#' begins with many blocks, and merges, splits and moves until the evidence stops rising. The fit has one level and at
#' most 1,000 blocks. With two modes each block lies within one, and `k` may be a pair. Very uneven degrees
#' are evidence for blocks too, even in a random graph; `cluster_auto(structure = "blocks")` discounts that.
#'
#' @section Modularity:
#' With `objective = "modularity"` it raises the same score as [igraph::cluster_leiden()] does. Every
#' community is connected, so each component has its own, unless `k` is below the number of components. Level 1 has
#' the groups that the first moves formed.
#'
#' @section Trading quality for time:
#' `effort = "quick"` stops each step sooner and leaves out the later ones. It suits a first look at a large graph, or
#' many fits in a loop. The fit has the same fields and guarantees.
#'
#' * Under modularity it is the Louvain method: nodes move, and then only whole groups do. That takes about half the
#'   time, and on real networks ends about .01 lower. On a graph with faint communities it can end .03 lower.
#' * Under the evidence it finds clear communities about as well, and can miss faint ones altogether.
#' * For blocks it merges once, and does not split again. The evidence is often a few per cent lower.
#'
#' A store that is streamed has one search, whatever the `effort`.
#'
#' @section Weights:
#' It uses the weights that its input has, as igraph's methods do, unless `weights = FALSE`. Modularity takes
#' them as they are. For evidence it searches with the weights as strengths and without them, and keeps the labels with
#' more; see `vignette("weights")`.
#'
#' @section Direction and two modes:
#' With direction, chance keeps what each node sends and receives (Leicht and Newman 2008). With two modes a
#' community spans both, and chance puts edges only between them (Barber 2007). See `vignette("kinds")`.
#'
#' @section Probabilities:
#' A node's probabilities are its posterior over the groups of level 1, under the model above and given its
#' neighbours' labels; at a coarser level they are added up. They take those labels as known, so on sparse
#' graphs they are too sure of themselves.
#'
#' @section Stores:
#' A graph store that would not fit in `memory` together with the search is streamed, as is any with
#' `distributed = TRUE`. Its nodes then move in passes over the edges, and the search goes on in memory among the groups
#' that they form. That takes about 70 bytes a node and 25 for each linked pair of communities. It finds clear
#' communities as well as the search in memory does, and faint ones less well. Modularity, blocks, `init`, direction
#' and two modes need the store loaded.
#'
#' @param memory A number: the bytes above which a store is streamed.
#' @inheritParams cluster_spectral
#' @param k A whole number up to the number of nodes, or `NULL` to find it.
#' @param objective A string: what the search raises.
#' @param resolution A number of at least 0, for modularity: a higher one gives smaller communities.
#' @param effort A string: `"quick"` gives up a little quality for speed.
#' @param init `NULL`, or the communities to start from: a vector with a label for each node, or a fit. Named nodes may
#'   have come and gone since.
#' @return A nested [coterie_fit] of class `coterie_multilevel`. `tidy(fit, "levels")` lists its levels,
#'   [augment()] has each node's community at every level, and `autoplot(fit, "hierarchy")` draws them.
#' @references Traag, V. A., Waltman, L. and van Eck, N. J. (2019). From Louvain to Leiden: guaranteeing
#'   well-connected communities. *Scientific Reports* 9, 5233.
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
  fit <- new_fit(
    job, result, "coterie_multilevel", paste("multilevel search for", objective),
    c(options, list(init = if (!is.null(init)) "given labels"))
  )
  fit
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
