//! Translates GLSL's constants, enums and structs into Rust, so that the two languages share one definition.

use crate::{Result, sources::Source};

/// The bytes of a `vec4`, which is the unit that structs are stored and pushed in.
pub const TEXEL_BYTES: usize = 16;

/// What layout.glsl declares, apart from its specialization constants.
#[derive(Default)]
pub struct Layout {
    /// The name and value of each `#define` that is in no enum.
    constants: Vec<(String, String)>,
    enums: Vec<Enum>,
    pub structs: Vec<Struct>,
}

/// The `#define`s from a `#pragma enum Name` to the next empty line.
struct Enum {
    name: String,
    /// The GLSL name and the value of each variant.
    variants: Vec<(String, String)>,
}

pub struct Struct {
    pub name: String,
    pub members: Vec<Member>,
    pub bytes: usize,
    /// Whether `#pragma texels` precedes it, which says that shaders read it from a texel buffer.
    pub is_in_texels: bool,
}

pub struct Member {
    pub name: String,
    pub glsl_type: String,
    rust_type: &'static str,
    pub offset: usize,
    /// The size of one element.
    pub bytes: usize,
    /// The number of elements, if it is an array.
    pub length: Option<usize>,
}

/// The Rust type, size and std140 alignment of a GLSL type.
fn member_type(glsl: &str) -> Option<(&'static str, usize, usize)> {
    Some(match glsl {
        "float" => ("f32", 4, 4),
        "int" => ("i32", 4, 4),
        "uint" => ("u32", 4, 4),
        "vec2" => ("[f32; 2]", 8, 8),
        "vec3" => ("[f32; 3]", 12, 16),
        "vec4" => ("[f32; 4]", 16, 16),
        "ivec2" => ("[i32; 2]", 8, 8),
        "ivec4" => ("[i32; 4]", 16, 16),
        "mat4" => ("[f32; 16]", 64, 16),
        _ => return None,
    })
}

impl Struct {
    fn new(name: &str, is_in_texels: bool) -> Self {
        Self { name: name.to_owned(), members: Vec::new(), bytes: 0, is_in_texels }
    }

    /// Reads one line of the struct's body, and returns whether more follow.
    fn read_line(&mut self, words: &[&str]) -> Result<bool> {
        let (glsl_type, declarator) = match *words {
            [] | ["//", ..] => return Ok(true),
            ["}"] => return Ok(false),
            [glsl_type, declarator] => (glsl_type, declarator),
            _ => return Err("expected one member on each line".into()),
        };
        let (rust_type, bytes, alignment) = member_type(glsl_type).ok_or("this type has no Rust counterpart")?;
        if !self.bytes.is_multiple_of(alignment) {
            return Err(format!("GLSL would put padding before `{declarator}`").into());
        }
        let (name, length) = match declarator.trim_end_matches(']').split_once('[') {
            Some((name, length)) => (name, Some(length.parse()?)),
            None => (declarator, None),
        };
        let (name, glsl_type) = (name.to_owned(), glsl_type.to_owned());
        self.members.push(Member { name, glsl_type, rust_type, offset: self.bytes, bytes, length });
        self.bytes += bytes * length.unwrap_or(1);
        Ok(true)
    }

    pub fn to_rust(&self) -> String {
        let fields = self.members.iter().map(|Member { name, rust_type, length, .. }| match length {
            Some(length) => format!("    pub {name}: [{rust_type}; {length}],\n"),
            None => format!("    pub {name}: {rust_type},\n"),
        });
        let derives = "Debug, Clone, Copy, Default, PartialEq, bytemuck::Pod, bytemuck::Zeroable";
        format!("#[repr(C)]\n#[derive({derives})]\npub struct {} {{\n{}}}\n", self.name, String::from_iter(fields))
    }
}

/// `BRDF_BLINN_PHONG` becomes `BlinnPhong`: the first word is the prefix that an enum's variants share.
fn variant_name(glsl: &str) -> String {
    glsl.split('_').skip(1).map(|word| word[..1].to_owned() + &word[1..].to_lowercase()).collect()
}

