# Draws, in base graphics, the charts that the Python side lays out.

ink <- "#1f5fa8"
wash <- "#c9d9ec"
alert <- "#c0392b"
layer_styles <- list(
  line = list(col = ink, lty = 1, pch = NA),
  dashed = list(col = "grey30", lty = 2, pch = NA),
  points = list(col = ink, lty = NA, pch = 20),
  band = list(col = wash, lty = NA, pch = 15),
  span = list(col = wash, lty = NA, pch = 15),
  mark = list(col = alert, lty = 1, pch = NA),
  threshold = list(col = "grey30", lty = 2, pch = NA),
  beyond = list(col = alert, lty = NA, pch = 62), # the character ">"
  bars = list(col = ink, lty = NA, pch = 15),
  names = list(col = alert, lty = NA, pch = NA)
)

draw_chart <- function(object, args, ...) {
  draw_charts(call_python("_chart", unabbreviated("plot", args), object), ...)
  invisible(object)
}

draw_charts <- function(charts, ...) {
  if (!is.null(charts$layers)) charts <- list(charts)
  if (length(charts) > 1) {
    before <- graphics::par(mfrow = c(1, length(charts)))
    on.exit(graphics::par(before))
  }
  for (chart in charts) draw_panel(chart, ...)
}

draw_panel <- function(chart, ...) {
  if (!is.null(chart$yticks)) {
    left <- 0.45 * max(nchar(names(chart$yticks))) + 1.5
    before <- graphics::par(mar = replace(graphics::par("mar"), 2, left))
    on.exit(graphics::par(before))
  }
  frame <- frame_of(chart)
  frame[names(list(...))] <- list(...)
  do.call(graphics::plot, replace(frame, "main", ""))
  graphics::title(frame$main, line = 2.6) # the legend goes under it, where it can cover nothing
  if (!is.null(chart$ticks)) graphics::axis(1, unlist(chart$ticks), names(chart$ticks))
  if (!is.null(chart$yticks)) graphics::axis(2, unlist(chart$yticks), names(chart$yticks), las = 1)
  for (layer in chart$layers) draw_layer(layer, layer_styles[[layer$kind]])
  draw_legend(Filter(function(layer) nzchar(layer$label), chart$layers))
}

frame_of <- function(chart) {
  kinds <- vapply(chart$layers, `[[`, "", "kind")
  extent <- function(layers, part) unlist(lapply(layers, `[[`, part))
  x <- range(extent(chart$layers, "x"), if ("bars" %in% kinds) 0, finite = TRUE)
  y <- range(extent(chart$layers, "y"), extent(chart$layers[kinds == "band"], "top"), finite = TRUE)
  if ("bars" %in% kinds) y <- y + c(-0.4, 0.4)
  list(
    x = x, y = y, xlim = if (chart$reversed) rev(x) else x, type = "n",
    main = chart$title, xlab = chart$xlabel, ylab = chart$ylabel, log = if (chart$log) "xy" else "",
    xaxt = if (is.null(chart$ticks)) "s" else "n", yaxt = if (is.null(chart$yticks)) "s" else "n"
  )
}

draw_legend <- function(layers) {
  if (length(layers) == 0) {
    return()
  }
  styles <- layer_styles[vapply(layers, `[[`, "", "kind")]
  style <- function(part) unlist(lapply(styles, `[[`, part))
  graphics::legend(
    graphics::grconvertX(0.5, "npc"), graphics::grconvertY(1, "npc"),
    paste0(vapply(layers, `[[`, "", "label"), "  "),
    col = style("col"), lty = style("lty"), pch = style("pch"),
    xjust = 0.5, yjust = 0, ncol = min(length(layers), 2), bty = "n", xpd = NA, cex = 0.8
  )
}

draw_layer <- function(layer, style) {
  x <- layer$x
  y <- layer$y
  edges <- graphics::par("usr")
  switch(layer$kind,
    line = ,
    dashed = graphics::lines(x, y, col = style$col, lty = style$lty),
    mark = ,
    threshold = graphics::abline(v = x, col = style$col, lty = style$lty),
    points = graphics::points(x, y, col = style$col, pch = style$pch, cex = 0.7),
    span = graphics::rect(x[1], edges[3], x[2], edges[4], col = style$col, border = NA),
    band = graphics::polygon(c(x, rev(x)), c(y, rev(layer$top)), col = style$col, lty = 0),
    beyond = graphics::mtext(">", 4, las = 1, line = 0.2, col = style$col, cex = 1.5, font = 2),
    bars = graphics::rect(0, y - 0.3, x, y + 0.3, col = style$col, border = NA),
    names = graphics::text(x, y, layer$top, pos = 2, col = style$col, cex = 0.8),
    image = graphics::image(
      x, y, t(layer$top),
      col = grDevices::hcl.colors(64, "Blues", rev = TRUE), add = TRUE
    )
  )
}
