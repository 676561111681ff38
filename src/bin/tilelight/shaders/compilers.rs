//! What each family of compilers calls its statistics.
//!
//! The names are those of Mesa's `src/util/shader_stats.xml`, and of `nvk_shader.c` for NVIDIA.

use tilelight::report::CompiledShader;

/// The names of one compiler's statistics. An empty name stands for a figure that the compiler does not give.
pub struct Compiler {
    pub family: Option<&'static str>,
    /// A statistic that no other compiler in the table has.
    signature: &'static str,
    pub instructions: &'static str,
    pub registers: &'static str,
    /// Counts values that are written to memory for want of registers.
    pub spills: &'static str,
    /// The bytes of private memory, which holds spills and arrays that are indexed at run time.
    pub scratch_bytes: &'static str,
    /// Counts what a core can keep in flight to hide latency.
    pub occupancy: &'static str,
    /// What `occupancy` counts, in the plural.
    pub occupancy_unit: &'static str,
    /// The occupancy of a shader with few registers, where all GPUs of the family have the same.
    pub full_occupancy: Option<f64>,
    /// The threads in a wave of the size that `full_occupancy` counts, if the compiler also makes wider waves.
    pub narrow_wave: Option<u32>,
    /// Estimates occupancy from registers, for versions of the driver that report none.
    pub estimate_occupancy: Option<fn(f64) -> f64>,
}

/// Stands for a compiler that is not in the table. It has the names that are most common.
const UNKNOWN: Compiler = Compiler {
    family: None,
    signature: "",
    instructions: "Instructions",
    registers: "",
    spills: "Spills",
    scratch_bytes: "",
    occupancy: "",
    occupancy_unit: "threads",
    full_occupancy: None,
    narrow_wave: None,
    estimate_occupancy: None,
};

const COMPILERS: [Compiler; 7] = [
    Compiler {
        family: Some("Adreno"),
        signature: "Max Waves Per Core",
        instructions: "Instruction Count",
        registers: "Registers used",
        // These are all stores to private memory, whether of spills or of arrays.
        spills: "STP Count",
        occupancy: "Max Waves Per Core",
        occupancy_unit: "waves",
        full_occupancy: Some(16.0),
        // A shader with few registers runs in waves of 128 threads, so 8 of them hide as much latency as 16 of 64.
        narrow_wave: Some(64),
        ..UNKNOWN
    },
    Compiler {
        family: Some("Mali"),
        signature: "Load/store",
        registers: "Registers used",
        // This is 2 with up to 32 registers, and 1 with more, when a core runs half as many threads.
        occupancy: "Threads",
        occupancy_unit: "thread sets",
        full_occupancy: Some(2.0),
        ..UNKNOWN
    },
    Compiler {
        family: Some("Apple"),
        signature: "FSCIB",
        registers: "GPRs",
        scratch_bytes: "Scratch",
        occupancy: "Threads",
        full_occupancy: Some(1024.0),
        ..UNKNOWN
    },
    Compiler {
        family: Some("PowerVR"),
        signature: "Temp count",
        instructions: "Inst group count",
        registers: "Temp count",
        spills: "Spill count",
        scratch_bytes: "Scratch size",
        ..UNKNOWN
    },
    Compiler {
        family: Some("VideoCore"),
        signature: "TMU Spills",
        instructions: "Instruction Count",
        spills: "TMU Spills",
        scratch_bytes: "Spill Size",
        occupancy: "Thread Count",
        full_occupancy: Some(4.0),
        ..UNKNOWN
    },
    Compiler {
        family: Some("AMD"),
        signature: "Subgroups per SIMD",
        registers: "VGPRs",
        // Scalar registers spill into vector registers, not into memory.
        spills: "Spilled VGPRs",
        scratch_bytes: "Scratch size",
        occupancy: "Subgroups per SIMD",
        occupancy_unit: "waves",
        ..UNKNOWN
    },
    Compiler {
        family: Some("NVIDIA"),
        signature: "Number of GPRs",
        instructions: "Instruction count",
        registers: "Number of GPRs",
        spills: "Spills to memory",
        scratch_bytes: "SLM Size",
        occupancy: "Max warps/SM",
        occupancy_unit: "warps",
        estimate_occupancy: Some(nvidia_warps),
        ..UNKNOWN
    },
];

/// The warps that fit a multiprocessor of the Ampere or Ada generation. It has 65,536 registers, which it allots to
/// each of a warp's 32 threads in eights, and it runs at most 48 warps.
fn nvidia_warps(registers: f64) -> f64 {
    let allotted = (registers / 8.0).ceil().max(1.0) * 8.0;
    (65_536.0 / (32.0 * allotted)).floor().min(48.0)
}

impl Compiler {
    /// Recognizes a compiler by the statistics that it gave.
    pub fn of(shaders: &[CompiledShader]) -> &'static Self {
        let is_author = |compiler: &&Self| shaders.iter().any(|shader| statistic(shader, compiler.signature).is_some());
        COMPILERS.iter().find(is_author).unwrap_or(&UNKNOWN)
    }
}

/// The value of the statistic with this name, in any case.
pub fn statistic(shader: &CompiledShader, name: &str) -> Option<f64> {
    let found = shader.statistics.iter().find(|statistic| statistic.name.eq_ignore_ascii_case(name));
    found.filter(|_| !name.is_empty()).map(|statistic| statistic.value)
}
