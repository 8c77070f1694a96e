# One R object of every kind, and what can be read from each.
#
#   stored_samples.R write FILE.rds   stores them, with their readings, as this release does
#   stored_samples.R check FILE...    fails unless the stored objects still read the same

library(renyistats)

samples <- function() {
  set.seed(1)
  x <- cbind(a = rbeta(40, 2, 3), b = rbeta(40, 2, 3)) / 2
  heavy <- matrix(rt(120, 3), 60)
  suppressWarnings(list(
    student = student_test(round(heavy, 1), n_resamples = 39),
    pearson2 = pearson2_test(x, 2, n_resamples = 39),
    normal = normality_test(x, method = "classic", n_resamples = 39),
    lognormal = gof_test(x, "lognormal", n_resamples = 39),
    dirichlet = gof_test(x, "dirichlet", n_resamples = 39),
    gamma = gof_test(x[, 1], "gamma", n_resamples = 39),
    independence = independence_test(x[, 1], x[, 2], n_resamples = 39),
    two_samples = two_sample_test(x[1:15, ], x[16:40, ], n_resamples = 39),
    student_fit = fit_student(heavy, "mle"),
    pearson2_fit = fit_pearson2(x, n_resamples = 99),
    histogram = ModifiedHistogram(x),
    pearson2_law = multivariate_pearson2(c(0, 0), diag(2), 2),
    student_law = max_renyi_distribution(diag(2), 0.75),
    normal_law = max_renyi_distribution(diag(2), 1),
    scipy_law = scipy_distribution("gamma", a = 2, scale = 3),
    interval = entropy_confint(x)
  ))
}

readings <- function(x) {
  found <- list()
  if (inherits(x, c("renyistats_test", "renyistats_fit", "renyistats_histogram"))) {
    found$summary <- as.character(summary(x))
    plot(x)
  }
  if (inherits(x, "renyistats_test")) {
    found$figures <- c(x$p.value, critical_value(x), x$null_sampler$rvs(3, rng = 1))
    found$data <- head(unlist(x$null_sampler$sample(rng = 1)))
  } else if (inherits(x, "renyistats_fit")) {
    found$figures <- c(coef(x), confint(x), AIC(x), x$dist$logpdf(c(0.2, 0.2)))
    plot(x, "qq")
  } else if (inherits(x, "renyistats_distribution")) {
    draws <- x$rvs(3, rng = 1)
    found$figures <- c(draws, x$logpdf(draws), x$entropy())
  } else {
    found$figures <- x
  }
  found
}

arguments <- commandArgs(TRUE)
pdf(NULL)
if (arguments[1] == "write") {
  made <- samples()
  saveRDS(list(objects = made, readings = lapply(made, readings)), arguments[2])
} else {
  for (stored in lapply(arguments[-1], readRDS)) {
    for (object in stored$objects) capture.output(print(object))
    stopifnot(all.equal(lapply(stored$objects, readings), stored$readings, tolerance = 1e-6))
    cat(length(stored$objects), "objects read the same\n")
  }
}
