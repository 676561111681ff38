//! Telling a closed level from an object, and finding a place to stand in it.
//!
//! `survey` sends a grid of lines through the scene along each axis, and notes the surfaces that they cross. A grid
//! point is in a room if it sees the front of a surface in all six directions; inside a solid object it would see
//! backs. A scene is a level if rooms fill enough of it, and if it is not merely a hollow object such as a vase.
//! `view` then chooses where to stand. Only shares and ratios are used, so the unit of length does not matter.

mod survey;
#[cfg(test)]
mod tests;
mod view;

use std::collections::HashMap;

use glam::DVec3;

use self::survey::{Crossing, GridPoint, Survey};
use super::{Camera, Light, LightKind, Scene};

/// Rooms fill at least this share of a level's bounds. The cavities of a machine or a vehicle fill less.
const LEAST_ROOM_SHARE: f64 = 0.1;
/// Less than this share of a level's surface is seen from outside. A vessel's outside is at least half of its surface.
const MOST_EXPOSED_SHARE: f64 = 0.45;
/// Rooms fill this share of a bare hall, whose thick walls have as much surface outside as inside.
const HALL_ROOM_SHARE: f64 = 0.4;
/// A hall is sealed if a roof covers this share of it. A bottle's neck leaves more open.
const SEALED_SHARE: f64 = 0.995;
/// A hall that is not sealed has a roof over this share of it, and this share of each wall lies in one plane.
const HALL_SHAPE_SHARE: f64 = 0.7;

impl Camera {
    /// A camera that stands in a closed level and looks along its largest room. `None` if the scene is better seen
    /// from outside, as an object or open ground is: [`framing`](Self::framing) serves those.
    ///
    /// +Y is up. Glass, blended surfaces and meshes in a host's buffers are not taken for walls.
    pub fn inside(scene: &Scene) -> Option<Self> {
        let survey = Survey::of(scene)?;
        let mut rooms = Rooms::between(&survey, |crossing, front| crossing.faces(front));
        if !rooms.make_a_level(&survey) {
            // A room is often a cube with two-sided faces, left pointing outwards. So are many solid objects.
            rooms = Rooms::between(&survey, |crossing, front| crossing.faces(front) || crossing.two_sided);
            if !(rooms.make_a_hall() && rooms.are_furnished(scene, &survey)) {
                return None;
            }
        }
        view::best_view(&survey, &rooms.walled)
    }
}

#[derive(Default)]
struct Rooms {
    /// The grid points with a floor below and a wall on each side. Some may be open to the sky.
    walled: Vec<GridPoint>,
    /// How many of the walled points have a ceiling too.
    roofed: usize,
    /// How many points have a floor and a ceiling but lack a wall, as on a stage.
    open_sided: usize,
}

impl Rooms {
    /// `is_wall` is given a surface, and whether it is seen from higher coordinates.
    fn between(survey: &Survey, is_wall: impl Fn(&Crossing, bool) -> bool) -> Self {
        let mut rooms = Self::default();
        for point in survey.points() {
            let [x, [floor, ceiling], z] = point
                .sights
                .map(|pair| [0, 1].map(|side| pair[side].surface.is_some_and(|surface| is_wall(&surface, side == 0))));
            let is_under_sky = point.sights[1][1].surface.is_none();
            let has_walls = [x, z] == [[true; 2]; 2];
            let has_opening = [0, 2].iter().flat_map(|&axis| point.sights[axis]).any(|it| it.surface.is_none());
            rooms.roofed += usize::from(floor && ceiling && has_walls);
            rooms.open_sided += usize::from(floor && ceiling && has_opening);
            if floor && has_walls && (ceiling || is_under_sky) {
                rooms.walled.push(point);
            }
        }
        rooms
    }

    fn share_of_bounds(&self) -> f64 {
        self.roofed as f64 / Survey::POINTS as f64
    }

    fn make_a_level(&self, survey: &Survey) -> bool {
        let is_enclosed = self.share_of_bounds() >= LEAST_ROOM_SHARE && self.roofed > self.open_sided;
        self.make_a_hall() || is_enclosed && survey.exposed_share() < MOST_EXPOSED_SHARE
    }

    fn make_a_hall(&self) -> bool {
        let roofed_share = self.roofed as f64 / self.walled.len() as f64;
        self.share_of_bounds() >= HALL_ROOM_SHARE
            && (roofed_share >= SEALED_SHARE || roofed_share >= HALL_SHAPE_SHARE && self.have_flat_walls())
    }

    fn have_flat_walls(&self) -> bool {
        [(0, 0), (0, 1), (2, 0), (2, 1)].into_iter().all(|(axis, side)| {
            let mut by_depth = HashMap::<_, usize>::new();
            for wall in self.walled.iter().filter_map(|point| point.sights[axis][side].surface) {
                *by_depth.entry(wall.depth as usize).or_default() += 1;
            }
            by_depth.into_values().any(|count| count as f64 >= HALL_SHAPE_SHARE * self.walled.len() as f64)
        })
    }

    /// Whether the rooms hold a lamp, or an object that cannot be seen from outside.
    fn are_furnished(&self, scene: &Scene, survey: &Survey) -> bool {
        let is_indoors = |place: DVec3| self.walled.iter().any(|point| survey.are_in_one_cell(point.place, place));
        let lamps = scene.iter::<Light>().filter(|(_, light)| light.kind != LightKind::Directional);
        // A few lamps are as telling as thousands, and each is held against every point.
        let has_lamp = lamps.take(64).any(|(_, lamp)| is_indoors(lamp.position));
        let exposed = survey.exposed_instances();
        let mut seen = self.walled.iter().flat_map(|point| point.sights.as_flattened()).filter_map(|it| it.surface);
        has_lamp || seen.any(|surface| !exposed.contains(&surface.instance))
    }
}
