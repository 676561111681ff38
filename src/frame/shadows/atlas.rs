//! Divides the shadow atlas among lights, in square tiles whose sides are its width over a power of two.

use std::cmp::Reverse;

use crate::{
    frame::view::Tile,
    scene::{Handle, Light},
};

/// Below this side, in texels, a shadow is no longer worth its draws.
const SMALLEST_TILE: u32 = 128;

/// One light's request for `count` tiles.
pub struct Request {
    pub light: Handle<Light>,
    pub count: u32,
    pub is_sun: bool,
    pub importance: f64,
}

#[derive(Clone, Copy)]
struct Allocation {
    light: Handle<Light>,
    /// Which of the light's maps this is.
    index: u32,
    tile: Tile,
}

#[derive(Default)]
pub struct Atlas {
    requests: Vec<Request>,
    allocations: Vec<Allocation>,
}

/// One coordinate of a Morton code: the even bits of `code`, packed together.
fn even_bits(code: u32) -> u32 {
    (0..16).map(|bit| (code >> (2 * bit) & 1) << bit).sum()
}

/// Gives each tile its origin. Laid along a Z curve from the largest to the smallest, the squares leave no gaps.
fn pack(allocations: &mut [Allocation]) {
    allocations
        .sort_unstable_by_key(|allocation| (Reverse(allocation.tile.size), allocation.light.index(), allocation.index));
    let mut used = 0;
    for allocation in allocations.iter_mut() {
        allocation.tile.origin = [even_bits(used), even_bits(used >> 1)];
        used += allocation.tile.size.pow(2);
    }
    allocations.sort_unstable_by_key(|allocation| (allocation.light.index(), allocation.index));
}

/// Doubles tiles, round after round and the earliest first, while they fit.
fn grow(allocations: &mut [Allocation], area: u32) {
    let mut free = area - allocations.iter().map(|allocation| allocation.tile.size.pow(2)).sum::<u32>();
    for _ in 0..area.ilog2() / 2 {
        for size in allocations.iter_mut().map(|allocation| &mut allocation.tile.size) {
            if let Some(left) = free.checked_sub(3 * size.pow(2)) {
                (free, *size) = (left, 2 * *size);
            }
        }
    }
}

impl Atlas {
    /// Divides an atlas that is square, or half as high as it is wide, which is the first half of a square's Z curve.
    /// If it is `reused` for light after light, each light has all of it.
    /// Returns how many lights in view got no tile, and how many lights asked.
    pub fn lay_out(
        &mut self,
        requests: impl Iterator<Item = Request>,
        [width, height]: [u32; 2],
        reused: bool,
    ) -> (usize, usize) {
        // The tiles are laid out in powers of two, and scaled to the atlas at the end.
        let side = width.next_power_of_two();
        let area = side * height.next_power_of_two();
        self.requests.clear();
        self.requests.extend(requests);
        let (asked, smallest) = (self.requests.len(), SMALLEST_TILE.min(side / 4));
        // A cascade covers far more ground than a lamp's map.
        let size = |request: &Request| if request.is_sun { 2 * smallest } else { smallest };

        self.requests
            .sort_unstable_by(|a, b| b.importance.total_cmp(&a.importance).then(a.light.index().cmp(&b.light.index())));
        let (mut free, mut dropped) = (area, 0);
        self.requests.retain(|request| {
            let left = free.checked_sub(request.count * size(request).pow(2));
            free = if reused { free } else { left.unwrap_or(0) };
            dropped += usize::from(left.is_none() && request.importance > 0.0);
            left.is_some()
        });

        // Sizes must not follow the camera, or shadows would pop as it moves.
        self.requests.sort_unstable_by_key(|request| (!request.is_sun, request.light.index()));
        self.allocations.clear();
        for request in &self.requests {
            let tile = Tile { origin: [0; 2], size: size(request) };
            self.allocations.extend((0..request.count).map(|index| Allocation { light: request.light, index, tile }));
        }
        for allocations in self.allocations.chunk_by_mut(|a, b| !reused || a.light == b.light) {
            grow(allocations, area);
            pack(allocations);
        }
        let scaled = |texels: u32| texels * width / side;
        for Allocation { tile, .. } in &mut self.allocations {
            *tile = Tile { origin: tile.origin.map(scaled), size: scaled(tile.size) };
        }
        (dropped, asked)
    }

    pub fn tiles(&self) -> impl Iterator<Item = (Handle<Light>, impl Iterator<Item = Tile>)> {
        let lights = self.allocations.chunk_by(|a, b| a.light == b.light);
        lights.map(|allocations| (allocations[0].light, allocations.iter().map(|allocation| allocation.tile)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tiles_stay_inside_and_apart_and_the_least_important_go_without() {
        let mut atlas = Atlas::default();
        let counts = [1, 2, 7, 20, 40, 200];
        for (size, lights) in
            [[2048; 2], [1536; 2], [1536, 768]].into_iter().flat_map(|size| counts.map(|it| (size, it)))
        {
            let request = |index: u64| Request {
                light: Handle::from_bits(index),
                count: [4, 1, 6][index.min(1 + index % 2) as usize],
                is_sun: index == 0,
                importance: 1000.0 - index as f64,
            };
            let (dropped, asked) = atlas.lay_out((0..lights).map(request), size, false);
            let most_lights = if size[0] == size[1] { 40 } else { 20 };
            assert_eq!((asked, dropped > 0), (lights as usize, lights > most_lights));
            assert!(atlas.tiles().map(|(light, _)| light.index() as usize).eq(0..asked - dropped));

            let tiles: Vec<_> = atlas.tiles().flat_map(|(_, tiles)| tiles).collect();
            for (index, a) in tiles.iter().enumerate() {
                assert!((0..2).all(|axis| a.origin[axis] + a.size <= size[axis]));
                let apart = |b: &Tile| {
                    (0..2).any(|i| a.origin[i] + a.size <= b.origin[i] || b.origin[i] + b.size <= a.origin[i])
                };
                assert!(tiles[..index].iter().all(apart));
            }
        }
    }
}
