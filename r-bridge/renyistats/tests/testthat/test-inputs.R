x <- student_sample()

test_that("every form of the same numbers gives the same answer", {
  expected <- shannon_entropy(x)
  nested <- data.frame(a = x[, 1], rest = I(x[, 2:3]))
  for (form in list(unname(x), as.data.frame(x), tibble::as_tibble(x), ts(x), nested)) {
    expect_equal(shannon_entropy(form), expected, tolerance = 1e-12)
  }
  whole <- sample.int(1e9, 100)
  expect_identical(shannon_entropy(whole), shannon_entropy(ts(as.double(whole))))
  expect_identical(shannon_entropy(x, k = 5), shannon_entropy(x, k = 5L))
})

test_that("NA follows nan_policy", {
  whole <- sample.int(1e9, 100)
  expect_equal(shannon_entropy(c(NA, whole), nan_policy = "omit"), shannon_entropy(whole))
  x[3, "b"] <- NA
  expect_error(shannon_entropy(x), "column 'b' of x .* missing")
  expect_equal(normality_test(x, nan_policy = "omit", n_resamples = 9)$nobs, 119)
})

test_that("a column that is not numeric is named", {
  expect_error(normality_test(iris), "column 'Species' of x must be numeric; it holds categories")
  expect_error(normality_test(data.frame(x, id = "u")), "column 'id' .* text")
  expect_error(normality_test(data.frame(x, on = Sys.Date())), "column 'on' .* dates")
  expect_error(normality_test(data.frame(x, ok = c(TRUE, NA))), "column 'ok' .* numeric")
  expect_error(normality_test(iris$Species), "categories")
})

test_that("errors and warnings arrive as conditions with Python's text", {
  problem <- tryCatch(student_test(x, df = -1), renyistats_error = identity)
  expect_identical(conditionMessage(problem), "df must be positive; got -1")
  expect_warning(shannon_entropy(rbind(x, x[1:9, ])), "repeated", class = "TiesWarning")
  expect_error(student_test(), "\"x\" is missing")
})
