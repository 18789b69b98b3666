# Edge lists. The first rows give the layout, and the engine reads the rest.

#' Read a list of edges
#' @param file A list from `inspect_file()`.
#' @noRd
read_edge_file <- function(file) {
  built <- read_edge_rows(list(file))
  ids <- settle_nodes(built)
  if (!is.null(ids$places) && is.unsorted(ids$places, strictly = TRUE)) {
    again <- run_engine(renumber_graph_cpp, built$lists, ids$places, length(ids$nodes), threads = file$threads)
    built$lists <- again$lists
    built$loops <- built$loops + again$loops
    built$repeats <- built$repeats + again$repeats
  }
  report_changes(built, file$weights, NA, c(built$notes, note_on_counts(built, built)), built$remarks)
  new_graph(c(built$lists, list(modes = ids$modes)), ids$nodes)
}

#' How to read a file's rows
#' @param file A list from `inspect_file()`.
#' @param guesses An environment that keeps the ends which were guessed for the earlier parts of one list.
#' @return A list: the `layout`. Where the first row may be a header or an edge, also its two `names`, its
#'   `line`, and the layout `without_header`.
#' @noRd
edge_plan <- function(file, guesses = new.env()) {
  rows <- file$rows
  request <- file$request
  header <- isTRUE(rows$commented) || (request$header %||% guess_header(rows, skip_unused_columns(rows, request)))
  layout <- edge_layout(file, !isFALSE(header), guesses)
  plan <- list(layout = layout, notes = c(rows$notes, attr(layout$weight, "note")))
  plan$remarks <- c(file$remarks, attr(layout, "remark"))
  if (is.na(header)) {
    plan$names <- rows$fields[[1]][c(layout$from, layout$to)]
    plan$line <- rows$first_line[1]
    plan$without_header <- edge_layout(file, FALSE, guesses)
  }
  plan
}

#' What the engine needs to know to read a file's rows
#' @inheritParams edge_plan
#' @param header A flag.
#' @return A list, with the attributes `remark` and `guessed` of `choose_ends()`.
#' @noRd
edge_layout <- function(file, header, guesses) {
  rows <- file$rows
  rule <- file$weights
  body <- if (header) rows$fields[-1] else rows$fields
  titles <- if (header) rows$fields[[1]] else rep(NA_character_, length(rows$fields[[1]]))
  if (header && lacks_first_title(rows)) titles <- c("", titles)
  layout <- list(
    path = file$path, prefix = file$prefix, separator = rows$separator, comments = file$request$comment %||% "#%",
    skip = if (header) rows$last_line[1] else rows$skip, block_bytes = getOption("coterie.block_bytes")
  )
  columns <- file_columns(file, layout, titles, body)
  at <- file_ends(file, columns, c(if (header) list(titles), body), guesses)
  top <- c(body, list(titles))[[1]][seq_along(titles)]
  # Columns that are empty, or hold only row names, are no choice.
  filled <- sum(!top %in% "" & !titles %in% "")
  if (has_dictionaries(rows)) {
    layout$weight_key <- dictionary_key(file)
    weight <- if (is.null(layout$weight_key)) 0L else length(titles)
    filled <- filled - 1
  } else {
    numeric <- grepl(number_pattern, chartr(",", ".", top), perl = TRUE) & !titles %in% ""
    # A header in a comment may be mere prose, so it rules out no column that is asked for or is titled like weights.
    loosely <- isTRUE(rows$commented) & (rule$action == "use" | is_weight_title(titles))
    weight <- weight_column(columns, numeric, at, rule, untitled = !header | loosely)
  }
  if (weight == 0 && !is.null(rule$name)) check_none_needed(rule, paste0(file$prefix, "It"))
  layout[c("from", "to", "columns", "weight")] <- list(at[1], at[2], length(titles), weight)
  layout$use_weights <- if (weight > 0) rule$keep else counts_repeats(rule)
  said <- filled > 2 && !are_all_used(filled, weight, at, rule)
  structure(layout, remark = if (said) attr(at, "remark"), guessed = isTRUE(attr(at, "guessed")))
}

