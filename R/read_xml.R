# What GraphML and GEXF share: parsing with xml2, and finding elements in time proportional to the file.
# In the paths here, `g:` stands for the namespace of the file's root, if it has one.

#' Parse an XML file
#' @param file A list from `inspect_file()`.
#' @param root A string: the name that the outermost element must have.
#' @return A list: the `file`, its `text`, the parsed `tree`, and its namespace `ns`.
#' @noRd
parse_xml <- function(file, root) {
  text <- xml_as_utf8(file)
  entity <- regexpr("<!ENTITY", text, fixed = TRUE, useBytes = TRUE)
  if (entity > 0) {
    abort_file(
      file, at_line(line_of_byte(text, entity)),
      " declares an entity, which could read other files or fill the memory."
    )
  }
  refuse <- function(condition) {
    if (grepl("Excessive depth", conditionMessage(condition), fixed = TRUE)) abort_nesting(file)
    if (grepl("Huge input|too long", conditionMessage(condition))) {
      abort_file(file, "One piece of its text has over 10 MB, which is the limit.", hint = "Export it without images.")
    }
    abort_file(file, "It is not well-formed XML: ", trimws(conditionMessage(condition)))
  }
  # The parser only warns of an entity that it does not know, and then drops it from the name.
  warnings <- list()
  tree <- tryCatch(
    withCallingHandlers(
      xml2::read_xml(charToRaw(text), encoding = "UTF-8", options = c("NOBLANKS", "NONET")),
      warning = function(warning) {
        if (grepl("Entity", conditionMessage(warning), fixed = TRUE)) warnings <<- list(warning)
        invokeRestart("muffleWarning")
      }
    ),
    error = refuse
  )
  lapply(warnings, refuse)
  found <- xml2::xml_name(tree)
  if (found != root) abort_file(file, "Its outermost element is ", quoted(found), ", not ", quoted(root), ".")
  uri <- xml2::xml_find_chr(tree, "namespace-uri(/*)", character())
  list(file = file, text = text, tree = tree, ns = if (nzchar(uri)) c(g = uri) else character())
}

#' The text of an XML file in UTF-8, without the declaration, whose encoding then no longer holds
#' @inheritParams parse_xml
#' @noRd
xml_as_utf8 <- function(file) {
  text <- rawToChar(slurp_file(file, memory_per_byte = 40))
  declaration <- regexpr("^\\s*<[?]xml\\s[^>]*>", text, perl = TRUE, useBytes = TRUE)
  declared <- paste(regmatches(text, declaration), collapse = "")
  if (!is.null(file$encoding) || !validUTF8(text)) {
    name <- regmatches(declared, regexec("encoding *= *[\"']([-_A-Za-z0-9]+)", declared, useBytes = TRUE))[[1]][2]
    if (is.null(file$encoding) && !toupper(name) %in% c(NA, "UTF-8")) file$encoding <- check_encoding(name)
    text <- paste(decode_text(strsplit(text, "\n", fixed = TRUE, useBytes = TRUE)[[1]], file), collapse = "\n")
  }
  sub("^\\s*<[?]xml\\s[^>]*>", gsub("[^\r\n]", "", declared, useBytes = TRUE), text, perl = TRUE, useBytes = TRUE)
}

#' The line that holds a byte
#' @param text A string.
#' @param at A count: the byte's place.
#' @noRd
line_of_byte <- function(text, at) {
  before <- charToRaw(text)[seq_len(at)]
  1 + sum(before == as.raw(10) | (before == as.raw(13) & c(before[-1], as.raw(0)) != as.raw(10)))
}

#' Follow a path through a parsed file
#' @param xml A list from `parse_xml()`.
#' @param path A string of XPath.
#' @param find One of xml2's functions for that.
#' @param from The element or elements at which the path starts.
#' @noRd
follow_path <- function(xml, path, find = xml2::xml_find_all, from = xml$tree) {
  if (length(xml$ns) == 0) path <- gsub("('[^']*'|\"[^\"]*\")(*SKIP)(*FAIL)|\\bg:", "", path, perl = TRUE)
  refuse <- function(condition) {
    abort_file(
      xml$file, "The XML parser cannot search it: ", trimws(conditionMessage(condition)),
      hint = "Save it as a list of edges, which has no limit."
    )
  }
  found <- tryCatch(find(from, path, xml$ns), error = identity, warning = identity)
  if (inherits(found, "condition")) refuse(found) else found
}

