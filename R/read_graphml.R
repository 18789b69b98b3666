# GraphML. A `key` declares an attribute, and a `data` element gives its value for one node or edge.

#' List a GraphML file. The nodes and edges of a graph inside a node or an edge belong to the whole.
#' @param file A list from `inspect_file()`.
#' @noRd
list_graphml <- function(file) {
  xml <- parse_xml(file, "graphml")
  # Other programs keep their own elements inside `data`.
  own <- function(name) paste0("/descendant::g:", name, "[not(ancestor::g:data)]")
  hint <- "Write every tie as an `<edge>` in this file."
  refuse_elements(xml, own("hyperedge"), " has a hyperedge, which may join more than two nodes.", hint = hint)
  refuse_elements(xml, own("locator"), " has a link to another file.", hint = hint)
  paths <- list(nodes = own("node"), edges = own("edge"))
  graph <- find_xml_graph(xml, paths)
  nodes <- graphml_attributes(xml, "node", graph$nodes, paths$nodes)
  list_items(
    file, graph$ids, graph$ends, graphml_direction(xml, graph$edges, paths$edges),
    list(names = nodes$names, values = function(name) nodes$values(name)[graph$declared]),
    graphml_attributes(xml, "edge", graph$edges, paths$edges)
  )
}

#' The attributes of the nodes or of the edges, as `list_items()` takes them
#'
#' Several keys may have one name. NetworkX writes one for whole weights and another for fractions.
#' @inheritParams child_text
#' @param kind A string: `"node"` or `"edge"`.
#' @noRd
graphml_attributes <- function(xml, kind, elements, path) {
  keys <- follow_path(xml, sprintf("/*/g:key[@id][not(@for) or @for = 'all' or @for = '%s']", kind))
  ids <- xml2::xml_attr(keys, "id")
  names <- xml2::xml_attr(keys, "attr.name")
  names[is.na(names)] <- ids[is.na(names)]
  # Some writers give weights without declaring their key.
  undeclared <- if (kind == "edge" && !"weight" %in% tolower(c(ids, names))) "weight"
  values <- function(name) {
    own <- keys[names == name]
    data <- paste0("g:data[", is_one_of("@key", if (name %in% names) ids[names == name] else name), "]")
    text <- child_text(xml, elements, path, data)
    text[is.na(text)] <- trimws(xml2::xml_text(follow_path(xml, "g:default", from = own)))[1]
    numeric <- kind == "node" && all(xml2::xml_attr(own, "attr.type") %in% c("int", "long", "float", "double"))
    if (numeric) respell_numbers(text) else text
  }
  list(names = c(names, undeclared), values = values)
}

#' Does each edge have a direction? It says so itself, or else the nearest graph around it does.
#' @inheritParams child_text
#' @noRd
graphml_direction <- function(xml, elements, path) {
  any_found <- function(path) follow_path(xml, paste0("boolean(", path, ")"), xml2::xml_find_lgl)
  directed <- any_found("/*/g:graph[@edgedefault = 'directed']")
  unlike <- paste("/descendant::g:graph[@edgedefault", if (directed) "!=" else "=", "'directed']")
  if (length(elements) > 0 && any_found(unlike)) {
    nearest <- "ancestor::g:graph[@edgedefault][1]/@edgedefault = 'directed'"
    directed <- follow_path(xml, nearest, xml2::xml_find_lgl, elements)
  }
  if (!any_found(paste0(path, "[@directed]"))) {
    return(directed)
  }
  own <- tolower(trimws(xml2::xml_attr(elements, "directed")))
  ifelse(is.na(own), directed, own %in% c("true", "1"))
}
