//! Configurations as TOML files.

use std::{collections::BTreeMap, path::Path};

use toml::{Spanned, Table, Value};

use super::{
    failure::{file_error, one_line},
    read_text, write_whole,
};
use crate::{Config, Error, Result};

const FORMAT: i64 = 1;

impl Config {
    /// Sets the options that a TOML file names, and leaves the others.
    ///
    /// The file may be UTF-8 or UTF-16, and may say `format = 1`. A relative `environment` starts from its folder.
    ///
    /// # Errors
    /// [`Error::File`] if it cannot be read or is not TOML; [`Error::InvalidOption`], with the line and the nearest
    /// valid key or value, for an unknown one. The configuration is then unchanged.
    pub fn apply_file(&mut self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        let text = read_text(path)?;
        let line_at = |offset: usize| text.bytes().take(offset).filter(|&byte| byte == b'\n').count() + 1;
        let entries: BTreeMap<Spanned<String>, Value> = toml::from_str(&text).map_err(|error: toml::de::Error| {
            let line = line_at(error.span().map_or(0, |span| span.start));
            file_error(path, &format!("line {line}: not valid TOML: {}", error.message()))
        })?;
        let mut entries: Vec<_> = entries.into_iter().collect();
        entries.sort_by_key(|(key, _)| (!is_format(key.get_ref()), key.span().start));

        let mut config = Self { environment: None, ..self.clone() };
        let mut environment = self.environment.clone();
        for (key, value) in entries {
            let at_line = |cause: String| format!("line {}: {cause}", line_at(key.span().start));
            if is_format(key.get_ref()) {
                if value.as_integer() != Some(FORMAT) {
                    return Err(file_error(
                        path,
                        &at_line(format!("its format is {value}; this version reads {FORMAT}")),
                    ));
                }
                continue;
            }
            let set = match as_text(&value) {
                Some(text) => config.set(key.get_ref(), &text).map_err(|error| error.to_string()),
                None => Err(format!("{:?} is a table, but options stand at the top of the file", key.get_ref())),
            };
            set.map_err(|cause| Error::InvalidOption(one_line(&format!("{}: {}", path.display(), at_line(cause)))))?;
            if key.get_ref().trim().eq_ignore_ascii_case("environment") {
                environment = config.environment.take().map(|file| folder_of(path).join(file));
            }
        }
        *self = Self { environment, ..config };
        Ok(())
    }

    /// Writes every option to a TOML file that [`apply_file`](Self::apply_file) reads back, whole or not at all.
    ///
    /// # Errors
    /// As [`write_whole`].
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        let environment = self.environment.as_ref().map(|file| {
            let [file, saved] = [file, path].map(|path| std::path::absolute(path).unwrap_or_else(|_| path.into()));
            file.strip_prefix(folder_of(&saved)).map_or_else(|_| file.clone(), Path::to_path_buf)
        });
        let values = Table::try_from(Self { environment, ..self.clone() });
        let values = values.map_err(|error| file_error(path, &error.to_string()))?;
        let lines = Self::OPTIONS.iter().map(|it| format!("\n# {}\n{} = {}\n", it.help, it.key, values[it.key]));
        write_whole(path, format!("format = {FORMAT}\n{}", lines.collect::<String>()).as_bytes())
    }
}

fn is_format(key: &str) -> bool {
    key.eq_ignore_ascii_case("format")
}

fn folder_of(file: &Path) -> &Path {
    file.parent().unwrap_or(Path::new(""))
}

/// A value as it would be given to a flag; `None` for a table.
fn as_text(value: &Value) -> Option<String> {
    match value {
        Value::Table(_) => None,
        Value::String(text) => Some(text.clone()),
        Value::Float(number) => Some(number.to_string()),
        Value::Array(items) => Some(items.iter().map(as_text).collect::<Option<Vec<_>>>()?.join(",")),
        other => Some(other.to_string()),
    }
}