#' The key of the weights in the rows' dictionaries, or `NULL` if the first rows show that they have none
#' @inheritParams edge_plan
#' @noRd
dictionary_key <- function(file) {
  rows <- file$rows
  long <- which(lengths(rows$fields) > 3)[1]
  if (!is.na(long) && is.null(c(file$request$from, file$request$to))) {
    abort_file(
      file, at_line(rows$first_line[long]), " has more than two ids before its edge's attributes.",
      hint = "If the names hold spaces, write the file with another separator, such as a tab."
    )
  }
  key <- file$weights$name %||% "weight"
  text <- unlist(rows$fields)
  found <- any(grepl(paste0("'", key, "'"), text, fixed = TRUE) | grepl(paste0("\"", key, "\""), text, fixed = TRUE))
  if (is.null(file$weights$values) && (found || (!rows$complete && is.null(file$weights$name)))) enc2utf8(key)
}

#' The edges of some files, as one list
#' @param files A list of lists from `inspect_file()`, each perhaps with its `plan`.
#' @param spill A string: a file for the edges, or `""` to build their lists in memory.
#' @return A list from `read_edge_list_cpp()`, with decoded `nodes`, and the `notes` and `remarks` for the one message.
#' @noRd
read_edge_rows <- function(files, spill = "") {
  plans <- lapply(files, function(file) file$plan %||% edge_plan(file))
  layouts <- lapply(plans, `[[`, "layout")
  whole <- files[[1]]
  if (length(files) > 1) whole$prefix <- paste0("Cannot read ", quoted(whole$path), " and the files after it. ")
  built <- read_layouts(files, layouts, whole, spill)
  is_edge <- first_rows_are_edges(files, plans, built$nodes)
  if (any(is_edge)) {
    layouts[is_edge] <- lapply(plans[is_edge], `[[`, "without_header")
    for (i in which(is_edge)) plans[[i]]$remarks <- c(files[[i]]$remarks, attr(layouts[[i]], "remark"))
    built <- read_layouts(files, layouts, whole, spill)
  }
  if (length(built$nodes) == 0) abort_file(whole, "It has no edges.")
  if (!is.null(whole$weights$values)) edge_weights(NULL, whole$weights, built$rows, "The file")
  if (all(vapply(layouts, attr, logical(1), "guessed"))) {
    check_ids_repeat(length(built$origins %||% built$nodes), built$rows, file_refusal(whole))
  }
  valued <- vapply(layouts, `[[`, integer(1), "weight") > 0
  if (any(valued) && !all(valued)) check_none_needed(whole$weights, paste0(files[[which(!valued)[1]]]$prefix, "It"))
  built$counted_in <- if (!any(valued) && counts_repeats(whole$weights)) paste0(whole$prefix, "It")
  built$has_weights <- any(valued) || !is.null(built$counted_in)
  warn_of_mangled_ids(built$nodes)
  grouped <- which(built$grouped_lines > 0)[1]
  if (!is.na(grouped)) {
    warn_of_thousands(paste(at_line(built$grouped_lines[grouped]), "of", quoted(files[[grouped]]$path)))
  }
  said <- function(what) unique(unlist(lapply(plans, `[[`, what)))
  c(built, list(notes = said("notes"), remarks = said("remarks")))
}

