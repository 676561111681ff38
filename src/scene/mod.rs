//! What is rendered: meshes, materials, lights and cameras, behind typed handles. Nothing here touches Vulkan.
//!
//! Every item is checked when it enters the [`Scene`], so that a renderer can trust all that it finds there.
//! Each kind of item lives in a pool that numbers its changes, so a renderer uploads only what changed since its last
//! frame. An item counts the items that refer to it, and cannot be removed while there are any.
//!
//! Space is glTF's: right-handed, +Y up, cameras and lights facing -Z. Positions are `f64`, so that a scene may be
//! far from the origin.

mod bounds;
pub mod builtin;
mod camera;
mod effects;
mod environment;
mod instance;
mod interior;
mod light;
mod material;
mod merge;
mod mesh;
mod pool;
mod probe;
mod shipped;
#[cfg(test)]
mod tests;
mod texture;

use std::sync::Arc;

use self::sealed::{AnyHandle, Checked, Stored};
#[cfg(feature = "files")]
pub(crate) use self::shipped::MipChain;
#[cfg(feature = "files")]
pub(crate) use self::shipped::Swizzle;
pub use self::{
    bounds::Bounds,
    camera::{Camera, Projection},
    effects::{CustomBlend, CustomPass, CustomShader, CustomTarget, Particle, Particles},
    environment::Environment,
    instance::Instance,
    light::{Light, LightKind},
    material::{AlphaMode, Filter, Material, MaterialMask, Sampler, TextureSlot, Wrap},
    mesh::{Mesh, Topology},
    pool::Handle,
    probe::Probe,
    texture::{Texture, TextureFormat},
};
pub(crate) use self::{
    camera::{Lens, facing},
    mesh::{ATTRIBUTE_COUNT, BorrowedMesh, BorrowedStream},
    pool::Pool,
    shipped::ShippedImage,
    texture::{HostImage, Texels},
};
use crate::{Error, Result, error::ensure};

/// Anything that a [`Scene`] holds behind a [`Handle`].
pub trait Item: Stored + Checked + Clone {}

mod sealed {
    use super::*;

    pub trait Stored: Sized {
        const KIND: &'static str;
        fn pool(scene: &Scene) -> &Pool<Self>;
        fn pool_mut(scene: &mut Scene) -> &mut Pool<Self>;
    }

    pub trait Checked {
        /// The most items of this kind that a scene can hold.
        const LIMIT: usize = u32::MAX as usize;

        /// Fails if the item could not be drawn safely. Its references are known to be live.
        fn check(&self, scene: &Scene) -> Result<()>;

        /// Visits each item that this one keeps alive.
        fn references(&self, _visit: &mut dyn FnMut(AnyHandle)) {}

        /// Fails if items that refer to this one could not use `_new` in its place.
        fn check_replacement(&self, _new: &Self) -> Result<()> {
            Ok(())
        }
    }

    /// A handle of any kind of item that other items can refer to.
    #[derive(Clone, Copy)]
    pub enum AnyHandle {
        Mesh(Handle<Mesh>),
        Texture(Handle<Texture>),
        Material(Handle<Material>),
        Instance(Handle<Instance>),
        Probe(Handle<Probe>),
    }
}

macro_rules! pools {
    ($($field:ident: $item:ty = $kind:literal,)*) => {
        /// Everything to be rendered. Any number of renderers can draw one scene; each uploads only what changed.
        #[derive(Debug, Clone, Default)]
        pub struct Scene {
            $(pub(crate) $field: Pool<$item>,)*
            pub(crate) identity: Identity,
            camera: Option<Handle<Camera>>,
            eyes: Option<[Handle<Camera>; 2]>,
            environment: Option<Arc<Environment>>,
        }

        $(impl Item for $item {}

        impl Stored for $item {
            const KIND: &'static str = $kind;

            fn pool(scene: &Scene) -> &Pool<Self> {
                &scene.$field
            }

            fn pool_mut(scene: &mut Scene) -> &mut Pool<Self> {
                &mut scene.$field
            }
        })*
    };
}

pools! {
    meshes: Mesh = "mesh",
    textures: Texture = "texture",
    materials: Material = "material",
    instances: Instance = "instance",
    lights: Light = "light",
    cameras: Camera = "camera",
    probes: Probe = "probe",
    particles: Particles = "particles",
    custom_passes: CustomPass = "custom pass",
}

/// Tells a renderer whether its uploads came from this scene. A clone can change independently, so it gets
/// an identity of its own.
#[derive(Debug, Default)]
pub(crate) struct Identity(pub(crate) Arc<()>);

impl Clone for Identity {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl Scene {
    /// An empty scene.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds an item.
    ///
    /// # Errors
    /// [`Error::InvalidInput`] if it could not be drawn, or is a ninth probe; [`Error::StaleHandle`] if it refers to a
    /// removed item.
    pub fn add<T: Item>(&mut self, item: T) -> Result<Handle<T>> {
        ensure!(self.count::<T>() < T::LIMIT, "a scene cannot hold another {}: the most is {}", T::KIND, T::LIMIT);
        self.check_and_count_references(&item)?;
        Ok(T::pool_mut(self).insert(item))
    }

