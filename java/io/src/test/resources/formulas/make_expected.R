# Writes the two synthetic tables beside it, and what R's glm makes of each formula.
# Run it in this folder: Rscript make_expected.R (R 4.5.3, with jsonlite).
library(splines)
set.seed(20240607)

draw <- function(n, spread) {
  d <- data.frame(
    x = round(exp(rnorm(n, 0, 0.4 * spread)), 3),
    z = round(rnorm(n, 0, spread), 3),
    t = 20000 + sample(0:(300 * spread), n, TRUE),
    `net income` = round(runif(n, 1, 9), 2),
    a = sample(c("north", "east", "West"), n, TRUE),
    b = sample(c("new", "old"), n, TRUE),
    c = sample(c("p", "q", "r", "s"), n, TRUE),
    rank = sample(c(1, 2, 3, 10), n, TRUE),
    visits = rpois(n, 0.9),
    years = round(runif(n, 0.5, 3), 2),
    trials = sample(5:12, n, TRUE),
    check.names = FALSE
  )
  eta <- 0.5 * log(d$x) + 0.3 * d$z + 0.4 * (d$a == "north") - 0.3 * (d$b == "old")
  d$y <- round(exp(1 + eta + rnorm(n, 0, 0.3)), 3)
  d$count <- rpois(n, d$years * exp(0.5 + eta))
  d$passed <- ifelse(runif(n) < plogis(eta), "yes", "no")
  d$hits <- rbinom(n, d$trials, plogis(eta))
  d
}
rows <- draw(90, 1)
later <- draw(8, 3) # Wider, so that some rows lie beyond the knots.
write.csv(rows, "rows.csv", row.names = FALSE, quote = FALSE)
write.csv(later, "later.csv", row.names = FALSE, quote = FALSE)
for (column in c("a", "b", "c", "passed")) {
  levels <- unique(rows[[column]])
  rows[[column]] <- factor(rows[[column]], levels[order(tolower(levels))])
  later[[column]] <- factor(later[[column]], levels(rows[[column]]))
}

case <- function(formula, family = "gaussian", weights = NULL) {
  # R has no notation for absorbed categories; they are fitted like any others.
  combined <- sub("\\| a[:^]b", "| a * b", formula)
  plain <- as.formula(sub("\\| rank", "+ factor(rank)", sub("\\| ([a-c])", "+ \\1", combined)))
  model <- suppressWarnings(do.call(glm, list(
    plain, if (family == "gamma") Gamma("log") else family, rows,
    weights = if (!is.null(weights)) rows[[weights]],
    control = glm.control(epsilon = 1e-14, maxit = 100)
  )))
  design <- model.matrix(model)
  # glm ties its test of rank to epsilon, which is far too small for that here.
  rank <- qr(design)$rank
  if (rank < ncol(design)) {
    model <- suppressWarnings(update(model, control = glm.control()))
    stopifnot(family == "gaussian", model$rank == rank)
  }
  result <- list(formula = formula, family = family, rank = rank, fitted = unname(fitted(model)))
  result$weights <- weights
  if (!grepl("\\| [a-cr]", formula)) result$columns <- ncol(design)
  if (rank == ncol(design)) {
    # R takes these summaries from the new rows, where a saved model keeps those of the fit.
    if (!grepl("I\\(scale|mean\\(", formula)) {
      result$later <- unname(suppressWarnings(predict(model, later, type = "response")))
    }
    if (!is.null(result$columns)) result$coefficients <- I(sort(unname(coef(model))))
  }
  result
}

