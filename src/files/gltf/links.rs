//! Loading a scene on another machine than the one that has its files.
//!
//! Which file a URI means depends on the folders around the scene, and on the system's way of spelling paths. So that
//! is found out where the scene is, and the answers travel with copies of the files.

use std::{
    collections::BTreeMap,
    path::{Path, PathBuf},
};

use serde::{Deserialize, Serialize};

use super::{
    LoadOptions, LoadedScene, container, load_in_pool,
    report::Warnings,
    uri::{self, Resolver},
};
use crate::{
    Result,
    files::{
        failure::{Outcome, file_error, require},
        input::read_whole,
    },
};

/// What each of a scene's URIs refers to.
pub type Links = BTreeMap<String, Link>;

/// The outcome of looking for one file. It is reported only if the chosen scene needs that file.
#[derive(Serialize, Deserialize)]
pub struct Link {
    /// The file, or why there is none.
    pub file: Outcome<PathBuf>,
    warnings: Vec<String>,
}

/// Looks for every buffer and image that a `.gltf` or `.glb` file refers to, as `load_scene` would.
pub fn find_links(scene: &Path, asset_root: Option<&Path>) -> Result<Links> {
    let find_all = || {
        let (document, _) = container::parse(&read_whole(scene)?)?;
        let uris = document.buffers.iter().map(|it| &it.uri).chain(document.images.iter().map(|it| &it.uri));
        let find = |uri: &String| {
            let warnings = Warnings::default();
            let file = Resolver::new(scene, asset_root, &warnings)?.locate(uri).and_then(|file| {
                require!(file.is_file(), "not a regular file");
                Ok(file)
            });
            Ok((uri.clone(), Link { file, warnings: warnings.into_lines() }))
        };
        uris.flatten().filter(|uri| !uri::is_data(uri)).map(find).collect::<Outcome<_>>()
    };
    find_all().map_err(|cause| file_error(scene, &cause))
}

/// As `load_scene`, but takes the files from `links` and looks for none.
pub fn load_linked_scene(path: &Path, options: &LoadOptions, links: &Links) -> Result<LoadedScene> {
    let locate = |uri: &str, warnings: &Warnings| {
        let link = links.get(uri).ok_or("the file is missing")?;
        link.warnings.iter().for_each(|warning| warnings.add(warning));
        link.file.clone()
    };
    load_in_pool(path, options, Some(&locate))
}
