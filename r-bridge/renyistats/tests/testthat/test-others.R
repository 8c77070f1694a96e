test_that("the other tests are htests too", {
  set.seed(1)
  u <- rgamma(100, 3)
  held <- gof_test(u, "gamma", a = 3, n_resamples = 19)
  expect_equal(held$parameter[["a"]], 3)
  expect_equal(held$estimate[["scale"]], mean(u) / 3)
  expect_equal(gof_test(u, scipy_distribution("expon"), n_resamples = 19)$p.value, 0.05)
  expect_error(gof_test(u - 1, "gamma"), "outside the support")
  linked <- independence_test(u, u + rnorm(100))
  expect_equal(linked$data.name, "u and u + rnorm(100)")
  expect_equal(broom::tidy(linked)$p.value, 0.001)
  expect_equal(sort(unlist(two_sample_test(u, -u)$null_sampler$sample())), sort(c(u, -u)))
})

test_that("simulated power matches theory, and a seed repeats it", {
  study <- simulate_power(t.test, function(n) rnorm(n, 0.5), c(10, 30), rng = 1)
  exact <- power.t.test(c(10, 30), 0.5, type = "one.sample")$power
  expect_lt(max(abs(study$power - exact)), 0.05)
  ours <- function() {
    dist <- scipy_distribution("t", df = 3)
    simulate_power(normality_test, dist, 60, n_simulations = 60, n_resamples = 99, rng = 2)
  }
  expect_error(simulate_power(gof_test, rexp, 30, dist = "gamma", a = 0.5), "short for `alpha`")
  expect_error(simulate_power(function(u) 2, rnorm, 10), "from 0 to 1")
  expect_gt(ours()$low, 0.4)
  expect_identical(ours(), ours())
})

test_that("estimators return plain numbers", {
  set.seed(2)
  u <- rnorm(2000)
  expect_equal(renyi_entropy(u, c(1, 2)), log(2 * pi * c(exp(1), 2)) / 2, tolerance = 0.05)
  expect_named(entropy_confint(u), c("low", "high", "estimate", "se", "bias"))
  dist <- scipy_distribution("norm", loc = 1)
  expect_equal(cross_entropy(u, dist), -mean(dnorm(u, 1, log = TRUE)))
})

test_that("a modified histogram is a distribution", {
  set.seed(3)
  u <- matrix(rnorm(1200), 600)
  normal <- scipy_distribution("norm")
  histogram <- ModifiedHistogram(u, c(2, 3), list(normal, normal), list(diag(2), c(0, 0)))
  expect_equal(cross_entropy(u, histogram), -mean(histogram$logpdf(u)))
  expect_equal(dim(histogram$rvs(4)), c(4, 2))
  expect_lt(histogram$total_variation(max_renyi_distribution(diag(2), 1)), 0.1)
  expect_output(print(histogram), "6 of 6")
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  expect_identical(plot(histogram), histogram)
})

test_that("factors, text and logicals are labels", {
  set.seed(4)
  group <- gl(5, 60, labels = letters[1:5])
  x <- as.integer(group) + rnorm(300)
  y <- as.integer(group) + rnorm(300)
  expect_lt(abs(mutual_information(x, y, given = group)), 0.08)
  expect_equal(mutual_information(x, group), mutual_information(x, as.character(group)))
  expect_gt(mutual_information(x, group == "a"), 0.1)
  expect_gt(independence_test(x, y, given = group, serial = FALSE)$p.value, 0.01)
  expect_lt(independence_test(x, y + x / 2, given = group, serial = FALSE)$p.value, 0.01)
})

test_that("a report finds the groups of a data frame, and the dates of prices", {
  path <- tempfile(fileext = ".html")
  flowers <- iris[c("Petal.Length", "Species")]
  expect_identical(report(flowers, path, n_resamples = 39), path)
  share <- round(100 * summary(lm(Petal.Length ~ Species, iris))$r.squared)
  expect_match(readLines(path), paste0("Species accounts for ", share, "%"), all = FALSE)
  expect_match(readLines(path), "renyistats::report(flowers,", all = FALSE, fixed = TRUE)
  set.seed(1)
  prices <- data.frame(day = as.Date("2020-01-01") + 199:0, price = exp(cumsum(rnorm(200) / 100)))
  report(prices, path, n_resamples = 39)
  expect_match(readLines(path), "from 2020-01-02 to 2020-07-18", all = FALSE)
})

test_that("a title of two lines fits above the legend of a base plot", {
  path <- tempfile(fileext = ".pdf")
  grDevices::pdf(path, compress = FALSE, useKerning = FALSE)
  plot(normality_test(unname(student_sample()), n_resamples = 19), main = "one\ntwo")
  grDevices::dev.off()
  expect_match(readLines(path, warn = FALSE), "(one: two)", fixed = TRUE, all = FALSE,
               useBytes = TRUE)
})

test_that("the legend of a small regression's residuals leaves out lines that are not drawn", {
  path <- tempfile(fileext = ".pdf")
  grDevices::pdf(path, compress = FALSE, useKerning = FALSE)
  plot(gof_test(lm(mpg ~ wt, mtcars), n_resamples = 19), "residuals")
  grDevices::dev.off()
  page <- readLines(path, warn = FALSE)
  expect_match(page, "(data", fixed = TRUE, all = FALSE, useBytes = TRUE)
  expect_false(any(grepl("(median", page, fixed = TRUE, useBytes = TRUE)))
})

test_that("a report takes a formula's expression, durations, and the hour that clocks repeat", {
  path <- tempfile(fileext = ".html")
  set.seed(2)
  patients <- data.frame(age = runif(120, 20, 60), stay = as.difftime(rexp(120), units = "days"))
  report(patients, path, by = ~ age > 40, n_resamples = 19)
  expect_match(readLines(path), "group = TRUE", all = FALSE)
  expect_match(readLines(path), "Measurements: age and stay", all = FALSE)
  when <- as.POSIXct("2023-10-28 12:00", tz = "Europe/Berlin") + 900 * 1:120
  report(data.frame(when, price = exp(cumsum(rnorm(120) / 100))), path, n_resamples = 19)
  expect_match(readLines(path), "The rows were treated as a time series", all = FALSE)
})
