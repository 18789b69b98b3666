# Networks that change, and networks with several relations.

#' leidenalg's temporal partition at the coupling with the least error
#' @param series A list of igraph objects on the same nodes.
#' @param couplings A numeric vector.
#' @return A list: that `coupling`, its `error` and its `seconds`. They are `NA` if the peer is not installed.
best_temporal_leiden <- function(series, couplings = c(0.25, 0.5, 1, 1.5, 2, 3, 4, 8, 16)) {
  program <- ".build/peers/bin/python"
  if (!file.exists(program)) {
    return(list(coupling = NA_real_, error = NA_real_, seconds = NA_real_))
  }
  files <- file.path(withr::local_tempdir(), c("edges", "out"))
  rows <- Map(function(g, period) rbind(t(igraph::as_edgelist(g, names = FALSE)), period), series, seq_along(series))
  writeBin(as.integer(unlist(rows)) - 1L, files[1])
  withr::local_envvar(LD_LIBRARY_PATH = NA)
  processx::run(program, c("bench/peers/temporal.py", files, igraph::vcount(series[[1]]), couplings))
  runs <- matrix(readBin(files[2], "double", file.size(files[2]) / 8), ncol = length(couplings))
  errors <- apply(runs[-1, ], 2, function(labels) series_error(series, labels))
  best <- which.min(errors)
  list(coupling = couplings[best], error = errors[best], seconds = runs[1, best])
}

bench_over_time <- function(graphs = 5, peer = TRUE) {
  for (row in series_rows()) {
    say("mean degree %g, ratio %g, stay %g (oracle's error %.3f)", row$degree, row$ratio, row$stay, row$oracle)
    all <- replicate(graphs, series_setting(row), simplify = FALSE)
    for (k in list(4, NULL)) {
      found <- vapply(all, function(series) {
        timing <- measure(function() cluster_over_time(series, k), 1)
        c(series_error(series, timing$value), timing$value$stay, timing$value$k, timing$seconds)
      }, double(4))
      given <- if (is.null(k)) "no k" else "k given"
      say_target(paste0(given, ": mean error"), mean(found[1, ]), at_most = row$target)
      say_target(paste0(given, ": worst miss of stay"), max(abs(found[2, ] - row$stay)), at_most = 0.03)
      seconds <- stats::median(found[4, ])
      say("%s: k = %s, worst error %.4f, %.3f s", given, toString(found[3, ]), max(found[1, ]), seconds)
    }
    if (!peer) next
    other <- best_temporal_leiden(all[[1]])
    say("leidenalg on the first graph, coupling %g: error %.4f, %.2f s", other$coupling, other$error, other$seconds)
    say_target("our error on that graph", found[1, 1], at_most = round(other$error, 4))
    say_target("its time over ours with no k", other$seconds / seconds, at_least = 10)
  }
}

bench_events <- function(graphs = 10) {
  planted <- c(split = 4, birth = 7, merger = 10)
  for (degree in c(10, 6)) {
    found <- replicate(graphs, {
      series <- eventful_series(degree)
      fit <- cluster_over_time(series)
      events <- tidy(fit, "events")
      near <- function(kind) any(abs(events$time[events$event == kind] - planted[kind]) <= 1)
      hits <- vapply(names(planted), near, logical(1))
      c(sum(hits), nrow(events) - sum(hits), fit$stay)
    })
    say(
      "mean degree %g: %d of %d events found within a period, and %d others; stay %.3f",
      degree, sum(found[1, ]), 3 * graphs, sum(found[2, ]), mean(found[3, ])
    )
  }
}

