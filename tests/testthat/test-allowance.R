# A made-up tree of control groups: a list of files, each with its text.
local_tree <- function(files, envir = parent.frame()) {
  root <- withr::local_tempdir(.local_envir = envir)
  for (path in names(files)) {
    dir.create(dirname(file.path(root, path)), showWarnings = FALSE, recursive = TRUE)
    writeLines(files[[path]], file.path(root, path))
  }
  root
}

# A session that no scheduler has started, with only the given variables.
local_scheduler <- function(..., envir = parent.frame()) {
  pattern <- "^(SLURM_|PBS_|NCPUS|NSLOTS|LSB_|PJM_|MC_CORES|BIOCPARALLEL_|IS_BIOC|R_PARALLELLY_|_R_CHECK_)"
  set <- grep(pattern, names(Sys.getenv()), value = TRUE)
  withr::local_envvar(c(stats::setNames(rep(NA, length(set)), set), ...), .local_envir = envir)
  withr::local_options(mc.cores = NULL, coterie.threads = NULL, coterie.memory = NULL, .local_envir = envir)
}

limits_of <- function(...) {
  root <- local_tree(list(...))
  unlist(control_group_limits(root)[c("memory", "cores")], use.names = FALSE)
}

test_that("the least limit from the process's control group upward holds, under version 2", {
  expect_identical(limits_of(
    "proc/self/cgroup" = "0::/slurm/job 7/step:0", "sys/fs/cgroup/slurm/memory.max" = "9000",
    "sys/fs/cgroup/slurm/job 7/memory.max" = "4000", "sys/fs/cgroup/slurm/job 7/step:0/memory.max" = "max",
    "sys/fs/cgroup/slurm/job 8/memory.max" = "10", "sys/fs/cgroup/slurm/cpu.max" = "250000 100000",
    "sys/fs/cgroup/slurm/job 7/cpu.max" = "max 100000"
  ), c(4000, 2.5))
  for (own in c("0::/", "0::/../other", "0::/not/mounted", "", "nonsense")) {
    expect_identical(limits_of("proc/self/cgroup" = own, "sys/fs/cgroup/memory.max" = "5000"), c(5000, Inf))
  }
  expect_identical(limits_of("sys/fs/cgroup/memory.max" = "", "sys/fs/cgroup/cpu.max" = "5 0"), c(Inf, Inf))
})

test_that("it holds under version 1 too, wherever the groups are mounted", {
  expect_identical(limits_of(
    "proc/self/cgroup" = c("5:cpuset:/x", "4:memory:/docker/abc/job", "2:cpuacct,cpu:/docker/abc", "0::/docker/abc"),
    "proc/self/mountinfo" = c(
      "30 25 0:26 / /groups/set rw - cgroup cgroup rw,cpuset",
      "31 25 0:27 /docker/abc /groups/mem rw shared:9 - cgroup cgroup rw,memory",
      "32 25 0:28 /docker/abc /groups/cpu,cpuacct rw - cgroup cgroup rw,cpu,cpuacct"
    ),
    "groups/mem/memory.limit_in_bytes" = "9223372036854771712", "groups/mem/job/memory.limit_in_bytes" = "3000",
    "groups/cpu,cpuacct/cpu.cfs_quota_us" = "50000", "groups/cpu,cpuacct/cpu.cfs_period_us" = "100000"
  ), c(3000, 0.5))
  expect_identical(limits_of(
    "proc/self/cgroup" = c("4:memory:/a/b", "1:cpu:/a"), "sys/fs/cgroup/memory/a/memory.limit_in_bytes" = "7000",
    "sys/fs/cgroup/cpu/a/cpu.cfs_quota_us" = "-1", "sys/fs/cgroup/cpu/a/cpu.cfs_period_us" = "100000"
  ), c(7000, Inf))
})

test_that("a quota is rounded to whole cores, and a job keeps to the memory of its group and of Slurm", {
  local_scheduler()
  for (case in list(c(10, 1), c(149, 1), c(150, 2), c(400, 4), c(9000, 16))) {
    root <- local_tree(list("sys/fs/cgroup/cpu.max" = paste(case[1], 100)))
    expect_identical(allowed_cores(16, root), as.integer(case[2]))
  }
  expect_identical(memory_limit(local_tree(list("sys/fs/cgroup/memory.max" = "5000"))), 5000)
  withr::with_envvar(c(SLURM_MEM_PER_CPU = 10, SLURM_CPUS_ON_NODE = 3), expect_identical(memory_limit(), 30 * 2^20))
  withr::with_envvar(c(SLURM_MEM_PER_NODE = 0), expect_gt(memory_limit(), 1e8))
  withr::local_envvar(SLURM_MEM_PER_NODE = 100)
  expect_refusal(sample_blocks(1e5, 0.5), "the limit is 105 MB")
})

