//! Translates layout.glsl into Rust, so that the two languages share one definition.

use std::{collections::BTreeSet, fmt::Write, fs, path::Path};

use crate::Result;

/// The Rust type, size and std140 alignment of a GLSL type.
fn member_type(glsl: &str) -> Option<(&'static str, usize, usize)> {
    Some(match glsl {
        "float" => ("f32", 4, 4),
        "int" => ("i32", 4, 4),
        "uint" => ("u32", 4, 4),
        "vec2" => ("[f32; 2]", 8, 8),
        "vec3" => ("[f32; 3]", 12, 16),
        "vec4" => ("[f32; 4]", 16, 16),
        "ivec4" => ("[i32; 4]", 16, 16),
        "mat4" => ("[f32; 16]", 64, 16),
        _ => return None,
    })
}

#[derive(Default)]
struct Translation {
    rust: String,
    /// Name, type and default of each specialization constant, in the order of their ids.
    constants: Vec<(String, &'static str, String)>,
    /// The bytes so far of the struct being read.
    offset: Option<usize>,
}

impl Translation {
    fn line(&mut self, line: &str) -> Result<()> {
        let words: Vec<_> = line.split([' ', ';', '(', ')']).filter(|word| !word.is_empty()).collect();
        match (words.as_slice(), self.offset) {
            ([] | ["//" | "precision", ..] | ["#ifndef" | "#define", _] | ["#endif"], _) => {}
            (["#define", name, value], None) => {
                let kind = if value.contains('.') { "f32" } else { "u32" };
                writeln!(self.rust, "pub const {name}: {kind} = {value};")?;
            }
            (["layout", "constant_id", "=", id, "const", kind, name, "=", default], None) => {
                if id.parse() != Ok(self.constants.len()) {
                    return Err("constant ids must count up from 0".into());
                }
                let kind = if *kind == "bool" { "bool" } else { "u32" };
                self.constants.push((name.to_lowercase(), kind, (*default).to_owned()));
            }
            (["struct", name, "{"], None) => {
                let derives = "Debug, Clone, Copy, Default, PartialEq, bytemuck::Pod, bytemuck::Zeroable";
                writeln!(self.rust, "#[repr(C)]\n#[derive({derives})]\npub struct {name} {{")?;
                self.offset = Some(0);
            }
            (["}"], Some(size)) if size % 16 == 0 => {
                self.rust += "}\n";
                self.offset = None;
            }
            (["}"], Some(_)) => return Err("a struct must fill whole texels of 16 bytes".into()),
            ([kind, member], Some(offset)) => {
                let (rust, size, alignment) = member_type(kind).ok_or("unknown type")?;
                if offset % alignment != 0 {
                    return Err(format!("GLSL would put padding before `{member}`").into());
                }
                let (name, count) = member.trim_end_matches(']').split_once('[').unwrap_or((member, "1"));
                let kind = if name == *member { rust.to_owned() } else { format!("[{rust}; {count}]") };
                writeln!(self.rust, "    pub {name}: {kind},")?;
                self.offset = Some(offset + size * count.parse::<usize>()?);
            }
            _ => return Err("this form has no Rust counterpart".into()),
        }
        Ok(())
    }

    /// One struct holds the specialization constants and the axes of compiled variants alike.
    fn options(&mut self, axes: &BTreeSet<String>) -> Result<()> {
        let axes = axes.iter().map(|name| (name.to_lowercase(), "u32", "0".to_owned()));
        let fields: Vec<_> = self.constants.iter().cloned().chain(axes).collect();
        let declared: String = fields.iter().map(|(name, kind, _)| format!("pub {name}: {kind}, ")).collect();
        let defaults: String = fields.iter().map(|(name, _, default)| format!("{name}: {default}, ")).collect();
        let word = |name, kind| format!("self.{name}{}, ", if kind == "bool" { ".into()" } else { "" });
        let words: String = self.constants.iter().map(|(name, kind, _)| word(name, *kind)).collect();
        let count = self.constants.len();
        Ok(writeln!(
            self.rust,
            "#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
            pub struct Options {{ {declared} }}
            impl Default for Options {{ fn default() -> Self {{ Self {{ {defaults} }} }} }}
            pub const CONSTANT_COUNT: usize = {count};
            impl Options {{ pub fn constants(&self) -> [u32; CONSTANT_COUNT] {{ [{words}] }} }}"
        )?)
    }
}

pub fn translate(path: &Path, axes: &BTreeSet<String>) -> Result<String> {
    let mut translation = Translation::default();
    for (number, line) in (1..).zip(fs::read_to_string(path)?.lines()) {
        translation.line(line).map_err(|error| format!("{}:{number}: error: {error}", path.display()))?;
    }
    translation.options(axes)?;
    Ok(translation.rust)
}
