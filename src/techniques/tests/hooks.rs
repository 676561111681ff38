//! Random plans with hooks, against what the scene may and may not change of them.

use std::sync::Arc;

use super::*;
use crate::{
    plan::Step,
    scene::{CustomBlend, CustomShader},
};

/// What a host's pipeline for a hook is built from: the render pass, the subpass, the layout's bindings and the step.
type Shape = (RenderPassInfo, usize, (usize, Vec<u32>), Step);

fn shapes(plan: &Plan) -> HashMap<Hook, Shape> {
    let mut shapes = HashMap::new();
    for render_pass in &plan.render_passes {
        for (subpass, passes) in render_pass.subpasses.iter().enumerate() {
            for (pass, (hook, step)) in passes.iter().filter_map(|pass| Some((pass, pass.hook()?))) {
                let bindings = (pass.inputs.len(), pass.sampled.iter().map(|sampled| sampled.slot).collect());
                let earlier = shapes.insert(hook, (render_pass.info.clone(), subpass, bindings, step.clone()));
                assert!(earlier.is_none(), "{hook:?} has two passes, and so two kinds of pipeline");
            }
        }
    }
    shapes
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 600, ..seeded() })]

    #[test]
    fn no_scene_changes_what_a_hooks_pipelines_are_built_from(case in cases(), has_custom_pass: bool) {
        let mut full = case.clone();
        if has_custom_pass && case.config.gbuffer == config::GBuffer::Palette {
            let shader = CustomShader { single_sampled: Arc::new([]), multisampled: Some(Arc::new([])) };
            full.scene.custom_passes.push(("dirt".into(), shader, CustomBlend::Multiply));
        }
        // A wider palette is another G-buffer, so both scenes have the same.
        let mut empty = Case { scene: SceneTraits::default(), ..case.clone() };
        empty.scene.has.wide_palette = case.scene.has.wide_palette;

        let (of_empty, of_full) = (shapes(&empty.plan()), shapes(&full.plan()));
        for (hook, shape) in &of_empty {
            prop_assert_eq!(Some(shape), of_full.get(hook), "{:?}", hook);
        }
        // Some hooks have no pass in an empty scene, so a scene with only shadows and a probe is compared too.
        let mut sparse = empty;
        (sparse.scene.has.shadows, sparse.scene.has.probe_slots) = (case.scene.has.shadows, 3);
        let of_sparse = shapes(&sparse.plan());
        for (hook, shape) in &of_full {
            prop_assert_eq!(Some(shape), of_sparse.get(hook), "{:?}", hook);
        }
    }
}
