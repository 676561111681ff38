//! The flags that name a scene, choose a view of it and add to it.

use std::path::PathBuf;

use clap::Args;
use tilelight::glam::DVec3;

use super::values;

#[derive(Args, Clone)]
#[command(next_help_heading = "Scene")]
pub struct SceneArgs {
    /// A .gltf, a .glb, or builtin:lights, builtin:showcase or builtin:cards.
    #[arg(value_name = "SCENE", default_value = "builtin:lights", help_heading = "Arguments")]
    pub path: PathBuf,
    /// One of the scene's cameras, by index, by name or by its node's name. `outside` frames the whole scene.
    #[arg(long, value_name = "INDEX|NAME")]
    pub camera: Option<String>,
    /// Look from this point.
    #[arg(long, value_name = "X,Y,Z", allow_hyphen_values = true, value_parser = values::point)]
    #[arg(conflicts_with = "camera")]
    pub eye: Option<DVec3>,
    /// Look at this point [default: the middle of the scene].
    #[arg(long, value_name = "X,Y,Z", allow_hyphen_values = true, value_parser = values::point, requires = "eye")]
    pub target: Option<DVec3>,
    /// The vertical field of view from --eye [default: 50].
    #[arg(long, value_name = "DEGREES", value_parser = values::field_of_view, requires = "eye")]
    pub fov: Option<f64>,
    /// The moment of the scene's animation.
    #[arg(long, value_name = "SECONDS", default_value_t = 0.0, allow_hyphen_values = true)]
    #[arg(value_parser = values::number)]
    pub time: f64,
    /// One of the file's scenes, by index or name.
    #[arg(long, value_name = "INDEX|NAME")]
    pub scene: Option<String>,
    /// One of the file's animations, by index or name.
    #[arg(long, value_name = "INDEX|NAME")]
    pub animation: Option<String>,
    /// One of the file's material variants, by index or name.
    #[arg(long, value_name = "INDEX|NAME")]
    pub variant: Option<String>,
    /// Scatter this many point lights through the scene.
    #[arg(long, value_name = "N", default_value_t = 0, hide_default_value = true)]
    pub add_lights: usize,
    /// Chooses the places and colours of --add-lights.
    #[arg(long, value_name = "N", default_value_t = 1)]
    pub seed: u64,
    /// Add a sun that shines from this direction. +Y is up.
    #[arg(long, value_name = "X,Y,Z", allow_hyphen_values = true, value_parser = values::direction)]
    pub sun: Option<DVec3>,
    /// The strength of --sun.
    #[arg(long, value_name = "LUX", default_value_t = 20.0, value_parser = values::positive, requires = "sun")]
    pub sun_lux: f64,
    /// Merge meshes that share textures into one draw. They no longer move.
    #[arg(long)]
    pub merge_meshes: bool,
    /// Refuse buffers and images outside this folder.
    #[arg(long, value_name = "DIR")]
    pub asset_root: Option<PathBuf>,
}
