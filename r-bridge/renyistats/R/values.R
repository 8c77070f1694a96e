series_classes <- c("ts", "zoo", "timeSeries")

# A value with attributes for Python: the `labels` of its rows, or its `title`.
marked <- function(value, ...) {
  structure(list(value = value, marks = list(...)), class = "renyistats_marked")
}

# Reduces a value to the few types that the Python side reads.
plain <- function(x) {
  state <- attr(x, "state", exact = TRUE)
  if (is.raw(state) && inherits(state, "state")) {
    state
  } else if (is.null(x)) {
    NULL
  } else if (is.function(x)) {
    structure(serialize(x, NULL), class = "function")
  } else if (is_model(x)) {
    describe_model(x)
  } else if (inherits(x, "renyistats_marked")) {
    value <- plain(x$value)
    attributes(value) <- c(attributes(value), x$marks)
    value
  } else if (inherits(x, series_classes)) {
    structure(plain(without_time(x)), series = TRUE)
  } else {
    plain_data(x)
  }
}

as_numbers <- function(x) {
  if (inherits(x, "integer64")) x <- from_integer64(x)
  if (inherits(x, "haven_labelled")) from_labelled(x) else x
}

plain_data <- function(x) {
  x <- as_numbers(x)
  if (inherits(x, "Surv")) {
    from_surv(x)
  } else if (inherits(x, c("Date", "POSIXt", "difftime"))) {
    structure(numeric(length(x)), class = "date")
  } else if (is.factor(x)) {
    structure(enc2utf8(as.character(x)), class = "labels")
  } else if (is.complex(x)) {
    structure(numeric(length(x)), class = "complex")
  } else if (is.data.frame(x) || (is.matrix(x) && !is.null(colnames(x)))) {
    plain_table(x)
  } else if (is.list(x)) {
    plain_list(x)
  } else {
    plain_vector(x)
  }
}

plain_list <- function(x) {
  if (is.call(x[["call"]]) || inherits(x, "aovlist")) {
    stop("a fitted ", class(x)[1], " is not one of the models that can be used; pass its residuals",
         call. = FALSE)
  }
  stats::setNames(lapply(x, plain), names(x))
}

plain_table <- function(x) {
  columns <- columns_of(x)
  names <- enc2utf8(make.unique(as.character(names(columns))))
  structure(lapply(unname(columns), plain), names = names, class = "data.frame")
}

# A named list of vectors, with any matrix or data frame inside flattened. data.frame() would
# take a column called row.names or check.rows for its own argument.
columns_of <- function(x) {
  names <- if (is.null(colnames(x))) seq_len(ncol(x)) else colnames(x)
  if (inherits(x, "integer64")) x <- from_integer64(x)
  parts <- lapply(seq_along(names), function(j) {
    column <- if (is.data.frame(x)) x[[j]] else unclass(x)[, j]
    if (length(dim(column)) != 2 || inherits(column, "Surv")) {
      return(stats::setNames(list(column), names[j]))
    }
    inner <- columns_of(column)
    dotted <- paste(names[j], names(inner), sep = ".")
    stats::setNames(inner, if (length(inner) == 1) names[j] else dotted)
  })
  unlist(parts, recursive = FALSE)
}

# bit64 keeps each integer in the bits of a double. They are read here without that package.
from_integer64 <- function(x) {
  bytes <- matrix(as.integer(writeBin(as.vector(unclass(x)), raw(), endian = "little")), 8)
  high <- colSums(bytes[5:8, , drop = FALSE] * 256^(0:3))
  low <- colSums(bytes[1:4, , drop = FALSE] * 256^(0:3))
  values <- (high - 2^32 * (high >= 2^31)) * 2^32 + low
  values[high == 2^31 & low == 0] <- NA
  attributes(values) <- attributes(x)[intersect(c("dim", "dimnames"), names(attributes(x)))]
  values
}

# SPSS lets a user declare values, or a range, as missing. They are read here without haven.
from_labelled <- function(x) {
  values <- as.vector(unclass(x))
  range <- attr(x, "na_range", exact = TRUE)
  missing <- values %in% attr(x, "na_values", exact = TRUE)
  if (!is.null(range)) missing <- missing | (values >= range[1] & values <= range[2]) %in% TRUE
  replace(values, missing, NA)
}

# The times, and the side of each: -1 or 1 if it is censored on the left or the right, 0 if it is
# not, and 2 for an interval.
from_surv <- function(x) {
  type <- attr(x, "type", exact = TRUE)
  sides <- list(right = c(1, 0), left = c(-1, 0), interval = c(1, 0, -1, 2))[[type]]
  if (is.null(sides)) {
    stop("a Surv of type '", type, "' cannot be used, as it has delayed entry or competing risks",
         call. = FALSE)
  }
  x <- unclass(x)
  sides <- sides[x[, ncol(x)] + 1]
  times <- replace(as.double(x[, 1]), is.na(sides), NA)
  structure(list(times, replace(sides, is.na(times), 0)), class = "censored")
}

plain_vector <- function(x) {
  values <- if (is.numeric(x)) {
    as.double(x)
  } else if (is.character(x)) {
    enc2utf8(as.character(x))
  } else if (is.logical(x)) {
    as.logical(x)
  } else {
    stop("cannot use a value of class ", class(x)[1], " here", call. = FALSE)
  }
  if (length(dim(x)) > 1) dim(values) <- dim(x)
  values
}

# The values of a ts, zoo or xts, without needing those packages.
without_time <- function(x) {
  if (!is.null(attr(x, "oclass", exact = TRUE))) stop("a series must hold numbers", call. = FALSE)
  values <- if (isS4(x)) as.matrix(x) else unclass(x)
  attributes(values) <- attributes(values)[intersect(c("dim", "dimnames"), names(attributes(x)))]
  values
}

# The times of a series, or else the names of the rows. NULL stands for 1, 2, 3 and so on.
row_labels <- function(x) {
  if (is_model(x)) {
    NULL
  } else if (inherits(x, "ts")) {
    as.character(round(as.numeric(stats::time(x)), 3))
  } else if (inherits(x, series_classes)) {
    as.character(stats::time(x))
  } else if (is.data.frame(x)) {
    if (!identical(attr(x, "row.names"), seq_len(nrow(x)))) rownames(x)
  } else if (is.matrix(x)) {
    rownames(x)
  } else {
    names(x)
  }
}