#' The line on which the first element of a path starts, or `NULL` if there is none. xml2 keeps no lines.
#' @inheritParams follow_path
#' @noRd
line_of_first <- function(xml, path) {
  element <- follow_path(xml, paste0("(", path, ")[1]"))
  if (length(element) == 0) {
    return(NULL)
  }
  name <- xml2::xml_name(element[[1]])
  counts <- sprintf("count(%s::*[local-name() = '%s'])", c("preceding", "ancestor-or-self"), name)
  rank <- follow_path(xml, paste(counts, collapse = " + "), xml2::xml_find_num, element[[1]])
  tag <- paste0("(?s)(<!--.*?-->|<!\\[CDATA\\[.*?\\]\\]>)(*SKIP)(*FAIL)|<([\\w.-]+:)?", name, "[\\s/>]")
  starts <- suppressWarnings(gregexpr(tag, xml$text, perl = TRUE, useBytes = TRUE))[[1]]
  line_of_byte(xml$text, max(starts[rank], 1, na.rm = TRUE))
}

#' Stop at the first element of a path, if there is one
#' @inheritParams follow_path
#' @param ... Strings: what to say after its line.
#' @param hint A string or `NULL`: the remedy.
#' @noRd
refuse_elements <- function(xml, path, ..., hint = NULL) {
  line <- line_of_first(xml, path)
  if (!is.null(line)) abort_file(xml$file, at_line(line), ..., hint = hint)
}

#' The nodes and the edges of a file that has one outermost graph
#' @inheritParams follow_path
#' @param paths A list of two strings of XPath, which find the `nodes` and the `edges`.
#' @return A list: the elements of the `nodes` and the `edges`, the `ids`, and the `ends`. An id that only an edge
#'   mentions is a node too. For each id, `declared` says which element states it, or is `NA`.
#' @noRd
find_xml_graph <- function(xml, paths) {
  second <- line_of_first(xml, "/*/g:graph[2]")
  if (!is.null(second)) abort_second_graph(xml$file, second)
  refuse_elements(xml, paste0(paths$nodes, "[not(@id)]"), " has a node without an id.")
  refuse_elements(xml, paste0(paths$edges, "[not(@source and @target)]"), " has an edge without a source or a target.")
  found <- lapply(paths, follow_path, xml = xml)
  stated <- xml2::xml_attr(found$nodes, "id")
  ends <- rbind(xml2::xml_attr(found$edges, "source"), xml2::xml_attr(found$edges, "target"))
  ids <- unique(c(stated, ends))
  c(found, list(ids = ids, ends = matrix(match(t(ends), ids), ncol = 2), declared = match(ids, stated)))
}

#' For each of some elements, the text of its last child of some kind, or `NA`
#' @inheritParams follow_path
#' @param elements The elements that `path` finds.
#' @param child A string of XPath, from an element to such children.
#' @param part A string of XPath to add to that: from the child to an attribute that holds the text, if one does.
#' @noRd
child_text <- function(xml, elements, path, child, part = "") {
  last <- paste0(child, "[last()]", part)
  children <- follow_path(xml, paste0(path, "/", last))
  if (length(children) == 0) {
    return(rep(NA_character_, length(elements)))
  }
  # One search is much faster than one for each element, but its results line up only in the plain case.
  nested <- follow_path(xml, paste0("boolean(", path, "[descendant::g:node])"), xml2::xml_find_lgl)
  if (nested || length(children) != length(elements)) children <- follow_path(xml, last, xml2::xml_find_first, elements)
  text <- xml2::xml_text(children)
  distinct <- unique(text)
  trimmed <- trimws(distinct)
  replace(trimmed, !nzchar(trimmed), NA)[match(text, distinct)]
}

#' A condition of XPath that an attribute has one of some values, which may hold quotes
#' @param attribute A string of XPath.
#' @param values A character vector.
#' @noRd
is_one_of <- function(attribute, values) {
  literals <- paste0("'", gsub("'", "', \"'\", '", values, fixed = TRUE), "'")
  literals <- ifelse(grepl("'", values, fixed = TRUE), paste0("concat(", literals, ")"), literals)
  paste0(attribute, " = ", unique(literals), collapse = " or ")
}
