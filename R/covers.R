# Overlapping communities as users give them. A cover is a list: the `count` of its nodes and their `names`, or `NULL`
# where they have none; for each membership its `node` and its `cluster`, as numbers; and whether the nodes are only
# `listed`, so that those without a community are missing and the order means nothing.

#' A cover from any form of communities
#' @param x The value that the user gave.
#' @param arg A string: the argument's name.
#' @noRd
as_cover <- function(x, arg) {
  if (inherits(x, "coterie_fit")) {
    x <- check_fit(x, arg)
    return(new_cover(fit_members(x), x$vcount, x$names, arg))
  }
  if (inherits(x, c("igraph", "coterie_graph", "coterie_store", "Matrix")) && !is_incidence(x)) {
    labels <- planted_labels(x)
    return(new_cover(planted_cover(x, labels), length(labels), names(labels), arg))
  }
  if (is.data.frame(x)) {
    cover_of_table(x, arg)
  } else if (length(dim(x)) == 2 && ncol(x) > 1) {
    cover_of_matrix(x, arg)
  } else if (is.list(x) && !inherits(x, "communities")) {
    cover_of_list(x, arg)
  } else {
    if (is.null(x) || !(is.atomic(x) || is.list(x))) abort_argument(x, cover_forms, arg)
    labels <- as_labels(x, arg)
    known <- which(!is.na(labels))
    new_cover(list(node = known, cluster = labels[known]), length(labels), names(labels), arg)
  }
}

cover_forms <- "a fit, a vector of labels, a table of `node` and `cluster`, or a list of members"

#' The one constructor of covers
#' @param members A list of two vectors: each membership's `node` as a number, and its `cluster` in any type.
#' @param count A count of nodes.
#' @param names A character vector or `NULL`.
#' @param arg A string: the argument's name.
#' @param listed A flag.
#' @noRd
new_cover <- function(members, count, names, arg, listed = FALSE) {
  if (anyDuplicated(names) > 0) {
    abort_coterie("`", arg, "` has the node ", quoted(names[anyDuplicated(names)]), " more than once.")
  }
  cluster <- recode_labels(unname(members$cluster), arg)
  first <- !duplicated(members$node + as.double(count) * cluster)
  list(count = count, names = names, node = unname(members$node[first]), cluster = cluster[first], listed = listed)
}

#' A cover of the nodes that some memberships name
#' @param ids,clusters Vectors with a value for each membership. Where the cluster is `NA`, the node has none.
#' @inheritParams as_cover
#' @noRd
listed_cover <- function(ids, clusters, arg) {
  if (anyNA(ids)) abort_coterie("`", arg, "` has a member that is NA.")
  distinct <- unique(ids)
  known <- !is.na(clusters)
  members <- list(node = match(ids, distinct)[known], cluster = clusters[known])
  new_cover(members, length(distinct), node_names(distinct), arg, listed = TRUE)
}

#' A cover from a table with a row for each membership
#' @inheritParams as_cover
#' @noRd
cover_of_table <- function(x, arg) {
  find <- function(titles) match(intersect(titles, names(x))[1], names(x))
  at <- c(find(c("node", "name", "id")), find(c("cluster", ".cluster", "community")))
  if (ncol(x) == 2 && anyNA(at)) at <- if (all(is.na(at))) 1:2 else replace(at, is.na(at), 3L - at[!is.na(at)])
  if (anyNA(at) || !is_id_vector(x[[at[1]]]) || !is_id_vector(x[[at[2]]])) {
    abort_coterie("`", arg, "` needs the columns `node` and `cluster`, with a row for each membership.")
  }
  listed_cover(x[[at[1]]], x[[at[2]]], arg)
}

#' A cover from a list with the members of each community
#' @inheritParams as_cover
#' @noRd
cover_of_list <- function(x, arg) {
  if (is.object(x) && !inherits(x, c("list", "AsIs"))) abort_argument(x, cover_forms, arg)
  members <- lapply(x[lengths(x) > 0], function(own) if (inherits(own, "igraph.vs")) igraph::as_ids(own) else own)
  if (!all(vapply(members, function(own) is_id_vector(own) && !is.logical(own), logical(1)))) {
    abort_coterie("Each element of `", arg, "` must be a vector with the names or numbers of a community's members.")
  }
  if (!are_number_ids(members)) {
    members <- lapply(members, function(own) if (anyNA(own)) rep(NA, length(own)) else node_names(own))
  }
  listed_cover(unlist(members, use.names = FALSE) %||% integer(), rep(seq_along(members), lengths(members)), arg)
}

#' Could it name nodes or communities?
#' @param x Any object.
#' @noRd
is_id_vector <- function(x) {
  is.atomic(x) && NCOL(x) == 1 && !is.complex(x) && !is.raw(x)
}

#' Is it a sparse matrix of nodes by communities, and not a generator's graph?
#' @param x Any object.
#' @noRd
is_incidence <- function(x) {
  inherits(x, "Matrix") && is.null(attr(x, "community", exact = TRUE)) && nrow(x) != ncol(x)
}

#' A cover from a matrix with a row for each node and a column for each community
#' @inheritParams as_cover
#' @noRd
cover_of_matrix <- function(x, arg) {
  valid <- (inherits(x, "Matrix") || is.numeric(x) || is.logical(x)) && !anyNA(x)
  at <- if (valid) Matrix::which(x != 0, arr.ind = TRUE)
  if (!valid || any(x[at] != 1)) {
    abort_coterie(
      "As a matrix, `", arg, "` must hold only 0 and 1, with a row for each node and a column for each community.",
      hint = "Give a table of nodes and their communities as a data frame."
    )
  }
  new_cover(list(node = at[, 1], cluster = at[, 2]), nrow(x), rownames(x), arg)
}

#' Where each node of a cover stands among other nodes, or `NA`
#' @param cover A list from `as_cover()`.
#' @param others A list with their `count` and `names`, and whether they are only `listed`.
#' @param arg,other Strings: the cover's argument, and what messages call the others.
#' @noRd
place_cover <- function(cover, others, arg, other) {
  if (!cover$listed && !isTRUE(others$listed) && (is.null(cover$names) || is.null(others$names))) {
    if (cover$count != others$count) {
      abort_coterie(
        "`", arg, "` has ", counted(cover$count, "node"), ", but ", other, " has ", format_count(others$count), ".",
        hint = "Without names in both, nodes are matched by position."
      )
    }
    return(seq_len(cover$count))
  }
  names_of <- function(nodes) nodes$names %||% as.character(seq_len(nodes$count))
  at <- match_text(names_of(cover), names_of(others))
  if (cover$count > 0 && others$count > 0 && all(is.na(at))) {
    abort_coterie(
      "`", arg, "` has no node of ", other, ": it has ", quoted(names_of(cover)[1]), ", and that has ",
      quoted(names_of(others)[1]), ".",
      hint = "Nodes are matched by name. Those without names are numbered from 1."
    )
  }
  at
}

#' A cover's memberships as the engine takes them: each one's `node` and `cluster`, with no gaps in the clusters
#' @inheritParams place_cover
#' @param at An integer vector: the new number of each of the cover's nodes, or `NA` to leave it out.
#' @noRd
members_at <- function(cover, at) {
  node <- at[cover$node]
  cluster <- cover$cluster[!is.na(node)]
  list(node = node[!is.na(node)], cluster = match(cluster, unique(cluster)))
}
