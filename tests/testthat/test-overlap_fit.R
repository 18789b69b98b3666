g <- withr::with_seed(1, sample_overlapping(200, 4, overlap = 0.3, mean_degree = 24))
g <- igraph::set_vertex_attr(g, "name", value = paste0("v", 1:200))
fit <- withr::with_seed(1, cluster_overlapping(g))
members <- tidy(fit, "members")

test_that("the tidiers and the lists of members agree with each other and with the graph", {
  expect_named(members, c("node", "cluster", "share"))
  sets <- split(members$node, members$cluster)
  expect_identical(as.list(fit), sets)
  expect_identical(fit[[2]], sets[[2]])
  expect_identical(fit[2:3], sets[2:3])
  nodes <- augment(fit)
  by_node <- split(members, factor(members$node, nodes$node))
  each <- function(f) unname(vapply(by_node, f, double(1)))
  expect_equal(each(function(own) sum(own$share)), rep(1, 200))
  expect_equal(nodes$.memberships, each(nrow))
  expect_equal(nodes$.share, each(function(own) max(own$share)))
  expect_equal(as.vector(membership(fit)), each(function(own) as.double(own$cluster[which.max(own$share)])))
  expect_false(is.unsorted(-tabulate(membership(fit))))

  communities <- tidy(fit)
  volumes <- unname(vapply(sets, function(own) sum(igraph::degree(g, own)), double(1)))
  inner <- unname(vapply(sets, function(own) 2 * igraph::ecount(igraph::induced_subgraph(g, own)), double(1)))
  expect_identical(communities$size, unname(lengths(sets)))
  expect_equal(communities$mean_degree, volumes / communities$size)
  expect_equal(communities$internal_share, inner / volumes)
  expect_equal(communities$shared, vapply(1:4, function(i) sum(sets[[i]] %in% unlist(sets[-i])), double(1)))
  overlaps <- tidy(fit, "overlaps")
  expect_identical(nrow(overlaps), 6L)
  expect_identical(overlaps$nodes, unname(lengths(Map(intersect, sets[overlaps$from], sets[overlaps$to]))))
  expect_equal(glance(fit)$modularity, igraph::modularity(g, membership(fit)))
  expect_output(print(fit), paste(sum(nodes$.memberships > 1), "nodes are in several"))
  expect_output(print(summary(fit)), "Most nodes in common")
})

test_that("a partition has members too, and no overlaps", {
  flat <- cluster_pl(g, 4)
  expect_identical(tidy(flat, "members")$cluster, augment(flat)$.cluster)
  expect_identical(nrow(tidy(flat, "overlaps")), 0L)
})

test_that("the probabilities of membership are right about as often as they say", {
  probs <- membership_probs(fit)
  expect_equal(unname(probs[cbind(1:200, membership(fit))]), augment(fit)$.probability)
  set.seed(1)
  faint <- planted_overlap(0.5, 0.35, 1000)
  found <- cluster_overlapping(faint, 20)
  truth <- unclass(table(planted_members(faint)[1:2]))
  probs <- membership_probs(found)
  right <- truth[, max.col(crossprod(probs, truth))]
  for (band in list(c(0.05, 0.5), c(0.5, 0.95), c(0.95, 1))) {
    within <- probs > band[1] & probs <= band[2]
    # They take the other nodes' memberships as true, for which a tenth is allowed.
    expect_lt(abs(mean(probs[within]) - mean(right[within])), 0.1)
  }
})

test_that("new nodes get one community, several or none", {
  alone <- lapply(as.list(fit), intersect, augment(fit)$node[augment(fit)$.memberships == 1])
  edges <- rbind(
    data.frame(from = "one", to = alone[[3]][1:12]),
    data.frame(from = "two", to = c(alone[[1]][1:12], alone[[2]][1:10])),
    data.frame(from = "lost", to = "one")
  )
  found <- predict(fit, edges)
  expect_identical(found$node, c("one", "two", "lost"))
  expect_identical(found$.memberships, c(1L, 2L, 0L))
  expect_identical(as.integer(found$.cluster), c(3L, 1L, 1L))
  expect_identical(found$.informed, c(TRUE, TRUE, FALSE))
  expect_identical(as.integer(predict(fit, edges, what = "members")$cluster), c(3L, 1L, 2L))
  expect_identical(predict(fit, edges[0, ]), found[0, ])
  expect_identical(nrow(predict(fit, g)), 0L)
  expect_warning(predict(fit, data.frame(from = "a", to = "b")), "no node of the fit", class = "coterie_warning")
})

