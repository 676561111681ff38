//! What a pass declares: the attachments that it touches, and its draws with their pipeline state.

use std::{ops::RangeInclusive, sync::Arc};

use ash::vk::{CompareOp, CullModeFlags, StencilOp};

use super::{Access, Extent, Image, format};
use crate::shaders::{self, Options, Shader};

/// A named, timed unit of drawing.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Pass {
    pub name: String,
    pub colors: Vec<Image>,
    pub depth: Option<Image>,
    /// In the order of their bindings.
    pub inputs: Vec<Image>,
    /// By `SLOT_` binding. `None` is a slot that the shader declares and does not read.
    pub sampled: Vec<(u32, Option<Image>)>,
    /// Takes the mean of the one colour attachment.
    pub resolve: Option<Image>,
    pub draws: Vec<Draw>,
    /// Whether it writes every pixel of its colour attachments, which then need no clear.
    pub covers: bool,
    /// The flag that removes the pass, and with it any store that it forces.
    pub avoided_by: Option<&'static str>,
}

/// Some geometry, drawn once for each step.
#[derive(Debug, Clone, PartialEq)]
pub struct Draw {
    pub geometry: Geometry,
    pub steps: Vec<Step>,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Geometry {
    /// One triangle over the viewport, at the far plane.
    Screen,
    /// The visible opaque and cut-out meshes, near to far.
    Opaque,
    /// Those, for each light, that it touches.
    OpaquePerLight,
    /// The visible blended meshes, far to near.
    Blended,
    Particles,
    /// The casters of each shadow map, in its tile of the atlas.
    ShadowCasters,
    /// What each face of each probe sees.
    ProbeMeshes,
    /// A triangle over each face of each probe.
    ProbeBackground,
    Lights(LightSet, LightShape),
    /// A triangle over the bounds of the scene's nth custom pass.
    Custom(usize),
    Hook(Hook),
}

/// How far a light reaches. A view's lights are sorted in this order.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reach {
    Sun,
    Unbounded,
    Bounded,
}

#[derive(Debug, Clone, PartialEq)]
pub struct LightSet {
    /// Whether these are the lights whose shadows need a draw of their own.
    pub separate: bool,
    pub reach: RangeInclusive<Reach>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum LightShape {
    Screen,
    Volume,
    /// For each cascade, a triangle at its near end for the marking step and at its far end for the others.
    Cascades,
}

/// A place in the frame where the host draws. Each is a pass of its own in plans and measurements.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Hook {
    /// Into the G-buffer of `deferred` or `hybrid`, writing depth. Include `gbuffer_write.glsl`.
    GBuffer,
    /// Onto the lit picture of `deferred` or `hybrid`, with the G-buffer as input attachments and depth read-only.
    /// Include `gbuffer_read.glsl`.
    AfterLighting,
    /// Onto the lit picture after the blended meshes, with depth read-only.
    Transparent,
    /// Onto the finished picture, with no depth.
    Overlay,
}

/// One pipeline, before the mesh and the frame choose its variant.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Step {
    pub vertex: &'static Shader,
    pub fragment: Fragment,
    pub options: Options,
    pub blend: Blend,
    /// Depth is reversed: greater is nearer.
    pub depth_test: Option<CompareOp>,
    pub writes_depth: bool,
    /// Pushes sloping shadow casters away from the light.
    pub depth_bias: bool,
    pub stencil: Option<Stencil>,
    /// Meshes choose their own.
    pub cull: CullModeFlags,
    pub reads: Reads,
    /// The shader's `push.repeat`.
    pub repeat: i32,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Fragment {
    /// Only depth and stencil are touched.
    None,
    Shader(&'static Shader),
    Custom(Arc<[u32]>),
    /// A hook brings its own pipelines.
    Host,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Blend {
    Replace,
    Add,
    Multiply,
    /// Premultiplied.
    Over,
}

/// Passes where the `tested` bits equal those of `reference`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Stencil {
    pub reference: u32,
    pub tested: u32,
    pub written: u32,
    pub on_pass: StencilOp,
    pub on_fail: StencilOp,
    pub on_depth_fail: StencilOp,
}

/// How much of a mesh and its material a step needs.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Reads {
    /// Only where it is.
    Coverage,
    /// That, where it was, and its material's factors.
    Motion,
    Everything,
}

impl Stencil {
    pub const fn equal(reference: u32, tested: u32) -> Self {
        let keep = StencilOp::KEEP;
        Self { reference, tested, written: 0, on_pass: keep, on_fail: keep, on_depth_fail: keep }
    }
}

impl Step {
    pub fn new(vertex: &'static Shader, fragment: &'static Shader, options: Options) -> Self {
        Self::with_fragment(vertex, Fragment::Shader(fragment), options)
    }

    pub fn with_fragment(vertex: &'static Shader, fragment: Fragment, options: Options) -> Self {
        Self {
            vertex,
            fragment,
            options,
            blend: Blend::Replace,
            depth_test: None,
            writes_depth: false,
            depth_bias: false,
            stencil: None,
            cull: CullModeFlags::NONE,
            reads: Reads::Everything,
            repeat: 0,
        }
    }

    pub fn screen(fragment: &'static Shader, options: Options) -> Self {
        Self::new(&shaders::SCREEN_VERT, fragment, options)
    }

