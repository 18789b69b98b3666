test_that("every odd graph gets a valid fit from the block methods, with any options", {
  set.seed(1)
  pick <- function(...) sample(list(...), 1)[[1]]
  for (trial in 1:60) {
    x <- odd_graph()
    k <- sample(min(nrow(x), 12), 1)
    method <- sample(spectral_methods, 1)
    fits <- quietly(list(
      cluster_spectral(x, k, method = method),
      cluster_pl(x, k, init = pick(method, "degrees"), conditional = pick(TRUE, FALSE)),
      cluster_bp(x, k, init = method, degree_corrected = pick(TRUE, FALSE)),
      cluster_predictive(
        x, k, base = pick(method, "rectangular"), rule = pick("popularity", "closest"), runs = pick(1, 2)
      ),
      cluster_distance(x, k, clusterer = pick("kmeans", "gmm"), landmarks = pick(NULL, k + 1)),
      cluster_auto(x, pick(NULL, k, k), memory = pick(1, 2e4, 2e9)),
      cluster_multilevel(x, pick(NULL, k), objective = pick("evidence", "modularity"))
    ))
    for (fit in fits) {
      expect_valid_fit(fit, nrow(x))
      expect_false(any(fit$informed[Matrix::rowSums(x) == 0]))
      if (!is.null(fit$posterior)) expect_equal(rowSums(membership_probs(fit)), rep(1, nrow(x)))
    }
    expect_output(print(summary(sample(fits, 1)[[1]])), "coterie fit")
  }
})

test_that("every odd graph gets a valid fit or a coterie_error from the growth methods", {
  set.seed(2)
  fitted <- 0
  for (trial in 1:60) {
    x <- odd_graph()
    for (method in all_methods()[c("spar", "tree", "gibbs")]) {
      fit <- tryCatch(quietly(method(x, sample(3, 1))), coterie_error = function(error) NULL)
      fitted <- fitted + !is.null(fit)
      if (!is.null(fit)) expect_valid_fit(fit, nrow(x))
    }
  }
  expect_gt(fitted, 100)
})

test_that("every form of a graph gives every method's identical fit", {
  g <- karate()
  ends <- igraph::as_edgelist(g)
  path <- write_bytes(paste0(ends[, 2], ",", ends[, 1], "\n", collapse = ""))
  messy <- igraph::make_graph(c(t(ends), 2, 1, 1, 3, 5, 5))
  forms <- list(
    igraph::as_adjacency_matrix(g), Matrix::triu(igraph::as_adjacency_matrix(g)), ends, as.data.frame(ends[78:1, ]),
    tibble::tibble(to = ends[, 1], from = ends[, 2]), path, as.igraph(as_coterie_graph(g)), messy,
    as.data.frame(as.matrix(g[]))
  )
  for (method in all_methods()) {
    fit <- function(x) quietly(seeded(method(x, 2)))[c("membership", "probability", "modularity")]
    for (form in forms) expect_identical(fit(form), fit(g))
  }
})

test_that("isolated nodes are flagged, k = 1 is the trivial fit, and a fork changes nothing", {
  g <- igraph::add_vertices(karate(), 3)
  for (method in all_methods()) expect_identical(quietly(seeded(method(g, 2)))$informed, 1:37 <= 34)
  for (method in block_methods()) {
    for (x in list(g, igraph::make_empty_graph(5, FALSE))) expect_length(expect_silent(method(x, 1)), 1)
    expect_valid_fit(quietly(method(copies(karate(), 3), 2)), 102)
    expect_refusal(method(igraph::make_empty_graph(0), 1), "no nodes")
  }
  skip_on_os("windows")
  fit_all <- function(i) lapply(all_methods(), function(method) quietly(seeded(method(g, 2))))
  expect_identical(parallel::mclapply(1:2, fit_all, mc.cores = 2)[[2]], fit_all())
})

test_that("a fit warns whenever it has fewer communities than were asked for", {
  set.seed(3)
  # Without edges no method has anything to part the nodes by, but the multilevel search keeps every k.
  for (method in block_methods()[names(block_methods()) != "multilevel"]) {
    expect_warning(fit <- suppressMessages(method(igraph::make_empty_graph(12, FALSE), 4)), "Found only 1 community")
    expect_length(fit, 1)
    expect_length(expect_silent(method(sample_blocks(rep(40, 4), diag(0.6, 4) + 0.01), 4)), 4)
    expect_valid_fit(quietly(method(igraph::make_full_graph(12), 4)), 12)
  }
})

