//! Buffers, and the ways in which they are read.

use super::{Attributes, Int, objects};

objects! {
    struct Buffer {
        uri: Option<String>,
        byte_length: Option<Int>,
        extensions: BufferExtensions,
    }

    struct BufferExtensions {
        #[serde(rename = "EXT_meshopt_compression", alias = "KHR_meshopt_compression")]
        meshopt: MeshoptBuffer,
    }

    struct MeshoptBuffer {
        fallback: bool,
    }

    struct BufferView {
        buffer: Int,
        byte_offset: Int,
        byte_length: Int,
        byte_stride: Int,
        extensions: BufferViewExtensions,
    }

    struct BufferViewExtensions {
        #[serde(rename = "EXT_meshopt_compression", alias = "KHR_meshopt_compression")]
        meshopt: Option<Meshopt>,
    }

    struct Meshopt {
        buffer: Int,
        byte_offset: Int,
        byte_length: Int,
        byte_stride: Int,
        count: Int,
        mode: String,
        filter: Option<String>,
    }

    struct Draco {
        buffer_view: Int,
        attributes: Attributes,
    }

    struct Accessor {
        buffer_view: Option<Int>,
        byte_offset: Int,
        component_type: Int,
        normalized: bool,
        count: Int,
        #[serde(rename = "type")]
        kind: String,
        sparse: Option<Sparse>,
    }

    struct Sparse {
        count: Int,
        indices: SparsePart,
        values: SparsePart,
    }

    struct SparsePart {
        buffer_view: Int,
        byte_offset: Int,
        component_type: Int,
    }
}
