# Mixed models of lme4, nlme and glmmTMB. Each replicate has new random effects.

most_design_values <- 5e7 # 400 MB

describe_mixed <- function(model) {
  if (inherits(model, "merMod")) {
    describe_lme4(model)
  } else if (inherits(model, "glmmTMB")) {
    describe_glmmtmb(model)
  } else if (inherits(model, c("gls", "nlme")) || !is.null(model$modelStruct$corStruct)) {
    model$na.action <- NULL
    why <- "it cannot be simulated; test its residuals with normality_test"
    normalised <- stats::residuals(model, type = "normalized")
    plain_residuals(model, "normalised residuals", why, "gaussian", normalised)
  } else {
    describe_lme(model)
  }
}

describe_lme4 <- function(model) {
  get <- function(name) lme4::getME(model, name)
  frame <- stats::model.frame(model)
  design <- get("X")
  rownames(design) <- rownames(frame)
  parts <- regression(model, get("y"), design, model@resp$weights)
  if (!is.null(parts$why)) {
    return(plain_residuals(model, "deviance residuals", parts$why))
  }
  parts$held <- parts$size
  fit <- fit_of_lme4(model)
  c(parts, within_groups(parts, get("Z"), fit, get("offset")), list(
    fit = fit, groups = as.integer(get("flist")[[1]]), simulate = simulator(model, parts),
    refit = lme4_refit(model, parts$family == "binomial")
  ))
}

fit_of_lme4 <- function(model) {
  size <- family_of(stats::family(model))$size
  predictor <- if (lme4::isGLMM(model)) model@resp$eta else model@resp$mu
  list(predictor = predictor + 0, spread = if (is.null(size)) stats::sigma(model)^2 else size,
       effects = columns_of_each(lme4::ranef(model, condVar = FALSE)))
}

lme4_refit <- function(model, is_binomial) {
  list(model, is_binomial)
  failing_quietly(function(y) {
    frame <- stats::model.frame(model)
    if (is_binomial) {
      trials <- model@resp$weights
      y <- if (is.matrix(frame[[1]])) cbind(y, trials - y) else y / trials
    }
    fit_of_lme4(lme4::refit(model, structure(y, na.action = attr(frame, "na.action"))))
  })
}

describe_glmmtmb <- function(model) {
  frame <- stats::model.frame(model)
  y <- stats::model.response(frame)
  weights <- stats::model.weights(frame)
  if (is.null(weights)) weights <- rep(1, nrow(frame))
  if (is.factor(y)) y <- y != levels(y)[1]
  if (is.matrix(y)) {
    weights <- rowSums(y)
    y <- y[, 1] / weights
  }
  design <- as.matrix(glmmTMB::getME(model, "X"))
  rownames(design) <- rownames(frame)
  parts <- regression(model, as.numeric(y), design, weights)
  if (is.null(parts$why) && parts$family != "binomial" && any(weights != 1)) {
    parts$why <- "it has frequency weights; fit it to one row for each observation"
  }
  if (!is.null(parts$why)) {
    return(plain_residuals(model, "response residuals", parts$why))
  }
  refit <- refitting(model, "formula", rownames(frame), parts, fit_of_glmmtmb)
  groups <- model$modelInfo$reTrms$cond$flist
  groups <- if (length(groups)) as.integer(groups[[1]])
  c(parts, refit, list(groups = groups, simulate = simulator(model, parts)),
    within_groups(parts, glmmTMB::getME(model, "Z"), refit$fit, stats::model.offset(frame)))
}

fit_of_glmmtmb <- function(model) {
  predicted <- function(type) as.vector(stats::na.omit(stats::predict(model, type = type)))
  has <- function(part) length(glmmTMB::fixef(model)[[part]])
  family <- stats::family(model)$family
  spread <- if (has("disp") > 1) predicted("disp") else stats::sigma(model)
  list(
    predictor = predicted("link"),
    spread = switch(family, gaussian = , Gamma = spread^2, nbinom1 = 1 / spread, spread),
    zeros = if (has("zi")) predicted("zprob"),
    precision = if (family == "beta") TRUE,
    power = if (family == "tweedie") glmmTMB::family_params(model),
    effects = columns_of_each(glmmTMB::ranef(model, condVar = FALSE)$cond)
  )
}

