//! Devices unlike the software drivers: discrete GPUs, PowerVR and MoltenVK. Lavapipe plays each in a disguise.

use std::sync::{Arc, Mutex};

use ash::vk::{self, MemoryPropertyFlags as Properties};
use tilelight::{
    Config,
    embed::{DeviceNeeds, HostAllocator, MemoryBlock, MemoryRequest},
    glam::{Affine2, DVec3, Vec2, Vec3, vec2},
    headless::Gpu,
    scene::{Instance, Light, Texture, TextureFormat, builtin},
};

use crate::{
    common::{self, Driver},
    support::{
        Allocator, Host,
        disguise::{self, DISGUISE, Disguise},
        scenes::*,
    },
};

fn disguised(change: impl FnOnce(&mut Disguise)) -> Host {
    DISGUISE.take();
    DISGUISE.with_borrow_mut(change);
    let mut host = Host::new(Driver::Lavapipe);
    host.lent.get_instance_proc_addr = disguise::get_instance_proc_addr;
    host
}

const SYSTEM_MEMORY: u32 = 1;
const MAPPED_VIDEO_MEMORY: u32 = 2;

fn discrete_gpu() -> Host {
    let mappable = Properties::HOST_VISIBLE | Properties::HOST_COHERENT;
    disguised(|it| {
        it.memory_types = Some(vec![Properties::DEVICE_LOCAL, mappable, mappable | Properties::DEVICE_LOCAL])
    })
}

/// A host's allocator on the discrete GPU. As most do, it takes the first memory type that meets a request.
struct FirstFit {
    memory: Arc<Allocator>,
    is_video_memory_full: bool,
    /// The name and memory type of each mapped buffer.
    placed: Mutex<Vec<(String, u32)>>,
}

// SAFETY: every block is `memory`'s.
unsafe impl HostAllocator for FirstFit {
    fn allocate(&self, request: &MemoryRequest) -> Result<MemoryBlock, vk::Result> {
        if request.properties.contains(Properties::HOST_VISIBLE) {
            let allows = |index: &u32| request.requirements.memory_type_bits >> index & 1 == 1;
            let chosen = [SYSTEM_MEMORY, MAPPED_VIDEO_MEMORY].into_iter().find(allows).unwrap();
            if chosen == MAPPED_VIDEO_MEMORY && self.is_video_memory_full {
                return Err(vk::Result::ERROR_OUT_OF_DEVICE_MEMORY);
            }
            self.placed.lock().unwrap().push((request.name.into(), chosen));
        }
        let mut undisguised = *request;
        undisguised.requirements.memory_type_bits = 1;
        self.memory.allocate(&undisguised)
    }

    fn free(&self, block: MemoryBlock) {
        self.memory.free(block);
    }
}

#[test]
fn a_hosts_allocator_puts_light_lists_in_video_memory_while_there_is_room_and_staging_never() {
    for (is_video_memory_full, for_shaders) in [(false, MAPPED_VIDEO_MEMORY), (true, SYSTEM_MEMORY)] {
        let mut host = discrete_gpu();
        let allocator =
            Arc::new(FirstFit { memory: host.allocator.clone(), is_video_memory_full, placed: Mutex::default() });
        host.lent.allocator = Some(allocator.clone());
        assert_two_cards(&host.guest("").picture(&two_cards()), "on a discrete GPU");
        let placed = allocator.placed.lock().unwrap();
        for (name, expected) in [("staging", SYSTEM_MEMORY), ("lights", for_shaders), ("cluster lights", for_shaders)] {
            let found = placed.iter().find(|(buffer, _)| buffer == name).map(|(_, memory_type)| *memory_type);
            assert_eq!(found, Some(expected), "{name} in {placed:?}");
        }
    }
}

#[test]
fn our_own_allocator_stages_a_large_texture_in_system_memory() {
    let (host, mut scene) = (discrete_gpu(), two_cards());
    let mut guest = host.guest("");
    guest.frame(&scene);
    let allocated = || DISGUISE.with_borrow_mut(|disguise| std::mem::take(&mut disguise.allocated_types));
    assert!(allocated().contains(&MAPPED_VIDEO_MEMORY), "the light lists are not in video memory");
    // It is larger than the blocks that there are, so its staging takes a new one.
    let large = scene.add(flat_texture(BLUE, 2304)).unwrap();
    add_card(&mut scene, textured(large), TOP_RIGHT, 3.0);
    guest.frame(&scene);
    let allocated = allocated();
    assert!(allocated.contains(&SYSTEM_MEMORY) && !allocated.contains(&MAPPED_VIDEO_MEMORY), "{allocated:?}");
}

/// Its texel buffers are as small as Vulkan allows.
fn powervr() -> Host {
    disguised(|it| it.limits = Some(|limits| limits.max_texel_buffer_elements = 65_536))
}

