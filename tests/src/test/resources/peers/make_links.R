# Writes links.json for PeerFitsTest, from synthetic.csv. Run it with Rscript in this folder.
# Links come from R's glm; penalty factors, bounds and standardising come from glmnet.
library(glmnet)
library(jsonlite)

table <- read.csv("synthetic.csv", stringsAsFactors = TRUE)
cases <- list()

named <- function(values) {
  terms <- sub("^group", "group=", sub("(Intercept)", "(intercept)", names(values), fixed = TRUE))
  as.list(setNames(unname(values), terms))
}

linked <- function(name, family, target, features, options = "", start = NULL, ...) {
  formula <- reformulate(features, target, intercept = !grepl("no-intercept", options))
  control <- glm.control(epsilon = 1e-15, maxit = 500)
  fit <- suppressWarnings(do.call(glm, list(formula, family, table, start = start, control = control, ...)))
  stopifnot(fit$converged)
  line <- trimws(sprintf("--family %s --link %s --target %s --features %s --standard-errors %s",
                         name, family$link, target, paste(features, collapse = ","), options))
  cases[[line]] <<- list(
    coefficients = named(coef(fit)), standardErrors = named(summary(fit)$coefficients[, 2]),
    deviance = deviance(fit), aic = AIC(fit))
}

all <- c("a", "b", "c", "d", "group")
few <- c("c", "d", "group")
linked("binomial", binomial("probit"), "yes", all)
linked("binomial", binomial("cloglog"), "yes", all)
linked("binomial", binomial("probit"), "share", all, "--weights trials", weights = table$trials)
linked("binomial", binomial("cloglog"), "yes", all, "--offset exposure", offset = table$exposure)
linked("binomial", binomial("log"), "yes", few, start = c(-0.7, 0, 0, 0, 0))
linked("binomial", binomial("identity"), "yes", few, start = c(0.5, 0, 0, 0, 0))
linked("poisson", poisson("identity"), "count", few, start = c(2, 0, 0, 0, 0))
linked("gaussian", gaussian("log"), "amount", all)
linked("gaussian", gaussian("inverse"), "amount", few, start = c(0.6, 0, 0, 0, 0))
linked("gamma", Gamma("inverse"), "amount", few, start = c(1, 0, 0, 0, 0))
linked("gamma", Gamma("inverse"), "amount", few, "--no-intercept", start = c(0, 0, 1, 1, 1))
linked("gamma", Gamma("identity"), "amount", few, start = c(2, 0, 0, 0, 0))
linked("gamma", Gamma("identity"), "amount", c("c", "group"), "--offset d", start = c(2, 0, 0, 0), offset = table$d)
linked("inverse-gaussian", inverse.gaussian("log"), "exposure", few, start = c(0, 0, 0, 0, 0))
linked("inverse-gaussian", inverse.gaussian("inverse"), "exposure", few, start = c(1, 0, 0, 0, 0))
linked("inverse-gaussian", inverse.gaussian("identity"), "exposure", few, start = c(1, 0, 0, 0, 0))

x <- model.matrix(~ 0 + a + b + c + d + group, table)

# glmnet minimises a mean, and rescales the factors to sum to the number of columns.
penalised <- function(family, target, l1, l2, options, factors = rep(1, ncol(x)),
                      weights = rep(1, nrow(x)), standardize = FALSE, ...) {
  lambda <- (l1 + l2) * mean(factors) / sum(weights)
  fit <- glmnet(x, table[[target]], family, weights = weights, alpha = if (l1 > 0) l1 / (l1 + l2) else 0,
                lambda = lambda, penalty.factor = factors, standardize = standardize,
                control = list(thresh = 1e-22, maxit = 1e8), ...)
  line <- sprintf("--family %s --target %s --features a,b,c,d,group --l1 %g --l2 %g %s",
                  family, target, l1, l2, options)
  cases[[line]] <<- list(coefficients = named(as.matrix(coef(fit))[, 1]))
}

penalised("gaussian", "real", 12, 0, "--standardize", standardize = TRUE)
penalised("binomial", "yes", 0, 5, "--standardize", standardize = TRUE)
penalised("poisson", "count", 8, 4, "--standardize --weights exposure", weights = table$exposure,
          standardize = TRUE)
penalised("binomial", "yes", 2, 3, "--penalty-factor a=0,group=0.5,group=r=2",
          factors = c(0, 1, 1, 1, 0.5, 0.5, 2))
penalised("poisson", "count", 0, 30, "--penalty-factor a=0,b=4 --standardize",
          factors = c(0, 4, 1, 1, 1, 1, 1), standardize = TRUE)
penalised("binomial", "yes", 0, 1, "--nonnegative", lower.limits = 0)
penalised("poisson", "count", 1, 2, "--lower b=-0.01 --upper a=0.3,group=0.1",
          lower.limits = c(-Inf, -0.01, rep(-Inf, 5)), upper.limits = c(0.3, Inf, Inf, Inf, 0.1, 0.1, 0.1))

versions <- list(R = format(getRversion()), glmnet = format(packageVersion("glmnet")))
lines <- sprintf('"%s": %s', names(cases), sapply(cases, toJSON, auto_unbox = TRUE, digits = NA))
writeLines(c(sprintf('{"made with": %s, "cases": {', toJSON(versions, auto_unbox = TRUE)),
             paste(lines, collapse = ",\n"), "}}"), "links.json")
