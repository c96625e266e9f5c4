"""The command's options as keywords, and the library's settings for them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from os import PathLike, fspath
from pathlib import Path
from typing import Any, Literal

from incnewton._arrays import doubles, ints, string_list
from incnewton._jvm import Java, api, java_class
from incnewton._running import Progress

Names = str | Sequence[str] | None
ByColumn = Mapping[str, float] | Mapping[int, float] | None
Auto = Literal["auto"]


def one_of(keyword: str, value: object, *allowed: str) -> str:
    if not isinstance(value, str) or value not in allowed:
        raise ValueError(f"{keyword} must be {' or '.join(map(repr, allowed))}, not {value!r}")
    return value


def number(keyword: str, value: object) -> float:
    if isinstance(value, str | bytes) or not hasattr(value, "__float__"):
        raise ValueError(f"{keyword} must be a number, not {value!r}")
    return float(value)


def count(keyword: str, value: object) -> int:
    whole = number(keyword, value)
    if not (whole.is_integer() and abs(whole) < 2**31):
        raise ValueError(f"{keyword} must be a whole number, not {value!r}")
    return int(whole)


def by_name(keyword: str, numbers: ByColumn) -> list[tuple[str, float]]:
    if numbers is not None and not hasattr(numbers, "items"):
        raise ValueError(f"{keyword} must be a dict from names to numbers, not {numbers!r}")
    if numbers is None:
        return []
    return [(str(name), number(keyword, value)) for name, value in numbers.items()]


def java_path(file: str | PathLike[str]) -> Java:
    # Java's working folder is the one in which it started.
    return java_class("java.io.File")(fspath(Path(file).absolute())).toPath()


@dataclass(kw_only=True, repr=False, eq=False)
class SolverOptions:
    """How and where to solve."""

    method: Literal["auto", "in"] = "auto"
    tol: float | None = None
    cycles: int | None = None
    block_size: int | None = None
    backend: Literal["auto", "cpu", "cuda"] = "auto"
    device: int | Sequence[int] | Literal["all"] | None = None
    threads: int | None = None
    progress: Progress = "auto"

    def _solver(self) -> Java:
        backend = one_of("backend", self.backend, "auto", "cpu", "cuda")
        solver = api("IncrementalNewton").create()
        solver = solver.withBackend(api("BackendChoice").valueOf(backend.upper()))
        if one_of("method", self.method, "auto", "in") == "in":
            solver = solver.withMethod(api("Method").INCREMENTAL)
        if self.tol is not None:
            solver = solver.withTolerance(number("tol", self.tol))
        if self.cycles is not None:
            solver = solver.withCycles(count("cycles", self.cycles))
        if self.block_size is not None:
            solver = solver.withBlockSize(count("block_size", self.block_size))
        if self.threads is not None:
            solver = solver.withThreads(count("threads", self.threads))
        if isinstance(self.device, str):
            one_of("device", self.device, "all")
            return solver.withAllDevices()
        if self.device is not None:
            several = self.device if isinstance(self.device, Sequence) else [self.device]
            return solver.withDevices(ints([count("device", one) for one in several]))
        return solver


@dataclass(kw_only=True, repr=False, eq=False)
class Options(SolverOptions):
    """What to fit. docs/python.md lists these beside the command's options."""

    family: str | None = None
    link: str | None = None
    loss: str | None = None
    power: float | None = None
    theta: float | Auto | None = None
    delta: float | Auto | None = None
    ties: Literal["efron", "breslow"] | None = None
    fit_intercept: bool = True

    l1: float = 0.0
    l2: float = 0.0
    groups: Literal["terms", "outputs"] | Sequence[Any] | None = None
    standardize: bool = False
    penalty_factor: ByColumn = None
    lower: ByColumn = None
    upper: ByColumn = None
    nonnegative: bool = False

    cv: Any = None
    path: int | None = None
    penalties: Sequence[float] | None = None
    scoring: str = "deviance"
    select: Literal["best", "one-se"] = "best"

    formula: str | None = None
    categorical: Names = None
    ignore: Names = None
    absorb: Names = None
    offset: str | None = None
    exposure: str | None = None
    missing: Literal["error", "drop"] = "error"
    unseen_levels: Literal["error", "ignore"] = "error"

    standard_errors: bool = False
    robust: bool = False
    cluster: Names = None
    precision_weights: bool = False
    level: float = 0.95

    checkpoint: str | PathLike[str] | None = None
    warm_start: bool = False

    def _parameters(self) -> dict[str, float | Auto]:
        given = {"power": self.power, "theta": self.theta, "delta": self.delta}
        return {name: value for name, value in given.items() if value is not None}

    def _family(self, usual: str | None) -> Java | None:
        """Without its link, or None where the library is to infer it."""
        if self.loss is not None:
            if self.family is not None or self.link is not None or self._parameters():
                raise ValueError("loss cannot go with a family, a link or a family's parameter")
            return api("Family").custom(str(self.loss))
        name = self.family or usual
        family = None if name is None else api("Family").named(str(name))
        for keyword, value in self._parameters().items():
            if family is None or str(family.parameterName().orElse("")) != keyword:
                raise ValueError(f"{keyword} is no parameter of family={name!r}")
            if value != "auto":
                family = api("Family").named(family.name(), number(keyword, value))
        if self.ties is not None:
            one_of("the family that takes ties", name, "cox")
            ties = one_of("ties", self.ties, "efron", "breslow")
            return api("Family").cox(api("Ties").valueOf(ties.upper()))
        return family

    def _is_cox(self) -> bool:
        implied = self.ties is not None or str(self.formula).lstrip().startswith("Surv(")
        return self.family == "cox" or (self.family is None and implied)

    def _link(self) -> Java | None:
        return None if self.link is None else api("Link").named(str(self.link))

    def _is_series(self) -> bool:
        return self.cv is not None or self.path is not None or self.penalties is not None

    def _glm(self, glm: Java) -> Java:
        l1, l2 = number("l1", self.l1), number("l2", self.l2)
        glm = (
            glm.withL1(l1)
            .withL2(1.0 if self._is_series() and l1 == l2 == 0 else l2)
            .withStandardize(bool(self.standardize))
            .withNonNegative(bool(self.nonnegative))
            .withEstimatedParameter("auto" in self._parameters().values())
        )
        glm = glm if self.fit_intercept else glm.withIntercept(False)
        if isinstance(self.groups, str):
            if one_of("groups", self.groups, "terms", "outputs") == "outputs":
                glm = glm.withGroups(api("Groups").outputs())
        elif self.groups is not None:
            glm = glm.withGroups(api("Groups").named(string_list(self.groups)))
        for name, factor in by_name("penalty_factor", self.penalty_factor):
            glm = glm.withPenaltyFactor(name, factor)
        for name, bound in by_name("lower", self.lower):
            glm = glm.withLowerBound(name, bound)
        for name, bound in by_name("upper", self.upper):
            glm = glm.withUpperBound(name, bound)
        return glm if self.checkpoint is None else glm.withCheckpoint(java_path(self.checkpoint))

    def _series(self, glm: Java) -> Java:
        series = api("PenaltyPath").of(glm)
        if self.path is not None and self.penalties is not None:
            raise ValueError("give path or penalties, but not both")
        if self.path is not None:
            series = series.withSteps(count("path", self.path))
        if self.penalties is not None:
            series = series.withMultiples(doubles(self.penalties))
        rule = one_of("select", self.select, "best", "one-se").upper().replace("-", "_")
        series = series.withScore(api("Metric").named(str(self.scoring)))
        return series.withSelection(api("Selection").valueOf(rule)).check()

    def _validating(self, validates: bool) -> "Options":
        """These options for a fit with validation rows, which choose among ridges by default."""
        if validates and self.cv is not None:
            raise ValueError("X_val cannot go with cv: either of them chooses the penalty")
        chooses = validates or self.cv is not None
        if not chooses and (self.scoring != "deviance" or self.select != "best"):
            raise ValueError("scoring and select go with cv, or with X_val in fit")
        return replace(self, l2=1.0) if validates and self.l1 == self.l2 == 0 else self

    def _groups_terms(self) -> bool:
        return isinstance(self.groups, str) and self.groups == "terms"

    def _table_keywords(self) -> list[str]:
        """Those that were given of the keywords that need a table's named columns."""
        names = ("formula", "categorical", "ignore", "absorb", "offset", "exposure", "cluster")
        given = [name for name in names if getattr(self, name) is not None]
        given += ["groups='terms'"] if self._groups_terms() else []
        return given + (["missing"] if self.missing != "error" else [])

    def _row_reader(self) -> Java:
        """With what both a fit and a prediction need."""
        missing = one_of("missing", self.missing, "error", "drop")
        unseen = one_of("unseen_levels", self.unseen_levels, "error", "ignore")
        reader = api("io.DataReader").create().withMissingDropped(missing == "drop")
        return reader.withUnseenLevelsIgnored(unseen == "ignore")

    def _reader(self) -> Java:
        reader = (
            self._row_reader()
            .withCategorical(string_list(self.categorical))
            .withIgnored(string_list(self.ignore))
            .withAbsorbed(string_list(self.absorb))
            .withClusters(string_list(self.cluster))
        )
        reader = reader if self.offset is None else reader.withOffset(str(self.offset))
        return reader if self.exposure is None else reader.withExposure(str(self.exposure))

    def _wants_inference(self) -> bool:
        return bool(self.standard_errors or self.robust or self.cluster is not None)

    def _inference(self, clusters: Java | None) -> Java:
        kinds = api("Inference")
        if clusters is not None:
            kind = kinds.clustered(clusters)
        else:
            kind = kinds.robust() if self.robust else kinds.modelBased()
        kind = kind.withPrecisionWeights(bool(self.precision_weights))
        return kind.withLevel(number("level", self.level))

    def _check(self) -> None:
        """Makes the refusals that need no rows."""
        self._inference(None)
        self._row_reader()
        if self.robust and self.cluster is not None:
            raise ValueError("give robust or cluster, but not both")
        if self._wants_inference() and (self.l1 != 0 or self.loss is not None):
            raise ValueError("standard errors cannot go with l1, or with a loss of your own")
        has_folds = self.cv is not None and not isinstance(self.cv, str)
        if self.checkpoint is not None and has_folds and self.path is not None:
            raise ValueError("a checkpoint holds one series of fits, so give cv or path with it")
