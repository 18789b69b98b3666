# The components among `alive`, as vectors of nodes.
twin_components <- function(g, alive) {
  unname(split(alive, igraph::components(igraph::induced_subgraph(g, alive))$membership))
}

# Algorithm 1 as the paper defines it, with one search for each node.
twin_prune <- function(g, k, hub_degree, min_size, shrink = 0.8) {
  degree <- igraph::degree(g)
  neighbors <- lapply(igraph::as_adj_list(g), as.integer)
  qualifying <- function(parts) Filter(function(x) length(x) >= min_size && max(degree[x]) >= hub_degree, parts)
  alive <- seq_along(degree)
  last <- 0
  repeat {
    found <- qualifying(twin_components(g, alive))
    if (length(found) >= k) {
      return(list(found = found, removed = setdiff(seq_along(degree), alive), last = last, min_size = min_size))
    }
    candidates <- Filter(x = alive, function(node) {
      parts <- twin_components(g, setdiff(alive, node))
      on_cycle <- any(vapply(parts, function(part) sum(neighbors[[node]] %in% part) > 1, logical(1)))
      on_cycle || length(qualifying(parts)) > length(found)
    })
    if (length(candidates) == 0) break
    last <- min(degree[candidates])
    alive <- setdiff(alive, candidates[degree[candidates] == last])
  }
  if (min_size > 1) twin_prune(g, k, hub_degree, max(1, floor(min_size * shrink)), shrink)
}

prune <- function(g, k, ...) {
  engine(spar_cpp, as_coterie_graph(g), k, list(hub_rank = 1, shrink = 0.8, ...))
}

small_growth <- function(n = sample(12:32, 1)) {
  sample_random_forest_graph(n, sample(3, 1), sample(c(-0.5, 0, 3), 1), sample(c(0.3, 0.8, 2), 1) / n)
}

test_that("selective pruning equals its twin", {
  skip_on_cran()
  set.seed(1)
  successes <- 0
  for (trial in 1:300) {
    g <- small_growth()
    k <- sample(2:3, 1)
    hub_degree <- sample(2:4, 1)
    min_size <- sample(c(1, 2, 3.5, 6), 1)
    ours <- prune(g, k, hub_degree = hub_degree, min_size = min_size)
    twin <- twin_prune(g, k, hub_degree, min_size)
    expect_equal(ours$anchors, if (is.null(twin)) 0 else k)
    if (is.null(twin)) next
    successes <- successes + 1
    anchors <- unname(split(seq_along(ours$anchor_of), ours$anchor_of))
    expect_true(all(anchors %in% twin$found))
    expect_equal(
      list(lengths(anchors), which(ours$removed), ours$last_degree, ours$min_size),
      list(sort(lengths(twin$found), TRUE)[1:k], twin$removed, twin$last, twin$min_size)
    )
  }
  expect_gt(successes, 100)
})

test_that("threshold pruning equals its definition, and selective pruning keeps all that it keeps (Lemma 2)", {
  set.seed(2)
  applied <- 0
  for (trial in 1:300) {
    g <- small_growth(sample(40:300, 1))
    degree <- igraph::degree(g)
    prune_degree <- sample(3:6, 1)
    hub_degree <- prune_degree + sample(0:4, 1)
    parts <- twin_components(g, which(degree >= prune_degree))
    anchors <- Filter(function(part) max(degree[part]) >= hub_degree, parts)
    k <- length(anchors)
    expect_identical(estimate_k(g, method = "pruning", hub_degree = hub_degree, prune_degree = prune_degree), k)
    if (k < 2) next
    applied <- applied + 1
    fit <- cluster_spar(g, k, pruning = "threshold", hub_degree = hub_degree, prune_degree = prune_degree)
    expect_setequal(fit$anchors, anchors)
    selective <- prune(g, k, hub_degree = hub_degree, min_size = min(lengths(anchors)))
    expect_equal(c(selective$anchors, selective$min_size), c(k, min(lengths(anchors))))
    expect_false(any(selective$removed[degree >= prune_degree]))
  }
  expect_gt(applied, 50)
})

