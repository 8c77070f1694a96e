# Installs the R package into the user's own library, and then its Python side. Run from a clone.
library <- strsplit(Sys.getenv("R_LIBS_USER"), .Platform$path.sep, fixed = TRUE)[[1]][1]
dir.create(library, recursive = TRUE, showWarnings = FALSE)
.libPaths(c(library, .libPaths()))
if (!requireNamespace("reticulate", quietly = TRUE)) {
  install.packages("reticulate", library, repos = "https://cloud.r-project.org")
}
status <- tools::Rcmd(c("INSTALL", shQuote(paste0("--library=", .libPaths()[1])), "r-bridge/renyistats"))
if (status != 0) quit(status = status)
renyistats::install_renyistats(".")
