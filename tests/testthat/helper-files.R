# A path a - b - Zo\u00eb, and where the format allows it, the isolated node d.
samples <- function() {
  list(
    csv = c("Source,Target", "a,b", "b,Zo\u00eb"),
    txt = c(",a,b,Zo\u00eb,d", "a,0,1,0,0", "b,1,0,1,0", "Zo\u00eb,0,1,0,0", "d,0,0,0,0"),
    sif = c("b pp a Zo\u00eb", "d"),
    net = c("*Vertices 4", "1 \"a\"", "2 \"b\"", "3 \"Zo\u00eb\"", "4 \"d\"", "*Edges", "1 2", "2 3"),
    gml = c(
      "graph [", sprintf("node [ id %d label \"%s\" ]", 1:4, c("a", "b", "Zo\u00eb", "d")),
      sprintf("edge [ source %d target %d ]", 1:2, 2:3), "]"
    ),
    graphml = c(
      "<?xml version=\"1.0\"?>", "<graphml xmlns=\"http://graphml.graphdrawing.org/xmlns\">",
      "<graph edgedefault=\"undirected\">", sprintf("<node id=\"%s\"/>", c("a", "b", "Zo\u00eb", "d")),
      sprintf("<edge source=\"b\" target=\"%s\"/>", c("a", "Zo\u00eb")), "</graph></graphml>"
    ),
    gexf = c(
      "<?xml version=\"1.0\" encoding=\"UTF-8\"?>", "<gexf xmlns=\"http://gexf.net/1.3\"><graph><nodes>",
      sprintf("<node id=\"%d\" label=\"%s\"/>", 1:4, c("a", "b", "Zo\u00eb", "d")), "</nodes><edges>",
      sprintf("<edge source=\"2\" target=\"%d\"/>", c(1, 3)), "</edges></graph></gexf>"
    ),
    dl = c("DL n=4 format=lowerhalf", "labels:", "a,b,Zo\u00eb,d", "data:", "0", "1 0", "0 1 0", "0 0 0 0"),
    adjlist = c("# written by a program", "a b", "b Zo\u00eb", "Zo\u00eb", "d")
  )
}

read_lines <- function(lines, extension = ".txt", ...) {
  path <- write_bytes(paste0(lines, "\n", collapse = ""), extension)
  read_network(path, ...)
}

# Each edge as "a>b" or "a|b", with its weight if the graph has weights.
edges_of <- function(graph) {
  g <- as.igraph(graph)
  ends <- igraph::as_edgelist(g)
  if (!igraph::is_directed(g)) ends <- t(apply(ends, 1, sort, method = "radix"))
  text <- paste0(ends[, 1], if (igraph::is_directed(g)) ">" else "|", ends[, 2])
  sort(if (igraph::is_weighted(g)) paste(text, igraph::E(g)$weight) else text, method = "radix")
}

# Checks a table as a data frame and as a file.
both_forms <- function(table, check, ...) {
  path <- withr::local_tempfile(fileext = ".csv")
  utils::write.csv(table, path, row.names = FALSE)
  for (x in list(table, path)) check(function() as_coterie_graph(x, ...))
}

# A text with a few bytes cut out or changed, or with a piece of it repeated.
mutate_text <- function(lines) {
  bytes <- charToRaw(paste0(lines, "\n", collapse = ""))
  at <- sample(length(bytes), sample(3, 1))
  switch(sample(4, 1),
    bytes[-at],
    bytes[seq_len(at[1])],
    replace(bytes, at, sample(c(charToRaw("\n\r\t ,;:\"'#%-.019[]{}<>*&=!"), as.raw(c(0, 0x81, 0xff))), length(at))),
    append(bytes, bytes[min(at):max(at)], sample(length(bytes), 1))
  )
}
