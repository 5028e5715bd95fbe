# shellcheck shell=bash disable=SC2034
# Shared by the scripts beside it: installs packages and keeps builds current.
# All of its output goes to standard error.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

build_packages=(
  g++ cmake ninja-build pkg-config capnproto libcapnp-dev libabsl-dev
  libcli11-dev libicu-dev librocksdb-dev libxxhash-dev
  nlohmann-json3-dev zlib1g-dev
  # `import git` runs it.
  git
  # The static RocksDB needs these.
  libbz2-dev libgflags-dev liblz4-dev libsnappy-dev libzstd-dev
)
test_packages=(libgtest-dev libgmock-dev git patch gzip libparasail-dev ncbi-data chromium bsdutils
  dpkg-dev file python3 zsh fish)
sanitizer_packages=(clang-14 libclang-rt-14-dev llvm-14)
bench_packages=(libbenchmark-dev libedlib-dev libwfa2-dev libparasail-dev ncbi-data git time)

# install_packages NAME...: installs those that are missing.
install_packages() {
  if ! command -v dpkg-query >/dev/null; then
    echo "note: this is not Debian or Ubuntu; assuming the equivalents of: $*" >&2
    return
  fi
  local installed package missing=() as_root=()
  installed=$(dpkg-query -W -f '${Package} ${db:Status-Status}\n' "$@" 2>/dev/null || true)
  for package in "$@"; do
    [[ $'\n'$installed == *$'\n'"$package installed"* ]] || missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0
  echo "Installing: ${missing[*]}" >&2
  ((EUID == 0)) || as_root=(sudo)
  {
    # One unreachable source should not stop an install that the others serve.
    "${as_root[@]}" apt-get update -qq || true
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
      apt-get install -y -qq --no-install-recommends "${missing[@]}"
  } </dev/null >&2 || {
    echo "error: could not install: ${missing[*]}" >&2
    exit 2
  }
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
# libFuzzer, and in batches, which is quicker.
build_sanitized() {
  CC=clang-14 CXX=clang++-14 build "$1" "$3" CMAKE_BUILD_TYPE=None CMAKE_CXX_FLAGS=-O1 \
    CMAKE_UNITY_BUILD=ON STEMMA_TESTS=ON "STEMMA_SANITIZE=$2" "${@:4}"
}
