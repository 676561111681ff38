//! Importing glTF 2.0.
//!
//! The JSON is read into the importer's own types: transforms keep their `f64` precision, and each reference is
//! checked where it is followed, so that a file is refused only for what the chosen scene needs.
//!
//! [`load`] goes through the steps in order: parse the container, find the chosen scene's nodes, read the animation,
//! add cameras and lights, decode meshes and images in parallel, and place an instance for each primitive of a node.

mod accessor;
mod buffers;
mod builder;
mod cameras;
mod clips;
mod container;
mod converter;
mod draco;
mod extensions;
mod foreign;
mod glass;
mod hierarchy;
mod images;
mod instances;
mod json;
mod lights;
#[cfg(feature = "cli")]
pub(crate) mod links;
mod materials;
mod meshopt;
mod primitive;
mod repair;
mod report;
mod schema;
mod specular_glossiness;
mod tangents;
mod textures;
mod topology;
mod uri;

use std::{
    collections::{BTreeSet, HashMap},
    path::{Path, PathBuf},
};

use rayon::prelude::*;

use self::{
    buffers::Buffers,
    builder::SceneBuilder,
    instances::LoadedPrimitive,
    materials::UvUse,
    report::{Progress, Warnings},
    schema::{Document, Int},
    uri::{Locator, Resolver},
};
use super::{
    Animation,
    failure::{Context, Outcome, file_error, one_line},
    input::read_whole,
    limits::{self, Budget},
};
use crate::{
    Result, Scene,
    scene::{Instance, Topology},
};

/// How [`load_scene`] reads a file. Start from the default and set what you need.
#[derive(Default)]
#[non_exhaustive]
pub struct LoadOptions<'a> {
    /// Refuses buffers and images that are outside this folder once links are followed.
    pub asset_root: Option<PathBuf>,
    /// The index or name of a scene. By default the file's own choice, else its first.
    pub scene: Option<String>,
    /// The index or name of a clip. By default all clips if no two drive the same property, else the first.
    pub animation: Option<String>,
    /// The index or name of a variant of `KHR_materials_variants`. By default each primitive has its own material.
    pub variant: Option<String>,
    /// Told how many images and primitives are done, and their total. Any thread may call it, one at a time.
    pub progress: Option<&'a (dyn Fn(usize, usize) + Sync)>,
}

/// What [`load_scene`] found in a file.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct LoadedScene {
    /// The scene, posed at time 0. Its cameras have the indices that they have in the file.
    pub scene: Scene,
    /// Poses it at other times.
    pub animation: Animation,
    /// What was skipped, replaced or clamped, one line each.
    pub warnings: Vec<String>,
}

/// Loads a `.gltf` or `.glb` file, with the buffers and images that it refers to.
///
/// # Errors
/// [`Error::File`](crate::Error::File) if the file is missing, damaged, of another format or past the limits.
pub fn load_scene(path: &Path, options: &LoadOptions) -> Result<LoadedScene> {
    load_in_pool(path, options, None)
}

fn load_in_pool(path: &Path, options: &LoadOptions, locator: Option<Locator>) -> Result<LoadedScene> {
    // A pool of its own bounds the address space that threads reserve, and ends them with the load.
    let threads = std::thread::available_parallelism().map_or(1, |cores| cores.get().min(limits::THREADS));
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().within("starting threads");
    pool.and_then(|pool| pool.install(|| load(path, options, locator))).map_err(|cause| file_error(path, &cause))
}

/// An open file: what every part of the importer reads from and reports to.
struct Source<'a> {
    document: &'a Document,
    buffers: Buffers<'a>,
    resolver: &'a Resolver<'a>,
    geometry: Budget,
    warnings: &'a Warnings,
}

