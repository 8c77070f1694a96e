persistent <- function(n = 300) {
  set.seed(1)
  stats::arima.sim(list(ar = 0.8), n)
}

test_that("a ts, zoo or xts is a series, and a plain vector gets a warning", {
  x <- persistent()
  values <- as.numeric(x)
  dates <- as.Date("2020-01-01") + seq_along(x)
  asked <- normality_test(values, serial = TRUE, n_resamples = 39, rng = 1)
  expect_match(asked$notes, "positive autocorrelation", all = FALSE)
  for (form in list(x, zoo::zoo(values, dates), xts::xts(values, dates))) {
    result <- normality_test(form, n_resamples = 39, rng = 1)
    expect_true(result$serial)
    expect_equal(result$null_distribution, asked$null_distribution)
  }
  expect_false(normality_test(x, serial = FALSE, n_resamples = 9)$serial)
  expect_warning(normality_test(values, n_resamples = 9), "look dependent or sorted")
  expect_true(fit_student(cbind(a = x, b = rev(values)), "mle", n_resamples = 99)$serial)
  expect_warning(interval <- entropy_confint(x), "short relative to its serial dependence")
  expect_gt(interval[["se"]], entropy_confint(x, serial = FALSE)[["se"]])
})

test_that("a fitted model stands for its residuals", {
  statistic <- function(x) normality_test(x, method = "classic", n_resamples = 9)$statistic
  x <- persistent()
  data <- data.frame(y = rnorm(60), z = rnorm(60), u = rnorm(60), w = runif(60), g = gl(3, 1, 60))
  for (model in list(lm(y ~ u, data), aov(y ~ g, data), lm(cbind(y, z) ~ u, data))) {
    expect_equal(statistic(model), statistic(residuals(model)))
  }
  weighted <- lm(y ~ u, data, weights = w)
  expect_equal(statistic(weighted), statistic(weighted.residuals(weighted)))
  data$u[3] <- NA
  expect_equal(normality_test(lm(y ~ u, data, na.action = na.exclude), n_resamples = 9)$nobs, 59)
  integrated <- arima(1000 + cumsum(x), c(1, 1, 0))
  expect_equal(statistic(integrated), statistic(residuals(integrated)[-1]))
  autoregression <- ar(x, aic = FALSE, order.max = 2)
  expect_equal(statistic(autoregression), statistic(autoregression$resid[-(1:2)]))
  both <- ar(cbind(a = x, b = rev(x)), aic = FALSE, order.max = 1)
  expect_equal(statistic(both), statistic(both$resid[-1, ]))
})
