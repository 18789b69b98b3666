# Tables of features: the graph of neighbours, and the level with gaps.

#' Tables like the principal components of single cells
#' @param n A count of rows.
large_tables <- function(n) {
  blobs <- function(spread, odds) {
    labels <- sample(20, n, replace = TRUE, odds)
    list(x = spread * gaussian_rows(20, 50)[labels, ] + gaussian_rows(n, 50), labels = labels)
  }
  # Six families of four types, of very unequal sizes. Each type is drawn out in three directions of its own.
  cell_types <- function() {
    labels <- sample(24, n, replace = TRUE, 1 / 1:24)
    families <- gaussian_rows(6, 50) * rep(3 / sqrt(1:50), each = 6)
    centres <- families[rep(1:6, 4), ] + gaussian_rows(24, 50) * rep(1.6 / (1:50)^0.3, each = 24)
    x <- centres[labels, ] + gaussian_rows(n, 50)
    for (rows in split(seq_len(n), labels)) {
      x[rows, ] <- x[rows, ] + gaussian_rows(length(rows), 3) %*% gaussian_rows(3, 50) * 0.3
    }
    list(x = x, labels = labels)
  }
  list("24 cell types" = cell_types(), "20 clear clouds" = blobs(1, NULL), "20 clouds that overlap" = blobs(0.45, 1:20))
}

#' Seurat's labels and seconds, as `measure()` gives them; or `NULL` if it is not installed or takes over ten minutes
#' @param x A numeric matrix.
#' @param setting A string: `"default"` or `"quick"`.
#' @param program A string: the `Rscript` that has Seurat.
run_seurat <- function(x, setting, program = ".build/peers/bin/Rscript") {
  if (!file.exists(program)) {
    return(NULL)
  }
  files <- file.path(withr::local_tempdir(), c("in", "out"))
  saveRDS(x, files[1], compress = FALSE)
  withr::local_envvar(LD_LIBRARY_PATH = NA, R_HOME = NA, R_LIBS = NA, R_LIBS_SITE = NA)
  processx::run(program, c("bench/peers/seurat.R", files, setting), timeout = 600, error_on_status = FALSE)
  if (file.exists(files[2])) readRDS(files[2])
}

#' The same for bluster's quick settings. Its default, an exact search and Walktrap, cannot finish at this size.
#' @inheritParams run_seurat
#' @param setting A string: `"annoy"`, or `"two_step"`, which clusters the centres of k-means.
run_bluster <- function(x, setting) {
  if (!requireNamespace("bluster", quietly = TRUE)) {
    return(NULL)
  }
  method <- if (setting == "annoy") {
    search <- BiocNeighbors::AnnoyParam(ntrees = 10)
    bluster::NNGraphParam(cluster.fun = "louvain", BNPARAM = search, BPPARAM = BiocParallel::MulticoreParam(2))
  } else {
    bluster::TwoStepParam()
  }
  measure(function() suppressWarnings(bluster::clusterRows(x, method)), 1)
}

bench_neighbors <- function(n = 1e5) {
  tables <- large_tables(n)
  for (name in names(tables)) {
    x <- tables[[name]]$x
    runs <- list(
      "neighbor_graph() and cluster_auto()" = measure(function() membership(cluster_auto(neighbor_graph(x))), 3),
      "Seurat's defaults" = run_seurat(x, "default"), "Seurat, 10 trees and one start" = run_seurat(x, "quick"),
      "bluster, 10 trees and Louvain" = run_bluster(x, "annoy"), "bluster, two steps" = run_bluster(x, "two_step")
    )
    say("%s, %s rows", name, format(n, big.mark = ",", scientific = FALSE))
    scores <- vapply(runs, function(run) if (is.null(run)) NA else ami(tables[[name]]$labels, run$value), double(1))
    seconds <- vapply(runs, function(run) if (is.null(run)) NA else run$seconds, double(1))
    say("%-52s %8.1f s   AMI %.4f", names(runs), seconds, scores)
    say_target("Seurat's default time over ours", seconds[[2]] / seconds[[1]], at_least = 3)
    say_target("our AMI", scores[[1]], at_least = round(scores[[2]], 3))
  }
}

bench_gaps <- function(draws = 10) {
  share <- function(k, make) mean(replicate(draws, length(cluster_auto(neighbor_graph(make()))) == k))
  grid <- expand.grid(n = c(200, 1000, 5000), dims = c(2, 3, 5, 10, 20, 50, 200))
  report <- function(name, k, make) {
    shares <- unlist(Map(function(n, dims) share(k, function() make(n, dims)), grid$n, grid$dims))
    say_target(sprintf("%s: share with k = %d (worst setting %.1f)", name, k, min(shares)), mean(shares), 0.9)
  }
  for (shape in names(cloud_shapes())) report(paste("one cloud,", shape), 1, cloud_shapes()[[shape]])
  for (apart in c(8, 6)) {
    report(paste("five clouds", apart, "apart"), 5, function(n, dims) sample_clouds(rep(n / 5, 5), dims, apart)$x)
  }
  for (n in c(200, 1000, 5000)) {
    touching <- vapply(c(5, 4), function(apart) share(5, function() sample_clouds(rep(n / 5, 5), 10, apart)$x), 1)
    say("five touching clouds of %d: k = 5 in %.1f at 5 apart, %.1f at 4", n / 5, touching[1], touching[2])
  }
  report("five unequal, 8 apart", 5, function(n, dims) sample_clouds(25 + n * c(0.7, 0.2, 0.08, 0.02, 0), dims, 8)$x)
  for (n in c(400, 4000)) {
    say_target(paste("two rings of", n, "rows"), share(2, function() sample_rings(n, 0.04)$x), 0.9)
    say_target(paste("two moons of", n, "rows"), share(2, function() sample_moons(n, 0.06)$x), 0.9)
  }
}