fn load(path: &Path, options: &LoadOptions, locator: Option<Locator>) -> Outcome<LoadedScene> {
    let mut bytes = read_whole(path)?;
    let (document, binary) = container::parse(&bytes)?;
    if binary.is_none() {
        bytes = Vec::new();
    }
    let warnings = Warnings::default();
    extensions::check(&document, &warnings)?;
    let mut rig = hierarchy::rig(&document.nodes, &warnings)?;
    let members = hierarchy::members(&document, &rig, options.scene.as_deref())?;
    let visible = hierarchy::visible(&document, &rig, &members);

    let mut resolver = Resolver::new(path, options.asset_root.as_deref(), &warnings)?;
    resolver.locator = locator;
    let buffers = Buffers::new(&document, binary.map(|range| &bytes[range]), &resolver);
    let geometry = Budget::new("geometry and animation", limits::GEOMETRY_BYTES);
    let source = Source { document: &document, buffers, resolver: &resolver, geometry, warnings: &warnings };
    instances::check_count(&source, &visible)?;
    rig.tracks = clips::tracks(&source, options.animation.as_deref())?;

    let mut builder = SceneBuilder::new(rig);
    cameras::add_all(&source, &members, &mut builder)?;
    lights::add_all(&source, &visible, &mut builder)?;
    let primitives = read_meshes(&source, &visible, options, &mut builder)?;
    instances::add_all(&source, &visible, primitives, &mut builder)?;
    let (scene, animation) = builder.finish();
    let mut warnings = warnings.into_lines();
    if scene.count::<Instance>() == 0 {
        // It matters most, so it comes first and is never among those that are left out.
        warnings.insert(0, one_line(&hierarchy::explain_empty_scene(&document, &members)));
    }
    Ok(LoadedScene { scene, animation, warnings })
}

/// Decodes the meshes of `nodes`, and adds their materials and textures to the scene.
fn read_meshes(
    source: &Source,
    nodes: &[usize],
    options: &LoadOptions,
    builder: &mut SceneBuilder,
) -> Outcome<HashMap<Int, Vec<LoadedPrimitive>>> {
    let document = source.document;
    let meshes: BTreeSet<Int> = nodes.iter().filter_map(|&node| document.nodes[node].mesh).collect();
    let variant = options.variant.as_deref().map(|asked| materials::choose_variant(document, asked)).transpose()?;
    let (default, mut used, mut primitives) = (schema::Material::default(), materials::Used::new(), Vec::new());
    for mesh in meshes {
        for primitive in &mesh.of(&document.meshes, "mesh")?.primitives {
            let index = materials::material_of(primitive, variant);
            let material = index.map_or(Ok(&default), |index| index.of(&document.materials, "material"));
            used.insert(index, material.within(format_args!("mesh {mesh}"))?);
            primitives.push((mesh, primitive, index));
        }
    }
    let requests = materials::image_requests(source, &used)?;
    let progress = Progress::start(options.progress, primitives.len() + images::count_first_choices(&requests));
    let read = |&(mesh, primitive, material): &(Int, &schema::Primitive, Option<Int>)| {
        let name = document.meshes[mesh.0].name.clone().unwrap_or_else(|| mesh.to_string());
        let shape = primitive::read(source, primitive, &name, UvUse::of(used[&material]));
        progress.step();
        shape.within(format_args!("mesh {name:?}"))
    };
    // Collected in two steps so that the failure reported is always the first.
    let shapes = primitives.par_iter().map(read).collect::<Vec<_>>().into_iter().collect::<Outcome<Vec<_>>>()?;
    let decoded = images::decode_all(source, &requests, &progress)?;
    let materials = materials::add_all(source, &used, decoded, &mut builder.scene)?;

    let (mut by_mesh, mut unlit_copies) = (HashMap::<_, Vec<_>>::new(), HashMap::new());
    for ((mesh, _, material), shape) in primitives.into_iter().zip(shapes) {
        let (Some(mut shape), material) = (shape, materials[&material]) else { continue };
        material.diffuse_share.inspect(|share| share.apply_to(&mut shape, source.warnings));
        let is_unlit = shape.rest.topology != Topology::Triangles && shape.rest.normals.is_empty();
        if is_unlit && !unlit_copies.contains_key(&material.handle) {
            unlit_copies.insert(material.handle, materials::add_unlit_copy(&mut builder.scene, material.handle)?);
        }
        let handle = if is_unlit { unlit_copies[&material.handle] } else { material.handle };
        by_mesh.entry(mesh).or_default().push(LoadedPrimitive::new(shape, handle, builder)?);
    }
    Ok(by_mesh)
}
