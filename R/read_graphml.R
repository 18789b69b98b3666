# GraphML, made ready for igraph, which reads only the nodes and edges that lie directly in the first graph.

#' The lines of a GraphML file, once they are safe for igraph to read and hide no edge from it
#' @inheritParams check_gml
#' @noRd
check_graphml <- function(file, lines) {
  entity <- grep("<!ENTITY", lines, fixed = TRUE)
  if (length(entity) > 0) {
    abort_file(file, "Line ", entity[1], " declares an entity, which could read other files or fill the memory.")
  }
  first <- match(TRUE, nzchar(trimws(lines)), 1)
  lines[first] <- sub("^\\s*<[?]xml[^>]*>", "", lines[first])
  text <- paste(lines, collapse = "\n")
  Encoding(text) <- "bytes"
  tags <- find_tags(text, "graph|hyperedge|locator")
  odd <- which(tags$name != "graph")[1]
  if (!is.na(odd)) {
    what <- c(hyperedge = "a hyperedge, which may join more than two nodes.", locator = "a link to another file.")
    abort_file(
      file, "Line ", format_count(line_at(tags$start[odd], lines)), " has ", what[[tags$name[odd]]],
      hint = "Write every tie as an `<edge>` in this file."
    )
  }
  tops <- which(!tags$closes & cumsum(tags$step) - tags$step == 0)
  if (length(tops) > 1) abort_second_graph(file, line_at(tags$start[tops[2]], lines))
  if (sum(!tags$closes) > 1) flatten_graphs(text) else lines
}

#' The tags with certain names, outside comments and the data of other programs
#' @param text A string of bytes.
#' @param names A string: a regular expression.
#' @return A list of vectors: each tag's `start`, `end` and `name`, whether it `closes`, and its `step` in depth.
#' @noRd
find_tags <- function(text, names) {
  skipped <- "(?s)(?:<!--.*?-->|<!\\[CDATA\\[.*?\\]\\]>|<data\\b[^>]*+(?<!/)>.*?</data>)(*SKIP)(*FAIL)|"
  tag <- paste0("</?(?:\\w+:)?(?:", names, ")(?=[\\s/>])(?:[^>\"']++|\"[^\"]*+\"|'[^']*+')*+>")
  start <- find_all(paste0(skipped, tag), text)
  end <- start + attr(start, "match.length") - 1
  tags <- if (length(start) > 0) substring(text, start, end) else character()
  has <- function(pattern) grepl(pattern, tags, useBytes = TRUE)
  list(
    start = as.vector(start), end = as.vector(end), closes = has("^</"), step = ifelse(has("^</"), -1, !has("/>$")),
    name = sub("(?s)^</?(?:\\w+:)?(\\w+).*", "\\1", tags, perl = TRUE, useBytes = TRUE)
  )
}

#' Close each node or edge before the graph inside it, and drop that graph's own tags
#' @inheritParams find_tags
#' @noRd
flatten_graphs <- function(text) {
  tags <- find_tags(text, "graph|node|edge")
  depth <- cumsum(tags$step) - tags$step
  old <- new <- substring(text, tags$start, tags$end)
  for (inner in which(tags$name == "graph" & !tags$closes & depth > 0)) {
    later <- seq_along(depth) >= inner
    own_end <- which(later & depth + tags$step == depth[inner])[1]
    holder_end <- which(later & depth + tags$step < depth[inner])[1]
    # igraph names the fault in a file whose tags do not pair up.
    if (is.na(holder_end)) next
    new[c(own_end, holder_end)] <- ""
    new[inner] <- old[holder_end]
  }
  changed <- which(new != old)
  line_ends <- gsub("[^\n]", "", old[changed], useBytes = TRUE)
  kept <- substring(text, c(1, tags$end[changed] + 1), c(tags$start[changed] - 1, nchar(text, "bytes")))
  paste0(kept, c(paste0(new[changed], line_ends), ""), collapse = "")
}
