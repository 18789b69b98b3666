# Pajek's networks and projects. A line that starts with a star heads a section: the vertices, or edges in one of five
# layouts.

pajek_ties <- c("arcs", "edges", "arcslist", "edgeslist", "matrix")
# A project file also holds these, which say nothing of the edges.
pajek_extras <- c("partition", "vector", "permutation", "cluster", "hierarchy")
# What may follow an edge's two ends in place of a weight: the times at which it exists, a comment, or how to draw it.
pajek_styles <- "^([[%#]|(w|c|p|s|a|ap|b|l|lp|lr|lphi|lc|la|fos|font|[hak][12])$)"

#' List a Pajek file
#' @param file A list from `inspect_file()`.
#' @noRd
list_pajek <- function(file) {
  words <- without_relation_numbers(read_words(file, comments = "%#"))
  sections <- pajek_sections(file, words)
  size <- pajek_size(file, words, sections$heads[sections$kinds == "vertices"])
  body <- function(kinds) unlist(sections$bodies[sections$kinds %in% kinds]) %||% integer()
  ties <- rbind(
    pajek_pairs(file, words, body("arcs"), size[1], TRUE), pajek_pairs(file, words, body("edges"), size[1], FALSE),
    pajek_lists(file, words, body("arcslist"), size[1], TRUE),
    pajek_lists(file, words, body("edgeslist"), size[1], FALSE),
    pajek_matrices(file, words, sections$bodies[sections$kinds == "matrix"], size)
  )
  ties <- ties[order(ties[, "at"]), , drop = FALSE]
  named <- pick_names(list(label = pajek_labels(file, words, body("vertices"), size[1])), pajek_type(size), file)
  weights <- ties[, "weight"]
  valued <- !all(is.na(weights)) && (file$weights$name %||% "weight") == "weight"
  new_listing(
    size[1], ties[, c("from", "to"), drop = FALSE], named$ids, if (valued) or_one(word_text(words, weights)),
    ties[, "directed"] == 1, pajek_type(size), on_lines(words$line[ties[, "at"]]),
    c(note_on_title(sections$rows_above), named$notes)
  )
}

#' The words without the "2:" before a row of the second relation. All relations make one graph.
#' @param words A list from `read_words()`.
#' @noRd
without_relation_numbers <- function(words) {
  at <- which(words$column == 1L)
  at <- at[ask_words(words, at, function(text) grepl("^[0-9]+:[0-9]*$", text))]
  rest <- sub(".*:", "", word_text(words, at))
  words$code[at] <- length(words$distinct) + seq_along(at)
  words$distinct <- c(words$distinct, rest)
  if (all(nzchar(rest))) words else keep_words(words, -at[!nzchar(rest)])
}

#' The sections of a Pajek file
#' @inheritParams list_pajek
#' @inheritParams without_relation_numbers
#' @return A list: for each section, the position of its first word (`heads`), its name (`kinds`) and the positions of
#'   the words below that line (`bodies`); and the count of `rows_above` the first.
#' @noRd
pajek_sections <- function(file, words) {
  starts <- which(words$column == 1L)
  is_head <- startsWith(word_text(words, starts), "*") & !words$quoted[starts]
  heads <- starts[is_head]
  kinds <- tolower(sub("^[*]([A-Za-z]*).*", "\\1", word_text(words, heads)))
  unknown <- heads[!kinds %in% c("network", "vertices", pajek_ties, pajek_extras)][1]
  if (!is.na(unknown)) {
    abort_file(
      file, at_line(words$line[unknown]), " starts the section ", quoted(word_text(words, unknown)),
      ", which is not Pajek's.",
      hint = "Edges follow `*Edges`, `*Arcs`, `*Edgeslist`, `*Arcslist` or `*Matrix`."
    )
  }
  # Those extras have a `*Vertices` line of their own.
  kinds[kinds == "vertices" & c("", utils::head(kinds, -1)) %in% pajek_extras] <- pajek_extras[1]
  end <- length(words$code) + 1L
  below <- c(starts[-1], end)[is_head]
  bodies <- Map(function(first, after) first + seq_len(after - first) - 1L, below, c(heads, end)[-1])
  list(heads = heads, kinds = kinds, bodies = bodies, rows_above = sum(cumsum(is_head) == 0))
}

