# Sourced by the other scripts: moves to the checkout, and installs what they need.

set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

missing_packages=()

say() {
    echo "==> $*" >&2
}

fail() {
    echo "error: $*" >&2
    exit 1
}

hash cargo 2>/dev/null || fail "cargo is not on PATH; get Rust from https://rustup.rs"
# Cargo's settings say where it builds. The answer is JSON, and a fresh machine has only sed for that.
target=$(cargo metadata --no-deps --format-version 1 |
    sed --regexp-extended 's/.*"target_directory":"(([^"\\]|\\.)*)".*/\1/; s/\\(.)/\1/g')

# need PACKAGE CHECK...: marks a Debian package as missing unless the command CHECK succeeds.
need() {
    "${@:2}" >/dev/null 2>&1 || missing_packages+=("$1")
}

install_missing_packages() {
    ((${#missing_packages[@]})) || return 0
    local as_root=()
    ((EUID == 0)) || as_root=(sudo)
    if ! hash apt-get "${as_root[@]}" 2>/dev/null; then
        fail "install these, then try again: ${missing_packages[*]}"
    fi
    say "Installing ${missing_packages[*]}"
    "${as_root[@]}" apt-get update -qq
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -qq --no-install-recommends "${missing_packages[@]}"
    missing_packages=()
}

build_compiler() {
    need fasm command -v "${FASM:-fasm}"
    # Rust links through the C compiler.
    need build-essential command -v cc
    install_missing_packages
    say "Building the compiler"
    cargo build --release --locked
}
