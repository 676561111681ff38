//! Stages and accesses: one side of a dependency.

use std::ops::{BitOr, BitOrAssign};

use ash::vk::{AccessFlags as Flags, Format, PipelineStageFlags as Stages};

use super::format::is_depth;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Access {
    pub stages: Stages,
    pub flags: Flags,
}

impl Access {
    const TESTS: Stages =
        Stages::from_raw(Stages::EARLY_FRAGMENT_TESTS.as_raw() | Stages::LATE_FRAGMENT_TESTS.as_raw());

    pub const INPUT: Self = Self::new(Stages::FRAGMENT_SHADER, Flags::INPUT_ATTACHMENT_READ);
    pub const SAMPLE: Self = Self::new(Stages::FRAGMENT_SHADER, Flags::SHADER_READ);
    pub const COLOR_READ: Self = Self::new(Stages::COLOR_ATTACHMENT_OUTPUT, Flags::COLOR_ATTACHMENT_READ);
    pub const COLOR_WRITE: Self = Self::new(Stages::COLOR_ATTACHMENT_OUTPUT, Flags::COLOR_ATTACHMENT_WRITE);
    pub const DEPTH_READ: Self = Self::new(Self::TESTS, Flags::DEPTH_STENCIL_ATTACHMENT_READ);
    pub const DEPTH_WRITE: Self = Self::new(Self::TESTS, Flags::DEPTH_STENCIL_ATTACHMENT_WRITE);
    pub const COPY_FROM: Self = Self::new(Stages::TRANSFER, Flags::TRANSFER_READ);
    pub const COPY_TO: Self = Self::new(Stages::TRANSFER, Flags::TRANSFER_WRITE);
    pub const HOST_READ: Self = Self::new(Stages::HOST, Flags::HOST_READ);

    pub const fn new(stages: Stages, flags: Flags) -> Self {
        Self { stages, flags }
    }

    /// What a host may do with the depth or normals that it asked to keep.
    pub fn by_host(format: Format) -> Self {
        Self::SAMPLE | Self::DEPTH_READ.when(is_depth(format)) | Self::COPY_FROM
    }

    pub fn attachment_read(format: Format) -> Self {
        if is_depth(format) { Self::DEPTH_READ } else { Self::COLOR_READ }
    }

    pub fn attachment_write(format: Format) -> Self {
        if is_depth(format) { Self::DEPTH_WRITE } else { Self::COLOR_WRITE }
    }

    /// This access as the earlier side of a dependency. Reads are dropped, as they have nothing to make available.
    pub fn as_source(self) -> Self {
        Self::new(self.stages, self.flags & (Self::COLOR_WRITE | Self::DEPTH_WRITE | Self::COPY_TO).flags)
    }

    /// This access if `condition` holds, else no access.
    pub fn when(self, condition: bool) -> Self {
        if condition { self } else { Self::default() }
    }
}

impl BitOr for Access {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self::new(self.stages | other.stages, self.flags | other.flags)
    }
}

impl BitOrAssign for Access {
    fn bitor_assign(&mut self, other: Self) {
        *self = *self | other;
    }
}

impl FromIterator<Access> for Access {
    fn from_iter<I: IntoIterator<Item = Access>>(accesses: I) -> Self {
        accesses.into_iter().fold(Self::default(), BitOr::bitor)
    }
}
