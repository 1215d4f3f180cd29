//! Turns a panic in the compiler into a request for a bug report.

use std::backtrace::{Backtrace, BacktraceStatus};
use std::panic::{self, PanicHookInfo, UnwindSafe};
use std::process::ExitCode;

use crate::driver::render;

/// Runs `command`. A panic unwinds to here, so that scratch files are removed on the way.
pub fn catch(command: impl FnOnce() -> ExitCode + UnwindSafe) -> ExitCode {
    panic::set_hook(Box::new(report));
    panic::catch_unwind(command).unwrap_or(ExitCode::FAILURE)
}

fn report(panic: &PanicHookInfo) {
    let place = panic.location().map_or(String::new(), |place| format!(" at {place}"));
    let mut notes = vec![
        format!("bob {} stopped{place}", env!("CARGO_PKG_VERSION")),
        "this is a bug in the compiler, not in your program; please report it with this message \
         and the source"
            .to_owned(),
        "help: `-O0` or `run --interpret` may get you past it".to_owned(),
    ];
    let backtrace = Backtrace::capture();
    if backtrace.status() == BacktraceStatus::Captured {
        notes.push(backtrace.to_string());
    }
    let cause = panic.payload_as_str().unwrap_or("no message");
    render::report_error(&format!("internal compiler error: {cause}"), notes);
}

#[cfg(test)]
mod tests {
    use std::process::{Command, ExitCode};

    /// The hook is global, so the test runs itself again in a process of its own.
    #[test]
    fn a_panic_asks_for_a_bug_report() {
        if std::env::var_os("CRASH_NOW").is_some() {
            assert_eq!(super::catch(|| panic!("no register left")), ExitCode::FAILURE);
            return;
        }
        let child = Command::new(std::env::current_exe().unwrap())
            .args(["a_panic_asks_for_a_bug_report", "--nocapture"])
            .env("CRASH_NOW", "1")
            .env_remove("RUST_BACKTRACE")
            .output()
            .unwrap();
        let report = String::from_utf8(child.stderr).unwrap();
        assert!(child.status.success(), "{report}");
        assert!(report.starts_with("error: internal compiler error: no register left"), "{report}");
        assert!(report.contains("crash.rs") && report.contains("please report it"), "{report}");
    }
}
