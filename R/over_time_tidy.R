#' Communities of a dynamic network as tidy data frames
#'
#' @description
#' Use these to take a result of [cluster_over_time()] into tables. `augment()` gives each node's community in each
#' period. `tidy()` describes the communities, the periods, the moves between communities, or the births, splits and
#' mergers. `glance()` gives one row for the whole fit.
#'
#' A community has the same name in all these tables, and in the fits of the result's `$snapshots`.
#'
#' @section Columns of `tidy()`:
#' Periods without nodes are skipped wherever a period is compared with the one before.
#'
#' **`"communities"`**, the default, has a row for each community in each period: `time`, and the columns of
#' [tidy()][tidy.coterie_fit] for that period's fit.
#'
#' **`"periods"`** has a row for each period.
#' * `time`, `nodes`, `edges`, `k` and `modularity`.
#' * `changed`: of the nodes that were also present in the period before, the share that are now in another community.
#'
#' **`"transitions"`** counts the moves into each period, as [transitions()] does.
#' * `time`: the later of the two periods.
#' * `from` and `to`: the community in the period before, and in this one.
#' * `nodes`: how many nodes went that way.
#'
#' **`"events"`** has a row for each community that appears or ceases.
#' * `time`: the first period after the change.
#' * `event`: a new community is a `"split"` if over half of its nodes come from one other community, and otherwise a
#'   `"birth"`. One that ceases is a `"merger"` if over half of its nodes go to one other, and otherwise an `"end"`.
#' * `cluster` and `size`: the community that appeared or ceased, and its number of nodes.
#' * `other`: the community that it split from or merged into.
#'
#' @param x,object A result of [cluster_over_time()].
#' @param what A string: which table `tidy()` returns. Each is described below.
#' @param ... Must be empty, except in `print()` and `as.data.frame()`, which ignore it.
#' @param absent A flag: add a row, with `NA` for the community, for each period from which a node is absent?
#' @return
#' * `tidy()`: a tibble, with the columns that are listed below.
#' * `augment()`: a tibble with a row for each node in each period in which it is present. It has `time`, and the
#'   columns of [augment()][tidy.coterie_fit] for that period's fit, without the levels. `.probability` draws on all
#'   periods. `as.data.frame()` gives the same as a plain data frame.
#' * `glance()`: a tibble with `periods`, `nodes`, `edges`, `k`, `stay`, `evidence` and `seconds`. See
#'   [cluster_over_time()] for `stay` and `evidence`.
#' * `summary()`: a list of the two tables `periods` and `events`.
#' * `print()`: `x`, invisibly.
#' @seealso [autoplot.coterie_over_time()] for a plot, and `vignette("time")` for a worked example.
#' @concept dynamic network
#' @concept temporal network
#' @concept community evolution
#' @examples
#' set.seed(1)
#' series <- sample_snapshots(rep(100, 3), diag(5, 3) + 1, periods = 4, stay = 0.9, mean_degree = 10)
#' fit <- cluster_over_time(series)
#' tidy(fit)
#' tidy(fit, "transitions")
#' augment(fit)
#' glance(fit)
#' @export
tidy.coterie_over_time <- function(x, what = c("communities", "periods", "transitions", "events"), ...) {
  check_dots_empty(...)
  check_over_time(x)
  switch(check_choice(what),
    communities = stack_periods(x, tidy_communities, "cluster"),
    periods = tidy_periods(x),
    transitions = with_times(period_flows(x), x, c("from", "to")),
    events = tidy_events(x)
  )
}

#' Check that this release can read it
#' @param x A `coterie_over_time`.
#' @noRd
check_over_time <- function(x) {
  check_format(x$format_version, over_time_format, "fit")
}

#' The numbers of the periods that have nodes
#' @inheritParams check_over_time
#' @noRd
filled_periods <- function(x) {
  which(lengths(x$places) > 0)
}

#' Each node's community in a period, by its name over the whole series
#' @inheritParams check_over_time
#' @param period A count.
#' @noRd
lasting_labels <- function(x, period) {
  fit <- x$snapshots[[period]]
  as.integer(fit$community_names)[fit$membership]
}

#' A table whose column `time` numbers the periods, with the times themselves, and with factors for communities
#' @param columns A named list of vectors.
#' @inheritParams check_over_time
#' @param communities A character vector: the columns that hold their numbers.
#' @noRd
with_times <- function(columns, x, communities) {
  columns <- as.list(columns)
  columns$time <- x$times[columns$time]
  columns[communities] <- lapply(columns[communities], as_cluster, x$k)
  tibble::as_tibble(columns)
}

#' The snapshots' tables, one below the other
#' @inheritParams check_over_time
#' @param table_of A function from a fit to a tibble.
#' @param community A string: its column of communities.
#' @noRd
stack_periods <- function(x, table_of, community) {
  periods <- filled_periods(x)
  tables <- lapply(unname(x$snapshots[periods]), function(fit) {
    table <- as.list(table_of(fit))
    table[[community]] <- as.integer(fit$community_names)[table[[community]]]
    # The levels and the nodes' ids are not alike in all periods.
    table[!grepl("^([.]level_|node$)", names(table))]
  })
  columns <- do.call(Map, c(list(c), tables))
  time <- rep.int(periods, vapply(tables, function(table) length(table[[1]]), integer(1)))
  with_times(c(list(time = time), columns), x, community)
}

#' How many nodes went from each community to each, on the way into each period
#' @inheritParams check_over_time
#' @return A data frame of integers: `time`, `from`, `to` and `nodes`.
#' @noRd
period_flows <- function(x) {
  periods <- filled_periods(x)
  flows <- Map(function(last, period) {
    at <- match(x$places[[period]], x$places[[last]])
    counts <- count_transitions(lasting_labels(x, last), lasting_labels(x, period), at)
    c(list(time = rep(period, length(counts$nodes))), counts)
  }, utils::head(periods, -1), periods[-1])
  none <- list(time = integer(), from = integer(), to = integer(), nodes = integer())
  list2DF(do.call(Map, c(list(c, none), unname(flows))))
}

