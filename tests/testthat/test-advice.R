# Whatever argument a message tells the user to give, the function that they called must accept.
namespace <- asNamespace("coterie")
exported <- c(getNamespaceExports("coterie"), getNamespaceInfo("coterie", "S3methods")[, 3])
entries <- mget(intersect(exported, names(namespace)), namespace)

# Every string in some code, named "hint" if it is in an argument or a function of that name.
strings_in <- function(code, role = "text") {
  if (is.character(code)) {
    return(stats::setNames(code, rep(role, length(code))))
  }
  if (!is.call(code)) {
    return(NULL)
  }
  parts <- as.list(code)
  names <- rlang::names2(parts)
  assigned <- identical(parts[[1]], quote(`<-`)) && grepl("hint", deparse1(parts[[2]]))
  last <- identical(parts[[1]], quote(check_memory)) & seq_along(parts) == 4
  roles <- ifelse(assigned | last | grepl("^hint", names), "hint", role)
  unlist(unname(Map(function(part, role) if (!missing(part)) strings_in(part, role), parts, roles)))
}

functions <- Filter(is.function, as.list(namespace))
strings <- Map(functions, names(functions), f = function(f, name) {
  strings_in(body(f), if (grepl("hint", name)) "hint" else "text")
})

# The names of all the package's functions that one of them can lead to.
reached_from <- function(names) {
  used <- unlist(lapply(functions[names], function(f) all.names(body(f))))
  methods <- names(functions)[sub("[.].*", "", names(functions)) %in% intersect(names, "as_coterie_graph")]
  # The hints' own check mentions the tidygraph verb, and calls nothing in it.
  more <- union(names, setdiff(intersect(c(used, methods), names(functions)), "with_advice"))
  if (length(more) == length(names)) names else reached_from(more)
}

test_that("outside the hints, which are checked as they are shown, no function leads to an order that it refuses", {
  skip_on_cran()
  # These pass their dots on to the function that gives the order.
  for (name in setdiff(names(entries), c("group_coterie", "cluster_consensus", "as_coterie_graph"))) {
    texts <- unlist(unname(strings[reached_from(name)]))
    texts <- texts[names(texts) != "hint"]
    orders <- grep("\\b([Gg]ive|[Uu]se|[Ss]ay|Add|Raise|Lower|Change|Set|Leave out)\\b.*`", texts, value = TRUE)
    advised <- as.character(unlist(lapply(orders, advised_arguments)))
    accepted <- c(reading_arguments, names(formals(entries[[name]])))
    expect_identical(setdiff(advised, accepted), character(), label = name)
  }
  expect_true(all(c("read_ucinet", "check_memory") %in% reached_from("cluster_spar")))
})

test_that("every argument in a hint is one of some function", {
  texts <- unlist(unname(strings))
  advised <- unique(unlist(lapply(texts[names(texts) == "hint"], advised_arguments)))
  expect_gt(length(advised), 20)
  expect_identical(setdiff(advised, unlist(lapply(entries, function(f) names(formals(f))))), character())
})

fit <- with_seed(1, cluster_pl(karate(), 2))
apart <- c("cluster_spar_tree", "cluster_over_time")
takers <- c(
  sapply(setdiff(grep("^cluster_", names(entries), value = TRUE), apart), function(name) {
    function(x, ...) get(name)(x, 2, ...)
  }),
  list(
    cluster_spar_tree = cluster_spar_tree, estimate_k = estimate_k, estimate_growth = estimate_growth,
    find_roots = find_roots, as_coterie_graph = as_coterie_graph,
    multilevel_k = function(x, ...) estimate_k(x, ..., method = "multilevel"),
    score_labels = function(x, ...) score_labels(x, karate_clubs(), ...),
    test_fit = function(x, ...) test_fit(fit, x, ...), predict_edges = function(x, ...) predict_edges(fit, x, ...),
    predict = function(x, ...) predict(fit, x, ...), plot = function(x, ...) plot(fit, x, ...),
    cluster_over_time = function(x, ...) cluster_over_time(list(x), 2, ...)$snapshots[[1]],
    update = function(x, ...) update(fit, x, ...),
    write_graph_store = function(x, ...) write_graph_store(x, withr::local_tempfile(), ...)
  )
)

