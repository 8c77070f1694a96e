# Fitted models, as the named lists that `models/of_r.py` reads.

mixed_classes <- c("merMod", "lme", "gls", "glmmTMB")
no_data <- "its data cannot be found; fit it with a data frame as `data`"

is_model <- function(x) inherits(x, c("lm", "nls", "Arima", "ar", mixed_classes))

describe_model <- function(model) {
  parts <- if (inherits(model, c("Arima", "ar"))) {
    errors <- forecast_errors(model)
    list(residuals = unname(without_time(errors)), columns = colnames(errors), series = TRUE,
         labels = row_labels(errors), kind = "forecast errors")
  } else if (inherits(model, mixed_classes)) {
    describe_mixed(model)
  } else if (inherits(model, "nls")) {
    describe_nls(model)
  } else if (inherits(model, "gam")) {
    describe_gam(model)
  } else {
    describe_linear(model)
  }
  for (part in intersect(c("simulate", "refit"), names(parts))) {
    parts[[part]] <- detached(parts[[part]], model)
  }
  if (is.null(stats::getCall(model)$data)) parts$by_place <- TRUE
  name <- sub("Mod$|ModLmerTest$", "", class(model)[1])
  if (!is.null(parts$family) && parts$family != "gaussian") name <- paste(parts$family, name)
  if (inherits(model, "negbin")) name <- "negative binomial glm"
  structure(lapply(Filter(Negate(is.null), c(parts, name = name)), plain), class = "fitted")
}

# A formula holds the environment that it was written in, with all of the user's objects there,
# earlier results among them. A result is to keep only those that the model's call names.
detached <- function(f, model) {
  home <- environment(stats::formula(model))
  if (is.null(home) || identical(home, topenv(home))) {
    return(f)
  }
  call <- stats::getCall(model)
  call$data <- NULL
  named <- unique(c(all.names(call), all.names(stats::formula(model))))
  lean <- new.env(parent = topenv(home))
  without_home <- function(x) {
    bytes <- serialize(x, NULL, refhook = function(each) if (identical(each, home)) "home")
    unserialize(bytes, refhook = function(name) lean)
  }
  for (name in named[vapply(named, exists, NA, envir = home)]) {
    value <- get(name, home)
    if (!identical(value, get0(name, parent.env(lean)))) lean[[name]] <- without_home(value)
  }
  without_home(f)
}

# lm, aov, glm and glm.nb, which Python refits.
describe_linear <- function(model) {
  model$na.action <- NULL # or the omitted rows would come back as NA
  frame <- stats::model.frame(model)
  y <- stats::model.response(frame)
  design <- stats::model.matrix(model)
  weights <- stats::weights(model)
  if (is.null(weights)) weights <- rep(1, nrow(frame))
  if (inherits(model, "rlm")) {
    return(plain_residuals(model, "residuals", "it is a robust fit", "gaussian"))
  }
  if (inherits(model, "mlm")) {
    if (!is.null(model$offset)) y <- y - model$offset
    return(c(projected(sqrt(weights) * y, sqrt(weights) * design, "residuals"),
             list(cells = unname(design), columns = colnames(y), labels = rownames(frame),
                  why = "it has several responses", family = "gaussian")))
  }
  used <- weights > 0
  is_glm <- inherits(model, "glm")
  predictor <- if (is_glm) model$linear.predictors else model$fitted.values
  if (is_glm) y <- response_of(model)
  parts <- regression(model, y[used], design[used, , drop = FALSE], weights[used])
  if (!is.null(parts$why)) {
    return(plain_residuals(model, "deviance residuals", parts$why))
  }
  if (is.null(model$theta)) parts$held <- parts$size
  spread <- c(model$theta, parts$size, 1)[1]
  c(parts, list(fit = list(predictor = predictor[used], spread = spread),
                residuals = stats::residuals(model)[used], kind = "deviance residuals"))
}

response_of <- function(model) {
  if (is.null(model$y)) stats::fitted(model) + stats::residuals(model, "response") else model$y
}