test_that("distance recovery takes a nearest source, and breaks ties as documented", {
  set.seed(3)
  for (trial in 1:30) {
    g <- sample_planted_forest(c(150, 100, 80), 0, sample(c(0.002, 0.02), 1))
    ours <- prune(g, 3, hub_degree = 8, recovery = "distance", ties = "degree")
    if (ours$anchors == 0) next
    degree <- igraph::degree(g)
    source <- ifelse(degree >= min(ours$last_degree, 4), ours$anchor_of, NA)
    distance <- sapply(1:3, function(j) apply(igraph::distances(g, which(source == j)), 2, min))
    nearest <- apply(distance, 1, min)
    shares <- indicator(source, 3)
    a <- as.matrix(g[])
    for (layer in seq_len(max(nearest))) {
      passed <- a[nearest == layer, , drop = FALSE] %*% (shares * degree * (nearest == layer - 1))
      shares[nearest == layer, ] <- passed / rowSums(passed)
    }
    expect_equal(shares[cbind(1:330, ours$labels)], apply(shares, 1, max), tolerance = 1e-5)
    random <- prune(g, 3, hub_degree = 8, recovery = "distance", ties = "random")$labels
    expect_identical(distance[cbind(1:330, random)], nearest)
  }
})

test_that("reinsertion gives each returning node and each waiting component a majority label", {
  set.seed(4)
  for (trial in 1:30) {
    g <- sample_planted_forest(c(80, 60), 0, 0.015)
    ours <- prune(g, 2, hub_degree = 7, recovery = "reinsertion")
    if (ours$anchors == 0) next
    a <- as.matrix(g[])
    labels <- ours$anchor_of
    present <- !ours$removed
    # Ties are drawn at random, so the twin checks each choice and then follows it.
    follow <- function(groups) {
      votes <- lapply(groups, function(group) tabulate(labels[colSums(a[group, , drop = FALSE]) > 0], 2))
      groups <- groups[sapply(votes, sum) > 0]
      won <- unlist(Map(function(group, n) n[ours$labels[group]] == max(n), groups, Filter(sum, votes)))
      expect_true(all(won))
      replace(labels, unlist(groups), ours$labels[unlist(groups)])
    }
    for (batch in rev(split(which(ours$removed), rowSums(a)[ours$removed]))) {
      present[batch] <- TRUE
      labels <- follow(as.list(batch))
      labels <- follow(twin_components(g, which(present & is.na(labels))))
    }
    expect_identical(ours$labels, labels)
  }
})

test_that("with random ties, the errors are those of the paper's Table 1", {
  skip_on_cran()
  set.seed(5)
  table <- spar_table()
  for (row in seq_len(nrow(table))) {
    errors <- spar_errors(table[row, 1], table[row, 2], if (table[row, 1] == 1000) 200 else 60, ties = "random")
    expect_true(all(abs(errors - table[row, 3:5]) <= c(0.05, 0.05, 0.02)), label = toString(errors))
  }
})

test_that("a fit names its anchors, flags what they do not reach, and has no log-likelihood", {
  set.seed(6)
  g <- igraph::add_vertices(sample_planted_forest(c(300, 200), -0.5, 0.001), 3)
  g <- igraph::set_vertex_attr(igraph::add_edges(g, 502:503), "name", value = paste0("v", 1:503))
  for (recovery in c("distance", "reinsertion", "model")) {
    fit <- quietly(cluster_spar(g, 2, recovery = recovery, sweeps = 100))
    nodes <- augment(fit)
    expect_valid_fit(fit, 503)
    expect_identical(which(!nodes$.informed), 501:503)
    expect_setequal(nodes$node[nodes$.anchor], unlist(fit$anchors))
    expect_identical(anyNA(nodes$.probability), recovery != "model")
    expect_identical(glance(fit)$logLik, NA_real_)
    for (j in 1:2) {
      hub <- fit$anchors[[j]][which.max(igraph::degree(g, fit$anchors[[j]]))]
      expect_equal(membership(fit)[[hub]], j)
      expect_output(print(summary(fit)), paste0(j, " \\(", length(fit$anchors[[j]]), " nodes\\) *: ", hub))
    }
  }
})

test_that("the coauthors' anchors are the high-dimensional and the Bayesian cores", {
  anchors <- cluster_spar(data_path("networks", "coauthors", "edges.csv.gz"), 2)$anchors
  expect_true(all(c("Peter Hall", "Jianqing Fan") %in% anchors[[1]]))
  expect_true("David Dunson" %in% anchors[[2]])
})

test_that("where there are no anchors, the error says what to change", {
  graphs <- list(igraph::make_star(50, "undirected"), igraph::make_full_graph(12), igraph::make_empty_graph(5, FALSE))
  for (g in graphs) expect_refusal(cluster_spar(g, 2), "no 2 anchors")
  expect_refusal(cluster_spar(karate(), 20), "Use a smaller `k`")
  expect_refusal(
    cluster_spar(karate(), 2, pruning = "threshold", prune_degree = 1, hub_degree = 5), "leaves 1 anchor, but `k` is 2"
  )
  expect_refusal(cluster_spar(karate(), 2, pruning = "threshold"), "needs both")
  expect_refusal(cluster_spar(karate(), 2, prune_degree = 3), "Only threshold pruning")
  expect_refusal(cluster_spar(karate(), 2, shrink = 1), "`shrink` must be")
})

