//! No file under src/ imports, directly or through others, a file that imports it.
//!
//! A name counts as imported from the file that defines it, whichever re-exports it comes through. A folder's mod.rs
//! holds the types that its files share, so a file may use the modules that it is inside. Unit tests are left out.

use std::{
    collections::{BTreeMap, BTreeSet},
    fs,
    path::{Path, PathBuf},
};

use syn::{Item, UseTree};

/// The path of a module or an item, from the root of its crate.
type Name = Vec<String>;

struct Module {
    file: PathBuf,
    /// Each path that the file names as it is written, with the name that a `use` gives it.
    paths: Vec<(Option<String>, Name)>,
}

struct Crate(BTreeMap<Name, Module>);

fn joined(start: &[String], end: impl ToString) -> Name {
    [start, &[end.to_string()]].concat()
}

fn flatten(tree: &UseTree, prefix: &[String], paths: &mut Vec<(Option<String>, Name)>) {
    match tree {
        UseTree::Path(path) => flatten(&path.tree, &joined(prefix, &path.ident), paths),
        UseTree::Group(group) => group.items.iter().for_each(|tree| flatten(tree, prefix, paths)),
        UseTree::Name(name) if name.ident == "self" => paths.push((prefix.last().cloned(), prefix.into())),
        UseTree::Name(name) => paths.push((Some(name.ident.to_string()), joined(prefix, &name.ident))),
        UseTree::Rename(name) => paths.push((Some(name.rename.to_string()), joined(prefix, &name.ident))),
        UseTree::Glob(_) => paths.push((None, prefix.into())),
    }
}

/// The paths that start with `crate::` or `super::` in the middle of code.
fn inline_paths(source: &str) -> impl Iterator<Item = Name> {
    let lines = source.lines().take_while(|line| *line != "mod tests {");
    let code = lines.map(|line| line.split("//").next().unwrap());
    let words = code.flat_map(|line| line.split(|letter: char| !letter.is_alphanumeric() && !"_:".contains(letter)));
    let paths =
        words.filter(|word| (word.starts_with("crate::") || word.starts_with("super::")) && !word.ends_with(':'));
    paths.map(|path| path.split("::").map(String::from).collect())
}

impl Crate {
    fn read(root: &Path) -> Self {
        let mut this = Self(BTreeMap::new());
        this.add(Name::new(), root.into(), root.parent().unwrap());
        this
    }

    fn add(&mut self, name: Name, file: PathBuf, folder: &Path) {
        let source = fs::read_to_string(&file).unwrap();
        let mut paths = Vec::from_iter(inline_paths(&source).map(|path| (None, path)));
        for item in syn::parse_file(&source).unwrap().items {
            match item {
                Item::Use(import) => flatten(&import.tree, &[], &mut paths),
                Item::Mod(child) if child.content.is_none() && child.ident != "tests" => {
                    let folder = folder.join(child.ident.to_string());
                    let file = [folder.join("mod.rs"), folder.with_extension("rs")].into_iter().find(|it| it.exists());
                    self.add(joined(&name, &child.ident), file.unwrap(), &folder);
                }
                _ => {}
            }
        }
        self.0.insert(name, Module { file, paths });
    }

    /// The module that defines what `path` means in the module `from`; `None` if it is in another crate.
    fn definer(&self, from: &[String], path: &[String]) -> Option<Name> {
        let mut module = from.to_vec();
        for (index, part) in path.iter().enumerate() {
            match part.as_str() {
                "crate" => module.clear(),
                "super" => _ = module.pop(),
                "self" => {}
                _ if self.0.contains_key(&joined(&module, part)) => module.push(part.clone()),
                _ if index == 0 => return None,
                _ => {
                    let is_import = |(name, target): &&(Option<String>, Name)| {
                        name.as_ref() == Some(part) && (module != from || target != path)
                    };
                    let Some((_, target)) = self.0[&module].paths.iter().find(is_import) else { break };
                    return self.definer(&module, &[target, &path[index + 1..]].concat());
                }
            }
        }
        Some(module)
    }

    fn imports(&self, module: &Name) -> BTreeSet<Name> {
        let definers = self.0[module].paths.iter().filter_map(|(_, path)| self.definer(module, path));
        definers.filter(|definer| !module.starts_with(definer)).collect()
    }

    /// The shortest circle through each module that is in one, as its files.
    fn circles(&self) -> BTreeSet<Vec<&Path>> {
        let imports: BTreeMap<_, _> = self.0.keys().map(|module| (module, self.imports(module))).collect();
        let circle_through = |start: &Name| {
            let (mut routes, mut seen) = (std::collections::VecDeque::from([vec![start.clone()]]), BTreeSet::new());
            while let Some(route) = routes.pop_front() {
                let next = &imports[route.last().unwrap()];
                if next.contains(start) {
                    return Some(route);
                }
                let unseen = next.iter().filter(|&module| seen.insert(module));
                routes.extend(unseen.map(|module| [&route[..], std::slice::from_ref(module)].concat()));
            }
            None
        };
        let as_files = |route: Vec<Name>| {
            let mut files: Vec<_> = route.iter().map(|module| self.0[module].file.as_path()).collect();
            let first = (0..files.len()).min_by_key(|&index| files[index]).unwrap();
            files.rotate_left(first);
            files
        };
        self.0.keys().filter_map(circle_through).map(as_files).collect()
    }
}

#[test]
fn the_library_the_binary_and_the_layer_have_no_import_circle() {
    for root in ["src/lib.rs", "src/bin/tilelight/main.rs", "src/layer/lib.rs"] {
        let source = Crate::read(Path::new(root));
        let circles = Vec::from_iter(source.circles().iter().map(|files| format!("{files:?}")));
        assert!(circles.is_empty(), "in each line, every file imports the next:\n{}", circles.join("\n"));
    }
}

#[test]
fn a_circle_is_found_through_a_re_export_and_an_inline_path() {
    let folder = tempfile::tempdir().unwrap();
    for (name, source) in [
        ("lib.rs", "mod a; mod b; mod c; pub use self::b::B; pub struct Shared;"),
        ("a.rs", "use crate::{B, Shared}; pub struct A;"),
        ("b.rs", "pub struct B(super::a::A);"),
        ("c.rs", "use crate::{a::*, b};"),
    ] {
        fs::write(folder.path().join(name), source).unwrap();
    }
    let [a, b] = ["a.rs", "b.rs"].map(|name| folder.path().join(name));
    assert_eq!(Vec::from_iter(Crate::read(&folder.path().join("lib.rs")).circles()), [[&a, &b]]);
}