# The text of all that a call says.
all_said <- function(code) {
  said <- character()
  note <- function(condition) said <<- c(said, conditionMessage(condition))
  suppressWarnings(suppressMessages(tryCatch(withCallingHandlers(code, warning = note, message = note), error = note)))
  said
}

test_that("every function that takes a graph reads it as it is told", {
  takes_graph <- vapply(entries, function(f) "threads" %in% names(formals(f)) && "x" %in% names(formals(f)), logical(1))
  expect_true(all(sub("[.].*", "", names(which(takes_graph))) %in% names(takers)))
  withr::local_pdf(NULL)
  table <- data.frame(x = "same", y = "too", igraph::as_edgelist(karate()))
  path <- write_bytes(paste0("! note\n", paste0("a:b:", c("u", table$X1), ":", c("v", table$X2), "\n", collapse = "")))
  outcome <- function(take, ...) {
    value <- with_seed(1, quietly(take(...)))
    if (is_store(value)) value$totals else if (inherits(value, "coterie_fit")) value$membership else value
  }
  for (name in names(takers)) {
    expected <- outcome(takers[[name]], table[3:4])
    expect_equal(outcome(takers[[name]], table, from = "X1", to = "X2"), expected, label = name)
    read <- outcome(
      takers[[name]], path, format = "edges", header = TRUE, from = 3, to = "v", sep = ":", comment = "!",
      encoding = "latin1", bipartite = FALSE
    )
    expect_equal(read, expected, label = name)
  }
  expect_refusal(cluster_auto(karate(), from = 1), "is for a table or a file")
  expect_refusal(cluster_auto(table, form = 1), "no argument `form`")
})

test_that("no function advises an argument that it refuses", {
  skip_on_cran()
  withr::local_pdf(NULL)
  set.seed(1)
  weighted <- igraph::set_edge_attr(igraph::make_graph(t(igraph::as_edgelist(karate()))), "weight", value = runif(78))
  files <- c(
    "a,b\nc,d\n", "a\nb\n", "a b c\nb c\nc a d e\n", "from,to\na,#b\n#b,c\n", "% bip\n1 1\n1 2\n",
    "a,\xe9\n\xc3\xa9,a\n"
  )
  inputs <- c(
    list(
      weighted, igraph::as_data_frame(weighted), data.frame(u = 1:3, v = 2:4, z = "x"), matrix(1, 5, 3), faithful,
      as.data.frame(matrix(rpois(200, 1), 20)), igraph::make_full_bipartite_graph(4, 5), table(1:3, 2:4),
      igraph::make_empty_graph(4, FALSE), igraph::make_ring(300)
    ),
    lapply(files, function(text) {
      path <- withr::local_tempfile(.local_envir = teardown_env())
      writeBin(charToRaw(text), path)
      path
    })
  )
  checked <- 0
  for (name in names(takers)) {
    said <- c(
      unlist(lapply(inputs, function(x) all_said(takers[[name]](x)))),
      withr::with_options(list(coterie.memory = 2000), all_said(takers[[name]](karate())))
    )
    # A sentence that names another function may name that one's arguments.
    said <- grep("to `[a-z_]+\\(\\)`", unlist(strsplit(said, "\n")), value = TRUE, invert = TRUE)
    for (argument in setdiff(unlist(lapply(said, advised_arguments)), c("x", "fit", "newdata", "labels", "type"))) {
      refusal <- all_said(do.call(takers[[name]], c(list(NULL), stats::setNames(list(NULL), argument))))
      expect_false(any(grepl("There is no argument", refusal)), label = paste(name, argument))
      checked <- checked + 1
    }
  }
  expect_gt(checked, 100)
})

test_that("a hint is kept where it can be followed, and left out elsewhere", {
  withr::local_options(coterie.memory = 1000)
  expect_match(all_said(cluster_spectral(karate(), 2)), "Use a smaller `k`")
  expect_match(all_said(estimate_k(karate())), "needs about [^`]*$")
  expect_true(can_follow("Give `k` to `cluster_predictive()`.", list(estimate_k)))
  expect_false(can_follow("Use `solver = \"block\"`.", list(cluster_pl)))
})
