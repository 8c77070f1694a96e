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
on_an_image <- list(col = "black", lty = 0, pch = 21) # filled with white, to show on any colour

image_colours <- function() grDevices::hcl.colors(64, "Blues", rev = TRUE)

charts_of <- function(object, args) call_python("_chart", unabbreviated("plot", args), object)

draw_chart <- function(object, args, ...) {
  draw_charts(charts_of(object, args), ...)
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
  image <- Find(function(layer) layer$kind == "image", chart$layers)
  has_cells <- !is.null(image) && !is.null(chart$ticks) # a heat map, whose cells have names
  margins <- graphics::par("mar")
  if (!is.null(chart$yticks)) margins[2] <- room_for(chart$yticks, chart$ylabel, 1)
  if (has_cells) margins[1] <- room_for(chart$ticks, chart$xlabel, 2)
  if (!is.null(image)) margins[4] <- 5.5
  if (!identical(margins, graphics::par("mar"))) {
    before <- graphics::par(mar = margins)
    on.exit(graphics::par(before))
  }
  frame <- frame_of(chart, has_cells)
  frame[names(list(...))] <- list(...)
  titles <- c("main", if (has_cells) c("xlab", "ylab"))
  do.call(graphics::plot, replace(frame, titles, ""))
  draw_title(frame$main)
  if (has_cells) {
    graphics::title(xlab = frame$xlab, line = margins[1] - 1.3)
    graphics::title(ylab = frame$ylab, line = margins[2] - 1.3)
  }
  draw_names(1, chart$ticks, has_cells)
  draw_names(2, chart$yticks, has_cells)
  layers <- Filter(function(layer) layer$kind != "image" && is_visible(layer), chart$layers)
  styles <- layer_styles
  if (!is.null(image)) {
    draw_image(image, has_cells)
    styles$points <- on_an_image
  }
  for (layer in layers) draw_layer(layer, styles[[layer$kind]])
  draw_legend(Filter(function(layer) nzchar(layer$label), layers), styles)
}

# A line through one point draws nothing, and needs no entry in the legend.
is_visible <- function(layer) !layer$kind %in% c("line", "dashed") || length(layer$x) > 1

# The legend goes under the title, where it can cover nothing. That leaves the title one line.
draw_title <- function(title) {
  size <- graphics::par("cex.main")
  if (is.character(title)) {
    title <- gsub("\n", ": ", title, fixed = TRUE)
    room <- graphics::par("pin")[1] + 2 * min(graphics::par("mai")[c(2, 4)])
    width <- max(graphics::strwidth(title, "inches", cex = size, font = graphics::par("font.main")))
    size <- size * min(1, 0.95 * room / width)
  }
  graphics::title(title, line = 2.6, cex.main = size)
}

# The fonts of pdf() have no arrow, and no sign for "at most".
spelled_out <- function(text) gsub("\u2192", "->", gsub("\u2264", "<=", text))

# Lines of margin for the names of the ticks, and for the axis's title. They take at most 40% of
# the figure's width or height, which `dimension` picks.
room_for <- function(ticks, title, dimension) {
  line <- graphics::par("csi") * graphics::par("mex")
  widest <- max(graphics::strwidth(spelled_out(names(ticks)), "inches")) / line
  min(widest + 1.5 + 1.3 * nzchar(title), 0.4 * graphics::par("fin")[dimension] / line)
}

# The names of cells lie across their axis, unless they are as short as lags. They shrink
# so that as many as possible fit.
draw_names <- function(side, ticks, has_cells) {
  if (is.null(ticks)) {
    return()
  }
  room <- graphics::par("pin")[side] / length(ticks) / graphics::par("csi")
  is_across <- has_cells && max(nchar(names(ticks))) > 2
  graphics::axis(
    side, unlist(ticks), spelled_out(names(ticks)),
    las = if (is_across) 2 else 1, cex.axis = if (has_cells) min(max(room, 0.5), 1) else 1
  )
}

