# How a store appears in one step. Its files are written in a hidden folder inside the store's, under
# names that no other write has. They are moved up, and the manifest is renamed last.

stage_pattern <- "^[.]partial-[0-9a-f]+$"

#' Refuse a folder that a new store must not go into
#' @param dir A string.
#' @param overwrite A flag.
#' @noRd
check_store_target <- function(dir, overwrite) {
  if (!nzchar(dir)) abort_argument(dir, "the path of a folder", "dir")
  if (file.exists(dir) && !dir.exists(dir)) abort_coterie(quoted(dir), " is a file, not a folder.")
  present <- list.files(dir, all.files = TRUE, no.. = TRUE)
  ours <- grepl(store_file_pattern, present, useBytes = TRUE)
  title <- charToRaw(manifest_title)
  has_store <- is_store_path(dir) &&
    (any(ours) || identical(read_bytes(file.path(dir, manifest_name), length(title)), title))
  if (has_store && !overwrite) {
    abort_coterie(quoted(dir), " already holds a graph store.", hint = "Replace it with `overwrite = TRUE`.")
  }
  others <- present[!ours & !startsWith(present, ".")]
  if (!has_store && length(others) > 0) {
    abort_coterie(
      quoted(dir), " holds files that are not a graph store, such as ", quoted(others[1]), ".",
      hint = "Give a new or empty folder."
    )
  }
}

#' Make the hidden folder, and remove what stopped writers left
#' @param dir A string.
#' @return A list: the absolute `dir`, whether it was `made`, and the hidden folder's `path` and `id`.
#' @noRd
start_stage <- function(dir) {
  made <- !dir.exists(dir)
  dir.create(dir, showWarnings = FALSE, recursive = TRUE)
  dir <- absolute_path(dir)
  # Once its folder is gone, a writer that still runs cannot commit, so its other files can go too.
  remove_files(list.files(dir, stage_pattern, all.files = TRUE, full.names = TRUE))
  path <- tempfile(".partial-", dir)
  if (!dir.create(path, showWarnings = FALSE)) {
    abort_coterie("Cannot write in ", quoted(dir), ".", hint = "Check its permissions, and the free space.")
  }
  remove_files(file.path(dir, setdiff(list.files(dir, store_file_pattern), listed_files(dir))))
  list(dir = dir, made = made, path = path, id = sub(".partial-", "", basename(path), fixed = TRUE))
}

#' Move the finished files into the store's folder, the manifest last
#' @param stage A list from `start_stage()`.
#' @param paths A character vector: the staged files, without the manifest.
#' @param overwrite A flag.
#' @noRd
commit_stage <- function(stage, paths, overwrite) {
  check_store_target(stage$dir, overwrite)
  replaced <- setdiff(listed_files(stage$dir), basename(paths))
  for (path in c(paths, file.path(stage$path, manifest_name))) {
    tryCatch(file.rename(path, file.path(stage$dir, basename(path))), warning = function(warning) {
      abort_coterie("Cannot finish the store: ", conditionMessage(warning))
    })
  }
  remove_files(file.path(stage$dir, replaced))
}

#' Remove all that this write made and did not commit
#' @param stage A list from `start_stage()`.
#' @noRd
clear_stage <- function(stage) {
  remove_files(stage$path)
  own <- grep(paste0("-", stage$id, "[-.]"), list.files(stage$dir, store_file_pattern), value = TRUE)
  remove_files(file.path(stage$dir, setdiff(own, listed_files(stage$dir))))
  if (stage$made && length(list.files(stage$dir, all.files = TRUE, no.. = TRUE)) == 0) remove_files(stage$dir)
}

#' Remove files and folders
#' @param paths A character vector. Wildcards in them are plain characters.
#' @noRd
remove_files <- function(paths) {
  unlink(paths, recursive = TRUE, expand = FALSE)
}
