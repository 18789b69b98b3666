# `cluster_auto()` on a network with several relations.

#' Fit one partition to all the layers
#' @inheritParams cluster_auto
#' @param rule A list from `input_rule()`.
#' @noRd
cluster_layers <- function(x, k, ..., layer, structure, init, memory, rule, threads) {
  started <- elapsed_seconds()
  threads <- resolve_threads(threads)
  series <- read_series(x, layer %||% "", "layer", divide_into_layers, rule, threads, ...)
  filled <- !vapply(series$graphs, is.null, logical(1))
  graphs <- series$graphs[filled]
  all <- gather_nodes(graphs, attributes(series$graphs))
  job_on <- function(graphs, places) {
    with_weighting(list(graph = join_graphs(graphs, places, all, threads), threads = threads, started = started))
  }
  job <- job_on(graphs, all$places)
  if (inherits(x, "igraph") && !igraph::is_named(x)) job$graph["nodes"] <- list(NULL)
  options <- series_options(job, k, structure, init, memory)
  check_series_memory(rep(list(job$graph), length(graphs)))
  layers <- Map(function(graph, places) job_on(list(graph), list(places))$graph, graphs, all$places)
  result <- run_on_graph(job, layers_cpp, layers, rep(list(seq_len(all$n)), length(layers)), options, random = TRUE)
  settings <- auto_settings(k, structure, init, memory)
  algorithm <- paste("automatic choice: one block model for", counted(length(layers), "layer"))
  fit <- series_fit(job, result$slices[[1]], c("coterie_layers", "coterie_auto"), algorithm, settings)
  of_layers <- function(values) replace(double(length(filled)), filled, values)
  evidence <- of_layers(result$wirings)
  set_fields(
    fit,
    evidence = result$evidence, route = "layers", untried = character(),
    candidates = layer_candidates(result, series$values[filled], has_modes(job$graph)),
    layers = tibble::tibble(
      layer = series$values,
      edges = of_layers(vapply(layers, function(graph) graph[["arc_count"]] %||% edge_count(graph), double(1))),
      evidence = evidence, share = pmax(evidence, 0) / max(sum(pmax(evidence, 0)), .Machine$double.xmin),
      used = evidence > 0
    )
  )
}

#' Each different value as a layer, as `read_series()` takes them
#' @param values A vector without missing values.
#' @noRd
divide_into_layers <- function(values) {
  distinct <- if (is.character(values)) unique(values) else sort(unique(values))
  most <- 1000
  if (length(distinct) > most) {
    abort_coterie(
      "The edges have ", format_count(length(distinct)), " different layers, but there can be at most ",
      format_count(most), ".",
      hint = "Check that `layer` names the column of relations."
    )
  }
  list(part = match(unclass(values), unclass(distinct)), values = distinct)
}

#' The starts that were tried, in the columns of `candidate_table()`
#' @param result A list from `layers_cpp()`.
#' @param layers A vector: what the layers are called.
#' @param two_modes A flag.
#' @noRd
layer_candidates <- function(result, layers, two_modes) {
  rows <- result$candidates
  alone <- match(rows$start, paste("layer", seq_along(layers)))
  assortative <- rows$structure == "communities"
  tibble::tibble(
    start = ifelse(is.na(alone), rows$start, paste("layer", as.character(layers)[alone])),
    model = ifelse(assortative, "assortative", "degree-corrected"),
    k = as.integer(rows$k * (1 + (two_modes & assortative))), score = rows$evidence, iterations = NA_integer_,
    chosen = seq_along(rows$k) == result$chosen, structure = rows$structure, evidence = rows$evidence,
    communities = replace(rows$evidence, !assortative, NA), blocks = replace(rows$evidence, assortative, NA)
  )
}

#' A row for each layer
#' @param fit A `coterie_fit`.
#' @noRd
tidy_layers <- function(fit) {
  .subset2(fit, "layers") %||%
    abort_coterie("This fit has no layers.", hint = "Call `cluster_auto()` with `layer`, or on a list of graphs.")
}

#' The line on the layers in a printed fit, or `NULL` where it has none
#' @inheritParams tidy_layers
#' @noRd
layers_line <- function(fit) {
  layers <- .subset2(fit, "layers")
  if (!is.null(layers)) {
    paste0(
      format_count(sum(layers$used)), " of ", counted(nrow(layers), "layer"), " ",
      if (sum(layers$used) == 1) "has" else "have", " evidence for the communities; see tidy(fit, \"layers\")"
    )
  }
}
