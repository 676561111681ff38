//! Which extensions are read, which can be done without, and which stop the load.

use std::collections::BTreeSet;

use super::{report::Warnings, schema::Document};
use crate::files::failure::{Outcome, require};

const READ: &[&str] = &[
    "EXT_mesh_gpu_instancing",
    "EXT_meshopt_compression",
    "EXT_texture_webp",
    "KHR_draco_mesh_compression",
    "KHR_lights_punctual",
    "KHR_materials_emissive_strength",
    "KHR_materials_pbrSpecularGlossiness",
    "KHR_materials_transmission",
    "KHR_materials_unlit",
    "KHR_materials_variants",
    "KHR_materials_volume",
    "KHR_mesh_quantization",
    "KHR_meshopt_compression",
    "KHR_node_visibility",
    "KHR_texture_basisu",
    "KHR_texture_transform",
    "MSFT_texture_dds",
];

/// Parts of the names of extensions that add to a scene which can be read without them.
const DISPENSABLE: [&str; 5] = ["_materials_", "_lights_", "_xmp", "_animation_pointer", "_audio"];

pub fn check(document: &Document, warnings: &Warnings) -> Outcome<()> {
    if let Some(version) = document.asset.min_version.as_deref().filter(|&version| version != "2.0") {
        warnings.add(format!("it asks for a reader of glTF {version}; what is newer than 2.0 is ignored"));
    }
    let unread = |name: &&String| !READ.contains(&name.as_str());
    for name in document.extensions_required.iter().filter(unread) {
        let dispensable = DISPENSABLE.iter().any(|part| name.contains(part));
        require!(dispensable, "it requires the extension {name}, which is not supported; export it without that");
    }
    let listed = document.extensions_used.iter().chain(&document.extensions_required);
    let ignored: BTreeSet<&str> = listed.filter(unread).map(String::as_str).collect();
    let (refinements, others): (Vec<_>, Vec<_>) = ignored.into_iter().partition(|name| name.contains("_materials_"));
    if !refinements.is_empty() {
        warnings.add(format!("the base material is drawn in place of {}", refinements.join(", ")));
    }
    if !others.is_empty() {
        warnings.add(format!("ignoring {}", others.join(", ")));
    }
    Ok(())
}