bench_update <- function() {
  for (name in if (has_real_data()) c("facebook_pages", "com_dblp")) {
    graphs <- lapply(before_and_after(labelled_network(name)$graph), as_coterie_graph)
    fit <- cluster_auto(graphs[[1]])
    fresh <- measure(function() cluster_auto(graphs[[2]]), 3)
    updated <- measure(function() update(fit, graphs[[2]]), 3)
    say("%s: a fresh fit takes %.2f s, and an update %.2f s", name, fresh$seconds, updated$seconds)
    say("names kept by a fresh fit after match_labels(): %.3f", share_kept(fit, match_labels(fresh$value, fit)))
    say_target("names kept", share_kept(fit, updated$value), at_least = 0.95)
    say_target("evidence over a fresh fit's", updated$value$evidence / fresh$value$evidence, at_least = 0.98)
    say_target("time over a fresh fit's", updated$seconds / fresh$seconds, at_most = 1)
  }
  labels <- matrix(rep(1:5, 1000), 5000, 2)
  movers <- sample(5000, 500)
  labels[movers, 2] <- (labels[movers, 1] + sample(0:3, 500, replace = TRUE)) %% 5 + 1
  series <- sample_snapshots(labels = labels, probs = diag(14, 5) + 1, mean_degree = 15)
  nodes <- augment(update(cluster_auto(series[[1]]), series[[2]]))
  moved <- as.character(nodes$.cluster) != nodes$.before
  say_target("of the nodes that changed, those that moved", mean(moved[movers]), at_least = 0.9)
  say("of the others, %.4f moved", mean(moved[-movers]))
}

bench_layers <- function(seeds = 10) {
  for (name in if (has_real_data()) c("aucs_layers", "lazega_layers", "primary_school_hours")) {
    network <- layered_network(name)
    score <- function(job) {
      rowMeans(vapply(seq_len(seeds), function(seed) {
        set.seed(seed)
        fit <- suppressMessages(job())
        c(ami(network$truth, fit, shared = TRUE), fit$k, fit$seconds)
      }, double(3)))
    }
    scores <- list(
      "pooled" = score(function() cluster_auto(network$edges[1:2])),
      "counts of layers as weights" = score(function() cluster_auto(network$edges[1:2], weights = TRUE)),
      "as layers" = score(function() cluster_auto(network$edges, layer = "layer")),
      "pooled with noise" = score(function() cluster_auto(with_noise_layer(network$edges)[1:2])),
      "as layers with noise" = score(function() cluster_auto(with_noise_layer(network$edges), layer = "layer"))
    )
    say("%s", name)
    for (way in names(scores)) do.call(say, c(list("  %-30s AMI %.3f, k %.1f, %.2f s", way), scores[[way]]))
    least <- round(max(scores$pooled[1], 0.8 * (name == "aucs_layers")), 3)
    say_target("AMI", scores[["as layers"]][1], at_least = least)
    say_target("loss from the noise", scores[["as layers"]][1] - scores[["as layers with noise"]][1], at_most = 0.02)
  }
}

bench_over_time_scaling <- function(sizes = c(1e5, 1e6), communities = c(4, 1000)) {
  for (case in asplit(expand.grid(n = sizes, k = communities), 1)) {
    n <- case[["n"]]
    k <- case[["k"]]
    # As in the third row, 8 of every 11 edges lie inside a community.
    probs <- diag(8 * (k - 1) / 3 - 1, k) + 1
    series <- sample_snapshots(rep(n / k, k), probs, 10, 0.9, mean_degree = 10, output = "graph")
    one <- measure(function() cluster_auto(series[[1]]), 1)
    all <- measure(function() cluster_over_time(series), 1)
    say("%g nodes in %d communities", n, k)
    say("one snapshot takes %.1f s, with error %.4f", one$seconds, misclustering(series[[1]], one$value))
    say("all ten take %.1f s, with error %.4f", all$seconds, series_error(series, all$value))
    say_target("time over one snapshot's", all$seconds / one$seconds, at_most = 15)
    one <- all <- NULL
    say("%.0f bytes for each edge", 1e6 * peak_memory(series, function(x) cluster_over_time(x)) / (50 * n))
  }
}
