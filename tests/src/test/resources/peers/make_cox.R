# Writes examples/synthetic-trial.csv and cox.json for CoxCommandTest. Run it with Rscript in this folder.
# Fits, errors, concordance and curves come from survival's coxph, and penalised fits from glmnet.
library(survival)
library(glmnet)
library(jsonlite)

set.seed(21)
n <- 160
table <- data.frame(
  a = round(rnorm(n), 2), age = round(rnorm(n, 60, 10)), dose = round(rexp(n), 2),
  arm = sample(c("high", "low", "none"), n, TRUE), site = sample(c("east", "north", "west"), n, TRUE),
  sex = sample(1:2, n, TRUE), centre = sample(1:40, n, TRUE),
  w = sample(c(0.5, 1, 2, 3), n, TRUE), known = round(rnorm(n, 0, 0.3), 2))
risk <- with(table, exp(0.7 * a + 0.03 * (age - 60) - 0.4 * dose + 0.5 * (arm == "none")))
table$time <- 1 + pmin(floor(rexp(n, risk / 12)), 40)
table$event <- rbinom(n, 1, 0.75)
table$start <- floor(table$time * runif(n) * rbinom(n, 1, 0.6))
table$status <- table$event + 1
table$dead <- table$event == 1
write.csv(table, "../../../../../examples/synthetic-trial.csv", row.names = FALSE, quote = FALSE)

cases <- list()
named <- function(values) as.list(setNames(unname(values), sub("^(arm|site)", "\\1=", names(values))))
times <- c(0.5, 3, 10.5, 100)
control <- coxph.control(eps = 1e-13, toler.chol = 1e-14, iter.max = 100)

exact <- function(text, options = "--standard-errors", ...) {
  fit <- do.call(coxph, list(as.formula(text), table, control = control, model = TRUE, x = TRUE, ...))
  rows <- table[1:6, ]
  curve <- function(row) summary(survfit(fit, newdata = rows[row, ], se.fit = FALSE), times, extend = TRUE)$surv
  cases[[length(cases) + 1]] <<- list(
    formula = text, options = options, coefficients = named(coef(fit)),
    standardErrors = named(sqrt(diag(vcov(fit)))), objective = -fit$loglik[2],
    concordance = unname(fit$concordance["concordance"]),
    risk = unname(exp(drop(fit$x[1:6, , drop = FALSE] %*% coef(fit)) + grepl("offset", text) * rows$known)),
    survival = t(sapply(1:6, curve)))
}

right <- "Surv(time, event) ~ a + age + dose + arm"
late <- "Surv(start, time, event) ~ a + age + dose + arm"
whole <- paste(late, "+ strata(site) + offset(known)")
for (ties in c("efron", "breslow")) {
  option <- function(...) paste("--ties", ties, ...)
  exact(right, option("--standard-errors"), ties = ties)
  exact(whole, option("--standard-errors --weights w"), ties = ties, weights = table$w, robust = FALSE)
  exact(whole, option("--robust --weights w --precision-weights"), ties = ties, weights = table$w,
        robust = TRUE, id = seq_len(n))
  exact(whole, option("--cluster centre --weights w"), ties = ties, weights = table$w, cluster = table$centre)
}
exact(late)
exact(right, "--robust", robust = TRUE)
exact("Surv(time, status) ~ a * dose + log(age) + strata(site, sex)")
exact("Surv(time / 7, dead) ~ a + strata(site) + strata(sex)")
exact("Surv(time, event = status == 2) ~ 0 + arm")

x <- as.matrix(table[c("a", "age", "dose", "known")])
penalised <- list()
shrunken <- function(left, strata, ties, l1, l2, options = "", weights = rep(1, n), ...) {
  y <- eval(str2lang(left), table)
  if (strata) y <- stratifySurv(y, table$site)
  # glmnet divides the loss by the sum of the weights.
  lambda <- (l1 + l2) / sum(weights)
  fit <- glmnet(x, y, family = "cox", cox.ties = ties, alpha = l1 / (l1 + l2), lambda = lambda, weights = weights,
                standardize = grepl("standardize", options), control = list(thresh = 1e-22, maxit = 1e7), ...)
  penalised[[length(penalised) + 1]] <<- list(
    formula = paste(left, "~ a + age + dose + known", if (strata) "+ strata(site)" else ""),
    options = trimws(paste("--ties", ties, "--l1", l1, "--l2", l2, options)),
    coefficients = named(coef(fit)[, 1]))
}
shrunken("Surv(time, event)", FALSE, "efron", 8, 0)
shrunken("Surv(time, event)", FALSE, "breslow", 0, 20)
shrunken("Surv(start, time, event)", TRUE, "efron", 5, 10)
shrunken("Surv(start, time, event)", TRUE, "breslow", 10, 5, "--standardize --weights w", table$w)
shrunken("Surv(time, event)", FALSE, "efron", 2, 0, "--nonnegative", lower.limits = 0)

write_json(list(times = times, exact = cases, penalised = penalised), "cox.json", auto_unbox = TRUE, digits = 12)
