# Draws with ggplot2 the same chart descriptions that charts.R draws in base graphics.

#' Plot with ggplot2
#'
#' Methods for `ggplot2::autoplot()`. They show what the `plot` methods show, and return an object
#' to which you can add themes, labels and layers. Several panels become facets.
#'
#' @param object A test result, a fit, a [ModifiedHistogram()] or the result of
#'   [pairwise_information()].
#' @param kind Which plot to draw; see the `plot` methods for [tests][critical_value] and for
#'   [fits][confint.renyistats_fit].
#' @param weights For the return levels of several columns, as in [expected_shortfall()].
#' @param ... Unused.
#' @return A `ggplot`.
#' @seealso [plot.renyistats_test()] and [plot.renyistats_fit()], for base graphics.
#' @examplesIf renyistats_available() && requireNamespace("ggplot2", quietly = TRUE)
#' set.seed(1)
#' result <- normality_test(matrix(rexp(200), 100))
#' ggplot2::autoplot(result, "qq") + ggplot2::theme_minimal()
#' @name renyistats-autoplot
NULL

# nolint start: object_name_linter.

#' @rdname renyistats-autoplot
#' @exportS3Method ggplot2::autoplot
autoplot.renyistats_test <- function(object, kind = "null", ...) {
  chkDots(...)
  as_ggplot(charts_of(object, list(kind = kind)))
}

#' @rdname renyistats-autoplot
#' @exportS3Method ggplot2::autoplot
autoplot.renyistats_fit <- function(object, kind = NULL, ..., weights = NULL) {
  chkDots(...)
  as_ggplot(charts_of(object, list(kind = kind, weights = by_name(weights))))
}

#' @rdname renyistats-autoplot
#' @exportS3Method ggplot2::autoplot
autoplot.renyistats_histogram <- function(object, ...) {
  chkDots(...)
  as_ggplot(charts_of(object, list()))
}

#' @rdname renyistats-autoplot
#' @exportS3Method ggplot2::autoplot
autoplot.renyistats_pairwise <- function(object, ...) {
  chkDots(...)
  as_ggplot(heat_map_of(object))
}

# nolint end

# Facets share their kind of axes, so the first chart's stands for all.
as_ggplot <- function(charts) {
  if (!is.null(charts$layers)) charts <- list(charts)
  for (i in seq_along(charts)) charts[[i]]$layers <- Filter(is_visible, charts[[i]]$layers)
  layers <- unlist(lapply(charts, `[[`, "layers"), recursive = FALSE)
  image <- Find(function(layer) layer$kind == "image", layers)
  styles <- layer_styles
  if (!is.null(image)) styles$points <- on_an_image
  titles <- gg_titles(charts)
  panels <- factor(titles$panels, titles$panels)
  geoms <- lapply(seq_along(charts), function(i) {
    lapply(charts[[i]]$layers, gg_layer, panels[i], styles, charts[[i]])
  })
  ggplot2::ggplot() + unlist(geoms) + gg_axes(charts[[1]], !is.null(image)) +
    gg_legend(layers, styles, image) + do.call(ggplot2::labs, titles$shared) +
    if (length(charts) > 1) ggplot2::facet_wrap("panel", scales = "free")
}

# An axis title that differs between the facets goes into their strips.
gg_titles <- function(charts) {
  texts <- lapply(c(title = "title", x = "xlabel", y = "ylabel"), function(part) {
    spelled_out(vapply(charts, `[[`, "", part))
  })
  is_shared <- lengths(lapply(texts, unique)) == 1
  strips <- vapply(seq_along(charts), function(i) {
    paste(unique(vapply(texts[!is_shared], `[`, "", i)), collapse = "\n")
  }, "")
  shared <- lapply(texts, function(text) if (all(text == text[1]) && nzchar(text[1])) text[1])
  list(shared = shared, panels = make.unique(strips, " "))
}

