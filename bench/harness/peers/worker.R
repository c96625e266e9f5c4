# The process that holds glmnet or fixest and its data. It speaks the protocol of worker.py, and
# takes the library, the solver, the workload's folder and the threads.
arguments <- commandArgs(trailingOnly = TRUE)
folder <- arguments[3]
threads <- as.integer(arguments[4])
about <- jsonlite::fromJSON(file.path(folder, "problem.json"))
solver <- arguments[2]
on_defaults <- solver == "on its defaults"

read_npy <- function(name, type, size, count) {
  connection <- file(file.path(folder, paste0(name, ".npy")), "rb")
  on.exit(close(connection))
  readBin(connection, "raw", 8)
  readBin(connection, "raw", readBin(connection, "integer", size = 2, signed = FALSE))
  readBin(connection, type, count, size)
}

read_matrix <- function(columns) {
  size <- if (about$precision == "float32") 4 else 8
  matrix(read_npy("x", "double", size, about$rows * columns), about$rows, byrow = TRUE)
}

# A peer is a list of fit(tolerance), which is timed, and answer(model), which is not.
glmnet_peer <- function() {
  x <- read_matrix(about$columns)
  cox <- about$family == "cox"
  y <- read_npy("y", "double", 8, (1 + cox) * about$rows)
  if (cox) {
    # It refuses a time of 0, and only the order of the times matters.
    y <- cbind(time = y[c(TRUE, FALSE)] + 1, status = y[c(FALSE, TRUE)])
  } else if (about$family %in% c("binomial", "multinomial")) {
    y <- factor(y)
  }
  lasso <- about$task == "path"
  # glmnet would otherwise end a path early, once it explains nearly everything.
  glmnet::glmnet.control(fdev = 0, devmax = 1, maxit = 1e9)
  fit <- function(tolerance) {
    # Its authors advise reaching one penalty through stronger ones.
    approach <- if (solver == "ridge-path") 10^(6:0) else 1
    glmnet::glmnet(
      x, y, about$family,
      alpha = as.numeric(lasso), standardize = FALSE,
      lambda = (if (lasso) about$penalties else about$l2 * approach) / about$rows,
      type.gaussian = if (solver == "covariance") solver else "naive",
      type.logistic = if (solver == "modified.Newton") solver else "Newton",
      cox.ties = "efron",
      control = if (on_defaults) list() else list(thresh = tolerance)
    )
  }
  answer <- function(model) {
    tables <- coef(model)
    if (!is.list(tables)) tables <- list(tables)
    intercept_last <- if (cox) seq_len(about$columns) else c(seq_len(about$columns) + 1, 1)
    table <- do.call(rbind, lapply(tables, function(each) each[intercept_last, , drop = FALSE]))
    if (!lasso) {
      return(table[, ncol(table)])
    }
    entries <- Matrix::mat2triplet(table)
    as.vector(rbind(entries$j - 1, entries$i - 1, entries$x))
  }
  list(fit = fit, answer = answer)
}

fixest_peer <- function() {
  x <- read_matrix(2)
  codes <- matrix(read_npy("codes", "integer", 4, 2 * about$rows), about$rows)
  table <- data.frame(
    y = read_npy("y", "double", 8, about$rows),
    x1 = x[, 1], x2 = x[, 2], worker = codes[, 1], firm = codes[, 2]
  )
  fixest::setFixest_nthreads(threads)
  fixest::setFixest_notes(FALSE)
  formula <- y ~ x1 + x2 | worker + firm
  fit <- function(tolerance) {
    demeaning <- if (on_defaults) 1e-6 else min(max(tolerance, 1e-11), 0.1)
    if (about$family == "gaussian") {
      return(fixest::feols(formula, table, vcov = ~firm, fixef.tol = demeaning))
    }
    reweighting <- if (on_defaults) 1e-8 else demeaning^2
    fixest::fepois(formula, table, vcov = ~firm, fixef.tol = demeaning, glm.tol = reweighting)
  }
  list(fit = fit, answer = function(model) c(coef(model), fixest::se(model)))
}

peer <- if (arguments[1] == "glmnet") glmnet_peer() else fixest_peer()
requests <- file("stdin", "r")
while (length(line <- readLines(requests, 1)) > 0) {
  request <- jsonlite::fromJSON(line)
  invisible(gc())
  if (!is.null(request$setup)) {
    cat("{}\n")
  } else {
    start <- Sys.time()
    model <- peer$fit(request$tolerance)
    seconds <- as.numeric(Sys.time() - start, units = "secs")
    writeBin(as.double(peer$answer(model)), request$output, endian = "little")
    rm(model)
    cat(sprintf('{"seconds": %.6f}\n', seconds))
  }
  flush(stdout())
}
