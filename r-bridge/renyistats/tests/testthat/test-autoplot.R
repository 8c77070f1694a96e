skip_if_not_installed("ggplot2")

# The data of the plot's first layer with this geom, as ggplot2 will draw them.
drawn_by <- function(plot, geom) {
  at <- Position(function(layer) inherits(layer$geom, geom), plot$layers)
  ggplot2::layer_data(plot, at)
}

expect_draws <- function(plot) {
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  expect_s3_class(plot, "ggplot")
  expect_silent(print(plot))
}

test_that("every plot of a test is a ggplot of the result's numbers", {
  x <- unname(student_sample())
  result <- normality_test(x, n_resamples = 99)
  for (kind in c("null", "components", "qq", "columns", "spectrum")) {
    expect_draws(ggplot2::autoplot(result, kind))
  }
  expect_equal(drawn_by(ggplot2::autoplot(result), "GeomVline")$xintercept, critical_value(result))
  expect_equal(nrow(drawn_by(ggplot2::autoplot(result, "qq"), "GeomPoint")), nrow(x))
  expect_equal(nrow(drawn_by(ggplot2::autoplot(result, "comp"), "GeomCol")),
               nrow(result$components))
  expect_equal(nrow(ggplot2::ggplot_build(ggplot2::autoplot(result, "columns"))$layout$layout), 3)
  expect_error(ggplot2::autoplot(result, "pie"), class = "renyistats_error")
  expect_warning(ggplot2::autoplot(result, main = "title"), "main")
})

test_that("a statistic off the scale and a small regression can be drawn", {
  set.seed(1)
  expect_draws(ggplot2::autoplot(normality_test(exp(3 * rnorm(60)), n_resamples = 99)))
  x <- rnorm(30)
  expect_draws(ggplot2::autoplot(gof_test(lm(rnorm(30) ~ x), n_resamples = 99), "residuals"))
})

test_that("fits and histograms are drawn", {
  x <- unname(student_sample())
  fit <- fit_student(x, "mle", n_resamples = 99)
  expect_draws(ggplot2::autoplot(fit))
  expect_draws(ggplot2::autoplot(fit, "qq"))
  losses <- ggplot2::autoplot(fit, "return-levels", weights = c(-1, 0, 0))
  expect_draws(losses)
  expect_equal(max(drawn_by(losses, "GeomPoint")$y), max(-x[, 1]))
  expect_draws(ggplot2::autoplot(ModifiedHistogram(x[, 1])))
  expect_draws(ggplot2::autoplot(ModifiedHistogram(x[, 1:2])))
})

test_that("the heat map puts each pair's information in its own cell", {
  set.seed(1)
  x <- data.frame(a = rnorm(200), b = rnorm(200), c = rnorm(200))
  pairs <- pairwise_information(x, data.frame(u = rnorm(200), v = x$a + rnorm(200) / 4),
                                n_resamples = 199)
  plot <- ggplot2::autoplot(pairs)
  expect_draws(plot)
  cells <- plot$layers[[1]]$data
  strongest <- cells[which.max(cells$value), ]
  name_at <- function(axis, at) {
    scale <- plot$scales$get_scales(axis)
    scale$labels[scale$breaks == at]
  }
  expect_equal(strongest$value, max(pairs$information))
  expect_equal(c(name_at("y", strongest$low + 0.5), name_at("x", strongest$left + 0.5)),
               c("a", "v"))
})
