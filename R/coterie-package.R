#' @section Graphs:
#' Every fitting function takes an igraph or `network` object, a matrix, an edge table or the path of a
#' file; see [as_coterie_graph()]. The methods see a simple undirected graph, with or without weights.
#' For a graph larger than
#' memory, or to share the work among machines, see [write_graph_store()] and [open_graph_store()].
#'
#' @section Seeds and threads:
#' All randomness comes from R's generator, so [set.seed()] fixes a result, and fixes it on any
#' number of threads. `threads = NULL` takes the option `coterie.threads`, or else the cores that
#' `parallelly::availableCores()` would allow. That is the least of the machine's cores, a container's quota, the grant
#' of Slurm, PBS, Grid Engine or LSF, and the option `mc.cores`, which is 1 inside a future. Under `R CMD check` it is
#' at most 2.
#'
#' @section Options:
#' * `coterie.threads`: the default number of threads.
#' * `coterie.progress`: `FALSE` hides the progress bar that work longer than two seconds shows.
#' * `coterie.simd`: `FALSE` runs the portable kernels even where the processor has AVX2.
#' * `coterie.memory`: the bytes that a job may need before it is refused. The default is the least of the
#'   machine's memory and the limits of `ulimit`, Slurm, and the control groups that containers and systemd use. On
#'   Windows there is no default. An argument `memory` is lowered to fit within it.
#'
#' @section Conditions:
#' Errors have class `coterie_error`, warnings `coterie_warning` and messages `coterie_message`.
#'
#' @section Limits:
#' A graph has at most 2,147,483,647 nodes, and a line of a file at most 16 MB. [cluster_auto()] and
#' [cluster_multilevel()] find any number of communities, and the other methods at most 1,000.
#' [cluster_bp()] takes fewer than 2^31 edges. The exact [cluster_distance()] needs a byte for
#' each pair of nodes. [read_network()] reads edge lists of any size, and other formats up to 1 GB and
#' 256 levels of nesting. A job
#' that cannot fit in memory is refused before it starts, with an estimate.
#'
#' @keywords internal
#' @useDynLib coterie, .registration = TRUE
#' @importFrom Rcpp sourceCpp
#' @importFrom rlang %||%
#' @importClassesFrom Matrix CsparseMatrix dgCMatrix
"_PACKAGE"

#' @importFrom generics tidy
#' @export
generics::tidy

#' @importFrom generics glance
#' @export
generics::glance

#' @importFrom generics augment
#' @export
generics::augment

#' @importFrom igraph membership
#' @export
igraph::membership

#' @importFrom igraph as.igraph
#' @export
igraph::as.igraph
