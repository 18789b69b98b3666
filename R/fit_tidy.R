#' Communities as tidy data frames: tidy, augment and glance
#'
#' @description
#' Use these to take a fit into a table, a join or a plot of your own. As in the broom package, each returns a tibble.
#'
#' * `augment()` has a row for each node, with its community. `as.data.frame()` gives the same as a plain data frame.
#' * `tidy()` has a row for each community, or for whatever else `what` names.
#' * `glance()` has one row, for the fit as a whole.
#'
#' @section Columns of `augment()`:
#' * `node`: the node's id, in the type that you gave, or 1 to n where nodes have no names.
#' * `degree`: its number of edges. In a directed graph, those sent and those received.
#' * `.cluster`: its community, as a factor.
#' * `.probability`: the probability of that community, or `NA` if the method has no model. See [membership_probs()] for
#'   what it assumes.
#' * `.informed`: `FALSE` where no edge or covariate bears on the label, which is then a guess.
#' * `.mode`: `row` or `column`, for a bipartite graph only.
#' * Any columns of the method's own, which its help page describes.
#' * `.level_1`, `.level_2` and so on: for a fit with nested levels, the community at each level, the finest first. A
#'   fit by [cluster_auto()] or [cluster_multilevel()] always has `.level_1`.
#'
#' With `data`, the result has the rows and the columns of `data` first, and `NA` for a node that the fit lacks. If
#' `data` has a `degree` of its own, the fit's is called `.degree`.
#'
#' @section Columns of `glance()`:
#' * `algorithm`, `nodes`, `edges` and `k`: the method, the size of the graph, and the number of communities.
#' * `modularity`: that of the simple graph, so it differs from igraph's where the input had loops or repeated edges. It
#'   takes account of weights and direction if the fit did. For a bipartite graph it is Barber's modularity, after each
#'   community is joined to its likeliest partner in the other mode.
#' * `logLik`: the log-likelihood of the degree-corrected block model at these labels. It compares fits of one graph
#'   with the same k, whatever their method. It takes account of direction, but not of weights.
#' * `iter`, `converged` and `seconds`: how the fitting went.
#' * `evidence`: the log-probability of the graph and the labels, less that for a single community, in nats (natural
#'   logarithms). Higher is better, and it compares fits of one graph with any k. With covariates it includes their
#'   probability too.
#'
#' `evidence` is what [score_labels()] gives for the labels, under the model that the fit's `$structure` names. That is
#' the model which [cluster_auto()] chose; `"communities"` for [cluster_multilevel()], unless it was asked for blocks;
#' and `"blocks"` for the other methods.
#'
#' `logLik` and `evidence` are `NA` for a fit without a block model: one from [cluster_overlapping()], or from the
#' methods for networks that grew, such as [cluster_spar()]. `evidence` is also `NA` where it would have to be computed
#' again from the graph. That happens when [cut_level()] changes the labels of a fit with weights, or with both levels
#' and direction, and for such a fit that an earlier release saved without it. With covariates it is `NA` at any level
#' that the fit did not come with.
#'
#' @section Columns of `tidy()`:
#' **`"communities"`**, the default, has a row for each community.
#' * `cluster`, `size`, `proportion` and `mean_degree`.
#' * `internal_share`: the share of its members' total degree that comes from edges inside the community.
#' * `mode`, for a bipartite graph: `row` or `column`, or with [cluster_multilevel()] also `both`.
#' * `stability`, for a fit by [cluster_consensus()].
#' * `shared`, for a fit by [cluster_overlapping()]: how many members are in another community too. `size` then counts
#'   all the members.
#'
#' **`"blocks"`** has a row for each pair of communities. Above 1,000 communities it has only the pairs that share an
#' edge. Where communities overlap, this table and the modularity go by each node's main community.
#' * `from` and `to`: the two communities. In a directed graph the pairs are ordered, and `from` sends to `to`.
#' * `edges`: the number of edges between them.
#' * `probability`: that number, divided by the number of pairs of nodes.
#' * `weight`, for a weighted fit: the total weight of those edges.
#'
#' **`"levels"`** has a row for each level of a hierarchy, the finest first. A fit that is not nested has one level.
#' * `level`, `k`, `modularity` and `evidence`; see [cluster_multilevel()].
#' * `chosen`: is this the level of the fit's labels? [cut_level()] gives the others.
#' * `gaps`, for the fit of a [neighbor_graph()]: are the communities of this level separated by regions with few
#'   points?
#'
#' **`"k"`** has a row for each number of communities that [cluster_auto()] tried. Another method's fit has one row.
#' * `k`: that number. For a bipartite graph it counts the communities of both modes.
#' * `structure` and `evidence`: the model and the evidence of the best partition with this `k`.
#' * `communities` and `blocks`: the highest evidence that any partition with this `k` had under each model.
#' * `chosen`: is this the fit's `k`?
#'
#' **`"layers"`** has a row for each layer of a multilayer network.
#' * `layer`, and its number of `edges`.
#' * `evidence`: what those edges say for the finest communities, in nats. The fit's own `evidence` is the total of the
#'   layers that are used, plus the log-probability of the labels.
#' * `used`: is the layer's evidence above 0?
#' * `share`: its part of that total.
#'
#' **`"members"`** has a row for each node in each of its communities. Only [cluster_overlapping()] gives a node several
#' communities, or none.
#' * `node` and `cluster`.
#' * `share`: of the node's edges within communities, the part that belongs to this one. A node's shares add up to 1,
#'   and the largest comes first.
#'
#' **`"overlaps"`** has a row for each pair of communities with members in common.
#' * `from` and `to`: the two communities.
#' * `nodes`: how many members they have in common.
#'
#' **`"covariates"`** says which node attributes set each community apart, the strongest first. Of each factor or table
#' of counts, a community lists the 20 strongest features that it has. Covariates that the fit left out have no rows.
#' * `cluster` and `covariate`.
#' * `feature`: a column of numbers, a level of a factor, or a word.
#' * `mean` and `elsewhere`: the feature's mean inside the community and outside it. For a level or a word, these are
#'   the shares of the nodes that have it.
#' * `statistic`: the difference of the two means, over its standard error. It ranks the features. It is not a test,
#'   because the same features helped to find the communities.
#'
#' @param x A [coterie_fit].
#' @param what A string: which table `tidy()` returns. Each is described below.
#' @param ... Must be empty, except in `as.data.frame()`, which ignores it.
#' @param conf.int A flag: add `conf.low` and `conf.high`, a confidence interval for the `proportion` of each community
#'   or the `probability` of each block? It takes the labels as given; see [confint()][coef.coterie_fit].
#' @param conf.level A number between 0 and 1: the confidence level.
#' @param data `NULL`; or a graph or a data frame of nodes, to whose attributes or columns `augment()` adds its own. Its
#'   nodes are matched to the fit's by name where both have names, and otherwise by position. A data frame's names are
#'   taken from its column `node`, `name` or `id`, from its first column that holds the fit's names, or from its row
#'   names.
#' @return A tibble, with the columns that the sections below list.
#' @seealso [coterie_fit] for all that a fit can do, and [tidy.coterie_over_time()] for a dynamic network.
#' @concept broom
#' @concept community membership
#' @concept modularity
#' @concept marker features
#' @examples
#' set.seed(1)
#' fit <- cluster_pl(igraph::make_graph("Zachary"), 2)
#' tidy(fit)
#' tidy(fit, "blocks")
#' augment(fit)
#' glance(fit)
#' @export
tidy.coterie_fit <- function(x, what = c(
                               "communities", "blocks", "levels", "k", "layers", "members", "overlaps", "covariates"
                             ), ...,
                             conf.int = FALSE, conf.level = 0.95) { # nolint: object_name_linter. As in broom.
  check_dots_empty(...)
  x <- check_fit(x)
  what <- check_choice(what)
  level <- check_number(conf.level, max = 1, open = TRUE)
  table <- switch(what,
    communities = if (is_overlapping(x)) tidy_overlapping_communities(x) else tidy_communities(x),
    blocks = if (is.null(x$block_ends)) tidy_linked_blocks(x) else tidy_blocks(x),
    levels = with_covariate_term(tidy_levels(x), x),
    k = tidy_k(x),
    layers = tidy_layers(x),
    members = tidy_members(x),
    overlaps = tidy_overlaps(x),
    covariates = tidy_covariates(x)
  )
  if (!check_flag(conf.int)) {
    return(table)
  }
  bounds <- switch(what,
    communities = intervals(table$size, rep(x$vcount, x$k), level),
    blocks = intervals(table$edges, block_trials(table, check_block_model(x)), level),
    abort_coterie("Only communities and blocks have confidence intervals.")
  )
  tibble::add_column(table, bounds)
}

