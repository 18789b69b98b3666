# Files that are read as a run of words. Whatever is asked of the words is asked of each different one, once.

#' The words of a file
#' @param file A list from `inspect_file()`.
#' @param ... The rules of src/read/words.h, by name.
#' @param bytes A raw vector: the text.
#' @return A list: the `distinct` words and the `comment_lines`; and for each word in turn its `code` among the
#'   distinct ones, its `line`, its `column` on that line, and whether it was `quoted`.
#' @noRd
read_words <- function(file, ..., bytes = slurp_file(file)) {
  words <- run_engine(split_words_cpp, bytes, list(...), threads = 1L, prefix = file$prefix)
  words$distinct <- decode_text(words$distinct, file)
  words$column <- sequence(tabulate(words$line))
  words
}

#' Some of the words, with their columns counted again
#' @param words A list from `read_words()`.
#' @param at A logical vector, or ascending positions.
#' @noRd
keep_words <- function(words, at) {
  for (part in c("code", "line", "quoted")) words[[part]] <- words[[part]][at]
  words$column <- sequence(tabulate(words$line))
  words
}

#' The text of some words
#' @inheritParams keep_words
#' @noRd
word_text <- function(words, at = seq_along(words$code)) {
  words$distinct[words$code[at]]
}

#' What a function says of some words
#' @inheritParams keep_words
#' @param ask A function from a character vector to a vector of the same length.
#' @noRd
ask_words <- function(words, at, ask) {
  codes <- words$code[at]
  used <- which(tabulate(codes, length(words$distinct)) > 0)
  places <- replace(integer(length(words$distinct)), used, seq_along(used))
  ask(words$distinct[used])[places[codes]]
}

#' Stop at the first of some words, if there are any
#' @inheritParams read_words
#' @inheritParams keep_words
#' @param ... Strings: what to say after the line and the word.
#' @param hint A string or `NULL`: the remedy.
#' @noRd
refuse_words <- function(file, words, at, ..., hint = NULL) {
  if (length(at) > 0) {
    abort_file(file, at_line(words$line[at[1]]), " has ", quoted(word_text(words, at[1])), ..., hint = hint)
  }
}

#' Words as the numbers of nodes
#' @inheritParams refuse_words
#' @param n A count: the nodes.
#' @param read A function from text to numbers.
#' @noRd
node_numbers <- function(file, words, at, n, read = whole_values) {
  numbers <- ask_words(words, at, read)
  wrong <- at[is.na(numbers) | numbers < 1 | numbers > n]
  refuse_words(file, words, wrong, " in place of a node's number, from 1 to ", format_count(n), ".")
  as.integer(numbers)
}

#' Words as the entries of a matrix, with `NA` for those that are missing
#' @inheritParams refuse_words
#' @noRd
entry_values <- function(file, words, at) {
  values <- ask_words(words, at, cell_values)
  refuse_words(file, words, at[is.nan(values) | is.infinite(values)], ", but entries are numbers from 0 up.")
  negative <- at[which(values < 0)]
  if (length(negative) > 0) {
    abort_file(
      file, at_line(words$line[negative[1]]), " has a negative entry.",
      hint = "Entries must not be negative. Keep the positive ones, and use 0 for no edge."
    )
  }
  values
}

#' Text as whole numbers, with `NA` where it is none
#' @param text A character vector.
#' @noRd
whole_values <- function(text) {
  as.numeric(replace(text, !grepl("^[+]?[0-9]{1,30}([.]0*)?$", text, perl = TRUE, useBytes = TRUE), NA))
}

#' For each word at `at`, the position of the next one on its line, or `NA`
#' @inheritParams keep_words
#' @noRd
next_on_line <- function(words, at) {
  ifelse(words$line[at + 1L] == words$line[at], at + 1L, NA_integer_)
}

#' Names with the characters that HTML's entities stand for, such as `&uuml;` and `&#252;`
#' @param names A character vector.
#' @noRd
decode_entities <- function(names) {
  at <- grep("&", names, fixed = TRUE)
  if (length(at) == 0) {
    return(names)
  }
  parts <- strsplit(paste0(names[at], "&"), "&", fixed = TRUE)
  pieces <- unlist(parts)
  later <- sequence(lengths(parts)) > 1
  entities <- sub("(?s)^(#?[A-Za-z0-9]{1,30};)?.*", "\\1", pieces[later], perl = TRUE)
  distinct <- unique(entities)
  decoded <- entity_characters(distinct)[match(entities, distinct)]
  pieces[later] <- paste0(decoded, substr(pieces[later], nchar(entities) + 1, nchar(pieces[later])))
  replace(names, at, vapply(split(pieces, rep(at, lengths(parts))), paste, character(1), collapse = ""))
}

#' The character of each entity. What is no entity stays as it was typed.
#' @param entities A character vector, without the `&` before each.
#' @noRd
entity_characters <- function(entities) {
  typed <- paste0("&", entities)
  numeric <- grepl("^#([0-9]{1,7}|[xX][0-9a-fA-F]{1,5});$", entities)
  codes <- as.numeric(sub("^[xX]", "0x", gsub("[#;]", "", entities[numeric])))
  found <- replace(typed, numeric, intToUtf8(replace(codes, codes == 0 | codes > 0x10ffff, NA), multiple = TRUE))
  named <- grepl("^[A-Za-z]", entities)
  if (any(named)) {
    page <- suppressWarnings(xml2::read_html(charToRaw(paste0("<p>[", typed[named], "]</p>", collapse = ""))))
    found[named] <- gsub("^.|.$", "", xml2::xml_text(xml2::xml_find_all(page, "//p")))
  }
  ifelse(nchar(found) %in% 1, found, typed)
}
