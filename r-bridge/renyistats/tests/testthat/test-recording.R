few <- function(test, ...) test(..., n_resamples = 39, rng = 1)
set.seed(1)
lives <- rweibull(150, 1.5, 10)
limits <- runif(150, 2, 25)
trial <- data.frame(time = pmin(lives, limits), event = lives <= limits, arm = gl(2, 75))

test_that("a Surv is one censored column, and its fit is survreg's", {
  surv <- survival::Surv(trial$time, trial$event)
  result <- few(gof_test, surv, "weibull")
  reference <- survival::survreg(surv ~ 1)
  expect_equal(unname(result$params[c("c", "scale")]),
               unname(c(1 / reference$scale, exp(coef(reference)))), tolerance = 1e-4)
  expect_identical(few(gof_test, data.frame(surv), "weibull")$params, result$params)
  by_formula <- few(gof_test, survival::Surv(time, event) ~ 1, "weibull", data = trial)
  expect_identical(by_formula$p.value, result$p.value)
  expect_equal(few(compare_laws, surv, c("weibull", "normal"))["weibull", "aic"], AIC(reference))
})

test_that("whatever cannot use censored values refuses them", {
  surv <- survival::Surv(trial$time, trial$event)
  expect_error(two_sample_test(survival::Surv(time, event) ~ arm, trial), "censored")
  expect_error(shannon_entropy(surv), "censored")
  expect_error(fit_student(surv), "censored")
  expect_error(normality_test(data.frame(surv, lives)), "censored")
  expect_error(normality_test(survival::Surv(time, event) ~ arm, trial), "censored")
  expect_error(gof_test(survival::Surv(lives, lives + 1, type = "interval2"), "gamma"), "interval")
  expect_error(gof_test(survival::Surv(lives, lives + 1, trial$event), "gamma"), "delayed entry")
})

test_that("values that SPSS declares missing are missing", {
  coded <- structure(c(lives, 99, -3), na_values = 99, na_range = c(-9, -1),
                     class = c("haven_labelled_spss", "haven_labelled", "vctrs_vctr", "double"))
  expect_error(shannon_entropy(coded), "2 of its 152")
  expect_identical(shannon_entropy(coded, nan_policy = "omit"), shannon_entropy(lives))
})

test_that("steps are given in turn or by name, and available values are used", {
  x <- data.frame(a = round(lives), b = limits)
  by_name <- suppressWarnings(few(normality_test, x, step = c(a = 2)))
  expect_match(by_name$notes, "step 2")
  expect_identical(suppressWarnings(few(normality_test, x, step = c(2, NA)))$notes, by_name$notes)
  x <- data.frame(lives, limits = replace(limits, 1:50, NA))
  expect_identical(few(normality_test, x, nan_policy = "avail")$nobs, 150L)
})