    /// The item behind a handle, or [`Error::StaleHandle`].
    pub fn get<T: Item>(&self, handle: Handle<T>) -> Result<&T> {
        T::pool(self).get(handle).ok_or(Error::StaleHandle(T::KIND))
    }

    /// Puts another item behind a handle. On any error of [`add`](Self::add) the old one stays.
    pub fn set<T: Item>(&mut self, handle: Handle<T>, item: T) -> Result<()> {
        self.get(handle)?.check_replacement(&item)?;
        self.check_and_count_references(&item)?;
        if let Some(old) = T::pool_mut(self).replace(handle, item) {
            self.count_users(&old, -1);
        }
        Ok(())
    }

    /// Changes a copy of an item and [`set`](Self::set)s it.
    pub fn update<T: Item>(&mut self, handle: Handle<T>, change: impl FnOnce(&mut T)) -> Result<()> {
        let mut item = self.get(handle)?.clone();
        change(&mut item);
        self.set(handle, item)
    }

    /// Takes an item out. This is safe while frames that drew it are in flight.
    ///
    /// # Errors
    /// [`Error::InUse`] while another item refers to it; [`Error::StaleHandle`] if it is gone already.
    pub fn remove<T: Item>(&mut self, handle: Handle<T>) -> Result<T> {
        if T::pool_mut(self).slot_mut(handle).is_some_and(|slot| slot.users > 0) {
            return Err(Error::InUse(T::KIND));
        }
        let item = T::pool_mut(self).remove(handle).ok_or(Error::StaleHandle(T::KIND))?;
        self.count_users(&item, -1);
        Ok(item)
    }

    /// Every item of one kind.
    pub fn iter<'a, T: Item + 'a>(&'a self) -> impl Iterator<Item = (Handle<T>, &'a T)> {
        T::pool(self).iter()
    }

    /// How many items of one kind there are.
    pub fn count<T: Item>(&self) -> usize {
        T::pool(self).len()
    }

    /// Chooses the camera that the scene is seen through.
    pub fn use_camera(&mut self, camera: Handle<Camera>) -> Result<()> {
        self.get(camera)?;
        self.camera = Some(camera);
        Ok(())
    }

    /// The camera in use: the one chosen, else the first. With none, the scene is framed whole.
    pub fn active_camera(&self) -> Option<Handle<Camera>> {
        let chosen = self.camera.filter(|&camera| self.cameras.get(camera).is_some());
        chosen.or_else(|| self.cameras.iter().next().map(|(handle, _)| handle))
    }

    /// Chooses the cameras of the left and the right eye, for frames of two [`views`](crate::Config::views). With `None`
    /// the eyes lie to either side of the active camera, [`eye_separation`](crate::Config::eye_separation) apart.
    pub fn use_eyes(&mut self, eyes: Option<[Handle<Camera>; 2]>) -> Result<()> {
        eyes.into_iter().flatten().try_for_each(|camera| self.get(camera).map(drop))?;
        self.eyes = eyes;
        Ok(())
    }

    /// The cameras of the left and the right eye, if they were chosen and neither has been removed.
    pub fn eyes(&self) -> Option<[Handle<Camera>; 2]> {
        self.eyes.filter(|eyes| eyes.iter().all(|&camera| self.cameras.get(camera).is_some()))
    }

    /// Sets or removes the surroundings: the background, and the source of ambient light.
    pub fn set_environment(&mut self, environment: Option<Arc<Environment>>) {
        self.environment = environment;
    }

    /// The surroundings, if there are any.
    pub fn environment(&self) -> Option<&Arc<Environment>> {
        self.environment.as_ref()
    }

    /// The box around every instance.
    pub fn bounds(&self) -> Bounds {
        let of_meshes: Vec<_> = self.meshes.slots().iter().map(|slot| slot.item.as_ref().map(Mesh::bounds)).collect();
        let placed = |instance: &Instance| {
            Some(of_meshes[instance.mesh.index() as usize]?.transformed(&instance.world_from_object))
        };
        self.instances.iter().filter_map(|(_, instance)| placed(instance)).fold(Bounds::EMPTY, Bounds::union)
    }

    fn check_and_count_references<T: Item>(&mut self, item: &T) -> Result<()> {
        let mut live = Ok(());
        item.references(&mut |reference| {
            if let Err(stale) = self.user_count(reference) {
                live = Err(stale);
            }
        });
        live?;
        item.check(self)?;
        self.count_users(item, 1);
        Ok(())
    }

    fn count_users<T: Item>(&mut self, item: &T, change: i32) {
        item.references(&mut |reference| {
            if let Ok(users) = self.user_count(reference) {
                *users = users.saturating_add_signed(change);
            }
        });
    }

    fn user_count(&mut self, reference: AnyHandle) -> Result<&mut u32> {
        fn of<'a, T: Item + 'a>(scene: &'a mut Scene, handle: Handle<T>) -> Result<&'a mut u32> {
            T::pool_mut(scene).slot_mut(handle).map(|slot| &mut slot.users).ok_or(Error::StaleHandle(T::KIND))
        }
        match reference {
            AnyHandle::Mesh(handle) => of(self, handle),
            AnyHandle::Texture(handle) => of(self, handle),
            AnyHandle::Material(handle) => of(self, handle),
            AnyHandle::Instance(handle) => of(self, handle),
            AnyHandle::Probe(handle) => of(self, handle),
        }
    }
}
