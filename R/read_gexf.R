# GEXF, which Gephi writes. A label, a weight and a direction stand in the tag of their node or edge. Other attributes
# are declared with a title, and given as `attvalue` elements.

#' List a GEXF file. Nested nodes belong to the whole, and so do the edges of all times.
#' @param file A list from `inspect_file()`.
#' @noRd
list_gexf <- function(file) {
  xml <- parse_xml(file, "gexf")
  paths <- list(nodes = "/descendant::g:node", edges = "/descendant::g:edge")
  graph <- find_xml_graph(xml, paths)
  nodes <- gexf_attributes(xml, "node", graph$nodes, paths$nodes, "label")
  type <- xml2::xml_attr(graph$edges, "type")
  type[is.na(type)] <- follow_path(xml, "string(/*/g:graph/@defaultedgetype)", xml2::xml_find_chr)
  list_items(
    file, graph$ids, graph$ends, tolower(type) == "directed",
    list(names = nodes$names, values = function(name) nodes$values(name)[graph$declared]),
    gexf_attributes(xml, "edge", graph$edges, paths$edges, "weight")
  )
}

#' The attributes of the nodes or of the edges, as `list_items()` takes them
#' @inheritParams graphml_attributes
#' @param in_tag A string: the attribute that may stand in an element's own tag.
#' @noRd
gexf_attributes <- function(xml, kind, elements, path, in_tag) {
  declared <- follow_path(xml, sprintf("/*/g:graph/g:attributes[@class = '%s']/g:attribute[@id]", kind))
  ids <- xml2::xml_attr(declared, "id")
  titles <- xml2::xml_attr(declared, "title", default = "")
  values <- function(name) {
    own <- titles == name | ids == name | (name == in_tag & tolower(titles) == in_tag)
    # The first version of the format has `id` where later ones have `for`.
    keys <- c(ids[own], if (!any(own)) name)
    given <- paste0("g:attvalues/g:attvalue[", is_one_of("@for", keys), " or ", is_one_of("@id", keys), "]")
    text <- child_text(xml, elements, path, given, "/@value")
    if (kind == "edge") text <- add_over_time(xml, text, elements, path, given)
    if (name == in_tag) text[is.na(text)] <- xml2::xml_attr(elements, in_tag)[is.na(text)]
    replace(text, is.na(text), trimws(xml2::xml_text(follow_path(xml, "g:default", from = declared[own])))[1])
  }
  list(names = c(in_tag, titles), values = values)
}

#' Weights in which an edge that has several, for different times, has their sum, as a repeated edge does
#' @param weights A character vector: each edge's last one.
#' @param given A string of XPath, from an edge to all of its weights.
#' @inheritParams child_text
#' @noRd
add_over_time <- function(xml, weights, elements, path, given) {
  if (!follow_path(xml, paste0("boolean(", path, "[", given, "[2]])"), xml2::xml_find_lgl)) {
    return(weights)
  }
  if (xml$file$weights$keep) say_changes("added up each edge's weights over time")
  sums <- follow_path(xml, paste0("sum(", given, "/@value)"), xml2::xml_find_num, elements)
  ifelse(is.na(weights), NA_character_, as.character(sums))
}
