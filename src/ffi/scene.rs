//! The scene as a whole.

use std::{mem::MaybeUninit, sync::Arc};

use glam::Vec3;

use super::{
    arguments::{copied, known, object, object_mut, texel_count},
    call::{TlError, TlResult, call, create, destroy, produce},
    handle::{Tagged, TlHandle, TlKind, for_kind, kind_of, pack, unpack},
    lent::Lent,
};
use crate::{
    Result, Scene,
    scene::{Bounds, Environment, builtin},
};

/// Everything to be rendered. Any number of renderers can draw one scene; each uploads only what changed.
#[derive(Default)]
pub struct TlScene {
    pub(super) scene: Scene,
    pub(super) motion: Motion,
    pub(super) lent: Lent,
}

/// The animation that tl_scene_animate applies.
#[derive(Clone, Default)]
pub(super) struct Motion {
    pub builtin: builtin::Motion,
    #[cfg(feature = "files")]
    pub file: crate::files::Animation,
}

/// A panorama, prepared as background, diffuse light and reflections. Scenes can share one.
pub struct TlEnvironment(pub(super) Arc<Environment>);

/// An axis-aligned box. It is empty if `min` is above `max`.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct TlBounds {
    pub min: [f64; 3],
    pub max: [f64; 3],
}

impl From<TlBounds> for Bounds {
    fn from(bounds: TlBounds) -> Self {
        Self::new(bounds.min.into(), bounds.max.into())
    }
}

impl From<Bounds> for TlBounds {
    fn from(bounds: Bounds) -> Self {
        Self { min: bounds.min.into(), max: bounds.max.into() }
    }
}

/// Copies `original`, whose handles name the same items in the copy, or makes an empty scene if that is NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_scene_create(
    original: *const TlScene,
    scene: *mut *mut TlScene,
    error: *mut TlError,
) -> TlResult {
    let copy = |it: &TlScene| TlScene { scene: it.scene.clone(), motion: it.motion.clone(), lent: Lent::default() };
    create(error, scene, || Ok(original.as_ref().map(copy).unwrap_or_default()))
}

/// Frees a scene. Safe while frames that drew it are in flight.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_scene_destroy(scene: *mut TlScene) {
    destroy(scene);
}

/// Takes out an item of any kind. Safe while frames that drew it are in flight.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_scene_remove(scene: *mut TlScene, item: TlHandle, error: *mut TlError) -> TlResult {
    fn remove<T: Tagged>(scene: &mut Scene, item: TlHandle) -> Result<()> {
        scene.remove(unpack::<T>(item)?).map(drop)
    }
    call(error, || for_kind!(kind_of(item)?, remove(&mut object_mut(scene)?.scene, item)))
}

/// Counts the items of one kind, and writes the first `capacity` of their handles. `items` may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_scene_list(
    scene: *const TlScene,
    kind: MaybeUninit<TlKind>,
    items: *mut TlHandle,
    capacity: usize,
    count: *mut usize,
    error: *mut TlError,
) -> TlResult {
    unsafe fn list<T: Tagged>(scene: &Scene, items: *mut TlHandle, capacity: usize) -> usize {
        for (at, (handle, _)) in scene.iter::<T>().take(capacity).enumerate() {
            items.add(at).write(pack(handle));
        }
        scene.count::<T>()
    }
    let capacity = if items.is_null() { 0 } else { capacity };
    produce(error, count, || Ok(for_kind!(known(kind)?, list(&object(scene)?.scene, items, capacity))))
}

/// Chooses the camera that the scene is seen through.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_scene_use_camera(scene: *mut TlScene, camera: TlHandle, error: *mut TlError) -> TlResult {
    call(error, || object_mut(scene)?.scene.use_camera(unpack(camera)?))
}

/// The camera in use: the one chosen, else the first. With none it is 0, and the scene is framed whole.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_scene_active_camera(
    scene: *const TlScene,
    camera: *mut TlHandle,
    error: *mut TlError,
) -> TlResult {
    produce(error, camera, || Ok(object(scene)?.scene.active_camera().map_or(0, pack)))
}

/// The box around every instance.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_scene_bounds(
    scene: *const TlScene,
    bounds: *mut TlBounds,
    error: *mut TlError,
) -> TlResult {
    produce(error, bounds, || Ok(object(scene)?.scene.bounds().into()))
}

/// Merges instances that share textures into one draw, with the material in the vertex. Their handles go stale.
/// `saved` gets the number of draws saved.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_scene_merge_meshes(
    scene: *mut TlScene,
    saved: *mut usize,
    error: *mut TlError,
) -> TlResult {
    produce(error, saved, || object_mut(scene)?.scene.merge_meshes())
}

/// Adds coloured point lights through the scene's bounds, of which about ten reach each point.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_scene_scatter_lights(
    scene: *mut TlScene,
    count: usize,
    seed: u64,
    error: *mut TlError,
) -> TlResult {
    call(error, || builtin::scatter_lights(&mut object_mut(scene)?.scene, count, seed))
}

/// Sets the surroundings, or removes them if `environment` is NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_scene_set_environment(
    scene: *mut TlScene,
    environment: *const TlEnvironment,
    error: *mut TlError,
) -> TlResult {
    call(error, || {
        object_mut(scene)?.scene.set_environment(environment.as_ref().map(|it| it.0.clone()));
        Ok(())
    })
}

/// The surroundings, for tl_environment_destroy. TL_ERROR_UNAVAILABLE if there are none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_scene_get_environment(
    scene: *const TlScene,
    environment: *mut *mut TlEnvironment,
    error: *mut TlError,
) -> TlResult {
    let none = || crate::Error::Unavailable("the scene has no environment".into());
    create(error, environment, || object(scene)?.scene.environment().cloned().map(TlEnvironment).ok_or_else(none))
}

/// Prepares an equirectangular panorama of RGB radiance, row by row from the top (+Y), with -Z in the middle.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_environment_create(
    width: u32,
    height: u32,
    radiance: *const f32,
    environment: *mut *mut TlEnvironment,
    error: *mut TlError,
) -> TlResult {
    create(error, environment, || {
        let texels = copied(radiance.cast(), texel_count(&[width, height]), "texels", Vec3::from_array)?;
        Ok(TlEnvironment(Environment::new(width, height, texels)?.into()))
    })
}

/// A neutral grey studio with soft lights and a mean radiance of about 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_environment_studio(environment: *mut *mut TlEnvironment, error: *mut TlError) -> TlResult {
    create(error, environment, || Ok(TlEnvironment(Environment::studio().into())))
}

/// Frees an environment. Scenes that use it keep it alive.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_environment_destroy(environment: *mut TlEnvironment) {
    destroy(environment);
}
