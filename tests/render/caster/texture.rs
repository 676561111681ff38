//! The largest level of a texture, filtered as Vulkan magnifies it.

use tilelight::{
    Scene,
    glam::{DVec2, DVec4},
    scene::{Filter, TextureFormat, TextureSlot, Wrap},
};

use crate::support::linear_from_srgb;

pub fn sample(scene: &Scene, slot: &TextureSlot, uv: DVec2) -> DVec4 {
    let texture = scene.get(slot.texture).unwrap();
    let (format, bytes) = texture.rgba().expect("the caster reads only textures made of bytes");
    let [width, height, _] = texture.size().map(i64::from);
    let texel = |at: DVec2| {
        let (x, y) = (wrap(at.x, width, slot.sampler.wrap[0]), wrap(at.y, height, slot.sampler.wrap[1]));
        let [r, g, b, a] = bytes.as_chunks::<4>().0[(y * width + x) as usize].map(|byte| f64::from(byte) / 255.0);
        let decode = |value| if format == TextureFormat::Srgb8 { linear_from_srgb(value) } else { value };
        DVec4::new(decode(r), decode(g), decode(b), a)
    };
    let at = slot.transform.as_daffine2().transform_point2(uv) * DVec2::new(width as f64, height as f64);
    if slot.sampler.magnify == Filter::Nearest {
        return texel(at);
    }
    let first = (at - 0.5).floor();
    let share = at - 0.5 - first;
    let row = |left: DVec2| texel(left).lerp(texel(left + DVec2::X), share.x);
    row(first).lerp(row(first + DVec2::Y), share.y)
}

fn wrap(place: f64, size: i64, mode: Wrap) -> i64 {
    let index = place.floor() as i64;
    match mode {
        Wrap::Repeat => index.rem_euclid(size),
        Wrap::Mirror => index.rem_euclid(2 * size).min((-1 - index).rem_euclid(2 * size)),
        Wrap::Clamp => index.clamp(0, size - 1),
        other => panic!("the caster does not know {other:?}"),
    }
}
