# Writes influence.json for InfluenceCommandTest, from synthetic.csv. Run it with Rscript in this
# folder. It keeps every tenth row's hatvalues and cooks.distance from R's glm.
library(jsonlite)

table <- read.csv("synthetic.csv", stringsAsFactors = TRUE)
kept <- seq(1, nrow(table), by = 10)
cases <- list()

add <- function(name, family, target, options = "", ...) {
  features <- c("a", "b", "c", "d", "group")
  formula <- reformulate(features, target)
  control <- glm.control(epsilon = 1e-15, maxit = 500)
  fit <- suppressWarnings(do.call(glm, list(formula, family, table, control = control, ...)))
  stopifnot(fit$converged)
  line <- trimws(sprintf("--family %s --link %s --target %s --features %s %s",
                         name, family$link, target, paste(features, collapse = ","), options))
  cases[[line]] <<- list(
    leverage = unname(hatvalues(fit)[kept]), cooks_distance = unname(cooks.distance(fit)[kept]))
}

add("gaussian", gaussian(), "real")
add("gaussian", gaussian(), "real", "--weights exposure", weights = table$exposure)
add("binomial", binomial(), "yes")
add("binomial", binomial("probit"), "share", "--weights trials", weights = table$trials)
add("poisson", poisson(), "count", "--offset exposure", offset = table$exposure)
add("gamma", Gamma("log"), "amount")

lines <- sprintf('"%s": %s', names(cases), sapply(cases, toJSON, digits = NA))
writeLines(c(sprintf('{"made with": {"R": "%s"}, "cases": {', format(getRversion())),
             paste(lines, collapse = ",\n"), "}}"), "influence.json")