test_that("what needs a block model refuses it, and what needs a partition takes the main communities", {
  for (use in list(coef, confint, logLik, nobs, simulate, function(x) predict_edges(x, g), function(x) update(x, g))) {
    expect_error(use(fit), "has no block model", class = "coterie_error")
  }
  expect_error(test_fit(fit, g), "no block model to test", class = "coterie_error")
  expect_error(cut_level(fit, 1), "has no levels", class = "coterie_error")
  set.seed(1)
  expect_identical(length(cluster_pl(g, 4, init = fit)), 4L)
  expect_identical(nmi(fit, membership(fit)), 1)
  named <- match_labels(fit, stats::setNames(letters[membership(fit)], names(membership(fit))))
  expect_identical(as.character(tidy(named, "members")$cluster), letters[members$cluster])
  expect_named(as.list(named), letters[1:4])
  sure <- which(lengths(igraph::V(g)$communities) == 1 & augment(fit)$.memberships == 1)
  expect_identical(misclustering(fit, cluster_consensus(g, 4, method = "overlapping", runs = 3), sure), 0)
  skip_if_not_installed("tidygraph")
  set.seed(1)
  grouped <- tidygraph::with_graph(tidygraph::as_tbl_graph(g), group_coterie(method = "overlapping"))
  expect_identical(misclustering(fit, grouped), 0)
})

test_that("a damaged fit is refused", {
  for (damage in list(list(entries = list(node = 999L)), list(prior = NULL), list(degrees = 1), list(entries = 1))) {
    broken <- set_fields(fit, overlap = utils::modifyList(fit$overlap, damage))
    expect_error(predict(broken, g), "damaged", class = "coterie_error")
    expect_error(tidy(broken), "damaged", class = "coterie_error")
  }
})

test_that("both pictures of the network draw each shared node as a pie of its shares", {
  shared <- members[members$node %in% members$node[duplicated(members$node)], ]
  turned <- igraph::permute(g, 200:1)
  pies <- node_defaults(fit, graph_to_draw(fit, turned), placed = TRUE)
  expect_setequal(igraph::V(turned)$name[pies$vertex.shape == "pie"], shared$node)
  own <- shared[shared$node == shared$node[1], ]
  vertex <- match(own$node[1], igraph::V(turned)$name)
  expect_identical(pies$vertex.pie[[vertex]], own$share[order(own$cluster)])
  expect_identical(pies$vertex.pie.color[[vertex]], network_colours[sort(own$cluster)])
  withr::local_pdf(NULL)
  expect_silent(plot(fit, turned))

  skip_if_not_installed("ggplot2")
  picture <- ggplot2::autoplot(fit, "network", graph = turned)
  slices <- Filter(function(layer) inherits(layer$geom, "GeomPolygon"), picture$layers)[[1]]$data
  centres <- slices[!duplicated(slices$slice), ]
  expect_identical(sort(picture$data$node[match(centres$x, picture$data$x)]), sort(shared$node))
  expect_silent(print(picture))
  bars <- ggplot2::autoplot(fit, "sizes")$data
  expect_identical(as.vector(rowsum(bars$nodes, bars$cluster)), tidy(fit)$size)
  for (type in c("blocks", "uncertainty")) expect_match(ggplot2::autoplot(fit, type)$labels$caption, "main community")
  for (type in c("embedding", "traces", "hierarchy", "k")) {
    expect_error(ggplot2::autoplot(fit, type), class = "coterie_error")
  }
})

test_that("a saved fit opens", {
  saved <- readRDS(test_path("fixtures", "overlapping-8.rds"))
  expect_identical(c(saved$format_version, fit$format_version), c(8L, 8L))
  expect_equal(onmi(saved, list(1:10, 10:19)), 1)
  expect_identical(as.integer(predict(saved, data.frame(from = 20, to = 1:6))$.cluster), saved$membership[1])
})
