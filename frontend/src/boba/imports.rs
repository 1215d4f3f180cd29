//! Finds and parses every file of a program.
//!
//! Gives the declarations in the order that pasting each file at its first import would give, with
//! the core of the library last. A chain of imports of any length takes no recursion.

use alloc::collections::BTreeSet;
use alloc::string::String;
use alloc::vec::Vec;
use alloc::{format, vec};

use super::ast::{Declaration, Item, Name};
use super::{errors, explain, library, parser};
use crate::diagnostic::Diagnostic;
use crate::source::{FileId, SourceFile, Sources, Span};

/// How imported files are read. Paths are absolute or relative to the current folder.
pub trait Loader {
    /// A name for the file at `path` that is the same however the file is reached, such as its
    /// canonical path. `None` if there is no file there; a folder is not a file.
    fn identify(&mut self, path: &str) -> Option<String>;

    /// The decoded file, with `path` as its path, or the reason why it cannot be read.
    fn read(&mut self, path: &str) -> Result<SourceFile, String>;
}

/// Code sees the names of its own scope, and behind them those of the later ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Scope {
    Program,
    /// `lib.std`, the modules below it and what they import, wherever they are found.
    Library,
    Core,
}

impl Scope {
    fn of(module: &str) -> Scope {
        match module {
            library::CORE => Scope::Core,
            _ if module == "lib.std" || module.starts_with("lib.std.") => Scope::Library,
            _ => Scope::Program,
        }
    }
}

pub fn load(
    sources: &mut Sources,
    main: FileId,
    loader: &mut dyn Loader,
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<(Scope, Declaration)> {
    let files = loader.identify(&sources[main].path).into_iter().collect();
    let mut items = parser::parse(&sources[main].text, main, diagnostics);
    let span = Span { file: main, start: 0, end: 0 };
    items.push(Item::Import(Name { text: library::CORE.into(), span }));

    let mut importer = Importer { sources, loader, main, files, library_modules: BTreeSet::new() };
    let mut open: Vec<(Scope, vec::IntoIter<Item>)> = vec![(Scope::Program, items.into_iter())];
    let mut declarations = Vec::new();
    while let Some((scope, items)) = open.last_mut() {
        match items.next() {
            None => drop(open.pop()),
            Some(Item::Declaration(declaration)) => declarations.push((*scope, declaration)),
            Some(Item::Import(module)) => match importer.import(&module) {
                Ok(None) => {}
                Ok(Some(file)) => {
                    let scope = Scope::of(&module.text).max(*scope);
                    let items = parser::parse(&importer.sources[file].text, file, diagnostics);
                    open.push((scope, items.into_iter()));
                }
                Err(error) => errors::report(diagnostics, error),
            },
        }
    }
    declarations
}

struct Importer<'a> {
    sources: &'a mut Sources,
    loader: &'a mut dyn Loader,
    main: FileId,
    /// What the loader calls each file that is in.
    files: BTreeSet<String>,
    /// A module of the library comes in once even if two importers would find different copies.
    library_modules: BTreeSet<String>,
}

impl Importer<'_> {
    /// The module's file, or `None` if it is in already.
    fn import(&mut self, module: &Name) -> Result<Option<FileId>, Diagnostic> {
        let Name { text: name, span } = module;
        if name.split('.').any(str::is_empty) {
            return Err(Diagnostic::error(*span, format!("`{name}` is not the name of a module"))
                .with_help("`import dir.file` brings in `dir/file.bb`"));
        }
        if Scope::of(name) != Scope::Program && !self.library_modules.insert(name.clone()) {
            return Ok(None);
        }
        let relative = name.replace('.', "/") + ".bb";
        let beside = |file| String::from(folder_of(&self.sources[file].path));
        let mut folders = vec![String::new(), beside(span.file), beside(self.main)];
        folders.dedup();
        let paths: Vec<String> = folders.iter().map(|it| format!("{it}{relative}")).collect();
        let carried = library::source(name);
        for (folder, path) in folders.iter().zip(&paths) {
            if carried.is_some() && self.has_original_library(folder) {
                break;
            }
            let Some(identity) = self.loader.identify(path) else { continue };
            if !self.files.insert(identity) {
                return Ok(None);
            }
            let file = self.loader.read(path).map_err(|reason| {
                Diagnostic::error(*span, format!("cannot import `{path}`: {reason}"))
            })?;
            return Ok(Some(self.sources.add(file)));
        }
        let source = carried.ok_or_else(|| explain::no_module(module, &paths))?;
        Ok(Some(self.sources.add(SourceFile::new(relative, source.into()))))
    }

    /// Users of the original compiler keep a copy of its `lib/`, which only it can compile.
    fn has_original_library(&mut self, folder: &str) -> bool {
        let path = format!("{folder}lib/std.bb");
        self.loader.identify(&path).is_some()
            && self.loader.read(&path).is_ok_and(|file| library::is_original(&file.text))
    }
}

/// With its last `/`, and empty for the current folder.
fn folder_of(path: &str) -> &str {
    path.trim_end_matches(|character| character != '/')
}
