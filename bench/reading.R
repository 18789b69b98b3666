# Reading edge lists.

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
  for (prefix in c("user", "")) {
    path <- write_edges(1e7, prefix)
    timing <- measure(function() ours(path))
    base <- measure(times = 1, function() {
      igraph::graph_from_data_frame(utils::read.table(path, header = TRUE, sep = ","), directed = FALSE)
    })
    say_timing(paste("read_network, 10M lines,", if (nzchar(prefix)) "text ids" else "numeric ids"), timing)
    say_timing("read.table and igraph::graph_from_data_frame", base)
    say_target("times as fast", base$seconds / timing$seconds, at_least = if (nzchar(prefix)) 3 else 5)
    base <- NULL
  }
  fread <- measure(function() data.table::fread(path, nThread = 2))
  say_timing("data.table::fread, which only parses", fread)
  say_target("times fread's time", timing$seconds / fread$seconds, at_most = 2)
  memory <- peak_memory(path, ours)
  say_target("bytes an edge", memory / 10, at_most = 40)

  path <- write_edges(1e8)
  on.exit(unlink(path))
  say("%-52s %8.1f", "times the time at 100M lines", measure(function() ours(path), 3)$seconds / timing$seconds)
  say("%-52s %8.1f", "times the memory at 100M lines", peak_memory(path, ours) / memory)
}
