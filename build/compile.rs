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
    Result, delta,
    options::{AxisValue, Switches},
    pack,
    sources::ShaderSources,
};

/// tools/test builds for many features and systems, and names a new folder here so that they compile each shader once.
const SHARED_FOLDER: &str = "TILELIGHT_SHARED_SHADERS";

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

    /// The index of the variant that variant `index` is compressed against: the one that differs only by having
    /// the previous value of one option. Only the first variant has none.
    fn base_of(&self, index: usize) -> Option<usize> {
        let mut stride = 1;
        for count in self.switches.axes.iter().rev().map(|axis| axis.values.len()) {
            if !(index / stride).is_multiple_of(count) {
                return Some(index - stride);
            }
            stride *= count;
        }
        None
    }

    fn static_name(&self) -> String {
        self.shader.main.name().replace('.', "_").to_uppercase()
    }

    fn file_of(&self, variant: &Variant) -> String {
        let values: String = variant.iter().map(|value| format!("-{}", value.glsl)).collect();
        format!("{}{values}.spv", self.shader.main.name())
    }

    /// The SPIR-V is not optimized: every driver does that itself, and RenderDoc keeps the names.
    fn compile(&self, compiler: &Compiler, variant: &Variant, embed_source: bool) -> Result<Vec<u32>> {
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
        Ok(compiler.compile_into_spirv(&main.text, kind, &path, "main", Some(&options))?.as_binary().to_vec())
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
        match env::var_os(SHARED_FOLDER) {
            Some(shared) => self.copy_from(Path::new(&shared), compiler, out, embed_source)?,
            None => self.write_variants(compiler, out, embed_source)?,
        }
        Ok(fs::write(&stamp, inputs)?)
    }

    /// Takes the variants from a folder that several builds share, where the first of them compiles them.
    fn copy_from(&self, shared: &Path, compiler: &Compiler, out: &Path, embed_source: bool) -> Result<()> {
        let mut hasher = DefaultHasher::new();
        (&self.shader, embed_source).hash(&mut hasher);
        let folder = shared.join(format!("{}-{:x}", self.shader.main.name(), hasher.finish()));
        if !folder.exists() {
            let draft = folder.with_added_extension(std::process::id().to_string());
            fs::create_dir_all(&draft)?;
            self.write_variants(compiler, &draft, embed_source)?;
            // Another build may have been quicker, and its files are the same.
            fs::rename(&draft, &folder).or_else(|error| if folder.exists() { Ok(()) } else { Err(error) })?;
        }
        for file in fs::read_dir(folder)? {
            let file = file?;
            fs::copy(file.path(), out.join(file.file_name()))?;
        }
        Ok(())
    }

    fn write_variants(&self, compiler: &Compiler, out: &Path, embed_source: bool) -> Result<()> {
        let mut codes = Vec::new();
        for (index, variant) in self.variants().iter().enumerate() {
            let (file, module) = (self.file_of(variant), self.compile(compiler, variant, embed_source)?);
            codes.push(delta::encode(&module));
            let base = self.base_of(index).map(|base| codes[base].as_slice());
            fs::write(out.join(format!("{file}.lzma")), pack::compress(&codes[index], base)?)?;
            // The plain module is for tests, and for tools such as spirv-dis.
            fs::write(out.join(file), Vec::from_iter(module.iter().flat_map(|word| word.to_ne_bytes())))?;
        }
        Ok(())
    }

    /// A static that embeds the compressed SPIR-V of every variant.
    pub fn to_rust(&self) -> String {
        let (name, Switches { axes, constants }) = (self.shader.main.name(), &self.switches);
        let (mut arms, mut packed) = (String::new(), String::new());
        for (index, variant) in self.variants().iter().enumerate() {
            let pattern: String = variant.iter().map(|value| format!("{}, ", value.rust)).collect();
            let bytes = format!("include_bytes!(concat!(env!(\"OUT_DIR\"), \"/{}.lzma\"))", self.file_of(variant));
            arms += &format!("({pattern}) => Some({index}),\n");
            packed += &format!("Packed {{ bytes: {bytes}, base: {:?} }},\n", self.base_of(index));
        }
        let chosen: String = axes.iter().map(|axis| format!("_options.{}, ", axis.name.to_lowercase())).collect();
        let own: String = constants.iter().map(|(id, field)| format!("({id}, _options.{field} as u32), ")).collect();
        format!(
            "#[allow(unreachable_patterns, clippy::unnecessary_cast)]
            pub static {}: Shader = Shader {{
                name: {name:?},
                variants: &[{packed}],
                select: |_options| match ({chosen}) {{ {arms} _ => None }},
                own_constants: |_options| vec![{own}],
            }};\n",
            self.static_name()
        )
    }
}

/// Rust for tests, which lists each shader with the files of its variants.
pub fn list_files(programs: &[Program]) -> String {
    let rows = String::from_iter(programs.iter().map(|program| {
        let files = Vec::from_iter(program.variants().iter().map(|variant| program.file_of(variant)));
        format!("(&{}, &{files:?}),\n", program.static_name())
    }));
    format!("#[cfg(test)]\nstatic COMPILED_FILES: &[(&Shader, &[&str])] = &[{rows}];\n")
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
