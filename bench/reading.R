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
