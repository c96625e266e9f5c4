# use_environment NAME REQUIREMENTS [PIP FLAGS] puts a virtual environment first on the PATH.
# It is kept outside the checkout, and installed again whenever the requirements change.
use_environment() {
  local venv=${XDG_CACHE_HOME:-$HOME/.cache}/incnewton-bench/$1
  local wanted
  wanted=$(cat "$(dirname "$2")"/requirements*.txt)
  if [[ ! -f $venv/installed.txt || $(<"$venv/installed.txt") != "$wanted" ]]; then
    echo "Installing $2 in $venv" >&2
    [[ -x $venv/bin/pip ]] || python3 -m venv "$venv"
    "$venv/bin/pip" install --quiet --disable-pip-version-check "${@:3}" --requirement "$2" >&2
    echo "$wanted" >"$venv/installed.txt"
  fi
  PATH=$venv/bin:$PATH
}
