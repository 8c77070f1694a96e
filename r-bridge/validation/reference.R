# An independent reference for renyistats: the formulas in plain R, by brute
# force. Samples are numeric matrices with one observation in each row, and
# every result is in nats. Time and memory are quadratic in the sample size.

# Neighbours -------------------------------------------------------------------

# The k-th smallest entry of each row.
row_kth <- function(d, k) {
  unname(apply(d, 1, function(row) sort(row)[k]))
}

# Distances within a sample, with no point a neighbour of itself.
self_distances <- function(x, method = "euclidean") {
  d <- as.matrix(dist(x, method))
  diag(d) <- Inf
  d
}

# Distance from each row of x to its k-th nearest other row, or row of y.
ref_knn <- function(x, k, y = NULL) {
  if (is.null(y)) return(row_kth(self_distances(x), k))
  squares <- 0
  for (j in seq_len(ncol(x))) squares <- squares + outer(x[, j], y[, j], "-")^2
  row_kth(sqrt(squares), k)
}

# Log volume of a ball in m dimensions.
log_ball <- function(radius, m) {
  m / 2 * log(pi) - lgamma(m / 2 + 1) + m * log(radius)
}

# log u: the volume of each neighbour ball times the number of points searched.
log_volumes <- function(x, k, y = NULL) {
  searched <- if (is.null(y)) nrow(x) - 1 else nrow(y)
  log(searched) + log_ball(ref_knn(x, k, y), ncol(x))
}

# Entropies --------------------------------------------------------------------

# log(mean(exp(a))) without overflow.
log_mean_exp <- function(a) {
  top <- max(a)
  if (is.infinite(top)) top else top + log(mean(exp(a - top)))
}

# Log of the estimated integral of f g^(q - 1), where g is the distribution searched.
log_integral <- function(log_u, q, k) {
  stopifnot(q < k + 1)
  lgamma(k) - lgamma(k + 1 - q) + log_mean_exp((1 - q) * log_u)
}

# Renyi entropy from the log volumes.
renyi_from <- function(log_u, q, k) {
  if (q == 1) mean(log_u) - digamma(k) else log_integral(log_u, q, k) / (1 - q)
}

# Renyi entropy; Shannon's at q = 1.
ref_renyi <- function(x, q, k) {
  renyi_from(log_volumes(x, k), q, k)
}

# Sharma-Mittal entropy; Renyi's at s = 1.
ref_sharma_mittal <- function(x, q, s, k) {
  h <- ref_renyi(x, q, k)
  if (s == 1) h else expm1((1 - s) * h) / (1 - s)
}

# Tsallis entropy; Shannon's at q = 1.
ref_tsallis <- function(x, q, k) {
  if (q == 1) return(ref_renyi(x, 1, k))
  -expm1(log_integral(log_volumes(x, k), q, k)) / (q - 1)
}

# Variance of log f(X), with divisor n.
ref_varentropy <- function(x, k) {
  log_u <- log_volumes(x, k)
  mean((log_u - mean(log_u))^2) - trigamma(k)
}

# Shannon estimates for 1..k under the least-norm weights that sum to 1 and
# cancel the leading bias terms (Berrett, Samworth and Yuan 2019).
ref_weighted_shannon <- function(x, k) {
  m <- ncol(x)
  if (m < 4) return(ref_renyi(x, 1, k))
  orders <- 0:(m %/% 4)
  stopifnot(k >= length(orders))
  term <- function(l, j) exp(lgamma(j + 2 * l / m) - lgamma(j))
  constraints <- svd(outer(orders, seq_len(k), term))
  weights <- constraints$v %*% (constraints$u[1, ] / constraints$d)
  sum(weights * sapply(seq_len(k), function(j) ref_renyi(x, 1, j)))
}

# Shannon entropy with column j on a circle of circumference period[j], or on
# the line where that is NA. Circles are measured along the arc or the chord.
ref_angle_entropy <- function(x, k, period, chord = FALSE) {
  stopifnot(length(period) == ncol(x))
  squares <- 0
  for (j in seq_len(ncol(x))) {
    gap <- abs(outer(x[, j], x[, j], "-"))
    turn <- period[j]
    if (!is.na(turn)) {
      gap <- pmin(gap %% turn, turn - gap %% turn)
      if (chord) gap <- turn / pi * sin(pi * gap / turn)
    }
    squares <- squares + gap^2
  }
  diag(squares) <- Inf
  rho <- row_kth(sqrt(squares), k)
  renyi_from(log(nrow(x) - 1) + log_ball(rho, ncol(x)), 1, k)
}

# Divergences and mutual information -------------------------------------------

# Renyi divergence of x's distribution from y's; Kullback-Leibler at q = 1.
ref_renyi_divergence <- function(x, y, q, k) {
  stopifnot(abs(q - 1) < k)
  log_ratio <- log_volumes(x, k) - log_volumes(x, k, y)
  if (q == 1) return(-mean(log_ratio))
  constant <- 2 * lgamma(k) - lgamma(k + 1 - q) - lgamma(k - 1 + q)
  (log_mean_exp((1 - q) * log_ratio) + constant) / (q - 1)
}

