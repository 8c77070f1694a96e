library(testthat)
library(renyistats)

test_check("renyistats", stop_on_warning = TRUE)