describe_gam <- function(model) {
  model$na.action <- NULL
  weights <- model$prior.weights
  design <- stats::model.matrix(model)
  parts <- regression(model, model$y, design, weights)
  if (!is.null(parts$why)) {
    return(plain_residuals(model, "deviance residuals", parts$why))
  }
  regressors <- Filter(function(x) is.numeric(x) && NCOL(x) == 1, model$model[-1])
  regressors <- regressors[!grepl("^\\(|^offset\\(", names(regressors))]
  root <- sqrt(weights) * stats::family(model)$mu.eta(model$linear.predictors)
  errors <- sqrt(weights) * (model$y - stats::fitted(model))
  utils::modifyList(parts, c(
    projected(errors, root * design, "residuals"), with_regressors(regressors, length(errors)),
    refitting(model, "formula", rownames(model$model), parts, fit_of_gam)
  ))
}

fit_of_gam <- function(model) {
  family <- stats::family(model)
  theta <- if (!is.null(family$getTheta)) family$getTheta(TRUE)
  fit <- list(predictor = as.vector(model$linear.predictors), spread = model$sig2)
  switch(family_of(family)$family,
    nbinom = utils::modifyList(fit, list(spread = theta)),
    beta = utils::modifyList(fit, list(spread = theta, precision = TRUE)),
    tweedie = c(fit, power = if (is.null(theta)) family_of(family)$power else theta),
    fit
  )
}

describe_nls <- function(model) {
  y <- as.vector(model$m$lhs())
  root <- sqrt(if (is.null(model$weights)) rep(1, length(y)) else model$weights)
  gradient <- matrix(model$m$gradient(), length(y)) # it is weighted
  variables <- mget(names(model$dataClasses), model$m$getEnv())
  parts <- list(y = y, design = gradient / root, weights = root^2, family = "gaussian",
                link = "identity", response_name = deparse(stats::formula(model)[[2]])[1])
  refit <- nls_refit(model, root^2)
  rows <- setdiff(seq_len(length(y) + length(model$na.action)), model$na.action)
  variables <- Filter(function(x) is.numeric(x) && length(x) == length(y), variables)
  c(parts, projected(as.vector(model$m$resid()), gradient, "residuals"),
    with_regressors(variables, length(y)),
    list(fit = fit_of_nls(model), refit = refit, labels = as.character(rows), by_place = TRUE))
}

fit_of_nls <- function(model) {
  list(predictor = as.vector(model$m$fitted()), spread = stats::sigma(model)^2)
}

nls_refit <- function(model, weights) {
  formula <- stats::formula(model)
  formula[[2]] <- quote(.response)
  variables <- as.list(model$m$getEnv())
  fitted <- names(stats::coef(model)) # those of a vector a are a1, a2 and so on
  is_fitted <- names(variables) %in% c(fitted, sub("[0-9]+$", "", fitted))
  is_fitted <- is_fitted & !names(variables) %in% c(names(model$dataClasses), ".lin")
  given <- intersect(c("algorithm", "lower", "upper"), names(model$call))
  settings <- lapply(as.list(model$call)[given], eval, environment(formula))
  start <- variables[is_fitted][order(match(names(variables)[is_fitted], fitted))]
  settings <- c(settings, list(start = start, weights = weights, control = model$control))
  variables <- variables[!is_fitted]
  failing_quietly(function(y) {
    fit_of_nls(do.call(stats::nls, c(list(formula, c(variables, list(.response = y))), settings)))
  })
}

# One-step errors, with NA for those that the differences left the model no way to forecast.
forecast_errors <- function(model) {
  if (inherits(model, "ar")) {
    errors <- stats::as.ts(model$resid)
    return(stats::window(errors, start = stats::time(errors)[model$order + 1]))
  }
  errors <- stats::residuals(model)
  errors[seq_len(model$n.cond)] <- NA
  if (order <- length(model$model$Delta)) {
    # How each value depends on those before the start. It is blind if that is in a new way.
    starts <- apply(diag(order), 2, function(start) {
      stats::filter(numeric(length(errors)), model$model$Delta, "recursive", init = start)
    })
    seen <- which(!is.na(stats::residuals(model)))
    factors <- qr(t(starts[utils::head(seen, 5 * order + 20), , drop = FALSE]))
    errors[seen[factors$pivot[seq_len(factors$rank)]]] <- NA
  }
  stats::window(errors, start = stats::time(errors)[which(!is.na(errors))[1]])
}

# The parts that every model with a family has. A binomial's response counts its successes.
regression <- function(model, y, design, weights, family = stats::family(model)) {
  parts <- family_of(family)
  if (identical(parts$family, "binomial")) y <- y * weights
  c(parts, list(y = as.vector(y), design = unname(design), names = colnames(design),
                weights = as.vector(weights), labels = rownames(design),
                response_name = deparse(stats::formula(model)[[2]])[1]))
}