describe_lme <- function(model) {
  model$na.action <- NULL
  rows <- rownames(model$fitted)
  data <- if (is.null(model$data)) data_of(model$call, stats::formula(model)) else model$data
  if (is.null(data)) {
    return(plain_residuals(model, "residuals", no_data, "gaussian"))
  }
  data <- droplevels(as.data.frame(data)[rows, , drop = FALSE])
  design <- stats::model.matrix(stats::formula(model), data)
  y <- model$fitted[, 1] + model$residuals[, 1]
  parts <- regression(model, y, design, rep(1, length(y)), stats::gaussian())
  levels <- lapply(names(model$groups), function(level) {
    covariance <- as.matrix(model$modelStruct$reStruct[[level]]) * model$sigma^2
    list(groups = as.integer(factor(model$groups[[level]])), root = chol(covariance),
         slopes = unclass(stats::model.matrix(model$modelStruct$reStruct[level], data)))
  })
  effects <- do.call(cbind, lapply(levels, function(level) {
    indicators <- outer(level$groups, seq_len(max(level$groups)), `==`)
    do.call(cbind, lapply(seq_len(ncol(level$slopes)), function(j) indicators * level$slopes[, j]))
  }))
  refit <- refitting(model, "fixed", rows, parts, fit_of_lme)
  c(parts, refit, within_groups(parts, effects, refit$fit, NULL), list(
    groups = levels[[length(levels)]]$groups,
    simulate = lme_simulator(model$fitted[, 1], levels, sqrt(refit$fit$spread))
  ))
}

fit_of_lme <- function(model) {
  effects <- nlme::ranef(model)
  list(predictor = unname(model$fitted[, ncol(model$fitted)]),
       spread = as.vector(attr(model$residuals, "std"))^2,
       effects = columns_of_each(if (is.data.frame(effects)) list(effects) else effects))
}

lme_simulator <- function(fixed, levels, spread) {
  list(fixed, levels, spread)
  function(seed) {
    set.seed(seed)
    y <- fixed + stats::rnorm(length(fixed), sd = spread)
    for (level in levels) {
      effects <- matrix(stats::rnorm(max(level$groups) * nrow(level$root)), max(level$groups))
      y <- y + rowSums(level$slopes * (effects %*% level$root)[level$groups, , drop = FALSE])
    }
    unname(y)
  }
}

# By the model's own method. A binomial's responses become numbers of successes.
simulator <- function(model, parts) {
  trials <- if (parts$family == "binomial") parts$weights else 1
  force(model)
  function(seed) {
    set.seed(seed)
    y <- stats::na.omit(stats::simulate(model)[[1]])
    if (is.matrix(y)) y[, 1] else if (is.factor(y)) as.integer(y) - 1 else as.vector(y) * trials
  }
}

# Of a Gaussian model: with each group's effects fitted freely, only the errors are left.
within_groups <- function(parts, effects, fit, offset) {
  root <- sqrt(parts$weights / fit$spread * mean(fit$spread))
  is_linear <- parts$family == "gaussian" && parts$link == "identity"
  if (!is_linear || prod(dim(effects)) > most_design_values) {
    mean <- stats::make.link(parts$link)$linkinv(fit$predictor)
    return(list(residuals = root * (parts$y - mean), kind = "conditional residuals"))
  }
  y <- if (is.null(offset)) parts$y else parts$y - offset
  projected(root * y, root * cbind(parts$design, as.matrix(effects)), "residuals within groups")
}

columns_of_each <- function(frames) unname(do.call(c, lapply(unname(frames), as.list)))
