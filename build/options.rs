//! Gathers the shaders' options into one Rust struct, `Options`. Each option is declared once, in GLSL:
//!
//! - A specialization constant in layout.glsl is shared by all shaders, and is handed to hosts' shaders too.
//! - A specialization constant with an id from [`FIRST_OWN_ID`] on belongs to the shader that declares it.
//! - `#pragma variants NAME A B` compiles a shader once for each value of the macro NAME. That is for what a
//!   constant cannot change: the shader's inputs, its outputs, and whether it discards.
//!
//! An option's Rust type follows from its values: `bool`, `u32`, or the enum that they are variants of.

use std::collections::BTreeMap;

use crate::{
    Result,
    layout::Layout,
    sources::{ShaderSources, Source},
};

const FIRST_OWN_ID: usize = 100;

/// One `#pragma variants`.
pub struct Axis {
    pub name: String,
    pub values: Vec<AxisValue>,
}

pub struct AxisValue {
    pub glsl: String,
    pub rust: String,
}

/// The options that one shader declares for itself.
#[derive(Default)]
pub struct Switches {
    pub axes: Vec<Axis>,
    /// The id of each specialization constant, and its field in `Options`.
    pub constants: Vec<(usize, String)>,
}

pub struct OptionTable<'a> {
    layout: &'a Layout,
    /// The Rust type and default value of each field.
    fields: BTreeMap<String, (String, String)>,
    /// The fields of the shared specialization constants, in the order of their ids.
    shared: Vec<String>,
}

/// The id, name and default value, if the line declares a specialization constant.
fn specialization_constant<'a>(words: &[&'a str]) -> Option<(usize, &'a str, &'a str)> {
    let ["layout", "constant_id", "=", id, "const", _, name, "=", default] = *words else { return None };
    Some((id.parse().ok()?, name, default))
}

impl<'a> OptionTable<'a> {
    /// Starts with the specialization constants of `shared`, which is layout.glsl.
    pub fn new(layout: &'a Layout, shared: &Source) -> Result<Self> {
        let mut table = Self { layout, fields: BTreeMap::new(), shared: Vec::new() };
        shared.for_each_line(|words| {
            let Some((id, name, default)) = specialization_constant(words) else { return Ok(()) };
            if id != table.shared.len() {
                return Err("constant ids must count up from 0".into());
            }
            let field = table.add_field(name, layout.rust_value(default)?)?;
            table.shared.push(field);
            Ok(())
        })?;
        Ok(table)
    }

    pub fn add_switches_of(&mut self, shader: &ShaderSources) -> Result<Switches> {
        let mut switches = Switches::default();
        for source in shader.includes.iter().filter(|it| it.name() != "layout.glsl").chain([&shader.main]) {
            source.for_each_line(|words| {
                if let ["#pragma", "variants", name, values @ ..] = words {
                    switches.axes.push(self.add_axis(name, values)?);
                } else if let Some((id, name, default)) = specialization_constant(words) {
                    if id < FIRST_OWN_ID {
                        return Err(format!("the ids of a shader's own constants start at {FIRST_OWN_ID}").into());
                    }
                    switches.constants.push((id, self.add_field(name, self.layout.rust_value(default)?)?));
                }
                Ok(())
            })?;
        }
        Ok(switches)
    }

    fn add_axis(&mut self, name: &str, values: &[&str]) -> Result<Axis> {
        let values = values.iter().map(|&value| {
            let (rust_type, rust) = self.layout.rust_value(value)?;
            self.add_field(name, (rust_type, "Default::default()".into()))?;
            // GLSL's preprocessor knows only numbers.
            let glsl = value.parse::<bool>().map_or(value.to_owned(), |value| u8::from(value).to_string());
            Ok(AxisValue { glsl, rust })
        });
        Ok(Axis { name: name.to_owned(), values: values.collect::<Result<_>>()? })
    }

    /// Returns the field's name. Shaders that use one name share the field, so they must agree on it.
    fn add_field(&mut self, name: &str, type_and_default: (String, String)) -> Result<String> {
        let known = self.fields.entry(name.to_lowercase()).or_insert_with(|| type_and_default.clone());
        if *known != type_and_default {
            return Err(format!("{name} is declared elsewhere as a {} that defaults to {}", known.0, known.1).into());
        }
        Ok(name.to_lowercase())
    }

    pub fn to_rust(&self) -> String {
        let fields: String = self.fields.iter().map(|(name, (kind, _))| format!("pub {name}: {kind}, ")).collect();
        let defaults: String = self.fields.iter().map(|(name, (_, default))| format!("{name}: {default}, ")).collect();
        let words: String = self.shared.iter().map(|name| format!("self.{name} as u32, ")).collect();
        format!(
            "#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
            pub struct Options {{ {fields} }}
            impl Default for Options {{ fn default() -> Self {{ Self {{ {defaults} }} }} }}
            pub const CONSTANT_COUNT: usize = {};
            #[allow(clippy::unnecessary_cast)]
            impl Options {{ pub fn constants(&self) -> [u32; CONSTANT_COUNT] {{ [{words}] }} }}\n",
            self.shared.len()
        )
    }
}
