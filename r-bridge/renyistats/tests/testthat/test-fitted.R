few <- function(test, ..., times = 19) test(..., n_resamples = times, rng = 1)
set.seed(1)
rows <- data.frame(x = runif(120, 0, 3), z = rnorm(120), g = gl(20, 6))
rows$effect <- rnorm(20)[rows$g]
rows$y <- rows$x + rows$effect + rnorm(120)
rows$count <- rpois(120, exp(0.3 * rows$x + 0.4 * rows$effect))
rows$wins <- rbinom(120, 5, plogis(rows$x - 1.5 + 0.5 * rows$effect))
rows$z[7] <- NA

test_that("warpbreaks is overdispersed for the Poisson, and not for the negative binomial", {
  counts <- glm(breaks ~ wool + tension, poisson, warpbreaks)
  for (test in list(gof_test, normality_test)) {
    result <- few(test, counts, times = 199)
    expect_equal(result$p.value, 0.005)
    expect_match(result$verdict, "The data show overdispersion")
  }
  wider <- MASS::glm.nb(breaks ~ wool * tension, warpbreaks)
  expect_gt(few(gof_test, wider, times = 199)$p.value, 0.05)
})

test_that("every class is simulated and refitted, without a failure", {
  models <- list(
    lm(y ~ x + z + g, rows, weights = rep(1:2, 60), na.action = na.exclude),
    glm(cbind(wins, 5 - wins) ~ x + z + effect, binomial("probit"), rows),
    glm(exp(y / 3) ~ x + z + effect, Gamma, rows),
    mgcv::gam(count ~ s(x, k = 4) + z + effect, poisson, data = rows),
    mgcv::gam(y ~ s(x, k = 4) + z + effect, data = rows),
    nls(y ~ a * x^b + c * z + effect, rows, list(a = 1, b = 1, c = 0)),
    lme4::lmer(y ~ x + z + (1 | g), rows),
    lme4::glmer(cbind(wins, 5 - wins) ~ x + z + (1 | g), rows, binomial),
    nlme::lme(y ~ x + z, rows, ~ 1 | g, na.action = na.omit),
    glmmTMB::glmmTMB(count ~ x + z + (1 | g), rows, poisson)
  )
  for (model in models) {
    result <- expect_no_warning(few(gof_test, model, times = 9))
    expect_identical(result$nobs, 119L)
    expect_true(all(is.finite(result$null_distribution)))
    expect_gt(length(unique(result$null_distribution)), 5)
    expect_identical(few(normality_test, model, times = 3, serial = FALSE)$nobs, 119L)
  }
})

test_that("what a mixed model has missed is named, and its result survives saveRDS", {
  rows$sloped <- rows$y + 2 * rnorm(20)[rows$g] * rows$x
  result <- few(gof_test, sloped ~ x + (1 | g), data = rows, times = 39)
  expect_match(result$verdict, "a slope that varies between groups for 'x'")
  again <- unserialize(serialize(result, NULL))
  expect_identical(again$null_sampler$rvs(2, rng = 1), result$null_sampler$rvs(2, rng = 1))
  expect_error(independence_test(y ~ x + (1 | g), rows), "cluster")
})

test_that("a model without a distribution says so", {
  quasi <- glm(count ~ x, quasipoisson, rows)
  expect_error(gof_test(quasi), "quasi-likelihood")
  expect_warning(few(normality_test, quasi, serial = FALSE), "follow no known distribution")
  correlated <- nlme::gls(y ~ x, rows, nlme::corCompSymm(form = ~ 1 | g))
  expect_match(few(normality_test, correlated, serial = FALSE)$notes, "normalised residuals")
  expect_error(gof_test(loess(y ~ x, rows)), "fitted loess")
})

test_that("a blind forecast after a missing value is left out", {
  walk <- replace(5000 + cumsum(rnorm(100)), 1, NA)
  result <- few(normality_test, arima(walk, c(1, 1, 0)))
  expect_identical(result$nobs, 98L)
  expect_equal(nrow(result$outliers), 0)
})

test_that("models are paired by their rows, and a timeSeries by its times", {
  both <- data.frame(u = rnorm(300))
  both$a <- replace(both$u + rnorm(300, sd = 0.2), 1:5, NA)
  both$b <- replace(both$u + rnorm(300, sd = 0.2), 296:300, NA)
  expected <- mutual_information(both$a[6:295], both$b[6:295])
  expect_equal(mutual_information(lm(a ~ 1, both), lm(b ~ 1, both)), expected, tolerance = 1e-3)
  expect_equal(mutual_information(lm(a ~ 1, both), both$u),
               mutual_information(both$a[-(1:5)], both$u[-(1:5)]), tolerance = 1e-3)
  days <- as.Date("2020-01-01") + 1:300
  early <- timeSeries::timeSeries(both$b[1:295], days[1:295])
  late <- timeSeries::timeSeries(both$a[6:300], days[6:300])
  expect_equal(mutual_information(late, early), expected, tolerance = 1e-3)
})

test_that("groups have their own parameters, and unequal variances are called that", {
  unequal <- data.frame(g = gl(3, 70, labels = c("low", "mid", "high")))
  unequal$y <- rnorm(210, sd = c(1, 2, 6)[unequal$g])
  pooled <- few(normality_test, y ~ g, data = unequal, serial = FALSE, times = 99)
  expect_match(pooled$verdict, "unequal variances")
  each <- few(normality_test, y ~ 1, data = unequal, by = "g", times = 99)
  expect_identical(rownames(each$groups), c("low", "mid", "high"))
  expect_identical(few(normality_test, unequal, by = ~g, times = 99)$p.value, each$p.value)
  expect_identical(few(normality_test, unequal$y, by = unequal$g, times = 99)$p.value, each$p.value)
  expect_error(two_sample_test(y ~ g, unequal), "independence_test(y ~ g, data)", fixed = TRUE)
  two <- few(two_sample_test, y ~ g, data = unequal[unequal$g != "mid", ], times = 99)
  expect_match(two$verdict, "less spread in 'low' than in 'high'")
})

test_that("clusters give the paired test, and counts go by R's names", {
  paired <- suppressWarnings(two_sample_test(extra ~ group, sleep, cluster = "ID", rng = 1))
  expect_lt(paired$p.value, 0.02) # the paired t test has 0.003, and the unpaired one 0.08
  expect_equal(few(gof_test, rows$count, "pois", serial = FALSE)$params[["mu"]], mean(rows$count),
               tolerance = 1e-5)
})

test_that("offsets, implied effects and vector parameters survive a refit", {
  rows$time <- runif(120, 1, 3)
  rows$half <- gl(2, 60)
  models <- list(
    glmmTMB::glmmTMB(count ~ x, rows, poisson, offset = log(time)),
    nlme::lme(distance ~ age, nlme::Orthodont),
    nls(y ~ a[half] * x^b, rows, list(a = c(1, 1), b = 1)),
    lm(y ~ 0, rows)
  )
  for (model in models) expect_length(few(gof_test, model, times = 5)$notes, 1)
  expect_error(normality_test(aov(y ~ x + Error(g), rows)), "fitted aovlist")
})

test_that("a model of shuffled rows goes by position with one of their vectors", {
  shuffled <- rows[sample(120), ]
  fit <- lm(y ~ effect, shuffled)
  expected <- mutual_information(unname(resid(fit)), shuffled$x)
  expect_equal(suppressWarnings(mutual_information(fit, lm(shuffled$x ~ 1))), expected)
})
