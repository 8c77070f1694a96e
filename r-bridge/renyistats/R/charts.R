# Draws, in base graphics, the charts that the Python side lays out.

layer_styles <- data.frame(
  row.names = c("line", "dashed", "points", "band", "span", "mark", "threshold", "image"),
  col = c("#1f5fa8", "grey30", "#1f5fa8", "#c9d9ec", "#c9d9ec", "#c0392b", "grey30", NA),
  lty = c(1, 2, NA, NA, NA, 1, 2, NA),
  pch = c(NA, NA, 20, 15, 15, NA, NA, NA)
)

draw_chart <- function(object, args, ...) {
  chart <- call_python("_chart", args, object)
  extent <- function(...) range(unlist(lapply(chart$layers, `[`, c(...))), finite = TRUE)
  is_image <- chart$layers[[1]]$kind == "image"
  frame <- list(
    x = extent("x"), y = if (is_image) extent("y") else extent("y", "top"), type = "n",
    main = chart$title, xlab = chart$xlabel, ylab = chart$ylabel,
    log = if (chart$log) "xy" else "", xaxt = if (is.null(chart$ticks)) "s" else "n"
  )
  frame[names(list(...))] <- list(...)
  do.call(graphics::plot, frame)
  if (!is.null(chart$ticks)) graphics::axis(1, unlist(chart$ticks), names(chart$ticks))
  for (layer in chart$layers) draw_layer(layer, layer_styles[layer$kind, ])

  labelled <- Filter(function(layer) nzchar(layer$label), chart$layers)
  styles <- layer_styles[vapply(labelled, `[[`, "", "kind"), ]
  graphics::legend(
    if (chart$layers[[length(chart$layers)]]$kind == "points") "topleft" else "topright",
    vapply(labelled, `[[`, "", "label"),
    col = styles$col, lty = styles$lty, pch = styles$pch, bg = "white", cex = 0.8
  )
  invisible(object)
}

draw_layer <- function(layer, style) {
  x <- layer$x
  edges <- graphics::par("usr")
  switch(layer$kind,
    line = ,
    dashed = graphics::lines(x, layer$y, col = style$col, lty = style$lty),
    mark = ,
    threshold = graphics::abline(v = x, col = style$col, lty = style$lty),
    points = graphics::points(x, layer$y, col = style$col, pch = style$pch, cex = 0.7),
    span = graphics::rect(x[1], edges[3], x[2], edges[4], col = style$col, border = NA),
    band = graphics::polygon(c(x, rev(x)), c(layer$y, rev(layer$top)), col = style$col, lty = 0),
    image = graphics::image(
      x, layer$y, t(layer$top),
      col = grDevices::hcl.colors(64, "Blues", rev = TRUE), add = TRUE
    )
  )
}
