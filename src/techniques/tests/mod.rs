//! Property tests of the plans that techniques write. They read only what Vulkan would be given, by its own rules.

mod drivers;
mod dynamic;
mod hooks;

use std::collections::HashMap;

use ash::vk::{
    AccessFlags as Flags, AttachmentLoadOp as Load, AttachmentStoreOp as Store, ImageLayout,
    PipelineStageFlags as Stages,
};
use proptest::{prelude::*, sample::select, test_runner::RngSeed};

use super::*;
use crate::{
    Error,
    config::Api,
    drivers::DriverFacts,
    plan::{LocalReadCaps, RenderPass, RenderPassInfo, Role, SubpassInfo},
};

#[derive(Debug, Clone)]
struct Case {
    config: Config,
    scene: SceneTraits,
    hooks: Vec<Hook>,
    size: [u32; 2],
    /// A `VkDriverId`.
    driver: i32,
    reads_depth: bool,
}

impl Case {
    fn try_plan(&self, config: &Config) -> Result<(Plan, Config)> {
        let local_read = Some(LocalReadCaps { depth: self.reads_depth, multisampled: true });
        let driver = Some(DriverFacts::of(self.driver, false));
        let caps = DeviceCaps { local_read, driver, depth_resolve: self.reads_depth, ..DeviceCaps::unlimited() };
        plan(&Setup { config, scene: &self.scene, caps: &caps, target: Target::srgb(self.size), hooks: &self.hooks })
    }

    fn plan(&self) -> Plan {
        self.try_plan(&self.config).unwrap().0
    }

    /// The same frame as render pass objects.
    fn with_subpasses(self) -> Self {
        Self { config: Config { api: Api::Subpasses, ..self.config }, ..self }
    }

    /// With the nearest options that work, where these are refused.
    fn accepted(mut self) -> Self {
        if let Err(Error::Refused(refusal)) = self.try_plan(&self.config) {
            refusal.nearest.iter().for_each(|(key, value)| self.config.set(key, value).unwrap());
        }
        self
    }
}

fn configs() -> impl Strategy<Value = Config> {
    let options = || Config::OPTIONS.iter().filter(|option| !option.choices.is_empty());
    // Debugging aids cut frames short or store everything, so they are the exception.
    let weight = |key| if ["show", "keep_attachments"].contains(&key) { 0.15 } else { 0.7 };
    let values: Vec<_> = options().map(|it| prop::option::weighted(weight(it.key), select(it.choices))).collect();
    (values, select(&[2, 4, 8]), select(&[0.5, 1.0]), 1..=2_u32).prop_map(
        move |(values, samples, particle_scale, views)| {
            let mut config = Config { samples, particle_scale, views, ..Config::default() };
            for (option, value) in options().zip(values) {
                value.into_iter().for_each(|value| config.set(option.key, value).unwrap());
            }
            config
        },
    )
}

fn cases() -> impl Strategy<Value = Case> {
    let all_hooks = [Hook::OPAQUE, &[Hook::AfterLighting, Hook::Transparent, Hook::Overlay]].concat();
    // Any hook makes room for all that a scene can hold, so half of the cases have none.
    let hooks = prop_oneof![Just(Vec::new()), prop::sample::subsequence(all_hooks, 1..=8)];
    // lavapipe, Turnip, PanVK and Arm's driver.
    let parts = (configs(), any::<[bool; 7]>(), hooks, [1..4000_u32, 1..4000], select(&[13, 18, 20, 9]));
    parts.prop_map(|(config, flags, hooks, size, driver)| {
        let (mut scene, [has_probe, has_sun, reads_depth, contents @ ..]) = (SceneTraits::default(), flags);
        let has = &mut scene.has;
        [has.environment, has.blended, has.particles, has.wide_palette] = contents;
        (has.lights, has.shadows, has.sun_shadows) = (true, config.shadows, config.shadows && has_sun);
        has.probe_slots = has_probe.into();
        Case { config, scene, hooks, size, driver, reads_depth }.accepted()
    })
}

