people <- data.frame(name = c("ann", "bo", "cy", "di", "ed", "flo"), age = c(30, 41, 52, 23, 34, 45))
friends <- igraph::graph_from_data_frame(
  data.frame(people$name[c(1, 1, 2, 3, 4, 4, 5)], people$name[c(2, 3, 3, 4, 5, 6, 6)]), FALSE, people
)
fit <- fit_with(friends, c(1, 1, 1, 2, 2, 2))
clusters <- function(data) as.integer(augment(fit, data = data)$.cluster)

test_that("a graph's vertex attributes come beside the labels, in the graph's order", {
  found <- augment(fit, data = igraph::permute(friends, 6:1))
  expect_named(found, c("node", "name", "age", "degree", ".cluster", ".probability", ".informed"))
  expect_identical(found$age, rev(people$age))
  expect_identical(found[names(augment(fit))], augment(fit)[6:1, ])
  expect_identical(augment(fit, data = as_coterie_graph(friends)), augment(fit))
  expect_identical(clusters(igraph::make_ring(6)), fit$membership)
  skip_if_not_installed("network")
  net <- network::network.initialize(6)
  net <- network::set.vertex.attribute(net, "vertex.names", rev(people$name))
  expect_identical(clusters(net), rev(fit$membership))
})

test_that("a table is matched by its column of names, by its row names, or else by position", {
  turned <- people[6:1, ]
  expect_identical(clusters(turned), rev(fit$membership))
  expect_identical(clusters(data.frame(age = turned$age, who = factor(turned$name))), rev(fit$membership))
  expect_identical(clusters(data.frame(id = 1:6, who = turned$name)), rev(fit$membership))
  expect_identical(clusters(data.frame(age = turned$age, row.names = turned$name)), rev(fit$membership))
  expect_identical(clusters(turned["age"]), fit$membership)
  expect_identical(clusters(data.frame(name = c("flo", "gus", NA, "flo", "ann"))), c(2L, NA, NA, 2L, 1L))
  expect_identical(clusters(people[0, ]), integer())
  expect_refusal(clusters(data.frame(age = 1:5)), "`data` has 5 nodes, but the fit has 6")
  expect_refusal(clusters(data.frame(name = toupper(people$name))), "Its first is \"ANN\", and the fit's is \"ann\"")
  expect_refusal(clusters(1:6), "`data` must be")
})

test_that("numbers are taken for names only in a column that says so, or that holds the fit's", {
  unnamed <- fit_with(igraph::make_ring(6), c(1, 1, 1, 2, 2, 2))
  expect_identical(as.integer(augment(unnamed, data = data.frame(rank = 6:1))$.cluster), unnamed$membership)
  expect_identical(as.integer(augment(unnamed, data = data.frame(node = 6:1))$.cluster), rev(unnamed$membership))
  expect_identical(as.integer(augment(unnamed, data = people)$.cluster), unnamed$membership)
})

test_that("no column of the data is lost, but an earlier fit's give way", {
  found <- augment(fit, data = cbind(people, degree = "PhD", .cluster = 0))
  expect_identical(found$degree, rep("PhD", 6))
  expect_identical(found$.degree, fit$degree)
  expect_identical(found$.cluster, augment(fit)$.cluster)
})

test_that("two modes that share their ids are told apart", {
  edges <- data.frame(c(1, 1, 2, 2, 3), c(1, 2, 1, 2, 3))
  both <- with_seed(1, cluster_auto(edges, bipartite = TRUE))
  found <- augment(both, data = data.frame(id = c(3, 3), mode = c("column", "row")))
  expect_identical(as.character(found$.mode), c("column", "row"))
  expect_identical(augment(both, data = as_coterie_graph(edges, bipartite = TRUE)), augment(both))
  expect_refusal(augment(both, data = data.frame(id = 1:3)), "share some ids")
})
