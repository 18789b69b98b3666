# Draws the README's picture. Run it from the package's folder, with coterie, ggplot2 and igraphdata installed.
library(coterie)
library(ggplot2)

#' Degrees from positions such as "N444827 W0684941"
#' @param text A character vector of degrees, minutes and seconds, after a letter of the compass.
degrees <- function(text) {
  digits <- strtoi(substring(text, 2), base = 10)
  (digits %/% 1e4 + digits %/% 100 %% 100 / 60) * ifelse(grepl("^[SW]", text), -1, 1)
}

flights <- get(utils::data("USairports", package = "igraphdata"))
set.seed(1)
fit <- cluster_auto(flights)

position <- strsplit(igraph::V(flights)$Position, " ")
airports <- cbind(augment(fit), x = degrees(sapply(position, `[`, 2)), y = degrees(sapply(position, `[`, 1)))
ends <- igraph::as_edgelist(as.igraph(as_coterie_graph(flights)), names = FALSE)
# The map leaves out the far Pacific, and an airport whose position is mistyped.
shown <- (airports$x < -60 & airports$y > 15) %in% TRUE
ends <- ends[shown[ends[, 1]] & shown[ends[, 2]], ]
routes <- data.frame(from = airports[ends[, 1], ], to = airports[ends[, 2], ])
inner <- routes$from..cluster == routes$to..cluster

colours <- stats::setNames(rep_len(grDevices::palette.colors(palette = "Tableau 10"), length(fit)), seq_along(fit))
map <- ggplot(routes, aes(from.x, from.y, xend = to.x, yend = to.y)) +
  geom_segment(data = routes[!inner, ], colour = "grey70", alpha = 0.15, linewidth = 0.2) +
  geom_segment(aes(colour = from..cluster), routes[inner, ], alpha = 0.2, linewidth = 0.2) +
  geom_point(
    aes(x, y, fill = .cluster, size = degree), airports[shown, ],
    inherit.aes = FALSE, shape = 21, stroke = 0.1
  ) +
  scale_size_area(max_size = 4.5) +
  scale_colour_manual(values = colours) +
  scale_fill_manual(values = colours) +
  theme_void() +
  theme(legend.position = "none")
ggsave("man/figures/README-fit.png", map, width = 9, height = 3.9, dpi = 110, bg = "white")