fn writes(subpass: &SubpassInfo, slot: u32) -> bool {
    let depth = subpass.depth.filter(|depth| depth.layout == ImageLayout::DEPTH_STENCIL_ATTACHMENT_OPTIMAL);
    subpass
        .colors
        .iter()
        .chain(&subpass.resolve)
        .chain(&subpass.depth_resolve)
        .chain(&depth)
        .any(|it| it.attachment == slot)
}

fn attaches(subpass: &SubpassInfo, slot: u32) -> bool {
    writes(subpass, slot) || subpass.inputs.iter().chain(&subpass.depth).any(|it| it.attachment == slot)
}

/// Whether a chain of dependencies from `from` ends at `to` with `access`.
fn leads(description: &RenderPassInfo, from: u32, to: u32, access: Flags) -> bool {
    description.dependencies.iter().filter(|it| it.to == Some(to) && it.destination.flags.contains(access)).any(|it| {
        it.from.is_some_and(|last| last == from || last > from && leads(description, from, last, Flags::empty()))
    })
}

fn report(plan: &Plan) -> PlanReport {
    plan.report(&plan.describe(1), &Pricing::default()).unwrap()
}

fn seeded() -> ProptestConfig {
    ProptestConfig { cases: 300, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Default::default() }
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn synchronization_is_exact(case in cases()) {
        for RenderPassInfo { attachments, subpasses, dependencies, .. } in case.plan().render_passes.into_iter().map(|it| it.info) {
            let used = subpasses.iter().flat_map(|it| it.colors.iter().chain(&it.inputs).chain(&it.depth).chain(&it.resolve));
            let ends = attachments.iter().flat_map(|it| [it.initial_layout, it.final_layout]);
            prop_assert!(used.map(|it| it.layout).chain(ends).all(|layout| layout != ImageLayout::GENERAL));
            for dependency in dependencies {
                let both = dependency.source | dependency.destination;
                prop_assert!(!both.stages.intersects(Stages::ALL_COMMANDS | Stages::ALL_GRAPHICS));
                prop_assert!(!both.flags.intersects(Flags::MEMORY_READ | Flags::MEMORY_WRITE));
                if let (Some(from), Some(to)) = (dependency.from, dependency.to) {
                    prop_assert!(from < to && !both.flags.intersects(Flags::SHADER_READ | Flags::SHADER_WRITE));
                }
            }
        }
    }

    #[test]
    fn subpasses_that_share_an_attachment_are_ordered(case in cases()) {
        for RenderPass { name, info: description, .. } in case.with_subpasses().plan().render_passes {
            let subpasses = || (0..).zip(&description.subpasses);
            for slot in 0..description.attachments.len() as u32 {
                for (to, later) in subpasses().filter(|(_, it)| attaches(it, slot)) {
                    let is_input = later.inputs.iter().any(|it| it.attachment == slot);
                    let access = if is_input { Flags::INPUT_ATTACHMENT_READ } else { Flags::empty() };
                    for (from, _) in subpasses().take(to as usize).filter(|(_, it)| attaches(it, slot)) {
                        prop_assert!(leads(&description, from, to, access), "{name}: slot {slot}, {from} to {to}");
                        let mut between = description.subpasses[from as usize..to as usize].iter();
                        prop_assert!(between.all(|it| attaches(it, slot) != it.preserved.contains(&slot)));
                    }
                }
            }
        }
    }

    #[test]
    fn what_is_read_was_stored_and_what_is_stored_is_read(case in cases()) {
        let plan = case.plan();
        // The layout of each attachment that memory holds, and whether anything has read it since.
        let mut held = HashMap::new();
        let mut was_stored = vec![false; plan.attachments.len()];
        if let Some(image) = plan.with_role(Role::PreviousHistory) {
            held.insert(image.index, (ImageLayout::SHADER_READ_ONLY_OPTIMAL, true));
            was_stored[image.index] = true;
        }
        for render_pass in &plan.render_passes {
            for image in render_pass.sampled() {
                let layout = format::sampled_layout(image.format);
                prop_assert_eq!(held.insert(image.index, (layout, true)).map(|(layout, _)| layout), Some(layout));
            }
            for (slot, operations) in render_pass.attachments.iter().zip(&render_pass.info.attachments) {
                let (index, before) = (slot.image.index, held.remove(&slot.image.index));
                let expected = (operations.load == Load::LOAD).then_some(operations.initial_layout);
                prop_assert_eq!(before.map(|(layout, _)| layout), expected, "{}", plan.attachments[index].name);
                if operations.store == Store::STORE {
                    held.insert(index, (operations.final_layout, false));
                    was_stored[index] = true;
                }
            }
        }
        for attachment in &plan.attachments {
            let (index, name) = (attachment.image.index, attachment.name);
            let is_unread = held.get(&index).is_some_and(|(_, read)| !read);
            match attachment.role {
                Role::Internal | Role::DepthCopy | Role::Kept(_) => prop_assert!(!is_unread || case.config.keep_attachments, "{name}"),
                _ => prop_assert!(held.contains_key(&index), "{name}"),
            }
            prop_assert_eq!(attachment.is_transient(), !was_stored[index], "{}", name);
        }
    }

    #[test]
    fn splitting_runs_the_same_passes_and_saves_no_bytes(case in cases()) {
        let case = case.with_subpasses();
        let with = |passes| case.try_plan(&Config { passes, ..case.config.clone() }).map(|(plan, _)| plan);
        let (Ok(merged), split) = (with(Passes::Merged), with(Passes::Split).unwrap()) else { return Ok(()) };
        let names = |plan: &Plan| plan.passes().map(|pass| pass.name.clone()).collect::<Vec<_>>();
        // Only a merged frame packs its picture on the tile, or tone-maps in its last effect.
        let (mut merged_names, mut split_names) = (names(&merged), names(&split));
        merged_names.retain(|name| name != "pack");
        if (case.config.glow || case.config.motion_blur) && !merged_names.iter().any(|name| name == "tonemap") {
            split_names.retain(|name| name != "tonemap");
        }
        prop_assert_eq!(merged_names, split_names);
        prop_assert_eq!(split.render_passes.len(), names(&split).len());
        let [merged, split] = [merged, split].map(|plan| report(&plan).bandwidth);
        prop_assert!(merged.attachment_load_bytes <= split.attachment_load_bytes);
        prop_assert!(merged.attachment_store_bytes <= split.attachment_store_bytes);
    }

    #[test]
    fn a_frame_that_reads_no_neighbour_moves_only_its_pixels(
        case in cases(),
        aa in select(&[config::AntiAliasing::None, config::AntiAliasing::Msaa, config::AntiAliasing::MsaaEdge]),
    ) {
        let Config { technique, lights, gbuffer, normals, specular, edge_method, samples, api, .. } = case.config;
        let config = Config { technique, lights, gbuffer, normals, specular, edge_method, samples, api, aa, ..Config::default() };
        let mut case = Case { config, reads_depth: true, ..case };
        (case.scene.has.shadows, case.scene.has.sun_shadows, case.scene.has.probe_slots) = (false, false, 0);
        prop_assume!(technique != Technique::Inferred);
        let (report, [width, height]) = (report(&case.plan()), case.size.map(u64::from));
        let moved = report.bandwidth;
        prop_assert_eq!(report.render_passes.len(), 1);
        prop_assert_eq!(
            [moved.attachment_load_bytes, moved.attachment_store_bytes, moved.sampled_target_bytes],
            [0, 4 * width * height, 0]
        );
    }
}