gg_layer <- function(layer, panel, styles, chart) {
  style <- styles[[layer$kind]]
  # `mapped` takes aesthetics to columns. A labelled layer leaves its `look` to the legend's scales.
  geom <- function(draw, data, mapped, look, ...) {
    data <- data.frame(data, panel = panel, key = spelled_out(layer$label))
    if (nzchar(layer$label)) {
      mapped[names(look)] <- "key"
      look <- list()
    }
    mapping <- do.call(ggplot2::aes, lapply(mapped, as.name))
    do.call(draw, c(list(mapping = mapping, data = data, na.rm = TRUE, ...), look))
  }
  if (length(layer$x) == 0 && layer$kind != "beyond") {
    return(NULL)
  }
  xy <- c(x = "x", y = "y")
  points <- layer[c("x", "y")]
  stroke <- list(colour = style$col, linetype = style$lty)
  symbol <- list(colour = style$col, shape = style$pch)
  area <- list(fill = style$col)
  switch(layer$kind,
    line = ,
    dashed = geom(ggplot2::geom_path, points, xy, stroke),
    mark = ,
    threshold = geom(ggplot2::geom_vline, layer["x"], c(xintercept = "x"), stroke,
                     key_glyph = "path"),
    points = geom(ggplot2::geom_point, points, xy, symbol, fill = "white"),
    span = geom(ggplot2::geom_rect, list(from = layer$x[1], to = layer$x[2]),
                c(xmin = "from", xmax = "to"), area, ymin = -Inf, ymax = Inf),
    band = geom(ggplot2::geom_ribbon, layer[c("x", "y", "top")],
                c(x = "x", ymin = "y", ymax = "top"), area),
    beyond = geom(ggplot2::geom_point, right_edge(chart), xy, symbol, size = 6),
    bars = geom(ggplot2::geom_col, points, xy, area, orientation = "y", width = 0.6),
    names = geom(ggplot2::geom_text, layer[c("x", "y", "top")], c(xy, label = "top"), list(),
                 colour = style$col, hjust = 1.2, size = 3),
    image = geom(ggplot2::geom_rect, tiles_of(layer),
                 c(xmin = "left", xmax = "right", ymin = "low", ymax = "high", fill = "value"),
                 list())
  )
}

right_edge <- function(chart) {
  frame <- frame_of(chart, has_cells = FALSE)
  list(x = frame$x[2], y = mean(frame$y))
}

# An image gives either the centres of its tiles or their edges.
tiles_of <- function(layer) {
  edges <- function(at, count) {
    half <- if (length(at) > 1) diff(at) / 2 else 0.5
    if (length(at) > count) at else c(at[1] - half[1], at + c(half, half[length(half)])[1:count])
  }
  x <- edges(layer$x, ncol(layer$top))
  y <- edges(layer$y, nrow(layer$top))
  i <- as.vector(row(layer$top))
  j <- as.vector(col(layer$top))
  list(left = x[j], right = x[j + 1], low = y[i], high = y[i + 1], value = as.vector(layer$top))
}

gg_axes <- function(chart, has_image) {
  axis <- function(scale, ticks, ...) {
    options <- list(...)
    if (has_image) options$expand <- c(0, 0)
    if (!is.null(ticks)) {
      options[c("breaks", "labels")] <- list(unname(unlist(ticks)), spelled_out(names(ticks)))
    }
    do.call(scale, options)
  }
  x <- if (chart$reversed) ggplot2::scale_x_reverse else ggplot2::scale_x_continuous
  is_across <- has_image && any(nchar(names(chart$ticks)) > 2)
  list(
    axis(if (chart$log) ggplot2::scale_x_log10 else x, chart$ticks,
         guide = if (is_across) ggplot2::guide_axis(angle = 90) else ggplot2::waiver()),
    axis(if (chart$log) ggplot2::scale_y_log10 else ggplot2::scale_y_continuous, chart$yticks)
  )
}

# Colour, line type and shape have the same breaks, so ggplot2 merges them into one legend.
gg_legend <- function(layers, styles, image) {
  layers <- Filter(function(layer) nzchar(layer$label) && layer$kind != "image", layers)
  kinds <- vapply(layers, `[[`, "", "kind")
  names(kinds) <- spelled_out(vapply(layers, `[[`, "", "label"))
  kinds <- kinds[!duplicated(names(kinds))]
  is_area <- kinds %in% c("band", "span", "bars")
  manual <- function(aesthetic, kinds, part, absent = NA) {
    values <- unlist(lapply(kinds, function(kind) styles[[kind]][[part]]))
    if (any(!is.na(values))) {
      values[is.na(values)] <- absent
      ggplot2::scale_discrete_manual(aesthetic, name = NULL, values = values, limits = names(kinds))
    }
  }
  fill <- if (is.null(image)) {
    manual("fill", kinds[is_area], "col")
  } else {
    ggplot2::scale_fill_gradientn(
      name = if (nzchar(image$label)) image$label else "density",
      colours = image_colours(), na.value = "grey88", limits = function(ends) range(ends, 0)
    )
  }
  list(
    fill, manual("colour", kinds[!is_area], "col"), manual("linetype", kinds[!is_area], "lty", 0),
    manual("shape", kinds[!is_area], "pch"),
    ggplot2::theme(legend.position = if (is.null(image)) "bottom" else "right")
  )
}
