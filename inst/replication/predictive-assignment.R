# Sections 4 and 5 of the paper on predictive assignment, arXiv:2503.16730.

#' Every combination of some options of `cluster_predictive()`, a row each
#' @param base,sampling,rule Character vectors.
#' @param exponent A numeric vector.
option_grid <- function(base, exponent, sampling = c("uniform", "neighbor"), rule = c("closest", "popularity")) {
  expand.grid(
    method = "sample", base = base, sampling = sampling, rule = rule, exponent = exponent,
    stringsAsFactors = FALSE
  )
}

#' A row like those of `option_grid()`, for a fit that has none of its options
#' @param method A character vector of "whole graph" and "defaults".
baselines <- function(method = c("whole graph", "defaults")) {
  data.frame(method = method, base = NA, sampling = NA, rule = NA, exponent = NA)
}

#' @param graph A `coterie_graph`.
#' @param k A count.
#' @param run A row of `option_grid()` or `baselines()`.
#' @param normalize A flag: scale the rows of the eigenvectors?
fit_run <- function(graph, k, run, normalize) {
  switch(run$method,
    "defaults" = cluster_predictive(graph, k),
    "whole graph" = cluster_spectral(graph, k, method = "adjacency", normalize = normalize, solver = "block"),
    "sample" = cluster_predictive(
      graph, k,
      exponent = run$exponent, sampling = run$sampling, base = run$base, rule = run$rule, refine = 0,
      normalize = normalize
    )
  )
}

#' Per cent wrong among all nodes, the sample and the rest, and the seconds that the fit took
#' @inheritParams fit_run
score_run <- function(graph, k, run, normalize) {
  timing <- timed(fit_run(graph, k, run, normalize))
  fit <- timing$value
  wrong <- function(subset = NULL) 100 * misclustering(graph, fit, subset)
  sampled <- if (run$method == "sample") augment(fit)$.sampled
  parts <- if (is.null(sampled)) c(NA, NA) else c(wrong(sampled), wrong(!sampled))
  c(error = wrong(), sample_error = parts[1], rest_error = parts[2], seconds = timing$seconds)
}

#' Mean errors and times, with every run made on the same graphs
#' @param cases A data frame of the arguments of `draw`, among them the counts `n` and `k`.
#' @param graphs A count.
#' @param draw A function that draws one graph.
#' @param runs A data frame of rows from `option_grid()` and `baselines()`.
#' @inheritParams fit_run
score_cases <- function(cases, graphs, draw, runs, normalize) {
  scores <- over_graphs(cases, graphs, function(n, k, ...) {
    # The last graph must be freed first: the largest takes gigabytes.
    if (n >= 1e5) gc()
    graph <- draw(n, k, ..., output = "graph")
    t(vapply(split(runs, seq_len(nrow(runs))), function(run) score_run(graph, k, run, normalize), double(4)))
  })
  scores[names(runs)] <- runs[as.integer(scores$method), ]
  scores[c(names(cases), "graphs", names(runs), "error", "error_se", "sample_error", "rest_error", "seconds")]
}

#' `corrected_setting()` with no floor under the weights, which is how the paper's text puts it
#' @inheritParams dense_setting
unfloored_setting <- function(n, k, h, output) {
  sample_blocks(
    equal_sizes(n, k), matrix(1, k, k) + diag(h - 1, k),
    degree_weights = stats::rbeta(n, 1, 5), mean_degree = 0.01 * n, output = output
  )
}

#' Section 4.2. The text at hand has lost the settings, but for one case of unequal communities and two of equal ones.
#' @param n,graphs Counts.
against_rivals <- function(n, graphs) {
  cases <- expand.grid(n = n, case = 1:3, base = c("adjacency", "perturbed"), stringsAsFactors = FALSE)
  over_graphs(cases, graphs, function(n, case, base) {
    sizes <- list(n * c(0.2, 0.8), equal_sizes(n, 4), equal_sizes(n, 8))[[case]]
    k <- length(sizes)
    x <- sample_blocks(sizes, 1 + diag(9, k), mean_degree = c(12, 60, 60)[case], output = "matrix")
    size <- round(0.4 * n)
    pieces <- timed(cluster_pieces(x, k, size, 30, base))
    runs <- list(
      PACE = timed(pace(pieces$value, k)), GALE = timed(gale(pieces$value, k)),
      predictive = timed(
        cluster_predictive(x, k, size = size, sampling = "uniform", base = base, rule = "closest", refine = 0)
      )
    )
    cbind(
      error = vapply(runs, function(run) 100 * misclustering(x, run$value), double(1)),
      seconds = vapply(runs, `[[`, double(1), "seconds") + c(1, 1, 0) * pieces$seconds
    )
  })
}

