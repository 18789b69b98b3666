#' @description
#' coterie finds communities in networks: groups of nodes that link to each other, or that link alike. It fits
#' statistical models, so it can say how many communities there are, how probable each node's label is, and when there
#' are none.
#'
#' Start with `fit <- cluster_auto(g)`, where `g` is your graph. Then `membership(fit)` gives the labels, `augment(fit)`
#' a data frame of the nodes, and `plot(fit, g)` a picture. `vignette("coterie")` is the introduction, and
#' `vignette("troubleshooting")` helps when a result looks wrong.
#'
#' @section Which function:
#' * Most networks, including weighted, directed, bipartite and multilayer ones, and those with node attributes or some
#'   known labels: [cluster_auto()].
#' * A hierarchy, or modularity (Leiden, Louvain): [cluster_multilevel()], [cut_level()].
#' * Overlapping communities: [cluster_overlapping()].
#' * A dynamic (temporal) network: [cluster_over_time()], [update()][update.coterie_fit].
#' * A table of features, such as single-cell data: [neighbor_graph()].
#' * A stochastic block model by one particular method: [cluster_bp()], [cluster_pl()], [cluster_predictive()].
#' * Clusters from an embedding of the nodes: [cluster_spectral()], [cluster_distance()].
#' * A network that grew by preferential attachment: [cluster_spar()], [cluster_gibbs()], [find_roots()].
#' * Stability and goodness of fit: [cluster_consensus()], [test_fit()].
#' * Link prediction, or labels for new nodes: [predict_edges()], [predict()][predict.coterie_fit].
#' * To compare partitions: [score_labels()], [ami()], [misclustering()].
#' * To simulate networks: [sample_blocks()], [sample_lfr()], [simulate()][simulate.coterie_fit].
#' * Communities in a tidygraph pipeline: [group_coterie()].
#'
#' [coterie_fit] describes the result that the `cluster_*()` functions share.
#'
#' @section Graphs:
#' A graph may be an igraph or `network` object, an adjacency matrix, a data frame of edges or the path of a file; see
#' [as_coterie_graph()]. Loops are dropped and repeated edges merged. Weights, direction and the two modes of a
#' bipartite graph are kept on request. For a graph that is larger than memory, or to share the work among machines, see
#' [write_graph_store()].
#'
#' @section Seeds and threads:
#' All randomness comes from R's generator, so [set.seed()] fixes a result, whatever the number of threads.
#'
#' `threads = NULL` takes the option `coterie.threads`, or else the cores that `parallelly::availableCores()` would
#' allow. That is the least of the machine's cores, a container's quota, the grant of Slurm, PBS, Grid Engine or LSF,
#' and the option `mc.cores`, which is 1 inside a future. Under `R CMD check` at most 2 threads are used.
#'
#' @section Options:
#' * `coterie.threads`: the default number of threads.
#' * `coterie.progress`: `FALSE` hides the progress bar, which appears after two seconds.
#' * `coterie.simd`: `FALSE` turns off the processor's AVX2 instructions.
#' * `coterie.memory`: the most bytes that a call may need. One that would need more is refused, with an estimate. The
#'   default is the least of the machine's memory and the limits set by `ulimit`, Slurm, a container or systemd; on
#'   Windows there is none. An argument `memory` is lowered to this limit.
#'
#' @section Errors, warnings and messages:
#' They have the classes `coterie_error`, `coterie_warning` and `coterie_message`, so [tryCatch()] can tell them from
#' others.
#'
#' @section Limits:
#' * A graph has at most 2,147,483,647 nodes.
#' * [cluster_auto()], [cluster_multilevel()], [cluster_overlapping()] and [cluster_over_time()] find any number of
#'   communities. So does [cluster_consensus()] of such fits. The other methods, and a search for blocks, find at most
#'   1,000.
#' * [cluster_bp()] takes fewer than 2^31 edges. The exact [cluster_distance()] needs a byte for each pair of nodes.
#' * [read_network()] reads edge lists of any size, and other formats up to 1 GB and 256 levels of nesting. A line of a
#'   file has at most 16 MB.
#'
#' @concept community detection
#' @examples
#' set.seed(1)
#' karate <- igraph::make_graph("Zachary")
#' fit <- cluster_auto(karate)
#' augment(fit)
#' plot(fit, karate)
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
