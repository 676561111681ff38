//! Turning strips, loops and fans into lists, and finding the vertices that a list uses.

use super::schema::Int;
use crate::{
    files::{
        failure::Outcome,
        limits::{Budget, zeroed},
    },
    scene::Topology,
};

/// A primitive's `mode`.
#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    List(Topology),
    LineLoop,
    LineStrip,
    TriangleStrip,
    TriangleFan,
}

impl Mode {
    pub fn new(code: Option<Int>) -> Outcome<Self> {
        Ok(match code.map_or(4, |code| code.0) {
            0 => Self::List(Topology::Points),
            1 => Self::List(Topology::Lines),
            2 => Self::LineLoop,
            3 => Self::LineStrip,
            4 => Self::List(Topology::Triangles),
            5 => Self::TriangleStrip,
            6 => Self::TriangleFan,
            other => return Err(format!("unknown primitive mode {other}")),
        })
    }

    pub fn topology(self) -> Topology {
        match self {
            Self::List(topology) => topology,
            Self::LineLoop | Self::LineStrip => Topology::Lines,
            Self::TriangleStrip | Self::TriangleFan => Topology::Triangles,
        }
    }

    /// The indices of the same points, lines or triangles as a list.
    pub fn to_list(self, mut indices: Vec<u32>, budget: &Budget) -> Outcome<Vec<u32>> {
        let count = indices.len();
        let lines = |lines: usize| budget.collect((0..lines).map(|n| [indices[n], indices[(n + 1) % count]]));
        let triangles = |corners: fn(usize) -> [usize; 3]| {
            budget.collect((0..count.saturating_sub(2)).map(|n| corners(n).map(|corner| indices[corner])))
        };
        Ok(match self {
            Self::List(topology) => {
                indices.truncate(count - count % topology.vertex_count());
                indices
            }
            Self::LineLoop if count > 2 => lines(count)?.into_flattened(),
            Self::LineLoop | Self::LineStrip => lines(count.saturating_sub(1))?.into_flattened(),
            Self::TriangleStrip => triangles(|n| [n, n + 1 + n % 2, n + 2 - n % 2])?.into_flattened(),
            Self::TriangleFan => triangles(|n| [n + 1, n + 2, 0])?.into_flattened(),
        })
    }
}

/// Renumbers the indices to count only the vertices that they use, and lists those in order.
///
/// Some exporters give every primitive the whole model's vertices, so the cost must follow the indices alone.
pub fn keep_used_vertices(indices: &mut [u32], vertex_count: usize, budget: &Budget) -> Outcome<Vec<u32>> {
    let used = if vertex_count <= indices.len() {
        let mut marks = zeroed::<bool>(vertex_count)?;
        indices.iter().for_each(|&index| marks[index as usize] = true);
        let mut used = budget.collect(0..vertex_count as u32)?;
        used.retain(|&vertex| marks[vertex as usize]);
        used
    } else {
        let mut used = budget.collect(indices.iter().copied())?;
        used.sort_unstable();
        used.dedup();
        used
    };
    if used.last().is_some_and(|&last| last as usize >= used.len()) {
        indices.iter_mut().for_each(|index| *index = used.partition_point(|vertex| vertex < index) as u32);
    }
    Ok(used)
}
