//! The differential tester: generated programs must do the same in every way of running them.
//!
//! This crate is internal. README.md, beside its manifest, says how to run and extend it.

mod case;
mod generate;
mod grammar;
mod language;
mod run;
mod shrink;
mod term;
mod tree;

use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::{env, fs, io, thread};

use case::Case;
use clap::Parser;
use grammar::Grammar;
use language::Language;
use run::{Compilers, Fault, Mode, Runner, Verdict};
use tempfile::TempDir;

/// Runs generated programs in several modes, and shrinks those on which the modes disagree.
///
/// The compiler is $BOB, or else target/release/bob, which is first brought up to date.
#[derive(Parser)]
struct Options {
    /// How many programs to try
    #[arg(long, default_value_t = 25_000)]
    count: u64,
    /// The first program's seed; the others count up from it
    #[arg(long, default_value_t = fastrand::u32(..))]
    seed: u32,
    /// Write only this language
    #[arg(long)]
    language: Option<Language>,
    /// Leave this mode out; may be repeated
    #[arg(long, value_name = "MODE")]
    without: Vec<Mode>,
    /// Run each program in all its modes, not in a sample of them
    #[arg(long)]
    every_mode: bool,
    /// Stop after so many failures
    #[arg(long, default_value_t = 3)]
    failures: u64,
    /// Try every program, and name those that fail without shrinking them
    #[arg(long, conflicts_with = "failures")]
    keep_going: bool,
    /// How many programs to try at once [default: one for each processor]
    #[arg(long)]
    jobs: Option<usize>,
    /// Print the programs and run nothing
    #[arg(long)]
    print: bool,
}

impl Options {
    fn case(&self, index: u64) -> Case {
        let seed = u64::from(self.seed) + index;
        Case { seed, language: self.language.unwrap_or(Language::of_seed(seed)) }
    }

    fn allowed_modes(&self, language: Language) -> Vec<Mode> {
        language.modes().iter().copied().filter(|mode| !self.without.contains(mode)).collect()
    }

    fn modes(&self, case: Case) -> Vec<Mode> {
        let allowed = self.allowed_modes(case.language);
        if self.every_mode { allowed } else { case.sample(&allowed) }
    }
}

#[derive(Default)]
struct Tally {
    started: AtomicU64,
    agreed: AtomicU64,
    ended_in_error: AtomicU64,
    too_costly: AtomicU64,
    failed: AtomicU64,
}

fn main() -> ExitCode {
    let options = Options::parse();
    if options.print {
        let grammars = Language::ALL.map(Language::grammar);
        for case in (0..options.count).map(|index| options.case(index)) {
            println!("{}", case.program(&grammars[case.language as usize]).render());
        }
        return ExitCode::SUCCESS;
    }
    test(&options).unwrap_or_else(|error| {
        eprintln!("error: {error}");
        ExitCode::FAILURE
    })
}

