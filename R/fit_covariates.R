# What a fit keeps of its covariates. `$covariates` is a tibble with a row for each one that the user gave.
# `$covariate_model` has:
#
# * `used`: the covariates that the model uses, without their values, and their `scaling`;
# * `evidence`: what they add to the fit's evidence, for each number of communities in `k`;
# * totals of their values for each of the fit's finest groups;
# * `members`: one node of each group. Its label tells the group's community, at any level and under any numbering.

#' The result of `cluster_auto()`'s engine, with covariates
#' @param job A list from `start_job()`, whose graph is in memory.
#' @param options A list for `auto_cpp()`.
#' @param covariates A list from `read_covariates()`.
#' @noRd
auto_with_covariates <- function(job, options, covariates) {
  given <- engine_covariates(covariates, node_count(job$graph))
  check_covariate_memory(given)
  result <- run_on_graph(job, covariate_auto_cpp, options, given, random = TRUE)
  remark_on_unused(covariates, result$covariates$relevance$used)
  result
}

#' Refuse covariates in a distributed fit
#' @inheritParams cluster_auto
#' @noRd
refuse_distributed <- function(covariates, distributed) {
  if (!is.null(covariates) && check_flag(distributed)) {
    abort_coterie("`covariates` need the graph in this process.", hint = "Leave out `distributed = TRUE`.")
  }
}

#' Refuse covariates whose working copies would not fit in memory
#' @param given A list from `engine_covariates()`.
#' @noRd
check_covariate_memory <- function(given) {
  entries <- length(given$counts@x)
  dimensions <- min(length(given$numbers), 64) + min(nrow(given$counts), 64)
  bytes <- as.double(given$nodes) * (10 * length(given$numbers) + 24 * dimensions) + 48 * entries
  check_memory(bytes, "A fit with these covariates", "Give fewer of them.")
}

#' Say which covariates were left out, if any
#' @inheritParams auto_with_covariates
#' @param used A logical vector.
#' @noRd
remark_on_unused <- function(covariates, used) {
  if (!all(used)) {
    one <- sum(!used) == 1
    inform_coterie(
      "The covariate", if (!one) "s", " ", some_of(covariate_field(covariates, "name")[!used]),
      if (one) " says" else " say", " nothing about the edges, and ", if (one) "is" else "are", " left out."
    )
  }
}

#' A fit with what it keeps of its covariates
#' @param fit A `coterie_auto`.
#' @param found A list: the `covariates` of `covariate_auto_cpp()`; or `NULL`, for a fit without any.
#' @inheritParams auto_with_covariates
#' @noRd
keep_covariates <- function(fit, found, covariates) {
  if (is.null(found)) {
    return(fit)
  }
  used <- found$relevance$used
  fit <- set_fields(fit, covariates = tibble::tibble(
    covariate = covariate_field(covariates, "name"), kind = covariate_field(covariates, "kind"),
    statistic = found$relevance$statistic, used = used
  ))
  if (!any(used)) {
    return(fit)
  }
  by_group <- function(rows) {
    Matrix::sparseMatrix(
      i = rows$i, p = rows$p, x = rows$x, dims = c(length(found$members), length(rows$p) - 1), index1 = FALSE
    )
  }
  model <- c(
    found[c("scaling", "tables", "products", "least_variance", "variances", "members", "evidence")],
    list(
      used = lapply(covariates[used], function(covariate) covariate[names(covariate) != "values"]),
      k = tidy_levels(fit)$k, counts = by_group(found$counts), holders = by_group(found$holders)
    )
  )
  fit <- set_fields(fit, covariate_model = model, informed = fit$informed | found$informed, format_version = 8L)
  term <- covariate_evidence(fit)
  # Covariates tie a fragment's nodes to the communities.
  fragments <- if (!all(fit$informed[fit$degree > 0])) fit$fragments
  set_fields(fit, evidence = fit$evidence + term, score = fit$score + term, fragments = fragments)
}

