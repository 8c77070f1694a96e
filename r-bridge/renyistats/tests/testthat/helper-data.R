student_sample <- function(n = 120, df = 5) {
  set.seed(1)
  x <- matrix(rnorm(3 * n), n) / sqrt(rchisq(n, df) / df)
  colnames(x) <- c("a", "b", "gr\u00f6\u00dfe")
  x
}
