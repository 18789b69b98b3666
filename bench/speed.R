# Speed on real networks and on large generated ones, as ratios to NetworKit's PLM and to graph-tool.
# Our times are from a `coterie_graph`, and the peers' leave out building their graph.

speed_jobs <- list(
  quick = function(graph) cluster_multilevel(graph, objective = "modularity", effort = "quick"),
  normal = function(graph) cluster_multilevel(graph, objective = "modularity"),
  auto = function(graph) cluster_auto(graph)
)

geometric_mean <- function(x) exp(mean(log(x)))

#' A graph of products that were bought together, which is dense and has hubs
#' @param products,baskets,shelves Counts. A basket takes 60% of its products from one shelf.
copurchase_graph <- function(products = 12000, baskets = 40000, shelves = 30) {
  shelf <- sample(shelves, products, replace = TRUE, prob = 1 / sqrt(seq_len(shelves)))
  popularity <- stats::rlnorm(products, 0, 1.3)
  basket <- rep(seq_len(baskets), 2 + stats::rgeom(baskets, 0.12))
  source <- sample(shelf, baskets, replace = TRUE)[basket] * (stats::runif(length(basket)) < 0.6)
  bought <- integer(length(basket))
  for (one in 0:shelves) {
    pool <- which(shelf == one | one == 0)
    bought[source == one] <- sample(pool, sum(source == one), replace = TRUE, prob = popularity[pool])
  }
  pairs <- Matrix::summary(Matrix::crossprod(Matrix::sparseMatrix(basket, bought, x = 1, dims = c(baskets, products))))
  igraph::simplify(igraph::make_graph(rbind(pairs$i, pairs$j), products, directed = FALSE))
}

#' Time PLM and each of the `speed_jobs`, and print a line
#'
#' They take turns, so that a change in the machine's speed falls on all.
#' @param name A string.
#' @param g An igraph object.
#' @param rounds,seeds Counts: of the turns, and of the runs in each.
#' @return A named vector: how many times as fast as PLM each job is, and the quick job's `lead` in modularity.
race_plm <- function(name, g, rounds, seeds) {
  graph <- as_coterie_graph(g)
  turns <- lapply(seq_len(rounds), function(round) {
    ours <- lapply(speed_jobs, function(job) over_seeds(function() job(graph), seeds))
    c(list(plm = run_peer("plm", g, seeds)), ours)
  })
  seconds <- sapply(turns, function(runs) vapply(runs, function(one) c(one$seconds, NA)[1], double(1)))
  ratios <- apply(seconds[names(speed_jobs), , drop = FALSE], 1, function(ours) stats::median(seconds["plm", ] / ours))
  modularities <- vapply(turns[[1]], function(runs) {
    mean(vapply(runs$labels, function(labels) igraph::modularity(g, labels), double(1)))
  }, double(1))
  cells <- sprintf("%7.3f s %4.1fx Q %.4f", apply(seconds, 1, stats::median), c(1, ratios), modularities)
  say("%-16s %s", name, paste(cells, collapse = " | "))
  c(ratios, lead = modularities[["quick"]] - modularities[["plm"]])
}

bench_speed <- function() {
  if (!has_real_data()) {
    return()
  }
  say("%-16s %s", "", paste(sprintf("%-24s", c("PLM", names(speed_jobs))), collapse = " | "))
  real <- vapply(c("facebook_pages", "classic3", "flickr_tags", "com_dblp"), function(name) {
    race_plm(name, labelled_network(name)$graph, 3, if (name == "com_dblp") 3 else 9)
  }, double(4))
  generated <- cbind(
    race_plm("geometric, 1M", igraph::sample_grg(1e6, sqrt(10 / pi / 1e6)), 3, 1),
    race_plm("attachment, 1M", igraph::simplify(igraph::sample_pa(1e6, m = 5, directed = FALSE)), 1, 1)
  )
  race_plm("co-purchase", copurchase_graph(), 3, 5)
  race_plm("LFR, 1M", sample_lfr(1e6, 0.5), 1, 1)
  both <- cbind(real, generated)
  say_target("quick: times as fast, geometric mean of the first six", geometric_mean(both["quick", ]), at_least = 4)
  say_target("the least", min(both["quick", ]), at_least = 2)
  say_target("its least lead in modularity", min(both["lead", ]), at_least = -0.005)
  say_target("normal: times as fast, geometric mean of the first six", geometric_mean(both["normal", ]), at_least = 1.5)
  say_target("the same of the real ones", geometric_mean(real["normal", ]), at_least = 1.5)
  say_target("cluster_auto: times as fast, on the real ones", geometric_mean(real["auto", ]), at_least = 1)
}

bench_no_communities <- function() {
  g <- igraph::simplify(igraph::sample_pa(1e6, m = 5, directed = FALSE))
  graph <- as_coterie_graph(g)
  timing <- measure(function() cluster_multilevel(graph), times = 3)
  say_timing("the evidence, on 1M nodes by preferential attachment", timing)
  say_target("its communities", length(timing$value), at_most = 1)
}

# graph-tool takes about a minute on each of the four largest, and so has one seed there and otherwise three.
bench_block_search <- function() {
  if (!has_real_data()) {
    return()
  }
  largest <- c("lfr_10k_60", "facebook_pages", "classic3", "flickr_tags")
  names <- c(
    "caltech", "digits_knn", "email_eu_core", "openflights", "polblogs", "senate_109", "twitch", "wiki", "yeast",
    largest
  )
  say("We have ten seeds. graph-tool scores the labels of both.")
  say("%-14s %9s %10s %6s %8s %10s", "", "evidence", "graph-tool", "ratio", "seconds", "graph-tool")
  rows <- vapply(names, function(name) {
    g <- labelled_network(name)$graph
    graph <- as_coterie_graph(g)
    ours <- over_seeds(function() cluster_multilevel(graph, objective = "blocks"))
    peer <- run_peer("graph_tool_blocks", g, if (name %in% largest) 1 else 3)
    if (is.null(peer)) {
      return(c(NA, NA))
    }
    scores <- call_peer("graph_tool_score", g, 1, c(ours$labels, peer$labels))
    evidence <- c(mean(scores[seq_along(ours$labels)]), mean(scores[-seq_along(ours$labels)]))
    ratio <- evidence[1] / evidence[2]
    say("%-14s %9.0f %10.0f %6.3f %8.3f %10.1f", name, evidence[1], evidence[2], ratio, ours$seconds, peer$seconds)
    c(ratio, peer$seconds / ours$seconds)
  }, double(2))
  say_target("the least share of graph-tool's evidence", min(rows[1, ]), at_least = 0.995)
  say_target("times as fast, in the geometric mean", geometric_mean(rows[2, ]), at_least = 100)
  dblp <- as_coterie_graph(labelled_network("com_dblp")$graph)
  seconds <- over_seeds(function() cluster_multilevel(dblp, objective = "blocks"), 1)$seconds
  say_target("seconds for the 1M edges of com_dblp", seconds, at_most = 60)
}
