# Installs the R package into the user's own library, and then its Python side. Run from a clone.
# The vignettes come last, as they need the Python side. VIGNETTES=no skips them.
library <- strsplit(Sys.getenv("R_LIBS_USER"), .Platform$path.sep, fixed = TRUE)[[1]][1]
dir.create(library, recursive = TRUE, showWarnings = FALSE)
.libPaths(c(library, .libPaths()))
if (!requireNamespace("reticulate", quietly = TRUE)) {
  install.packages("reticulate", library, repos = "https://cloud.r-project.org")
}
install <- function(path) {
  tools::Rcmd(c("INSTALL", shQuote(c(paste0("--library=", .libPaths()[1]), path))))
}
package <- normalizePath("r-bridge/renyistats")
status <- install(package)
if (status != 0) quit(status = status)
renyistats::install_renyistats(".")

# The package works without its vignettes, so nothing is installed for them and they may fail.
if (Sys.getenv("VIGNETTES") == "no") quit()
needed <- c("knitr", "markdown", "MASS", "survival")
absent <- setdiff(needed, .packages(all.available = TRUE))
if (length(absent) > 0) {
  message("For the vignettes, install the R packages ", toString(absent), " and run this again.")
  quit()
}
message("Building the vignettes, which takes about a minute.")
setwd(tempdir())
if (tools::Rcmd(c("build", shQuote(package))) != 0 || install(Sys.glob("renyistats_*.tar.gz")) != 0) {
  message("The vignettes could not be built. The package is installed without them.")
}