#' Have the engine read the rows, and stop at a comment that could be an edge
#' @inheritParams read_edge_rows
#' @param layouts A list from `edge_layout()` for each file.
#' @param whole A list that stands for all the files in errors.
#' @noRd
read_layouts <- function(files, layouts, whole, spill) {
  given <- whole$weights$values
  given <- if (!is.null(given)) edge_weights(NULL, whole$weights, length(given), "The file")$values
  built <- run_engine(
    read_edge_list_cpp, layouts, spill, given %||% double(), isTRUE(whole$weights$directed),
    isTRUE(whole$weights$bipartite),
    threads = whole$threads
  )
  if (is.character(built$nodes)) built$nodes <- decode_text(built$nodes, whole)
  doubtful <- which(built$doubtful_lines > 0)[1]
  if (!is.na(doubtful) && is.null(whole$request$comment) && !is_numbered(built$nodes)) {
    abort_comment(files[[doubtful]], built$doubtful_lines[doubtful])
  }
  built
}

#' Ask whether a line is a comment
#' @inheritParams edge_plan
#' @param line A count.
#' @noRd
abort_comment <- function(file, line) {
  abort_file(
    file, at_line(line), " could be a comment or an edge.",
    hint = "`comment = \"\"` reads such lines, and `comment = \"#%\"` skips them."
  )
}

#' Only all the other rows can tell whether the names in a doubtful first row occur again
#' @inheritParams read_edge_rows
#' @param plans A list from `edge_plan()` for each file.
#' @param nodes A vector: the ids in all other rows.
#' @noRd
first_rows_are_edges <- function(files, plans, nodes) {
  firsts <- lapply(plans, `[[`, "names")
  # A doubtful row has text, so a few integer ids say as much about it as all of them.
  names <- if (any(lengths(firsts) > 0)) node_names(if (is.integer(nodes)) utils::head(nodes, 1000) else nodes)
  recurring <- intersect(names, unlist(firsts))
  vapply(seq_along(files), function(i) {
    first <- firsts[[i]]
    is_edge <- !is.null(first) && (any(first %in% recurring) || length(names) == 0)
    if (!is.null(first) && !is_edge && !looks_like_titles(first, names)) {
      abort_file(
        files[[i]], "Line ", plans[[i]]$line, " (", paste(quoted(first), collapse = ", "),
        ") could be a header or an edge.",
        hint = "Say which, with `header = TRUE` or `header = FALSE`."
      )
    }
    is_edge
  }, logical(1))
}

#' Are the nodes all numbers?
#' @param nodes A vector of ids.
#' @noRd
is_numbered <- function(nodes) {
  length(nodes) > 0 && (is.numeric(nodes) || all_numbers(nodes))
}

#' Put text ids in node order, merge those that decode alike, and make integers numbers
#' @param found A list from `read_edge_rows()`.
#' @return A list: the `nodes`, any `modes`, and for text the `places` among them of the nodes that were read.
#' @noRd
settle_nodes <- function(found) {
  ids <- if (is.null(found$origins)) found$nodes else found$nodes[found$origins]
  modes <- if (!is.null(found$origins)) rows_first(found$row_nodes, length(ids) - found$row_nodes)
  if (!is.character(ids)) {
    return(list(nodes = ids, modes = modes))
  }
  sides <- lapply(if (is.null(modes)) list(ids) else unname(split(ids, as_mode(modes))), function(own) {
    nodes <- unique(own)
    nodes <- nodes[node_order(nodes)]
    list(nodes = nodes, places = if (identical(nodes, own)) seq_along(own) else match(own, nodes))
  })
  nodes <- lapply(sides, `[[`, "nodes")
  list(
    nodes = type_file_ids(unlist(nodes)),
    modes = if (!is.null(modes)) rows_first(length(nodes[[1]]), length(nodes[[2]])),
    places = c(sides[[1]]$places, if (!is.null(modes)) sides[[2]]$places + length(nodes[[1]]))
  )
}

#' Ids from a file become numbers only if every one would print as it was typed
#' @param ids A character vector.
#' @noRd
type_file_ids <- function(ids) {
  if (!all_numbers(ids) || !all(grepl("^(0|-?[1-9][0-9]*)$", ids))) {
    return(ids)
  }
  values <- as.numeric(ids)
  if (fits_integer(values)) as.integer(values) else if (all(abs(values) < 2^53)) values else ids
}
