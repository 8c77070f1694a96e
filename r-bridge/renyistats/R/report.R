#' Write a report on a table
#'
#' Writes one self-contained HTML page for a reader who is not a statistician. It says what the data
#' look like, whether groups explain them, which distribution fits and where that fails, and gives
#' its quantiles or losses. Prices are turned into log returns. What was assumed is listed at the
#' end of the page, in place of warnings. It needs matplotlib on the Python side.
#'
#' @inheritParams shared-arguments
#' @param x A data frame, matrix, vector or time series. Numbers are described, and factors, text
#'   and logicals are tried as groups. Dates come from the series, from a column of dates, or from
#'   a column named `year`.
#' @param path The file to write, ending in `.html`.
#' @param by The name of a column, a formula such as `~species`, or a label for each row, to report
#'   by. `NULL` takes the categorical column that explains the data best, if any does. `FALSE` keeps
#'   the rows together.
#' @param rng A seed. With `NULL`, every call gives the same page.
#' @return `path`, invisibly.
#' @seealso [compare_laws()] and [fit_distribution()], to take the same steps yourself.
#' @examplesIf renyistats_available()
#' \dontrun{
#' report(iris, "iris.html")
#' }
#' @export
report <- function(x, path, by = NULL, n_resamples = "auto", exact = FALSE, serial = NULL,
                   rng = NULL, nan_policy = "omit", ties = "auto", step = NULL, n_jobs = NULL) {
  title <- if (is.name(substitute(x))) deparse(substitute(x)) else ""
  if (inherits(x, series_classes) && is.null(serial)) serial <- TRUE
  x <- with_dates_as_text(x, if (nzchar(title)) title else "x")
  forward("report", more = list(.title = title))
  invisible(path)
}

# Dates reach Python as text in ISO's form, and the times of a ts as years. A series without
# names for its columns is called `name`.
with_dates_as_text <- function(x, name) {
  if (inherits(x, series_classes)) {
    times <- stats::time(x)
    is_named <- !is.null(colnames(x))
    x <- as.data.frame(without_time(x))
    if (ncol(x) == 1 && !is_named) names(x) <- name
    if (inherits(times, c("Date", "POSIXt"))) {
      x$date <- times
    } else if (all(as.numeric(times) >= 1000 & as.numeric(times) <= 2200)) {
      x$year <- as.numeric(times)
    }
  }
  if (!is.data.frame(x)) {
    return(x)
  }
  x[] <- lapply(x, function(column) {
    if (inherits(column, "POSIXt")) {
      format(as.POSIXct(column) + 5e-7, "%Y-%m-%d %H:%M:%OS6%z") # which truncates
    } else if (inherits(column, "Date")) {
      format(column, "%Y-%m-%d")
    } else if (inherits(column, "difftime")) {
      as.numeric(column)
    } else {
      column
    }
  })
  x
}
