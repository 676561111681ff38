//! Flowering vines: one mesh whose vertices choose among several materials.

use glam::{DVec3, Quat, Vec3, dvec3, vec3};

use crate::{
    Result,
    scene::{
        Material, Mesh,
        builtin::{
            builder::{BuiltinBuilder, Model},
            random::Random,
        },
    },
};

const STRANDS: usize = 26;
const LEAVES_A_STRAND: usize = 70;
const LEAF: [Vec3; 4] = [vec3(0.0, -0.07, 0.0), vec3(0.04, 0.0, 0.015), vec3(0.0, 0.06, 0.0), vec3(-0.04, 0.0, 0.015)];
const COLORS: [Vec3; 4] =
    [vec3(0.04, 0.14, 0.03), vec3(0.12, 0.26, 0.04), vec3(0.7, 0.04, 0.22), vec3(0.85, 0.16, 0.4)];

/// A heap of leaves on the origin, which hangs down in front of it.
pub(super) fn vine(builder: &mut BuiltinBuilder) -> Result<Model> {
    let mut material =
        |color| builder.material("vine", Material { double_sided: true, ..Material::new(color, 0.0, 0.6) });
    let materials = COLORS.into_iter().map(&mut material).collect::<Result<Vec<_>>>()?;
    let (mut random, mut mesh) = (Random(12), Mesh { name: "vine".into(), ..Mesh::default() });
    for _ in 0..STRANDS {
        let across = random.within(-1.0..1.0);
        let (length, blossom) = (random.within(0.2..2.4) * (1.1 - across.abs()), random.within(0.0..0.9));
        for _ in 0..LEAVES_A_STRAND {
            let along = random.within(0.0..1.0).powi(2);
            let scatter = random.in_box(DVec3::splat(0.22 - 0.17 * along));
            let place = dvec3(1.3 * across + 0.06 * (9.0 * along).sin(), -length * along, 0.0) + scatter;
            let turn = Quat::from_scaled_axis(random.in_box(DVec3::ONE).as_vec3());
            let kind = 2 * usize::from(random.within(0.0..1.0) < blossom) + random.within(0.0..2.0) as usize;
            let first = mesh.positions.len() as u32;
            mesh.indices.extend([0, 1, 2, 0, 2, 3].map(|corner| first + corner));
            mesh.positions.extend(LEAF.map(|corner| place.as_vec3() + turn * corner));
            mesh.normals.extend([turn * Vec3::Z; 4]);
            mesh.materials.extend([materials[kind]; 4]);
        }
    }
    Ok((builder.scene.add(mesh)?, materials[0]))
}