fn test(options: &Options) -> io::Result<ExitCode> {
    let scratch = TempDir::with_prefix("differential-")?;
    let root = fs::canonicalize(Path::new(env!("CARGO_MANIFEST_DIR")).join("../.."))?;
    let self_hosted = scratch.path().join("boba");
    let compilers = Compilers { bob: find_compiler(&root)?, self_hosted, root };
    if options.allowed_modes(options.language.unwrap_or(Language::Boba)).contains(&Mode::SelfHosted)
    {
        compilers.assemble_self_hosted()?;
    }

    println!("trying {} programs from seed {}", options.count, options.seed);
    let tally = Tally::default();
    let jobs = options.jobs.unwrap_or(thread::available_parallelism()?.get());
    thread::scope(|scope| {
        let work = || work(options, &compilers, &tally);
        let workers: Vec<_> = (0..jobs).map(|_| scope.spawn(work)).collect();
        workers.into_iter().try_for_each(|worker| worker.join().expect("a grammar has a mistake"))
    })?;

    let Tally { agreed, ended_in_error, too_costly, failed, .. } = tally;
    let [agreed, errors, too_costly, failed] =
        [agreed, ended_in_error, too_costly, failed].map(AtomicU64::into_inner);
    println!(
        "{agreed} agreed ({errors} on a runtime error), {too_costly} too costly, {failed} failed"
    );
    // Few programs are costly by nature, so many mean that the reference hangs.
    let is_sound = failed == 0 && too_costly <= agreed.div_ceil(100);
    Ok(if is_sound { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

fn find_compiler(root: &Path) -> io::Result<PathBuf> {
    if let Some(path) = env::var_os("BOB") {
        return std::path::absolute(path);
    }
    let mut cargo = Command::new("cargo");
    if !cargo.args(["build", "--release", "--quiet"]).current_dir(root).status()?.success() {
        return Err(io::Error::other("the compiler does not build"));
    }
    Ok(target_folder(root)?.join("release/bob"))
}

/// Where Cargo builds, by whichever of its settings applies.
fn target_folder(root: &Path) -> io::Result<PathBuf> {
    let query = ["metadata", "--no-deps", "--format-version", "1"];
    let answer = Command::new("cargo").args(query).current_dir(root).output()?;
    let metadata: serde_json::Value = serde_json::from_slice(&answer.stdout)?;
    let folder = metadata["target_directory"].as_str();
    folder.map(PathBuf::from).ok_or_else(|| io::Error::other("cargo names no target folder"))
}

fn work(options: &Options, compilers: &Compilers, tally: &Tally) -> io::Result<()> {
    let grammars = Language::ALL.map(Language::grammar);
    let runner = Runner::new(compilers)?;
    while (options.keep_going || tally.failed.load(Relaxed) < options.failures)
        && let index = tally.started.fetch_add(1, Relaxed)
        && index < options.count
    {
        let case = options.case(index);
        let (grammar, modes) = (&grammars[case.language as usize], options.modes(case));
        let path = runner.save(&case.program(grammar).render(), case.language.extension())?;
        match runner.judge(&path, &modes)? {
            Verdict::Agreed { ends_in_error } => {
                tally.agreed.fetch_add(1, Relaxed);
                tally.ended_in_error.fetch_add(ends_in_error.into(), Relaxed);
            }
            Verdict::TooCostly => _ = tally.too_costly.fetch_add(1, Relaxed),
            Verdict::Failed(mode, fault) => {
                tally.failed.fetch_add(1, Relaxed);
                let failure = Failure { case, modes: [modes[0], mode], fault };
                println!("FAILED {}", failure.title());
                if !options.keep_going {
                    failure.report(grammar, &runner, &target_folder(&compilers.root)?)?;
                }
            }
        }
    }
    Ok(())
}

struct Failure {
    case: Case,
    /// The reference, and the mode that is at fault, which may be the same.
    modes: [Mode; 2],
    fault: Fault,
}

impl Failure {
    fn title(&self) -> String {
        let Failure { case: Case { seed, language }, modes, fault } = *self;
        let name = format!("{language:?}").to_lowercase();
        format!(
            "{:?}: {fault:?} (--language {name} --seed {seed} --count 1 --every-mode)",
            modes[1]
        )
    }

    fn report(&self, grammar: &Grammar, runner: &Runner, target: &Path) -> io::Result<()> {
        let Failure { case: case @ Case { seed, language }, modes, fault } = *self;
        let fails = |text: &str| {
            let saved = runner.save(text, language.extension());
            let verdict = saved.and_then(|path| runner.judge(&path, &modes));
            matches!(verdict, Ok(Verdict::Failed(mode, found)) if (mode, found) == (modes[1], fault))
        };
        let text = shrink::shrink(grammar, case.program(grammar), fails);
        let path = target.join(format!("differential/{seed}.{}", language.extension()));
        fs::create_dir_all(target.join("differential"))?;
        fs::write(&path, format!("{text}\n"))?;

        let (reference, faulty) = (runner.run(&path, modes[0])?, runner.run(&path, modes[1])?);
        let mut report = format!("\n{}\nshrunk to {}:\n\n{text}\n", self.title(), path.display());
        if modes[0] != modes[1] {
            report += &format!("\n{:?}: {}", modes[0], reference.describe(&faulty));
        }
        println!("{report}\n{:?}: {}", modes[1], faulty.describe(&reference));
        Ok(())
    }
}
