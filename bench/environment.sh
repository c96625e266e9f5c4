# use_environment NAME REQUIREMENTS [PIP FLAGS] puts a virtual environment first on the PATH.
# It is kept outside the checkout, and installed again whenever the requirements change.
use_environment() {
  local venv=${XDG_CACHE_HOME:-$HOME/.cache}/incnewton-bench/$1
  local wanted
  wanted=$(cat "$(dirname "$2")"/requirements*.txt)
  if [[ ! -f $venv/installed.txt || $(<"$venv/installed.txt") != "$wanted" ]]; then
    echo "Installing $2 in $venv" >&2
    [[ -x $venv/bin/pip ]] || python3 -m venv "$venv"
    "$venv/bin/pip" install --quiet --disable-pip-version-check "${@:3}" --requirement "$2" >&2 || return
    echo "$wanted" >"$venv/installed.txt"
  fi
  PATH=$venv/bin:$PATH
}

# use_r sets BENCH_RSCRIPT to an R with glmnet and fixest, from conda-forge, if micromamba is
# installed. Otherwise the harness uses any Rscript that it finds, and names the peers that it lacks.
use_r() {
  local prefix=${XDG_CACHE_HOME:-$HOME/.cache}/incnewton-bench/r
  if [[ ! -x $prefix/bin/Rscript ]] && command -v micromamba >/dev/null; then
    echo "Installing R in $prefix" >&2
    micromamba create --yes --quiet --prefix "$prefix" --channel conda-forge \
      r-glmnet=5.0 r-fixest=0.14.2 r-jsonlite r-survival >&2
  fi
  if [[ -x $prefix/bin/Rscript ]]; then
    export BENCH_RSCRIPT=${BENCH_RSCRIPT:-$prefix/bin/Rscript}
  fi
}
