# A layout that keeps communities together. Each community gets a disc with room for its members, and linked discs lie
# side by side. igraph's layouts place the discs, and the members within each. Points are complex numbers, and
# neighbouring nodes are about 1 apart.

# More discs would take seconds to pack, so the smallest communities share the last one.
most_discs <- 300

#' Each node's place
#' @param from,to Integer vectors: the edges.
#' @param labels An integer vector: each node's community, or `NA` for a node to be put aside.
#' @noRd
layout_communities <- function(from, to, labels) {
  places <- complex(length(labels))
  inside <- which(!is.na(labels))
  if (length(inside) > 0) {
    by_size <- rank(-tabulate(labels), ties.method = "first")
    disc <- pmin(by_size[labels], most_discs)
    members <- split(inside, disc[inside])
    radii <- sqrt(lengths(members) / pi)
    linked <- !is.na(disc[from] + disc[to])
    across <- linked & disc[from] != disc[to]
    centres <- place_discs(disc[from[across]], disc[to[across]], rep(1, sum(across)), 1.1 * radii + 0.5)
    # Where each node's edges to other communities lead.
    ends <- c(from[across], to[across])
    towards <- centres[disc[c(to[across], from[across])]] - centres[disc[ends]]
    pull <- sum_by(towards / pmax(Mod(towards), 1e-9), ends, length(labels))
    within <- split(which(linked & !across), factor(disc[from[linked & !across]], seq_along(members)))
    for (i in seq_along(members)) {
      nodes <- members[[i]]
      own <- fill_disc(match(from[within[[i]]], nodes), match(to[within[[i]]], nodes), length(nodes))
      places[nodes] <- centres[i] + turn_towards(own, pull[nodes])
    }
  }
  aside <- which(is.na(labels))
  if (length(aside) > 0) {
    piece <- igraph::components(igraph::make_graph(rbind(from, to), length(labels), directed = FALSE))
    piece <- rank(-piece$csize, ties.method = "first")[piece$membership]
    places[aside[order(piece[aside])]] <- rows_beneath(length(aside), places[inside])
  }
  places
}

#' Totals of complex numbers by group
#' @param values A complex vector.
#' @param groups An integer vector of numbers up to `count`.
#' @param count A count.
#' @noRd
sum_by <- function(values, groups, count) {
  as.vector(tapply(values, factor(groups, seq_len(count)), sum, default = 0i))
}

#' Fruchterman and Reingold's layout around 0, the same at every call
#'
#' One more node holds the others together, so that unconnected ones do not drift away.
#' @inheritParams layout_communities
#' @param n A count of nodes.
#' @param weights A numeric vector: the edges' strengths.
#' @noRd
layout_by_forces <- function(from, to, n, weights = rep(1, length(from))) {
  graph <- igraph::make_graph(c(rbind(from, to), rbind(seq_len(n), n + 1)), n + 1, directed = FALSE)
  # A step costs the square of the nodes, and a large disc shows little detail.
  steps <- min(max(2e8 / n^2, 30), 300)
  points <- with_own_seed(1, igraph::layout_with_fr(
    graph, niter = steps, grid = "nogrid", weights = c(weights, rep(0.05, n))
  ))
  places <- complex(real = points[seq_len(n), 1], imaginary = points[seq_len(n), 2])
  places - mean(places)
}

#' The centres of discs that do not overlap, with linked ones near each other
#' @inheritParams layout_by_forces
#' @param radii A numeric vector.
#' @noRd
place_discs <- function(from, to, weights, radii) {
  k <- length(radii)
  links <- as.matrix(Matrix::sparseMatrix(c(from, to), c(to, from), x = c(weights, weights), dims = c(k, k)))
  diag(links) <- 0
  shares <- links / pmax(rowSums(links), 1e-300)
  closeness <- sqrt(shares * t(shares))
  pairs <- which(closeness > 0 & upper.tri(links), arr.ind = TRUE)
  centres <- layout_by_forces(pairs[, 1], pairs[, 2], k, 4 * closeness[pairs])
  centres <- centres * sqrt(sum(radii^2) / max(mean(Mod(centres)^2), 1e-9))
  reach <- outer(radii, radii, "+") * (1 - diag(k))
  # Of two discs that overlap, the smaller gives way more.
  yield <- outer(radii^2, radii^2, function(own, other) other / (own + other))
  # The pull towards neighbours and the middle fades, and then the discs only push each other apart.
  for (pull in c(seq(0.05, 0, length.out = 150), double(60))) {
    centres <- centres + pull * (as.vector(shares %*% centres) - 1.5 * centres)
    apart <- outer(centres, centres, "-")
    distance <- pmax(Mod(apart), 1e-9)
    centres <- centres + rowSums(apart * (pmax(reach - distance, 0) * yield / distance))
  }
  # The long axis lies across the page.
  centres <- centres - mean(centres)
  centres * exp(-1i * Arg(sum(radii^2 * centres^2)) / 2)
}

#' The places of a community's members, spread evenly over a disc in the order that the forces give them
#' @inheritParams layout_by_forces
#' @noRd
fill_disc <- function(from, to, n) {
  if (n == 1) {
    return(0i)
  }
  loose <- layout_by_forces(from, to, n)
  # Each node has an area of 1, so the rings are about 1 apart.
  rings <- max(round(sqrt(n / pi)), 1)
  ring <- ceiling(rings * sqrt(rank(Mod(loose), ties.method = "first") / n))
  places <- loose
  for (nodes in split(seq_len(n), ring)) {
    even <- exp(2i * pi * rank(Arg(loose[nodes]), ties.method = "first") / length(nodes))
    radius <- max((ring[nodes[1]] - 0.5) * sqrt(n / pi) / rings, 0.5)
    places[nodes] <- radius * even * exp(1i * Arg(sum(loose[nodes] * Conj(even))))
  }
  places
}

#' Turn or mirror a disc, so that its nodes face the communities that they link to
#' @param places,pull Complex vectors.
#' @noRd
turn_towards <- function(places, pull) {
  if (Mod(sum(pull * places)) > Mod(sum(pull * Conj(places)))) places <- Conj(places)
  places * exp(1i * Arg(sum(pull * Conj(places))))
}

#' Places in rows beneath the others. The rows wind, so that the nodes of a fragment stay side by side.
#' @param count A count.
#' @param others A complex vector.
#' @noRd
rows_beneath <- function(count, others) {
  span <- range(Re(others), 0)
  width <- ceiling(max(diff(span), sqrt(2 * count)))
  row <- (seq_len(count) - 1) %/% width
  column <- (seq_len(count) - 1) %% width
  column <- ifelse(row %% 2 == 0, column, width - 1 - column)
  complex(real = mean(span) + column - (min(width, count) - 1) / 2, imaginary = min(Im(others), 0) - 2.5 - row)
}
