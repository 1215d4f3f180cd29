"""The Debian package. scripts/test-install goes further, and installs it."""

import gzip

from samples import HELLO, assert_prints

COMMANDS = {"bob": "hello.bob", "koby": "hello.kb", "boba": "hello.bb"}


def test_the_package_holds_commands_man_pages_and_completions(shell, write, root, tmp_path):
    built = shell(root / "scripts/build-deb", timeout=None)
    assert built.returncode == 0, built.stderr
    package = built.stdout.strip()
    assert shell("dpkg-deb", "--field", package, "Depends").stdout.startswith("fasm, ")
    assert_prints(shell("dpkg-deb", "--extract", package, "."), "")

    share = tmp_path / "usr/share"
    for command, name in COMMANDS.items():
        write(name, HELLO[name])
        flags = ["--run"] if command == "boba" else []
        assert_prints(shell(f"usr/bin/{command}", *flags, name), "hello\n")
        assert b"verbose" in gzip.decompress((share / f"man/man1/{command}.1.gz").read_bytes())
        assert "verbose" in (share / f"zsh/vendor-completions/_{command}").read_text()
        assert "verbose" in (share / f"fish/vendor_completions.d/{command}.fish").read_text()
    assert b"emit" in gzip.decompress((share / "man/man1/bob-build.1.gz").read_bytes())

    script = "source $0; COMP_WORDS=(bob bui); COMP_CWORD=1; _bob bob bui bob; echo $COMPREPLY"
    completions = share / "bash-completion/completions/bob.bash"
    assert_prints(shell("bash", "-c", script, completions), "build\n")
