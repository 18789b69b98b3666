#' Simulate an LFR benchmark graph
#'
#' @description
#' Use `sample_lfr()` to test a method on many communities of unequal sizes, among nodes of unequal degrees. This is the
#' usual benchmark of Lancichinetti, Fortunato and Radicchi (2008). It returns the graph, and [planted_labels()] gives
#' its true communities. It takes time linear in the edges, and the nodes come in random order.
#'
#' @section Assumptions:
#' The degrees follow a power law with exponent 2, and the sizes of the communities one with exponent 1. Each node has
#' the share `mixing` of its edges outside its community.
#'
#' Given those, edges are placed at random. Loops and repeated edges are rewired, which keeps the degrees. A few cannot
#' be, at a node that needs nearly its whole community as neighbours, and those are dropped.
#'
#' @param n A whole number: how many nodes.
#' @param mixing A number from 0 to 1: the mixing parameter, often written mu. The higher it is, the harder the
#'   communities are to find.
#' @param mean_degree A number of at least 1, and at most `max_degree`.
#' @param max_degree A whole number below `n`: the largest degree.
#' @param size_range Two whole numbers: the least and the greatest size of a community. The greatest is lowered to
#'   `n / 2` unless `mixing` is 0, and must then exceed `(1 - mixing) * max_degree`.
#' @inheritParams sample_blocks
#' @return The graph, in the form that `output` names.
#' @references Lancichinetti, A., Fortunato, S. and Radicchi, F. (2008). Benchmark graphs for testing
#'   community detection algorithms. *Physical Review E* 78, 046110.
#' @family graph generators
#' @concept benchmark
#' @concept power law
#' @concept random graph
#' @concept synthetic network
#' @examples
#' set.seed(1)
#' g <- sample_lfr(5000, mixing = 0.4)
#' ami(g, cluster_multilevel(g))
#' @export
sample_lfr <- function(n, mixing, ..., mean_degree = 20, max_degree = 100, size_range = c(20, 500),
                       output = c("igraph", "matrix", "graph"), threads = NULL) {
  check_dots_empty(...)
  n <- check_count(if (!missing(n)) n, min = 2, arg = "n")
  mixing <- check_number(if (!missing(mixing)) mixing, max = 1, arg = "mixing")
  max_degree <- check_count(max_degree)
  mean_degree <- check_number(mean_degree, min = 1, max = max_degree)
  sizes <- check_size_range(size_range, n, mixing)
  output <- check_choice(output)
  threads <- resolve_threads(threads)
  if (max_degree >= n) abort_argument(max_degree, paste("below `n`,", format_count(n)), "max_degree")
  if (mixing < 1 && (1 - mixing) * max_degree >= sizes[2]) {
    abort_coterie(
      "A node of degree ", max_degree, " needs ", counted(ceiling((1 - mixing) * max_degree), "neighbour"),
      " in its community, but a community has at most ", counted(sizes[2], "node"), ".",
      hint = "Lower `max_degree`, or raise `n` or `size_range`."
    )
  }
  # The ends of the edges are shuffled by 32-bit positions.
  if (n * mean_degree > 2e9) abort_coterie("An LFR graph has at most a billion edges.", hint = "Lower `n`.")
  check_graph_memory(n, n * mean_degree / 2, output)
  drawn <- run_engine(
    sample_lfr_cpp, n, mixing, mean_degree, max_degree, sizes[1], sizes[2],
    threads = threads, random = TRUE
  )
  generated(new_graph(drawn$lists, planted = drawn$communities), output, threads)
}

#' The range of sizes, narrowed so that edges have a second community to go to
#' @inheritParams sample_lfr
#' @noRd
check_size_range <- function(size_range, n, mixing) {
  if (!is.numeric(size_range) || length(size_range) != 2 || !isTRUE(size_range[1] <= size_range[2])) {
    abort_argument(size_range, "two whole numbers, the smaller first", "size_range")
  }
  least <- check_count(size_range[1], arg = "size_range[1]")
  most <- min(check_count(size_range[2], arg = "size_range[2]"), if (mixing > 0) max(n %/% 2L, 1L) else n)
  if (ceiling(n / most) > n %/% least) {
    abort_coterie(
      "No number of communities of ", least, " to ", most, " nodes adds up to ", format_count(n), ".",
      hint = "Widen `size_range`, or change `n`. Unless `mixing` is 0, a community has at most half of the nodes."
    )
  }
  c(least, most)
}
