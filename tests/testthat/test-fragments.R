# Three clear communities, then 90 detached pairs, triangles and squares.
fragmented <- function() {
  main <- sample_blocks(rep(150, 3), diag(0.1, 3) + 0.004)
  parts <- rep(list(igraph::make_full_graph(2), igraph::make_ring(3), igraph::make_ring(4)), 30)
  list(truth = planted_labels(main), graph = igraph::disjoint_union(c(list(main), parts)))
}

test_that("fragments are the small components of a plain count, in memory and from a store", {
  set.seed(1)
  for (edges in c(0, 100, 450, 700, 1500)) {
    g <- igraph::disjoint_union(igraph::sample_gnm(1000, edges), igraph::make_full_graph(9))
    parts <- igraph::components(g)
    small <- parts$csize > 1 & parts$csize <= log2(1009)
    larger <- sum(parts$csize[parts$csize > log2(1009)])
    fragment <- small & c(rowsum(igraph::degree(g), parts$membership)) / 2 <= sqrt(larger)
    expected <- list(nodes = which(fragment[parts$membership]), count = sum(fragment))
    expect_identical(engine(fragments_cpp, as_coterie_graph(g)), expected)
    expect_identical(engine(fragments_cpp, write_graph_store(g, withr::local_tempfile())), expected)
  }
})

test_that("their labels are guesses, in every block model's fit", {
  set.seed(2)
  case <- fragmented()
  for (method in block_methods()) expect_identical(quietly(method(case$graph, 3))$informed, 1:720 <= 450)
})

test_that("they neither add to the count of communities nor displace one, and are printed apart", {
  set.seed(3)
  case <- fragmented()
  for (method in list(cluster_auto, cluster_multilevel)) {
    for (k in list(NULL, 3)) {
      fit <- method(case$graph, k)
      expect_length(fit, 3)
      expect_lt(misclustering(case$truth, fit$membership[1:450]), 0.005)
      expect_lt(max(fit$probability[-(1:450)]), 0.8)
      expect_equal(fit$modularity, igraph::modularity(case$graph, fit$membership))
      expect_output(print(fit), "90 detached fragments with 270 nodes")
    }
  }
})

test_that("a graph of nothing but small cliques has no fragments", {
  set.seed(4)
  fit <- cluster_auto(copies(igraph::make_full_graph(6), 200))
  expect_length(fit, 200)
  expect_true(all(fit$informed))
})
