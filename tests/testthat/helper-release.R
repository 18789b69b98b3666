# One call for each shape of fit that the second release (commit bfb259d) could make. Its fixtures came from these.
release_calls <- function() {
  plain <- igraph::set_vertex_attr(igraph::make_graph("Zachary"), "name", value = paste0("m", 1:34))
  weighted <- igraph::set_edge_attr(plain, "weight", value = 1 + seq_len(78) %% 5)
  directed <- with_direction(plain, "arbitrary")
  table <- kronecker(diag(2), matrix(1, 8, 6))
  table[cbind(c(1, 5, 9, 12), c(7, 2, 1, 10))] <- c(1, 0, 1, 0)
  cliques <- clique_ring(20, 5)
  list(
    auto = function() cluster_auto(plain),
    auto_k = function() cluster_auto(plain, 2),
    auto_lean = function() cluster_auto(plain, 2, memory = 1),
    auto_nested = function() cluster_auto(cliques),
    auto_known = function() cluster_auto(plain, 2, known = c(m1 = "teacher", m34 = "officer")),
    auto_weighted = function() cluster_auto(weighted, 2, weights = TRUE),
    auto_directed = function() cluster_auto(directed, 2, directed = TRUE),
    auto_modes = function() cluster_auto(table, 2, bipartite = TRUE),
    multilevel = function() cluster_multilevel(cliques),
    multilevel_modularity = function() cluster_multilevel(plain, objective = "modularity"),
    multilevel_weighted = function() cluster_multilevel(weighted, 2),
    multilevel_directed = function() cluster_multilevel(directed, 2, directed = TRUE),
    multilevel_modes = function() cluster_multilevel(table, 2, bipartite = TRUE),
    bp = function() cluster_bp(plain, 2),
    bp_weighted = function() cluster_bp(weighted, 2, weights = TRUE),
    pl_directed = function() cluster_pl(directed, 2, directed = TRUE),
    spectral_modes = function() cluster_spectral(table, 2, bipartite = TRUE),
    predictive = function() cluster_predictive(plain, 2),
    distance = function() cluster_distance(plain, 2),
    spar = function() cluster_spar(plain, 2),
    gibbs = function() cluster_gibbs(plain, 2)
  )
}

# What a program can read from a fit. The time that it took is left out.
release_views <- function(fit) {
  views <- list(
    tidy = tidy(fit), blocks = tidy(fit, "blocks"), augment = augment(fit), glance = glance(fit),
    levels = if (length(fit$hierarchy$levels) > 0) tidy(fit, "levels"), candidates = fit$candidates,
    probs = if (!is.null(fit$posterior)) as.data.frame(membership_probs(fit))
  )
  views$glance$seconds <- 0
  Filter(Negate(is.null), views)
}
