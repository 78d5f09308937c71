//! The engine's top-level modules import one way.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

/// The word after each `crate::` in the code of a file, or of every file in a folder.
fn imports_of(path: &Path) -> BTreeSet<String> {
    let mut imports = BTreeSet::new();
    if path.is_dir() {
        for entry in fs::read_dir(path).unwrap() {
            imports.extend(imports_of(&entry.unwrap().path()));
        }
        return imports;
    }
    // A unit test may use any module to make its input.
    if path.to_string_lossy().ends_with("tests.rs") {
        return imports;
    }
    let text = fs::read_to_string(path).unwrap();
    for line in text.lines().take_while(|line| *line != "mod tests {") {
        if line.trim_start().starts_with("//") {
            continue;
        }
        for rest in line.split("crate::").skip(1) {
            let name = rest
                .split(|c: char| !c.is_alphanumeric() && c != '_')
                .next()
                .unwrap();
            assert!(
                name.starts_with(char::is_lowercase),
                "{}: name the module in `{line}`",
                path.display()
            );
            imports.insert(name.to_owned());
        }
    }
    imports
}

#[test]
fn no_modules_import_in_a_circle() {
    let mut modules = BTreeMap::new();
    for entry in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("src")).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap().to_string_lossy().into_owned();
        let mut imports = imports_of(&path);
        imports.remove(&name);
        modules.insert(name, imports);
    }
    assert!(modules["machine"].contains("program"));

    // Take away modules that import none of the rest. Only a circle keeps any from going.
    loop {
        let left: BTreeSet<String> = modules.keys().cloned().collect();
        modules.retain(|_, imports| !imports.is_disjoint(&left));
        if modules.len() == left.len() {
            break;
        }
    }
    assert!(modules.is_empty(), "there is a circle among {modules:#?}");
}
