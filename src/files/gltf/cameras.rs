//! Cameras, which keep the indices that they have in the file.

use std::f64::consts::PI;

use glam::{DQuat, DVec3};

use super::{Source, builder::SceneBuilder, schema};
use crate::{
    files::{
        animation::{Follower, place},
        failure::{Context, Outcome},
    },
    scene::{Camera, Projection},
};

/// Adds every camera, then one more for each further node that carries the same one, and uses the first that is in
/// the scene. If none is, none is added, so that the scene is framed whole.
pub fn add_all(source: &Source, members: &[bool], builder: &mut SceneBuilder) -> Outcome<()> {
    let schema::Document { nodes, cameras, .. } = source.document;
    let mut carriers: Vec<(usize, Option<usize>)> = (0..cameras.len()).map(|camera| (camera, None)).collect();
    let (inside, outside): (Vec<_>, Vec<_>) = (0..nodes.len()).partition(|&node| members[node]);
    for node in inside.into_iter().chain(outside) {
        let Some(camera) = nodes[node].camera else { continue };
        camera.of(cameras, "camera").within(format_args!("node {node}"))?;
        match &mut carriers[camera.0].1 {
            first @ None => *first = Some(node),
            Some(_) if members[node] => carriers.push((camera.0, Some(node))),
            Some(_) => {}
        }
    }
    let Some(active) = carriers.iter().position(|(_, node)| node.is_some_and(|node| members[node])) else {
        return Ok(());
    };
    for (position, (index, node)) in carriers.into_iter().enumerate() {
        let projection = projection(source, &cameras[index], index)?;
        let (own_name, node_name) = (cameras[index].name.as_ref(), node.and_then(|node| nodes[node].name.as_ref()));
        let name = if position == index { own_name.or(node_name) } else { node_name.or(own_name) };
        let mut camera = Camera::new(DVec3::ZERO, DQuat::IDENTITY, projection);
        camera.name = name.cloned().unwrap_or_default();
        // Older Blender exporters hang the camera on a child of its object, with this suffix.
        camera.node_name = node_name.map_or("", |name| name.trim_end_matches("_Orientation")).into();
        match node.map(|node| place::camera(&camera, &builder.pose.world[node])) {
            Some(Some(placed)) => camera = placed,
            Some(None) => source.warnings.add(format!("camera {index} is at the origin: its transform is not finite")),
            None => {}
        }
        let handle = builder.add(camera).within(format_args!("camera {index}"))?;
        node.inspect(|&node| builder.follow(node, Follower::Camera(handle)));
        if position == active {
            builder.scene.use_camera(handle).within(format_args!("camera {index}"))?;
        }
    }
    Ok(())
}

fn projection(source: &Source, camera: &schema::Camera, index: usize) -> Outcome<Projection> {
    let or_else = |value: f64, usable: bool, instead: f64, what: &str| {
        if !usable {
            source.warnings.add(format!("camera {index} has an unusable {what} of {value}; {instead} is used"));
        }
        if usable { value } else { instead }
    };
    match (camera.kind.as_str(), &camera.perspective, &camera.orthographic) {
        ("orthographic", _, Some(lens)) | (_, None, Some(lens)) => {
            let (near, far) = (lens.znear, lens.zfar.unwrap_or(lens.znear));
            Ok(Projection::Orthographic {
                half_height: or_else(
                    lens.ymag,
                    lens.ymag > 0.0,
                    if lens.ymag < 0.0 { -lens.ymag } else { 1.0 },
                    "ymag",
                ),
                near,
                far: or_else(far, far > near, near + 1000.0, "zfar"),
            })
        }
        (_, Some(lens), _) => {
            let far = lens.zfar.unwrap_or(f64::INFINITY);
            let near = or_else(lens.znear, lens.znear > 0.0, 0.01, "znear");
            Ok(Projection::Perspective {
                yfov: or_else(lens.yfov, lens.yfov > 0.0 && lens.yfov < PI, 1.0, "yfov"),
                near,
                far: or_else(far, far > near, f64::INFINITY, "zfar"),
            })
        }
        (_, None, None) => Err(format!("camera {index} is neither perspective nor orthographic")),
    }
}