grants <- list(
  list(16), list(1, SLURM_CPUS_PER_TASK = 1, SLURM_CPUS_ON_NODE = 8), list(8, SLURM_CPUS_ON_NODE = 8),
  list(3, SLURM_JOB_NUM_NODES = 3, SLURM_TASKS_PER_NODE = "3(x2),1"), list(5, NSLOTS = 5), list(16, NSLOTS = 64),
  list(6, PBS_NUM_PPN = 6, NCPUS = 2), list(2, NCPUS = 2), list(7, LSB_DJOB_NUMPROC = 7), list(4, PJM_VNODE_CORE = 4),
  list(3, NSLOTS = 5, MC_CORES = 3), list(2, BIOCPARALLEL_WORKER_NUMBER = 2), list(16, OMP_NUM_THREADS = 1),
  list(2, R_PARALLELLY_AVAILABLECORES_FALLBACK = 2), list(5, R_PARALLELLY_AVAILABLECORES_FALLBACK = 2, NSLOTS = 5),
  list(15, R_PARALLELLY_AVAILABLECORES_OMIT = 1)
)

test_that("the default keeps to what a scheduler grants", {
  for (grant in c(grants, list(list(16, NSLOTS = "many", SLURM_CPUS_PER_TASK = 0)))) {
    local({
      local_scheduler(unlist(grant[-1]))
      expect_identical(allowed_cores(16, tempfile()), as.integer(grant[[1]]), label = toString(names(grant)))
    })
  }
  local_scheduler(SLURM_CPUS_PER_TASK = 1)
  expect_identical(c(resolve_threads(NULL), resolve_threads(2)), 1:2)
})

test_that("parallelly allows the same on a machine of 16 cores", {
  skip_on_cran()
  skip_if_not_installed("parallelly")
  # It remembers what it has read, so each case needs a process. The methods left out ask the real machine.
  for (grant in grants) {
    local({
      local_scheduler(unlist(grant[-1]), R_PARALLELLY_AVAILABLECORES_SYSTEM = 16)
      allowed <- callr::r(function() {
        loadNamespace("parallel")
        methods <- eval(formals(parallelly::availableCores)$methods, asNamespace("parallelly"))
        parallelly::availableCores(methods = grep("^(nproc|cgroups|/proc)", methods, value = TRUE, invert = TRUE))
      })
      expect_equal(unname(allowed), grant[[1]], label = toString(names(grant)))
    })
  }
})

test_that("inside a future, the default is one thread", {
  skip_on_cran()
  skip_if_not_installed("future")
  local_scheduler(R_LIBS = paste(.libPaths(), collapse = .Platform$path.sep))
  withr::defer(future::plan(future::sequential))
  future::plan(future::multisession, workers = I(1))
  expect_identical(future::value(future::future(asNamespace("coterie")$resolve_threads(NULL))), 1L)
})

test_that("workers share only the cores that they have in common", {
  local_scheduler()
  pools <- function(...) withr::with_envvar(c(SLURM_JOB_ID = 7, ...), replace(core_pools(), 1:2, c(16, Inf)))
  threads <- function(own, others, session = list(), alone = FALSE) {
    worker_threads(list(peers = names(c(own, others)), session = session, alone = alone), own)
  }
  task <- function(rank, cores = 2) pools(SLURM_CPUS_PER_TASK = cores, SLURM_STEP_ID = 0, SLURM_PROCID = rank)
  expect_equal(threads(task(0), task(1)), 2)
  expect_equal(threads(task(0), task(1), alone = TRUE), 2)
  expect_equal(threads(task(0, 4), task(0, 4)), 2)
  expect_equal(threads(task(0, 4), task(0, 4), alone = TRUE), 4)
  expect_equal(threads(task(0, 16), task(1, 16)), 8)
  expect_equal(threads(pools(), rep(pools(), 3)), 4)
  expect_equal(threads(pools(), pools(), session = list(pools = names(pools()), cores = 6)), 3)
  withr::local_options(mc.cores = 1)
  expect_equal(threads(task(0), NULL), 2)
})

test_that("the Slurm template writes its numbers in digits", {
  template <- readLines(system.file("slurm.tmpl", package = "coterie"))
  code <- sub(".*<%= (.*resources.*) %>", "\\1", grep("resources", template, value = TRUE))
  resources <- list(cores = 2, megabytes = 1e5, minutes = 1e5)
  written <- vapply(code, function(text) utils::capture.output(cat(eval(str2lang(text)))), character(1))
  expect_identical(unname(written), c("2", "100000", "100000"))
})
