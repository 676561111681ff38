//! Compiles every variant of the shaders whose sources changed, on all cores.

use std::{
    env, fs,
    hash::{DefaultHasher, Hash, Hasher},
    path::Path,
    sync::Mutex,
    thread,
};

use shaderc::{CompileOptions, Compiler, EnvVersion, ResolvedInclude, ShaderKind, TargetEnv};

use crate::{
    Result,
    options::{AxisValue, Switches},
    sources::ShaderSources,
};

/// A shader, with all that was read from its sources.
pub struct Program {
    pub shader: ShaderSources,
    pub switches: Switches,
    /// The value of the macro `PARAMETERS`, if the shader declares any.
    pub parameters: Option<String>,
}

/// One value for each of a shader's axes.
type Variant<'a> = Vec<&'a AxisValue>;

impl Program {
    fn variants(&self) -> Vec<Variant<'_>> {
        self.switches.axes.iter().fold(vec![vec![]], |so_far, axis| {
            so_far
                .iter()
                .flat_map(|start| axis.values.iter().map(move |value| [start, &[value][..]].concat()))
                .collect()
        })
    }

    fn file_of(&self, variant: &Variant) -> String {
        let values: String = variant.iter().map(|value| format!("-{}", value.glsl)).collect();
        format!("{}{values}.spv", self.shader.main.name())
    }

    /// The SPIR-V is not optimized: every driver does that itself, and RenderDoc keeps the names.
    fn compile(&self, compiler: &Compiler, variant: &Variant, embed_source: bool) -> Result<Vec<u8>> {
        let ShaderSources { main, includes } = &self.shader;
        let mut options = CompileOptions::new()?;
        options.set_target_env(TargetEnv::Vulkan, EnvVersion::Vulkan1_1 as u32);
        options.set_warnings_as_errors();
        if embed_source {
            options.set_generate_debug_info();
        }
        for (axis, value) in self.switches.axes.iter().zip(variant) {
            options.add_macro_definition(&axis.name, Some(&value.glsl));
        }
        if let Some(parameters) = &self.parameters {
            options.add_macro_definition("PARAMETERS", Some(parameters));
        }
        options.set_include_callback(|name, _, _, _| {
            let source = includes.iter().find(|it| it.name() == name).ok_or("#include must start its line")?;
            Ok(ResolvedInclude { resolved_name: source.path.display().to_string(), content: source.text.clone() })
        });
        let kind = if main.name().ends_with(".vert") { ShaderKind::Vertex } else { ShaderKind::Fragment };
        let path = main.path.display().to_string();
        Ok(compiler.compile_into_spirv(&main.text, kind, &path, "main", Some(&options))?.as_binary_u8().to_vec())
    }

    /// Compiles the variants into `out`, unless a stamp there says that they came from the same inputs.
    fn update(&self, compiler: &Compiler, out: &Path, embed_source: bool) -> Result<()> {
        // The build script's own age stands for its code and for the compiler that is linked into it.
        let mut hasher = DefaultHasher::new();
        (&self.shader, embed_source, env::current_exe()?.metadata()?.modified()?).hash(&mut hasher);
        let (stamp, inputs) = (out.join(format!("{}.stamp", self.shader.main.name())), hasher.finish().to_le_bytes());
        if fs::read(&stamp).is_ok_and(|stamped| stamped == inputs) {
            return Ok(());
        }
        // An error halfway must not leave new SPIR-V under the old stamp.
        fs::write(&stamp, [])?;
        for variant in self.variants() {
            fs::write(out.join(self.file_of(&variant)), self.compile(compiler, &variant, embed_source)?)?;
        }
        Ok(fs::write(&stamp, inputs)?)
    }

    /// A static that embeds the SPIR-V of every variant.
    pub fn to_rust(&self) -> String {
        let (name, Switches { axes, constants }) = (self.shader.main.name(), &self.switches);
        let arms = String::from_iter(self.variants().iter().map(|variant| {
            let pattern: String = variant.iter().map(|value| format!("{}, ", value.rust)).collect();
            format!(
                "({pattern}) => Some(include_bytes!(concat!(env!(\"OUT_DIR\"), \"/{}\"))),\n",
                self.file_of(variant)
            )
        }));
        let chosen: String = axes.iter().map(|axis| format!("_options.{}, ", axis.name.to_lowercase())).collect();
        let own: String = constants.iter().map(|(id, field)| format!("({id}, _options.{field} as u32), ")).collect();
        format!(
            "#[allow(unreachable_patterns, clippy::unnecessary_cast)]
            pub static {}: Shader = Shader {{
                name: {name:?},
                select: |_options| match ({chosen}) {{ {arms} _ => None }},
                own_constants: |_options| vec![{own}],
            }};\n",
            name.replace('.', "_").to_uppercase()
        )
    }
}

pub fn compile_changed(programs: &[Program], out: &Path, embed_source: bool) -> Result<()> {
    let (compiler, queue) = (Compiler::new()?, Mutex::new(programs.iter()));
    let next = || queue.lock().ok()?.next();
    let work = || std::iter::from_fn(next).try_for_each(|program| program.update(&compiler, out, embed_source));
    let threads = env::var("NUM_JOBS")?.parse()?;
    thread::scope(|scope| {
        let workers = Vec::from_iter((0..programs.len().min(threads)).map(|_| scope.spawn(work)));
        workers.into_iter().try_for_each(|worker| worker.join().map_err(|_| "the shader compiler panicked")?)
    })
}