test_that("a long path gives a fit that says it did not converge", {
  skip_on_cran()
  path <- igraph::make_ring(20000, circular = FALSE)
  block_solver <- function(x, k) cluster_spectral(x, k, solver = "block")
  for (method in c(block_methods()[c("pl", "bp")], block_solver)) {
    set.seed(4)
    expect_warning(fit <- method(path, 3), "did not converge", class = "coterie_warning")
    expect_false(glance(fit)$converged)
    expect_valid_fit(fit, 20000)
  }
  # Several proposals nearly tie. A search's labels have nothing to converge, and any other winner has not converged.
  for (seed in 4:5) {
    set.seed(seed)
    warnings <- capture_warnings(fit <- cluster_auto(path, 3))
    searched <- fit$route == "multilevel"
    expect_identical(any(grepl("did not converge", warnings)), !searched)
    expect_identical(glance(fit)$converged, if (searched) NA else FALSE)
    expect_valid_fit(fit, 20000)
  }
})

test_that("names stay text in every message, frame and plot", {
  withr::local_pdf(NULL)
  withr::local_dir(withr::local_tempdir())
  odd <- c("{stop('run')}", "%s %n", "|touch run", "it's \"so\"", "$(touch run)", "a\\b")
  g <- igraph::set_vertex_attr(karate(), "name", value = replace(paste0("m", 1:34), c(1:4, 33:34), odd))
  for (method in all_methods()) {
    fit <- quietly(method(g, 2))
    expect_identical(augment(fit)$node[c(1:4, 33:34)], odd)
    expect_output(print(summary(fit)), odd[1], fixed = TRUE)
    expect_silent(plot(fit, g))
  }
  for (name in odd) {
    expect_refusal(cluster_gibbs(karate(), 1, anchors = name), name)
    expect_refusal(read_network(name), name)
    if (.Platform$OS.type == "windows") next
    writeLines(c("from,to", "a,b", "c"), file.path(".", name))
    expect_refusal(cluster_auto(name), paste0(name, "\". Line 3"))
    writeLines("graph [ node [ id 1 ] ]", file.path(".", name))
    expect_identical(node_count(read_network(name)), 1L)
  }
  expect_false(file.exists("run"))
})

test_that("an interrupt stops each long method, and R then fits another graph", {
  skip_on_cran()
  skip_on_os("windows")
  skip_if_not_installed("callr")
  child <- callr::r_bg(function() {
    library(coterie)
    ring <- as_coterie_graph(cbind(1:2e6, c(2:2e6, 1)))
    noise <- sample_blocks(2e5, 1, mean_degree = 20, output = "graph")
    small <- sample_blocks(3000, 1, mean_degree = 20, output = "graph")
    jobs <- alist(
      cluster_spectral(ring, 8), cluster_spectral(small, 900), cluster_pl(noise, 300, init = rep_len(1:300, 2e5)),
      cluster_bp(noise, 200, init = rep_len(1:200, 2e5)), cluster_auto(noise, 100), cluster_predictive(noise, 60),
      cluster_distance(ring, 2, landmarks = 256, max_distance = 60000), cluster_gibbs(noise, 2),
      cluster_spar(ring, 7, shrink = 0.99999, min_size = 285000), cluster_spar_tree(ring), find_roots(noise),
      calibrate_hub_rank(1e6, 2, 0, 1e-5), cluster_multilevel(noise)
    )
    lapply(jobs, function(job) {
      outcome <- tryCatch(interrupt = function(condition) "stopped", {
        cat("ready\n")
        class(eval(job))
      })
      paste(outcome, length(cluster_pl(igraph::make_graph("Zachary"), 2)))
    })
  })
  withr::defer(child$kill())
  while (child$is_alive()) {
    child$poll_io(1000)
    child$read_error()
    if ("ready" %in% child$read_output_lines()) {
      Sys.sleep(0.4)
      child$interrupt()
    }
  }
  expect_identical(unlist(child$get_result()), rep("stopped 2", 13))
})

test_that("under a cap on memory, a job too large is refused and R carries on", {
  skip_on_cran()
  skip_on_os(c("windows", "mac", "solaris"))
  script <- withr::local_tempfile()
  writeLines(c(
    "ring <- coterie::as_coterie_graph(cbind(1:1e5, c(2:1e5, 1)))",
    "refusal <- tryCatch(coterie::cluster_distance(ring, 2, landmarks = Inf), coterie_error = conditionMessage)",
    "cat(refusal, length(coterie::cluster_pl(igraph::make_graph('Zachary'), 2)))"
  ), script)
  command <- paste("ulimit -v 3000000;", shQuote(file.path(R.home("bin"), "Rscript")), shQuote(script))
  said <- withr::with_envvar(c(R_LIBS = paste(.libPaths(), collapse = ":")), system(command, intern = TRUE))
  expect_match(paste(said, collapse = " "), "needs about 10 GB of memory, and the limit is 3.1 GB.* 2$")
})