    /// Meshes that find the nearest surface.
    pub fn mesh(fragment: &'static Shader, options: Options) -> Self {
        Self { writes_depth: true, ..Self::new(&shaders::MESH_VERT, fragment, options).testing(CompareOp::GREATER) }
    }

    /// Meshes drawn again, where an earlier pass found them nearest.
    pub fn mesh_again(fragment: &'static Shader, options: Options) -> Self {
        Self::new(&shaders::MESH_VERT, fragment, Options { depth_is_known: true, ..options }).testing(CompareOp::EQUAL)
    }

    pub fn testing(self, compare: CompareOp) -> Self {
        Self { depth_test: Some(compare), ..self }
    }

    pub fn blending(self, blend: Blend) -> Self {
        Self { blend, ..self }
    }

    pub fn reading(self, reads: Reads) -> Self {
        Self { reads, ..self }
    }

    pub fn only_marks(&self) -> bool {
        self.fragment == Fragment::None
    }

    fn writes_stencil(&self) -> bool {
        self.stencil.is_some_and(|stencil| stencil.written != 0)
    }
}

impl Pass {
    pub fn new(name: impl Into<String>, colors: impl IntoIterator<Item = Image>) -> Self {
        Self { name: name.into(), colors: colors.into_iter().collect(), ..Self::default() }
    }

    /// A shader that computes every pixel of `output`.
    pub fn filter(name: &str, output: Image, shader: &'static Shader, options: Options) -> Self {
        let step = Step::screen(shader, Options { output_encoding: output.encoding, ..options });
        Self { covers: true, ..Self::new(name, [output]).draw(Geometry::Screen, [step]) }
    }

    pub fn depth(self, depth: Image) -> Self {
        Self { depth: Some(depth), ..self }
    }

    pub fn inputs(self, inputs: impl IntoIterator<Item = Image>) -> Self {
        Self { inputs: inputs.into_iter().collect(), ..self }
    }

    pub fn sample(mut self, slot: u32, image: impl Into<Option<Image>>) -> Self {
        self.sampled.push((slot, image.into()));
        self
    }

    pub fn draw(mut self, geometry: Geometry, steps: impl IntoIterator<Item = Step>) -> Self {
        self.draws.push(Draw { geometry, steps: steps.into_iter().collect() });
        self
    }

    pub fn avoided_by(self, flag: &'static str) -> Self {
        Self { avoided_by: Some(flag), ..self }
    }

    pub fn steps(&self) -> impl Iterator<Item = &Step> {
        self.draws.iter().flat_map(|draw| &draw.steps)
    }

    pub fn sampled_images(&self) -> impl Iterator<Item = Image> {
        self.sampled.iter().filter_map(|(_, image)| *image)
    }

    /// Every attachment, in the order that they take slots.
    pub fn attached(&self) -> impl Iterator<Item = Image> {
        self.colors.iter().chain(&self.depth).chain(&self.inputs).chain(&self.resolve).copied()
    }

    /// The size and sample count that it draws at.
    pub fn extent(&self) -> Extent {
        self.attached().next().expect("a pass draws into something").extent
    }

    pub fn writes_depth(&self) -> bool {
        self.steps().any(|step| step.writes_depth)
    }

    pub fn draws_meshes(&self) -> bool {
        self.steps().any(|step| *step.vertex == shaders::MESH_VERT)
    }

    pub fn blends(&self) -> bool {
        self.steps().any(|step| step.blend != Blend::Replace)
    }

    pub fn uses_stencil_of(&self, image: Image) -> bool {
        self.depth == Some(image) && self.steps().any(|step| step.stencil.is_some())
    }

    /// Whether it changes the colour or depth of `image`.
    pub fn writes(&self, image: Image) -> bool {
        self.colors.contains(&image) || self.resolve == Some(image) || self.depth == Some(image) && self.writes_depth()
    }

    /// How its draws touch an attachment.
    pub fn access(&self, image: Image) -> Access {
        let (is_color, is_depth) = (self.colors.contains(&image), self.depth == Some(image));
        let writes = self.writes(image) || is_depth && self.steps().any(Step::writes_stencil);
        let reads = is_depth || is_color && (self.blends() || self.resolve.is_some());
        Access::attachment_write(image.format).when(writes)
            | Access::attachment_read(image.format).when(reads)
            | Access::INPUT.when(self.inputs.contains(&image))
    }

    /// What a GPU without tiles reads and writes for each sample that passes `step`.
    pub fn immediate_bytes(&self, step: &Step) -> u32 {
        let bits = |image: &Image| format::bits(image.format);
        let depth =
            self.depth.as_ref().map_or(0, bits) * (u32::from(step.depth_test.is_some()) + u32::from(step.writes_depth));
        let stencil = format::STENCIL_BITS * (u32::from(step.stencil.is_some()) + u32::from(step.writes_stencil()));
        let colors = self.colors.iter().map(bits).sum::<u32>() * if step.blend == Blend::Replace { 1 } else { 2 };
        let read = self.inputs.iter().copied().chain(self.sampled_images()).map(|image| bits(&image)).sum::<u32>();
        (depth + stencil + if step.only_marks() { 0 } else { colors + read }) / 8
    }
}