families <- c(
  gaussian = "gaussian", poisson = "poisson", binomial = "binomial", Gamma = "gamma",
  inverse.gaussian = "inverse gaussian", `Negative Binomial` = "nbinom", nbinom1 = "nbinom",
  `negative binomial` = "nbinom", nbinom2 = "nbinom", Tweedie = "tweedie", tweedie = "tweedie",
  beta = "beta", `Beta regression` = "beta"
)
links <- c("identity", "log", "logit", "probit", "cloglog", "cauchit", "sqrt", "inverse", "1/mu^2")

family_of <- function(family) {
  name <- unname(families[sub("\\(.*", "", family$family)])
  # As in "Negative Binomial(1.7)" or "Tweedie(p=1.5)". A plain "Tweedie" does not tell its power.
  number <- suppressWarnings(as.numeric(sub(".*[(=]([^(=]*)\\)$", "\\1", family$family)))
  number <- if (!is.na(number)) number
  if (grepl("^quasi", family$family)) {
    return(list(why = "it is a quasi-likelihood; fit a negative binomial or a mixed model"))
  }
  if (any(is.na(name), !family$link %in% links, family$family == "Tweedie")) {
    return(list(why = "its family or its link is not one that can be simulated"))
  }
  power <- c(if (family$family == "nbinom1") 1, if (name == "tweedie") number, 2)[1]
  list(family = name, link = family$link, size = if (name == "nbinom") number, power = power)
}

plain_residuals <- function(model, kind, why, family = NULL, residuals = stats::residuals(model)) {
  list(residuals = as.vector(residuals), labels = names(residuals), kind = kind, why = why,
       family = family)
}

# The residuals to test are those of `response` on `basis`.
projected <- function(response, basis, kind) {
  list(response = unname(response), basis = unname(as.matrix(basis)), kind = kind)
}

with_regressors <- function(columns, n) {
  list(regressors = matrix(as.numeric(unlist(columns)), n), names = c(names(columns), character()))
}

# The model's own call, with another response, on the rows that it used.
refitting <- function(model, argument, rows, parts, fit_of) {
  call <- stats::getCall(model)
  formula <- stats::formula(model)
  data <- if (is.data.frame(model[["data"]])) model[["data"]] else data_of(call, formula)
  if (!is.data.frame(data) && !inherits(model, "lme")) {
    frame <- stats::model.frame(model)
    if (all(all.vars(formula[[3]]) %in% names(frame))) data <- frame
  }
  found <- list(fit = fit_of(model))
  if (is.null(data) || !all(rows %in% rownames(data))) {
    return(c(found, why = no_data))
  }
  formula[[2]] <- quote(.response)
  call[[argument]] <- formula
  call$subset <- NULL
  call$data <- quote(.data)
  is_binomial <- parts$family == "binomial"
  if (inherits(model, "lme")) {
    call$random <- model$modelStruct$reStruct # which grouped data may have implied
  } else {
    call$weights <- if (any(parts$weights != 1)) quote(.weights)
  }
  data <- as.data.frame(data)[rows, , drop = FALSE]
  data$.weights <- parts$weights
  packages <- c(gam = "mgcv", lme = "nlme", glmmTMB = "glmmTMB")
  package <- packages[[intersect(class(model), names(packages))[1]]]
  c(found, refit = refit_by(call, data, is_binomial, fit_of, environment(formula), package))
}

data_of <- function(call, formula) {
  tryCatch({
    if (is.null(call$data)) {
      as.data.frame(mget(all.vars(formula), environment(formula), inherits = TRUE))
    } else {
      eval(call$data, environment(formula))
    }
  }, error = function(problem) NULL)
}

refit_by <- function(call, data, is_binomial, fit_of, home, package) {
  name <- sub("\\.formula$", "", utils::tail(all.names(call[[1]]), 1))
  call[[1]] <- call("::", as.name(package), as.name(name))
  list(data, is_binomial, fit_of, home) # evaluated now, so that the function holds no model
  failing_quietly(function(y) {
    data$.response <- if (is_binomial) y / data$.weights else y
    fit_of(eval(call, list(.data = data), home))
  })
}

# A refit that fails gives NULL, and counts against rejection.
failing_quietly <- function(refit) {
  force(refit)
  function(y) tryCatch(suppressMessages(suppressWarnings(refit(y))), error = function(problem) NULL)
}