#' A row for each community
#' @param x A `coterie_fit`.
#' @noRd
tidy_communities <- function(x) {
  totals <- community_totals(x)
  volume <- totals$volume
  tibble::tibble(
    cluster = as_community(seq_len(x$k), x),
    size = x$sizes,
    proportion = x$sizes / x$vcount,
    mean_degree = volume / x$sizes,
    internal_share = ifelse(volume > 0, totals$inner / volume, NA_real_),
    mode = community_modes(x),
    stability = x$stability
  )
}

#' Each community's mode as a factor, or `NULL` for a fit with one
#' @param fit A `coterie_fit`.
#' @noRd
community_modes <- function(fit) {
  rows <- fit$row_sizes
  if (!is.null(rows)) {
    factor(ifelse(rows == fit$sizes, "row", ifelse(rows == 0, "column", "both")), c("row", "column", "both"))
  } else if (!is.null(fit$community_modes)) {
    as_mode(fit$community_modes)
  }
}

#' A row for each pair of communities
#' @param fit A `coterie_fit`.
#' @noRd
tidy_blocks <- function(fit) {
  directed <- isTRUE(fit$directed)
  ends <- fit$block_arcs %||% fit$block_ends
  pair <- directed | lower.tri(ends, diag = TRUE)
  values <- function(blocks) t(if (directed) blocks else blocks / (1 + diag(fit$k)))[pair]
  tibble::tibble(
    from = as_community(col(ends)[pair], fit),
    to = as_community(row(ends)[pair], fit),
    edges = values(ends),
    probability = t(block_probs(fit))[pair],
    weight = if (!is.null(fit$block_weights)) values(fit$block_weights)
  )
}

