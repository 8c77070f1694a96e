# One R object of every kind, and what can be read from each.
#
#   stored_samples.R write FILE.rds   stores them, with their readings, as this release does
#   stored_samples.R check FILE...    fails unless the stored objects still read the same

library(renyistats)

# The tests can be run again, each with its result in `nulls` as its `null`.
samples <- function(nulls = list()) {
  set.seed(1)
  x <- cbind(a = rbeta(40, 2, 3), b = rbeta(40, 2, 3)) / 2
  heavy <- matrix(rt(120, 3), 60)
  run <- function(name, test, ...) test(..., n_resamples = 39, null = nulls[[name]])
  suppressWarnings(list(
    student = run("student", student_test, round(heavy, 1)),
    pearson2 = run("pearson2", pearson2_test, x, 2),
    normal = run("normal", normality_test, x, method = "classic"),
    lognormal = run("lognormal", gof_test, x, "lognormal"),
    dirichlet = run("dirichlet", gof_test, x, "dirichlet"),
    gamma = run("gamma", gof_test, x[, 1], "gamma"),
    independence = run("independence", independence_test, x[, 1], x[, 2]),
    two_samples = run("two_samples", two_sample_test, x[1:15, ], x[16:40, ]),
    series = run("series", student_test, ts(heavy)),
    model = run("model", gof_test, x[, 1], function(n) stats::rbeta(n, 2, 3) / 2),
    given = run("given", independence_test, x[, 1], x[, 2], given = heavy[1:40, ]),
    sorted = run("sorted", normality_test, sort(x[, 1])),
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
    found$figures <- c(x$p.value, critical_value(x))
    # New draws need not repeat, but they must be like the stored ones.
    drawn <- x$null_sampler$rvs(100, rng = 2)
    stopifnot(suppressWarnings(ks.test(drawn, x$null_distribution))$p.value > 1e-4)
    stopifnot(length(unlist(x$null_sampler$sample(rng = 1))) >= x$nobs)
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

# Patterns in the summaries of earlier releases, and what stands for them today.
reworded <- c(
  "\\blaw\\b" = "distribution",
  "([-=])\\1{9,}" = "\\1",
  "; row (\\d+), row (\\d+) are far out" = ". Rows \\1 and \\2 are outliers",
  "That is no proof" = "Failure to reject is not evidence that it is true",
  "the least that (\\d+) replicates can give" = "the smallest possible with \\1 replicates",
  "bias removed" = "bias-corrected",
  "upward, so the normal" = "to infinity, so the normal distribution",
  "To give the step" = "To set the step yourself",
  "and were taken as" = "but were treated as",
  "were taken as" = "were treated as",
  "order means nothing" = "order is arbitrary",
  "so eta is" = "so the estimate of eta is",
  "[;,] and |; | and " = ", "
)

# Every figure, label and finding stays. Only phrasing, punctuation and padding are undone.
in_todays_words <- function(text) {
  text <- gsub("\\s+", " ", text)
  for (old in names(reworded)) text <- gsub(old, reworded[[old]], text, perl = TRUE)
  gsub(" ", "", text)
}

# Older files also hold seeded draws.
comparable <- function(found, object) {
  if (inherits(object, "renyistats_test")) found <- list(found$summary, found$figures[1:2])
  rapply(found, in_todays_words, "character", how = "replace")
}

arguments <- commandArgs(TRUE)
pdf(NULL)
if (arguments[1] == "write") {
  made <- samples()
  saveRDS(list(objects = made, readings = lapply(made, readings)), arguments[2])
} else {
  for (stored in lapply(arguments[-1], readRDS)) {
    for (object in stored$objects) capture.output(print(object))
    today <- Map(comparable, lapply(stored$objects, readings), stored$objects)
    stopifnot(all.equal(today, Map(comparable, stored$readings, stored$objects), tolerance = 1e-6))
    nulls <- Filter(function(each) inherits(each, "renyistats_test"), stored$objects)
    nulls$student <- NULL # its jitter is not kept
    again <- samples(nulls)
    for (name in names(nulls)) stopifnot(again[[name]]$p.value == nulls[[name]]$p.value)
    cat(length(stored$objects), "objects read the same\n")
  }
}
