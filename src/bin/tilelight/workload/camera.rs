//! Choosing the camera that a scene is seen through.

use tilelight::{
    Scene,
    glam::DVec3,
    scene::{Camera, Handle, Projection},
};

use crate::{
    arguments::SceneArgs,
    failure::{Failure, Outcome},
    terminal::units,
};

/// The value of `--camera` that frames the whole scene.
const OUTSIDE: &str = "outside";

/// Makes the camera that the flags ask for the active one. Without flags it is the scene's own, or else a new one.
pub fn choose(scene: &mut Scene, arguments: &SceneArgs, size: [u32; 2]) -> Outcome {
    let camera = if let Some(eye) = arguments.eye {
        let target = arguments.target.unwrap_or_else(|| scene.bounds().center());
        scene.add(looking_at(eye, target, arguments.fov)?)?
    } else if arguments.camera.as_ref().is_some_and(|it| it.eq_ignore_ascii_case(OUTSIDE) && find(scene, it).is_none())
    {
        scene.add(outside(scene, size))?
    } else if let Some(wanted) = &arguments.camera {
        find(scene, wanted).ok_or_else(|| {
            let path = arguments.path.display();
            Failure::Failed(format!("{path}: there is no camera {wanted:?}: it has {}", list_cameras(scene)))
        })?
    } else if let Some(own) = scene.active_camera() {
        own
    } else {
        // The camera is placed once, or the view would follow whatever moves.
        scene.add(Camera::inside(scene).map_or_else(|| outside(scene, size), named_as_inside))?
    };
    Ok(scene.use_camera(camera)?)
}

fn outside(scene: &Scene, [width, height]: [u32; 2]) -> Camera {
    Camera::framing(scene.bounds(), f64::from(width) / f64::from(height))
}

/// Reports give the camera's name, so this one says where it was put.
fn named_as_inside(mut camera: Camera) -> Camera {
    camera.name = format!("inside, at {}", units::point(camera.position));
    camera
}

fn looking_at(eye: DVec3, target: DVec3, fov_degrees: Option<f64>) -> Outcome<Camera> {
    if eye == target {
        return Err(Failure::Usage("--eye and --target are the same point".into()));
    }
    let mut camera = Camera::look_at(eye, target);
    camera.name = format!("from {eye} to {target}");
    if let (Projection::Perspective { yfov, .. }, Some(degrees)) = (&mut camera.projection, fov_degrees) {
        *yfov = degrees.to_radians();
    }
    Ok(camera)
}

/// Finds a camera by its index, or by its own or its node's name: exactly, or else in any case.
fn find(scene: &Scene, wanted: &str) -> Option<Handle<Camera>> {
    let cameras = || scene.iter::<Camera>();
    let by_index = wanted.parse().ok().and_then(|index| cameras().nth(index));
    let named = |is_same: &dyn Fn(&str) -> bool| {
        let by_own_name = cameras().find(|(_, camera)| is_same(&camera.name));
        by_own_name.or_else(|| cameras().find(|(_, camera)| is_same(&camera.node_name)))
    };
    by_index
        .or_else(|| named(&|name| name == wanted))
        .or_else(|| named(&|name| name.to_lowercase() == wanted.to_lowercase()))
        .map(|(handle, _)| handle)
}

fn list_cameras(scene: &Scene) -> String {
    const MOST_LISTED: usize = 12;
    let listed = scene.iter::<Camera>().zip(0..MOST_LISTED).map(|((_, Camera { name, node_name, .. }), index)| {
        let has_other_name = !node_name.is_empty() && node_name != name;
        if has_other_name { format!("{index} {name:?} or {node_name:?}") } else { format!("{index} {name:?}") }
    });
    listed.reduce(|list, next| format!("{list}, {next}")).unwrap_or_else(|| "none".into())
}