#' A row for each pair of communities that share an edge
#' @param fit A nested `coterie_fit`.
#' @noRd
tidy_linked_blocks <- function(fit) {
  pairs <- linked_pairs(fit)
  tibble::tibble(
    from = as_community(pairs$from, fit), to = as_community(pairs$to, fit), edges = pairs$edges,
    probability = pairs$edges / block_trials(pairs, fit), weight = pairs$weight
  )
}

#' @rdname tidy.coterie_fit
#' @export
augment.coterie_fit <- function(x, ..., data = NULL) {
  check_dots_empty(...)
  x <- check_fit(x)
  columns <- list(
    node = fit_ids(x),
    degree = x$degree,
    .cluster = as_community(x$membership, x),
    .probability = x$probability %||% rep(NA_real_, x$vcount),
    .informed = x$informed
  )
  columns$.mode <- if (!is.null(x$node_modes)) as_mode(x$node_modes)
  table <- tibble::new_tibble(c(columns, x$columns, if (!is_overlapping(x)) level_columns(x)), nrow = x$vcount)
  if (is.null(data)) table else beside_data(table, x, data)
}

#' @rdname tidy.coterie_fit
#' @export
glance.coterie_fit <- function(x, ...) {
  check_dots_empty(...)
  x <- check_fit(x)
  tibble::tibble(
    algorithm = x$algorithm,
    nodes = x$vcount,
    edges = sum(as.double(x$degree)) / 2,
    k = x$k,
    modularity = x$modularity,
    logLik = x$log_lik,
    iter = x$iterations %||% NA_integer_,
    converged = x$converged %||% NA,
    seconds = x$seconds,
    evidence = x$evidence
  )
}

#' @rdname tidy.coterie_fit
#' @export
as.data.frame.coterie_fit <- function(x, ...) {
  as.data.frame(augment(x))
}
