//! `EXT_meshopt_compression` and `KHR_meshopt_compression`.

use meshoptimizer_rs::{Workspace, codec};

use super::schema::Meshopt;
use crate::files::failure::{Context, Outcome, contain};

pub fn expand(view: &Meshopt, packed: &[u8]) -> Outcome<Vec<u8>> {
    contain(|| {
        let (count, stride, workspace) = (view.count.0, view.byte_stride.0, &mut Workspace::default());
        let mut bytes = match view.mode.as_str() {
            "ATTRIBUTES" => codec::decode_vertex_buffer(count, stride, packed, workspace),
            "TRIANGLES" => codec::decode_index_buffer(count, stride, packed, workspace),
            "INDICES" => codec::decode_index_sequence(count, stride, packed, workspace),
            other => return Err(format!("unknown meshopt mode {other:?}")),
        }
        .within("damaged meshopt data")?;
        match view.filter.as_deref().unwrap_or("NONE") {
            "NONE" => Ok(()),
            "OCTAHEDRAL" => codec::decode_filter_oct(&mut bytes, count, stride, workspace),
            "QUATERNION" => codec::decode_filter_quat(&mut bytes, count, stride, workspace),
            "EXPONENTIAL" => codec::decode_filter_exp(&mut bytes, count, stride, workspace),
            "COLOR" => codec::decode_filter_color(&mut bytes, count, stride, workspace),
            other => return Err(format!("unknown meshopt filter {other:?}")),
        }
        .within("damaged meshopt data")?;
        Ok(bytes)
    })
}
