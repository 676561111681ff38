//! The camera that the user flies.

use tilelight::{
    Result, Scene,
    glam::{DQuat, DVec3},
    scene::{Camera, Handle, Projection},
};

/// How near the view may come to straight up or down, in radians.
const POLE_MARGIN: f64 = 0.02;

/// What the user asked of the camera since the last frame.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Steering {
    /// Seconds of travel right, up and back.
    pub travel: DVec3,
    /// Radians up, left and anticlockwise.
    pub turn: DVec3,
    /// Notches of the wheel.
    pub faster: f64,
}

/// Steers the view. The scene's own camera, which may be animated, stays in use until the user moves.
pub struct FlyCamera {
    /// Scene units a second.
    pub speed: f64,
    base_speed: f64,
    free: Option<FreeCamera>,
}

struct FreeCamera {
    camera: Handle<Camera>,
    /// The camera that it took over from.
    home: Option<Handle<Camera>>,
    /// The axis of yaw. Only rolling changes it, so the horizon stays level.
    up: DVec3,
}

impl FlyCamera {
    pub fn new(scene: &Scene) -> Self {
        let radius = scene.bounds().radius();
        let speed = if radius > 0.0 { radius / 4.0 } else { 1.0 };
        Self { speed, base_speed: speed, free: None }
    }

    pub fn steer(&mut self, scene: &mut Scene, steering: Steering) -> Result<()> {
        self.speed = (self.speed * 1.25_f64.powf(steering.faster)).clamp(self.base_speed / 1e4, self.base_speed * 1e2);
        if steering.travel == DVec3::ZERO && steering.turn == DVec3::ZERO {
            return Ok(());
        }
        let free = match &mut self.free {
            Some(free) => free,
            none => none.insert(FreeCamera::start_from_current(scene)?),
        };
        let (travel, zoom) = (steering.travel * self.speed, steering.travel.z * self.speed / self.base_speed);
        scene.update(free.camera, |camera| {
            (camera.rotation, free.up) = turned(camera.rotation, free.up, steering.turn);
            camera.position += camera.rotation * travel.with_y(0.0).with_z(0.0) + free.up * travel.y;
            match &mut camera.projection {
                // Moving along parallel rays would change nothing.
                Projection::Orthographic { half_height, .. } => {
                    *half_height = (*half_height * zoom.exp()).clamp(1e-9, 1e12)
                }
                _ => camera.position += camera.rotation * DVec3::Z * travel.z,
            }
        })
    }

    /// Goes back to the scene's own camera.
    pub fn reset(&mut self, scene: &mut Scene) -> Result<()> {
        let Some(free) = self.free.take() else { return Ok(()) };
        scene.remove(free.camera)?;
        free.home.map_or(Ok(()), |home| scene.use_camera(home))
    }

    /// The flags that give other commands this view, without any roll.
    pub fn flags(&self, scene: &Scene) -> String {
        let camera = current(scene);
        let target = camera.position + camera.rotation * DVec3::NEG_Z * self.base_speed;
        // A millionth of the scene's size is exact enough.
        let digits = (6.0 - self.base_speed.log10()).clamp(0.0, 17.0) as usize;
        let text = |point: DVec3| point.to_array().map(|value| format!("{value:.digits$}")).join(",");
        format!("--eye={} --target={}", text(camera.position), text(target))
    }
}

impl FreeCamera {
    fn start_from_current(scene: &mut Scene) -> Result<Self> {
        let (home, start) = (scene.active_camera(), current(scene));
        let (right, back) = (start.rotation * DVec3::X, start.rotation * DVec3::Z);
        let is_level = right.y.abs() < 1e-3 && (start.rotation * DVec3::Y).y >= 0.0;
        let up = if is_level { DVec3::Y } else { back.cross(right) };
        let camera = scene.add(start)?;
        scene.use_camera(camera)?;
        Ok(Self { camera, home, up })
    }
}

fn current(scene: &Scene) -> Camera {
    let active = scene.active_camera().and_then(|camera| scene.get(camera).ok());
    active.cloned().unwrap_or_else(|| Camera::framing(scene.bounds(), 1.0))
}

fn turned(rotation: DQuat, up: DVec3, turn: DVec3) -> (DQuat, DVec3) {
    let from_up = (rotation * DVec3::NEG_Z).angle_between(up);
    let from_down = std::f64::consts::PI - from_up;
    let pitch = turn.x.clamp((POLE_MARGIN - from_down).min(0.0), (from_up - POLE_MARGIN).max(0.0));
    let looking = DQuat::from_axis_angle(up, turn.y) * rotation * DQuat::from_rotation_x(pitch);
    let roll = DQuat::from_axis_angle((looking * DVec3::Z).normalize(), turn.z);
    ((roll * looking).normalize(), (roll * up).normalize())
}

#[cfg(test)]
mod tests {
    use tilelight::glam::dvec3;

    use super::*;

    #[test]
    fn looking_around_keeps_the_horizon_level_and_stops_short_of_the_poles() {
        let (mut rotation, mut up) = (DQuat::IDENTITY, DVec3::Y);
        for step in 0..200 {
            (rotation, up) = turned(rotation, up, dvec3(if step < 50 { 0.1 } else { -0.1 }, 0.3, 0.0));
            assert!((rotation * DVec3::X).y.abs() < 1e-9 && (rotation * DVec3::Y).y > 0.0);
        }
        assert!((rotation * DVec3::NEG_Z).y < -0.99);
    }
}
