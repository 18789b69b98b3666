# Pajek, made ready for igraph. That allocates whatever the size line promises, stops at lines that Pajek itself
# takes, and in some releases passes over a section that it does not know.

pajek_ties <- c("arcs", "edges", "arcslist", "edgeslist", "matrix")
# A project file also holds these, which say nothing of the edges.
pajek_extras <- c("partition", "vector", "permutation", "cluster", "hierarchy")

#' The lines of a Pajek file, with nothing but its one network
#' @inheritParams check_gml
#' @noRd
check_pajek <- function(file, lines) {
  lines <- trimws(lines)
  lines[!nzchar(lines) | startsWith(lines, "%")] <- "%"
  heads <- which(startsWith(lines, "*"))
  kinds <- tolower(sub("^[*]([A-Za-z]*).*", "\\1", lines[heads]))
  unknown <- heads[!kinds %in% c("network", "vertices", pajek_ties, pajek_extras)]
  if (length(unknown) > 0) {
    abort_file(
      file, "Line ", format_count(unknown[1]), " starts the section ", quoted(lines[unknown[1]]),
      ", which is not Pajek's.",
      hint = "Edges follow `*Edges`, `*Arcs`, `*Edgeslist`, `*Arcslist` or `*Matrix`."
    )
  }
  # Those extras have a `*Vertices` line of their own.
  kinds[kinds == "vertices" & c("", utils::head(kinds, -1)) %in% pajek_extras] <- pajek_extras[1]
  sizes <- heads[kinds == "vertices"]
  if (length(sizes) > 1) abort_second_graph(file, sizes[2])
  size <- if (length(sizes) == 1) check_pajek_size(file, lines[sizes], sizes)
  section <- findInterval(seq_along(lines), heads)
  kind <- c("", kinds)[section + 1]
  lines[kind %in% c("network", pajek_extras)] <- "%"
  is_tie <- kind %in% pajek_ties & lines != "%" & !seq_along(lines) %in% heads
  # Several relations make one graph. A row may start with the number of its own.
  lines[is_tie] <- sub("^[0-9]+:\\s*", "", lines[is_tie])
  tie_heads <- heads[kinds %in% pajek_ties]
  lines[tie_heads] <- ifelse(section[tie_heads] %in% section[is_tie], paste0("*", kind[tie_heads]), "%")
  for (rows in split(which(is_tie & kind == "matrix"), section[is_tie & kind == "matrix"])) {
    check_pajek_matrix(file, lines, rows, size)
  }
  mixed <- any(kind[is_tie] %in% c("edges", "edgeslist")) && !all(kind[is_tie] %in% c("edges", "edgeslist"))
  if (mixed) edges_as_arcs(lines, kind, is_tie, isTRUE(file$weights$directed)) else lines
}

#' The numbers on the `*Vertices` line, if a graph of that size can be made
#' @inheritParams check_gml
#' @param text A string: that line.
#' @param at A count: its number.
#' @noRd
check_pajek_size <- function(file, text, at) {
  size <- stats::na.omit(suppressWarnings(as.numeric(strsplit(text, "\\s+")[[1]][-1])))
  n <- max(0, size)
  job <- paste0(file$prefix, "Line ", at, " promises ", counted(n, "node"), ", which")
  if (n > .Machine$integer.max) abort_coterie(job, " is past the limit of ", format_count(2^31 - 1), ".")
  check_memory(400 * n, job, "Check that line.")
  size
}

#' Check that a `*Matrix` is whole, and has no negative entry
#' @inheritParams check_gml
#' @param rows An integer vector: its lines.
#' @param size A numeric vector from `check_pajek_size()`.
#' @noRd
check_pajek_matrix <- function(file, lines, rows, size) {
  negative <- rows[grepl("(^|\\s)-[0.]*[1-9]", lines[rows])]
  if (length(negative) > 0) {
    abort_file(
      file, "Line ", format_count(negative[1]), " has a negative entry.",
      hint = "Entries must not be negative. Keep the positive ones, and use 0 for no edge."
    )
  }
  entries <- sum(lengths(strsplit(lines[rows], "\\s+")))
  expected <- if (length(size) > 1) size[2] * (size[1] - size[2]) else size[1]^2
  if (length(size) > 0 && entries != expected) {
    abort_file(
      file, "From line ", format_count(rows[1]), " on, the matrix has ", counted(entries, "entry", "entries"), ", not ",
      format_count(expected), "."
    )
  }
}

#' Lines with edges among arcs, as arcs alone. igraph would give them all the kind of the last section.
#' @inheritParams check_gml
#' @param kind A character vector: the kind of each line's section.
#' @param is_tie A logical vector: which lines hold ties.
#' @param mirror A flag: add each edge the other way round too?
#' @noRd
edges_as_arcs <- function(lines, kind, is_tie, mirror) {
  pairs <- sub("^(\\S+)\\s+(\\S+)", "\\2 \\1", lines[is_tie & kind == "edges"])
  listed <- lapply(strsplit(lines[is_tie & kind == "edgeslist"], "\\s+"), function(row) {
    paste(row[-1], row[1], recycle0 = TRUE)
  })
  c(sub("^[*]edges", "*arcs", lines), if (mirror) c("*arcs", pairs, unlist(listed)))
}
