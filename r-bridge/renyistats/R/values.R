# Reduces a value to the few types that the Python side reads.
plain <- function(x) {
  if (!is.null(attr(x, "state", exact = TRUE))) {
    attr(x, "state", exact = TRUE)
  } else if (is.null(x)) {
    NULL
  } else if (is.function(x)) {
    structure(serialize(x, NULL), class = "function")
  } else if (inherits(x, c("lm", "Arima", "ar"))) {
    plain(residuals_of(x))
  } else if (inherits(x, c("ts", "zoo"))) {
    structure(plain(without_time(x)), series = TRUE)
  } else {
    plain_data(x)
  }
}

plain_data <- function(x) {
  if (inherits(x, c("Date", "POSIXt", "difftime"))) {
    structure(numeric(length(x)), class = "date")
  } else if (is.factor(x)) {
    structure(enc2utf8(as.character(x)), class = "factor")
  } else if (is.complex(x)) {
    structure(numeric(length(x)), class = "complex")
  } else if (is.data.frame(x) || (is.matrix(x) && !is.null(colnames(x)))) {
    plain_table(x)
  } else if (is.list(x)) {
    stats::setNames(lapply(x, plain), names(x))
  } else {
    plain_vector(x)
  }
}

plain_table <- function(x) {
  if (is.matrix(x)) x <- as.data.frame(unclass(x), stringsAsFactors = FALSE)
  unpacked <- lapply(x, function(column) if (is.matrix(column)) unclass(column) else column)
  x <- do.call(data.frame, c(unpacked, check.names = FALSE)) # spreads matrix columns
  columns <- lapply(x, plain)
  structure(columns, names = enc2utf8(make.unique(names(x))), class = "data.frame")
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
  if (!is.null(attr(x, "oclass"))) stop("a series must hold numbers", call. = FALSE)
  values <- unclass(x)
  attributes(values) <- attributes(values)[intersect(c("dim", "dimnames"), names(attributes(x)))]
  values
}

# The residuals that a model takes to follow one law. A model of a series has no
# forecast for its first values, so those are left out.
residuals_of <- function(model) {
  if (inherits(model, "lm")) {
    model$na.action <- NULL # or the omitted rows would come back as NA
    weights <- stats::weights(model)
    residuals <- stats::residuals(model)
    if (is.null(weights) || inherits(model, "glm")) {
      return(residuals)
    }
    return(as.matrix(sqrt(weights) * residuals)[weights > 0, ])
  }
  if (inherits(model, "ar")) {
    residuals <- stats::as.ts(model$resid)
    skipped <- model$order
  } else {
    residuals <- stats::residuals(model)
    skipped <- max(model$arma[6] + model$arma[5] * model$arma[7], model$n.cond)
  }
  stats::window(residuals, start = stats::time(residuals)[skipped + 1])
}

# The times of a series, or else the names of the rows. NULL stands for 1, 2, 3 and so on.
row_labels <- function(x) {
  if (inherits(x, c("lm", "Arima", "ar"))) x <- residuals_of(x)
  if (inherits(x, "ts")) {
    as.character(round(as.numeric(stats::time(x)), 3))
  } else if (inherits(x, "zoo")) {
    as.character(stats::time(x))
  } else if (is.data.frame(x)) {
    if (!identical(attr(x, "row.names"), seq_len(nrow(x)))) rownames(x)
  } else if (is.matrix(x)) {
    rownames(x)
  } else {
    names(x)
  }
}
