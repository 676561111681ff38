//! Finds the shaders, and the files that each includes.

use std::{
    collections::BTreeSet,
    fs,
    path::{Path, PathBuf},
};

use crate::Result;

/// One GLSL file.
#[derive(Hash)]
pub struct Source {
    pub path: PathBuf,
    pub text: String,
}

impl Source {
    pub fn read(path: &Path) -> Result<Self> {
        let text = fs::read_to_string(path).map_err(|error| format!("{}: {error}", path.display()))?;
        Ok(Self { path: path.to_owned(), text })
    }

    pub fn name(&self) -> &str {
        self.path.file_name().and_then(|name| name.to_str()).unwrap_or_default()
    }

    /// Calls `read` with the words of each line. An error gains the file and the line, in the form that editors link.
    pub fn for_each_line(&self, mut read: impl FnMut(&[&str]) -> Result<()>) -> Result<()> {
        for (number, line) in (1..).zip(self.text.lines()) {
            let words: Vec<_> = line.split([' ', ';', '(', ')']).filter(|word| !word.is_empty()).collect();
            read(&words).map_err(|error| format!("{}:{number}: error: {error}", self.path.display()))?;
        }
        Ok(())
    }

    fn included_names(&self) -> Vec<String> {
        let names = self.text.lines().filter_map(|line| line.strip_prefix("#include \"")?.split('"').next());
        names.map(str::to_owned).collect()
    }
}

/// A `.vert` or `.frag` file, with every file that it includes directly or through another.
#[derive(Hash)]
pub struct ShaderSources {
    pub main: Source,
    pub includes: Vec<Source>,
}

impl ShaderSources {
    /// An include is looked for beside the shader, then in the `shared` folder.
    fn read(path: &Path, shared: &Path) -> Result<Self> {
        let (main, mut includes) = (Source::read(path)?, Vec::<Source>::new());
        let mut wanted = main.included_names();
        while let Some(name) = wanted.pop() {
            if includes.iter().all(|known| known.name() != name) {
                let beside = path.with_file_name(&name);
                let source = Source::read(&if beside.exists() { beside } else { shared.join(&name) })
                    .map_err(|error| format!("{}: error: cannot include {error}", path.display()))?;
                wanted.extend(source.included_names());
                includes.push(source);
            }
        }
        Ok(Self { main, includes })
    }
}

/// Every shader in the folders of `root`, in the order of their paths.
pub fn find_shaders(root: &Path) -> Result<Vec<ShaderSources>> {
    let mut paths = BTreeSet::new();
    for folder in fs::read_dir(root)?.filter_map(|entry| fs::read_dir(entry.ok()?.path()).ok()) {
        for entry in folder {
            paths.insert(entry?.path());
        }
    }
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "vert" || extension == "frag"));
    paths.iter().map(|path| ShaderSources::read(path, &root.join("include"))).collect()
}

/// Returns Rust that embeds the text of each file in `folder`, for the shaders of hooks and custom passes.
pub fn embed_includes(folder: &Path) -> Result<String> {
    let mut entries = BTreeSet::new();
    for entry in fs::read_dir(folder)? {
        let source = Source::read(&entry?.path())?;
        entries.insert(format!("({:?}, {:?}),", source.name(), source.text));
    }
    Ok(format!("pub static INCLUDES: &[(&str, &str)] = &[{}];\n", String::from_iter(entries)))
}
