//! Choosing where in a level to stand, and which way to look.

use glam::DVec3;

use super::survey::{GridPoint, Survey};
use crate::scene::Camera;

/// The eye keeps this share of its line of sight behind it, which leaves some room to move.
const SHARE_BEHIND: std::ops::Range<f64> = 0.05..0.15;
/// The tangent of half the widest angle that a picture of the usual shape takes in.
const HALF_WIDTH: f64 = 0.8;
/// The eye is best placed with this many times as much room above it as below.
const HEADROOM: f64 = 3.0;

/// Of the level views along X and Z from the `places`, the one that sees the most free space.
pub fn best_view(survey: &Survey, places: &[GridPoint]) -> Option<Camera> {
    let views = places.iter().flat_map(|eye| [(0, 0), (0, 1), (2, 0), (2, 1)].map(|(axis, side)| (eye, axis, side)));
    let scored = views.filter_map(|(eye, axis, side)| {
        let (ahead, behind) = (eye.sights[axis][side].distance, eye.sights[axis][1 - side].distance);
        let target = eye.place + DVec3::AXES[axis] * if side == 0 { -ahead } else { ahead };
        SHARE_BEHIND
            .contains(&(behind / (ahead + behind)))
            .then(|| (space_seen(survey, eye, axis, side), eye.place, target))
    });
    scored.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, eye, target)| Camera::look_at(eye, target))
}

/// Scores a view by the volume around its line of sight that nothing hides.
///
/// Whatever narrows the view, such as a pillar beside the eye, narrows it for all that lies beyond.
fn space_seen(survey: &Survey, eye: &GridPoint, axis: usize, side: usize) -> f64 {
    // One line could graze a railing or slip through a gap, so the view ends where any of its neighbours does.
    let ahead = survey.neighbours(eye, axis).map(|point| point.sights[axis][side].distance).fold(f64::MAX, f64::min);
    let (mut half_width, mut half_height, mut score) = (HALF_WIDTH, HALF_WIDTH, 0.0);
    let mut previous = 0.0;
    for point in survey.line_of_sight(eye, axis, side) {
        let distance = (point.place[axis] - eye.place[axis]).abs();
        if distance > ahead {
            break;
        }
        let [left, right] = point.sights[2 - axis].map(|sight| sight.distance);
        let [below, above] = point.sights[1].map(|sight| sight.distance);
        half_width = half_width.min(left.min(right) / distance);
        half_height = half_height.min((HEADROOM * below).min(above) / distance);
        // Each slice is weighted by its distance too, so that a long view wins over a wide one.
        score += half_width * half_height * distance.powi(3) * (distance - previous);
        previous = distance;
    }
    score
}