# Bregman divergence D(f, g), x from f and y from g; Kullback-Leibler at q = 1.
ref_bregman <- function(x, y, q, k) {
  if (q == 1) return(ref_renyi_divergence(x, y, 1, k))
  integral <- function(a, b = NULL) {
    exp(log_integral(log_volumes(a, k, b), q, k))
  }
  integral(y) + (integral(x) - q * integral(x, y)) / (q - 1)
}

# Jensen difference: the pooled entropy less the size-weighted mean entropy.
ref_jensen <- function(x, y, q, k) {
  share <- nrow(x) / (nrow(x) + nrow(y))
  ref_renyi(rbind(x, y), q, k) -
    share * ref_renyi(x, q, k) - (1 - share) * ref_renyi(y, q, k)
}

# Mutual information as H(x) + H(y) - H(x, y).
ref_mi_classic <- function(x, y, k) {
  ref_renyi(x, 1, k) + ref_renyi(y, 1, k) - ref_renyi(cbind(x, y), 1, k)
}

# Conditional mutual information (Frenzel and Pompe 2007), in the maximum norm.
ref_mi_conditional <- function(x, y, given, k) {
  radius <- row_kth(self_distances(cbind(x, y, given), "maximum"), k)
  term <- function(...) {
    inside <- self_distances(cbind(...), "maximum") < radius
    mean(digamma(rowSums(inside) + 1))
  }
  digamma(k) + term(given) - term(x, given) - term(y, given)
}

# Distributions ----------------------------------------------------------------

# Half the log determinant of a positive definite matrix.
half_log_det <- function(sigma) {
  sum(log(diag(chol(sigma))))
}

# Renyi entropy of the normal with covariance sigma.
normal_entropy <- function(sigma, q) {
  kernel <- if (q == 1) 1 else log(q) / (q - 1)
  NROW(sigma) / 2 * (log(2 * pi) + kernel) + half_log_det(sigma)
}

# Renyi entropy of the Student distribution with scale matrix sigma; Inf if it diverges.
ref_student_entropy <- function(sigma, df, q) {
  if (is.infinite(df)) return(normal_entropy(sigma, q))
  half <- NROW(sigma) / 2
  power <- df / 2 + half
  if (q * power <= half) return(Inf)
  radial <- if (q == 1) {
    lbeta(df / 2, half) + power * (digamma(power) - digamma(df / 2))
  } else {
    (lbeta(q * power - half, half) - q * lbeta(df / 2, half)) / (1 - q)
  }
  radial + half * log(pi * df) - lgamma(half) + half_log_det(sigma)
}

# Renyi entropy of the Pearson II distribution whose support is the ellipsoid of sigma.
ref_pearson2_entropy <- function(sigma, eta, q) {
  stopifnot(is.finite(eta))
  half <- NROW(sigma) / 2
  radial <- if (q == 1) {
    lbeta(eta + 1, half) + eta * (digamma(eta + 1 + half) - digamma(eta + 1))
  } else {
    (lbeta(q * eta + 1, half) - q * lbeta(eta + 1, half)) / (1 - q)
  }
  radial + half * log(pi) - lgamma(half) + half_log_det(sigma)
}

# Pearson II log-density at the rows of x; -Inf outside the open ellipsoid.
ref_pearson2_logpdf <- function(x, loc, sigma, eta) {
  stopifnot(is.finite(eta))
  half <- ncol(x) / 2
  r2 <- unname(mahalanobis(x, loc, sigma))
  peak <- lgamma(half + eta + 1) - lgamma(eta + 1) - half * log(pi) -
    half_log_det(sigma)
  ifelse(r2 < 1, peak + eta * log1p(-pmin(r2, 1)), -Inf)
}

# Classic test statistics ------------------------------------------------------

# Centre x and make its sample covariance (divisor n - 1) the identity.
whiten <- function(x) {
  sweep(x, 2, colMeans(x)) %*% solve(chol(cov(x)))
}

# The order of the Renyi entropy that a distribution maximises, given its covariance.
maximised_order <- function(family, shape, m) {
  if (family == "student") 1 - 2 / (shape + m) else 1 + 1 / shape
}

# W from the log volumes of whitened data: the largest entropy that a unit
# covariance allows, less the estimate.
w_from <- function(log_u, family, shape, m, k) {
  q <- maximised_order(family, shape, m)
  largest <- if (is.infinite(shape)) {
    normal_entropy(diag(m), 1)
  } else if (family == "student") {
    ref_student_entropy((1 - 2 / shape) * diag(m), shape, q)
  } else {
    ref_pearson2_entropy((2 * shape + m + 2) * diag(m), shape, q)
  }
  largest - renyi_from(log_u, q, k)
}

# W against the Student distribution with df degrees of freedom.
ref_w_student <- function(x, df, k) {
  stopifnot(df > 2)
  w_from(log_volumes(whiten(x), k), "student", df, ncol(x), k)
}

