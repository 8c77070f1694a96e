library(testthat)
library(renyistats)

# CRAN's machines lack the Python side. The project's own test command checks that these did run.
if (renyistats_available()) test_check("renyistats", stop_on_warning = TRUE)
