//! Random plans under dynamic rendering, against the rules of `VK_KHR_dynamic_rendering_local_read`.

use std::collections::HashSet;

use ash::vk::ATTACHMENT_UNUSED;

use super::*;
use crate::plan::ColorWrite;

fn dynamic_cases() -> impl Strategy<Value = Case> {
    let make_dynamic = |case: Case| Case { config: Config { api: Api::Dynamic, ..case.config }, ..case };
    cases().prop_map(make_dynamic).prop_filter("it is refused", |case| case.try_plan(&case.config).is_ok())
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn shaders_find_each_attachment_where_a_subpass_would_have_it(case in dynamic_cases()) {
        for RenderPass { name, info, .. } in case.plan().render_passes {
            let bound = info.dynamic.as_ref().unwrap();
            let counts = bound.colors.iter().chain(&bound.depth).map(|it| info.attachments[it.attachment as usize].samples);
            prop_assert_eq!(counts.collect::<HashSet<_>>().len(), 1, "{}", name);
            prop_assert!(info.subpasses.iter().rev().skip(1).all(|subpass| subpass.resolve.is_none()), "{name}");
            for (subpass, mapping) in info.subpasses.iter().zip(&bound.mappings) {
                let locations = &mapping.locations[..bound.colors.len()];
                prop_assert_eq!(locations.iter().collect::<HashSet<_>>().len(), locations.len());
                for (index, color) in bound.colors.iter().enumerate() {
                    let is_written = matches!(mapping.writes[index], ColorWrite::Shader | ColorWrite::Depth);
                    prop_assert_eq!(subpass.colors.get(locations[index] as usize) == Some(color), is_written);
                }
                prop_assert!(subpass.depth.is_none_or(|depth| Some(depth) == bound.depth));
                for input in &subpass.inputs {
                    let indices = mapping.inputs.unwrap();
                    let index = bound.colors.iter().position(|it| it == input).map_or(indices.depth, |it| indices.colors[it]);
                    prop_assert!(index != ATTACHMENT_UNUSED && subpass.inputs[index as usize] == *input, "{name}");
                    prop_assert_eq!(input.layout, ImageLayout::RENDERING_LOCAL_READ_KHR);
                    prop_assert!(case.reads_depth || Some(*input) != bound.depth);
                }
            }
        }
    }

    #[test]
    fn a_barrier_stands_between_each_write_and_its_read(case in dynamic_cases()) {
        for RenderPass { name, info, subpasses, attachments, .. } in case.plan().render_passes {
            for (reader, subpass) in (0..).zip(&info.subpasses) {
                for input in &subpass.inputs {
                    let image = attachments[input.attachment as usize].image;
                    let wrote = |passes: &Vec<_>| passes.iter().any(|pass: &crate::plan::Pass| pass.writes(image));
                    let Some(writer) = subpasses[..=reader as usize].iter().rposition(wrote) else { continue };
                    let write = if format::is_depth(image.format) { Flags::DEPTH_STENCIL_ATTACHMENT_WRITE } else { Flags::COLOR_ATTACHMENT_WRITE };
                    let is_ordered = info.dependencies.iter().filter(|it| it.is_by_region()).any(|it| {
                        (writer as u32 + 1..=reader).contains(&it.to.unwrap())
                            && it.source.flags.contains(write)
                            && it.destination.flags.contains(Flags::INPUT_ATTACHMENT_READ)
                    });
                    prop_assert!(is_ordered, "{name}: {writer} to {reader}");
                }
            }
        }
    }

    #[test]
    fn barriers_leave_each_image_in_the_layout_of_its_next_use(case in dynamic_cases()) {
        let plan = case.plan();
        let mut layouts = vec![ImageLayout::UNDEFINED; plan.attachments.len()];
        layouts[plan.with_role(Role::Target).unwrap().index] = ImageLayout::COLOR_ATTACHMENT_OPTIMAL;
        for kept in plan.attachments.iter().filter(|it| it.kept_maps().is_some()) {
            layouts[kept.image.index] = format::sampled_layout(kept.image.format);
        }
        plan.with_role(Role::PreviousHistory).inspect(|it| layouts[it.index] = ImageLayout::SHADER_READ_ONLY_OPTIMAL);
        for render_pass in &plan.render_passes {
            let (bound, image) = (render_pass.info.dynamic.as_ref().unwrap(), |it: u32| render_pass.attachments[it as usize].image.index);
            for barrier in &bound.entry {
                prop_assert_eq!(std::mem::replace(&mut layouts[image(barrier.attachment)], barrier.to.0), barrier.from.0);
            }
            prop_assert!(render_pass.sampled().iter().all(|it| layouts[it.index] == format::sampled_layout(it.format)));
            let mut used = render_pass.info.subpasses.iter().flat_map(SubpassInfo::references);
            prop_assert!(used.all(|it| layouts[image(it.attachment)] == it.layout), "{}", render_pass.name);
            for barrier in &bound.exit {
                prop_assert_eq!(std::mem::replace(&mut layouts[image(barrier.attachment)], barrier.to.0), barrier.from.0);
            }
        }
        prop_assert_eq!(layouts[plan.with_role(Role::Target).unwrap().index], ImageLayout::COLOR_ATTACHMENT_OPTIMAL);
    }
}