gaussian_formulas <- c(
  "y ~ 1", "y ~ x + z", "y ~ x + a", "y ~ 0 + x + a + b", "y ~ a + b - 1", "y ~ -1 + x + 1",
  "y ~ x:z", "y ~ x * a", "y ~ x:a", "y ~ a + x:a", "y ~ 0 + a:x + a", "y ~ 0 + x:a + x:b",
  "y ~ a * b", "y ~ a:b", "y ~ 0 + a:b", "y ~ a + a:b", "y ~ a * b * x", "y ~ a * b * c",
  "y ~ a:b + a:c", "y ~ a * b - a", "y ~ a:b:x + a:b:z", "y ~ x:z + x:a",
  "y ~ a / x", "y ~ a / b / x", "y ~ (a + b) / x", "y ~ a + x %in% a",
  "y ~ (x + z + a)^2", "y ~ (x + z + b)^3 - x:z", "y ~ (x + a):(z + b)", "y ~ x^2",
  "y ~ . - count - passed - hits", "y ~ (. - count - passed - hits - t - c - trials - visits)^2",
  "y ~ x + I(x^2) + I(1/x)", "y ~ x + z + I(x + 2 * z)", "y ~ I(-x^2) + I(2^-z) + I((x - z)/3)",
  "y ~ log(x) + sqrt(years) + exp(z) + abs(z) + log10(t) + log(years, 2):b",
  "y ~ sin(2 * pi * t/365) + cos(2 * pi * t/365) + tanh(z) + pmax(z, 0)",
  "y ~ I(z > 0) * x", "y ~ x:I(rank == 2)", "y ~ I((z <= 0) * x) + I(rank >= 3)",
  "y ~ factor(rank)", "y ~ factor(rank) * b", "y ~ rank + factor(rank)", "y ~ rank:b + factor(rank)",
  "y ~ poly(x, 3)", "y ~ poly(t, 4) + b", "y ~ poly(z, degree = 2, raw = TRUE)",
  "y ~ poly(log(x), 2) * a", "y ~ poly(x, 2):b:poly(z, 2)",
  "y ~ ns(x, 4)", "y ~ ns(z)", "y ~ ns(t, df = 6) + a", "y ~ ns(z, df = 2) * b",
  "y ~ ns(z, knots = c(0.5, -1))", "y ~ ns(z, df = 3, Boundary.knots = c(-1, 1))",
  "y ~ ns(x, knots = 1, Boundary.knots = c(0.5, 2))", "y ~ ns(visits, 3)",
  "y ~ `net income` * b + log(`net income`)", "log(y) ~ log(x) + a", "I(y/years) ~ z",
  "y ~ x + offset(z) + offset(2 * years)", "y ~ x * b | c", "y ~ 0 + b + x | a + c",
  "y ~ rank:x | rank", "y ~ log(x) | a^b", "y ~ log(x) | a:b + c",
  "y ~ scale(x) + I(scale(z)^2) + scale(years, scale = FALSE) + scale(t, center = F)",
  "scale(y) ~ I((x - mean(x))/sd(x)) + I(z > median(z)) + I(years/max(years))",
  'y ~ I(a == "north") * x + I(c != "p") + I(c %in% c("q", "r", "zz") & z > 0)',
  "y ~ I(z > 0 | !(x > 1)) + I(rank %in% 1:2) + ifelse(z > 0, log(z), 0)",
  "y ~ I(t %% 7) + I(z %/% 0.5) + floor(x) + ceiling(years) + sign(z):trunc(z) + round(years, 1)",
  "y ~ factor(t %% 3) + I(log(rank * 100, 10) >= 3) + I(log2(rank * 2^28) <= 29)",
  'y ~ relevel(a, ref = "West") * x + relevel(factor(rank), 2)',
  'y ~ factor(c, levels = c("s", "p", "r", "q")) + z',
  "y ~ cut(z, c(-Inf, -0.5, 0, Inf)) * b + cut(visits, c(0, 1, 2, 9), right = FALSE)",
  'y ~ cut(trials, seq(5, 14, 3), include.lowest = TRUE, labels = c("few", "some", "many"))',
  "y ~ bs(x, 5)", "y ~ splines::bs(z, knots = c(-1, 0.5), degree = 2) + splines::ns(x, 2)",
  "y ~ bs(z, df = 3, degree = 1):b + bs(years)"
)
cases <- c(lapply(gaussian_formulas, case), list(
  case("y ~ x * a", weights = "years"),
  case("count ~ log(x) + a + offset(log(years))", "poisson"),
  case("count ~ ns(z, 3) + b + offset(log(years)) | a", "poisson"),
  case("passed ~ poly(z, 2) + a * b", "binomial"),
  case("I(count > 2) ~ x + years", "binomial"),
  case("I(hits/trials) ~ log(x) + a", "binomial", "trials"),
  case('I(passed == "no") ~ log(x)', "binomial"),
  case("y ~ log(x) + b / z", "gamma")
))
lines <- sapply(cases, jsonlite::toJSON, auto_unbox = TRUE, digits = I(10))
writeLines(c("[", paste(lines, collapse = ",\n"), "]"), "expected.json")
