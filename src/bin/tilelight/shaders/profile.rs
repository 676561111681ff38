//! The figures of each shader that mean the same on every GPU, and the problems that they show.

use std::{cmp::Reverse, collections::BTreeMap};

use serde::Serialize;
use serde_json::{Map, Value};
use tilelight::report::CompiledShader;

use super::compilers::{Compiler, statistic};
use crate::terminal::units;

/// Occupancy is called low at this share of the full occupancy, and below.
const LOW_OCCUPANCY: f64 = 0.5;

/// All the shaders of one frame.
#[derive(Serialize)]
pub struct ShaderProfiles {
    /// The family of GPUs whose statistics were recognized.
    pub family: Option<&'static str>,
    /// What `occupancy` counts.
    pub occupancy_unit: &'static str,
    /// The occupancy of a shader that needs few registers.
    pub full_occupancy: Option<u64>,
    /// Whether occupancy was worked out from registers, because the driver gave none.
    pub occupancy_is_estimated: bool,
    pub executables: Vec<ShaderProfile>,
    /// The driver's explanation of each of its statistics.
    pub descriptions: BTreeMap<String, String>,
}

/// One compiled program. A figure that the driver does not give is `None`.
#[derive(Serialize)]
pub struct ShaderProfile {
    pub pass: String,
    pub shader: &'static str,
    pub stage: &'static str,
    pub executable: String,
    pub subgroup_size: u32,
    pub instructions: Option<u64>,
    pub registers: Option<u64>,
    pub spills: Option<u64>,
    pub scratch_bytes: Option<u64>,
    pub occupancy: Option<u64>,
    /// The threads in flight, as a share of the full occupancy.
    pub occupancy_share: Option<f64>,
    pub low_occupancy: bool,
    /// Whether it is the variant of its shader that costs most in its pass, which summaries show.
    pub is_costliest: bool,
    /// What is wrong with it, in words.
    pub problems: Vec<String>,
    /// Everything that the driver said, by the driver's names.
    pub statistics: Map<String, Value>,
}

impl ShaderProfiles {
    pub fn of(shaders: &[CompiledShader]) -> Self {
        let compiler = Compiler::of(shaders);
        let reported = |shader: &CompiledShader| statistic(shader, compiler.occupancy);
        let estimated =
            |shader: &CompiledShader| Some(compiler.estimate_occupancy?(statistic(shader, compiler.registers)?));
        let occupancy = |shader: &CompiledShader| reported(shader).or_else(|| estimated(shader));
        // Where generations differ, the frame's lightest shader shows what this one can reach.
        let full = compiler.full_occupancy.or_else(|| shaders.iter().filter_map(occupancy).reduce(f64::max));
        let all_statistics = shaders.iter().flat_map(|shader| &shader.statistics);
        let mut executables: Vec<_> =
            shaders.iter().map(|shader| ShaderProfile::new(shader, compiler, occupancy(shader), full)).collect();
        // Drivers list a pipeline's stages in any order.
        let first_of_pass = |pass: &str| shaders.iter().position(|shader| shader.pass == pass);
        executables.sort_by_key(|shader| (first_of_pass(&shader.pass), shader.stage != "vertex"));
        mark_costliest(&mut executables);
        Self {
            family: compiler.family,
            occupancy_unit: compiler.occupancy_unit,
            full_occupancy: full.map(|full| full as u64),
            occupancy_is_estimated: shaders.iter().any(|it| reported(it).is_none() && estimated(it).is_some()),
            executables,
            descriptions: all_statistics.map(|it| (it.name.clone(), it.description.clone())).collect(),
        }
    }

    /// The costliest variant of each shader in each pass, and the number of its variants.
    pub fn costliest_variants(&self) -> Vec<(&ShaderProfile, usize)> {
        let variants = |shader| self.executables.iter().filter(|other| other.is_variant_of(shader)).count();
        self.executables.iter().filter(|shader| shader.is_costliest).map(|shader| (shader, variants(shader))).collect()
    }
}

fn mark_costliest(shaders: &mut [ShaderProfile]) {
    for index in 0..shaders.len() {
        let variants = (0..shaders.len()).filter(|&other| shaders[other].is_variant_of(&shaders[index]));
        shaders[index].is_costliest = variants.max_by_key(|&other| shaders[other].cost()) == Some(index);
    }
}

impl ShaderProfile {
    fn new(shader: &CompiledShader, compiler: &Compiler, occupancy: Option<f64>, full: Option<f64>) -> Self {
        let count = |name| statistic(shader, name).map(|value| value as u64);
        let (spills, scratch_bytes) = (count(compiler.spills), count(compiler.scratch_bytes));
        let wave_width = compiler.narrow_wave.map_or(1, |narrow| (shader.subgroup_size / narrow).max(1));
        let share = occupancy.zip(full).map(|(occupancy, full)| (occupancy * f64::from(wave_width) / full).min(1.0));
        let low = share.filter(|&share| share <= LOW_OCCUPANCY);
        let memory_problem = match (spills, scratch_bytes) {
            (Some(spills @ 1..), _) => Some(units::counted(spills as usize, "spill")),
            (_, Some(bytes @ 1..)) => Some(format!("{} of scratch memory", units::bytes(bytes))),
            _ => None,
        };
        let occupancy_problem = low.map(|share| format!("low occupancy: {:.0}%", 100.0 * share));
        Self {
            pass: shader.pass.clone(),
            shader: shader.shader,
            stage: shader.stage,
            executable: shader.executable.clone(),
            subgroup_size: shader.subgroup_size,
            instructions: count(compiler.instructions),
            registers: count(compiler.registers),
            spills,
            scratch_bytes,
            occupancy: occupancy.map(|occupancy| occupancy as u64),
            occupancy_share: share,
            low_occupancy: low.is_some(),
            is_costliest: false,
            problems: memory_problem.into_iter().chain(occupancy_problem).collect(),
            statistics: shader.statistics.iter().map(|it| (it.name.clone(), as_json(it.value))).collect(),
        }
    }

    /// Whether it keeps values in memory that would be better in registers.
    pub fn uses_private_memory(&self) -> bool {
        self.spills > Some(0) || self.scratch_bytes > Some(0)
    }

    fn is_variant_of(&self, other: &Self) -> bool {
        self.pass == other.pass && self.shader == other.shader
    }

    /// Orders variants: spills are worst, then low occupancy, then length. Positive floats order as their bits do.
    fn cost(&self) -> impl Ord + use<> {
        (self.spills, self.scratch_bytes, Reverse(self.occupancy_share.map(f64::to_bits)), self.instructions)
    }
}

/// Counts are written without a decimal point.
fn as_json(value: f64) -> Value {
    if value == value as u64 as f64 { (value as u64).into() } else { value.into() }
}