# W against the Pearson II distribution with shape eta.
ref_w_pearson2 <- function(x, eta, k) {
  stopifnot(eta > 0)
  w_from(log_volumes(whiten(x), k), "pearson2", eta, ncol(x), k)
}

# W against the normal distribution.
ref_w_normal <- function(x, k) {
  normal_entropy(diag(ncol(x)), 1) - ref_renyi(whiten(x), 1, k)
}

# W against the fitted exponential distribution with location 0.
ref_w_exponential <- function(x, k) {
  stopifnot(ncol(x) == 1, x >= 0)
  1 + log(mean(x)) - ref_renyi(x, 1, k)
}

# W against the Laplace distribution with fitted location and scale.
ref_w_laplace <- function(x, k) {
  stopifnot(ncol(x) == 1)
  1 + log(2 * mean(abs(x - median(x)))) - ref_renyi(x, 1, k)
}

# The root of f in a bracket, to the last digit that f can resolve.
exact_root <- function(f, bracket) {
  uniroot(f, bracket, tol = .Machine$double.xmin)$root
}

# W against the fitted gamma distribution with location 0. The likelihood equation is
# bracketed by 1 / (2a) < log(a) - digamma(a) < 1 / a.
ref_w_gamma <- function(x, k) {
  stopifnot(ncol(x) == 1, x > 0)
  gap <- -mean(log(x / mean(x)))
  shape <- exact_root(function(a) log(a) - digamma(a) - gap, c(0.25, 2) / gap)
  -mean(dgamma(x, shape, scale = mean(x) / shape, log = TRUE)) -
    ref_renyi(x, 1, k)
}

# Shape estimation and null distributions --------------------------------------

# Derivative of W in the shape. Its root is far better determined than the
# minimum of W itself, which is flat to half the digits.
w_slope <- function(log_u, family, shape, m, k) {
  q <- maximised_order(family, shape, m)
  tilt <- exp((1 - q) * (log_u - mean(log_u)))
  tilted <- weighted.mean(log_u, tilt) - digamma(k + 1 - q)
  estimate_by_q <- (renyi_from(log_u, q, k) - tilted) / (1 - q)
  if (family == "student") {
    a <- shape - 2
    (digamma(shape / 2) - digamma((shape + m) / 2) + log1p(m / a)) / 2 -
      m / (a * (a + m)) - 2 * estimate_by_q / (shape + m)^2
  } else {
    a <- shape + 1
    digamma(a) - digamma(a + m / 2) + log1p(m / (2 * a)) +
      m / (a * (2 * a + m)) + estimate_by_q / shape^2
  }
}

# The shape that minimises W: the best of the two ends and of the stationary
# points that a grid in 1 / shape brackets. Rounding hides the slope beyond a
# shape of 1e5, so the only larger candidate is Inf.
ref_shape <- function(x, family, k) {
  family <- match.arg(family, c("student", "pearson2"))
  top <- if (family == "student") 0.5 - 1e-9 else (k - 1) / 2
  if (top == 0) return(Inf)
  log_u <- log_volumes(whiten(x), k)
  w <- function(inverse) w_from(log_u, family, 1 / inverse, ncol(x), k)
  slope <- function(inverse) w_slope(log_u, family, 1 / inverse, ncol(x), k)
  grid <- seq(1e-5, top, length.out = 500)
  turns <- which(diff(sign(sapply(grid, slope))) != 0)
  roots <- vapply(turns, function(i) exact_root(slope, grid[i + 0:1]), 0)
  candidates <- c(0, roots, top)
  1 / candidates[which.min(sapply(candidates, w))]
}

# `size` draws of W under the null, on n points in m dimensions. W is affine
# invariant, so any spherical member of the family will do.
ref_null <- function(family, shape, n, m, k, size) {
  family <- match.arg(family, c("student", "pearson2", "normal"))
  replicate(size, {
    z <- matrix(rnorm(n * m), n, m)
    if (family == "normal" || is.infinite(shape)) {
      ref_w_normal(z, k)
    } else if (family == "student") {
      ref_w_student(z / sqrt(rchisq(n, shape) / shape), shape, k)
    } else {
      radius <- sqrt(rbeta(n, m / 2, shape + 1))
      ref_w_pearson2(radius * z / sqrt(rowSums(z^2)), shape, k)
    }
  })
}

# Modified histograms ----------------------------------------------------------

# Log-density at the rows of `at` of the regular modified histogram of x. Axis
# j is cut at standard normal quantiles into bins[j] bins, open on the left.
ref_histogram_logpdf <- function(at, x, bins) {
  stopifnot(length(bins) == ncol(x))
  same_cell <- TRUE
  for (j in seq_len(ncol(x))) {
    cuts <- qnorm(seq_len(bins[j] - 1) / bins[j])
    bin <- function(z) findInterval(z[, j], cuts, left.open = TRUE)
    same_cell <- same_cell & outer(bin(at), bin(x), "==")
  }
  log1p(rowSums(same_cell)) - log1p(nrow(x) / prod(bins)) +
    unname(rowSums(dnorm(at, log = TRUE)))
}
