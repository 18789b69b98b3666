# The manifest of a graph store. docs/store-format.md defines it.

# Version 2 adds weights, and version 3 direction and two modes. A store has the oldest version that holds it.
store_format <- 3L
manifest_name <- "manifest.txt"
manifest_title <- "Format: coterie graph store"
store_file_pattern <- "^(shard-[0-9a-f]+-[0-9]+[.]bin|nodes-[0-9a-f]+[.]rds)$"

#' The manifest, as bytes
#' @param written A list from `write_shards()`.
#' @param names A list of the names file's `path` and `checksum`.
#' @noRd
format_manifest <- function(written, names) {
  shards <- written$shards
  if (isTRUE(written$weight_unit == 0)) written$weight_unit <- NULL
  lines <- c(
    manifest_title,
    paste("Version:", oldest_format(written)),
    sprintf("Nodes: %.0f", sum(shards$nodes)),
    sprintf("Edges: %.0f", sum(shards$ends) / 2),
    if (is_weighted(written)) sprintf("Weights: %.0f", log2(written$weight_unit)),
    if (has_direction(written)) sprintf("Arcs: %.0f", written$arc_count),
    if (has_modes(written)) sprintf("Rows: %.0f", sum(written$modes == as.raw(0))),
    paste("Names:", basename(names$path), names$checksum),
    sprintf(
      "Shard: %s %.0f %.0f %.0f %s", basename(shards$path), shards$nodes, shards$ends, shards$blocks, shards$checksum
    )
  )
  body <- charToRaw(paste0(lines, "\n", collapse = ""))
  c(body, checksum_line(body))
}

#' The manifest's last line
#' @param body A raw vector.
#' @noRd
checksum_line <- function(body) {
  charToRaw(paste0("Checksum: ", checksum_cpp(body), "\n"))
}

#' Read a file of a store
#' @param path A string.
#' @param most A number of bytes.
#' @noRd
read_bytes <- function(path, most = file.size(path)) {
  refuse <- function(condition) abort_coterie("Cannot read ", quoted(path), ": ", conditionMessage(condition))
  if (!file.exists(path) || dir.exists(path)) abort_coterie("The store's file ", quoted(path), " is missing.")
  connection <- tryCatch(file(path, "rb", raw = TRUE), warning = refuse, error = refuse)
  on.exit(close(connection))
  readBin(connection, "raw", min(most, file.size(path)))
}

#' Say that a file of a store is damaged
#' @param path A string: a file of a store.
#' @param finding A string that completes a sentence.
#' @noRd
abort_damaged <- function(path, finding) {
  abort_coterie(
    "The store's file ", quoted(path), " is damaged: ", finding, ".",
    hint = "Restore it, or write the store again."
  )
}

#' The manifest's lines, once its version and its checksum have passed
#' @param path A string.
#' @noRd
manifest_lines <- function(path) {
  bytes <- read_bytes(path, 2^28)
  lines <- strsplit(rawToChar(replace(bytes, bytes == 0 | bytes > 127, charToRaw("?"))), "\n", fixed = TRUE)[[1]]
  if (!identical(lines[1], manifest_title) || !grepl("^Version: [1-9][0-9]*$", lines[2])) {
    abort_damaged(path, "it does not start with the format and its version")
  }
  # A later version may have another checksum, so the version comes first.
  check_format(as.numeric(substring(lines[2], 10)), store_format, paste0("graph store (", quoted(path), ")"))
  body <- utils::head(bytes, -length(checksum_line(raw())))
  if (!identical(c(body, checksum_line(body)), bytes)) abort_damaged(path, "it does not match its checksum")
  lines
}

#' Read and check a store's manifest
#' @param dir A string: the absolute path of a store.
#' @return A `coterie_store`.
#' @noRd
read_manifest <- function(dir) {
  path <- file.path(dir, manifest_name)
  lines <- manifest_lines(path)
  # A column for each line with this key, and a row for each value.
  field <- function(key, values) {
    found <- grep(paste0("^", key, ":"), lines, value = TRUE)
    if (length(found) == 0 || !all(grepl(paste0("^", key, ": ", paste(values, collapse = " "), "$"), found))) {
      abort_damaged(path, paste("it lacks a valid", key, "line"))
    }
    matrix(unlist(strsplit(found, " ", fixed = TRUE)), ncol = length(found))[-1, , drop = FALSE]
  }
  count <- "[0-9]{1,15}"
  checksum <- "[0-9a-f]{16}"
  names <- field("Names", c("nodes-[0-9a-f]+[.]rds", checksum))
  rows <- field("Shard", c("shard-[0-9a-f]+-[0-9]+[.]bin", count, count, count, checksum))
  shards <- list(
    path = file.path(dir, rows[1, ]), nodes = as.numeric(rows[2, ]), ends = as.numeric(rows[3, ]),
    blocks = as.numeric(rows[4, ]), checksum = rows[5, ]
  )
  totals <- c(nodes = as.numeric(field("Nodes", count)[1]), edges = as.numeric(field("Edges", count)[1]))
  consistent <- all(totals == c(sum(shards$nodes), sum(shards$ends) / 2), totals < c(2^31, 2^52)) &&
    all(shards$blocks >= 1, shards$blocks <= shards$nodes)
  if (!consistent) abort_damaged(path, "its counts do not add up")
  store <- list(
    dir = dir, totals = totals, shards = shards, names = list(path = file.path(dir, names[1]), checksum = names[2]),
    format_version = as.integer(substring(lines[2], 10))
  )
  has_line <- function(key) store$format_version >= 3 && any(startsWith(lines, paste0(key, ":")))
  if (has_line("Rows")) store$rows <- as.numeric(field("Rows", count)[1])
  if (has_line("Arcs")) {
    store$arc_count <- as.numeric(field("Arcs", count)[1])
    store$shards$directed <- TRUE
  }
  if (store$format_version == 2 || has_line("Weights")) {
    store$weight_unit <- 2^as.numeric(field("Weights", "-?[0-9]{1,4}")[1])
    if (store$weight_unit %in% c(0, Inf)) abort_damaged(path, "its unit of weight is out of range")
    store$shards$weighted <- TRUE
  }
  structure(store, class = "coterie_store")
}

#' The files that a folder's manifest names, however damaged it is and whatever its version
#' @param dir A string.
#' @noRd
listed_files <- function(dir) {
  path <- file.path(dir, manifest_name)
  if (!file.exists(path)) {
    return(character())
  }
  bytes <- read_bytes(path, 2^28)
  words <- strsplit(rawToChar(replace(bytes, bytes <= 32 | bytes > 127, charToRaw(" "))), " ", fixed = TRUE)[[1]]
  grep(store_file_pattern, words, value = TRUE)
}
