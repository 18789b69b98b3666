#' A fit as data frames
#'
#' `tidy()` describes the communities, `augment()` the nodes and `glance()` the fit as a whole.
#' `as.data.frame()` is `augment()` as a plain data frame.
#'
#' @param x A [coterie_fit].
#' @param what A string: a row for each of the `"communities"`; for each of the `"blocks"`, the
#'   pairs of communities; for each of the `"levels"`, of which a fit that is not nested has one; for each `"k"`
#'   that [cluster_auto()] tried; for each of its `"layers"`; for each of the `"members"` of each community; for each
#'   of the `"overlaps"` between two; or for each of the `"covariates"` in each community.
#' @param ... Must be empty, except in `as.data.frame()`, which ignores it.
#' @param conf.int A flag: add `conf.low` and `conf.high`, a confidence interval for the `proportion` of each community
#'   or the `probability` of each block? It takes the labels as given; see [confint()][coef.coterie_fit].
#' @param conf.level A number between 0 and 1.
#' @param data `NULL`; or a graph or a data frame of nodes, whose own columns the result is to follow. Its nodes are
#'   matched to the fit's by name where both have names, and otherwise by position. A data frame's names are in its
#'   column `node`, `name` or `id`, in its first column that holds the fit's, or in its row names.
#' @return Tibbles, with these columns.
#'
#' `tidy()`: `cluster`, `size`, `proportion`, `mean_degree`, and `internal_share`, the share of the
#' members' edge ends that lead to other members. With two modes it adds `mode`: `row` or `column`, or for
#' [cluster_multilevel()] also `both`. A fit by [cluster_consensus()] adds `stability`.
#'
#' `tidy(x, "blocks")`: the communities `from` and `to`, the `edges` between them, and
#' `probability`, the edges over the pairs of nodes. A weighted fit adds their total `weight`. Above 1,000
#' communities it has only the pairs that share an edge. With direction the pairs are ordered: `from` sends to `to`.
#'
#' `tidy(x, "levels")`: each `level`, the finest first, with its `k`, `modularity` and `evidence` (see
#' [cluster_multilevel()]), and whether it is the one `chosen` for the fit's labels.
#'
#' `tidy(x, "k")`: each `k` that was tried, the `structure` and `evidence` of its best candidate, the most evidence
#' that any had as `communities` and as `blocks`, and whether it was `chosen`. With two modes, `k` counts the
#' communities of both. The fit of another method has one row.
#'
#' `tidy(x, "layers")`: each `layer`, its `edges`, and the `evidence` that they give for the finest communities, in
#' nats. A layer is `used` if that is above 0, and `share` is its part of the total. The fit's own `evidence` is that
#' total, less the cost of stating the labels.
#'
#' `tidy(x, "members")`: each `node`, a `cluster` that it is in, and the `share` of its edges in communities that belong
#' to that one. A node's shares add up to 1, and the largest comes first. `tidy(x, "overlaps")`: the communities `from`
#' and `to`, and the `nodes` that they have in common, if any. Only [cluster_overlapping()] gives a node several
#' communities, or none. For its fit, `tidy()` counts all of a community's members, and adds how many of them are
#' `shared` with another; the blocks and the modularity are those of the main communities.
#'
#' `tidy(x, "covariates")` says which features mark each `cluster`, the strongest first. A `feature` is a column of
#' numbers, or a level or a word of a `covariate`. Its `mean` in the community stands beside that `elsewhere`; for a
#' level or a word these are the shares of the nodes that have it. `statistic` is their difference over its standard
#' error. It ranks the features, and is no test, since they helped to find the communities. Of each factor or table of
#' counts, a community lists the 20 strongest features that it has. Covariates that were left out have no rows.
#'
#' `augment()`: `node`, in the type that you gave, or 1 to n where nodes have no names; `degree`;
#' the factor `.cluster`; `.probability`, that of the node's community, or `NA` if the method has no
#' model; and `.informed`, which is `FALSE` where no edge or covariate bears on the label. With direction, `degree`
#' counts the edges sent and received. With two modes, `.mode` is `row` or `column`. A method's own columns follow,
#' and for a nested fit the factors `.level_1`, `.level_2` and so on. With `data`, it has the rows and the columns of
#' that first, and `NA` for a node that the fit lacks. Where `data` has a `degree` of its own, the fit's is `.degree`.
#'
#' `glance()`: `algorithm`, `nodes`, `edges`, `k`, `modularity`, `logLik`, `iter`, `converged`, `seconds` and
#' `evidence`.
#' `logLik` is the degree-corrected block model's log-likelihood of the labels, so it
#' compares fits of one graph with the same k, whatever their method. It is `NA` for the growth
#' methods and with overlap, and takes no account of weights. `modularity` does.
#' It is that of the simple graph, so it differs from
#' igraph's where the input had loops or repeated edges. With direction both are the directed
#' ones. With two modes, modularity is Barber's, once each community is joined to its likeliest partner in the other.
#'
#' `evidence` compares fits with any k. It is what [score_labels()] gives for the labels, under the model that the
#' fit's `$structure` names: `"communities"` for [cluster_multilevel()]'s first two objectives, that of the choice for
#' [cluster_auto()], and otherwise `"blocks"`. It is `NA` for the growth methods and with overlap. It is also `NA`
#' where it would need the graph: for a weighted fit, or a nested one with direction, that is cut to another level or
#' was saved without it. With covariates it includes their term, and is `NA` at a level that the fit did not come with.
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
    node = x$nodes %||% seq_len(x$vcount),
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

#' Labels as a factor
#' @param labels An integer vector of labels from 1 to `k`.
#' @param k A count.
#' @noRd
as_cluster <- function(labels, k) {
  structure(labels, levels = as.character(seq_len(k)), class = "factor")
}

#' A fit's labels as a factor, under the user's names for them if it has any
#' @param labels An integer vector.
#' @param fit A `coterie_fit`.
#' @noRd
as_community <- function(labels, fit) {
  structure(labels, levels = community_names(fit), class = "factor")
}

#' What a fit's communities are called
#' @inheritParams as_community
#' @noRd
community_names <- function(fit) {
  fit$community_names %||% as.character(seq_len(fit$k))
}
