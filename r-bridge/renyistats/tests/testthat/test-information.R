mixed_table <- function(n = 300) {
  set.seed(1)
  a <- rnorm(n)
  group <- cut(a + rnorm(n), c(-Inf, -1, 1, Inf), c("low", "middle", "high"))
  data.frame(a, b = a + rnorm(n), noise = rnorm(n), group, flag = runif(n) < 0.5)
}

test_that("entropies take factors, text and logicals", {
  labels <- rep(c("a", "b", "c", "c"), 250)
  expect_equal(shannon_entropy(labels, base = 2), 1.5, tolerance = 0.01)
  expect_equal(shannon_entropy(factor(labels, c("c", "unused", "a", "b"))), shannon_entropy(labels))
  expect_equal(shannon_entropy(labels == "c"), log(2), tolerance = 0.01)
  expect_equal(renyi_entropy(labels, 2), -log(3 / 8), tolerance = 0.01)
  expect_equal(tsallis_entropy(data.frame(labels), 2), 5 / 8, tolerance = 0.01)
  expect_equal(shannon_entropy(c(labels == "c", NA), nan_policy = "omit"), log(2), tolerance = 0.01)
})

test_that("an empty given is none", {
  d <- mixed_table()
  for (given in list(character(0), list(), d[character(0)], matrix(0, nrow(d), 0))) {
    expect_identical(mutual_information(d$a, d$b, given), mutual_information(d$a, d$b))
  }
  expect_identical(information_confint(d$a, d$b, d[0]), information_confint(d$a, d$b))
  expect_error(mutual_information(d[0], d$b), "empty", class = "renyistats_error")
})

test_that("the intervals are named vectors that cover the truth", {
  d <- mixed_table(1000)
  covers <- function(found, truth) found[["low"]] <= truth && truth <= found[["high"]]
  found <- information_confint(d$a, d$b)
  expect_named(found, c("low", "high", "estimate", "se", "bias"))
  expect_true(covers(found, log(2) / 2))
  expect_true(covers(information_confint(d$b, d$group, given = d$a, alpha = 0.01), 0))
  expect_true(covers(divergence_confint(d$a, d$noise + 1, alpha = 0.01), 0.5))
  expect_true(covers(divergence_confint(d[1:500, ], d[501:1000, 5:1], alpha = 0.01), 0))
})

test_that("a column may be constant in one sample", {
  d <- mixed_table(600)[c("a", "flag")]
  batch <- transform(d[1:300, ], flag = TRUE)
  expect_equal(kl_divergence(batch, d[301:600, ]), log(2), tolerance = 0.25)
})

test_that("the pairwise table is a data frame that keeps its notes", {
  d <- cbind(mixed_table(), same = 1)
  run <- function() suppressWarnings(pairwise_information(d, n_resamples = 199))
  set.seed(2)
  pairs <- run()
  expect_s3_class(pairs, "data.frame")
  expect_named(pairs, c("x", "y", "lag", "information", "pvalue", "qvalue"))
  expect_identical(attr(pairs, "row.names"), 1:15)
  found <- subset(pairs, qvalue <= 0.05)
  expect_true(all(c("a b", "a group") %in% paste(found$x, found$y)))
  expect_equal(pairs$qvalue, p.adjust(pairs$pvalue, "BH"))
  expect_identical(pairs$information[pairs$y == "same"], rep(NA_real_, 5))
  expect_output(print(found), "Note: .*same")
  set.seed(2)
  expect_identical(run(), pairs)
})

test_that("one number is all lags up to it, and a list is exactly those", {
  set.seed(3)
  x <- rnorm(300)
  y <- c(0, 0, head(x, -2)) + rnorm(300) / 2
  run <- function(lags) pairwise_information(x, y, lags = lags, n_resamples = 0)
  expect_equal(run(3)$lag[which.max(run(3)$information)], 2)
  expect_setequal(run(3)$lag, 0:3)
  expect_setequal(run(c(2, 5))$lag, c(2, 5))
  expect_equal(run(list(2))$lag, 2)
  expect_error(run(1.5), "lags", class = "renyistats_error")
  later <- pairwise_information(ts(x), ts(x + y / 9, start = 3), lags = 2, n_resamples = 0)
  expect_equal(later$lag[which.max(later$information)], 2)
})

test_that("any rows of the table can be drawn, and the device is left as it was", {
  d <- mixed_table()
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  margins <- par("mar")
  pairs <- pairwise_information(d, n_resamples = 99, plot = TRUE)
  expect_identical(plot(pairs, main = "All"), pairs)
  expect_silent(plot(pairs[1, ]))
  expect_silent(plot(pairwise_information(d[1:3], d$group, lags = 2, n_resamples = 0)))
  expect_identical(par("mar"), margins)
  expect_error(plot(pairs[0, ]), "no pairs")
  expect_error(plot(pairs[1:3]), "`information`")
})

test_that("a two-sample test names a new label", {
  d <- mixed_table(600)
  batch <- d[401:600, ]
  batch$group <- replace(as.character(batch$group), 1:12, "new")
  result <- two_sample_test(d[1:400, ], batch, n_resamples = 199, serial = FALSE)
  expect_match(result$columns["group", "departure"], "'new' is only in y")
})

test_that("series keep their names, and lags are refused across times that one of them lacks", {
  set.seed(4)
  days <- as.Date("2020-01-01") + 1:100
  u <- zoo::zoo(cbind(u = rnorm(100)), days)
  v <- zoo::zoo(cbind(v = rnorm(100)), days)[-(4 * 1:20), , drop = FALSE]
  expect_identical(pairwise_information(u, v, n_resamples = 0)$y, "v")
  expect_error(pairwise_information(u, v, lags = 1, n_resamples = 0), "merge")
})
