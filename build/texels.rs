//! Writes the GLSL that builds a struct from `vec4`s, so that no shader spells out where a member lies.

use std::{fs, path::Path};

use crate::{
    Result,
    layout::{Layout, Member, Struct, TEXEL_BYTES},
};

const FILE: &str = "unpack.glsl";

/// An expression for the element of `member` that starts at byte `offset`.
fn element(member: &Member, offset: usize, texel: &dyn Fn(usize) -> String) -> String {
    let (first, start) = (offset / TEXEL_BYTES, offset % TEXEL_BYTES);
    let floats = match member.bytes / TEXEL_BYTES {
        0 => format!("{}.{}", texel(first), &"xyzw"[start / 4..(start + member.bytes) / 4]),
        1 => texel(first),
        columns => format!("mat4({})", Vec::from_iter((first..first + columns).map(texel)).join(", ")),
    };
    match member.glsl_type.as_str() {
        "int" | "ivec4" => format!("floatBitsToInt({floats})"),
        "uint" => format!("floatBitsToUint({floats})"),
        _ => floats,
    }
}

/// An expression that constructs the struct, where `texel` gives the expression for each of its `vec4`s.
fn constructor(declared: &Struct, texel: &dyn Fn(usize) -> String) -> String {
    let arguments = declared.members.iter().map(|member| {
        let elements = 0..member.length.unwrap_or(1);
        let list = Vec::from_iter(elements.map(|at| element(member, member.offset + at * member.bytes, texel)));
        if member.length.is_some() { format!("{}[]({})", member.glsl_type, list.join(", ")) } else { list.concat() }
    });
    format!("{}({})", declared.name, Vec::from_iter(arguments).join(", "))
}

/// The value of a shader's `PARAMETERS` macro.
pub fn from_push_data(parameters: &Struct) -> String {
    constructor(parameters, &|index| format!("push.data[{index}]"))
}

/// `ShadowMap` becomes `shadow_map`.
fn snake_case(name: &str) -> String {
    let letters = name.chars().flat_map(|letter| letter.is_uppercase().then_some('_').into_iter().chain([letter]));
    letters.skip(1).collect::<String>().to_lowercase()
}

fn unpackers(declared: &Struct) -> String {
    let (name, snake, count) = (&declared.name, snake_case(&declared.name), declared.bytes / TEXEL_BYTES);
    let offsets = declared.members.iter().filter(|member| member.bytes >= TEXEL_BYTES).map(|member| {
        let constant = format!("{snake}_{}_texel", member.name).to_uppercase();
        format!("const int {constant} = {};\n", member.offset / TEXEL_BYTES)
    });
    let (offsets, constructor) = (String::from_iter(offsets), constructor(declared, &|index| format!("t[{index}]")));
    let fetches: String = (0..count).map(|index| format!("        texelFetch(table, at + {index}),\n")).collect();
    let upper = snake.to_uppercase();
    format!(
        "\nconst int {upper}_SIZE_IN_TEXELS = {count};\n{offsets}\n\
         {name} {snake}_from_texels(vec4 t[{count}]) {{\n    return {constructor};\n}}\n\n\
         {name} {snake}_in_table(textureBuffer table, int at) {{\n    vec4 t[{count}] = {{\n{fetches}    }};\n    \
         return {snake}_from_texels(t);\n}}\n"
    )
}

/// Fails if unpack.glsl is not what `layout` calls for. The file is kept among the sources, since hosts compile
/// against that folder, and a build script may write only into `out`.
pub fn check_unpackers(layout: &Layout, includes: &Path, out: &Path) -> Result<()> {
    let body: String = layout.structs.iter().filter(|it| it.is_in_texels).map(unpackers).collect();
    let glsl = format!(
        "// Builds the structs of layout.glsl from texels. build/texels.rs generates this file: do not edit it.\n\
         #ifndef TILELIGHT_UNPACK\n#define TILELIGHT_UNPACK\n#include \"layout.glsl\"\n{body}\n#endif\n"
    );
    let (kept, fresh) = (includes.join(FILE), out.join(FILE));
    if fs::read_to_string(&kept).is_ok_and(|text| text.lines().eq(glsl.lines())) {
        return Ok(());
    }
    fs::write(&fresh, glsl)?;
    Err(format!("error: a struct of layout.glsl has changed. Run:\n    cp {} {}", fresh.display(), kept.display())
        .into())
}
