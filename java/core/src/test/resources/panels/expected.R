# Writes the synthetic panels in this folder, and what fixest, MASS and R itself make of them.
# Run it here with Rscript. It was last run with fixest 0.14.2.
library(fixest)
setFixest_notes(FALSE)
set.seed(7)

# Workers who move between firms, within each of some islands. Some are seen only once.
panel <- function(islands, workers = 72, firms = 12, years = 8) {
  d <- expand.grid(year = seq_len(years) - 1, worker = seq_len(workers) - 1)
  size <- firms / islands
  spell <- cumsum(d$year == 0 | runif(nrow(d)) < 0.3)
  d$firm <- d$worker %% islands * size + sample(size, max(spell), TRUE)[spell] - 1
  d <- d[runif(nrow(d)) < 0.9 & (d$worker %% 24 != 5 | d$year == 3), ]
  n <- nrow(d)
  d$region <- d$firm %/% 2
  d$shift <- sample(0:14, n, TRUE)
  effect <- rnorm(workers, 0, 0.8)[d$worker + 1] + rnorm(firms, 0, 0.3)[d$firm + 1] + d$year / 20
  d$x1 <- round(rnorm(n) + effect, 2)
  d$x2 <- round(2000 + 10 * rnorm(n) + d$firm, 1)
  d$weight <- round(runif(n, 0.5, 3), 1)
  d$offset <- round(rnorm(n, 0, 0.2), 2)
  eta <- 0.4 * d$x1 - 0.02 * (d$x2 - 2005) + effect
  d$gaussian <- round(eta + rnorm(n) * (1 + d$firm / 10), 2)
  d$poisson <- rnbinom(n, size = 3, mu = exp(eta - 0.7))
  d$binomial <- rbinom(n, 1, plogis(eta))
  d$gamma <- round(rgamma(n, 4, 4 / exp(eta)), 3)
  d
}

fit <- function(d, family, absorbed, weighted) {
  formula <- as.formula(paste(family, "~ x1 + x2", if (absorbed != "") "|", gsub(" ", "+", absorbed)))
  extra <- if (weighted) list(weights = ~weight, offset = ~offset)
  common <- c(list(formula, d, fixef.tol = 1e-11, fixef.iter = 1e6), extra)
  if (family == "gaussian") return(do.call(feols, common))
  likelihood <- if (family == "gamma") Gamma("log") else family
  do.call(feglm, c(common, list(family = likelihood, glm.tol = 3e-13, glm.iter = 100)))
}

lines <- function(name, d, family, absorbed, weighted) {
  model <- fit(d, family, absorbed, weighted)
  clusters <- c("firm", "region", "worker shift")
  kinds <- c(if (absorbed != "") c("iid", "hetero"), clusters)
  do.call(rbind, lapply(kinds, function(kind) {
    vcov <- if (kind %in% clusters) as.formula(paste("~", sub(" ", "+", kind))) else kind
    table <- coeftable(model, vcov = vcov)[c("x1", "x2"), ]
    data.frame(panel = name, family, absorbed, weighted, errors = kind, rows = nobs(model),
               b1 = table[1, 1], b2 = table[2, 1], se1 = table[1, 2], se2 = table[2, 2],
               p2 = table[2, 4])
  }))
}

write <- function(table, name) {
  table[] <- lapply(table, function(column) if (is.double(column)) signif(column, 9) else column)
  write.csv(table, name, row.names = FALSE, quote = FALSE)
}

panels <- list(connected = panel(1), disconnected = panel(3))
expected <- NULL
for (name in names(panels)) {
  write(panels[[name]], paste0(name, ".csv"))
  for (family in c("gaussian", "poisson", "binomial")) {
    for (absorbed in c("worker", "worker firm", "worker firm year")) {
      expected <- rbind(expected, lines(name, panels[[name]], family, absorbed, FALSE))
    }
  }
}
d <- panels$connected
for (family in c("gaussian", "poisson", "gamma")) {
  expected <- rbind(expected, lines("connected", d, family, "worker firm", TRUE),
                    lines("connected", d, family, "", FALSE))
}
write(expected, "fixest.csv")

# Six regions and eight years are too few for sixteen coefficients, so this covariance needs repair.
model <- feols(gaussian ~ x1 + x2 + i(shift, ref = 14) | worker, d)
write(data.frame(se = suppressWarnings(se(model, vcov = ~ region + year))), "repaired.csv")

# The intervals of the first rows. Those of a GLM are made on the scale of the link.
new <- d[1:4, ]
intervals <- NULL
for (family in c("gaussian", "poisson", "binomial", "gamma")) {
  formula <- as.formula(paste(family, "~ x1 + x2 + factor(region) + offset(offset)"))
  if (family == "gaussian") {
    for (kind in c("confidence", "prediction")) {
      ends <- predict(lm(formula, d), new, interval = kind, level = 0.9)
      intervals <- rbind(intervals, data.frame(family, kind, row = 0:3, lower = ends[, 2], upper = ends[, 3]))
    }
  } else {
    model <- glm(formula, if (family == "gamma") Gamma("log") else family, d, epsilon = 1e-15, maxit = 100)
    link <- predict(model, new, se.fit = TRUE)
    reach <- link$se.fit * qt(0.95, if (family == "gamma") df.residual(model) else Inf)
    mean <- family(model)$linkinv
    intervals <- rbind(intervals, data.frame(family, kind = "confidence", row = 0:3,
                                             lower = mean(link$fit - reach), upper = mean(link$fit + reach)))
  }
}
write(intervals, "intervals.csv")

thetas <- NULL
for (weighted in c(FALSE, TRUE)) {
  d$w <- if (weighted) d$weight else 1
  d$o <- if (weighted) d$offset else 0
  model <- MASS::glm.nb(poisson ~ x1 + x2 + offset(o), d, weights = w, epsilon = 1e-13, maxit = 100)
  table <- coef(summary(model))
  thetas <- rbind(thetas, data.frame(weighted, theta = model$theta, b1 = table["x1", 1],
                                     se1 = table["x1", 2], aic = model$aic))
}
write(thetas, "glm-nb.csv")
