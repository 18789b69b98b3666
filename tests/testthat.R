library(testthat)
library(coterie)

test_check("coterie")