#[test]
fn small_texel_buffers_do_not_limit_instances() {
    let (host, mut scene) = (powervr(), stage());
    let quad = scene.add(builtin::quad()).unwrap();
    let materials = Vec::from_iter((0..3600).map(|_| scene.add(matte(RED)).unwrap()));
    for _ in 0..9000 {
        scene.add(Instance::new(quad, materials[0], placement([5.0, 5.0], 3.0))).unwrap();
    }
    // Only the last instance is in view. Its record lies beyond what a texel buffer reaches, and its material's near the
    // end. That row is read for the palette, and for the transform that moves the texture's second texel into view.
    let texels = [RED, BLUE].map(|color| (color.extend(1.0) * 255.0).round().to_array().map(|value| value as u8));
    let mut material = textured(scene.add(Texture::new(2, 1, TextureFormat::Linear8, texels.concat())).unwrap());
    material.base_color_texture.as_mut().unwrap().transform =
        Affine2::from_cols(Vec2::ZERO, Vec2::ZERO, vec2(0.75, 0.5));
    add_card(&mut scene, material, TOP_RIGHT, 3.0);

    let mut guest = host.guest("");
    for options in
        ["", "gbuffer=palette", "technique=forward", "aa=msaa-rerender", "shadows=on shadow-atlas=256 motion-blur=on"]
    {
        guest.configure(options);
        let picture = guest.picture(&scene);
        picture.assert_at(TOP_RIGHT, lit(BLUE), options);
        picture.assert_at(TOP_LEFT, Vec3::ZERO, options);
    }

    for _ in 0..100 {
        scene.add(matte(RED)).unwrap();
    }
    let refusal = guest.try_frame(&scene, |_| {}, &mut |_| {}).unwrap_err().to_string();
    assert!(refusal.contains("materials; this device can address 3640"), "{refusal}");
}

/// Fields and glass need their placement in the fragment shader, which then gets it from the vertex shader.
#[test]
fn small_texel_buffers_draw_the_same_fields_and_glass() {
    let mut scene = two_cards();
    let quad = scene.add(builtin::quad()).unwrap();
    let hidden = scene.add(matte(RED)).unwrap();
    for _ in 0..9000 {
        scene.add(Instance::new(quad, hidden, placement([5.0, 5.0], 3.0))).unwrap();
    }
    add_extras(&mut scene);
    let mut glass = matte(Vec3::ONE);
    (glass.transmission, glass.absorption) = (1.0, Vec3::new(0.5, 1.0, 2.0));
    add_card(&mut scene, glass, TOP_LEFT, 2.0);
    let [plain, small] = [|| disguised(|_| {}), powervr].map(|host| host().guest("").picture(&scene));
    assert!(plain == small, "the placement that the vertex shader passed on is not the table's");
}

#[test]
fn light_lists_that_are_coarsened_give_one_warning_and_the_same_picture() {
    let mut scene = two_cards();
    for index in 0..4000 {
        let place = DVec3::new(f64::from(index % 64) / 32.0 - 1.0, f64::from(index / 64) / 32.0 - 1.0, -2.5);
        scene.add(Light::point(place, Vec3::splat(2e-4), 1.0)).unwrap();
    }
    let [(fine, none), (coarse, warnings)] = [|| disguised(|_| {}), powervr].map(|host| {
        let host = host();
        let mut guest = host.guest("");
        guest.retarget(vk::Format::R8G8B8A8_SRGB, [96, 96]).unwrap();
        guest.frame(&scene);
        (guest.picture(&scene), guest.take_warnings())
    });
    assert_eq!(none, [""; 0]);
    assert!(matches!(&warnings[..], [only] if only.contains("coarsened") && only.contains("65536")), "{warnings:?}");
    assert!(fine == coarse, "coarser lists changed the picture");
}

#[test]
fn times_follow_a_timestamp_period_that_changes() {
    let (host, scene) = (disguised(|_| {}), two_cards());
    let mut guest = host.guest("");
    let mut gpu_ms = || {
        guest.frame(&scene);
        guest.finish().unwrap();
        guest.measurements().unwrap().gpu_ms.unwrap()
    };
    assert!(gpu_ms() > 0.0);
    // No other period gives a time that is known in advance.
    DISGUISE.with_borrow_mut(|it| it.limits = Some(|limits| limits.timestamp_period = 0.0));
    assert_eq!(gpu_ms(), 0.0);
}

#[test]
fn a_portability_driver_is_opened_with_the_features_that_shadows_need() {
    assert_eq!(DeviceNeeds::of(&Config::default()).portability_features, [c"mutableComparisonSamplers"]);
    DISGUISE.set(Disguise { is_portability_driver: true, ..Disguise::default() });
    // SAFETY: the disguise forwards to the system's loader.
    let opened = unsafe { Gpu::open_through(disguise::get_instance_proc_addr, &common::options(Driver::Lavapipe)) };
    assert!(opened.is_err(), "the disguise refuses to make a device");
    assert_eq!(DISGUISE.take().portability_enabled, [true, true]);
}