#' A row for each period
#' @inheritParams check_over_time
#' @noRd
tidy_periods <- function(x) {
  each <- function(value, empty) {
    vapply(unname(x$snapshots), function(fit) if (is.null(fit)) empty else value(fit), empty)
  }
  flows <- period_flows(x)
  flows <- flows[!is.na(flows$from) & !is.na(flows$to), ]
  total <- function(nodes) as.vector(tapply(nodes, as_cluster(flows$time, length(x$times)), sum))
  tibble::tibble(
    time = x$times, nodes = each(function(fit) fit$vcount, 0L),
    edges = each(function(fit) sum(as.double(fit$degree)) / 2, 0), k = each(function(fit) fit$k, 0L),
    modularity = each(function(fit) fit$modularity, NA_real_),
    changed = total(flows$nodes * (flows$from != flows$to)) / total(flows$nodes)
  )
}

#' A row for each community that is born or ceases within the series
#' @inheritParams check_over_time
#' @noRd
tidy_events <- function(x) {
  flows <- period_flows(x)
  periods <- filled_periods(x)
  names <- lapply(x$snapshots[periods], function(fit) as.integer(fit$community_names))
  seen <- split(rep.int(seq_along(periods), lengths(names)), as_cluster(unlist(names, use.names = FALSE), x$k))
  # `when` has each community's period of change, or NA. Its nodes are in the column `own` of that period's flows.
  events <- function(when, own, other, words) {
    rows <- flows[which(flows$time == when[flows[[own]]]), ]
    size <- stats::ave(rows$nodes, rows[[own]], FUN = sum)
    main <- order(rows[[own]], -rows$nodes)
    main <- main[!duplicated(rows[[own]][main])]
    partner <- replace(rows[[other]], 2 * rows$nodes <= size, NA)[main]
    data.frame(
      time = rows$time[main], event = words[1 + is.na(partner)], cluster = rows[[own]][main], other = partner,
      size = size[main]
    )
  }
  table <- rbind(
    events(periods[vapply(seen, min, integer(1))], "to", "from", c("split", "birth")),
    events(periods[vapply(seen, max, integer(1)) + 1L], "from", "to", c("merger", "end"))
  )
  with_times(table[order(table$time, table$cluster), ], x, c("cluster", "other"))
}

#' @rdname tidy.coterie_over_time
#' @export
augment.coterie_over_time <- function(x, ..., absent = FALSE) {
  check_dots_empty(...)
  check_over_time(x)
  table <- stack_periods(x, augment, ".cluster")
  places <- unlist(x$places)
  if (check_flag(absent)) {
    count <- length(x$times)
    check_memory(50 * as.double(x$vcount) * count, "A row for every node in every period", "Leave out `absent = TRUE`.")
    filled <- (rep.int(seq_len(count), lengths(x$places)) - 1) * x$vcount + places
    rows <- replace(rep(NA_integer_, x$vcount * count), filled, seq_along(filled))
    places <- rep.int(seq_len(x$vcount), count)
    table <- table[rows, ]
    table$time <- rep(x$times, each = x$vcount)
    table$degree[is.na(rows)] <- 0L
    table$.informed[is.na(rows)] <- FALSE
    if (!is.null(x$node_modes)) table$.mode <- as_mode(x$node_modes[places])
  }
  tibble::add_column(table, node = fit_ids(x)[places], .before = 1)
}

#' @rdname tidy.coterie_over_time
#' @export
glance.coterie_over_time <- function(x, ...) {
  check_dots_empty(...)
  check_over_time(x)
  ends <- vapply(x$snapshots, function(fit) sum(as.double(fit$degree)), double(1))
  tibble::tibble(
    periods = length(x$times), nodes = x$vcount, edges = sum(ends) / 2, k = x$k, stay = x$stay,
    evidence = x$evidence, seconds = x$seconds
  )
}

#' @rdname tidy.coterie_over_time
#' @export
summary.coterie_over_time <- function(object, ...) {
  check_dots_empty(...)
  list(periods = tidy(object, "periods"), events = tidy(object, "events"))
}

#' @rdname tidy.coterie_over_time
#' @export
as.data.frame.coterie_over_time <- function(x, ...) {
  as.data.frame(augment(x))
}

#' @rdname tidy.coterie_over_time
#' @export
print.coterie_over_time <- function(x, ...) {
  row <- glance(x)
  counts <- vapply(x$snapshots, length, integer(1))
  events <- table(factor(tidy_events(x)$event, c("birth", "split", "merger", "end")))
  events <- events[events > 0]
  writeLines(c(
    paste0(
      "<coterie fit over time> ", counted(x$k, "community", "communities"), " in ", counted(row$periods, "period"),
      ", from ", names(counts)[1], " to ", names(counts)[row$periods]
    ),
    paste0(size_in_words(row$nodes, row$edges, "edge", NULL), ", in ", sprintf("%.2f", row$seconds), " s"),
    if (!is.na(x$stay)) {
      paste0("stay = ", sprintf("%.3f", x$stay), if (is.character(x$settings$stay)) " (estimated)" else " (given)")
    },
    paste0("Communities in each period: ", toString(c(utils::head(counts, 20), if (row$periods > 20) "..."))),
    if (length(events) > 0) {
      paste0(join_words(mapply(counted, events, names(events))), "; see tidy(fit, \"events\")")
    }
  ))
  invisible(x)
}