impl Enum {
    fn to_rust(&self) -> String {
        let variants = self.variants.iter().map(|(name, value)| format!("{} = {value}, ", variant_name(name)));
        let derives = "Debug, Clone, Copy, Default, PartialEq, Eq, Hash";
        format!("#[derive({derives})]\npub enum {} {{ #[default] {} }}\n", self.name, String::from_iter(variants))
    }
}

/// The declaration that the next line may continue.
#[derive(Clone, Copy, PartialEq)]
enum Open {
    Nothing,
    Enum,
    TexelsPragma,
    Struct,
}

impl Layout {
    pub fn read(source: &Source) -> Result<Self> {
        let (mut layout, mut open) = (Self::default(), Open::Nothing);
        source.for_each_line(|words| layout.read_line(words, open).map(|next| open = next))?;
        Ok(layout)
    }

    fn read_line(&mut self, words: &[&str], open: Open) -> Result<Open> {
        if let (Open::Struct, Some(last)) = (open, self.structs.last_mut()) {
            return match last.read_line(words)? {
                true => Ok(Open::Struct),
                false if last.bytes.is_multiple_of(TEXEL_BYTES) => Ok(Open::Nothing),
                false => Err("a struct must fill whole texels of 16 bytes".into()),
            };
        }
        Ok(match *words {
            ["//", ..] => open,
            [] | ["precision" | "layout", ..] | ["#ifndef" | "#define", _] | ["#endif"] => Open::Nothing,
            ["#pragma", "texels"] => Open::TexelsPragma,
            ["#pragma", "enum", name] => {
                self.enums.push(Enum { name: name.to_owned(), variants: Vec::new() });
                Open::Enum
            }
            ["#define", name, value] => {
                let current = self.enums.last_mut().filter(|_| open == Open::Enum);
                current.map_or(&mut self.constants, |it| &mut it.variants).push((name.to_owned(), value.to_owned()));
                open
            }
            ["struct", name, "{"] => {
                self.structs.push(Struct::new(name, open == Open::TexelsPragma));
                Open::Struct
            }
            _ => return Err("this form has no Rust counterpart".into()),
        })
    }

    /// The Rust type and expression of a GLSL value: a boolean, a whole number, or an enum's variant.
    pub fn rust_value(&self, glsl: &str) -> Result<(String, String)> {
        match self.enums.iter().find(|it| it.variants.iter().any(|(name, _)| name == glsl)) {
            Some(Enum { name, .. }) => Ok((name.clone(), format!("{name}::{}", variant_name(glsl)))),
            None if glsl.parse::<bool>().is_ok() => Ok(("bool".into(), glsl.into())),
            None if glsl.parse::<u32>().is_ok() => Ok(("u32".into(), glsl.into())),
            None => Err(format!("`{glsl}` is not true, false, a whole number or a variant of an enum").into()),
        }
    }

    pub fn to_rust(&self) -> String {
        let constants = self.constants.iter().map(|(name, value)| {
            format!("pub const {name}: {} = {value};\n", if value.contains('.') { "f32" } else { "u32" })
        });
        constants.chain(self.enums.iter().map(Enum::to_rust)).chain(self.structs.iter().map(Struct::to_rust)).collect()
    }
}

/// The struct of a shader's own parameters, which is the one whose name ends in `Parameters`.
pub fn parameters_of(shader: &Source) -> Result<Option<Struct>> {
    let (mut found, mut is_open) = (None::<Struct>, false);
    shader.for_each_line(|words| {
        match (words, &mut found) {
            (_, Some(parameters)) if is_open => is_open = parameters.read_line(words)?,
            (["struct", name, "{"], None) if name.ends_with("Parameters") => {
                (found, is_open) = (Some(Struct::new(name, false)), true);
            }
            _ => {}
        }
        Ok(())
    })?;
    Ok(found)
}