# With its colour scale in the right margin.
draw_image <- function(layer, has_cells) {
  colours <- image_colours()
  limits <- range(layer$top, 0, finite = TRUE)
  if (limits[1] == limits[2]) limits[2] <- 1
  edges <- function(centres) if (has_cells) c(centres - 0.5, max(centres) + 0.5) else centres
  area <- graphics::par("usr")
  if (has_cells) graphics::rect(area[1], area[3], area[2], area[4], col = "grey88", border = NA)
  if (any(is.finite(layer$top))) {
    graphics::image(edges(layer$x), edges(layer$y), t(layer$top), limits, col = colours, add = TRUE)
  }
  graphics::box()

  right <- graphics::grconvertX(1, "npc", "inches") + c(0.5, 1.3) * graphics::par("csi")
  bar <- graphics::grconvertX(right, "inches")
  height <- function(share) graphics::grconvertY(share, "npc")
  steps <- height(seq(0, 1, length.out = length(colours) + 1))
  graphics::rect(bar[1], steps[-length(steps)], bar[2], steps[-1], col = colours, border = colours,
                 xpd = NA)
  graphics::rect(bar[1], height(0), bar[2], height(1), xpd = NA)
  values <- Filter(function(value) value >= limits[1] && value <= limits[2], pretty(limits))
  at <- height((values - limits[1]) / diff(limits))
  graphics::axis(4, at, format(values), pos = bar[2], las = 1, cex.axis = 0.8, tcl = -0.25,
                 mgp = c(3, 0.4, 0))
  graphics::mtext(if (nzchar(layer$label)) layer$label else "density", 4, line = 4.2,
                  cex = graphics::par("cex"))
}

frame_of <- function(chart, has_cells) {
  kinds <- vapply(chart$layers, `[[`, "", "kind")
  extent <- function(layers, part) unlist(lapply(layers, `[[`, part))
  x <- range(extent(chart$layers, "x"), if ("bars" %in% kinds) 0, finite = TRUE)
  y <- range(extent(chart$layers, "y"), extent(chart$layers[kinds == "band"], "top"), finite = TRUE)
  if ("bars" %in% kinds) y <- y + c(-0.4, 0.4)
  if (has_cells) {
    x <- x + c(-0.5, 0.5)
    y <- y + c(-0.5, 0.5)
  }
  padding <- if (has_cells) "i" else "r"
  list(
    x = x, y = y, xlim = if (chart$reversed) rev(x) else x, type = "n",
    xaxs = padding, yaxs = padding,
    main = chart$title, xlab = chart$xlabel, ylab = chart$ylabel, log = if (chart$log) "xy" else "",
    xaxt = if (is.null(chart$ticks)) "s" else "n", yaxt = if (is.null(chart$yticks)) "s" else "n"
  )
}

draw_legend <- function(layers, styles) {
  if (length(layers) == 0) {
    return()
  }
  styles <- styles[vapply(layers, `[[`, "", "kind")]
  style <- function(part) unlist(lapply(styles, `[[`, part))
  lines <- replace(style("lty"), is.na(style("lty")), 0) # legend() fails if all are NA
  graphics::legend(
    graphics::grconvertX(0.5, "npc"), graphics::grconvertY(1, "npc"),
    paste0(spelled_out(vapply(layers, `[[`, "", "label")), "  "),
    col = style("col"), lty = lines, pch = style("pch"), pt.bg = "white",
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
    points = graphics::points(x, y, col = style$col, pch = style$pch, bg = "white", cex = 0.7),
    span = graphics::rect(x[1], edges[3], x[2], edges[4], col = style$col, border = NA),
    band = graphics::polygon(c(x, rev(x)), c(y, rev(layer$top)), col = style$col, lty = 0),
    beyond = graphics::mtext(">", 4, las = 1, line = 0.2, col = style$col, cex = 1.5, font = 2),
    bars = graphics::rect(0, y - 0.3, x, y + 0.3, col = style$col, border = NA),
    names = graphics::text(x, y, layer$top, pos = 2, col = style$col, cex = 0.8)
  )
}
