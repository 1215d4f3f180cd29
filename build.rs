//! Links the runtime into static images, and describes each in Rust for `src/backend/image.rs`.

use std::error::Error;
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use object::{Object, ObjectSection, ObjectSegment, ObjectSymbol, SymbolKind};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const TARGET: &str = "x86_64-unknown-linux-gnu";

const FLAGS: &[&str] = &[
    // Call stacks are read from the chain of frames.
    "-Cforce-frame-pointers=yes",
    "-Cforce-unwind-tables=no",
    // Every executable carries an image, and unrolling makes it larger without making it faster.
    "-Cllvm-args=-unroll-runtime=false",
    // The kind of an object is better predicted by a few comparisons than by an indirect jump.
    "-Cjump-tables=no",
    "-Crelocation-model=static",
    "-Clink-arg=-nostartfiles",
    "-Clink-arg=-nostdlib",
    "-Clink-arg=-static",
    "-Clink-arg=-Wl,--script=runtime/images/sections.ld",
    "-Clink-arg=-Wl,-z,norelro,--build-id=none",
];

fn main() -> Result<()> {
    watch_sources()?;
    let out = PathBuf::from(env::var_os("OUT_DIR").ok_or("cargo did not set OUT_DIR")?);
    let linked = link(&out)?;
    for name in ["small", "with_eval"] {
        let description = describe(&fs::read(linked.join(name))?, &out.join(name))?;
        fs::write(out.join(name).with_extension("rs"), description)?;
    }
    Ok(())
}

/// Boba's front end is in no image.
fn watch_sources() -> Result<()> {
    for path in ["Cargo.lock", "lib/prelude.bob", "runtime"] {
        println!("cargo::rerun-if-changed={path}");
    }
    for entry in fs::read_dir("frontend/src")? {
        let path = entry?.path();
        if !path.ends_with("boba") {
            println!("cargo::rerun-if-changed={}", path.display());
        }
    }
    Ok(())
}

/// Gives the folder of the linked images.
fn link(out: &Path) -> Result<PathBuf> {
    // Beside the folders of the profiles, so that they all share one build.
    let folder = out.ancestors().nth(4).unwrap_or(out).join("images");
    let status = Command::new(env::var_os("CARGO").ok_or("cargo did not set CARGO")?)
        .args(["build", "--package=bob-runtime", "--features=images", "--bins", "--profile=image"])
        .args(["--target", TARGET, "--target-dir"])
        .arg(&folder)
        .env("CARGO_BUILD_BUILD_DIR", &folder)
        .env("CARGO_ENCODED_RUSTFLAGS", flags().join("\x1f"))
        .env_remove("RUSTC_WORKSPACE_WRAPPER")
        .status()?;
    if !status.success() {
        return Err("the runtime's images did not build".into());
    }
    Ok(folder.join(TARGET).join("image"))
}

/// Messages of panics name source files, and no executable should show where those were kept.
fn flags() -> Vec<String> {
    let home = env::var_os("CARGO_HOME").map(PathBuf::from);
    let home = home.or_else(|| Some(env::home_dir()?.join(".cargo"))).unwrap_or_default();
    let registries = fs::read_dir(home.join("registry/src")).into_iter().flatten().flatten();
    let remappings = registries.map(|it| format!("--remap-path-prefix={}=", it.path().display()));
    FLAGS.iter().map(|&flag| flag.into()).chain(remappings).collect()
}

/// Gives an expression of type `Image`, and writes the files that it includes beside `stem`.
fn describe(elf: &[u8], stem: &Path) -> Result<String> {
    let elf = object::File::parse(elf)?;
    let maths = elf.section_by_name(".maths").ok_or("an image has no section for maths")?;
    let mut text = String::from("Image { segments: &[\n");
    for (index, segment) in elf.segments().enumerate() {
        let path = stem.with_extension(index.to_string());
        fs::write(&path, segment.data()?)?;
        let (address, size, access) = (segment.address(), segment.size(), segment.permissions());
        writeln!(
            text,
            "Segment {{ address: {address:#x}, bytes: include_bytes!({path:?}), \
             memory_size: {size}, writable: {}, executable: {}, is_maths: {} }},",
            access.writable(),
            access.executable(),
            address == maths.address(),
        )?;
    }
    text.push_str("], symbols: &[\n");
    let mut symbols: Vec<_> = elf.symbols().filter(ObjectSymbol::is_definition).collect();
    symbols.sort_by_key(ObjectSymbol::address);
    for symbol in symbols {
        let name = short_name(symbol.name()?);
        let (address, size) = (symbol.address(), symbol.size());
        let is_code = symbol.kind() == SymbolKind::Text;
        if is_code || name.starts_with("bob_") {
            writeln!(
                text,
                "Symbol {{ name: {name:?}, address: {address:#x}, size: {size}, is_code: {is_code} }},"
            )?;
        }
    }
    Ok(text + "] }\n")
}

/// A function's type or module and its own name, such as `Dict::find`.
fn short_name(mangled: &str) -> String {
    let path = format!("{:#}", rustc_demangle::demangle(mangled));
    let path = path.trim_end_matches("::{{closure}}");
    let Some((owner, name)) = path.rsplit_once("::") else { return path.into() };
    // In `<Type as Trait>` and `<impl Trait for Type>`, the type tells more.
    let owner = owner.split(" as ").next().unwrap_or(owner).trim_end_matches('>');
    let owner = owner.rsplit([':', '<']).next().unwrap_or(owner);
    format!("{}::{name}", owner.trim_start_matches("bob_"))
}
