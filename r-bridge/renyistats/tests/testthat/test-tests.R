x <- student_sample()

test_that("a test is an htest that prints and tidies", {
  result <- student_test(x, df = 5)
  expect_s3_class(result, "htest")
  expect_output(print(result), "data:  x\nT = .*, df = 5, p-value = .*rejected")
  expect_output(print(summary(result)), "Null hypothesis")
  tidied <- broom::tidy(result)
  expect_equal(nrow(tidied), 1)
  expect_equal(tidied$p.value, (1 + sum(result$null_distribution >= result$statistic)) / 1000)
  expect_equal(critical_value(result), sort(result$null_distribution)[950])
  expect_named(pearson2_test(x, n_resamples = 9)$estimate, "eta")
  expect_equal(names(result$params)[4], "loc[gr\u00f6\u00dfe]")
})

test_that("set.seed() makes a run repeatable", {
  run <- function(seed) {
    set.seed(seed)
    normality_test(x, k = 5, n_resamples = 19)$null_distribution
  }
  expect_identical(run(1), run(1))
  expect_false(identical(run(1), run(2)))
})

test_that("a saved result keeps its sampler and its null", {
  file <- tempfile()
  saveRDS(student_test(x, 5, n_resamples = 99), file)
  result <- readRDS(file)
  expect_length(result$null_sampler$rvs(7), 7)
  expect_equal(dim(result$null_sampler$sample()), dim(x))
  expect_equal(student_test(x, 5, null = result)$p.value, result$p.value)
  expect_error(student_test(x, 6, null = result), "null cannot be reused")
})

test_that("every plot draws", {
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  result <- student_test(x, 5, n_resamples = 99)
  fit <- fit_student(x, "mle")
  for (kind in c("null", "qq", "spectrum")) expect_identical(plot(result, kind), result)
  for (kind in c("profile", "qq", "spectrum")) expect_identical(plot(fit, kind, main = ""), fit)
})

test_that("columns and outliers are named as R names them", {
  set.seed(2)
  data <- data.frame(a = rnorm(200), income = rexp(200), c = rnorm(200))
  data$c[17] <- 12
  result <- normality_test(data)
  expect_equal(result$columns["income", "departure"], "is skewed to the right")
  expect_equal(rownames(result$outliers)[1], "17")
  expect_match(result$verdict, "column 'income' is skewed to the right.*Row 17")
  dates <- as.Date("1987-10-02") + 1:200
  expect_match(normality_test(xts::xts(data, dates))$verdict, "1987-10-19")
  expect_equal(rownames(normality_test(ts(data, 1901))$outliers)[1], "1917")
  rownames(data) <- paste0("firm", 1:200)
  expect_equal(rownames(normality_test(as.matrix(data))$outliers)[1], "firm17")
  expect_equal(dim(normality_test(data[-17, -2])$outliers), c(0, 2))
  expect_equal(nrow(normality_test(data, method = "invariant", n_resamples = 9)$columns), 0)
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  for (kind in c("null", "qq", "columns", "components")) {
    expect_identical(plot(result, kind), result)
  }
})

test_that("long data get short replicates, unless the test is to be exact", {
  set.seed(1)
  long <- rnorm(20000)
  expect_match(normality_test(long, n_resamples = 9)$notes, "approximate.*exact=TRUE")
  expect_length(normality_test(long, n_resamples = 9, exact = TRUE)$notes, 0)
  expect_message(compare_laws(long, "normal", n_resamples = 9), "approximate")
})

test_that("the generalized normal is tested and compared, with beta given or fitted", {
  set.seed(1)
  laplace <- rexp(400) - rexp(400)
  fitted <- gof_test(laplace, "generalized-normal", n_resamples = 99)
  expect_equal(unname(fitted$estimate), 1, tolerance = 0.25)
  held <- gof_test(laplace, "generalized-normal", beta = 3, n_resamples = 99)
  expect_equal(c(held$parameter, p = held$p.value), c(beta = 3, p = 0.01))
  table <- compare_laws(laplace, c("normal", "generalized-normal"), n_resamples = 99)
  expect_equal(rownames(table)[1], "generalized-normal")
})

test_that("many columns of ratings give one warning of each class", {
  set.seed(1)
  classes <- character()
  withCallingHandlers(
    normality_test(matrix(rbinom(5000, 5, 0.5), ncol = 25), n_resamples = 9),
    warning = function(problem) {
      classes <<- c(classes, class(problem)[1])
      invokeRestart("muffleWarning")
    }
  )
  expect_equal(sort(classes), c("RenyiStatsWarning", "TiesWarning"))
})

test_that("a test by group prints its groups, and keeps their parameters out of the way", {
  result <- normality_test(student_sample(), by = rep(c("p", "q"), 60), n_resamples = 19)
  printed <- capture.output(returned <- print(result))
  expect_false(any(grepl("sample estimates", printed)))
  expect_match(printed, "^q +60", all = FALSE)
  expect_identical(returned$estimate, result$estimate)
})
