//! Each pass has a program in `examples/`, and a snapshot of what it does to that program.

use std::collections::BTreeSet;
use std::path::Path;

use bob_frontend::ir::Dialect;
use bob_frontend::script;
use bob_frontend::source::{SourceFile, Sources};

use super::{pipeline, run_passes};
use crate::ssa::{self, Module};
use crate::timing::Stopwatch;

fn build(source: &str) -> Module {
    let mut sources = Sources::default();
    let file = sources.add(SourceFile::new("example.bob".into(), source.into()));
    ssa::build(&script::compile(&mut sources, file, Dialect::Bob).product.expect("a valid example"))
}

/// The functions that the first effective run of a pass changes, before and after.
fn before_and_after(source: &str, name: &str) -> String {
    let mut module = build(source);
    for pass in pipeline(&module, true) {
        let before = module.to_string();
        run_passes(&mut module, &[pass], &mut Stopwatch::default());
        let after = module.to_string();
        if pass.0 == name && before != after {
            let (before, after) = (lacking(&before, &after), lacking(&after, &before));
            return format!("{source}\n--- before\n{before}\n--- after\n{after}");
        }
    }
    panic!("the {name} pass does nothing to its example");
}

/// The functions of one listing that the other does not have.
fn lacking(listing: &str, other: &str) -> String {
    let functions = listing.split("\n\n").map(str::trim_end);
    let is_new = |function: &&str| other.split("\n\n").all(|it| it.trim_end() != *function);
    functions.filter(is_new).map(|function| format!("{function}\n")).collect()
}

#[test]
fn each_pass_changes_its_example_as_recorded() {
    let names = ["", "eval;"].into_iter().flat_map(|source| pipeline(&build(source), true));
    for name in names.map(|(name, _)| name).collect::<BTreeSet<_>>() {
        let path =
            Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("src/passes/examples/{name}.bob"));
        let source =
            std::fs::read_to_string(&path).unwrap_or_else(|_| panic!("{path:?} is missing"));
        insta::with_settings!({ snapshot_path => "examples", prepend_module_to_snapshot => false, omit_expression => true }, {
            insta::assert_snapshot!(name, before_and_after(&source, name));
        });
    }
}
