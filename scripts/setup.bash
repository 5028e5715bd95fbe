# shellcheck shell=bash disable=SC2034
# Shared by the scripts beside it: installs packages and keeps builds current.
# All of its output goes to standard error.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

build_packages=(
  g++ cmake ninja-build pkg-config capnproto libcapnp-dev libabsl-dev
  libcli11-dev libexpat1-dev libicu-dev librocksdb-dev libxxhash-dev libzip-dev
  nettle-dev nlohmann-json3-dev zlib1g-dev
  # `import git` runs it.
  git
  # The static RocksDB needs these.
  libbz2-dev libgflags-dev liblz4-dev libsnappy-dev libzstd-dev
)
test_packages=(libgtest-dev libgmock-dev git patch gzip libparasail-dev ncbi-data bsdutils
  dpkg-dev file python3 zsh fish zip unzip wdiff)
sanitizer_packages=(clang-14 libclang-rt-14-dev llvm-14)
bench_packages=(libbenchmark-dev libedlib-dev libwfa2-dev libparasail-dev ncbi-data git time unzip)

# The oldest versions that can build Stemma, as Debian spells them. CMake checks
# the same for what is already installed.
oldest_versions=("g++=4:12" cmake=3.22 libabsl-dev=20220623 libcapnp-dev=0.9 librocksdb-dev=7)

# check_versions NAME...: fails if apt offers too old a version of any.
check_versions() {
  local entry package offered status=0
  for entry in "${oldest_versions[@]}"; do
    package=${entry%=*}
    [[ " $* " == *" $package "* ]] || continue
    [[ $package != g++ || -z ${CXX:-} ]] || continue
    offered=$(LC_ALL=C apt-cache policy "$package" | sed -n '/^ *Candidate: [0-9]/{s/.*: //p;q}')
    if [[ -n $offered ]] && dpkg --compare-versions "$offered" lt "${entry#*=}"; then
      echo "error: Stemma needs $package ${entry##*[=:]} or later, and this system offers ${offered#*:}" >&2
      status=1
    fi
  done
  ((status == 0)) || echo "hint: Stemma is tested on Debian 12" >&2
  return "$status"
}

# try_install NAME...: installs the packages that are missing, or fails.
try_install() {
  if ! command -v dpkg-query >/dev/null; then
    echo "note: this system has no dpkg; assuming the equivalents of: $*" >&2
    return
  fi
  local installed package missing=() as_root=()
  installed=$(dpkg-query -W -f '${Package} ${db:Status-Status}\n' "$@" 2>/dev/null || true)
  for package in "$@"; do
    [[ $'\n'$installed == *$'\n'"$package installed"* ]] || missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0
  ((EUID == 0)) || as_root=(sudo)
  {
    echo "Installing: ${missing[*]}"
    # One unreachable source should not stop an install that the others serve.
    "${as_root[@]}" apt-get update -qq || true
    check_versions "$@" &&
      "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends "${missing[@]}"
  } </dev/null >&2
}

# install_packages NAME...: the same, but a failure ends the script.
install_packages() {
  try_install "$@" || {
    echo "error: could not install the packages above" >&2
    exit 2
  }
}

# install_browser: fails if Chromium does not run and cannot be installed.
install_browser() {
  chromium --version &>/dev/null || { try_install chromium && chromium --version &>/dev/null; }
}

# install_office: the same for pandoc and LibreOffice Writer.
install_office() {
  { command -v pandoc && command -v soffice; } >/dev/null || try_install pandoc libreoffice-writer
}

# install_ruff: puts build/venv/bin/ruff in place. Debian 12 has no package of it.
install_ruff() {
  local version=0.17.5 venv=$root/build/venv
  [[ $("$venv/bin/ruff" --version 2>/dev/null) != "ruff $version" ]] || return 0
  install_packages python3-venv
  python3 -m venv "$venv"
  "$venv/bin/pip" install --quiet --disable-pip-version-check "ruff==$version" >&2
}

# build FOLDER TARGET [NAME=VALUE]...: brings TARGET up to date under those
# CMake settings, in silence if it already is.
build() {
  local folder=$root/$1 target=$2 setting configure=false
  shift 2
  mkdir -p "$folder"
  (
    flock 9
    [[ -f $folder/build.ninja || -f $folder/Makefile ]] || configure=true
    for setting in "$@"; do
      grep -qsx "${setting%%=*}:[A-Z]*=${setting#*=}" "$folder/CMakeCache.txt" || configure=true
    done
    if $configure; then
      CMAKE_GENERATOR=Ninja cmake -S "$root" -B "$folder" --log-level=WARNING "${@/#/-D}" >/dev/null || exit
    fi
    if [[ $(ninja -C "$folder" -n "$target" 2>&1) != *"no work to do"* ]]; then
      echo "Building $target in $folder" >&2
      cmake --build "$folder" --target "$target" --parallel "$(nproc)" >&2
    fi
  ) 9>"$folder/.lock" </dev/null || {
    echo "error: the build failed" >&2
    exit 2
  }
}

# build_sanitized FOLDER SANITIZERS TARGET [NAME=VALUE]...: with Clang, which has
# libFuzzer.
build_sanitized() {
  CC=clang-14 CXX=clang++-14 build "$1" "$3" CMAKE_BUILD_TYPE=None CMAKE_CXX_FLAGS=-O1 \
    STEMMA_TESTS=ON "STEMMA_SANITIZE=$2" "${@:4}"
}
