# Size at 5% of gof_test(model) for R's classes. Run: python -m renyistats.rbridge fitted.R [class]
library(renyistats)

n <- 200
rows <- function() {
  data <- data.frame(x = rnorm(n), z = runif(n), g = gl(25, 8))
  data$effect <- rnorm(25, sd = 0.6)[data$g]
  data
}
with_response <- function(draw) {
  data <- rows()
  data$y <- eval(substitute(draw), data)
  data
}
models <- list(
  lm = function() lm(y ~ x + z, with_response(x + rnorm(n))),
  glm = function() glm(y ~ x + z, poisson, with_response(rpois(n, exp(0.5 * x)))),
  glm.nb = function() MASS::glm.nb(y ~ x + z, with_response(rnbinom(n, 2, mu = exp(1 + x / 2)))),
  nls = function() nls(y ~ a * exp(b * z), with_response(2 * exp(z) + rnorm(n)), c(a = 2, b = 1)),
  gam = function() {
    mgcv::gam(y ~ s(z, k = 6) + x, poisson, data = with_response(rpois(n, exp(sin(3 * z) + x / 3))))
  },
  lmer = function() lme4::lmer(y ~ x + (1 | g), with_response(x + effect + rnorm(n))),
  lme = function() nlme::lme(y ~ x, with_response(x + effect + rnorm(n)), ~ 1 | g),
  glmer = function() {
    lme4::glmer(y ~ x + (1 | g), with_response(rbinom(n, 1, plogis(x + effect))), binomial)
  },
  glmmTMB = function() {
    glmmTMB::glmmTMB(y ~ x + (1 | g), with_response(rpois(n, exp(x / 2 + effect))), poisson)
  }
)

chosen <- commandArgs(TRUE)
missed <- FALSE
for (name in if (length(chosen)) chosen else names(models)) {
  set.seed(2026)
  is_ours <- name %in% c("lm", "glm", "glm.nb")
  samples <- if (is_ours) 500 else 200
  pvalues <- replicate(samples, suppressMessages(suppressWarnings(
    gof_test(models[[name]](), n_resamples = if (is_ours) 39 else 19)$p.value
  )))
  size <- mean(pvalues <= 0.05)
  missed <- missed || size < 0.025 || size > 0.08
  cat(sprintf("| %s | %d samples | %.1f |\n", name, samples, 100 * size))
}
quit(status = missed)
