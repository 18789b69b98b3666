# The cores and the memory that a job may take: what the machine, a container, a scheduler and an enclosing future all
# allow. The rules for cores are those of `parallelly::availableCores()`. That function is not called, because it takes
# longer than a small fit.

#' The number of threads to use
#' @param threads A count or `NULL`, as the user gave it.
#' @noRd
resolve_threads <- function(threads) {
  threads <- check_count(threads, null = TRUE) %||%
    check_count(getOption("coterie.threads"), null = TRUE, arg = "options(coterie.threads)") %||%
    allowed_cores()
  limited <- tolower(Sys.getenv("_R_CHECK_LIMIT_CORES_"))
  checking <- !limited %in% c("", "false") || nzchar(Sys.getenv("_R_CHECK_PACKAGE_NAME_"))
  min(threads, if (checking) 2L else 256L)
}

#' The cores that this session may use
#' @param machine A count: the cores that the process may run on.
#' @param root A string to put before the paths of the control groups.
#' @noRd
allowed_cores <- function(machine = usable_cores_cpp(), root = "") {
  custom <- getOption("parallelly.availableCores.custom")
  # future sets `mc.cores` to 1 in its workers, and there 0 means 1 too.
  granted <- c(
    scheduler_cores(), first_number(getOption("mc.cores"), Sys.getenv("MC_CORES"), least = 0),
    first_number(Sys.getenv("BIOCPARALLEL_WORKER_NUMBER")), if (is.function(custom)) first_number(custom()),
    if (isTRUE(as.logical(Sys.getenv("IS_BIOC_BUILD_MACHINE")))) 4
  )
  quota <- quota_cores(root)
  # A site sets the fallback for sessions that nothing else limits, such as those on a login node.
  if (length(granted) == 0 && quota >= machine) granted <- parallelly_setting("fallback")
  cores <- min(min(machine, quota, granted) - (parallelly_setting("omit") %||% 0), parallelly_setting("max"))
  as.integer(max(cores, 1))
}

# What was last read of the control groups, and when.
last_limits <- new.env()

#' The `cores` and the `memory` that the control groups allow
#'
#' Reading them takes as long as a small fit, so the answer is kept for a second.
#' @inheritParams allowed_cores
#' @noRd
control_group_limits <- function(root) {
  key <- list(root, Sys.getpid(), floor(elapsed_seconds()))
  if (!identical(last_limits$key, key)) list2env(c(control_groups_cpp(root), list(key = key)), last_limits)
  mget(c("cores", "memory"), last_limits)
}

#' A container's quota of processor time as the nearest whole number of cores, or `Inf`
#' @inheritParams allowed_cores
#' @noRd
quota_cores <- function(root = "") {
  max(floor(control_group_limits(root)$cores + 0.5), 1)
}

#' The cores that Slurm, PBS, Grid Engine, LSF or Fujitsu's scheduler grants to this task, or `NULL` outside them
#' @noRd
scheduler_cores <- function() {
  from <- function(...) first_number(Sys.getenv(c(...)))
  several_nodes <- isTRUE(from("SLURM_JOB_NUM_NODES", "SLURM_NNODES") > 1)
  # The tasks on each node are written as in "4(x2),3".
  on_node <- if (several_nodes) sub("[(,].*", "", Sys.getenv("SLURM_TASKS_PER_NODE"))
  grants <- c(
    first_number(Sys.getenv("SLURM_CPUS_PER_TASK"), on_node, Sys.getenv("SLURM_CPUS_ON_NODE")),
    from("PBS_NUM_PPN", "NCPUS"), from("NSLOTS"), from("LSB_DJOB_NUMPROC"), from("PJM_VNODE_CORE", "PJM_PROC_BY_NODE")
  )
  if (length(grants) > 0) min(grants)
}

#' One of parallelly's settings for the number of cores, from its option or its environment variable; or `NULL`
#' @param name A string: the last word of the setting's name.
#' @noRd
parallelly_setting <- function(name) {
  first_number(
    getOption(paste0("parallelly.availableCores.", name)),
    Sys.getenv(paste0("R_PARALLELLY_AVAILABLECORES_", toupper(name)))
  )
}

#' The first of some settings that is a usable number, or `NULL` if none is
#' @param ... Vectors of any type, or `NULL`.
#' @param least A number: the lowest value that is usable.
#' @noRd
first_number <- function(..., least = 1) {
  text <- as.character(unlist(list(...)))
  if (!any(nzchar(text))) {
    return(NULL)
  }
  numbers <- as.numeric(text[grepl(number_pattern, text, perl = TRUE, useBytes = TRUE)])
  if (any(numbers >= least)) numbers[numbers >= least][1]
}

#' The pools of cores that this process draws on
#'
#' They are the processors that it may run on, the quota of its control group, and the grant of its scheduler's task.
#' @return A numeric vector with the size of each. Processes that share a pool give it the same name.
#' @noRd
core_pools <- function() {
  own_lines <- function(path) if (file.exists(path)) readLines(path, warn = FALSE)
  task <- c(
    "SLURM_JOB_ID", "PBS_JOBID", "JOB_ID", "SGE_TASK_ID", "LSB_JOBID", "LSB_JOBINDEX", "PJM_JOBID",
    if (nzchar(Sys.getenv("SLURM_CPUS_PER_TASK"))) c("SLURM_STEP_ID", "SLURM_PROCID")
  )
  owners <- list(
    c("processors", grep("^Cpus_allowed_list", own_lines("/proc/self/status"), value = TRUE)),
    c("quota", own_lines("/proc/self/cgroup")), c("task", Sys.getenv(task))
  )
  stats::setNames(
    c(usable_cores_cpp(), quota_cores(), scheduler_cores() %||% Inf),
    paste(Sys.info()[["nodename"]], vapply(owners, paste, character(1), collapse = " "))
  )
}

#' The bytes that a job may take
#' @inheritParams allowed_cores
#' @noRd
memory_limit <- function(root = "") {
  check_number(getOption("coterie.memory"), null = TRUE, arg = "options(coterie.memory)") %||%
    min(usable_memory_cpp(), control_group_limits(root)$memory, scheduler_memory())
}

#' The bytes that Slurm grants to this job on this node, or `Inf`. Some sites enforce that without a control group.
#' @noRd
scheduler_memory <- function() {
  from <- function(name) first_number(Sys.getenv(name))
  2^20 * c(from("SLURM_MEM_PER_NODE"), from("SLURM_MEM_PER_CPU") * from("SLURM_CPUS_ON_NODE"), Inf)[1]
}

#' Refuse, before it starts, a job that cannot fit
#' @param bytes A number: the job's estimated need.
#' @param job A string that starts a sentence.
#' @param hint A string: the remedy.
#' @noRd
check_memory <- function(bytes, job, hint) {
  limit <- memory_limit()
  if (bytes > limit) {
    abort_coterie(
      job, " needs about ", format_bytes(bytes), " of memory, and the limit is ",
      format_bytes(limit), ".",
      hint = hint
    )
  }
}

#' Bytes as "1.2 GB"
#' @param bytes A number.
#' @noRd
format_bytes <- function(bytes) {
  format(structure(signif(bytes, 3), class = "object_size"), units = "auto", standard = "SI")
}
