//! Turning strips and fans into triangle lists, and finding the vertices that the triangles use.

use super::schema::Int;
use crate::files::{
    failure::Outcome,
    limits::{Budget, zeroed},
};

#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    List,
    Strip,
    Fan,
}

impl Mode {
    /// `None` for points and lines.
    pub fn new(code: Option<Int>) -> Outcome<Option<Self>> {
        match code.map_or(4, |code| code.0) {
            0..=3 => Ok(None),
            4 => Ok(Some(Self::List)),
            5 => Ok(Some(Self::Strip)),
            6 => Ok(Some(Self::Fan)),
            other => Err(format!("unknown primitive mode {other}")),
        }
    }

    pub fn triangles(self, mut indices: Vec<u32>, budget: &Budget) -> Outcome<Vec<u32>> {
        if self == Self::List {
            indices.truncate(indices.len() / 3 * 3);
            return Ok(indices);
        }
        let corners = |n: usize| if self == Self::Fan { [n + 1, n + 2, 0] } else { [n, n + 1 + n % 2, n + 2 - n % 2] };
        let triangles = (0..indices.len().saturating_sub(2)).map(|n| corners(n).map(|corner| indices[corner]));
        Ok(budget.collect(triangles)?.into_flattened())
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
