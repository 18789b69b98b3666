# On a slow machine a progress bar would break the tests that expect silence.
withr::local_options(coterie.progress = FALSE, .local_envir = teardown_env())
