# Writes sums.csv and sums.json for MinimizeCommandTest. Run it with Rscript in this folder.
# Each case is a likelihood as a formula, with the estimates and standard errors that R finds.
library(survival)
library(jsonlite)

set.seed(22)
rows <- 150
table <- data.frame(u = round(rnorm(rows), 3), v = round(runif(rows), 3),
                    site = sample(c("east", "north", "west"), rows, replace = TRUE))
eta <- with(table, 0.6 * u - v + c(east = 0.2, north = 1, west = 0.5)[site])
table$yes <- rbinom(rows, 1, plogis(eta))
table$count <- rpois(rows, exp(eta))
life <- rweibull(rows, 1.5, exp(eta))
table$time <- signif(pmin(life, 2.5), 4)
table$died <- as.integer(life < 2.5)
write.csv(table, "sums.csv", row.names = FALSE, quote = FALSE)

terms <- c("w[u]", "w[v]", "a[east]", "a[north]", "a[west]")
case <- function(formula, fit, estimates = coef(fit), names = terms) {
  list(formula = paste("z = dot(w, u, v) + a[site];", formula), objective = -as.numeric(logLik(fit)),
       coefficients = as.list(setNames(estimates, names)),
       standardErrors = as.list(setNames(sqrt(diag(vcov(fit))), names)))
}
control <- glm.control(epsilon = 1e-15, maxit = 100)
weibull <- survreg(Surv(time, died) ~ 0 + u + v + site, table,
                   control = survreg.control(rel.tolerance = 1e-13))
cases <- list(
  logistic = case("-if(yes == 1, log(logistic(z)), log(1 - logistic(z)))",
                  glm(yes ~ 0 + u + v + site, binomial, table, control = control)),
  poisson = case("exp(z) - count*z + lgamma(count + 1)",
                 glm(count ~ 0 + u + v + site, poisson, table, control = control)),
  weibull = case("r = (log(time) - z) / exp(s); exp(r) - died*(r - s - log(time))",
                 weibull, c(coef(weibull), log(weibull$scale)), c(terms, "s")))
writeLines(toJSON(cases, auto_unbox = TRUE, digits = NA, pretty = TRUE), "sums.json")
