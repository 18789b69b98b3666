test_that("a fit from a store is identical to the fit from memory", {
  set.seed(1)
  graph <- store_setting()
  stores <- list(local_store(graph, shards = 1), local_store(graph, shards = 7))
  fits <- streamed_fits(3)
  for (name in names(fits)) {
    expected <- fits[[name]](graph)
    for (threads in 1:2) expect_identical(fits[[name]](stores[[threads]], threads = threads), expected, label = name)
  }
  expect_identical(estimate_k(stores[[2]]), estimate_k(graph))
})

test_that("so is one from shards of many blocks", {
  skip_on_cran()
  set.seed(2)
  graph <- sparse_setting(3e5, 12, 0.1, v = rep(1, 8), output = "graph")
  store <- local_store(graph, shards = 3)
  expect_gt(min(store$shards$blocks), 1)
  for (fit in streamed_fits(8)[c("pl", "predictive")]) expect_identical(fit(store), fit(graph))
})

test_that("a path far from the sample is labelled alike", {
  skip_on_cran()
  g <- igraph::add_edges(igraph::disjoint_union(karate(), igraph::make_ring(9e4, circular = FALSE)), c(1, 35))
  fit <- function(x) seeded(quietly(cluster_predictive(x, 2, size = 3000, refine = 0)))
  expect_identical(fit(local_store(g)), fit(g))
})

test_that("the other methods load a store, or say how much they need", {
  store <- local_store(karate(), shards = 3)
  for (method in all_methods()) quietly(expect_identical(seeded(method(store, 2)), seeded(method(karate(), 2))))
  withr::local_options(coterie.memory = 1000)
  for (method in all_methods()[c("bp", "distance", "spar", "tree", "gibbs")]) {
    expect_error(method(store, 2), "reads all of the store .* needs about [0-9.]+ .B", class = "coterie_error")
  }
})

test_that("a file that is cut, altered or missing is named", {
  set.seed(3)
  store <- local_store(store_setting(300), shards = 3)
  for (path in list.files(store$dir, full.names = TRUE)) {
    bytes <- read_bytes(path)
    flipped <- lapply(c(1, 5, 9, 21, length(bytes), sample(length(bytes), 8)), function(at) {
      replace(bytes, at, xor(bytes[at], as.raw(2^sample(0:7, 1))))
    })
    for (damaged in c(flipped, list(raw(), bytes[-length(bytes)], bytes[1:20], c(bytes, raw(4)), NULL))) {
      if (is.null(damaged)) unlink(path) else writeBin(damaged, path)
      expect_refusal(open_graph_store(store$dir, verify = TRUE), basename(path))
      expect_refusal(cluster_pl(store, 3), basename(path))
      expect_refusal(as_coterie_graph(store), basename(path))
    }
    writeBin(bytes, path)
  }
  expect_valid_fit(quietly(cluster_pl(store, 3)), 300)
})

test_that("a shard that changes during a fit stops it", {
  store <- local_store(karate(), shards = 2)
  path <- store$shards$path[2]
  base <- function(x, k) {
    bytes <- read_bytes(path)
    writeBin(replace(bytes, length(bytes) - 3, as.raw(0)), path)
    rep_len(1:2, nrow(x))
  }
  expect_refusal(cluster_predictive(store, 2, size = 10, base = base), basename(path))
})

test_that("a manifest with a valid checksum and wrong counts is refused", {
  store <- local_store(karate(), shards = 2)
  for (column in c("nodes", "ends", "blocks")) {
    for (change in list(c(2, -2), c(2, 0), c(2e9, 0))) {
      shards <- store$shards
      shards[[column]][1:2] <- pmax(shards[[column]][1:2] + change, 0)
      writeBin(format_manifest(list(shards = shards), store$names), file.path(store$dir, "manifest.txt"))
      expect_refusal(open_graph_store(store$dir), "is damaged")
    }
  }
})

test_that("a later version, another store and a plain folder are refused", {
  store <- local_store(karate())
  expect_output(print(store), "34 nodes, 78 edges")
  write_graph_store(igraph::make_ring(34), store$dir, overwrite = TRUE)
  expect_refusal(cluster_pl(store, 2), "has been replaced")
  manifest <- file.path(store$dir, "manifest.txt")
  writeBin(charToRaw("Format: coterie graph store\nVersion: 99\nAnything: else\n"), manifest)
  expect_error(open_graph_store(store$dir), "manifest.txt.*99", class = "coterie_error")
  expect_refusal(open_graph_store(withr::local_tempdir()), "is not a graph store")
  expect_refusal(open_graph_store(tempfile()), "There is no folder")
})