#' The covariates' term of the evidence: 0 without any, and `NA` at a level that the fit did not come with
#' @param fit A `coterie_fit`, or a list of its fields.
#' @param k An integer vector: the levels' numbers of communities.
#' @noRd
covariate_evidence <- function(fit, k = fit$k) {
  model <- fit$covariate_model
  if (is.null(model)) 0 else model$evidence[match(k, model$k)]
}

#' A fit's `$covariate_model`, with its totals added up by community
#' @param fit A `coterie_fit`.
#' @noRd
covariates_by_community <- function(fit) {
  model <- fit$covariate_model
  if (is.null(model)) {
    abort_coterie(
      "This fit uses no covariates.",
      hint = if (is.null(.subset2(fit, "covariates"))) "Give them to `cluster_auto()`." else "All were left out."
    )
  }
  groups <- length(model$members)
  filled <- which(!is.na(model$members))
  labels <- fit$membership[model$members[filled]]
  sparse <- model[c("counts", "holders")]
  is_sound <- function(table) inherits(table, "dgCMatrix") && isTRUE(methods::validObject(table, test = TRUE))
  whole <- all(labels %in% seq_len(fit$k)) && all(vapply(sparse, is_sound, logical(1))) &&
    all(c(vapply(sparse, nrow, integer(1)), vapply(model$tables, NCOL, integer(1))) == groups)
  if (!whole) abort_coterie("This fit is damaged: what it keeps of the covariates is not whole.")
  joins <- Matrix::sparseMatrix(filled, labels, x = rep(1, length(filled)), dims = c(groups, fit$k))
  model[names(sparse)] <- lapply(sparse, function(table) as_general_sparse(Matrix::crossprod(joins, table)))
  c(model, lapply(model$tables, function(table) as.matrix(table %*% joins)))
}

#' A row for each community and each feature that marks it
#' @param fit A `coterie_fit`.
#' @noRd
tidy_covariates <- function(fit) {
  most_words <- 20L
  if (is.null(fit$covariate_model) && !is.null(.subset2(fit, "covariates"))) {
    found <- sapply(c("community", "feature", "mean", "elsewhere", "statistic"), function(x) double(), simplify = FALSE)
  } else {
    model <- covariates_by_community(fit)
    counted <- model$used[covariate_field(model$used, "kind") != "number"]
    sizes <- lengths(lapply(counted, `[[`, "features"))
    found <- run_engine(covariate_markers_cpp, model, fit$k, sizes, most_words, threads = 1L)
  }
  used <- fit$covariate_model$used
  features <- lapply(used, function(covariate) as.character(covariate$features %||% covariate$name))
  known <- function(values) replace(values, is.nan(values), NA)
  tibble::tibble(
    cluster = as_community(as.integer(found$community) + 1L, fit),
    covariate = rep(covariate_field(used, "name"), lengths(features))[found$feature + 1],
    feature = as.character(unlist(features))[found$feature + 1], mean = known(found$mean),
    elsewhere = known(found$elsewhere), statistic = found$statistic
  )
}

#' The line on the covariates in a printed fit, or `NULL` where it has none
#' @inheritParams tidy_covariates
#' @noRd
covariates_line <- function(fit) {
  given <- .subset2(fit, "covariates")
  if (!is.null(given)) {
    paste0(
      "Uses ", format_count(sum(given$used)), " of ", counted(nrow(given), "covariate"),
      if (any(given$used)) "; see tidy(fit, \"covariates\")"
    )
  }
}

#' The table of levels, with the covariates' term in the evidence of a nested fit's. That of a flat fit has it already.
#' @param levels A tibble from `tidy_levels()`.
#' @inheritParams tidy_covariates
#' @noRd
with_covariate_term <- function(levels, fit) {
  if (!is.null(fit$hierarchy)) levels$evidence <- levels$evidence + covariate_evidence(fit, levels$k)
  levels
}