test_that("nothing recurses on a path of a million nodes", {
  skip_on_cran()
  path <- as_coterie_graph(cbind(1:999999, 2:1000000))
  for (recovery in c("distance", "reinsertion")) {
    expect_equal(sum(diff(cluster_spar(path, 2, recovery = recovery)$membership) != 0), 1)
  }
  expect_valid_fit(quietly(cluster_gibbs(path, 2, sweeps = 2, burn_in = 0, chains = 2)), 1e6)
})

test_that("one seed gives one fit on any number of threads", {
  set.seed(7)
  x <- growth_setting(40000, 0)
  expect_true(identical(seeded(cluster_spar(x, 2, threads = 1)), seeded(cluster_spar(x, 2, threads = 2))))
  gibbs <- function(threads) quietly(cluster_gibbs(x, 2, sweeps = 3, burn_in = 0, threads = threads))
  expect_true(identical(seeded(gibbs(1)), seeded(gibbs(2))))
})

test_that("the hierarchy's cuts are nested, and end in its leaves", {
  set.seed(8)
  g <- sample_planted_forest(rep(400, 4), -0.5, 0.0002)
  set.seed(1)
  fit <- cluster_spar_tree(g, min_size = 20)
  k <- length(fit)
  expect_gte(k, 4)
  expect_valid_fit(fit, 1600)
  expect_true(igraph::is_hierarchical(fit))
  expect_equal(misclustering(fit, igraph::cut_at(fit, no = k)), 0)
  expect_equal(misclustering(seeded(cluster_spar(g, 2))$membership, igraph::cut_at(fit, no = 2)), 0)
  tree <- as.dendrogram(fit)
  expect_setequal(labels(tree), as.character(1:k))
  for (groups in 2:(k - 1)) {
    of_leaf <- stats::cutree(stats::as.hclust(tree), groups)
    expect_equal(misclustering(unname(of_leaf[as.character(fit$membership)]), igraph::cut_at(fit, no = groups)), 0)
  }
  withr::local_pdf(NULL)
  expect_silent(plot(fit))
  expect_warning(single <- cluster_spar_tree(igraph::make_full_graph(30)), "one community")
  expect_identical(attr(as.dendrogram(single), "members"), 1L)
  expect_output(print(summary(single)), "1 community")
})

test_that("the calibrated rank takes in every tree's best node as often as it should", {
  set.seed(9)
  rank <- calibrate_hub_rank(600, 3, 0, 0.005, min_share = 0.2, level = 0.9, replicates = 400)
  enough <- replicate(400, {
    x <- sample_planted_forest(c(120, 120, 360), 0, 0.005, output = "graph")
    degree <- diff(x$offsets)
    all(tapply(degree, x$planted, max) >= sort(degree, TRUE)[rank])
  })
  expect_true(mean(enough) > 0.85 && mean(enough) < 0.97)
  expect_identical(calibrate_hub_rank(100, 1, 0, 0, replicates = 5), 1L)
  expect_refusal(calibrate_hub_rank(100, 2, 0, 0, min_share = 0.6), "`min_share` must be")
})

test_that("the hierarchy's first split is SPAR's, under the same options", {
  set.seed(1)
  g <- sample_planted_forest(c(400, 400), alpha = -0.5, theta = 0.004, output = "graph")
  first <- function(...) igraph::cut_at(cluster_spar_tree(g, ...), no = 2)
  flat <- cluster_spar(g, 2, hub_rank = 4, shrink = 0.5)
  split <- first(hub_rank = 4, shrink = 0.5)
  expect_identical(misclustering(split, flat, augment(flat)$.anchor), 0)
  # Where degrees tie too, a coin decides.
  expect_lt(misclustering(split, flat), 0.015)
  expect_gt(misclustering(first(ties = "random"), first()), 0.03)
  expect_refusal(cluster_spar_tree(g, shrink = 2), "`shrink`")
})

test_that("igraph draws the hierarchy, and as.hclust() still gives the tree of the leaves", {
  set.seed(1)
  fit <- cluster_spar_tree(sample_planted_forest(rep(100, 3), alpha = -0.5, theta = 0.0005), min_size = 15)
  withr::local_pdf(NULL)
  modes <- c("auto", "hclust", "dendrogram", if (nzchar(system.file(package = "ape"))) "phylo")
  for (mode in modes) expect_silent(igraph::plot_dendrogram(fit, mode = mode))
  expect_identical(misclustering(fit, unname(stats::cutree(as.hclust(fit, use.modularity = FALSE), length(fit)))), 0)
  expect_length(as.hclust(fit)$order, length(fit))
})
