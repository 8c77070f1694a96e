```{r, include = FALSE}
can_run <- renyistats::renyistats_available() &&
  all(vapply(c("MASS", "survival"), requireNamespace, NA, quietly = TRUE))
knitr::opts_chunk$set(
  eval = can_run, error = FALSE, warning = FALSE, collapse = TRUE, comment = "#>",
  fig.width = 7, fig.height = 4.2, dpi = 96, fig.cap = ""
)
options(width = 88, digits = 6)
```

```{r, echo = FALSE, eval = !can_run, results = "asis"}
cat("*This copy shows no output, as it was built without the Python side, MASS or survival.",
    "See `?install_renyistats`.*")
```
