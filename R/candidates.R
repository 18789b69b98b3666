# What `cluster_auto()` tried: its `$candidates`, and what the tidiers and the printed fit say of them.

#' A fit's `$candidates`
#' @param choice A list from `auto_cpp()`.
#' @param structure A string, as the user gave it.
#' @param weighted A flag.
#' @noRd
candidate_table <- function(choice, structure, weighted) {
  rows <- choice$candidates
  chosen <- seq_along(rows$k) == choice$chosen
  # A row that was not chosen is shown under the model that the user asked for, or else under its own.
  own <- if (structure == "any") rows$model == "assortative" else structure == "communities"
  as_communities <- ifelse(chosen, choice$structure == "communities", own | rows$blocks == -Inf)
  as_communities <- as_communities & rows$communities > -Inf
  # One community has no evidence by definition, and would otherwise show the rounding of a long sum.
  scored <- function(evidence) replace(replace(evidence, abs(evidence) < 1e-6, 0), evidence == -Inf, NA)
  tibble::tibble(
    start = rows$start, model = rows$model, k = rows$k, score = rows$score, iterations = rows$iterations,
    chosen = chosen, weights = if (weighted) rows$weights,
    structure = ifelse(as_communities, "communities", "blocks"),
    evidence = scored(ifelse(as_communities, rows$communities, rows$blocks)),
    communities = scored(rows$communities), blocks = scored(rows$blocks)
  )
}

#' The highest of some values, or `NA` if none is known
#' @param values A numeric vector.
#' @noRd
highest <- function(values) {
  if (all(is.na(values))) NA_real_ else max(values, na.rm = TRUE)
}

#' A row for each number of communities that was tried
#' @param fit A `coterie_fit`.
#' @noRd
tidy_k <- function(fit) {
  under <- function(structure) if (identical(fit$structure, structure)) fit$evidence else NA_real_
  tried <- fit$candidates %||% tibble::tibble(
    k = fit$k, structure = fit$structure %||% NA_character_, evidence = fit$evidence,
    communities = under("communities"), blocks = under("blocks"), chosen = TRUE
  )
  shown <- tried$structure[tried$chosen]
  rows <- lapply(split(tried, tried$k), function(own) {
    best <- c(communities = highest(own$communities), blocks = highest(own$blocks))
    # All rows are under the chosen model, where they have a score by it, so that they compare.
    structure <- if (is.na(best[shown]) && !all(is.na(best))) names(which.max(best)) else shown
    tibble::tibble(
      k = own$k[1], structure = structure, evidence = unname(best[structure]), communities = best[[1]],
      blocks = best[[2]], chosen = any(own$chosen)
    )
  })
  do.call(rbind, unname(rows))
}

#' A sentence on the model that was not chosen, where that explains clearly more of the graph
#' @param fit A `coterie_fit`.
#' @noRd
other_model_line <- function(fit) {
  clearly <- c(share = 0.2, nats = 10)
  tried <- fit$candidates
  if (is.null(tried$evidence) || anyNA(tried$evidence[tried$chosen])) {
    return(NULL)
  }
  other <- setdiff(c("communities", "blocks"), tried$structure[tried$chosen])
  own <- tried$evidence[tried$chosen]
  rivals <- replace(tried[[other]], tried$chosen, NA)
  best <- highest(rivals)
  if (isTRUE(best - own > max(clearly[["share"]] * own, clearly[["nats"]]))) {
    paste0(
      format_count(tried$k[which.max(rivals)]), " ", other, " explain more (evidence ", format_count(round(best)),
      " against ", format_count(round(own)), "); see structure = \"", other, "\""
    )
  }
}

#' @export
summary.coterie_auto <- function(object, ...) {
  object <- check_fit(object)
  result <- NextMethod()
  candidates <- result$candidates <- object$candidates
  result$untried <- object$untried
  shown <- intersect(c("start", "weights", "model", "k", "iterations"), names(candidates))
  scores <- if (all(is.na(candidates$evidence))) "score" else c("communities", "blocks")
  cells <- lapply(candidates[scores], function(values) {
    format(ifelse(is.na(values), "", sprintf("%.1f", values)), justify = "right")
  })
  table <- data.frame(candidates[shown], cells)
  table[[" "]] <- ifelse(candidates$chosen, "<- chosen", "")
  reason <- c(
    multilevel = "the labels are those that a search found",
    layers = "each start was improved on all the layers together",
    thorough = "belief propagation finished the fit",
    racing = "belief propagation finished the fit, from the best start alone, since the graph is large",
    lean = "pseudo-likelihood finished the fit, since the graph is dense, distributed or too large for `memory`"
  )
  result$notes <- c(
    result$notes,
    paste0("Route: ", object$route, "; ", reason[[object$route]], "."),
    if (!is.null(object$counted_k)) {
      each <- if (!is.null(object$community_modes)) " in each mode"
      paste0("The ", object$counted_by %||% "Bethe Hessian", " counted k = ", object$counted_k, each, ".")
    },
    if ("weights" %in% shown) weights_verdict(candidates$weights[candidates$chosen], object$route),
    if (length(scores) == 2) "Each candidate's evidence, in nats, as communities and as blocks:",
    utils::capture.output(print(table, row.names = FALSE, right = FALSE, width = 200)),
    if (length(scores) == 2) structure_verdict(object),
    other_model_line(object),
    if (length(object$untried) > 0) paste0("Left untried: ", join_words(object$untried), ", to save time or memory.")
  )
  result
}

#' A sentence on why the fit has the structure that it has
#' @param fit A `coterie_auto`.
#' @noRd
structure_verdict <- function(fit) {
  if (!is.null(fit$hierarchy$k_with_gaps)) {
    "The communities follow the gaps between the rows, since the edges alone would split every cluster."
  } else if (fit$settings$structure == fit$structure) {
    paste0("The best ", fit$structure, " were kept, as `structure` asks.")
  } else if (fit$structure == "communities") {
    "The best communities were kept, since no blocks were found with twice their evidence."
  } else {
    "The best blocks were kept, since no communities were found with half their evidence, a few small ones aside."
  }
}

#' A sentence on how the chosen candidate read the weights
#' @param use A string: `"strength"`, `"mark"` or `"none"`.
#' @param route A string: the fit's `$route`.
#' @noRd
weights_verdict <- function(use, route) {
  if (use == "none") {
    "Weights: used in the score alone, since labels that were found without them have the most evidence."
  } else if (use == "mark") {
    "Weights: used as marks, so each pair of communities has its own distribution of them."
  } else if (route == "multilevel") {
    "Weights: used as strength."
  } else {
    "Weights: used as strength to find the communities, which were then refined by classes of weight."
  }
}
