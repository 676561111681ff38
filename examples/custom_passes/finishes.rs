//! Two custom passes, from their GLSL to items of a scene.

use std::{error::Error, fs, path::Path};

use shaderc::{CompileOptions, Compiler, EnvVersion, ResolvedInclude, ShaderKind, TargetEnv};
use tilelight::{
    glam::{Vec3, vec4},
    scene::{CustomBlend, CustomPass, CustomShader, CustomTarget},
};

pub type Result<T> = std::result::Result<T, Box<dyn Error>>;

const GLSL: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/shaders_glsl");

/// Flakes and a clear coat, with a `tint` towards the outline.
pub fn car_paint(target: CustomTarget, tint: Vec3) -> Result<CustomPass> {
    let mut pass =
        CustomPass::new("car paint", compile(include_str!("../../shaders_glsl/finishes/car_paint.frag"))?, target);
    pass.blend = CustomBlend::Over;
    pass.parameters[0] = tint.extend(0.3);
    pass.parameters[1] = vec4(0.0, 0.0, 0.0, 0.008);
    Ok(pass)
}

/// Brown dirt in patches half a metre wide, thickest near y = 0.
pub fn dirt(target: CustomTarget) -> Result<CustomPass> {
    let mut pass = CustomPass::new("dirt", compile(include_str!("../../shaders_glsl/finishes/dirt.frag"))?, target);
    pass.blend = CustomBlend::Multiply;
    pass.parameters[0] = vec4(0.25, 0.17, 0.09, 0.9);
    pass.parameters[1] = vec4(0.5, 0.0, 0.6, 0.0);
    Ok(pass)
}

/// Compiles GLSL that includes `custom.glsl`, for frames without and with MSAA. An engine would do this as it builds.
#[allow(unsafe_code)]
pub fn compile(source: &str) -> Result<CustomShader> {
    let spirv = |rate: &str| -> Result<Vec<u32>> {
        let mut options = CompileOptions::new()?;
        options.set_target_env(TargetEnv::Vulkan, EnvVersion::Vulkan1_1 as u32);
        options.add_macro_definition("RATE", Some(rate));
        options.set_include_callback(|name, _, _, _| {
            let content = fs::read_to_string(Path::new(GLSL).join("include").join(name));
            Ok(ResolvedInclude { resolved_name: name.into(), content: content.map_err(|error| error.to_string())? })
        });
        let compiled =
            Compiler::new()?.compile_into_spirv(source, ShaderKind::Fragment, "custom", "main", Some(&options))?;
        Ok(compiled.as_binary().to_vec())
    };
    // SAFETY: shaderc made both for Vulkan 1.1, from GLSL that declares no resource beyond `custom.glsl`'s.
    Ok(unsafe { CustomShader::from_spirv(&spirv("RATE_SINGLE")?, Some(&spirv("RATE_SAMPLE")?)) }?)
}
