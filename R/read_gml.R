# GML is a run of pairs, each a key and its value. A value is a number, a string, or further pairs in brackets.

#' List a GML file. The nodes and edges of a graph inside a node belong to the whole.
#' @param file A list from `inspect_file()`.
#' @noRd
list_gml <- function(file) {
  words <- read_words(file, signs = "[]", comments = "#", free_layout = TRUE)
  pairs <- gml_pairs(file, words)
  lists_called <- function(key) which(pairs$opens & ask_words(words, pairs$at, tolower) == key)
  graphs <- lists_called("graph")
  top <- graphs[pairs$parent[graphs] == 0]
  if (length(top) == 0) abort_file(file, "It has no `graph [ ... ]`.")
  if (length(top) > 1) abort_second_graph(file, words$line[pairs$at[top[2]]])
  items <- lapply(list(nodes = lists_called("node"), edges = lists_called("edge")), function(found) {
    stray <- found[pairs$parent[found] == 0]
    refuse_words(file, words, pairs$at[stray], " outside the brackets of the graph.")
    gml_items(words, pairs, found[pairs$parent[found] %in% graphs])
  })
  ids <- items$nodes$values("id")
  refuse_words(file, words, items$nodes$at[duplicated(ids, incomparables = NA)], " with the id of an earlier one.")
  ends <- lapply(c("source", "target"), function(key) {
    places <- match(items$edges$values(key), ids, incomparables = NA)
    refuse_words(file, words, items$edges$at[is.na(places)], " whose ", key, " is missing, or is the id of no node.")
    places
  })
  directed <- items$edges$values("directed")
  directed[is.na(directed)] <- gml_items(words, pairs, top)$values("directed")
  list_items(
    file, ids, cbind(ends[[1]], ends[[2]]), tolower(directed) %in% c("1", "true"), items$nodes, items$edges,
    on_lines(words$line[items$edges$at])
  )
}

#' The pairs of a GML file
#' @inheritParams list_gml
#' @param words A list from `read_words()`.
#' @return A list with, for each pair, the position of its key (`at`), whether its value `opens` brackets, and the
#'   number of the pair whose brackets it lies in (`parent`), or 0.
#' @noRd
gml_pairs <- function(file, words) {
  is_bracket <- function(bracket) words$code == match(bracket, words$distinct, 0L) & !words$quoted
  opens <- is_bracket("[")
  closes <- is_bracket("]")
  depth <- cumsum(opens - closes)
  if (any(depth > deepest_nesting)) abort_nesting(file)
  # Apart from the closing brackets, keys and values take turns.
  odd <- cumsum(!closes) %% 2L == 1L
  at <- which(odd & !closes)
  is_key <- ask_words(words, at, function(text) !grepl("^[-+.0-9[]", text)) & !words$quoted[at]
  lacks_value <- c(closes, TRUE)[at + 1L]
  first <- at[!is_key | lacks_value][1]
  refuse_words(file, words, intersect(first, at[!is_key]), " where a key should be.")
  refuse_words(file, words, first[!is.na(first)], " with no value after it.")
  refuse_words(file, words, which(depth < 0), ", which closes nothing.")
  if (sum(opens) > sum(closes)) {
    abort_file(file, "It ends before all its brackets are closed.", hint = "The file may be cut short.")
  }
  # A pair's parent is the last one before it that opens brackets one level further out.
  rank <- as.double(depth[at]) * length(at) + seq_along(at)
  parents <- which(opens[at + 1L])
  parents <- parents[order(rank[parents])]
  list(at = at, opens = opens[at + 1L], parent = c(0L, parents)[findInterval(rank - length(at), rank[parents]) + 1L])
}

#' The attributes of some pairs that open brackets, as `list_items()` takes them, and the positions of their keys
#' @inheritParams gml_pairs
#' @param pairs A list from `gml_pairs()`.
#' @param items An integer vector: the numbers of those pairs.
#' @noRd
gml_items <- function(words, pairs, items) {
  owner <- replace(integer(length(pairs$at) + 1L), items + 1L, seq_along(items))[pairs$parent + 1L]
  own <- which(owner > 0 & !pairs$opens)
  keys <- words$code[pairs$at[own]]
  values <- function(name) {
    found <- own[keys == match(name, words$distinct, 0L)]
    at <- pairs$at[found] + 1L
    text <- ifelse(words$quoted[at], ask_words(words, at, decode_entities), ask_words(words, at, respell_numbers))
    replace(rep(NA_character_, length(items)), owner[found], text)
  }
  list(names = words$distinct[unique(keys)], values = values, at = pairs$at[items])
}
