# shellcheck shell=bash
# Sourced by the other scripts. It chooses where the compiler and the libraries come from, unless
# SMARTPHOX_PACKAGES already says apt, conda or none, and sets root, build, PATH and PYTHON to match.
root="$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)"
build="${SMARTPHOX_BUILD:-$root/build}"

# The Debian packages of these purposes.
packages_for() {
  awk -v purposes=" $* " 'index(purposes, " " $1 " ") { for (i = 2; i <= NF; i++) print $i }' \
    "$root/scripts/packages.txt" | sort -u
}

missing_packages() {
  local package status
  for package in $(packages_for "$@"); do
    status="$(dpkg-query --show --showformat='${db:Status-Status}' "$package" 2>/dev/null || true)"
    [[ "$status" == *installed* && "$status" != *-installed* ]] || echo "$package"
  done
}

# Debian, Ubuntu or a descendant, but for the releases whose FFmpeg is older than 5.1.
apt_serves() {
  command -v apt-get >/dev/null && grep -qsE '^ID(_LIKE)?=.*(debian|ubuntu)' /etc/os-release &&
    ! grep -qE 'CODENAME="?(buster|bullseye|bionic|focal|jammy)' /etc/os-release
}

# Clusters have sudo too, and refuse it to their users.
may_be_root() {
  ((EUID == 0)) ||
    { command -v sudo >/dev/null && { [[ " $(id -nG) " =~ \ (sudo|admin|wheel)\  ]] || sudo -n -l &>/dev/null; }; }
}

# Their shell functions do not reach a script, but the variables that name them do.
find_conda() {
  local name
  for name in micromamba "${MAMBA_EXE:-}" mamba conda "${CONDA_EXE:-}"; do
    if type -P "$name"; then return; fi
  done
  return 1
}

is_our_environment() { [[ -d "$1/conda-meta" && -d "$1/include/CLI" && -d "$1/include/hwy" ]]; }

choose_packages() {
  if is_our_environment "${CONDA_PREFIX:-}"; then
    echo conda
  elif apt_serves && { may_be_root || [[ -z "$(missing_packages build)" ]]; }; then
    echo apt
  elif find_conda >/dev/null; then
    echo conda
  elif apt_serves; then
    echo apt # It says what to ask an administrator for.
  else
    echo none
  fi
}

export SMARTPHOX_PACKAGES="${SMARTPHOX_PACKAGES:-$(choose_packages)}"
case "$SMARTPHOX_PACKAGES" in
conda)
  is_our_environment "${CONDA_PREFIX:-}" || export CONDA_PREFIX="$root/build-environment"
  export PATH="$CONDA_PREFIX/bin:$PATH" CXX="$CONDA_PREFIX/bin/g++"
  export PYTHON="$CONDA_PREFIX/bin/python"
  ;;
apt)
  # Another conda environment must not lend its libraries or its Python.
  [[ -z "${CONDA_PREFIX:-}" ]] || PATH="${PATH//"$CONDA_PREFIX/bin:"/}"
  unset CONDA_PREFIX
  export PYTHON="${PYTHON:-/usr/bin/python3}"
  ;;
none) export PYTHON="${PYTHON:-$(type -P python3 || true)}" ;;
*)
  echo "error: SMARTPHOX_PACKAGES is '$SMARTPHOX_PACKAGES'; choose from apt, conda and none" >&2
  exit 2
  ;;
esac
export SMARTPHOX_BUILD="$build"
