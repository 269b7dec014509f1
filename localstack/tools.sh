# shellcheck shell=bash
# Installs the emulators and AWS tools under $TERMVAULT_CACHE, each once. Sourced by the other scripts.

ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
TOOLS=${TERMVAULT_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/termvault}/tools
DYNOXIDE_VERSION=3.2.0

die() {
  echo "error: $*" >&2
  exit 1
}

# Prints the path of a Python 3.13, which LocalStack needs.
find_python() {
  local candidate
  for candidate in "${PYTHON:-}" python3.13 python3 "${PYENV_ROOT:-$HOME/.pyenv}"/versions/3.13*/bin/python3; do
    if "$candidate" -c 'import sys, ensurepip; sys.exit(sys.version_info[:2] != (3, 13))' 2>/dev/null; then
      command -v "$candidate"
      return
    fi
  done
  die "Python 3.13 with venv is missing. Install it (apt install python3.13-venv, pyenv install 3.13 or" \
    "uv python install 3.13), or set PYTHON to its path."
}

# Makes $TOOLS/NAME a virtual environment that holds requirements/NAME.txt, or the requirements in a second argument.
install_python_tools() {
  local venv=$TOOLS/$1 wanted=${2:-$ROOT/localstack/requirements/$1.txt} python
  cmp -s "$wanted" "$venv/installed.txt" && return
  python=$(find_python) || exit
  echo "Installing $1 in $venv"
  "$python" -m venv --clear "$venv"
  # Most of these modules are never imported, so compiling them all would double the time.
  "$venv/bin/pip" install --quiet --no-compile --requirement "$wanted"
  cp "$wanted" "$venv/installed.txt"
}

# Builds the DynamoDB emulator that LocalStack runs in place of Amazon's, whose licence needs an AWS account.
install_dynoxide() {
  DYNOXIDE=$TOOLS/dynoxide-$DYNOXIDE_VERSION/bin/dynoxide
  [ -x "$DYNOXIDE" ] && return
  echo "Building dynoxide $DYNOXIDE_VERSION"
  env -u CARGO_TARGET_DIR CARGO_PROFILE_RELEASE_OPT_LEVEL=0 CARGO_PROFILE_RELEASE_LTO=false \
    CARGO_PROFILE_RELEASE_CODEGEN_UNITS=16 cargo install dynoxide-rs --quiet --locked --version "$DYNOXIDE_VERSION" \
    --no-default-features --features native-sqlite,http-server,cli --root "${DYNOXIDE%/bin/*}"
}

# Sets TERMVAULT_BIN to the binary that `cargo test` builds too, unless it is set already.
find_server() {
  [ -n "${TERMVAULT_BIN:-}" ] && return
  # `cargo build` would build many crates a second time, without the features that the tests turn on.
  cargo test --workspace --locked --quiet --no-run --test api --manifest-path "$ROOT/Cargo.toml"
  export TERMVAULT_BIN=${CARGO_TARGET_DIR:-$ROOT/target}/debug/termvault
}