#' The number of nodes, and for a two-mode network also that of the first mode
#' @inheritParams pajek_sections
#' @param heads An integer vector: the positions of the words `*Vertices`.
#' @noRd
pajek_size <- function(file, words, heads) {
  if (length(heads) == 0) abort_file(file, "It has no line `*Vertices`, which gives the number of nodes.")
  if (length(heads) > 1) abort_second_graph(file, words$line[heads[2]])
  line <- at_line(words$line[heads])
  size <- whole_values(word_text(words, which(words$line == words$line[heads])[2:3]))
  if (is.na(size[1]) || isTRUE(size[2] > size[1])) {
    abort_file(file, line, " should give the number of nodes, and for two modes then the number in the first.")
  }
  check_node_count(size[1], paste0(file$prefix, line))
  size[c(TRUE, isTRUE(size[2] > 0))]
}

#' Each node's mode, as igraph's `type` gives it; or `NULL` for one mode
#' @param size A numeric vector from `pajek_size()`.
#' @noRd
pajek_type <- function(size) {
  if (length(size) == 2) seq_len(size[1]) > size[2]
}

#' Each node's label or `NA`, or `NULL` if none has one. What follows a label says only how to draw the node.
#' @inheritParams pajek_sections
#' @param at An integer vector: the positions of the words in one kind of section.
#' @param n A count: the nodes.
#' @noRd
pajek_labels <- function(file, words, at, n) {
  rows <- at[words$column[at] == 1L]
  numbers <- node_numbers(file, words, rows, n)
  refuse_words(
    file, words, rows[duplicated(numbers)], ", a vertex that is listed already.",
    hint = "If this line is an edge, put `*Edges` or `*Arcs` above the edges."
  )
  labels <- word_text(words, next_on_line(words, rows))
  if (!all(is.na(labels))) replace(rep(NA_character_, n), numbers, decode_entities(labels))
}

#' Edges as the rows of an integer matrix
#' @param from,to Integer vectors: the numbers of their ends.
#' @param at,weight Integer vectors: the positions of a word on each one's line, and of its weight or `NA`.
#' @param directed A logical vector, or one flag for all.
#' @noRd
pajek_edges <- function(from, to, at, weight, directed) {
  cbind(from = from, to = to, at = at, weight = rep_len(weight, length(at)), directed = rep_len(directed, length(at)))
}

#' The edges of `*Arcs` or `*Edges`, where a row has two ends and perhaps a weight
#' @inheritParams pajek_labels
#' @param directed A flag.
#' @noRd
pajek_pairs <- function(file, words, at, n, directed) {
  first <- at[words$column[at] == 1L]
  second <- next_on_line(words, first)
  refuse_words(file, words, first[is.na(second)], " alone, but an edge has two ends.")
  third <- next_on_line(words, second)
  third[which(ask_words(words, third, function(text) grepl(pajek_styles, text, ignore.case = TRUE)))] <- NA
  pajek_edges(node_numbers(file, words, first, n), node_numbers(file, words, second, n), first, third, directed)
}

#' The edges of `*Arcslist` or `*Edgeslist`, where a row has a node and all its neighbours. A number may have a minus.
#' @inheritParams pajek_pairs
#' @noRd
pajek_lists <- function(file, words, at, n, directed) {
  numbers <- node_numbers(file, words, at, n, function(text) whole_values(sub("^-", "", text)))
  later <- which(words$column[at] > 1L)
  pajek_edges(numbers[later - words$column[at[later]] + 1L], numbers[later], at[later], NA_integer_, directed)
}

#' The edges of all the `*Matrix` sections. With two modes, the rows are the first and the columns the second.
#' @inheritParams pajek_sections
#' @inheritParams pajek_type
#' @param bodies A list of integer vectors: the positions of each section's words.
#' @noRd
pajek_matrices <- function(file, words, bodies, size) {
  rows <- size[length(size)]
  before_columns <- sum(size[-1])
  columns <- size[1] - before_columns
  wrong <- bodies[!lengths(bodies) %in% c(0, rows * columns)]
  if (length(wrong) > 0) {
    abort_file(
      file, "From line ", format_count(words$line[wrong[[1]][1]]), " on, the matrix has ",
      counted(length(wrong[[1]]), "entry", "entries"), ", not ", format_count(rows * columns), "."
    )
  }
  at <- unlist(bodies) %||% integer()
  values <- entry_values(file, words, at)
  refuse_words(file, words, at[is.na(values)], ", but entries are numbers from 0 up.")
  cells <- which(values > 0) - 1
  ends <- cbind(as.integer(cells %/% columns %% rows + 1), as.integer(cells %% columns + 1 + before_columns))
  listed <- entries_to_list(ends, values[cells + 1], file$weights)
  at <- at[cells + 1][listed$kept]
  pajek_edges(ends[listed$kept, 1], ends[listed$kept, 2], at, at, listed$directed && length(size) == 1)
}
