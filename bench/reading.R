# Reading files.

#' A temporary file of random edges, ten to a node
#' @param lines A count.
#' @param prefix A string to put before each id; `""` leaves them numbers.
write_edges <- function(lines, prefix = "") {
  path <- tempfile(fileext = ".csv")
  ids <- if (nzchar(prefix)) paste0(prefix, seq_len(lines / 10)) else seq_len(lines / 10)
  for (part in 1:10) {
    data.table::fwrite(
      list(from = sample(ids, lines / 10, TRUE), to = sample(ids, lines / 10, TRUE)), path, append = part > 1
    )
  }
  path
}

bench_reading <- function() {
  ours <- function(path) suppressMessages(read_network(path))
  path <- write_edges(1e7)
  timing <- measure(function() ours(path), times = 7)
  fread <- measure(function() data.table::fread(path, nThread = 2), times = 7)
  say_timing("read_network, 10M lines of numbers", timing)
  say_timing("data.table::fread, which only parses", fread)
  say_target("times fread's time", timing$seconds / fread$seconds, at_most = 2)
  say_target("bytes an edge", peak_memory(path, ours) / 10, at_most = 40)

  # R keeps the strings that it has seen, so each reader gets a new process.
  path <- write_edges(1e7, "user")
  timing <- in_new_process(function(path) class(read_network(path)), path)
  fread <- in_new_process(path = path, function(path) {
    ends <- unlist(data.table::fread(path, nThread = 2), use.names = FALSE)
    length(match(ends, unique(ends)))
  })
  say_timing("read_network, 10M lines of text ids", timing)
  say_timing("data.table::fread and match", fread)
  say_target("times their time", timing$seconds / fread$seconds, at_most = 1)
}

# The formats that are read whole, at two sizes. Ten times the file should take about ten times as long.
bench_formats <- function() {
  through_igraph <- function(format) function(g, path) suppressWarnings(igraph::write_graph(g, path, format))
  neighbours <- function(g) vapply(igraph::as_adj_list(g), function(at) paste(as.integer(at), collapse = " "), "")
  rows <- function(g) igraph::as_edgelist(g, names = FALSE)
  writers <- list(
    pajek = through_igraph("pajek"), gml = through_igraph("gml"), graphml = through_igraph("graphml"),
    gexf = function(g, path) {
      nodes <- sprintf("<node id='%d'/>", seq_len(igraph::vcount(g)))
      edges <- sprintf("<edge source='%.0f' target='%.0f' weight='2'/>", rows(g)[, 1], rows(g)[, 2])
      writeLines(c("<gexf><graph><nodes>", nodes, "</nodes><edges>", edges, "</edges></graph></gexf>"), path)
    },
    metis = function(g, path) {
      writeLines(c(sprintf("%.0f %.0f", igraph::vcount(g), igraph::ecount(g)), neighbours(g)), path)
    },
    adjacency_list = function(g, path) writeLines(paste(seq_len(igraph::vcount(g)), neighbours(g)), path),
    dl = function(g, path) {
      edges <- sprintf("%.0f %.0f 2", rows(g)[, 1], rows(g)[, 2])
      writeLines(c(sprintf("DL n=%.0f", igraph::vcount(g)), "format=edgelist1", "data:", edges), path)
    }
  )
  set.seed(1)
  graphs <- lapply(c(3e4, 3e5), function(edges) {
    igraph::set_edge_attr(igraph::sample_gnm(edges / 5, edges), "weight", value = sample(9, edges, TRUE))
  })
  for (format in names(writers)) {
    paths <- c(tempfile(), tempfile())
    Map(writers[[format]], graphs, paths)
    peer <- if (format %in% c("pajek", "gml", "graphml", "dl")) function(path) igraph::read_graph(path, format)
    say_growth(paste(format, "of 300,000 edges"), paths, peer, format = format)
  }
  paths <- vapply(c(2e4, 2e5), function(columns) {
    path <- tempfile()
    data.table::fwrite(data.frame(site = letters[1:10], matrix(stats::rpois(10 * columns, 1), 10)), path)
    path
  }, character(1))
  say_growth("counts in 200,000 columns", paths, function(path) data.table::fread(path), bipartite = TRUE)
}

#' Print the time and memory of reading a file, beside a peer's time and that for a tenth of the file
#' @param name A string.
#' @param paths A character vector: the small file and the large one.
#' @param peer A function that reads a path, or `NULL`.
#' @param ... Arguments of `read_network()`.
say_growth <- function(name, paths, peer, ...) {
  read <- function(arguments) suppressMessages(do.call(coterie::read_network, arguments))
  seconds <- vapply(paths, function(path) measure(function() read(list(path, ...)), times = 3)$seconds, double(1))
  theirs <- if (!is.null(peer)) sprintf(", the peer %.2f s", measure(function() peer(paths[2]), times = 3)$seconds)
  say(
    "%-32s %6.2f s%s; %.1f times a tenth of it; %.0f bytes of memory a byte", name, seconds[2], paste0("", theirs),
    seconds[2] / seconds[1], 1e6 * peak_memory(list(paths[2], ...), read) / file.size(paths[2])
  )
}
