# On a slow machine a progress bar would break the tests that expect silence.
withr::local_options(coterie.progress = FALSE, .local_envir = teardown_env())
# The tests raise thousands of errors on purpose, and rlang's backtraces would take a fifth of the readers' time.
withr::local_options(`rlang:::disable_trace_capture` = TRUE, .local_envir = teardown_env())
