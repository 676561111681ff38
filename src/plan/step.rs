//! The shaders and the pipeline state of one draw.

use std::sync::Arc;

use ash::vk::{CompareOp, CullModeFlags, StencilOp};

use crate::shaders::{self, Options, Shader};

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
    /// A mesh ignores this, and culls as its material says.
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
    /// Lays a colour with premultiplied alpha over the attachment.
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
    /// Only which samples the mesh covers.
    Coverage,
    /// Its coverage, its position in the previous frame, and its material's factors.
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

    pub fn writes_color(&self) -> bool {
        !self.only_marks() && self.fragment != Fragment::Shader(&shaders::TOUCHES_FRAG)
    }

    pub fn draws_background(&self) -> bool {
        self.fragment == Fragment::Shader(&shaders::ENVIRONMENT_FRAG)
    }

    pub fn writes_stencil(&self) -> bool {
        self.stencil.is_some_and(|stencil| stencil.written != 0)
    }
}