#' The right half of Table 6
#' @param network A list from `paper_network()`.
twitch_errors <- function(network) {
  cases <- expand.grid(exponent = c(0.8, 0.85, 0.9, 1), base = c("adjacency", "regularized"), stringsAsFactors = FALSE)
  over_graphs(cases, 30, function(exponent, base) {
    run <- timed(if (exponent == 1) {
      cluster_spectral(network$graph, 5, method = base, normalize = TRUE, dims = 5)
    } else {
      cluster_predictive(network$graph, 5, exponent = exponent, base = base, normalize = TRUE, dims = 5, refine = 0)
    })
    rbind(ours = c(error = 100 * misclustering(network$truth, run$value$membership), seconds = run$seconds))
  })
}

#' The megabytes of a graph, plus the most that a fit adds to this process. `NA` elsewhere than on Linux.
#' @param graph A `coterie_graph`.
#' @param code An expression: the fit.
peak_megabytes <- function(graph, code) {
  status <- function(field) as.double(gsub("\\D", "", grep(field, readLines("/proc/self/status"), value = TRUE))) / 1024
  gc()
  if (inherits(try(suppressWarnings(writeLines("5", "/proc/self/clear_refs")), silent = TRUE), "try-error")) {
    return(NA_real_)
  }
  before <- status("VmRSS")
  force(code)
  status("VmHWM") - before + as.double(utils::object.size(graph)) / 2^20
}

#' The memory columns of Tables 2 and 5, for the first graph of each
#' @param full A flag.
memory_use <- function(full) {
  rows <- published_results("predictive-assignment", "memory")
  for (model in c("plain", "corrected")) {
    plain <- model == "plain"
    size <- if (!full) c(10000, 6) else if (plain) c(50000, 15) else c(100000, 20)
    graph <- (if (plain) dense_setting else corrected_setting)(size[1], size[2], 3, output = "graph")
    for (i in which(rows$model == model)) {
      run <- c(rows[i, ], method = if (rows$exponent[i] < 1) "sample" else "whole graph")
      run$rule <- if (plain) "closest" else "popularity"
      rows$megabytes[i] <- peak_megabytes(graph, fit_run(graph, size[2], run, !plain))
    }
  }
  rows
}

# The reduced graphs keep the paper's density, so they have fewer edges for each node. With 6 communities, the
# smallest samples are then about as near the limit of detection as the paper's.
experiments <- list(
  rivals = function(full) if (full) against_rivals(3000, 4) else against_rivals(600, 2),
  twitch = function(full) {
    network <- if (full) paper_network("twitch")
    if (is.null(network)) saved_results("predictive-assignment", "twitch") else twitch_errors(network)
  },
  memory = memory_use,
  blocks = function(full) {
    runs <- function(...) {
      rbind(
        option_grid("bias_adjusted", c(0.7, 0.75, 0.8, 0.85), ...), option_grid("adjacency", c(0.85, 0.9, 0.95), ...),
        baselines()
      )
    }
    if (!full) {
      return(score_cases(data.frame(n = 10000L, k = 6L), 3L, dense_setting, runs(), FALSE))
    }
    # Only the smallest graphs are cheap enough for the samplings and rules that the paper leaves out.
    rbind(
      score_cases(data.frame(n = 50000L, k = 15L), 10L, dense_setting, runs(), FALSE),
      score_cases(data.frame(n = 50000L * 2:4, k = 20L), 3L, dense_setting, runs("uniform", "closest"), FALSE)
    )
  },
  corrected = function(full) {
    cases <- data.frame(n = if (full) 100000L else 10000L, k = if (full) 20L else 6L, h = c(3, 5))
    runs <- rbind(option_grid("adjacency", c(0.8, 0.85, 0.9, 0.95)), baselines())
    score_cases(cases, 3L, corrected_setting, runs, TRUE)
  },
  unfloored = function(full) {
    case <- data.frame(n = if (full) 100000L else 10000L, k = if (full) 20L else 6L, h = 3)
    runs <- rbind(option_grid("adjacency", 0.9, "neighbor", "popularity"), baselines())
    score_cases(case, 2L, unfloored_setting, runs, TRUE)
  }
)
