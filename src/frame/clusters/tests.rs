use glam::{DVec2, Vec3};
use proptest::{
    prelude::*,
    test_runner::{Config, RngSeed},
};

use super::*;
use crate::scene::Projection;

const SIZE: [u32; 2] = [317, 203];

/// What the device is given.
struct Assigned {
    grid: Grid,
    offsets: Vec<u32>,
    words: Vec<u32>,
}

fn list_at(Assigned { grid, offsets, words }: &Assigned, uv: [f32; 2], point: Vec3) -> &[u16] {
    let distance = Grid::distance_to(&grid.lens, point.extend(0.0));
    let [x, y] = [0, 1].map(|axis| ((uv[axis] * grid.tiles_per_uv[axis]) as u32).min(grid.tiles[axis] - 1));
    let cluster = ((y * grid.tiles[0] + x) * grid.slices + grid.slice_at(distance)) as usize;
    bytemuck::cast_slice(&words[offsets[cluster] as usize..offsets[cluster + 1] as usize])
}

fn assigned(lens: Lens, spheres: &[Vec4], limit: u32) -> Assigned {
    let mut clusters = Clusters::default();
    clusters.add_view(lens, SIZE, spheres);
    let (grid, lists) = (clusters.assign(limit, false, true)[0], &clusters.lists);
    let (mut offsets, mut words) = (vec![0; lists.offset_bytes() / 4], vec![0; lists.word_bytes() / 4]);
    lists.write_offsets(bytemuck::cast_slice_mut(&mut offsets));
    lists.write_words(bytemuck::cast_slice_mut(&mut words));
    Assigned { grid, offsets, words }
}

proptest! {
    #![proptest_config(Config { cases: 48, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn every_light_that_reaches_a_point_is_in_its_list(
        lights in prop::collection::vec((-8.0..8.0_f32, -8.0..8.0_f32, -20.0..2.0_f32, 0.05..6.0_f32), 1..2 * LIGHTS_FOR_TWO_THREADS),
        points in prop::collection::vec((0.0..1.0_f32, 0.0..1.0_f32, 0.1..25.0_f32), 500),
        (unit, perspective, shift) in (prop::sample::select(vec![1e-4, 1.0, 1e4]), any::<bool>(), -0.7..0.7),
        limit in prop::sample::select(vec![200, 5000, 100_000, 1 << 27]),
    ) {
        let (near, far) = (0.1 * f64::from(unit), 30.0 * f64::from(unit));
        let projection = match perspective {
            true => Projection::Perspective { yfov: 1.8, near, far },
            false => Projection::Orthographic { half_height: 6.0 * f64::from(unit), near, far },
        };
        let lens = Lens { shift: DVec2::splat(shift), ..Lens::new(&projection, 1.5) };
        let spheres: Vec<_> = lights.into_iter().map(|light| Vec4::from(light) * unit).collect();
        let clusters = assigned(lens, &spheres, limit);
        prop_assert!(clusters.offsets.len().max(clusters.words.len()) <= limit as usize);

        for (u, v, distance) in points {
            let point = lens.unproject(2.0 * DVec2::new(u.into(), v.into()) - 1.0, (distance * unit).into()).as_vec3();
            let list = list_at(&clusters, [u, v], point);
            prop_assert!(list.is_sorted(), "shaders count on the lights' order: {list:?}");
            for (light, sphere) in (0..).zip(&spheres) {
                prop_assert!(sphere.truncate().distance(point) > sphere.w || list.contains(&light));
            }
        }
    }
}

#[test]
fn a_light_is_listed_little_beyond_its_sphere() {
    let lens = Lens::new(&Projection::Perspective { yfov: 1.2, near: 0.1, far: f64::INFINITY }, 1.5);
    let center = Vec3::new(4.0, 1.5, -7.0);
    let clusters = assigned(lens, &[center.extend(2.0)], 1 << 27);
    let (mut listed, mut reached) = (0, 0);
    for cell in 0..64 * 64 * 64 {
        let [u, v, depth] = [cell % 64, cell / 64 % 64, cell / 4096].map(|step| (step as f32 + 0.37) / 64.0);
        let point = lens.unproject(2.0 * DVec2::new(u.into(), v.into()) - 1.0, (12.0 * depth).into()).as_vec3();
        listed += list_at(&clusters, [u, v], point).len() / 2;
        reached += usize::from(point.distance(center) < 2.0);
    }
    assert!(reached > 1000 && (listed as f32) < 1.35 * reached as f32, "{listed} listed, {reached} reached");
}
